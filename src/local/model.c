#include "local/model.h"

#include "local/connectivity.h"
#include "local/groups.h"
#include "local/schedule/list.h"
#include "local/structure/analysis.h"
#include "local/tours.h"
#include "local/violations.h"
#include "local/wiring.h"

// A maximum of maxima can unfold exponentially, so it gets this many goals for each invariant at
// most.
enum { GOALS_PER_INVARIANT = 1 };

// The decisions are made in the order of the variables, so that a run of them is a row or a day.
static void bind_decisions(compiler *c) {
  const structure *const s = c->structure;
  for (size_t i = 0; i < s->variables.size && pl_is_building(&c->builder) && pl_tick(c->ctx, 2);
       i++) {
    variable_info *const v = &s->variables.at[i];
    if (v->role == VARIABLE_FREE) pl_make_decision(c, v);
    if (v->role == VARIABLE_MEMBER && v->place == 1) pl_bind_group(c, v->owner);
  }
}

// Returns the expression's one summand, if it only adds a constant or a lower bound to that.
static bool unwrap(graph_builder *b, uint32_t index, expression *inner) {
  const invariant *const n = &b->graph->at.at[index];
  const invariant_details *const d = &b->graph->details.at[index];
  if (!pl_has_input(n) || n->kind > INVARIANT_CLAMP || n->is_derived || d->count != 1) return false;
  *inner = (expression){b->graph->summands.at[d->first], d->constant};
  return true;
}

// These goals only guide the search, so they need not be exact.
static void add_further_goals(compiler *c, index_array *goals) {
  graph_builder *const b = &c->builder;
  expression_array stack = {0};
  expression e;
  if (unwrap(b, goals->at[0], &e)) PUSH(c->ctx, stack, e);
  const size_t most = GOALS_PER_INVARIANT * b->graph->at.size;
  bool is_maximum = false;
  for (size_t steps = 0; stack.size && pl_is_building(b) && pl_tick(c->ctx, 5); steps++) {
    e = POP(stack);
    const bool opens = e.term.factor > 0 && !e.term.when && steps < most;
    expression inner;
    if (opens && b->graph->at.at[e.term.of].kind == INVARIANT_MAX) {
      is_maximum = true;
      for (uint32_t i = 0; i < b->graph->details.at[e.term.of].count; i++) {
        inner = pl_scale(b, pl_operands_of(b->graph, e.term.of)[i], e.term.factor, e.constant);
        PUSH(c->ctx, stack, inner);
      }
    } else if (opens && !is_maximum && unwrap(b, e.term.of, &inner)) {
      inner = pl_scale(b, inner, e.term.factor, e.constant);
      PUSH(c->ctx, stack, inner);
    } else if (is_maximum && e.term.of) {
      const uint32_t goal = pl_add_goal(b, pl_sum_of(b, e));
      PUSH(c->ctx, *goals, goal);
    }
  }
  RELEASE(c->ctx, stack);
}

static void add_goals(compiler *c, index_array *goals, int64_t *unreachable_cost) {
  const formulation *const f = c->structure->given;
  pl_compile(c, f->objective);
  for (size_t i = 0; i < f->soft.formulas.size && pl_tick(c->ctx, 1); i++)
    pl_compile(c, f->soft.formulas.at[i]);
  open_sum cost = pl_begin_sum(&c->builder, 0);
  pl_add_atom(c, &cost, f->objective, 1);
  for (size_t i = 0; i < f->soft.formulas.size && pl_tick(c->ctx, 2); i++)
    pl_add_atom(c, &cost, pl_negate(f->soft.formulas.at[i]), f->soft.weights.at[i]);
  *unreachable_cost = (int64_t)pl_sum_range(&c->builder, cost).low - 1;
  const uint32_t goal = pl_add_goal(&c->builder, cost);
  if (goal && PUSH(c->ctx, *goals, goal)) add_further_goals(c, goals);
}

