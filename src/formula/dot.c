#include "base/sparse.h"
#include "base/task.h"
#include "formula/global.h"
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

// Returns the value that an atom's 0 stands for. Variables and operators are drawn unshifted.
static wide origin_of(const context *ctx, ref atom) {
  if (pl_kind(ctx, atom) < NODE_INTEGER) return 0;
  const integer own = pl_own_integer(ctx, atom);
  return pl_is_negation(atom) ? -(wide)pl_high(ctx, own) : own.low;
}

// The number on the edge to a child: its weight in a sum, or what an operator adds to it.
static const char *edge_label(const context *ctx, const node *n, uint32_t k,
                              char buffer[DECIMAL_SIZE]) {
  static const char *const branches[] = {"if", "then", "else"};
  if (n->kind == NODE_ITE && k < 3) return branches[k];
  if (n->kind == NODE_SUM) return pl_decimal(pl_weights(n)[k], buffer);
  if (n->kind < NODE_PRODUCT && n->kind != NODE_GLOBAL) return "";
  const wide shift = pl_operand(n, k).low - origin_of(ctx, pl_child(n, k));
  return shift ? pl_decimal(shift, buffer) : "";
}

static void put_label(context *ctx, text *out, ref f) {
  static const char *const names[] = {
      [NODE_FALSE] = "0",         [NODE_AND] = "and", [NODE_XOR] = "xor",    [NODE_ITE] = "ite",
      [NODE_AT_LEAST] = ">= ",    [NODE_ALL] = "and", [NODE_EQUALS] = "== ", [NODE_BIT] = "bit ",
      [NODE_CLAUSES] = "clauses", [NODE_SUM] = "sum", [NODE_PRODUCT] = "*",  [NODE_QUOTIENT] = "//",
      [NODE_REMAINDER] = "%",     [NODE_MAX] = "max", [NODE_MIN] = "min",    [NODE_ABS] = "abs",
      [NODE_ELEMENT] = "element"};
  const node *const n = pl_node(ctx, f);
  const bool is_variable = n->kind == NODE_VARIABLE || n->kind == NODE_INTEGER;
  text label = {0};
  if (is_variable)
    pl_put_name(ctx, &label, f);
  else
    pl_put(ctx, &label, n->kind == NODE_GLOBAL ? pl_global_kind(n)->name : names[n->kind]);
  if (n->kind == NODE_BIT) pl_put_number(ctx, &label, n->bound);
  if (n->kind == NODE_AT_LEAST || n->kind == NODE_EQUALS)
    pl_put_number(ctx, &label, n->bound + origin_of(ctx, n->first));
  pl_put(ctx, out, " [label=\"");
  put_escaped(ctx, out, &label);
  pl_put(ctx, out, is_variable ? "\", shape=box];\n" : "\"];\n");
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
  ref_array nodes = {0};
  sparse ids = {0};
  pl_list_nodes(ctx, &f, 1, &nodes);
  for (uint32_t i = 0; i < nodes.size; i++) pl_cell(ctx, &ids, pl_index(nodes.at[i]))->value = i;
  pl_put(ctx, out, "digraph formula {\n  root [shape=point];\n  root");
  put_edge_end(ctx, out, &ids, f, "");

  for (size_t i = 0; i < nodes.size && pl_spend(ctx, 20); i++) {
    const node *const n = pl_node(ctx, nodes.at[i]);
    put_id(ctx, out, "  n", &ids, nodes.at[i]);
    put_label(ctx, out, nodes.at[i]);
    for (uint32_t k = 0; k < pl_arity(n) && pl_spend(ctx, 10); k++) {
      char buffer[DECIMAL_SIZE];

      put_id(ctx, out, "  n", &ids, nodes.at[i]);
      put_edge_end(ctx, out, &ids, pl_child(n, k), edge_label(ctx, n, k, buffer));
    }
  }

  pl_put(ctx, out, "}\n");
  RELEASE(ctx, nodes);
  pl_sparse_free(ctx, &ids);
}
