// Makes the variables of `routes`, with domains that every plan keeps to, and then the node.
#include "constraints/matrices.h"
#include "constraints/routes/routes.h"

// Where no window closes, a vehicle may wait this long. That is thirty years in seconds, and it
// leaves the times of most plans within 32 bits.
#define LONGEST_WAIT 1000000000

typedef struct {
  context *ctx;
  given_routes *given;
  square_matrix distances, times;
  int64_t largest_capacity;
  global_builder builder;
} planning;

static int64_t narrowed(context *ctx, wide value) {
  if (!pl_fits(value)) pl_fail_range(ctx);
  return pl_ok(ctx) ? (int64_t)value : 0;
}

static integer variable(context *ctx, wide low, wide high) {
  const int64_t least = narrowed(ctx, low), most = narrowed(ctx, MAX(low, high));
  return pl_ok(ctx) ? pl_integer_variable(ctx, least, most, NULL) : pl_integer_constant(0);
}

static integer or_else(optional_integer a, int64_t otherwise) {
  return a.is_given ? a.value : pl_integer_constant(otherwise);
}

// Returns a time by which every route can have ended, with LONGEST_WAIT to spare.
static wide horizon(const planning *p) {
  const given_routes *const g = p->given;
  wide last_opening = 0, busy = p->times.largest;
  for (const given_vehicle *v = g->vehicles; v < g->vehicles + g->vehicle_count; v++)
    last_opening = MAX(last_opening, pl_high(p->ctx, or_else(v->opens, 0)));
  for (const given_visit *i = g->visits; i < g->visits + g->visit_count; i++) {
    last_opening = MAX(last_opening, pl_high(p->ctx, or_else(i->opens, 0)));
    last_opening = MAX(last_opening, pl_high(p->ctx, or_else(i->closes, 0)));
    busy += (wide)MAX(pl_high(p->ctx, i->service), 0) + p->times.largest;
  }
  return last_opening + busy + LONGEST_WAIT;
}

// A visit without a window begins while some vehicle is at work.
static void make_begins(const planning *p) {
  const given_routes *const g = p->given;
  const wide unlimited = horizon(p);
  wide earliest = g->vehicle_count ? INT64_MAX : 0,
       latest = g->vehicle_count ? INT64_MIN : unlimited;
  for (const given_vehicle *v = g->vehicles; v < g->vehicles + g->vehicle_count; v++) {
    earliest = MIN(earliest, or_else(v->opens, 0).low);
    latest = MAX(latest, v->closes.is_given ? pl_high(p->ctx, v->closes.value) : unlimited);
  }
  for (given_visit *i = g->visits; i < g->visits + g->visit_count && pl_spend(p->ctx, 5); i++)
    i->begin = variable(p->ctx, i->opens.is_given ? i->opens.value.low : earliest,
                        i->closes.is_given ? pl_high(p->ctx, i->closes.value) : latest);
}

// Without visits or without vehicles there is only the empty plan.
static void make_variables(const planning *p, bool is_empty) {
  given_routes *const g = p->given;
  const fleet_shape shape = {g->visit_count, g->vehicle_count};
  const wide stops = (wide)g->visit_count + g->vehicle_count;
  for (uint32_t i = 0; i < g->visit_count && pl_spend(p->ctx, 10); i++) {
    g->visits[i].next = is_empty ? pl_integer_constant(i + 1) : variable(p->ctx, 1, stops);
    g->visits[i].vehicle =
        variable(p->ctx, !is_empty && pl_is_true(g->visits[i].present), g->vehicle_count);
  }
  for (uint32_t v = 0; v < g->vehicle_count && pl_spend(p->ctx, 5); v++) {
    const int64_t end = pl_end_of_route(&shape, v) + 1;
    g->vehicles[v].next = variable(p->ctx, is_empty ? end : 1, end);
  }
  make_begins(p);
  g->distance =
      is_empty ? pl_integer_constant(0) : variable(p->ctx, 0, stops * p->distances.largest);
}

static ref is_place(const planning *p, integer a) {
  return pl_and(p->ctx, pl_is_at_most(p->ctx, pl_integer_constant(1), a),
                pl_is_at_most(p->ctx, a, pl_integer_constant(p->distances.size)));
}

// Returns whether some vehicle or some other visit can be left early enough to reach the visit in
// time. A solver would show the opposite only after it had encoded every arc.
static bool can_be_reached(const planning *p, const given_visit *to) {
  const given_routes *const g = p->given;
  const uint32_t column = pl_nearest_row(&p->times, to->place.low);
  for (uint32_t k = 0; k < g->vehicle_count + g->visit_count && pl_spend(p->ctx, 1); k++) {
    const given_visit *const visit = k < g->vehicle_count ? NULL : &g->visits[k - g->vehicle_count];
    const integer from = visit ? visit->place : g->vehicles[k].start;
    const wide leaves = visit ? (wide)visit->begin.low + MAX(visit->service.low, 0)
                              : or_else(g->vehicles[k].opens, 0).low;
    const bool is_known = pl_is_fixed(from) && pl_is_fixed(to->place);
    const int64_t time =
        is_known ? pl_entry(&p->times, pl_nearest_row(&p->times, from.low), column) : 0;
    if (visit != to && leaves + time <= pl_high(p->ctx, to->begin)) return true;
  }
  return false;
}

