// Each strategy of the MaxSAT engine, alone and combined, against brute force on seeded instances.
//   engine_test [CASES [FIRST_SEED]]
#include "base/job.h"
#include "base/numbers.h"
#include "check.h"
#include "optimise/engine.h"
#include "optimise/portfolio.h"

enum { MOST_VARIABLES = 12, ALL = (1 << STRATEGIES) - 1 };

static uint64_t draw_weight(uint64_t *random, uint32_t kind) {
  switch (kind) {
  case 0: return 1;
  case 1: return pl_random_below(random, 4);
  case 2: return 1 + pl_random_below(random, 1000);
  case 3: return (uint64_t)1 << 10 * pl_random_below(random, 4);
  case 4: return ((uint64_t)1 << 38) + pl_random_below(random, 5);
  default: return pl_random(random) >> 6;
  }
}

static lit draw_literal(uint64_t *random, const instance *p) {
  return 2 + pl_random_below(random, 2 * (uint64_t)p->variables);
}

// Clauses may repeat a literal, have both signs of a variable, or be empty.
static void add_clauses(context *ctx, uint64_t *random, const instance *p, clauses *to,
                        uint32_t count, uint32_t shortest) {
  while (count--) {
    lit clause[4];
    const uint32_t size = pl_random_below(random, 150) ? shortest + pl_random_below(random, 3) : 0;
    for (uint32_t i = 0; i < size; i++) clause[i] = draw_literal(random, p);
    pl_clauses_add(ctx, to, clause, size);
  }
}

static void add_row(context *ctx, uint64_t *random, instance *p) {
  const size_t first = p->terms.size;
  const uint32_t kind = pl_random_below(random, 4);
  uint64_t total = 0;
  for (uint32_t v = 1; v <= p->variables; v++) {
    if (total && !pl_random_below(random, 3)) continue;
    PUSH(ctx, p->terms,
         (weighted){pl_flip_if(pl_positive(v), !pl_random_below(random, 3)),
                    1 + draw_weight(random, kind)});
    total += LAST(p->terms).weight;
  }
  PUSH(ctx, p->rows,
       (row){first, p->terms.size - first, 1 + pl_random(random) % MAX(1, total - total / 4)});
}

// Binary clauses with few or no units. In a cut each has its mirror, of the same weight.
static void add_pairs(context *ctx, uint64_t *random, instance *p, uint32_t kind) {
  const bool cut = pl_random_below(random, 2);
  for (uint32_t count = pl_random_below(random, 3 * (uint64_t)p->variables); count; count--) {
    const lit a = draw_literal(random, p), b = draw_literal(random, p);
    const uint64_t weight = draw_weight(random, kind) / (kind == 5 ? 2 : 1);
    for (lit side = 0; side <= cut; side++) {
      pl_clauses_add(ctx, &p->soft, (const lit[]){a ^ side, b ^ side}, 2);
      PUSH(ctx, p->weights, weight);
    }
  }
}

static instance generate(context *ctx, uint64_t random) {
  instance p = {.variables = 1 + pl_random_below(&random, MOST_VARIABLES)};
  const uint32_t shape = pl_random_below(&random, 5), kind = pl_random_below(&random, 6);
  if (shape == 0) { // a clique problem
    for (uint32_t v = 1; v <= p.variables; v++) {
      pl_clauses_add(ctx, &p.soft, (const lit[]){pl_positive(v)}, 1);
      for (uint32_t u = 1; u < v; u++)
        if (pl_random_below(&random, 2))
          pl_clauses_add(ctx, &p.hard,
                         (const lit[]){pl_not(pl_positive(u)), pl_not(pl_positive(v))}, 2);
    }
  } else if (shape == 4) {
    add_pairs(ctx, &random, &p, kind);
  } else {
    add_clauses(ctx, &random, &p, &p.hard,
                pl_random_below(&random, (shape == 1 ? 3 : 1) * (uint64_t)p.variables), 2);
    add_clauses(ctx, &random, &p, &p.soft, pl_random_below(&random, 60), 1);
    for (uint32_t rows = shape == 3 ? pl_random_below(&random, 6) : 0; rows; rows--)
      add_row(ctx, &random, &p);
  }
  while (p.weights.size < p.soft.count) PUSH(ctx, p.weights, draw_weight(&random, kind));
  return p;
}

static bool is_true(uint32_t assignment, lit l) {
  return (assignment >> (l / 2 - 1) & 1U) != l % 2;
}

