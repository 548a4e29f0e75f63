// Moves on variables and groups. Change and swap keep a group's exactly-one, and swap also keeps a
// count or a permutation. A *run* is some decisions that were made one after another, such as the
// days of one person or the positions of a sequence.
#include "local/moves/mover.h"

#include <math.h>

enum {
  SAMPLES = 32,          // The best of this many values is in the top tenth 19 times in 20.
  CHAIN_SAMPLES = 6,     // A chain jumps at every link, so each jump must be cheap.
  LONGEST_BLOCK = 8,     // Rules on runs, such as days on and off, seldom span more than a week.
  LONGEST_ROTATION = 64, // A longer one changes so much that it is hardly ever accepted.
  LONGEST_CHAIN = 6,
  LONGEST_KEMPE_CHAIN = 48,
  MOST_CLEARED = 64, // A term that rests on more decisions is not cleared in one move.
  MOST_RUINED = 12,
  MOST_MATCHED = 256, // A larger group is not searched for the option that matches another's.
  MOST_SCORED = 256, // Of a wider domain, min-conflicts scores a random window of this many values.
  NARROW_DOMAIN = 64, // In a wider one, values that are close are taken to be alike.
};

static void assign(mover *m, decision *d, int64_t value) {
  pl_assign_source(m->graph, d->source, value);
  d->changed_in = m->number;
}

// Returns the present value only if there is no other.
static int64_t other_value(mover *m, const decision *d) {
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

static int64_t wanted_value(mover *m, target t) {
  const int64_t present = pl_value_of(m, t.decision);
  const int64_t wanted = t.change ? pl_nearest_value(t.decision, present + t.change) : present;
  return wanted != present ? wanted : other_value(m, t.decision);
}

static bool change(mover *m, target t) {
  assign(m, t.decision, wanted_value(m, t));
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
                          : i       ? other_value(m, d)
                                    : wanted_value(m, t);
    if (value == present) continue;
    pl_assign_source(g, d->source, value);
    if (pl_settle(g, least) && pl_energy_of(g) < least) {
      least = pl_energy_of(g);
      best = value;
    }
    pl_undo(g, before);
    g->steps += 4;
  }
  assign(m, d, best);
  return (may_stay || best != present) && pl_settle(g, INFINITY);
}

static bool jump(mover *m, target t) { return pl_jump(m, t, SAMPLES, false); }

typedef struct {
  const invariant_use *first, *end;
} use_run;

static use_run uses_at(const invariant_graph *g, const decision *d, int64_t value) {
  const int64_t when = value - g->at.at[d->source].low + 1;
  if (!g->at.at[d->source].has_value_uses) return (use_run){g->uses.at, g->uses.at};
  return (use_run){g->uses.at + pl_first_use_when(g, d->source, when),
                   g->uses.at + pl_first_use_when(g, d->source, when + 1)};
}

// Adds what a plain use of the decision would cost at each of `count` values from `least` on.
static void score_use(const invariant_graph *g, invariant_use use, int64_t present, int64_t least,
                      size_t count, double *scores) {
  const invariant *const n = &g->at.at[use.target];
  if (n->kind == INVARIANT_NONZERO) {
    const int64_t steps = use.factor == 1    ? n->input
                          : use.factor == -1 ? -n->input
                                             : n->input / use.factor;
    const uint64_t forbidden = (uint64_t)(present - steps - least);
    if (forbidden < count && steps * use.factor == n->input) scores[forbidden] += n->weight;
  } else if (n->kind == INVARIANT_RANGE) {
    for (size_t i = 0; i < count; i++)
      scores[i] +=
          n->weight * (double)pl_apply(n, n->input + use.factor * (least + (int64_t)i - present));
  } else if (n->kind == INVARIANT_SCATTER && n[1].is_hard) {
    const expression e = pl_operands_of(g, use.target)[use.factor];
    for (size_t i = 0; i < count; i++) {
      const invariant *const bucket =
          &g->at.at[pl_bucket_of(g, use.target, e.constant + e.term.factor * (least + (int64_t)i))];
      scores[i] +=
          bucket->weight *
          (double)(pl_apply(bucket, bucket->input + n->weights[use.factor]) - bucket->value);
    }
  }
}

