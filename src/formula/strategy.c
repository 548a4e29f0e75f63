#include "formula/strategy.h"

#include <string.h>

const char *const pl_pick_names[PICKS + 1] = {"first",   "narrowest", "widest", "lowest",
                                              "highest", "busiest",   "random"};
const char *const pl_try_names[TRIES + 1] = {"min",    "max",    "lower_half", "upper_half",
                                             "middle", "random", "median"};

void pl_strategy_add_item(context *ctx, strategy *p, integer item) {
  if (!pl_is_fixed(item) && PUSH(ctx, p->items, (integer){.atom = item.atom, .low = item.low}))
    pl_pin(ctx, item.atom);
}

strategy pl_strategy_copy(context *ctx, const strategy *p) {
  strategy copy = {.is_strict = p->is_strict};
  for (size_t i = 0; i < p->items.size; i++) pl_strategy_add_item(ctx, &copy, p->items.at[i]);
  APPEND(ctx, copy.stages, p->stages.at, p->stages.size);
  return copy;
}

void pl_strategy_free(context *ctx, strategy *p) {
  while (p->items.size) pl_unpin(ctx, POP(p->items).atom);
  RELEASE(ctx, p->items, p->stages);
}

bool pl_same_strategy(const strategy *a, const strategy *b) {
  return a->is_strict == b->is_strict && SAME_ITEMS(a->stages, b->stages) &&
         SAME_ITEMS(a->items, b->items);
}
