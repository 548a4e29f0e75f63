// Checks of the counts that a file's header declares.
#ifndef PLSAT_FORMAT_COUNTS_H
#define PLSAT_FORMAT_COUNTS_H

#include "format/problem.h"
#include "format/scanner.h"

bool pl_check_variable_count(scanner *in, wide count);
// Warns if the declared count differs from the one found.
void pl_compare_with_header(const scanner *in, problem *p, const char *what, wide declared,
                            wide found);
// A file with neither a header nor a constraint is more often a failed download than a problem.
void pl_warn_of_empty_file(const scanner *in, problem *p);

#endif
