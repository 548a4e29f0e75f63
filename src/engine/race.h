// The portfolio and the primal heuristics take turns. A heuristic earns its turns by better
// solutions. The portfolio has a head start, which decides small problems, but on a large one it
// then waits until the heuristics have had work in proportion to the size of its encoding.
#ifndef PLSAT_ENGINE_RACE_H
#define PLSAT_ENGINE_RACE_H

#include "backend/backend.h"
#include "engine/heuristic.h"
#include "engine/scheduler.h"
#include "model/presolved.h"

typedef struct {
  heuristic_worker worker;
  const heuristic *heuristic;
  uint64_t work, gained_at; // The second is its work when it last gained.
} racer;

// It must not move once it is open.
typedef struct {
  context *ctx;
  const presolved_model *model;
  racer racers[HEURISTICS];
  client clients[1 + HEURISTICS]; // The first is the portfolio's.
  uint64_t work;
} race;

// The heuristics work on the model's `whole`. If `choice` is null they take no part.
void pl_race_open(race *r, context *ctx, const presolved_model *m, client portfolio,
                  const solver_choice *choice, const partial_model *hint);
void pl_race_close(race *r);
// Returns the client that is to have the next turn, or null once the portfolio has ended. The
// bounds include the constant, and `upper` counts only if there is a solution.
client *pl_next_racer(race *r, bool has_solution, wide lower, wide upper);
// Gives the turn to a heuristic's client, and improves `known` by what it finds. The costs there
// include the constant, and the models are of the formulas before substitution. It may pause.
subsolver_statistics pl_run_racer(race *r, client *c, incumbent *known);

#endif
