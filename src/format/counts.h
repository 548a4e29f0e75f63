// What the parsers check of the numbers in a file's header.
#ifndef PLSAT_FORMAT_COUNTS_H
#define PLSAT_FORMAT_COUNTS_H

#include "format/problem.h"
#include "format/scanner.h"

// Fails if `count` is past the limit.
bool pl_check_variable_count(scanner *in, wide count);
// Warns if the header's number is not the body's.
void pl_compare_with_header(const scanner *in, problem *p, const char *what, wide declared,
                            wide found);
// For a file with neither a header nor a constraint, which is more often a failed download than a
// problem.
void pl_warn_of_empty_file(const scanner *in, problem *p);

#endif
