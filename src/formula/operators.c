#include "formula/operators.h"

#include "base/sparse.h"

typedef ARRAY(integer) integer_array;

// The values from `low` to `high`.
typedef struct {
  wide low, high;
} range;

static range range_of(const context *ctx, integer a) { return (range){a.low, pl_high(ctx, a)}; }
static range only(wide value) { return (range){value, value}; }
static range hull(range a, range b) { return (range){MIN(a.low, b.low), MAX(a.high, b.high)}; }
static bool contains(range r, wide value) { return r.low <= value && value <= r.high; }

static integer unless(context *ctx, ref undefined, integer a) {
  a.undefined = pl_or(ctx, a.undefined, undefined);
  return a;
}

// `first_index` is for an element. The result is defined everywhere.
static integer intern(context *ctx, node_kind kind, const integer *operands, size_t count,
                      range values, int64_t first_index) {
  if (!pl_fits(values.low) || !pl_fits(values.high)) pl_fail_range(ctx);
  if (pl_ok(ctx) && values.low == values.high) return pl_integer_constant((int64_t)values.low);
  const size_t length = WORD_OPERANDS + count + (kind == NODE_ELEMENT);
  uint64_t *const words = pl_allocate(ctx, length, sizeof(uint64_t) + sizeof(ref));
  if (!words) return pl_integer_constant(0);

  ref *const atoms = (ref *)(words + length);
  words[WORD_WIDTH] = (uint64_t)(values.high - values.low);
  words[WORD_LOW] = (uint64_t)values.low;
  for (size_t i = 0; i < count; i++) {
    atoms[i] = operands[i].atom;
    words[WORD_OPERANDS + i] = (uint64_t)operands[i].low;
  }
  if (kind == NODE_ELEMENT) words[length - 1] = (uint64_t)first_index;

  const ref atom = pl_intern_list(ctx, kind, atoms, count, words, length * sizeof *words);
  pl_free(ctx, words);
  return (integer){.atom = atom, .low = (int64_t)values.low};
}

static integer scaled(context *ctx, integer a, wide factor) {
  return factor == 1 ? a : pl_integer_add(ctx, pl_integer_constant(0), a, factor);
}

// Makes an operator whose value is one of its operands, or the negation of one. A factor common to
// those operands is taken out, so that a solver knows the step of the result.
static integer make_selection(context *ctx, node_kind kind, integer *operands, size_t count,
                              range values, int64_t first_index) {
  const size_t first = kind == NODE_ELEMENT;
  uint64_t factor = 0;
  for (size_t i = first; i < count; i++) factor = pl_common_factor(ctx, operands[i], factor);
  factor = MAX(factor, 1);

  for (size_t i = first; i < count && pl_spend(ctx, 1); i++)
    operands[i] = pl_integer_reduce(ctx, operands[i], factor);
  values = (range){values.low / factor, values.high / factor};
  return scaled(ctx, intern(ctx, kind, operands, count, values, first_index), factor);
}

static ref reaches(context *ctx, integer a, wide value) {
  return pl_integer_compare(ctx, (integer){.atom = a.atom, .low = a.low}, RELATION_GE,
                            pl_integer_constant((int64_t)value), ENCODING_AUTO);
}

// With x and y of 0 or 1: (a + x) * (b + y) = a * b + b * x + a * y + x * y.
static integer multiply_bits(context *ctx, integer a, integer b) {
  const ref x = pl_atom_at_least(ctx, a.atom, 1), y = pl_atom_at_least(ctx, b.atom, 1);
  accumulator total = {.sum.constant = (wide)a.low * b.low};
  pl_accumulate(ctx, &total, (integer){.atom = a.atom}, b.low);
  pl_accumulate(ctx, &total, (integer){.atom = b.atom}, a.low);
  pl_accumulate(ctx, &total, pl_integer_of(pl_and(ctx, x, y)), 1);
  return pl_accumulated(ctx, &total);
}

// With larger constants, a partial sum could overflow although the product does not.
static bool is_small_bit(const context *ctx, integer a) {
  return pl_width(ctx, a.atom) == 1 && pl_magnitude(a.low) <= INT32_MAX;
}

