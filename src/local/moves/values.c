// Moves on variables and groups. Change and swap keep a group's exactly-one, and swap also keeps a
// count or a permutation. A *run* is some decisions that were made one after another, such as the
// days of one person or the positions of a sequence.
#include "local/moves/values.h"

#include "local/moves/min_conflicts.h"

#include <math.h>

enum {
  LONGEST_BLOCK = 8,     // Rules on runs, such as days on and off, seldom span more than a week.
  LONGEST_ROTATION = 64, // A longer one changes so much that it is hardly ever accepted.
  MOST_MATCHED = 256,    // A larger group is not searched for the option that matches another's.
  NARROW_DOMAIN = 64,    // In a wider one, values that are close are taken to be alike.
};

int64_t pl_other_value(mover *m, const decision *d) {
  const int64_t present = pl_value_of(m, d);
  if (d->count < 2) return d->least;
  const uint64_t own = MIN(pl_values_below(d, present), d->count - 1);
  if (d->is_group || d->count <= NARROW_DOMAIN || pl_draw(m, 2)) {
    const uint64_t n = pl_random_up_to(&m->random, d->count - 2);
    return pl_nth_value(d, n + (n >= own));
  }
  const bool rises = !own || (own + 1 < d->count && pl_draw(m, 2));
  return pl_nth_value(d, rises ? own + pl_draw_scale(m, d->count - 1 - own)
                               : own - pl_draw_scale(m, own));
}

int64_t pl_wanted_value(mover *m, target t) {
  const int64_t present = pl_value_of(m, t.decision);
  const int64_t wanted = t.change ? pl_nearest_value(t.decision, present + t.change) : present;
  return wanted != present ? wanted : pl_other_value(m, t.decision);
}

static bool change(mover *m, target t) {
  pl_assign_decision(m, t.decision, pl_wanted_value(m, t));
  return t.decision->count > 1;
}

bool pl_jump(mover *m, target t, uint64_t samples, bool may_stay) {
  invariant_graph *const g = m->graph;
  decision *const d = t.decision;
  const graph_state before = g->now;
  const int64_t present = pl_value_of(m, d);
  const bool tries_all = d->count <= samples;
  const uint64_t first = tries_all ? pl_draw(m, d->count) : 0;
  int64_t best = present;
  double least = may_stay ? pl_energy_of(g) : INFINITY;
  for (uint64_t i = 0; i < MIN(d->count, samples) && pl_ok(g->ctx); i++) {
    const int64_t value = tries_all ? pl_nth_value(d, (first + i) % d->count)
                          : i       ? pl_other_value(m, d)
                                    : pl_wanted_value(m, t);
    if (value == present) continue;
    pl_assign_source(g, d->source, value);
    if (pl_settle(g, least) && pl_energy_of(g) < least) {
      least = pl_energy_of(g);
      best = value;
    }
    pl_undo(g, before);
    g->steps += 4;
  }
  pl_assign_decision(m, d, best);
  return (may_stay || best != present) && pl_settle(g, INFINITY);
}

static bool jump(mover *m, target t) { return pl_jump(m, t, JUMP_SAMPLES, false); }

static bool min_conflicts(mover *m, target t) {
  const int64_t present = pl_value_of(m, t.decision);
  pl_assign_decision(m, t.decision, pl_least_conflicting(m, t.decision));
  return pl_value_of(m, t.decision) != present;
}

// The uses of a value are in the order of their targets.
static bool share_a_use(const mover *m, use_run a, use_run b) {
  while (a.first < a.end && b.first < b.end) {
    m->graph->steps++;
    if (a.first->target == b.first->target && a.first->target != m->model->goals.at[0]) return true;
    if (a.first->target <= b.first->target)
      a.first++;
    else
      b.first++;
  }
  return false;
}

// Groups may list different options, such as the machines that each job can use. Two options match
// if they occur in the same sum.
int64_t pl_matching_value(const mover *m, const decision *from, int64_t value, const decision *to) {
  if (!from->is_group || !to->is_group || !value || to->count > MOST_MATCHED) return value;
  const use_run own = pl_uses_at(m->graph, from->source, value);
  if (value <= to->most && share_a_use(m, own, pl_uses_at(m->graph, to->source, value)))
    return value;
  for (uint64_t i = 0; i < to->count; i++)
    if (share_a_use(m, own, pl_uses_at(m->graph, to->source, pl_nth_value(to, i))))
      return pl_nth_value(to, i);
  return value;
}

