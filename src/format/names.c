#include "format/names.h"

#include "base/numbers.h"

#include <string.h>

static uint32_t *slot_for(const context *ctx, const name_table *table, const char *name) {
  uint64_t hash = 0;
  for (const char *c = name; *c; c++) hash = hash * 257 + (unsigned char)*c;
  for (size_t i = pl_mix(hash);; i++) {
    uint32_t *const slot = &table->slots.at[i & (table->slots.size - 1)];
    if (!*slot || !strcmp(pl_node(ctx, *slot)->name, name)) return slot;
  }
}

ref pl_named_variable(context *ctx, name_table *table, const char *name, size_t length) {
  if (!table->slots.at || 2 * table->listed.size >= table->slots.size) {
    const size_t size = MAX(4 * table->slots.size, 256);
    RELEASE(ctx, table->slots);
    if (!APPEND(ctx, table->slots, NULL, size)) return REF_FALSE;
    for (size_t i = 0; i < table->listed.size; i++)
      *slot_for(ctx, table, pl_node(ctx, table->listed.at[i])->name) = table->listed.at[i];
  }
  uint32_t *const slot = slot_for(ctx, table, name);
  if (*slot) return *slot;
  *slot = pl_fresh(ctx, name, length);
  if (*slot) pl_keep(ctx, &table->listed, *slot);
  return *slot;
}

uint64_t pl_name_number(const char *name) {
  enum { MOST_DIGITS = 12 };
  if (name[0] != 'x' || name[1] == '0') return 0;
  uint64_t number = 0;
  for (size_t i = 1; name[i]; i++) {
    if (name[i] < '0' || name[i] > '9' || i > MOST_DIGITS) return 0;
    number = number * 10 + (uint64_t)(name[i] - '0');
  }
  return number;
}

void pl_names_free(context *ctx, name_table *table) {
  pl_drop_all(ctx, &table->listed);
  RELEASE(ctx, table->slots);
}
