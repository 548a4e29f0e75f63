#include "local/walk.h"

#include "local/schedule/list.h"
#include "local/verification.h"

#include <math.h>

// The arms share this much equally, beside the 1 that they earn, so that a useless one is still
// tried.
#define EXPLORATION 0.2
// An arm's record fades by this factor in each period, so it is mostly that of the last fifty.
#define MEMORY 0.98

enum { STEPS_OF_ANY_MOVE = 12 }; // These are for drawing the arm, the target and the threshold.

bool pl_walk_open(walk *w, local_model *m, uint64_t seed) {
  context *const ctx = m->ctx;
  *w = (walk){{m, &m->graph, seed}, .best_cost = NO_LOCAL_COST};
  w->best = NEW(ctx, int64_t, m->graph.at.size);
  for (uint32_t i = 0; i < m->decisions.size && pl_tick(ctx, 1); i++) {
    const decision *const d = &m->decisions.at[i];
    if (d->kind != DECISION_VALUE || d->count > 1) PUSH(ctx, w->by_kind[d->kind], i);
  }
  return pl_ok(ctx);
}

void pl_walk_close(walk *w) {
  if (!w->mover.model) return;
  context *const ctx = w->mover.model->ctx;
  RELEASE(ctx, w->mover.nodes, w->mover.order, w->violated, w->unsaved);
  for (size_t i = 0; i < DECISION_KINDS; i++) RELEASE(ctx, w->by_kind[i]);
  pl_free(ctx, w->best);
}

static inline void note(walk *w, uint32_t index) {
  invariant_graph *const g = w->mover.graph;
  invariant *const n = &g->at.at[index];
  if (n->is_output && !n->is_unsaved) n->is_unsaved = PUSH(g->ctx, w->unsaved, index);
  if (!pl_is_constraint(n) || !n->value == !n->place) return;
  if (n->value) {
    if (PUSH(g->ctx, w->violated, index)) n->place = (uint32_t)w->violated.size;
    return;
  }
  const uint32_t last = POP(w->violated);
  w->violated.at[n->place - 1] = last;
  g->at.at[last].place = n->place;
  n->place = 0;
}

static void save_best(walk *w) {
  invariant_graph *const g = w->mover.graph;
  w->best_cost = pl_local_cost(w->mover.model);
  g->steps += w->unsaved.size;
  while (w->unsaved.size) {
    const uint32_t index = POP(w->unsaved);
    w->best[index] = g->at.at[index].value;
    g->at.at[index].is_unsaved = false;
  }
}

void pl_accept(walk *w, bool rescans) {
  local_model *const m = w->mover.model;
  invariant_graph *const g = &m->graph;
  assert(!g->queued || !pl_ok(g->ctx));
  for (uint32_t i = 1; rescans && i < g->at.size && pl_tick(g->ctx, 1); i++) note(w, i);
  for (size_t i = 0; i < g->now.trail; i++) note(w, g->trail[i].index);
  g->steps += g->now.trail / 2;
  g->now.trail = 0;
  g->moves++;
  if (m->schedule) pl_accept_list(m->schedule, g);
  if (!pl_ok(g->ctx)) return;
  if (!g->now.broken && pl_local_cost(m) < w->best_cost) save_best(w);
  pl_verify_now_and_then(m);
}

void pl_reject(walk *w, graph_state before) {
  pl_undo(w->mover.graph, before);
  w->mover.graph->moves++;
  if (w->mover.model->schedule) pl_restore_list(w->mover.model->schedule, w->mover.graph);
}

void pl_force_move(walk *w, graph_state before) {
  if (pl_settle(w->mover.graph, INFINITY))
    pl_accept(w, false);
  else
    pl_reject(w, before);
}

void pl_reweigh(walk *w) {
  invariant_graph *const g = w->mover.graph;
  assert(!g->now.trail);
  g->now.energy[0] = g->now.energy[1] = 0;
  for (size_t i = 0; i < w->violated.size; i++) {
    const invariant *const n = &g->at.at[w->violated.at[i]];
    g->now.energy[n->is_late] += n->weight * (double)n->value;
  }
  g->steps += w->violated.size;
}

static target choose_target(walk *w, const arm *a, bandit_aim aim) {
  mover *const m = &w->mover;
  const index_array *const all = &w->by_kind[a->kind->starts_at];
  if (!a->is_focused || !w->violated.size)
    return (target){&m->model->decisions.at[all->at[pl_draw(m, all->size)]]};
  uint32_t constraint = m->model->goals.at[0];
  if (aim != AIM_AT_COST) constraint = w->violated.at[pl_draw(m, w->violated.size)];
  while (aim == AIM_AT_VIOLATION && m->graph->now.broken && !m->graph->at.at[constraint].is_hard)
    constraint = w->violated.at[pl_draw(m, w->violated.size)];
  return pl_descend_to_repair(m, constraint);
}

