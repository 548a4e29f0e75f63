// Checks one model after another against the same formulas, in time that depends on the changes.
// The model remembers its evaluations, and a change makes it forget only those above the variable.
#ifndef PLSAT_FORMULA_AUDIT_H
#define PLSAT_FORMULA_AUDIT_H

#include "base/runs.h"
#include "formula/model.h"

// A zeroed audit can be freed.
typedef struct {
  model *model;     // the owner's
  ref_array checks; // pinned: the conjuncts, and each clause of a clause set among them
  // The nodes below the checks, each with the nodes and checks that use it.
  ref_array nodes;
  sparse place_of;      // from 1
  run_index users;      // a user past the nodes is a check
  index_array stale;    // changed nodes whose users have not been invalidated yet
  index_array due;      // checks that must be evaluated again
  bool is_fresh;        // whether all the other checks are known to hold
  uint64_t collections; // of the graph, as the last check began
} audit;

// Both tick.
void pl_audit_open(audit *a, model *m, const ref_array *formulas);
// Fails unless all the formulas hold.
bool pl_audit_check(audit *a);

// Call it for each variable whose value in the model has changed.
void pl_audit_note(audit *a, ref variable);
void pl_audit_free(context *ctx, audit *a);

#endif
