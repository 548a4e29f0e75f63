#include "base/sort.h"

#include <string.h>

enum { SHORT_RUN = 16 };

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

void pl_sort(context *ctx, keyed *items, size_t count) {
  for (size_t i = 0; i < count; i += SHORT_RUN)
    insertion_sort(items + i, MIN((size_t)SHORT_RUN, count - i));
  if (count <= SHORT_RUN) return;
  keyed *const scratch = pl_resize(ctx, NULL, count, sizeof *scratch);
  if (!scratch) return;
  for (size_t width = SHORT_RUN; width < count; width *= 2)
    for (size_t i = 0; i + width < count; i += 2 * width)
      merge(items + i, width, MIN(2 * width, count - i), scratch);
  pl_free(ctx, scratch);
}
