#include "optimise/oracle.h"

bool pl_oracle_open(oracle *o, portfolio *c, const solver_choice *choice, bool lean) {
  context *const ctx = c->ctx;
  const instance *const p = c->problem;
  *o = (oracle){.portfolio = c, .backend = pl_backend_new(ctx, choice, true)};
  if (!o->backend) return false;

  o->sink = pl_backend_sink(o->backend, p->variables);
  assert(!lean || p->program);
  pl_encode_instance(p, &o->sink, !lean);
  lit_array relaxed = {0};
  for (size_t i = 0, at = 0; i < p->soft.count && pl_tick(ctx, 1);
       i++, at = pl_next_clause(&p->soft, at)) {
    const lit *const clause = p->soft.lits.at + at;
    const size_t size = pl_clause_size(clause);
    const lit wanted = size == 1 ? *clause : pl_new_lit(&o->sink);
    PUSH(ctx, o->soft, (weighted){wanted, p->weights.at[i]});
    relaxed.size = 0;
    if (size != 1 && APPEND(ctx, relaxed, clause, size) && PUSH(ctx, relaxed, pl_not(wanted)))
      pl_emit(&o->sink, relaxed.at, relaxed.size);
  }
  RELEASE(ctx, relaxed);
  if (p->program) pl_backend_load(o->backend, p->program, &o->sink, lean);
  return pl_ok(ctx);
}

void pl_oracle_close(oracle *o) {

  pl_backend_free(o->backend);
  RELEASE(o->portfolio->ctx, o->soft);
}

answer pl_oracle_solve(oracle *o, const lit *assumed, size_t count, uint64_t conflicts) {
  const answer found = pl_backend_solve(o->backend, assumed, count, conflicts);
  if (found == ANSWER_SATISFIABLE) pl_offer_model(o->portfolio, o->backend);
  return pl_ok(o->portfolio->ctx) ? found : ANSWER_UNKNOWN;
}
