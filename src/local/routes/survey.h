// What one pass over the matrix says of a fleet's visits. A place that is an integer is taken to
// have its least value.
#ifndef PLSAT_LOCAL_ROUTES_SURVEY_H
#define PLSAT_LOCAL_ROUTES_SURVEY_H

#include "local/routes/fleet.h"

typedef struct {
  wide leg, time, demand; // These are usual sizes. The time includes the service.
  wide least_distance;    // No plan is shorter.
} fleet_survey;

// Also lists the fleet's `neighbours`. `items` are the operands of its constraint. It ticks.
fleet_survey pl_survey_fleet(const fleet *f, const integer *items);

#endif
