// Descent makes the search *focused*: it tries the changes that can repair what is violated, as
// WalkSAT does for clauses, and as constraint-directed neighbourhoods do in general (Ågren, Flener
// and Pearson, 2009).
#include "local/moves/mover.h"

// A descent that has not reached a decision after this many invariants is going round a cycle, or
// is deep enough to stop.
enum { LONGEST_DESCENT = 10000 };

typedef struct {
  summand at;
  int64_t change;
} request;

static int64_t times_sign(int64_t value, int64_t sign) { return sign < 0 ? -value : value; }

static bool can_change(const mover *m, summand s, int64_t change) {
  const invariant *const n = &m->graph->at.at[s.of];
  const int64_t signed_change = times_sign(change, s.factor);
  const bool holds = n->value - n->low + 1 == s.when;
  if (!s.of || (signed_change && (s.when ? holds == (signed_change > 0)
                                         : n->value == (signed_change > 0 ? n->high : n->low))))
    return false;
  const uint32_t place = n->kind == INVARIANT_SOURCE ? m->graph->details.at[s.of].decision : 0;
  return !place || m->model->decisions.at[place - 1].changed_in != m->number;
}

summand pl_movable_summand(mover *m, uint32_t index, int64_t change) {
  const invariant_details *const d = &m->graph->details.at[index];
  const summand *const all = m->graph->summands.at + d->first;
  // A scan alone would favour what follows a long run of summands that cannot change.
  enum { PROBES = 4 };
  for (uint32_t tries = 0, i = 0; d->count && tries < d->count + PROBES; tries++) {
    i = tries < PROBES ? pl_draw(m, d->count) : i + 1 < d->count ? i + 1 : 0;
    m->graph->steps++;
    if (can_change(m, all[i], change)) return all[i];
  }
  return (summand){0};
}

// An item of the bucket is sent to one that has room, if there is one.
static request leave_bucket(mover *m, uint32_t bucket) {
  invariant_graph *const g = m->graph;
  const uint32_t index = g->details.at[bucket].scatter, count = g->details.at[index].count;
  const invariant *const scatter = &g->at.at[index];
  const int64_t value = scatter->low + bucket - index - 1;
  const uint32_t buckets = (uint32_t)(scatter->high - scatter->low) + 1;
  uint32_t free = pl_draw(m, buckets), tries = 0, i = pl_draw(m, count);
  for (; tries < buckets && g->at.at[index + 1 + free].input >= g->at.at[index + 1 + free].high;
       tries++)
    free = free + 1 < buckets ? free + 1 : 0;
  g->steps += tries / 2;
  for (tries = 0; tries < count; tries++, i = i + 1 < count ? i + 1 : 0) {
    const expression e = pl_operands_of(g, index)[i];
    if (pl_expression_value(g, e) != value || !can_change(m, e.term, 0)) continue;
    g->steps += tries;
    return (request){e.term, scatter->low + free - value};
  }
  g->steps += tries;
  return (request){pl_operands_of(g, index)[i].term};
}

// To lower a maximum, it takes an operand that attains it.
static request choose_operand(mover *m, uint32_t index, int64_t change) {
  const invariant_graph *const g = m->graph;
  const invariant *const n = &g->at.at[index];
  const uint32_t count = g->details.at[index].count;
  const bool blames = n->kind == INVARIANT_EXTERNAL && n->owner->blame;
  const uint32_t first = blames ? n->owner->blame(n->owner, &m->random) : pl_draw(m, count);
  const bool is_maximum = n->kind == INVARIANT_MAX;
  for (uint32_t i = 0; i < count; i++) {
    const expression e = pl_operands_of(g, index)[(first + i) % count];
    const int64_t below = is_maximum ? n->value - pl_expression_value(g, e) : 0;
    const int64_t wanted = is_maximum && change ? change + below : 0;
    m->graph->steps++;
    if ((change > 0 || !below) && can_change(m, e.term, wanted)) return (request){e.term, wanted};
  }
  return (request){0};
}

static request below(mover *m, uint32_t index, int64_t change) {
  const invariant_graph *const g = m->graph;
  const invariant *const n = &g->at.at[index];
  const invariant_details *const d = &g->details.at[index];
  if (d->scatter) return leave_bucket(m, index);
  if (pl_has_input(n)) return (request){pl_movable_summand(m, index, change), change};
  // Along a chain of links, any of the arcs may be the one to change.
  enum { FOLLOWS_ITEM_IN_4 = 3 };
  const summand item = d->items ? g->operands.at[d->first_item + n->input].term : (summand){0};
  if (can_change(m, item, change) && pl_draw(m, 4) < FOLLOWS_ITEM_IN_4)
    return (request){item, change};
  return choose_operand(m, index, change);
}

// Returns the change of the input that changes the value as wanted.
static int64_t change_of_input(const invariant *n, int64_t change) {
  if (!change) return 0;
  switch (n->kind) {
  case INVARIANT_CLAMP: return n->value + change - n->input;
  case INVARIANT_IS_ZERO: return -n->input;
  case INVARIANT_ABS: return times_sign(change, n->input);
  case INVARIANT_TABLE: return 0;
  default: return change;
  }
}

static int64_t change_of_invariant(const invariant *n, request r) {
  const int64_t signed_change = times_sign(r.change, r.at.factor);
  if (r.at.when) return n->low + r.at.when - 1 - n->value;
  const int64_t size = r.at.factor < 0 ? -r.at.factor : r.at.factor;
  const int64_t steps =
      signed_change < 0 ? -((size - 1 - signed_change) / size) : (size - 1 + signed_change) / size;
  return MIN(MAX(steps, n->low - n->value), n->high - n->value);
}

target pl_descend(mover *m, summand from, int64_t change) {
  invariant_graph *const g = m->graph;
  request r = {from, change};
  for (unsigned depth = 0; r.at.of && depth < LONGEST_DESCENT; depth++) {
    const invariant *const n = &g->at.at[r.at.of];
    const int64_t wanted = change_of_invariant(n, r);
    g->steps += 4;
    if (n->kind != INVARIANT_SOURCE) {
      r = below(m, r.at.of, change_of_input(n, wanted));
      continue;
    }
    const uint32_t place = g->details.at[r.at.of].decision;
    decision *const d = place ? &m->model->decisions.at[place - 1] : NULL;
    return (target){d, d && d->source == r.at.of ? wanted : 0};
  }
  return (target){0};
}

target pl_descend_below(mover *m, uint32_t index, int64_t change) {
  const request r = below(m, index, change);
  return pl_descend(m, r.at, r.change);
}

// A goal may be far from its limit, so it asks for a part of that distance.
target pl_descend_to_repair(mover *m, uint32_t constraint) {
  const invariant *const n = &m->graph->at.at[constraint];
  const int64_t size =
      n->is_hard || !n->value ? n->value : (int64_t)pl_draw_scale(m, (uint64_t)n->value);
  return pl_descend_below(m, constraint, pl_repairing_change(n, size));
}
