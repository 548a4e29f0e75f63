#include "local/routes/survey.h"

static uint32_t least_place(const fleet *f, integer place) {
  return pl_nearest_row(&f->shape.distances, place.low);
}

static void list_neighbours(const fleet *f, uint32_t visit, const uint32_t *places) {
  uint32_t *const nearest = f->neighbours + (size_t)visit * f->degree, count = 0;
  int64_t distances[NEAR_VISITS];
  if (!f->degree) return;
  // Starting after the visit itself spreads the lists where many visits are equally near.
  for (uint32_t i = 1, other = visit; i < f->shape.visits; i++) {
    other = other + 1 < f->shape.visits ? other + 1 : 0;
    const int64_t distance = pl_entry(&f->shape.distances, places[visit], places[other]);
    if (count == f->degree && distance >= distances[count - 1]) continue;
    uint32_t place = count < f->degree ? count++ : count - 1;
    for (; place && distance < distances[place - 1]; place--) {
      distances[place] = distances[place - 1];
      nearest[place] = nearest[place - 1];
    }
    distances[place] = distance;
    nearest[place] = other;
  }
}

// Each visit that is always present is left once, for another visit or for a vehicle's finish.
static fleet_survey survey_visits(const fleet *f, const integer *items, const uint32_t *places) {
  enum {
    USUAL_NEIGHBOUR = 4
  }; // A move seldom makes an arc to a visit that is further down the list.
  const fleet_shape *const shape = &f->shape;
  bool has_fixed_places = true;
  for (uint32_t v = 0; v < shape->vehicles; v++)
    has_fixed_places &= pl_is_fixed(items[pl_of_vehicle(shape, v, VEHICLE_FINISH)]);

  assert(shape->visits);
  fleet_survey total = {0};
  for (uint32_t i = 0;
       i < shape->visits && pl_tick(f->graph->ctx, (shape->visits + shape->vehicles) / 2); i++) {
    list_neighbours(f, i, places);
    const uint32_t *const near = f->neighbours + (size_t)i * f->degree;
    const uint32_t usual = f->degree ? places[near[MIN(USUAL_NEIGHBOUR, f->degree - 1)]] : 0;
    total.leg += pl_entry(&shape->distances, places[i], usual);
    total.time += (wide)pl_entry(&shape->times, places[i], usual) +
                  MAX(items[pl_of_visit(i, VISIT_SERVICE)].low, 0);
    total.demand += MAX(pl_high(f->graph->ctx, items[pl_of_visit(i, VISIT_DEMAND)]), 0);

    int64_t least = f->degree ? pl_entry(&shape->distances, places[i], places[*near]) : INT64_MAX;
    for (uint32_t v = 0; v < shape->vehicles; v++)
      least = MIN(least, pl_entry(&shape->distances, places[i],
                                  least_place(f, items[pl_of_vehicle(shape, v, VEHICLE_FINISH)])));
    has_fixed_places &= pl_is_fixed(items[pl_of_visit(i, VISIT_PLACE)]);
    if (items[pl_of_visit(i, VISIT_PRESENT)].low > 0) total.least_distance += least;
  }
  return (fleet_survey){total.leg / shape->visits, total.time / shape->visits,
                        total.demand / shape->visits, has_fixed_places ? total.least_distance : 0};
}

fleet_survey pl_survey_fleet(const fleet *f, const integer *items) {
  uint32_t *const places = NEW(f->graph->ctx, uint32_t, f->shape.visits);
  if (!places) return (fleet_survey){0};
  for (uint32_t i = 0; i < f->shape.visits; i++)
    places[i] = least_place(f, items[pl_of_visit(i, VISIT_PLACE)]);
  const fleet_survey made = survey_visits(f, items, places);
  pl_free(f->graph->ctx, places);
  return made;
}
