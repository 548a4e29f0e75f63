// This follows "Slack induction by string removals" (Christiaens and Vanden Berghe, 2020). A string
// of consecutive visits is removed from each of a few routes that pass near one visit. The visits
// are then sorted in one of several ways, and each is inserted where it costs least.
#include "local/moves/ruin.h"

#include "local/routes/insertion.h"

#include <math.h>

enum {
  // These two are the paper's.
  LONGEST_STRING = 10,
  MEAN_REMOVED = 10,
  MOST_REMOVED = 100,        // Partners and whole routes add no more once this many are out.
  KEEPS_PARTNERS_ONE_IN = 8, // Moving a visit alone is cheap, but it cannot change a job's vehicle.
  WAITS_TRIED = 12,          // This is enough for the visits of one ruin.
};

static uint32_t goal_of(const mover *m) { return m->model->goals.at[0]; }

static void remove_stops(mover *m, fleet *f, uint32_t vehicle, size_t position, size_t count) {
  const route *const r = pl_route_of(f, vehicle);
  for (size_t i = position; i < position + count && pl_ok(m->graph->ctx); i++) {
    PUSH(m->graph->ctx, m->nodes, r->stops.at[i].visit);
    pl_choose_visit(f, r->stops.at[i].visit, false);
  }
  if (count) pl_remove_stops(f, vehicle, position, count);
}

// Half of the strings are *split*: a run of visits in the middle stays.
static void remove_string(mover *m, fleet *f, uint32_t visit, uint32_t longest) {
  const uint32_t vehicle = pl_vehicle_of(f, visit), position = (uint32_t)pl_position_of(f, visit);
  const uint32_t size = (uint32_t)f->routes[vehicle].stops.size - 2;
  if (!pl_ok(m->graph->ctx)) return;
  const uint32_t length = 1 + pl_draw(m, MIN(size, longest));
  const uint32_t kept =
      length > 1 && length < size && pl_draw(m, 2) ? (uint32_t)pl_draw_scale(m, size - length) : 0;
  const uint32_t span = length + kept, lowest = position < span ? 1 : position + 1 - span;
  const uint32_t first = lowest + pl_draw(m, MIN(position, size + 1 - span) + 1 - lowest);
  const uint32_t head = kept ? 1 + pl_draw(m, length - 1) : length;
  remove_stops(m, f, vehicle, first + head + kept, length - head);
  remove_stops(m, f, vehicle, first, head);
}

// A route gives a second string only if there are too few routes nearby.
static void remove_strings(mover *m, fleet *f, uint32_t visit) {
  const uint32_t *const near = f->neighbours + (size_t)visit * f->degree;
  const size_t size =
      pl_is_routed(f, visit) ? pl_route_of(f, pl_vehicle_of(f, visit))->stops.size - 2 : 0;
  const uint32_t longest = size ? (uint32_t)MIN(MAX(size, 2), LONGEST_STRING) : LONGEST_STRING;
  const double most = 4.0 * MEAN_REMOVED / (1 + longest) - 1;
  uint32_t strings = 1 + (uint32_t)(most * pl_random_fraction(&m->random));
  f->stamp++;
  for (unsigned repeats = 0; repeats < 2; repeats++) {
    for (uint32_t i = 0; strings && i <= f->degree && pl_ok(m->graph->ctx);
         i++, m->graph->steps++) {
      const uint32_t other = i ? near[i - 1] : visit;
      if (!pl_is_routed(f, other)) continue;
      route *const r = &f->routes[pl_vehicle_of(f, other)];
      if (r->marked_in == f->stamp && (!repeats || pl_draw(m, LONGEST_STRING))) continue;
      r->marked_in = f->stamp;
      remove_string(m, f, other, longest);
      strings--;
    }
  }
}

