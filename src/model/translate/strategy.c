// Without a given search strategy, the default is greedy. It starts the task that can start first,
// or else takes the cheapest item left to an element of the objective. On a large schedule or
// routing problem that finds a good solution long before VSIDS would.
#include "base/sort.h"
#include "model/translate/steps.h"

static void add_value(translator *t, uint64_t offset, lit reached, lit taken) {
  PUSH(pl_context_of(t), t->program.strategy.values, (strategy_value){offset, reached, taken});
}

// A negated variable lists its values from the top. An inner value can be tried in one decision
// only if it has a literal, which `names_values` creates.
static void add_order_literals(translator *t, ref atom, bool names_values) {
  context *const ctx = pl_context_of(t);
  const node n = *pl_node(ctx, atom);
  const size_t count = pl_digit_count(&n);
  const lit first = pl_digits_of(t->encoder, atom);
  const bool falls = pl_is_negation(atom);
  for (size_t i = 0; i <= count && pl_tick(ctx, 5); i++) {
    const size_t place = falls ? count - i : i;
    const uint64_t own = place ? pl_digit_offset(&n, place - 1) : 0;
    const lit reached = i ? pl_flip_if(pl_nth_digit(first, place - !falls), falls) : LIT_TRUE;
    const ref taken = pl_atom_equals(ctx, pl_plain(atom), own);
    const bool is_inner = pl_kind(ctx, taken) == NODE_EQUALS;
    if (is_inner && names_values) pl_equivalent(t->encoder, taken);
    add_value(t, falls ? pl_width(ctx, atom) - own : own, reached,
              is_inner ? pl_literal_of(t->encoder, taken) : LIT_FALSE);
  }
}

// The translator's disequalities, as a linked list for each number. An index counts from 1.
typedef struct {
  sparse last; // by node
  ARRAY(uint32_t) previous;
} disequality_lists;

static disequality_lists link_disequalities(translator *t) {
  context *const ctx = pl_context_of(t);
  disequality_lists lists = {0};
  for (uint32_t i = 0; i < t->disequalities.size && pl_tick(ctx, 2); i++) {
    const ref number = pl_node(ctx, t->disequalities.at[i].f)->first;
    cell *const last = pl_cell(ctx, &lists.last, pl_index(number));
    if (PUSH(ctx, lists.previous, last->value)) last->value = i + 1;
  }
  return lists;
}

// A disequality need not give its value a literal, so the holes come from both.
static void add_holes(translator *t, const disequality_lists *lists, ref atom,
                      strategy_item *item) {
  context *const ctx = pl_context_of(t);
  program *const p = &t->program;
  keyed_array holes = {0};
  for (uint32_t place = 0; place < item->count && pl_tick(ctx, 1); place++) {
    const lit taken = p->strategy.values.at[item->first + place].taken;
    if (taken) PUSH(ctx, holes, (keyed){place, taken});
  }

  for (uint32_t i = pl_peek_cell(&lists->last, pl_index(atom)).value; i && pl_tick(ctx, 5);
       i = lists->previous.at[i - 1]) {
    const obligation stated = t->disequalities.at[i - 1];
    const uint64_t offset = pl_node(ctx, stated.f)->bound;
    const uint64_t own = item->count ? pl_digit_from(pl_node(ctx, atom), offset) + 1 : offset;
    const uint64_t last = item->count ? item->count - 1 : pl_width(ctx, atom);
    const uint64_t place = pl_is_negation(atom) ? last - own : own;
    const lit taken = item->count ? p->strategy.values.at[item->first + place].taken : LIT_FALSE;
    if (!taken || taken != stated.guard) PUSH(ctx, holes, (keyed){place, stated.guard});
  }

  pl_sort(ctx, holes.at, holes.size);
  item->first_hole = (uint32_t)p->strategy.holes.size;
  for (size_t i = 0; i < holes.size; i++)
    PUSH(ctx, p->strategy.holes, (strategy_hole){holes.at[i].key, (lit)holes.at[i].value});
  item->hole_count = (uint32_t)p->strategy.holes.size - item->first_hole;
  RELEASE(ctx, holes);
}

// A variable that is encoded in literals gets no view, which would only slow their propagation. For
// a multiple k * x, the search branches on x.
static strategy_item item_for(translator *t, const disequality_lists *lists, integer given,
                              value_order first_try) {
  context *const ctx = pl_context_of(t);
  strategy_item made = {
      .low = given.low, .step = 1, .first = (uint32_t)t->program.strategy.values.size};
  ref atom = given.atom;
  const node *const n = pl_node(ctx, atom);
  if (n->kind == NODE_SUM && n->length == 1) {
    made.step = pl_weights(n)[0];
    atom = pl_negate_if(pl_child(n, 0), pl_is_negation(atom));
  }

  pl_survey(t->encoder, atom);
  if (!pl_ok(ctx)) return made;
  if (pl_is_order_encoded(t, atom))
    add_order_literals(t, atom, first_try == TRY_MIDDLE || first_try == TRY_MEDIAN);
  else
    made.of = pl_view_of(t, atom);

  if (pl_is_literal(made.of)) {
    add_value(t, 0, LIT_TRUE, LIT_FALSE);
    add_value(t, 1, pl_literal_in(made.of), LIT_FALSE);
  }
  made.count = (uint32_t)t->program.strategy.values.size - made.first;
  if (!pl_is_literal(made.of)) add_holes(t, lists, atom, &made);
  return made;
}

static void translate(translator *t, const strategy *given) {
  context *const ctx = pl_context_of(t);
  program *const p = &t->program;
  disequality_lists lists = link_disequalities(t);
  for (const stage *now = given->stages.at; p->strategy.items.size < given->items.size;) {
    if (!pl_tick(ctx, 5)) break;
    while (now->end <= p->strategy.items.size) now++;
    const strategy_item made =
        item_for(t, &lists, given->items.at[p->strategy.items.size], now->first_try);
    PUSH(ctx, p->strategy.items, made);
  }
  pl_sparse_free(ctx, &lists.last);
  RELEASE(ctx, lists.previous);

  pl_discharge(t->encoder);
  RELEASE(ctx, t->disequalities);
  p->strategy.is_strict = given->is_strict;
  if (pl_ok(ctx)) APPEND(ctx, p->strategy.stages, given->stages.at, given->stages.size);
}

static strategy lowest_first(translator *t, const integer_list *items) {
  context *const ctx = pl_context_of(t);
  strategy made = {0};
  sparse listed = {0};
  for (size_t i = 0; i < items->size && pl_spend(ctx, 2); i++)
    if (!pl_cell(ctx, &listed, pl_index(items->at[i].atom))->flags++)
      pl_strategy_add_item(ctx, &made, items->at[i]);
  PUSH(ctx, made.stages, (stage){(uint32_t)made.items.size, PICK_LOWEST, TRY_MIN});
  pl_sparse_free(ctx, &listed);
  return made;
}

void pl_translate_strategy(translator *t, const strategy *given) {
  if (t->program.strategy.stages.size) return;
  t->program.strategy.is_given = given->items.size;
  if (given->items.size) {
    translate(t, given);
  } else if (t->starts.size || t->elements.size) {
    strategy made = lowest_first(t, t->starts.size ? &t->starts : &t->elements);
    translate(t, &made);
    pl_strategy_free(pl_context_of(t), &made);
  }
}
