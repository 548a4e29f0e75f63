// The SAT solver's interface to lazy clause generation (Ohrimenko, Stuckey and Codish, 2009). The
// theory keeps the bounds of the integer variables beside the solver's trail, propagates
// constraints on them, and implies literals. A bound needs no literal, so memory does not depend on
// a domain's width: an explanation follows the bounds back until it reaches literals, as in CP-SAT.
// C++ includes this too.
#ifndef PLSAT_BACKEND_THEORY_H
#define PLSAT_BACKEND_THEORY_H

#include "base/literal.h"

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct theory theory;

// A list is valid until the next call to the theory.
typedef struct {
  const lit *at;
  size_t size;
} lit_list;

// Accepts null.
void pl_theory_free(theory *t);
// After a model: the value of each variable of the program.
const uint64_t *pl_theory_solution(const theory *t);

// Returns the highest SAT variable that the theory may imply or decide.
uint32_t pl_theory_variables(const theory *t);

// The theory copies the solver's trail. Tell it each literal that the solver assigns, in order.
void pl_theory_tell(theory *t, lit l);
lit_list pl_theory_trail(const theory *t);
void pl_theory_open_level(theory *t);
void pl_theory_backtrack(theory *t, size_t level);

// Appends implied literals to the theory's trail, which stops growing at a fixpoint. Returns false
// on a conflict, which may involve those literals. It may pause.
bool pl_theory_propagate(theory *t);
// Returns the conflicting clause, which may have no literal of the current level.
lit_list pl_theory_conflict(theory *t);
// If the theory implied a variable's value, its reason is a clause with the implied literal first.
bool pl_theory_has_implied(const theory *t, uint32_t variable);
lit_list pl_theory_reason(theory *t, lit l);

// Returns a decision that precedes the solver's own, or LIT_FALSE. This and the next may return a
// new variable, which the solver need never decide by itself. They may pause.
lit pl_theory_advise(theory *t);
// Call it when the solver has nothing left to decide. LIT_FALSE means that there is a model, and
// LIT_TRUE that there is more to propagate.
lit pl_theory_decide(theory *t);
// Returns the literal or its negation, whichever is to be tried first.
lit pl_theory_phase(const theory *t, lit l);
// The solver gives up the current call when the theory is outdated.
bool pl_theory_is_outdated(const theory *t);
bool pl_theory_allows_restart(const theory *t);
void pl_theory_restart(theory *t);
// In focused mode the solver restarts often, and uses saved phases instead of preferred ones.
bool pl_theory_is_focused(const theory *t);

// Returns whether the theory has created so many variables that unused ones should be recycled.
bool pl_theory_is_crowded(const theory *t);
// At level 0: recycles each such variable whose `used` is 0, and sets that entry to RETIRED.
enum { RETIRED = 2 };
void pl_theory_recycle(theory *t, uint8_t *used);

#ifdef __cplusplus
}
#endif

#endif
