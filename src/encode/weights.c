#include "encode/weights.h"

#include "base/task.h"

#include <string.h>

#define FIRST_LARGE ((wide)1 << 64)

bool pl_parse_decimal(context *ctx, const char *written, size_t length, decimal *out) {
  const char *const first = written + (*written == '-');
  const size_t whole = strspn(first, "0123456789");
  const size_t places = first[whole] == '.' ? strspn(first + whole + 1, "0123456789") : 0;
  if (!whole || first + whole + places + (places > 0) != written + length || places > MOST_PLACES ||
      whole > LONGEST_NUMBER)
    return false;

  pl_bigint_set(ctx, &out->digits, 0);
  // The digits are taken nine at a time, which is the most that fit one limb.
  uint32_t factor = 1, group = 0;
  for (const char *c = first; *c; c++) {
    if (*c == '.') continue;
    factor *= 10;
    group = 10 * group + (uint32_t)(*c - '0');
    if (c[1] && factor < 1000000000) continue;
    pl_bigint_scale(ctx, &out->digits, factor, group);
    factor = 1;
    group = 0;
  }
  if (first != written) pl_bigint_negate(&out->digits);
  out->places = (unsigned)places;
  return true;
}

bool pl_decimal_fits(const decimal *d, int64_t *value) {
  const bool fits =
      !d->places && pl_bigint_width(&d->digits) <= 64 && pl_fits(pl_bigint_to_wide(&d->digits));
  if (fits) *value = (int64_t)pl_bigint_to_wide(&d->digits);
  return fits;
}

void pl_decimal_trim(context *ctx, decimal *d) {
  const bool is_negative = d->digits.is_negative;
  for (; d->places; d->places--) {
    const uint32_t last = pl_bigint_divide(&d->digits, 10);
    if (!last) continue;
    pl_bigint_scale(ctx, &d->digits, 10, last);
    d->digits.is_negative = is_negative;
    return;
  }
}

void pl_weight_at(context *ctx, const weight_list *list, size_t i, bigint *out) {
  const wide size = pl_magnitude(list->at[i]);
  if (size < FIRST_LARGE)
    pl_bigint_set(ctx, out, list->at[i]);
  else
    pl_bigint_copy(ctx, out, &list->large.at[(size_t)(size - FIRST_LARGE)]);
}

// Stores the weight, with so many more places. It takes over the number.
static void store(context *ctx, weight_list *list, size_t i, bigint weight, unsigned places) {
  while (places--) pl_bigint_scale(ctx, &weight, 10, 0);
  wide size = pl_bigint_bits(&weight, 0, 64);
  const bool is_kept = pl_bigint_width(&weight) > 64 && PUSH(ctx, list->large, weight);
  if (is_kept) size = FIRST_LARGE + list->large.size - 1;
  list->at[i] = weight.is_negative ? -size : size;
  if (!is_kept) pl_bigint_free(ctx, &weight);
}

// Large weights leave their old values behind, at most MOST_PLACES times.
static void widen(context *ctx, weight_list *list, unsigned places) {
  for (size_t i = 0; i < list->size && pl_spend(ctx, 10); i++) {
    bigint weight = {0};
    pl_weight_at(ctx, list, i, &weight);
    store(ctx, list, i, weight, places - list->places);
  }
  list->places = places;
}

void pl_weights_add(context *ctx, weight_list *list, const decimal *weight) {
  assert(weight->places <= MOST_PLACES);
  if (weight->places > list->places) widen(ctx, list, weight->places);
  if (!PUSH(ctx, *list, 0)) return;
  bigint copy = {0};
  pl_bigint_copy(ctx, &copy, &weight->digits);
  store(ctx, list, list->size - 1, copy, list->places - weight->places);
}

void pl_weights_add_whole(context *ctx, weight_list *list, wide weight) {
  if (!PUSH(ctx, *list, weight) || (!list->places && pl_magnitude(weight) < FIRST_LARGE)) return;
  bigint whole = {0};
  pl_bigint_set(ctx, &whole, weight);
  store(ctx, list, list->size - 1, whole, list->places);
}

bool pl_are_big_weights(const weight_list *list) {
  wide total = 0;
  for (size_t i = 0; i < list->size; i++) total += pl_magnitude(list->at[i]);
  return total >= UINT64_MAX;
}

bool pl_same_weights(const weight_list *a, const weight_list *b) {
  bool same = a->places == b->places && SAME_ITEMS(*a, *b) && a->large.size == b->large.size;
  for (size_t i = 0; same && i < a->large.size; i++)
    same = !pl_bigint_compare(&a->large.at[i], &b->large.at[i]);
  return same;
}

void pl_weights_copy(context *ctx, weight_list *to, const weight_list *from) {
  assert(!to->size);
  if (!EXTEND(ctx, to->large, from->large.size)) return;
  for (size_t i = 0; i < from->large.size; i++)
    pl_bigint_copy(ctx, &to->large.at[i], &from->large.at[i]);
  APPEND(ctx, *to, from->at, from->size);
  to->places = from->places;
}

void pl_weights_free(context *ctx, weight_list *list) {
  for (size_t i = 0; i < list->large.size; i++) pl_bigint_free(ctx, &list->large.at[i]);
  RELEASE(ctx, list->large, *list);
  list->places = 0;
}
