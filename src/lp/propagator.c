#include "lp/propagator.h"

#include "lcg/branching.h"
#include "lcg/cycles.h"
#include "lp/gomory.h"

#include <math.h>

// A bound that adds less than 2^-NOISE_BITS to the objective is rounding noise.
enum { NOISE_BITS = 24 };

static void copy_bounds(polytope *p) {
  for (uint32_t j = 0; j < p->lp.width; j++) {
    const origin o = p->origins.at[j];
    lp_column *const c = &p->lp.columns[j];
    c->low = (double)(pl_least(p->theory, o.of) - o.base) / c->unit;
    c->high = (double)(pl_most(p->theory, o.of) - o.base) / c->unit;
  }
  pl_tick_within(p->lp.ctx, p->lp.width / 3);
}

static bool is_outside(const polytope *p, uint32_t j) {
  const origin o = p->origins.at[j];
  const double value = pl_column_value(&p->lp, j), margin = pl_tolerance(p, j);
  return value < (double)(pl_least(p->theory, o.of) - o.base) - margin ||
         value > (double)(pl_most(p->theory, o.of) - o.base) + margin;
}

// Whether the last solution is still optimal. Level 0 has no trail, so every column is checked.
static bool is_still_optimal(lp_propagator *g) {
  const polytope *const p = &g->polytope;
  const theory *const t = p->theory;
  if (g->backtracks != t->backtracks || g->brancher.way) return false;
  if (!g->is_solved) return true;
  if (g->objective > pl_ceiling(p)) return false;

  for (uint32_t j = 0; !t->levels.size && j < p->lp.width; j++)
    if (is_outside(p, j)) return false;
  for (; g->checked < t->changes.size; g->checked++) {
    const uint32_t variable = pl_variable(t->changes.at[g->checked].of);
    const uint32_t column = variable < p->column_of.size ? p->column_of.at[variable] : 0;
    if (column && is_outside(p, column - 1)) return false;
  }
  return true;
}

// The view of a column whose lower bound the certificate uses.
static view view_in_proof(const lp_propagator *g, uint32_t j) {
  return pl_mirror_if(g->polytope.origins.at[j].of, g->proof.reduced[j] < 0);
}

// Records the bounds that explain the certificate. It omits those that add at most `most` each, and
// `*spare` in all, and subtracts those from `*spare`.
static cause record_proof(lp_propagator *g, wide *spare, wide most, bool uses_ceiling) {
  const polytope *const p = &g->polytope;
  theory *const t = p->theory;
  const size_t first = t->recorded.size;
  for (uint32_t j = 0; j < p->lp.width; j++) {
    const view v = view_in_proof(g, j);
    const wide gain = pl_magnitude(g->proof.reduced[j]) * (pl_least(t, v) - pl_root_least(t, v));
    if (gain <= MIN(*spare, most))
      *spare -= gain;
    else
      PUSH(t->ctx, t->recorded, (view_bound){v, pl_least(t, v)});
  }

  const view slack = pl_mirror(p->objective);
  if (uses_ceiling) PUSH(t->ctx, t->recorded, (view_bound){slack, pl_least(t, slack)});
  for (size_t i = 0; i < p->given.size; i++) PUSH(t->ctx, t->recorded, pl_holding(p->given.at[i]));
  pl_tick_within(t->ctx, p->lp.width / 2);
  return pl_record(t, first);
}

// How far the certificate's bound is below the objective's upper bound, clamped to avoid overflow.
static wide room_left(const lp_propagator *g) {
  const polytope *const p = &g->polytope;
  const wide ceiling = pl_most(p->theory, p->objective) - p->offset;
  const wide limit = (wide)1 << (124 - g->proof.shift);
  return MAX(MIN(ceiling, limit), -limit) * ((wide)1 << g->proof.shift) - g->proof.bound;
}

#ifndef NDEBUG
// Certifies the conflict again, from nothing but the last record and what holds at level 0.
static bool is_sound(lp_propagator *g, bool uses_ceiling) {
  polytope *const p = &g->polytope;
  const theory *const t = p->theory;
  if (!pl_ok(t->ctx)) return true;
  const view_bound *next = t->recorded.at ? t->recorded.at + LAST(t->records).first : NULL;
  for (uint32_t j = 0; j < p->lp.width; j++) {
    const origin o = p->origins.at[j];
    const view v = view_in_proof(g, j);
    const bool is_recorded = next && next < t->recorded.at + t->recorded.size && next->of == v;
    const uint64_t least = is_recorded ? next++->least : pl_root_least(t, v);
    lp_column *const c = &p->lp.columns[j];
    c->low = c->high = (double)((v == o.of ? least : t->width.at[v] - least) - o.base) / c->unit;
  }

  if (uses_ceiling) pl_certify_bound(&p->lp, &g->proof);
  return uses_ceiling ? room_left(g) < 0 : pl_certify_infeasible(&p->lp, &g->proof);
}
#endif

