// Incremental evaluation for local search. An *invariant* is a number that is kept equal to a
// function of other invariants (Van Hentenryck and Michel, "Constraint-Based Local Search", 2005).
// The sources of the graph are assigned by moves. Its sinks are constraints, whose value is their
// violation. The *energy* is the sum of the violations, each times its constraint's weight.
//
// Most invariants are a simple function of one linear sum, their `input`. A change to a term is
// added to that sum, so a move costs only what it changes. A trail lets any move be undone.
//
// Invariants are evaluated in order of level. A *derived* source is one that a later invariant
// assigns, such as a start time or an arrival time. Those and all that depends on them are *late*.
// They come last, so a move that is bad enough already need not evaluate them.
#ifndef PLSAT_LOCAL_INVARIANTS_H
#define PLSAT_LOCAL_INVARIANTS_H

#include "base/task.h"

#include "base/array.h"
#include "base/numbers.h"

// No value is larger than this, so the sum or difference of two fits 64 bits with room to spare.
#define LARGEST_LOCAL_VALUE ((int64_t)1 << 60)

// Energies are sums of doubles. Two that differ by less than this part of their size count as
// equal.
#define ENERGY_PRECISION 1e-12

typedef enum {
  // These are functions of `input`. The first two are constraints.
  INVARIANT_RANGE,   // the distance from the input to the range from `low` to `high`
  INVARIANT_NONZERO, // The input must not be 0, and the violation is 1 if it is.
  INVARIANT_CLAMP,   // the input, kept within the range; this is also a sum, a threshold or a ramp
  INVARIANT_IS_ZERO,
  INVARIANT_ABS,
  INVARIANT_PIECEWISE, // Its table has linear pieces, and it never falls.
  INVARIANT_TABLE,
  // These are functions of their operands.
  INVARIANT_MAX,
  INVARIANT_PRODUCT,
  INVARIANT_QUOTIENT,
  INVARIANT_REMAINDER,
  INVARIANT_ELEMENT, // Its operand is the index, and `input` is the item that it selects.
  INVARIANT_EXTERNAL,
  // For each operand, it adds a weight to the input of the bucket that has the operand's value. The
  // buckets follow it, one for each value of its range.
  INVARIANT_SCATTER,
  INVARIANT_SOURCE,
} invariant_kind;

// With x for the value of invariant `of` and `low` for its least, a summand is `factor * x` if
// `when` is 0. Otherwise it is the *value test* `factor * (x == low + when - 1)`.
typedef struct {
  int64_t factor;
  uint32_t of, when;
} summand;

// A zeroed expression is the constant 0.
typedef struct {
  summand term;
  int64_t constant;
} expression;

typedef ARRAY(expression) expression_array;

// A piece lasts until the next one begins. Before the first, the function has the first value.
typedef struct {
  int64_t from, value, slope;
} linear_piece;

typedef struct invariant_graph invariant_graph;

// An external violation is capped at this, which leaves room to add many of them up.
#define MOST_VIOLATION ((int64_t)1 << 40)

// The state of an INVARIANT_EXTERNAL, whose owner evaluates it.
typedef struct external {
  // Returns the value. It may assign derived sources, and it may tick.
  int64_t (*evaluate)(struct external *self, invariant_graph *g, uint32_t index);
  // Learns that an operand has changed. It may be null.
  void (*notify)(struct external *self, uint32_t position);
  // Returns the position of an operand that may be to blame for the violation. It may be null.
  uint32_t (*blame)(const struct external *self, uint64_t *random);
  bool is_hard_to_repair; // Once it is violated, few moves lower the violation.
} external;

