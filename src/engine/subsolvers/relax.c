// Branch and cut for a program: clause learning that the linear relaxation guides. It restarts at
// each better model, where the bounds of level 0 tighten, and otherwise at growing intervals.
// Before each restart it searches some neighbourhoods, in which the relaxation sets the quantities.
#include "engine/subsolvers/neighbourhoods.h"
#include "engine/subsolvers/strategies.h"
#include "lcg/branching.h"
#include "lcg/loading.h"
#include "lp/propagator.h"

#include <math.h>

typedef struct {
  guide guide;
  pursuit pursuit;
  explorer explorer;
  double breadth; // of the domains when the relaxation was built
} search;

// It gets much of the work while its bound closes most of the gap that the others leave. Until the
// first solution of the relaxation is complete, that bound says nothing of it.
static void set_share(const search *s) {
  portfolio *const c = s->pursuit.oracle.portfolio;
  const tuning *const tuned = pl_tuning(c->ctx);
  const uint64_t own = c->proved[STRATEGY_RELAX];
  const uint64_t rival = MAX(c->proved[STRATEGY_CORES], c->proved[STRATEGY_DESCEND]);
  const double lead = (double)(own - rival), gap = (double)(c->upper - rival);
  double *const share = &c->share[STRATEGY_RELAX];
  if (own <= rival)
    *share = s->guide.nodes > 1 ? tuned->share.idle : 1;
  else if (c->upper != NO_COST && lead >= tuned->guide.dominant_lead * gap)
    *share = tuned->share.dominant;
  else if (c->upper == NO_COST || lead >= tuned->guide.decisive_lead * gap)
    *share = tuned->share.leading;
  else
    *share = s->guide.nodes > 1 ? tuned->share.trailing : 1;
}

static void bounded(guide *g) {
  const search *const s = (search *)g;
  pl_prove_steps(&s->pursuit, g->root_bound);
  set_share(s);
}

// The mean number of bits in the range of a column.
static double breadth_of(const polytope *p) {
  double bits = 0;
  for (size_t j = 0; j < p->origins.size; j++) {
    const view v = p->origins.at[j].of;
    bits += log2(1 + (double)(pl_most(p->theory, v) - pl_least(p->theory, v)));
  }
  return bits / (double)p->origins.size;
}

// A row under a condition, and the scale of a column, are only as good as the bounds that they were
// made with. So it is built again once those have narrowed much.
static bool renew_relaxation(search *s) {
  portfolio *const c = s->pursuit.oracle.portfolio;
  const polytope *const p = &s->guide.polytope;
  if (p->theory && breadth_of(p) > pl_tuning(c->ctx)->guide.rebuild * s->breadth) return true;

  pl_guide_detach(&s->guide);
  if (!pl_guide_attach(&s->guide, s->pursuit.oracle.backend, NULL, 0)) return false;
  s->guide.bounded = bounded;
  s->breadth = breadth_of(p);
  return true;
}

// Keeps the values on which the best model and the relaxation agree (Danna, Rothberg and Le Pape,
// 2005). Where there are columns of two values, the others follow from those and stay free.
static void search_between(search *s) {
  const portfolio *const c = s->pursuit.oracle.portfolio;
  const polytope *const p = &s->guide.polytope;
  theory *const t = p->theory;
  bool has_binary = false;
  for (uint32_t j = 0; j < p->lp.width; j++) has_binary |= p->lp.columns[j].span == 1;

  pl_aim_at_best(&s->pursuit);
  s->explorer.bounds.size = 0;
  for (uint32_t j = 0; j < p->lp.width; j++) {
    const origin o = p->origins.at[j];
    const uint64_t best = t->domains.at[pl_variable(o.of)].target;
    const bool agree = fabs((double)((wide)best - o.base) - s->guide.root_values[j]) < 0.1;
    if (agree && (!has_binary || p->lp.columns[j].span == 1))
      pl_push_value(t, &s->explorer.bounds, o.of, best);
  }
  pl_pursue_within(&s->pursuit, &s->explorer.bounds, pl_tuning(c->ctx)->neighbourhoods.conflicts);
}

static bool can_explore(search *s) {
  return pl_catch_up(&s->pursuit) && s->pursuit.followed != NO_COST;
}

