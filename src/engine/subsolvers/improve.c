// Model-improving search on a SAT solver whose phases follow the best solution (Demirović and
// Stuckey, 2019). It alternates two moves. One tries to satisfy each broken soft clause in turn,
// within a few conflicts, and keeps what is better (Nadel's Polosat, 2020). The other demands a
// lower cost outright, which can also prove the optimum. If there are rows, its solver is the
// one that learns by cutting planes.
#include "base/numbers.h"
#include "encode/counter.h"
#include "engine/oracle.h"
#include "engine/subsolvers/strategies.h"

typedef struct {
  portfolio *portfolio;
  oracle oracle;
  counter *satisfied; // the weight of the soft clauses that hold; null if it would be too large
  uint64_t total, unit;
  uint64_t followed, demanded; // the best cost when the phases, and the bound, were last set
  uint64_t random;
  lit_array assumed;
} search;

static bool soft_holds(const search *s, size_t offset) {
  return pl_clause_holds(s->portfolio->problem->soft.lits.at + offset, s->portfolio->best);
}

// False if the portfolio has been decided meanwhile.
static bool follow_best(search *s) {
  const portfolio *const c = s->portfolio;
  if (s->followed == c->upper) return pl_undecided(c);
  s->followed = c->upper;
  for (uint32_t v = 1; v <= c->problem->variables; v++)
    pl_backend_prefer(s->oracle.backend, pl_flip_if(pl_positive(v), !c->best[v]));
  for (size_t i = 0; i < s->oracle.soft.size; i++)
    pl_backend_prefer(s->oracle.backend, s->oracle.soft.at[i].literal);
  return pl_tick(c->ctx, c->problem->variables + s->oracle.soft.size) && pl_undecided(c);
}

// A random share of the soft clauses that hold is kept: from all but one in 128 down to none.
static void assume_neighbourhood(search *s, lit wanted) {
  const instance *const p = s->portfolio->problem;
  const uint32_t freed = 1U << pl_random_below(&s->random, 8); // in 128
  s->assumed.size = 0;
  PUSH(s->portfolio->ctx, s->assumed, wanted);
  for (size_t i = 0, at = 0; i < p->soft.count && freed < 128;
       i++, at = pl_next_clause(&p->soft, at))
    if (soft_holds(s, at) && pl_random_below(&s->random, 128) >= freed)
      PUSH(s->portfolio->ctx, s->assumed, s->oracle.soft.at[i].literal);
  pl_tick(s->portfolio->ctx, p->soft.count);
}

// Frees what stands in the way of the first assumption. False if it is that one itself.
static bool give_way(search *s) {
  const lit_array *const core = &s->oracle.backend->core;
  if (!core->size) return false;
  size_t pick = pl_random_below(&s->random, core->size);
  if (core->at[pick] == s->assumed.at[0]) pick = (pick + 1) % core->size;
  for (size_t i = 1; i < s->assumed.size; i++) {
    if (s->assumed.at[i] != core->at[pick]) continue;
    s->assumed.at[i] = LAST(s->assumed);
    s->assumed.size--;
    return true;
  }
  return false;
}

// A soft clause that the best solution breaks, with odds by its weight.
static size_t draw_broken_clause(search *s) {
  const instance *const p = s->portfolio->problem;
  assert(s->portfolio->upper > 0 && s->portfolio->upper != NO_COST);
  uint64_t ticket = pl_random(&s->random) % s->portfolio->upper;
  for (size_t i = 0, at = 0;; i++, at = pl_next_clause(&p->soft, at)) {
    assert(i < p->soft.count);
    if (soft_holds(s, at)) continue;
    if (ticket < p->weights.at[i]) return i;
    ticket -= p->weights.at[i];
  }
}

static void mend_clauses(search *s, uint64_t work) {
  context *const ctx = s->portfolio->ctx;
  const tuning *const tuned = pl_tuning(ctx);
  const uint64_t end = pl_work_done(ctx) + work;
  while (pl_work_done(ctx) < end && follow_best(s)) {
    assume_neighbourhood(s, s->oracle.soft.at[draw_broken_clause(s)].literal);
    for (uint64_t attempt = 0; attempt < tuned->improve.mend_attempts; attempt++) {
      const answer found = pl_oracle_solve(&s->oracle, s->assumed.at, s->assumed.size,
                                           tuned->improve.mend_conflicts);
      if (found != ANSWER_UNSATISFIABLE || !give_way(s)) break;
    }
  }
}

