#include "formula/linear.h"

#include "base/numbers.h"
#include "base/sort.h"
#include "base/sparse.h"
#include "formula/walk.h"

const char *const pl_encoding_names[] = {"auto",    "pairwise", "product", "totalizer",
                                         "network", "bdd",      "adder",   NULL};

bool pl_fail_range(context *ctx) {
  return pl_fail(ctx, PLSAT_ERROR_RANGE,
                 "integer overflow (a result must fit 64 bits with a sign, whatever the values of "
                 "its variables; narrow their ranges)");
}

// A bound that lies in a hole of the domain is rounded up to the next value.
static uint64_t next_offset(const node *n, uint64_t offset) {
  if (n->kind != NODE_INTEGER || !pl_offset_count(n)) return offset;
  return pl_offsets(n)[pl_rank(pl_offsets(n), pl_offset_count(n), offset)];
}

ref pl_atom_at_least(context *ctx, ref atom, wide offset) {
  const node *const n = pl_node(ctx, atom);
  const uint64_t width = pl_width(ctx, atom);
  if (offset <= 0 || offset > width) return pl_truth(offset <= 0);
  if (!pl_is_number(n)) return atom;

  const bool flip = pl_is_negation(atom);
  const uint64_t own = (uint64_t)(flip ? width - offset + 1 : offset);
  if (n->kind == NODE_ORDER) return pl_negate_if(n->list->items[own - 1], flip);
  const node shape = {.kind = NODE_AT_LEAST, .first = pl_plain(atom), .bound = next_offset(n, own)};
  return pl_negate_if(pl_intern(ctx, shape), flip);
}

ref pl_atom_equals(context *ctx, ref atom, wide offset) {
  const node *const n = pl_node(ctx, atom);
  const uint64_t width = pl_width(ctx, atom);
  if (offset <= 0 || offset >= width || n->kind == NODE_ORDER) {
    const ref reached = pl_atom_at_least(ctx, atom, offset);
    return pl_and(ctx, reached, pl_negate(pl_atom_at_least(ctx, atom, offset + 1)));
  }

  const uint64_t own = (uint64_t)(pl_is_negation(atom) ? width - offset : offset);
  if (next_offset(n, own) != own) return REF_FALSE;
  return pl_intern(ctx, (node){.kind = NODE_EQUALS, .first = pl_plain(atom), .bound = own});
}

wide pl_sum_total(const context *ctx, ref sum) {
  const node *const n = pl_node(ctx, sum);
  assert(n->kind == NODE_SUM);
  if (pl_width(ctx, sum) < UINT64_MAX) return pl_width(ctx, sum);
  wide total = 0;
  for (uint32_t i = 0; i < n->length; i++)
    total += (wide)pl_weights(n)[i] * pl_width(ctx, pl_child(n, i));
  return total;
}

void pl_linear_add(context *ctx, linear *l, ref atom, wide weight) {
  if (pl_is_true(atom))
    l->constant += weight;
  else if (!pl_is_false(atom) && weight)
    PUSH(ctx, l->terms, (term){atom, weight});
}

void pl_linear_add_terms(context *ctx, linear *l, ref atom, wide weight) {
  const node *const n = pl_node(ctx, atom);
  if (n->kind != NODE_SUM) {
    pl_linear_add(ctx, l, atom, weight);
    return;
  }

  if (!pl_spend(ctx, n->length)) return;
  for (uint32_t i = 0; i < n->length; i++)
    pl_linear_add(ctx, l, pl_negate_if(n->list->items[i], pl_is_negation(atom)),
                  weight * pl_weights(n)[i]);
}

// Rewrites w * a as w * width - w * (not a), which has the same value.
static void complement(const context *ctx, linear *l, term *t) {
  l->constant += t->weight * pl_width(ctx, t->atom);
  *t = (term){pl_negate(t->atom), -t->weight};
}

typedef struct {
  const context *ctx;
  bool (*keeps)(const void *owner, ref sum);
  const void *owner;
} opening;

static bool opens(const void *owner, ref atom) {
  const opening *const o = owner;
  return pl_kind(o->ctx, atom) == NODE_SUM && !(o->keeps && o->keeps(o->owner, atom));
}

