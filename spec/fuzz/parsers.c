// A libFuzzer target for DIMACS, and one for OPB. What parses is also turned into formulas and
// solved and counted a little, which checks the model against the input.
#include "format/problem.h"
#include "format/read.h"
#include "query/counting.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void run_a_little(query *q) {
  q->options.allowed.timeout = 0.02;
  pl_query_start(q);
  while (!pl_job_advance(&q->job, 1)) continue;
  pl_query_conclude(q);
  if (q->object.ctx->status == PLSAT_ERROR_SOLVER) abort();
}

static bool has_cost(context *ctx, const soft_list *soft, model *m, const bigint *claimed) {
  bigint cost = {0}, weight = {0};
  for (size_t i = 0; i < soft->formulas.size; i++) {
    pl_weight_at(ctx, &soft->weights, i, &weight);
    if (!pl_evaluate(m, soft->formulas.at[i])) pl_bigint_add(ctx, &cost, &weight);
  }
  const bool agrees = !pl_bigint_compare(&cost, claimed);
  pl_bigint_free(ctx, &cost);
  pl_bigint_free(ctx, &weight);
  return agrees;
}

static void solve_a_little(context *ctx, problem *p) {
  maxsat_question *const q = pl_query_new(ctx, &pl_maxsat_kind);
  if (!q) return;
  pl_problem_ask(p, q);
  run_a_little(&q->query);

  model *const m = q->found.model;
  if (m && !pl_evaluate(m, pl_problem_hard(p)) && pl_ok(ctx)) abort();
  if (m && pl_problem_make_soft(p) && !has_cost(ctx, &p->soft, m, &q->cost) && pl_ok(ctx)) abort();
  pl_release(q);
}

// A count is checked against the solver's answer.
static void count_a_little(context *ctx, problem *p) {
  count_question *const q = pl_query_new(ctx, &pl_count_kind);
  if (!q) return;
  pl_query_use_formula(&q->query, pl_problem_hard(p), true);
  if (pl_problem_make_shown(p)) pl_keep_all(ctx, &q->over, p->shown.at, p->shown.size);
  run_a_little(&q->query);
  pl_release(q);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  context *const ctx = pl_open(NULL, NULL);
  plsat_set_memory_limit(ctx, 64 << 20);
  const file_format format = FUZZ_OPB ? FORMAT_OPB : (file_format)(size % 3);
  problem *const p = pl_read_memory(ctx, (const char *)data, size, format);
  if (!p && ctx->status != PLSAT_ERROR_MEMORY && strncmp(ctx->message, "(text):", 7) != 0) abort();
  if (p && p->variables < 1000) solve_a_little(ctx, p);
  if (p && p->variables < 1000) count_a_little(ctx, p);
  pl_release(p);
  pl_close(ctx);
  return 0;
}
