// A solver that keeps linear rows as they are, and learns new ones by cutting planes, after
// RoundingSat (Elffers and Nordström, "Divide and conquer", 2018). It can count its way through
// arguments that take clause learning exponentially long, and a row costs it only its own terms.
#ifndef PLSAT_BACKEND_CUTTING_PLANES_STATE_H
#define PLSAT_BACKEND_CUTTING_PLANES_STATE_H

#include "backend/backend.h"
#include "base/sort.h"

typedef struct {
  lit literal;
  bool is_watched;
  int64_t weight;
} plane_term;

// The true terms weigh at least `degree`. They are in descending order of weight, and none exceeds
// the degree. A clause has degree 1, and watches its first two terms.
typedef struct plane {
  int64_t degree;
  int64_t slack; // of a row: its watched terms that are not known to be false, less the degree
  uint32_t size;
  uint32_t next;     // where the search for a term to watch goes on
  uint32_t assigned; // so many of the first terms have a value...
  uint64_t as_of;    // ...unless the solver has gone back since it had done so this often
  uint64_t used_at;  // the last conflict that it had a part in
  uint32_t glue;     // the levels that it spanned when it was learnt; 0 if it was given
  bool is_dropped;
  plane_term terms[];
} plane;

typedef ARRAY(plane *) plane_array;

typedef struct {
  plane *of;
  uint32_t place; // in a row, that of the term; in a clause, a literal that may satisfy it
} watch;

// Most are short, so they start smaller than an ARRAY does.
typedef struct {
  watch *at;
  uint32_t size, capacity;
} watch_list;

// Those to visit when a literal becomes false.
typedef struct {
  watch_list rows, clauses;
} watchers;

typedef struct {
  plane *reason;
  double activity;
  uint64_t bumped_at;       // the last conflict that raised its activity
  uint32_t level, position; // of its value, on the trail
  bool phase, is_preferred;
} variable_state;

// A row that is being derived. A negative weight is that of the variable's negation.
typedef struct {
  ARRAY(wide) weights; // by variable
  byte_array is_listed;
  index_array variables;
  wide degree;
} draft;

typedef struct {
  backend *host;
  context *ctx;
  bool is_refuted;
  // The assignment.
  uint32_t variables;
  ARRAY(variable_state) states;
  byte_array is_true; // by literal
  lit_array trail;
  index_array level_starts;
  size_t propagated;
  uint64_t retreats;
  // The constraints.
  ARRAY(watchers) watches; // by literal
  plane_array given, learnt;
  plane *bound; // the given row that the next bound replaces
  // The search.
  index_array heap, heap_places; // of variables, by activity
  double bump;
  bool is_seeded; // then the first phases are random
  uint64_t random;
  uint64_t conflicts, restarts, restart_at, reductions, reduce_at;
  size_t learnt_terms;
  lit_array assumed, core;
  draft draft;
  keyed_array order;
  size_t work; // not yet reported
} planes;

static inline bool pl_plane_false(const planes *s, lit l) { return s->is_true.at[pl_not(l)]; }
static inline bool pl_plane_open(const planes *s, lit l) {
  return !s->is_true.at[l] && !pl_plane_false(s, l);
}
static inline variable_state *pl_state_of(const planes *s, lit l) {
  return &s->states.at[pl_variable(l)];
}

// May pause. False if the solver must stop.
static inline bool pl_plane_tick(planes *s) {
  const size_t work = s->work;
  s->work = 0;
  return pl_tick(s->ctx, work) && pl_ok(s->ctx);
}

#endif
