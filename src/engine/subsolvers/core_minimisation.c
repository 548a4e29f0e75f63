// Budgeted core minimisation, as in RC2 (Ignatiev, Morgado and Marques-Silva, 2019): drop a
// literal, and put it back unless the rest are refuted within a few conflicts.
#include "engine/subsolvers/core_minimisation.h"
#include "base/sparse.h"

// Keeps, in order, what the last refutation used. Returns how many of the first `untried` remain.
static size_t refine(const backend *b, lit_array *core, size_t untried) {
  sparse used = {0};
  for (size_t i = 0; i < b->core.size; i++) pl_cell(b->ctx, &used, b->core.at[i])->flags = 1;
  size_t kept = 0, kept_untried = 0;
  for (size_t i = 0; i < core->size; i++) {
    if (!pl_peek_cell(&used, core->at[i]).flags) continue;
    core->at[kept++] = core->at[i];
    kept_untried += i < untried;
  }
  core->size = kept;
  pl_sparse_free(b->ctx, &used);
  return kept_untried;
}

// The untried literals come first and keep their order, so the solver can reuse its decisions.
void pl_minimise_core(oracle *o, lit_array *core, uint64_t work) {
  context *const ctx = o->worker->ctx;
  const uint64_t end = pl_work_done(ctx) + work;
  for (size_t untried = core->size;
       untried && core->size > 1 && pl_work_done(ctx) < end && pl_undecided(o->worker);) {
    const lit dropped = core->at[--untried];
    core->at[untried] = POP(*core);
    if (pl_oracle_solve(o, core->at, core->size, pl_tuning(ctx)->cores.shrink_conflicts) ==
        ANSWER_UNSATISFIABLE)
      untried = refine(o->backend, core, untried);
    else
      core->at[core->size++] = dropped;
  }
}
