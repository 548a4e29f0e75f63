// Branch and cut on the linear relaxation, for covering, packing and knapsack structure that clause
// learning cannot count its way through. It dives for solutions, and then branches by pseudocosts
// that start from strong branching. Each restart begins with another dive.
#include "base/numbers.h"
#include "engine/subsolvers/nested.h"
#include "engine/subsolvers/strategies.h"
#include "engine/subsolvers/tree.h"

typedef enum {
  FIRST_DIVE, // before any cuts, which may take long
  GUIDED_DIVE,
  PROOF,
} phase;

typedef struct {
  portfolio *portfolio;
  tree tree;
  phase phase;
  uint64_t setbacks;   // that are left to the dive
  unsigned cut_rounds; // that are left for the root
  uint8_t *values;
  uint64_t random;
} search;

static double promise_of(const tree *t, lit l) {
  const double value = t->relaxed.value[l], usual = t->relaxed.lp.cost_scale;
  return pl_expected_gain(t->histories, l, 1 - value, usual) *
         pl_expected_gain(t->histories, pl_not(l), value, usual);
}

// A dive takes what is nearest to 1. A guided one leans a little towards the best solution, and has
// less noise than that, so that no two are the same.
static double appeal_of(search *s, uint32_t v) {
  const double leaning = 0.2, noise = 1e-3 * pl_random_below(&s->random, 100);
  const portfolio *const c = s->portfolio;
  const double value = s->tree.relaxed.value[pl_positive(v)];
  return s->phase == FIRST_DIVE ? value
                                : value + noise + (c->upper != NO_COST && c->best[v]) * leaning;
}

// The best of the fractional variables, or 0 if there is none.
static uint32_t choose_variable(search *s, bool untried_only) {
  const tree *const t = &s->tree;
  uint32_t best = 0;
  double most = 0;
  for (uint32_t v = 1; v <= s->portfolio->matrix.variables; v++) {
    const lit l = pl_positive(v);
    if (!pl_is_fractional(t, v)) continue;
    if (untried_only && t->histories[l].count > 0 && t->histories[pl_not(l)].count > 0) continue;
    const double merit = s->phase == PROOF ? promise_of(t, l) : appeal_of(s, v);
    if (merit > most) best = v;
    most = MAX(most, merit);
  }
  pl_tick_within(s->portfolio->ctx, s->portfolio->matrix.variables / 4);
  return best;
}

// Offers the relaxation's solution, rounded. Returns an open variable, or 0.
static uint32_t offer_rounded(search *s) {
  uint32_t open = 0;
  for (uint32_t v = 1; v <= s->portfolio->matrix.variables; v++) {
    const bool is_open = pl_is_open(&s->tree.fixed, pl_positive(v));
    s->values[v] = is_open ? s->tree.relaxed.value[pl_positive(v)] > 0.5
                           : s->tree.fixed.is_true[pl_positive(v)];
    open = is_open ? v : open;
  }
  pl_offer(s->portfolio, s->values);
  return open;
}

// Tries out the variables that have no pseudocosts yet. True if that has fixed one.
static bool fix_by_trial(search *s, double objective) {
  context *const ctx = s->portfolio->ctx;
  for (unsigned trials = 0; trials < pl_tuning(ctx)->branch.most_trials && pl_ok(ctx); trials++) {
    const uint32_t v = choose_variable(s, true);
    if (!v) break;
    for (lit l = pl_positive(v); pl_variable(l) == v; l++) {
      if (pl_tree_try_out(&s->tree, l, objective)) continue;
      pl_assign(&s->tree.fixed, pl_not(l));
      return true;
    }
  }
  return false;
}

// Makes one more assignment. False if every variable has one.
static bool branch(search *s) {
  const portfolio *const c = s->portfolio;
  const double objective = pl_simplex_objective(&s->tree.relaxed.lp);
  // Until there is a solution to prune with, it is better to go on than to deliberate.
  if (s->phase == PROOF && c->upper != NO_COST && fix_by_trial(s, objective)) return true;

  uint32_t v = choose_variable(s, false);
  const bool dives = v && s->phase != PROOF;
  if (!v) {
    const uint64_t upper = c->upper;
    v = offer_rounded(s);
    if (c->upper < upper || !v) return v != 0;
  }

  const bool goes_up =
      dives || s->tree.relaxed.value[pl_positive(v)] >= pl_tuning(c->ctx)->branch.round_up_from;
  pl_tree_descend(&s->tree, pl_flip_if(pl_positive(v), !goes_up), objective);
  return true;
}

// It gets much of the work while its bound is the best, or its tree is visibly shrinking.
static void set_share(const search *s) {
  portfolio *const c = s->portfolio;
  const tuning *const tuned = pl_tuning(c->ctx);
  const bool has_promise = c->problem->rows.size && (c->upper == NO_COST || !c->leanings);
  const double lead = pl_lead(c, STRATEGY_BRANCH, c->proved[STRATEGY_CORES]);
  if (c->upper != NO_COST && lead >= tuned->guide.dominant_lead)
    c->share[STRATEGY_BRANCH] = tuned->share.dominant;
  else if (has_promise || lead > 0)
    c->share[STRATEGY_BRANCH] = tuned->share.leading;
  else
    c->share[STRATEGY_BRANCH] =
        pl_tree_progress(&s->tree) > tuned->branch.visible_progress ? 1 : tuned->share.trailing;
}

