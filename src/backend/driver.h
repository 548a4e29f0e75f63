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

// A decision hook makes decisions before the solver's own heuristic.
typedef struct decision_hook {
  // Returns an unassigned literal, which may be a new one of the theory's, or LIT_FALSE. `level` is
  // the current decision level. It must not pause.
  lit (*next)(struct decision_hook *self, size_t level);
} decision_hook;

// The mode modifies the search of a solver that exposes its trail. A zeroed mode changes nothing.
typedef struct {
  decision_hook *hook;
  // Calls will go on indefinitely under new assumptions, so learnt clauses must not accumulate.
  bool is_forgetful;
} search_mode;

// Access to the trail of a solver whose search loop is plsat's. The trail stays after a model or a
// probe.
typedef struct {
  bool (*is_open)(const void *solver, lit l);
  // Returns the i-th decision after the assumptions, or LIT_FALSE.
  lit (*decision)(const void *solver, size_t i);
  // Continues a probe that found no conflict, with one more assumption.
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
  // After a refutation under assumptions: writes those that failed, and returns how many.
  size_t (*core)(void *solver, lit *out);
  // Optional: makes `l` the phase of its variable, or lets the solver choose the phase again.
  void (*prefer)(void *solver, lit l, bool is_on);
  // Optional: only propagates the assumptions. The answer is unsatisfiable or unknown.
  answer (*probe)(void *solver, const lit *assumed, size_t count);
  // Required with `probe`: returns the i-th literal that the last probe implied, or LIT_FALSE.
  lit (*implied)(void *solver, size_t i);
  // Optional: writes out the buffered part of the proof.
  void (*flush)(void *solver);
  // Optional: goes back to level 0, and from now on searches together with the theory.
  void (*attach)(void *solver, theory *t);
  const trail_access *trail; // optional; such a solver also obeys the `search_mode`
  // Optional: adds "the true terms weigh at least `degree`", for a total below LARGEST_ROW. A row
  // with `is_bound` replaces the previous such row, and must imply it.
  void (*add_row)(void *solver, const weighted *terms, size_t size, uint64_t degree, bool is_bound);
} driver;

extern const driver pl_minisat_driver, pl_cadical_driver, pl_external_driver,
    pl_cutting_planes_driver;

// Reports work as `pl_tick_within` does. The solver may finish its step even if it is cancelled.
void pl_backend_spend_within(backend *host, size_t work);
// The next two may pause the task. All four return false if the solver must stop.
bool pl_backend_spend(backend *host, size_t work);
bool pl_backend_conflict(backend *host);
bool pl_backend_goes_on(const backend *host);
// Call it with the solver's new total before allocating.
bool pl_backend_holds_memory(backend *host, size_t bytes);
search_mode pl_backend_mode(const backend *host);
void pl_backend_out_of_memory(backend *host);
void pl_backend_refuse(backend *host, const char *message);

#ifdef __cplusplus
}
#endif

#endif