static bool exchange(mover *m, decision *a, decision *b) {
  if (a->kind != DECISION_VALUE || b->kind != DECISION_VALUE) return false;
  const int64_t for_a = pl_matching_value(m, b, pl_value_of(m, b), a);
  if (for_a == pl_value_of(m, a) || !pl_can_take(a, for_a)) return false;
  const int64_t for_b = pl_matching_value(m, a, pl_value_of(m, a), b);
  if (!pl_can_take(b, for_b)) return false;
  pl_assign_decision(m, a, for_a);
  pl_assign_decision(m, b, for_b);
  return true;
}

target pl_partner_of(mover *m, target t) {
  const invariant_graph *const g = m->graph;
  decision *const d = t.decision;
  const invariant *const n = &g->at.at[d->source];
  const bool enters = t.change && n->has_value_uses;
  const use_run special = pl_uses_at(g, d->source, enters ? n->value + t.change : n->value);
  const uint32_t plain = n->plain_end - n->first_use,
                 all = plain + (uint32_t)(special.end - special.first);
  if (!all) return (target){0};
  const uint32_t i = pl_draw(m, all);
  invariant_use use = i < plain ? g->uses.at[n->first_use + i] : special.first[i - plain];
  int64_t own = i >= plain ? 2 * enters - 1
                : t.change ? t.change
                           : (n->value == d->least) - (n->value == d->most);
  // A short sum, such as `6 * day + period`, may only name the decision, so its own uses count too.
  const invariant *sum = &g->at.at[use.target];
  if (g->details.at[use.target].count <= 2 && sum->plain_end > sum->first_use && pl_draw(m, 4)) {
    use = g->uses.at[sum->first_use + pl_draw(m, sum->plain_end - sum->first_use)];
    sum = &g->at.at[use.target];
    own = 0;
  }
  const bool is_monotone = sum->kind == INVARIANT_RANGE || sum->kind == INVARIANT_CLAMP;
  d->changed_in = m->number;
  const target found = pl_descend_below(m, use.target,
                                        !is_monotone || !own            ? 0
                                        : (own < 0) == (use.factor < 0) ? -1
                                                                        : 1);
  return found.decision && found.decision != d && found.decision->kind == DECISION_VALUE
             ? found
             : (target){0};
}

static bool swap(mover *m, target t) {
  decision *const other = pl_partner_of(m, t).decision;
  return other && exchange(m, t.decision, other);
}

// Returns the first decision of a run of this length that has `d` at this offset, or null.
static decision *run_around(const mover *m, decision *d, size_t offset, size_t length) {
  const size_t index = (size_t)(d - m->model->decisions.at);
  return index >= offset && index - offset + length <= m->model->decisions.size ? d - offset : NULL;
}

static bool swap_blocks(mover *m, target t) {
  decision *const other = pl_partner_of(m, t).decision;
  const size_t length = 2 + pl_draw(m, LONGEST_BLOCK - 1), offset = pl_draw(m, length);
  decision *const a = run_around(m, t.decision, offset, length);
  decision *const b = other ? run_around(m, other, offset, length) : NULL;
  if (!a || !b || (size_t)(MAX(a, b) - MIN(a, b)) < length) return false;
  bool has_changed = false;
  for (size_t i = 0; i < length; i++) has_changed |= exchange(m, a + i, b + i);
  return has_changed;
}

static bool change_block(mover *m, target t) {
  const size_t length = 2 + pl_draw(m, LONGEST_BLOCK / 2);
  decision *const first = run_around(m, t.decision, pl_draw(m, length), length);
  const int64_t value = pl_wanted_value(m, t);
  for (decision *d = first; first && d < first + length; d++)
    if (d->kind == DECISION_VALUE && pl_can_take(d, value)) pl_assign_decision(m, d, value);
  return first;
}

// Returns a run that has the target at one end, and whose decisions are values, or null.
static decision *run_from(mover *m, target t, size_t *length) {
  *length = 2 + pl_draw_scale(m, MIN(LONGEST_ROTATION, m->model->decisions.size));
  decision *const first = run_around(m, t.decision, pl_draw(m, 2) * (*length - 1), *length);
  for (size_t i = 0; first && i < *length; i++)
    if (first[i].kind != DECISION_VALUE) return NULL;
  return first;
}

