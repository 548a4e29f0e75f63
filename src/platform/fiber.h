// A fiber is a separate stack that runs on the thread that enters it. Switching changes nothing
// else about the thread: the signal mask and the rounding mode stay the host's.
#ifndef PLSAT_PLATFORM_FIBER_H
#define PLSAT_PLATFORM_FIBER_H

// The deepest recursion is CaDiCaL's clause minimisation, which stops at 1,000 small frames. The
// rest is for the host's allocator and signal handlers. Only the pages in use take memory.
enum { FIBER_SIZE = 512 << 10 };

typedef struct fiber fiber;

// `body` starts when the fiber is first entered, and never returns. Returns null without memory.
fiber *pl_fiber_new(void (*body)(void *), void *argument);
// Whatever is on its stack is abandoned. It must not be running.
void pl_fiber_free(fiber *f);

// Runs the fiber until it leaves. One fiber may enter another.
void pl_fiber_enter(fiber *f);
// From the running fiber: goes back to whoever entered it, until it is entered again.
void pl_fiber_leave(fiber *f);

#endif
