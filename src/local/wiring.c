#include "local/wiring.h"

#include "base/numbers.h"
#include "base/sort.h"

#include <string.h>

// An index by value may have this many entries for each use. Sparser uses are found by bisection.
enum { ENTRIES_PER_USE = 8 };

static uint8_t flipped_if(uint8_t polarity, bool flips) {
  return flips && polarity != GAINS_EITHER_WAY ? polarity ^ GAINS_EITHER_WAY : polarity;
}

// Returns the polarity of what the invariant reads at position `i`, before its factor.
static uint8_t polarity_below(const invariant *n, uint8_t own, uint32_t i) {
  switch (n->kind) {
  case INVARIANT_RANGE:
    return !n->is_hard ? GAINS_BY_FALLING
                       : (n->low > -LARGEST_LOCAL_VALUE ? GAINS_BY_RISING : 0) |
                             (n->high < LARGEST_LOCAL_VALUE ? GAINS_BY_FALLING : 0);
  case INVARIANT_CLAMP:
  case INVARIANT_PIECEWISE:
  case INVARIANT_MAX: return own;
  case INVARIANT_ELEMENT: return i ? own : GAINS_EITHER_WAY;
  default: return GAINS_EITHER_WAY;
  }
}

static uint8_t through(summand s, uint8_t polarity) {
  return !polarity ? 0 : s.when ? GAINS_EITHER_WAY : flipped_if(polarity, s.factor < 0);
}

// Level 1 marks an invariant as live. Only feedback reads a later invariant, and all feedback is
// taken to be live, so one pass downwards reaches everything.
static void pass_down(invariant_graph *g, uint32_t index) {
  g->at.at[g->details.at[index].scatter].level = 1;
  const invariant *const n = &g->at.at[index];
  const invariant_details own = g->details.at[index];
  const bool is_in_cost = own.cost_polarity || (pl_is_constraint(n) && !n->is_hard);
  for (uint32_t i = 0; i < pl_reads_of(g, index); i++) {
    const summand s = pl_read_of(g, index, i);
    g->at.at[s.of].level = 1;
    g->details.at[s.of].polarity |= through(s, polarity_below(n, own.polarity, i));
    if (is_in_cost)
      g->details.at[s.of].cost_polarity |= through(s, polarity_below(n, own.cost_polarity, i));
  }
}

static void mark_live(invariant_graph *g, const expression_array *outputs) {
  for (size_t i = 0; i < outputs->size && pl_tick(g->ctx, 1); i++) {
    g->at.at[outputs->at[i].term.of].level = 1;
    g->at.at[outputs->at[i].term.of].is_output = true;
  }
  for (uint32_t i = 1; i < g->at.size && pl_tick(g->ctx, 1); i++) {
    invariant *const n = &g->at.at[i];
    if (pl_is_constraint(n) || n->is_derived || g->details.at[i].scatter) n->level = 1;
    if (n->is_derived) pass_down(g, i);
  }
  for (uint32_t i = (uint32_t)g->at.size; --i && pl_tick(g->ctx, 1 + pl_reads_of(g, i));)
    if (g->at.at[i].level) pass_down(g, i);
}

// Early and late levels are counted separately at first.
static void assign_levels(invariant_graph *g) {
  uint32_t highest[2] = {0};
  g->at.at[0].level = 0;
  for (uint32_t i = 1; i < g->at.size && pl_tick(g->ctx, 1 + pl_reads_of(g, i)); i++) {
    invariant *const n = &g->at.at[i];
    const invariant *const scatter = &g->at.at[g->details.at[i].scatter];
    if (!n->level) continue;
    uint32_t below[2] = {0};
    below[scatter->is_late] = scatter->level;
    n->is_late = n->is_derived || scatter->is_late;
    for (uint32_t k = 0; k < pl_reads_of(g, i) && !n->is_derived; k++) {
      const invariant *const read = &g->at.at[pl_read_of(g, i, k).of];
      below[read->is_late] = MAX(below[read->is_late], read->level);
      n->is_late |= read->is_late;
    }
    n->level = n->kind == INVARIANT_SOURCE ? 0 : below[n->is_late] + 1;
    highest[n->is_late] = MAX(highest[n->is_late], n->level);
  }
  g->first_late_level = highest[0] + 1;
  g->levels = g->first_late_level + highest[1] + 1;
  for (uint32_t i = 1; i < g->at.size && pl_tick(g->ctx, 1); i++)
    if (g->at.at[i].is_late && g->at.at[i].level) g->at.at[i].level += g->first_late_level;
}

