// The steps of presolve on clauses and rows. Each step reads a matrix and records changes under
// which at least one optimal solution survives, and simplify.c applies them before the next step.
// Each step ticks, and gives up at its deadline.
#ifndef PLSAT_MODEL_PRESOLVE_STEPS_H
#define PLSAT_MODEL_PRESOLVE_STEPS_H

#include "model/presolve/protection.h"
#include "model/unit_propagation.h"

typedef struct {
  context *ctx;
  const uint8_t *protections; // by variable
  // To extend a solution to the removed variables, go through these clauses from the last to the
  // first, and set the first literal of each that does not hold.
  clauses *reconstruction;
  uint8_t *witness; // This is null, or a solution that must stay one at no higher cost.
  bool is_refuted;

  matrix matrix;
  uint64_t deadline; // in work done
  // These are the changes, as in rewrite.h.
  unit_propagator fixed;
  lit *representatives;
  clauses added;
  size_t changes; // Assignments are not counted.
} reduction;

static inline bool pl_has_time(const reduction *r, size_t work) {
  return pl_tick(r->ctx, work) && pl_ok(r->ctx) && !r->is_refuted &&
         pl_work_done(r->ctx) < r->deadline;
}

static inline bool pl_is_frozen(const reduction *r, lit l) {
  return r->protections[pl_variable(l)] == PROTECTION_FROZEN;
}

static inline void pl_add_implied(reduction *r, const lit *clause, size_t size) {
  pl_clauses_add(r->ctx, &r->added, clause, size);
  r->changes++;
}

// Assigns an open literal, and what follows.
static inline void pl_fix_literal(reduction *r, lit l) {
  pl_assign(&r->fixed, l);
  if (r->witness) r->witness[pl_variable(l)] = !pl_negated(l);
  r->is_refuted |= !pl_propagate(&r->fixed);
  r->deadline += pl_tuning(r->ctx)->presolve.work_per_value;
}

void pl_fix_pure_literals(reduction *r);
void pl_merge_equivalences(reduction *r);
void pl_fix_dominated(reduction *r);
void pl_fix_by_probing(reduction *r);

#endif
