#include "encode/lower.h"

#include "base/numbers.h"
#include "formula/adder.h"
#include "formula/operators.h"
#include "formula/walk.h"

#include <string.h>

void pl_lowering_free(context *ctx, lowering *done) {
  RELEASE(ctx, done->numbers);
  pl_sparse_free(ctx, &done->place_of);
  RELEASE(ctx, done->forms);
  pl_drop_all(ctx, &done->pinned);
}

bool pl_is_lowered(const context *ctx, ref sum) {
  const node *const n = pl_node(ctx, sum);
  if (n->kind != NODE_SUM || n->length < 2) return false;
  for (uint32_t i = 0; i < n->length; i++)
    if (!pl_is_order_encodable(ctx, n->list->items[i])) return false;
  return pl_sum_total(ctx, sum) <= UINT64_MAX;
}

static unsigned width_of(wide span) {
  assert(span >= 0);
  return span >> 64 ? 64 + pl_bit_width((uint64_t)(span >> 64)) : pl_bit_width((uint64_t)span);
}

static void add_lowered(context *ctx, linear *l, lowered a, wide factor) {
  l->constant += factor * a.constant;
  pl_linear_add_terms(ctx, l, a.atom, factor);
}

// The variables and operators below the atom must have their forms.
static linear terms_of(context *ctx, const lowering *done, ref atom) {
  linear flat = {0}, l = {0};
  pl_linear_add_terms(ctx, &flat, atom, 1);
  pl_linear_flatten(ctx, &flat, NULL, NULL);
  l.constant = flat.constant;

  for (size_t i = 0; i < flat.terms.size && pl_ok(ctx); i++) {
    const term t = flat.terms.at[i];
    if (pl_is_order_encodable(ctx, t.atom)) {
      pl_linear_add(ctx, &l, t.atom, t.weight);
      continue;
    }
    const lowered form = done->forms.at[pl_peek_cell(&done->place_of, pl_index(t.atom)).value - 1];
    if (pl_is_negation(t.atom)) l.constant += t.weight * pl_width(ctx, t.atom);
    add_lowered(ctx, &l, form, pl_is_negation(t.atom) ? -t.weight : t.weight);
  }
  RELEASE(ctx, flat.terms);
  return l;
}

// The bits encode the value minus `low`.
static lowered from_binary(context *ctx, const binary *bits, wide low, wide high) {
  linear l = {.constant = low};
  for (unsigned i = 0; i < MIN(bits->width, width_of(high - low)); i++)
    pl_linear_add(ctx, &l, bits->bit[i], (wide)1 << i);
  pl_linear_normalise(ctx, &l);
  const lowered result = {pl_linear_atom(ctx, &l), l.constant, low, high};
  RELEASE(ctx, l.terms);
  return result;
}

// Frees the terms. If they cancel and their total is too large for an atom, adders sum them.
static lowered from_terms(context *ctx, linear *l, wide low, wide high) {
  lowered result = {.low = low, .high = high};
  if (pl_linear_normalise(ctx, l) <= UINT64_MAX) {
    result.atom = pl_linear_atom(ctx, l);
    result.constant = l->constant;
  } else {
    l->constant -= low;
    const binary bits = pl_to_binary(ctx, l, width_of(high - low));
    result = from_binary(ctx, &bits, low, high);
  }
  RELEASE(ctx, l->terms);
  return result;
}

static lowered from_bounds(context *ctx, const ref *bounds, uint64_t count, wide low) {
  linear l = {.constant = low};
  pl_linear_add(ctx, &l,
                count == 1 ? bounds[0]
                           : pl_intern_list(ctx, NODE_ORDER, bounds, count, &count, sizeof count),
                1);
  return from_terms(ctx, &l, low, low + count);
}

static lowered lower_operand(context *ctx, const lowering *done, const node *n, uint32_t i) {
  const integer a = pl_operand(n, i);
  linear l = terms_of(ctx, done, a.atom);
  l.constant += a.low;
  return from_terms(ctx, &l, a.low, pl_high(ctx, a));
}

static lowered negative(const context *ctx, lowered a) {
  return (lowered){pl_negate_if(a.atom, !pl_constant(a.atom)), -a.constant - pl_width(ctx, a.atom),
                   -a.high, -a.low};
}

// `a - offset`, modulo 2 to the width.
static binary to_binary(context *ctx, lowered a, wide offset, unsigned width) {
  linear l = {.constant = -offset};
  add_lowered(ctx, &l, a, 1);
  const binary bits = pl_to_binary(ctx, &l, width);
  RELEASE(ctx, l.terms);
  return bits;
}