// The first pass counts the uses in `use_end`, and the second writes them.
static void list_uses(invariant_graph *g, bool writes) {
  for (uint32_t i = 1; i < g->at.size && pl_tick(g->ctx, 1); i++) {
    const uint32_t count = g->at.at[i].level ? g->details.at[i].count : 0;
    for (uint32_t k = 0; k < count && pl_tick(g->ctx, 2); k++) {
      const summand s = pl_read_of(g, i, k);
      if (!s.of) continue;
      const uint32_t place = g->details.at[s.of].use_end++;
      if (writes)
        g->uses.at[place] = (invariant_use){pl_has_input(&g->at.at[i]) ? s.factor : k, i, s.when};
      g->at.at[s.of].has_value_uses |= s.when != 0;
    }
  }
}

static void sort_by_value(invariant_graph *g, uint32_t index) {
  invariant *const n = &g->at.at[index];
  invariant_details *const d = &g->details.at[index];
  const uint32_t count = d->use_end - n->first_use;
  invariant_use *const uses = g->uses.at + n->first_use, *const copy =
                                                             NEW(g->ctx, invariant_use, count);
  keyed *const order = NEW(g->ctx, keyed, count);
  if (order) {
    memcpy(copy, uses, count * sizeof *uses);
    for (uint32_t i = 0; i < count; i++) order[i] = (keyed){uses[i].when, i};
    pl_sort_within(g->ctx, order, count);
    for (uint32_t i = 0; i < count; i++) uses[i] = copy[order[i].value];
  }
  pl_free(g->ctx, copy);
  pl_free(g->ctx, order);
  n->plain_end = n->first_use;
  while (n->plain_end < d->use_end && !g->uses.at[n->plain_end].when) n->plain_end++;

  const int64_t values = n->high - n->low + 1;
  if (values > ENTRIES_PER_USE * (int64_t)(d->use_end - n->plain_end) ||
      !EXTEND(g->ctx, g->value_starts, 1))
    return;
  d->value_index = (uint32_t)g->value_starts.size;
  for (uint32_t when = 1, next = n->plain_end; when <= values + 1; when++) {
    while (next < d->use_end && g->uses.at[next].when < when) next++;
    PUSH(g->ctx, g->value_starts, next);
  }
  pl_tick(g->ctx, 2 * (size_t)count);
}

static void connect(invariant_graph *g) {
  list_uses(g, false);
  uint32_t total = 0;
  for (uint32_t i = 0; i < g->at.size && pl_tick(g->ctx, 1); i++) {
    g->at.at[i].first_use = total;
    total += g->details.at[i].use_end;
    g->at.at[i].plain_end = total;
    g->details.at[i].use_end = g->at.at[i].first_use;
  }
  if (!pl_ok(g->ctx) || !RESERVE(g->ctx, g->uses, (size_t)total + 1)) return;
  g->uses.size = total;
  list_uses(g, true);
  for (uint32_t i = 1; i < g->at.size && pl_tick(g->ctx, 1); i++)
    if (g->at.at[i].has_value_uses) sort_by_value(g, i);
}

void pl_wire(invariant_graph *g, const expression_array *outputs) {
  mark_live(g, outputs);
  assign_levels(g);
  connect(g);
  g->queues = TAKE(g->ctx, g->owned, uint32_t, g->levels);
  g->occupied = TAKE(g->ctx, g->owned, uint64_t, pl_words_for_bits(g->levels));
  for (uint32_t i = 1; i < g->at.size && pl_ok(g->ctx) && pl_tick(g->ctx, 1); i++) {
    const invariant *const n = &g->at.at[i];
    if (!n->level) continue;
    g->now.broken += n->is_hard && n->value;
    if (n->kind == INVARIANT_ELEMENT) pl_watch_item(g, i);
    if (n->kind == INVARIANT_EXTERNAL || n->is_derived) pl_enqueue_invariant(g, i);
  }
}
