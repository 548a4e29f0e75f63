// The state of the theory: the bounds of its variables, and the integer trail. The theory renumbers
// the variables, and makes one of width 1 for each literal that a constraint uses as a number. So a
// literal view occurs here only in a bound that says that the literal is true.
#ifndef PLSAT_LCG_DOMAINS_H
#define PLSAT_LCG_DOMAINS_H

#include "backend/theory.h"
#include "base/arena.h"
#include "encode/sink.h"
#include "model/program.h"

// Why something holds: an index, times CAUSES, plus one of these.
typedef uint32_t cause;
enum {
  BY_CONSTRAINT,
  BY_LITERAL, // the index is a literal that holds; LIT_TRUE for a fact, or for the solver's doing
  BY_LINK,    // for a literal: its variable has passed the link's bound
  BY_RECORD,  // bounds that were written down at the time
  CAUSES
};
static inline cause pl_cause(unsigned kind, size_t index) { return (cause)(index * CAUSES + kind); }
#define BY_FACT pl_cause(BY_LITERAL, LIT_TRUE)

#define NO_CHANGE UINT32_MAX

// An entry of the integer trail, which raises the lower bound of a view.
typedef struct {
  uint64_t least, before;
  view of;

  cause why;
  uint32_t literals; // the length of the literal trail at that time
} change;

// A position on the integer trail and on the literal trail.
typedef struct {
  uint32_t changes, literals;
} moment;

// A precedence: an inequality on two views with unit weights, stored with each of them.
typedef struct {
  uint64_t most;
  view other;
  lit condition;
  uint32_t constraint;
} arc;

typedef struct {
  uint32_t constraint, tag;
  uint64_t weight; // 0 unless it is an inequality
} use;

// The state of a view's lower bound, and the constraints that watch it.
typedef struct {
  uint64_t root;       // its least value at level 0
  index_array history; // its changes
  uint32_t rises;      // in the round of propagation that `round` names
  uint64_t round;
  ARRAY(arc) arcs;
  ARRAY(use) uses;
} view_state;

typedef struct {
  uint64_t bound;
  lit literal;
  uint32_t link;
} threshold;

typedef struct {
  ARRAY(threshold) thresholds; // the bound literals, sorted by bound
  uint64_t target;             // the value to try first
  double activity;
  variable_rank rank;
} domain;

// An instance of a propagator. A pointer to its `constraint` is also a pointer to the instance.
typedef struct {
  constraint constraint;
  // An inequality is woken while its slack is below `widest`, the most that one term can add. Other
  // constraints have a slack of -1, so they are always woken.
  wide slack, widest;
  bool queued, is_arc;
  uint8_t priority;
  void *state; // its propagator's own, as one block
} propagator;

// A link or a propagator that watches a literal.
typedef struct {
  uint32_t index, next; // the next is from 1
  uint32_t tag;
} watcher;

// An event with NO_TAG queues its propagator without notifying it.
#define NO_TAG (UINT32_MAX - 1)
#define OF_LINK UINT32_MAX

// A queue of propagators, which starts at `head`.
typedef struct {
  index_array waiting;
  size_t head;
} constraint_queue;

// Cheap propagators reach their fixpoint before a dearer one runs.
typedef enum {
  PRIORITY_HIGH,   // arithmetic
  PRIORITY_MEDIUM, // globals that are incremental, or make one pass over their operands
  PRIORITY_LOW,    // globals that search
  PRIORITIES
} propagator_priority;

// The earlier value of a word of trailed state.
typedef struct {
  uint64_t *slot, before;
} saved_word;

// A variable of the solver.
typedef struct {
  moment before; // the time at which it was assigned
  cause why;
  view as_integer;      // the view of width 1 that is equal to it, if there is one
  uint32_t watchers[2]; // the first for each literal, from 1
} boolean;

typedef struct {
  size_t first, size;
} record;

typedef struct {
  moment start;
  size_t records, saved;
} level_start;

// An advisor, such as the LP propagator, guides the search from outside. Its functions may tick.
typedef struct advisor {
  // Runs once everything else has propagated. Returns false on a conflict.
  bool (*propagate)(struct advisor *self);
  lit (*advise)(struct advisor *self); // as `pl_theory_advise`
  bool is_deciding;                    // whether it wants no restart for now
} advisor;

