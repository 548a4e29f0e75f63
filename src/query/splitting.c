#include "query/splitting.h"

#include "base/numbers.h"
#include "base/tuning.h"

void pl_splitter_free(context *ctx, splitter *p) {
  RELEASE(ctx, p->places, p->rows);
  pl_drop_all(ctx, &p->guest.formulas);
  pl_drop_all(ctx, &p->lazy);
}

void pl_state_lazy(context *ctx, splitter *p) {
  for (; p->lazy_stated < p->lazy.size && pl_ok(ctx); p->lazy_stated += pl_ok(ctx))
    pl_keep(ctx, &p->guest.formulas, p->lazy.at[p->lazy_stated]);
}

static bool is_bit(const context *ctx, ref item) { return pl_width(ctx, item) == 1; }

static void lay_out(context *ctx, splitter *p) {
  const ref_array *const items = &p->cursor->items;
  if (!EXTEND(ctx, p->places, items->size)) return;
  uint32_t bits = 0;
  for (size_t i = 0; i < items->size; i++)
    if (is_bit(ctx, items->at[i])) p->places.at[i] = bits++;
  p->width = pl_words_for_bits(bits + 1); // A row of no items needs a width too.
  for (size_t i = 0; i < items->size; i++)
    if (!is_bit(ctx, items->at[i])) p->places.at[i] = (uint32_t)p->width++;
}

static size_t row_count(const splitter *p) { return p->width ? p->rows.size / p->width : 0; }

static uint64_t offset_in(const context *ctx, const splitter *p, size_t index, size_t item) {
  const uint64_t *const words = p->rows.at + index * p->width;
  const uint32_t place = p->places.at[item];
  return is_bit(ctx, p->cursor->items.at[item]) ? words[place / 64] >> place % 64 & 1U
                                                : words[place];
}

void pl_split_remember(splitter *p, model *m) {
  context *const ctx = m->object.ctx;
  const ref_array *const items = &p->cursor->items;
  if (!p->width) lay_out(ctx, p);
  const size_t start = p->rows.size;
  if (!pl_ok(ctx) || !EXTEND(ctx, p->rows, start + p->width)) return;

  for (size_t i = 0; i < items->size && pl_ok(ctx); i++) {
    const uint64_t offset = pl_evaluate_atom(m, items->at[i]);
    const uint32_t place = p->places.at[i];
    if (is_bit(ctx, items->at[i]))
      p->rows.at[start + place / 64] |= offset << place % 64;
    else
      p->rows.at[start + place] = offset;
  }
  pl_model_forget(m);
  if (pl_ok(ctx))
    p->in_cube++;
  else
    p->rows.size = start;
}

static ref row_formula(context *ctx, const splitter *p, size_t index) {
  const ref_array *const items = &p->cursor->items;
  ref_array same = {0};
  for (size_t i = 0; i < items->size && pl_spend(ctx, 2); i++) {
    const ref at_offset = pl_atom_equals(ctx, items->at[i], offset_in(ctx, p, index, i));
    PUSH(ctx, same, at_offset);
  }
  const ref all = pl_all(ctx, same.at, same.size);
  RELEASE(ctx, same);
  return all;
}

ref pl_rows_formula(context *ctx, const splitter *p) {
  ref some = REF_FALSE;
  for (size_t i = 0; i < row_count(p) && pl_ok(ctx); i++)
    some = pl_or(ctx, some, row_formula(ctx, p, i));
  return some;
}

// Returns the branch that bisects the item's values in the cube's rows, while the lower rows wait.
static branch halve(const context *ctx, const splitter *p, uint32_t item) {
  const size_t end = row_count(p), first = end - p->in_cube;
  uint64_t least = UINT64_MAX, most = 0;
  for (size_t i = first; i < end; i++) {
    least = MIN(least, offset_in(ctx, p, i, item));
    most = MAX(most, offset_in(ctx, p, i, item));
  }

  branch b = {.item = item, .offset = least < most ? pl_halfway(least, most) : 0};
  for (size_t i = first; b.offset && i < end; i++)
    b.waiting += offset_in(ctx, p, i, item) < b.offset;
  return b;
}

static void swap_rows(const splitter *p, size_t a, size_t b) {
  for (size_t k = 0; k < p->width; k++) {
    const uint64_t word = p->rows.at[a * p->width + k];
    p->rows.at[a * p->width + k] = p->rows.at[b * p->width + k];
    p->rows.at[b * p->width + k] = word;
  }
}

static uint32_t smaller_side(const splitter *p, branch b) {
  return MIN(b.waiting, p->in_cube - b.waiting);
}

// Splits the cube as evenly as it can. The side with fewer rows is searched first.
static void split(context *ctx, splitter *p) {
  branch best = {0};
  for (uint32_t i = 0; i < p->cursor->items.size && pl_tick(ctx, p->in_cube); i++) {
    const branch next = halve(ctx, p, i);
    if (smaller_side(p, next) > smaller_side(p, best)) best = next;
  }
  best.is_below = 2 * best.waiting < p->in_cube;
  best.waiting = p->in_cube - smaller_side(p, best);
  if (!pl_ok(ctx) || !PUSH(ctx, p->cursor->path, best)) return;
  assert(best.offset);

  const size_t end = row_count(p);
  for (size_t i = end - p->in_cube, placed = i; i < end; i++)
    if ((offset_in(ctx, p, i, best.item) < best.offset) != best.is_below) swap_rows(p, placed++, i);
  p->in_cube -= best.waiting;
  p->stated = 0;
}

void pl_split_follow_cursor(splitter *p) {
  const cursor *const c = p->cursor;
  p->rows.size = c->path.size ? p->rows.size - p->in_cube * p->width : 0;
  p->in_cube = c->path.size ? LAST(c->path).waiting : 0;
  p->stated = 0;
}

static void state_cube(splitter *p, session *s) {
  context *const ctx = s->object.ctx;
  const cursor *const c = p->cursor;
  if (!p->stated) {
    pl_session_empty_guest(s);
    p->lazy_stated = 0;
    for (size_t i = 0; i < c->path.size && pl_ok(ctx); i++)
      pl_keep(ctx, &p->guest.formulas, pl_branch_formula(ctx, c, c->path.at[i]));
    p->stated = pl_ok(ctx);
  }
  while (p->stated && p->stated <= p->in_cube && pl_tick(ctx, 5)) {
    const ref listed = row_formula(ctx, p, row_count(p) - p->in_cube + p->stated - 1);
    if (pl_ok(ctx)) pl_keep(ctx, &p->guest.formulas, pl_negate(listed));
    p->stated += pl_ok(ctx);
  }
}

// A DRAT proof that no model is left covers only one cube, so with a proof the cube is never split.
answer pl_split_search(splitter *p, session *s, const ref_array *assumed) {
  context *const ctx = s->object.ctx;
  assert(s->guest == &p->guest);
  if (p->in_cube > pl_tuning(ctx)->listing.most_blocked && !s->choice.proof) split(ctx, p);
  state_cube(p, s);
  pl_state_lazy(ctx, p);
  const answer found = pl_session_solve(s, assumed->at, assumed->size);
  p->cursor->is_exhausted = found == ANSWER_UNSATISFIABLE && pl_ok(ctx);
  return found;
}