// Where a dive has failed, a search with clause learning may yet finish one of its earlier stages.
// That is no use if it has failed on its cost.
static void finish_dive(search *s) {
  enum { PARTS = 8 }; // of the dive, to give up one at a time
  portfolio *const c = s->portfolio;
  tree *const t = &s->tree;
  if (!t->depth || !pl_is_enabled(c, STRATEGY_VICINITIES)) return;
  const double reached = t->decisions[t->depth - 1].objective + (double)t->relaxed.offset;
  if (reached >= ((double)c->lower + (double)c->upper) / 2) return;

  for (const uint64_t before = c->upper; t->depth > 1 && c->upper == before && pl_undecided(c);) {
    pl_tree_climb(t, t->depth * (PARTS - 1) / PARTS);
    if (!pl_propagate(&t->fixed) || !pl_solve_rest(c, &t->fixed, pl_heuristic_errand(c))) return;
  }
}

static void restart(search *s, phase next) {
  const tuning *const tuned = pl_tuning(s->portfolio->ctx);
  pl_tree_climb(&s->tree, 0);
  s->phase = next;
  s->setbacks = tuned->guide.dive_conflicts;
  s->cut_rounds = MAX(s->cut_rounds, tuned->guide.later_cut_rounds);
}

// At the root, lists the fixed literals that the best solution has too. False if they are too few.
static bool list_facts(const search *s, lit_array *facts) {
  const portfolio *const c = s->portfolio;
  const unit_propagator *const fixed = &s->tree.fixed;
  const double enough = pl_tuning(c->ctx)->branch.fixed_for_renewal * c->matrix.variables;
  if (c->upper == NO_COST || c->choice->kind == SOLVER_EXTERNAL ||
      (double)fixed->assigned <= enough)
    return false;
  for (size_t i = 0; i < fixed->assigned; i++)
    if (pl_holds(c->best, fixed->trail[i])) PUSH(c->ctx, *facts, fixed->trail[i]);
  return (double)facts->size > enough;
}

// Every node costs a pass over all variables, and presolving may find more once many are fixed. So
// a new engine takes over what is left. That includes the best solution, for it to start from. It
// has the other strategies too, so they stop here unless they have a better bound to lose.
static bool hand_over(search *s) {
  portfolio *const c = s->portfolio;
  lit_array facts = {0};
  unit_propagator kept = {0};
  const bool is_worthwhile = list_facts(s, &facts);
  for (uint32_t v = 1; is_worthwhile && v <= c->matrix.variables; v++) s->values[v] = c->best[v];

  if (is_worthwhile && pl_unit_propagator_init(c->ctx, &kept, &c->matrix)) {
    for (size_t i = 0; i < facts.size; i++)
      if (pl_is_open(&kept, facts.at[i])) pl_assign(&kept, facts.at[i]);
    if (pl_lead(c, STRATEGY_BRANCH, c->proved[STRATEGY_CORES]) > 0)
      c->enabled &= 1U << STRATEGY_BRANCH | 1U << STRATEGY_QUANTITIES;
    if (pl_propagate(&kept))
      pl_solve_rest(c, &kept,
                    (errand){UNLIMITED, 1U << STRATEGY_QUANTITIES, STRATEGY_BRANCH, s->values});
  }
  pl_unit_propagator_free(&kept);
  RELEASE(c->ctx, facts);
  return is_worthwhile;
}

// Visits a node, and moves on to the next. False once a nested engine has taken over.
static bool advance(search *s) {
  portfolio *const c = s->portfolio;
  tree *const t = &s->tree;
  unsigned elsewhere = s->phase == PROOF;
  const bool is_alive =
      pl_tree_visit(t, t->depth || s->phase == FIRST_DIVE ? &elsewhere : &s->cut_rounds);
  if (!pl_undecided(c) || (is_alive && !t->depth && hand_over(s))) return false;

  const uint64_t upper = c->upper;
  const bool descends = is_alive && branch(s);
  if (!descends && !pl_tree_backtrack(t)) pl_prove(c, STRATEGY_BRANCH, NO_COST);
  if (s->phase == PROOF) return true;

  const bool has_failed = !descends && !s->setbacks--;
  if (has_failed) finish_dive(s);
  if (has_failed || c->upper < upper) restart(s, s->phase == FIRST_DIVE ? GUIDED_DIVE : PROOF);
  return true;
}

static void explore(search *s) {
  const portfolio *const c = s->portfolio;
  const tuning *const tuned = pl_tuning(c->ctx);
  uint64_t restart_at = tuned->branch.first_restart, upper_at_root = NO_COST;
  restart(s, FIRST_DIVE);
  set_share(s);
  for (uint64_t nodes = 1; pl_undecided(c) && !s->tree.too_large; nodes++) {
    if (!s->tree.depth) upper_at_root = c->upper;
    if (!advance(s)) return;
    if (nodes % tuned->branch.purge_every == 0) pl_simplex_purge(&s->tree.relaxed.lp);
    set_share(s);

    // With half the gap, the reduced costs fix far more at the root.
    const bool gap_has_halved = c->upper - c->lower < (upper_at_root - c->lower) / 2;
    if (s->phase != PROOF || (nodes < restart_at && !gap_has_halved)) continue;
    if (nodes >= restart_at) restart_at = tuned->branch.restart_growth * nodes;
    upper_at_root = c->upper;
    if (pl_tree_progress(&s->tree) <= tuned->branch.progress_worth_keeping) restart(s, GUIDED_DIVE);
  }
}

void pl_branch_and_cut(void *argument) {
  portfolio *const c = argument;
  search s = {.portfolio = c,
              .cut_rounds = pl_tuning(c->ctx)->branch.root_cut_rounds,
              .values = NEW(c->ctx, uint8_t, (size_t)c->matrix.variables + 1),
              .random = c->choice->seed};
  if (pl_tree_open(&s.tree, c)) explore(&s);
  pl_tree_close(&s.tree);
  pl_free(c->ctx, s.values);
}
