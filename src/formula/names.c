#include "formula/names.h"

#include "base/task.h"

#include <stdio.h>
#include <string.h>

enum {
  MOST_NAMES = 50, // They fill about ten lines of a terminal.
  NAME_SIZE = 47,  // bytes; an entry then has 64
};

typedef struct {
  uint64_t key;
  int64_t low;
  bool is_integer;
  char name[NAME_SIZE];
} named_variable;

struct name_list {
  object object;
  size_t count; // One more than MOST_NAMES shows that the list is cut short.
  named_variable at[];
};

typedef struct {
  named_variable at[MOST_NAMES + 1]; // by ascending key
  size_t count;
  bool has_changed;
} draft;

// A long name is cut between two characters of UTF-8.
static void copy_name(char out[NAME_SIZE], const char *name) {
  static const char dots[] = "...";
  size_t length = strlen(name);
  const bool is_cut = length >= NAME_SIZE;
  if (is_cut) length = NAME_SIZE - sizeof dots;
  while (is_cut && length && ((unsigned char)name[length] & 0xC0U) == 0x80U) length--;
  snprintf(out, NAME_SIZE, "%.*s%s", (int)length, name, is_cut ? dots : "");
}

static void insert(const context *ctx, draft *d, ref variable) {
  const node *const n = pl_node(ctx, variable);
  size_t place = d->count;
  while (place && d->at[place - 1].key > n->key) place--;
  if (place > MOST_NAMES || (place && d->at[place - 1].key == n->key)) return;
  d->count = MIN(d->count + 1, MOST_NAMES + 1);
  memmove(d->at + place + 1, d->at + place, (d->count - 1 - place) * sizeof *d->at);
  const bool is_integer = n->kind == NODE_INTEGER;
  d->at[place] =
      (named_variable){n->key, is_integer ? pl_own_integer(ctx, variable).low : 0, is_integer};
  copy_name(d->at[place].name, pl_name(n));
  d->has_changed = true;
}

static void collect(context *ctx, draft *d, const ref *roots, size_t count) {
  sparse seen = {0};
  ref_array stack = {0};
  for (size_t next = 0, work = 0; (stack.size || next < count) && pl_tick(ctx, work);) {
    const ref f = stack.size ? POP(stack) : roots[next++];
    const node *const n = pl_node(ctx, f);
    work = 1;
    if (n->kind == NODE_VARIABLE || n->kind == NODE_INTEGER) {
      if (pl_name(n)) insert(ctx, d, f);
    } else if (!pl_cell(ctx, &seen, pl_index(f))->flags) {
      pl_cell(ctx, &seen, pl_index(f))->flags = 1;
      for (uint32_t i = pl_arity(n); i--; work++) PUSH(ctx, stack, pl_child(n, i));
    }
  }
  pl_sparse_free(ctx, &seen);
  RELEASE(ctx, stack);
}

void pl_add_names(context *ctx, name_list **list, const ref *roots, size_t count) {
  if (!count) return;
  draft d;
  d.count = *list ? (*list)->count : 0;
  d.has_changed = false;
  if (*list) memcpy(d.at, (*list)->at, d.count * sizeof *d.at);
  collect(ctx, &d, roots, count);
  name_list *const made =
      d.has_changed ? pl_object_new(ctx, sizeof *made + d.count * sizeof *d.at, NULL) : NULL;
  if (!made) return;
  made->count = d.count;
  memcpy(made->at, d.at, d.count * sizeof *d.at);
  pl_release(*list);
  *list = made;
}

void pl_put_model(text *out, const model *m) {
  context *const ctx = m->object.ctx;
  const size_t count = m->names ? m->names->count : 0;
  pl_put(ctx, out, "{");
  for (size_t i = 0; i < MIN(count, MOST_NAMES); i++) {
    const named_variable *const v = &m->names->at[i];
    const uint64_t offset = pl_model_offset(m, v->key);
    pl_put(ctx, out, i ? ", " : "");
    pl_put_line_safe(ctx, out, v->name);
    pl_put(ctx, out, " = ");
    if (v->is_integer)
      pl_put_number(ctx, out, (wide)v->low + offset);
    else
      pl_put(ctx, out, offset ? "true" : "false");
  }
  pl_put(ctx, out, count > MOST_NAMES ? ", ...}" : "}");
}
