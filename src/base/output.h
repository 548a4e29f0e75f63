// Writing to a file from a task.
#ifndef PLSAT_BASE_OUTPUT_H
#define PLSAT_BASE_OUTPUT_H

#include "base/context.h"
#include "platform/file.h"

// Writes in pieces, and may pause between them. An error message names `path`.
void pl_write_all(context *ctx, const char *path, file_handle file, const void *bytes, size_t size);

#endif
