#include "query/spare_draws.h"

#include <string.h>

bool pl_take_spare_draw(context *ctx, spare_draws *d, uint64_t changes, const ref_array *over,
                        const ref_array *assumed, weight_array *offsets) {
  if (!d->left || d->changes != changes || !SAME_ITEMS(d->over, *over) ||
      !SAME_ITEMS(d->assumed, *assumed))
    return false;
  d->left--;
  if (over->size) APPEND(ctx, *offsets, d->offsets.at + d->left * over->size, over->size);
  return true;
}

void pl_spare_draws_free(context *ctx, spare_draws *d) {
  pl_drop_all(ctx, &d->over);
  pl_drop_all(ctx, &d->assumed);
  RELEASE(ctx, d->offsets);
  d->left = 0;
}
