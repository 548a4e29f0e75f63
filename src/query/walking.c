#include "query/walking.h"

#include "base/numbers.h"
#include "lcg/branching.h"
#include "model/translate/terms.h"

void pl_walker_free(context *ctx, walker *w) {
  RELEASE(ctx, w->needed, w->items, w->item_of_variable, w->item_of_view);
}

static const node *node_of(const walker *w, const session *s, uint32_t item) {
  return pl_node(s->object.ctx, w->cursor->items.at[item]);
}

static void note_item(context *ctx, index_array *map, uint32_t variable, uint32_t item) {
  if (EXTEND(ctx, *map, (size_t)variable + 1)) map->at[variable] = item + 1;
}

static walked_item map_item(walker *w, const session *s, uint32_t item) {
  context *const ctx = s->object.ctx;
  const ref atom = w->cursor->items.at[item];
  const node *const n = pl_node(ctx, atom);
  const bool is_ordered =
      n->kind == NODE_INTEGER && pl_is_unary(n) && pl_digits_of(&s->encoder, atom);
  if (is_ordered || !pl_is_number(n)) {
    const lit first =
        is_ordered ? pl_digits_of(&s->encoder, atom) : pl_literal_of(&s->encoder, atom);
    const size_t count = is_ordered ? pl_digit_count(n) : 1;
    for (uint32_t i = 0; i < count && pl_tick_within(ctx, 1); i++)
      note_item(ctx, &w->item_of_variable, pl_variable(first) + i, item);
    return (walked_item){.first = first};
  }

  const view own = pl_session_view(s, atom);
  w->is_stuck |= !own;
  if (!own) return (walked_item){0};
  note_item(ctx, &w->item_of_view, pl_variable(own), item);
  return (walked_item){.of = own, .number = pl_variable(pl_view_of(s->translator, atom))};
}

static void map_items(walker *w, const session *s) {
  context *const ctx = s->object.ctx;
  w->items.size = w->item_of_variable.size = w->item_of_view.size = 0;
  w->mapped = w->calls = 0;
  for (uint32_t i = 0; i < w->cursor->items.size && pl_tick(ctx, 3); i++) {
    const walked_item mapped = map_item(w, s, i);
    PUSH(ctx, w->items, mapped);
  }
  if (pl_ok(ctx)) w->mapped = s->generation + 1;
}

// A bound on a view must still be undecided, unless the solver is at level 0.
static lit literal_of(const walker *w, const session *s, branch b) {
  const walked_item own = w->items.at[b.item];
  const node *const n = node_of(w, s, b.item);
  lit reached = own.first;
  if (own.of)
    reached = pl_bound_literal(s->backend->theory, (view_bound){own.of, b.offset});
  else if (pl_is_number(n))
    reached = pl_nth_digit(own.first, pl_digit_from(n, b.offset));
  return pl_flip_if(reached, b.is_below);
}

// The branches' literals are looked up again after any other search, which may have recycled them.
static void prepare(search_hooks *self, session *s) {
  walker *const w = (walker *)self;
  context *const ctx = s->object.ctx;
  cursor *const c = w->cursor;
  if (w->mapped != s->generation + 1) map_items(w, s);
  if (w->is_stuck || !pl_ok(ctx)) {
    PUSH(ctx, s->assumed, LIT_FALSE); // This ends the search at once.
    return;
  }

  if (w->calls != s->calls + 1 && s->backend->theory) pl_backend_theory(s->backend);
  for (size_t i = 0; w->calls != s->calls + 1 && i < c->path.size && pl_tick_within(ctx, 2); i++)
    c->path.at[i].literal = literal_of(w, s, c->path.at[i]);
  if (!RESERVE(ctx, s->assumed, s->assumed.size + c->path.size)) return;
  for (size_t i = 0; i < c->path.size; i++)
    s->assumed.at[s->assumed.size++] = c->path.at[i].literal;
  s->backend->mode.is_forgetful = c->path.size > 0;
}

static void list_needs(context *ctx, walker *w) {
  const ref_array *const items = &w->cursor->items;
  w->needed.size = 0;
  for (size_t i = 0; i < items->size; i++) {
    PUSH(ctx, w->needed, items->at[i]);
    if (!pl_is_number(pl_node(ctx, items->at[i]))) PUSH(ctx, w->needed, pl_negate(items->at[i]));
  }
  if (pl_ok(ctx)) w->search_hooks = (search_hooks){&w->needed, prepare, UNLIMITED};
}

// The core starts with the assumption that failed, so the branches after that one are dropped.
static void cut_path(const walker *w, const backend *b) {
  cursor *const c = w->cursor;
  if (!b->core.size) c->path.size = 0;
  while (c->path.size && LAST(c->path).literal != b->core.at[0]) c->path.size--;
  c->is_exhausted = true;
}