static void remove_partners(mover *m, fleet *f) {
  for (size_t i = 0; i < m->nodes.size && m->nodes.size < MOST_REMOVED; i++) {
    const planned_visit *const own = &f->visits[m->nodes.at[i]];
    for (uint32_t k = 0; k < own->partner_count && pl_ok(m->graph->ctx); k++)
      if (pl_is_routed(f, own->partners[k]))
        remove_stops(m, f, pl_vehicle_of(f, own->partners[k]), pl_position_of(f, own->partners[k]),
                     1);
  }
}

// The optional visits nearby that are left out get their chance too.
static void list_absent(mover *m, const fleet *f, uint32_t visit) {
  const uint32_t *const near = f->neighbours + (size_t)visit * f->degree;
  uint64_t left = pl_draw_scale(m, (uint64_t)2 * MEAN_REMOVED);
  for (uint32_t i = 0; left && i <= f->degree; i++, m->graph->steps++) {
    const uint32_t other = i ? near[i - 1] : visit;
    if (f->visits[other].choice && !pl_is_routed(f, other) && (!i || pl_draw(m, 2)))
      left -= PUSH(m->graph->ctx, m->nodes, other);
  }
}

typedef enum {
  AT_RANDOM,
  LARGEST_FIRST,
  FARTHEST_FIRST,
  NEAREST_FIRST,
  TIGHTEST_FIRST
} visit_order;

static void sort_visits(mover *m, const fleet *f, visit_order order) {
  pl_shuffle(m, m->nodes.at, m->nodes.size);
  if (order == AT_RANDOM) return;
  const uint32_t depot = pl_place_number(f, f->routes[pl_draw(m, f->shape.vehicles)].start);
  m->order.size = 0;
  for (size_t i = 0; i < m->nodes.size; i++) {
    const planned_visit *const own = &f->visits[m->nodes.at[i]];
    const int64_t distance = pl_entry(&f->shape.distances, depot, pl_place_number(f, own->place));
    const int64_t key = order == LARGEST_FIRST    ? -pl_expression_value(m->graph, own->demand)
                        : order == FARTHEST_FIRST ? -distance
                        : order == NEAREST_FIRST  ? distance
                                                  : own->closes - own->opens;
    PUSH(m->graph->ctx, m->order, (keyed){pl_signed_key(key), m->nodes.at[i]});
  }
  pl_sort_within(m->graph->ctx, m->order.at, m->order.size);
  for (size_t i = 0; i < m->order.size; i++) m->nodes.at[i] = (uint32_t)m->order.at[i].value;
}

static insertion_rule rule_for(const mover *m, const fleet *f) {
  const bool is_seen = f->sees_vehicles || f->sees_begins || f->sees_usage || f->sees_order;
  return (insertion_rule){is_seen || f->has_choices, .goal = goal_of(m)};
}

// A visit's partners follow it at once, before other visits take their room.
static bool insert_with_partners(fleet *f, uint32_t visit, const insertion_rule *rule) {
  if (pl_is_routed(f, visit)) return true;
  bool converges = pl_insert_visit(f, visit, rule);
  const planned_visit *const own = &f->visits[visit];
  for (uint32_t k = 0; k < own->partner_count && converges && pl_is_routed(f, visit); k++)
    converges = pl_insert_visit(f, own->partners[k], rule);
  return converges;
}

static bool release_fleet(fleet *f, const insertion_rule *rule, bool converges) {
  converges = converges && (!f->pending.size || pl_follow_inputs(f, rule));
  f->is_held = false;
  if (f->pending.size) pl_enqueue_invariant(f->graph, f->index);
  return converges;
}

// Some optional visits pay only together, so half of the time they get a bonus. That is worth up to
// the longest round trip, and mostly far less.
static bool recreate(mover *m, fleet *f, insertion_rule rule) {
  // The first four have the paper's weights.
  static const visit_order orders[] = {
      AT_RANDOM,     AT_RANDOM,     AT_RANDOM,      AT_RANDOM,      LARGEST_FIRST, LARGEST_FIRST,
      LARGEST_FIRST, LARGEST_FIRST, FARTHEST_FIRST, FARTHEST_FIRST, NEAREST_FIRST, TIGHTEST_FIRST};
  if (f->has_choices && pl_draw(m, 2))
    rule.bonus =
        fabs(f->slope) * (double)pl_draw_scale(m, 2 * (uint64_t)f->shape.distances.largest + 1);
  sort_visits(m, f, orders[pl_draw(m, sizeof orders / sizeof *orders)]);
  bool converges = m->nodes.size && pl_ok(m->graph->ctx);
  for (size_t i = 0; i < m->nodes.size && converges; i++)
    converges = insert_with_partners(f, m->nodes.at[i], &rule);
  return release_fleet(f, &rule, converges) && pl_repair_by_waiting(m, f);
}