// A dive of each kind, and then neighbourhoods until the work is done.
static void seek_models(search *s, uint64_t work) {
  const portfolio *const c = s->pursuit.oracle.portfolio;
  const uint64_t end = pl_work_done(c->ctx) + work;
  for (branching_rule dive = DIVE_UPWARDS; dive < BRANCHING_RULES && pl_catch_up(&s->pursuit);
       dive++) {
    s->guide.brancher.rule = dive;
    pl_pursue_within(&s->pursuit, &(bound_array){0}, pl_tuning(c->ctx)->guide.dive_conflicts);
  }

  s->guide.brancher.rule = BRANCH_TO_PROVE;
  for (uint64_t before = NO_COST; can_explore(s) && before != c->upper;) {
    before = c->upper;
    search_between(s);
  }
  while (pl_work_done(c->ctx) < end && can_explore(s)) pl_explore(&s->explorer, &s->pursuit);
}

static bool is_ready(search *s) {
  return pl_catch_up(&s->pursuit) && renew_relaxation(s) && !s->guide.too_large;
}

// Searches the tree until it has had that many conflicts with no better model. Returns the work.
static uint64_t grow_tree(search *s, uint64_t conflicts) {
  const portfolio *const c = s->pursuit.oracle.portfolio;
  const uint64_t start = pl_work_done(c->ctx);
  for (bool improved = true; improved && is_ready(s); set_share(s)) {
    s->guide.brancher.rule = BRANCH_TO_PROVE;
    pl_pursue(&s->pursuit, LIT_TRUE, conflicts);
    improved = s->pursuit.followed != c->upper;
  }
  return pl_work_done(c->ctx) - start;
}

// Raises a view to the least value that propagation and the relaxation allow, by bisection.
static void shave(search *s, view v) {
  backend *const b = s->pursuit.oracle.backend;
  for (uint64_t allowed = UINT64_MAX; pl_catch_up(&s->pursuit);) {
    theory *const t = pl_backend_theory(b);
    const uint64_t least = pl_least(t, v);
    allowed = MIN(allowed, pl_most(t, v));
    if (least >= allowed) return;

    const uint64_t middle = least + (allowed - least) / 2;
    const lit within = pl_not(pl_bound_literal(t, (view_bound){v, middle + 1}));
    if (pl_backend_probe(b, &within, 1) != ANSWER_UNSATISFIABLE) allowed = middle;
  }
}

// Only the relaxation knows that the greatest of some loads is at least their mean. If the
// objective is that less the smallest, the other strategies have no bound on any load until they
// are told.
static void bound_costs(search *s) {
  portfolio *const c = s->pursuit.oracle.portfolio;
  const linear_term_array *const costs = &c->problem->program->costs;
  if (costs->size < 2 || costs->size > pl_tuning(c->ctx)->guide.few_costs) return;
  for (size_t i = 0; i < costs->size && pl_undecided(c); i++) {
    theory *const t = pl_backend_theory(s->pursuit.oracle.backend);
    const view own = pl_view_in(t, costs->at[i].of);
    const uint64_t before = pl_least(t, own);
    shave(s, own);
    const uint64_t least = pl_root_least(t, own);
    if (least > before && pl_ok(c->ctx))
      c->news += PUSH(c->ctx, c->facts, (view_bound){costs->at[i].of, least});
  }
}

static void run(search *s) {
  const tuning *const tuned = pl_tuning(s->pursuit.oracle.portfolio->ctx);
  for (uint64_t conflicts = tuned->guide.first_restart, work = 0; is_ready(s); conflicts *= 2) {
    seek_models(s, (uint64_t)(tuned->guide.neighbourhood_share * (double)work));
    bound_costs(s);
    work = grow_tree(s, conflicts);
    s->guide.cut_rounds = MAX(s->guide.cut_rounds, tuned->guide.later_cut_rounds);
  }
}

void pl_follow_relaxation(void *argument) {
  portfolio *const c = argument;
  search s = {.explorer.random = ~c->choice->seed};
  if (pl_pursuit_open(&s.pursuit, c, STRATEGY_RELAX)) run(&s);
  pl_guide_detach(&s.guide);
  pl_explorer_free(c->ctx, &s.explorer);
  pl_oracle_close(&s.pursuit.oracle);
}
