// A fiber is started by a jump to a new stack, and from then on switched by sigsetjmp and
// siglongjmp, as QEMU does it. swapcontext would bring back the signal mask of the last switch, at
// a system call each time. docs/architecture.md says why this is not Boost.Context.

// The fortified siglongjmp takes a jump to another stack for corruption.
#undef _FORTIFY_SOURCE

#include "platform/fiber.h"

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>

// musl has no makecontext, and macOS has deprecated it. So it is used only on other processors.
#if defined(__x86_64__) || defined(__aarch64__)
#define JUMPS_BY_ITSELF 1
#else
#define JUMPS_BY_ITSELF 0
#include <ucontext.h>
#endif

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

enum { GUARD_SIZE = 64 << 10 }; // a whole page on every system, and more than any one frame

// The struct lies at the top of its mapping, above the stack.
struct fiber {
  sigjmp_buf inside, outside;
#if !JUMPS_BY_ITSELF
  ucontext_t first; // not a local of `start`, which never returns: ASan would keep its guard zones
#endif
  void (*body)(void *);
  void *argument;
  bool started;
  // The sanitizers must be told of every change of stack.
  const void *outer_stack;
  size_t outer_size;
  void *tsan_fiber, *outer_tsan_fiber;
};

enum { STACK_SIZE = FIBER_SIZE - GUARD_SIZE - sizeof(fiber) };

static char *stack_of(fiber *f) { return (char *)f - STACK_SIZE; }

fiber *pl_fiber_new(void (*body)(void *), void *argument) {
  char *const mapping =
      mmap(NULL, FIBER_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) return NULL;
  if (mprotect(mapping, GUARD_SIZE, PROT_NONE)) {
    munmap(mapping, FIBER_SIZE);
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
  munmap(stack_of(f) - GUARD_SIZE, FIBER_SIZE);
}

static void run_body(fiber *f) {
  WITH_ASAN(__sanitizer_finish_switch_fiber(NULL, &f->outer_stack, &f->outer_size));
  f->started = true;
  f->body(f->argument);
}

#if JUMPS_BY_ITSELF
// Calls `run_body` on the new stack with a null return address, at which any unwinder stops.
static void start(fiber *f) {
  enum { ALIGNMENT = 16 };
  const uintptr_t top = (uintptr_t)f / ALIGNMENT * ALIGNMENT;
#ifdef __x86_64__
  __asm__ volatile("mov %0, %%rsp; xor %%ebp, %%ebp; push %%rbp; jmp *%1"
                   :
                   : "c"(top), "a"(run_body), "D"(f)
                   : "memory");
#else
  register fiber *argument __asm__("x0") = f;
  register void (*target)(fiber *) __asm__("x16") = run_body; // a guarded branch must use this one
  __asm__ volatile("mov sp, %0\n mov x29, xzr\n mov x30, xzr\n br %1"
                   :
                   : "r"(top), "r"(target), "r"(argument)
                   : "memory");
#endif
}
#else
// makecontext passes only ints, so the address comes in halves.
static void run_body_at(unsigned high, unsigned low) {
  run_body((fiber *)(((uintptr_t)high << 32) | low)); // NOLINT(performance-no-int-to-ptr)
}

// The context is made just before it is used, so the signal mask in it is the present one.
static void start(fiber *f) {
  getcontext(&f->first);
  f->first.uc_stack.ss_sp = stack_of(f);
  f->first.uc_stack.ss_size = STACK_SIZE;
  f->first.uc_link = NULL;
  const uintptr_t address = (uintptr_t)f;
  makecontext(&f->first, (void (*)(void))run_body_at, 2, (unsigned)(address >> 32),
              (unsigned)address);
  setcontext(&f->first);
}
#endif

void pl_fiber_enter(fiber *f) {
  WITH_ASAN(void *saved = NULL);
  if (!sigsetjmp(f->outside, 0)) {
    WITH_ASAN(__sanitizer_start_switch_fiber(&saved, stack_of(f), STACK_SIZE));
    WITH_TSAN(f->outer_tsan_fiber = __tsan_get_current_fiber());
    WITH_TSAN(__tsan_switch_to_fiber(f->tsan_fiber, 0));
    if (f->started) siglongjmp(f->inside, 1);
    start(f);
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
