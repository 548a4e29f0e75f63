// Each subsolver of the engine, alone and combined, against brute force on seeded instances:
// as it is tuned, under a shrunken tuning table, and cut short at any point.
//   engine_test [CASES [FIRST_SEED]]
#include "check.h"
#include "engine/engine.h"

#include "instances.h"
#include "small_tuning.h"

enum {
  ALL = (1 << SUBSOLVERS) - 1,
  ENOUGH_TO_SEARCH_LOCALLY = 60000, // work
  ENOUGH_TO_TRY = 400000,           // for a subsolver that need not come to an end
};

typedef struct {
  context *ctx;
  const instance *p;
  solver_choice choice;
  uint64_t optimum;
} trial;

static uint64_t of(const uint64_t settled[SUBSOLVERS], const subsolver *s) {
  return settled[pl_bit_width(bit_of(s)) - 1];
}

static void run_engine(void *e) {
  while (pl_engine_advance(e, UNLIMITED)) continue;
}

// Whatever the subsolvers reach within `work` must be true. Returns whether they settled the
// instance; for local search, which proves nothing, whether it found an optimum.
static bool try_subsolvers(const trial *t, unsigned subsolvers, uint64_t work) {
  context *const ctx = t->ctx;
  const tuning *const usual = ctx->tuning;
  tuning restricted = *pl_tuning(ctx);
  restricted.schedule.left_out = ALL & ~subsolvers;
  ctx->tuning = &restricted;

  engine *const e = pl_engine_new(ctx, (engine_parameters){.instance = t->p, .choice = &t->choice});
  task *const running = pl_task_new(ctx, run_engine, e);
  // Its deadline has passed, so each checkpoint is a pause.
  budget slices = {.conflict_limit = UNLIMITED};
  ctx->budget = &slices;
  const bool only_finds =
      subsolvers == bit_of(&pl_clause_weighting) || subsolvers == bit_of(&pl_local_search_on_rows);
  for (uint64_t done = 0; pl_ok(ctx) && !pl_task_run(running, UNLIMITED) && done < work;
       done += (uint64_t)ctx->period) {
    const engine_bounds b = pl_engine_bounds(e);
    CHECK(b.lower <= t->optimum);
    if (only_finds && b.has_solution && b.upper == t->optimum) break;
  }
  ctx->budget = NULL;

  bool settled = false;
  if (pl_ok(ctx)) {
    const engine_bounds b = pl_engine_bounds(e);
    const uint64_t cost = b.has_solution ? cost_of(t->p, pl_engine_values(e)) : NO_COST;
    CHECK(b.lower <= t->optimum && (!b.is_refuted || t->optimum == NO_COST));
    CHECK(!b.has_solution || cost == b.upper);
    const bool proved = b.is_refuted || b.lower == t->optimum;
    settled = cost == t->optimum && (proved || only_finds);
  }

  pl_task_free(running);
  pl_engine_free(e);
  ctx->tuning = usual;
  const plsat_status error = pl_recover(ctx);
  CHECK(!error || (error == PLSAT_ERROR_MEMORY && ctx->memory_limit));
  return settled;
}

static void try_each(const trial *t, uint64_t work, uint64_t settled[SUBSOLVERS]) {
  const unsigned searches_locally = bit_of(&pl_clause_weighting),
                 may_not_end =
                     searches_locally | bit_of(&pl_lns) | bit_of(&pl_local_search_on_rows);
  for (unsigned s = 0; s < SUBSOLVERS; s++)
    settled[s] += try_subsolvers(t, 1U << s, may_not_end >> s & 1U ? ENOUGH_TO_TRY : work);
  CHECK(try_subsolvers(t, ALL, UNLIMITED));
  try_subsolvers(t, searches_locally | bit_of(&pl_subproblem_lns), ENOUGH_TO_SEARCH_LOCALLY);
  if (work == UNLIMITED) CHECK(try_subsolvers(t, ALL & ~bit_of(&pl_core_guided), work));
}

// By its caller, by a lack of memory, and by subsolvers that give up.
static void cut_short(const trial *t, uint64_t random) {
  enum { ATTEMPTS = 6, FIBERS = 10 * (16 << 10) };
  CHECK(try_subsolvers(t, ALL, UNLIMITED));
  for (int i = 0; i < ATTEMPTS; i++) {
    const unsigned subsolvers = i % 2 ? ALL : 1U << pl_random_below(&random, SUBSOLVERS);
    try_subsolvers(t, subsolvers, pl_random_below(&random, 4000));
    plsat_set_memory_limit(t->ctx,
                           t->ctx->bytes + pl_random_below(&random, i % 2 ? FIBERS : FIBERS / 3));
    try_subsolvers(t, subsolvers, ENOUGH_TO_SEARCH_LOCALLY);
    plsat_set_memory_limit(t->ctx, 0);
  }
}

static void check_counts(const char *name, const uint64_t settled[SUBSOLVERS], uint64_t cases) {
  printf("of %llu %s, each subsolver alone settled", (unsigned long long)cases, name);
  for (unsigned s = 0; s < SUBSOLVERS; s++)
    printf(" %s %llu", pl_subsolvers[s]->name, (unsigned long long)settled[s]);
  puts("");
  // Alone, the subproblem LNS has nothing to start from, and settles only what presolve does. The
  // others give up on instances that do not suit them.
  const uint64_t by_presolve = of(settled, &pl_subproblem_lns);
  CHECK(of(settled, &pl_core_guided) == cases &&
        of(settled, &pl_clause_weighting) > cases * 9 / 10);
  CHECK(of(settled, &pl_linear_search) > cases * 9 / 10 &&
        of(settled, &pl_branch_and_cut) > cases * 9 / 10);
  CHECK(of(settled, &pl_cutting_planes) > by_presolve && of(settled, &pl_lns) > by_presolve);
  CHECK(of(settled, &pl_local_search_on_rows) > by_presolve);
  CHECK(of(settled, &pl_max_clique) > by_presolve &&
        of(settled, &pl_integer_recovery) > by_presolve);
}

static void run_case(uint64_t seed, bool is_long, uint64_t as_tuned[SUBSOLVERS],
                     uint64_t shrunk[SUBSOLVERS]) {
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
  uint64_t as_tuned[SUBSOLVERS] = {0}, shrunk[SUBSOLVERS] = {0}, on_long[SUBSOLVERS] = {0};
  for (uint64_t seed = first; seed < first + cases; seed++) {
    run_case(seed, false, as_tuned, shrunk);
    if (seed % ONE_LONG_IN == 0) run_case(seed, true, on_long, on_long);
  }

  check_counts("as tuned", as_tuned, cases);
  check_counts("under a shrunken table", shrunk, cases);
  // Only some long instances suit the rest, and a short run may have none of those.
  const subsolver *const general[] = {&pl_linear_search, &pl_core_guided, &pl_clause_weighting,
                                      &pl_branch_and_cut, &pl_lns};
  for (size_t i = 0; i < sizeof general / sizeof(subsolver *); i++)
    CHECK(of(on_long, general[i]) > cases / ONE_LONG_IN / 2);
  return 0;
}
