#include "engine/subsolvers/tree.h"

#include "lp/cuts.h"
#include "lp/gomory.h"

#include <math.h>

// A value this near a whole number is one, to the simplex method's accuracy.
static const double nearly_whole = 1e-5;

static void copy_bounds(tree *t) {
  for (uint32_t v = 1; v <= t->portfolio->matrix.variables; v++) {
    t->relaxed.lp.columns[v - 1].low = t->fixed.is_true[pl_positive(v)];
    t->relaxed.lp.columns[v - 1].high = !t->fixed.is_true[pl_not(pl_positive(v))];
  }
  pl_tick_within(t->portfolio->ctx, t->portfolio->matrix.variables / 6);
}

// The objective of the relaxation that a better solution cannot pass.
static wide ceiling(const tree *t) {
  return (wide)t->portfolio->upper - t->relaxed.unit - t->relaxed.offset;
}

static lp_state solve(tree *t, uint64_t pivots) {
  const lp_state state =
      pl_simplex_solve(&t->relaxed.lp, (double)ceiling(t) + 0.5 * (double)t->relaxed.unit, pivots);
  t->too_large |= state == LP_TOO_LARGE;
  return state;
}

// Whether the state that the simplex method reached really rules out every better solution.
static bool is_dead_end(tree *t, lp_state state) {
  if (state == LP_INFEASIBLE && pl_certify_infeasible(&t->relaxed.lp, &t->proof)) return true;
  pl_certify_bound(&t->relaxed.lp, &t->proof);
  return pl_round_up(&t->proof, t->proof.bound) > ceiling(t);
}

// Needs the certificate of a node that is no dead end.
static void use_certificate(tree *t) {
  const certificate *const proof = &t->proof;
  const wide unit = t->relaxed.unit, bound = pl_round_up(proof, proof->bound) + t->relaxed.offset;
  if (!t->depth && bound > 0)
    pl_prove(t->portfolio, STRATEGY_BRANCH, (uint64_t)((bound + unit - 1) / unit * unit));
  const wide most = ceiling(t);
  for (uint32_t v = 1; v <= t->portfolio->matrix.variables && t->portfolio->upper != NO_COST; v++) {
    const wide reduced = proof->reduced[v - 1];
    if (pl_is_open(&t->fixed, pl_positive(v)) &&
        pl_round_up(proof, proof->bound + (reduced < 0 ? -reduced : reduced)) > most)
      pl_assign(&t->fixed, pl_flip_if(pl_positive(v), reduced > 0));
  }
  pl_tick_within(t->portfolio->ctx, t->portfolio->matrix.variables / 4);
}

// Whether an assignment from `first` on disagrees with the relaxation't solution.
static bool moves_solution(const tree *t, size_t first) {
  for (size_t i = first; i < t->fixed.assigned; i++)
    if (t->relaxed.value[t->fixed.trail[i]] < 1 - nearly_whole) return true;
  return false;
}

static void publish_leanings(const tree *t) {
  portfolio *const c = t->portfolio;
  const simplex *const lp = &t->relaxed.lp;
  if (!c->leanings) c->leanings = NEW(c->ctx, double, (size_t)c->matrix.variables + 1);
  for (uint32_t j = 0; c->leanings && j < c->matrix.variables; j++)
    c->leanings[j + 1] = lp->columns[j].value - lp->reduced.at[j];
  pl_tick_within(c->ctx, c->matrix.variables / 4);
}

static bool add_cuts(tree *t) {
  simplex *const lp = &t->relaxed.lp;
  size_t added = pl_add_cuts(&t->relaxed);
  if (t->depth) return added > 0;
  if (lp->width <= pl_tuning(lp->ctx)->branch.widest_for_gomory) added += pl_add_gomory_cuts(lp);
  if (added) pl_simplex_purge(lp);
  return added > 0;
}

