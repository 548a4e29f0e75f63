// The plsat command.
#ifndef PLSAT_CLI_CLI_H
#define PLSAT_CLI_CLI_H

#include "search/query.h"

typedef struct {
  const char *path;
  const char *solver, *proof;
  double timeout; // INFINITY for none
  uint64_t seed;
  bool seeded, maxsat;
} settings;

enum {
  EXIT_UNKNOWN = 0,
  EXIT_ERROR = 1,
  EXIT_SATISFIABLE = 10,
  EXIT_UNSATISFIABLE = 20,
  EXIT_OPTIMUM = 30
};

// Each returns the exit status.
int pl_solve_file(const settings *given);
// The script is `arguments[at]`.
int pl_run_script(int count, char **arguments, int at);

#endif
