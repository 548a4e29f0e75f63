// The engine presolves a problem, and runs the portfolio on its components.
#ifndef PLSAT_ENGINE_ENGINE_H
#define PLSAT_ENGINE_ENGINE_H

#include "engine/scheduler.h"
#include "engine/subsolver.h"
#include "formula/model.h"

typedef struct engine engine;

// What is known about the whole problem from outside the engine. It may improve during a pause.
typedef struct {
  model *model;       // This is null or a solution.
  wide cost;          // of that solution
  wide lower;         // This bounds the cost from below, without its constant.
  partial_model hint; // Local search starts from it.
  bool is_refuted;
} outside_bounds;

// Whatever it points to must outlive the engine. Set either `formulas` or `instance`.
typedef struct {
  const formulation *formulas;
  const instance *instance;
  const solver_choice *choice;
  const outside_bounds *outside; // It may be null.
  const uint8_t *witness;        // This is null, or a solution of the instance to start from.
  encoding preferred;
  bool bit_blasts; // It does so in any case if the solver has no propagators.
  bool negated;    // The caller maximises, so progress is reported with the opposite sign.
  bool is_quiet;   // It reports no progress.
  bool is_nested;  // It works for a subsolver, which has its time and work in the statistics.
} engine_parameters;

// Whether the engine can optimise the atom. It writes no proof, and its costs have 64 bits.
bool pl_engine_takes(const context *ctx, const solver_choice *choice, encoding preferred,
                     ref objective);

engine *pl_engine_new(context *ctx, engine_parameters given);
// Runs for about `work`, and can be called again after its caller was cancelled. Returns false once
// the problem is solved, no subsolver is left, or the caller must unwind.
bool pl_engine_advance(engine *e, uint64_t work);
// Ends the search for good, and keeps what it has found.
void pl_engine_stop(engine *e);
void pl_engine_free(engine *e);

// What is known so far, including from outside. `upper` is set only if there is a solution.
typedef struct {
  wide lower, upper;
  bool has_solution, is_own_solution, is_refuted;
} engine_bounds;

engine_bounds pl_engine_bounds(const engine *e);
// These give the engine's own best solution, which it must have. The first is for an instance, and
// lasts until the engine goes on. The second is for formulas, and the caller releases it.
const uint8_t *pl_engine_values(engine *e);
model *pl_engine_model(engine *e);

#endif