// A sum may be reached along exponentially many paths. So each is opened once, after all those
// above it have handed it their weights.
void pl_linear_flatten(context *ctx, linear *l, bool (*keeps)(const void *owner, ref sum),
                       const void *owner) {
  const opening filter = {ctx, keeps, owner};
  ref_array sums = {0};
  sparse place_of = {0};
  for (size_t i = 0; i < l->terms.size; i++)
    pl_list_bottom_up(ctx, l->terms.at[i].atom, opens, &filter, &place_of, &sums);

  wide *const weights = sums.size ? NEW(ctx, wide, sums.size) : NULL;
  for (size_t settled = 0; weights && pl_ok(ctx);) {
    const size_t count = l->terms.size;
    for (size_t i = settled; i < count; i++) {
      term t = l->terms.at[i];
      const uint32_t place = pl_peek_cell(&place_of, pl_index(t.atom)).value;
      if (place && pl_is_negation(t.atom)) complement(ctx, l, &t);
      if (place)
        weights[place - 1] += t.weight;
      else
        l->terms.at[settled++] = t;
    }

    l->terms.size = settled;
    if (!sums.size) break;
    const ref sum = POP(sums);
    pl_linear_add_terms(ctx, l, sum, weights[sums.size]);
  }

  pl_free(ctx, weights);
  pl_sparse_free(ctx, &place_of);
  RELEASE(ctx, sums);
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

wide pl_linear_normalise(context *ctx, linear *l) {
  if (pl_spend(ctx, 5 * l->terms.size) && l->terms.size > 1) merge_equal_atoms(ctx, l);
  wide total = 0;
  size_t kept = 0;
  for (size_t i = 0; i < l->terms.size; i++) {
    term t = l->terms.at[i];
    if (t.weight < 0) complement(ctx, l, &t);
    total += t.weight * pl_width(ctx, t.atom);
    if (t.weight) l->terms.at[kept++] = t;
  }
  l->terms.size = pl_ok(ctx) ? kept : 0;
  return pl_ok(ctx) ? total : 0;
}

// A weight beyond 64 bits is clamped. Only a comparison can have one, and its bound fits 64 bits.
static ref sum_node(context *ctx, const term_array *terms, wide divisor, bool flip) {
  const size_t count = terms->size;
  uint64_t *const words = pl_allocate(ctx, count + 1, sizeof(uint64_t) + sizeof(ref));
  if (!words) return REF_FALSE;

  ref *const atoms = (ref *)(words + count + 1);
  wide total = 0;
  for (size_t i = 0; i < count; i++) {
    const wide weight = divisor == 1 ? terms->at[i].weight : terms->at[i].weight / divisor;
    atoms[i] = pl_negate_if(terms->at[i].atom, flip);
    words[WORD_WEIGHTS + i] = (uint64_t)MIN(weight, UINT64_MAX);
    total += weight * pl_width(ctx, atoms[i]);
  }

  words[WORD_WIDTH] = (uint64_t)MIN(total, UINT64_MAX);
  const ref sum = pl_intern_list(ctx, NODE_SUM, atoms, count, words, (count + 1) * sizeof *words);
  pl_free(ctx, words);
  return sum;
}

ref pl_linear_atom(context *ctx, const linear *l) {
  if (!l->terms.size) return REF_FALSE;
  const bool is_lone = l->terms.size == 1 && l->terms.at[0].weight == 1;
  return is_lone ? l->terms.at[0].atom : sum_node(ctx, &l->terms, 1, false);
}

static wide common_divisor(const term_array *terms) {
  wide divisor = 0;
  for (size_t i = 0; i < terms->size && divisor != 1; i++)
    divisor = pl_wide_gcd(terms->at[i].weight, divisor);
  return MAX(divisor, 1);
}

// A sum and its complement share a node, so that upper and lower bounds share a counter.
static ref primitive_atom(context *ctx, const term_array *terms, wide divisor) {
  if (terms->size <= 1) return terms->size ? terms->at[0].atom : REF_FALSE;
  const bool flip = pl_is_negation(terms->at[0].atom);
  const ref sum = sum_node(ctx, terms, divisor, flip);
  return pl_negate_if(sum, flip && pl_ok(ctx));
}

ref pl_linear_primitive(context *ctx, const linear *l, uint64_t *unit) {
  *unit = (uint64_t)common_divisor(&l->terms);
  return primitive_atom(ctx, &l->terms, *unit);
}

// Returns "some atom is above 0", or with `flip`, "some atom is below its width".
static ref any_atom(context *ctx, const term_array *terms, bool flip) {
  ref *const items = NEW(ctx, ref, terms->size);
  if (!items) return REF_FALSE;
  for (size_t i = 0; i < terms->size; i++)
    items[i] = pl_atom_at_least(ctx, pl_negate_if(terms->at[i].atom, flip), 1);
  const ref result = pl_any(ctx, items, terms->size);
  pl_free(ctx, items);
  return result;
}

static bool has_integer(const context *ctx, const term_array *terms) {
  for (size_t i = 0; i < terms->size; i++)
    if (pl_kind(ctx, terms->at[i].atom) > NODE_ORDER && pl_width(ctx, terms->at[i].atom) > 1)
      return true;
  return false;
}

static ref at_least(context *ctx, const term_array *terms, wide total, wide bound,
                    encoding wanted) {
  if (bound <= 0 || bound > total) return pl_truth(bound <= 0);
  const wide divisor = common_divisor(terms);
  const wide k = (bound - 1) / divisor + 1, mirrored = total / divisor - k + 1;
  if (terms->size == 1) return pl_atom_at_least(ctx, terms->at[0].atom, k);

  wide lightest = total;
  for (size_t i = 0; i < terms->size; i++) lightest = MIN(lightest, terms->at[i].weight);
  const bool is_clause = bound <= lightest || total - bound < lightest;
  if (is_clause && !has_integer(ctx, terms))
    return pl_negate_if(any_atom(ctx, terms, bound > lightest), bound > lightest);

  // The sum is flipped as in `primitive_atom`, unless only one direction's bound fits 64 bits.
  const bool flip =
      MAX(k, mirrored) > UINT64_MAX ? k > mirrored : pl_is_negation(terms->at[0].atom);
  const node shape = {.kind = NODE_AT_LEAST,
                      .tag = (uint8_t)wanted,
                      .first = sum_node(ctx, terms, divisor, flip),
                      .bound = (uint64_t)(flip ? mirrored : k)};
  return pl_negate_if(pl_intern(ctx, shape), flip);
}

static ref equal_to(context *ctx, const term_array *terms, wide total, wide value,
                    encoding wanted) {
  const wide divisor = common_divisor(terms);
  if (value % divisor) return REF_FALSE;
  if (total <= UINT64_MAX && (terms->size == 1 || !wanted) && has_integer(ctx, terms))
    return pl_atom_equals(ctx, primitive_atom(ctx, terms, divisor), value / divisor);

  const ref reached = at_least(ctx, terms, total, value, wanted);
  return pl_and(ctx, reached, pl_negate(at_least(ctx, terms, total, value + 1, wanted)));
}

ref pl_linear_compare(context *ctx, linear *l, relation how, encoding wanted) {
  const wide total = pl_linear_normalise(ctx, l), value = -l->constant;
  assert(total <= 2 * (wide)UINT64_MAX);
  if (how <= RELATION_NE)
    return pl_negate_if(equal_to(ctx, &l->terms, total, value, wanted), how == RELATION_NE);

  const bool passes = how == RELATION_GT || how == RELATION_LE;
  return pl_negate_if(at_least(ctx, &l->terms, total, value + passes, wanted), how <= RELATION_LE);
}

ref pl_count_compare(context *ctx, const ref *items, size_t count, relation how, wide k,
                     encoding wanted) {
  linear l = {.constant = -k};
  for (size_t i = 0; i < count; i++) pl_linear_add(ctx, &l, items[i], 1);
  const ref result = pl_linear_compare(ctx, &l, how, wanted);
  RELEASE(ctx, l.terms);
  return result;
}
