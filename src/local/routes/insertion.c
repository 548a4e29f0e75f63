// The stops' times give the change of the distance, the excess load and the time warp in constant
// time for each position. If nothing else depends on the plan, that estimate decides.
//
// The user's own rules are seen through the graph, in two steps. A *probe* assigns only the visit's
// vehicle, or its begin and its two arcs, which is cheap, and its energy is added to the estimate.
// The few positions with the best estimates are then tried in full. A visit whose partners are
// still out is tried on a few routes together with them, since a good place for a pickup may have
// none for its delivery.
#include "local/routes/insertion.h"

#include <math.h>

enum {
  BLINK_ONE_IN = 100, // A position is overlooked this often (Christiaens and Vanden Berghe, 2020).
  NEIGHBOURS_TRIED = 20,   // The cheapest position is nearly always on a route of one of these.
  FEWEST_NEIGHBOURS = 3,   // With fewer than this on any route, nearness says little.
  MOST_TRIED = 6,          // This many positions are tried in full...
  TRIED_WITH_PARTNERS = 3, // ...or this many routes, since each takes further insertions.
};

// Where the cost does not depend on the distance, a short route still leaves room for more visits.
// So a leg of usual length adds at least this fraction of the smallest other penalty to the energy.
#define TIE_BREAK 1e-3

typedef struct {
  double energy;
  uint32_t vehicle, position;
  bool violates;
} candidate;

typedef struct {
  fleet *fleet;
  const insertion_rule *rule;
  uint32_t visit, place;
  uint32_t last_place; // The vehicle leaves from here, after any chain that the visit heads.
  const planned_visit *own;
  int64_t demand, service;
  double per_excess, per_warp;
  double least_probed; // No probe of a position has had a lower energy.
  candidate best[MOST_TRIED];
  size_t count, wanted;
  bool only_appends; // Only the last position of each route is a candidate.
  bool leads;        // Its partners are inserted with it, and each route has one candidate at most.
} insertion;

typedef struct {
  double energy;
  bool violates;   // More constraints are violated than before.
  uint32_t broken; // This many are.
} probed;

// A probe is measured against this, and then returns to it.
typedef struct {
  graph_state state;
  int64_t cost;
} probe_start;

static probe_start begin_probe(const insertion *n) {
  return (probe_start){n->fleet->graph->now, pl_source_value(n->fleet, n->rule->goal)};
}

// Settles what has been assigned since the start, and undoes it. The cost may be left out.
static probed end_probe(const insertion *n, probe_start start, bool counts_cost) {
  invariant_graph *const g = n->fleet->graph;
  const graph_state before = start.state;
  const invariant *const goal = &g->at.at[n->rule->goal];
  probed result = {INFINITY, true, UINT32_MAX};
  if (pl_settle(g, INFINITY)) {
    const double of_cost = goal->weight * (double)(goal->value - start.cost);
    const double of_rules = pl_energy_of(g) - before.energy[0] - before.energy[1] - of_cost;
    result = (probed){of_rules + (counts_cost ? of_cost : 0), g->now.broken > before.broken,
                      g->now.broken};
  }
  pl_undo(g, before);
  g->steps += 4;
  return result;
}

// A partner that is still to be inserted moves with the visit. A rule between the two then has the
// same violation at every position, and does not tie the visit to where the partner used to be.
static void move_partners(const insertion *n, bool of_begin, int64_t value) {
  fleet *const f = n->fleet;
  for (uint32_t i = 0; i < n->own->partner_count; i++) {
    const planned_visit *const other = &f->visits[n->own->partners[i]];
    if (!pl_is_routed(f, n->own->partners[i]) && pl_is_wanted(f, n->own->partners[i]))
      pl_assign_source(f->graph, of_begin ? other->begin : other->vehicle,
                       of_begin ? MIN(MAX(value, other->opens), other->closes) : value);
  }
}

static probed probe_vehicle(const insertion *n, uint32_t vehicle) {
  fleet *const f = n->fleet;
  const bool is_idle = pl_is_idle(f, vehicle);
  if (!n->rule->asks_graph || (!f->sees_vehicles && !(f->sees_usage && is_idle)))
    return (probed){0};
  const probe_start start = begin_probe(n);
  pl_assign_source(f->graph, n->own->vehicle, vehicle + 1);
  if (is_idle) pl_assign_source(f->graph, f->routes[vehicle].first, n->visit + 1);
  move_partners(n, false, vehicle + 1);
  return end_probe(n, start, true);
}