static void hold_fleet(mover *m, fleet *f) {
  f->is_held = true;
  f->random = pl_random(&m->random);
  m->nodes.size = 0;
  pl_measure_slope(f, goal_of(m));
}

bool pl_ruin_strings(mover *m, fleet *f, uint32_t visit, bool weighs_begin) {
  insertion_rule rule = rule_for(m, f);
  rule.weighs_begin = weighs_begin;
  hold_fleet(m, f);
  remove_strings(m, f, visit);
  if (pl_draw(m, KEEPS_PARTNERS_ONE_IN)) remove_partners(m, f);
  if (f->has_choices) list_absent(m, f, visit);
  return recreate(m, f, rule);
}

bool pl_ruin_route(mover *m, fleet *f, uint32_t vehicle) {
  insertion_rule rule = rule_for(m, f);
  rule.banned = vehicle + 1;
  rule.weighs_begin = true;
  const size_t size = pl_route_of(f, vehicle)->stops.size - 2;
  if (!size || size > MOST_REMOVED || f->shape.vehicles < 2) return false;
  hold_fleet(m, f);
  remove_stops(m, f, vehicle, 1, size);
  remove_partners(m, f);
  return recreate(m, f, rule);
}

// The constraints that the move has violated are on the trail.
bool pl_repair_by_waiting(mover *m, fleet *f) {
  invariant_graph *const g = m->graph;
  if (!f->gains_by_waiting) return true;
  if (!pl_settle(g, INFINITY)) return false;
  for (size_t i = g->now.trail, tries = 0; i-- && tries < WAITS_TRIED && g->now.broken;
       g->steps++) {
    const invariant *const n = &g->at.at[g->trail[i].index];
    if (!n->is_hard || !n->value || pl_is_limit_of(f, g->trail[i].index)) continue;
    const target t = pl_descend_to_repair(m, g->trail[i].index);
    tries++;
    if (!t.decision || t.change <= 0 || t.decision->kind != DECISION_VISIT ||
        m->model->fleets.at[t.decision->owner] != f || t.decision->place == f->shape.visits)
      continue;

    const graph_state before = g->now;
    const double energy = pl_energy_of(g);
    pl_set_release(f, t.decision->place, pl_value_of(m, t.decision) + t.change);
    if (!pl_settle(g, energy) || pl_energy_of(g) >= energy) pl_undo(g, before);
  }
  return pl_ok(g->ctx);
}

// The visits that are far from a depot come first, and so start the routes. An optional visit is
// taken wherever it fits, since it is easier to drop one than to find several that pay together.
bool pl_construct_routes(mover *m, fleet *f) {
  invariant_graph *const g = m->graph;
  if (!pl_settle(g, INFINITY)) return false;
  insertion_rule rule = rule_for(m, f);
  rule.weighs_begin = true;
  hold_fleet(m, f);
  pl_study_partners(f);
  rule.bonus = 2 * fabs(f->slope) * (double)f->shape.distances.largest;
  for (uint32_t i = 0; i < f->shape.visits; i++) PUSH(g->ctx, m->nodes, i);
  sort_visits(m, f, FARTHEST_FIRST);

  bool converges = true;
  for (size_t i = 0; i < m->nodes.size && converges; i++) {
    g->now.trail = 0;
    converges = pl_ok(g->ctx) && insert_with_partners(f, m->nodes.at[i], &rule) &&
                pl_repair_by_waiting(m, f);
  }
  return release_fleet(f, &rule, converges);
}
