// Stride scheduling (Waldspurger and Weihl, 1995) of tasks that take turns. Each client has a share
// of the work. Its pass is the work that it has had, divided by its share at the time, and the
// client with the least pass runs next. Turns are measured in work and not in time, so every run
// has the same order of turns.
#ifndef PLSAT_ENGINE_SCHEDULER_H
#define PLSAT_ENGINE_SCHEDULER_H

#include "base/array.h"
#include "base/task.h"

typedef struct {
  // The owner sets these.
  void (*body)(void *);
  void *argument;
  double share; // It may change between turns. At 0 the client waits, and earns no credit.
  double pass;  // A client that starts with a positive pass gives the others a head start.

  // The scheduler sets these.
  task *task; // It is made at the first turn, and freed when the body returns.
  bool is_over;
  size_t bytes;   // This is about how much memory it holds.
  uint64_t work;  // This is the work of the last turn...
  double seconds; // ...and this is its time, without the pauses of the job.
} client;

// A zeroed scheduler is empty. The owner adds clients with `PUSH`.
typedef ARRAY(client) scheduler;

// Runs the next client for about `work`, and charges that work to the calling task. Returns that
// client, or null if none can run or the caller must unwind. If the caller is cancelled during a
// turn, a later call finishes that turn first. It may pause.
client *pl_give_turn(context *ctx, scheduler *s, uint64_t work);
// These are the two halves of that. The first returns null if no client can run.
client *pl_next_client(const scheduler *s);
void pl_run_client(context *ctx, client *c, uint64_t work);
// Whether there is memory for a client that the search could do without. `rival` is the most that
// any other holds, and `estimate` is what this one will take, if it has not started.
bool pl_has_room_for(const context *ctx, const client *c, size_t rival, double estimate);
// Cancels the client's task, if it has one. The client gets no more turns.
void pl_end_client(client *c);
// Ends every client, and leaves the scheduler empty.
void pl_scheduler_free(context *ctx, scheduler *s);

#endif