static void compile_all(local_model *m, compiler *c) {
  context *const ctx = m->ctx;
  graph_builder *const b = &c->builder;
  const structure *const s = &m->structure;
  pl_add_source(b, 0, 0); // This makes invariant 0 too.
  bind_decisions(c);
  EXTEND(ctx, m->tours, s->tours.size);
  for (uint32_t i = 0; i < m->tours.size && pl_is_building(b); i++)
    pl_bind_tour(c, i, &m->tours.at[i]);
  EXTEND(ctx, m->fleets, s->fleets.size);
  for (uint32_t i = 0; i < m->fleets.size && pl_is_building(b); i++)
    m->fleets.at[i] = pl_bind_fleet(c, i);
  if (pl_is_building(b)) m->schedule = pl_bind_schedule(c);
  for (uint32_t i = 0; i < s->inverses.size && pl_is_building(b); i++) pl_require_inverse(c, i);
  if (s->option_costs.size) pl_derive_groups(c);

  RESERVE(ctx, m->outputs, s->variables.size);
  for (size_t i = 0; i < s->variables.size && pl_is_building(b) && pl_tick(ctx, 2); i++) {
    const expression own = pl_compile_integer(c, (integer){.atom = s->variables.at[i].variable});
    PUSH(ctx, m->outputs, own);
  }
  for (uint32_t i = 0; i < m->tours.size && pl_is_building(b); i++)
    pl_compile_tour(c, i, &m->tours.at[i]);
  for (uint32_t i = 0; i < m->fleets.size && pl_is_building(b); i++)
    pl_compile_fleet(c, i, m->fleets.at[i]);
  if (m->schedule && pl_is_building(b)) pl_compile_schedule(c, m->schedule);
  for (size_t i = 0; i < s->distinct.size && pl_is_building(b); i++)
    pl_require_distinct(c, s->distinct.at[i]);
  if (s->is_timetable) pl_require_slots(c);
  for (size_t i = 0; i < s->graphs.size && pl_is_building(b); i++) {
    const uint32_t index = pl_require_connected(c, s->graphs.at[i]);
    PUSH(ctx, m->graphs, index);
  }
  for (size_t i = 0; i < s->conjuncts.size && pl_is_building(b) && pl_tick(ctx, 2); i++)
    if (!s->is_absorbed.at[i]) pl_require_formula(c, s->conjuncts.at[i]);
  if (pl_is_building(b)) add_goals(c, &m->goals, &m->unreachable_cost);
}

bool pl_build_local_model(local_model *m, context *ctx, const formulation *given, bool derives) {
  *m = (local_model){ctx, .graph = {ctx}};
  pl_analyse(&m->structure, ctx, given, derives);
  compiler c = {ctx, &m->structure, &m->decisions, {&m->graph}};
  if (pl_ok(ctx)) compile_all(m, &c);
#ifndef NDEBUG
  for (size_t i = 0; i < m->structure.nodes.size && pl_is_building(&c.builder); i++) {
    compiled_node own = {m->structure.nodes.at[i]};
    if (pl_is_compiled(&c, own.node, &own.value)) PUSH(ctx, m->compiled, own);
  }
#endif
  const bool is_built = pl_is_building(&c.builder);
  pl_compiler_free(&c);
  if (!is_built) return false;

  pl_wire(&m->graph, &m->outputs);
  for (tour *t = m->tours.at; t < m->tours.at + m->tours.size && pl_ok(ctx); t++) {
    t->is_depot = TAKE(ctx, m->graph.owned, uint8_t, t->size);
    if (t->is_depot) pl_find_depots(&m->graph, t);
  }
  for (size_t i = 0; i < m->fleets.size && pl_ok(ctx); i++)
    pl_study_rules(m->fleets.at[i], &m->decisions);
  if (m->schedule && pl_ok(ctx)) pl_study_schedule(&m->graph, m->schedule);
  return pl_ok(ctx);
}

