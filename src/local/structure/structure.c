#include "local/structure/structure.h"

enum {
  // "All different" has a counter for each value, unless there are more than this for each item.
  MOST_VALUES_PER_ITEM = 256,
};

static bool is_conditional(const structure *s) { return !pl_is_true(LAST(s->conditions)); }

static item_run add_items(structure *s, const node *n) {
  item_run run = {(uint32_t)s->items.size};
  for (uint32_t i = 0; i < n->length && pl_tick(s->ctx, 1); i++)
    run.count += PUSH(s->ctx, s->items, pl_operand(n, i));
  return run;
}

static bool has_few_values(const context *ctx, const node *n) {
  int64_t low = INT64_MAX, high = INT64_MIN;
  for (uint32_t i = 0; i < n->length; i++) {
    low = MIN(low, pl_operand(n, i).low);
    high = MAX(high, pl_high(ctx, pl_operand(n, i)));
  }
  return (wide)high - low < (wide)MOST_VALUES_PER_ITEM * n->length;
}

bool pl_declare_distinct(structure *s, const node *n) {
  if (is_conditional(s) || !has_few_values(s->ctx, n)) return false;
  const item_run run = add_items(s, n);
  return PUSH(s->ctx, s->distinct, run);
}

bool pl_declare_inverse(structure *s, const node *n) {
  if (is_conditional(s) || !has_few_values(s->ctx, n)) return false;
  const item_run run = add_items(s, n);
  return PUSH(s->ctx, s->inverses, run);
}

bool pl_declare_tour(structure *s, const node *n, bool is_partial) {
  if (is_conditional(s)) return false;
  const declared_tour made = {add_items(s, n), is_partial};
  return PUSH(s->ctx, s->tours, made);
}

bool pl_declare_connected(structure *s, const node *n, uint32_t nodes, const int64_t *ends) {
  if (is_conditional(s)) return false;
  const declared_graph made = {nodes, add_items(s, n), ends};
  return PUSH(s->ctx, s->graphs, made);
}

bool pl_declare_fleet(structure *s, const node *n, fleet_shape shape) {
  if (is_conditional(s)) return false;
  const declared_fleet made = {shape, add_items(s, n)};
  return PUSH(s->ctx, s->fleets, made);
}

bool pl_declare_resource(structure *s, declared_resource resource) {
  resource.conjunct = s->declaring;
  return (resource.kind == RESOURCE_CALENDAR || !is_conditional(s)) &&
         PUSH(s->ctx, s->resources, resource);
}

void pl_declare_task(structure *s, declared_task given) {
  if (is_conditional(s)) given.present = pl_integer_of(LAST(s->conditions));
  PUSH(s->ctx, s->tasks, (placed_task){(uint32_t)s->resources.size - 1, .given = given});
  pl_tick(s->ctx, 5);
}

void pl_structure_free(structure *s) {
  context *const ctx = s->ctx;
  pl_drop_all(ctx, &s->conjuncts);
  pl_sparse_free(ctx, &s->cells);
  RELEASE(ctx, s->is_absorbed, s->nodes, s->variables, s->terms, s->stack);
  RELEASE(ctx, s->definitions, s->groups, s->members, s->items, s->distinct);
  RELEASE(ctx, s->inverses, s->tours, s->resources, s->tasks, s->links);
  RELEASE(ctx, s->activities, s->arcs, s->disjunctions, s->graphs);
  RELEASE(ctx, s->guards, s->option_costs, s->fleets, s->visit_calendars);
  pl_drop_all(ctx, &s->conditions);
  pl_pool_free(ctx, &s->owned);
}
