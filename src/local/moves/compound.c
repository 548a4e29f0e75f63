// Compound moves on variables and groups. Each makes a change, and then further ones that depend on
// what the first has done.
#include "local/moves/min_conflicts.h"
#include "local/moves/values.h"

#include <math.h>

enum {
  CHAIN_SAMPLES = 6, // Every link of an ejection chain tries this many values, so it is small.
  // Chains and ruins that are larger than these three are hardly ever accepted.
  LONGEST_CHAIN = 6,
  LONGEST_KEMPE_CHAIN = 48,
  MOST_RUINED = 12,
  MOST_CLEARED = 64,   // A term that rests on more decisions is not cleared in one move.
  MOST_REPAIRS = 128,  // A change that breaks more constraints than this is given up.
  MOST_VISITED = 8192, // Examining this many entries of the trail takes about 1 ms.
};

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
  if (!pl_jump(m, t, t.change ? 1 : pl_draw_scale(m, CHAIN_SAMPLES), false)) return false;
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
  const int64_t a = pl_value_of(m, first), b = pl_wanted_value(m, t);
  pl_assign_decision(m, t.decision, b);
  for (uint64_t links = pl_draw_scale(m, LONGEST_KEMPE_CHAIN); links--;) {
    if (!pl_settle(m->graph, INFINITY)) return false;
    t = pl_energy_of(m->graph) > m->limit ? next_repair(m) : (target){0};
    if (!t.decision) break;
    const int64_t own_a = pl_matching_value(m, first, a, t.decision);
    const int64_t value =
        pl_value_of(m, t.decision) == own_a ? pl_matching_value(m, first, b, t.decision) : own_a;
    if (!pl_can_take(t.decision, value)) return false;
    pl_assign_decision(m, t.decision, value);
  }
  return true;
}

// Lowers one term of the cost by moving its decisions one by one, as in emptying a bin.
static bool clear_term(mover *m, UNUSED target t) {
  const summand s = pl_movable_summand(m, m->model->goals.at[0], -1);
  const int64_t before = pl_summand_value(m->graph, s);
  for (unsigned moved = 0; s.of && moved < MOST_CLEARED; moved++) {
    const target next = pl_descend(m, s, -1);
    if (!next.decision || next.decision->kind != DECISION_VALUE ||
        !pl_jump(m, next, JUMP_SAMPLES, false))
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
    const int64_t towards = pl_draw(m, 2) ? pl_other_value(m, from) - pl_value_of(m, from) : 0;
    decision *const d = pl_partner_of(m, (target){from, towards}).decision;
    if (!d || !d->is_group || d->changed_in == m->number) continue;
    d->changed_in = m->number;
    PUSH(m->graph->ctx, m->nodes, (uint32_t)(d - all));
  }
  for (size_t i = 0; i < m->nodes.size; i++) pl_assign_decision(m, all + m->nodes.at[i], 0);
  pl_shuffle(m, m->nodes.at, m->nodes.size);
  bool goes_on = pl_settle(m->graph, INFINITY);
  for (size_t i = 0; i < m->nodes.size && goes_on; i++)
    goes_on = pl_jump(m, (target){all + m->nodes.at[i]}, JUMP_SAMPLES, !all[m->nodes.at[i]].least);
  return goes_on;
}

// Tries some changes that move a constraint's input by about `change`, and makes the best. Unless
// `must`, it has to lower the energy. Returns whether it has made one.
static bool change_best(mover *m, uint32_t constraint, int64_t change, uint64_t candidates,
                        bool must) {
  invariant_graph *const g = m->graph;
  const graph_state before = g->now;
  double least = must ? INFINITY : pl_energy_of(g) * (1 - ENERGY_PRECISION);
  decision *best = NULL;
  int64_t best_value = 0;
  const uint32_t summands = g->details.at[constraint].count;
  for (uint64_t i = 0; i < MIN(candidates, MAX(summands, 2) - 1) && pl_ok(g->ctx); i++) {
    const target t = pl_descend_below(m, constraint, change);
    if (!t.decision || t.decision->kind != DECISION_VALUE || t.decision == best ||
        t.decision->changed_in == m->number)
      continue;
    const int64_t value = t.change ? pl_wanted_value(m, t) : pl_least_conflicting(m, t.decision);
    pl_assign_source(g, t.decision->source, value);
    if (pl_settle(g, least) && pl_energy_of(g) < least) {
      least = pl_energy_of(g);
      best = t.decision;
      best_value = value;
    }
    pl_undo(g, before);
  }
  if (best) pl_assign_decision(m, best, best_value);
  return best && pl_settle(g, INFINITY);
}

// Returns the signed slack that the move has opened in a satisfied constraint. The result is 0
// unless the earlier slack was smaller than the change.
static int64_t freed_slack(const invariant *n, int64_t earlier) {
  if (n->kind != INVARIANT_RANGE || n->value || n->input == earlier) return 0;
  const int64_t limit = earlier > n->input ? n->high : n->low;
  return pl_magnitude(limit - earlier) < pl_magnitude(earlier - n->input) ? limit - n->input : 0;
}

// Every constraint that a change makes worse is repaired greedily, and the slack that it frees in
// others is used. In a covering, a set is replaced and those that have become redundant are
// dropped. In a packing, an item pushes others out and the gaps are filled again.
static bool repair_and_refill(mover *m, target t) {
  invariant_graph *const g = m->graph;
  const uint64_t candidates = pl_draw_scale(m, JUMP_SAMPLES);
  pl_assign_decision(m, t.decision, pl_wanted_value(m, t));
  if (!pl_settle(g, INFINITY)) return false;
  unsigned repairs = 0;
  for (size_t i = 0; i < MIN(g->now.trail, MOST_VISITED) && pl_ok(g->ctx); i++, g->steps++) {
    const trail_entry e = g->trail[i];
    const invariant *const n = &g->at.at[e.index];
    if (!n->is_hard) continue;
    if (freed_slack(n, e.input))
      change_best(m, e.index, freed_slack(n, e.input), candidates, false);
    while (n->value > e.value) {
      if (++repairs > MOST_REPAIRS) return false;
      if (!change_best(m, e.index, pl_repairing_change(n, n->value), candidates, true)) break;
    }
    if (g->queued) return false;
  }
  return true;
}

const move_kind pl_compound_moves[COMPOUND_MOVES] = {{DECISION_VALUE, chain},
                                                     {DECISION_VALUE, kempe_chain},
                                                     {DECISION_VALUE, clear_term},
                                                     {DECISION_VALUE, ruin_and_recreate},
                                                     {DECISION_VALUE, repair_and_refill}};
