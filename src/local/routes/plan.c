// Reading and changing the routes of a fleet.
#include "local/routes/fleet.h"

static int64_t value_of(const fleet *f, expression e) { return pl_expression_value(f->graph, e); }

static void pass_forwards(const fleet *f, route *r) {
  route_stop *const first = r->stops.at, *const last = &LAST(r->stops);
  *first = (route_stop){UINT32_MAX, pl_place_number(f, r->start), .leaves = value_of(f, r->opens)};
  r->load = 0;
  for (route_stop *s = first + 1; s < last; s++) {
    const planned_visit *const own = &f->visits[s->visit];
    s->place = pl_place_number(f, own->place);
    s->leg = pl_entry(&f->shape.distances, s[-1].place, s->place);
    const int64_t begin =
        pl_begin_after(f, own, s[-1].leaves + pl_entry(&f->shape.times, s[-1].place, s->place));
    s->warp_before = s[-1].warp_before + MAX(begin - own->closes, 0);
    s->leaves = MIN(begin, own->closes) + value_of(f, own->service);
    r->load += value_of(f, own->demand);
  }

  *last = (route_stop){UINT32_MAX, pl_place_number(f, r->finish), .latest = value_of(f, r->closes)};
  r->room = value_of(f, r->capacity) - r->load;
  if (last == first + 1) return;
  last->leg = pl_entry(&f->shape.distances, last[-1].place, last->place);
  last->leaves = last[-1].leaves + pl_entry(&f->shape.times, last[-1].place, last->place);
  last->warp_before = last[-1].warp_before + MAX(last->leaves - last->latest, 0);
}

static void pass_backwards(const fleet *f, route *r) {
  for (route_stop *s = &LAST(r->stops) - 1; s > r->stops.at; s--) {
    const planned_visit *const own = &f->visits[s->visit];
    const int64_t ready = pl_source_value(f, own->release);
    int64_t latest = MIN(own->closes, s[1].latest - value_of(f, own->service) -
                                          pl_entry(&f->shape.times, s->place, s[1].place));
    if (own->open.count) {
      const int64_t fit = pl_previous_fit(own->open, latest, MAX(value_of(f, own->open_for), 0));
      latest = fit >= ready ? fit : MIN(latest, ready - 1);
    }
    s->warp_after = s[1].warp_after + MAX(ready - latest, 0);
    s->latest = MAX(latest, ready);
  }
}

// The stops have their visits already.
static void fill_cache(const fleet *f, route *r) {
  pass_forwards(f, r);
  pass_backwards(f, r);
  r->cached_version = pl_source_value(f, r->version);
  f->graph->steps += 4 + 2 * r->stops.size;
}

const route *pl_route_of(fleet *f, uint32_t vehicle) {
  route *const r = &f->routes[vehicle];
  if (r->stops.size && r->cached_version == pl_source_value(f, r->version)) return r;

  // A route has had room for these stops before, so this allocates nothing.
  r->stops.size = 1;
  for (int64_t next = pl_source_value(f, r->first); next <= f->shape.visits;
       next = pl_source_value(f, f->visits[next - 1].next)) {
    if (r->stops.size + 1 == r->stops.capacity) break; // An error has cut a change short.
    r->stops.at[r->stops.size++].visit = (uint32_t)next - 1;
  }
  r->stops.size++;
  fill_cache(f, r);
  return r;
}

static void assign_measure(const fleet *f, const route *r, route_measure which, int64_t value) {
  const int64_t change = value - pl_source_value(f, r->measures[which]);
  if (!change || !pl_ok(f->graph->ctx)) return;
  pl_assign_source(f->graph, r->measures[which], value);
  pl_assign_source(f->graph, f->totals[which], pl_source_value(f, f->totals[which]) + change);
}

// The stops have their visits already.
static void assign_route(fleet *f, uint32_t vehicle) {
  invariant_graph *const g = f->graph;
  route *const r = &f->routes[vehicle];
  pl_assign_source(g, r->version, ++f->versions);
  fill_cache(f, r);

  const route_stop *const last = &LAST(r->stops);
  int64_t distance = last->leg;
  uint32_t link = r->first;
  for (const route_stop *s = r->stops.at + 1; s < last; s++) {
    const planned_visit *const own = &f->visits[s->visit];
    pl_assign_source(g, link, s->visit + 1);
    pl_assign_source(g, own->vehicle, vehicle + 1);
    pl_assign_source(g, own->begin, s->leaves - value_of(f, own->service));
    link = own->next;
    distance += s->leg;
  }
  pl_assign_source(g, link, pl_end_of_route(&f->shape, vehicle) + 1);
  g->steps += r->stops.size;

  assign_measure(f, r, MEASURE_DISTANCE, distance);
  assign_measure(f, r, MEASURE_EXCESS, r->stops.size > 2 ? MAX(-r->room, 0) : 0);
  assign_measure(f, r, MEASURE_WARP, last->warp_before);
  const invariant *const seen = &g->at.at[f->distance];
  pl_assign_source(
      g, f->distance,
      MIN(MAX(pl_source_value(f, f->totals[MEASURE_DISTANCE]), seen->low), seen->high));
}

