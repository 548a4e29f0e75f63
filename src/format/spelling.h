// The rules for names in a file. Letters of any script are allowed. Signs, punctuation and spaces
// are not, because a parser that took them for names would silently solve another problem.
#ifndef PLSAT_FORMAT_SPELLING_H
#define PLSAT_FORMAT_SPELLING_H

#include "format/scanner.h"

// Fails at the scanner's line, and says why, unless `word` is spelt like a name.
bool pl_check_name(scanner *in, const char *word);
bool pl_starts_like_name(const char *word);
// Returns N for the name xN, and otherwise 0.
uint64_t pl_name_number(const char *name);

#endif
