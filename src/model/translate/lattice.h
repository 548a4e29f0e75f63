// The whole solutions of a few linear equations: a point, plus any whole combination of some
// vectors. These are kept short and nearly at right angles (Lenstra, Lenstra and Lovász, 1982). All
// the numbers that define the solutions are exact; floating point only chooses the steps.
#ifndef PLSAT_MODEL_TRANSLATE_LATTICE_H
#define PLSAT_MODEL_TRANSLATE_LATTICE_H

#include "base/task.h"

// Reduction takes the fourth power of this.
enum { MAX_DIMENSION = 40 };

typedef struct {
  size_t dimension, rank;
  wide point[MAX_DIMENSION];
  wide vectors[MAX_DIMENSION][MAX_DIMENSION];
  // The vectors at right angles, and how much of each the later vectors have.
  long double normals[MAX_DIMENSION][MAX_DIMENSION], squares[MAX_DIMENSION];
  long double shares[MAX_DIMENSION][MAX_DIMENSION];
  bool overflowed; // and then the rest means nothing
} lattice;

// Every whole point.
void pl_lattice_init(lattice *l, size_t dimension);
// Keeps the points at which the terms add up to `total`. False if there are none. The point is left
// near `centre`. Ticks.
bool pl_lattice_cut(context *ctx, lattice *l, const wide *weights, wide total, const wide *centre);
// For each vector, more than any solution within `radius` of the point has of it, either way.
void pl_lattice_extents(const lattice *l, long double radius, long double *extents);

#endif
