#include "optimise/lp/guide.h"

#include "optimise/lp/gomory.h"
#include "propagate/branching.h"

#include <math.h>

// A bound that adds less than 2 to the minus this to the objective is rounding noise.
enum { NOISE_BITS = 24 };

// A value this near a whole number is one, to the simplex method's accuracy.
static double tolerance(const lp_column *c) { return 1e-6 + 1e-9 * c->unit; }

static void copy_bounds(polytope *p) {
  for (uint32_t j = 0; j < p->lp.width; j++) {
    const origin o = p->origins.at[j];
    lp_column *const c = &p->lp.columns[j];
    c->low = (double)(pl_least(p->theory, o.of) - o.base) / c->unit;
    c->high = (double)(pl_most(p->theory, o.of) - o.base) / c->unit;
  }
  pl_spend(p->lp.ctx, p->lp.width / 3);
}

static bool is_outside(const polytope *p, uint32_t j) {
  const origin o = p->origins.at[j];
  const double value = pl_column_value(p, j), margin = tolerance(&p->lp.columns[j]);
  return value < (double)(pl_least(p->theory, o.of) - o.base) - margin ||
         value > (double)(pl_most(p->theory, o.of) - o.base) + margin;
}

// Whether the last solution is still optimal. Level 0 keeps no changes to go by.
static bool still_stands(guide *g) {
  const polytope *const p = &g->polytope;
  const theory *const t = p->theory;
  if (g->backtracks != t->backtracks || !g->nodes || g->side) return false;
  if (!g->is_solved) return true;
  if (g->objective > (double)(pl_most(t, p->objective) - p->offset)) return false;

  for (uint32_t j = 0; !t->levels.size && j < p->lp.width; j++)
    if (is_outside(p, j)) return false;
  for (; g->checked < t->changes.size; g->checked++) {
    const uint32_t variable = pl_variable(t->changes.at[g->checked].of);
    const uint32_t column = variable < p->column_of.size ? p->column_of.at[variable] : 0;
    if (column && is_outside(p, column - 1)) return false;
  }
  return true;
}

// The view of a column that the certificate takes at its least.
static view view_in_proof(const guide *g, uint32_t j) {
  return pl_mirror_if(g->polytope.origins.at[j].of, g->proof.reduced[j] < 0);
}

// Records the bounds that the certificate needs, if it can spare `*spare` of its bound, but no more
// than `most` for one column. Leaves there what it has not used.
static cause record_proof(guide *g, wide *spare, wide most, bool uses_ceiling) {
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
  pl_spend(t->ctx, p->lp.width / 2);
  return pl_record(t, first);
}

static bool refute(guide *g, wide excess, bool uses_ceiling) {
  assert(excess > 0);
  wide spare = excess - 1;
  return pl_clash(g->polytope.theory, record_proof(g, &spare, spare, uses_ceiling));
}

// A column cannot go further against its reduced cost than the `room` below the ceiling pays for.
static bool fix_by_reduced_costs(guide *g, wide room) {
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
    if (why == BY_FACT) why = record_proof(g, &spare, noise, true);
    if (!pl_cap(t, v, pl_least(t, v) + room / rate, why)) return false;
  }
  pl_spend(t->ctx, p->lp.width / 3);
  return true;
}

static double ceiling_of(const polytope *p) {
  return (double)(pl_most(p->theory, p->objective) - p->offset);
}

static lp_state run_simplex(guide *g, double cutoff, uint64_t pivots) {
  const lp_state state = pl_simplex_solve(&g->polytope.lp, cutoff, pivots);
  g->too_large |= state == LP_TOO_LARGE;
  return state;
}

// How far the certificate's bound is below the ceiling. One that is out of all range counts as far.
static wide room_left(const guide *g) {
  const polytope *const p = &g->polytope;
  const wide ceiling = pl_most(p->theory, p->objective) - p->offset;
  const wide limit = (wide)1 << (124 - g->proof.shift);
  return MAX(MIN(ceiling, limit), -limit) * ((wide)1 << g->proof.shift) - g->proof.bound;
}

