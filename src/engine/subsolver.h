// A subsolver is one algorithm of the portfolio, as a named table. A worker is one subsolver at
// work on one component.
//
// A worker reads the component, which does not change, and its own copy of what is known about it.
// It writes only to itself. Between its turns, the portfolio publishes what it has found and brings
// its copy up to date. So the bounds and the best solution can change at any tick, and nowhere
// else. After a tick that has failed, a worker must only clean up.
#ifndef PLSAT_ENGINE_SUBSOLVER_H
#define PLSAT_ENGINE_SUBSOLVER_H

#include "backend/backend.h"
#include "base/object.h"
#include "base/tuning.h"
#include "model/component.h"

#define NO_COST UINT64_MAX

// Neither of these changes once it is made, so any number of workers may refer to one.
typedef struct {
  object object;
  uint8_t *values;    // These are by variable, and include the literals of the soft clauses.
  uint64_t numbers[]; // These are by variable of the component's own program.
} solution;

// Variables outside the LP are NAN. A Boolean's reduced cost pushes its value below 0 or above 1.
typedef struct {
  object object;
  double *values;
  double numbers[];
} lp_solution;

// What is known about a component. It holds references to both solutions, which may be null.
typedef struct {
  uint64_t lower; // This is NO_COST if there is no solution.
  uint64_t upper; // This is the cost of `best`, or NO_COST.
  solution *best;
  lp_solution *lp;
} known_bounds;

typedef struct {
  context *ctx;
  const component *component;
  const instance *problem; // This is the component's.
  const solver_choice *choice;
  known_bounds known;
  uint64_t proved; // This is the lower bound that it has reached alone.
  double bonus;    // It may claim this much more share for progress that no bound shows yet.
} worker;

// These say what a subsolver needs before its first turn.
enum {
  NEEDS_MATRIX = 1,
  NEEDS_PROGRAM = 2,
  NEEDS_SOLUTION = 4,  // It waits until there is a solution of the component or of its LP.
  NEEDS_TOP_LEVEL = 8, // It runs an engine of its own, so it takes no part in a nested engine.
};

typedef struct {
  const char *name;
  // Returns its share of the work before any reward, or 0 if it does not apply. The first subsolver
  // with 1 or more has a head start. It is asked again at the first solution, and must not give 0.
  double (*share)(const worker *w);
  // It returns when the component is decided, or when it has nothing more to give.
  void (*run)(worker *w);
  unsigned needs;
  // Estimates the bytes that it will take. It may be null for about as much as a SAT solver takes.
  double (*memory)(const worker *w);
  // This is true for branch and bound, whose bound predicts a proof and so earns a larger share.
  bool prunes_by_bound;
} subsolver;

// The order decides which has the head start. Only the very first runs under a strict strategy.
enum { SUBSOLVERS = 12 };
extern const subsolver *const pl_subsolvers[];

extern const subsolver pl_linear_search, pl_core_guided, pl_cutting_planes, pl_clause_weighting,
    pl_max_clique, pl_russian_dolls, pl_branch_and_cut, pl_lns, pl_subproblem_lns, pl_bit_blasting,
    pl_integer_recovery, pl_local_search_on_rows;

static inline bool pl_undecided(const worker *w) {
  return w->known.lower < w->known.upper && pl_ok(w->ctx);
}

static inline bool pl_is_boolean(const worker *w) { return !w->problem->program; }

static inline bool pl_has_objective(const worker *w) {
  return pl_is_boolean(w) ? w->problem->soft.count : w->problem->program->costs.size;
}

// For a Boolean component. If `values` is a solution and beats the best, the worker keeps it and
// its turn ends. Returns whether it did.
bool pl_offer(worker *w, const uint8_t *values);
// The same for the model that a solver has just found, on any component.
void pl_offer_model(worker *w, backend *b);
// Records that no solution which beats the best costs less than `bound`. NO_COST says none does.
void pl_prove(worker *w, uint64_t bound);
// An exhaustive search reports the work that it expects, and gets more turns if that is in reach.
void pl_forecast(worker *w, double work);

#endif
