#include "formula/build.h"

#include "base/sort.h"

ref pl_fresh(context *ctx, const char *name, size_t length) {
  return pl_variable_with_serial(ctx, ++ctx->graph->serial, name, length);
}

static ref commutative(context *ctx, node_kind kind, ref a, ref b) {
  const uint64_t key_a = pl_node(ctx, a)->key, key_b = pl_node(ctx, b)->key;
  const bool ordered = key_a != key_b ? key_a < key_b : a < b;
  return pl_intern(
      ctx, (node){.kind = (uint8_t)kind, .first = ordered ? a : b, .rest = {ordered ? b : a}});
}

ref pl_and(context *ctx, ref a, ref b) {
  if (a == REF_FALSE || b == REF_FALSE || a == pl_not(b)) return REF_FALSE;
  if (a == REF_TRUE || a == b) return b;
  if (b == REF_TRUE) return a;
  return commutative(ctx, NODE_AND, a, b);
}

ref pl_or(context *ctx, ref a, ref b) { return pl_not(pl_and(ctx, pl_not(a), pl_not(b))); }

ref pl_xor(context *ctx, ref a, ref b) {
  if (pl_constant(a) || pl_constant(b) || pl_plain(a) == pl_plain(b)) return a ^ b;
  return pl_flip_if(commutative(ctx, NODE_XOR, pl_plain(a), pl_plain(b)),
                    pl_negated(a) != pl_negated(b));
}

ref pl_iff(context *ctx, ref a, ref b) { return pl_not(pl_xor(ctx, a, b)); }

ref pl_implies(context *ctx, ref a, ref b) { return pl_or(ctx, pl_not(a), b); }

ref pl_ite(context *ctx, ref condition, ref then, ref otherwise) {
  const ref c = pl_plain(condition);
  const ref t = pl_negated(condition) ? otherwise : then;
  const ref e = pl_negated(condition) ? then : otherwise;
  if (c == REF_FALSE || t == e) return e;
  if (t == REF_TRUE || t == c) return pl_or(ctx, c, e);
  if (t == REF_FALSE || t == pl_not(c)) return pl_and(ctx, pl_not(c), e);
  if (e == REF_FALSE || e == c) return pl_and(ctx, c, t);
  if (e == REF_TRUE || e == pl_not(c)) return pl_implies(ctx, c, t);
  if (t == pl_not(e)) return pl_xor(ctx, c, e);
  const bool flip = pl_negated(t);
  const node shape = {.kind = NODE_ITE, .first = c, .rest = {pl_plain(t), pl_flip_if(e, flip)}};
  return pl_flip_if(pl_intern(ctx, shape), flip);
}

static ref conjoin_sorted(context *ctx, const keyed *sorted, size_t count) {
  ref *const distinct = NEW(ctx, ref, count);
  if (!distinct) return REF_FALSE;
  size_t size = 0;
  bool contradiction = false;
  for (size_t i = 0; i < count && !contradiction; i++) {
    const ref f = (ref)sorted[i].value;
    contradiction = f == REF_FALSE || (size && distinct[size - 1] == pl_not(f));
    if (f != REF_TRUE && (!size || distinct[size - 1] != f)) distinct[size++] = f;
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
  if (count == 2) return pl_and(ctx, pl_flip_if(items[0], flip), pl_flip_if(items[1], flip));
  keyed *const sorted = NEW(ctx, keyed, count);
  if (!sorted) return REF_FALSE;
  for (size_t i = 0; i < count; i++)
    sorted[i] = (keyed){pl_node(ctx, items[i])->key, pl_flip_if(items[i], flip)};
  pl_sort(ctx, sorted, count);
  const ref result = conjoin_sorted(ctx, sorted, count);
  pl_free(ctx, sorted);
  return result;
}

ref pl_all(context *ctx, const ref *items, size_t count) {
  return conjoin(ctx, items, count, false);
}

ref pl_any(context *ctx, const ref *items, size_t count) {
  return pl_not(conjoin(ctx, items, count, true));
}

ref pl_clause_set(context *ctx, const ref *items, size_t count, const clauses *over_items) {
  return pl_intern_list(ctx, NODE_CLAUSES, items, count, over_items->lits.at,
                        over_items->lits.size * sizeof(lit));
}

clauses pl_clauses_of(const context *ctx, ref clause_set) {
  const node_list *const l = pl_node(ctx, clause_set)->list;
  return (clauses){.lits = {.at = l->payload, .size = l->payload_size / sizeof(lit)}};
}