void pl_local_model_free(local_model *m) {
  pl_schedule_free(m->ctx, m->schedule);
  for (size_t i = 0; i < m->tours.size; i++) RELEASE(m->ctx, m->tours.at[i].depots);
  RELEASE(m->ctx, m->decisions, m->tours, m->outputs, m->goals, m->compiled);
  for (size_t i = 0; i < m->fleets.size; i++) pl_fleet_free(m->ctx, m->fleets.at[i]);
  RELEASE(m->ctx, m->graphs, m->fleets);
  pl_invariants_free(&m->graph);
  pl_structure_free(&m->structure);
}

// An encoding has a literal for each item that an index can select, and for each arc of a tour.
uint64_t pl_encoding_size(const local_model *m) {
  // Two tasks with a set-up, and a gap in a calendar, each take a few comparisons. An arc of a
  // fleet has comparisons of wide integers and of vehicles, which take as long as this many
  // literals.
  enum { LITERALS_PER_PAIR = 6, LITERALS_PER_ARC = 40 };
  uint64_t size = pl_local_size(m) + m->graph.table_entries;
  for (size_t i = 0; i < m->graph.details.size; i++) size += m->graph.details.at[i].items;
  for (size_t i = 0; i < m->decisions.size; i++)
    size += m->decisions.at[i].kind == DECISION_SUCCESSOR ? m->decisions.at[i].count : 0;
  for (size_t i = 0; i < m->fleets.size; i++) {
    const uint64_t stops =
        (uint64_t)m->fleets.at[i]->shape.visits + m->fleets.at[i]->shape.vehicles;
    size += LITERALS_PER_ARC * stops * stops;
  }
  for (uint32_t i = 0; m->schedule && i < m->schedule->resource_count; i++) {
    const schedule_resource *const r = &m->schedule->resources[i];
    if (r->kind == RESOURCE_SEQUENCE)
      size += (uint64_t)LITERALS_PER_PAIR * r->task_count * r->task_count;
    if (r->kind == RESOURCE_CALENDAR) size += (uint64_t)LITERALS_PER_PAIR * r->open.count;
  }
  pl_tick(m->ctx, m->graph.details.size / 2);
  return size + m->structure.terms.size;
}

static int64_t offset_in(const local_model *m, const model *from, uint32_t variable) {
  const uint64_t offset =
      pl_model_offset(from, pl_node(m->ctx, m->structure.variables.at[variable].variable)->key);
  return (int64_t)MIN(offset, (uint64_t)LARGEST_LOCAL_VALUE);
}

static bool is_given(const local_model *m, partial_model from, uint32_t variable) {
  return !from.given || offset_in(m, from.given, variable);
}

// An output is its source plus a constant.
static int64_t value_in(const local_model *m, const model *from, uint32_t variable) {
  return offset_in(m, from, variable) - m->outputs.at[variable].constant;
}

static void load_value(local_model *m, partial_model from, const decision *d) {
  int64_t value = d->is_group ? 0 : value_in(m, from.values, d->owner);
  const option_group group = d->is_group ? m->structure.groups.at[d->owner] : (option_group){0};
  bool is_known = !d->is_group && is_given(m, from, d->owner);
  for (uint32_t i = 0; i < group.count && !value && pl_tick(m->ctx, 2); i++) {
    const uint32_t member = m->structure.members.at[group.first + i];
    is_known |= is_given(m, from, member);
    if (offset_in(m, from.values, member)) value = i + 1;
  }
  if (is_known && pl_can_take(d, value)) pl_assign_source(&m->graph, d->source, value);
}

