#include "count/order_encodings.h"

#include "base/numbers.h"

enum {
  SHORTEST = 32,     // below this, rungs propagate better than they cost
  RUNGS_PER_USE = 8, // a rung that stays takes two rows
};

// With these, no degree can overflow as bits take the place of rungs.
#define HEAVIEST UINT32_MAX
#define HIGHEST_DEGREE (UINT64_MAX / 4)

typedef struct {
  lit rungs, bits; // the first of each
  uint32_t height, in_use;
  bool is_added, is_too_heavy;
} ladder;

typedef struct {
  context *ctx;
  ledger *ledger;
  sink *sink;
  ARRAY(ladder) ladders;
  uint32_t *ladder_of; // by variable, from 1
  uint8_t *is_used;    // likewise, for a rung
} shortener;

static ladder *ladder_with(const shortener *s, lit l) {
  const uint32_t place = s->ladder_of[pl_variable(l)];
  return place ? &s->ladders.at[place - 1] : NULL;
}

static void find_ladders(shortener *s, const encoder *e) {
  for (size_t i = 0; i < e->integers.size && pl_tick(s->ctx, 1); i++) {
    const encoded_integer own = e->integers.at[i];
    const uint64_t height = pl_width(s->ctx, own.variable);
    if (!pl_is_order_encodable(s->ctx, own.variable) || height < SHORTEST ||
        !PUSH(s->ctx, s->ladders, (ladder){.rungs = own.digits, .height = (uint32_t)height}))
      continue;
    for (size_t k = 0; k < height; k++)
      s->ladder_of[pl_variable(pl_nth_digit(own.digits, k))] = (uint32_t)s->ladders.size;
  }
}

// The ladder, if the clause only says that a rung implies the one below.
static const ladder *ordered_by(const shortener *s, const lit *clause) {
  const ladder *const own = *clause ? ladder_with(s, clause[0]) : NULL;
  const bool is_step = own && !pl_negated(clause[0]) &&
                       clause[1] == pl_not(pl_nth_digit(clause[0], 1)) && !clause[2];
  return is_step && own == ladder_with(s, clause[1]) ? own : NULL;
}

// The ladder, if the terms from `t` are all its rungs: from the top, or negated from the bottom.
static ladder *added_at(const shortener *s, const row_term *t, const row_term *end) {
  ladder *const own = t->continues ? NULL : ladder_with(s, t->literal);
  if (!own || end - t < own->height || (end - t > own->height && t[own->height].continues))
    return NULL;
  for (uint32_t i = 0; i < own->height; i++) {
    const lit expected = pl_negated(t->literal) ? pl_not(pl_nth_digit(own->rungs, i))
                                                : pl_nth_digit(own->rungs, own->height - 1 - i);
    if (t[i].literal != expected || t[i].continues != (i > 0)) return NULL;
  }
  return own;
}

static void use(const shortener *s, lit l) {
  ladder *const own = ladder_with(s, l);
  if (own && !s->is_used[pl_variable(l)]) own->in_use++;
  s->is_used[pl_variable(l)] = true;
}

static void find_uses(const shortener *s) {
  const ledger *const l = s->ledger;
  for (uint32_t v = 1; v <= l->variables; v++)
    if (l->is_named.at[v]) use(s, pl_positive(v));
  for (size_t at = 0; at < l->clauses.lits.size && pl_tick(s->ctx, 2);
       at = pl_next_clause(&l->clauses, at)) {
    const lit *clause = l->clauses.lits.at + at;
    for (const bool is_own = ordered_by(s, clause); !is_own && *clause; clause++) use(s, *clause);
  }

  for (size_t i = 0; i < l->rows.size && pl_tick(s->ctx, l->rows.at[i].size); i++) {
    const row_term *t = l->terms.at + l->rows.at[i].first, *const end = t + l->rows.at[i].size;
    for (ladder *own = NULL; t < end; t += own ? own->height : 1) {
      own = added_at(s, t, end);
      if (!own) use(s, t->literal);
      if (own) own->is_added = true;
      if (own) own->is_too_heavy |= t->weight > HEAVIEST || l->rows.at[i].degree > HIGHEST_DEGREE;
    }
  }
}

// Adds `weight` times the value, or times the height less the value. Returns what the degree must
// gain, as the negated bits count down from above the height.
static uint64_t add_bits(const shortener *s, const ladder *own, bool counts_down, uint64_t weight) {
  const unsigned width = pl_bit_width(own->height);
  for (unsigned i = 0; i < width; i++)
    PUSH(s->ctx, s->ledger->terms,
         (row_term){pl_flip_if(pl_nth_digit(own->bits, i), counts_down), false, weight << i});
  return counts_down ? weight * (((uint64_t)1 << width) - 1 - own->height) : 0;
}

