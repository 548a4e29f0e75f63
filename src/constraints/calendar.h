// A calendar: whether a task lies inside one open period, and when work that pauses outside the
// open periods is finished.
#ifndef PLSAT_CONSTRAINTS_CALENDAR_H
#define PLSAT_CONSTRAINTS_CALENDAR_H

#include "base/periods.h"
#include "base/sort.h"
#include "formula/global.h"

// Leaves the positions of the periods, in order of time, as the values of `order`.
void pl_order_periods(context *ctx, const open_period *given, keyed *order, size_t count);

// Some period has `from <= start` and `start + duration <= to`, and the duration is not negative.
ref pl_fits_calendar(context *ctx, period_list open, integer start, integer duration);
// Returns the first time, from `start` on, by which `work` units of open time have passed since
// then. It is undefined if there is no such time, or if the work is negative.
integer pl_finish_in_calendar(context *ctx, period_list open, integer start, integer work);

#endif
