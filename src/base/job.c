#include "base/job.h"

#include <math.h>

// A job may run this many seconds past its deadline to finish a step, which saves its solver for
// the next call. It is about one frame of a game.
static const double grace = 0.02;

limits pl_no_limits(void) { return (limits){INFINITY, UNLIMITED, SIZE_MAX}; }

void pl_job_start(job *j, context *ctx, limits allowed, void (*body)(void *), void *argument) {
  const double timeout =
      ctx->max_timeout > 0 ? MIN(allowed.timeout, ctx->max_timeout) : allowed.timeout;
  *j = (job){.ctx = ctx,
             .task = pl_task_new(ctx, body, argument),
             .room = allowed.memory,
             .started = ctx->call_began > 0 ? ctx->call_began : pl_now()};
  j->deadline = j->started + timeout;
  j->budget.conflict_limit = allowed.conflicts;
}

void pl_job_postpone(job *j, double seconds) {
  assert(seconds >= 0);
  j->started += seconds;
  j->deadline += seconds;
  if (j->budget.improved_at > 0) j->budget.improved_at += seconds;
}

static void end(job *j) {
  task *const t = j->task;
  j->task = NULL;
  pl_task_free(t);
}

void pl_job_stop(job *j, plsat_status reason) {
  if (!j->task) return;
  j->stop = reason;
  j->ctx->has_abandoned_step = false;
  end(j);
  j->has_abandoned_step = j->ctx->has_abandoned_step;
}

static double time_of_stall(const budget *b) {
  return b->improved_at > 0 && !b->is_proved ? b->improved_at + b->goals.stall : (double)INFINITY;
}

// This is tested as a slice begins, so the caller has seen the solution that ended the last one.
static bool has_met_goal(job *j, double now) {
  if (j->budget.reached)
    pl_job_stop(j, j->budget.reached);
  else if (now >= time_of_stall(&j->budget) + (j->budget.is_within_step ? grace : 0))
    pl_job_stop(j, PLSAT_STALL);
  return !j->task;
}

// Taking the interrupt clears it, so each request stops exactly one job.
static bool must_stop(job *j, double now) {
  context *const ctx = j->ctx;
  if (atomic_load(&ctx->interrupt) && atomic_exchange(&ctx->interrupt, false))
    pl_job_stop(j, PLSAT_INTERRUPTED);
  else if (now >= j->deadline + (j->budget.is_within_step ? grace : 0))
    pl_job_stop(j, PLSAT_TIMEOUT);
  else if (j->budget.conflicts >= j->budget.conflict_limit && !j->budget.is_within_step)
    pl_job_stop(j, PLSAT_CONFLICTS);
  return !j->task;
}

// The memory limit counts only what the job allocates and frees, not what others do in its pauses.
static bool run_within_limits(job *j) {
  context *const ctx = j->ctx;
  ctx->budget = &j->budget;
  ctx->ceiling = ctx->bytes + MIN(j->room, SIZE_MAX - ctx->bytes);
  const bool finished = pl_task_run(j->task, UNLIMITED);
  if (ctx->ceiling != SIZE_MAX) j->room = ctx->ceiling - ctx->bytes;
  ctx->ceiling = SIZE_MAX;
  ctx->budget = NULL;
  return finished;
}

bool pl_job_advance(job *j, double seconds) {
  const double now = pl_now();
  if (!j->task || has_met_goal(j, now)) return true;
  if ((!j->patient || now >= j->deadline) && must_stop(j, now)) return true;
  context *const ctx = j->ctx;
  assert(!ctx->task);

  j->budget.pause_at = MIN(MIN(j->deadline, time_of_stall(&j->budget)), now + seconds);
  j->budget.news = j->budget.is_within_step = false;
  if (!run_within_limits(j) && pl_ok(ctx)) return must_stop(j, pl_now());
  end(j);
  if (ctx->remedy == REMEDY_HIGHER_LIMIT) j->stop = pl_recover(ctx);
  return true;
}

// The holder may be an abandoned coroutine, which releases the lock once it is collected.
bool pl_lock_is_free(context *ctx, const lock *l, const char *what) {
  if (!l->user) return true;
  if (pl_ok(ctx)) ctx->remedy = REMEDY_DEAD_CALL;
  return pl_fail(
      ctx, PLSAT_ERROR_MISUSE,
      "the %s is busy (a callback or a suspended coroutine is in the middle of a call on it)",
      what);
}

void pl_lock_break(lock *l) {
  if (l->user) pl_job_stop(l->user, PLSAT_INTERRUPTED);
  l->user = NULL;
}

const char *pl_stop_name(plsat_status reason) {
  if (reason == PLSAT_TIMEOUT) return "timeout";
  if (reason == PLSAT_ERROR_MEMORY) return "memory";
  if (reason == PLSAT_GAP) return "gap";
  if (reason == PLSAT_TARGET) return "target";
  if (reason == PLSAT_STALL) return "stall";
  return reason == PLSAT_CONFLICTS ? "conflicts" : "interrupted";
}
