#include "base/sparse.h"

cell *pl_sparse_add(context *ctx, sparse *map, uint32_t key) {
  const size_t page = key >> PAGE_BITS;
  if (EXTEND(ctx, map->pages, page + 1)) {
    map->pages.at[page] = NEW(ctx, cell, PAGE_CELLS);
    if (map->pages.at[page]) return &map->pages.at[page][key % PAGE_CELLS];
  }
  map->scrap = (cell){0, 0};
  return &map->scrap;
}

void pl_sparse_free(context *ctx, sparse *map) {
  while (map->pages.size) pl_free(ctx, POP(map->pages));
  RELEASE(ctx, map->pages);
}