// The link is the source that would lead to the visit, and `next` the node that would follow it.
static probed probe_position(insertion *n, int64_t begin, uint32_t link, int64_t next) {
  fleet *const f = n->fleet;
  const probe_start start = begin_probe(n);
  pl_assign_source(f->graph, n->own->begin, begin);
  move_partners(n, true, begin);
  if (link) {
    pl_assign_source(f->graph, link, n->visit + 1);
    pl_assign_source(f->graph, n->own->next, next);
  }
  const probed result = end_probe(n, start, n->rule->weighs_begin);
  n->least_probed = MIN(n->least_probed, result.energy);
  return result;
}

static bool probes_begin(const insertion *n) {
  return n->rule->asks_graph && pl_is_read(n->fleet, n->own->begin);
}

// The arcs are assigned only if a rule reads them. Those of a chain need no probe, and the first
// arc of an idle vehicle has been probed with the vehicle.
static probed probe_stop(insertion *n, const route *r, uint32_t position, int64_t begin) {
  const fleet *const f = n->fleet;
  const uint32_t link = position > 1 ? f->visits[r->stops.at[position - 1].visit].next : r->first;
  const bool reads_arcs = n->rule->asks_graph && f->sees_order && !n->own->fixed_next &&
                          r->stops.size > 2 && (pl_is_read(f, link) || pl_is_read(f, n->own->next));
  if (!reads_arcs && !probes_begin(n)) return (probed){0};
  return probe_position(n, begin, reads_arcs ? link : 0, pl_source_value(f, link));
}

// A position must have less energy than this to be kept.
static double threshold(const insertion *n) {
  return n->count < n->wanted ? INFINITY : n->best[n->count - 1].energy - n->least_probed;
}

static void keep(insertion *n, candidate made) {
  if (n->count == n->wanted && made.energy >= n->best[n->count - 1].energy) return;
  size_t place = 0;
  while (place < n->count && !(n->leads && n->best[place].vehicle == made.vehicle)) place++;
  if (place < n->count && made.energy >= n->best[place].energy) return;
  if (place == n->count) place = n->count < n->wanted ? n->count++ : n->count - 1;
  for (; place && made.energy < n->best[place - 1].energy; place--)
    n->best[place] = n->best[place - 1];
  n->best[place] = made;
}

// Adds the energy of the time warp and of the probe to the candidate's, and keeps it if it is good.
static void try_times(insertion *n, const route *r, candidate made) {
  const fleet *const f = n->fleet;
  const route_stop *const after = &r->stops.at[made.position], *const before = after - 1;
  const int64_t ready = pl_begin_after(
      f, n->own, before->leaves + pl_entry(&f->shape.times, before->place, n->place));
  const int64_t begin = MIN(ready, n->own->closes);
  const int64_t arrival =
      begin + n->service + pl_entry(&f->shape.times, n->last_place, after->place);
  const int64_t warp = before->warp_before + (ready - begin) + MAX(arrival - after->latest, 0) +
                       after->warp_after - LAST(r->stops).warp_before;
  made.energy += n->per_warp * (double)warp;
  made.violates |= warp > 0;
  f->graph->steps += 2;
  if (made.energy >= threshold(n) ||
      (n->count && !pl_random_below(&n->fleet->random, BLINK_ONE_IN)))
    return;

  const probed own = probe_stop(n, r, made.position, begin);
  keep(n, (candidate){made.energy + own.energy, made.vehicle, made.position,
                      made.violates || own.violates});
}

// A detour is taken not to be negative, so a route that is full can be passed over.
static void try_route(insertion *n, uint32_t vehicle) {
  fleet *const f = n->fleet;
  if (f->routes[vehicle].marked_in == f->stamp) return;
  f->routes[vehicle].marked_in = f->stamp;
  const route *const r = pl_route_of(f, vehicle);
  const int64_t excess =
      MAX(n->demand - r->room, 0) - pl_source_value(f, r->measures[MEASURE_EXCESS]);
  const probed rules = probe_vehicle(n, vehicle);
  const double base = rules.energy + n->per_excess * (double)excess;
  f->graph->steps += 2;
  if (base >= threshold(n) && n->count) return;

  const square_matrix *const distances = &f->shape.distances;
  const route_stop *const stops = r->stops.at;
  double limit = threshold(n);
  const uint32_t end = (uint32_t)r->stops.size;
  for (uint32_t i = n->only_appends ? end - 1 : 1; i < end; i++) {
    const int64_t detour = pl_entry(distances, stops[i - 1].place, n->place) +
                           pl_entry(distances, n->last_place, stops[i].place) - stops[i].leg;
    const double energy = base + f->slope * (double)detour;
    if (energy >= limit ||
        (f->has_chains && i + 1 < end && f->visits[stops[i].visit].fixed_previous))
      continue;
    try_times(n, r, (candidate){energy, vehicle, i, rules.violates || excess > 0});
    limit = threshold(n);
  }
  f->graph->steps += r->stops.size;
}

