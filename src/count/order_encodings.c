#include "count/order_encodings.h"

#include "base/numbers.h"

enum {
  SHORTEST = 32,      // below this width, bound literals propagate better than they cost
  BOUNDS_PER_USE = 8, // each bound literal that stays takes two rows
};

// Within these limits, no degree can overflow when bits replace bound literals.
#define HEAVIEST UINT32_MAX
#define HIGHEST_DEGREE (UINT64_MAX / 4)

typedef struct {
  lit bounds, bits; // the first literal of each
  uint32_t width, in_use;
  bool is_added, is_too_heavy;
} ordered_int;

typedef struct {
  context *ctx;
  pb_formula *formula;
  sink *sink;
  ARRAY(ordered_int) integers;
  uint32_t *integer_of; // by variable: the index of its integer, plus 1
  uint8_t *is_used;     // by variable
} reencoder;

static ordered_int *integer_with(const reencoder *s, lit l) {
  const uint32_t place = s->integer_of[pl_variable(l)];
  return place ? &s->integers.at[place - 1] : NULL;
}

static void find_integers(reencoder *s, const encoder *e) {
  for (size_t i = 0; i < e->integers.size && pl_tick(s->ctx, 1); i++) {
    const encoded_integer own = e->integers.at[i];
    const uint64_t width = pl_width(s->ctx, own.variable);
    if (!pl_is_order_encodable(s->ctx, own.variable) || width < SHORTEST ||
        !PUSH(s->ctx, s->integers, (ordered_int){.bounds = own.digits, .width = (uint32_t)width}))
      continue;
    for (size_t k = 0; k < width; k++)
      s->integer_of[pl_variable(pl_nth_digit(own.digits, k))] = (uint32_t)s->integers.size;
  }
}

// Returns the integer if the clause only says that one bound literal of it implies the next lower.
static const ordered_int *ordered_by(const reencoder *s, const lit *clause) {
  const ordered_int *const own = *clause ? integer_with(s, clause[0]) : NULL;
  const bool is_step = own && !pl_negated(clause[0]) &&
                       clause[1] == pl_not(pl_nth_digit(clause[0], 1)) && !clause[2];
  return is_step && own == integer_with(s, clause[1]) ? own : NULL;
}

// Returns the integer if the terms from `t` are all its bound literals: descending, or negated and
// ascending.
static ordered_int *added_at(const reencoder *s, const row_term *t, const row_term *end) {
  ordered_int *const own = t->continues ? NULL : integer_with(s, t->literal);
  if (!own || end - t < own->width || (end - t > own->width && t[own->width].continues))
    return NULL;
  for (uint32_t i = 0; i < own->width; i++) {
    const lit expected = pl_negated(t->literal) ? pl_not(pl_nth_digit(own->bounds, i))
                                                : pl_nth_digit(own->bounds, own->width - 1 - i);
    if (t[i].literal != expected || t[i].continues != (i > 0)) return NULL;
  }
  return own;
}

static void use(const reencoder *s, lit l) {
  ordered_int *const own = integer_with(s, l);
  if (own && !s->is_used[pl_variable(l)]) own->in_use++;
  s->is_used[pl_variable(l)] = true;
}

static void find_uses(const reencoder *s) {
  const pb_formula *const l = s->formula;
  for (uint32_t v = 1; v <= l->variables; v++)
    if (l->is_named.at[v]) use(s, pl_positive(v));
  for (size_t at = 0; at < l->clauses.lits.size && pl_tick(s->ctx, 2);
       at = pl_next_clause(&l->clauses, at)) {
    const lit *clause = l->clauses.lits.at + at;
    for (const bool is_own = ordered_by(s, clause); !is_own && *clause; clause++) use(s, *clause);
  }

  for (size_t i = 0; i < l->rows.size && pl_tick(s->ctx, l->rows.at[i].size); i++) {
    const row_term *t = l->terms.at + l->rows.at[i].first, *const end = t + l->rows.at[i].size;
    for (ordered_int *own = NULL; t < end; t += own ? own->width : 1) {
      own = added_at(s, t, end);
      if (!own) use(s, t->literal);
      if (own) own->is_added = true;
      if (own) own->is_too_heavy |= t->weight > HEAVIEST || l->rows.at[i].degree > HIGHEST_DEGREE;
    }
  }
}

// Adds `weight` times the offset value, or times the width minus that value. Returns what the
// degree must gain, since the negated bits count down from a power of two and not from the width.
static uint64_t add_bits(const reencoder *s, const ordered_int *own, bool counts_down,
                         uint64_t weight) {
  const unsigned bit_count = pl_bit_width(own->width);
  for (unsigned i = 0; i < bit_count; i++)
    PUSH(s->ctx, s->formula->terms,
         (row_term){pl_flip_if(pl_nth_digit(own->bits, i), counts_down), false, weight << i});
  return counts_down ? weight * (((uint64_t)1 << bit_count) - 1 - own->width) : 0;
}