// Returns the successor of a node in the model, or its present one if the model does not give it.
// The result is the tour's size if it is no node.
static uint32_t successor_in(const local_model *m, partial_model from, uint32_t index,
                             uint32_t stop) {
  const tour *const t = &m->tours.at[index];
  const integer item = m->structure.items.at[m->structure.tours.at[index].successors.first + stop];
  const variable_info *const v = pl_info_of(&m->structure, item.atom);
  if (v && !is_given(m, from, (uint32_t)(v - m->structure.variables.at)))
    return pl_next_node(&m->graph, t, stop);
  const int64_t value = pl_evaluate_integer(from.values, item);
  return value >= 1 && value <= t->size ? (uint32_t)value - 1 : t->size;
}

static void load_tour(local_model *m, partial_model from, uint32_t index) {
  const tour *const t = &m->tours.at[index];
  uint32_t *const next = NEW(m->ctx, uint32_t, t->size);
  for (uint32_t i = 0; next && i < t->size && pl_ok(m->ctx) && pl_tick(m->ctx, 3); i++)
    next[i] = successor_in(m, from, index, i);
  if (next && pl_ok(m->ctx)) pl_follow_successors(&m->graph, t, next);
  pl_free(m->ctx, next);
}

// An activity that gains nothing by waiting starts as early as the order of the starts allows.
static void load_schedule(local_model *m, partial_model from) {
  schedule *const s = m->schedule;
  for (uint32_t a = 1; a <= s->count && pl_tick(m->ctx, 5); a++) {
    for (size_t axis = 0; axis < 2 && s->activities[a].coordinates[axis].source; axis++) {
      const decision *const d = &s->activities[a].coordinates[axis];
      const uint32_t place = m->structure.activities.at[a - 1].coordinates[axis];
      const int64_t value = !place                         ? d->least
                            : is_given(m, from, place - 1) ? value_in(m, from.values, place - 1)
                                                           : m->graph.at.at[d->source].value;
      if (!axis) s->times[a] = value;
      if (m->graph.details.at[d->source].polarity & GAINS_BY_RISING)
        pl_assign_source(&m->graph, s->activities[a].releases[axis], pl_nearest_value(d, value));
    }
  }
  if (!pl_ok(m->ctx)) return;
  pl_sort_list(s, &m->graph);
  pl_touch_schedule(s, &m->graph, 0);
}

void pl_move_to_model(local_model *m, partial_model from) {
  for (size_t i = 0; i < m->decisions.size && pl_report_steps(&m->graph); i++)
    if (m->decisions.at[i].kind == DECISION_VALUE) load_value(m, from, &m->decisions.at[i]);
  for (uint32_t i = 0; i < m->tours.size && pl_ok(m->ctx); i++) load_tour(m, from, i);
  for (uint32_t i = 0; i < m->fleets.size && pl_ok(m->ctx); i++)
    pl_load_plan(m->fleets.at[i], &m->structure, i, from);
  if (m->schedule && pl_ok(m->ctx)) load_schedule(m, from);
}

static uint64_t offset_of(const local_model *m, const int64_t *values, size_t variable) {
  const expression e = m->outputs.at[variable];
  const int64_t value = values[e.term.of];
  return (uint64_t)(e.constant +
                    e.term.factor * (e.term.when
                                         ? value - m->graph.at.at[e.term.of].low + 1 == e.term.when
                                         : value));
}

model *pl_model_of_values(const local_model *m, const int64_t *values, size_t spare) {
  size_t count = spare;
  for (size_t i = 0; i < m->outputs.size && pl_tick(m->ctx, 1); i++)
    count += offset_of(m, values, i) != 0;
  model *const made = pl_ok(m->ctx) ? pl_model_new(m->ctx, count, true) : NULL;
  for (size_t i = 0; made && i < m->outputs.size && pl_tick(m->ctx, 1); i++) {
    const uint64_t offset = offset_of(m, values, i);
    if (offset)
      pl_model_set(made, pl_node(m->ctx, m->structure.variables.at[i].variable)->key, offset);
  }
  if (pl_ok(m->ctx)) return made;
  pl_release(made);
  return NULL;
}
