// The workers on all the components of a model, and the state that they share. One scheduler gives
// them turns, and the end of a turn is the only point at which they synchronise. Turns are measured
// in work, so every run is the same.
#ifndef PLSAT_ENGINE_PORTFOLIO_H
#define PLSAT_ENGINE_PORTFOLIO_H

#include "engine/scheduler.h"
#include "engine/subsolver.h"

typedef struct {
  component *component;
  known_bounds known;
  struct member *members; // There is one for each of its workers...
  size_t first, count;    // ...which are these clients of the scheduler.
  uint64_t first_turn;    // The turns on a small component of a large model start short.
} shared_state;

// Set the first three fields, and zero the rest.
typedef struct {
  context *ctx;
  const solver_choice *choice;
  bool is_nested;

  ARRAY(shared_state) components;
  scheduler scheduler;
  size_t unsolved;   // This counts the components that have no solution yet.
  wide lower, upper; // These are sums over the components; `upper` leaves out the unsolved.
  bool is_refuted;
} portfolio;

// Adds a worker for each subsolver that applies to the component. `total_size` is that of all
// components together.
void pl_portfolio_add(portfolio *p, component *c, size_t total_size);
// Runs `body` at once as a worker on the component with that index. `needs` is as for a subsolver.
// It ticks.
void pl_portfolio_seed(portfolio *p, size_t index, unsigned needs, void (*body)(worker *, void *),
                       void *argument);
// Gives one turn, and returns what the worker did in it. Its name is null if no worker is left.
subsolver_statistics pl_portfolio_step(portfolio *p);
// Stops the workers, and keeps what they have found.
void pl_portfolio_stop(portfolio *p);
void pl_portfolio_free(portfolio *p);

// A gain counts for 1 when it is made, and fades as its maker works. Returns what is left of it
// after a turn of `work`. `total` is all the work that the maker has done, on a model of that size.
double pl_fade_gain(const context *ctx, double gain, uint64_t work, uint64_t total, size_t size);

#endif
