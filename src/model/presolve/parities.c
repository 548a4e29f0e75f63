// Every equation holds modulo 2 as well, and there Gaussian elimination decides what neither clause
// learning nor the relaxation can. It keeps what comes out short: a contradiction, a value, or two
// variables that are equal or opposite.
#include "model/presolve/steps.h"

#include "base/numbers.h"
#include "model/equalities.h"

// Each equation is a row of bits. Bit 0 is its constant, and the sum of all is even.
typedef struct {
  reduction *reduction;
  index_array equations; // a constraint of each
  index_array variables; // by bit
  uint32_t *bit_of;      // by variable
  uint64_t *bits;
  size_t words; // in a row
} system_of_parities;

static void flip_bit(uint64_t *bits, size_t bit) { bits[bit / 64] ^= (uint64_t)1 << bit % 64; }
static bool has_bit(const uint64_t *bits, size_t bit) { return bits[bit / 64] >> bit % 64 & 1U; }

// The first variable's bit after that one, or 0.
static size_t next_bit(const system_of_parities *s, const uint64_t *bits, size_t bit) {
  for (bit++; bit < s->variables.size; bit++) {
    if (has_bit(bits, bit)) return bit;
    if (!bits[bit / 64]) bit |= 63;
  }
  return 0;
}

static void list_equations(system_of_parities *s) {
  reduction *const r = s->reduction;
  const matrix *const m = &r->matrix;
  uint32_t *const other_sides = pl_find_equalities(r->ctx, m);
  PUSH(r->ctx, s->variables, 0);
  for (uint32_t i = 0; i < m->hard_count && pl_ok(r->ctx); i++) {
    if (other_sides[i] <= i || !PUSH(r->ctx, s->equations, i)) continue;
    const pb_constraint *const c = &m->constraints.at[i];
    for (const weighted *t = pl_terms(m, c); t < pl_terms(m, c) + c->size; t++) {
      const uint32_t v = pl_variable(t->literal);
      if (t->weight % 2 && !s->bit_of[v] && PUSH(r->ctx, s->variables, v))
        s->bit_of[v] = (uint32_t)s->variables.size - 1;
    }
  }
  pl_free(r->ctx, other_sides);
}

static void fill_row(const system_of_parities *s, const pb_constraint *c, uint64_t *bits) {
  const weighted *const terms = pl_terms(&s->reduction->matrix, c);
  bits[0] = c->degree % 2;
  for (uint32_t i = 0; i < c->size; i++) {
    if (terms[i].weight % 2 == 0) continue;
    flip_bit(bits, s->bit_of[pl_variable(terms[i].literal)]);
    if (pl_negated(terms[i].literal)) flip_bit(bits, 0);
  }
}

static void eliminate(const system_of_parities *s) {
  const size_t count = s->equations.size;
  for (size_t i = 0; i < count && pl_has_time(s->reduction, count / 4 + s->words); i++) {
    const uint64_t *const pivot = s->bits + i * s->words;
    const size_t bit = next_bit(s, pivot, 0);
    for (size_t k = 0; bit && k < count; k++) {
      uint64_t *const other = s->bits + k * s->words;
      if (k == i || !has_bit(other, bit)) continue;
      for (size_t w = 0; w < s->words; w++) other[w] ^= pivot[w];
      pl_tick_within(s->reduction->ctx, 1 + s->words / 20);
    }
  }
}

static void keep_if_short(const system_of_parities *s, const uint64_t *bits) {
  reduction *const r = s->reduction;
  const size_t first = next_bit(s, bits, 0), second = first ? next_bit(s, bits, first) : 0;
  if (second && next_bit(s, bits, second)) return;
  // This literal is false, or equal to the second variable.
  const lit l = pl_flip_if(pl_positive(s->variables.at[first]), has_bit(bits, 0));
  const lit other = pl_positive(s->variables.at[second]);
  if (!first) {
    r->is_refuted |= has_bit(bits, 0);
  } else if (!second) {
    pl_add_implied(r, (const lit[]){pl_not(l)}, 1);
  } else {
    pl_add_implied(r, (const lit[]){pl_not(l), other}, 2);
    pl_add_implied(r, (const lit[]){l, pl_not(other)}, 2);
  }
}

void pl_solve_parities(reduction *r) {
  const matrix *const m = &r->matrix;
  system_of_parities s = {r, .bit_of = NEW(r->ctx, uint32_t, (size_t)m->variables + 1)};
  list_equations(&s);
  s.words = pl_words_for_bits(s.variables.size);
  if (s.equations.size && s.equations.size * s.words <= pl_tuning(r->ctx)->presolve.parity_words)
    s.bits = NEW(r->ctx, uint64_t, s.equations.size * s.words);
  if (s.bits) {
    for (size_t i = 0; i < s.equations.size; i++)
      fill_row(&s, &m->constraints.at[s.equations.at[i]], s.bits + i * s.words);
    eliminate(&s);
    for (size_t i = 0; i < s.equations.size && pl_tick(r->ctx, s.words); i++)
      keep_if_short(&s, s.bits + i * s.words);
  }
  pl_free(r->ctx, s.bits);
  pl_free(r->ctx, s.bit_of);
  RELEASE(r->ctx, s.equations);
  RELEASE(r->ctx, s.variables);
}