// The *min-conflicts* value (Minton, Johnston, Philips and Laird, 1992) is best for the constraints
// that read the decision directly. One pass over them scores every value, and changes nothing.
static int64_t least_conflicting(mover *m, const decision *d) {
  invariant_graph *const g = m->graph;
  const invariant *const own = &g->at.at[d->source];
  const size_t count = (size_t)MIN(d->most - d->least + 1, MOST_SCORED);
  const int64_t least =
      d->least + (int64_t)pl_random_up_to(&m->random, (uint64_t)(d->most - d->least + 1) - count);
  double scores[MOST_SCORED];
  for (size_t i = 0; i < count; i++) scores[i] = 0;
  for (const invariant_use *use = g->uses.at + own->first_use; use < g->uses.at + own->plain_end;
       use++) {
    score_use(g, *use, own->value, least, count, scores);
    g->steps += g->at.at[use->target].kind == INVARIANT_RANGE ||
                        g->at.at[use->target].kind == INVARIANT_SCATTER
                    ? count / 4
                    : 0;
  }
  const use_run all = {uses_at(g, d, least).first, uses_at(g, d, least + (int64_t)count - 1).end};
  for (const invariant_use *use = all.first; use < all.end; use++) {
    const invariant *const n = &g->at.at[use->target];
    if (pl_is_constraint(n))
      scores[own->low + use->when - 1 - least] +=
          n->weight * (double)(pl_apply(n, n->input + use->factor) - n->value);
  }
  g->steps += (own->plain_end - own->first_use + (size_t)(all.end - all.first) + count) / 2;

  int64_t best = own->value;
  double lowest = INFINITY;
  for (size_t i = 0, ties = 0; i < count; i++) {
    const int64_t value = least + (int64_t)i;
    if (scores[i] > lowest || value == own->value || (d->values && !pl_can_take(d, value)))
      continue;
    ties = scores[i] < lowest ? 1 : ties + 1;
    lowest = scores[i];
    if (ties == 1 || !pl_draw(m, ties)) best = value;
  }
  return best;
}

