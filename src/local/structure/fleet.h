// The operands of `routes`, as the constraint and local search both read them.
//
// The plan is one cycle, the *giant tour*. Its nodes are the visits and then a depot node for each
// vehicle. A vehicle's route runs from its own depot node to that of the next vehicle, and a visit
// that is absent is its own successor. Successors, vehicles and places count from 1.
#ifndef PLSAT_LOCAL_STRUCTURE_FLEET_H
#define PLSAT_LOCAL_STRUCTURE_FLEET_H

#include "base/square_matrix.h"

// The operands are those of each visit, those of each vehicle, and then those of the whole.
typedef enum {
  VISIT_NEXT,
  VISIT_VEHICLE,
  VISIT_BEGIN,
  VISIT_PRESENT,
  VISIT_PLACE,
  VISIT_DEMAND,
  VISIT_SERVICE,
  VISIT_FIELDS
} visit_field;

typedef enum {
  VEHICLE_NEXT,
  VEHICLE_START,
  VEHICLE_FINISH,
  VEHICLE_CAPACITY,
  VEHICLE_OPENS,
  VEHICLE_CLOSES,
  VEHICLE_FIELDS
} vehicle_field;

// The last two are the nodes of the matrices.
typedef enum { FLEET_DISTANCE, FLEET_DISTANCES, FLEET_TIMES } fleet_field;

// There is at least one visit, and at least one vehicle.
typedef struct {
  uint32_t visits, vehicles;
  square_matrix distances, times;
} fleet_shape;

// These return the position of an operand. Visits and vehicles count from 0 here.
static inline uint32_t pl_of_visit(uint32_t visit, visit_field field) {
  return visit * VISIT_FIELDS + field;
}

static inline uint32_t pl_of_vehicle(const fleet_shape *f, uint32_t vehicle, vehicle_field field) {
  return f->visits * VISIT_FIELDS + vehicle * VEHICLE_FIELDS + field;
}

static inline uint32_t pl_of_fleet(const fleet_shape *f, fleet_field field) {
  return f->visits * VISIT_FIELDS + f->vehicles * VEHICLE_FIELDS + field;
}

// Returns the position of the successor of a node, which counts from 0.
static inline uint32_t pl_successor_of(const fleet_shape *f, uint32_t stop) {
  return stop < f->visits ? pl_of_visit(stop, VISIT_NEXT)
                          : pl_of_vehicle(f, stop - f->visits, VEHICLE_NEXT);
}

// Returns the node, from 0, at which the vehicle's route ends.
static inline uint32_t pl_end_of_route(const fleet_shape *f, uint32_t vehicle) {
  return f->visits + (vehicle + 1 < f->vehicles ? vehicle + 1 : 0);
}

#endif
