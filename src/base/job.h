// A job is a task as its caller sees it: advanced in slices of time, and stopped by a timeout, a
// limit on conflicts or an interrupt.
#ifndef PLSAT_BASE_JOB_H
#define PLSAT_BASE_JOB_H

#include "base/task.h"

typedef struct {
  double timeout;     // seconds, or INFINITY
  uint64_t conflicts; // or UNLIMITED
} limits;

typedef struct {
  context *ctx;
  task *task; // null once the job is over
  budget budget;
  double started, deadline;
  bool patient; // set it before the start: an early interrupt is left for the next job, unless this
                // runs long
  plsat_status stop; // why the job was cut short, or PLSAT_OK
} job;

limits pl_no_limits(void);

// The host's maximum timeout caps the one given.
void pl_job_start(job *j, context *ctx, limits allowed, void (*body)(void *), void *argument);
// Runs for about `seconds`, or until there is news. True when the job is over; if it failed, the
// error is pending.
bool pl_job_advance(job *j, double seconds);
// Ends the job now, unless it is over already.
void pl_job_stop(job *j, plsat_status reason);

// "timeout", "conflicts" or "interrupted".
const char *pl_stop_name(plsat_status reason);

#endif