static bool cuts_pay(guide *g, double *before) {
  polytope *const p = &g->polytope;
  const double objective = pl_simplex_objective(&p->lp), gain = objective - *before;
  const double gap = ceiling_of(p) - objective;
  if (p->theory->levels.size || !g->cut_rounds) return false;
  g->cut_rounds--;
  *before = objective;
  if (gain < pl_tuning(p->lp.ctx)->guide.least_cut_gain * MIN(gap, p->lp.cost_scale))
    g->cut_rounds /= 2;
  pl_simplex_purge(&p->lp);
  return pl_add_gomory_cuts(p) > 0;
}

// For a certificate that leaves room.
static bool is_borne_out(const guide *g, lp_state state) {
  const simplex *const lp = &g->polytope.lp;
  const double error =
      pl_simplex_objective(lp) - ldexp((double)g->proof.bound, -(int)g->proof.shift);
  if (state == LP_INFEASIBLE) return false;
  return fabs(error) < 1 + pl_tuning(lp->ctx)->lp.most_drift * lp->cost_scale;
}

// Solves the node's relaxation, adding rows while they are violated. False on a conflict.
static bool evaluate(guide *g) {
  polytope *const p = &g->polytope;
  const tuning *const tuned = pl_tuning(p->lp.ctx);
  const uint64_t pivots =
      tuned->branch.node_pivots + tuned->branch.node_pivots_per_column * p->lp.width;
  double before_cuts = -(double)INFINITY, cutoff = ceiling_of(p) + 0.5;
  copy_bounds(p);
  for (;;) {
    const lp_state state = run_simplex(g, cutoff, pivots);
    if (!pl_ok(p->lp.ctx)) return true;
    if (state == LP_INFEASIBLE && pl_certify_infeasible(&p->lp, &g->proof))
      return refute(g, g->proof.bound, false);

    const bool goes_on = state == LP_OPTIMAL && p->theory->levels.size && pl_restock(p);
    if (goes_on) continue;
    if (!pl_ok(p->lp.ctx)) return true;
    pl_certify_bound(&p->lp, &g->proof);
    const wide room = room_left(g);
    if (room < 0) return refute(g, -room, true);

    // What the certificate does not bear out is down to rounding, so it is tried once more afresh.
    if (isfinite(cutoff) && !is_borne_out(g, state)) {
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
      if (g->bounded) g->bounded(g);
      if (state == LP_OPTIMAL && (pl_restock(p) || cuts_pay(g, &before_cuts))) continue;
      pl_stock_tight_cuts(p);
    }
    g->is_solved = state == LP_OPTIMAL;
    return !pl_ok(p->lp.ctx) || fix_by_reduced_costs(g, room);
  }
}

static bool is_active(const guide *g) {
  for (size_t i = 0; i < g->polytope.given.size; i++)
    if (!pl_is_known(g->polytope.theory, g->polytope.given.at[i])) return false;
  return !g->too_large;
}

static bool propagate(advisor *self) {
  guide *const g = (guide *)self;
  polytope *const p = &g->polytope;
  const theory *const t = p->theory;
  if (!is_active(g) || still_stands(g)) return true;
  if (++g->nodes % pl_tuning(t->ctx)->branch.purge_every == 0) pl_simplex_purge(&p->lp);

  const uint32_t side = g->backtracks == t->backtracks ? g->side : 0;
  const double before = g->objective;
  g->backtracks = t->backtracks;
  g->checked = t->changes.size;
  g->is_solved = g->is_aimed_at = false;
  g->side = 0;

  const bool consistent = evaluate(g);
  g->objective = pl_simplex_objective(&p->lp);
  if (side) pl_learn_gain(g->pseudocosts, side, g->objective - before, g->distance);
  return consistent;
}

// A column whose value is not whole.
typedef struct {
  uint32_t column;
  double below, part; // its whole and its fractional part
  double promise;
  bool is_tried; // at this node
} candidate;

