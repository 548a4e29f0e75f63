#include "local/groups.h"

void pl_bind_group(compiler *c, uint32_t index) {
  graph_builder *const b = &c->builder;
  const structure *const s = c->structure;
  const option_group group = s->groups.at[index];
  int64_t *const values = NEW(c->ctx, int64_t, (size_t)group.count + 1);
  decision made = {pl_add_source(b, 0, group.count), .is_group = true, .owner = index};
  if (values && !group.is_exact) values[made.count++] = 0;
  for (uint32_t i = 0; values && i < group.count && pl_is_building(b) && pl_tick(c->ctx, 3); i++) {
    const variable_info *const v = &s->variables.at[s->members.at[group.first + i]];
    if (v->most) values[made.count++] = i + 1;
    pl_bind_variable(c, v, (expression){{v->most, v->most ? made.source : 0, v->most ? i + 2 : 0}});
  }
  if (pl_is_building(b) && values) {
    made.least = values[0];
    made.most = values[made.count - 1];
    const bool has_holes = (uint64_t)(made.most - made.least) >= made.count;
    if (has_holes && PUSH(c->ctx, b->graph->owned, values)) made.values = values;
    pl_add_decision(c, made);
  }
  if (!made.values) pl_free(c->ctx, values);
}

// An option's key is (cost - least cost) * count + position, plus `beyond` for each guard that
// fails. The least key, which is computed as -max(-key), has the option to take as its remainder.
static void derive_group(compiler *c, option_group group, expression *failures) {
  graph_builder *const b = &c->builder;
  const structure *const s = c->structure;
  const int64_t *const costs = s->option_costs.at + group.first;
  value_range range = {costs[0], costs[0]};
  for (uint32_t i = 1; i < group.count; i++)
    range = (value_range){MIN(range.low, costs[i]), MAX(range.high, costs[i])};
  const wide beyond = (range.high - range.low + 1) * group.count;
  for (uint32_t i = 0; i < group.count && pl_tick(c->ctx, 3); i++)
    failures[i] = pl_scale(b, failures[i], -beyond, (range.low - costs[i]) * group.count - i);

  const expression key = pl_scale(b, pl_greatest(b, failures, group.count), -1, 0);
  pl_require_range(b, pl_sum_of(b, key), -LARGEST_LOCAL_VALUE, beyond - 1);
  const expression chosen =
      pl_combine(b, INVARIANT_REMAINDER, key, pl_constant_expression(group.count));
  for (uint32_t i = 0; i < group.count && pl_is_building(b) && pl_tick(c->ctx, 3); i++)
    pl_bind_variable(c, &s->variables.at[s->members.at[group.first + i]],
                     pl_sum_is_zero(b, pl_sum_of(b, pl_scale(b, chosen, 1, -(wide)i))));
}

void pl_derive_groups(compiler *c) {
  graph_builder *const b = &c->builder;
  const structure *const s = c->structure;
  expression *const failures = NEW(c->ctx, expression, s->members.size); // by option
  for (size_t i = 0; failures && i < s->members.size && pl_tick(c->ctx, 1); i++)
    failures[i].constant = !s->variables.at[s->members.at[i]].most;
  for (size_t i = 0; i < s->guards.size && pl_is_building(b) && pl_tick(c->ctx, 5); i++) {
    const option_guard own = s->guards.at[i];
    const expression holds =
        pl_clamp_sum(b, pl_sum_of(b, pl_compile_form(c, own.allowed_by)), 0, 1);
    open_sum sum = pl_sum_of(b, failures[own.option]);
    pl_add_to_sum(b, &sum, pl_complement(b, holds), 1);
    failures[own.option] = pl_close_sum(b, sum);
  }
  for (size_t i = 0; i < s->groups.size && pl_is_building(b) && pl_tick(c->ctx, 1); i++) {
    const option_group group = s->groups.at[i];
    if (s->variables.at[s->members.at[group.first]].role == VARIABLE_CHEAPEST)
      derive_group(c, group, failures + group.first);
  }
  pl_free(c->ctx, failures);
}
