#include "base/task.h"

#include <sys/mman.h>
#include <time.h>
#include <ucontext.h>

#if defined(__has_feature)
#define HAS_FEATURE(name) __has_feature(name)
#else
#define HAS_FEATURE(name) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || HAS_FEATURE(address_sanitizer)
#include <sanitizer/common_interface_defs.h>
#define WITH_ASAN(code) code
#else
#define WITH_ASAN(code)
#endif
#if defined(__SANITIZE_THREAD__) || HAS_FEATURE(thread_sanitizer)
#include <sanitizer/tsan_interface.h>
#define WITH_TSAN(code) code
#else
#define WITH_TSAN(code)
#endif

enum {
  PERIOD = 10000,         // work between checkpoints
  STACK_SIZE = 512 << 10, // address space; only the pages that are touched take memory
  GUARD_SIZE = 64 << 10,
};

typedef enum { FRESH, PAUSED_FOR_JOB, PAUSED_FOR_PARENT, FINISHED } task_state;

struct task {
  context *ctx;
  void (*body)(void *);
  void *argument;
  task_state state;
  uint64_t work, work_limit;
  char *stack;
  ucontext_t inside, outside;
  // The sanitizers must be told of every change of stack.
  const void *outer_stack;
  size_t outer_size;
  void *fiber, *outer_fiber;
};

double pl_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void suspend(task *t, task_state state) {
  t->state = state;
  WITH_ASAN(void *saved = NULL;
            __sanitizer_start_switch_fiber(&saved, t->outer_stack, t->outer_size));
  WITH_TSAN(__tsan_switch_to_fiber(t->outer_fiber, 0));
  swapcontext(&t->inside, &t->outside);
  WITH_ASAN(__sanitizer_finish_switch_fiber(saved, &t->outer_stack, &t->outer_size));
}

static void resume(task *t) {
  context *const ctx = t->ctx;
  task *const parent = ctx->task;
  const int64_t parent_fuel = ctx->fuel;
  ctx->task = t;
  ctx->fuel = pl_ok(ctx) ? PERIOD : 0;
  WITH_ASAN(void *saved = NULL; __sanitizer_start_switch_fiber(&saved, t->stack, STACK_SIZE));
  WITH_TSAN(t->outer_fiber = __tsan_get_current_fiber(); __tsan_switch_to_fiber(t->fiber, 0));
  swapcontext(&t->outside, &t->inside);
  WITH_ASAN(__sanitizer_finish_switch_fiber(saved, NULL, NULL));
  ctx->task = parent;
  ctx->fuel = pl_ok(ctx) ? parent_fuel : 0;
}

// makecontext passes only ints, so the address comes in halves. The loop lets a stack be reused.
static void enter(unsigned high, unsigned low) {
  task *const t = (task *)(((uintptr_t)high << 32) | low); // NOLINT(performance-no-int-to-ptr)
  WITH_ASAN(__sanitizer_finish_switch_fiber(NULL, &t->outer_stack, &t->outer_size));
  for (;;) {
    t->body(t->argument);
    suspend(t, FINISHED);
  }
}

static void destroy(task *t) {
  WITH_TSAN(if (t->fiber) __tsan_destroy_fiber(t->fiber));
  if (t->stack != MAP_FAILED) munmap(t->stack, STACK_SIZE);
  pl_free(t->ctx, t);
}

static bool give_stack(task *t) {
  t->stack = mmap(NULL, STACK_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (t->stack == MAP_FAILED || mprotect(t->stack, GUARD_SIZE, PROT_NONE) || getcontext(&t->inside))
    return pl_fail_memory(t->ctx);
  t->inside.uc_stack.ss_sp = t->stack;
  t->inside.uc_stack.ss_size = STACK_SIZE;
  const uintptr_t address = (uintptr_t)t;
  makecontext(&t->inside, (void (*)(void))enter, 2, (unsigned)(address >> 32), (unsigned)address);
  WITH_TSAN(t->fiber = __tsan_create_fiber(0));
  return true;
}

static task *create(context *ctx) {
  task *const t = NEW(ctx, task, 1);
  if (!t) return NULL;
  t->ctx = ctx;
  if (give_stack(t)) return t;
  destroy(t);
  return NULL;
}

task *pl_task_new(context *ctx, void (*body)(void *), void *argument) {
  if (!pl_ok(ctx)) return NULL;
  task *const t = ctx->spares ? ctx->spare[--ctx->spares] : create(ctx);
  if (!t) return NULL;
  t->body = body;
  t->argument = argument;
  t->state = FRESH;
  t->work = 0;
  return t;
}

void pl_task_free(task *t) {
  if (!t) return;
  context *const ctx = t->ctx;
  if (t->state != FRESH && t->state != FINISHED) {
    const plsat_status pending = ctx->status;
    const int64_t fuel = ctx->fuel;
    ctx->status = PLSAT_INTERRUPTED;
    resume(t);
    ctx->status = pending;
    ctx->fuel = fuel;
  }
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
    suspend(ctx->task, PAUSED_FOR_JOB);
  }
  return t->state == FINISHED;
}

static bool job_wants_pause(context *ctx) {
  const budget *const b = ctx->budget;
  return b &&
         ((b->news && b->watched) || b->conflicts >= b->conflict_limit ||
          atomic_load_explicit(&ctx->interrupt, memory_order_relaxed) || pl_now() >= b->pause_at);
}

bool pl_checkpoint(context *ctx) {
  if (!pl_ok(ctx)) return false;
  task *const t = ctx->task;
  if (t) t->work = pl_work_done(ctx);
  ctx->fuel = PERIOD;
  if (t && job_wants_pause(ctx)) suspend(t, PAUSED_FOR_JOB);
  if (t && pl_ok(ctx) && t->work >= t->work_limit) suspend(t, PAUSED_FOR_PARENT);
  return pl_ok(ctx);
}

uint64_t pl_work_done(const context *ctx) {
  return ctx->task ? ctx->task->work + (uint64_t)(PERIOD - ctx->fuel) : 0;
}

void pl_count_conflict(context *ctx) {
  if (ctx->budget && ++ctx->budget->conflicts >= ctx->budget->conflict_limit) pl_checkpoint(ctx);
}

void pl_report_bounds(context *ctx, const wide *lower, const wide *upper, bool improved) {
  budget *const b = ctx->budget;
  if (!b) return;
  b->has_lower = lower != NULL;
  b->has_upper = upper != NULL;
  if (lower) b->lower = *lower;
  if (upper) b->upper = *upper;
  b->news |= improved;
  if (improved) pl_checkpoint(ctx);
}
