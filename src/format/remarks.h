// The comments of a DIMACS file that mean something:
//   c 7 NAME, or c var 7 NAME        a variable's name, as feature models and `write` give it
//   c p show 1 2 0, or c ind 1 2 0   the variables to count models over
//   c t mc, or c t pmc               the count is over all variables, or over those that are shown
//   c t wmc, c p weight ...          a weighted count is wanted
// The `c t` and `c p` lines are those of the Model Counting Competition, and may stand anywhere.
// They are comments all the same, so none of them can make a file unreadable.
#ifndef PLSAT_FORMAT_REMARKS_H
#define PLSAT_FORMAT_REMARKS_H

#include "base/text.h"
#include "format/scanner.h"

typedef struct {
  uint32_t variable;
  size_t start; // in `names`, where it ends with a null character
} named_variable;

// A projection. A file that lists none leaves it zeroed, which differs from an empty list.
typedef struct {
  bool is_given;
  index_array variables; // in the file's order; they may repeat
  uint32_t highest;
  size_t line;    // of the highest, or else of the first list
  text objection; // a message about the first word that is not a variable, or empty
} shown_list;

typedef enum { COUNT_UNSTATED, COUNT_ALL, COUNT_PROJECTED } count_type;

typedef struct {
  text names;
  ARRAY(named_variable) named;
  shown_list shown;       // by `c p show`; once the file is read, the effective projection
  shown_list independent; // by `c ind`
  count_type type;        // by `c t`
  size_t type_line;
  text objection; // the first reason not to count the file, as a message; or empty
} remarks;

// Reads a comment from its 'c' up to the end of the line, which it does not consume.
void pl_read_remark(scanner *in, remarks *r);
// Takes the rest of the line as the variable's name.
void pl_read_name(scanner *in, remarks *r, uint32_t variable);
// Adds the variables on the rest of the line to those that are shown.
void pl_read_shown(scanner *in, remarks *r);
// Records in `objection` a reason not to count the file, unless it already holds one.
void pl_note_objection(const scanner *in, text *objection, size_t line, const char *format, ...)
    PRINTF_LIKE(4);
void pl_remarks_free(context *ctx, remarks *r);

#endif