static bool min_conflicts(mover *m, target t) {
  const int64_t present = pl_value_of(m, t.decision);
  assign(m, t.decision, least_conflicting(m, t.decision));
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
// if they occur in the same sum. Returns the value of `to` that matches `value` of `from`.
static int64_t matching_value(const mover *m, const decision *from, int64_t value,
                              const decision *to) {
  if (!from->is_group || !to->is_group || !value || to->count > MOST_MATCHED) return value;
  const use_run own = uses_at(m->graph, from, value);
  if (value <= to->most && share_a_use(m, own, uses_at(m->graph, to, value))) return value;
  for (uint64_t i = 0; i < to->count; i++)
    if (share_a_use(m, own, uses_at(m->graph, to, pl_nth_value(to, i)))) return pl_nth_value(to, i);
  return value;
}

static bool exchange(mover *m, decision *a, decision *b) {
  if (a->kind != DECISION_VALUE || b->kind != DECISION_VALUE) return false;
  const int64_t for_a = matching_value(m, b, pl_value_of(m, b), a);
  if (for_a == pl_value_of(m, a) || !pl_can_take(a, for_a)) return false;
  const int64_t for_b = matching_value(m, a, pl_value_of(m, a), b);
  if (!pl_can_take(b, for_b)) return false;
  assign(m, a, for_a);
  assign(m, b, for_b);
  return true;
}

// Returns a decision that can make up for a change of the target, in some sum that both are part
// of.
static target partner_of(mover *m, target t) {
  const invariant_graph *const g = m->graph;
  decision *const d = t.decision;
  const invariant *const n = &g->at.at[d->source];
  const bool enters = t.change && n->has_value_uses;
  const use_run special = uses_at(g, d, enters ? n->value + t.change : n->value);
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
  decision *const other = partner_of(m, t).decision;
  return other && exchange(m, t.decision, other);
}

// Returns the first decision of a run of this length that has `d` at this offset, or null.
static decision *run_around(const mover *m, decision *d, size_t offset, size_t length) {
  const size_t index = (size_t)(d - m->model->decisions.at);
  return index >= offset && index - offset + length <= m->model->decisions.size ? d - offset : NULL;
}

static bool swap_blocks(mover *m, target t) {
  decision *const other = partner_of(m, t).decision;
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
  const int64_t value = wanted_value(m, t);
  for (decision *d = first; first && d < first + length; d++)
    if (d->kind == DECISION_VALUE && pl_can_take(d, value)) assign(m, d, value);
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
  for (size_t i = 0; i < length; i++) assign(m, first + i, values[i]);
  m->graph->steps += 2 * length;
  return true;
}

static bool rotate(mover *m, target t) { return permute(m, t, false); }
static bool reverse(mover *m, target t) { return permute(m, t, true); }

// Where the values of a permutation are positions, an item moves and those between close up.
static bool insert(mover *m, target t) {
  invariant_graph *const g = m->graph;
  const invariant *const n = &g->at.at[t.decision->source];
  uint32_t use = n->first_use;
  while (use < n->plain_end && g->at.at[g->uses.at[use].target].kind != INVARIANT_SCATTER) use++;
  g->steps += use - n->first_use;
  if (use == n->plain_end) return false;
  const uint32_t scatter = g->uses.at[use].target;
  const int64_t from = n->value, distance = (int64_t)pl_draw_scale(m, LONGEST_ROTATION);
  const int64_t to =
      pl_nearest_value(t.decision, pl_draw(m, 2) ? from + distance : from - distance);
  for (uint32_t i = 0; i < g->details.at[scatter].count; i++) {
    const uint32_t place = g->details.at[pl_operands_of(g, scatter)[i].term.of].decision;
    decision *const d = place ? &m->model->decisions.at[place - 1] : NULL;
    if (!d || d->kind != DECISION_VALUE) continue;
    const int64_t value = pl_value_of(m, d),
                  moved = d == t.decision ? to : value + (to < from ? 1 : -1);
    if (value < MIN(from, to) || value > MAX(from, to)) continue;
    if (!pl_can_take(d, moved)) return false;
    assign(m, d, moved);
  }
  g->steps += g->details.at[scatter].count;
  return to != from;
}

// Returns a decision that can repair a hard constraint which the present move has made worse.
static target next_repair(mover *m) {
  invariant_graph *const g = m->graph;
  uint32_t chosen = 0, seen = 0;
  for (const trail_entry *e = g->trail; e < g->trail + g->now.trail; e++)
    if (g->at.at[e->index].is_hard && g->at.at[e->index].value > e->value && !pl_draw(m, ++seen))
      chosen = e->index;
  g->steps += g->now.trail / 2;
  const target t = chosen ? pl_descend_to_repair(m, chosen) : (target){0};
  return t.decision && t.decision->kind == DECISION_VALUE && t.decision->changed_in != m->number
             ? t
             : (target){0};
}

// An ejection chain (Glover, 1996) repairs what a change breaks, until the whole is acceptable.
static bool chain(mover *m, target t) {
  if (!change(m, t) || !pl_settle(m->graph, INFINITY)) return false;
  for (uint64_t links = pl_draw_scale(m, LONGEST_CHAIN);
       links-- && pl_energy_of(m->graph) > m->limit;) {
    t = next_repair(m);
    if (!t.decision || !pl_jump(m, t, t.change ? 1 : CHAIN_SAMPLES, false)) return false;
  }
  return true;
}

// A Kempe chain exchanges two values among the decisions that come into conflict.
static bool kempe_chain(mover *m, target t) {
  const decision *const first = t.decision;
  const int64_t a = pl_value_of(m, first), b = wanted_value(m, t);
  assign(m, t.decision, b);
  for (uint64_t links = pl_draw_scale(m, LONGEST_KEMPE_CHAIN); links--;) {
    if (!pl_settle(m->graph, INFINITY)) return false;
    t = pl_energy_of(m->graph) > m->limit ? next_repair(m) : (target){0};
    if (!t.decision) break;
    const int64_t own_a = matching_value(m, first, a, t.decision);
    const int64_t value =
        pl_value_of(m, t.decision) == own_a ? matching_value(m, first, b, t.decision) : own_a;
    if (!pl_can_take(t.decision, value)) return false;
    assign(m, t.decision, value);
  }
  return true;
}

// A term of the cost, such as a bin that is used, may fall only when all that it rests on has
// moved.
static bool clear_term(mover *m, UNUSED target t) {
  const summand s = pl_movable_summand(m, m->model->goals.at[0], -1);
  const int64_t before = pl_summand_value(m->graph, s);
  for (unsigned moved = 0; s.of && moved < MOST_CLEARED; moved++) {
    const target next = pl_descend(m, s, -1);
    if (!next.decision || next.decision->kind != DECISION_VALUE ||
        !pl_jump(m, next, SAMPLES, false))
      return false;
    if (pl_summand_value(m->graph, s) < before) return true;
  }
  return false;
}

// Some related groups lose their options, and then each in turn gets its best one.
static bool ruin_and_recreate(mover *m, target t) {
  decision *const all = m->model->decisions.at;
  m->nodes.size = 0;
  if (!t.decision->is_group || !PUSH(m->graph->ctx, m->nodes, (uint32_t)(t.decision - all)))
    return false;
  for (uint64_t tries = 1 + pl_draw(m, MOST_RUINED); tries--;) {
    decision *const from = all + m->nodes.at[pl_draw(m, m->nodes.size)];
    const int64_t towards = pl_draw(m, 2) ? other_value(m, from) - pl_value_of(m, from) : 0;
    decision *const d = partner_of(m, (target){from, towards}).decision;
    if (!d || !d->is_group || d->changed_in == m->number) continue;
    d->changed_in = m->number;
    PUSH(m->graph->ctx, m->nodes, (uint32_t)(d - all));
  }
  for (size_t i = 0; i < m->nodes.size; i++) assign(m, all + m->nodes.at[i], 0);
  pl_shuffle(m, m->nodes.at, m->nodes.size);
  bool goes_on = pl_settle(m->graph, INFINITY);
  for (size_t i = 0; i < m->nodes.size && goes_on; i++)
    goes_on = pl_jump(m, (target){all + m->nodes.at[i]}, SAMPLES, !all[m->nodes.at[i]].least);
  return goes_on;
}

const move_kind pl_value_moves[VALUE_MOVES] = {
    {DECISION_VALUE, change},       {DECISION_VALUE, jump},
    {DECISION_VALUE, swap},         {DECISION_VALUE, swap_blocks},
    {DECISION_VALUE, change_block}, {DECISION_VALUE, rotate},
    {DECISION_VALUE, reverse},      {DECISION_VALUE, insert},
    {DECISION_VALUE, chain},        {DECISION_VALUE, kempe_chain},
    {DECISION_VALUE, clear_term},   {DECISION_VALUE, ruin_and_recreate},
    {DECISION_VALUE, min_conflicts}};
