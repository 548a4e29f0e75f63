#include "base/runs.h"

#include "base/task.h"

void pl_enter_in_run(context *ctx, index_array *entries, uint32_t key, uint32_t item) {
  const uint32_t entry[] = {key, item};
  APPEND(ctx, *entries, entry, 2);
}

// This is a counting sort. Each start is first set to the end of its run, and moves back as the run
// fills.
void pl_build_runs(context *ctx, run_index *x, size_t keys, index_array *entries) {
  if (EXTEND(ctx, x->starts, keys + 1) && EXTEND(ctx, x->items, entries->size / 2 + 1)) {
    for (size_t i = 0; i < entries->size; i += 2) x->starts.at[entries->at[i]]++;
    for (size_t key = 1; key <= keys; key++) x->starts.at[key] += x->starts.at[key - 1];
    pl_tick_within(ctx, keys / 4);
    for (size_t i = entries->size; i && pl_tick(ctx, 1); i -= 2)
      x->items.at[--x->starts.at[entries->at[i - 2]]] = entries->at[i - 1];
  }
  RELEASE(ctx, *entries);
}

void pl_runs_free(context *ctx, run_index *x) { RELEASE(ctx, x->starts, x->items); }
