#include "search/enumeration.h"

void pl_enumeration_init(enumeration *en, context *ctx, bool borrowed) {
  *en = (enumeration){.ctx = ctx,
                      .selector = pl_pin(ctx, borrowed ? pl_fresh(ctx, NULL, 0) : REF_TRUE)};
  if (!pl_constant(en->selector)) pl_node(ctx, en->selector)->tag = VARIABLE_HELPER;
}

void pl_enumeration_add_number(enumeration *en, integer a) {
  if (PUSH(en->ctx, en->numbers, a)) pl_pin(en->ctx, a.sum);
}

void pl_enumeration_rule_out(const enumeration *en, session *s, model *m) {
  context *const ctx = en->ctx;
  ref_array same = {0};
  PUSH(ctx, same, en->selector);
  for (size_t i = 0; i < en->formulas.size; i++) {
    const ref as_found = pl_flip_if(en->formulas.at[i], !pl_evaluate(m, en->formulas.at[i]));
    PUSH(ctx, same, as_found);
  }
  for (size_t i = 0; i < en->numbers.size; i++) {
    const integer value = pl_integer_constant((int64_t)pl_evaluate_integer(m, en->numbers.at[i]));
    const ref as_found =
        pl_integer_compare(ctx, en->numbers.at[i], RELATION_EQ, value, ENCODING_AUTO);
    PUSH(ctx, same, as_found);
  }
  const ref differs = pl_not(pl_all(ctx, same.at, same.size));
  if (pl_ok(ctx)) pl_session_add_lasting(s, differs);
  RELEASE(ctx, same);
}

void pl_enumeration_free(enumeration *en, session *s) {
  context *const ctx = en->ctx;
  if (!ctx) return;
  if (s && !s->lock.user && !pl_constant(en->selector) && pl_ok(ctx)) {
    pl_session_add_lasting(s, pl_not(en->selector));
    pl_recover(ctx); // it only saves time
  }
  pl_unpin(ctx, en->selector);
  pl_drop_all(ctx, &en->formulas);
  while (en->numbers.size) pl_unpin(ctx, POP(en->numbers).sum);
  RELEASE(ctx, en->numbers);
  en->ctx = NULL;
}
