#include "api/arguments.h"

#include "constraints/matrices.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool pl_api_reject(api_entry *e, origin from, const char *format, ...) {
  char cause[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  if (!from.is_item) return MISUSE(e, "%s %s", from.name, cause);
  return MISUSE(e, "%s[%zu]%s%s %s", from.name, from.index, from.field ? "." : "",
                from.field ? from.field : "", cause);
}

ref pl_api_formula(api_entry *e, origin from, plsat_formula f) {
  ref found;
  if (pl_find_formula(e->ctx, f, &found)) return found;
  if (f == PLSAT_INVALID) pl_api_inherit_error(e);
  if (f > INT32_MAX)
    pl_api_reject(e, from, "is an integer and not a formula; compare it, as with plsat_ge");
  pl_api_reject(e, from, "is not a formula of this context, or it has been released");
  return REF_FALSE;
}

integer pl_api_integer(api_entry *e, origin from, plsat_integer a) {
  integer found;
  if (pl_find_integer(e->ctx, a, &found)) return found;
  if (a == PLSAT_INVALID) pl_api_inherit_error(e);
  if (!a) pl_api_reject(e, from, "is missing; the integer 0 is plsat_constant(ctx, 0)");
  if ((int64_t)a >= INT32_MIN && (int64_t)a <= INT32_MAX)
    pl_api_reject(e, from,
                  "is %" PRId64 ", which is not an integer's handle; make one of a number with "
                  "plsat_constant, or of a formula with plsat_count",
                  (int64_t)a);
  pl_api_reject(e, from, "is not an integer of this context, or it has been released");
  return pl_integer_constant(0);
}

static bool is_constant(integer a) { return pl_is_fixed(a) && pl_is_false(a.undefined); }

integer pl_api_size(api_entry *e, origin from, plsat_integer a) {
  const integer found = pl_api_integer(e, from, a);
  if (is_constant(found) && found.low < 0)
    pl_api_reject(e, from, "is %" PRId64 ", and must not be negative", found.low);
  return found;
}

integer pl_api_row(api_entry *e, origin from, plsat_integer a, size_t rows) {
  const integer found = pl_api_integer(e, from, a);
  if (is_constant(found) && (found.low < 1 || (uint64_t)found.low > rows))
    pl_api_reject(e, from, "is %" PRId64 ", and must be a row from 1 to %zu", found.low, rows);
  return found;
}

optional_integer pl_limit_unless(integer a, int64_t none) {
  return is_constant(a) && a.low == none ? (optional_integer){0} : (optional_integer){true, a};
}

bool pl_api_pointer(api_entry *e, const char *name, const void *pointer) {
  return pointer ? pl_ok(e->ctx) : MISUSE(e, "%s is null", name);
}

bool pl_api_object(api_entry *e, const char *name, const void *self) {
  if (!self)
    pl_api_inherit_error(e);
  else if (((const object *)self)->ctx != e->ctx)
    MISUSE(e, "%s belongs to another context", name);
  return pl_ok(e->ctx);
}

unsigned pl_api_word(api_entry *e, origin from, const char *word, const char *const *words) {
  for (unsigned i = 0; word && words[i]; i++)
    if (!strcmp(word, words[i])) return i;
  char known[MESSAGE_SIZE / 4] = "";
  for (size_t i = 0, used = 0; words[i] && used < sizeof known; i++)
    used += (size_t)snprintf(known + used, sizeof known - used, "%s%s", i ? ", " : "", words[i]);
  if (word) pl_api_reject(e, from, "is '%.100s'; known: %s", word, known);
  pl_api_reject(e, from, "is null; known: %s", known);
  return 0;
}

bool pl_api_position(api_entry *e, origin from, size_t position, size_t count) {
  return position < count
             ? pl_ok(e->ctx)
             : pl_api_reject(e, from, "is %zu, and must be below %zu", position, count);
}

bool pl_api_list(api_entry *e, const char *name, const void *items, size_t count) {
  if (count && !items) return MISUSE(e, "%s is null, but has %zu items", name, count);
  if (count > LONGEST_LIST)
    return pl_fail(e->ctx, PLSAT_ERROR_RANGE, "%s has %zu items, and at most %d are allowed", name,
                   count, LONGEST_LIST);
  return pl_ok(e->ctx);
}

void pl_api_reserved(api_entry *e, const char *list, size_t index, const void *bytes, size_t size) {
  for (size_t i = 0; i < size; i++)
    if (((const uint8_t *)bytes)[i])
      pl_api_reject(e, pl_field(list, index, "reserved"),
                    "is not zero; zero a struct before you fill it in");
}

void *pl_api_room_for(api_entry *e, const char *name, const void *items, size_t count,
                      size_t size) {
  return pl_api_list(e, name, items, count) ? pl_pool_take(e->ctx, &e->scratch, count, size) : NULL;
}

ref *pl_api_formulas(api_entry *e, const char *name, const plsat_formula *items, size_t count) {
  ref *const all = pl_api_room_for(e, name, items, count, sizeof *all);
  for (size_t i = 0; i < count && pl_ok(e->ctx) && pl_tick(e->ctx, 1); i++)
    all[i] = pl_api_formula(e, pl_field(name, i, NULL), items[i]);
  return pl_ok(e->ctx) ? all : NULL;
}

