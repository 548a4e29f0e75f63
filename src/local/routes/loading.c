// From a model or a hint to a plan. A hint need not have the successors, since the vehicles and the
// begins give the routes too.
#include "base/sort.h"
#include "local/routes/fleet.h"

typedef struct {
  fleet *fleet;
  const structure *structure;
  const integer *items;
  partial_model from;
  uint32_t *vehicles; // These are by visit, from 1, or 0 for none.
  keyed_array order;  // Each value is a visit. In the end, each key is its vehicle, from 0.
} loader;

static bool is_given(const loader *l, uint32_t position) {
  const variable_info *const v = pl_info_of(l->structure, l->items[position].atom);
  return !v || !l->from.given ||
         pl_model_offset(l->from.given, pl_node(l->structure->ctx, v->variable)->key);
}

static int64_t value_at(const loader *l, uint32_t position) {
  return pl_evaluate_integer(l->from.values, l->items[position]);
}

// Lists the visits that the successors lead to, with their vehicles, and then the others.
static void follow_successors(loader *l, uint8_t *is_listed) {
  context *const ctx = l->structure->ctx;
  const fleet_shape *const shape = &l->fleet->shape;
  for (uint32_t v = 0; v < shape->vehicles; v++) {
    for (uint32_t at = shape->visits + v; pl_tick(ctx, 5);) {
      const uint32_t position = pl_successor_of(shape, at);
      const int64_t next = is_given(l, position) ? value_at(l, position) : 0;
      if (next < 1 || next > shape->visits || is_listed[next - 1]) break;
      at = (uint32_t)next - 1;
      is_listed[at] = true;
      PUSH(ctx, l->order, (keyed){.value = at});
      l->vehicles[at] = v + 1;
    }
  }
  for (uint32_t i = 0; i < shape->visits; i++)
    if (!is_listed[i]) PUSH(ctx, l->order, (keyed){.value = i});
}

// If there is only one vehicle, a visit's `vehicle` is a constant. Then its `begin` shows whether
// the hint has the visit.
static bool has_field(const loader *l, uint32_t visit, visit_field field) {
  const bool is_lone = field == VISIT_VEHICLE && pl_is_fixed(l->items[pl_of_visit(visit, field)]);
  return is_given(l, pl_of_visit(visit, is_lone ? VISIT_BEGIN : field));
}

static bool has_most(const loader *l, visit_field field) {
  size_t count = 0;
  for (uint32_t i = 0; i < l->fleet->shape.visits && pl_tick(l->structure->ctx, 2); i++)
    count += has_field(l, i, field);
  return 2 * count > l->fleet->shape.visits;
}

// The successors of a saved plan are wrong once visits have been added or removed. So the vehicles
// and the begins count for more, and the successors only break their ties. A visit that lacks a
// field which most visits have in the hint is new or has changed, and is inserted afresh. The sorts
// are stable.
static void sort_visits(loader *l) {
  context *const ctx = l->structure->ctx;
  const bool has_vehicles = has_most(l, VISIT_VEHICLE), has_begins = has_most(l, VISIT_BEGIN);
  size_t kept = 0;
  for (size_t k = 0; k < l->order.size && pl_tick(ctx, 10); k++) {
    const uint32_t i = (uint32_t)l->order.at[k].value;
    const bool has_vehicle = has_field(l, i, VISIT_VEHICLE);
    const int64_t vehicle =
        has_vehicle ? value_at(l, pl_of_visit(i, VISIT_VEHICLE)) : l->vehicles[i];
    if (vehicle < 1 || vehicle > l->fleet->shape.vehicles || (has_vehicles && !has_vehicle) ||
        (has_begins && !has_field(l, i, VISIT_BEGIN)))
      continue;
    l->vehicles[i] = (uint32_t)vehicle;
    l->order.at[kept++] =
        (keyed){pl_signed_key(has_begins ? value_at(l, pl_of_visit(i, VISIT_BEGIN)) : 0), i};
  }
  l->order.size = kept;
  pl_sort_within(ctx, l->order.at, kept);
  for (size_t k = 0; k < kept; k++) l->order.at[k].key = l->vehicles[l->order.at[k].value] - 1;
  pl_sort_within(ctx, l->order.at, kept);
}

