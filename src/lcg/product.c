// x * y + r = z, for any signs: a product, or a division by a variable.
//
// It wakes when any bound moves. A factor's range is cut into its negative part, its zero and its
// positive part, on each of which a product is monotone. The reason is as few of the eight bounds
// as still leave no solution.
#include "lcg/propagator.h"

#include <math.h>

enum { X, Y, R, Z, OPERANDS, SIGNS = 3 };

typedef struct {
  wide low, high;
} interval;

// This exceeds any value, and any product of two values.
static const wide far = ((wide)1 << 126) + ((wide)1 << 66);

static bool is_empty(interval a) { return a.low > a.high; }
static interval meet(interval a, interval b) {
  return (interval){MAX(a.low, b.low), MIN(a.high, b.high)};
}
static interval join(interval a, interval b) {
  return (interval){MIN(a.low, b.low), MAX(a.high, b.high)};
}
static interval negated(interval a) { return (interval){-a.high, -a.low}; }
static interval minus(interval a, interval b) { return (interval){a.low - b.high, a.high - b.low}; }

static interval part_of(interval a, int sign) {
  return meet(a, (interval){sign < 0 ? -far : sign, sign > 0 ? far : sign});
}

static interval times(interval a, interval b, bool square) {
  const wide ends[] = {a.low * b.low, a.high * b.high};
  const interval straight = {MIN(ends[0], ends[1]), MAX(ends[0], ends[1])};
  if (square) return (interval){a.low < 0 && a.high > 0 ? 0 : straight.low, straight.high};
  const wide crossed[] = {a.low * b.high, a.high * b.low};
  return join(straight, (interval){MIN(crossed[0], crossed[1]), MAX(crossed[0], crossed[1])});
}

static wide root_of(wide a) {
  assert(a >= 0);
  wide root = (wide)sqrt((double)a);
  while (root * root > a) root--;
  while ((root + 1) * (root + 1) <= a) root++;
  return root;
}

// Returns the x for which x * y is in `product` for some y in `other`, which has one sign. The ends
// are rounded inwards, so they may cross.
static interval factors_for(interval product, interval other, bool square) {
  if (!other.low)
    return is_empty(part_of(product, 0)) ? (interval){far, -far} : (interval){-far, far};
  if (square) {
    if (product.high < 0) return (interval){far, -far};
    const interval roots = {product.low > 0 ? root_of(product.low - 1) + 1 : 1,
                            root_of(product.high)};
    return other.low > 0 ? roots : negated(roots);
  }

  const interval p = other.low > 0 ? product : negated(product);
  const interval o = other.low > 0 ? other : negated(other);
  return (interval){pl_ceiling_divide(p.low, p.low > 0 ? o.high : o.low),
                    pl_floor_divide(p.high, p.high > 0 ? o.low : o.high)};
}

// Each sign of the other factor contributes an interval, unless that lies outside `own`.
static interval narrow_factor(interval own, interval other, interval product, bool square) {
  interval found = {far, -far};
  for (int sign = -1; sign <= 1; sign++) {
    if (is_empty(part_of(other, sign))) continue;
    interval factors = factors_for(product, part_of(other, sign), square);
    if (square && !sign) factors = meet(factors, (interval){0, 0});
    if (factors.high >= own.low && factors.low <= own.high) found = join(found, factors);
  }
  return found;
}

static interval range_of(const theory *t, const operand *o) {
  return (interval){pl_least(t, o->of) + o->offset, pl_most(t, o->of) + o->offset};
}

static bool confine(theory *t, const operand *o, interval to, cause why) {
  return pl_raise(t, o->of, to.low - o->offset, why) && pl_cap(t, o->of, to.high - o->offset, why);
}

static bool propagate(theory *t, uint32_t index) {
  const operand *const o = pl_operands(t, &t->propagators.at[index].constraint);
  const cause why = pl_cause(BY_CONSTRAINT, index);
  const interval made = times(range_of(t, o + X), range_of(t, o + Y), pl_is_square(o));
  pl_tick_within(t->ctx, 10);
  if (!confine(t, o + Z, minus(made, negated(range_of(t, o + R))), why) ||
      !confine(t, o + R, minus(range_of(t, o + Z), made), why))
    return false;

  const interval wanted = minus(range_of(t, o + Z), range_of(t, o + R));
  for (size_t i = X; i <= Y; i++) {
    const interval own = range_of(t, o + i), other = range_of(t, o + X + Y - i);
    if (!confine(t, o + i, narrow_factor(own, other, wanted, pl_is_square(o)), why)) return false;
  }
  return true;
}

static bool excludes(const theory *t, const constraint *r, box within) {
  const operand *const o = pl_operands(t, r);
  interval ranges[OPERANDS];
  for (size_t i = 0; i < OPERANDS; i++)
    ranges[i] = (interval){pl_least_in(t, within, o[i].of) + o[i].offset,
                           pl_most_in(t, within, o[i].of) + o[i].offset};

  const interval wanted = minus(ranges[Z], ranges[R]);
  for (int i = 0; i < SIGNS * SIGNS; i++) {
    const interval x = part_of(ranges[X], i / SIGNS - 1), y = part_of(ranges[Y], i % SIGNS - 1);
    if (is_empty(x) || is_empty(y) || (pl_is_square(o) && i / SIGNS != i % SIGNS)) continue;
    if (!is_empty(meet(times(x, y, pl_is_square(o)), wanted))) return false;
  }
  return true;
}

static void explain(theory *t, const constraint *r) {
  for (size_t i = 0; i < 2 * (size_t)OPERANDS; i++) {
    const view v = pl_mirror_if(pl_operands(t, r)[i / 2].of, i % 2);
    pl_because(t, v, pl_least_then(t, v));
  }

  for (size_t i = t->premises.size; i--;) {
    const view_bound tried = t->premises.at[i];
    t->premises.at[i] = LAST(t->premises);
    t->premises.size--;
    if (!excludes(t, r, BOX_PREMISES)) t->premises.at[t->premises.size++] = tried;
  }
  pl_tick_within(t->ctx, 50);
}

static void prepare(theory *t, uint32_t index) {
  const constraint *const r = &t->propagators.at[index].constraint;
  for (uint32_t i = 0; i < 2 * r->size; i++)
    pl_wake_on_rise(t, pl_mirror_if(pl_operands(t, r)[i / 2].of, i % 2), index, NO_TAG);
}

const propagator_kind pl_product = {PRIORITY_HIGH, prepare, propagate, .explain = explain,
                                    .excludes = excludes};
