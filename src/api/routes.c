// plsat.h: routes.
#include "constraints/routes/routes.h"

#include "api/arguments.h"
#include "formula/model.h"

#include <inttypes.h>

// The integers are the distance, the successor of each stop, and then the vehicle and the beginning
// of each visit.
struct plsat_routes_handle {
  object object;
  uint32_t visits, vehicles;
  ref rule;           // pinned
  integer integers[]; // pinned
};

static size_t integer_count(size_t visits, size_t vehicles) { return 1 + 3 * visits + vehicles; }
static const integer *successors(const plsat_routes_handle *r) { return r->integers + 1; }
static const integer *vehicles_of(const plsat_routes_handle *r) {
  return successors(r) + r->visits + r->vehicles;
}

static void clear(void *self) {
  const plsat_routes_handle *const r = self;
  pl_unpin(r->object.ctx, r->rule);
  for (size_t i = 0; i < integer_count(r->visits, r->vehicles); i++)
    pl_unpin_integer(r->object.ctx, r->integers[i]);
}

static integer size_or_zero(api_entry *e, origin from, plsat_integer a) {
  return a ? pl_api_size(e, from, a) : pl_integer_constant(0);
}

static void read_window(api_entry *e, origin of, const plsat_integer given[2],
                        optional_integer *opens, optional_integer *closes) {
  *opens = *closes = (optional_integer){0};
  if (given[0])
    *opens =
        (optional_integer){true, pl_api_integer(e, pl_field(of.name, of.index, "opens"), given[0])};
  if (given[1])
    *closes = pl_limit_unless(pl_api_integer(e, pl_field(of.name, of.index, "closes"), given[1]),
                              INT64_MAX);
  const bool are_fixed = opens->is_given && closes->is_given && pl_is_fixed(opens->value) &&
                         pl_is_fixed(closes->value);
  if (are_fixed && closes->value.low < opens->value.low)
    pl_api_reject(e, of, "closes at %" PRId64 ", before it opens at %" PRId64, closes->value.low,
                  opens->value.low);
}

static given_vehicle read_vehicle(api_entry *e, const plsat_vehicle *v, size_t i, size_t places) {
  pl_api_reserved(e, "vehicles", i, v->reserved, sizeof v->reserved);
  given_vehicle made = {.start = pl_api_row(e, pl_field("vehicles", i, "start"), v->start, places)};
  made.finish =
      v->finish ? pl_api_row(e, pl_field("vehicles", i, "finish"), v->finish, places) : made.start;
  if (v->capacity)
    made.capacity = pl_limit_unless(
        pl_api_size(e, pl_field("vehicles", i, "capacity"), v->capacity), INT64_MAX);
  read_window(e, pl_field("vehicles", i, NULL), (const plsat_integer[]){v->opens, v->closes},
              &made.opens, &made.closes);
  made.present = pl_negate(pl_api_formula(e, pl_field("vehicles", i, "absent"), v->absent));
  return made;
}

static given_visit read_visit(api_entry *e, const plsat_visit *v, size_t i, size_t places) {
  pl_api_reserved(e, "visits", i, v->reserved, sizeof v->reserved);
  given_visit made = {.place = pl_api_row(e, pl_field("visits", i, "place"), v->place, places)};
  made.demand = size_or_zero(e, pl_field("visits", i, "demand"), v->demand);
  made.service = size_or_zero(e, pl_field("visits", i, "service"), v->service);
  read_window(e, pl_field("visits", i, NULL), (const plsat_integer[]){v->opens, v->closes},
              &made.opens, &made.closes);
  made.present = pl_negate(pl_api_formula(e, pl_field("visits", i, "absent"), v->absent));
  return made;
}

static plsat_routes_handle *make_handle(context *ctx, given_routes *given) {
  const ref rule = pl_routes(ctx, given);
  const size_t count = integer_count(given->visit_count, given->vehicle_count);
  plsat_routes_handle *const r = pl_object_new(ctx, sizeof *r + count * sizeof(integer), clear);
  if (!r) return NULL;
  r->visits = given->visit_count;
  r->vehicles = given->vehicle_count;
  r->rule = pl_pin(ctx, rule);
  integer *next = r->integers;
  *next++ = given->distance;
  for (uint32_t i = 0; i < r->visits; i++) *next++ = given->visits[i].next;
  for (uint32_t v = 0; v < r->vehicles; v++) *next++ = given->vehicles[v].next;
  for (uint32_t i = 0; i < r->visits; i++) *next++ = given->visits[i].vehicle;
  for (uint32_t i = 0; i < r->visits; i++) *next++ = given->visits[i].begin;
  for (size_t i = 0; i < count; i++) pl_pin_integer(ctx, r->integers[i]);
  return r;
}

