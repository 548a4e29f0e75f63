// The searches that race for an exact count, and the uniform draw that the winner can then make.
//
// A SAT call goes first, because it refutes far faster than a counter and gives a core. The
// component counter needs every constraint as clauses and rows, which can hide what a
// propagator sees at once, as in a circuit or a product. So enumeration runs beside it, and wins if
// such a problem has few models.
#ifndef PLSAT_QUERY_COUNT_RACE_H
#define PLSAT_QUERY_COUNT_RACE_H

#include "base/natural.h"
#include "query/query.h"

// Set the first two fields, and zero the rest.
typedef struct {
  query *query;          // The models are those of its session, under its assumptions.
  const ref_array *over; // a projection
  natural count;

  struct counting_portfolio *winner; // The session owns it. It is null if enumeration has won.
  ref_array assumed;                 // These are the winner's assumptions, which others pin.
} count_race;

// These two may pause. The first sets `count`, and after a refutation the session has its core.
answer pl_race_for_count(count_race *r);
// Appends the offset value of each item in one of the counted assignments. Each is equally likely.
// If enumeration has won, it also leaves spare draws in the session.
void pl_draw_counted(count_race *r, uint64_t *random, weight_array *offsets);

void pl_count_race_free(count_race *r);

#endif
