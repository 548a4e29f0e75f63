// The plsat command.
#ifndef PLSAT_CLI_CLI_H
#define PLSAT_CLI_CLI_H

#include "query/query.h"

typedef struct {
  const char *path;
  const char *solver, *proof;
  double timeout; // INFINITY for none
  uint64_t seed;
  bool seeded, maxsat, count, stats;
  // For FlatZinc.
  bool flatzinc; // the file is that, whatever its name
  bool all, intermediate, free, statistics, has_limit;
  uint64_t solutions; // the limit; 0 for none
} settings;

enum {
  NOT_OVER = -1,
  EXIT_UNKNOWN = 0,
  EXIT_ERROR = 1,
  EXIT_SATISFIABLE = 10,
  EXIT_UNSATISFIABLE = 20,
  EXIT_OPTIMUM = 30
};

// Makes a request to end the process interrupt the context, which may be null.
void pl_stop_on_request(context *ctx);

// Each returns the exit status. The first gives NOT_OVER if the file turns out to be FlatZinc.
int pl_solve_file(const settings *given);
int pl_solve_flatzinc(const settings *given);
// The script is `arguments[at]`.
int pl_run_script(int count, char **arguments, int at);

#endif
