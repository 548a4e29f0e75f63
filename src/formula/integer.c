#include "formula/integer.h"

#include "base/numbers.h"
#include "base/sparse.h"
#include "formula/adder.h"

// A ladder propagates bounds fully, but a sum of two costs the square of its height.
enum { MAX_LADDER = 1024 };

integer pl_integer_constant(int64_t value) { return (integer){REF_FALSE, value, value, value}; }

static bool fits(wide value) { return value >= INT64_MIN && value <= INT64_MAX; }

static void widen(context *ctx, accumulator *total, wide one_end, wide other_end) {
  if (__builtin_add_overflow(total->low, MIN(one_end, other_end), &total->low) ||
      __builtin_add_overflow(total->high, MAX(one_end, other_end), &total->high))
    pl_fail_range(ctx);
}

// Adds `factor * a`, leaving the bounds to the caller.
static void add_scaled(context *ctx, linear *l, integer a, wide factor) {
  wide scaled = 0;
  if (__builtin_mul_overflow(a.constant, factor, &scaled) || scaled >> 96 > 0 ||
      scaled >> 96 < -1) {
    pl_fail_range(ctx);
    return;
  }
  l->constant += scaled;
  pl_linear_add_sum(ctx, l, a.sum, factor);
}

void pl_accumulate(context *ctx, accumulator *total, integer a, wide factor) {
  widen(ctx, total, a.low * factor, a.high * factor);
  add_scaled(ctx, &total->sum, a, factor);
}

void pl_accumulate_formula(context *ctx, accumulator *total, ref f, wide factor) {
  widen(ctx, total, 0, factor);
  pl_linear_add(ctx, &total->sum, f, factor);
}

integer pl_accumulated(context *ctx, accumulator *total) {
  const uint64_t span = pl_linear_normalise(ctx, &total->sum);
  const wide constant = total->sum.constant;
  const integer result = {pl_linear_node(ctx, &total->sum), constant, MAX(total->low, constant),
                          MIN(total->high, constant + span)};
  RELEASE(ctx, total->sum.terms);
  if (!fits(result.low) || !fits(result.high)) pl_fail_range(ctx);
  return pl_ok(ctx) ? result : pl_integer_constant(0);
}

static integer from_ladder(context *ctx, const ref *rungs, size_t count, wide low) {
  accumulator total = {.sum.constant = low, .low = low, .high = low + (wide)count};
  if (count)
    pl_linear_add(ctx, &total.sum,
                  count == 1 ? rungs[0] : pl_intern_list(ctx, NODE_LADDER, rungs, count, NULL, 0),
                  1);
  return pl_accumulated(ctx, &total);
}

static integer from_bits(context *ctx, const ref *bits, size_t count, wide offset, wide low,
                         wide high) {
  accumulator total = {.sum.constant = offset, .low = low, .high = high};
  for (size_t i = 0; i < count; i++) pl_linear_add(ctx, &total.sum, bits[i], (wide)1 << i);
  return pl_accumulated(ctx, &total);
}

static ref digit(context *ctx, const char *name, const char *role, wide number) {
  if (!name) return pl_fresh(ctx, NULL, 0);
  text label = {0};
  pl_put(ctx, &label, name);
  pl_put(ctx, &label, role);
  pl_put_number(ctx, &label, number);
  const ref f = pl_fresh(ctx, label.at, label.size);
  RELEASE(ctx, label);
  return f;
}

// Where `most` has a 0, the number has one too, or else has a 0 in place of a higher 1.
static void limit_bits(context *ctx, clauses *domain, unsigned width, uint64_t most) {
  lit clause[MAX_BITS];
  size_t ones = 0;
  for (unsigned i = width; i--;) {
    clause[ones] = pl_not(pl_positive(i + 1));
    if (most >> i & 1U)
      ones++;
    else
      pl_clauses_add(ctx, domain, clause, ones + 1);
  }
}

