#include "formula/table.h"

#include "base/array.h"

#include <string.h>

enum { LEAST_SIZE = 256 };

bool pl_table_reserve(context *ctx, node_table *t) {
  if (t->used < t->size / 4 * 3) return true;
  node_table larger = {.size = t->size ? t->size * 2 : LEAST_SIZE};
  larger.slots = NEW(ctx, table_slot, larger.size);
  if (!larger.slots) return false;
  for (size_t i = 0; i < t->size; i++)
    if (t->slots[i].index) pl_table_insert(&larger, t->slots[i]);
  pl_free(ctx, t->slots);
  *t = larger;
  return true;
}

void pl_table_insert(node_table *t, table_slot entry) {
  assert(entry.index && t->used < t->size);
  size_t misses = 0;
  while (pl_table_probe(t, entry.hash, misses)->index) misses++;
  *pl_table_probe(t, entry.hash, misses) = entry;
  t->used++;
}

void pl_table_clear(context *ctx, node_table *t, size_t expected) {
  pl_shrink(ctx, &t->slots, &t->size, expected, sizeof *t->slots);
  memset(t->slots, 0, t->size * sizeof *t->slots);
  t->used = 0;
}
