// What may be a name in a file. Letters of any script may; signs, punctuation and spaces may not,
// because a parser that took them for names would quietly solve another problem.
#ifndef PLSAT_FORMAT_SPELLING_H
#define PLSAT_FORMAT_SPELLING_H

#include "format/scanner.h"

// Fails at the scanner's line, and says why, unless `word` is spelt like a name.
bool pl_check_name(scanner *in, const char *word);
// Whether it starts like one.
bool pl_starts_like_name(const char *word);
// N for the name xN, else 0.
uint64_t pl_name_number(const char *name);

#endif
