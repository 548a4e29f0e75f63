#include "lcg/loading.h"

#include "base/sort.h"
#include "lcg/propagator.h"

// The work of loading one term of a constraint, which may need a variable and is entered in a list.
enum { WORK_PER_TERM = 4 };

static view add_variable(theory *t, integer_variable shape) {
  context *const ctx = t->ctx;
  const view made = pl_positive((uint32_t)t->domains.size);
  if (!pl_ok(ctx) || !EXTEND(ctx, t->least, made + 2U) || !EXTEND(ctx, t->width, made + 2U) ||
      !EXTEND(ctx, t->sides, made + 2U) || !PUSH(ctx, t->domains, (domain){.rank = shape.rank}))
    return VIEW_ZERO;
  t->width.at[made] = t->width.at[pl_mirror(made)] = shape.width;
  return made;
}

static theory *new_theory(context *ctx, const program *source, sink *s, bool takes_rows,
                          uint64_t seed) {
  theory *const t = NEW(ctx, theory, 1);
  if (!t) return NULL;
  *t = (theory){.ctx = ctx,
                .sink = s,
                .source = source,
                .takes_rows = takes_rows,
                .strategy.random = seed,
                .bump = 1,
                .round = 1,
                .work_limit = UNLIMITED,
                .slow_round_limit = UNLIMITED};
  PUSH(ctx, t->mapped, add_variable(t, (integer_variable){0}));
  if (pl_know_literal(t, LIT_TRUE)) {
    t->is_true.at[LIT_TRUE] = 1;
    t->booleans.at[0].why = BY_FACT;
  }
  if (pl_ok(ctx)) return t;
  pl_theory_free(t);
  return NULL;
}

void pl_theory_free(theory *t) {
  if (!t) return;
  context *const ctx = t->ctx;
  pl_arena_free(ctx, &t->lists);
  for (size_t i = 0; i < t->propagators.size; i++) pl_free(ctx, t->propagators.at[i].state);
  for (size_t i = 0; i < PRIORITIES; i++) RELEASE(ctx, t->queues[i].waiting);

  void *const arrays[] = {t->mapped.at,   t->propagators.at, t->domains.at,   t->sides.at,
                          t->booleans.at, t->watchers.at,    t->least.at,     t->width.at,
                          t->is_true.at,  t->changes.at,     t->trail.at,     t->levels.at,
                          t->recorded.at, t->records.at,     t->premises.at,  t->needed.at,
                          t->pending.at,  t->clause.at,      t->in_clause.at, t->made.at,
                          t->retired.at,  t->solution.at,    t->supposed.at,  t->saved.at};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) pl_free(ctx, arrays[i]);
  pl_program_free(ctx, &t->own);
  pl_free(ctx, t);
}

// The literal or the bound may be decided already.
static void add_link(theory *t, bound_link k) {
  const uint32_t index = (uint32_t)t->own.links.size;
  if (!pl_ok(t->ctx) || !PUSH(t->ctx, t->own.links, k)) return;
  pl_add_threshold(t, index);
  for (lit l = pl_positive(pl_variable(k.literal)), i = 0; i < 2; i++, l = pl_not(l)) {
    pl_watch(t, l, index, OF_LINK);
    if (!pl_ok(t->ctx)) return;
    const view_bound b = pl_meaning(t, k, l);
    if (pl_is_known(t, l)) pl_raise(t, b.of, b.least, BY_FACT);
    if (pl_least(t, b.of) >= b.least) pl_imply(t, l, BY_FACT);
  }
}

view pl_view_in(theory *t, view v) {
  assert(!t->levels.size);
  if (!pl_is_literal(v)) return pl_mirror_if(t->mapped.at[pl_variable(v)], pl_negated(v));
  const lit l = pl_literal_in(v);
  assert(pl_variable(l));
  if (!pl_ok(t->ctx) || !pl_know_literal(t, l)) return VIEW_ZERO;

  view as_integer = t->booleans.at[pl_variable(l)].as_integer;
  if (!as_integer) {
    as_integer = t->booleans.at[pl_variable(l)].as_integer =
        add_variable(t, (integer_variable){.width = 1});
    add_link(t, (bound_link){pl_variable(as_integer), pl_positive(pl_variable(l)), 1});
  }
  return pl_mirror_if(as_integer, pl_negated(l));
}

// Copies the terms, sorted by falling weight times width. Products beyond 64 bits count as equal.
static void copy_terms(theory *t, const constraint *given) {
  context *const ctx = t->ctx;
  const linear_term *const from = t->source->terms.at + given->first;
  keyed *const order = NEW(ctx, keyed, given->size);
  for (uint32_t i = 0; order && i < given->size; i++) {
    const wide reach = (wide)from[i].weight * pl_view_width(t->source, from[i].of);
    order[i] = (keyed){~(uint64_t)MIN(reach, UINT64_MAX), i};
  }
  if (order) pl_sort_within(ctx, order, given->size);

  for (uint32_t i = 0; order && i < given->size && pl_tick_within(ctx, WORK_PER_TERM); i++) {
    const view own = pl_view_in(t, from[order[i].value].of);
    PUSH(ctx, t->own.terms, (linear_term){own, from[order[i].value].weight});
  }
  pl_free(ctx, order);
}

