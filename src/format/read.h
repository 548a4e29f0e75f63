// Reading a problem in any of the formats.
#ifndef PLSAT_FORMAT_READ_H
#define PLSAT_FORMAT_READ_H

#include "format/problem.h"

file_format pl_format_of_name(const char *path);

// Returns false for standard input, a pipe or a device.
bool pl_can_read_again(const context *ctx, const char *path);

// The question of `read` and `parse`. Set either `path` or `text`.
typedef struct {
  query query;
  char *path;       // It is freed with the question.
  const char *text; // It must outlive the job, and may be `own_text`, which is freed too.
  char *own_text;
  size_t length;
  file_format format;
  bool refuses_flatzinc; // Only scripts make formulas of that.
  problem *problem;      // It stays null if the job is stopped.
} read_question;

extern const question_kind pl_read_kind;

// The format may be FORMAT_ANY. A header in the file overrides it, except that a `p cnf` body read
// as WCNF is all soft. Both may pause, and return null after an error.
problem *pl_read_file(context *ctx, const char *path, file_format format);
problem *pl_read_memory(context *ctx, const char *bytes, size_t size, file_format format);

#endif