// Returns whether a rule ties the visit to the vehicle of one of them.
static bool try_routes_of_partners(insertion *n) {
  fleet *const f = n->fleet;
  for (uint32_t i = 0; i < n->own->partner_count; i++) {
    if (!pl_is_routed(f, n->own->partners[i])) continue;
    const uint32_t vehicle = pl_vehicle_of(f, n->own->partners[i]);
    try_route(n, vehicle);
    if (n->count && n->own->rides_with[i]) return true;
  }
  return false;
}

// Returns how many of the visit's neighbours are on a route.
static uint32_t try_nearby_routes(insertion *n) {
  fleet *const f = n->fleet;
  const uint32_t *const near = f->neighbours + (size_t)n->visit * f->degree;
  uint32_t found = 0, i = 0;
  for (; i < f->degree && found < NEIGHBOURS_TRIED; i++) {
    if (!pl_is_routed(f, near[i])) continue;
    try_route(n, pl_vehicle_of(f, near[i]));
    found++;
  }
  f->graph->steps += i;
  return found;
}

// Unless `tries_all`, this tries only vehicles that are idle. Of twins that are idle it tries one,
// unless a rule may tell them apart.
static void try_other_routes(insertion *n, bool tries_all) {
  fleet *const f = n->fleet;
  const uint32_t count = f->shape.vehicles;
  const bool tries_twins = tries_all && n->rule->asks_graph && f->sees_vehicles;
  uint32_t v = pl_random_below(&f->random, count);
  for (uint32_t i = 0; i < count; i++, v = v + 1 < count ? v + 1 : 0) {
    const bool is_idle = pl_is_idle(f, v);
    route *const twin = &f->routes[f->routes[v].twin];
    f->graph->steps += i % 2;
    if (f->routes[v].marked_in == f->stamp ||
        (is_idle ? twin->twin_marked_in == f->stamp && !tries_twins : !tries_all))
      continue;
    if (is_idle) twin->twin_marked_in = f->stamp;
    try_route(n, v);
    if (!tries_all && !f->is_mixed) break;
    if (!pl_report_steps(f->graph)) break;
  }
}

static void list_candidates(insertion *n) {
  fleet *const f = n->fleet;
  f->stamp++;
  if (n->rule->banned && f->shape.vehicles > 1) f->routes[n->rule->banned - 1].marked_in = f->stamp;
  if (probes_begin(n)) {
    probe_position(n, n->own->opens, 0, 0);
    probe_position(n, n->own->closes, 0, 0);
  }
  if (try_routes_of_partners(n)) return;
  const bool has_neighbours = try_nearby_routes(n) >= FEWEST_NEIGHBOURS;
  if (has_neighbours) try_other_routes(n, false);
  // A rule on the vehicle may be violated already, so no probe shows that a position breaks it.
  const bool is_in_doubt = n->rule->asks_graph && f->sees_vehicles && !n->own->partner_count;
  if (!has_neighbours || n->only_appends || !n->count || n->best->violates || is_in_doubt)
    try_other_routes(n, true);
}

static bool is_to_follow(const fleet *f, const planned_visit *own, uint32_t i) {
  return own->rides_with[i] && !pl_is_routed(f, own->partners[i]) &&
         pl_is_wanted(f, own->partners[i]);
}

// Returns the visit after this one in its chain, from 1, if that is wanted. Otherwise it returns 0.
static uint32_t next_in_chain(const fleet *f, uint32_t visit) {
  const uint32_t next = f->visits[visit].fixed_next;
  return next && pl_is_wanted(f, next - 1) ? next : 0;
}

