#include "optimise/strategies/residue.h"

#include "base/sort.h"
#include "base/task.h"

bool pl_residue_reserve(context *ctx, residue *r, const residue *parent) {
  r->variables = parent->variables;
  if (!r->units) r->units = NEW(ctx, int64_t, pl_literal_count(r->variables));
  return RESERVE(ctx, r->pairs, parent->pairs.size + parent->longs.size) &&
         RESERVE(ctx, r->longs, parent->longs.size) && RESERVE(ctx, r->lits, parent->lits.size) &&
         pl_ok(ctx);
}

// Puts copies and mirrors of a binary clause in one pair.
static void merge_pairs(context *ctx, residue *r) {
  keyed *const sorted = NEW(ctx, keyed, r->pairs.size);
  size_t count = 0;
  for (size_t i = 0; sorted && i < r->pairs.size; i++) {
    const clause_pair p = r->pairs.at[i];
    const lit low = MIN(p.a, p.b), high = MAX(p.a, p.b);
    sorted[count++] = (keyed){(uint64_t)(low & ~1U) << 32 | (high ^ low % 2),
                              (uint64_t)p.weight[0] * 2 + low % 2};
  }

  pl_sort(ctx, sorted, count);
  r->pairs.size = 0;
  for (size_t i = 0; i < count; i++) {
    if (!i || sorted[i].key != sorted[i - 1].key)
      r->pairs.at[r->pairs.size++] = (clause_pair){(lit)(sorted[i].key >> 32), (lit)sorted[i].key};
    LAST(r->pairs).weight[sorted[i].value % 2] += (int64_t)(sorted[i].value / 2);
  }
  pl_free(ctx, sorted);
}

// Every clause starts as a long one, and a first reduction sorts them out.
bool pl_residue_init(context *ctx, residue *r, const matrix *m, int64_t hard_weight) {
  *r = (residue){.variables = m->variables};
  for (size_t i = 0; i < m->constraints.size && pl_tick(ctx, 2); i++) {
    const constraint *const c = &m->constraints.at[i];
    PUSH(ctx, r->longs,
         (long_clause){(uint32_t)r->lits.size, c->size,
                       c->weight ? (int64_t)c->weight : hard_weight});
    for (uint32_t k = 0; k < c->size; k++) PUSH(ctx, r->lits, pl_terms(m, c)[k].literal);
  }

  uint8_t *const none = NEW(ctx, uint8_t, pl_literal_count(m->variables));
  if (pl_residue_reserve(ctx, r, r)) pl_residue_reduce(r, r, none);
  pl_free(ctx, none);
  merge_pairs(ctx, r);
  return pl_ok(ctx);
}

// A false literal's weight stays among the units until they are settled.
static void reduce_pair(residue *to, clause_pair p, const uint8_t *is_true) {
  if (is_true[p.a] | is_true[pl_not(p.a)])
    to->units[pl_flip_if(p.b, is_true[p.a])] += p.weight[is_true[p.a]];
  else if (is_true[p.b] | is_true[pl_not(p.b)])
    to->units[pl_flip_if(p.a, is_true[p.b])] += p.weight[is_true[p.b]];
  else if (p.weight[0] | p.weight[1])
    to->pairs.at[to->pairs.size++] = p;
}

static void reduce_long(residue *to, long_clause c, const lit *lits, const uint8_t *is_true) {
  lit *const left = to->lits.at + to->lits.size;
  uint32_t size = 0;
  for (const lit *l = lits + c.first; l < lits + c.first + c.size; l++) {
    if (is_true[*l]) return;
    if (!is_true[pl_not(*l)]) left[size++] = *l;
  }

  if (size > 2) {
    to->longs.at[to->longs.size++] = (long_clause){(uint32_t)to->lits.size, size, c.weight};
    to->lits.size += size;
  } else if (size == 2) {
    to->pairs.at[to->pairs.size++] = (clause_pair){left[0], left[1], {c.weight, 0}};
  } else if (size == 1) {
    to->units[*left] += c.weight;
  } else {
    to->paid += c.weight;
  }
}

static void settle_units(residue *r, const uint8_t *is_true) {
  for (lit l = 2; l < pl_literal_count(r->variables); l += 2) {
    int64_t *const both = r->units + l;
    const bool open = !(is_true[l] | is_true[l + 1]);
    const int64_t certain = open ? MIN(both[0], both[1]) : both[is_true[l]];
    r->paid += certain;
    both[0] = open ? both[0] - certain : 0;
    both[1] = open ? both[1] - certain : 0;
  }
}

void pl_residue_reduce(residue *to, const residue *from, const uint8_t *is_true) {
  const residue old = *from;
  assert(to->pairs.capacity >= old.pairs.size + old.longs.size &&
         to->lits.capacity >= old.lits.size);
  to->paid = old.paid;
  to->pairs.size = to->longs.size = to->lits.size = 0;
  for (size_t l = 0; l < pl_literal_count(old.variables); l++) to->units[l] = old.units[l];
  for (size_t i = 0; i < old.pairs.size; i++) reduce_pair(to, old.pairs.at[i], is_true);
  for (size_t i = 0; i < old.longs.size; i++)
    reduce_long(to, old.longs.at[i], old.lits.at, is_true);
  settle_units(to, is_true);
}

bool pl_residue_is_symmetric(const residue *r) {
  for (size_t i = 0; i < r->pairs.size; i++)
    if (r->pairs.at[i].weight[0] != r->pairs.at[i].weight[1]) return false;
  for (size_t l = 0; l < pl_literal_count(r->variables); l++)
    if (r->units[l]) return false;
  return !r->longs.size;
}

void pl_residue_free(context *ctx, residue *r) {
  pl_free(ctx, r->units);
  RELEASE(ctx, r->pairs);
  RELEASE(ctx, r->longs);
  RELEASE(ctx, r->lits);
}
