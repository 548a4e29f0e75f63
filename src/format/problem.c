#include "format/problem.h"

#include "search/query.h"

#include <stdarg.h>
#include <stdio.h>

void pl_problem_free(problem *p) {
  if (!p) return;
  context *const ctx = p->ctx;
  pl_query_evict(&p->lock);
  pl_optimiser_free(p->optimiser);
  pl_instance_free(ctx, &p->flat);
  pl_drop_all(ctx, &p->vars);
  pl_drop_all(ctx, &p->hard);
  pl_soft_free(ctx, &p->soft);
  RELEASE(ctx, p->warnings);
  pl_free(ctx, p);
}

void pl_problem_warn(problem *p, const char *format, ...) {
  char line[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  pl_put_line_safe(p->ctx, &p->warnings, line);
  pl_put(p->ctx, &p->warnings, "\n");
}

bool pl_problem_make_vars(problem *p) {
  context *const ctx = p->ctx;
  const bool dimacs = pl_is_dimacs(p->format);
  for (uint32_t v = dimacs ? (uint32_t)p->vars.size + 1 : 1; v <= p->variables && pl_ok(ctx); v++) {
    if (v > p->vars.size) pl_keep(ctx, &p->vars, REF_FALSE);
    if (!pl_ok(ctx) || p->vars.at[v - 1]) continue;
    char name[16];
    const int length = snprintf(name, sizeof name, "x%u", v);
    const ref made = dimacs
                         ? pl_variable_with_serial(ctx, p->first_serial + v, name, (size_t)length)
                         : pl_fresh(ctx, name, (size_t)length);
    pl_unpin(ctx, REF_FALSE);
    p->vars.at[v - 1] = pl_pin(ctx, made);
    if (!made && dimacs) pl_drop_from(ctx, &p->vars, v - 1);
  }
  return pl_ok(ctx);
}

// The clause set mentions every variable, so that enumeration keeps those that are only declared.
ref pl_problem_hard(problem *p) {
  context *const ctx = p->ctx;
  if (!pl_problem_make_vars(p)) return REF_FALSE;
  const ref set = pl_clause_set(ctx, p->vars.at, p->vars.size, &p->flat.hard);
  return pl_and(ctx, set, pl_all(ctx, p->hard.at, p->hard.size));
}

bool pl_problem_make_soft(problem *p) {
  context *const ctx = p->ctx;
  if (p->has_soft || !pl_problem_make_vars(p)) return pl_ok(ctx);
  ref_array clause = {0};
  for (size_t i = 0, at = 0; i < p->flat.soft.count && pl_ok(ctx); i++, at++) {
    clause.size = 0;
    for (lit l = p->flat.soft.lits.at[at]; l; l = p->flat.soft.lits.at[++at])
      PUSH(ctx, clause, pl_flip_if(p->vars.at[pl_variable(l) - 1], pl_negated(l)));
    pl_soft_add(ctx, &p->soft, pl_any(ctx, clause.at, clause.size), (int64_t)p->flat.weights.at[i]);
  }
  RELEASE(ctx, clause);
  p->has_soft = pl_ok(ctx);
  if (!p->has_soft) pl_soft_free(ctx, &p->soft);
  return p->has_soft;
}

optimiser *pl_problem_optimiser(problem *p, const solver_choice *choice, encoding preferred,
                                const ref_array *assumed) {
  context *const ctx = p->ctx;
  optimiser *const fresh = pl_optimiser_new(ctx, choice, preferred);
  if (!fresh) return NULL;
  if (pl_is_dimacs(p->format) && !assumed->size && !p->has_negative_weight) {
    fresh->given = &p->flat;
    fresh->first_serial = p->first_serial;
  } else if (pl_problem_make_soft(p)) {
    if (pl_is_dimacs(p->format)) pl_keep(ctx, &fresh->hard, pl_problem_hard(p));
    for (size_t i = 0; i < p->hard.size; i++) pl_keep(ctx, &fresh->hard, p->hard.at[i]);
    for (size_t i = 0; i < assumed->size; i++) pl_keep(ctx, &fresh->hard, assumed->at[i]);
    for (size_t i = 0; i < p->soft.formulas.size; i++)
      pl_soft_add(ctx, &fresh->soft, p->soft.formulas.at[i], p->soft.weights.at[i]);
  }
  return pl_optimiser_resume(&p->optimiser, fresh);
}

bool pl_problem_value(const problem *p, const model *m, uint32_t v) {
  if (pl_is_dimacs(p->format))
    return v <= p->flat.variables && pl_model_has(m, pl_serial_key(p->first_serial + v));
  return v <= p->vars.size && p->vars.at[v - 1] &&
         pl_model_has(m, pl_node(p->ctx, p->vars.at[v - 1])->key);
}
