// Each strategy of the MaxSAT engine, alone and combined, against brute force on seeded instances:
// as it is tuned, under a shrunken tuning table, and cut short at any point.
//   engine_test [CASES [FIRST_SEED]]
#include "check.h"
#include "engine/engine.h"
#include "engine/portfolio.h"
#include "instances.h"
#include "small_tuning.h"

enum {
  KINDS = STRATEGY_DESCEND, // the tester tries those that need a program
  ALL = BOOLEAN_STRATEGIES,
  ENOUGH_TO_SEARCH_LOCALLY = 60000, // work
  ENOUGH_TO_TRY = 400000,           // for a strategy that a long instance need not suit
};

typedef struct {
  context *ctx;
  const instance *p;
  solver_choice choice;
  uint64_t optimum;
} trial;

static void run_engine(void *e) { pl_engine_run(e); }

// Whatever the strategies reach within `work` must be true. Returns whether they settled the
// instance; for local search, which proves nothing, whether it found an optimum.
static bool try_strategies(const trial *t, unsigned strategies, uint64_t work) {
  context *const ctx = t->ctx;
  const tuning *const usual = ctx->tuning;
  tuning restricted = *pl_tuning(ctx);
  restricted.schedule.left_out = ALL & ~strategies;
  ctx->tuning = &restricted;
  static const known_start no_start;
  engine *const e = pl_engine_new(ctx, (commission){t->p, &t->choice, &no_start});
  task *const running = pl_task_new(ctx, run_engine, e);
  // Its deadline has passed, so each checkpoint is a pause.
  budget slices = {.conflict_limit = UNLIMITED};
  ctx->budget = &slices;
  for (uint64_t done = 0; pl_ok(ctx) && !pl_task_run(running, UNLIMITED) && done < work;
       done += (uint64_t)ctx->period)
    CHECK(pl_engine_lower_bound(e) <= t->optimum);
  ctx->budget = NULL;

  bool settled = false;
  if (pl_ok(ctx)) {
    const uint8_t *const best = pl_engine_best(e);
    const uint64_t cost = best ? cost_of(t->p, best) : NO_COST;
    CHECK(pl_engine_lower_bound(e) <= t->optimum &&
          (!pl_engine_refuted(e) || t->optimum == NO_COST));
    CHECK(!best || cost != NO_COST);
    const bool proved = pl_engine_refuted(e) || pl_engine_lower_bound(e) == t->optimum;
    settled = cost == t->optimum && (proved || strategies == 1U << STRATEGY_LOCAL_SEARCH);
  }

  pl_task_free(running);
  pl_engine_free(e);
  ctx->tuning = usual;
  const plsat_status error = pl_recover(ctx);
  CHECK(!error || (error == PLSAT_ERROR_MEMORY && ctx->memory_limit));
  return settled;
}

static void try_each(const trial *t, uint64_t work, uint64_t settled[KINDS]) {
  for (unsigned s = 0; s < KINDS; s++)
    settled[s] +=
        try_strategies(t, 1U << s, s == STRATEGY_LOCAL_SEARCH ? ENOUGH_TO_SEARCH_LOCALLY : work);
  CHECK(try_strategies(t, ALL, UNLIMITED));
  try_strategies(t, 1U << STRATEGY_LOCAL_SEARCH | 1U << STRATEGY_VICINITIES,
                 ENOUGH_TO_SEARCH_LOCALLY);
  if (work == UNLIMITED) CHECK(try_strategies(t, ALL & ~(1U << STRATEGY_CORES), work));
}

// By its caller, by a lack of memory, and by strategies that give up.
static void cut_short(const trial *t, uint64_t random) {
  enum { ATTEMPTS = 6, FIBERS = 10 * (16 << 10) };
  CHECK(try_strategies(t, ALL, UNLIMITED));
  for (int i = 0; i < ATTEMPTS; i++) {
    const unsigned strategies = i % 2 ? ALL : 1U << pl_random_below(&random, KINDS);
    try_strategies(t, strategies, pl_random_below(&random, 4000));
    plsat_set_memory_limit(t->ctx,
                           t->ctx->bytes + pl_random_below(&random, i % 2 ? FIBERS : FIBERS / 3));
    try_strategies(t, strategies, ENOUGH_TO_SEARCH_LOCALLY);
    plsat_set_memory_limit(t->ctx, 0);
  }
}

static void check_counts(const char *name, const uint64_t settled[KINDS], uint64_t cases) {
  printf("of %llu %s, each strategy alone settled", (unsigned long long)cases, name);
  for (unsigned s = 0; s < KINDS; s++) printf(" %llu", (unsigned long long)settled[s]);
  puts("");
  // The others give up on instances that do not suit them.
  CHECK(settled[STRATEGY_CORES] == cases && settled[STRATEGY_IMPROVE] == cases);
  CHECK(settled[STRATEGY_LOCAL_SEARCH] > cases * 9 / 10 &&
        settled[STRATEGY_BRANCH] > cases * 2 / 3);
  CHECK(settled[STRATEGY_DOLLS] > cases * 3 / 5 && settled[STRATEGY_CLIQUE] > cases / 3);
  // Alone, the vicinities have nothing to start from, and settle only what presolving does.
  CHECK(settled[STRATEGY_QUANTITIES] > settled[STRATEGY_VICINITIES]);
}

static void run_case(uint64_t seed, bool is_long, uint64_t as_tuned[KINDS],
                     uint64_t shrunk[KINDS]) {
  context *const ctx = pl_open(NULL, NULL);
  generator g = generate(ctx, seed, is_long);
  const trial t = {ctx,
                   &g.p,
                   {.kind = seed % 8 ? SOLVER_MINISAT : pl_solver_named("cadical")},
                   optimum_of(&g.p, g.band)};
  const uint64_t work = is_long ? ENOUGH_TO_TRY : UNLIMITED;
  tuning small;

  try_each(&t, work, as_tuned);
  use_small_tuning(ctx, &small, seed, false);
  try_each(&t, work, shrunk);
  use_small_tuning(ctx, &small, ~seed, true);
  cut_short(&t, seed);

  pl_instance_free(ctx, &g.p);
  pl_task_free_spares(ctx);
  pl_sparse_free_spares(ctx);
  context *const fresh = pl_open(NULL, NULL);
  // Once it has had nodes, the graph keeps its tables.
  pl_collect(ctx);
  pl_collect(fresh);
  CHECK(ctx->graph->kept == fresh->graph->kept &&
        (ctx->graph->serial || ctx->bytes == fresh->bytes));
  pl_close(fresh);
  pl_close(ctx);
}

int main(int count, char **arguments) {
  enum { ONE_LONG_IN = 7 };
  const uint64_t cases = count > 1 ? strtoull(arguments[1], NULL, 10) : 700;
  const uint64_t first = count > 2 ? strtoull(arguments[2], NULL, 10) : 0;
  uint64_t as_tuned[KINDS] = {0}, shrunk[KINDS] = {0}, on_long[KINDS] = {0};
  for (uint64_t seed = first; seed < first + cases; seed++) {
    run_case(seed, false, as_tuned, shrunk);
    if (seed % ONE_LONG_IN == 0) run_case(seed, true, on_long, on_long);
  }

  check_counts("as tuned", as_tuned, cases);
  check_counts("under a shrunken table", shrunk, cases);
  for (unsigned s = 0; s < KINDS; s++) CHECK(on_long[s] > cases / ONE_LONG_IN / 10);
  return 0;
}
