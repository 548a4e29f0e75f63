#include "query/goals.h"

#include <math.h>

// A target of more bits than this is beyond every bound that is reported as a `wide`.
enum { WIDEST_TARGET = 124 };

// Rounds towards the better side, since a whole value must be at least as good as the target.
static void rescale(context *ctx, decimal *target, unsigned places, bool maximize) {
  const bool is_negative = target->digits.is_negative;
  bool is_inexact = false;
  for (; target->places < places; target->places++) pl_bigint_scale(ctx, &target->digits, 10, 0);
  for (; target->places > places; target->places--)
    is_inexact |= pl_bigint_divide(&target->digits, 10) != 0;
  if (!is_inexact || is_negative == maximize) return;
  pl_bigint_scale(ctx, &target->digits, 1, 1);
  target->digits.is_negative = is_negative;
}

void pl_apply_goals(context *ctx, goal_options *o, bool maximize, unsigned places) {
  const bigint *const target = &o->target.digits;
  if (o->goals.has_target) rescale(ctx, &o->target, places, maximize);
  const wide size =
      pl_bigint_width(target) > WIDEST_TARGET
          ? (wide)1 << WIDEST_TARGET
          : (wide)pl_bigint_bits(target, 64, 63) << 64 | pl_bigint_bits(target, 0, 64);
  o->goals.target = target->is_negative ? -size : size;
  o->goals.maximize = maximize;
  ctx->budget->goals = o->goals;
}

// The magnitude over 2^`scale`, which fits a double even where the number does not.
static double scaled_size(const bigint *a, size_t scale) {
  const size_t width = pl_bigint_width(a), first = width - MIN(width, 64);
  const size_t lost = MIN(scale - first, 1000); // Any more would round a small number to 0.
  return ldexp((double)pl_bigint_bits(a, first, 64), -(int)lost);
}

void pl_report_big_bounds(context *ctx, const goal_options *o, const bigint *value,
                          const bigint *bound, bool improved) {
  bigint distance = {0};
  pl_bigint_copy(ctx, &distance, value);
  pl_bigint_subtract(ctx, &distance, bound);
  const size_t scale = MAX(pl_bigint_width(value), pl_bigint_width(bound));
  const int order = pl_bigint_compare(value, &o->target.digits);
  const search_standing now = {scaled_size(&distance, scale),
                               MAX(scaled_size(value, scale), scaled_size(bound, scale)),
                               o->goals.maximize ? order >= 0 : order <= 0, improved};
  pl_bigint_free(ctx, &distance);
  pl_report_standing(ctx, now);
}