typedef ARRAY(candidate) candidate_array;

static uint32_t side_of(const candidate *c, bool down) { return 2 * (c->column + 1) + down; }
static double distance_of(const candidate *c, bool down) { return down ? c->part : 1 - c->part; }

static void rate(const guide *g, candidate *c) {
  const simplex *const lp = &g->polytope.lp;
  const pseudocost *const all = g->pseudocosts;
  const double usual =
      all[0].count > 0 ? 1e-2 * all[0].total / all[0].count + 1e-9 : lp->cost_scale;
  c->promise = pl_expected_gain(all, side_of(c, false), distance_of(c, false), usual) *
               pl_expected_gain(all, side_of(c, true), distance_of(c, true), usual);
}

static void list_candidates(const guide *g, candidate_array *found) {
  const polytope *const p = &g->polytope;
  for (size_t k = 0; k < p->lp.size; k++) {
    const uint32_t j = p->lp.basic[k];
    const origin o = p->origins.at[j];
    const double value = pl_column_value(p, j);
    candidate c = {j, floor(value), value - floor(value)};
    if (!(MIN(c.part, 1 - c.part) > tolerance(&p->lp.columns[j])) ||
        c.below < (double)(pl_least(p->theory, o.of) - o.base) ||
        c.below >= (double)(pl_most(p->theory, o.of) - o.base))
      continue;
    rate(g, &c);
    PUSH(p->lp.ctx, *found, c);
  }
  pl_spend(p->lp.ctx, p->lp.size);
}

// Strong branching: a few pivots on each side. A side that is a dead end gains the whole gap.
static void try_out(guide *g, candidate *c) {
  polytope *const p = &g->polytope;
  lp_column *const column = &p->lp.columns[c->column];
  const double gap = ceiling_of(p) + 1 - g->objective;
  for (unsigned down = 0; down < 2; down++) {
    double *const end = down ? &column->high : &column->low;
    const double kept = *end;
    *end = (c->below + !down) / column->unit;
    const lp_state state =
        run_simplex(g, ceiling_of(p) + 0.5, pl_tuning(p->lp.ctx)->branch.trial_pivots);
    const double gain = MIN(pl_simplex_objective(&p->lp) - g->objective, gap);
    pl_learn_gain(g->pseudocosts, side_of(c, down),
                  state == LP_INFEASIBLE ? MAX(gain, MIN(gap, p->lp.cost_scale)) : gain,
                  distance_of(c, down));
    *end = kept;
  }
  rate(g, c);
}

static candidate *most_promising(const guide *g, const candidate_array *all, bool untried_only) {
  const double reliable = pl_tuning(g->polytope.lp.ctx)->guide.reliable;
  candidate *best = NULL;
  for (size_t i = 0; i < all->size; i++) {
    candidate *const c = &all->at[i];
    const double trials =
        MIN(g->pseudocosts[side_of(c, false)].count, g->pseudocosts[side_of(c, true)].count);
    if ((!untried_only || trials < reliable) && !(untried_only && c->is_tried) &&
        (!best || c->promise > best->promise))
      best = c;
  }
  return best;
}

static lit branch_on(guide *g, const candidate *c) {
  const polytope *const p = &g->polytope;
  const origin o = p->origins.at[c->column];
  const bool is_binary = pl_most(p->theory, o.of) - pl_least(p->theory, o.of) == 1;
  const bool down = c->part < (is_binary ? pl_tuning(p->lp.ctx)->branch.round_up_from : 0.5);
  g->side = side_of(c, down);
  g->distance = distance_of(c, down);
  const lit up = pl_bound_literal(p->theory, (view_bound){o.of, o.base + (uint64_t)c->below + 1});
  return up == LIT_TRUE ? up : pl_flip_if(up, down);
}

