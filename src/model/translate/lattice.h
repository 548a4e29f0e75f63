// The integer solutions of a few linear equations are a particular solution plus a lattice. Its
// basis is kept LLL-reduced (Lenstra, Lenstra and Lovász, 1982). All the numbers that define the
// solutions are exact; floating point only chooses the reduction steps.
#ifndef PLSAT_MODEL_TRANSLATE_LATTICE_H
#define PLSAT_MODEL_TRANSLATE_LATTICE_H

#include "base/task.h"

// The time of a reduction grows with the fourth power of the dimension.
enum { MAX_DIMENSION = 40 };

typedef struct {
  size_t dimension, rank;
  wide point[MAX_DIMENSION];
  wide vectors[MAX_DIMENSION][MAX_DIMENSION];
  // The Gram-Schmidt vectors, their squared lengths, and the Gram-Schmidt coefficients.
  long double normals[MAX_DIMENSION][MAX_DIMENSION], squares[MAX_DIMENSION];
  long double shares[MAX_DIMENSION][MAX_DIMENSION];
  bool overflowed; // If so, the other fields mean nothing.
} lattice;

// Starts with all integer points.
void pl_lattice_init(lattice *l, size_t dimension);
// Keeps the points whose weighted sum is `total`, and returns false if there are none. The
// particular solution is moved close to `centre`. Ticks.
bool pl_lattice_cut(context *ctx, lattice *l, const wide *weights, wide total, const wide *centre);
// Bounds the multiplier of each basis vector, for the solutions within `radius` of the point.
void pl_lattice_extents(const lattice *l, long double radius, long double *extents);

#endif
