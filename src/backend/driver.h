// What a SAT solver must provide, and what it may ask of plsat. C++ includes this too.
#ifndef PLSAT_BACKEND_DRIVER_H
#define PLSAT_BACKEND_DRIVER_H

#include "backend/theory.h"

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct backend backend;

#define LARGEST_ROW ((uint64_t)1 << 62) // so that no slack overflows

typedef struct {
  const char *const *command; // for an external solver; ends with null
  void *proof;                // a FILE for a DRAT proof, or null
  uint64_t seed;
  bool seeded;
  bool many_calls; // expect many related calls under assumptions
} driver_settings;

// Makes decisions ahead of the solver's own.
typedef struct leader {
  // A literal that is not assigned, or LIT_FALSE; `level` decisions stand. It may be a new one of
  // the theory's. It does not pause.
  lit (*next)(struct leader *self, size_t level);
} leader;

// How a solver that has a trail is to search. Zeroed, it goes its own way.
typedef struct {
  struct leader *leader;
  // It will be called without end, on ever new assumptions, so what it learns must not pile up.
  bool is_forgetful;
} manner;

// For a solver that plsat steps itself. After a model or a probe, its assignment stays.
typedef struct {
  bool (*is_open)(const void *solver, lit l);
  // The i-th decision after the assumptions, or LIT_FALSE.
  lit (*decision)(const void *solver, size_t i);
  // After a probe that gave up: the same with one more assumption.
  answer (*probe_further)(void *solver, lit l);
} trail_access;

// No method is called again after one has reported an error, except `destroy`. The literals given
// are never constants. A method that is optional may be null.
typedef struct {
  void *(*create)(backend *host, const driver_settings *settings);
  void (*destroy)(void *solver);
  void (*add)(void *solver, const lit *lits, size_t size);
  // Gives up after `conflicts`, or when the host says stop.
  answer (*solve)(void *solver, const lit *assumed, size_t count, uint64_t conflicts);
  // After a model: sets values[v] for v from 1 to `variables`.
  void (*values)(void *solver, uint8_t *values, uint32_t variables);
  // After a refutation: writes the assumptions that it used, no more than were given.
  size_t (*core)(void *solver, lit *out);
  // Optional: makes `l` the first choice for its variable from now on.
  void (*prefer)(void *solver, lit l);
  // With `prefer`: leaves that choice to the solver again.
  void (*unprefer)(void *solver, lit l);
  // Optional: only propagates the assumptions, so it refutes them or gives up.
  answer (*probe)(void *solver, const lit *assumed, size_t count);
  // With `probe`, after it gave up: the i-th literal that follows from them, or LIT_FALSE.
  lit (*implied)(void *solver, size_t i);
  // Optional: writes out what it has of the proof.
  void (*flush)(void *solver);
  // Optional: goes back to level 0, and from now on searches together with the theory.
  void (*attach)(void *solver, theory *t);
  const trail_access *trail; // optional; the solver then heeds the host's manner too
  // Optional: adds "the true terms weigh at least `degree`", for a total below LARGEST_ROW. A bound
  // must imply the last bound, which it replaces.
  void (*add_row)(void *solver, const weighted *terms, size_t size, uint64_t degree, bool is_bound);
} driver;

extern const driver pl_minisat_driver, pl_cadical_driver, pl_external_driver,
    pl_cutting_planes_driver;

// As `pl_tick_within`. The solver may finish its step whatever happens meanwhile.
void pl_backend_spend_within(backend *host, size_t work);
// The next two may pause the task. All four give false if the solver must stop.
bool pl_backend_spend(backend *host, size_t work);
bool pl_backend_conflict(backend *host);
bool pl_backend_goes_on(const backend *host);
// Call it before taking the memory.
bool pl_backend_holds_memory(backend *host, size_t bytes);
manner pl_backend_manner(const backend *host);
void pl_backend_out_of_memory(backend *host);
void pl_backend_refuse(backend *host, const char *message);

#ifdef __cplusplus
}
#endif

#endif