integer *pl_api_integers(api_entry *e, const char *name, const plsat_integer *items, size_t count) {
  integer *const all = pl_api_room_for(e, name, items, count, sizeof *all);
  for (size_t i = 0; i < count && pl_ok(e->ctx) && pl_tick(e->ctx, 1); i++)
    all[i] = pl_api_integer(e, pl_field(name, i, NULL), items[i]);
  return pl_ok(e->ctx) ? all : NULL;
}

void pl_api_keep_formulas(api_entry *e, const char *name, const plsat_formula *items, size_t count,
                          ref_array *out) {
  const ref *const given = pl_api_formulas(e, name, items, count);
  if (given) pl_keep_all(e->ctx, out, given, count);
}

integer pl_api_matrix(api_entry *e, const char *name, const int64_t *entries, size_t rows) {
  context *const ctx = e->ctx;
  if (!rows || rows > MOST_MATRIX_ROWS)
    MISUSE(e, "%s has %zu rows, and needs from 1 to %d", name, rows, MOST_MATRIX_ROWS);
  square_matrix made = {(uint32_t)rows, .entries = entries};
  const size_t count = pl_api_pointer(e, name, entries) ? rows * rows : 0;
  for (size_t i = 0; i < count && pl_ok(ctx) && pl_tick(ctx, 1); i++) {
    if (entries[i] < 0)
      pl_api_reject(e, pl_field(name, i, NULL), "is %" PRId64 ", and must not be negative",
                    entries[i]);
    made.largest = MAX(made.largest, entries[i]);
  }

  made.is_narrow = made.largest <= UINT32_MAX;
  uint32_t *const narrow = made.is_narrow ? NEW(ctx, uint32_t, count + 1) : NULL;
  for (size_t i = 0; narrow && i < count; i++) narrow[i] = (uint32_t)entries[i];
  if (narrow) made.entries = narrow;
  const integer held = pl_ok(ctx) ? pl_matrix_node(ctx, made) : pl_integer_constant(0);
  pl_free(ctx, narrow);
  return held;
}

void pl_api_decimal(api_entry *e, origin from, const char *written, decimal *out) {
  if (!pl_parse_decimal(e->ctx, written, strlen(written), out))
    pl_api_reject(e, from, "is '%.100s', and must be a number with up to %d digits and %d decimals",
                  written, LONGEST_NUMBER, MOST_PLACES);
}

void pl_api_soft_rules(api_entry *e, const plsat_soft *rules, size_t count, soft_rules *out) {
  context *const ctx = e->ctx;
  decimal exact = {0};
  pl_api_list(e, "rules", rules, count);
  for (size_t i = 0; i < count && pl_ok(ctx) && pl_tick(ctx, 5); i++) {
    const plsat_soft *const r = &rules[i];
    pl_api_reserved(e, "rules", i, r->reserved, sizeof r->reserved);
    if (r->amount && r->formula)
      pl_api_reject(e, pl_field("rules", i, NULL), "has both a formula and an amount");
    if (r->weight_text) {
      if (r->weight)
        pl_api_reject(e, pl_field("rules", i, NULL), "has both a weight and a weight_text");
      pl_api_decimal(e, pl_field("rules", i, "weight_text"), r->weight_text, &exact);
      pl_decimal_trim(ctx, &exact);
      if (pl_ok(ctx)) pl_weights_add(ctx, &out->weights, &exact);
    } else {
      pl_weights_add_whole(ctx, &out->weights, r->weight);
    }
    if (r->amount)
      pl_add_soft_integer(ctx, out, pl_api_integer(e, pl_field("rules", i, "amount"), r->amount));
    else
      pl_add_soft_formula(ctx, out, pl_api_formula(e, pl_field("rules", i, "formula"), r->formula));
  }
  pl_bigint_free(ctx, &exact.digits);
}

void pl_api_strategy(api_entry *e, const plsat_stage *stages, size_t count, bool is_strict,
                     strategy *out) {
  pl_api_list(e, "stages", stages, count);
  out->is_strict = is_strict;
  for (size_t i = 0; stages && i < count && pl_ok(e->ctx); i++) {
    const plsat_stage *const s = &stages[i];
    pl_api_reserved(e, "stages", i, s->reserved, sizeof s->reserved);
    const item_order pick =
        s->pick ? pl_api_word(e, pl_field("stages", i, "pick"), s->pick, pl_pick_names) : 0;
    const value_order first_try = s->try_first ? pl_api_word(e, pl_field("stages", i, "try_first"),
                                                             s->try_first, pl_try_names)
                                               : 0;
    const integer *const over = pl_api_integers(e, "over", s->over, s->count);
    for (size_t k = 0; over && k < s->count; k++) pl_strategy_add_item(e->ctx, out, over[k]);
    PUSH(e->ctx, out->stages, (stage){(uint32_t)out->items.size, pick, first_try});
  }
}

const char *pl_api_numbered_name(context *ctx, const char *prefix, size_t position, text *buffer) {
  if (!prefix) return NULL;
  buffer->size = 0;
  pl_put(ctx, buffer, prefix);
  pl_put_number(ctx, buffer, (wide)position + 1);
  return pl_terminate(ctx, buffer);
}