integer pl_integer_variable(context *ctx, int64_t low, int64_t high, const char *name) {
  assert(low <= high);
  const uint64_t span = (uint64_t)((wide)high - low);
  const bool unary = span <= MAX_LADDER;
  const unsigned count = unary ? (unsigned)span : pl_bit_width(span);
  ref digits[MAX_LADDER] = {{0}};
  clauses domain = {0};
  for (unsigned i = 0; i < count; i++) {
    digits[i] = unary ? digit(ctx, name, ">=", (wide)low + i + 1) : digit(ctx, name, ".bit", i);
    if (unary && i)
      pl_clauses_add(ctx, &domain, (const lit[]){pl_positive(i), pl_not(pl_positive(i + 1))}, 2);
  }

  if (!unary) limit_bits(ctx, &domain, count, span);
  const ref condition = count > 1 ? pl_clause_set(ctx, digits, count, &domain) : REF_FALSE;
  RELEASE(ctx, domain.lits);
  for (unsigned i = 0; i < count && pl_ok(ctx); i++) pl_node(ctx, digits[i])->first = condition;
  return unary ? from_ladder(ctx, digits, count, low)
               : from_bits(ctx, digits, count, low, low, high);
}

integer pl_integer_add(context *ctx, integer a, integer b, wide factor) {
  accumulator total = {0};
  pl_accumulate(ctx, &total, a, 1);
  pl_accumulate(ctx, &total, b, factor);
  return pl_accumulated(ctx, &total);
}

// The single ladder or formula that `a` is a shift of, or REF_FALSE.
static ref lone_atom(const context *ctx, integer a) {
  const node *const n = pl_node(ctx, a.sum);
  return pl_arity(n) == 1 && pl_weights(n)[0] == 1 ? n->list->items[0] : REF_FALSE;
}

static bool is_lone(const context *ctx, integer a) { return !pl_is_false(lone_atom(ctx, a)); }

static ref reaches(context *ctx, integer a, wide value) {
  if (value <= a.low || value > a.high) return pl_truth(value <= a.low);
  const ref atom = lone_atom(ctx, a);
  if (!pl_is_false(atom)) return pl_rung(ctx, atom, (uint32_t)(value - a.constant));
  linear l = {.constant = -value};
  add_scaled(ctx, &l, a, 1);
  const ref result = pl_linear_compare(ctx, &l, RELATION_GE, ENCODING_AUTO);
  RELEASE(ctx, l.terms);
  return result;
}

static ref equals(context *ctx, integer a, wide value) {
  const ref reached = reaches(ctx, a, value);
  return pl_and(ctx, reached, pl_negate(reaches(ctx, a, value + 1)));
}

// The direct encoding: unlike "less or greater", it strikes a value out as soon as it is taken.
static ref differ_by_values(context *ctx, integer a, integer b) {
  ref_array pairs = {0};
  for (wide v = MAX(a.low, b.low); v <= MIN(a.high, b.high) && pl_spend(ctx, 2); v++) {
    const ref first = equals(ctx, a, v);
    const ref both = pl_and(ctx, first, equals(ctx, b, v));
    PUSH(ctx, pairs, both);
  }
  const ref result = pl_negate(pl_any(ctx, pairs.at, pairs.size));
  RELEASE(ctx, pairs);
  return result;
}

ref pl_integer_compare(context *ctx, integer a, relation how, integer b, encoding wanted) {
  if (a.high < b.low)
    return pl_truth(how == RELATION_NE || how == RELATION_LT || how == RELATION_LE);
  if (a.low > b.high)
    return pl_truth(how == RELATION_NE || how == RELATION_GT || how == RELATION_GE);

  if (how <= RELATION_NE && is_lone(ctx, a) && b.low == b.high)
    return pl_negate_if(equals(ctx, a, b.low), how == RELATION_NE);
  if (how == RELATION_NE && !wanted && !pl_same(a.sum, b.sum) && is_lone(ctx, a) && is_lone(ctx, b))
    return differ_by_values(ctx, a, b);
  linear l = {0};
  add_scaled(ctx, &l, a, 1);
  add_scaled(ctx, &l, b, -1);
  const ref result = pl_linear_compare(ctx, &l, how, wanted);
  RELEASE(ctx, l.terms);
  return result;
}

