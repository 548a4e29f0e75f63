// Writing to a file from a task.
#ifndef PLSAT_BASE_OUTPUT_H
#define PLSAT_BASE_OUTPUT_H

#include "base/context.h"
#include "platform/file.h"

// A piece at a time, so that it can be stopped. An error names `path`. Ticks.
void pl_write_all(context *ctx, const char *path, file_handle file, const void *bytes, size_t size);

#endif