// The rest of the search then tries the solution first.
static void aim_at_solution(guide *g) {
  const polytope *const p = &g->polytope;
  wide objective = p->offset;
  for (uint32_t j = 0; j < p->lp.width; j++) {
    const double whole = round(pl_column_value(p, j));
    const uint64_t value = whole > 0 ? (uint64_t)MIN(whole, p->lp.columns[j].span) : 0;
    pl_aim(p->theory, p->origins.at[j].of, p->origins.at[j].base + value);
    objective += (wide)p->lp.columns[j].cost * value;
  }
  pl_aim(p->theory, p->objective,
         (uint64_t)MIN(MAX(objective, 0), pl_most(p->theory, p->objective)));
  pl_spend(p->lp.ctx, p->lp.width);
  g->is_aimed_at = true;
}

static lit advise(advisor *self) {
  guide *const g = (guide *)self;
  context *const ctx = g->polytope.lp.ctx;
  if (!is_active(g)) return LIT_FALSE;
  if (g->backtracks != g->polytope.theory->backtracks) return LIT_TRUE;
  if (!g->is_solved || g->is_aimed_at) return LIT_FALSE;

  candidate_array all = {0};
  list_candidates(g, &all);
  if (!all.size) aim_at_solution(g);
  for (unsigned i = 0;
       all.size > 1 && g->deliberates && i < pl_tuning(ctx)->branch.most_trials && pl_ok(ctx);
       i++) {
    candidate *const untried = most_promising(g, &all, true);
    if (!untried) break;
    try_out(g, untried);
    untried->is_tried = true;
  }

  const lit decision =
      all.size && pl_ok(ctx) ? branch_on(g, most_promising(g, &all, false)) : LIT_FALSE;
  RELEASE(ctx, all);
  return pl_ok(ctx) ? decision : LIT_TRUE;
}

bool pl_guide_attach(guide *g, backend *b, const lit *given, size_t count) {
  context *const ctx = b->ctx;
  *g = (guide){.advisor = {propagate, advise, true},
               .cut_rounds = pl_tuning(ctx)->branch.root_cut_rounds};
  if (pl_backend_probe(b, NULL, 0) == ANSWER_UNSATISFIABLE || !pl_ok(ctx)) return false;
  theory *const t = pl_backend_theory(b);
  if (!pl_polytope_init(&g->polytope, t, given, count)) return false;

  simplex *const lp = &g->polytope.lp;
  lp->largest = MIN(lp->largest, pl_tuning(ctx)->guide.largest_basis);
  g->proof.reduced = TAKE(ctx, lp->memory, wide, lp->width);
  g->pseudocosts = TAKE(ctx, lp->memory, pseudocost, 2 * ((size_t)lp->width + 1));
  if (!pl_ok(ctx)) return false;
  t->advisor = &g->advisor;
  t->follows_targets = true;
  return true;
}

void pl_guide_detach(guide *g) {

  theory *const t = g->polytope.theory;
  if (t) t->advisor = NULL;
  if (t) t->follows_targets = false;
  pl_polytope_free(&g->polytope);
}

static answer solve_for(backend *b, const lit *assumed, size_t count, uint64_t work) {
  b->theory->work_limit = pl_work_done(b->ctx) + work;
  const answer found = pl_backend_solve(b, assumed, count, UNLIMITED);
  b->theory->work_limit = UNLIMITED;
  return found;
}

answer pl_solve_in_turns(backend *b, const lit *assumed, size_t count, uint64_t crawls) {
  const tuning *const tuned = pl_tuning(b->ctx);
  uint64_t work = tuned->guide.first_turn +
                  tuned->schedule.head_start_per_literal * pl_program_size(b->theory->source);
  for (answer found = ANSWER_UNKNOWN; pl_ok(b->ctx) && b->theory->crawls < crawls; work *= 2) {
    if ((found = solve_for(b, assumed, count, work)) != ANSWER_UNKNOWN) return found;
    guide g;
    if (pl_guide_attach(&g, b, assumed, count))
      found = solve_for(b, assumed, count, (uint64_t)(tuned->share.trailing * (double)work) + 1);
    pl_guide_detach(&g);
    if (found != ANSWER_UNKNOWN) return found;
  }
  return ANSWER_UNKNOWN;
}