static integer multiply(context *ctx, integer a, integer b) {
  if (pl_is_fixed(a)) return scaled(ctx, b, a.low);
  if (pl_is_fixed(b)) return scaled(ctx, a, b.low);
  if (is_small_bit(ctx, a) && is_small_bit(ctx, b)) return multiply_bits(ctx, a, b);

  const range x = range_of(ctx, a), y = range_of(ctx, b);
  range values = hull(only(x.low * y.low), only(x.high * y.high));
  if (!pl_same(a.atom, b.atom) || a.low != b.low)
    values = hull(values, hull(only(x.low * y.high), only(x.high * y.low)));
  else if (contains(x, 0))
    values.low = 0;

  const uint64_t key_a = pl_node(ctx, a.atom)->key, key_b = pl_node(ctx, b.atom)->key;
  const bool ordered = key_a != key_b ? key_a < key_b : a.low <= b.low;
  return intern(ctx, NODE_PRODUCT, (const integer[]){ordered ? a : b, ordered ? b : a}, 2, values,
                0);
}

integer pl_integer_multiply(context *ctx, integer a, integer b) {
  const uint64_t of_a = pl_is_fixed(a) ? 1 : pl_common_factor(ctx, a, 0);
  const uint64_t of_b = pl_is_fixed(b) ? 1 : pl_common_factor(ctx, b, 0);
  const integer plain =
      multiply(ctx, pl_integer_reduce(ctx, a, of_a), pl_integer_reduce(ctx, b, of_b));
  return unless(ctx, pl_or(ctx, a.undefined, b.undefined),
                scaled(ctx, scaled(ctx, plain, of_a), of_b));
}

// A quotient is monotone on each side of a divisor of 0, so its extremes are at these corners.
static range quotients(range a, range b) {
  const wide divisors[] = {b.low, b.high, -1, contains(b, 0) ? 0 : 1};
  range values = only(pl_floor_divide(a.low, b.low ? b.low : 1));
  for (size_t i = 0; i < sizeof divisors / sizeof *divisors; i++) {
    if (!contains(b, divisors[i])) continue;
    const wide divisor = divisors[i] ? divisors[i] : 1;
    values = hull(values, hull(only(pl_floor_divide(a.low, divisor)),
                               only(pl_floor_divide(a.high, divisor))));
  }
  return values;
}

static range remainders(range a, range b) {
  const range values = {MIN(b.low + 1, 0), MAX(b.high - 1, 0)};
  return (range){values.low, a.low >= 0 ? MIN(values.high, a.high) : values.high};
}

static integer division(context *ctx, node_kind kind, integer a, integer b) {
  const range x = range_of(ctx, a), y = range_of(ctx, b);
  return intern(ctx, kind, (const integer[]){a, b}, 2,
                kind == NODE_QUOTIENT ? quotients(x, y) : remainders(x, y), 0);
}

// The one quotient that overflows cannot occur in a node that was built as a remainder.
integer pl_other_half(context *ctx, ref half) {
  const node *const n = pl_node(ctx, half);
  const integer a = pl_operand(n, 0), b = pl_operand(n, 1);
  if (n->kind == NODE_QUOTIENT) return division(ctx, NODE_REMAINDER, a, b);
  range values = quotients(range_of(ctx, a), range_of(ctx, b));
  values.high = MIN(values.high, INT64_MAX);
  return intern(ctx, NODE_QUOTIENT, (const integer[]){a, b}, 2, values, 0);
}

static ref cannot_divide(context *ctx, integer a, integer b) {
  const ref by_zero = pl_has_value(ctx, b, 0);
  return pl_or(ctx, by_zero, pl_or(ctx, a.undefined, b.undefined));
}

integer pl_integer_divide(context *ctx, integer a, integer b) {
  const ref undefined = cannot_divide(ctx, a, b);
  if (pl_is_fixed(b) && pl_magnitude(b.low) <= 1)
    return unless(ctx, undefined, multiply(ctx, a, b));
  return unless(ctx, undefined, division(ctx, NODE_QUOTIENT, a, b));
}

