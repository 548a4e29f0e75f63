// The generators that need only the constraint graph.
#include "engine/submodel/generators.h"

#include "base/numbers.h"

enum {
  // A walk may keep meeting what is free already, so it gives up in the end.
  TRIES_PER_DECISION = 20,
  PROBES = 64,     // This many children are searched for one that is not 0.
  MOST_BELOW = 16, // A task's presence or size rests on few variables.
};

bool pl_free_decision(neighbourhood *n, uint32_t variable) {
  const structure *const s = &n->structure;
  const variable_info *const v = &s->variables.at[variable];
  if (pl_is_free(n, variable) || v->role == VARIABLE_EQUAL || v->role == VARIABLE_LEAST ||
      v->role == VARIABLE_ROUTED)
    return false;
  const option_group group = v->role == VARIABLE_MEMBER || v->role == VARIABLE_CHEAPEST
                                 ? s->groups.at[v->owner]
                                 : (option_group){0};
  for (uint32_t i = 0; i < group.count; i++)
    pl_free_variable(n, s->members.at[group.first + i], NULL);
  pl_free_variable(n, variable, NULL);
  return true;
}

void pl_free_below(neighbourhood *n, ref atom) {
  ref queue[MOST_BELOW] = {atom};
  for (size_t i = 0, count = 1; i < count && pl_ok(n->ctx); i++) {
    const node own = *pl_node(n->ctx, queue[i]);
    const variable_info *const v = pl_info_of(&n->structure, queue[i]);
    if (v && v->role != VARIABLE_START)
      pl_free_decision(n, (uint32_t)(v - n->structure.variables.at));
    for (uint32_t k = 0; k < pl_arity(&own) && count < MOST_BELOW; k++)
      queue[count++] = pl_child(&own, k);
  }
}

// Walks down to a variable. In a sum it prefers a term that is not 0, such as an item that is in
// the bin, or a cost that is paid. Returns UINT32_MAX if it ends at a constant.
static uint32_t walk_down(neighbourhood *n, uint64_t *random, ref f) {
  while (!pl_constant(f) && !pl_info_of(&n->structure, f) && pl_tick(n->ctx, 5)) {
    const node own = *pl_node(n->ctx, f);
    const bool flips = pl_is_negation(f) && own.kind == NODE_SUM;
    if (!pl_arity(&own)) return UINT32_MAX;
    const unsigned probes = own.kind == NODE_SUM && pl_random_below(random, 4) ? PROBES : 1;
    for (unsigned i = 0; i < probes; i++) {
      f = pl_negate_if(pl_child(&own, pl_random_below(random, pl_arity(&own))), flips);
      if (probes > 1 && pl_evaluate_atom(n->base, pl_info_of(&n->structure, f) ? pl_plain(f) : f))
        break;
    }
    if (own.kind == NODE_ELEMENT && pl_constant(f)) f = pl_child(&own, 0);
  }
  const variable_info *const v = pl_info_of(&n->structure, f);
  return v ? (uint32_t)(v - n->structure.variables.at) : UINT32_MAX;
}

// Walks up from a free variable that is not 0, or from any, until it has a choice of ways down.
static ref walk_up(neighbourhood *n, uint64_t *random) {
  uint32_t variable = n->free.at[pl_random_below(random, n->free.size)];
  for (unsigned i = pl_random_below(random, 4) ? PROBES : 0; i-- && !pl_base_offset(n, variable);)
    variable = n->free.at[pl_random_below(random, n->free.size)];
  uint32_t place = pl_place_of(n, n->structure.variables.at[variable].variable);
  for (bool goes_on = true; goes_on && pl_tick(n->ctx, 10);) {
    const uint32_t first = n->first_parent.at[place], count = n->first_parent.at[place + 1] - first;
    if (!count) break;
    place = n->parents.at[first + pl_random_below(random, count)];
    goes_on =
        pl_arity(pl_node(n->ctx, n->structure.nodes.at[place])) == 1 || !pl_random_below(random, 3);
  }
  return n->structure.nodes.at[place];
}

static void grow_from(neighbourhood *n, uint64_t *random, size_t size, uint32_t seed) {
  size_t freed = 0;
  for (size_t tries = 0; freed < size && tries < TRIES_PER_DECISION * size && pl_ok(n->ctx);
       tries++) {
    if (n->free.size) seed = walk_down(n, random, walk_up(n, random));
    if (seed == UINT32_MAX || (!n->free.size && tries))
      seed = pl_random_below(random, n->structure.variables.size);
    freed += pl_free_decision(n, seed);
  }
}

static void free_neighbours(neighbourhood *n, uint64_t *random, size_t size) {
  grow_from(n, random, size, UINT32_MAX);
}

static void free_around_cost(neighbourhood *n, uint64_t *random, size_t size) {
  const formulation *const f = n->structure.given;
  ref from = f->objective;
  for (unsigned i = 0; f->soft.formulas.size && i < PROBES; i++) {
    from = f->soft.formulas.at[pl_random_below(random, f->soft.formulas.size)];
    if (!pl_evaluate(n->base, from)) break;
  }
  grow_from(n, random, size, walk_down(n, random, from));
}

// Variables that were made one after another often belong to one row or one day. A few such runs
// let the rows trade with each other.
static void free_runs(neighbourhood *n, uint64_t *random, size_t size) {
  enum { MOST_RUNS = 4 };
  const size_t count = n->structure.variables.size, runs = 1 + pl_random_below(random, MOST_RUNS);
  for (size_t run = 0; run < runs; run++)
    for (size_t v = pl_random_below(random, count), freed = 0, seen = 0;
         freed * runs < size && seen < count && pl_tick(n->ctx, 2); v = (v + 1) % count, seen++)
      freed += pl_free_decision(n, (uint32_t)v);
}

// Tours and schedules have generators of their own.
static bool has_plain_decisions(const structure *s) {
  return !s->tours.size && !s->activities.size;
}

const submodel_generator *const pl_submodel_generators[SUBMODEL_GENERATORS] = {
    &(const submodel_generator){has_plain_decisions, free_neighbours},
    &(const submodel_generator){has_plain_decisions, free_around_cost},
    &(const submodel_generator){has_plain_decisions, free_runs},
    &pl_time_window,
    &pl_some_resources,
    &pl_route_segments};