// The row's first term is its guard.
static void end_row(const reencoder *s, size_t first, uint64_t degree) {
  pb_formula *const l = s->formula;
  if (pl_ok(s->ctx) && PUSH(s->ctx, l->rows, (pb_row){first, l->terms.size - first, degree}))
    l->terms.at[first].weight = degree;
}

static void bound_bits(const reencoder *s, const ordered_int *own, lit guard, bool counts_down,
                       uint64_t least) {
  const size_t first = s->formula->terms.size;
  PUSH(s->ctx, s->formula->terms, (row_term){guard});
  end_row(s, first, least + add_bits(s, own, counts_down, 1));
}

static void create_bits(const reencoder *s, ordered_int *own) {
  byte_array *const is_counted = &s->formula->is_counted;
  const uint8_t counts = is_counted->at[pl_variable(own->bounds)];
  for (unsigned i = 0; i < pl_bit_width(own->width); i++) {
    const lit bit = pl_new_lit(s->sink);
    own->bits = i ? own->bits : bit;
    PUSH(s->ctx, *is_counted, counts);
  }
  PUSH(s->ctx, s->formula->reencoded, (reencoded_integer){own->bounds, own->bits, own->width});
}

static void define_bounds(const reencoder *s, const ordered_int *own) {
  bound_bits(s, own, LIT_FALSE, true, 0);
  for (uint32_t offset = 1; offset <= own->width && pl_ok(s->ctx); offset++) {
    const lit bound = pl_nth_digit(own->bounds, offset - 1);
    if (!s->is_used[pl_variable(bound)]) {
      EMIT(s->sink, pl_not(bound));
      continue;
    }
    bound_bits(s, own, pl_not(bound), false, offset);
    bound_bits(s, own, bound, true, own->width - offset + 1);
  }
}

static void rewrite(const reencoder *s) {
  pb_formula *const l = s->formula;
  pb_formula old = {.clauses = l->clauses, .rows = l->rows, .terms = l->terms};
  const pb_formula empty = {0};
  l->clauses = empty.clauses;
  l->rows = empty.rows;
  l->terms = empty.terms;
  for (size_t at = 0; at < old.clauses.lits.size && pl_tick(s->ctx, 2);
       at = pl_next_clause(&old.clauses, at)) {
    const lit *const clause = old.clauses.lits.at + at;
    const ordered_int *const own = ordered_by(s, clause);
    if (!own || !own->bits) pl_clauses_add(s->ctx, &l->clauses, clause, pl_clause_size(clause));
  }

  for (size_t i = 0; i < old.rows.size && pl_tick(s->ctx, old.rows.at[i].size); i++) {
    const row_term *t = old.terms.at + old.rows.at[i].first, *const end = t + old.rows.at[i].size;
    const size_t first = l->terms.size;
    uint64_t degree = old.rows.at[i].degree;
    while (t < end) {
      const ordered_int *const own = added_at(s, t, end);
      if (own && own->bits)
        degree += add_bits(s, own, pl_negated(t->literal), t->weight);
      else
        PUSH(s->ctx, l->terms, *t);
      t += own && own->bits ? own->width : 1;
    }
    end_row(s, first, degree);
  }
  pl_pb_formula_free(s->ctx, &old);
}

void pl_reencode_in_binary(pb_formula *l) {
  encoder *const e = &l->encoder;
  context *const ctx = e->sink.ctx;
  reencoder s = {ctx, l, &e->sink};
  s.integer_of = NEW(ctx, uint32_t, (size_t)l->variables + 1);
  s.is_used = NEW(ctx, uint8_t, (size_t)l->variables + 1);
  if (pl_ok(ctx)) find_integers(&s, e);
  if (s.integers.size) find_uses(&s);
  for (size_t i = 0; i < s.integers.size && pl_ok(ctx); i++) {
    ordered_int *const own = &s.integers.at[i];
    if (own->is_added && !own->is_too_heavy && own->in_use <= own->width / BOUNDS_PER_USE)
      create_bits(&s, own);
  }

  if (e->sink.variables > l->variables) rewrite(&s);
  for (size_t i = 0; i < s.integers.size && pl_ok(ctx); i++)
    if (s.integers.at[i].bits) define_bounds(&s, &s.integers.at[i]);
  l->variables = e->sink.variables;
  RELEASE(ctx, s.integers);
  pl_free(ctx, s.integer_of);
  pl_free(ctx, s.is_used);
}

void pl_restore_order_encodings(const pb_formula *l, uint8_t *values) {
  for (size_t i = 0; i < l->reencoded.size; i++) {
    const reencoded_integer own = l->reencoded.at[i];
    uint32_t offset = 0;
    for (unsigned k = 0; k < pl_bit_width(own.width); k++)
      offset |= (uint32_t)pl_holds(values, pl_nth_digit(own.bits, k)) << k;
    for (uint32_t k = 0; k < own.width; k++)
      values[pl_variable(pl_nth_digit(own.bounds, k))] = k < offset;
    pl_tick(l->encoder.sink.ctx, own.width / 4);
  }
}
