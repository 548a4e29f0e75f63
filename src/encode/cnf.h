// The paper's `cnf`: a formula as a set of clauses, together with the bits that have been bound.
#ifndef PLSAT_ENCODE_CNF_H
#define PLSAT_ENCODE_CNF_H

#include "encode/tseitin.h"

typedef struct plsat_cnf {
  context *ctx;
  ref set; // a NODE_CLAUSES, pinned; its helpers are variables of the graph
  size_t count;
  ref_array bound_keys, bound; // what was optimised, and the formula that fixes it
  model *witness;              // satisfies the clauses and the bindings; may be null
} cnf;

// Ticks.
cnf *pl_cnf_new(context *ctx, ref f, encoding preferred);
// From a clause set that has `count` clauses.
cnf *pl_cnf_adopt(context *ctx, ref set, size_t count);
void pl_cnf_free(cnf *c);

// Appends, pinned, the bindings that optimising `keys` would not replace.
void pl_cnf_bindings(const cnf *c, const ref *keys, size_t count, ref_array *out);
// Binds each key by the matching formula. Changes nothing if it fails.
void pl_cnf_bind(cnf *c, const ref *keys, const ref *fixes, size_t count, model *witness);
void pl_cnf_unbind(cnf *c);

// A comment line for each named variable among `variables`, which are numbered from 1.
void pl_put_names(context *ctx, text *out, const char *opening, const ref *variables, size_t count);
void pl_put_cnf(const cnf *c, text *out);

#endif
