#include "query/cursor.h"

#include <string.h>

// Stepping through a range would add a flipped branch for each value. The newest such bound implies
// the previous one, which is dropped if every branch between them is flipped too.
static void drop_implied(cursor *c) {
  const branch newest = LAST(c->path);
  for (size_t i = c->path.size - 1; i-- && c->path.at[i].is_flipped;) {
    branch *const older = &c->path.at[i];
    if (older->item != newest.item || older->is_below != newest.is_below) continue;
    memmove(older, older + 1, (--c->path.size - i) * sizeof *older);
    return;
  }
}

bool pl_next_cube(const context *ctx, cursor *c) {
  // Dropping a branch makes the solver backtrack to it, so that waits until the path is this much
  // longer than the list of items.
  enum { LONG_PATH = 16 };
  assert(c->is_exhausted);
  while (c->path.size && LAST(c->path).is_flipped) c->path.size--;
  if (!c->path.size) return false;

  branch *const last = &LAST(c->path);
  last->is_below = !last->is_below;
  last->is_flipped = true;
  last->literal = pl_not(last->literal);
  if (c->path.size > LONG_PATH + c->items.size && pl_width(ctx, c->items.at[last->item]) > 1)
    drop_implied(c);
  c->is_exhausted = false;
  return true;
}

ref pl_branch_formula(context *ctx, const cursor *c, branch b) {
  return pl_negate_if(pl_atom_at_least(ctx, c->items.at[b.item], b.offset), b.is_below);
}

ref pl_passed_formula(context *ctx, const cursor *c) {
  ref passed = pl_truth(c->is_exhausted);
  for (size_t i = c->path.size; i-- && pl_ok(ctx);) {
    const ref taken = pl_branch_formula(ctx, c, c->path.at[i]);
    passed = c->path.at[i].is_flipped ? pl_implies(ctx, taken, passed) : pl_and(ctx, taken, passed);
  }
  return passed;
}
