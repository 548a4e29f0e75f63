// Counting a file's models, with the output of the Model Counting Competition.
#ifndef PLSAT_CLI_COUNT_H
#define PLSAT_CLI_COUNT_H

#include "format/problem.h"
#include "query/counting.h"

// Makes it the question's problem, once the options are set.
void pl_ask_count(problem *p, count_question *q);
// Returns the exit status. The problem is null if it was not read to the end.
int pl_print_count(const problem *p, const count_question *q);

#endif