static bool refute(lp_propagator *g, wide excess, bool uses_ceiling) {
  assert(excess > 0);
  wide spare = excess - 1;
  const cause why = record_proof(g, &spare, spare, uses_ceiling);
  assert(is_sound(g, uses_ceiling));
  return pl_clash(g->polytope.theory, why);
}

// Reduced cost fixing: moving a column off its bound may cost no more than `room`.
static bool fix_by_reduced_costs(lp_propagator *g, wide room) {
  const polytope *const p = &g->polytope;
  theory *const t = p->theory;
  const wide noise = ((wide)1 << g->proof.shift) >> NOISE_BITS;
  wide spare = noise * p->lp.width;
  room += spare;

  cause why = BY_FACT;
  for (uint32_t j = 0; j < p->lp.width; j++) {
    const view v = view_in_proof(g, j);
    const wide rate = pl_magnitude(g->proof.reduced[j]);
    if (rate * (pl_most(t, v) - pl_least(t, v)) <= room) continue;
    if (!pl_is_worth_capping(t, v, (uint64_t)(room / rate))) continue;
    if (why == BY_FACT) why = record_proof(g, &spare, noise, true);
    if (!pl_cap(t, v, pl_least(t, v) + room / rate, why)) return false;
  }
  pl_tick_within(t->ctx, p->lp.width / 3);
  return true;
}

static bool cuts_pay(lp_propagator *g, double *before) {
  polytope *const p = &g->polytope;
  const double objective = pl_simplex_objective(&p->lp), gain = objective - *before;
  const double gap = pl_ceiling(p) - objective;
  if (p->theory->levels.size || !g->cut_rounds) return false;
  g->cut_rounds--;
  *before = objective;
  if (gain < pl_tuning(p->lp.ctx)->branch_and_cut.least_cut_gain * MIN(gap, p->lp.cost_scale))
    g->cut_rounds /= 2;
  pl_simplex_purge(&p->lp);
  return pl_add_gomory_cuts(&p->lp) > 0;
}

// It pivots in batches, because the search may have to give up meanwhile.
static lp_state run_simplex(lp_propagator *g, double cutoff) {
  enum { STRETCH = 200 }; // pivots: starting one costs less than a few of them
  polytope *const p = &g->polytope;
  const tuning *const tuned = pl_tuning(p->lp.ctx);
  uint64_t left = tuned->branch_and_cut.node_pivots +
                  tuned->branch_and_cut.node_pivots_per_column * p->lp.width;
  for (;; left -= STRETCH) {
    const lp_state state = pl_simplex_solve(&p->lp, cutoff, MIN(left, STRETCH));
    g->too_large |= state == LP_TOO_LARGE;
    if (state != LP_UNFINISHED || left <= STRETCH || !pl_ok(p->lp.ctx) ||
        pl_theory_is_outdated(p->theory))
      return state;
  }
}

// Leaves the node to be solved when the search comes back.
static bool postpone(lp_propagator *g) {
  g->backtracks = UINT64_MAX;
  g->nodes--;
  return true;
}

// Whether a certificate that refutes nothing agrees with the floating-point result.
static bool agrees_with_certificate(const lp_propagator *g, lp_state state) {
  const simplex *const lp = &g->polytope.lp;
  const double error =
      pl_simplex_objective(lp) - ldexp((double)g->proof.bound, -(int)g->proof.shift);
  if (state == LP_INFEASIBLE) return false;
  return fabs(error) < 1 + pl_tuning(lp->ctx)->lp.most_drift * lp->cost_scale;
}

// Solves the node's LP, adding rows while they are violated. Returns false on a conflict.
static bool evaluate(lp_propagator *g) {
  polytope *const p = &g->polytope;
  double before_cuts = -(double)INFINITY, cutoff = pl_ceiling(p) + 0.5;
  copy_bounds(p);
  for (;;) {
    const lp_state state = run_simplex(g, cutoff);
    if (!pl_ok(p->lp.ctx)) return true;
    if (pl_theory_is_outdated(p->theory)) return postpone(g);
    if (state == LP_INFEASIBLE && pl_certify_infeasible(&p->lp, &g->proof)) {
      if (g->on_infeasible) g->on_infeasible(g);
      return refute(g, g->proof.bound, false);
    }

    const bool goes_on = state == LP_OPTIMAL && p->theory->levels.size && pl_add_violated_rows(p);
    if (goes_on) continue;
    if (!pl_ok(p->lp.ctx)) return true;
    pl_certify_bound(&p->lp, &g->proof);
    const wide room = room_left(g);
    if (room < 0) return refute(g, -room, true);

    // A disagreement comes from rounding errors, so the LP is solved once more from scratch.
    if (isfinite(cutoff) && !agrees_with_certificate(g, state)) {
      pl_simplex_restart(&p->lp);
      cutoff = INFINITY;
      continue;
    }

    if (isfinite(cutoff) && state == LP_CUT_OFF) {
      cutoff = INFINITY;
      continue;
    }

    if (!p->theory->levels.size) {
      g->root_bound = MAX(g->root_bound, p->offset + pl_round_up(&g->proof, g->proof.bound));
      if (g->on_root_bound) g->on_root_bound(g, false);
      if (state == LP_OPTIMAL && pl_add_violated_rows(p)) continue;
      if (g->on_root_bound) g->on_root_bound(g, true);
      if (state == LP_OPTIMAL && cuts_pay(g, &before_cuts)) continue;
      pl_pool_tight_cuts(p);
    }
    g->is_solved = state == LP_OPTIMAL;
    return !pl_ok(p->lp.ctx) || fix_by_reduced_costs(g, room);
  }
}