struct theory {
  context *ctx;
  sink *sink; // numbers the literals that it makes
  // The part of the program that has been loaded.
  const program *source;
  bool takes_rows; // whether it propagates those, or the solver has clauses for them
  size_t loaded_links, loaded_constraints, loaded_values, loaded_holes;
  index_array mapped; // the view for each variable of the source
  program own;        // the renumbered links, terms and operands
  ARRAY(propagator) propagators;
  ARRAY(domain) domains;
  ARRAY(view_state) sides;
  arena lists; // holds the arrays of those two
  ARRAY(boolean) booleans;
  ARRAY(watcher) watchers;
  // The current assignment.
  weight_array least, width; // both by view
  byte_array is_true;        // by literal
  ARRAY(change) changes;
  lit_array trail;
  moment seen; // what has been propagated
  ARRAY(level_start) levels;
  bound_array recorded;
  ARRAY(record) records;
  constraint_queue queues[PRIORITIES];
  ARRAY(saved_word) saved;
  uint64_t round, slow_rounds; // see cycles.h
  int64_t cycle_credit;        // the steps that the search for cycles has earned
  uint64_t backtracks;
  bool refuted; // at level 0
  // The last conflict: `clash` contradicts the bound `clashed`, which holds.
  cause clash;
  view_bound clashed;
  // For explain.c.
  moment when;
  view_bound contrary;
  bound_array premises;
  weight_array needed; // by change
  index_array pending;
  lit_array clause;
  byte_array in_clause; // by variable
  // For branching.c.
  double bump;
  size_t suspects[2];        // the constraint to test first, for each kind of candidate
  index_array made, retired; // the links that it has made to branch on, and those that are free
  size_t recycle_limit;
  bool follows_targets;  // or else they are the last values that the variables had
  bool is_focused;       // see theory.h
  weight_array solution; // by variable of the source
  lit supposition;       // when it holds, so do these
  bound_array supposed;
  advisor *advisor;
  // For strategy.c.
  struct {
    double share; // of work, beside 1 for the solver's own decisions; with 0 it is not followed
    bool is_resting;
    double lead; // of the strategy's work over the solver's own
    uint64_t since, backtracks, random;
    uint32_t stage, item; // all before these are decided, while `backtracks` is up to date
    const strategy_item
        *capped; // the item that has just been raised to the value that it is to try
  } strategy;
  // The solver gives up once `*watched` differs from `expected`, if there is such a pointer; or
  // once its task has reached the work limit; or after that many rounds of slow convergence.
  const uint64_t *watched;
  uint64_t expected, work_limit, slow_round_limit;
};

static inline uint64_t pl_least(const theory *t, view v) { return t->least.at[v]; }
static inline uint64_t pl_most(const theory *t, view v) {
  return t->width.at[v] - t->least.at[pl_mirror(v)];
}
static inline uint64_t pl_root_least(const theory *t, view v) { return t->sides.at[v].root; }
static inline uint64_t pl_root_most(const theory *t, view v) {
  return t->width.at[v] - pl_root_least(t, pl_mirror(v));
}
static inline bool pl_is_settled(const theory *t, view v) {
  return pl_least(t, v) == pl_most(t, v);
}
static inline bool pl_is_known(const theory *t, lit l) { return t->is_true.at[l]; }
static inline bool pl_is_refuted(const theory *t, lit l) { return t->is_true.at[pl_not(l)]; }
static inline view_bound pl_holding(lit l) { return (view_bound){pl_literal_view(l), 1}; }
static inline moment pl_now_in(const theory *t) {
  return (moment){(uint32_t)t->changes.size, (uint32_t)t->trail.size};
}
static inline const linear_term *pl_linear_terms(const theory *t, const constraint *r) {
  return t->own.terms.at + r->first;
}
static inline const operand *pl_operands(const theory *t, const constraint *r) {
  return t->own.operands.at + r->first;
}

// These return false on a conflict, and after an error.

bool pl_clash(theory *t, cause why);
bool pl_imply(theory *t, lit l, cause why);
bool pl_raise_strictly(theory *t, view v, wide least, cause why);
static inline bool pl_raise(theory *t, view v, wide least, cause why) {
  return least <= pl_least(t, v) || pl_raise_strictly(t, v, least, why);
}
static inline bool pl_cap(theory *t, view v, wide most, cause why) {
  return pl_raise(t, pl_mirror(v), t->width.at[v] - most, why);
}
// Raises a bound, or implies a literal if the view is one.
bool pl_establish(theory *t, view_bound b, cause why);

// These push a bound that holds on `recorded`, unless it does so at level 0.
static inline void pl_cite(theory *t, view v, wide least) {
  assert(least <= pl_least(t, v) || !pl_ok(t->ctx));
  if (least > pl_root_least(t, v)) PUSH(t->ctx, t->recorded, (view_bound){v, (uint64_t)least});
}
static inline void pl_cite_literal(theory *t, lit l) {
  assert(pl_is_known(t, l));
  if (l != LIT_TRUE) PUSH(t->ctx, t->recorded, pl_holding(l));
}
// Makes a cause of the bounds that were pushed on `recorded` from `first` on. The cause is valid
// until the search backtracks over the current decision level.
cause pl_record(theory *t, size_t first);
void pl_wake(theory *t, uint32_t index);
// Assigns to a word of a propagator's state, which is restored when the search backtracks.
static inline void pl_set_trailed(theory *t, uint64_t *slot, uint64_t value) {
  if (t->levels.size && *slot != value) PUSH(t->ctx, t->saved, (saved_word){slot, *slot});
  *slot = value;
}

// Makes room for the literal's variable.
bool pl_know_literal(theory *t, lit l);
void pl_watch(theory *t, lit l, uint32_t index, uint32_t tag);
// These subscribe a propagator to a literal's becoming true, or to a view's lower bound. The
// mirrored view gives the upper bound. Constants are ignored.
void pl_wake_on(theory *t, lit l, uint32_t index, uint32_t tag);
void pl_wake_on_rise(theory *t, view v, uint32_t index, uint32_t tag);
// Returns the index of the first threshold whose bound is at least `bound`.
size_t pl_threshold_from(const domain *d, uint64_t bound);
// Files the link of that index under its variable.
void pl_add_threshold(theory *t, uint32_t index);
// Returns the bound that the link's literal, or its negation, stands for.
view_bound pl_meaning(const theory *t, bound_link k, lit l);

#endif
