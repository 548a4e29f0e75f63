// The lexer of FlatZinc, for both its own syntax and JSON.
#ifndef PLSAT_FORMAT_FLATZINC_TOKENS_H
#define PLSAT_FORMAT_FLATZINC_TOKENS_H

#include "base/text.h"
#include "format/scanner.h"

// Any other token is its one character, or END.
enum { FZN_NAME = 256, FZN_INTEGER, FZN_FLOAT, FZN_STRING, FZN_DOTS, FZN_COLONS };

// The owner sets `in`, zeroes the rest, and frees `name`.
typedef struct {
  scanner *in;
  int token;
  int64_t digits,
      exponent;  // a float is `digits * 10 ^ exponent`, with no zero at the end of `digits`
  text name;     // or the text of a string, with its escapes as written; ends with a null character
  bool has_dots; // a ".." was consumed with the number before it
} flatzinc_lexer;

// The token is END after an error. It may pause.
void pl_next_flatzinc_token(flatzinc_lexer *lexer);
// Fails with "... expected, got" the present token.
void pl_fail_flatzinc_token(flatzinc_lexer *lexer, const char *expected);

#endif