// "l >= 0", where `l` is never further than `span` from 0. Frees the terms.
static ref not_negative(context *ctx, linear *l, wide span, encoding wanted) {
  ref result;
  if (pl_linear_normalise(ctx, l) <= UINT64_MAX) {
    result = pl_linear_compare(ctx, l, RELATION_GE, wanted);
  } else {
    const binary bits = pl_to_binary(ctx, l, width_of(span) + 1);
    result = pl_negate(pl_sign(&bits));
  }
  RELEASE(ctx, l->terms);
  return result;
}

static ref at_least(context *ctx, lowered a, lowered b) {
  if (a.low >= b.high || a.high < b.low) return pl_truth(a.low >= b.high);
  linear l = {0};
  add_lowered(ctx, &l, a, 1);
  add_lowered(ctx, &l, b, -1);
  return not_negative(ctx, &l, MAX(a.high - b.low, b.high - a.low), ENCODING_AUTO);
}

static ref reaches(context *ctx, lowered a, wide value) {
  if (value <= a.low || value > a.high) return pl_truth(value <= a.low);
  if (pl_kind(ctx, a.atom) != NODE_SUM) return pl_atom_at_least(ctx, a.atom, value - a.constant);
  return at_least(ctx, a, (lowered){REF_FALSE, value, value, value});
}

static lowered lower_variable(context *ctx, ref variable) {
  const node n = *pl_node(ctx, variable);
  linear l = {.constant = pl_own_integer(ctx, variable).low};
  const wide low = l.constant;
  for (size_t i = 0; i < pl_digit_count(&n) && pl_ok(ctx); i++)
    pl_linear_add(ctx, &l, pl_digit(ctx, variable, i), pl_digit_weight(&n, i));
  return from_terms(ctx, &l, low, low + pl_width(ctx, variable));
}

// With x = a - a.low and y = b - b.low: a * b = x * y + x * b.low + y * a.low + a.low * b.low.
static lowered multiply(context *ctx, lowered a, lowered b, wide low, wide high) {
  const binary x = to_binary(ctx, a, a.low, width_of(a.high - a.low));
  const binary y = to_binary(ctx, b, b.low, width_of(b.high - b.low));
  linear l = {.constant = a.low * b.low};
  for (unsigned i = 0; i < x.width; i++) {
    pl_linear_add(ctx, &l, x.bit[i], b.low * ((wide)1 << i));
    for (unsigned j = 0; j < y.width; j++)
      pl_linear_add(ctx, &l, pl_and(ctx, x.bit[i], y.bit[j]), (wide)1 << (i + j));
  }

  for (unsigned j = 0; j < y.width; j++) pl_linear_add(ctx, &l, y.bit[j], a.low * ((wide)1 << j));
  return from_terms(ctx, &l, low, high);
}

// Division by a power of two only takes a slice of the bits of the two's complement.
static lowered divide_by_power(context *ctx, node_kind kind, lowered a, wide power, wide low,
                               wide high) {
  const unsigned shift = width_of(power) - 1, width = width_of(high - low);
  if (kind == NODE_REMAINDER) {
    const binary bits = to_binary(ctx, a, low, width);
    return from_binary(ctx, &bits, low, high);
  }
  binary bits = to_binary(ctx, a, low * power, shift + width);
  memmove(bits.bit, bits.bit + shift, width * sizeof *bits.bit);
  return from_binary(ctx, &bits, low, high);
}

static lowered divide(context *ctx, node_kind kind, lowered a, lowered b, wide low, wide high) {
  if (b.low == b.high && b.low > 1 && !(b.low & (b.low - 1)))
    return divide_by_power(ctx, kind, a, b.low, low, high);
  const unsigned width = width_of(MAX(MAX(-a.low, a.high), MAX(-b.low, b.high))) + 1;
  const binary x = to_binary(ctx, a, 0, width), y = to_binary(ctx, b, 0, width);
  binary quotient, remainder;
  pl_divide(ctx, &x, &y, &quotient, &remainder);

  binary *const wanted = kind == NODE_QUOTIENT ? &quotient : &remainder;
  pl_add_constant(ctx, wanted, -low);
  return from_binary(ctx, wanted, low, high);
}

// A tick inside a step, across which the atom is kept from being collected.
static bool tick_holding(context *ctx, ref atom) {
  pl_pin(ctx, atom);
  const bool goes_on = pl_tick_within(ctx, 1);
  pl_unpin(ctx, atom);
  return goes_on;
}