static bool evaluate(tree *t, unsigned *cut_rounds) {
  simplex *const lp = &t->relaxed.lp;
  const tuning *const tuned = pl_tuning(lp->ctx);
  const uint64_t pivots =
      tuned->branch.node_pivots + tuned->branch.node_pivots_per_column * lp->width;
  double before_cuts = -(double)INFINITY;

  while (pl_propagate(&t->fixed)) {
    copy_bounds(t);
    const lp_state state = solve(t, pivots);
    if (is_dead_end(t, state)) return false;
    const size_t assigned = t->fixed.assigned;
    use_certificate(t);
    if (!pl_undecided(t->portfolio) || state != LP_OPTIMAL) return pl_propagate(&t->fixed);
    if (pl_add_violated(&t->relaxed)) continue;

    const double objective = pl_simplex_objective(lp);
    const bool cuts_pay = objective - before_cuts > tuned->branch.least_cut_gain * lp->cost_scale;
    if (!t->depth) publish_leanings(t);
    if (*cut_rounds && cuts_pay && add_cuts(t)) {
      --*cut_rounds;
      before_cuts = objective;
      continue;
    }

    if (!pl_propagate(&t->fixed)) return false;
    if (!moves_solution(t, assigned)) return true;
  }
  return false;
}

bool pl_tree_visit(tree *t, unsigned *cut_rounds) {
  const decision *const d = t->depth ? &t->decisions[t->depth - 1] : NULL;
  const bool fresh = d && d->assigned + 1 == t->fixed.assigned;
  const bool alive = evaluate(t, cut_rounds);
  if (fresh && pl_ok(t->portfolio->ctx))
    pl_learn_gain(t->histories, d->literal, pl_simplex_objective(&t->relaxed.lp) - d->objective,
                  d->distance);
  return alive;
}

bool pl_tree_try_out(tree *t, lit l, double objective) {
  const size_t assigned = t->fixed.assigned;
  pl_assign(&t->fixed, l);
  bool alive = pl_propagate(&t->fixed);
  if (alive) {
    copy_bounds(t);
    const lp_state state = solve(t, pl_tuning(t->portfolio->ctx)->branch.trial_pivots);
    alive = (state != LP_CUT_OFF && state != LP_INFEASIBLE) || !is_dead_end(t, state);
    pl_learn_gain(t->histories, l, pl_simplex_objective(&t->relaxed.lp) - objective,
                  1 - t->relaxed.value[l]);
  }
  pl_retract(&t->fixed, assigned);
  return alive;
}

bool pl_is_fractional(const tree *t, uint32_t v) {
  return fabs(t->relaxed.value[pl_positive(v)] - 0.5) < 0.5 - nearly_whole &&
         pl_is_open(&t->fixed, pl_positive(v));
}

void pl_tree_descend(tree *t, lit l, double objective) {
  assert(t->depth < t->portfolio->matrix.variables);
  t->decisions[t->depth++] =
      (decision){t->fixed.assigned, l, false, objective, 1 - t->relaxed.value[l]};
  pl_assign(&t->fixed, l);
}

bool pl_tree_backtrack(tree *t) {
  while (t->depth && t->decisions[t->depth - 1].last) t->depth--;
  if (!t->depth) return false;
  decision *const d = &t->decisions[t->depth - 1];
  pl_retract(&t->fixed, d->assigned);
  *d = (decision){d->assigned, pl_not(d->literal), true, d->objective, 1 - d->distance};
  pl_assign(&t->fixed, d->literal);
  if (t->depth == 1) t->depth = 0; // that side now holds for good
  return true;
}

void pl_tree_climb(tree *t, size_t depth) {
  if (depth < t->depth) pl_retract(&t->fixed, t->decisions[depth].assigned);
  t->depth = MIN(t->depth, depth);
}

double pl_tree_progress(const tree *t) {
  double done = 0;
  for (size_t d = 0; d < t->depth; d++) done += ldexp(t->decisions[d].last, -(int)d - 1);
  return done;
}

bool pl_tree_open(tree *t, portfolio *c) {
  context *const ctx = c->ctx;
  *t = (tree){.portfolio = c};
  if (!pl_relaxation_init(ctx, &t->relaxed, &c->matrix)) return false;
  pool *const memory = &t->relaxed.lp.memory;
  t->proof.reduced = TAKE(ctx, *memory, wide, t->relaxed.lp.width);
  t->decisions = TAKE(ctx, *memory, decision, c->matrix.variables);
  t->histories = TAKE(ctx, *memory, pseudocost, pl_literal_count(c->matrix.variables));
  if (pl_unit_propagator_init(ctx, &t->fixed, &c->matrix)) return true;
  pl_prove(c, STRATEGY_BRANCH, NO_COST);
  return false;
}

void pl_tree_close(tree *t) {
  pl_unit_propagator_free(&t->fixed);
  pl_relaxation_free(&t->relaxed);
}
