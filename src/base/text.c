#include "base/text.h"

#include "base/task.h"

#include <string.h>

const char *pl_decimal(wide value, char buffer[DECIMAL_SIZE]) {
  char *start = buffer + DECIMAL_SIZE - 1;
  *start = '\0';
  wide rest = value < 0 ? -value : value;
  for (; rest > UINT64_MAX; rest /= 10) *--start = (char)('0' + (int)(rest % 10));
  uint64_t small = (uint64_t)rest;
  do {
    *--start = (char)('0' + small % 10);
    small /= 10;
  } while (small);
  if (value < 0) *--start = '-';
  return start;
}

bool pl_ends_with(const char *string, size_t length, const char *lower) {
  const size_t size = strlen(lower);
  if (length < size) return false;
  for (const char *c = string + length - size; *lower; c++, lower++)
    if ((*c >= 'A' && *c <= 'Z' ? *c - 'A' + 'a' : *c) != *lower) return false;
  return true;
}

void pl_put(context *ctx, text *out, const char *string) {
  APPEND(ctx, *out, string, strlen(string));
}

void pl_put_number(context *ctx, text *out, wide value) {
  char buffer[DECIMAL_SIZE];
  pl_put(ctx, out, pl_decimal(value, buffer));
}

void pl_put_line_safe(context *ctx, text *out, const char *string) {
  pl_spend(ctx, strlen(string) / 4);
  for (; *string; string++) PUSH(ctx, *out, (char)((unsigned char)*string < ' ' ? ' ' : *string));
}

const char *pl_terminate(context *ctx, text *out) {
  if (!pl_ok(ctx) || !PUSH(ctx, *out, '\0')) return NULL;
  out->size--;
  return out->at;
}

// Writing a piece to the system's cache takes about one period between checkpoints.
enum { PIECE = 1 << 16, BYTES_PER_WORK = 8 };

void pl_write_all(context *ctx, const char *path, file_handle file, const void *bytes,
                  size_t size) {
  for (size_t done = 0; done < size && pl_tick(ctx, PIECE / BYTES_PER_WORK); done += PIECE) {
    const int code =
        pl_file_write(file, (const char *)bytes + done, MIN(size - done, (size_t)PIECE));
    pl_check_system(ctx, PLSAT_ERROR_FILE, path, code);
  }
}
