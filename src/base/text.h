// Building text in memory, and writing it to a file.
#ifndef PLSAT_BASE_TEXT_H
#define PLSAT_BASE_TEXT_H

#include "base/array.h"
#include "platform/file.h"

typedef ARRAY(char) text;

enum { DECIMAL_SIZE = 42 };

// Writes `value` at the end of `buffer`, and returns where it starts.
const char *pl_decimal(wide value, char buffer[DECIMAL_SIZE]);

// Compares ASCII letters in any case, whatever the locale. `lower` is in lower case.
bool pl_ends_with(const char *string, size_t length, const char *lower);

void pl_put(context *ctx, text *out, const char *string);
void pl_put_number(context *ctx, text *out, wide value);
// Control characters become spaces, so that the string stays on its line.
void pl_put_line_safe(context *ctx, text *out, const char *string);
// Appends a null character, which `size` does not count. Returns the string, or null on failure.
const char *pl_terminate(context *ctx, text *out);

// Writes in pieces, and may pause between them. An error message names `path`.
void pl_write_all(context *ctx, const char *path, file_handle file, const void *bytes, size_t size);

#endif
