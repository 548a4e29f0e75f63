#include "local/schedule/free_space.h"

void pl_clear_space(context *ctx, free_space *s) {
  s->free.size = 0;
  PUSH(ctx, s->free, s->whole);
}

bool pl_fit_box(const free_space *s, rectangle *box, int64_t latest, uint64_t *steps) {
  const int64_t length = box->high[0] - box->low[0], breadth = box->high[1] - box->low[1];
  int64_t best_x = INT64_MAX, best_y = 0;
  for (const rectangle *r = s->free.at; r < s->free.at + s->free.size; r++) {
    const int64_t x = MAX(r->low[0], box->low[0]), y = MAX(r->low[1], box->low[1]);
    if (x > best_x || x + length > r->high[0] || y + breadth > r->high[1] || y > latest ||
        (x == best_x && y >= best_y))
      continue;
    best_x = x;
    best_y = y;
  }
  *steps += s->free.size / 2;
  if (best_x != INT64_MAX)
    *box = (rectangle){{best_x, best_y}, {best_x + length, best_y + breadth}};
  return best_x != INT64_MAX;
}

static inline bool contains(const rectangle *outer, const rectangle *inner) {
  return outer->low[0] <= inner->low[0] && outer->low[1] <= inner->low[1] &&
         outer->high[0] >= inner->high[0] && outer->high[1] >= inner->high[1];
}

static inline bool overlap(const rectangle *a, const rectangle *b) {
  return a->low[0] < b->high[0] && b->low[0] < a->high[0] && a->low[1] < b->high[1] &&
         b->low[1] < a->high[1];
}

// Lists what is left of a free rectangle on each side of the box.
static void cut(context *ctx, free_space *s, rectangle whole, const rectangle *box) {
  for (size_t axis = 0; axis < 2; axis++) {
    rectangle before = whole, after = whole;
    before.high[axis] = box->low[axis];
    after.low[axis] = box->high[axis];
    if (before.high[axis] >= before.low[axis] + s->smallest[axis]) PUSH(ctx, s->made, before);
    if (after.high[axis] >= after.low[axis] + s->smallest[axis]) PUSH(ctx, s->made, after);
  }
}

static bool is_covered(const rectangle *own, const rectangle *others, size_t count) {
  for (size_t i = count; i--;)
    if (contains(&others[i], own)) return true;
  return false;
}

bool pl_add_box(context *ctx, free_space *s, rectangle box, uint64_t *steps) {
  bool was_free = false;
  s->made.size = 0;
  for (size_t i = s->free.size; i--;) {
    if (!overlap(&s->free.at[i], &box)) continue;
    was_free |= contains(&s->free.at[i], &box);
    cut(ctx, s, s->free.at[i], &box);
    s->free.at[i] = LAST(s->free);
    s->free.size--;
  }
  for (size_t i = 0; i < s->made.size; i++) {
    const rectangle *const own = &s->made.at[i];
    if (!is_covered(own, own + 1, s->made.size - i - 1) &&
        !is_covered(own, s->free.at, s->free.size))
      PUSH(ctx, s->free, *own);
  }
  *steps += (2 + s->made.size) * (2 + s->free.size) / 3;
  return was_free;
}
