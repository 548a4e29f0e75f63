// Only a Windows fiber can switch to another, so the host's thread is converted to one meanwhile.
#include "platform/fiber.h"

#include "platform/windows/system.h"

#include <stdlib.h>

struct fiber {
  void *inside, *outside;
  void (*body)(void *);
  void *argument;
};

static void WINAPI run_body(void *address) {
  const fiber *const f = address;
  f->body(f->argument);
}

fiber *pl_fiber_new(void (*body)(void *), void *argument) {
  fiber *const f = malloc(sizeof *f);
  if (!f) return NULL;
  *f = (fiber){.body = body, .argument = argument};
  f->inside = CreateFiberEx(0, FIBER_SIZE, FIBER_FLAG_FLOAT_SWITCH, run_body, f);
  if (f->inside) return f;
  free(f);
  return NULL;
}

void pl_fiber_free(fiber *f) {
  DeleteFiber(f->inside);
  free(f);
}

// GCC 12 mistakes the segment access in GetCurrentFiber for a null dereference.
#pragma GCC diagnostic ignored "-Warray-bounds"

// Converting the thread needs a little memory. A fiber that has started must be able to finish, so
// this waits until memory is available.
void pl_fiber_enter(fiber *f) {
  const bool was_fiber = IsThreadAFiber();
  while (!was_fiber && !ConvertThreadToFiberEx(NULL, FIBER_FLAG_FLOAT_SWITCH)) pl_wait_briefly();
  f->outside = GetCurrentFiber();
  SwitchToFiber(f->inside);
  if (!was_fiber) ConvertFiberToThread();
}

void pl_fiber_leave(fiber *f) { SwitchToFiber(f->outside); }
