// The steps of presolving. Each looks at a matrix and notes changes, under which some best solution
// survives; simplify.c carries them out before the next. Each ticks, and gives up when `work` is
// spent.
#ifndef PLSAT_MODEL_PRESOLVE_STEPS_H
#define PLSAT_MODEL_PRESOLVE_STEPS_H

#include "model/unit_propagation.h"

typedef struct {
  context *ctx;
  matrix matrix;
  uint64_t deadline; // of the step, in work done
  // The changes, as in rewrite.h.
  unit_propagator fixed;
  lit *representatives;
  uint8_t *is_dropped;
  clauses added;
  size_t changes; // not counting assignments
  bool is_refuted;
  // To make a solution of the whole again: from the last of these back, set the first literal of
  // each that does not hold.
  clauses *reconstruction;
  uint8_t *witness; // null, or a solution that is to stay one, at no higher cost
} reduction;

static inline bool pl_has_time(const reduction *r, size_t work) {
  return pl_tick(r->ctx, work) && pl_ok(r->ctx) && !r->is_refuted &&
         pl_work_done(r->ctx) < r->deadline;
}

static inline void pl_drop_constraint(reduction *r, size_t index) {
  r->is_dropped[index] = true;
  r->changes++;
}

static inline void pl_add_implied(reduction *r, const lit *clause, size_t size) {
  pl_clauses_add(r->ctx, &r->added, clause, size);
  r->changes++;
}

// Assigns an open literal, and what follows.
static inline void pl_fix(reduction *r, lit l) {
  pl_assign(&r->fixed, l);
  if (r->witness) r->witness[pl_variable(l)] = !pl_negated(l);
  r->is_refuted |= !pl_propagate(&r->fixed);
  r->deadline += pl_tuning(r->ctx)->presolve.work_per_value;
}

void pl_fix_pure_literals(reduction *r);
void pl_merge_equivalences(reduction *r);
void pl_fix_dominated(reduction *r);
void pl_fix_by_probing(reduction *r);
void pl_subsume(reduction *r);
void pl_eliminate_variables(reduction *r);
void pl_solve_parities(reduction *r);

#endif
