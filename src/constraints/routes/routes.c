// The meaning of `routes`, and its table of functions.
#include "constraints/routes/routes.h"

#include "constraints/matrices.h"
#include "formula/print.h"
#include "formula/walk.h"
#include "local/structure/structure.h"
#include "model/translate/terms.h"

// The data are the numbers of visits and of vehicles.
fleet_shape pl_shape_of_routes(const context *ctx, const node *n) {
  fleet_shape f = {(uint32_t)pl_data(n)[0], (uint32_t)pl_data(n)[1]};
  f.distances = pl_matrix_of(ctx, pl_child(n, pl_of_fleet(&f, FLEET_DISTANCES)));
  f.times = pl_matrix_of(ctx, pl_child(n, pl_of_fleet(&f, FLEET_TIMES)));
  return f;
}

size_t pl_count_visits(context *ctx, ref f) {
  if (!pl_node(ctx, f)->has_integer) return 0;
  ref_array conjuncts = {0};
  size_t visits = 0;
  pl_list_conjuncts(ctx, f, &conjuncts);
  for (size_t i = 0; i < conjuncts.size && pl_tick(ctx, 1); i++) {
    const node *const n = pl_node(ctx, conjuncts.at[i]);
    if (n->kind == NODE_GLOBAL && !pl_is_negation(conjuncts.at[i]) &&
        pl_global_kind(n) == &pl_routes_kind)
      visits += (size_t)pl_data(n)[0];
  }
  RELEASE(ctx, conjuncts);
  return visits;
}

static void print(printer *p, const node *n) {
  pl_print_text(p, "routes(");
  pl_print_number(p, pl_data(n)[0]);
  pl_print_text(p, pl_data(n)[0] == 1 ? " visit, " : " visits, ");
  pl_print_number(p, pl_data(n)[1]);
  pl_print_text(p, pl_data(n)[1] == 1 ? " vehicle)" : " vehicles)");
}

typedef struct {
  fleet_shape shape;
  const int64_t *values;
  uint8_t *is_visited;
  wide distance;
  int64_t faults;
} inspection;

static void follow_route(inspection *n, uint32_t vehicle) {
  const fleet_shape *const f = &n->shape;
  const int64_t *const own = n->values + pl_of_vehicle(f, vehicle, 0);
  uint32_t place = pl_nearest_row(&f->distances, own[VEHICLE_START]);
  wide time = own[VEHICLE_OPENS], load = 0;
  int64_t next = own[VEHICLE_NEXT];
  bool is_used = false;
  for (; next >= 1 && next <= f->visits && !n->is_visited[next - 1]; is_used = true) {
    const int64_t *const visit = n->values + pl_of_visit((uint32_t)next - 1, 0);
    const uint32_t to = pl_nearest_row(&f->distances, visit[VISIT_PLACE]);
    n->is_visited[next - 1] = true;
    n->distance += pl_entry(&f->distances, place, to);
    n->faults += !visit[VISIT_PRESENT] + (visit[VISIT_VEHICLE] != vehicle + 1) +
                 (visit[VISIT_BEGIN] < time + pl_entry(&f->times, place, to));
    time = (wide)visit[VISIT_BEGIN] + visit[VISIT_SERVICE];
    load += visit[VISIT_DEMAND];
    place = to;
    next = visit[VISIT_NEXT];
  }
  n->faults += next != pl_end_of_route(f, vehicle) + 1;
  if (!is_used) return;

  const uint32_t finish = pl_nearest_row(&f->distances, own[VEHICLE_FINISH]);
  n->distance += pl_entry(&f->distances, place, finish);
  n->faults += (load > own[VEHICLE_CAPACITY]) +
               (time + pl_entry(&f->times, place, finish) > own[VEHICLE_CLOSES]);
}

// This counts the limits that are passed, and the variables that disagree with the successors.
static int64_t violation(context *ctx, const node *n, const int64_t *values) {
  inspection all = {pl_shape_of_routes(ctx, n), values};
  all.is_visited = pl_spend(ctx, n->length / 2) ? NEW(ctx, uint8_t, all.shape.visits) : NULL;
  if (!all.is_visited) return 1;
  for (uint32_t v = 0; v < all.shape.vehicles; v++) follow_route(&all, v);
  for (uint32_t i = 0; i < all.shape.visits; i++) {
    const int64_t *const visit = values + pl_of_visit(i, 0);
    if (!all.is_visited[i])
      all.faults +=
          visit[VISIT_PRESENT] + (visit[VISIT_VEHICLE] != 0) + (visit[VISIT_NEXT] != i + 1);
  }
  pl_free(ctx, all.is_visited);
  return all.faults + (all.distance != values[pl_of_fleet(&all.shape, FLEET_DISTANCE)]);
}

static bool check(model *m, const node *n, const int64_t *values) {
  return !violation(m->object.ctx, n, values);
}

static bool translate(translator *t, decomposition *d, const node *n) {
  pl_decompose_routes(d, n);
  pl_post_capacity_cuts(t, n, d->guard);
  return true;
}

static bool declare(structure *s, const node *n) {
  return pl_declare_fleet(s, n, pl_shape_of_routes(s->ctx, n));
}

static void write_call(predicate_call *call, const node *n) {
  static const char *const of_visit[VISIT_FIELDS] = {"next",  "vehicle", "begin",  "present",
                                                     "place", "demand",  "service"};
  static const char *const of_vehicle[VEHICLE_FIELDS] = {"first",    "start", "finish",
                                                         "capacity", "opens", "closes"};
  const fleet_shape f = pl_shape_of_routes(call->ctx, n);
  call->name = "plsat_routes";
  for (visit_field field = 0; field < VISIT_FIELDS; field++)
    pl_pass_operands(call, of_visit[field], field == VISIT_PRESENT ? AS_FORMULA : AS_INTEGER, n,
                     pl_of_visit(0, field), VISIT_FIELDS, f.visits);
  for (vehicle_field field = 0; field < VEHICLE_FIELDS; field++)
    pl_pass_operands(call, of_vehicle[field], AS_INTEGER, n, pl_of_vehicle(&f, 0, field),
                     VEHICLE_FIELDS, f.vehicles);
  pl_pass_operand(call, "distance", AS_INTEGER, n, pl_of_fleet(&f, FLEET_DISTANCE));
  pl_pass_number(call, "places", f.distances.size);
  pl_pass_matrix(call, "distances", pl_child(n, pl_of_fleet(&f, FLEET_DISTANCES)));
  pl_pass_matrix(call, "times", pl_child(n, pl_of_fleet(&f, FLEET_TIMES)));
}

const global_kind pl_routes_kind = GLOBAL_KIND("routes", print, check, pl_decompose_routes,
                                               translate, violation, declare, write_call);
