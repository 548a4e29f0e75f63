#include "formula/build.h"

#include "base/sort.h"

ref pl_fresh(context *ctx, const char *name, size_t length) {
  return pl_variable_with_serial(ctx, ++ctx->graph->serial, name, length);
}

static ref commutative(context *ctx, node_kind kind, ref a, ref b) {
  const uint64_t key_a = pl_node(ctx, a)->key, key_b = pl_node(ctx, b)->key;
  const bool ordered = key_a != key_b ? key_a < key_b : a.code < b.code;
  return pl_intern(
      ctx, (node){.kind = (uint8_t)kind, .first = ordered ? a : b, .rest = {ordered ? b : a}});
}

ref pl_and(context *ctx, ref a, ref b) {
  if (pl_is_false(a) || pl_is_false(b) || pl_same(a, pl_negate(b))) return REF_FALSE;
  if (pl_is_true(a) || pl_same(a, b)) return b;
  if (pl_is_true(b)) return a;
  return commutative(ctx, NODE_AND, a, b);
}

ref pl_or(context *ctx, ref a, ref b) { return pl_negate(pl_and(ctx, pl_negate(a), pl_negate(b))); }

ref pl_xor(context *ctx, ref a, ref b) {
  if (pl_constant(a)) return pl_negate_if(b, pl_is_true(a));
  if (pl_constant(b)) return pl_negate_if(a, pl_is_true(b));
  if (pl_index(a) == pl_index(b)) return pl_truth(!pl_same(a, b));
  return pl_negate_if(commutative(ctx, NODE_XOR, pl_plain(a), pl_plain(b)),
                      pl_is_negation(a) != pl_is_negation(b));
}

ref pl_iff(context *ctx, ref a, ref b) { return pl_negate(pl_xor(ctx, a, b)); }

ref pl_implies(context *ctx, ref a, ref b) { return pl_or(ctx, pl_negate(a), b); }

ref pl_ite(context *ctx, ref condition, ref then, ref otherwise) {
  const ref c = pl_plain(condition);
  const ref t = pl_is_negation(condition) ? otherwise : then;
  const ref e = pl_is_negation(condition) ? then : otherwise;
  if (pl_is_false(c) || pl_same(t, e)) return e;
  if (pl_is_true(t) || pl_same(t, c)) return pl_or(ctx, c, e);
  if (pl_is_false(t) || pl_same(t, pl_negate(c))) return pl_and(ctx, pl_negate(c), e);
  if (pl_is_false(e) || pl_same(e, c)) return pl_and(ctx, c, t);
  if (pl_is_true(e) || pl_same(e, pl_negate(c))) return pl_implies(ctx, c, t);
  if (pl_same(t, pl_negate(e))) return pl_xor(ctx, c, e);
  const bool flip = pl_is_negation(t);
  const node shape = {.kind = NODE_ITE, .first = c, .rest = {pl_plain(t), pl_negate_if(e, flip)}};
  return pl_negate_if(pl_intern(ctx, shape), flip);
}

static ref conjoin_sorted(context *ctx, const keyed *sorted, size_t count) {
  ref *const distinct = NEW(ctx, ref, count);
  if (!distinct) return REF_FALSE;
  size_t size = 0;
  bool contradiction = false;
  for (size_t i = 0; i < count && !contradiction; i++) {
    const ref f = {(uint32_t)sorted[i].value};
    contradiction = pl_is_false(f) || (size && pl_same(distinct[size - 1], pl_negate(f)));
    if (!pl_is_true(f) && (!size || !pl_same(distinct[size - 1], f))) distinct[size++] = f;
  }

  ref result = REF_FALSE;
  if (!contradiction && size > 2)
    result = pl_intern_list(ctx, NODE_ALL, distinct, size, NULL, 0);
  else if (!contradiction)
    result = pl_and(ctx, size ? distinct[0] : REF_TRUE, size > 1 ? distinct[1] : REF_TRUE);
  pl_free(ctx, distinct);
  return result;
}

static ref conjoin(context *ctx, const ref *items, size_t count, bool flip) {
  if (count == 2) return pl_and(ctx, pl_negate_if(items[0], flip), pl_negate_if(items[1], flip));
  keyed *const sorted = pl_spend(ctx, 4 * count) ? NEW(ctx, keyed, count) : NULL;
  if (!sorted) return REF_FALSE;

  for (size_t i = 0; i < count; i++)
    sorted[i] = (keyed){pl_node(ctx, items[i])->key, pl_negate_if(items[i], flip).code};
  pl_sort(ctx, sorted, count);
  const ref result = conjoin_sorted(ctx, sorted, count);
  pl_free(ctx, sorted);
  return result;
}

ref pl_all(context *ctx, const ref *items, size_t count) {
  return conjoin(ctx, items, count, false);
}

ref pl_any(context *ctx, const ref *items, size_t count) {
  return pl_negate(conjoin(ctx, items, count, true));
}

ref pl_clause_set(context *ctx, const ref *items, size_t count, const clauses *over_items) {
  return pl_intern_list(ctx, NODE_CLAUSES, items, count, over_items->lits.at,
                        over_items->lits.size * sizeof(lit));
}

clauses pl_clauses_of(const context *ctx, ref clause_set) {
  const node_list *const l = pl_node(ctx, clause_set)->list;
  return (clauses){.lits = {.at = l->payload, .size = l->payload_size / sizeof(lit)}};
}