// Shares no code with the engine's own check.
static uint64_t cost_of(const instance *p, uint32_t assignment) {
  uint64_t cost = 0;
  for (int soft = 0; soft < 2; soft++) {
    const lit_array *const lits = soft ? &p->soft.lits : &p->hard.lits;
    bool satisfied = false;
    for (size_t i = 0, clause = 0; i < lits->size; i++) {
      if (!lits->at[i] && !satisfied && !soft) return NO_COST;
      if (!lits->at[i] && !satisfied) cost += p->weights.at[clause];
      clause += !lits->at[i];
      satisfied = lits->at[i] && (satisfied || is_true(assignment, lits->at[i]));
    }
  }
  for (size_t r = 0; r < p->rows.size; r++) {
    uint64_t sum = 0;
    for (size_t i = p->rows.at[r].first; i < p->rows.at[r].first + p->rows.at[r].size; i++)
      sum += is_true(assignment, p->terms.at[i].literal) ? p->terms.at[i].weight : 0;
    if (sum < p->rows.at[r].degree) return NO_COST;
  }
  return cost;
}

static void run_engine(void *e) { pl_engine_run(e); }

// Whatever the strategies reach must be true. Returns whether they settled the instance; for the
// walk, which proves nothing, whether it found an optimum.
static bool try_strategies(context *ctx, const instance *p, const solver_choice *choice,
                           unsigned strategies, uint64_t optimum) {
  enum { ENOUGH_TO_WALK = 60000 };
  const bool walks = strategies == 1U << STRATEGY_LOCAL_SEARCH;
  engine *const e = pl_engine_new(ctx, p, choice, false);
  pl_engine_restrict(e, strategies);
  task *const t = pl_task_new(ctx, run_engine, e);
  budget slices = {.conflict_limit =
                       UNLIMITED}; // its deadline has passed, so each checkpoint is a pause
  ctx->budget = &slices;
  for (int pauses = 0;
       !pl_task_run(t, UNLIMITED) && pl_ok(ctx) && !(walks && pauses * 10000 > ENOUGH_TO_WALK);
       pauses++)
    CHECK(pl_engine_lower_bound(e) <= optimum);
  ctx->budget = NULL;
  CHECK(pl_ok(ctx) && pl_engine_lower_bound(e) <= optimum &&
        (!pl_engine_refuted(e) || optimum == NO_COST));
  const uint8_t *const best = pl_engine_best(e);
  uint32_t assignment = 0;
  for (uint32_t v = 1; best && v <= p->variables; v++) assignment |= (uint32_t)best[v] << (v - 1);
  CHECK(!best || cost_of(p, assignment) != NO_COST);
  const bool reached = best ? cost_of(p, assignment) == optimum : optimum == NO_COST;
  const bool settled =
      reached && (walks || pl_engine_refuted(e) || pl_engine_lower_bound(e) == optimum);
  pl_task_free(t);
  pl_engine_free(e);
  return settled;
}

int main(int count, char **arguments) {
  const uint64_t cases = count > 1 ? strtoull(arguments[1], NULL, 10) : 1500,
                 first = count > 2 ? strtoull(arguments[2], NULL, 10) : 0;
  context *const ctx = pl_open(NULL, NULL);
  const size_t idle = ctx->bytes;
  uint64_t settled[STRATEGIES] = {0};
  for (uint64_t seed = first; seed < first + cases; seed++) {
    instance p = generate(ctx, pl_mix(seed));
    const solver_choice choice = {.kind = seed % 8 ? SOLVER_MINISAT : pl_solver_named("cadical")};
    uint64_t optimum = NO_COST;
    for (uint32_t assignment = 0; assignment < 1U << p.variables; assignment++) {
      const uint64_t cost = cost_of(&p, assignment);
      optimum = MIN(optimum, cost);
    }
    for (unsigned s = 0; s < STRATEGIES; s++)
      settled[s] += try_strategies(ctx, &p, &choice, 1U << s, optimum);
    CHECK(try_strategies(ctx, &p, &choice, ALL, optimum));
    CHECK(try_strategies(ctx, &p, &choice, ALL & ~(1U << STRATEGY_CORES), optimum));
    pl_instance_free(ctx, &p);
  }
  for (unsigned s = 0; s < STRATEGIES; s++)
    printf("strategy %u alone settled %llu of %llu\n", s, (unsigned long long)settled[s],
           (unsigned long long)cases);
  // The others give up on instances that do not suit them.
  CHECK(settled[STRATEGY_CORES] == cases && settled[STRATEGY_IMPROVE] == cases);
  CHECK(settled[STRATEGY_LOCAL_SEARCH] > cases * 9 / 10 &&
        settled[STRATEGY_BRANCH] > cases * 2 / 3);
  CHECK(settled[STRATEGY_DOLLS] > cases * 2 / 3 && settled[STRATEGY_CLIQUE] > cases * 2 / 5);
  CHECK(settled[STRATEGY_LOOKAHEAD] > cases / 2);
  pl_task_free_spares(ctx);
  CHECK(ctx->bytes == idle);
  pl_close(ctx);
  return 0;
}
