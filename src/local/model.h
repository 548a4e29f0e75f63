// A formulation as local search sees it: decisions, and a graph of invariants over them.
#ifndef PLSAT_LOCAL_MODEL_H
#define PLSAT_LOCAL_MODEL_H

#include "formula/model.h"
#include "local/routes/fleet.h"
#include "local/schedule/schedule.h"

typedef struct {
  ref node;
  expression value;
} compiled_node;

// It must not move once it is built.
typedef struct {
  context *ctx;
  structure structure;
  invariant_graph graph;
  decision_array decisions;
  ARRAY(tour) tours;
  ARRAY(fleet *) fleets;
  index_array graphs; // These are the external invariants of the graphs that must be connected.
  schedule *schedule; // It may be null.
  expression_array outputs; // These are the offset values of the structure's variables.
  // The input of the first goal is the cost, without the formulation's constant. If the cost is a
  // maximum, each of its operands has a further goal.
  index_array goals;
  // No state costs this little, even an incomplete one. With it as its limit, the first goal's
  // violation is the cost less a constant.
  int64_t unreachable_cost;
  // These two are only for the checks that assertions make.
  ARRAY(compiled_node) compiled;
  uint64_t accepted;
} local_model;

// The options are as for `pl_analyse`. Returns false if the numbers are too large, or after an
// error. The model must be freed in any case. It ticks.
bool pl_build_local_model(local_model *m, context *ctx, const formulation *given, bool derives);
void pl_local_model_free(local_model *m);

static inline int64_t pl_local_cost(const local_model *m) {
  return m->graph.at.at[m->goals.at[0]].input;
}
// This is about the work of evaluating every invariant once.
static inline uint64_t pl_local_size(const local_model *m) {
  return m->graph.at.size + m->graph.uses.size + m->outputs.size;
}

// Estimates how many literals an encoding of the formulation has.
uint64_t pl_encoding_size(const local_model *m);

// Makes the move that gives the decisions their values in the model, as far as that is possible.
// The caller settles it. It ticks.
void pl_move_to_model(local_model *m, partial_model from);
// Returns a model of the variables, with room for `spare` more, or null. `values` has the value of
// each invariant that an output reads. It ticks.
model *pl_model_of_values(const local_model *m, const int64_t *values, size_t spare);

#endif
