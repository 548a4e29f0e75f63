// A task is a computation that can be advanced a little at a time. It runs on a fiber, so an
// algorithm is written as plain loops and can even pause inside a solver that has no way to resume.
// Pausing changes nothing in the computation, which keeps answers repeatable.
//
// Long loops report their work with `pl_tick`. That is where a task pauses: for the job that drives
// it (job.h), or for a parent task that shares out time. Other code runs during a pause, and the
// graph may be collected. So across a tick no pointer into the node table may be held, and no
// formula that is not pinned.
//
// Work is reported in one of three ways:
//
// - `pl_tick` stands between two steps, where the data is consistent. A turn can end there, and
//   whatever a cancelled task leaves behind can be used again.
// - `pl_tick_within` stands inside a step, such as one run of a propagator. It pauses only for the
//   job, and only once the step has grown long, so no step can hold up the host. A task that is
//   cancelled there unwinds as from an error, and the solver that it worked on is thrown away.
// - `pl_spend` never pauses. It is only for code that holds a node's address or an unpinned
//   formula.
//
// Outside a task the same ticks keep a call within the host's maximum timeout: past it, or after an
// interrupt, they fail with PLSAT_TIMEOUT or PLSAT_INTERRUPTED as the error.
#ifndef PLSAT_BASE_TASK_H
#define PLSAT_BASE_TASK_H

#include "base/context.h"

#include "platform/clock.h"

typedef struct task task;

// When a search for an optimum may end early. Zeroed, it never does.
typedef struct {
  bool has_gap, has_target, has_stall;
  bool maximize;
  double gap, stall;
  wide target; // in the units of the bounds that are reported
} search_goals;

static inline bool pl_meets_target(const search_goals *g, wide value) {
  return g->maximize ? value >= g->target : value <= g->target;
}

// What the running job may spend, and what it has to report.
typedef struct budget {
  double pause_at; // on the clock of pl_now
  uint64_t conflicts, conflict_limit;
  bool watched;        // whether to pause when there is news
  bool news;           // a better solution was found
  bool is_within_step; // it last paused in `pl_tick_within`
  bool has_lower, has_upper;
  wide lower, upper;
  unsigned places; // both have been multiplied by ten to this
  // If this is not 0, the search's objective is this many times the one that is reported, plus
  // less.
  wide unit;
  search_goals goals;
  plsat_status reached; // the gap or the target, or PLSAT_OK
  double improved_at;   // when it last found a better solution, or 0 before the first
  bool is_proved;       // the bounds have met
  statistics statistics;
} budget;

#define UNLIMITED UINT64_MAX

enum { WORK_PER_MILLISECOND = 100000 };

task *pl_task_new(context *ctx, void (*body)(void *), void *argument);
// A task that is under way is first cancelled: its ticks and allocations fail until its body has
// returned. That leaves no error behind. Takes null.
void pl_task_free(task *t);
// Frees the fibers that were kept for reuse.
void pl_task_free_spares(context *ctx);

// Advances `t` by about `work` units; true once its body has returned. Called from another task, it
// passes the job's pauses up. If that task is cancelled, `t` stays as it is and can be run again.
bool pl_task_run(task *t, uint64_t work);

typedef struct {
  uint64_t work;
  double seconds; // These include the tasks that it has run, but not the pauses of the job.
} task_usage;

// What a task has used so far. It must be paused, or be the one that is running.
task_usage pl_task_usage(const task *t);
// Counts work that a child task has done as the running task's own. That task's next tick is its
// chance to pause.
void pl_charge_child_work(context *ctx, uint64_t work);

// Starts the clock of a call from the host or a script.
static inline void pl_begin_call(context *ctx) {
  ctx->call_began = 0;
  ctx->fuel = ctx->period;
}

// Pauses if the job or the parent wants that. False if the caller must unwind.
bool pl_checkpoint(context *ctx);

// Accounts for work, in units of roughly 10 ns. False if the caller must unwind.
static inline bool pl_tick(context *ctx, size_t work) {
  return (ctx->fuel -= (int64_t)work) > 0 || pl_checkpoint(ctx);
}

// The slow path of `pl_tick_within`.
bool pl_checkpoint_within(context *ctx);

// The same inside a step.
static inline bool pl_tick_within(context *ctx, size_t work) {
  return (ctx->fuel -= (int64_t)work) > 0 || pl_checkpoint_within(ctx);
}

// `APPEND` in pieces, with `pl_tick_within` between them. After an error, only some of the elements
// may have been appended.
#define APPEND_WITHIN(ctx, a, from, n)                                                             \
  pl_append_within(ctx, &(a).at, &(a).size, &(a).capacity, from, n, sizeof *(a).at)
bool pl_append_within(context *ctx, void *slot, size_t *size, size_t *capacity, const void *from,
                      size_t count, size_t element_size);

// As `pl_tick`, where a pause would not be safe. A task pauses at its next tick instead.
static inline bool pl_spend(context *ctx, size_t work) {
  return (ctx->fuel -= (int64_t)work) > 0 || (ctx->task ? pl_ok(ctx) : pl_checkpoint(ctx));
}

// The work that the running task has done so far.
uint64_t pl_work_done(const context *ctx);
// Ends the running task's turn, as if it had used up its work. False if the caller must unwind.
bool pl_end_turn(context *ctx);
// Pauses the job now, whatever is left of its slice. No other task runs before this one goes on.
void pl_wait_for_caller(context *ctx);

// Counts a solver's conflict against the job's limit. May pause.
void pl_count_conflict(context *ctx);
// How a search that has a solution stands against its goals.
typedef struct {
  double distance, magnitude; // from the best value to the bound, and the larger of the two
  bool meets_target, improved;
} search_standing;

// For numbers that are too large for `pl_report_bounds`. It may pause.
void pl_report_standing(context *ctx, search_standing now);
// Tells the job of bounds on the optimum. `improved` says that a better solution was found. It may
// pause.
void pl_report_bounds(context *ctx, const wide *lower, const wide *upper, bool improved);
// The same for bounds on a cost, which is the objective or, if `negated`, its negative.
void pl_report_cost(context *ctx, wide lower, const wide *upper, bool negated, bool improved);

#endif