integer pl_integer_modulo(context *ctx, integer a, integer b) {
  const ref undefined = cannot_divide(ctx, a, b);
  // By -1 the least integer has no quotient, but the same remainder as by 1. The divisor's atom can
  // be -1 even where the divisor is undefined.
  b.undefined = REF_FALSE;
  if (a.low == INT64_MIN)
    b = pl_integer_ite(ctx, pl_has_value(ctx, b, -1), pl_integer_constant(1), b);
  const range q = quotients(range_of(ctx, a), range_of(ctx, b));
  if (pl_is_fixed(b) && b.low && q.low == q.high)
    return unless(ctx, undefined, pl_integer_add(ctx, a, b, -q.low));
  return unless(ctx, undefined, division(ctx, NODE_REMAINDER, a, b));
}

integer pl_integer_digit(context *ctx, integer a, uint64_t place) {
  const integer above = pl_integer_divide(ctx, a, pl_integer_constant((int64_t)1 << place));
  return pl_integer_modulo(ctx, above, pl_integer_constant(2));
}

// Leaves out the dominated items. Of items that differ only by a constant, one is kept; an item
// whose range never beats the others' bound is dropped.
static void list_candidates(context *ctx, const integer *items, size_t count, bool greatest,
                            range values, integer_array *candidates) {
  sparse place_of = {0};  // by atom, from 1
  bool has_bound = false; // whether a candidate keeps the result within `values`
  for (size_t i = 0; i < count && pl_spend(ctx, 2); i++) {
    const range own = range_of(ctx, items[i]);
    const bool sets_bound = greatest ? own.low == values.low : own.high == values.high;
    const bool can_win = greatest ? own.high > values.low : own.low < values.high;
    if (!can_win && (has_bound || !sets_bound)) continue;
    has_bound |= sets_bound;

    cell *const place = pl_cell(ctx, &place_of, items[i].atom.code);
    if (!place->value && PUSH(ctx, *candidates, items[i]))
      place->value = (uint32_t)candidates->size;
    if (!pl_ok(ctx)) break;
    assert(place->value && candidates->at);
    integer *const candidate = &candidates->at[place->value - 1];
    if (greatest ? items[i].low > candidate->low : items[i].low < candidate->low)
      *candidate = items[i];
  }
  pl_sparse_free(ctx, &place_of);
}

// "Some item reaches the value", or "all do".
static ref reached_by(context *ctx, const integer_array *items, bool any, wide value) {
  ref_array each = {0};
  for (size_t i = 0; i < items->size && pl_ok(ctx); i++) {
    const ref reached = reaches(ctx, items->at[i], value);
    PUSH(ctx, each, reached);
  }
  const ref result = (any ? pl_any : pl_all)(ctx, each.at, each.size);
  RELEASE(ctx, each);
  return result;
}

ref pl_reached_by_operands(context *ctx, ref extreme, uint64_t offset) {
  const node n = *pl_node(ctx, extreme);
  const wide value = (wide)pl_own_integer(ctx, extreme).low + offset;
  integer_array operands = {0};
  for (uint32_t i = 0; i < n.length; i++) PUSH(ctx, operands, pl_operand(&n, i));
  const ref reached = reached_by(ctx, &operands, n.kind != NODE_MIN, value);
  RELEASE(ctx, operands);
  if (n.kind != NODE_ABS) return reached;
  return pl_or(ctx, reached, pl_negate(reaches(ctx, pl_operand(&n, 0), 1 - value)));
}

// A minimum or maximum that has only two values is a formula.
static integer extreme_bit(context *ctx, const integer_array *candidates, bool greatest,
                           range values) {
  const ref greater = reached_by(ctx, candidates, greatest, values.high);
  return pl_integer_add(ctx, pl_integer_of(greater), pl_integer_constant((int64_t)values.low), 1);
}

