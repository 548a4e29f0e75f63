#include "formula/walk.h"

#include "base/sort.h"
#include "base/sparse.h"
#include "base/task.h"

static void visit(context *ctx, sparse *seen, ref f, ref_array *out) {
  cell *const state = pl_cell(ctx, seen, pl_index(f));
  if (!state->flags) PUSH(ctx, *out, pl_plain(f));
  state->flags = 1;
}

void pl_list_nodes(context *ctx, const ref *roots, size_t count, bool domains, ref_array *out) {
  sparse seen = {0};
  size_t next = out->size;
  for (size_t i = 0; i < count; i++) visit(ctx, &seen, roots[i], out);
  while (next < out->size && pl_ok(ctx)) {
    const node *const n = pl_node(ctx, out->at[next++]);
    pl_spend(ctx, 1 + pl_arity(n));
    if (domains && n->kind == NODE_VARIABLE) visit(ctx, &seen, n->first, out);
    for (uint32_t i = 0; i < pl_arity(n); i++) visit(ctx, &seen, pl_child(n, i), out);
  }
  pl_sparse_free(ctx, &seen);
}

void pl_list_variables(context *ctx, const ref *roots, size_t count, ref_array *out) {
  ref_array nodes = {0};
  keyed_array found = {0};
  pl_list_nodes(ctx, roots, count, true, &nodes);
  for (size_t i = 0; i < nodes.size; i++) {
    const node *const n = pl_node(ctx, nodes.at[i]);
    if (n->kind == NODE_VARIABLE && n->tag == VARIABLE_OWN)
      PUSH(ctx, found, (keyed){n->key, nodes.at[i].code});
  }
  pl_sort(ctx, found.at, found.size);
  for (size_t i = 0; i < found.size; i++) pl_keep(ctx, out, (ref){(uint32_t)found.at[i].value});
  RELEASE(ctx, nodes);
  RELEASE(ctx, found);
}
