// Random formulas and integers over a few small variables. Each comes with its value under every
// assignment, which is computed here from the manual's definitions and never by plsat.
#ifndef PLSAT_SPEC_C_API_TERMS_H
#define PLSAT_SPEC_C_API_TERMS_H

#include "support.h"

// A row is one assignment of the three Boolean and the three integer variables.
enum { VARIABLES = 3, ROWS = 2 * 2 * 2 * 3 * 4 * 4 };
#define UNDEFINED INT64_MIN
#define EACH_ROW(r) for (int(r) = 0; (r) < ROWS; (r)++)

typedef struct {
  uint64_t handle;
  int64_t at[ROWS];
} term;

typedef struct {
  plsat_context *ctx;
  uint64_t random;
  const term *booleans[VARIABLES], *integers[VARIABLES];
  term **made;
  size_t made_count;
} universe;

universe universe_new(uint64_t seed);
// Frees the terms, and the context with whatever is left in it.
void universe_free(universe *u);
int below(universe *u, int limit);
// Returns a term that the universe owns, whose values are all 0.
term *term_new(universe *u, uint64_t handle);
static inline plsat_formula formula(const term *t) { return (plsat_formula)t->handle; }

const term *random_formula(universe *u, int depth);
const term *random_integer(universe *u, int depth);
// Returns a variable, or a constant from `least` to 3.
const term *random_leaf(universe *u, int least);
const term *random_global(universe *u);
const term *random_finish(universe *u);
const term *conjunction(universe *u, const term *a, const term *b);

// Returns the row that has the model's values.
int row_of(const universe *u, plsat_model *m);

#endif
