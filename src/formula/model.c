#include "formula/model.h"

#include "base/numbers.h"
#include "base/task.h"
#include "formula/global.h"

#include <string.h>

void pl_model_forget(model *m) {
  pl_sparse_free(m->object.ctx, &m->known);
  RELEASE(m->object.ctx, m->numbers);
}

bool pl_model_forget_node(model *m, ref f) {
  if (!pl_peek_cell(&m->known, pl_index(f)).flags) return false;
  *pl_cell(m->object.ctx, &m->known, pl_index(f)) = (cell){0};
  return true;
}

static void clear(void *self) {
  pl_model_forget(self);
  pl_release(((model *)self)->table);
  pl_release(((model *)self)->names);
}

model *pl_model_new(context *ctx, size_t count, bool has_integers) {
  size_t slots = 4;
  while (slots < 2 * count) slots *= 2;
  const size_t words = has_integers ? 2 * slots : slots;
  model *const m = pl_object_new(ctx, sizeof *m + words * sizeof *m->words, clear);
  if (!m) return NULL;
  m->slots = slots;
  m->offsets = has_integers ? m->words + slots : NULL;
  return m;
}

static size_t slot_of(const model *m, uint64_t key) {
  size_t slot = pl_spread(key) & (m->slots - 1);
  while (m->words[slot] && m->words[slot] != key) slot = (slot + 1) & (m->slots - 1);
  return slot;
}

void pl_model_set(model *m, uint64_t key, uint64_t offset) {
  assert(!m->table && (offset <= 1 || m->offsets));
  if (!offset) return;
  const size_t slot = slot_of(m, key);
  m->words[slot] = key;
  if (m->offsets) m->offsets[slot] = offset;
}

// The table of a packed model maps a variable to four times the index of its bit or word, plus one
// of these.
enum { PACKED_BIT = 1, PACKED_WORD = 2, PACKED_KINDS = 4 };

static model *packed_over(model *table, size_t words) {
  model *const m = pl_object_new(table->object.ctx, sizeof *m + words * sizeof *m->words, clear);
  if (!m) return NULL;
  m->slots = words;
  m->table = pl_share(table);
  return m;
}

model *pl_packed_model_new(context *ctx, const ref_array *variables, size_t booleans) {
  model *const table = pl_model_new(ctx, variables->size, true);
  if (!table) return NULL;
  size_t words = pl_words_for_bits(booleans);
  for (size_t i = 0; i < variables->size; i++)
    pl_model_set(table, pl_node(ctx, variables->at[i])->key,
                 i < booleans ? i * PACKED_KINDS + PACKED_BIT
                              : words++ * PACKED_KINDS + PACKED_WORD);
  pl_spend(ctx, 2 * variables->size);

  model *const m = packed_over(table, words);
  pl_release(table);
  return m;
}

model *pl_packed_model_copy(const model *m) {
  model *const copy = packed_over(m->table, m->slots);
  if (copy) memcpy(copy->words, m->words, m->slots * sizeof *m->words);
  return copy;
}

static inline uint64_t offset_in_table(const model *m, uint64_t key) {
  const size_t slot = slot_of(m, key);
  return m->offsets ? m->offsets[slot] : m->words[slot] != 0;
}

uint64_t pl_model_offset(const model *m, uint64_t key) {
  if (!m->table) return offset_in_table(m, key);
  const uint64_t packing = offset_in_table(m->table, key), place = packing / PACKED_KINDS;
  if (packing & PACKED_BIT) return m->words[place / 64] >> place % 64 & 1U;
  return packing ? m->words[place] : 0;
}

bool pl_model_has(const model *m, uint64_t key) { return pl_model_offset(m, key) != 0; }

static inline bool is_ready(const model *m, ref f) {
  return pl_kind(m->object.ctx, f) <= NODE_VARIABLE || pl_peek_cell(&m->known, pl_index(f)).flags;
}

// The value of an atom that is ready.
static inline uint64_t value_of(const model *m, ref f) {
  const node *const n = pl_node(m->object.ctx, f);
  if (n->kind <= NODE_VARIABLE)
    return (n->kind == NODE_VARIABLE && pl_model_has(m, n->key)) != pl_is_negation(f);
  const cell known = pl_peek_cell(&m->known, pl_index(f));
  if (!pl_is_number(n)) return known.value ^ pl_is_negation(f);
  const uint64_t value = known.flags ? m->numbers.at[known.value] : 0;
  return pl_is_negation(f) ? pl_words(n)[WORD_WIDTH] - value : value;
}

