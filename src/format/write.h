// Writing problems in the strict forms that every solver reads.
#ifndef PLSAT_FORMAT_WRITE_H
#define PLSAT_FORMAT_WRITE_H

#include "format/problem.h"
#include "format/statement.h"

// The form of an OPB file's first line. Other formats have only one form.
typedef enum {
  HEADER_2024,    // as the competitions have required since 2024
  HEADER_CLASSIC, // without "#equal=" and "intsize=", which older readers refuse
} opb_header;
extern const char *const pl_header_names[]; // They end with null.

typedef struct {
  encoding preferred;
  opb_header header;
  bool decomposes; // FlatZinc gets each global's decomposition, and not a predicate
} write_options;

// The question of `write`. It owns its path and its statement.
typedef struct {
  query query;
  char *path;
  statement what;
  write_options options; // The encoding is the query's.
  bool written;
} write_question;

extern const question_kind pl_write_kind;

// The suffix gives the format and the compression. The file appears atomically. It may pause.
void pl_write_file(context *ctx, const char *path, const statement *what, write_options options);

#endif