// These are the fields of an invariant that a move touches. They fill one cache line.
typedef struct {
  int64_t value, input;
  int64_t low, high; // The value is always in this range, unless the invariant is a constraint.
  union {
    double weight;          // of a constraint
    const int64_t *table;   // It is indexed from 0, and its length comes just before it.
    const int64_t *weights; // of a scatter, by operand
    external *owner;
  };
  uint32_t first_use, plain_end; // These are the uses whose `when` is 0. The others follow them.
  uint32_t level;
  union {
    uint32_t next_queued;
    uint32_t place; // The search keeps a constraint's place among the violated ones here, from 1.
  };
  uint32_t first_watcher; // This is an element that selects an item of this invariant, or 0.
  uint8_t kind;
  bool is_queued : 1, is_late : 1, has_value_uses : 1;
  bool is_hard : 1;    // It is a constraint that every solution satisfies.
  bool is_output : 1;  // A variable's value depends on it directly...
  bool is_unsaved : 1; // ...and it may have changed since the best solution was saved.
  bool is_derived : 1; // It is late, whatever it depends on.
} invariant;

// These are its other fields.
typedef struct {
  uint32_t first, count; // These are its `summands` if it has an input, and else its `operands`.
  int64_t constant;      // of the input
  uint32_t use_end;
  uint32_t value_index; // If it is not 0, `value_starts` has the first use of each value from here.
  uint32_t scatter;     // A bucket has this instead of summands...
  uint32_t holder;      // ...and this is the position of an operand that was last seen in it.
  uint32_t first_item, items, next_watcher, previous_watcher; // of an element
  uint32_t decision;                                          // of a source, from 1
  uint8_t polarity, cost_polarity; // The second leaves the hard constraints out.
  uint8_t usual_bits; // If it is not 0, a move usually changes the value by a number of this width.
} invariant_details;

// These say in which direction a change of an invariant can lower the energy.
enum { GAINS_BY_FALLING = 1, GAINS_BY_RISING = 2, GAINS_EITHER_WAY = 3 };

// The target has the summand. If the target has no input, `factor` is the operand's position.
typedef struct {
  int64_t factor;
  uint32_t target, when;
} invariant_use;

typedef struct {
  int64_t value, input;
  uint32_t index;
  bool is_element;
} trail_entry;

// A state that the graph can return to.
typedef struct {
  size_t trail;
  double energy[2]; // of the early constraints, and of the late ones
  uint32_t broken;  // This counts the hard constraints that are violated.
} graph_state;

// Set `ctx`, and zero the rest. Invariant 0 is the constant 0.
struct invariant_graph {
  context *ctx;
  ARRAY(invariant) at;
  ARRAY(invariant_details) details;
  ARRAY(summand) summands;
  expression_array operands;
  ARRAY(invariant_use) uses;
  index_array value_starts;
  pool owned;
  uint64_t table_entries; // This counts a shared table once for each look-up.

  graph_state now;
  trail_entry *trail;
  size_t trail_capacity;
  uint32_t *queues;   // These are linked lists, by level.
  uint64_t *occupied; // This has a bit for each queue that is not empty.
  uint32_t levels, first_late_level, lowest_queued, queued;
  uint64_t moves; // This counts the moves that have been accepted or undone for good.
  uint64_t steps; // These are the elementary steps that have not been reported as work yet.
};

static inline bool pl_has_input(const invariant *n) { return n->kind <= INVARIANT_TABLE; }
static inline bool pl_is_constraint(const invariant *n) { return n->kind <= INVARIANT_NONZERO; }

static inline int64_t pl_summand_value(const invariant_graph *g, summand s) {
  const invariant *const n = &g->at.at[s.of];
  return s.factor * (s.when ? n->value - n->low + 1 == s.when : n->value);
}
static inline int64_t pl_expression_value(const invariant_graph *g, expression e) {
  return e.constant + (e.term.of ? pl_summand_value(g, e.term) : 0);
}
static inline const expression *pl_operands_of(const invariant_graph *g, uint32_t index) {
  return g->operands.at + g->details.at[index].first;
}
// The summands that an invariant reads are numbered: first its own, then an element's items.
static inline uint32_t pl_reads_of(const invariant_graph *g, uint32_t index) {
  return g->details.at[index].count + g->details.at[index].items;
}

static inline summand pl_read_of(const invariant_graph *g, uint32_t index, uint32_t i) {
  const invariant_details *const d = &g->details.at[index];
  if (pl_has_input(&g->at.at[index])) return g->summands.at[d->first + i];
  return g->operands.at[i < d->count ? d->first + i : d->first_item + i - d->count].term;
}

