// A move changes some decisions, and leaves it to its caller to settle the graph and then to accept
// or undo the result. It starts from a *target*: a decision that was picked at random, or that was
// found by descending from a violated constraint.
#ifndef PLSAT_LOCAL_MOVES_MOVER_H
#define PLSAT_LOCAL_MOVES_MOVER_H

#include "local/model.h"

// Set the first three fields, and zero the rest.
typedef struct {
  local_model *model;
  invariant_graph *graph;
  uint64_t random;
  double limit;    // The move will be accepted if the energy is at most this.
  uint64_t number; // This counts the moves, from 1.
  index_array nodes;
  keyed_array order;
} mover;

typedef struct {
  decision *decision; // It is null if none was found.
  int64_t change;     // This is the wanted change of its value, or 0 for any.
} target;

typedef struct {
  decision_kind starts_at;
  // Returns false if it has found nothing to do, or has given up. The caller then undoes. It may
  // tick.
  bool (*make)(mover *m, target t);
} move_kind;

enum { VALUE_MOVES = 10, COMPOUND_MOVES = 5, TOUR_MOVES = 7, SCHEDULE_MOVES = 10, ROUTE_MOVES = 3 };
extern const move_kind pl_value_moves[VALUE_MOVES], pl_compound_moves[COMPOUND_MOVES],
    pl_tour_moves[TOUR_MOVES], pl_schedule_moves[SCHEDULE_MOVES], pl_route_moves[ROUTE_MOVES];

static inline uint32_t pl_draw(mover *m, uint64_t bound) {
  return pl_random_below(&m->random, bound);
}

// Returns a number from 1 to `most`, whose logarithm is about uniform.
static inline uint64_t pl_draw_scale(mover *m, uint64_t most) {
  assert(most);
  const uint64_t top = UINT64_MAX >> (63 - pl_draw(m, pl_bit_width(most)));
  return 1 + pl_random_up_to(&m->random, MIN(top, most) - 1);
}

static inline void pl_shuffle(mover *m, uint32_t *items, size_t count) {
  for (size_t i = count; i > 1; i--) {
    const uint32_t k = pl_draw(m, i), moved = items[k];
    items[k] = items[i - 1];
    items[i - 1] = moved;
  }
  m->graph->steps += count;
}

static inline int64_t pl_value_of(const mover *m, const decision *d) {
  return m->graph->at.at[d->source].value;
}

// Returns the change of a violated constraint's input that lowers its violation by `size`, or 0 if
// any change does.
static inline int64_t pl_repairing_change(const invariant *n, int64_t size) {
  return n->kind == INVARIANT_NONZERO ? 0 : n->input > n->high ? -size : size;
}

// Walks down the graph at random, to a decision that can change the summand by about `change`, or
// in any way if that is 0. It avoids the decisions that the present move has changed.
target pl_descend(mover *m, summand from, int64_t change);
// The same for a change of an invariant's input, or of one of its operands if it has none.
target pl_descend_below(mover *m, uint32_t index, int64_t change);
// The same for a change that lowers the violation of a constraint.
target pl_descend_to_repair(mover *m, uint32_t constraint);
// Returns a summand of the input that can change in the direction, or one with no invariant.
summand pl_movable_summand(mover *m, uint32_t index, int64_t change);

// Gives the decision the best of up to `samples` values. Its present one counts only with
// `may_stay`. The graph must be settled, and is left so. Returns false if there is no such value.
bool pl_jump(mover *m, target t, uint64_t samples, bool may_stay);

// Starts each activity that can gain by waiting as late as the present order allows. The graph must
// be settled, and is left unsettled. Returns false if there is no such activity.
bool pl_justify_right(mover *m);

// If the expression is that of one decision, this gives it its greatest value.
void pl_raise_decision(mover *m, expression e);
// These build the first state. They tick, and leave the graph unsettled.
void pl_construct_values(mover *m);
// These two return false if the derived values do not converge.
bool pl_construct_tour(mover *m, tour *t);
bool pl_construct_routes(mover *m, fleet *f);
void pl_construct_schedule(mover *m);

#endif
