// What the tests of plsat.h share.
#ifndef PLSAT_SPEC_C_API_SUPPORT_H
#define PLSAT_SPEC_C_API_SUPPORT_H

#include "../check.h"
#include "plsat.h"

#include <string.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))
// Each of these two stands for two arguments: a list and its length.
#define FORMULAS(...) (const plsat_formula[]){__VA_ARGS__}, LENGTH(((plsat_formula[]){__VA_ARGS__}))
#define INTEGERS(...) (const plsat_integer[]){__VA_ARGS__}, LENGTH(((plsat_integer[]){__VA_ARGS__}))

// Checks that a function has failed, and that the message of the context `ctx` starts as given.
#define FAILS(has_failed, start)                                                                   \
  check_message(ctx, (has_failed), start, __FILE__, __LINE__, #has_failed)
#define MISUSED(status, start) FAILS((status) == PLSAT_ERROR_MISUSE, start)
#define NO_HANDLE(handle, start) FAILS((handle) == PLSAT_INVALID, start)

static inline void check_message(const plsat_context *ctx, bool has_failed, const char *start,
                                 const char *file, int line, const char *source) {
  if (has_failed && !strncmp(plsat_error(ctx), start, strlen(start))) return;
  fprintf(stderr, "the message is: %s\nit should start: %s\n", plsat_error(ctx), start);
  check_failed(file, line, source);
}

static inline bool is_text(const char *given, const char *wanted) {
  return given && !strcmp(given, wanted);
}

// This is a linear congruential generator, so that a seed means the same on every system.
static inline int random_below(uint64_t *state, int limit) {
  *state = *state * 6364136223846793005U + 1442695040888963407U;
  return (int)((*state >> 33) % (uint64_t)limit);
}

// Runs a call in the shortest possible slices.
static inline plsat_status run_in_slices(plsat_call *call) {
  plsat_status status;
  do status = plsat_advance(call, 0);
  while (status == PLSAT_RUNNING);
  return status;
}

static inline int64_t value_of(plsat_call *call, size_t which) {
  int64_t value = 0;
  CHECK(plsat_call_value(call, which, &value) == PLSAT_OK);
  return value;
}

static inline int64_t bound_of(plsat_call *call, size_t which) {
  int64_t bound = 0;
  CHECK(plsat_call_bound(call, which, &bound) == PLSAT_OK);
  return bound;
}

static inline int64_t integer_in(plsat_model *m, plsat_integer a) {
  int64_t value = 0;
  CHECK(plsat_model_integer(m, a, &value) == PLSAT_OK);
  return value;
}

#endif
