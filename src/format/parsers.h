// The parsers. Each fills in a problem whose `format` is the caller's best guess.
#ifndef PLSAT_FORMAT_PARSERS_H
#define PLSAT_FORMAT_PARSERS_H

#include "format/problem.h"
#include "format/scanner.h"

void pl_parse_dimacs(scanner *in, problem *p);
void pl_parse_opb(scanner *in, problem *p);

// Fails if `count` is past the limit.
bool pl_check_variable_count(scanner *in, wide count);
// Warns if the header's number is not the body's.
void pl_compare_with_header(const scanner *in, problem *p, const char *what, wide declared,
                            wide found);

#endif
