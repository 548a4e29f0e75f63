#include "propagate/plans.h"

#include "propagate/terms.h"

static void add_value(translator *t, uint64_t level, lit reached, lit taken) {
  PUSH(pl_context_of(t), t->program.plan.values, (plan_value){level, reached, taken});
}

// Negated, the variable's values come from the top.
static void add_ladder(translator *t, ref atom) {
  context *const ctx = pl_context_of(t);
  const node n = *pl_node(ctx, atom);
  const size_t count = pl_digit_count(&n);
  const lit first = pl_digits_of(t->encoder, atom);
  const bool falls = pl_is_negation(atom);
  for (size_t i = 0; i <= count && pl_tick(ctx, 5); i++) {
    const size_t place = falls ? count - i : i;
    const uint64_t own = place ? pl_digit_level(&n, place - 1) : 0;
    const lit reached = i ? pl_flip_if(pl_nth_digit(first, place - !falls), falls) : LIT_TRUE;
    const ref taken = pl_at_level(ctx, pl_plain(atom), own);
    const bool has_literal = pl_kind(ctx, taken) == NODE_EQUALS;
    add_value(t, falls ? pl_height(ctx, atom) - own : own, reached,
              has_literal ? pl_literal_of(t->encoder, taken) : LIT_FALSE);
  }
}

// A view for a variable that has digits would only slow their propagation.
static plan_item item_for(translator *t, integer given) {
  context *const ctx = pl_context_of(t);
  plan_item made = {.low = given.low, .first = (uint32_t)t->program.plan.values.size};
  pl_survey(t->encoder, given.atom);
  if (!pl_ok(ctx)) return made;
  if (pl_has_ladder(t, given.atom))
    add_ladder(t, given.atom);
  else
    made.of = pl_view_of(t, given.atom);

  if (pl_is_literal(made.of)) {
    add_value(t, 0, LIT_TRUE, LIT_FALSE);
    add_value(t, 1, pl_literal_in(made.of), LIT_FALSE);
  }
  made.count = (uint32_t)t->program.plan.values.size - made.first;
  return made;
}

static void translate(translator *t, const plan *given) {
  context *const ctx = pl_context_of(t);
  program *const p = &t->program;
  while (p->plan.items.size < given->items.size && pl_tick(ctx, 5)) {
    const plan_item made = item_for(t, given->items.at[p->plan.items.size]);
    PUSH(ctx, p->plan.items, made);
  }
  pl_discharge(t->encoder);
  p->plan.is_strict = given->is_strict;
  if (pl_ok(ctx)) APPEND(ctx, p->plan.stages, given->stages.at, given->stages.size);
}

static plan lowest_first(translator *t, const integer_list *items) {
  context *const ctx = pl_context_of(t);
  plan made = {0};
  sparse listed = {0};
  for (size_t i = 0; i < items->size && pl_spend(ctx, 2); i++)
    if (!pl_cell(ctx, &listed, pl_index(items->at[i].atom))->flags++)
      pl_plan_add_item(ctx, &made, items->at[i]);
  PUSH(ctx, made.stages, (stage){(uint32_t)made.items.size, PICK_LOWEST, TRY_MIN});
  pl_sparse_free(ctx, &listed);
  return made;
}

void pl_translate_plan(translator *t, const plan *given) {
  if (t->program.plan.stages.size) return;
  t->program.plan.is_given = given->items.size;
  if (given->items.size) {
    translate(t, given);
  } else if (t->starts.size || t->look_ups.size) {
    plan made = lowest_first(t, t->starts.size ? &t->starts : &t->look_ups);
    translate(t, &made);
    pl_plan_free(pl_context_of(t), &made);
  }
}