static bool is_active(const lp_propagator *g) {
  for (size_t i = 0; i < g->polytope.given.size; i++)
    if (!pl_is_known(g->polytope.theory, g->polytope.given.at[i])) return false;
  return !g->too_large && g->polytope.theory->levels.size >= g->polytope.root_level;
}

static bool propagate(advisor *self) {
  lp_propagator *const g = (lp_propagator *)self;
  polytope *const p = &g->polytope;
  const theory *const t = p->theory;
  if (!is_active(g) || is_still_optimal(g)) return true;
  if (++g->nodes % pl_tuning(t->ctx)->branch_and_cut.purge_every == 0) pl_simplex_purge(&p->lp);

  const uint32_t way = g->backtracks == t->backtracks ? g->brancher.way : 0;
  const double before = g->objective;
  g->backtracks = t->backtracks;
  g->checked = t->changes.size;
  g->is_solved = g->is_aimed_at = false;
  g->brancher.way = 0;

  const bool consistent = evaluate(g);
  g->objective = pl_simplex_objective(&p->lp);
  if (way) pl_learn_gain(g->brancher.pseudocosts, way, g->objective - before, g->brancher.distance);
  return consistent;
}

// Makes the integral LP solution the one that the rest of the search tries first.
static void aim_at_solution(lp_propagator *g) {
  const polytope *const p = &g->polytope;
  wide objective = p->offset;
  for (uint32_t j = 0; j < p->lp.width; j++) {
    const double whole = round(pl_column_value(&p->lp, j));
    const uint64_t value = whole > 0 ? (uint64_t)MIN(whole, p->lp.columns[j].span) : 0;
    pl_aim(p->theory, p->origins.at[j].of, p->origins.at[j].base + value);
    objective += (wide)p->lp.columns[j].cost * value;
  }
  pl_aim(p->theory, p->objective,
         (uint64_t)MIN(MAX(objective, 0), pl_most(p->theory, p->objective)));
  pl_tick_within(p->lp.ctx, p->lp.width);
  g->is_aimed_at = true;
}

static lit advise(advisor *self) {
  lp_propagator *const g = (lp_propagator *)self;
  if (!is_active(g)) return LIT_FALSE;
  if (g->backtracks != g->polytope.theory->backtracks) return LIT_TRUE;
  if (!g->is_solved || g->is_aimed_at) return LIT_FALSE;

  const lit decision = pl_branch(&g->brancher, &g->polytope, g->objective);
  if (!decision) aim_at_solution(g);
  return decision;
}

bool pl_lp_propagator_attach(lp_propagator *g, backend *b, const lit *given, size_t count) {
  context *const ctx = b->ctx;
  *g = (lp_propagator){.backtracks = UINT64_MAX,
                       .advisor = {propagate, advise, true},
                       .brancher.rule = DIVE_TO_NEAREST,
                       .cut_rounds = pl_tuning(ctx)->branch_and_cut.root_cut_rounds};
  if (pl_backend_probe(b, NULL, 0) == ANSWER_UNSATISFIABLE || !pl_ok(ctx)) return false;
  theory *const t = pl_backend_theory(b);
  if (!pl_polytope_init(&g->polytope, t, given, count)) return false;

  simplex *const lp = &g->polytope.lp;

  g->proof.reduced = TAKE(ctx, lp->memory, wide, lp->width);
  g->brancher.pseudocosts = TAKE(ctx, lp->memory, pseudocost, 2 * ((size_t)lp->width + 1));
  if (!pl_ok(ctx)) return false;
  t->advisor = &g->advisor;
  t->follows_targets = true;
  return true;
}

void pl_lp_propagator_detach(lp_propagator *g) {
  theory *const t = g->polytope.theory;
  if (t) t->advisor = NULL;
  if (t) t->follows_targets = false;
  pl_polytope_free(&g->polytope);
}
