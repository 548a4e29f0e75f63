#include "base/sort.h"

#include "base/task.h"

#include <string.h>

enum {
  SHORT_RUN = 16,   // up to here, insertion is faster than merging
  LONG_RUN = 16384, // about a millisecond of sorting; callers account for shorter sorts themselves
};

static void insertion_sort(keyed *items, size_t count) {
  for (size_t i = 1; i < count; i++) {
    const keyed item = items[i];
    size_t j = i;
    for (; j && items[j - 1].key > item.key; j--) items[j] = items[j - 1];
    items[j] = item;
  }
}

static void merge(keyed *items, size_t middle, size_t end, keyed *scratch) {
  if (items[middle - 1].key <= items[middle].key) return;
  memcpy(scratch, items, middle * sizeof *items);
  size_t left = 0, right = middle, out = 0;
  while (left < middle && right < end)
    items[out++] = items[right].key < scratch[left].key ? items[right++] : scratch[left++];
  memcpy(items + out, scratch + left, (middle - left) * sizeof *items);
}

// Top-down merge sort keeps the items in the cache. `pausing` is null if it must not pause.
// NOLINTNEXTLINE(misc-no-recursion): to a depth of the logarithm of `count`
static void sort_run(context *pausing, keyed *items, size_t count, keyed *scratch) {
  if (count <= SHORT_RUN) {
    insertion_sort(items, count);
    return;
  }
  sort_run(pausing, items, count / 2, scratch);
  sort_run(pausing, items + count / 2, count - count / 2, scratch);
  merge(items, count / 2, count, scratch);
  if (pausing && count >= LONG_RUN) pl_tick_within(pausing, count);
}

static void sort(context *ctx, keyed *items, size_t count, bool may_pause) {
  keyed *const scratch =
      count > SHORT_RUN ? pl_resize(ctx, NULL, count / 2, sizeof *scratch) : NULL;
  if (scratch || count <= SHORT_RUN) sort_run(may_pause ? ctx : NULL, items, count, scratch);
  pl_free(ctx, scratch);
}

void pl_sort(context *ctx, keyed *items, size_t count) { sort(ctx, items, count, false); }

void pl_sort_within(context *ctx, keyed *items, size_t count) { sort(ctx, items, count, true); }
