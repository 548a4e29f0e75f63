// The comments of a DIMACS file that mean something:
//   c 7 NAME, or c var 7 NAME        a variable's name, as feature models and `write` give it
//   c p show 1 2 0, or c ind 1 2 0   the variables to count models over
//   c t wmc, c p weight ...          a weighted count is wanted
// They are comments all the same, so none of them can make a file unreadable.
#ifndef PLSAT_FORMAT_REMARKS_H
#define PLSAT_FORMAT_REMARKS_H

#include "base/text.h"
#include "format/scanner.h"

typedef struct {
  uint32_t variable;
  size_t start; // in `names`, where it ends with a null character
} named_variable;

// Zeroed, there are none.
typedef struct {
  text names;
  ARRAY(named_variable) named;
  bool has_shown;
  index_array shown;
  size_t shown_line; // of the highest among them
  uint32_t highest;
  text objection; // the first reason not to count the file, as a message; or empty
} remarks;

// At a comment's 'c'. Stops before the line's end.
void pl_read_remark(scanner *in, remarks *r);
// At the end of the file.
void pl_judge_remarks(scanner *in, remarks *r, uint32_t variables);
void pl_remarks_free(context *ctx, remarks *r);

#endif
