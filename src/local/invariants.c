#include "local/invariants.h"

#include <math.h>

enum {
  // A step is one use followed or one operand read, and takes about half a unit of work.
  STEPS_PER_WORK = 2,
  // A long evaluation offers to pause after this many steps, which is some 0.1 ms.
  STEPS_BETWEEN_TICKS = 20000,
  // Derived sources that form a cycle may never converge. Without a cycle, each change sends one
  // wave through them, and few moves make more changes than this.
  MOST_WAVES = 64,
};

bool pl_report_steps(invariant_graph *g) {
  const uint64_t work = g->steps / STEPS_PER_WORK + 1;
  g->steps = 0;
  return pl_tick(g->ctx, work);
}

static inline bool reserve_trail(invariant_graph *g, size_t more) {
  return g->now.trail + more <= g->trail_capacity ||
         pl_grow(g->ctx, &g->trail, &g->trail_capacity, g->now.trail + more, sizeof *g->trail);
}

static inline void save(invariant_graph *g, const invariant *n, uint32_t index) {
  g->trail[g->now.trail++] = (trail_entry){n->value, n->input, index, false};
}

static inline void enqueue(invariant_graph *g, invariant *n, uint32_t index) {
  if (n->is_queued) return;
  n->is_queued = true;
  n->next_queued = g->queues[n->level];
  g->queues[n->level] = index;
  g->occupied[n->level / 64] |= (uint64_t)1 << n->level % 64;
  g->lowest_queued = MIN(g->lowest_queued, n->level);
  g->queued++;
}

void pl_enqueue_invariant(invariant_graph *g, uint32_t index) {
  enqueue(g, &g->at.at[index], index);
}

static inline uint32_t lowest_level(invariant_graph *g) {
  assert(g->queued);
  if (g->queues[g->lowest_queued]) return g->lowest_queued;
  uint32_t word = g->lowest_queued / 64;
  while (!g->occupied[word]) word++;
  return g->lowest_queued = 64 * word + (uint32_t)__builtin_ctzll(g->occupied[word]);
}

static inline uint32_t dequeue(invariant_graph *g, uint32_t level) {
  const uint32_t index = g->queues[level];
  invariant *const n = &g->at.at[index];
  n->is_queued = false;
  g->queues[level] = n->next_queued;
  if (!n->next_queued) g->occupied[level / 64] &= ~((uint64_t)1 << level % 64);
  g->queued--;
  return index;
}

static inline void set_violation(invariant_graph *g, invariant *n, int64_t violation) {
  if (violation == n->value) return;
  g->now.energy[n->is_late] += n->weight * (double)(violation - n->value);
  if (n->is_hard) g->now.broken += (uint32_t)(!n->value - !violation);
  n->value = violation;
}

// Nothing depends on a constraint, so it is evaluated at once.
static inline void add_to_input(invariant_graph *g, uint32_t index, int64_t amount) {
  invariant *const n = &g->at.at[index];
  save(g, n, index);
  const int64_t input = n->input += amount;
  if (n->kind == INVARIANT_RANGE)
    set_violation(g, n, input > n->high ? input - n->high : MAX(n->low - input, 0));
  else if (n->kind == INVARIANT_NONZERO)
    set_violation(g, n, !input);
  else if (n->kind != INVARIANT_CLAMP || MIN(MAX(input, n->low), n->high) != n->value)
    enqueue(g, n, index);
}

static void notify_operand(invariant_graph *g, invariant_use use, int64_t before, int64_t after) {
  invariant *const n = &g->at.at[use.target];
  if (n->kind == INVARIANT_SCATTER) {
    const expression e = pl_operands_of(g, use.target)[use.factor];
    const int64_t weight = n->weights[use.factor];
    add_to_input(g, pl_bucket_of(g, use.target, e.constant + e.term.factor * before), -weight);
    add_to_input(g, pl_bucket_of(g, use.target, e.constant + e.term.factor * after), weight);
    return;
  }
  if (n->kind == INVARIANT_EXTERNAL && n->owner->notify)
    n->owner->notify(n->owner, (uint32_t)use.factor);
  enqueue(g, n, use.target);
}

static inline void follow(invariant_graph *g, uint32_t first, uint32_t end, int64_t before,
                          int64_t after) {
  if (!reserve_trail(g, 2 * (size_t)(end - first))) return;
  g->steps += end - first;
  for (const invariant_use *use = g->uses.at + first; use < g->uses.at + end; use++) {
    if (pl_has_input(&g->at.at[use->target]))
      add_to_input(g, use->target, use->factor * (after - before));
    else
      notify_operand(g, *use, before, after);
  }
}

