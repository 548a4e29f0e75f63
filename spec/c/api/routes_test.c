// Compares the shortest plan for small random routes with that of an exhaustive search.
#include "support.h"

enum { PLACES = 4, VEHICLES = 2, VISITS = 4, PENALTY = 6, NEVER = 1000 };

// A limit of NEVER is left out of what plsat is given. Places count from 0 here.
typedef struct {
  int64_t distance[PLACES * PLACES], time[PLACES * PLACES];
  bool has_time;
  struct {
    int start, finish, capacity, opens, closes;
  } vehicles[VEHICLES];
  struct {
    int place, demand, service, opens, closes;
    bool is_optional;
  } visits[VISITS];
} instance;

static instance random_instance(uint64_t *random) {
  instance p = {.has_time = random_below(random, 2)};
  for (int i = 0; i < PLACES * PLACES; i++) {
    p.distance[i] = random_below(random, 9);
    p.time[i] = p.has_time ? random_below(random, 9) : p.distance[i];
  }
  for (int v = 0; v < VEHICLES; v++) {
    p.vehicles[v].start = random_below(random, PLACES);
    p.vehicles[v].finish = random_below(random, PLACES);
    p.vehicles[v].capacity = random_below(random, 3) ? random_below(random, 7) : NEVER;
    p.vehicles[v].opens = random_below(random, 3);
    p.vehicles[v].closes = random_below(random, 2) ? 10 + random_below(random, 20) : NEVER;
  }
  for (int i = 0; i < VISITS; i++) {
    p.visits[i].place = random_below(random, PLACES);
    p.visits[i].demand = random_below(random, 4);
    p.visits[i].service = random_below(random, 3);
    p.visits[i].opens = random_below(random, 8);
    p.visits[i].closes = random_below(random, 2) ? 8 + random_below(random, 9) : NEVER;
    p.visits[i].is_optional = !random_below(random, 3);
  }
  return p;
}

// Returns the length of a path, or NEVER if it breaks a limit.
static int64_t length_of(const instance *p, int v, const uint32_t *path, uint32_t count) {
  int64_t length = 0, now = p->vehicles[v].opens, load = 0;
  int place = p->vehicles[v].start;
  for (const uint32_t *i = path; i < path + count; place = p->visits[*i++].place) {
    length += p->distance[place * PLACES + p->visits[*i].place];
    now += p->time[place * PLACES + p->visits[*i].place];
    if (now < p->visits[*i].opens) now = p->visits[*i].opens;
    if (now > p->visits[*i].closes) return NEVER;
    now += p->visits[*i].service;
    load += p->visits[*i].demand;
  }
  const int home = place * PLACES + p->vehicles[v].finish;
  if (!count) return 0;
  return load > p->vehicles[v].capacity || now + p->time[home] > p->vehicles[v].closes
             ? NEVER
             : length + p->distance[home];
}

// Tries every way to extend a sequence of visits, and to split it between the two vehicles.
static int64_t least_cost(const instance *p, uint32_t *order, uint32_t count, unsigned taken) {
  int64_t least = NEVER, penalties = 0;
  for (uint32_t i = 0; i < VISITS; i++) {
    if (taken >> i & 1U) continue;
    penalties += p->visits[i].is_optional ? PENALTY : NEVER;
    order[count] = i;
    const int64_t cost = least_cost(p, order, count + 1, taken | 1U << i);
    if (cost < least) least = cost;
  }
  for (uint32_t split = 0; split <= count; split++) {
    const int64_t cost =
        penalties + length_of(p, 0, order, split) + length_of(p, 1, order + split, count - split);
    if (cost < least) least = cost;
  }
  return least;
}

static plsat_integer field(plsat_context *ctx, int value, int omitted) {
  return value == omitted ? 0 : plsat_constant(ctx, value);
}

static plsat_routes_handle *state(plsat_context *ctx, const instance *p, plsat_formula *absent) {
  plsat_vehicle vehicles[VEHICLES];
  plsat_visit visits[VISITS];
  for (int v = 0; v < VEHICLES; v++)
    vehicles[v] = (plsat_vehicle){plsat_constant(ctx, p->vehicles[v].start + 1),
                                  field(ctx, p->vehicles[v].finish + 1, p->vehicles[v].start + 1),
                                  field(ctx, p->vehicles[v].capacity, NEVER),
                                  field(ctx, p->vehicles[v].opens, 0),
                                  field(ctx, p->vehicles[v].closes, NEVER)};
  for (int i = 0; i < VISITS; i++) {
    absent[i] = p->visits[i].is_optional ? plsat_var(ctx, NULL) : PLSAT_FALSE;
    visits[i] = (plsat_visit){
        plsat_constant(ctx, p->visits[i].place + 1), field(ctx, p->visits[i].demand, 0),
        field(ctx, p->visits[i].service, 0),         field(ctx, p->visits[i].opens, 0),
        field(ctx, p->visits[i].closes, NEVER),      absent[i]};
  }
  return plsat_routes(ctx, p->distance, p->has_time ? p->time : NULL, PLACES, vehicles, VEHICLES,
                      visits, VISITS);
}

static void check_plan(const instance *p, plsat_routes_handle *r, plsat_model *m) {
  uint32_t visits[VISITS], lengths[VEHICLES];
  CHECK(plsat_routes_paths(r, m, visits, lengths) == PLSAT_OK);
  const uint32_t *path = visits;
  int64_t distance = 0;
  for (int v = 0; v < VEHICLES; path += lengths[v++]) {
    distance += length_of(p, v, path, lengths[v]);
    CHECK(plsat_model_value(m, plsat_routes_used(r, (size_t)v)) == (lengths[v] > 0));
    for (uint32_t k = 0; k < lengths[v]; k++) {
      const int64_t begin = integer_in(m, plsat_routes_begin(r, path[k]));
      const size_t before = k ? path[k - 1] : VISITS + (size_t)v;
      CHECK(begin >= p->visits[path[k]].opens);
      CHECK(begin <= p->visits[path[k]].closes || p->visits[path[k]].closes == NEVER);
      CHECK(integer_in(m, plsat_routes_vehicle(r, path[k])) == v + 1);
      CHECK(integer_in(m, plsat_routes_next(r, before)) == path[k] + 1);
    }
  }
  CHECK(integer_in(m, plsat_routes_distance(r)) == distance);
}

int main(void) {
  enum { CASES = 100 };
  uint64_t random = 1;
  int feasible = 0;
  for (int i = 0; i < CASES; i++) {
    const instance p = random_instance(&random);
    const int64_t least = least_cost(&p, (uint32_t[VISITS]){0}, 0, 0);
    plsat_context *const ctx = plsat_new(NULL, NULL);
    plsat_formula absent[VISITS];
    plsat_routes_handle *const r = state(ctx, &p, absent);
    plsat_memory(ctx);
    const plsat_integer cost =
        plsat_linear(ctx, (const int64_t[]){1, PENALTY},
                     INTEGERS(plsat_routes_distance(r), plsat_count(ctx, absent, VISITS)));
    plsat_call *const call = plsat_minimize_call(ctx, &cost, 1, plsat_routes_rule(r));
    CHECK((i % 2 ? plsat_run(call) : run_in_slices(call)) ==
          (least < NEVER ? PLSAT_OPTIMAL : PLSAT_UNSATISFIABLE));
    if (least < NEVER) {
      CHECK(value_of(call, 0) == least);
      check_plan(&p, r, plsat_call_model(call));
      feasible++;
    }
    plsat_routes_free(r);
    plsat_free(ctx);
  }
  CHECK(feasible > CASES / 2 && feasible < CASES);
  return 0;
}
