// A FlatZinc file as a flat list of parts, which lua/plsat/flatzinc turns into formulas.
#ifndef PLSAT_FORMAT_FLATZINC_PARTS_H
#define PLSAT_FORMAT_FLATZINC_PARTS_H

#include "base/text.h"

// The comments list each group's members. An absent member is false, or is left out at the end.
typedef enum {
  GROUP_LIST,
  GROUP_SET,
  GROUP_RANGE,  // its two ends
  GROUP_CALL,   // a name, and a list of arguments
  GROUP_ACCESS, // a name, and a list of indices
  GROUP_FLOAT,  // its digits as a whole number, and the power of ten that they are multiplied by
  GROUP_FLOAT_RANGE, // its two ends
  GROUP_STRING,      // nothing, as only annotations that plsat ignores have strings
  GROUP_OBJECT,      // of JSON: each key, and then its value
  GROUP_NULL,        // of JSON: nothing
  // Items start with their line.
  GROUP_PARAMETER,  // length if it is an array, type, domain, name, annotations, value
  GROUP_VARIABLE,   // the same
  GROUP_CONSTRAINT, // call, annotations
  GROUP_SOLVE,      // annotations, goal, objective
  GROUP_JSON, // the key of its section, its own key if it is a variable or an array, its value
} group_kind;

typedef enum {
  PART_OPEN, // a group
  PART_CLOSE,
  PART_INTEGER,
  PART_BOOLEAN,
  PART_NAME, // by its place in `names`
} part_kind;

typedef struct {
  part_kind kind;
  int64_t value;
} syntax_part;

// The limit on nested groups. Only search annotations nest, and just a few levels deep.
enum { DEEPEST_NESTING = 100 };

typedef struct {
  ARRAY(syntax_part) parts;
  ARRAY(size_t) items; // where each starts; the last is the one solve item
  text names;          // each ends with a null character; the first is the file's
} flatzinc;

#endif
