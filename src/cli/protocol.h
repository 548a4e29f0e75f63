// The answer to a file, as the SAT, MaxSAT and pseudo-Boolean competitions want it printed.
#ifndef PLSAT_CLI_PROTOCOL_H
#define PLSAT_CLI_PROTOCOL_H

#include <stdio.h>

#include "format/problem.h"

// A cost in the file's own terms, which turn the sign if it maximises.
void pl_print_cost(FILE *to, const problem *p, const bigint *cost);
// `opening` starts a comment.
void pl_print_warnings(const problem *p, const char *opening);
void pl_print_model(const problem *p, const model *m);

#endif
