// A libFuzzer target for each parser. What parses is also turned into formulas and solved a little,
// which checks the model against the input.
#include "format/problem.h"
#include "format/read.h"
#include "search/query.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void solve_a_little(context *ctx, problem *p) {
  query q;
  pl_query_init(&q, ctx);
  pl_query_take_lock(&q, &p->lock);
  q.allowed.timeout = 0.02;
  q.optimiser = pl_problem_optimiser(p, &q.choice, ENCODING_AUTO, &q.assumed);
  pl_query_start(&q, pl_search_maxsat);
  while (!pl_job_advance(&q.job, 1)) continue;
  pl_query_conclude(&q);
  if (ctx->status == PLSAT_ERROR_SOLVER) abort();
  if (q.model && !pl_evaluate(q.model, pl_problem_hard(p)) && pl_ok(ctx)) abort();
  if (q.model && pl_problem_make_soft(p) && pl_soft_cost(&p->soft, q.model) != q.cost && pl_ok(ctx))
    abort();
  pl_query_end(&q);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  context *const ctx = pl_open(NULL, NULL);
  plsat_set_memory_limit(ctx, 64 << 20);
  const file_format format = FUZZ_OPB ? FORMAT_OPB : (file_format)(size % 3);
  problem *const p = pl_read_memory(ctx, (const char *)data, size, format);
  if (!p && ctx->status != PLSAT_ERROR_MEMORY && strncmp(ctx->message, "(text):", 7) != 0) abort();
  if (p && p->variables < 1000) solve_a_little(ctx, p);
  pl_problem_free(p);
  pl_close(ctx);
  return 0;
}
