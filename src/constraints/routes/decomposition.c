// The giant tour is a `circuit`, which brings its propagator and its cuts. The vehicle and the time
// are passed along each arc, and each vehicle's load is a sum.
#include "constraints/circuit/circuit.h"
#include "constraints/matrices.h"
#include "constraints/routes/routes.h"
#include "formula/operators.h"
#include "model/translate/terms.h"

typedef struct {
  context *ctx;
  decomposition *decomposition;
  const node *constraint;
  fleet_shape shape;
  uint32_t stops;
  integer *items; // This is scratch space, by node of the tour.
} routing;

static integer of_visit(const routing *r, uint32_t i, visit_field field) {
  return pl_operand(r->constraint, pl_of_visit(i, field));
}

static integer of_vehicle(const routing *r, uint32_t v, vehicle_field field) {
  return pl_operand(r->constraint, pl_of_vehicle(&r->shape, v, field));
}

static integer successor(const routing *r, uint32_t stop) {
  return pl_operand(r->constraint, pl_successor_of(&r->shape, stop));
}

// Returns the first node from `to` on that can follow `from`, or the number of nodes.
static uint32_t next_candidate(const routing *r, uint32_t from, uint32_t to) {
  return pl_next_position(r->ctx, successor(r, from), to, r->stops);
}

// Returns the vehicle whose route ends at the depot node.
static uint32_t arriving_at(const routing *r, uint32_t stop) {
  return (stop == r->shape.visits ? r->stops : stop) - r->shape.visits - 1;
}

static ref are_equal(const routing *r, integer a, integer b) {
  return pl_integer_compare(r->ctx, a, RELATION_EQ, b, ENCODING_AUTO);
}

static ref is_used(const routing *r, uint32_t v) {
  return pl_is_at_most(r->ctx, of_vehicle(r, v, VEHICLE_NEXT),
                       pl_integer_constant(r->shape.visits));
}

// A visit that is left out, and a vehicle that has none, travel nowhere.
static bool is_journey(const routing *r, uint32_t from, uint32_t to) {
  return from != to && MIN(from, to) < r->shape.visits;
}

static integer leg(const routing *r, const square_matrix *m, uint32_t from, uint32_t to) {
  if (!is_journey(r, from, to)) return pl_integer_constant(0);
  const uint32_t visits = r->shape.visits;
  return pl_look_up_entry(r->ctx, m,
                          from < visits ? of_visit(r, from, VISIT_PLACE)
                                        : of_vehicle(r, from - visits, VEHICLE_START),
                          to < visits ? of_visit(r, to, VISIT_PLACE)
                                      : of_vehicle(r, arriving_at(r, to), VEHICLE_FINISH));
}

static void add_tour(const routing *r) {
  bool is_partial = false;
  for (uint32_t i = 0; i < r->shape.visits && pl_tick(r->ctx, 10); i++) {
    const ref present = pl_as_formula(of_visit(r, i, VISIT_PRESENT));
    is_partial |= !pl_is_true(present);
    pl_add_part(r->decomposition,
                pl_xor(r->ctx, present, pl_has_value(r->ctx, successor(r, i), i + 1)));
    if (r->shape.vehicles == 1) {
      pl_add_part(r->decomposition, pl_implies(r->ctx, present, is_used(r, 0)));
      pl_add_part(r->decomposition,
                  are_equal(r, of_visit(r, i, VISIT_VEHICLE), pl_integer_of(present)));
    } else {
      pl_add_part(r->decomposition,
                  pl_xor(r->ctx, present, pl_has_value(r->ctx, of_visit(r, i, VISIT_VEHICLE), 0)));
    }
  }
  for (uint32_t k = 0; k < r->stops; k++) r->items[k] = successor(r, k);
  pl_add_part(r->decomposition, pl_circuit(r->ctx, r->items, r->stops, is_partial));
}

// Each node has the vehicle of its successor. That also puts the depot nodes in order.
static void add_vehicles(const routing *r) {
  const uint32_t visits = r->shape.visits;
  for (uint32_t k = 0; k < r->stops; k++)
    r->items[k] =
        k < visits ? of_visit(r, k, VISIT_VEHICLE) : pl_integer_constant(arriving_at(r, k) + 1);
  for (uint32_t k = 0; r->shape.vehicles > 1 && k < r->stops && pl_tick(r->ctx, 10); k++) {
    const integer own = k < visits ? r->items[k] : pl_integer_constant(k - visits + 1);
    pl_add_part(r->decomposition,
                are_equal(r, own, pl_integer_element(r->ctx, successor(r, k), r->items, r->stops)));
  }
}