// A visit gets a release time only if it has waited, and a rule or the cost can want that.
static void load_waiting(const loader *l, uint32_t visit) {
  fleet *const f = l->fleet;
  const planned_visit *const own = &f->visits[visit];
  const uint32_t position = pl_of_visit(visit, VISIT_BEGIN);
  if (!(f->graph->details.at[own->begin].polarity & GAINS_BY_RISING) || !is_given(l, position))
    return;
  const int64_t begin = value_at(l, position);
  if (begin > pl_source_value(f, own->begin)) pl_set_release(f, visit, begin);
}

// Takes out the first visit that is late, or else the last, until the route is within its limits.
static void trim_route(fleet *f, uint32_t vehicle) {
  for (const route *r = pl_route_of(f, vehicle);
       r->stops.size > 2 && (r->room < 0 || LAST(r->stops).warp_before) &&
       pl_report_steps(f->graph) && pl_ok(f->graph->ctx);) {
    size_t position = 1;
    while (position + 2 < r->stops.size && !r->stops.at[position].warp_before) position++;
    pl_remove_stops(f, vehicle, position, 1);
  }
}

// A hinted vehicle also says whether an optional visit is present, unless that is hinted itself.
static void load_presence(const loader *l, uint32_t visit) {
  if (!is_given(l, pl_of_visit(visit, VISIT_PRESENT)) && has_field(l, visit, VISIT_VEHICLE))
    pl_choose_visit(l->fleet, visit, value_at(l, pl_of_visit(visit, VISIT_VEHICLE)) != 0);
}

// A visit that is wanted and is left out here is pending, so the next settling inserts it.
static void set_routes(const loader *l) {
  fleet *const f = l->fleet;
  for (uint32_t i = 0; i < f->shape.visits && pl_report_steps(f->graph); i++) {
    load_presence(l, i);
    pl_leave_out(f, i);
    pl_note_pending(f, i);
  }
  for (uint32_t v = 0, next = 0; v < f->shape.vehicles && pl_report_steps(f->graph); v++) {
    f->scratch.size = 0;
    for (; next < l->order.size && l->order.at[next].key == v; next++)
      PUSH(f->graph->ctx, f->scratch, (uint32_t)l->order.at[next].value);
    pl_set_route(f, v, f->scratch.at, f->scratch.size);
    if (pl_ok(f->graph->ctx)) trim_route(f, v);
  }
  for (size_t i = 0; i < l->order.size && pl_report_steps(f->graph); i++)
    load_waiting(l, (uint32_t)l->order.at[i].value);
  for (uint32_t i = 0; i < f->shape.visits && pl_report_steps(f->graph); i++)
    if (!pl_is_routed(f, i)) load_waiting(l, i);
  pl_enqueue_invariant(f->graph, f->index);
}

void pl_load_plan(fleet *f, const structure *s, uint32_t index, partial_model from) {
  loader l = {f, s, s->items.at + s->fleets.at[index].operands.first, from,
              NEW(s->ctx, uint32_t, f->shape.visits)};
  uint8_t *const is_listed = NEW(s->ctx, uint8_t, f->shape.visits);
  if (is_listed) follow_successors(&l, is_listed);
  if (pl_ok(s->ctx)) sort_visits(&l);

  // A hint that places a few visits says less than the present plan does.
  if (pl_ok(s->ctx) && (!from.given || 2 * l.order.size > pl_routed_count(f))) set_routes(&l);
  pl_free(s->ctx, is_listed);
  pl_free(s->ctx, l.vehicles);
  RELEASE(s->ctx, l.order);
}
