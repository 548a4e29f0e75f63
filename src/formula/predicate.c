#include "formula/predicate.h"

void pl_pass_operands(predicate_call *call, const char *name, argument_type type, const node *n,
                      size_t first, size_t stride, size_t count) {
  assert(!count || first + (count - 1) * stride < n->length);
  const size_t start = count ? first : 0;
  const int64_t *const lows = (const int64_t *)pl_words(n) + WORD_OPERANDS;
  PUSH(call->ctx, call->arguments,
       (predicate_argument){name, type, true, n->list->items + start, lows + start, count, stride});
}

void pl_pass_operand(predicate_call *call, const char *name, argument_type type, const node *n,
                     size_t i) {
  pl_pass_operands(call, name, type, n, i, 1, 1);
  if (pl_ok(call->ctx)) LAST(call->arguments).is_list = false;
}

void pl_pass_numbers(predicate_call *call, const char *name, const int64_t *values, size_t count) {
  pl_pass_column(call, name, values, 0, 1, count, 0);
}

void pl_pass_column(predicate_call *call, const char *name, const int64_t *table, size_t column,
                    size_t width, size_t rows, int64_t shift) {
  PUSH(call->ctx, call->arguments,
       (predicate_argument){name, AS_NUMBER, true, NULL, rows ? table + column : NULL, rows, width,
                            shift});
}

void pl_pass_number(predicate_call *call, const char *name, int64_t value) {
  PUSH(call->ctx, call->arguments,
       (predicate_argument){name, AS_NUMBER, .count = 1, .shift = value});
}

void pl_share_lists(predicate_call *call, ref owner, uint32_t count) {
  for (uint32_t i = 0; i < count && pl_ok(call->ctx); i++) {
    predicate_argument *const a = &call->arguments.at[call->arguments.size - count + i];
    a->owner = owner;
    a->position = i;
  }
}
