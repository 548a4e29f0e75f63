// Shares out turns among the strategies of one portfolio. Turns are measured in work, not time, so
// the outcome is the same on every run.
#ifndef PLSAT_ENGINE_SCHEDULE_H
#define PLSAT_ENGINE_SCHEDULE_H

#include "engine/portfolio.h"

typedef struct {
  portfolio shared;
  task *tasks[STRATEGIES];
  double spent[STRATEGIES]; // work over share; whoever has spent least goes next
} schedule;

// Of `start`, set `ctx`, `problem`, `choice`, `changed`, `owner` and `enabled`. The schedule must
// not move afterwards.
void pl_schedule_init(schedule *s, portfolio start);
// Gives out about `work`. Once the portfolio is decided, frees all but its best solution. False
// when it is over.
bool pl_schedule_advance(schedule *s, uint64_t work);
// Stops the strategies, and keeps what they have found.
void pl_schedule_end(schedule *s);
// Takes a zeroed schedule too.
void pl_schedule_free(schedule *s);

#endif
