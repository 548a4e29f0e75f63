// A fiber is started by makecontext, and from then on switched by sigsetjmp and siglongjmp, as QEMU
// does it. swapcontext would bring back the signal mask of the last switch, at a system call each
// time. docs/architecture.md says why this is not Boost.Context.

// The fortified siglongjmp takes a jump to another stack for corruption.
#undef _FORTIFY_SOURCE

#include "platform/fiber.h"

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>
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
  // The deepest recursion is CaDiCaL's clause minimisation, which stops at 1,000 small frames. The
  // rest is for the host's allocator and signal handlers. Only the pages in use take memory.
  MAPPING_SIZE = 512 << 10,
  GUARD_SIZE = 64 << 10, // a whole page on every system, and more than any one frame
};

// It lies at the top of its mapping, above the stack.
struct fiber {
  sigjmp_buf inside, outside;
  ucontext_t first; // not a local of `start`, which never returns: ASan would keep its guard zones
  void (*body)(void *);
  void *argument;
  bool started;
  // The sanitizers must be told of every change of stack.
  const void *outer_stack;
  size_t outer_size;
  void *tsan_fiber, *outer_tsan_fiber;
};

enum { STACK_SIZE = MAPPING_SIZE - GUARD_SIZE - sizeof(fiber) };

static char *stack_of(fiber *f) { return (char *)f - STACK_SIZE; }

fiber *pl_fiber_new(void (*body)(void *), void *argument) {
  char *const mapping =
      mmap(NULL, MAPPING_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) return NULL;
  if (mprotect(mapping, GUARD_SIZE, PROT_NONE)) {
    munmap(mapping, MAPPING_SIZE);
    return NULL;
  }

  fiber *const f = (fiber *)(mapping + GUARD_SIZE + STACK_SIZE);
  f->body = body;
  f->argument = argument;
  WITH_TSAN(f->tsan_fiber = __tsan_create_fiber(0));
  return f;
}

void pl_fiber_free(fiber *f) {
  WITH_TSAN(__tsan_destroy_fiber(f->tsan_fiber));
  munmap(stack_of(f) - GUARD_SIZE, MAPPING_SIZE);
}

// makecontext passes only ints, so the address comes in halves.
static void run_body(unsigned high, unsigned low) {
  fiber *const f = (fiber *)(((uintptr_t)high << 32) | low); // NOLINT(performance-no-int-to-ptr)
  WITH_ASAN(__sanitizer_finish_switch_fiber(NULL, &f->outer_stack, &f->outer_size));
  f->body(f->argument);
}

// The context is made just before it is used, so the signal mask in it is the present one.
static void start(fiber *f) {
  getcontext(&f->first);
  f->first.uc_stack.ss_sp = stack_of(f);
  f->first.uc_stack.ss_size = STACK_SIZE;
  f->first.uc_link = NULL;
  const uintptr_t address = (uintptr_t)f;
  makecontext(&f->first, (void (*)(void))run_body, 2, (unsigned)(address >> 32), (unsigned)address);

  f->started = true;
  WITH_TSAN(__tsan_switch_to_fiber(f->tsan_fiber, 0));
  setcontext(&f->first);
}

void pl_fiber_enter(fiber *f) {
  WITH_ASAN(void *saved = NULL);
  if (!sigsetjmp(f->outside, 0)) {
    WITH_ASAN(__sanitizer_start_switch_fiber(&saved, stack_of(f), STACK_SIZE));
    WITH_TSAN(f->outer_tsan_fiber = __tsan_get_current_fiber());
    if (!f->started) start(f);
    WITH_TSAN(__tsan_switch_to_fiber(f->tsan_fiber, 0));
    siglongjmp(f->inside, 1);
  }
  WITH_ASAN(__sanitizer_finish_switch_fiber(saved, NULL, NULL));
}

void pl_fiber_leave(fiber *f) {
  WITH_ASAN(void *saved = NULL);
  if (!sigsetjmp(f->inside, 0)) {
    WITH_ASAN(__sanitizer_start_switch_fiber(&saved, f->outer_stack, f->outer_size));
    WITH_TSAN(__tsan_switch_to_fiber(f->outer_tsan_fiber, 0));
    siglongjmp(f->outside, 1);
  }
  WITH_ASAN(__sanitizer_finish_switch_fiber(saved, &f->outer_stack, &f->outer_size));
}
