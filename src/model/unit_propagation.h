// Unit propagation over the hard constraints of a matrix, by counting each one's slack.
#ifndef PLSAT_MODEL_UNIT_PROPAGATION_H
#define PLSAT_MODEL_UNIT_PROPAGATION_H

#include "model/matrix.h"

typedef struct {
  context *ctx;
  const matrix *matrix;
  uint8_t *is_true; // by literal
  wide *slack;      // how much more of each constraint may turn false
  lit *trail;
  size_t assigned, propagated;
} unit_propagator;

// Also assigns what the constraints force. False if they conflict, or after an error.
bool pl_unit_propagator_init(context *ctx, unit_propagator *p, const matrix *m);
void pl_unit_propagator_free(unit_propagator *p);

static inline bool pl_is_open(const unit_propagator *p, lit l) {
  return !p->is_true[l] && !p->is_true[pl_not(l)];
}

static inline void pl_assign(unit_propagator *p, lit l) {
  assert(pl_is_open(p, l) && p->assigned < p->matrix->variables);
  p->is_true[l] = 1;
  p->trail[p->assigned++] = l;
}

// False on a conflict, and if the task is stopped.
bool pl_propagate(unit_propagator *p);
// Undoes all but the first `assigned` assignments.
void pl_retract(unit_propagator *p, size_t assigned);

#endif