// The row's first term is its guard.
static void end_row(const shortener *s, size_t first, uint64_t degree) {
  ledger *const l = s->ledger;
  if (pl_ok(s->ctx) && PUSH(s->ctx, l->rows, (ledger_row){first, l->terms.size - first, degree}))
    l->terms.at[first].weight = degree;
}

static void bound_bits(const shortener *s, const ladder *own, lit guard, bool counts_down,
                       uint64_t least) {
  const size_t first = s->ledger->terms.size;
  PUSH(s->ctx, s->ledger->terms, (row_term){guard});
  end_row(s, first, least + add_bits(s, own, counts_down, 1));
}

static void spell(const shortener *s, ladder *own) {
  byte_array *const is_counted = &s->ledger->is_counted;
  const uint8_t counts = is_counted->at[pl_variable(own->rungs)];
  for (unsigned i = 0; i < pl_bit_width(own->height); i++) {
    const lit bit = pl_new_lit(s->sink);
    own->bits = i ? own->bits : bit;
    PUSH(s->ctx, *is_counted, counts);
  }
}

static void define_rungs(const shortener *s, const ladder *own) {
  bound_bits(s, own, LIT_FALSE, true, 0);
  for (uint32_t level = 1; level <= own->height && pl_ok(s->ctx); level++) {
    const lit rung = pl_nth_digit(own->rungs, level - 1);
    if (!s->is_used[pl_variable(rung)]) {
      EMIT(s->sink, pl_not(rung));
      continue;
    }
    bound_bits(s, own, pl_not(rung), false, level);
    bound_bits(s, own, rung, true, own->height - level + 1);
  }
}

static void rewrite(const shortener *s) {
  ledger *const l = s->ledger;
  ledger old = {.clauses = l->clauses, .rows = l->rows, .terms = l->terms};
  const ledger empty = {0};
  l->clauses = empty.clauses;
  l->rows = empty.rows;
  l->terms = empty.terms;
  for (size_t at = 0; at < old.clauses.lits.size && pl_tick(s->ctx, 2);
       at = pl_next_clause(&old.clauses, at)) {
    const lit *const clause = old.clauses.lits.at + at;
    const ladder *const own = ordered_by(s, clause);
    if (!own || !own->bits) pl_clauses_add(s->ctx, &l->clauses, clause, pl_clause_size(clause));
  }

  for (size_t i = 0; i < old.rows.size && pl_tick(s->ctx, old.rows.at[i].size); i++) {
    const row_term *t = old.terms.at + old.rows.at[i].first, *const end = t + old.rows.at[i].size;
    const size_t first = l->terms.size;
    uint64_t degree = old.rows.at[i].degree;
    while (t < end) {
      const ladder *const own = added_at(s, t, end);
      if (own && own->bits)
        degree += add_bits(s, own, pl_negated(t->literal), t->weight);
      else
        PUSH(s->ctx, l->terms, *t);
      t += own && own->bits ? own->height : 1;
    }
    end_row(s, first, degree);
  }
  pl_ledger_free(s->ctx, &old);
}

void pl_shorten_ladders(ledger *l) {
  encoder *const e = &l->encoder;
  context *const ctx = e->sink.ctx;
  shortener s = {ctx, l, &e->sink};
  s.ladder_of = NEW(ctx, uint32_t, (size_t)l->variables + 1);
  s.is_used = NEW(ctx, uint8_t, (size_t)l->variables + 1);
  if (pl_ok(ctx)) find_ladders(&s, e);
  if (s.ladders.size) find_uses(&s);
  for (size_t i = 0; i < s.ladders.size && pl_ok(ctx); i++) {
    ladder *const own = &s.ladders.at[i];
    if (own->is_added && !own->is_too_heavy && own->in_use <= own->height / RUNGS_PER_USE)
      spell(&s, own);
  }

  if (e->sink.variables > l->variables) rewrite(&s);
  for (size_t i = 0; i < s.ladders.size && pl_ok(ctx); i++)
    if (s.ladders.at[i].bits) define_rungs(&s, &s.ladders.at[i]);
  l->variables = e->sink.variables;
  RELEASE(ctx, s.ladders);
  pl_free(ctx, s.ladder_of);
  pl_free(ctx, s.is_used);
}
