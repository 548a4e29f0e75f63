// From a declared `routes` constraint to a fleet, its sources and its invariant.
#include "local/routes/insertion.h"
#include "local/routes/survey.h"

// Sums over the whole plan must leave room for a few more terms.
#define LARGEST_TOTAL (LARGEST_LOCAL_VALUE >> 3)

typedef struct {
  compiler *compiler;
  fleet *fleet;
  uint32_t index;
  const integer *items;
} assembly;

static assembly open_assembly(compiler *c, uint32_t index, fleet *f) {
  const structure *const s = c->structure;
  return (assembly){c, f, index, s->items.at + s->fleets.at[index].operands.first};
}

// Returns the operand's variable if the plan derives it.
static const variable_info *derived_variable(const assembly *a, uint32_t position) {
  const variable_info *const v = pl_info_of(a->compiler->structure, a->items[position].atom);
  return v && v->role == VARIABLE_ROUTED && v->owner == a->index && v->place == position ? v : NULL;
}

static value_range bounds_of(const assembly *a, uint32_t position) {
  const variable_info *const v = derived_variable(a, position);
  const integer item = a->items[position];
  return v ? (value_range){(wide)item.low + v->least, (wide)item.low + v->most}
           : (value_range){item.low, pl_high(a->compiler->ctx, item)};
}

static uint32_t add_source(const assembly *a, value_range values, int64_t first_value) {
  graph_builder *const b = &a->compiler->builder;
  const uint32_t source = pl_add_source(b, values.low, values.high);
  if (!source) return 0;
  b->graph->at.at[source].is_derived = true;
  b->graph->at.at[source].value = first_value;
  b->graph->details.at[source].decision = (uint32_t)a->compiler->decisions->size + 1;
  return source;
}

static uint32_t add_output(const assembly *a, uint32_t position, value_range values,
                           int64_t first_value) {
  graph_builder *const b = &a->compiler->builder;
  const uint32_t source = add_source(a, values, first_value);
  const variable_info *const v = derived_variable(a, position);
  if (v)
    pl_bind_variable(a->compiler, v,
                     pl_scale(b, pl_expression_of(source), 1, -(wide)a->items[position].low));
  return source;
}

static void bind_visit(const assembly *a, uint32_t i, fleet_survey usual) {
  const fleet *const f = a->fleet;
  planned_visit *const own = &f->visits[i];
  const value_range window = bounds_of(a, pl_of_visit(i, VISIT_BEGIN));
  const bool is_certain = a->items[pl_of_visit(i, VISIT_PRESENT)].low > 0;
  own->opens = (int64_t)window.low;
  own->closes = (int64_t)window.high;
  own->next = add_output(a, pl_of_visit(i, VISIT_NEXT),
                         (value_range){1, (wide)f->shape.visits + f->shape.vehicles}, i + 1);
  own->vehicle = add_output(a, pl_of_visit(i, VISIT_VEHICLE),
                            (value_range){is_certain, f->shape.vehicles}, is_certain);
  own->begin = add_output(a, pl_of_visit(i, VISIT_BEGIN), window, own->opens);
  own->release = add_source(a, window, own->opens);
  pl_set_usual_change(f->graph, own->begin, usual.time);
  pl_add_decision(a->compiler, (decision){own->begin, DECISION_VISIT, .owner = a->index, .place = i,
                                          .least = own->opens, .most = own->closes});
}

// These sources belong to no one visit. Their decision names the visit after the last, which a move
// takes to mean any.
static void bind_totals(const assembly *a, fleet_survey usual) {
  fleet *const f = a->fleet;
  const value_range any = {0, LARGEST_TOTAL};
  const wide stops = (wide)f->shape.visits + f->shape.vehicles;
  for (uint32_t v = 0; v < f->shape.vehicles && pl_tick(a->compiler->ctx, 20); v++) {
    route *const r = &f->routes[v];
    const uint32_t end = pl_end_of_route(&f->shape, v) + 1;
    r->first = add_output(a, pl_of_vehicle(&f->shape, v, VEHICLE_NEXT), (value_range){1, end}, end);
    r->version = add_source(a, (value_range){0, LARGEST_LOCAL_VALUE}, 0);
    for (route_measure m = 0; m < MEASURES; m++) r->measures[m] = add_source(a, any, 0);
    RESERVE_IN(a->compiler->ctx, f->memory, r->stops, 2);
  }
  for (route_measure m = 0; m < MEASURES; m++) f->totals[m] = add_source(a, any, 0);
  const value_range distances = {usual.least_distance, stops * f->shape.distances.largest};
  f->distance =
      add_output(a, pl_of_fleet(&f->shape, FLEET_DISTANCE), distances, (int64_t)distances.low);
  pl_set_usual_change(f->graph, f->distance, usual.leg);
  pl_set_usual_change(f->graph, f->totals[MEASURE_EXCESS], usual.demand);
  pl_set_usual_change(f->graph, f->totals[MEASURE_WARP], usual.time);
  pl_add_decision(a->compiler,
                  (decision){f->totals[MEASURE_EXCESS], DECISION_VISIT, .owner = a->index,
                             .place = f->shape.visits, .most = LARGEST_TOTAL});
}

