// Cuts that a circuit's relaxation lacks: some edge leaves each set of nodes that is not the whole
// tour (Dantzig, Fulkerson and Johnson, 1954). The sets that a solution violates are its
// components, or else light cuts in it (Stoer and Wagner, 1997).
#ifndef PLSAT_LP_SUBTOURS_H
#define PLSAT_LP_SUBTOURS_H

#include "lcg/domains.h"
#include "lp/simplex.h"

// A literal in the relaxation: `constant + sign * column`.
typedef struct {
  uint32_t column;
  int8_t sign, constant;
} lp_literal;

typedef struct {
  uint32_t from, to;
  lp_literal taken;
} tour_edge;

// Only the edges that the relaxation has. A node that may be skipped has a loop among them.
typedef struct {
  uint32_t nodes;
  ARRAY(tour_edge) edges;
} lp_tour;

typedef ARRAY(lp_tour) tour_array;

// At level 0: adds the theory's CONSTRAINT_TOUR, unless it can have no cuts. `column_of` is by
// variable, from 1.
void pl_relax_tour(const theory *t, const constraint *r, const index_array *column_of,
                   tour_array *tours);
// Adds cuts that the present solution violates, and returns how many.
size_t pl_cut_subtours(simplex *lp, const lp_tour *tour);

#endif
