// The paper's `cnf`: a formula as a set of clauses, with the objectives that have been bound.
#ifndef PLSAT_ENCODE_CNF_H
#define PLSAT_ENCODE_CNF_H

#include "base/job.h"
#include "encode/tseitin.h"

typedef struct {
  ref_array objective; // pinned: its bits, or one node that stands for its integers
  ref optimum;         // pinned: the formula that holds it at its best value
} binding;

typedef struct plsat_cnf {
  object object;
  ref set; // a NODE_CLAUSES, pinned; its helpers are variables of the graph
  size_t count;
  ARRAY(binding) bindings;
  model *witness; // satisfies the clauses and the bindings; may be null
  lock lock;      // held by a search that is to change the bindings
} cnf;

// Ticks.
cnf *pl_cnf_new(context *ctx, ref f, encoding preferred);
// Makes the variables x1 and on for clauses that number them, and appends them to `variables`,
// unpinned. It must not run in a task.
cnf *pl_cnf_of_numbered_clauses(context *ctx, const clauses *given, uint32_t count,
                                ref_array *variables);

// The conjunction of the bindings, without that of `objective`, which may be null.
ref pl_cnf_bindings(const cnf *c, const ref_array *objective);
// Replaces the binding of the same objective, if there is one. Changes nothing if it fails.
void pl_cnf_bind(cnf *c, const ref_array *objective, ref optimum, model *witness);
void pl_cnf_unbind(cnf *c);

// A comment line for each named variable among `variables`, which are numbered from 1. Both tick.
void pl_put_names(context *ctx, text *out, const char *opening, const ref *variables, size_t count);
void pl_put_cnf(const cnf *c, text *out);

#endif
