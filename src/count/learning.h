// What a count's search learns: facts before it starts, and a clause from each conflict. It never
// jumps back, as each branch has a count to finish.
#ifndef PLSAT_COUNT_LEARNING_H
#define PLSAT_COUNT_LEARNING_H

#include "count/assignment.h"

// With only facts assigned: adds the negation of each literal that propagation refutes. False if
// the facts then conflict. Ticks.
bool pl_probe_literals(assignment *a);
// After a conflict that followed from the one choice at that place on the trail.
void pl_learn(assignment *a, size_t choice);

#endif
