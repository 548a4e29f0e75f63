// A bound is encoded exactly by full adders. The same bound on the leading bits of the coefficients
// is implied, and is added because propagation and the LP can use it.
#include "formula/big_coefficients.h"

// The number of leading bits. The LP leaves out a row that has more.
enum { COARSE_BITS = 46 };

void pl_big_sum_add(context *ctx, big_sum *sum, ref formula, const bigint *coefficient) {
  if (PUSH(ctx, *sum, (big_term){formula}))
    pl_bigint_copy(ctx, &LAST(*sum).coefficient, coefficient);
}

static void add_linear(context *ctx, big_sum *sum, const linear *l) {
  for (size_t i = 0; i <= l->terms.size; i++) {
    const term t = i < l->terms.size ? l->terms.at[i] : (term){REF_TRUE, l->constant};
    if (PUSH(ctx, *sum, (big_term){t.atom})) pl_bigint_set(ctx, &LAST(*sum).coefficient, t.weight);
  }
}

void pl_big_sum_cut(context *ctx, big_sum *sum, size_t size) {
  while (sum->size > size) pl_bigint_free(ctx, &POP(*sum).coefficient);
}

void pl_big_sum_free(context *ctx, big_sum *sum) {
  pl_big_sum_cut(ctx, sum, 0);
  RELEASE(ctx, *sum);
}

// Makes every coefficient positive, and moves the constants to the other side, which is `bound`.
static void normalise(context *ctx, big_sum *sum, bigint *bound, bigint *total) {
  size_t kept = 0;
  for (size_t i = 0; i < sum->size; i++) {
    big_term t = sum->at[i];
    if (t.coefficient.is_negative) {
      pl_bigint_subtract(ctx, bound, &t.coefficient);
      pl_bigint_negate(&t.coefficient);
      t.formula = pl_negate(t.formula);
    }
    if (pl_is_true(t.formula)) pl_bigint_subtract(ctx, bound, &t.coefficient);
    if (pl_constant(t.formula) || !pl_bigint_sign(&t.coefficient)) {
      pl_bigint_free(ctx, &t.coefficient);
      continue;
    }
    pl_bigint_add(ctx, total, &t.coefficient);
    sum->at[kept++] = t;
  }
  sum->size = kept;
}

// Reduces a column to one bit, the oldest bits first, so that the adders form a shallow tree.
static ref add_column(context *ctx, ref_array *column, ref_array *carries) {
  size_t next = 0;
  while (next + 1 < column->size && pl_spend(ctx, 10) && pl_ok(ctx)) {
    const ref a = column->at[next++], b = column->at[next++];
    const ref c = next < column->size ? column->at[next++] : REF_FALSE;
    const ref differ = pl_xor(ctx, a, b), bit = pl_xor(ctx, differ, c),
              carry = pl_ite(ctx, differ, c, a);
    PUSH(ctx, *column, bit);
    PUSH(ctx, *carries, carry);
  }
  return next < column->size ? column->at[next] : REF_FALSE;
}

// "sum >= bound", or with `or_equal` false "sum > bound", for a bound from 0 to the total. Equal
// formulas are one node, so the bounds on one sum share its adders.
static ref compare_by_adders(context *ctx, const big_sum *sum, const bigint *bound, size_t width,
                             bool or_equal) {
  ref_array column = {0}, carries = {0};
  ref holds = or_equal ? REF_TRUE : REF_FALSE;
  for (size_t place = 0; place < width && pl_spend(ctx, sum->size) && pl_ok(ctx); place++) {
    column.size = 0;
    for (size_t i = 0; i < sum->size; i++)
      if (pl_bigint_bits(&sum->at[i].coefficient, place, 1)) PUSH(ctx, column, sum->at[i].formula);
    APPEND(ctx, column, carries.at, carries.size);
    carries.size = 0;
    const ref bit = add_column(ctx, &column, &carries);
    holds = (pl_bigint_bits(bound, place, 1) ? pl_and : pl_or)(ctx, bit, holds);
  }
  RELEASE(ctx, column, carries);
  return holds;
}