plsat_routes_handle *plsat_routes(plsat_context *ctx, const int64_t *distance, const int64_t *time,
                                  size_t places, const plsat_vehicle *vehicles,
                                  size_t vehicle_count, const plsat_visit *visits,
                                  size_t visit_count) {
  api_entry e = API_ENTER(ctx);
  plsat_routes_handle *r = NULL;
  while (pl_api_attempt(&e)) {
    if (MAX(vehicle_count, visit_count) > MOST_STOPS)
      pl_fail(ctx, PLSAT_ERROR_RANGE, "there may be at most %d vehicles, and as many visits",
              MOST_STOPS);
    given_routes given = {pl_api_matrix(&e, "distance", distance, places),
                          .visit_count = (uint32_t)visit_count,
                          .vehicle_count = (uint32_t)vehicle_count};
    given.times = time ? pl_api_matrix(&e, "time", time, places) : given.distances;
    given.vehicles =
        pl_api_room_for(&e, "vehicles", vehicles, vehicle_count, sizeof *given.vehicles);
    given.visits = pl_api_room_for(&e, "visits", visits, visit_count, sizeof *given.visits);
    for (size_t v = 0; v < vehicle_count && pl_ok(ctx) && pl_tick(ctx, 10); v++)
      given.vehicles[v] = read_vehicle(&e, &vehicles[v], v, places);
    for (size_t i = 0; i < visit_count && pl_ok(ctx) && pl_tick(ctx, 10); i++)
      given.visits[i] = read_visit(&e, &visits[i], i, places);
    r = make_handle(ctx, &given);
  }
  return pl_api_object_result(&e, r);
}

plsat_formula plsat_routes_rule(plsat_routes_handle *r) {
  api_entry e = API_ENTER_WITH(r);
  while (pl_api_attempt(&e)) pl_api_give_formula(&e, r->rule);
  return pl_api_formula_result(&e);
}

plsat_formula plsat_routes_used(plsat_routes_handle *r, size_t vehicle) {
  api_entry e = API_ENTER_WITH(r);
  while (pl_api_attempt(&e) && pl_api_position(&e, pl_named("vehicle"), vehicle, r->vehicles))
    pl_api_give_formula(&e, pl_is_at_most(e.ctx, successors(r)[r->visits + vehicle],
                                          pl_integer_constant(r->visits)));
  return pl_api_formula_result(&e);
}

plsat_integer plsat_routes_distance(plsat_routes_handle *r) {
  api_entry e = API_ENTER_WITH(r);
  while (pl_api_attempt(&e)) pl_api_give_integer(&e, r->integers[0]);
  return pl_api_integer_result(&e);
}

plsat_integer plsat_routes_next(plsat_routes_handle *r, size_t stop) {
  api_entry e = API_ENTER_WITH(r);
  while (pl_api_attempt(&e) &&
         pl_api_position(&e, pl_named("stop"), stop, (size_t)r->visits + r->vehicles))
    pl_api_give_integer(&e, successors(r)[stop]);
  return pl_api_integer_result(&e);
}

plsat_integer plsat_routes_vehicle(plsat_routes_handle *r, size_t visit) {
  api_entry e = API_ENTER_WITH(r);
  while (pl_api_attempt(&e) && pl_api_position(&e, pl_named("visit"), visit, r->visits))
    pl_api_give_integer(&e, vehicles_of(r)[visit]);
  return pl_api_integer_result(&e);
}

plsat_integer plsat_routes_begin(plsat_routes_handle *r, size_t visit) {
  api_entry e = API_ENTER_WITH(r);
  while (pl_api_attempt(&e) && pl_api_position(&e, pl_named("visit"), visit, r->visits))
    pl_api_give_integer(&e, vehicles_of(r)[r->visits + visit]);
  return pl_api_integer_result(&e);
}

// If the rule holds, then the successors of each vehicle end at a depot node.
plsat_status plsat_routes_paths(plsat_routes_handle *r, plsat_model *m, uint32_t *visits,
                                uint32_t *lengths) {
  api_entry e = API_ENTER_WITH(r);
  while (pl_api_attempt(&e) && pl_api_object(&e, "the model", m) &&
         pl_api_list(&e, "visits", visits, r->visits) &&
         pl_api_list(&e, "lengths", lengths, r->vehicles)) {
    if (!pl_evaluate(m, r->rule))
      MISUSE(&e, "the model breaks the rule of these routes, so it has no paths");
    for (uint32_t v = 0, placed = 0; v < r->vehicles && pl_ok(e.ctx); v++) {
      lengths[v] = 0;
      for (int64_t at = pl_evaluate_integer(m, successors(r)[r->visits + v]);
           at <= r->visits && pl_ok(e.ctx); at = pl_evaluate_integer(m, successors(r)[at - 1])) {
        assert(at >= 1 && placed < r->visits);
        visits[placed++] = (uint32_t)at - 1;
        lengths[v]++;
      }
    }
  }
  return pl_api_leave(&e);
}

void plsat_routes_free(plsat_routes_handle *r) { pl_take_back(r); }
