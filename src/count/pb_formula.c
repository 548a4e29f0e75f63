// A sum stays a row, since the auxiliary variables of an encoding would hide that two partial
// assignments leave the same problem. A connective's Tseitin variable is defined in both
// directions. If the counted variables determine it, counting it too changes no count, and lets the
// search branch on it.
#include "count/pb_formula.h"

#include "formula/global.h"
#include "formula/walk.h"

#include <string.h>

void pl_pb_formula_free(context *ctx, pb_formula *l) {
  RELEASE(ctx, l->clauses.lits, l->rows, l->terms, l->extras, l->is_counted);
  RELEASE(ctx, l->is_named, l->stand_ins, l->reencoded, l->is_eliminated, l->definitions.lits);
  pl_drop_all(ctx, &l->formulas);
  pl_drop_all(ctx, &l->items);
  if (l->encoder.sink.ctx) pl_encoder_free(&l->encoder);
}

static bool take_row(void *owner, const addends *sum, row_demand asked) {
  pb_formula *const l = owner;
  context *const ctx = l->encoder.sink.ctx;
  const size_t first = l->terms.size;
  PUSH(ctx, l->terms, (row_term){asked.guard, false, asked.least});
  for (size_t i = 0; i < sum->items.size; i++) {
    const addend a = sum->items.at[i];
    for (uint32_t offset = a.width; offset; offset--)
      PUSH(ctx, l->terms,
           (row_term){pl_addend_bound(sum, i, offset, asked.flip), offset < a.width, a.weight});
  }
  PUSH(ctx, l->rows, (pb_row){first, l->terms.size - first, asked.least});
  return true;
}

// An integer expression is counted through a fresh variable that equals it.
static ref variable_for(encoder *e, ref number) {
  context *const ctx = e->sink.ctx;
  if (pl_kind(ctx, number) == NODE_INTEGER) return number;
  const integer given = {.atom = number, .low = INT64_MIN};
  const integer copy = pl_integer_variable(ctx, given.low, pl_high(ctx, given), NULL);
  pl_encode_assert(e, pl_integer_compare(ctx, given, RELATION_EQ, copy, ENCODING_AUTO), LIT_FALSE);
  return copy.atom;
}

// The encoder pins every node that it has surveyed.
static void encode_items(encoder *e, const ref_array *items, ref_array *counted) {
  context *const ctx = e->sink.ctx;
  for (size_t i = 0; i < items->size && pl_tick(ctx, 2); i++) {
    const bool is_number = pl_is_number(pl_node(ctx, items->at[i]));
    const ref own = is_number ? variable_for(e, items->at[i]) : items->at[i];
    if (!pl_ok(ctx)) return;
    if (is_number)
      pl_survey(e, own);
    else
      pl_encode_literal(e, own);
    PUSH(ctx, *counted, own);
  }
}

static void count_node(pb_formula *l, const encoder *e, ref f) {
  const node *const n = pl_node(e->sink.ctx, f);
  if (n->kind == NODE_INTEGER) {
    const lit first = pl_digits_of(e, f);
    for (size_t i = 0; i < pl_digit_count(n); i++)
      l->is_counted.at[pl_variable(pl_nth_digit(first, i))] = true;
  } else if (!pl_is_number(n) && pl_has_literal(e, f) && pl_has_literal(e, pl_negate(f))) {
    l->is_counted.at[pl_variable(pl_literal_of(e, f))] = true;
  }
}

static bool always(const void *owner, ref f) { return (void)owner, !pl_constant(f); }

// This also marks the named variables. The auxiliary nodes of a graph constraint are never counted,
// because their literals are not equivalent to them.
static void count_determined(pb_formula *l, const encoder *e, const ref_array *counted) {
  context *const ctx = e->sink.ctx;
  sparse place_of = {0}, settled = {0};
  ref_array nodes = {0};
  for (size_t i = 0; i < counted->size; i++)
    pl_cell(ctx, &settled, pl_index(counted->at[i]))->flags = 1;
  for (size_t i = 0; i < e->roots.size && pl_tick(ctx, 1); i++)
    pl_list_bottom_up(ctx, e->roots.at[i], always, NULL, &place_of, &nodes);

  for (size_t i = 0; i < nodes.size && pl_tick(ctx, 3); i++) {
    const node *const n = pl_node(ctx, nodes.at[i]);
    bool follows = n->kind != NODE_VARIABLE && n->kind != NODE_INTEGER;
    for (uint32_t k = 0; follows && k < pl_arity(n); k++)
      follows =
          pl_constant(pl_child(n, k)) || pl_peek_cell(&settled, pl_index(pl_child(n, k))).flags;
    cell *const own = pl_cell(ctx, &settled, pl_index(nodes.at[i]));
    own->flags |= follows;
    const bool is_part = n->kind == NODE_GLOBAL && pl_global_kind(n)->is_auxiliary;
    if (own->flags && !is_part) count_node(l, e, nodes.at[i]);
    if (!pl_is_number(n)) l->is_named.at[pl_variable(pl_literal_of(e, nodes.at[i]))] = true;
  }
  pl_sparse_free(ctx, &place_of);
  pl_sparse_free(ctx, &settled);
  RELEASE(ctx, nodes);
}

