#include "formula/integer.h"

#include "base/numbers.h"
#include "base/sort.h"

#include <string.h>

enum {
  // A sum of more terms is not copied into the next. Copying costs about as much as a handle here.
  LONGEST_COPIED = 12,
  // The bits of one term. No list is long enough for such terms to overflow a `wide`.
  WIDEST_TERM = 96,
};

static void add_scaled(context *ctx, linear *l, integer a, wide factor, bool copies_any) {
  const wide reach = pl_magnitude(factor) * MAX(pl_magnitude(a.low), pl_magnitude(pl_high(ctx, a)));
  if (reach >> WIDEST_TERM) {
    pl_fail_range(ctx);
    return;
  }

  l->constant += factor * a.low;
  if (copies_any || pl_arity(pl_node(ctx, a.atom)) <= LONGEST_COPIED)
    pl_linear_add_terms(ctx, l, a.atom, factor);
  else
    pl_linear_add(ctx, l, a.atom, factor);
}

void pl_accumulate(context *ctx, accumulator *total, integer a, wide factor) {
  add_scaled(ctx, &total->sum, a, factor, false);
  if (!pl_is_false(a.undefined)) PUSH(ctx, total->undefined, a.undefined);
}

static bool normalises_to_fit(context *ctx, linear *l) {
  const wide span = pl_linear_normalise(ctx, l);
  return pl_fits(l->constant) && pl_fits(l->constant + span);
}

// A sum may overflow only in appearance, if nested terms cancel. Flattening shows that.
integer pl_accumulated(context *ctx, accumulator *total) {
  linear *const l = &total->sum;
  if (!normalises_to_fit(ctx, l)) {
    pl_linear_flatten(ctx, l, NULL, NULL);
    if (!normalises_to_fit(ctx, l)) pl_fail_range(ctx);
  }

  integer result = {pl_linear_atom(ctx, l), REF_FALSE, (int64_t)l->constant};
  if (total->undefined.size)
    result.undefined = pl_any(ctx, total->undefined.at, total->undefined.size);
  RELEASE(ctx, l->terms, total->undefined);
  return pl_ok(ctx) ? result : pl_integer_constant(0);
}

integer pl_integer_add(context *ctx, integer a, integer b, wide factor) {
  if (pl_is_fixed(b) && pl_is_false(b.undefined)) {
    const wide shift = factor * b.low;
    if (pl_fits(a.low + shift) && pl_fits(pl_high(ctx, a) + shift))
      return (integer){a.atom, a.undefined, (int64_t)(a.low + shift)};
  }

  accumulator total = {0};
  pl_accumulate(ctx, &total, a, 1);
  pl_accumulate(ctx, &total, b, factor);
  return pl_accumulated(ctx, &total);
}

uint64_t pl_common_factor(const context *ctx, integer a, uint64_t divisor) {
  const node *const n = pl_node(ctx, a.atom);
  if (!pl_is_fixed(a) && n->kind != NODE_SUM) return 1;
  divisor = pl_gcd((uint64_t)pl_magnitude(a.low), divisor);
  for (uint32_t i = 0; i < pl_arity(n) && divisor != 1; i++)
    divisor = pl_gcd(pl_weights(n)[i], divisor);
  return divisor;
}

integer pl_integer_reduce(context *ctx, integer a, uint64_t factor) {
  if (factor <= 1) return a;
  accumulator total = {.sum.constant = a.low / (wide)factor};
  pl_linear_add_terms(ctx, &total.sum, a.atom, 1);
  for (size_t i = 0; i < total.sum.terms.size; i++) total.sum.terms.at[i].weight /= factor;
  return pl_accumulated(ctx, &total);
}

