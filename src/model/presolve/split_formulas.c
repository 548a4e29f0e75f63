// The members of the union-find are the roots of the formulation. Two roots are in one component if
// they reach a common node.
#include "model/presolve/split.h"

#include "base/numbers.h"
#include "base/task.h"
#include "base/union_find.h"

typedef struct {
  context *ctx;
  sparse first_root; // By node, this is the first root that reached it.
  ref_array stack;
  index_array parents; // Member 0 is the component of all that is Boolean.
  weight_array bits;   // By root, these are the bits of the variables that it reached first.
  byte_array has_integer;
} splitter;

static void add_root(splitter *s, ref root) {
  context *const ctx = s->ctx;
  const uint32_t own = (uint32_t)s->parents.size;
  PUSH(ctx, s->parents, own);
  PUSH(ctx, s->bits, 0);
  PUSH(ctx, s->has_integer, pl_node(ctx, root)->has_integer);
  PUSH(ctx, s->stack, root);
  while (s->stack.size && pl_ok(ctx) && pl_tick(ctx, 2)) {
    const ref f = POP(s->stack);
    uint32_t *const first = &pl_cell(ctx, &s->first_root, pl_index(f))->value;
    uint32_t *const parents = s->parents.at;
    if (*first) pl_unite_roots(parents, pl_find_root(parents, own), pl_find_root(parents, *first));
    if (*first || pl_constant(f)) continue;
    *first = own;
    const node *const n = pl_node(ctx, f);
    if (n->kind == NODE_VARIABLE || n->kind == NODE_INTEGER)
      s->bits.at[own] += pl_bit_width(pl_width(ctx, f));
    for (uint32_t i = 0; i < pl_arity(n); i++) PUSH(ctx, s->stack, pl_child(n, i));
  }
}

// Replaces each parent by the number of its root's batch, and returns how many batches there are.
static uint32_t number_batches(splitter *s) {
  uint32_t *const parents = s->parents.at;
  batcher batches = {s->ctx};
  for (uint32_t i = (uint32_t)s->parents.size; --i && pl_tick(s->ctx, 1);) {
    if (parents[i] == i && !s->has_integer.at[i]) parents[i] = 0;
    if (parents[i] == i) batches.total += s->bits.at[i];
    if (parents[i] == i) continue;
    s->bits.at[parents[i]] += s->bits.at[i];
    s->has_integer.at[parents[i]] |= s->has_integer.at[i];
  }
  for (uint32_t i = 0; i < s->parents.size && pl_tick(s->ctx, 1); i++)
    parents[i] = parents[i] == i ? pl_next_batch(&batches, s->bits.at[i]) : parents[parents[i]];
  return batches.count;
}

// `batch` lists the roots in the order in which they were added.
static void deal(context *ctx, const formulation *whole, const linear *objective,
                 const uint32_t *batch, formulation_array *out) {
  for (size_t i = 0; i < whole->hard.size && pl_tick(ctx, 1); i++)
    pl_keep(ctx, &out->at[*batch++].hard, whole->hard.at[i]);
  for (size_t i = 0; i < whole->soft.formulas.size && pl_tick(ctx, 2); i++)
    pl_soft_add(ctx, &out->at[*batch++].soft, whole->soft.formulas.at[i],
                whole->soft.weights.at[i]);

  linear *const sums = NEW(ctx, linear, out->size);
  for (size_t i = 0; sums && i < objective->terms.size && pl_tick(ctx, 1); i++)
    PUSH(ctx, sums[batch[i]].terms, objective->terms.at[i]);
  batch += objective->terms.size;
  for (size_t k = 0; sums && k < out->size; k++) {
    formulation *const f = &out->at[k];
    pl_set_objective(ctx, f, pl_linear_atom(ctx, &sums[k]));
    RELEASE(ctx, sums[k].terms);
    // The items of other components become constants, which the search passes over.
    f->strategy = pl_strategy_copy(ctx, &whole->strategy);
    for (size_t i = 0; i < f->strategy.items.size && pl_tick(ctx, 1); i++) {
      if (batch[i] == k) continue;
      pl_unpin_integer(ctx, f->strategy.items.at[i]);
      pl_pin_integer(ctx, f->strategy.items.at[i] = pl_integer_constant(0));
    }
  }
  pl_free(ctx, sums);
  out->at[0].constant = whole->constant + objective->constant;
}

void pl_split_formulas(context *ctx, formulation *whole, formulation_array *out) {
  splitter s = {ctx};
  linear objective = {0}; // Its terms are below the objective, which is pinned.
  if (pl_has_integers(ctx, whole)) {
    pl_linear_add_terms(ctx, &objective, whole->objective, 1);
    pl_linear_flatten(ctx, &objective, NULL, NULL);
    pl_linear_normalise(ctx, &objective);
    add_root(&s, REF_FALSE);
    for (size_t i = 0; i < whole->hard.size; i++) add_root(&s, whole->hard.at[i]);
    for (size_t i = 0; i < whole->soft.formulas.size; i++) add_root(&s, whole->soft.formulas.at[i]);
    for (size_t i = 0; i < objective.terms.size; i++) add_root(&s, objective.terms.at[i].atom);
    for (size_t i = 0; i < whole->strategy.items.size; i++)
      add_root(&s, whole->strategy.items.at[i].atom);
  }
  const uint32_t count = s.parents.size && pl_ok(ctx) ? number_batches(&s) : 1;
  if (count > 1 && pl_ok(ctx) && EXTEND(ctx, *out, count))
    deal(ctx, whole, &objective, s.parents.at + 1, out);
  else if (pl_ok(ctx) && PUSH(ctx, *out, *whole))
    *whole = (formulation){0};
  pl_formulation_free(ctx, whole);
  pl_sparse_free(ctx, &s.first_root);
  RELEASE(ctx, s.stack, s.parents, s.bits, s.has_integer, objective.terms);
}
