#include "base/sparse.h"
#include "base/task.h"
#include "formula/print.h"
#include "formula/walk.h"

static void put_escaped(context *ctx, text *out, const text *label) {
  for (size_t i = 0; i < label->size; i++) {
    const char c = label->at[i];
    if (c == '"' || c == '\\') PUSH(ctx, *out, '\\');
    if (c == '&')
      pl_put(ctx, out, "&amp;");
    else if (c == '\n')
      pl_put(ctx, out, "\\n");
    else
      PUSH(ctx, *out, (char)((unsigned char)c < ' ' ? ' ' : c));
  }
}

static void put_label(context *ctx, text *out, ref f) {
  static const char *const names[] = {
      [NODE_FALSE] = "0",         [NODE_AND] = "and",      [NODE_XOR] = "xor",
      [NODE_ITE] = "ite",         [NODE_AT_LEAST] = ">= ", [NODE_ALL] = "and",
      [NODE_CLAUSES] = "clauses", [NODE_LADDER] = "count", [NODE_SUM] = "sum"};
  const node *const n = pl_node(ctx, f);
  text label = {0};
  if (n->kind == NODE_VARIABLE)
    pl_put_name(ctx, &label, f);
  else
    pl_put(ctx, &label, names[n->kind]);
  if (n->kind == NODE_AT_LEAST) pl_put_number(ctx, &label, n->bound);
  pl_put(ctx, out, " [label=\"");
  put_escaped(ctx, out, &label);
  pl_put(ctx, out, n->kind == NODE_VARIABLE ? "\", shape=box];\n" : "\"];\n");
  RELEASE(ctx, label);
}

static void put_id(context *ctx, text *out, const char *before, const sparse *ids, ref f) {
  pl_put(ctx, out, before);
  pl_put_number(ctx, out, pl_peek_cell(ids, pl_index(f)).value);
}

// A negation is drawn as a dashed edge that ends in a circle.
static void put_edge_end(context *ctx, text *out, const sparse *ids, ref to, const char *label) {
  put_id(ctx, out, " -> n", ids, to);
  pl_put(ctx, out, " [label=\"");
  pl_put(ctx, out, label);
  pl_put(ctx, out, pl_is_negation(to) ? "\", style=dashed, arrowhead=odot];\n" : "\"];\n");
}

void pl_put_dot(context *ctx, text *out, ref f) {
  static const char *const branches[] = {"if", "then", "else"};
  ref_array nodes = {0};
  sparse ids = {0};
  pl_list_nodes(ctx, &f, 1, false, &nodes);
  for (uint32_t i = 0; i < nodes.size; i++) pl_cell(ctx, &ids, pl_index(nodes.at[i]))->value = i;
  pl_put(ctx, out, "digraph formula {\n  root [shape=point];\n  root");
  put_edge_end(ctx, out, &ids, f, "");

  for (size_t i = 0; i < nodes.size && pl_spend(ctx, 20); i++) {
    const node *const n = pl_node(ctx, nodes.at[i]);
    put_id(ctx, out, "  n", &ids, nodes.at[i]);
    put_label(ctx, out, nodes.at[i]);
    for (uint32_t k = 0; k < pl_arity(n) && pl_spend(ctx, 10); k++) {
      char buffer[DECIMAL_SIZE];
      const char *label = n->kind == NODE_ITE && k < 3 ? branches[k] : "";
      if (n->kind == NODE_SUM) label = pl_decimal(pl_weights(n)[k], buffer);
      put_id(ctx, out, "  n", &ids, nodes.at[i]);
      put_edge_end(ctx, out, &ids, pl_child(n, k), label);
    }
  }

  pl_put(ctx, out, "}\n");
  RELEASE(ctx, nodes);
  pl_sparse_free(ctx, &ids);
}