// The weight that a better solution satisfies, in units.
static uint64_t needed(const search *s) {
  assert(s->unit && s->portfolio->upper <= s->total);
  return (s->total - s->portfolio->upper) / s->unit + 1;
}

static void build_counter(search *s) {
  const weighted_array *const soft = &s->oracle.soft;
  addends sum = {0};
  for (size_t i = 0; i < soft->size; i++)
    pl_addends_add(s->portfolio->ctx, &sum, &soft->at[i].literal, 1, soft->at[i].weight / s->unit);
  s->satisfied = pl_counter_new(&s->oracle.sink, &sum);
  if (!s->satisfied ||
      (pl_undecided(s->portfolio) && pl_counter_estimate(s->satisfied, needed(s)) <=
                                         pl_tuning(s->portfolio->ctx)->improve.largest_counter))
    return;
  pl_counter_free(s->satisfied);
  s->satisfied = NULL;
  pl_tick(s->portfolio->ctx, soft->size);
}

// Rules out the best cost. False if that would take too large a counter.
static bool bound_cost(search *s) {
  const weighted_array *const soft = &s->oracle.soft;
  const uint64_t upper = s->portfolio->upper, units = needed(s);
  if (!pl_backend_add_row(s->oracle.backend, soft->at, soft->size, units * s->unit, true)) {
    if (!s->satisfied) build_counter(s);
    if (!s->satisfied) return false;
    pl_counter_require(s->satisfied, false, units, LIT_FALSE, ENCODING_AUTO);
  }
  s->demanded = upper;
  return true;
}

static void demand_better(search *s, uint64_t conflicts) {
  portfolio *const c = s->portfolio;
  for (answer found = ANSWER_SATISFIABLE; found == ANSWER_SATISFIABLE && follow_best(s);) {
    if (s->demanded != c->upper && !bound_cost(s)) return;
    found = pl_oracle_solve(&s->oracle, NULL, 0, conflicts);
    if (found == ANSWER_UNSATISFIABLE) pl_prove(c, STRATEGY_IMPROVE, NO_COST);
  }
}

static void run(search *s) {
  portfolio *const c = s->portfolio;
  const tuning *const tuned = pl_tuning(c->ctx);
  for (size_t i = 0; i < s->oracle.soft.size; i++) {
    s->total += s->oracle.soft.at[i].weight;
    s->unit = pl_gcd(s->oracle.soft.at[i].weight, s->unit);
  }

  while (c->upper == NO_COST && pl_undecided(c))
    if (pl_oracle_solve(&s->oracle, NULL, 0, tuned->improve.demand_conflicts) ==
        ANSWER_UNSATISFIABLE)
      pl_prove(c, STRATEGY_IMPROVE, NO_COST);

  for (uint64_t round = 1; pl_undecided(c);) {
    const uint64_t before = c->upper;
    mend_clauses(s, MIN(tuned->improve.mend_work_per_clause * s->oracle.soft.size,
                        tuned->improve.most_mend_work));
    if (c->upper == before && pl_undecided(c))
      demand_better(s, tuned->improve.demand_conflicts * round++);
    c->share[STRATEGY_IMPROVE] = c->upper < before ? 1 : tuned->share.stalled;
  }
}

void pl_improve(void *argument) {
  portfolio *const c = argument;
  search s = {.portfolio = c, .followed = NO_COST, .demanded = NO_COST, .random = c->choice->seed};
  // With neither rows nor an objective it would only repeat the core search's first call.
  const bool counts = c->problem->rows.size > 0;
  if ((counts || c->problem->soft.count || !pl_is_enabled(c, STRATEGY_CORES)) &&
      pl_oracle_open(&s.oracle, c, counts ? SOLVER_CUTTING_PLANES : c->choice->kind, false))
    run(&s);
  pl_counter_free(s.satisfied);
  if (s.oracle.portfolio) pl_oracle_close(&s.oracle);
  RELEASE(c->ctx, s.assumed);
}
