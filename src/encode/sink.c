#include "encode/sink.h"

enum { MAX_VARIABLES = 1 << 29 }; // so that a literal, with room to spare, fits a solver's int

sink pl_list_sink(context *ctx, clauses *list) { return (sink){.ctx = ctx, .target = list}; }

lit pl_new_lit(sink *s) {
  if (s->variables >= MAX_VARIABLES)
    pl_fail(s->ctx, PLSAT_ERROR_RANGE, "too many variables");
  else
    s->variables++;
  return pl_positive(s->variables);
}

void pl_emit(sink *s, lit *lits, size_t size) {
  if (!pl_tick(s->ctx, size + 4) || !pl_drop_constants(lits, &size)) return;
  for (size_t i = 0; i < size; i++) assert(pl_variable(lits[i]) <= s->variables);
  s->clause_count++;
  if (s->add)
    s->add(s->target, lits, size);
  else
    pl_clauses_add(s->ctx, s->target, lits, size);
}
