// One small interface to every SAT solver.
#ifndef PLSAT_BACKEND_BACKEND_H
#define PLSAT_BACKEND_BACKEND_H

#include "backend/driver.h"
#include "backend/proof.h"
#include "encode/sink.h"
#include "formula/strategy.h"

typedef enum {
  SOLVER_DEFAULT,
  SOLVER_MINISAT,
  SOLVER_CADICAL,
  SOLVER_EXTERNAL,
  SOLVER_CUTTING_PLANES, // users cannot select it; the engine does, for pseudo-Boolean rows
} solver_kind;

// A choice owns its strings. A zeroed choice selects the default solver.
typedef struct {
  solver_kind kind;
  ARRAY(char *) command; // ends with null
  char *proof;           // a path, or null
  uint64_t seed;
  bool seeded;
  strategy strategy; // only a solver that runs propagators follows it
} solver_choice;

// Returns the names of the built-in solvers, ending with null.
const char *const *pl_solver_names(void);
// Returns SOLVER_DEFAULT if no solver of that name is built in.
solver_kind pl_solver_named(const char *name);
void pl_choice_add_word(context *ctx, solver_choice *choice, const char *word);
solver_choice pl_choice_copy(context *ctx, const solver_choice *choice);
void pl_choice_free(context *ctx, solver_choice *choice);
// Whether the solver can run propagators.
bool pl_choice_propagates(const solver_choice *choice);
// Fails if the choice contradicts itself, or needs access that the host has denied.
bool pl_choice_check(context *ctx, const solver_choice *choice);

struct backend {
  context *ctx;
  const driver *driver;
  void *solver;
  theory *theory; // null until there is a program
  proof_files *proof;
  size_t charged;
  uint64_t seed, conflicts, calls;
  uint64_t conflict_limit; // every call gives up once `conflicts` reaches it
  search_mode mode;
  lit_array assumed, core;
  byte_array values;
};

// The command of `choice` must outlive the backend.
backend *pl_backend_new(context *ctx, const solver_choice *choice, bool many_calls);
void pl_backend_free(backend *b);
sink pl_backend_sink(backend *b, uint32_t variables);
void pl_backend_add(backend *b, const lit *lits, size_t size);
// See `add_row` in driver.h. Returns false if the solver cannot take the row natively.
bool pl_backend_add_row(backend *b, const weighted *terms, size_t size, uint64_t degree,
                        bool is_bound);

// Backtracks to level 0 and returns the loaded theory, so that constraints can be added to it.
theory *pl_backend_theory(backend *b);

// Assumptions may be constants. After a refutation `b->core` holds those that it used. Gives up
// after `conflicts`, and when the task is stopped; the solver keeps what it has learnt.
answer pl_backend_solve(backend *b, const lit *assumed, size_t count, uint64_t conflicts);
// Only propagates the assumptions. The answer is unknown if the solver cannot probe.
answer pl_backend_probe(backend *b, const lit *assumed, size_t count);
// Returns the model as 0 or 1 for each variable, valid until the next call; null after an error.
const uint8_t *pl_backend_values(backend *b, uint32_t variables);
// Returns the model's value for each integer variable of the theory, or null without a theory.
const uint64_t *pl_backend_numbers(const backend *b);
void pl_backend_prefer(backend *b, lit l);
void pl_backend_unprefer(backend *b, lit l);

static inline bool pl_backend_is_spent(const backend *b) {
  return b->conflicts >= b->conflict_limit;
}

#endif