static void add_constraint(theory *t, const constraint *given) {
  context *const ctx = t->ctx;
  const propagator_kind *const kind = pl_kind_of(given);
  assert(kind->prepare && kind->propagate &&
         (kind->excludes || kind->is_boolean || given->is_redundant));
  const bool is_inequality = given->kind == CONSTRAINT_INEQUALITY;
  propagator made = {*given, .slack = -1, .priority = (uint8_t)kind->priority};
  made.constraint.first = (uint32_t)(is_inequality ? t->own.terms.size : t->own.operands.size);
  if (is_inequality) copy_terms(t, given);
  for (uint32_t i = 0; !is_inequality && i < given->size && pl_tick_within(ctx, WORK_PER_TERM);
       i++) {
    operand o = t->source->operands.at[given->first + i];
    o.of = pl_view_in(t, o.of);
    pl_know_literal(t, o.condition);
    PUSH(ctx, t->own.operands, o);
  }

  const uint32_t index = (uint32_t)t->propagators.size;
  if (!pl_ok(ctx) || !PUSH(ctx, t->propagators, made)) return;
  pl_wake_on(t, given->condition, index, NO_TAG);
  kind->prepare(t, index);
  if (pl_ok(ctx)) pl_wake(t, index);
}

// Lists the views so that each comes after all that it raises by arcs that always hold, as far as
// cycles allow.
static void list_bottom_up(theory *t, index_array *order) {
  context *const ctx = t->ctx;
  uint32_t *const next = NEW(ctx, uint32_t, t->sides.size); // the arc to follow, from 1
  index_array path = {0};
  for (view root = 0; next && root < t->sides.size; root++) {
    if (!next[root]) next[root] = PUSH(ctx, path, root);
    while (path.size && pl_tick_within(ctx, 1)) {
      const view_state *const s = &t->sides.at[LAST(path)];
      if (next[LAST(path)] > s->arcs.size) {
        PUSH(ctx, *order, POP(path));
        continue;
      }
      const arc a = s->arcs.at[next[LAST(path)]++ - 1];
      const view raised = pl_mirror(a.other);
      if (pl_is_known(t, a.condition) && !next[raised]) next[raised] = PUSH(ctx, path, raised);
    }
  }
  pl_free(ctx, next);
  RELEASE(ctx, path);
}

// Propagates precedences in topological order. In queue order, a chain of n could take n rounds.
static void propagate_chains(theory *t) {
  index_array order = {0};
  list_bottom_up(t, &order);
  while (order.size && !t->refuted && pl_ok(t->ctx)) {
    const view v = POP(order);
    pl_tick_within(t->ctx, 1 + t->sides.at[v].arcs.size);
    for (size_t i = 0; i < t->sides.at[v].arcs.size; i++) {
      const arc a = t->sides.at[v].arcs.at[i];
      if (pl_is_known(t, a.condition)) pl_cap(t, a.other, (wide)a.most - pl_least(t, v), BY_FACT);
    }
  }
  RELEASE(t->ctx, order);
}

static bool lags_behind(const theory *t) {
  return t->mapped.size <= t->source->variables.size || t->loaded_links < t->source->links.size ||
         t->loaded_constraints < t->source->constraints.size ||
         t->loaded_values < t->source->strategy.values.size ||
         t->loaded_holes < t->source->strategy.holes.size;
}

static void load(theory *t) {
  context *const ctx = t->ctx;
  const program *const p = t->source;
  const size_t constraints = t->propagators.size;
  assert(!t->levels.size);
  while (t->mapped.size <= p->variables.size && pl_tick(ctx, 5)) {
    const view made = add_variable(t, p->variables.at[t->mapped.size - 1]);
    PUSH(ctx, t->mapped, made);
  }

  for (; t->loaded_links < p->links.size && pl_tick(ctx, 5); t->loaded_links++) {
    bound_link k = p->links.at[t->loaded_links];
    k.variable = pl_variable(t->mapped.at[k.variable]);
    add_link(t, k);
  }

  for (; t->loaded_values < p->strategy.values.size && pl_tick(ctx, 1); t->loaded_values++) {
    const strategy_value next = p->strategy.values.at[t->loaded_values];
    pl_know_literal(t, MAX(next.reached, next.taken));
  }
  for (; t->loaded_holes < p->strategy.holes.size && pl_tick(ctx, 1); t->loaded_holes++)
    pl_know_literal(t, p->strategy.holes.at[t->loaded_holes].guard);

  for (; t->loaded_constraints < p->constraints.size; t->loaded_constraints++) {
    const constraint *const next = &p->constraints.at[t->loaded_constraints];
    const bool is_wanted = next->role == ROLE_ENFORCED || (next->role == ROLE_ROW && t->takes_rows);
    if (!pl_tick(ctx, 1)) return;
    if (is_wanted) add_constraint(t, next);
  }
  // Doing this at each doubling keeps it linear.
  if (t->propagators.size > 2 * constraints && pl_ok(ctx)) propagate_chains(t);
}

void pl_backend_load(backend *b, const program *p, sink *s, bool with_rows) {
  if (!b->theory) b->theory = new_theory(b->ctx, p, s, with_rows, b->seed);
  if (pl_ok(b->ctx) && lags_behind(b->theory)) load(pl_backend_theory(b));
}

const uint64_t *pl_theory_solution(const theory *t) { return t->solution.at; }
