#include "base/task.h"

#include "base/array.h"
#include "platform/fiber.h"

#include <math.h>

// The pages of a fiber that a solver's calls touch. They bypass the allocator.
enum { RESIDENT_STACK = 16 << 10 };

// A step is long once it has run this many periods past a checkpoint, which is about a millisecond.
// Most steps are far shorter, and so are never cut in two.
enum { PERIODS_OF_LONG_STEP = 10 };

// An interrupt is meant for a search, so a builder takes it only once a person would notice a wait.
static const double builder_patience = 0.1;

typedef enum { FRESH, RUNNING, PAUSED_FOR_JOB, PAUSED_FOR_PARENT, FINISHED } task_state;

struct task {
  context *ctx;
  fiber *fiber;
  void (*body)(void *);
  void *argument;
  task_state state;
  bool cancelled;
  uint64_t work, work_limit;
  uint64_t polled; // its work when it last had the chance to pause
  double seconds, resumed_at;
  size_t charged;
};

static void suspend(task *t, task_state state) {
  assert(t == t->ctx->task);
  t->state = state;
  pl_fiber_leave(t->fiber);
}

static void resume(task *t) {
  assert(t->state != RUNNING && t->state != FINISHED);
  context *const ctx = t->ctx;
  task *const parent = ctx->task;
  const int64_t parent_fuel = ctx->fuel;

  ctx->task = t;
  ctx->cancelled = t->cancelled;
  ctx->fuel = pl_ok(ctx) ? ctx->period : 0;
  t->state = RUNNING;
  t->resumed_at = parent ? pl_now() : 0; // A job's own task needs no clock.
  pl_fiber_enter(t->fiber);
  if (parent) t->seconds += pl_now() - t->resumed_at;

  ctx->task = parent;
  ctx->cancelled = parent && parent->cancelled;
  ctx->fuel = pl_ok(ctx) ? parent_fuel : 0;
}

// The loop lets a fiber serve one body after another.
static void serve(void *argument) {
  task *const t = argument;
  for (;;) {
    t->body(t->argument);
    t->work = pl_work_done(t->ctx);
    suspend(t, FINISHED);
  }
}

static void destroy(task *t) {
  pl_fiber_free(t->fiber);
  pl_free(t->ctx, t);
}

static task *create(context *ctx) {
  task *const t = NEW(ctx, task, 1);
  if (!t) return NULL;
  t->fiber = pl_fiber_new(serve, t);
  if (t->fiber) return t;
  pl_free(ctx, t);
  pl_fail_memory(ctx);
  return NULL;
}

task *pl_task_new(context *ctx, void (*body)(void *), void *argument) {
  if (!pl_ok(ctx)) return NULL;
  task *const t = ctx->spares ? ctx->spare[--ctx->spares] : create(ctx);
  if (!t) return NULL;
  *t = (task){.ctx = ctx, .fiber = t->fiber, .body = body, .argument = argument, .state = FRESH};
  if (pl_charge(ctx, &t->charged, RESIDENT_STACK)) return t;
  pl_task_free(t);
  return NULL;
}

void pl_task_free(task *t) {
  if (!t) return;
  context *const ctx = t->ctx;
  if (t->state != FRESH && t->state != FINISHED) {
    t->cancelled = true;
    resume(t);
    assert(t->state == FINISHED);
  }

  pl_charge(ctx, &t->charged, 0);
  if (ctx->spares < SPARE_TASKS)
    ctx->spare[ctx->spares++] = t;
  else
    destroy(t);
}

void pl_task_free_spares(context *ctx) {
  while (ctx->spares) destroy(ctx->spare[--ctx->spares]);
}

bool pl_task_run(task *t, uint64_t work) {
  context *const ctx = t->ctx;
  t->work_limit = work > UNLIMITED - t->work ? UNLIMITED : t->work + work;
  while (t->state != FINISHED && pl_ok(ctx)) {
    resume(t);
    if (t->state != PAUSED_FOR_JOB || !ctx->task) break;
    pl_wait_for_caller(ctx);
  }
  return t->state == FINISHED;
}

task_usage pl_task_usage(const task *t) {
  if (t != t->ctx->task) return (task_usage){t->work, t->seconds};
  return (task_usage){pl_work_done(t->ctx), t->seconds + pl_now() - t->resumed_at};
}

void pl_charge_child_work(context *ctx, uint64_t work) {
  if (ctx->task) ctx->task->polled += work; // The child had its own chances to pause.
  pl_spend(ctx, work);
}

static bool time_is_up(context *ctx) {
  return ctx->budget && (atomic_load_explicit(&ctx->interrupt, memory_order_relaxed) ||
                         pl_now() >= ctx->budget->pause_at);
}

static bool job_wants_pause(context *ctx) {
  const budget *const b = ctx->budget;
  return b && ((b->news && b->watched) || b->reached || b->conflicts >= b->conflict_limit ||
               time_is_up(ctx));
}

static void note_poll(task *t, uint64_t work) {
  t->ctx->longest_stretch = MAX(t->ctx->longest_stretch, work - MIN(work, t->polled));
  t->polled = work;
}

static void keep_time(context *ctx) {
  const double now = pl_now();
  if (ctx->call_began == 0) ctx->call_began = now;
  const double elapsed = now - ctx->call_began;
  if (ctx->max_timeout > 0 && elapsed >= ctx->max_timeout)
    pl_fail(ctx, PLSAT_TIMEOUT, "timeout (the host's limit for one call is %g s)",
            ctx->max_timeout);
  else if (elapsed >= builder_patience && atomic_exchange(&ctx->interrupt, false))
    pl_fail(ctx, PLSAT_INTERRUPTED, "interrupted");
}

