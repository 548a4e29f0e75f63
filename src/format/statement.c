#include "format/statement.h"

#include "formula/integer.h"

// A sum is built in one step, which takes about a millisecond for this many terms.
enum { TERMS_PER_STEP = 4096 };

void pl_statement_add_criterion(context *ctx, statement *s, integer a) {
  if (pl_ok(ctx) && PUSH(ctx, s->criteria, a)) pl_pin_integer(ctx, a);
}

void pl_statement_free(context *ctx, statement *s) {
  pl_drop_all(ctx, &s->vars);
  pl_drop_all(ctx, &s->hard);
  pl_soft_free(ctx, &s->soft);
  while (s->criteria.size) pl_unpin_integer(ctx, POP(s->criteria));
  while (s->items.size) pl_unpin_integer(ctx, POP(s->items));
  RELEASE(ctx, s->criteria, s->outputs, s->items, s->dimensions, s->names);
}

static void replace(const context *ctx, integer *pinned, integer by) {
  pl_pin_integer(ctx, by);
  pl_unpin_integer(ctx, *pinned);
  *pinned = by;
}

static void add_costs(context *ctx, const soft_list *soft, wide sign, integer *total) {
  for (size_t i = 0; i < soft->formulas.size && pl_tick(ctx, 1);) {
    accumulator sum = {0};
    pl_accumulate(ctx, &sum, *total, 1);
    for (const size_t end = MIN(i + TERMS_PER_STEP, soft->formulas.size); i < end; i++)
      pl_accumulate(ctx, &sum, pl_integer_of(pl_negate(soft->formulas.at[i])),
                    sign * soft->weights.at[i]);
    replace(ctx, total, pl_accumulated(ctx, &sum));
  }
}

integer pl_objective_of(context *ctx, const statement *s) {
  integer total = pl_integer_constant(0);
  pl_pin_integer(ctx, total);
  add_costs(ctx, &s->soft, s->goal == GOAL_MAXIMIZE ? -1 : 1, &total);
  for (size_t i = 0; i < s->criteria.size && pl_tick(ctx, 10); i++) {
    const integer next = s->criteria.at[i];
    replace(ctx, &total,
            i ? pl_integer_add(ctx, next, total, (wide)pl_width(ctx, next.atom) + 1) : next);
  }
  return total;
}