answer pl_walk(walker *w, session *s, const ref_array *assumed) {
  context *const ctx = s->object.ctx;
  if (!w->search_hooks.prepare) list_needs(ctx, w);
  const answer found = pl_session_solve_with(s, &w->search_hooks, assumed->at, assumed->size);
  w->calls = pl_ok(ctx) ? s->calls + 1 : 0;
  if (found == ANSWER_UNSATISFIABLE && !w->is_stuck && pl_ok(ctx)) cut_path(w, s->backend);
  return found;
}

static uint32_t item_in(const index_array *map, uint32_t variable) {
  return variable < map->size ? map->at[variable] : 0;
}

// Converts a decision on an item to a branch. The solver's own bounds on a view are ignored, as
// they would make a long path of small steps. Those of a user's search strategy are kept, so that
// the models come in its order.
static bool as_branch(const walker *w, const session *s, lit decision, branch *b) {
  const theory *const t = s->backend->theory;
  uint32_t item = item_in(&w->item_of_variable, pl_variable(decision));
  if (item) {
    const lit first = w->items.at[item - 1].first;
    const node *const n = node_of(w, s, item - 1);
    const uint32_t place = pl_variable(decision) - pl_variable(first);
    *b = (branch){item - 1, pl_negated(decision) != pl_negated(first),
                  .offset = pl_is_number(n) ? pl_digit_offset(n, place) : 1, .literal = decision};
    return true;
  }

  const bound_link *const k = t && t->source->strategy.is_given ? pl_link_of(t, decision) : NULL;
  item = k ? item_in(&w->item_of_view, k->variable) : 0;
  if (item)
    *b = (branch){item - 1, decision != k->literal, .offset = k->bound, .literal = decision};
  return item;
}

// The model satisfies the branch, so probing cannot refute it.
static void take(const walker *w, const session *s, branch b) {
  const backend *const solver = s->backend;
  if (!pl_ok(solver->ctx) || !solver->driver->trail->is_open(solver->solver, b.literal)) return;
  if (!PUSH(solver->ctx, w->cursor->path, b)) return;
  if (solver->driver->trail->probe_further(solver->solver, b.literal) == ANSWER_UNSATISFIABLE)
    pl_fail_check(solver->ctx);
}

static void take_bound(const walker *w, const session *s, uint32_t item, uint64_t offset,
                       bool below) {
  branch b = {item, below, .offset = offset};
  b.literal = literal_of(w, s, b);
  take(w, s, b);
}

// Adds branches until the item has its value in the model. A view is bisected, so that each bound
// crosses few of the bound literals that earlier models left behind.
static void settle(const walker *w, const session *s, uint32_t item) {
  const walked_item own = w->items.at[item];
  const theory *const t = s->backend->theory;
  const uint8_t *const values = s->backend->values.at;
  if (own.of) {
    const uint64_t value = t->solution.at[own.number];
    while (!pl_is_settled(t, own.of) && pl_tick(t->ctx, 1)) {
      const uint64_t offset = pl_halfway(pl_least(t, own.of), pl_most(t, own.of));
      take_bound(w, s, item, offset, value < offset);
    }
    return;
  }

  const node n = *node_of(w, s, item);
  if (!pl_is_number(&n)) {
    const bool holds = pl_holds(values, own.first);
    take(w, s, (branch){item, !holds, .offset = 1, .literal = pl_flip_if(own.first, !holds)});
    return;
  }
  size_t held = 0;
  while (held < pl_digit_count(&n) && pl_holds(values, pl_nth_digit(own.first, held))) held++;
  if (held) take_bound(w, s, item, pl_digit_offset(&n, held - 1), false);
  if (held < pl_digit_count(&n)) take_bound(w, s, item, pl_digit_offset(&n, held), true);
}

// The solver has no variables above the highest that it has seen in a clause or an assumption.
static bool has_all_items(const walker *w, const backend *b) {
  const size_t end = w->item_of_variable.size;
  return !end || !b->driver->trail->is_open(b->solver, pl_positive((uint32_t)end - 1));
}

// The solver's decisions are kept up to the first that is not a branch on an item.
void pl_walk_to_model(walker *w, session *s) {
  backend *const b = s->backend;
  cursor *const c = w->cursor;
  ARRAY(branch) later = {0};
  bool all_stay = true;
  branch next;
  for (size_t i = 0;; i++) {
    const lit decision = b->driver->trail->decision(b->solver, i);
    if (!decision) break;
    if (!as_branch(w, s, decision, &next))
      all_stay = false;
    else if (!all_stay)
      PUSH(b->ctx, later, next);
    else if (PUSH(b->ctx, c->path, next))
      PUSH(b->ctx, s->assumed, decision);
  }
  if (all_stay && !b->theory && has_all_items(w, b)) return;

  if (pl_ok(b->ctx)) pl_backend_probe(b, s->assumed.at, s->assumed.size);
  for (size_t i = 0; i < later.size && pl_tick_within(b->ctx, 1); i++) take(w, s, later.at[i]);
  for (uint32_t i = 0; i < c->items.size && pl_tick(b->ctx, 1); i++) settle(w, s, i);
  RELEASE(b->ctx, later);
}
