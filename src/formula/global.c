#include "formula/global.h"

void pl_add_operand(context *ctx, global_builder *b, integer a) {
  EXTEND(ctx, b->words, WORD_OPERANDS);
  PUSH(ctx, b->atoms, a.atom);
  PUSH(ctx, b->words, (uint64_t)a.low);
  pl_spend(ctx, 1);
}

void pl_add_condition(context *ctx, global_builder *b, ref f) {
  if (!pl_is_true(f)) PUSH(ctx, b->conditions, f);
}

void pl_add_operands(context *ctx, global_builder *b, const integer *items, size_t count) {
  for (size_t i = 0; i < count && pl_ok(ctx); i++) {
    pl_add_operand(ctx, b, items[i]);
    pl_add_condition(ctx, b, pl_negate(items[i].undefined));
  }
}

void pl_add_data(context *ctx, global_builder *b, const void *data, size_t words) {
  EXTEND(ctx, b->words, WORD_OPERANDS);
  APPEND(ctx, b->words, data, words);
}

ref pl_build_global(context *ctx, global_builder *b, const global_kind *kind) {
  if (kind && EXTEND(ctx, b->words, WORD_OPERANDS) && pl_ok(ctx)) {
    assert(kind->is_auxiliary || (kind->print && kind->check && kind->decompose &&
                                  kind->translate && kind->violation && kind->write));
    uint64_t hash = 0;
    for (const char *c = kind->name; *c; c++) hash = 31 * hash + (uint8_t)*c;
    b->words.at[WORD_GLOBAL_KIND] = (uintptr_t)kind;
    b->words.at[WORD_GLOBAL_HEADER] = hash << 32 | b->value_literals;
    pl_add_condition(ctx, b,
                     pl_intern_list(ctx, NODE_GLOBAL, b->atoms.at, b->atoms.size, b->words.at,
                                    b->words.size * sizeof *b->words.at));
  }

  const ref all = pl_all(ctx, b->conditions.at, b->conditions.size);
  RELEASE(ctx, b->atoms, b->words, b->conditions);
  return all;
}