static void add_stops(const insertion *n, candidate where) {
  fleet *const f = n->fleet;
  insertion_rule rule = *n->rule;
  rule.is_following = true;
  for (uint32_t next = n->visit + 1; next && pl_report_steps(f->graph);
       next = next_in_chain(f, next - 1))
    pl_add_stop(f, where.vehicle, where.position++, next - 1);
  for (uint32_t i = 0; n->leads && i < n->own->partner_count; i++)
    if (is_to_follow(f, n->own, i)) pl_insert_visit(f, n->own->partners[i], &rule);
}

// Leaves the best candidate first, with its true energy. Returns true if constraints are violated
// with it, and no fewer than were before. A candidate is not tried if it would lose even with the
// most favourable error that an estimate has had so far, so mostly one trial is enough.
static bool try_in_full(insertion *n) {
  fleet *const f = n->fleet;
  const probe_start start = begin_probe(n);
  double least_error = 0;
  for (size_t i = 0; i < n->count && pl_report_steps(f->graph); i++) {
    candidate own = n->best[i];
    if (i && own.energy + least_error >= n->best->energy) break;
    const int64_t distance = pl_source_value(f, f->totals[MEASURE_DISTANCE]),
                  seen = pl_source_value(f, f->distance);
    add_stops(n, own);
    move_partners(n, false, own.vehicle + 1);
    move_partners(n, true, pl_source_value(f, n->own->begin));
    const int64_t detour = pl_source_value(f, f->totals[MEASURE_DISTANCE]) - distance;
    pl_assign_source(f->graph, f->distance, seen);
    const probed tried = end_probe(n, start, true);
    own.energy = f->slope * (double)detour + tried.energy;
    own.violates = tried.broken && tried.broken >= start.state.broken;
    least_error = MIN(least_error, own.energy - n->best[i].energy);
    if (!i || own.energy < n->best->energy) *n->best = own;
  }
  return n->count && n->best->violates;
}

// A visit in the middle of a route delays the later ones, which their rules may forbid. One at the
// end delays none, so those positions are tried if the others fail.
static void find_position(insertion *n) {
  insertion at_end = *n;
  list_candidates(n);
  if (n->wanted == 1 || !try_in_full(n) || n->rule->is_following) return;
  at_end.only_appends = true;
  list_candidates(&at_end);
  try_in_full(&at_end);
  if (at_end.count && at_end.best->energy < n->best->energy) *n->best = *at_end.best;
}

void pl_measure_slope(fleet *f, uint32_t goal) {
  invariant_graph *const g = f->graph;
  const invariant *const distance = &g->at.at[f->distance];
  const int64_t leg = pl_usual_change(g, f->distance);
  const int64_t change =
      distance->value - leg >= distance->low ? -leg : MIN(leg, distance->high - distance->value);
  const insertion n = {f, &(insertion_rule){.goal = goal}};
  const probe_start start = begin_probe(&n);
  pl_assign_source(g, f->distance, distance->value + change);
  const double slope = change ? end_probe(&n, start, true).energy / (double)change : 0;

  double unit = g->at.at[goal].weight;
  for (route_measure m = MEASURE_EXCESS; m < MEASURES; m++)
    unit = MIN(unit, g->at.at[f->limits[m]].weight * (double)pl_usual_change(g, f->totals[m]));
  const double least = TIE_BREAK * unit / (double)leg;
  f->slope = isfinite(slope) && fabs(slope) > least ? slope : least;
}

static insertion open_insertion(fleet *f, uint32_t visit, const insertion_rule *rule) {
  const invariant_graph *const g = f->graph;
  const planned_visit *const own = &f->visits[visit];
  const bool is_seen = rule->asks_graph && (f->sees_begins || f->sees_order);
  insertion n = {f,
                 rule,
                 visit,
                 pl_place_number(f, own->place),
                 pl_place_number(f, own->place),
                 own,
                 pl_expression_value(g, own->demand),
                 pl_expression_value(g, own->service),
                 g->at.at[f->limits[MEASURE_EXCESS]].weight,
                 g->at.at[f->limits[MEASURE_WARP]].weight};
  for (uint32_t i = 0; rule->asks_graph && !rule->is_following && i < own->partner_count; i++) {
    if (!is_to_follow(f, own, i)) continue;
    n.leads = true;
    n.demand += pl_expression_value(g, f->visits[own->partners[i]].demand);
  }
  for (uint32_t next = next_in_chain(f, visit); next; next = next_in_chain(f, next - 1)) {
    const planned_visit *const later = &f->visits[next - 1];
    const uint32_t place = pl_place_number(f, later->place);
    n.demand += pl_expression_value(g, later->demand);
    n.service +=
        pl_entry(&f->shape.times, n.last_place, place) + pl_expression_value(g, later->service);
    n.last_place = place;
    f->graph->steps += 4;
  }
  n.wanted = n.leads ? TRIED_WITH_PARTNERS : is_seen ? MOST_TRIED : 1;
  return n;
}

