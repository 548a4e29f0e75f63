#include "formula/walk.h"

#include "base/sort.h"
#include "base/task.h"

static void visit(context *ctx, sparse *seen, ref f, ref_array *out) {
  cell *const state = pl_cell(ctx, seen, pl_index(f));
  if (!state->flags) PUSH(ctx, *out, pl_plain(f));
  state->flags = 1;
}

void pl_list_nodes(context *ctx, const ref *roots, size_t count, ref_array *out) {
  sparse seen = {0};
  size_t next = out->size;
  for (size_t i = 0; i < count; i++) visit(ctx, &seen, roots[i], out);
  while (next < out->size && pl_ok(ctx)) {
    const node *const n = pl_node(ctx, out->at[next++]);
    pl_spend(ctx, 1 + pl_arity(n));

    for (uint32_t i = 0; i < pl_arity(n); i++) visit(ctx, &seen, pl_child(n, i), out);
  }
  pl_sparse_free(ctx, &seen);
}

void pl_list_bottom_up(context *ctx, ref root, bool (*wanted)(const void *owner, ref f),
                       const void *owner, sparse *place_of, ref_array *out) {
  ref_array stack = {0};
  if (wanted(owner, root)) PUSH(ctx, stack, pl_plain(root));
  while (stack.size && pl_ok(ctx)) {
    const node *const n = pl_node(ctx, LAST(stack));
    cell *const state = pl_cell(ctx, place_of, pl_index(LAST(stack)));
    if (state->flags) {
      const ref done = POP(stack);
      if (!state->value && PUSH(ctx, *out, done)) state->value = (uint32_t)out->size;
      continue;
    }

    state->flags = 1;
    pl_spend(ctx, 2 + pl_arity(n));
    for (uint32_t i = pl_arity(n); i--;)
      if (wanted(owner, pl_child(n, i))) PUSH(ctx, stack, pl_plain(pl_child(n, i)));
  }
  RELEASE(ctx, stack);
}

void pl_list_conjuncts(context *ctx, ref f, ref_array *out) {
  sparse seen = {0};
  ref_array stack = {0};
  PUSH(ctx, stack, f);
  while (stack.size && pl_spend(ctx, 2)) {
    const ref next = POP(stack);
    const node *const n = pl_node(ctx, next);
    if (pl_cell(ctx, &seen, next.code)->flags++) continue;
    const bool is_conjunction =
        !pl_is_negation(next) && (n->kind == NODE_AND || n->kind == NODE_ALL);
    if (!is_conjunction) PUSH(ctx, *out, next);
    for (uint32_t i = is_conjunction ? pl_arity(n) : 0; i--;) PUSH(ctx, stack, pl_child(n, i));
  }
  pl_sparse_free(ctx, &seen);
  RELEASE(ctx, stack);
}

void pl_list_variables(context *ctx, const ref *roots, size_t count, ref_array *out) {
  ref_array nodes = {0};
  keyed_array found = {0};
  pl_list_nodes(ctx, roots, count, &nodes);
  for (size_t i = 0; i < nodes.size; i++) {
    const node *const n = pl_node(ctx, nodes.at[i]);
    if (n->kind == NODE_INTEGER || (n->kind == NODE_VARIABLE && n->tag == VARIABLE_OWN))
      PUSH(ctx, found, (keyed){n->key, nodes.at[i].code});
  }
  pl_sort(ctx, found.at, found.size);
  for (size_t i = 0; i < found.size; i++) pl_keep(ctx, out, (ref){(uint32_t)found.at[i].value});
  RELEASE(ctx, nodes, found);
}