static void note_change(external *self, uint32_t position) {
  fleet *const f = (fleet *)self;
  pl_note_pending(f, f->owners.at[position]);
}

// The invariant's value is always 0. The totals have constraints of their own.
static int64_t follow_inputs(external *self, UNUSED invariant_graph *g, UNUSED uint32_t index) {
  fleet *const f = (fleet *)self;
  if (!f->is_held) pl_follow_inputs(f, &(insertion_rule){0});
  return 0;
}

// A distance or a load is at most the sum of these magnitudes. A stop's time warp is at most its
// own leg and the difference of two times, and each time takes part in two such differences.
static bool has_small_numbers(const assembly *a, uint32_t count) {
  const fleet_shape *const shape = &a->fleet->shape;
  wide total = ((wide)shape->visits + shape->vehicles) *
               ((wide)shape->distances.largest + shape->times.largest);
  for (uint32_t i = 0; i < count && pl_tick(a->compiler->ctx, 1); i++)
    total += pl_magnitude(a->items[i].low) + pl_width(a->compiler->ctx, a->items[i].atom);
  return 3 * total <= LARGEST_TOTAL;
}

fleet *pl_bind_fleet(compiler *c, uint32_t index) {
  context *const ctx = c->ctx;
  invariant_graph *const g = c->builder.graph;
  const declared_fleet given = c->structure->fleets.at[index];
  const uint32_t visits = given.shape.visits, degree = MIN(visits - 1, NEAR_VISITS);
  fleet *const f = TAKE(ctx, g->owned, fleet, 1);
  if (!f) return NULL;
  *f = (fleet){{follow_inputs, note_change},
               g,
               given.shape,
               TAKE(ctx, g->owned, planned_visit, visits),
               TAKE(ctx, g->owned, route, given.shape.vehicles),
               TAKE(ctx, g->owned, uint32_t, (size_t)visits * degree + 1),
               degree,
               .is_held = true};
  const assembly a = open_assembly(c, index, f);
  c->builder.is_too_large |= !has_small_numbers(&a, given.operands.count);
  if (!pl_is_building(&c->builder)) return f;

  const fleet_survey usual = pl_survey_fleet(f, a.items);
  for (uint32_t i = 0; i < visits && pl_is_building(&c->builder) && pl_tick(ctx, 20); i++)
    bind_visit(&a, i, usual);
  if (pl_is_building(&c->builder)) bind_totals(&a, usual);
  return f;
}

// A variable that the plan derives keeps its bounds. Any other operand must equal the source.
static void tie_output(const assembly *a, uint32_t position, uint32_t source) {
  graph_builder *const b = &a->compiler->builder;
  if (derived_variable(a, position)) {
    const value_range bounds = bounds_of(a, position);
    pl_require_range(b, pl_sum_of(b, pl_expression_of(source)), bounds.low, bounds.high);
    return;
  }
  open_sum difference = pl_sum_of(b, pl_compile_integer(a->compiler, a->items[position]));
  pl_add_to_sum(b, &difference, pl_expression_of(source), -1);
  pl_require_range(b, difference, 0, 0);
}

static expression read_by(const assembly *a, uint32_t owner, integer input,
                          expression_array *operands) {
  const expression e = pl_compile_integer(a->compiler, input);
  if (e.term.of && PUSH(a->compiler->ctx, *operands, e))
    PUSH(a->compiler->ctx, a->fleet->owners, owner);
  return e;
}

static void compile_visit(const assembly *a, uint32_t i, expression_array *operands) {
  planned_visit *const own = &a->fleet->visits[i];
  const integer *const given = a->items + pl_of_visit(i, 0);
  own->present = read_by(a, i, given[VISIT_PRESENT], operands);
  own->place = read_by(a, i, given[VISIT_PLACE], operands);
  own->demand = read_by(a, i, given[VISIT_DEMAND], operands);
  own->service = read_by(a, i, given[VISIT_SERVICE], operands);
  tie_output(a, pl_of_visit(i, VISIT_NEXT), own->next);
  tie_output(a, pl_of_visit(i, VISIT_VEHICLE), own->vehicle);
  tie_output(a, pl_of_visit(i, VISIT_BEGIN), own->begin);
}