static integer extreme(context *ctx, const integer *items, size_t count, bool greatest) {
  assert(count);
  range values = range_of(ctx, items[0]);
  ref undefined = REF_FALSE;
  for (size_t i = 0; i < count && pl_spend(ctx, 1); i++) {
    const range own = range_of(ctx, items[i]);
    if ((own.low > values.low) == greatest) values.low = own.low;
    if ((own.high > values.high) == greatest) values.high = own.high;
    undefined = pl_or(ctx, undefined, items[i].undefined);
  }

  integer_array candidates = {0};
  list_candidates(ctx, items, count, greatest, values, &candidates);
  integer result = candidates.size ? candidates.at[0] : pl_integer_constant(0);
  if (candidates.size > 1 && values.high - values.low == 1)
    result = extreme_bit(ctx, &candidates, greatest, values);
  else if (candidates.size > 1)
    result = make_selection(ctx, greatest ? NODE_MAX : NODE_MIN, candidates.at, candidates.size,
                            values, 0);
  RELEASE(ctx, candidates);
  return unless(ctx, undefined, result);
}

integer pl_integer_max(context *ctx, const integer *items, size_t count) {
  return extreme(ctx, items, count, true);
}

integer pl_integer_min(context *ctx, const integer *items, size_t count) {
  return extreme(ctx, items, count, false);
}

integer pl_integer_abs(context *ctx, integer a) {
  const range own = range_of(ctx, a);
  if (own.low >= 0) return a;
  if (own.high <= 0) return scaled(ctx, a, -1);
  integer operand = a;
  return unless(ctx, a.undefined,
                make_selection(ctx, NODE_ABS, &operand, 1, (range){0, MAX(-own.low, own.high)}, 0));
}

// `items` are those that the index picks from `first` up, and it can pick both ends.
static integer choose(context *ctx, integer index, int64_t first, const integer *items,
                      size_t count) {
  if (count == 1) return (integer){.atom = items[0].atom, .low = items[0].low};
  if (count == 2 && pl_is_fixed(items[0]) && pl_is_fixed(items[1])) {
    accumulator total = {.sum.constant = items[0].low};
    pl_accumulate(ctx, &total, pl_integer_of(reaches(ctx, index, first + 1)),
                  (wide)items[1].low - items[0].low);
    return pl_accumulated(ctx, &total);
  }

  range values = range_of(ctx, items[0]);
  for (size_t i = 1; i < count; i++) values = hull(values, range_of(ctx, items[i]));
  integer_array operands = {0};
  PUSH(ctx, operands, index);
  APPEND(ctx, operands, items, count);
  const integer result =
      make_selection(ctx, NODE_ELEMENT, operands.at, operands.size, values, first);
  RELEASE(ctx, operands);
  return result;
}

integer pl_integer_element(context *ctx, integer index, const integer *items, size_t count) {
  const int64_t first = MAX(index.low, 1), last = MIN(pl_high(ctx, index), (int64_t)count);
  if (first > last) return (integer){.undefined = REF_TRUE};

  const ref too_low = pl_negate(reaches(ctx, index, 1));
  ref undefined = pl_or(ctx, too_low, reaches(ctx, index, (wide)count + 1));
  for (int64_t i = first; i <= last && pl_spend(ctx, 1); i++)
    if (!pl_is_false(items[i - 1].undefined))
      undefined =
          pl_or(ctx, undefined, pl_and(ctx, pl_has_value(ctx, index, i), items[i - 1].undefined));

  const integer result = choose(ctx, index, first, items + first - 1, (size_t)(last - first + 1));
  return unless(ctx, pl_or(ctx, undefined, index.undefined), result);
}

integer pl_integer_ite(context *ctx, ref condition, integer then, integer otherwise) {
  if (pl_constant(condition)) return pl_is_true(condition) ? then : otherwise;
  const ref undefined = pl_ite(ctx, condition, then.undefined, otherwise.undefined);
  const bool alike = pl_same(then.atom, otherwise.atom) && then.low == otherwise.low;
  const integer both[] = {otherwise, then};
  return unless(ctx, undefined, choose(ctx, pl_integer_of(condition), 0, both, alike ? 1 : 2));
}

ref pl_picks(context *ctx, ref element, uint32_t i) {
  const node n = *pl_node(ctx, element);
  assert(n.kind == NODE_ELEMENT && i >= 1 && i < n.length);
  const integer index = pl_operand(&n, 0);
  const int64_t value = pl_first_index(&n) + i - 1;
  if (i == 1) return pl_negate(reaches(ctx, index, value + 1));
  return i + 1 == n.length ? reaches(ctx, index, value) : pl_has_value(ctx, index, value);
}
