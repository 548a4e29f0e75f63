// `regular`: a finite automaton, which may be nondeterministic, accepts the values of the items.
#ifndef PLSAT_CONSTRAINTS_REGULAR_H
#define PLSAT_CONSTRAINTS_REGULAR_H

#include "formula/global.h"

typedef struct {
  int64_t from, value, to;
} move;

// States are numbered from 0, which is the initial state.
typedef struct {
  size_t states, move_count;
  const int64_t *accepts; // by state
  const move *moves;
} automaton;

ref pl_regular(context *ctx, const integer *items, size_t count, automaton given);

#endif