static bool has_bits_below(const bigint *a, size_t place) {
  for (size_t first = 0; first < place; first += 64)
    if (pl_bigint_bits(a, first, (unsigned)MIN(place - first, (size_t)64))) return true;
  return false;
}

static wide rounded_up(const bigint *a, size_t shift) {
  return (wide)pl_bigint_bits(a, shift, 64) + has_bits_below(a, shift);
}

// Returns "the true terms weigh at least `needed`" on the leading bits, or the same for the false
// terms if `flipped`. Coefficients are saturated. `*is_exact` says whether rounding lost nothing.
static ref coarse_bound(context *ctx, const big_sum *sum, const bigint *needed, bool flipped,
                        bool *is_exact) {
  const size_t width = pl_bigint_width(needed), shift = width - MIN(width, (size_t)COARSE_BITS);
  linear l = {.constant = -rounded_up(needed, shift)};
  *is_exact = true;
  for (size_t i = 0; i < sum->size; i++) {
    const bigint *const own = &sum->at[i].coefficient;
    const bool is_enough = pl_bigint_compare(own, needed) >= 0;
    *is_exact &= is_enough || !has_bits_below(own, shift);
    pl_linear_add(ctx, &l, pl_negate_if(sum->at[i].formula, flipped),
                  rounded_up(is_enough ? needed : own, shift));
  }

  const bool fits = pl_linear_normalise(ctx, &l) <= UINT64_MAX;
  const ref holds = fits ? pl_linear_compare(ctx, &l, RELATION_GE, ENCODING_AUTO) : REF_TRUE;
  *is_exact &= fits;
  RELEASE(ctx, l.terms);
  return holds;
}

// "sum >= bound", or with `flipped` "sum <= bound".
static ref bound_sum(context *ctx, const big_sum *sum, const bigint *bound, const bigint *total,
                     bool flipped) {
  bigint needed = {0};
  pl_bigint_copy(ctx, &needed, flipped ? total : bound);
  if (flipped) pl_bigint_subtract(ctx, &needed, bound);

  ref holds = pl_bigint_sign(&needed) <= 0 ? REF_TRUE : REF_FALSE;
  bool is_exact = true;
  if (pl_is_false(holds) && pl_bigint_compare(&needed, total) <= 0)
    holds = coarse_bound(ctx, sum, &needed, flipped, &is_exact);
  if (!is_exact)
    holds =
        pl_and(ctx, holds,
               pl_negate_if(compare_by_adders(ctx, sum, bound, pl_bigint_width(total), !flipped),
                            flipped));
  pl_bigint_free(ctx, &needed);
  return holds;
}

static ref compare_big(context *ctx, big_sum *sum, relation how) {
  bigint bound = {0}, total = {0}, step = {0};
  normalise(ctx, sum, &bound, &total);
  pl_bigint_set(ctx, &step, (how == RELATION_GT) - (how == RELATION_LT));
  pl_bigint_add(ctx, &bound, &step);

  ref holds = REF_TRUE;
  if (how != RELATION_LT && how != RELATION_LE) holds = bound_sum(ctx, sum, &bound, &total, false);
  if (how != RELATION_GT && how != RELATION_GE)
    holds = pl_and(ctx, holds, bound_sum(ctx, sum, &bound, &total, true));
  pl_bigint_free(ctx, &bound);
  pl_bigint_free(ctx, &total);
  pl_bigint_free(ctx, &step);
  return pl_negate_if(holds, how == RELATION_NE);
}

ref pl_compare_any_size(context *ctx, linear *small, big_sum *large, relation how) {
  if (pl_linear_normalise(ctx, small) <= UINT64_MAX && !large->size)
    return pl_linear_compare(ctx, small, how, ENCODING_AUTO);
  add_linear(ctx, large, small);
  return compare_big(ctx, large, how);
}