// The bound literal for v says that some item is at least v. With `picks`, that item is picked.
static lowered any_in_unary(context *ctx, const lowered *items, const ref *picks, size_t count,
                            wide low, wide high) {
  ref_array bounds = {0}, each = {0};
  for (wide v = low + 1; v <= high && pl_ok(ctx); v++) {
    for (size_t i = 0; i < count && pl_tick_within(ctx, 1); i++)
      pl_keep(ctx, &each, pl_and(ctx, picks ? picks[i] : REF_TRUE, reaches(ctx, items[i], v)));
    pl_keep(ctx, &bounds, pl_any(ctx, each.at, each.size));
    pl_drop_from(ctx, &each, 0);
  }
  const lowered result = pl_ok(ctx) ? from_bounds(ctx, bounds.at, bounds.size, low) : items[0];
  pl_drop_all(ctx, &each);
  pl_drop_all(ctx, &bounds);
  return result;
}

static lowered choose_in_binary(context *ctx, ref condition, lowered a, lowered b, wide low,
                                wide high) {
  if (pl_constant(condition)) return pl_is_true(condition) ? a : b;
  const unsigned width = width_of(high - low);
  const binary x = to_binary(ctx, a, low, width), y = to_binary(ctx, b, low, width);
  const binary chosen = pl_select(ctx, condition, &x, &y);
  return from_binary(ctx, &chosen, low, high);
}

static lowered greatest(context *ctx, const lowered *items, size_t count, wide low, wide high) {
  if (high - low <= MAX_ORDER_ENCODED) return any_in_unary(ctx, items, NULL, count, low, high);
  lowered best = items[0];
  for (size_t i = 1; i < count && tick_holding(ctx, best.atom); i++)
    best = choose_in_binary(ctx, at_least(ctx, best, items[i]), best, items[i],
                            MAX(best.low, items[i].low), MAX(best.high, items[i].high));
  return best;
}

static lowered pick(context *ctx, ref element, const lowered *items, size_t count, wide low,
                    wide high) {
  ref_array picks = {0};
  for (uint32_t i = 0; i < count && pl_tick_within(ctx, 1); i++)
    pl_keep(ctx, &picks, pl_picks(ctx, element, i + 1));

  const bool is_small = high - low <= MAX_ORDER_ENCODED;
  lowered result = is_small ? any_in_unary(ctx, items, picks.at, count, low, high) : items[0];
  for (size_t i = 1; i < count && !is_small && tick_holding(ctx, result.atom); i++)
    result = choose_in_binary(ctx, picks.at[i], items[i], result, low, high);
  pl_drop_all(ctx, &picks);
  return result;
}

// `operands` has room for one more. Their atoms are pinned.
static lowered operate(context *ctx, ref number, lowered *operands) {
  const node n = *pl_node(ctx, number);
  const wide low = pl_own_integer(ctx, number).low, high = low + pl_width(ctx, number);
  switch (n.kind) {
  case NODE_PRODUCT: return multiply(ctx, operands[0], operands[1], low, high);
  case NODE_ELEMENT: return pick(ctx, number, operands + 1, n.length - 1, low, high);
  case NODE_MAX: return greatest(ctx, operands, n.length, low, high);
  case NODE_ABS:
    operands[1] = negative(ctx, operands[0]);
    return greatest(ctx, operands, 2, low, high);
  case NODE_MIN:
    for (uint32_t i = 0; i < n.length; i++) operands[i] = negative(ctx, operands[i]);
    return negative(ctx, greatest(ctx, operands, n.length, -high, -low));
  default: return divide(ctx, (node_kind)n.kind, operands[0], operands[1], low, high);
  }
}

// Returns the form of its atom, which counts from 0.
static lowered lower_number(context *ctx, const lowering *done, ref number) {
  const node n = *pl_node(ctx, number);
  lowered *const operands = n.kind == NODE_SUM ? NULL : NEW(ctx, lowered, (size_t)n.length + 1);
  if (!operands) return (lowered){0};
  ref_array atoms = {0};
  for (uint32_t i = 0; i < n.length && pl_tick_within(ctx, 5); i++) {
    operands[i] = lower_operand(ctx, done, &n, i);
    pl_keep(ctx, &atoms, operands[i].atom);
  }

  lowered form = {0};
  if (pl_ok(ctx))
    form = n.kind == NODE_INTEGER ? lower_variable(ctx, number) : operate(ctx, number, operands);
  pl_drop_all(ctx, &atoms);
  form.constant -= pl_own_integer(ctx, number).low;
  pl_free(ctx, operands);
  return form;
}

static bool lacks_order_encoding(const void *ctx, ref atom) {
  return !pl_is_order_encodable(ctx, atom);
}

linear pl_lower_atom(context *ctx, lowering *done, ref atom) {
  pl_list_bottom_up(ctx, atom, lacks_order_encoding, ctx, &done->place_of, &done->numbers);
  if (done->forms.size < done->numbers.size) pl_keep(ctx, &done->pinned, atom);
  while (done->forms.size < done->numbers.size && pl_tick(ctx, 1)) {
    const lowered form = lower_number(ctx, done, done->numbers.at[done->forms.size]);
    if (PUSH(ctx, done->forms, form)) pl_keep(ctx, &done->pinned, form.atom);
  }

  linear l = terms_of(ctx, done, atom);
  pl_linear_normalise(ctx, &l);
  return l;
}

