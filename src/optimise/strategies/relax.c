// Branch and cut for a program: clause learning that the linear relaxation guides. It restarts at
// each better model, where the bounds of level 0 tighten, and otherwise at growing intervals.
// Before each restart it searches some neighbourhoods, in which the relaxation sets the quantities.
#include "optimise/lp/guide.h"
#include "optimise/strategies/neighbourhoods.h"
#include "optimise/strategies/strategies.h"

#include <math.h>

typedef struct {
  guide guide;
  pursuit pursuit;
  explorer explorer;
  double breadth; // of the domains when the relaxation was built
} search;

// It gets much of the work while it is its bound that stands.
static void set_share(const search *s) {
  portfolio *const c = s->pursuit.oracle.portfolio;
  const tuning *const tuned = pl_tuning(c->ctx);
  const uint64_t own = c->proved[STRATEGY_RELAX];
  const uint64_t rival = MAX(c->proved[STRATEGY_CORES], c->proved[STRATEGY_DESCEND]);
  c->share[STRATEGY_RELAX] = own > rival ? tuned->share.leading : tuned->share.trailing;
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
  if (p->theory && breadth_of(p) > pl_tuning(c->ctx)->guide.renewal * s->breadth) return true;

  pl_guide_detach(&s->guide);
  if (!pl_guide_attach(&s->guide, s->pursuit.oracle.backend, NULL, 0)) return false;
  s->guide.bounded = bounded;
  s->breadth = breadth_of(p);
  return true;
}

static void search_neighbourhoods(search *s, uint64_t work) {
  const portfolio *const c = s->pursuit.oracle.portfolio;
  const uint64_t end = pl_work_done(c->ctx) + work;
  while (pl_work_done(c->ctx) < end && pl_catch_up(&s->pursuit) && s->pursuit.followed != NO_COST)
    pl_explore(&s->explorer, &s->pursuit);
}

static void run(search *s) {
  portfolio *const c = s->pursuit.oracle.portfolio;
  const tuning *const tuned = pl_tuning(c->ctx);
  uint64_t conflicts = tuned->guide.first_restart;
  while (pl_catch_up(&s->pursuit) && renew_relaxation(s) && !s->guide.too_large) {
    const uint64_t start = pl_work_done(c->ctx);
    s->guide.deliberates = s->pursuit.followed != NO_COST;
    const answer found = pl_pursue(&s->pursuit, LIT_TRUE, conflicts);
    set_share(s);
    if (found != ANSWER_UNKNOWN || s->pursuit.followed != c->upper) continue;

    conflicts *= 2;
    s->guide.cut_rounds = MAX(s->guide.cut_rounds, tuned->guide.later_cut_rounds);
    search_neighbourhoods(
        s, (uint64_t)(tuned->guide.neighbourhood_share * (double)(pl_work_done(c->ctx) - start)));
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