// The values of a run are rotated, which moves a few of them from one end to the other, or
// reversed.
static bool permute(mover *m, target t, bool reverses) {
  size_t length = 0;
  decision *const first = run_from(m, t, &length);
  if (!first) return false;
  int64_t values[LONGEST_ROTATION + 2];
  const size_t moved = pl_draw(m, 2) ? 1 : pl_draw_scale(m, length - 1);
  const size_t shift = pl_draw(m, 2) ? moved : length - moved;
  for (size_t i = 0; i < length; i++) {
    values[i] = pl_value_of(m, first + (reverses ? length - 1 - i : (i + shift) % length));
    if (!pl_can_take(first + i, values[i])) return false;
  }
  for (size_t i = 0; i < length; i++) pl_assign_decision(m, first + i, values[i]);
  m->graph->steps += 2 * length;
  return true;
}

static bool rotate(mover *m, target t) { return permute(m, t, false); }
static bool reverse(mover *m, target t) { return permute(m, t, true); }

// Returns the first use of the decision by a scatter, such as that of `all_different`, or null.
static const invariant_use *scatter_use(invariant_graph *g, const decision *d) {
  const invariant *const n = &g->at.at[d->source];
  for (uint32_t use = n->first_use; use < n->plain_end; use++, g->steps++)
    if (g->at.at[g->uses.at[use].target].kind == INVARIANT_SCATTER) return &g->uses.at[use];
  return NULL;
}

// Returns the operand of the scatter that has the value. Some operand must have it.
static expression holder_of(invariant_graph *g, uint32_t scatter, int64_t value) {
  const expression *const operands = pl_operands_of(g, scatter);
  const invariant_details *const bucket = &g->details.at[pl_bucket_of(g, scatter, value)];
  if (pl_expression_value(g, operands[bucket->holder]) != value) {
    for (uint32_t i = 0; i < g->details.at[scatter].count; i++)
      g->details.at[pl_bucket_of(g, scatter, pl_expression_value(g, operands[i]))].holder = i;
    g->steps += g->details.at[scatter].count;
  }
  return operands[bucket->holder];
}

// Among values that must differ, the decision takes the wanted one and gives its own to the holder.
static bool displace(mover *m, target t) {
  invariant_graph *const g = m->graph;
  const invariant_use *const use = scatter_use(g, t.decision);
  if (!use) return false;
  const expression own = pl_operands_of(g, use->target)[use->factor];
  const int64_t wanted = own.constant + own.term.factor * pl_wanted_value(m, t);
  if (!g->at.at[pl_bucket_of(g, use->target, wanted)].input) return false;
  const uint32_t place = g->details.at[holder_of(g, use->target, wanted).term.of].decision;
  return place && exchange(m, t.decision, &m->model->decisions.at[place - 1]);
}

// Where the values of a permutation are positions, an item moves and those between close up.
static bool insert(mover *m, target t) {
  invariant_graph *const g = m->graph;
  const invariant_use *const use = scatter_use(g, t.decision);
  if (!use) return false;
  const uint32_t scatter = use->target;
  const int64_t from = pl_value_of(m, t.decision),
                distance = (int64_t)pl_draw_scale(m, LONGEST_ROTATION);
  const int64_t to = pl_nearest_value(t.decision, t.change && pl_draw(m, 2) ? from + t.change
                                                  : pl_draw(m, 2)           ? from + distance
                                                                            : from - distance);
  for (uint32_t i = 0; i < g->details.at[scatter].count; i++) {
    const uint32_t place = g->details.at[pl_operands_of(g, scatter)[i].term.of].decision;
    decision *const d = place ? &m->model->decisions.at[place - 1] : NULL;
    if (!d || d->kind != DECISION_VALUE) continue;
    const int64_t value = pl_value_of(m, d),
                  moved = d == t.decision ? to : value + (to < from ? 1 : -1);
    if (value < MIN(from, to) || value > MAX(from, to)) continue;
    if (!pl_can_take(d, moved)) return false;
    pl_assign_decision(m, d, moved);
  }
  g->steps += g->details.at[scatter].count;
  return to != from;
}

const move_kind pl_value_moves[VALUE_MOVES] = {
    {DECISION_VALUE, change},       {DECISION_VALUE, jump},     {DECISION_VALUE, min_conflicts},
    {DECISION_VALUE, swap},         {DECISION_VALUE, displace}, {DECISION_VALUE, swap_blocks},
    {DECISION_VALUE, change_block}, {DECISION_VALUE, rotate},   {DECISION_VALUE, reverse},
    {DECISION_VALUE, insert}};
