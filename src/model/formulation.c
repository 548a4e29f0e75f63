#include "model/formulation.h"

#include "base/sparse.h"
#include "base/task.h"

// Formulas may share their conjuncts, so one walk covers them all.
static void list_conjuncts(context *ctx, const ref_array *formulas, ref_array *out) {
  sparse seen = {0};
  ref_array stack = {0};
  for (size_t next = 0; (stack.size || next < formulas->size) && pl_tick(ctx, 2);) {
    const ref f = stack.size ? POP(stack) : formulas->at[next++];
    const node *const n = pl_node(ctx, f);
    if (pl_is_true(f) || pl_cell(ctx, &seen, f.code)->flags++) continue;
    if (pl_is_negation(f) || (n->kind != NODE_AND && n->kind != NODE_ALL))
      pl_keep(ctx, out, f);
    else
      for (uint32_t i = pl_arity(n); i--;) PUSH(ctx, stack, pl_child(n, i));
  }
  pl_sparse_free(ctx, &seen);
  RELEASE(ctx, stack);
}

formulation pl_formulation_copy(context *ctx, const formulation *f) {
  formulation copy = {.constant = f->constant, .strategy = pl_strategy_copy(ctx, &f->strategy)};
  list_conjuncts(ctx, &f->hard, &copy.hard);
  for (size_t i = 0; i < f->soft.formulas.size && pl_tick(ctx, 2); i++)
    pl_soft_add(ctx, &copy.soft, f->soft.formulas.at[i], f->soft.weights.at[i]);
  pl_set_objective(ctx, &copy, f->objective);
  return copy;
}

void pl_set_objective(context *ctx, formulation *f, ref atom) {
  if (!pl_constant(atom)) pl_pin(ctx, atom);
  if (!pl_constant(f->objective)) pl_unpin(ctx, f->objective);
  f->objective = atom;
}

void pl_formulation_free(context *ctx, formulation *f) {
  pl_drop_all(ctx, &f->hard);
  pl_soft_free(ctx, &f->soft);
  pl_set_objective(ctx, f, REF_FALSE);
  pl_strategy_free(ctx, &f->strategy);
}

bool pl_has_integers(const context *ctx, const formulation *f) {
  return pl_node(ctx, f->objective)->has_integer || pl_any_has_integer(ctx, &f->hard) ||
         pl_any_has_integer(ctx, &f->soft.formulas);
}
