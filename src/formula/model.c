#include "formula/model.h"

#include "base/task.h"

static void clear(void *self) {
  model *const m = self;
  pl_sparse_free(m->object.ctx, &m->known);
}

model *pl_model_new(context *ctx, size_t count) {
  size_t slots = 4;
  while (slots < 2 * count) slots *= 2;
  model *const m = pl_object_new(ctx, sizeof *m + slots * sizeof *m->keys, clear);
  if (m) m->slots = slots;
  return m;
}

static size_t slot_of(const model *m, uint64_t key) {
  size_t slot = pl_spread(key) & (m->slots - 1);
  while (m->keys[slot] && m->keys[slot] != key) slot = (slot + 1) & (m->slots - 1);
  return slot;
}

void pl_model_set(model *m, uint64_t key) { m->keys[slot_of(m, key)] = key; }

bool pl_model_has(const model *m, uint64_t key) { return m->keys[slot_of(m, key)] != 0; }

static bool is_ready(const model *m, ref f) {
  return pl_kind(m->object.ctx, f) <= NODE_VARIABLE || pl_peek_cell(&m->known, pl_index(f)).flags;
}

// The value of a formula or ladder that is ready.
static uint32_t value_of(const model *m, ref f) {
  const node *const n = pl_node(m->object.ctx, f);
  uint32_t value = 0;
  if (n->kind == NODE_VARIABLE)
    value = pl_model_has(m, n->key);
  else if (n->kind != NODE_FALSE)
    value = pl_peek_cell(&m->known, pl_index(f)).value;
  return pl_is_negation(f) ? pl_height(m->object.ctx, f) - value : value;
}

static uint64_t total_of(const model *m, ref sum) {
  const node *const n = pl_node(m->object.ctx, sum);
  uint64_t total = 0;
  for (uint32_t i = 0; i < pl_arity(n); i++)
    total += pl_weights(n)[i] * value_of(m, n->list->items[i]);
  return total;
}

static bool clause_set_holds(const model *m, ref f) {
  const node *const n = pl_node(m->object.ctx, f);
  uint8_t *const values = NEW(m->object.ctx, uint8_t, (size_t)n->length + 1);
  if (!values) return false;
  for (uint32_t i = 0; i < n->length; i++) values[i + 1] = (uint8_t)value_of(m, n->list->items[i]);
  const clauses view = pl_clauses_of(m->object.ctx, f);
  const bool holds = pl_clauses_hold(&view, values);
  pl_free(m->object.ctx, values);
  return holds;
}

// Needs every child to be ready.
static uint32_t compute(const model *m, ref f) {
  const node *const n = pl_node(m->object.ctx, f);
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

// A pause may empty `known`, through another use of the model, so nothing is taken to stay ready
// across a tick.
static void make_ready(model *m, ref root) {
  context *const ctx = m->object.ctx;
  if (m->collections != ctx->graph->collections) pl_sparse_free(ctx, &m->known);
  m->collections = ctx->graph->collections;
  if (is_ready(m, root)) return;

  ref_array stack = {0};
  PUSH(ctx, stack, root);
  for (size_t work = 0; stack.size && pl_tick(ctx, work);) {
    const ref f = LAST(stack);
    const node *const n = pl_node(ctx, f);
    const size_t depth = stack.size;
    work = 2;
    if (is_ready(m, f)) {
      stack.size--;
      continue;
    }

    for (uint32_t i = 0; i < pl_arity(n); i++)
      if (!is_ready(m, pl_child(n, i))) PUSH(ctx, stack, pl_child(n, i));
    work += pl_arity(n);
    if (stack.size > depth || !pl_ok(ctx)) continue;

    const uint32_t value = compute(m, f);
    if (pl_ok(ctx)) *pl_cell(ctx, &m->known, pl_index(f)) = (cell){value, 1};
    if (n->kind == NODE_CLAUSES) work += n->list->payload_size / sizeof(lit) / 4;
    stack.size--;
  }
  RELEASE(ctx, stack);
}

bool pl_evaluate(model *m, ref f) {
  make_ready(m, f);
  const bool value = value_of(m, f);
  pl_tick(m->object.ctx, 1);
  return value;
}

wide pl_evaluate_integer(model *m, integer a) {
  make_ready(m, a.sum);
  const wide value = a.constant + total_of(m, a.sum);
  pl_tick(m->object.ctx, 1 + pl_arity(pl_node(m->object.ctx, a.sum)));
  return value;
}
