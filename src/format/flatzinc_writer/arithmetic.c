#include "format/flatzinc_writer/arithmetic.h"

#include "formula/operators.h"

enum {
  // A sum's terms are listed in each constraint on it, if those are as few as a lower and an upper
  // bound, or if it is as short as a difference. Any other sum gets a variable.
  MOST_REPEATS = 2,
  LONGEST_REPEATED = 2,
  // The bits of one term. No list is long enough for such terms to overflow a `wide`.
  WIDEST_TERM = 96,
};

typedef struct {
  wide coefficient;
  identifier variable;
} summand;

// The summands plus `constant`. The summands alone add up to a value within `range`.
typedef struct {
  ARRAY(summand) summands;
  wide constant;
  value_range range;
} expression;

static void add_term(writer *w, expression *e, term t) {
  const ref atom = pl_plain(t.atom);
  const wide origin = pl_origin_of(w, atom), width = pl_width(w->ctx, atom);
  const wide coefficient = pl_is_negation(t.atom) ? -t.weight : t.weight;
  if (t.weight > INT64_MAX || !pl_fits(origin) ||
      (t.weight * pl_magnitude(origin)) >> WIDEST_TERM) {
    pl_fail_wide_sum(w);
    return;
  }

  const wide constant = t.weight * (pl_is_negation(t.atom) ? width + origin : -origin);
  const value_range offsets = pl_offsets_in_file(w, t.atom);
  e->constant += constant;
  e->range.low += t.weight * offsets.low - constant;
  e->range.high += t.weight * offsets.high - constant;
  const summand next = {coefficient, pl_variable_for(w, atom)};
  PUSH(w->ctx, e->summands, next);
}

static bool is_listed(const writer *w, ref atom) {
  const node *const n = pl_node(w->ctx, atom);
  if (n->kind != NODE_SUM) return false;
  bool is_short = n->length <= LONGEST_REPEATED;
  for (uint32_t i = 0; is_short && i < n->length; i++)
    is_short = pl_kind(w->ctx, pl_child(n, i)) != NODE_SUM;
  return is_short || pl_uses_in_file(w, atom) <= MOST_REPEATS;
}

// Returns the atom's offset value. `lists` replaces it by its terms, and so each sum within it that
// nothing else uses.
static expression expression_of(writer *w, ref atom, bool lists) {
  context *const ctx = w->ctx;
  expression e = {0};
  term_array stack = {0};
  if (!pl_is_false(atom)) PUSH(ctx, stack, (term){atom, 1});
  for (; stack.size && pl_tick(ctx, 5); lists = false) {
    const term t = POP(stack);
    const node n = *pl_node(ctx, t.atom);
    if (n.kind != NODE_SUM || (!lists && pl_uses_in_file(w, t.atom) > 1)) {
      add_term(w, &e, t);
      continue;
    }
    for (uint32_t i = n.length; i-- && pl_tick(ctx, 1);)
      PUSH(ctx, stack,
           (term){pl_negate_if(pl_child(&n, i), pl_is_negation(t.atom)),
                  t.weight * pl_weights(&n)[i]});
  }
  RELEASE(ctx, stack);
  return e;
}

// Writes the arguments of "summands `relation` 0 - constant".
static void say_linear(writer *w, const expression *e) {
  if (!pl_fits(e->range.low) || !pl_fits(e->range.high) || !pl_fits(-e->constant))
    pl_fail_wide_sum(w);
  for (size_t names = 0; names < 2; names++) {
    pl_say(w, CONSTRAINTS, "[");
    for (size_t i = 0; i < e->summands.size && pl_tick(w->ctx, 3); i++) {
      pl_say(w, CONSTRAINTS, i ? "," : "");
      if (names)
        pl_say_name(w, CONSTRAINTS, e->summands.at[i].variable);
      else
        pl_say_number(w, CONSTRAINTS, e->summands.at[i].coefficient);
    }
    pl_say(w, CONSTRAINTS, "],");
  }
  pl_say_number(w, CONSTRAINTS, -e->constant);
}