integer pl_integer_flatten(context *ctx, integer a) {
  const node *const n = pl_node(ctx, a.atom);
  bool is_nested = false;
  for (uint32_t i = 0; n->kind == NODE_SUM && i < n->length; i++)
    is_nested |= pl_kind(ctx, pl_child(n, i)) == NODE_SUM;
  if (!is_nested) return a;

  accumulator total = {0};
  pl_accumulate(ctx, &total, a, 1);
  pl_linear_flatten(ctx, &total.sum, NULL, NULL);
  return pl_accumulated(ctx, &total);
}

static integer new_variable(context *ctx, int64_t low, uint64_t width, const weight_array *offsets,
                            const char *name) {
  if (!width) return pl_integer_constant(low);
  const uint64_t head[WORD_OFFSETS] = {
      [WORD_WIDTH] = width, [WORD_LOW] = (uint64_t)low, [WORD_OFFSET_COUNT] = offsets->size};
  text payload = {0};
  APPEND(ctx, payload, head, sizeof head);
  APPEND(ctx, payload, offsets->at, offsets->size * sizeof *offsets->at);
  if (name) APPEND(ctx, payload, name, strlen(name) + 1);

  const ref atom = pl_fresh_number(ctx, payload.at, payload.size, width > 1);
  RELEASE(ctx, payload);
  return (integer){.atom = atom, .low = low};
}

integer pl_integer_variable(context *ctx, int64_t low, int64_t high, const char *name) {
  assert(low <= high);
  return new_variable(ctx, low, (uint64_t)((wide)high - low), &(weight_array){0}, name);
}

integer pl_integer_among(context *ctx, const int64_t *values, size_t count, const char *name) {
  assert(count);
  int64_t low = values[0];
  for (size_t i = 1; i < count; i++) low = MIN(low, values[i]);
  keyed *const order = pl_spend(ctx, 5 * count) ? NEW(ctx, keyed, count) : NULL;
  if (!order) return pl_integer_constant(0);
  for (size_t i = 0; i < count; i++) order[i].key = (uint64_t)((wide)values[i] - low);
  pl_sort(ctx, order, count);

  weight_array offsets = {0};
  for (size_t i = 1; i < count; i++)
    if (order[i].key != order[i - 1].key) PUSH(ctx, offsets, order[i].key);
  const uint64_t width = order[count - 1].key;
  if (offsets.size == width) offsets.size = 0; // it has no hole

  const integer made = new_variable(ctx, low, width, &offsets, name);
  pl_free(ctx, order);
  RELEASE(ctx, offsets);
  return made;
}

static ref compare_values(context *ctx, integer a, relation how, integer b, encoding wanted) {
  if (pl_high(ctx, a) < b.low)
    return pl_truth(how == RELATION_NE || how == RELATION_LT || how == RELATION_LE);
  if (a.low > pl_high(ctx, b))
    return pl_truth(how == RELATION_NE || how == RELATION_GT || how == RELATION_GE);
  if (how <= RELATION_NE && pl_is_fixed(b) && pl_kind(ctx, a.atom) != NODE_SUM)
    return pl_negate_if(pl_atom_equals(ctx, a.atom, (wide)b.low - a.low), how == RELATION_NE);

  // A sum that is compared with a constant is copied at any length, since nothing is added to it.
  linear l = {0};
  add_scaled(ctx, &l, a, 1, pl_is_fixed(b));
  add_scaled(ctx, &l, b, -1, pl_is_fixed(a));
  const ref result = pl_linear_compare(ctx, &l, how, wanted);
  RELEASE(ctx, l.terms);
  return result;
}

bool pl_same_integer(context *ctx, integer a, integer b) {
  a = pl_integer_flatten(ctx, a);
  b = pl_integer_flatten(ctx, b);
  return pl_same(a.atom, b.atom) && a.low == b.low && pl_same(a.undefined, b.undefined);
}

ref pl_integer_compare(context *ctx, integer a, relation how, integer b, encoding wanted) {
  const ref holds = compare_values(ctx, a, how, b, wanted);
  return pl_and(ctx, holds, pl_negate(pl_or(ctx, a.undefined, b.undefined)));
}