ref pl_lower_bound(context *ctx, lowering *done, ref f) {
  const node n = *pl_node(ctx, f);
  assert(n.kind == NODE_AT_LEAST);
  linear l = pl_lower_atom(ctx, done, n.first);
  l.constant -= n.bound;
  const bool is_sum = pl_kind(ctx, n.first) == NODE_SUM;
  const wide span = is_sum ? pl_sum_total(ctx, n.first) : pl_width(ctx, n.first);
  return pl_negate_if(not_negative(ctx, &l, span, (encoding)n.tag), pl_is_negation(f));
}

ref pl_equality_as_bounds(context *ctx, ref f) {
  const node n = *pl_node(ctx, f);
  assert(n.kind == NODE_EQUALS);
  const ref reached = pl_atom_at_least(ctx, n.first, n.bound);
  const ref passed = pl_atom_at_least(ctx, n.first, (wide)n.bound + 1);
  return pl_negate_if(pl_and(ctx, reached, pl_negate(passed)), pl_is_negation(f));
}

// This is the direct encoding of "a + b is not `value`". Unlike "less or greater", it removes a
// value from one side as soon as the other is fixed.
static ref differ_by_values(context *ctx, ref a, ref b, wide value) {
  ref_array pairs = {0};
  const wide last = MIN(pl_width(ctx, a), value);
  for (wide v = MAX(value - pl_width(ctx, b), 0); v <= last && pl_spend(ctx, 2); v++) {
    const ref first = pl_atom_equals(ctx, a, v);
    const ref both = pl_and(ctx, first, pl_atom_equals(ctx, b, value - v));
    PUSH(ctx, pairs, both);
  }
  const ref result = pl_negate(pl_any(ctx, pairs.at, pairs.size));
  RELEASE(ctx, pairs);
  return result;
}

// Adds up each side of the equation in binary, and says that some bit differs. "Less or greater"
// would put one more adder between the two sides, which hides that their circuits are alike.
static ref differ_by_bits(context *ctx, const lowering *done, const node *equality) {
  const node sum = *pl_node(ctx, equality->first);
  linear sides[2] = {{.constant = 0}, {.constant = equality->bound}};
  for (uint32_t i = 0; i < sum.length; i++) {
    const ref item = pl_child(&sum, i);
    const wide weight = pl_weights(&sum)[i];
    linear own = terms_of(ctx, done, pl_plain(item)), *const side = &sides[pl_is_negation(item)];
    side->constant +=
        weight * (own.constant - (pl_is_negation(item) ? (wide)pl_width(ctx, item) : 0));
    for (size_t k = 0; k < own.terms.size; k++)
      pl_linear_add(ctx, side, own.terms.at[k].atom, weight * own.terms.at[k].weight);
    RELEASE(ctx, own.terms);
  }

  const unsigned width = width_of(pl_width(ctx, equality->first));
  binary left = pl_to_binary(ctx, &sides[0], width);
  const binary right = pl_to_binary(ctx, &sides[1], width);
  for (unsigned i = 0; i < width; i++) left.bit[i] = pl_xor(ctx, left.bit[i], right.bit[i]);
  RELEASE(ctx, sides[0].terms, sides[1].terms);
  return pl_any(ctx, left.bit, width);
}

// Whether it has an integer that is too wide for the order encoding.
static bool has_binary_term(const context *ctx, ref sum) {
  const node *const n = pl_node(ctx, sum);
  for (uint32_t i = 0; i < n->length; i++)
    if (pl_kind(ctx, pl_child(n, i)) != NODE_SUM &&
        pl_width(ctx, pl_child(n, i)) > MAX_ORDER_ENCODED)
      return true;
  return false;
}

ref pl_lower_equality(context *ctx, lowering *done, ref f) {
  const node n = *pl_node(ctx, f);
  if (!pl_is_negation(f) || pl_kind(ctx, n.first) != NODE_SUM) return pl_equality_as_bounds(ctx, f);

  linear l = pl_lower_atom(ctx, done, n.first);
  const term *const terms = l.terms.at;
  const bool is_pair = l.terms.size == 2 && terms[0].weight == 1 && terms[1].weight == 1;
  const ref result = is_pair
                         ? differ_by_values(ctx, terms[0].atom, terms[1].atom, n.bound - l.constant)
                     : pl_ok(ctx) && has_binary_term(ctx, n.first) ? differ_by_bits(ctx, done, &n)
                                                                   : pl_equality_as_bounds(ctx, f);
  RELEASE(ctx, l.terms);
  return result;
}
