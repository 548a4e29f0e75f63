// The state of the simplex method: its columns, its rows and its basis.
#ifndef PLSAT_OPTIMISE_LP_TABLEAU_H
#define PLSAT_OPTIMISE_LP_TABLEAU_H

#include "base/sort.h"
#include "base/task.h"
#include "optimise/tuning.h"

typedef struct {
  uint32_t index; // of a column, in a row; of a row, in a column
  double scaled;  // the coefficient times its row's scale and its column's unit
  int64_t coefficient;
} entry;

typedef ARRAY(entry) entry_array;

enum { NOT_BASIC = -1 };

typedef struct {
  entry_array entries;
  int64_t cost; // for each whole number
  double unit;  // a power of two: how many whole numbers a step of 1 in the rest is
  double span;  // the most whole numbers that it ever reaches
  double low, high, value, reduced;
  double priced; // the cost, scaled and slightly perturbed
  int32_t place; // among the basic columns
  double weight; // see steepness.h
} lp_column;

typedef struct {
  size_t first, size;
  int64_t bound;
  double scale;                 // gives the row length 1
  double reach;                 // no sum of its terms and its bound is further from 0
  double excess;                // scaled: the terms' value less the bound
  int32_t place;                // among the tight rows
  bool is_new_cut;              // there is no other copy of it
  uint32_t idle;                // how many purges in a row have found it slack
  double weight, rate, overlap; // see steepness.h; the last two are 0 between pivots
} lp_row;

typedef struct {
  context *ctx;
  uint32_t width;
  lp_column *columns;
  ARRAY(lp_row) rows;
  entry_array entries;
  double cost_scale; // a priced unit, in cost
  double cost_reach; // no objective is further from 0
  bool is_coarse;    // whether the perturbation shows in the objective
  // The basis: `size` tight rows and as many basic columns.
  uint32_t size, capacity, largest;
  uint32_t *tight, *basic;
  double *inverse;    // for each tight row, how the basic columns move as its excess grows
  double *dual;       // by tight row
  double *plain_dual; // the same without the perturbation, when it is asked for
  // The quantity that the last pivot was to raise, in terms of the tight rows and the other
  // columns.
  double *by_row, *by_column;
  int32_t raised_row; // or NOT_BASIC if it was a column
  index_array touched;
  double *direction;
  uint32_t *nonzero;
  keyed_array breakpoints;
  uint64_t pivots;
  pool memory;
} simplex;

static inline const entry *pl_row_entries(const simplex *lp, const lp_row *r) {
  return lp->entries.at + r->first;
}
static inline double *pl_inverse_row(const simplex *lp, size_t place) {
  return lp->inverse + place * lp->capacity;
}

#endif
