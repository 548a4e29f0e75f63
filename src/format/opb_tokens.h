// The tokens of OPB and WBO, with one of lookahead. Comments are skipped, and the counts of the
// header and the names of variables are taken from them. Any of these functions may pause.
#ifndef PLSAT_FORMAT_OPB_TOKENS_H
#define PLSAT_FORMAT_OPB_TOKENS_H

#include "base/text.h"
#include "format/remarks.h"
#include "formula/big_coefficients.h"

// Any other token is a character, or END.
enum {
  TOKEN_NAME = 256, // its spelling is not checked yet
  TOKEN_LABEL,      // "name:" or "@name"
  TOKEN_GOAL,       // "min:", "max:" or "soft:"
  TOKEN_RELATION,   // the first character of one; `pl_accept_relation` reads it
};

typedef struct {
  scanner *in;
  remarks *remarks; // receives the variable names that comments give
  text word;        // of a name, label or goal; ends with a null character
  int pending;      // the word's token, until it is accepted
  bool word_touches;
  bool is_quoted;           // the word stood between double quotes, which are not a part of it
  size_t last_line;         // of the token that was accepted last, or 0
  bool touches;             // whether something follows that one with no space between
  size_t comment_free_line; // a '*' on this line is not a comment, as a statement is open
  wide declared_variables, declared_constraints; // negative if there is no header
} opb_tokens;

opb_tokens pl_opb_tokens(scanner *in, remarks *r);
// Peeks at the next token, which is END after an error.
int pl_next_token(opb_tokens *t);
void pl_accept_token(opb_tokens *t);
// Accepts a whole number, with any sign; or fails, saying that `what` was expected.
bool pl_accept_number(opb_tokens *t, const char *what, wide *value);
// Accepts a relation, in ASCII or as one of the signs of Unicode; or fails.
bool pl_accept_relation(opb_tokens *t, relation *how);

// The functions below refer to the token that `pl_next_token` has just returned.

static inline bool pl_starts_line(const opb_tokens *t) { return t->in->line > t->last_line; }
// The comparison ignores letter case.
bool pl_word_is(const opb_tokens *t, const char *lower);
bool pl_fail_token(opb_tokens *t, const char *expected);

#endif
