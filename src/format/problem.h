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
// The names by `file_format`, ending with null.
extern const char *const pl_format_names[];

// What an OPB file asks for with "models:".
typedef enum { REQUEST_NONE, REQUEST_COUNT, REQUEST_ENUMERATION } model_request;

enum { MAX_FILE_VARIABLES = 1 << 27 };

typedef struct {
  object object;
  file_format format;
  uint32_t variables; // declared or used
  bool optimising;    // whether it has an objective, or soft constraints
  bool maximize;      // the objective is the negated cost
  model_request request;
  text warnings; // a line each
  // DIMACS files are kept flat, and have no node in the graph until one is asked for. Variable v
  // has the serial number `first_serial + v`.
  instance flat;
  uint64_t first_serial;
  weight_list exact_weights; // used if `flat` cannot hold them
  extensions extensions;
  remarks remarks;
  ref_array shown; // pinned: the projection; all variables unless a comment lists some
  // OPB files are read straight into these. All are pinned; `vars` may be short, or have REF_FALSE,
  // for variables that are only declared.
  ref_array vars, hard;
  ARRAY(bool) is_quoted; // for each of `vars`, up to the last whose name the file quotes
  uint32_t vars_made;    // this prefix of `vars` has no gap
  soft_list soft;
  bool has_soft;
  flatzinc syntax;      // all that a FlatZinc file is read into
  optimiser *optimiser; // the search so far
  lock lock;
} problem;

static inline bool pl_is_dimacs(file_format format) { return format <= FORMAT_WCNF; }

problem *pl_problem_new(context *ctx, file_format format);
void pl_problem_warn(problem *p, const char *format, ...) PRINTF_LIKE(2);

// These build a part of the problem as formulas, the first time that it is needed.
bool pl_problem_make_vars(problem *p);
ref pl_problem_hard(problem *p);
bool pl_problem_make_soft(problem *p);
// Fails if the comments ask for a kind of count that is not supported.
bool pl_problem_make_shown(problem *p);

// Binds the problem to the query, and locks it until the query concludes. The last search resumes
// if the solver and the assumptions are the same, and there is no check. If the query already has
// an optimiser, that holds the problem as the script has modified it.
void pl_problem_ask(problem *p, maxsat_question *q);
bool pl_problem_value(const problem *p, const model *m, uint32_t v);

// These check the counts that a file's header declares.
bool pl_check_variable_count(scanner *in, wide count);
// Warns if the declared count differs from the one found.
void pl_compare_with_header(const scanner *in, problem *p, const char *what, wide declared,
                            wide found);
// A file with neither a header nor a constraint is more often a failed download than a problem.
void pl_warn_of_empty_file(const scanner *in, problem *p);

#endif
