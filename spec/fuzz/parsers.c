// A libFuzzer target for DIMACS, and one for OPB. What parses is also turned into formulas and
// solved a little, which checks the model against the input.
#include "format/problem.h"
#include "format/read.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void solve_a_little(context *ctx, problem *p) {
  maxsat_question *const q = pl_query_new(ctx, &pl_maxsat_kind);
  if (!q) return;
  q->query.options.allowed.timeout = 0.02;
  pl_problem_ask(p, q);
  pl_query_start(&q->query);
  while (!pl_job_advance(&q->query.job, 1)) continue;
  pl_query_conclude(&q->query);

  model *const m = q->found.model;
  if (ctx->status == PLSAT_ERROR_SOLVER) abort();
  if (m && !pl_evaluate(m, pl_problem_hard(p)) && pl_ok(ctx)) abort();
  if (m && pl_problem_make_soft(p) && pl_soft_cost(&p->soft, m) != q->found.cost && pl_ok(ctx))
    abort();
  pl_release(q);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  context *const ctx = pl_open(NULL, NULL);
  plsat_set_memory_limit(ctx, 64 << 20);
  const file_format format = FUZZ_OPB ? FORMAT_OPB : (file_format)(size % 3);
  problem *const p = pl_read_memory(ctx, (const char *)data, size, format);
  if (!p && ctx->status != PLSAT_ERROR_MEMORY && strncmp(ctx->message, "(text):", 7) != 0) abort();
  if (p && p->variables < 1000) solve_a_little(ctx, p);
  pl_release(p);
  pl_close(ctx);
  return 0;
}
