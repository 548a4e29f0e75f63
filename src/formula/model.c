#include "formula/model.h"

#include "base/task.h"

model *pl_model_new(context *ctx, size_t count) {
  size_t slots = 4;
  while (slots < 2 * count) slots *= 2;
  model *const m = pl_allocate(ctx, 1, sizeof *m + slots * sizeof *m->keys);
  if (!m) return NULL;
  m->ctx = ctx;
  m->owners = 1;
  m->slots = slots;
  return m;
}

static size_t slot_of(const model *m, uint64_t key) {
  size_t slot = pl_spread(key) & (m->slots - 1);
  while (m->keys[slot] && m->keys[slot] != key) slot = (slot + 1) & (m->slots - 1);
  return slot;
}

void pl_model_set(model *m, uint64_t key) { m->keys[slot_of(m, key)] = key; }

bool pl_model_has(const model *m, uint64_t key) { return m->keys[slot_of(m, key)] != 0; }

model *pl_model_share(model *m) {
  if (m) m->owners++;
  return m;
}

void pl_model_free(model *m) {
  if (!m || --m->owners) return;
  pl_sparse_free(m->ctx, &m->known);
  pl_free(m->ctx, m);
}

static bool is_ready(const model *m, ref f) {
  return pl_kind(m->ctx, f) <= NODE_VARIABLE || pl_peek_cell(&m->known, f >> 1).flags;
}

// The value of a formula or ladder that is ready.
static uint32_t value_of(const model *m, ref f) {
  const node *const n = pl_node(m->ctx, f);
  uint32_t value = 0;
  if (n->kind == NODE_VARIABLE)
    value = pl_model_has(m, n->key);
  else if (n->kind != NODE_FALSE)
    value = pl_peek_cell(&m->known, f >> 1).value;
  return pl_negated(f) ? pl_height(m->ctx, f) - value : value;
}

static uint64_t total_of(const model *m, ref sum) {
  const node *const n = pl_node(m->ctx, sum);
  uint64_t total = 0;
  for (uint32_t i = 0; i < pl_arity(n); i++)
    total += pl_weights(n)[i] * value_of(m, n->list->items[i]);
  return total;
}

static bool clause_set_holds(const model *m, ref f) {
  const node *const n = pl_node(m->ctx, f);
  uint8_t *const values = NEW(m->ctx, uint8_t, (size_t)n->first + 1);
  if (!values) return false;
  for (uint32_t i = 0; i < n->first; i++) values[i + 1] = (uint8_t)value_of(m, n->list->items[i]);
  const clauses view = pl_clauses_of(m->ctx, f);
  const bool holds = pl_clauses_hold(&view, values);
  pl_free(m->ctx, values);
  return holds;
}

// Needs every child to be ready.
static uint32_t compute(const model *m, ref f) {
  const node *const n = pl_node(m->ctx, f);
  switch (n->kind) {
  case NODE_XOR: return value_of(m, n->first) ^ value_of(m, n->rest[0]);
  case NODE_ITE: return value_of(m, n->rest[value_of(m, n->first) ? 0 : 1]);
  case NODE_AT_LEAST: return total_of(m, n->first) >= n->bound;
  case NODE_CLAUSES: return clause_set_holds(m, f);
  case NODE_SUM: return 0; // too wide for a cell; see total_of
  default: break;
  }
  uint32_t true_children = 0;
  for (uint32_t i = 0; i < pl_arity(n); i++) true_children += value_of(m, pl_child(n, i));
  return n->kind == NODE_LADDER ? true_children : true_children == pl_arity(n);
}

static void make_ready(model *m, ref root) {
  context *const ctx = m->ctx;
  if (m->collections != ctx->graph->collections) pl_sparse_free(ctx, &m->known);
  m->collections = ctx->graph->collections;
  if (is_ready(m, root)) return;
  ref_array stack = {0};
  PUSH(ctx, stack, root);
  while (stack.size && pl_ok(ctx)) {
    const ref f = LAST(stack);
    const size_t depth = stack.size;
    const node *const n = pl_node(ctx, f);
    const bool pending = !is_ready(m, f);
    for (uint32_t i = 0; pending && i < pl_arity(n); i++)
      if (!is_ready(m, pl_child(n, i))) PUSH(ctx, stack, pl_child(n, i));
    if (stack.size > depth || !pl_ok(ctx)) continue;
    stack.size--;
    if (!pending) continue;
    const uint32_t value = compute(m, f);
    if (pl_ok(ctx)) *pl_cell(ctx, &m->known, f >> 1) = (cell){value, 1};
    pl_tick(ctx, 3);
  }
  RELEASE(ctx, stack);
}

bool pl_evaluate(model *m, ref f) {
  make_ready(m, f);
  return value_of(m, f);
}

wide pl_evaluate_integer(model *m, integer a) {
  make_ready(m, a.sum);
  return a.constant + total_of(m, a.sum);
}
