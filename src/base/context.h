// The context holds all state: the host's allocator, its limits, and the pending error.
//
// Errors are sticky. After the first one every allocation fails and every `pl_tick` returns false,
// so code may run on with harmless values and test `pl_ok` where it matters. The outermost caller
// reads the code and clears it with `pl_recover`. A cancelled task sees the same failures, but
// cancellation belongs to that task and ends with it.
#ifndef PLSAT_BASE_CONTEXT_H
#define PLSAT_BASE_CONTEXT_H

#include "base/statistics.h"
#include "base/wide.h"
#include "plsat.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define UNUSED __attribute__((unused))
#ifdef __MINGW32__ // where plain `printf` names Microsoft's dialect, which the build does not use
#define PRINTF_LIKE(at) __attribute__((format(gnu_printf, at, (at) + 1)))
#else
#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))
#endif

enum {
  MESSAGE_SIZE = 1024,
  // A small call needs tasks for its job, an engine, its portfolio, the first subsolver and a
  // loader.
  SPARE_TASKS = 5,
  // A small call needs about 16 KB of pages for sparse maps.
  SPARE_PAGES = 8,
};

// A remedy says what might let a failed call succeed if it is tried again.
typedef enum {
  REMEDY_NONE,
  REMEDY_OWN_GARBAGE,  // freeing what plsat holds for handles that are no longer in use
  REMEDY_ANY_GARBAGE,  // freeing anything that came from the host's allocator
  REMEDY_DEAD_CALL,    // closing a call that has been abandoned
  REMEDY_HIGHER_LIMIT, // letting the job take more memory
} remedy;

typedef struct plsat_context {
  int64_t fuel; // work left before the next checkpoint
  plsat_status status;
  bool cancelled; // the running task has been cancelled
  remedy remedy;  // for the pending error
  struct graph *graph;
  const struct tuning *tuning; // null, except in tests
  // Memory.
  plsat_allocator allocate;
  void *allocator_data;
  size_t bytes;                    // held now, the solvers' estimates included
  size_t ceiling;                  // the running job's limit on `bytes`, or SIZE_MAX
  struct object *handed_out;       // the objects that the host or a script holds
  struct host_values *host_values; // the integers and text that C holds; it may be null
  void *spare_page[SPARE_PAGES];
  size_t spare_pages;
  // Time.
  int64_t period;           // work between checkpoints
  double call_began;        // by `pl_now`; 0 until the call's first checkpoint
  struct task *task;        // the one that is running, if any
  struct budget *budget;    // what the running job may spend
  bool has_abandoned_step;  // a task has been cancelled in `pl_tick_within`
  uint64_t longest_stretch; // the most work that a task has done with no chance to pause
  struct task *spare[SPARE_TASKS];
  size_t spares;
  // The host's controls.
  atomic_bool interrupt;
  size_t memory_limit; // 0 for none
  double max_timeout;  // 0 for none
  bool allow_files, allow_processes;
  bool belongs_to_lua; // Its state closes it, and the host may not.
  char message[MESSAGE_SIZE];
  plsat_status last_error; // of the functions of plsat.h
  statistics statistics;   // of the last search
  uint64_t samples;        // the number drawn without a seed or a session
} context;

// A null allocator means the C library's. Returns null if there is no memory.
context *pl_context_new(plsat_allocator allocate, void *data);
void pl_context_free(context *ctx);

static inline bool pl_ok(const context *ctx) { return ctx->status == PLSAT_OK && !ctx->cancelled; }

// Records an error, unless one is pending already. Always returns false.
bool pl_fail(context *ctx, plsat_status status, const char *format, ...) PRINTF_LIKE(3);
// Fails with "subject: reason" if the platform's `code` is not 0. Returns whether it is 0.
bool pl_check_system(context *ctx, plsat_status status, const char *subject, int code);
bool pl_fail_memory(context *ctx);
// Returns the pending code and clears it. The message stays until the next error.
plsat_status pl_recover(context *ctx);

// Returns zeroed memory that is aligned for any type, or null.
void *pl_allocate(context *ctx, size_t count, size_t size);
// Keeps the contents and zeroes nothing. On failure the old block stays valid.
void *pl_resize(context *ctx, void *block, size_t count, size_t size);
void pl_free(context *ctx, void *block);
char *pl_copy_string(context *ctx, const char *text, size_t length);
#define NEW(ctx, type, count) ((type *)pl_allocate(ctx, count, sizeof(type)))

// Returns how many more bytes the host and the running job allow.
size_t pl_room(const context *ctx);
// Accounts for memory that bypasses the allocator: sets `*charged` to `bytes`, or fails.
bool pl_charge(context *ctx, size_t *charged, size_t bytes);

#endif
