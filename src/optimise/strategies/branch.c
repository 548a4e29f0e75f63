// Branch and cut on the linear relaxation, for covering, packing and knapsack structure that clause
// learning cannot count its way through. The search is depth first with restarts. It propagates the
// constraints, fixes variables by their reduced costs, and branches by pseudocosts that start from
// strong branching.
#include "optimise/lp/cuts.h"
#include "optimise/lp/pseudocosts.h"
#include "optimise/propagator.h"
#include "optimise/strategies/strategies.h"

#include <math.h>

// A value this near a whole number is one, to the simplex method's accuracy.
static const double nearly_whole = 1e-5;

typedef struct {
  size_t assigned; // before it
  lit literal;
  bool last; // its other side is done
  double objective, distance;
} decision;

typedef struct {
  portfolio *portfolio;
  relaxation relaxed;
  propagator fixed;
  certificate proof;
  decision *decisions;
  size_t depth;
  pseudocost *histories; // by literal
  uint8_t *values;
  bool too_large;
} search;

static void copy_bounds(search *s) {
  for (uint32_t v = 1; v <= s->portfolio->matrix.variables; v++) {
    s->relaxed.lp.columns[v - 1].low = s->fixed.is_true[pl_positive(v)];
    s->relaxed.lp.columns[v - 1].high = !s->fixed.is_true[pl_not(pl_positive(v))];
  }
  pl_spend(s->portfolio->ctx, s->portfolio->matrix.variables / 6);
}

// The objective of the relaxation that a better solution cannot pass.
static wide ceiling(const search *s) {
  return (wide)s->portfolio->upper - s->relaxed.unit - s->relaxed.offset;
}

static lp_state solve(search *s, uint64_t pivots) {
  const lp_state state =
      pl_simplex_solve(&s->relaxed.lp, (double)ceiling(s) + 0.5 * (double)s->relaxed.unit, pivots);
  s->too_large |= state == LP_TOO_LARGE;
  return state;
}

// Whether the state that the simplex method reached really rules out every better solution.
static bool is_dead_end(search *s, lp_state state) {
  if (state == LP_INFEASIBLE && pl_certify_infeasible(&s->relaxed.lp, &s->proof)) return true;
  pl_certify_bound(&s->relaxed.lp, &s->proof);
  return pl_round_up(&s->proof, s->proof.bound) > ceiling(s);
}

// Needs the certificate of a node that is no dead end.
static void use_certificate(search *s) {
  const certificate *const proof = &s->proof;
  const wide unit = s->relaxed.unit, bound = pl_round_up(proof, proof->bound) + s->relaxed.offset;
  if (!s->depth && bound > 0)
    pl_prove(s->portfolio, STRATEGY_BRANCH, (uint64_t)((bound + unit - 1) / unit * unit));
  const wide most = ceiling(s);
  for (uint32_t v = 1; v <= s->portfolio->matrix.variables && s->portfolio->upper != NO_COST; v++) {
    const wide reduced = proof->reduced[v - 1];
    if (pl_is_open(&s->fixed, pl_positive(v)) &&
        pl_round_up(proof, proof->bound + (reduced < 0 ? -reduced : reduced)) > most)
      pl_assign(&s->fixed, pl_flip_if(pl_positive(v), reduced > 0));
  }
  pl_spend(s->portfolio->ctx, s->portfolio->matrix.variables / 4);
}

// Whether an assignment from `first` on disagrees with the relaxation's solution.
static bool moves_solution(const search *s, size_t first) {
  for (size_t i = first; i < s->fixed.assigned; i++)
    if (s->relaxed.value[s->fixed.trail[i]] < 1 - nearly_whole) return true;
  return false;
}

