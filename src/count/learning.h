// Failed literal probing and clause learning for the component counter. The counter never
// backjumps, because each branch has a count to finish.
#ifndef PLSAT_COUNT_LEARNING_H
#define PLSAT_COUNT_LEARNING_H

#include "count/assignment.h"

// At level 0: fixes the negation of each failed literal. Returns false on a conflict. It may pause.
bool pl_probe_literals(assignment *a);
// Learns from a conflict that followed the decision at that place on the trail.
void pl_learn(assignment *a, size_t decision);

#endif