static void mark_counted(pb_formula *l) {
  encoder *const e = &l->encoder;
  context *const ctx = e->sink.ctx;
  encode_items(e, &l->items, &l->stand_ins);
  l->variables = e->sink.variables;
  if (EXTEND(ctx, l->is_counted, (size_t)l->variables + 1) &&
      EXTEND(ctx, l->is_named, (size_t)l->variables + 1))
    count_determined(l, e, &l->stand_ins);
}

void pl_pb_formula_build(context *ctx, pb_formula *l, pb_source given) {
  encoder *const e = &l->encoder;
  *e = (encoder){.sink = pl_list_sink(ctx, &l->clauses),
                 .defines_both_ways = true,
                 .take_row = take_row,
                 .row_owner = l};
  pl_keep_all(ctx, &l->formulas, given.formulas->at, given.formulas->size);
  for (size_t i = 0; i < given.formulas->size && pl_ok(ctx); i++)
    pl_encode_assert(e, given.formulas->at[i], LIT_FALSE);
  for (size_t i = 0; i < given.named->size && pl_tick(ctx, 1); i++) {
    const size_t before = l->clauses.count + l->rows.size;
    pl_encode_literal(e, given.named->at[i]);
    if (given.items && l->clauses.count + l->rows.size > before)
      PUSH(ctx, l->extras, given.named->at[i]);
  }
  l->variables = e->sink.variables;
  if (!given.items) return;
  pl_keep_all(ctx, &l->items, given.items->at, given.items->size);
  mark_counted(l);
}

static bool has_literals(const pb_formula *l, const ref_array *formulas, size_t first) {
  for (size_t i = first; i < formulas->size; i++)
    if (!pl_constant(formulas->at[i]) && !pl_has_literal(&l->encoder, formulas->at[i]))
      return false;
  return true;
}

static bool are_extras_named(const pb_formula *l, const ref_array *named) {
  for (size_t i = 0; i < l->extras.size; i++) {
    size_t place = 0;
    while (place < named->size && pl_index(named->at[place]) != pl_index(l->extras.at[i])) place++;
    if (place == named->size || !pl_spend(l->encoder.sink.ctx, place / 8)) return false;
  }
  return true;
}

static bool has_eliminated(const pb_formula *l, const ref_array *formulas, size_t first) {
  for (size_t i = first; i < formulas->size && l->is_eliminated.size; i++)
    if (l->is_eliminated.at[pl_variable(pl_literal_of(&l->encoder, formulas->at[i]))]) return true;
  return false;
}

reusability pl_pb_formula_reusability(const pb_formula *l, pb_source given) {
  const size_t own = l->formulas.size;
  const bool fits = pl_extends(given.formulas, &l->formulas) &&
                    has_literals(l, given.formulas, own) && has_literals(l, given.named, 0) &&
                    are_extras_named(l, given.named) &&
                    (!given.items || SAME_ITEMS(l->items, *given.items));
  if (!fits) return NOT_REUSABLE;
  const bool lacks = has_eliminated(l, given.formulas, own) || has_eliminated(l, given.named, 0);
  return lacks ? LACKS_ELIMINATED_VARIABLE : REUSABLE;
}

bool pl_pb_formula_reuse(const pb_formula *l, pb_source given, ref_array *assumed) {
  const bool serves = pl_pb_formula_reusability(l, given) == REUSABLE;
  for (size_t i = l->formulas.size; serves && i < given.formulas->size; i++)
    PUSH(l->encoder.sink.ctx, *assumed, given.formulas->at[i]);
  return serves;
}
