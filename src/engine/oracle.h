// A SAT solver that is loaded with a worker's component.
#ifndef PLSAT_ENGINE_ORACLE_H
#define PLSAT_ENGINE_ORACLE_H

#include "engine/subsolver.h"
#include "formula/model.h"

typedef struct {
  worker *worker;
  backend *backend;
  sink sink;
  weighted_array soft; // Each of these literals implies its soft clause.
  bool may_move;
  clauses later; // While it may move, this has the clauses that were added since loading.
} oracle;

// The oracle must not move afterwards, and must be closed even if this fails. It ticks.
//
// With `propagates_rows` it loads the component's program, which has the rows as propagators.
// Otherwise the rows become clauses, which take far more memory but give more to learn from.
bool pl_oracle_open(oracle *o, worker *w, solver_kind kind, bool propagates_rows);
void pl_oracle_close(oracle *o);
// Call it right after opening. Unless the user has named a solver, a call without a limit that
// proves hard then moves to CaDiCaL, which inprocesses. MiniSat is the quicker on easy calls.
void pl_oracle_allow_move(oracle *o);
// Solves, and offers the worker any model, which also stays in `o->backend->values`.
answer pl_oracle_solve(oracle *o, const lit *assumed, size_t count, uint64_t conflicts);
// Finds the values of the auxiliary variables for a model of the formulas, and offers the result.
void pl_oracle_complete(oracle *o, model *m);

#endif