static bool are_twins(const assembly *a, uint32_t one, uint32_t other) {
  for (vehicle_field k = VEHICLE_START; k < VEHICLE_FIELDS; k++) {
    const integer x = a->items[pl_of_vehicle(&a->fleet->shape, one, k)],
                  y = a->items[pl_of_vehicle(&a->fleet->shape, other, k)];
    if (!pl_same(x.atom, y.atom) || x.low != y.low) return false;
  }
  return true;
}

// A second arc into a visit, and one that would close a cycle, are left to the constraints.
static void find_chains(const assembly *a) {
  fleet *const f = a->fleet;
  const uint32_t visits = f->shape.visits;
  for (uint32_t from = 0; from < visits + f->shape.vehicles && pl_tick(a->compiler->ctx, 2);
       from++) {
    const value_range next = bounds_of(a, pl_successor_of(&f->shape, from));
    if (next.low != next.high || next.low < 1 || next.low > visits) continue;
    planned_visit *const to = &f->visits[next.low - 1];
    uint32_t last = (uint32_t)next.low;
    while (f->visits[last - 1].fixed_next && pl_tick(a->compiler->ctx, 1))
      last = f->visits[last - 1].fixed_next;
    if (to->fixed_previous || last == from + 1) continue;
    to->fixed_previous = from + 1;
    if (from < visits) f->visits[from].fixed_next = (uint32_t)next.low;
    f->has_chains = true;
  }
}

static void compile_vehicle(const assembly *a, uint32_t v, expression_array *operands) {
  fleet *const f = a->fleet;
  route *const r = &f->routes[v];
  const integer *const given = a->items + pl_of_vehicle(&f->shape, v, 0);
  const uint32_t owner = f->shape.visits + v;
  r->start = read_by(a, owner, given[VEHICLE_START], operands);
  r->finish = read_by(a, owner, given[VEHICLE_FINISH], operands);
  r->capacity = read_by(a, owner, given[VEHICLE_CAPACITY], operands);
  r->opens = read_by(a, owner, given[VEHICLE_OPENS], operands);
  r->closes = read_by(a, owner, given[VEHICLE_CLOSES], operands);
  tie_output(a, pl_of_vehicle(&f->shape, v, VEHICLE_NEXT), r->first);

  r->twin = 0;
  while (r->twin < v && !are_twins(a, r->twin, v)) r->twin++;
  pl_tick(a->compiler->ctx, r->twin);
  f->is_mixed |= r->twin != 0;
}

// The calendar stays a constraint, so it is only a guide here. A visit follows one at most.
static void attach_calendar(const assembly *a, const visit_calendar *given,
                            expression_array *operands) {
  planned_visit *const own = &a->fleet->visits[given->visit];
  if (given->fleet != a->index || own->open.count) return;
  own->open = given->open;
  own->open_for = read_by(a, given->visit, given->duration, operands);
}

void pl_compile_fleet(compiler *c, uint32_t index, fleet *f) {
  graph_builder *const b = &c->builder;
  const assembly a = open_assembly(c, index, f);
  expression_array operands = {0};
  for (uint32_t i = 0; i < f->shape.visits && pl_is_building(b) && pl_tick(c->ctx, 20); i++)
    compile_visit(&a, i, &operands);
  for (uint32_t v = 0; v < f->shape.vehicles && pl_is_building(b) && pl_tick(c->ctx, 20); v++)
    compile_vehicle(&a, v, &operands);
  for (size_t i = 0;
       i < c->structure->visit_calendars.size && pl_is_building(b) && pl_tick(c->ctx, 2); i++)
    attach_calendar(&a, &c->structure->visit_calendars.at[i], &operands);
  if (pl_is_building(b)) tie_output(&a, pl_of_fleet(&f->shape, FLEET_DISTANCE), f->distance);

  if (pl_is_building(b)) find_chains(&a);

  for (route_measure m = MEASURE_EXCESS; m < MEASURES && pl_is_building(b); m++) {
    pl_require_range(b, pl_sum_of(b, pl_expression_of(f->totals[m])), -LARGEST_LOCAL_VALUE, 0);
    f->limits[m] = (uint32_t)b->graph->at.size - 1;
  }
  f->index = pl_add_external(b, &f->external, operands.at, operands.size);
  if (f->index) b->graph->at.at[f->index].is_derived = true;
  RELEASE(c->ctx, operands);
}

void pl_fleet_free(context *ctx, fleet *f) {
  if (!f) return;
  RELEASE(ctx, f->owners, f->pending, f->scratch);
  pl_arena_free(ctx, &f->memory);
}
