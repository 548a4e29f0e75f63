// A pseudo-Boolean solver that propagates linear rows natively and learns new ones by cutting
// planes, after RoundingSat (Elffers and Nordström, "Divide and conquer", 2018). It finds counting
// arguments that take clause learning exponential time, and a row needs no encoding.
#ifndef PLSAT_BACKEND_CUTTING_PLANES_STATE_H
#define PLSAT_BACKEND_CUTTING_PLANES_STATE_H

#include "backend/backend.h"
#include "base/sort.h"

typedef struct {
  lit literal;
  bool is_watched;
  int64_t weight;
} pb_term;

// The true terms weigh at least `degree`. They are in descending order of weight, and none exceeds
// the degree. A clause has degree 1, and watches its first two terms.
typedef struct pb_constraint {
  int64_t degree;
  int64_t slack; // of a row: the weight of its non-false watched terms, less the degree
  uint32_t size;
  uint32_t next;     // where the search for a new watch resumes
  uint32_t assigned; // this many of the first terms are assigned...
  uint64_t as_of;    // ...if the solver's `undone` still has this value
  uint64_t used_at;  // the last conflict in which it took part
  uint32_t lbd;      // its literal block distance when learnt; 0 if it was given
  bool is_dropped;
  pb_term terms[];
} pb_constraint;

typedef ARRAY(pb_constraint *) pb_constraint_array;

typedef struct {
  pb_constraint *of;
  uint32_t place; // in a row, the term's index; in a clause, a blocker literal
} watch;

// Most watch lists are short, so they start smaller than an ARRAY does.
typedef struct {
  watch *at;
  uint32_t size, capacity;
} watch_list;

// The constraints to visit when a literal becomes false.
typedef struct {
  watch_list rows, clauses;
} watchers;

typedef struct {
  pb_constraint *reason;
  double activity;
  uint64_t bumped_at;       // the last conflict that raised its activity
  uint32_t level, position; // of its value, on the trail
  bool phase, is_preferred;
} variable_state;

// The row that conflict analysis is deriving. A negative weight belongs to the negated variable.
typedef struct {
  ARRAY(wide) weights; // by variable
  byte_array is_listed;
  index_array variables;
  wide degree;
} conflict_constraint;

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
  uint64_t undone;
  // The constraints.
  ARRAY(watchers) watches; // by literal
  pb_constraint_array given, learnt;
  pb_constraint *bound; // the given row that the next bound replaces
  // The search.
  index_array heap, heap_places; // the VSIDS heap
  double bump;
  bool is_seeded; // then the first phases are random
  uint64_t random;
  uint64_t conflicts, restarts, restart_at, reductions, reduce_at;
  size_t learnt_terms;
  conflict_constraint conflict;
  keyed_array order;
  size_t work; // not yet reported
} pb_solver;

static inline bool pl_pb_false(const pb_solver *s, lit l) { return s->is_true.at[pl_not(l)]; }
static inline bool pl_pb_open(const pb_solver *s, lit l) {
  return !s->is_true.at[l] && !pl_pb_false(s, l);
}
static inline variable_state *pl_state_of(const pb_solver *s, lit l) {
  return &s->states.at[pl_variable(l)];
}

// Reports the pending work, and may pause. Returns false if the solver must stop.
static inline bool pl_pb_tick(pb_solver *s) {
  const size_t work = s->work;
  s->work = 0;
  return pl_tick(s->ctx, work) && pl_ok(s->ctx);
}

#endif
