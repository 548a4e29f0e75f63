#include "formula/linear.h"

#include "base/numbers.h"
#include "base/sort.h"

bool pl_fail_range(context *ctx) {
  return pl_fail(ctx, PLSAT_ERROR_RANGE,
                 "integer overflow (values must fit 64 bits with a sign, and the coefficients of "
                 "one sum or comparison must total less than 2^64)");
}

ref pl_rung(const context *ctx, ref atom, uint32_t level) {
  const node *const n = pl_node(ctx, atom);
  assert(level >= 1 && level <= pl_height(ctx, atom));
  if (n->kind != NODE_LADDER) return atom;
  return pl_is_negation(atom) ? pl_negate(n->list->items[n->length - level])
                              : n->list->items[level - 1];
}

void pl_linear_add(context *ctx, linear *l, ref atom, wide weight) {
  if (weight > UINT64_MAX || weight < -(wide)UINT64_MAX)
    pl_fail_range(ctx);
  else if (pl_is_true(atom))
    l->constant += weight;
  else if (!pl_is_false(atom) && weight)
    PUSH(ctx, l->terms, (term){atom, weight});
}

void pl_linear_add_sum(context *ctx, linear *l, ref sum, wide factor) {
  const node *const n = pl_node(ctx, sum);
  if (!pl_spend(ctx, pl_arity(n))) return;
  for (uint32_t i = 0; i < pl_arity(n); i++)
    pl_linear_add(ctx, l, n->list->items[i], factor * pl_weights(n)[i]);
}

// Rewrites w * a as w * height - w * (not a), which has the same value.
static void complement(const context *ctx, linear *l, term *t) {
  l->constant += t->weight * pl_height(ctx, t->atom);
  *t = (term){pl_negate(t->atom), -t->weight};
}

static void merge_equal_atoms(context *ctx, linear *l) {
  const size_t count = l->terms.size;
  keyed *const order = NEW(ctx, keyed, count);
  term_array merged = {0};
  if (order && RESERVE(ctx, merged, count)) {
    for (size_t i = 0; i < count; i++)
      order[i] = (keyed){pl_node(ctx, l->terms.at[i].atom)->key, i};
    pl_sort(ctx, order, count);
    for (size_t i = 0; i < count; i++) {
      term t = l->terms.at[order[i].value];
      if (pl_is_negation(t.atom)) complement(ctx, l, &t);
      if (merged.size && pl_same(LAST(merged).atom, t.atom))
        LAST(merged).weight += t.weight;
      else
        merged.at[merged.size++] = t;
    }
  }

  pl_free(ctx, order);
  RELEASE(ctx, l->terms);
  l->terms = merged;
}

uint64_t pl_linear_normalise(context *ctx, linear *l) {
  if (pl_spend(ctx, 5 * l->terms.size) && l->terms.size > 1) merge_equal_atoms(ctx, l);
  wide total = 0;
  size_t kept = 0;
  for (size_t i = 0; i < l->terms.size && total <= UINT64_MAX; i++) {
    term t = l->terms.at[i];
    if (t.weight < 0) complement(ctx, l, &t);
    total += t.weight * pl_height(ctx, t.atom);
    if (t.weight) l->terms.at[kept++] = t;
  }
  if (total > UINT64_MAX) pl_fail_range(ctx);
  l->terms.size = pl_ok(ctx) ? kept : 0;
  return pl_ok(ctx) ? (uint64_t)total : 0;
}

static ref sum_node(context *ctx, const term_array *terms, uint64_t divisor, bool flip) {
  uint64_t *const weights = pl_allocate(ctx, terms->size, sizeof(uint64_t) + sizeof(ref));
  if (!weights) return REF_FALSE;
  ref *const atoms = (ref *)(weights + terms->size);
  for (size_t i = 0; i < terms->size; i++) {
    atoms[i] = pl_negate_if(terms->at[i].atom, flip);
    weights[i] = (uint64_t)terms->at[i].weight / divisor;
  }
  const ref sum =
      pl_intern_list(ctx, NODE_SUM, atoms, terms->size, weights, terms->size * sizeof *weights);
  pl_free(ctx, weights);
  return sum;
}

ref pl_linear_node(context *ctx, const linear *l) {
  return l->terms.size ? sum_node(ctx, &l->terms, 1, false) : REF_FALSE;
}

// "Some atom is above 0"; flipped, "some atom is below its height".
static ref any_atom(context *ctx, const term_array *terms, bool flip) {
  ref *const items = NEW(ctx, ref, terms->size);
  if (!items) return REF_FALSE;
  for (size_t i = 0; i < terms->size; i++)
    items[i] = pl_rung(ctx, pl_negate_if(terms->at[i].atom, flip), 1);
  const ref result = pl_any(ctx, items, terms->size);
  pl_free(ctx, items);
  return result;
}

static ref at_least(context *ctx, const term_array *terms, uint64_t total, wide bound,
                    encoding wanted) {
  if (bound <= 0 || bound > total) return pl_truth(bound <= 0);
  uint64_t divisor = 0, lightest = UINT64_MAX;
  for (size_t i = 0; i < terms->size; i++) {
    divisor = pl_gcd((uint64_t)terms->at[i].weight, divisor);
    lightest = MIN(lightest, (uint64_t)terms->at[i].weight);
  }
  if (!divisor) return REF_FALSE;

  const uint64_t k = ((uint64_t)bound - 1) / divisor + 1;
  if (terms->size == 1) return pl_rung(ctx, terms->at[0].atom, (uint32_t)k);
  if (bound <= lightest) return any_atom(ctx, terms, false);
  if (total - bound < lightest) return pl_negate(any_atom(ctx, terms, true));

  // A sum and its complement share a node, so that upper and lower bounds share a counter.
  const bool flip = pl_is_negation(terms->at[0].atom);
  const node shape = {.kind = NODE_AT_LEAST,
                      .tag = (uint8_t)wanted,
                      .first = sum_node(ctx, terms, divisor, flip),
                      .bound = flip ? total / divisor - k + 1 : k};
  return pl_negate_if(pl_intern(ctx, shape), flip);
}

ref pl_linear_compare(context *ctx, linear *l, relation how, encoding wanted) {
  const uint64_t total = pl_linear_normalise(ctx, l);
  const wide bound = -l->constant;
  const bool needs_weak = how != RELATION_GT && how != RELATION_LE;
  const bool needs_strict = how != RELATION_GE && how != RELATION_LT;
  const ref weak = needs_weak ? at_least(ctx, &l->terms, total, bound, wanted) : REF_TRUE;
  const ref strict = needs_strict ? at_least(ctx, &l->terms, total, bound + 1, wanted) : REF_FALSE;
  const ref between = pl_and(ctx, weak, pl_negate(strict));
  return pl_negate_if(between, how == RELATION_NE || how == RELATION_LT || how == RELATION_GT);
}

ref pl_count_compare(context *ctx, const ref *items, size_t count, relation how, wide k,
                     encoding wanted) {
  linear l = {.constant = -k};
  for (size_t i = 0; i < count; i++) pl_linear_add(ctx, &l, items[i], 1);
  const ref result = pl_linear_compare(ctx, &l, how, wanted);
  RELEASE(ctx, l.terms);
  return result;
}