// Solves the node's relaxation, with cuts while they pay. False if no better solution is left in
// it.
static bool evaluate(search *s) {
  simplex *const lp = &s->relaxed.lp;
  const tuning *const tuned = pl_tuning(lp->ctx);
  const uint64_t pivots =
      tuned->branch.node_pivots + tuned->branch.node_pivots_per_column * lp->width;
  unsigned cut_rounds = s->depth ? 1 : tuned->branch.root_cut_rounds;
  double before_cuts = -(double)INFINITY;

  while (pl_propagate(&s->fixed)) {
    copy_bounds(s);
    const lp_state state = solve(s, pivots);
    if (is_dead_end(s, state)) return false;
    const size_t assigned = s->fixed.assigned;
    use_certificate(s);
    if (!pl_undecided(s->portfolio) || state != LP_OPTIMAL) return pl_propagate(&s->fixed);
    if (pl_add_violated(&s->relaxed)) continue;

    const double objective = pl_simplex_objective(lp);
    const bool cuts_pay = objective - before_cuts > tuned->branch.least_cut_gain * lp->cost_scale;
    if (cut_rounds && cuts_pay && pl_add_cuts(&s->relaxed)) {
      if (!s->depth) pl_simplex_purge(lp);
      cut_rounds--;
      before_cuts = objective;
      continue;
    }

    if (!pl_propagate(&s->fixed)) return false;
    if (!moves_solution(s, assigned)) return true;
  }
  return false;
}

static double expected_gain(const search *s, lit l, double distance) {
  return pl_expected_gain(s->histories, l, distance, s->relaxed.lp.cost_scale);
}

// Strong branching: a few pivots with the literal set. False if that is a dead end.
static bool try_out(search *s, lit l, double objective) {
  const size_t assigned = s->fixed.assigned;
  pl_assign(&s->fixed, l);
  bool alive = pl_propagate(&s->fixed);
  if (alive) {
    copy_bounds(s);
    const lp_state state = solve(s, pl_tuning(s->portfolio->ctx)->branch.trial_pivots);
    alive = (state != LP_CUT_OFF && state != LP_INFEASIBLE) || !is_dead_end(s, state);
    pl_learn_gain(s->histories, l, pl_simplex_objective(&s->relaxed.lp) - objective,
                  1 - s->relaxed.value[l]);
  }
  pl_retract(&s->fixed, assigned);
  return alive;
}

// The open variable whose two sides promise most, or 0 if none is fractional.
static uint32_t most_promising(const search *s, bool untried_only) {
  uint32_t best = 0;
  double most = 0;
  for (uint32_t v = 1; v <= s->portfolio->matrix.variables; v++) {
    const lit l = pl_positive(v);
    const double value = s->relaxed.value[l];
    if (!(fabs(value - 0.5) < 0.5 - nearly_whole) || !pl_is_open(&s->fixed, l)) continue;
    if (untried_only && s->histories[l].count > 0 && s->histories[pl_not(l)].count > 0) continue;
    const double promise = expected_gain(s, l, 1 - value) * expected_gain(s, pl_not(l), value);
    if (promise > most) best = v;
    most = MAX(most, promise);
  }
  pl_spend(s->portfolio->ctx, s->portfolio->matrix.variables / 4);
  return best;
}

// Offers the relaxation's solution, rounded. Returns an open variable, or 0.
static uint32_t offer_rounded(search *s) {
  uint32_t open = 0;
  for (uint32_t v = 1; v <= s->portfolio->matrix.variables; v++) {
    const bool is_open = pl_is_open(&s->fixed, pl_positive(v));
    s->values[v] =
        is_open ? s->relaxed.value[pl_positive(v)] > 0.5 : s->fixed.is_true[pl_positive(v)];
    open = is_open ? v : open;
  }
  pl_offer(s->portfolio, s->values);
  return open;
}

// Tries out the variables that have no pseudocosts yet. True if that has fixed one.
static bool fix_by_trial(search *s, double objective) {
  context *const ctx = s->portfolio->ctx;
  for (unsigned trials = 0; trials < pl_tuning(ctx)->branch.most_trials && pl_ok(ctx); trials++) {
    const uint32_t v = most_promising(s, true);
    if (!v) break;
    for (lit l = pl_positive(v); pl_variable(l) == v; l++) {
      if (try_out(s, l, objective)) continue;
      pl_assign(&s->fixed, pl_not(l));
      return true;
    }
  }
  return false;
}

