// Equations whose whole solutions are sparse. Bounds say almost nothing of 12223a + 12224b + 36674c
// = k, nor that 2a + 4b = d and d = 6c + 1 contradict each other. So each small system of equations
// is solved over the integers, and its variables are stated again as combinations of new ones, one
// for each direction in which a solution can move (Aardal, Hurkens and Lenstra, 2000).
#ifndef PLSAT_MODEL_TRANSLATE_EQUATIONS_H
#define PLSAT_MODEL_TRANSLATE_EQUATIONS_H

#include "encode/sink.h"
#include "model/program.h"

// For the equations among the rules from `first` on. The sink gets the clause for a system that has
// no solution. Ticks.
void pl_solve_equations(context *ctx, program *p, size_t first, sink *out);

#endif
