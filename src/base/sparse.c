#include "base/sparse.h"

#include <string.h>

static cell *new_page(context *ctx) {
  if (!ctx->spare_pages || !pl_ok(ctx)) return NEW(ctx, cell, PAGE_CELLS);
  return memset(ctx->spare_page[--ctx->spare_pages], 0, PAGE_CELLS * sizeof(cell));
}

cell *pl_sparse_add(context *ctx, sparse *map, uint32_t key) {
  const size_t page = key >> PAGE_BITS;
  if (EXTEND(ctx, map->pages, page + 1)) {
    map->pages.at[page] = new_page(ctx);
    if (map->pages.at[page]) return &map->pages.at[page][key % PAGE_CELLS];
  }
  map->scrap = (cell){0, 0};
  return &map->scrap;
}

void pl_sparse_free(context *ctx, sparse *map) {
  while (map->pages.size) {
    cell *const page = POP(map->pages);
    if (page && ctx->spare_pages < SPARE_PAGES)
      ctx->spare_page[ctx->spare_pages++] = page;
    else if (page)
      pl_free(ctx, page);
  }
  RELEASE(ctx, map->pages);
}

void pl_sparse_free_spares(context *ctx) {
  while (ctx->spare_pages) pl_free(ctx, ctx->spare_page[--ctx->spare_pages]);
}
