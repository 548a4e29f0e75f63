// Moves on the routes of a fleet. Ruin and recreate does most of the work. The others change what
// it cannot in one step: long parts of a route, the vehicle of a whole route, and waiting.
#include "local/moves/ruin.h"

static fleet *fleet_of(const mover *m, target t) { return m->model->fleets.at[t.decision->owner]; }

// A target may stand for any visit. If some route violates a limit, that becomes one of its visits.
static uint32_t visit_of(mover *m, target t) {
  fleet *const f = fleet_of(m, t);
  if (t.decision->place < f->shape.visits) return t.decision->place;
  const bool repairs =
      pl_source_value(f, f->totals[MEASURE_EXCESS]) || pl_source_value(f, f->totals[MEASURE_WARP]);
  for (uint32_t i = 0, v = pl_draw(m, f->shape.vehicles); repairs && i < f->shape.vehicles;
       i++, v = (v + 1) % f->shape.vehicles, m->graph->steps++) {
    const uint32_t *const measures = f->routes[v].measures;
    if (!pl_source_value(f, measures[MEASURE_EXCESS]) &&
        !pl_source_value(f, measures[MEASURE_WARP]))
      continue;
    const route *const r = pl_route_of(f, v);
    return r->stops.at[1 + pl_draw(m, r->stops.size - 2)].visit;
  }
  return pl_draw(m, f->shape.visits);
}

static bool ruin_route(mover *m, target t) {
  fleet *const f = fleet_of(m, t);
  const uint32_t visit = visit_of(m, t);
  return pl_is_routed(f, visit) && pl_ruin_route(m, f, pl_vehicle_of(f, visit));
}

// Appends the visits of the stops from `first` up to `end` to the mover's nodes.
static void append_stops(mover *m, const route *r, size_t first, size_t end, bool backwards) {
  for (size_t i = first; i < end; i++)
    PUSH(m->graph->ctx, m->nodes, r->stops.at[backwards ? first + end - 1 - i : i].visit);
}

// The first `count` of the mover's nodes go to one vehicle, and the rest to the other.
static bool share_out(mover *m, fleet *f, uint32_t one, size_t count, uint32_t other) {
  if (!pl_ok(m->graph->ctx)) return false;
  pl_set_route(f, one, m->nodes.at, count);
  if (other != one) pl_set_route(f, other, m->nodes.at + count, m->nodes.size - count);
  return pl_repair_by_waiting(m, f);
}

// This makes an arc between a visit and a neighbour. Within a route that is 2-opt, and between two
// routes it is 2-opt*, which may also join their heads and their tails.
static bool two_opt(mover *m, target t) {
  fleet *const f = fleet_of(m, t);
  const uint32_t a = visit_of(m, t);
  if (!f->degree) return false;
  const uint32_t b = f->neighbours[(size_t)a * f->degree + pl_draw_scale(m, f->degree) - 1];
  if (!pl_is_routed(f, a) || !pl_is_routed(f, b)) return false;
  const uint32_t one = pl_vehicle_of(f, a), other = pl_vehicle_of(f, b);
  const size_t i = pl_position_of(f, a), k = pl_position_of(f, b);
  const route *const r = &f->routes[one], *const s = &f->routes[other];
  const size_t r_end = r->stops.size - 1, s_end = s->stops.size - 1;

  m->nodes.size = 0;
  if (one == other) {
    const size_t shift = pl_draw(m, 2), first = MIN(i, k) + shift, end = MAX(i, k) + shift;
    append_stops(m, r, 1, first, false);
    append_stops(m, r, first, end, true);
    append_stops(m, r, end, r_end, false);
    return end - first > 1 && share_out(m, f, one, m->nodes.size, one);
  }

  const bool turns = !pl_draw(m, 3);
  append_stops(m, r, 1, i + 1, false);
  append_stops(m, s, turns ? 1 : k, turns ? k + 1 : s_end, turns);
  const size_t count = m->nodes.size;
  if (!turns) append_stops(m, s, 1, k, false);
  append_stops(m, r, i + 1, r_end, turns);
  if (turns) append_stops(m, s, k + 1, s_end, false);
  return share_out(m, f, one, count, other);
}