// Bit i of an atom's value is set on runs of 2^i values.
static ref atom_bit(context *ctx, ref atom, unsigned i) {
  const uint32_t height = pl_height(ctx, atom), run = 1U << i;
  ref result = REF_FALSE;
  for (uint32_t from = run; from <= height; from += 2 * run) {
    const ref past = from + run <= height ? pl_rung(ctx, atom, from + run) : REF_FALSE;
    result = pl_or(ctx, result, pl_and(ctx, pl_rung(ctx, atom, from), pl_negate(past)));
  }
  return result;
}

static void add_multiple(context *ctx, binary *sum, ref f, uint64_t weight) {
  binary addend = {.width = sum->width};
  for (unsigned i = 0; i < sum->width; i++) addend.bit[i] = weight >> i & 1U ? f : REF_FALSE;
  pl_ripple_add(ctx, sum, &addend, sum->width);
}

// `a - offset`, for an offset no greater than `a.low`. It fits the width, so carries out are moot.
static binary to_binary(context *ctx, integer a, wide offset) {
  binary sum = {.width = pl_bit_width((uint64_t)(a.high - offset))};
  for (uint32_t t = 0; t < pl_arity(pl_node(ctx, a.sum)) && pl_spend(ctx, sum.width); t++) {
    const ref atom = pl_child(pl_node(ctx, a.sum), t);
    const uint64_t weight = pl_weights(pl_node(ctx, a.sum))[t];
    for (unsigned i = 0; i < pl_bit_width(pl_height(ctx, atom)); i++)
      add_multiple(ctx, &sum, atom_bit(ctx, atom, i), weight << i);
  }
  add_multiple(ctx, &sum, REF_TRUE, (uint64_t)(a.constant - offset));
  return sum;
}

// With x = a - a.low and y = b - b.low: a * b = x * y + x * b.low + y * a.low + a.low * b.low.
integer pl_integer_multiply(context *ctx, integer a, integer b) {
  if (a.low == a.high) return pl_integer_add(ctx, pl_integer_constant(0), b, a.low);
  if (b.low == b.high) return pl_integer_add(ctx, pl_integer_constant(0), a, b.low);
  const wide corners[] = {a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high};
  accumulator total = {.sum.constant = corners[0], .low = corners[0], .high = corners[0]};
  for (size_t i = 1; i < 4; i++) {
    total.low = MIN(total.low, corners[i]);
    total.high = MAX(total.high, corners[i]);
  }

  if (!fits(total.low) || !fits(total.high)) {
    pl_fail_range(ctx);
    return pl_integer_constant(0);
  }

  const binary x = to_binary(ctx, a, a.low), y = to_binary(ctx, b, b.low);
  for (unsigned i = 0; i < x.width; i++) {
    pl_linear_add(ctx, &total.sum, x.bit[i], b.low * ((wide)1 << i));
    for (unsigned j = 0; j < y.width; j++)
      pl_linear_add(ctx, &total.sum, pl_and(ctx, x.bit[i], y.bit[j]), (wide)1 << (i + j));
  }

  for (unsigned j = 0; j < y.width; j++)
    pl_linear_add(ctx, &total.sum, y.bit[j], a.low * ((wide)1 << j));
  return pl_accumulated(ctx, &total);
}

