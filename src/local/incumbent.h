// What a primal heuristic is given, and what it knows.
#ifndef PLSAT_LOCAL_INCUMBENT_H
#define PLSAT_LOCAL_INCUMBENT_H

#include "formula/model.h"
#include "model/formulation.h"

// No cost is this large.
#define LARGEST_COST ((wide)1 << 100)

// A heuristic's costs leave out the formulation's constant. Its owner may improve the first three
// fields at any tick.
typedef struct {
  model *best; // It holds a reference, or is null.
  wide upper;  // This is the cost of `best`.
  wide lower;

  // The heuristic reports its progress here.
  wide own_lower;         // This is the bound that it has found by itself, if any.
  bool has_started;       // It has finished setting itself up.
  uint64_t records;       // This counts the times that it has come nearer to a first solution.
  uint64_t encoding_size; // This estimates the literals of an encoding, or is 0.
  uint64_t visits;        // This counts the visits of all the `routes`.
} incumbent;

typedef struct {
  const formulation *given; // Its hard formulas are conjuncts.
  incumbent *known;
  const partial_model *hint; // This is null, or may have values to start from.
  size_t spare;              // Each model that it makes has room for this many more variables.
  uint64_t seed;
} heuristic_problem;

// If the model is better than the best, it takes a reference and returns true.
static inline bool pl_improve_incumbent(incumbent *known, model *m, wide cost) {
  if (known->best && known->upper <= cost) return false;
  pl_share(m);
  pl_release(known->best);
  known->best = m;
  known->upper = cost;
  return true;
}

#endif