// The arguments are changes: of the energy, of the cost's part of that, and of the number of
// violated constraints.
static double gain_of(bandit_aim aim, double of_energy, double of_cost, int64_t of_broken) {
  if (aim == AIM_AT_VIOLATION) return MIN(-of_energy, of_cost - of_energy);
  if (aim == AIM_AT_ENERGY || !of_broken) return -of_energy;
  return of_broken < 0 ? -of_cost : 0;
}

static arm *draw_arm(mover *m, bandit *b) {
  for (;;) {
    arm *const a = &b->arms[b->table[pl_draw(m, ARM_TABLE_SIZE)]];
    if (a->rest == 0 || pl_random_fraction(&m->random) >= a->rest) return a;
  }
}

step_result pl_step(walk *w, bandit *b, double threshold, bool only_looks) {
  mover *const m = &w->mover;
  invariant_graph *const g = m->graph;
  arm *const a = draw_arm(m, b);
  const graph_state before = g->now;
  const double energy = pl_energy_of(g);
  const invariant *const goal = &g->at.at[m->model->goals.at[0]];
  const int64_t cost = goal->value;
  const uint64_t began = pl_work_done(g->ctx);
  m->number++;
  m->limit = energy + threshold + ENERGY_PRECISION * energy;
  g->steps += STEPS_OF_ANY_MOVE;

  const target t = choose_target(w, a, b->aim);
  step_result result = {t.decision && t.decision->kind == a->kind->starts_at &&
                        a->kind->make(m, t)};
  result.is_accepted = result.is_made && pl_settle(g, m->limit);
  if (result.is_accepted) result.change = pl_energy_of(g) - energy;
  if (fabs(result.change) <= ENERGY_PRECISION * energy) result.change = 0;
  const double of_cost = result.is_accepted ? goal->weight * (double)(goal->value - cost) : 0;
  const double gain =
      gain_of(b->aim, result.change, of_cost, (int64_t)g->now.broken - before.broken);
  if (result.is_accepted && !only_looks)
    pl_accept(w, false);
  else
    pl_reject(w, before);
  pl_report_steps(g);
  a->gain += gain > 0 ? sqrt(gain) : 0; // The root keeps one large gain from deciding the shares.
  a->work += (double)(pl_work_done(g->ctx) - began);
  a->tries++;
  return result;
}

static void add_arms(bandit *b, const walk *w, const move_kind *kinds, size_t count) {
  for (size_t i = 0; i < 2 * count && w->by_kind[kinds->starts_at].size; i++)
    if (i % 2 || b->aim != AIM_AT_VIOLATION) b->arms[b->count++] = (arm){&kinds[i / 2], i % 2};
}

void pl_bandit_open(bandit *b, const walk *w, bandit_aim aim) {
  b->aim = aim;
  b->count = 0;
  add_arms(b, w, pl_value_moves, VALUE_MOVES);
  add_arms(b, w, pl_compound_moves, COMPOUND_MOVES);
  add_arms(b, w, pl_tour_moves, TOUR_MOVES);
  add_arms(b, w, pl_schedule_moves, SCHEDULE_MOVES);
  add_arms(b, w, pl_route_moves, ROUTE_MOVES);
  for (size_t i = 0; b->count && i < ARM_TABLE_SIZE; i++) b->table[i] = (uint8_t)(i % b->count);
}

// This is probability matching, on the shares of the work. Every arm keeps one entry of the table.
void pl_bandit_update(bandit *b) {
  double rates[MOST_ARMS], total_rate = 0, total = 0;
  for (size_t i = 0; i < b->count; i++)
    total_rate += rates[i] = b->arms[i].gain / (b->arms[i].work + 1);
  for (size_t i = 0; i < b->count; i++) {
    arm *const a = &b->arms[i];
    const double share =
        EXPLORATION / (double)b->count + (total_rate > 0 ? rates[i] / total_rate : 0);
    total += rates[i] = share * (a->tries + 1) / (a->work + STEPS_OF_ANY_MOVE);
    *a = (arm){a->kind, a->is_focused, a->gain * MEMORY, a->work * MEMORY, a->tries * MEMORY};
  }
  double reached = 0;
  for (size_t i = 0, filled = 0; i < b->count; i++) {
    reached += rates[i];
    b->arms[i].rest = MAX(1 - rates[i] / total * ARM_TABLE_SIZE, 0);
    const size_t end = i + 1 + (size_t)(reached / total * (double)(ARM_TABLE_SIZE - b->count));
    while (filled < (i + 1 < b->count ? MIN(end, ARM_TABLE_SIZE) : ARM_TABLE_SIZE))
      b->table[filled++] = (uint8_t)i;
  }
}