// The rung for v says that some item reaches v, or that all do.
static integer extreme_ladder(context *ctx, const integer *items, size_t count, bool greatest,
                              wide low, wide high) {
  ref rungs[MAX_LADDER] = {{0}};
  ref *const each = NEW(ctx, ref, count);
  for (wide v = low + 1; v <= high && each && pl_ok(ctx); v++) {
    for (size_t i = 0; i < count && pl_spend(ctx, 1); i++) each[i] = reaches(ctx, items[i], v);
    rungs[v - low - 1] = greatest ? pl_any(ctx, each, count) : pl_all(ctx, each, count);
  }
  pl_free(ctx, each);
  return from_ladder(ctx, rungs, (size_t)(high - low), low);
}

static integer extreme_bits(context *ctx, integer a, integer b, bool greatest) {
  const ref take_a =
      pl_integer_compare(ctx, a, greatest ? RELATION_GE : RELATION_LE, b, ENCODING_AUTO);
  if (pl_constant(take_a)) return pl_is_true(take_a) ? a : b;
  const wide offset = MIN(a.low, b.low);
  binary x = to_binary(ctx, a, offset);
  const binary y = to_binary(ctx, b, offset);
  const unsigned width = MAX(x.width, y.width);
  for (unsigned i = 0; i < width; i++) x.bit[i] = pl_ite(ctx, take_a, x.bit[i], y.bit[i]);
  return from_bits(ctx, x.bit, width, offset, greatest ? MAX(a.low, b.low) : offset,
                   greatest ? MAX(a.high, b.high) : MIN(a.high, b.high));
}

// `floor` is a lower bound that the caller knows.
static integer extreme(context *ctx, const integer *items, size_t count, bool greatest,
                       wide floor) {
  assert(count);
  if (count == 1) return items[0];
  wide low = items[0].low, high = items[0].high;
  for (size_t i = 1; i < count; i++) {
    if ((items[i].low > low) == greatest) low = items[i].low;
    if ((items[i].high > high) == greatest) high = items[i].high;
  }

  low = MAX(low, floor);
  if (high - low <= MAX_LADDER)
    return extreme_ladder(ctx, items, count, greatest, low, MAX(low, high));
  integer result = items[0];
  for (size_t i = 1; i < count && pl_spend(ctx, 1); i++)
    result = extreme_bits(ctx, result, items[i], greatest);
  result.low = MAX(result.low, low);
  return result;
}

// Of the items that differ only by a constant, one always wins, so the others are left out.
static integer extreme_of_list(context *ctx, const integer *items, size_t count, bool greatest) {
  ARRAY(integer) rivals = {0};
  sparse place_of = {0}; // by sum, from 1
  for (size_t i = 0; i < count && pl_spend(ctx, 2); i++) {
    cell *const place = pl_cell(ctx, &place_of, pl_index(items[i].sum));
    if (!place->value && PUSH(ctx, rivals, items[i])) place->value = (uint32_t)rivals.size;
    if (!pl_ok(ctx)) break;
    assert(place->value && rivals.at);
    integer *const rival = &rivals.at[place->value - 1];
    if (greatest ? items[i].constant > rival->constant : items[i].constant < rival->constant)
      *rival = items[i];
  }

  const integer result = rivals.size && pl_ok(ctx)
                             ? extreme(ctx, rivals.at, rivals.size, greatest, INT64_MIN)
                             : pl_integer_constant(0);
  pl_sparse_free(ctx, &place_of);
  RELEASE(ctx, rivals);
  return result;
}

integer pl_integer_max(context *ctx, const integer *items, size_t count) {
  return extreme_of_list(ctx, items, count, true);
}

integer pl_integer_min(context *ctx, const integer *items, size_t count) {
  return extreme_of_list(ctx, items, count, false);
}

integer pl_integer_abs(context *ctx, integer a) {
  if (a.low >= 0) return a;
  const integer both[] = {a, pl_integer_add(ctx, pl_integer_constant(0), a, -1)};
  return a.high <= 0 ? both[1] : extreme(ctx, both, 2, true, 0);
}
