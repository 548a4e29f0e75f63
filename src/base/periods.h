// The open periods of a calendar. They are in order of time, and no two overlap.
#ifndef PLSAT_BASE_PERIODS_H
#define PLSAT_BASE_PERIODS_H

#include "base/context.h"

typedef struct {
  int64_t from, to;
} open_period;

typedef struct {
  const open_period *at;
  uint32_t count;
} period_list;

// Returns how many periods begin at the time or before it.
static inline uint32_t pl_periods_begun(period_list open, int64_t time) {
  uint32_t low = 0;
  for (uint32_t left = open.count; left > 1; left -= left / 2)
    low += open.at[low + left / 2].from <= time ? left / 2 : 0;
  return low + (open.count && open.at[low].from <= time);
}

// Returns the first start, from `start` on, at which the duration lies inside one period. The
// result is INT64_MAX if there is none.
static inline int64_t pl_next_fit(period_list open, int64_t start, int64_t duration) {
  for (uint32_t i = MAX(pl_periods_begun(open, start), 1) - 1; i < open.count; i++)
    if ((wide)MAX(start, open.at[i].from) + duration <= open.at[i].to)
      return MAX(start, open.at[i].from);
  return INT64_MAX;
}

// Returns the last such start up to `start`, or INT64_MIN. The duration must not be negative.
static inline int64_t pl_previous_fit(period_list open, int64_t start, int64_t duration) {
  for (uint32_t i = pl_periods_begun(open, start); i--;)
    if ((wide)open.at[i].from + duration <= open.at[i].to)
      return MIN(start, open.at[i].to - duration);
  return INT64_MIN;
}

#endif
