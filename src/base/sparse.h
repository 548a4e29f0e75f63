// A map from small integers to zeroed 8-byte cells, kept in pages. It is as fast as an array, yet a
// walk over a small formula does not pay for the size of the whole graph. Cells never move.
#ifndef PLSAT_BASE_SPARSE_H
#define PLSAT_BASE_SPARSE_H

#include "base/array.h"

enum { PAGE_BITS = 8, PAGE_CELLS = 1 << PAGE_BITS };

typedef struct {
  uint32_t value;
  uint32_t flags;
} cell;

typedef struct {
  ARRAY(cell *) pages;
  cell scrap; // handed out when memory is refused, so that callers need no check
} sparse;

cell *pl_sparse_add(context *ctx, sparse *map, uint32_t key);
// The context keeps a few pages for the next map.
void pl_sparse_free(context *ctx, sparse *map);
void pl_sparse_free_spares(context *ctx);

static inline cell *pl_cell(context *ctx, sparse *map, uint32_t key) {
  const size_t page = key >> PAGE_BITS;
  if (page < map->pages.size && map->pages.at[page]) return &map->pages.at[page][key % PAGE_CELLS];
  return pl_sparse_add(ctx, map, key);
}

// Reads without allocating.
static inline cell pl_peek_cell(const sparse *map, uint32_t key) {
  const size_t page = key >> PAGE_BITS;
  if (page < map->pages.size && map->pages.at[page]) return map->pages.at[page][key % PAGE_CELLS];
  return (cell){0, 0};
}

#endif
