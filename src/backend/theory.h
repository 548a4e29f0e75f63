// Lazy clause generation (Ohrimenko, Stuckey and Codish, 2009), as a SAT solver sees it. The theory
// keeps the bounds of the integer variables beside the solver's trail, propagates constraints on
// them, and implies literals. A bound needs no literal, so memory does not depend on a domain's
// width: when the solver asks why a literal holds, the answer follows the bounds back until it
// meets literals (as OR-Tools' CP-SAT does). C++ includes this too.
#ifndef PLSAT_BACKEND_THEORY_H
#define PLSAT_BACKEND_THEORY_H

#include "base/literal.h"

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct theory theory;

// Valid until the next call.
typedef struct {
  const lit *at;
  size_t size;
} lit_list;

// Takes null.
void pl_theory_free(theory *t);
// After a model: the value of each variable of the program.
const uint64_t *pl_theory_solution(const theory *t);

// The highest variable that it may imply or decide.
uint32_t pl_theory_variables(const theory *t);

// The theory has a copy of the solver's trail. Tell it each literal that the solver assigns, in
// order.
void pl_theory_tell(theory *t, lit l);
lit_list pl_theory_trail(const theory *t);
void pl_theory_open_level(theory *t);
void pl_theory_backtrack(theory *t, size_t level);

// Adds what follows to its trail; all has been propagated once that does not grow. False on a
// conflict, which may involve what it has added. Ticks.
bool pl_theory_propagate(theory *t);
// A clause that is false. It need have no literal of the present level.
lit_list pl_theory_conflict(theory *t);
// Whether the theory implied the variable's value, and then the clause for its literal, which comes
// first.
bool pl_theory_has_implied(const theory *t, uint32_t variable);
lit_list pl_theory_reason(theory *t, lit l);

// A decision that goes before the solver's own, or LIT_FALSE. This and the next may give a new
// variable, which the solver need never assign by itself. Ticks.
lit pl_theory_advise(theory *t);
// For when the solver has nothing left to decide. LIT_FALSE means that there is a model, and
// LIT_TRUE that there is more to propagate.
lit pl_theory_decide(theory *t);
// The literal or its negation, whichever is to be tried first.
lit pl_theory_phase(const theory *t, lit l);
// Whether the solver should give up for now, and whether it may restart.
bool pl_theory_is_outdated(const theory *t);
bool pl_theory_allows_restart(const theory *t);
void pl_theory_restart(theory *t);
// Whether the solver should keep to its latest conflicts: by restarting often, and by trying each
// variable's last value in place of the one that it has been told to prefer.
bool pl_theory_is_focused(const theory *t);

// At level 0: whether it has made enough variables that the unused ones should be taken back.
bool pl_theory_is_crowded(const theory *t);
// Takes back each of those whose `used` is 0, and sets that to RETIRED.
enum { RETIRED = 2 };
void pl_theory_recycle(theory *t, uint8_t *used);

#ifdef __cplusplus
}
#endif

#endif
