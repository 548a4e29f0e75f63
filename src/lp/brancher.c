#include "lp/brancher.h"

#include "lcg/branching.h"

#include <math.h>

// A column whose value is fractional.
typedef struct {
  uint32_t column;
  double below, part; // the floor of its value, and the fractional part
  double promise;
  bool is_binary, is_tried;
} candidate;

typedef ARRAY(candidate) candidate_array;

static uint32_t way_of(const candidate *c, bool down) { return 2 * (c->column + 1) + down; }
static double distance_of(const candidate *c, bool down) { return down ? c->part : 1 - c->part; }

static double promise_of(const brancher *b, const polytope *p, const candidate *c) {
  if (b->rule == DIVE_TO_NEAREST) return c->is_binary + fabs(c->part - 0.5);
  if (b->rule == DIVE_UPWARDS) return c->is_binary + c->part;

  // A gain of zero counts as a small part of the mean gain, whatever the scale of the costs.
  const pseudocost *const all = b->pseudocosts;
  const double usual = all->total > 0 ? all->total / all->count : p->lp.cost_scale;
  return pl_expected_gain(all, way_of(c, false), distance_of(c, false), usual) *
         pl_expected_gain(all, way_of(c, true), distance_of(c, true), usual);
}

static void list_candidates(const brancher *b, const polytope *p, candidate_array *found) {
  for (uint32_t j = 0; j < p->lp.width; j++) {
    if (!pl_is_basic(&p->lp, j)) continue;
    const origin o = p->origins.at[j];
    const uint64_t least = pl_least(p->theory, o.of) - o.base,
                   most = pl_most(p->theory, o.of) - o.base;
    const double value = pl_column_value(&p->lp, j);
    candidate c = {j, floor(value), value - floor(value), .is_binary = p->lp.columns[j].span == 1};
    const bool is_inside = c.below >= (double)least && c.below < (double)most;
    if (!is_inside || !(MIN(c.part, 1 - c.part) > pl_tolerance(p, j))) continue;
    c.promise = promise_of(b, p, &c);
    PUSH(p->lp.ctx, *found, c);
  }
  pl_tick_within(p->lp.ctx, p->lp.width / 4);
}

// Strong branching makes a few pivots in each direction. An infeasible direction gains at least a
// typical cost.
static void strong_branch(brancher *b, polytope *p, candidate *c, double objective) {
  lp_column *const column = &p->lp.columns[c->column];
  const double gap = pl_ceiling(p) + 1 - objective;
  const uint64_t pivots = p->lp.pivots;
  for (unsigned down = 0; down < 2; down++) {
    double *const end = down ? &column->high : &column->low;
    const double kept = *end;
    *end = (c->below + !down) / column->unit;
    const lp_state state = pl_simplex_solve(&p->lp, pl_ceiling(p) + 0.5,
                                            pl_tuning(p->lp.ctx)->branch_and_cut.trial_pivots);
    const double gain = MAX(pl_simplex_objective(&p->lp) - objective,
                            state == LP_INFEASIBLE ? p->lp.cost_scale : 0);
    pl_learn_gain(b->pseudocosts, way_of(c, down), MIN(gain, gap), distance_of(c, down));
    *end = kept;
  }

  b->trial_pivots += p->lp.pivots - pivots;
  c->promise = promise_of(b, p, c);
  c->is_tried = true;
}

static bool is_known(const brancher *b, const polytope *p, const candidate *c) {
  const double trials =
      MIN(b->pseudocosts[way_of(c, false)].count, b->pseudocosts[way_of(c, true)].count);
  return c->is_tried || trials >= pl_tuning(p->lp.ctx)->branch_and_cut.reliable;
}

static candidate *most_promising(const brancher *b, const polytope *p, const candidate_array *all,
                                 bool unknown_only) {
  candidate *best = NULL;
  for (candidate *c = all->at; c < all->at + all->size; c++)
    if (!(unknown_only && is_known(b, p, c)) && (!best || c->promise > best->promise)) best = c;
  return best;
}

static void initialise_pseudocosts(brancher *b, polytope *p, const candidate_array *all,
                                   double objective) {
  const tuning *const tuned = pl_tuning(p->lp.ctx);
  for (unsigned i = 0; i < tuned->branch_and_cut.most_trials && pl_ok(p->lp.ctx); i++) {
    candidate *const unknown = most_promising(b, p, all, true);
    if (!unknown ||
        (double)b->trial_pivots > tuned->branch_and_cut.trial_share * (double)p->lp.pivots)
      return;
    strong_branch(b, p, unknown, objective);
  }
}

static lit decide(brancher *b, const polytope *p, const candidate *c) {
  const origin o = p->origins.at[c->column];
  const bool leans_up = c->is_binary && b->rule == BRANCH_TO_PROVE;
  const double up_from = leans_up ? pl_tuning(p->lp.ctx)->branch_and_cut.round_up_from : 0.5;
  const bool down = b->rule != DIVE_UPWARDS && c->part < up_from;
  b->way = way_of(c, down);
  b->distance = distance_of(c, down);
  const lit up = pl_bound_literal(p->theory, (view_bound){o.of, o.base + (uint64_t)c->below + 1});
  return up == LIT_TRUE ? up : pl_flip_if(up, down);
}

lit pl_branch(brancher *b, polytope *p, double objective) {
  context *const ctx = p->lp.ctx;
  candidate_array all = {0};
  list_candidates(b, p, &all);

  if (all.size > 1 && b->rule == BRANCH_TO_PROVE) initialise_pseudocosts(b, p, &all, objective);

  lit decision = LIT_TRUE;
  if (pl_ok(ctx)) decision = all.size ? decide(b, p, most_promising(b, p, &all, false)) : LIT_FALSE;
  RELEASE(ctx, all);
  return decision;
}
