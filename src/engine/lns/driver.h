// Large neighbourhood search (LNS; Shaw, 1998). A generator keeps most of the best solution, and
// the driver searches the rest briefly. Each generator's neighbourhood grows while it is searched
// to the end, and shrinks while it is not. Generators that find solutions are chosen more often.
#ifndef PLSAT_ENGINE_LNS_DRIVER_H
#define PLSAT_ENGINE_LNS_DRIVER_H

#include "base/sort.h"
#include "engine/improver.h"
#include "model/unit_propagation.h"

typedef struct lns lns;

typedef struct {
  bool (*applies)(const lns *l);
  // Calls `pl_lns_begin`, and then keeps items while `pl_lns_wants_more`. An item is a
  // variable or a term of the objective. It may tick.
  void (*generate)(lns *l);
} lns_generator;

enum { LNS_GENERATORS = 8 };
extern const lns_generator *const pl_lns_generators[LNS_GENERATORS];
extern const lns_generator pl_rins;

struct lns {
  worker *worker;
  improver *solver; // If this is null, a nested engine solves each neighbourhood.
  uint64_t random;
  struct {
    double kept;   // This is the logarithm of the odds that an item is kept.
    double reward; // This is its weight in the choice of the next generator.
  } states[LNS_GENERATORS];

  // The rest is about the neighbourhood that is being made.
  size_t generator;
  solution *base;        // It holds a reference. It is null if the LP solution is rounded instead.
  size_t open, wanted;   // These count the items that are not kept yet, and that are to stay free.
  bound_array bounds;    // With a solver, these are what is kept.
  unit_propagator fixed; // Without one, this is.
  keyed_array order;     // This is for the generator's use.
};

// Close it even if this fails. The functions tick.
bool pl_lns_open(lns *l, worker *w, improver *solver);
void pl_lns_close(lns *l);
// Searches one neighbourhood of the generator, or of one that it chooses if that is null. Returns
// whether it found a better solution.
bool pl_lns_step(lns *l, const lns_generator *generator);

// The rest is for generators.

// Says how many items the generator could keep, and returns how many are to stay free.
size_t pl_lns_begin(lns *l, size_t count);
static inline bool pl_lns_wants_more(const lns *l) {
  return l->open > l->wanted && pl_ok(l->worker->ctx);
}
// Without a solver it propagates the literal, and leaves it open if that fails (Perron, Shaw and
// Furnon, 2004).
void pl_lns_keep_literal(lns *l, lit kept);

#endif