bool pl_is_evaluated(const model *m, ref atom) {
  return pl_kind(m->object.ctx, atom) <= NODE_VARIABLE ||
         (m->collections == m->object.ctx->graph->collections && is_ready(m, atom));
}

uint64_t pl_known_value(const model *m, ref atom) {
  assert(pl_is_evaluated(m, atom) || !pl_ok(m->object.ctx));
  return value_of(m, atom);
}

static wide total_of(const model *m, const node *sum) {
  wide total = 0;
  for (uint32_t i = 0; i < sum->length; i++)
    total += (wide)pl_weights(sum)[i] * value_of(m, sum->list->items[i]);
  return total;
}

static wide operand_of(const model *m, const node *n, uint32_t i) {
  const integer a = pl_operand(n, i);
  return (wide)a.low + value_of(m, a.atom);
}

static wide operate(const model *m, const node *n) {
  wide a = operand_of(m, n, 0);
  const wide b = n->length > 1 ? operand_of(m, n, 1) : 0, divisor = b ? b : 1;
  switch (n->kind) {
  case NODE_PRODUCT: return a * b;
  case NODE_QUOTIENT: return pl_floor_divide(a, divisor);
  case NODE_REMAINDER: return a - pl_floor_divide(a, divisor) * divisor;
  case NODE_ABS: return pl_magnitude(a);
  case NODE_ELEMENT:
    return operand_of(m, n, 1 + (uint32_t)MIN(MAX(a - pl_first_index(n), 0), n->length - 2));
  default: break;
  }

  for (uint32_t i = 1; i < n->length; i++)
    if ((operand_of(m, n, i) > a) == (n->kind == NODE_MAX)) a = operand_of(m, n, i);
  return a;
}

