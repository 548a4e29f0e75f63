// The constraints that count what has each value: `all_different`, `inverse`, and a timetable's
// resources.
#include "local/violations.h"

typedef struct {
  compiler *compiler;
  expression_array operands;
  ARRAY(int64_t) weights;
} scattering;

// A scatter's operand cannot be a test for one value, so such a test gets an invariant.
static void add_operand(scattering *s, expression e, int64_t weight) {
  const expression ends[] = {pl_constant_expression(e.constant),
                             pl_constant_expression(e.constant + e.term.factor)};
  if (e.term.when)
    e = pl_select_item(&s->compiler->builder, (expression){{1, e.term.of, e.term.when}}, ends, 2);
  PUSH(s->compiler->ctx, s->operands, e);
  PUSH(s->compiler->ctx, s->weights, weight);
}

static scattering of_items(compiler *c, item_run run, bool by_position) {
  scattering s = {c};
  for (uint32_t i = 0; i < run.count && pl_tick(c->ctx, 3); i++)
    add_operand(&s, pl_compile_integer(c, c->structure->items.at[run.first + i]),
                by_position ? i + 1 : 1);
  return s;
}

// Frees the arrays, and returns the scatter or 0.
static uint32_t finish(scattering *s, invariant_kind kind, value_range range) {
  graph_builder *const b = &s->compiler->builder;
  const bool is_owned =
      s->operands.size && pl_is_building(b) && PUSH(b->graph->ctx, b->graph->owned, s->weights.at);
  const uint32_t index =
      is_owned ? pl_add_scatter(b, s->operands.at, s->weights.at, s->operands.size, kind, range)
               : 0;
  if (is_owned) s->weights.at = NULL;
  RELEASE(b->graph->ctx, s->operands, s->weights);
  return index;
}

void pl_require_distinct(compiler *c, item_run run) {
  scattering s = of_items(c, run, false);
  finish(&s, INVARIANT_RANGE, (value_range){-LARGEST_LOCAL_VALUE, 1});
}

// The first list is a permutation, and each item of the second is the position of its own number.
void pl_require_inverse(compiler *c, uint32_t index) {
  graph_builder *const b = &c->builder;
  const item_run both = c->structure->inverses.at[index], first = {both.first, both.count / 2};
  scattering s = of_items(c, first, true);
  const uint32_t scatter = finish(&s, INVARIANT_CLAMP, (value_range){1, first.count});
  for (uint32_t i = 0; i < first.count && pl_is_building(b) && pl_tick(c->ctx, 10); i++) {
    pl_require_range(b,
                     pl_sum_of(b, pl_compile_integer(c, c->structure->items.at[first.first + i])),
                     1, first.count);
    const bool has_bucket =
        i + 1 >= b->graph->at.at[scatter].low && i + 1 <= b->graph->at.at[scatter].high;
    const expression position = has_bucket
                                    ? pl_expression_of(pl_bucket_of(b->graph, scatter, i + 1))
                                    : pl_constant_expression(1);
    const integer item = c->structure->items.at[first.first + first.count + i];
    const variable_info *const v = pl_info_of(c->structure, item.atom);
    if (v && v->role == VARIABLE_INVERSE && v->owner == index && v->place == i) {
      const expression offset = pl_scale(b, position, 1, -(wide)item.low);
      pl_bind_variable(c, v, pl_clamp_sum(b, pl_sum_of(b, offset), v->least, v->most));
      pl_require_range(b, pl_sum_of(b, offset), v->least, v->most);
    } else {
      open_sum difference = pl_sum_of(b, pl_compile_integer(c, item));
      pl_add_to_sum(b, &difference, position, -1);
      pl_require_range(b, difference, 0, 0);
    }
  }
  pl_require_distinct(c, first);
}

// A task is an operand for each unit of its duration. One that is absent goes to a bucket before
// the first, which has no limit.
void pl_require_slots(compiler *c) {
  graph_builder *const b = &c->builder;
  const structure *const given = c->structure;
  for (size_t first = 0, end = 0; first < given->tasks.size && pl_is_building(b); first = end) {
    const uint32_t resource = given->tasks.at[first].resource;
    int64_t nowhere = INT64_MAX;
    for (; end < given->tasks.size && given->tasks.at[end].resource == resource; end++)
      nowhere = MIN(nowhere, given->tasks.at[end].given.start[0].low - 1);
    scattering s = {c};
    add_operand(&s, pl_constant_expression(nowhere), 0);
    for (size_t i = first; i < end && pl_is_building(b); i++) {
      const declared_task t = given->tasks.at[i].given;
      const expression start = pl_compile_integer(c, t.start[0]),
                       present = pl_compile_integer(c, t.present);
      for (int64_t unit = 0; unit < t.duration[0].low && pl_tick(c->ctx, 5); unit++) {
        const expression places[] = {pl_constant_expression(nowhere), pl_scale(b, start, 1, unit)};
        add_operand(&s, pl_select_item(b, present, places, 2), t.demand.low);
      }
    }
    const uint32_t scatter =
        finish(&s, INVARIANT_RANGE,
               (value_range){-LARGEST_LOCAL_VALUE, given->resources.at[resource].capacity.low});
    if (!scatter) return;
    invariant *const absent = &b->graph->at.at[pl_bucket_of(b->graph, scatter, nowhere)];
    absent->high = LARGEST_LOCAL_VALUE;
    absent->value = 0;
  }
}
