// The DIMACS lines that are not clauses: the bounds of MiniCard's CNF+ and of KNF, and
// CryptoMiniSat's XOR. They are kept flat, like the clauses, until a formula is needed.
#ifndef PLSAT_FORMAT_EXTENSIONS_H
#define PLSAT_FORMAT_EXTENSIONS_H

#include "formula/linear.h"

typedef struct {
  lit literal;
  int64_t weight;
} line_term;

typedef struct {
  size_t end;   // of its terms, which follow those of the line before
  bool is_xor;  // an odd number of the terms hold; `how` and `bound` are unused
  relation how; // between the weighted sum and the bound
  wide bound;
} extended_line;

typedef struct {
  ARRAY(extended_line) lines;
  ARRAY(line_term) terms;
} extensions;

// Returns the conjunction of the lines, in which variable v is `variables[v - 1]`.
ref pl_extensions_formula(context *ctx, const extensions *x, const ref *variables);
void pl_extensions_free(context *ctx, extensions *x);

#endif