uint32_t pl_first_use_when(const invariant_graph *g, uint32_t index, int64_t when) {
  const invariant_details *const d = &g->details.at[index];
  if (d->value_index) return g->value_starts.at[d->value_index + when - 1];
  uint32_t low = g->at.at[index].plain_end;
  for (uint32_t high = d->use_end; low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    if (g->uses.at[middle].when < when)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static inline void follow_value(invariant_graph *g, uint32_t index, int64_t when, bool holds) {
  follow(g, pl_first_use_when(g, index, when), pl_first_use_when(g, index, when + 1), !holds,
         holds);
  g->steps += 2;
}

// The invariant has been saved, and its value differs.
static inline void change_value(invariant_graph *g, uint32_t index, int64_t value) {
  invariant *const n = &g->at.at[index];
  const int64_t before = n->value;
  assert(value >= n->low && value <= n->high);
  n->value = value;
  follow(g, n->first_use, n->plain_end, before, value);
  if (n->has_value_uses) {
    follow_value(g, index, before - n->low + 1, false);
    follow_value(g, index, value - n->low + 1, true);
  }
  for (uint32_t w = n->first_watcher; w; w = g->details.at[w].next_watcher, g->steps++)
    enqueue(g, &g->at.at[w], w);
}

void pl_assign_source(invariant_graph *g, uint32_t index, int64_t value) {
  const invariant *const n = &g->at.at[index];
  assert(n->kind == INVARIANT_SOURCE);
  if (n->value == value || !reserve_trail(g, 1)) return;
  save(g, n, index);
  g->steps += 2;
  change_value(g, index, value);
}

void pl_set_limit(invariant_graph *g, uint32_t index, int64_t high) {
  assert(g->at.at[index].kind == INVARIANT_RANGE);
  g->at.at[index].high = high;
  if (reserve_trail(g, 1)) add_to_input(g, index, 0);
}

static uint32_t watched_by(const invariant_graph *g, uint32_t index) {
  return g->operands.at[g->details.at[index].first_item + g->at.at[index].input].term.of;
}

void pl_watch_item(invariant_graph *g, uint32_t index) {
  const uint32_t item = watched_by(g, index);
  if (!item) return;
  invariant_details *const d = &g->details.at[index];
  d->previous_watcher = 0;
  d->next_watcher = g->at.at[item].first_watcher;
  g->details.at[d->next_watcher].previous_watcher = index;
  g->at.at[item].first_watcher = index;
}

static void select_item(invariant_graph *g, uint32_t index, int64_t position) {
  const uint32_t item = watched_by(g, index);
  const invariant_details *const d = &g->details.at[index];
  if (item) {
    *(d->previous_watcher ? &g->details.at[d->previous_watcher].next_watcher
                          : &g->at.at[item].first_watcher) = d->next_watcher;
    g->details.at[d->next_watcher].previous_watcher = d->previous_watcher;
  }
  g->at.at[index].input = position;
  pl_watch_item(g, index);
  g->steps += 4;
}

uint32_t pl_selected_item(const invariant_graph *g, uint32_t index) {
  const int64_t position = pl_expression_value(g, *pl_operands_of(g, index));
  return (uint32_t)MIN(MAX(position, 0), g->details.at[index].items - 1);
}

int64_t pl_apply_pieces(const int64_t *table, int64_t input) {
  const linear_piece *piece = (const linear_piece *)table;
  for (int64_t left = table[-1]; left > 1; left -= left / 2)
    piece += piece[left / 2].from <= input ? left / 2 : 0;
  return piece->value + piece->slope * MAX(input - piece->from, 0);
}

int64_t pl_compute(const invariant_graph *g, uint32_t index) {
  const invariant *const n = &g->at.at[index];
  const invariant_details *const d = &g->details.at[index];
  if (n->kind == INVARIANT_ELEMENT)
    return pl_expression_value(g, g->operands.at[d->first_item + n->input]);

  const expression *const operands = g->operands.at + d->first;
  int64_t a = pl_expression_value(g, operands[0]);
  if (n->kind == INVARIANT_MAX) {
    for (uint32_t i = 1; i < d->count; i++) {
      const int64_t other = pl_expression_value(g, operands[i]);
      a = MAX(a, other);
    }
    return a;
  }
  const int64_t b = pl_expression_value(g, operands[1]), divisor = b ? b : 1;
  if (n->kind == INVARIANT_PRODUCT) return a * b;
  const int64_t quotient = a / divisor - (a % divisor && (a < 0) != (divisor < 0));
  return n->kind == INVARIANT_QUOTIENT ? quotient : a - quotient * divisor;
}

static inline void evaluate(invariant_graph *g, uint32_t index) {
  invariant *const n = &g->at.at[index];
  int64_t value = 0;
  g->steps += 2;
  if (pl_has_input(n)) {
    value = pl_apply(n, n->input);
  } else if (n->kind == INVARIANT_EXTERNAL) {
    value = n->owner->evaluate(n->owner, g, index);
  } else {
    const uint32_t position = n->kind == INVARIANT_ELEMENT ? pl_selected_item(g, index) : 0;
    if (position != n->input && reserve_trail(g, 1)) {
      g->trail[g->now.trail++] = (trail_entry){n->value, n->input, index, true};
      select_item(g, index, position);
    }
    value = pl_compute(g, index);
    g->steps += g->details.at[index].count;
  }
  if (value == n->value || !reserve_trail(g, 1)) return;
  save(g, n, index);
  change_value(g, index, value);
}

void pl_evaluate_ahead(invariant_graph *g, uint32_t index) {
  if (g->at.at[index].is_queued) evaluate(g, index);
}

static inline bool settle_below(invariant_graph *g, uint32_t end_level, size_t most) {
  while (g->queued && lowest_level(g) < end_level) {
    if (!most-- || (g->steps > STEPS_BETWEEN_TICKS && !pl_report_steps(g))) return false;
    evaluate(g, dequeue(g, g->lowest_queued));
  }
  return pl_ok(g->ctx);
}

void pl_settle_early(invariant_graph *g) { settle_below(g, g->first_late_level, SIZE_MAX); }

// No violation is negative, so the early energy is a lower bound on the whole.
bool pl_settle(invariant_graph *g, double limit) {
  return settle_below(g, g->first_late_level, SIZE_MAX) && g->now.energy[0] <= limit &&
         (!g->queued || settle_below(g, g->levels, MOST_WAVES * g->at.size)) &&
         pl_energy_of(g) <= limit;
}

void pl_undo(invariant_graph *g, graph_state earlier) {
  while (g->queued) dequeue(g, lowest_level(g));
  g->steps += (g->now.trail - earlier.trail) / 4;
  for (size_t i = g->now.trail; i-- > earlier.trail;) {
    const trail_entry *const saved = &g->trail[i];
    invariant *const n = &g->at.at[saved->index];
    if (saved->is_element) select_item(g, saved->index, saved->input);
    n->value = saved->value;
    n->input = saved->input;
  }
  g->now = earlier;
}

UNUSED static int64_t input_from_scratch(const invariant_graph *g, uint32_t index) {
  const invariant_details *const d = &g->details.at[index];
  int64_t input = d->constant;
  for (uint32_t i = 0; i < d->count; i++)
    input += pl_summand_value(g, g->summands.at[d->first + i]);
  for (uint32_t i = 0; d->scatter && i < g->details.at[d->scatter].count; i++)
    if (pl_bucket_of(g, d->scatter, pl_expression_value(g, pl_operands_of(g, d->scatter)[i])) ==
        index)
      input += g->at.at[d->scatter].weights[i];
  return input;
}

void pl_check_invariants(const invariant_graph *g) {
  UNUSED uint32_t broken = 0;
  for (uint32_t i = 1; i < g->at.size; i++) {
    const invariant *const n = &g->at.at[i];
    if (!n->level) continue; // It is a source, or nothing uses it.
    broken += n->is_hard && n->value;
    assert(!n->is_queued);
    assert(!pl_has_input(n) ||
           (n->input == input_from_scratch(g, i) && n->value == pl_apply(n, n->input)));
    assert(n->kind != INVARIANT_ELEMENT || n->input == pl_selected_item(g, i));
    assert(pl_has_input(n) || n->kind >= INVARIANT_EXTERNAL || n->value == pl_compute(g, i));
  }
  assert(broken == g->now.broken);
}

void pl_invariants_free(invariant_graph *g) {
  context *const ctx = g->ctx;
  RELEASE(ctx, g->at, g->details, g->summands, g->operands, g->uses);
  RELEASE(ctx, g->value_starts);
  pl_free(ctx, g->trail);
  pl_pool_free(ctx, &g->owned);
}
