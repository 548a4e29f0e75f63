// src/platform by itself. It needs no C++, so it can be built against a C library that has none.
#include "check.h"
#include "platform/clock.h"
#include "platform/fiber.h"
#include "platform/library.h"
#include "platform/process.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

typedef struct {
  fiber *self, *inner;
  double sum;
} counter;

// Its locals must survive each switch, and be aligned as a compiler assumes.
static void count_halves(void *argument) {
  counter *const c = argument;
  _Alignas(16) volatile double half = 0.5;
  const volatile uintptr_t address = (uintptr_t)&half;
  CHECK(address % 16 == 0);
  for (int turn = 1;; turn++) {
    if (c->inner) pl_fiber_enter(c->inner);
    c->sum += turn * half;
    pl_fiber_leave(c->self);
  }
}

static void test_a_fiber_keeps_its_stack_and_may_enter_another(void) {
  counter inner = {0}, outer = {0};
  outer.inner = inner.self = pl_fiber_new(count_halves, &inner);
  outer.self = pl_fiber_new(count_halves, &outer);
  CHECK(inner.self && outer.self);
  for (int i = 0; i < 4; i++) pl_fiber_enter(outer.self);
  pl_fiber_enter(inner.self);
  CHECK(outer.sum == 5 && inner.sum == 7.5);
  pl_fiber_free(outer.self);
  pl_fiber_free(inner.self);
}

static void check_contents(const char *path, const char *expected) {
  char contents[16] = "";
  size_t size = 0;
  file_handle file = NO_FILE;
  CHECK(!pl_file_open(path, &file) && !pl_file_read(file, contents, sizeof contents - 1, &size));
  CHECK(!pl_file_close(file) && !strcmp(contents, expected));
}

static void test_files_are_made_cut_and_replaced(void) {
  char first[PATH_SIZE], second[PATH_SIZE], reason[64];
  file_handle one = NO_FILE, other = NO_FILE;
  CHECK(!pl_file_create_temporary(".a", first, &one));
  CHECK(!pl_file_create_temporary(".a", second, &other));
  CHECK(!pl_file_write(one, "old", 3) && !pl_file_sync(one));
  CHECK(!pl_file_close(one) && !pl_file_close(other));
  CHECK(pl_file_create(first, second, &one) == EEXIST && pl_file_is_regular(first));

  FILE *stream = NULL;
  CHECK(!pl_stream_create(second, &stream) && fputs("kept\n", stream) >= 0);
  const int64_t position = pl_stream_position(stream);
  CHECK(fputs("lost", stream) >= 0 && !pl_stream_cut(stream, position) && !fclose(stream));
  check_contents(first, "old");
  CHECK(!pl_file_rename(second, first));
  check_contents(first, "kept\n");

  pl_file_remove(first);
  CHECK(pl_file_open(first, &one) == ENOENT && !pl_file_is_regular(second));
  pl_describe_error(ENOENT, reason, sizeof reason);
  CHECK(!strcmp(reason, "No such file or directory"));
}

enum { OUTPUT_SIZE = 64 };

static void keep_output(void *reader, process_stream from, const char *bytes, size_t size) {
  CHECK(from == PROCESS_OUTPUT && strlen(reader) + size < OUTPUT_SIZE);
  strncat(reader, bytes, size);
}

static void test_a_program_is_heard_to_its_end(void) {
#ifdef _WIN32
  const char *const words[] = {"cmd", "/c", "echo", "heard&exit", "3", NULL};
#else
  const char *const words[] = {"sh", "-c", "echo heard; exit 3", NULL};
#endif
  char output[OUTPUT_SIZE] = "";
  process child;
  CHECK(!pl_process_start(&child, (char *const *)words, "no such file"));
  const double deadline = pl_now() + 60;
  while (pl_process_poll(&child, keep_output, output)) CHECK(pl_now() < deadline);
  const process_outcome outcome = pl_process_end(&child);
  CHECK(!strncmp(output, "heard", 5) && !outcome.killed && outcome.number == 3);
}

int main(void) {
  pl_keep_library_loaded(); // a program that is no library must not mind
  test_a_fiber_keeps_its_stack_and_may_enter_another();
  test_files_are_made_cut_and_replaced();
  test_a_program_is_heard_to_its_end();
  return 0;
}