// Makes one more assignment. False if every variable has one.
static bool branch(search *s) {
  const double objective = pl_simplex_objective(&s->relaxed.lp);
  // Until there is a solution to prune with, it is better to dive than to deliberate.
  if (s->portfolio->upper != NO_COST && fix_by_trial(s, objective)) return true;

  uint32_t v = most_promising(s, false);
  if (!v) {
    const uint64_t upper = s->portfolio->upper;
    v = offer_rounded(s);
    if (s->portfolio->upper < upper || !v) return v != 0;
  }

  const lit l = pl_flip_if(pl_positive(v), s->relaxed.value[pl_positive(v)] <
                                               pl_tuning(s->portfolio->ctx)->branch.round_up_from);
  assert(s->depth < s->portfolio->matrix.variables);
  s->decisions[s->depth++] =
      (decision){s->fixed.assigned, l, false, objective, 1 - s->relaxed.value[l]};
  pl_assign(&s->fixed, l);
  return true;
}

// Turns to the nearest side that is not done. False if there is none.
static bool backtrack(search *s) {
  while (s->depth && s->decisions[s->depth - 1].last) s->depth--;
  if (!s->depth) return false;
  decision *const d = &s->decisions[s->depth - 1];
  pl_retract(&s->fixed, d->assigned);
  *d = (decision){d->assigned, pl_not(d->literal), true, d->objective, 1 - d->distance};
  pl_assign(&s->fixed, d->literal);
  if (s->depth == 1) s->depth = 0; // that side now holds for good
  return true;
}

// The fraction of the tree that is done, if it were balanced.
static double fraction_done(const search *s) {
  double done = 0;
  for (size_t d = 0; d < s->depth; d++) done += ldexp(s->decisions[d].last, -(int)d - 1);
  return done;
}

// It gets much of the work while its bound is the best, or its tree is visibly shrinking.
static void set_share(const search *s) {
  portfolio *const c = s->portfolio;
  const bool ahead = c->proved[STRATEGY_BRANCH] > c->proved[STRATEGY_CORES] || c->upper == NO_COST;
  const tuning *const tuned = pl_tuning(c->ctx);
  if (ahead)
    c->share[STRATEGY_BRANCH] = tuned->share.leading;
  else
    c->share[STRATEGY_BRANCH] =
        fraction_done(s) > tuned->branch.visible_progress ? 1 : tuned->share.trailing;
}

static void explore(search *s) {
  portfolio *const c = s->portfolio;
  const tuning *const tuned = pl_tuning(c->ctx);
  uint64_t restart_at = tuned->branch.first_restart;
  for (uint64_t nodes = 1; pl_undecided(c) && !s->too_large; nodes++) {
    const decision *const d = s->depth ? &s->decisions[s->depth - 1] : NULL;
    const bool fresh = d && d->assigned + 1 == s->fixed.assigned;
    const bool alive = evaluate(s);
    if (fresh && pl_ok(c->ctx))
      pl_learn_gain(s->histories, d->literal, pl_simplex_objective(&s->relaxed.lp) - d->objective,
                    d->distance);
    if (!pl_undecided(c)) return;

    if (!(alive && branch(s)) && !backtrack(s)) pl_prove(c, STRATEGY_BRANCH, NO_COST);
    if (nodes % tuned->branch.purge_every == 0) pl_simplex_purge(&s->relaxed.lp);
    set_share(s);

    if (nodes < restart_at || !s->depth) continue;
    restart_at = tuned->branch.restart_growth * nodes;
    if (fraction_done(s) > tuned->branch.progress_worth_keeping) continue;
    pl_retract(&s->fixed, s->decisions[0].assigned);
    s->depth = 0;
  }
}

void pl_branch_and_cut(void *argument) {
  portfolio *const c = argument;
  context *const ctx = c->ctx;
  const uint32_t variables = c->matrix.variables;
  search s = {.portfolio = c};
  if (pl_relaxation_init(ctx, &s.relaxed, &c->matrix)) {
    pool *const memory = &s.relaxed.lp.memory;
    s.proof.reduced = TAKE(ctx, *memory, wide, s.relaxed.lp.width);
    s.decisions = TAKE(ctx, *memory, decision, variables);
    s.histories = TAKE(ctx, *memory, pseudocost, pl_literal_count(variables));
    s.values = TAKE(ctx, *memory, uint8_t, (size_t)variables + 1);
    if (pl_propagator_init(ctx, &s.fixed, &c->matrix))
      explore(&s);
    else
      pl_prove(c, STRATEGY_BRANCH, NO_COST);
  }
  pl_propagator_free(&s.fixed);
  pl_relaxation_free(&s.relaxed);
}
