// `routes`: each visit that is present is on the route of one vehicle, within that vehicle's
// capacity and within all windows. local/structure/fleet.h describes the node's operands.
#ifndef PLSAT_CONSTRAINTS_ROUTES_ROUTES_H
#define PLSAT_CONSTRAINTS_ROUTES_ROUTES_H

#include "formula/global.h"
#include "local/structure/fleet.h"

// This keeps the positions of the operands within 32 bits.
enum { MOST_STOPS = 1 << 24 };

// The builder makes the variables of the last line of each of these structs.
typedef struct {
  ref present;
  integer place, demand, service;
  optional_integer opens, closes;
  integer next, vehicle, begin;
} given_visit;

typedef struct {
  ref present;
  integer start, finish;
  optional_integer capacity, opens, closes;
  integer next;
} given_vehicle;

typedef struct {
  integer distances, times; // These are nodes of matrices.h, of one size.
  given_visit *visits;
  given_vehicle *vehicles;
  uint32_t visit_count, vehicle_count;
  integer distance;
} given_routes;

// Returns the rule that ties the new variables to a plan. Nothing that it makes is pinned.
ref pl_routes(context *ctx, given_routes *given);

// Counts the visits of the `routes` that are conjuncts of the formula. It ticks.
size_t pl_count_visits(context *ctx, ref f);

// The rest is for the files of this folder.
struct decomposition;
struct translator;
fleet_shape pl_shape_of_routes(const context *ctx, const node *n);
void pl_decompose_routes(struct decomposition *d, const node *n);
void pl_post_capacity_cuts(struct translator *t, const node *n, lit guard);
extern const global_kind pl_routes_kind;

#endif
