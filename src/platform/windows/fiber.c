// Windows's own fibers. Only a fiber can enter one, so the host's thread is made one for the while.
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

// GCC 12 takes the way that this is read for a null pointer's.
#pragma GCC diagnostic ignored "-Warray-bounds"

// Making the thread a fiber takes a little memory. A fiber that has started must get to its end, so
// if there is none, this waits for some.
void pl_fiber_enter(fiber *f) {
  const bool was_fiber = IsThreadAFiber();
  while (!was_fiber && !ConvertThreadToFiberEx(NULL, FIBER_FLAG_FLOAT_SWITCH)) pl_wait_briefly();
  f->outside = GetCurrentFiber();
  SwitchToFiber(f->inside);
  if (!was_fiber) ConvertFiberToThread();
}

void pl_fiber_leave(fiber *f) { SwitchToFiber(f->outside); }