// Writes "e `how` 0" as a comparison of two values, if it is one.
static bool begin_simple(writer *w, const expression *e, relation how, identifier holds) {
  static const char *const predicates[] = {"int_eq", "int_ne", "int_lt", "int_le"};
  identifier sides[2] = {0, 0};
  for (size_t i = 0; i < e->summands.size; i++) {
    const summand s = e->summands.at[i];
    if (pl_magnitude(s.coefficient) != 1 || sides[s.coefficient < 0]) return false;
    sides[s.coefficient < 0] = s.variable;
  }
  const bool is_pair = sides[0] && sides[1], is_strict = how == RELATION_LE && e->constant == 1;
  if (is_pair && e->constant && !is_strict) return false;

  pl_begin_constraint(w, predicates[is_pair && is_strict ? RELATION_LT : how], holds);
  for (size_t i = 0; i < 2; i++) {
    pl_say(w, CONSTRAINTS, i ? "," : "");
    if (sides[i])
      pl_say_name(w, CONSTRAINTS, sides[i]);
    else
      pl_say_number(w, CONSTRAINTS, i ? -e->constant : e->constant);
  }
  return true;
}

static void negate(context *ctx, expression *e) {
  for (size_t i = 0; i < e->summands.size && pl_tick(ctx, 1); i++)
    e->summands.at[i].coefficient *= -1;
  e->constant *= -1;
  e->range = (value_range){-e->range.high, -e->range.low};
}

void pl_write_comparison(writer *w, ref f, identifier holds) {
  static const char *const predicates[] = {
      [RELATION_EQ] = "int_lin_eq", [RELATION_NE] = "int_lin_ne", [RELATION_LE] = "int_lin_le"};
  const node n = *pl_node(w->ctx, f);
  const bool is_bound = n.kind == NODE_AT_LEAST, negated = pl_is_negation(f);
  const relation how = is_bound ? RELATION_LE : negated ? RELATION_NE : RELATION_EQ;
  expression e = expression_of(w, n.first, is_listed(w, n.first));
  e.constant -= (wide)n.bound - (is_bound && negated);
  if (is_bound && !negated) negate(w->ctx, &e);

  if (!begin_simple(w, &e, how, holds)) {
    pl_begin_constraint(w, predicates[how], holds);
    say_linear(w, &e);
  }
  pl_end_constraint(w, holds, true);
  RELEASE(w->ctx, e.summands);
}

static void define_by_sum(writer *w, integer a, bool lists, identifier id) {
  expression e = expression_of(w, a.atom, lists);
  e.constant += a.low;
  const value_range own = pl_offsets_in_file(w, a.atom);
  e.range = (value_range){e.range.low - a.low - own.high, e.range.high - a.low - own.low};
  PUSH(w->ctx, e.summands, (summand){-1, id});
  pl_begin_constraint(w, "int_lin_eq", 0);
  say_linear(w, &e);
  pl_end_constraint(w, id, false);
  RELEASE(w->ctx, e.summands);
}

static void say_operands(writer *w, const node *n, uint32_t first, bool is_list) {
  pl_say(w, CONSTRAINTS, is_list ? "[" : "");
  for (uint32_t i = first; i < n->length && pl_tick(w->ctx, 3); i++) {
    pl_say(w, CONSTRAINTS, i > first ? "," : "");
    pl_say_integer(w, CONSTRAINTS, pl_operand(n, i));
  }
  pl_say(w, CONSTRAINTS, is_list ? "]" : "");
}

static ref is_negative(context *ctx, integer a) {
  return pl_is_at_most(ctx, a, pl_integer_constant(-1));
}

static integer negative_if(context *ctx, ref condition, integer a) {
  return pl_integer_ite(ctx, condition, pl_integer_add(ctx, pl_integer_constant(0), a, -1), a);
}

// The node rounds down, and takes a divisor of 0 for 1. FlatZinc rounds towards zero, and forbids
// that divisor. They agree on the magnitudes, so this divides those and then corrects the result.
static integer divide_magnitudes(context *ctx, const node *n) {
  const integer a = pl_operand(n, 0), b = pl_operand(n, 1), size = pl_integer_abs(ctx, a);
  const integer divisor =
      pl_integer_max(ctx, (const integer[]){pl_integer_abs(ctx, b), pl_integer_constant(1)}, 2);
  const integer rest = pl_integer_modulo(ctx, size, divisor);
  const ref signs_differ = pl_xor(ctx, is_negative(ctx, a), is_negative(ctx, b));
  const ref rounds = pl_and(ctx, signs_differ, pl_negate(pl_has_value(ctx, rest, 0)));
  if (n->kind == NODE_REMAINDER)
    return negative_if(ctx, is_negative(ctx, b),
                       pl_integer_ite(ctx, rounds, pl_integer_add(ctx, divisor, rest, -1), rest));
  const integer truncated = negative_if(ctx, signs_differ, pl_integer_divide(ctx, size, divisor));
  return pl_integer_add(ctx, truncated, pl_integer_of(rounds), -1);
}

