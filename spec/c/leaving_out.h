// Leaves subsolvers and presolve steps out of a tuning table, by name.
#ifndef PLSAT_SPEC_LEAVING_OUT_H
#define PLSAT_SPEC_LEAVING_OUT_H

#include <string.h>

#include "engine/heuristic.h"
#include "engine/subsolver.h"

static const char *const step_names[] = {[STEP_PURE_LITERALS] = "pure_literals",
                                         [STEP_DOMINANCE] = "dominance",

                                         [STEP_PROBING] = "probing",
                                         [STEP_EQUIVALENCES] = "equivalences",

                                         [STEP_SUBSTITUTION] = "substitution",
                                         [STEP_SPLIT] = "split",
                                         NULL};

// Its bit in `schedule.left_out`.
static inline unsigned bit_of(const subsolver *s) {
  unsigned i = 0;
  while (pl_subsolvers[i] != s) i++;
  return 1U << i;
}

static inline bool is_listed(const char *names, const char *name) {
  for (const char *at = names; (at = strstr(at, name)); at++)
    if ((at == names || at[-1] == ' ') && (!at[strlen(name)] || at[strlen(name)] == ' '))
      return true;
  return false;
}

// The names are separated by spaces. "portfolio" makes it wait for as long as a heuristic runs.
static inline void leave_out(tuning *t, const char *names) {
  for (unsigned i = 0; i < SUBSOLVERS; i++)
    t->schedule.left_out |= (unsigned)is_listed(names, pl_subsolvers[i]->name) << i;
  for (unsigned i = 0; i < HEURISTICS; i++)
    t->schedule.left_out |= (unsigned)is_listed(names, pl_heuristics[i]->name) << (SUBSOLVERS + i);
  if (is_listed(names, "portfolio")) {
    t->race.head_start = 0;
    t->race.wait_per_literal = 1e30;
  }
  for (unsigned i = 0; step_names[i]; i++)
    t->presolve.left_out |= (unsigned)is_listed(names, step_names[i]) << i;
}

#endif