// These two are for a source whose range says little about the size of a move.
static inline void pl_set_usual_change(invariant_graph *g, uint32_t index, wide change) {
  if (index)
    g->details.at[index].usual_bits =
        (uint8_t)pl_bit_width((uint64_t)MIN(MAX(change, 1), LARGEST_LOCAL_VALUE));
}

static inline int64_t pl_usual_change(const invariant_graph *g, uint32_t index) {
  assert(g->details.at[index].usual_bits);
  return (int64_t)1 << (g->details.at[index].usual_bits - 1);
}

static inline uint32_t pl_bucket_of(const invariant_graph *g, uint32_t scatter, int64_t value) {
  return scatter + 1 + (uint32_t)(value - g->at.at[scatter].low);
}
static inline double pl_energy_of(const invariant_graph *g) {
  return g->now.energy[0] + g->now.energy[1];
}

int64_t pl_apply_pieces(const int64_t *table, int64_t input);

// Returns the value that the invariant would have for the given input.
static inline int64_t pl_apply(const invariant *n, int64_t input) {
  switch (n->kind) {
  case INVARIANT_RANGE: return input > n->high ? input - n->high : MAX(n->low - input, 0);
  case INVARIANT_CLAMP: return MIN(MAX(input, n->low), n->high);
  case INVARIANT_ABS: return input < 0 ? -input : input;
  case INVARIANT_PIECEWISE: return pl_apply_pieces(n->table, input);
  case INVARIANT_TABLE: return n->table[MIN(MAX(input, 0), n->table[-1] - 1)];
  default: return input == 0;
  }
}
// Returns the value of an invariant that has operands and is not external. An element's `input`
// must be up to date.
int64_t pl_compute(const invariant_graph *g, uint32_t index);
// Returns the position of the item that an element's index selects.
uint32_t pl_selected_item(const invariant_graph *g, uint32_t index);
// Puts an element on the watch list of the item that its `input` names.
void pl_watch_item(invariant_graph *g, uint32_t index);

// Returns the first use of the invariant that has this `when`, if there is one. Otherwise it
// returns a later use, or `use_end`.
uint32_t pl_first_use_when(const invariant_graph *g, uint32_t index, int64_t when);

typedef struct {
  const invariant_use *first, *end;
} use_run;

// Returns the uses that test whether the invariant has this value.
static inline use_run pl_uses_at(const invariant_graph *g, uint32_t index, int64_t value) {
  const int64_t when = value - g->at.at[index].low + 1;
  if (!g->at.at[index].has_value_uses) return (use_run){g->uses.at, g->uses.at};
  return (use_run){g->uses.at + pl_first_use_when(g, index, when),
                   g->uses.at + pl_first_use_when(g, index, when + 1)};
}

// Assigns a source. What depends on it is up to date after `pl_settle`.
void pl_assign_source(invariant_graph *g, uint32_t index, int64_t value);
// Makes the next `pl_settle` evaluate the invariant.
void pl_enqueue_invariant(invariant_graph *g, uint32_t index);
// Evaluates what has changed, and returns whether the energy is at most `limit`. If it is not, the
// evaluation may be incomplete, and the caller must undo. It also returns false if the derived
// sources do not converge, or if a tick fails.
bool pl_settle(invariant_graph *g, double limit);
// Evaluates one invariant ahead of its turn, if it is waiting for that.
void pl_evaluate_ahead(invariant_graph *g, uint32_t index);
// Evaluates only the invariants that are not late.
void pl_settle_early(invariant_graph *g);
// Returns to a state, which must have been settled.
void pl_undo(invariant_graph *g, graph_state earlier);
// Changes a constraint's upper limit, as a move would.
void pl_set_limit(invariant_graph *g, uint32_t index, int64_t high);
// Reports the steps as work, and returns false if the caller must unwind.
bool pl_report_steps(invariant_graph *g);

// With assertions on, this computes every invariant from scratch, and checks that it is the same.
void pl_check_invariants(const invariant_graph *g);
void pl_invariants_free(invariant_graph *g);

#endif
