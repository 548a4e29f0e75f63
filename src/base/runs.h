// An index in compressed sparse row (CSR) form: built once, it maps each key to a run of numbers.
#ifndef PLSAT_BASE_RUNS_H
#define PLSAT_BASE_RUNS_H

#include "base/array.h"

// A zeroed index can be built or freed. The runs of consecutive keys are adjacent.
typedef struct {
  index_array starts, items;
} run_index;

// Notes in `entries` that the item is to be in the key's run.
void pl_enter_in_run(context *ctx, index_array *entries, uint32_t key, uint32_t item);
// Builds the index and frees `entries`. Each run keeps the order of its entries. After an error the
// index can only be freed. It may pause.
void pl_build_runs(context *ctx, run_index *x, size_t keys, index_array *entries);
void pl_runs_free(context *ctx, run_index *x);

static inline const uint32_t *pl_run_start(const run_index *x, uint32_t key) {
  return x->items.at + x->starts.at[key];
}
static inline const uint32_t *pl_run_end(const run_index *x, uint32_t key) {
  return pl_run_start(x, key + 1);
}

#endif
