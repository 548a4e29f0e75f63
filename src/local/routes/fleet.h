// The plan of one `routes` constraint, in local search. The successors are sources, so the trail
// undoes a move. Each route also has an array of its stops, which is only a cache.
//
// Service begins as early as it can. A load past the capacity is a violation, and so is the *time
// warp* of Nagata, Bräysy and Dullaert (2010), by which a vehicle that is late travels back in
// time. Where a later begin can be better, a move gives the visit a *release time*.
//
// Whether a visit is present is an input. When that or any other input changes, the fleet's
// external invariant brings the plan into line. Visits and vehicles count from 0.
#ifndef PLSAT_LOCAL_ROUTES_FLEET_H
#define PLSAT_LOCAL_ROUTES_FLEET_H

#include "base/arena.h"
#include "formula/model.h"
#include "local/compiler.h"

enum {
  NEAR_VISITS = 48,  // The strings of a ruin, in about three routes, are among this many visits.
  MOST_PARTNERS = 4, // A visit that is tied to more than this is not part of one small job.
};

// The first stop of a route is its vehicle's start, and the last is its finish.
typedef struct {
  uint32_t visit, place;
  int64_t leg;         // This is the distance from the stop before, or 0 on an empty route.
  int64_t leaves;      // This is the earliest departure.
  int64_t latest;      // A later arrival adds time warp from here on.
  int64_t warp_before; // These two both include the stop itself.
  int64_t warp_after;
} route_stop;

// What a route adds to the plan. Each is a source, and so is its total over the routes.
typedef enum { MEASURE_DISTANCE, MEASURE_EXCESS, MEASURE_WARP, MEASURES } route_measure;

typedef struct {
  expression start, finish, capacity, opens, closes;
  uint32_t first, measures[MEASURES]; // These are sources. The first is its depot's successor.
  uint32_t version;                   // This source gets a new value with each change of the route.
  uint32_t twin;                      // This is the first vehicle that has the same expressions.
  uint64_t marked_in, twin_marked_in; // These are values of the fleet's `stamp`.
  bool is_pending;
  // The rest is the cache, which is valid while `version` has this value.
  int64_t cached_version, load, room;
  ARRAY(route_stop) stops;
} route;

typedef struct {
  expression present, place, demand, service;
  uint32_t next, vehicle, begin, release; // These are sources.
  uint32_t choice; // This is the source of a Boolean decision that is its presence, or 0.
  int64_t opens, closes;
  period_list
      open; // If there are any periods, then `open_for` must fit into one from the begin on.
  expression open_for;
  // Its partners are the visits that a rule ties it to, such as the delivery of a pickup.
  uint32_t partners[MOST_PARTNERS], partner_count;
  bool rides_with[MOST_PARTNERS]; // The two must have the same vehicle...
  bool needs[MOST_PARTNERS];      // ...and this one cannot be present without the other.
  // A *chain* is a path of arcs that the rules fix. These are nodes of the giant tour, from 1, or
  // 0.
  uint32_t fixed_next, fixed_previous;
  bool is_pending;
} planned_visit;

typedef struct {
  external external;
  invariant_graph *graph;
  fleet_shape shape;
  planned_visit *visits;
  route *routes;
  uint32_t *neighbours, degree; // For each visit, these are the nearest others, in order.
  uint32_t index;               // This is the external invariant.
  uint32_t totals[MEASURES];
  uint32_t limits[MEASURES]; // These are the constraints on the last two totals.
  // The cost and the rules see this source, which is the total distance but at least a lower bound.
  uint32_t distance;
  // These say what else the cost or a rule depends on.
  bool sees_vehicles, sees_begins, sees_usage, sees_order;
  bool gains_by_waiting; // A later begin can be better for some visit.
  bool has_choices;      // Some visit has a `choice`.
  bool has_chains;
  bool is_mixed; // Not all vehicles are twins.
  double slope;  // This is the energy of a unit of distance, as it was last measured.
  int64_t versions;
  uint64_t stamp, random;
  index_array owners;  // By operand of the invariant, this is a visit, or a vehicle after them.
  index_array pending; // These are the owners whose inputs may have changed.
  bool is_held;        // A move is under way, and the invariant leaves `pending` to it.
  index_array scratch;
  arena memory; // for the stops
} fleet;

