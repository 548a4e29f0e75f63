// Unit propagation over the hard constraints of a matrix, by counting each one's slack.
#ifndef PLSAT_OPTIMISE_PROPAGATOR_H
#define PLSAT_OPTIMISE_PROPAGATOR_H

#include "optimise/matrix.h"

typedef struct {
  context *ctx;
  const matrix *matrix;
  uint8_t *is_true; // by literal
  wide *slack;      // how much more of each constraint may turn false
  lit *trail;
  size_t assigned, propagated;
} propagator;

// Also assigns what the constraints force. False if they conflict, or after an error.
bool pl_propagator_init(context *ctx, propagator *p, const matrix *m);
void pl_propagator_free(propagator *p);

static inline bool pl_is_open(const propagator *p, lit l) {
  return !p->is_true[l] && !p->is_true[pl_not(l)];
}

static inline void pl_assign(propagator *p, lit l) {
  assert(pl_is_open(p, l) && p->assigned < p->matrix->variables);
  p->is_true[l] = 1;
  p->trail[p->assigned++] = l;
}

// False on a conflict, and if the task is stopped.
bool pl_propagate(propagator *p);
// Undoes all but the first `assigned` assignments.
void pl_retract(propagator *p, size_t assigned);

#endif