// A sum that is too wide for its value to be cached is added up again.
static bool reaches_bound(const model *m, const node *n) {
  const node *const number = pl_node(m->object.ctx, n->first);
  const bool is_too_wide = number->kind == NODE_SUM && pl_words(number)[WORD_WIDTH] == UINT64_MAX;
  return (is_too_wide ? total_of(m, number) : value_of(m, n->first)) >= n->bound;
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

static uint64_t true_bounds(const model *m, const node *order) {
  uint64_t count = 0;
  for (uint32_t i = 0; i < order->length; i++) count += value_of(m, pl_child(order, i));
  return count;
}

int64_t *pl_operand_values(const model *m, const node *n) {
  int64_t *const values = NEW(m->object.ctx, int64_t, n->length);
  for (uint32_t i = 0; values && i < n->length; i++) values[i] = (int64_t)operand_of(m, n, i);
  pl_spend(m->object.ctx, n->length);
  return values;
}

static bool global_holds(model *m, const node *n) {
  if (pl_global_kind(n)->is_auxiliary) return false;
  int64_t *const values = pl_operand_values(m, n);
  const bool holds = values && pl_global_kind(n)->check(m, n, values);
  pl_free(m->object.ctx, values);
  return holds;
}

// Evaluates any node but a conjunction. Every child must be ready.
static uint64_t compute(model *m, ref f) {
  const node *const n = pl_node(m->object.ctx, f);
  switch (n->kind) {
  case NODE_XOR: return value_of(m, n->first) ^ value_of(m, n->rest[0]);
  case NODE_ITE: return value_of(m, n->rest[value_of(m, n->first) ? 0 : 1]);
  case NODE_AT_LEAST: return reaches_bound(m, n);
  case NODE_EQUALS: return value_of(m, n->first) == n->bound;
  case NODE_BIT: return value_of(m, n->first) >> n->bound & 1U;
  case NODE_CLAUSES: return clause_set_holds(m, f);
  case NODE_GLOBAL: return global_holds(m, n);
  case NODE_SUM: return (uint64_t)total_of(m, n);
  case NODE_INTEGER: return pl_model_offset(m, n->key);
  case NODE_ORDER: return true_bounds(m, n);
  default: return (uint64_t)operate(m, n) - pl_words(n)[WORD_LOW];
  }
}

static void remember(model *m, ref f, uint64_t value) {
  context *const ctx = m->object.ctx;
  const bool is_number = pl_is_number(pl_node(ctx, f));
  if (is_number) PUSH(ctx, m->numbers, value);
  if (pl_ok(ctx))
    *pl_cell(ctx, &m->known, pl_index(f)) =
        (cell){(uint32_t)(is_number ? m->numbers.size - 1 : value), 1};
}

// Makes the node ready if its children allow, and otherwise pushes those that it waits for. A
// conjunction with a false child waits for none. Returns the work.
static size_t visit(model *m, ref f, ref_array *stack) {
  context *const ctx = m->object.ctx;
  const node *const n = pl_node(ctx, f);
  const bool is_conjunction = n->kind == NODE_AND || n->kind == NODE_ALL;
  const size_t depth = stack->size;
  const uint32_t arity = pl_arity(n);
  for (uint32_t i = 0; i < arity; i++) {
    const ref child = pl_child(n, i);
    if (!is_ready(m, child)) {
      PUSH(ctx, *stack, child);
    } else if (is_conjunction && !value_of(m, child)) {
      stack->size = depth;
      remember(m, f, false);
      return 2 + i;
    }
  }

  if (stack->size == depth && pl_ok(ctx))
    remember(m, f, is_conjunction ? 1 : compute(m, pl_plain(f)));
  return 2 + arity + (n->kind == NODE_CLAUSES ? n->list->payload_size / sizeof(lit) / 4 : 0);
}

// A pause may empty `known`, through another use of the model, so nothing is taken to stay ready
// across a tick.
static void make_ready(model *m, ref root) {
  context *const ctx = m->object.ctx;
  if (m->collections != ctx->graph->collections) pl_model_forget(m);
  m->collections = ctx->graph->collections;
  if (is_ready(m, root)) return;

  ref_array stack = {0}; // of what the root waits for
  for (size_t work = 0; pl_tick(ctx, work);) {
    const size_t depth = stack.size;
    const ref f = depth ? LAST(stack) : root;
    work = is_ready(m, f) ? 2 : visit(m, f, &stack);
    if (stack.size > depth) continue;
    if (!depth) break;
    stack.size--;
  }
  RELEASE(ctx, stack);
}

uint64_t pl_evaluate_atom(model *m, ref atom) {
  make_ready(m, atom);
  const uint64_t value = value_of(m, atom);
  pl_tick(m->object.ctx, 1);
  return value;
}

bool pl_evaluate(model *m, ref f) { return pl_evaluate_atom(m, f) != 0; }

int64_t pl_evaluate_integer(model *m, integer a) {
  return (int64_t)((wide)a.low + pl_evaluate_atom(m, a.atom));
}

ref pl_as_in_model(model *m, integer a) {
  if (pl_evaluate(m, a.undefined)) return a.undefined;
  const integer value = pl_integer_constant(pl_evaluate_integer(m, a));
  return pl_integer_compare(m->object.ctx, a, RELATION_EQ, value, ENCODING_AUTO);
}

ref pl_agreement(model *m, const ref_array *atoms) {
  context *const ctx = m->object.ctx;
  ref_array same = {0};
  for (size_t i = 0; i < atoms->size && pl_ok(ctx); i++) {
    const uint64_t offset = pl_evaluate_atom(m, atoms->at[i]);
    pl_keep(ctx, &same, pl_atom_equals(ctx, atoms->at[i], offset));
  }
  const ref all = pl_all(ctx, same.at, same.size);
  pl_drop_all(ctx, &same);
  return all;
}

void pl_fail_check(context *ctx) {
  if (pl_ok(ctx))
    pl_fail(ctx, PLSAT_ERROR_SOLVER,
            "internal error: the answer failed its check against the input");
}

bool pl_check_model(model *m, const ref *formulas, size_t count) {
  context *const ctx = m->object.ctx;
  for (size_t i = 0; i < count && pl_ok(ctx); i++)
    if (!pl_evaluate(m, formulas[i])) pl_fail_check(ctx);
  return pl_ok(ctx);
}
