// Writing problems in the strict forms that every solver reads.
#ifndef PLSAT_FORMAT_WRITE_H
#define PLSAT_FORMAT_WRITE_H

#include "format/problem.h"

typedef struct {
  const ref_array *vars; // numbered first, in this order; the rest follow as they are met
  const ref_array *hard;
  const soft_list *soft;
} statement;

// The name gives the format and the compression. The file appears whole or not at all. Ticks.
void pl_write_file(context *ctx, const char *path, statement what, encoding preferred);

#endif