// A chain is inserted whole. This walks back along it while the visits are on no route, and returns
// the earliest such visit. It takes the chain's later visits off their routes.
static uint32_t gather_chain(fleet *f, uint32_t visit) {
  for (uint32_t before; (before = f->visits[visit].fixed_previous) && before <= f->shape.visits &&
                        !pl_is_routed(f, before - 1) && pl_is_wanted(f, before - 1);
       f->graph->steps++)
    visit = before - 1;
  for (uint32_t next = next_in_chain(f, visit); next && pl_report_steps(f->graph);
       next = next_in_chain(f, next - 1))
    if (pl_is_routed(f, next - 1))
      pl_remove_stops(f, pl_vehicle_of(f, next - 1), pl_position_of(f, next - 1), 1);
  return visit;
}

// Returns whether the visit must follow a depot or a visit that is on a route, which leaves no
// choice.
static bool has_fixed_position(insertion *n) {
  fleet *const f = n->fleet;
  const uint32_t before = n->own->fixed_previous;
  if (!before || (before <= f->shape.visits && !pl_is_routed(f, before - 1))) return false;
  n->best[n->count++] = before > f->shape.visits
                            ? (candidate){0, before - 1 - f->shape.visits, 1}
                            : (candidate){0, pl_vehicle_of(f, before - 1),
                                          (uint32_t)pl_position_of(f, before - 1) + 1};
  return true;
}

static void choose_with_partners(fleet *f, uint32_t visit) {
  const planned_visit *const own = &f->visits[visit];
  pl_choose_visit(f, visit, true);
  for (uint32_t i = 0; i < own->partner_count; i++)
    if (own->needs[i]) pl_choose_visit(f, own->partners[i], true);
}

bool pl_insert_visit(fleet *f, uint32_t visit, const insertion_rule *rule) {
  invariant_graph *const g = f->graph;
  if (rule->asks_graph && !pl_settle(g, INFINITY)) return false;
  const bool is_optional = !pl_is_wanted(f, visit);
  if (pl_is_routed(f, visit) || (is_optional && !(f->visits[visit].choice && rule->asks_graph)))
    return true;

  const graph_state before = g->now;
  if (is_optional) choose_with_partners(f, visit);
  if (f->has_chains) visit = gather_chain(f, visit);
  if (rule->asks_graph && !pl_settle(g, INFINITY)) return false;
  const double of_presence = pl_energy_of(g) - before.energy[0] - before.energy[1];

  insertion n = open_insertion(f, visit, rule);
  if (!has_fixed_position(&n)) find_position(&n);
  if (!n.count || !pl_report_steps(g)) return false;
  if (is_optional && of_presence + n.best->energy >= rule->bonus)
    pl_undo(g, before);
  else
    add_stops(&n, *n.best);
  return pl_ok(g->ctx);
}

// A probe can make an owner pending again, so this takes no more than there were to begin with.
bool pl_follow_inputs(fleet *f, const insertion_rule *rule) {
  f->scratch.size = 0;
  while (f->pending.size) {
    const uint32_t owner = pl_take_pending(f);
    PUSH(f->graph->ctx, f->scratch, owner);
  }

  bool converges = true;
  for (size_t i = 0; i < f->scratch.size && converges && pl_report_steps(f->graph); i++) {
    const uint32_t owner = f->scratch.at[i];
    if (owner >= f->shape.visits)
      pl_update_route(f, owner - f->shape.visits);
    else if (pl_is_routed(f, owner) && pl_is_wanted(f, owner))
      pl_update_route(f, pl_vehicle_of(f, owner));
    else if (pl_is_routed(f, owner))
      pl_remove_stops(f, pl_vehicle_of(f, owner), pl_position_of(f, owner), 1);
    else if (pl_is_wanted(f, owner))
      converges = pl_insert_visit(f, owner, rule);
  }
  return converges && pl_ok(f->graph->ctx);
}