static void add_loads(const routing *r) {
  context *const ctx = r->ctx;
  for (uint32_t v = 0; v < r->shape.vehicles && pl_tick(ctx, 10); v++) {
    accumulator load = {0};
    for (uint32_t i = 0; i < r->shape.visits && pl_spend(ctx, 5); i++) {
      const ref carries = pl_has_value(ctx, of_visit(r, i, VISIT_VEHICLE), v + 1);
      pl_accumulate(
          ctx, &load,
          pl_integer_ite(ctx, carries, of_visit(r, i, VISIT_DEMAND), pl_integer_constant(0)), 1);
    }
    const integer capacity = of_vehicle(r, v, VEHICLE_CAPACITY);
    const ref fits = pl_is_at_most(ctx, pl_accumulated(ctx, &load), capacity);
    pl_add_part(r->decomposition, capacity.low >= 0 ? fits : pl_implies(ctx, is_used(r, v), fits));
  }
}

static void add_times(const routing *r, uint32_t from) {
  context *const ctx = r->ctx;
  const uint32_t visits = r->shape.visits;
  for (uint32_t to = 0; (to = next_candidate(r, from, to)) < r->stops && pl_tick(ctx, 10); to++) {
    if (!is_journey(r, from, to)) continue;
    const integer leaves = from < visits ? pl_integer_add(ctx, of_visit(r, from, VISIT_BEGIN),
                                                          of_visit(r, from, VISIT_SERVICE), 1)
                                         : of_vehicle(r, from - visits, VEHICLE_OPENS);
    const integer due = to < visits ? of_visit(r, to, VISIT_BEGIN)
                                    : of_vehicle(r, arriving_at(r, to), VEHICLE_CLOSES);
    const ref is_in_time =
        pl_is_at_most(ctx, pl_integer_add(ctx, leaves, leg(r, &r->shape.times, from, to), 1), due);
    pl_add_part(r->decomposition,
                pl_implies(ctx, pl_has_value(ctx, successor(r, from), to + 1), is_in_time));
  }
}

// The legs are pinned while the others are made, since that may take long.
static void add_distance(const routing *r) {
  context *const ctx = r->ctx;
  accumulator total = {0};
  ref_array legs = {0};
  for (uint32_t from = 0; from < r->stops && pl_tick(ctx, 10); from++) {
    const uint32_t first = (uint32_t)MIN(MAX(successor(r, from).low, 1) - 1, r->stops),
                   end = (uint32_t)MIN(MAX(pl_high(ctx, successor(r, from)), 0), r->stops);
    for (uint32_t to = first; to < end && pl_spend(ctx, 2); to++)
      r->items[to] = leg(r, &r->shape.distances, from, to);
    if (!pl_ok(ctx)) break;
    integer own = pl_integer_element(ctx, successor(r, from), r->items, r->stops);
    own.undefined = REF_FALSE; // The circuit keeps the successor in range.
    pl_keep(ctx, &legs, own.atom);
    pl_accumulate(ctx, &total, own, 1);
  }
  const integer distance = pl_operand(r->constraint, pl_of_fleet(&r->shape, FLEET_DISTANCE));
  pl_add_part(r->decomposition, are_equal(r, distance, pl_accumulated(ctx, &total)));
  pl_drop_all(ctx, &legs);
}

void pl_decompose_routes(decomposition *d, const node *n) {
  context *const ctx = d->encoder->sink.ctx;
  routing r = {ctx, d, n, pl_shape_of_routes(ctx, n)};
  r.stops = r.shape.visits + r.shape.vehicles;
  r.items = NEW(ctx, integer, r.stops);
  if (!r.items) return;
  add_tour(&r);
  add_vehicles(&r);
  add_loads(&r);
  for (uint32_t from = 0; from < r.stops && pl_ok(ctx); from++) add_times(&r, from);
  add_distance(&r);
  pl_free(ctx, r.items);
}
