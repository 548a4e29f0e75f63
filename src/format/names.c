#include "format/names.h"

#include "base/numbers.h"
#include "format/spelling.h"

#include <string.h>

enum { FIRST_SLOTS = 256 };

static const char *name_at(const context *ctx, const name_table *table, size_t place) {
  return pl_node(ctx, table->listed.at[place])->name;
}

// Collisions count as work, so that a file full of colliding names can still be stopped.
static uint32_t *slot_for(context *ctx, const name_table *table, const char *name) {
  uint64_t hash = 0;
  for (const char *c = name; *c; c++) hash = hash * 257 + (unsigned char)*c;
  for (size_t i = pl_mix(hash);; i++) {
    uint32_t *const slot = &table->slots.at[i & (table->slots.size - 1)];
    if (!*slot || !strcmp(name_at(ctx, table, *slot - 1), name)) return slot;
    pl_spend(ctx, 1);
  }
}

static bool make_room(context *ctx, name_table *table) {
  if (table->slots.at && 2 * table->listed.size < table->slots.size) return true;
  const size_t size = MAX(4 * table->slots.size, (size_t)FIRST_SLOTS);
  RELEASE(ctx, table->slots);
  if (!APPEND(ctx, table->slots, NULL, size)) return false;
  for (uint32_t i = 0; i < table->listed.size && pl_tick(ctx, 2); i++)
    *slot_for(ctx, table, name_at(ctx, table, i)) = i + 1;
  return pl_ok(ctx);
}

uint32_t pl_use_name(scanner *in, name_table *table, const char *name, size_t length,
                     bool is_quoted) {
  context *const ctx = in->ctx;
  if (!pl_ok(ctx) || !make_room(ctx, table)) return 0;
  uint32_t *const slot = slot_for(ctx, table, name);
  if (*slot) {
    table->evidence.at[*slot - 1].repeated = true;
    table->evidence.at[*slot - 1].quoted |= is_quoted;
    return *slot - 1;
  }

  if (!is_quoted && !pl_check_name(in, name)) return 0;
  PUSH(ctx, table->evidence,
       (evidence){.believed = pl_name_number(name) != 0, .quoted = is_quoted});
  pl_keep(ctx, &table->listed, pl_fresh(ctx, name, length));
  if (!pl_ok(ctx)) return 0;
  *slot = (uint32_t)table->listed.size;
  return *slot - 1;
}

void pl_believe_name(const context *ctx, name_table *table, uint32_t place) {
  if (pl_ok(ctx)) table->evidence.at[place].believed = true;
}

void pl_doubt_name(const context *ctx, name_table *table, uint32_t place, doubt how_much,
                   size_t line) {
  if (!pl_ok(ctx) || how_much <= table->evidence.at[place].doubt) return;
  table->evidence.at[place].doubt = how_much;
  table->evidence.at[place].line = line;
}

static bool believes_only_numbered_names(const context *ctx, const name_table *table) {
  bool any = false;
  for (size_t i = 0; i < table->listed.size; i++) {
    if (!table->evidence.at[i].believed) continue;
    if (!pl_name_number(name_at(ctx, table, i))) return false;
    any = true;
  }
  return any;
}

void pl_judge_names(scanner *in, const name_table *table) {
  const bool numbered = believes_only_numbered_names(in->ctx, table);
  for (size_t i = 0; i < table->listed.size; i++) {
    const evidence e = table->evidence.at[i];
    const bool stray =
        e.doubt == DOUBT_STRONG || (e.doubt == DOUBT_SLIGHT && numbered && !e.repeated);
    if (e.believed || !stray) continue;
    in->line = e.line;
    pl_fail_at(in, PLSAT_ERROR_FILE,
               "'%.40s' looks like stray text (a variable needs a coefficient or a '*' before it "
               "somewhere, a label ends with ': ', and a comment is a line that starts with '*')",
               name_at(in->ctx, table, i));
    return;
  }
}

void pl_names_free(context *ctx, name_table *table) {
  pl_drop_all(ctx, &table->listed);
  RELEASE(ctx, table->evidence, table->slots);
}