void pl_set_route(fleet *f, uint32_t vehicle, const uint32_t *visits, size_t count) {
  route *const r = &f->routes[vehicle];
  if (!RESERVE_IN(f->graph->ctx, f->memory, r->stops, count + 2)) return;
  r->stops.size = count + 2;
  for (size_t i = 0; i < count; i++) r->stops.at[i + 1].visit = visits[i];
  assign_route(f, vehicle);
}

void pl_leave_out(fleet *f, uint32_t visit) {
  invariant_graph *const g = f->graph;
  const planned_visit *const own = &f->visits[visit];
  pl_assign_source(g, own->next, visit + 1);
  pl_assign_source(g, own->release, own->opens);
  // A visit that is always present is out only during a move, and keeps its other values.
  if (g->at.at[own->vehicle].low) return;
  pl_assign_source(g, own->vehicle, 0);
  pl_assign_source(g, own->begin, own->opens);
}

void pl_remove_stops(fleet *f, uint32_t vehicle, size_t position, size_t count) {
  route *const r = &f->routes[vehicle];
  pl_route_of(f, vehicle);
  if (!pl_ok(f->graph->ctx)) return;
  assert(position && position + count < r->stops.size);
  for (size_t i = position; i < position + count; i++) pl_leave_out(f, r->stops.at[i].visit);
  r->stops.size -= count;
  for (size_t i = position; i + 1 < r->stops.size; i++)
    r->stops.at[i].visit = r->stops.at[i + count].visit;
  assign_route(f, vehicle);
}

void pl_add_stop(fleet *f, uint32_t vehicle, size_t position, uint32_t visit) {
  route *const r = &f->routes[vehicle];
  pl_route_of(f, vehicle);
  if (!pl_ok(f->graph->ctx) || !RESERVE_IN(f->graph->ctx, f->memory, r->stops, r->stops.size + 1))
    return;
  assert(position && position < r->stops.size && !pl_is_routed(f, visit));
  for (size_t i = r->stops.size++; --i > position;) r->stops.at[i].visit = r->stops.at[i - 1].visit;
  r->stops.at[position].visit = visit;
  assign_route(f, vehicle);
}

void pl_update_route(fleet *f, uint32_t vehicle) {
  pl_route_of(f, vehicle);
  assign_route(f, vehicle);
}

size_t pl_position_of(fleet *f, uint32_t visit) {
  const route *const r = pl_route_of(f, pl_vehicle_of(f, visit));
  size_t position = 1;
  while (position + 2 < r->stops.size && r->stops.at[position].visit != visit) position++;
  f->graph->steps += position / 4;
  return position;
}

void pl_note_pending(fleet *f, uint32_t owner) {
  bool *const flag = owner < f->shape.visits ? &f->visits[owner].is_pending
                                             : &f->routes[owner - f->shape.visits].is_pending;
  if (!*flag) *flag = PUSH(f->graph->ctx, f->pending, owner);
}

uint32_t pl_take_pending(fleet *f) {
  const uint32_t owner = POP(f->pending);
  if (owner < f->shape.visits)
    f->visits[owner].is_pending = false;
  else
    f->routes[owner - f->shape.visits].is_pending = false;
  return owner;
}

void pl_set_release(fleet *f, uint32_t visit, int64_t time) {
  const planned_visit *const own = &f->visits[visit];
  time = MIN(MAX(time, own->opens), own->closes);
  pl_assign_source(f->graph, own->release, time);
  if (pl_is_routed(f, visit))
    pl_update_route(f, pl_vehicle_of(f, visit));
  else
    pl_assign_source(f->graph, own->begin, time);
}

void pl_choose_visit(fleet *f, uint32_t visit, bool is_present) {
  const planned_visit *const own = &f->visits[visit];
  const invariant *const choice = &f->graph->at.at[own->choice];
  if (own->choice && pl_is_wanted(f, visit) != is_present)
    pl_assign_source(f->graph, own->choice, choice->low + choice->high - choice->value);
}

size_t pl_routed_count(const fleet *f) {
  size_t count = 0;
  for (uint32_t i = 0; i < f->shape.visits; i++) count += pl_is_routed(f, i);
  f->graph->steps += f->shape.visits;
  return count;
}