// A window of constants is the domain of `begin`, so it needs no condition.
static void add_visit(planning *p, const given_visit *i) {
  context *const ctx = p->ctx;
  const integer zero = pl_integer_constant(0), opens = or_else(i->opens, i->begin.low),
                closes = or_else(i->closes, pl_high(ctx, i->begin));
  const integer fields[VISIT_FIELDS] = {i->next,  i->vehicle, i->begin,  pl_integer_of(i->present),
                                        i->place, i->demand,  i->service};
  pl_add_operands(ctx, &p->builder, fields, VISIT_FIELDS);
  pl_add_condition(ctx, &p->builder, pl_negate(pl_or(ctx, opens.undefined, closes.undefined)));

  const ref needs[] = {pl_truth(p->given->vehicle_count && i->demand.low <= p->largest_capacity &&
                                can_be_reached(p, i)),
                       is_place(p, i->place),
                       pl_is_at_most(ctx, zero, i->demand),
                       pl_is_at_most(ctx, zero, i->service),
                       pl_is_at_most(ctx, opens, i->begin),
                       pl_is_at_most(ctx, i->begin, closes)};
  for (size_t k = 0; k < sizeof needs / sizeof *needs; k++)
    pl_add_condition(ctx, &p->builder, pl_implies(ctx, i->present, needs[k]));
}

// A limit that is not given gets a value that no plan reaches.
static void add_vehicles(planning *p) {
  context *const ctx = p->ctx;
  const given_routes *const g = p->given;
  wide demand = 0, last_return = 0;
  for (const given_visit *i = g->visits; i < g->visits + g->visit_count; i++) {
    demand += MAX(pl_high(ctx, i->demand), 0);
    last_return = MAX(last_return,
                      (wide)pl_high(ctx, i->begin) + pl_high(ctx, i->service) + p->times.largest);
  }
  const int64_t any_load = narrowed(ctx, demand), any_time = narrowed(ctx, last_return);

  for (const given_vehicle *v = g->vehicles; v < g->vehicles + g->vehicle_count && pl_ok(ctx);
       v++) {
    const integer fields[VEHICLE_FIELDS] = {v->next,
                                            v->start,
                                            v->finish,
                                            or_else(v->capacity, any_load),
                                            or_else(v->opens, 0),
                                            or_else(v->closes, any_time)};
    pl_add_operands(ctx, &p->builder, fields, VEHICLE_FIELDS);
    pl_add_condition(ctx, &p->builder, pl_and(ctx, is_place(p, v->start), is_place(p, v->finish)));
    const ref is_used = pl_is_at_most(ctx, v->next, pl_integer_constant(g->visit_count));
    pl_add_condition(ctx, &p->builder, pl_implies(ctx, is_used, v->present));
    narrowed(ctx, (wide)pl_high(ctx, fields[VEHICLE_OPENS]) + p->times.largest);
  }
}

ref pl_routes(context *ctx, given_routes *given) {
  if (!pl_ok(ctx)) return REF_FALSE;
  planning p = {ctx, given, pl_matrix_of(ctx, given->distances.atom),
                pl_matrix_of(ctx, given->times.atom)};
  assert(p.distances.size && p.distances.size == p.times.size);
  const bool is_empty = !given->visit_count || !given->vehicle_count;
  make_variables(&p, is_empty);

  wide spare = 0; // This is the capacity that is left if every demand is at its least.
  for (const given_vehicle *v = given->vehicles; v < given->vehicles + given->vehicle_count; v++) {
    const int64_t capacity = pl_high(ctx, or_else(v->capacity, INT64_MAX));
    p.largest_capacity = MAX(p.largest_capacity, capacity);
    spare += MAX(capacity, 0);
  }
  for (const given_visit *i = given->visits; i < given->visits + given->visit_count; i++)
    spare -= pl_is_true(i->present) ? MAX(i->demand.low, 0) : 0;
  pl_add_condition(ctx, &p.builder, pl_truth(spare >= 0));

  for (uint32_t i = 0; i < given->visit_count && pl_ok(ctx); i++) add_visit(&p, &given->visits[i]);
  if (pl_ok(ctx)) add_vehicles(&p);
  pl_add_operands(ctx, &p.builder,
                  (const integer[]){given->distance, given->distances, given->times}, 3);
  pl_add_data(ctx, &p.builder, (const int64_t[]){given->visit_count, given->vehicle_count}, 2);
  return pl_build_global(ctx, &p.builder, is_empty ? NULL : &pl_routes_kind);
}
