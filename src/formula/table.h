// A hash table of node indices, with linear probing. A slot holds the hash too, so that neither a
// miss nor growth has to visit a node.
#ifndef PLSAT_FORMULA_TABLE_H
#define PLSAT_FORMULA_TABLE_H

#include "base/context.h"

typedef struct {
  uint32_t hash;
  uint32_t index; // 0 if the slot is empty
} table_slot;

typedef struct {
  table_slot *slots;
  size_t size; // a power of two
  size_t used;
} node_table;

// Makes sure that one more entry fits.
bool pl_table_reserve(context *ctx, node_table *t);
void pl_table_insert(node_table *t, table_slot entry);
// Empties the table, and gives back what `expected` entries do not need.
void pl_table_clear(context *ctx, node_table *t, size_t expected);

// The slot to try after `misses` others. An empty one ends the search.
static inline table_slot *pl_table_probe(const node_table *t, uint32_t hash, size_t misses) {
  return &t->slots[(hash + misses) & (t->size - 1)];
}

#endif
