#include "model/equalities.h"

#include "base/numbers.h"

typedef struct {
  const matrix *matrix;
  uint64_t *hashes;  // by constraint
  uint32_t *slots;   // constraints, from 1, by their hashes
  size_t mask;       // of a slot's number
  uint64_t *weights; // by literal; all zero between uses
  pool memory;
} table;

static bool open_table(context *ctx, table *t, const matrix *m, size_t count) {
  *t = (table){m, .mask = ((size_t)2 << pl_bit_width(count)) - 1};
  t->hashes = TAKE(ctx, t->memory, uint64_t, count);
  t->slots = TAKE(ctx, t->memory, uint32_t, t->mask + 1);
  t->weights = TAKE(ctx, t->memory, uint64_t, pl_literal_count(m->variables));
  return pl_ok(ctx);
}

static uint64_t hash_of(const matrix *m, const pb_constraint *c, bool negated) {
  uint64_t hash = 0;
  for (const weighted *t = pl_terms(m, c); t < pl_terms(m, c) + c->size; t++)
    hash += pl_mix((t->weight << 32 | t->weight >> 32) + pl_flip_if(t->literal, negated));
  return hash;
}

static bool have_same_terms(const table *t, const pb_constraint *a, const pb_constraint *b,
                            bool negated) {
  const weighted *const x = pl_terms(t->matrix, a), *const y = pl_terms(t->matrix, b);
  bool same = a->size == b->size;
  for (uint32_t i = 0; i < a->size; i++)
    t->weights[pl_flip_if(x[i].literal, negated)] = x[i].weight;
  for (uint32_t i = 0; i < b->size; i++) same &= t->weights[y[i].literal] == y[i].weight;
  for (uint32_t i = 0; i < a->size; i++) t->weights[pl_flip_if(x[i].literal, negated)] = 0;
  return same;
}

// The slot of a constraint that has this one's terms, or else an empty one.
static uint32_t *slot_for(const table *t, size_t index, bool negated) {
  const pb_constraint *const all = t->matrix->constraints.at;
  const uint64_t hash = hash_of(t->matrix, &all[index], negated);
  if (!negated) t->hashes[index] = hash;
  for (size_t at = hash & t->mask;; at = (at + 1) & t->mask) {
    const uint32_t held = t->slots[at];
    if (!held ||
        (t->hashes[held - 1] == hash && have_same_terms(t, &all[index], &all[held - 1], negated)))
      return &t->slots[at];
  }
}

static bool leave_no_room(const matrix *m, const pb_constraint *a, const pb_constraint *b) {
  wide total = 0;
  for (uint32_t i = 0; i < a->size; i++) total += pl_terms(m, a)[i].weight;
  return (wide)a->degree + b->degree == total;
}

uint32_t *pl_find_equalities(context *ctx, const matrix *m) {
  const pb_constraint *const all = m->constraints.at;
  uint32_t *const other_sides = NEW(ctx, uint32_t, m->constraints.size);
  table t;
  const bool is_open = open_table(ctx, &t, m, m->hard_count);
  for (uint32_t i = 0; is_open && i < m->hard_count && pl_tick(ctx, 3 + all[i].size / 2); i++) {
    const uint32_t other = *slot_for(&t, i, true);
    if (other && !other_sides[other - 1] && leave_no_room(m, &all[i], &all[other - 1])) {
      other_sides[i] = other;
      other_sides[other - 1] = i + 1;
    }
    *slot_for(&t, i, false) = i + 1;
  }
  pl_pool_free(ctx, &t.memory);
  return other_sides;
}
