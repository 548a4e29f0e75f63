// Linked into a copy of the command, with the linker's --wrap for each function below. It skips the
// one that $WITHOUT names, and reports each of the others on standard error when it is first used.
#include "engine/oracle.h"
#include "model/presolve/steps.h"
#include "model/translate/translator.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum { UNASKED, RUNS, SKIPPED } verdict;

static bool runs(const char *name, verdict *known) {
  if (*known == UNASKED) {
    const char *const skipped = getenv("WITHOUT"); // NOLINT(concurrency-mt-unsafe)
    *known = skipped && !strcmp(skipped, name) ? SKIPPED : RUNS;
    fprintf(stderr, "uses %s\n", name);
  }
  return *known == RUNS;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)
#define FUNCTION(type, name, parameters, arguments, if_skipped)                                    \
  type __real_##name parameters;                                                                   \
  type __wrap_##name parameters;                                                                   \
  type __wrap_##name parameters {                                                                  \
    static verdict known;                                                                          \
    return runs(#name, &known) ? __real_##name arguments : if_skipped;                             \
  }
#define PROCEDURE(name, parameters, arguments)                                                     \
  void __real_##name parameters;                                                                   \
  void __wrap_##name parameters;                                                                   \
  void __wrap_##name parameters {                                                                  \
    static verdict known;                                                                          \
    if (runs(#name, &known)) __real_##name arguments;                                              \
  }
#define STRATEGY(name) PROCEDURE(name, (void *c), (c))
#define STEP(name) PROCEDURE(name, (reduction * r), (r))

// The core search and the descent are not here: without them some problems have no strategy at all.
STRATEGY(pl_search_locally)
STRATEGY(pl_find_clique)
STRATEGY(pl_nest_dolls)
STRATEGY(pl_branch_and_cut)
STRATEGY(pl_improve)
STRATEGY(pl_search_vicinities)
STRATEGY(pl_recover_quantities)
STRATEGY(pl_follow_relaxation)
STRATEGY(pl_search_neighbourhoods)
STRATEGY(pl_search_circuits)
PROCEDURE(pl_oracle_allow_move, (oracle * o), (o))

STEP(pl_fix_pure_literals)
STEP(pl_fix_dominated)
STEP(pl_solve_parities)
STEP(pl_fix_by_probing)
STEP(pl_merge_equivalences)
STEP(pl_subsume)
STEP(pl_eliminate_variables)

PROCEDURE(pl_solve_equations, (context * ctx, program *p, size_t first, sink *out),
          (ctx, p, first, out))
PROCEDURE(pl_note_disjunction, (translator * t, ref f), (t, f))
FUNCTION(bool, pl_break_cycle, (theory * t, uint32_t latest), (t, latest), true)
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)
