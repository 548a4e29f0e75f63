// A problem that was read from a file.
#ifndef PLSAT_FORMAT_PROBLEM_H
#define PLSAT_FORMAT_PROBLEM_H

#include "format/extensions.h"
#include "format/flatzinc.h"
#include "format/remarks.h"
#include "query/maxsat.h"

typedef enum {
  FORMAT_ANY,
  FORMAT_CNF,
  FORMAT_WCNF,
  FORMAT_OPB,
  FORMAT_WBO,
  FORMAT_FZN,
  FORMATS
} file_format;

// What an OPB file asks for with "models:".
typedef enum { REQUEST_NONE, REQUEST_COUNT, REQUEST_ENUMERATION } model_request;

enum { MAX_FILE_VARIABLES = 1 << 27 };

typedef struct {
  object object;
  file_format format;
  uint32_t variables; // declared or used
  bool optimising;    // whether it has an objective, or soft constraints
  bool maximize;      // its objective is the cost with the sign turned
  model_request request;
  text warnings; // a line each
  // DIMACS files are kept flat, and have no node in the graph until one is asked for. Variable v
  // has the serial number `first_serial + v`.
  instance flat;
  uint64_t first_serial;
  weight_list
      exact_weights; // in place of those of `flat`, if the engine cannot take them as they are
  extensions extensions;
  remarks remarks;
  ref_array shown; // pinned: the variables to count over; all, unless the remarks list some
  // OPB files are read straight into these. All are pinned; `vars` may be short, or have REF_FALSE,
  // for variables that are only declared.
  ref_array vars, hard;
  ARRAY(bool) is_quoted; // for each of `vars`, up to the last whose name the file quotes
  uint32_t vars_made;    // so many of `vars` are known to have no gap
  soft_list soft;
  bool has_soft;
  flatzinc syntax;      // all that a FlatZinc file is read into
  optimiser *optimiser; // the search so far
  lock lock;
} problem;

static inline bool pl_is_dimacs(file_format format) { return format <= FORMAT_WCNF; }

problem *pl_problem_new(context *ctx, file_format format);
void pl_problem_warn(problem *p, const char *format, ...) PRINTF_LIKE(2);

// Each of these makes its part of the problem as formulas, the first time.
bool pl_problem_make_vars(problem *p);
ref pl_problem_hard(problem *p);
bool pl_problem_make_soft(problem *p);
// Fails if the comments ask for a count that cannot be had.
bool pl_problem_make_shown(problem *p);

// Makes it the question's problem, and busy until that is concluded. The last search is resumed if
// the solver and the assumptions are the same. If the question has an optimiser already, that
// stands for what the problem has become.
void pl_problem_ask(problem *p, maxsat_question *q);
// The value of variable v, counted from 1.
bool pl_problem_value(const problem *p, const model *m, uint32_t v);

#endif
