// The answer to a file, as the SAT, MaxSAT and pseudo-Boolean competitions want it printed.
#ifndef PLSAT_CLI_PROTOCOL_H
#define PLSAT_CLI_PROTOCOL_H

#include "format/problem.h"

// A cost in the file's own terms, which turn the sign if it maximises.
const char *pl_shown_cost(const problem *p, wide cost, char buffer[DECIMAL_SIZE]);
// `opening` starts a comment.
void pl_print_warnings(const problem *p, const char *opening);
void pl_print_model(const problem *p, const model *m);

#endif
