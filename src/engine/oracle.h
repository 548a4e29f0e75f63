// A SAT solver loaded with a portfolio's instance, and a literal to assume for each soft clause.
#ifndef PLSAT_ENGINE_ORACLE_H
#define PLSAT_ENGINE_ORACLE_H

#include "engine/portfolio.h"

typedef struct {
  portfolio *portfolio;
  backend *backend;
  sink sink;
  weighted_array soft; // each literal implies its clause
  bool may_move;
  clauses later; // while it may: what the sink has had since loading
} oracle;

// It must not move afterwards. Close it even if this fails. Ticks.
// A `lean` one propagates the rows of a program, where another has counters for them: those take
// far more memory, and give more to learn from.
bool pl_oracle_open(oracle *o, portfolio *c, solver_kind kind, bool lean);
void pl_oracle_close(oracle *o);
// Right after opening. Unless the caller has named a solver, a call without a limit that proves
// hard then moves it to CaDiCaL, which inprocesses. MiniSat is the quicker on easy calls.
void pl_oracle_allow_move(oracle *o);
// Solves, and offers the portfolio any model. That stays in `o->backend->values`.
answer pl_oracle_solve(oracle *o, const lit *assumed, size_t count, uint64_t conflicts);

#endif