// Two vehicles trade their routes, or the ends of them from the visit on. Either may be idle.
static bool trade_vehicles(mover *m, target t) {
  fleet *const f = fleet_of(m, t);
  const uint32_t visit = visit_of(m, t), other = pl_draw(m, f->shape.vehicles);
  if (!pl_is_routed(f, visit) || pl_vehicle_of(f, visit) == other) return false;
  const uint32_t one = pl_vehicle_of(f, visit);
  const size_t cut = pl_is_idle(f, other) && pl_draw(m, 2) ? pl_position_of(f, visit) : 1;
  const route *const r = pl_route_of(f, one), *const s = pl_route_of(f, other);
  if (cut == 1 && r->twin == s->twin && !f->sees_vehicles && !f->sees_usage) return false;

  m->nodes.size = 0;
  append_stops(m, r, 1, cut, false);
  append_stops(m, s, 1, s->stops.size - 1, false);
  const size_t count = m->nodes.size;
  append_stops(m, r, cut, r->stops.size - 1, false);
  return share_out(m, f, one, count, other);
}

// The visit gets a release time. One that is earlier also frees the visits before it.
static bool release(mover *m, target t) {
  fleet *const f = fleet_of(m, t);
  const uint32_t visit = visit_of(m, t);
  const planned_visit *const own = &f->visits[visit];
  if (!(m->graph->details.at[own->begin].polarity & GAINS_BY_RISING) || own->opens == own->closes)
    return false;
  const int64_t distance = (int64_t)pl_draw_scale(m, (uint64_t)(own->closes - own->opens));
  const int64_t wanted = visit == t.decision->place ? t.change : 0;
  const int64_t change = wanted && pl_draw(m, 2)                      ? wanted
                         : (wanted ? wanted < 0 : pl_draw(m, 2) != 0) ? -distance
                                                                      : distance;
  if (change < 0 && pl_is_routed(f, visit)) {
    const route *const r = &f->routes[pl_vehicle_of(f, visit)];
    for (size_t i = pl_position_of(f, visit); --i && pl_draw(m, 4);)
      pl_assign_source(m->graph, f->visits[r->stops.at[i].visit].release,
                       f->visits[r->stops.at[i].visit].opens);
  }
  pl_set_release(f, visit, pl_source_value(f, own->begin) + change);
  return pl_repair_by_waiting(m, f);
}

// The cheap moves undo each other's steps uphill, which a bandit would take for gains. So the moves
// are mixed in fixed proportions, which give ruin and recreate most of the work.
static bool change_routes(mover *m, target t, bool weighs_begin) {
  enum { STRINGS = 40, ROUTE = 1, TWO_OPT = 60, TRADE = 10 };
  const uint32_t drawn = pl_draw(m, STRINGS + ROUTE + TWO_OPT + TRADE);
  if (drawn < STRINGS) return pl_ruin_strings(m, fleet_of(m, t), visit_of(m, t), weighs_begin);
  if (drawn < STRINGS + ROUTE) return ruin_route(m, t);
  return drawn < STRINGS + ROUTE + TWO_OPT ? two_opt(m, t) : trade_vehicles(m, t);
}

static bool change_by_distance(mover *m, target t) { return change_routes(m, t, false); }

static bool change_by_time(mover *m, target t) {
  return fleet_of(m, t)->sees_begins && change_routes(m, t, true);
}

const move_kind pl_route_moves[ROUTE_MOVES] = {{DECISION_VISIT, change_by_distance},
                                               {DECISION_VISIT, change_by_time},
                                               {DECISION_VISIT, release}};