bool pl_checkpoint(context *ctx) {
  if (!pl_ok(ctx)) return false;
  task *const t = ctx->task;
  if (t) note_poll(t, t->work = pl_work_done(ctx));
  ctx->fuel = ctx->period;

  if (!t) keep_time(ctx);
  if (t && job_wants_pause(ctx)) suspend(t, PAUSED_FOR_JOB);
  if (t && pl_ok(ctx) && t->work >= t->work_limit) suspend(t, PAUSED_FOR_PARENT);
  return pl_ok(ctx);
}

// `ctx->fuel` is not refilled, so the next `pl_tick` has its checkpoint even if this has paused.
bool pl_checkpoint_within(context *ctx) {
  task *const t = ctx->task;
  if (!t) return pl_checkpoint(ctx);
  const uint64_t work = pl_work_done(ctx);
  if (!pl_ok(ctx) || work < t->polled + PERIODS_OF_LONG_STEP * (uint64_t)ctx->period)
    return pl_ok(ctx);
  note_poll(t, work);
  if (!time_is_up(ctx)) return true;

  const int64_t fuel = ctx->fuel;
  ctx->budget->is_within_step = true;
  suspend(t, PAUSED_FOR_JOB);
  ctx->has_abandoned_step |= t->cancelled;
  ctx->fuel = fuel;
  return pl_ok(ctx);
}

bool pl_append_within(context *ctx, void *slot, size_t *size, size_t *capacity, const void *from,
                      size_t count, size_t element_size) {
  enum {
    PIECE = 1 << 18,     // bytes; touching them for the first time takes about 0.2 ms
    BYTES_PER_WORK = 16, // which makes a piece about one period between checkpoints
  };
  const size_t per_piece = PIECE / element_size;
  assert(per_piece);
  if (*size + count > *capacity && !pl_grow(ctx, slot, capacity, *size + count, element_size))
    return false;
  for (size_t done = 0; done < count && pl_ok(ctx); done += per_piece) {
    const size_t taken = MIN(count - done, per_piece);
    const char *const next = from ? (const char *)from + done * element_size : NULL;
    pl_append(ctx, slot, size, capacity, next, taken, element_size);
    if (taken == per_piece) pl_tick_within(ctx, PIECE / BYTES_PER_WORK);
  }
  return pl_ok(ctx);
}

uint64_t pl_work_done(const context *ctx) {
  return ctx->task ? ctx->task->work + (uint64_t)(ctx->period - ctx->fuel) : 0;
}

bool pl_end_turn(context *ctx) {
  if (ctx->task->work_limit != UNLIMITED) ctx->task->work_limit = 0;
  return pl_checkpoint(ctx);
}

void pl_wait_for_caller(context *ctx) {
  const int64_t fuel = ctx->fuel; // It records the work since the last checkpoint.
  suspend(ctx->task, PAUSED_FOR_JOB);
  if (pl_ok(ctx)) ctx->fuel = fuel;
}

void pl_count_conflict(context *ctx) {
  if (ctx->budget && ++ctx->budget->conflicts >= ctx->budget->conflict_limit) pl_checkpoint(ctx);
}

// A search whose bounds have met is left to finish, so that it can say so.
void pl_report_standing(context *ctx, search_standing now) {
  budget *const b = ctx->budget;
  if (!b || !pl_ok(ctx)) return;
  b->news |= now.improved;
  b->is_proved = now.distance <= 0;
  if (b->goals.has_stall && (now.improved || b->improved_at == 0)) {
    b->improved_at = pl_now();
    b->pause_at = MIN(b->pause_at, b->improved_at + b->goals.stall);
  }
  if (!b->is_proved && b->goals.has_gap && now.distance / now.magnitude <= b->goals.gap)
    b->reached = PLSAT_GAP;
  if (!b->is_proved && b->goals.has_target && now.meets_target) b->reached = PLSAT_TARGET;
  if (now.improved || b->reached) pl_checkpoint(ctx);
}

void pl_report_bounds(context *ctx, const wide *lower, const wide *upper, bool improved) {
  budget *const b = ctx->budget;
  if (!b) return;
  b->has_lower = lower != NULL;
  b->has_upper = upper != NULL;
  if (lower) b->lower = b->unit ? pl_floor_divide(*lower, b->unit) : *lower;
  if (upper) b->upper = b->unit ? pl_floor_divide(*upper, b->unit) : *upper;
  const wide *const value = !(b->goals.maximize ? lower : upper) ? NULL
                            : b->goals.maximize                  ? &b->lower
                                                                 : &b->upper;
  search_standing now = {INFINITY, 1, .improved = improved};
  if (lower && upper) {
    now.distance = (double)(*upper - *lower);
    now.magnitude = (double)MAX(pl_magnitude(*lower), pl_magnitude(*upper));
  }
  now.meets_target = value && pl_meets_target(&b->goals, *value);
  if (value || improved) pl_report_standing(ctx, now);
}

void pl_report_cost(context *ctx, wide lower, const wide *upper, bool negated, bool improved) {
  const wide value = upper ? -*upper : 0, bound = -lower;
  if (negated)
    pl_report_bounds(ctx, upper ? &value : NULL, &bound, improved);
  else
    pl_report_bounds(ctx, &lower, upper, improved);
}
