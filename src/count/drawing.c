#include "count/drawing.h"

#include "base/numbers.h"

// A branch that has been taken. Its components from `next_part` on have yet to be drawn.
typedef struct {
  size_t assigned, first_part, next_part;
} taken_branch;

typedef struct {
  component_counter *counter;
  uint64_t *random;
  uint8_t *values;
  ARRAY(taken_branch) path;
  natural total, share, ticket;
} drawing;

static taken_branch position_of(const component_counter *x) {
  return (taken_branch){x->assignment.assigned, x->components.found.size, x->components.found.size};
}

static void return_to(component_counter *x, taken_branch b) {
  pl_unassign(&x->assignment, b.assigned);
  pl_pop_components(&x->components, b.first_part);
}

static void keep(drawing *d, taken_branch b, size_t first_assigned) {
  const assignment *const a = &d->counter->assignment;
  for (size_t i = first_assigned; i < a->assigned; i++)
    d->values[pl_variable(a->trail[i])] = !pl_negated(a->trail[i]);
  PUSH(a->ctx, d->path, b);
}

// The decision that the component was counted by leads to components that are in the cache too.
static void draw_component(drawing *d, component part) {
  component_counter *const x = d->counter;
  context *const ctx = x->ctx;
  const taken_branch before = position_of(x);
  natural known;
  lit decision = pl_find_count(x, part, &known);
  const bool is_known = decision != LIT_FALSE;
  d->total.size = 0;
  if (is_known) {
    pl_natural_add(ctx, &d->total, &known);
  } else {
    pl_read_component(&x->components, part);
    decision = pl_choose_variable(&x->components, x->heuristic);
  }
  if (!pl_is_counted(&x->assignment, decision)) return; // The component has no counted variable.

  if (!is_known) pl_count_branch(x, part, pl_not(decision), &d->total);
  if (!pl_ok(ctx)) return;
  return_to(x, before);
  pl_count_branch(x, part, decision, &d->share);
  if (!is_known) pl_natural_add(ctx, &d->total, &d->share);
  if (!pl_ok(ctx)) return;

  pl_natural_draw(ctx, &d->ticket, &d->total, d->random);
  if (pl_natural_compare(&d->ticket, &d->share) >= 0) {
    return_to(x, before);
    pl_count_branch(x, part, pl_not(decision), &d->share);
    assert(d->share.size || !pl_ok(ctx));
  }
  keep(d, before, before.assigned);
}

// A variable that is in no component of a branch is free, and keeps the random value that it starts
// with.
void pl_draw_assignment(component_counter *x, const ref_array *assumed, uint64_t *random,
                        uint8_t *values) {
  context *const ctx = x->ctx;
  drawing d = {x, random, values};
  for (uint32_t v = 1; v <= x->assignment.formula->variables && pl_tick(ctx, 1); v++)
    values[v] = (uint8_t)(pl_random(random) >> 63);

  const taken_branch root = position_of(x);
  pl_count_under(x, assumed, &d.total);
  assert(d.total.size || !pl_ok(ctx));
  keep(&d, root, 0);
  while (d.path.size && pl_tick(ctx, 5)) {
    if (LAST(d.path).next_part < x->components.found.size)
      draw_component(&d, x->components.found.at[LAST(d.path).next_part++]);
    else
      return_to(x, POP(d.path));
  }
  pl_abandon_count(x);
  RELEASE(ctx, d.path, d.total, d.share, d.ticket);
}
