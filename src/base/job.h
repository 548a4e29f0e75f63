// A job is the top-level task of one call. Its caller advances it in slices of time, and it stops
// at a timeout, a conflict limit, a memory limit, an interrupt or one of its goals.
#ifndef PLSAT_BASE_JOB_H
#define PLSAT_BASE_JOB_H

#include "base/task.h"

typedef struct {
  double timeout;     // seconds, or INFINITY
  uint64_t conflicts; // or UNLIMITED
  size_t memory;      // bytes, or SIZE_MAX
} limits;

typedef struct {
  context *ctx;
  task *task; // null once the job is over
  budget budget;
  double started, deadline;
  size_t room; // the bytes that it may still take, or SIZE_MAX
  // If set, an interrupt is ignored in the first slice, and stays pending for the next job.
  bool patient;
  // Why the job was cut short, or PLSAT_OK. PLSAT_ERROR_MEMORY means that it passed its own memory
  // limit and has unwound; no error is pending.
  plsat_status stop;
  // It was stopped inside a step, so the data that it was changing cannot be used again.
  bool has_abandoned_step;
} job;

// Seconds between reports of progress: often enough to look live, and no cost to a search.
#define PROGRESS_INTERVAL 0.1

limits pl_no_limits(void);

// The host's maximum timeout caps the one given. Both count from the start of the call.
void pl_job_start(job *j, context *ctx, limits allowed, void (*body)(void *), void *argument);
// Runs for about `seconds`, or until a watched job finds a better solution. Returns true once the
// job is over; if it failed, the error is pending.
bool pl_job_advance(job *j, double seconds);
// Moves its start and its deadline later, so that a wait does not count against its timeout.
void pl_job_postpone(job *j, double seconds);
// Ends the job now, unless it is over already.
void pl_job_stop(job *j, plsat_status reason);

// A lock guards an object that serves one job at a time. A zeroed lock is free.
typedef struct {
  job *user;
} lock;

// Fails if the lock is taken. `what` names the object.
bool pl_lock_is_free(context *ctx, const lock *l, const char *what);
// Interrupts the job that holds the lock, if any.
void pl_lock_break(lock *l);

const char *pl_stop_name(plsat_status reason);

#endif