// The node takes the nearest item for an index that is out of range, which FlatZinc forbids.
static void define_element(writer *w, const node *n, identifier id) {
  context *const ctx = w->ctx;
  const int64_t first = pl_first_index(n), last = first + n->length - 2;
  integer index = pl_operand(n, 0);
  index = pl_integer_max(ctx, (const integer[]){index, pl_integer_constant(first)}, 2);
  index = pl_integer_min(ctx, (const integer[]){index, pl_integer_constant(last)}, 2);
  index = pl_integer_add(ctx, index, pl_integer_constant(1 - first), 1);
  pl_survey_for_file(w, index.atom);

  bool is_constant = true;
  for (uint32_t i = 1; i < n->length && pl_tick(ctx, 1); i++)
    is_constant &= pl_is_fixed(pl_operand(n, i));
  if (!pl_ok(ctx)) return;
  pl_begin_constraint(w, is_constant ? "array_int_element" : "array_var_int_element", 0);
  pl_say_integer(w, CONSTRAINTS, index);
  pl_say(w, CONSTRAINTS, ",");
  say_operands(w, n, 1, true);
  pl_end_constraint(w, id, true);
}

static void define_operator(writer *w, const node *n, identifier id) {
  static const char *const predicates[] = {
      [NODE_PRODUCT] = "int_times", [NODE_QUOTIENT] = "int_div", [NODE_REMAINDER] = "int_mod",
      [NODE_MAX] = "int_max",       [NODE_MIN] = "int_min",      [NODE_ABS] = "int_abs"};
  const bool divides = n->kind == NODE_QUOTIENT || n->kind == NODE_REMAINDER;
  if (divides && (pl_operand(n, 0).low < 0 || pl_operand(n, 1).low < 1)) {
    const integer same = divide_magnitudes(w->ctx, n);
    pl_survey_for_file(w, same.atom);
    if (pl_ok(w->ctx)) define_by_sum(w, same, is_listed(w, same.atom), id);
  } else if (n->length > 2) {
    pl_begin_constraint(w, n->kind == NODE_MAX ? "array_int_maximum" : "array_int_minimum", 0);
    pl_say_name(w, CONSTRAINTS, id);
    pl_say(w, CONSTRAINTS, ",");
    say_operands(w, n, 0, true);
    pl_end_constraint(w, id, false);
  } else {
    pl_begin_constraint(w, predicates[n->kind], 0);
    say_operands(w, n, 0, false);
    pl_end_constraint(w, id, true);
  }
}

void pl_define_integer(writer *w, definition d) {
  const node n = *pl_node(w->ctx, d.value.atom);
  assert(n.kind != NODE_ORDER); // Only lowering makes one.
  if (d.kind == DEFINE_VIEW || n.kind == NODE_SUM) {
    define_by_sum(w, d.value, d.kind == DEFINE_ATOM || is_listed(w, d.value.atom), d.id);
  } else if (n.kind == NODE_ELEMENT) {
    define_element(w, &n, d.id);
  } else if (pl_is_number(&n)) {
    define_operator(w, &n, d.id);
  } else {
    pl_begin_constraint(w, "bool2int", 0);
    pl_say_formula(w, CONSTRAINTS, d.value.atom);
    pl_end_constraint(w, d.id, true);
  }
}

ref pl_bit_by_division(context *ctx, ref bit) {
  const node n = *pl_node(ctx, bit);
  if (pl_width(ctx, n.first) > INT64_MAX) return pl_truth(pl_fail_range(ctx));
  const integer digit = pl_integer_digit(ctx, (integer){.atom = n.first}, n.bound);
  return pl_has_value(ctx, digit, !pl_is_negation(bit));
}
