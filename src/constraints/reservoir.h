// `reservoir`: a level starts at 0, and each event that is present changes it. The changes at one
// time count together, and after each such time the level is from `least` to `most`.
#ifndef PLSAT_CONSTRAINTS_RESERVOIR_H
#define PLSAT_CONSTRAINTS_RESERVOIR_H

#include "formula/global.h"

typedef struct {
  ref present;
  integer time, change;
} given_event;

ref pl_reservoir(context *ctx, const given_event *events, size_t count, optional_integer least,
                 optional_integer most);

#endif