// Building is in three steps, which tick. The first comes before anything is compiled, and gives
// the variables their expressions. The graph owns the result, which is null after an error.
fleet *pl_bind_fleet(compiler *c, uint32_t index);
void pl_compile_fleet(compiler *c, uint32_t index, fleet *f);
// Call this once the graph is complete. It finds the partners, and what the rules depend on.
void pl_study_rules(fleet *f, const decision_array *decisions);
// Finds which partners ride together, by trying them out. The graph must be settled, and is left
// so.
void pl_study_partners(fleet *f);
// The fleet may be null.
void pl_fleet_free(context *ctx, fleet *f);
// Makes the move to the plan in the model, as far as that gives one. It ticks.
void pl_load_plan(fleet *f, const structure *s, uint32_t index, partial_model from);

// Returns the route with its cache up to date.
const route *pl_route_of(fleet *f, uint32_t vehicle);
// Gives the vehicle these visits. Any that it loses must be taken out or go to another vehicle.
void pl_set_route(fleet *f, uint32_t vehicle, const uint32_t *visits, size_t count);
// Assigns the sources of a visit that is on no route any more.
void pl_leave_out(fleet *f, uint32_t visit);
// Takes `count` visits out of a route, from the stop at that position on.
void pl_remove_stops(fleet *f, uint32_t vehicle, size_t position, size_t count);
// Puts the visit into the route, before the stop at that position.
void pl_add_stop(fleet *f, uint32_t vehicle, size_t position, uint32_t visit);
// Assigns the times and the measures of a route again.
void pl_update_route(fleet *f, uint32_t vehicle);
// Returns the position of a visit on its route, whose cache is then up to date.
size_t pl_position_of(fleet *f, uint32_t visit);
// Notes that the inputs of a visit, or of a vehicle after them, may have changed.
void pl_note_pending(fleet *f, uint32_t owner);
// Removes one of those from the list, and returns it.
uint32_t pl_take_pending(fleet *f);
// The visit begins no earlier than the nearest time within its window.
void pl_set_release(fleet *f, uint32_t visit, int64_t time);
// Assigns a visit's `choice`.
void pl_choose_visit(fleet *f, uint32_t visit, bool is_present);
size_t pl_routed_count(const fleet *f);

static inline bool pl_is_limit_of(const fleet *f, uint32_t constraint) {
  return constraint == f->limits[MEASURE_EXCESS] || constraint == f->limits[MEASURE_WARP];
}

// Whether a rule or the cost depends on the source.
static inline bool pl_is_read(const fleet *f, uint32_t source) {
  return f->graph->details.at[source].polarity != 0;
}

static inline int64_t pl_source_value(const fleet *f, uint32_t source) {
  return f->graph->at.at[source].value;
}

static inline bool pl_is_routed(const fleet *f, uint32_t visit) {
  return pl_source_value(f, f->visits[visit].next) != visit + 1;
}

static inline bool pl_is_wanted(const fleet *f, uint32_t visit) {
  return pl_expression_value(f->graph, f->visits[visit].present) > 0;
}

static inline uint32_t pl_vehicle_of(const fleet *f, uint32_t visit) {
  assert(pl_is_routed(f, visit));
  return (uint32_t)pl_source_value(f, f->visits[visit].vehicle) - 1;
}

static inline bool pl_is_idle(const fleet *f, uint32_t vehicle) {
  return pl_source_value(f, f->routes[vehicle].first) > f->shape.visits;
}

static inline uint32_t pl_place_number(const fleet *f, expression place) {
  return pl_nearest_row(&f->shape.distances, pl_expression_value(f->graph, place));
}

// Returns when the service begins after this arrival. That may be past the end of the window.
static inline int64_t pl_begin_after(const fleet *f, const planned_visit *own, int64_t arrival) {
  const int64_t ready = MAX(arrival, pl_source_value(f, own->release));
  if (!own->open.count) return ready;
  const int64_t fit = pl_next_fit(own->open, ready, pl_expression_value(f->graph, own->open_for));
  return fit <= own->closes ? fit : MAX(ready, own->closes + 1);
}

#endif
