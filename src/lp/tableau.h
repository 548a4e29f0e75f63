// The state of the simplex method: its columns, its rows and its basis.
//
// Its *variables* are the columns, and after them each row's excess over its bound. As many are
// basic as there are rows, and each of those has a *place*. A row whose excess is not basic is
// tight.
#ifndef PLSAT_LP_TABLEAU_H
#define PLSAT_LP_TABLEAU_H

#include "base/sort.h"
#include "base/task.h"
#include "base/tuning.h"
#include "lp/factors.h"

typedef struct {
  uint32_t index; // of a column
  int64_t coefficient;
} entry;

typedef ARRAY(entry) entry_array;
typedef ARRAY(double) real_array;

enum { NOT_BASIC = -1 };

typedef struct {
  nonzero_array entries; // by row, scaled
  int64_t cost;          // for each whole number
  double unit;           // a power of two: how many whole numbers a step of 1 in the rest is
  double span;           // the most whole numbers that it ever reaches
  double low, high, value;
} lp_column;

typedef struct {
  size_t first, size;
  int64_t bound;
  double scale;     // gives the row length 1, with each column in its unit
  double reach;     // no sum of its terms and its bound is further from 0
  bool is_equation; // its excess must be 0; the owner may set this before the next solution
  bool is_new_cut;  // there is no other copy of it
  uint32_t idle;    // how many purges in a row have found it slack
} lp_row;

typedef struct {
  double priced; // the cost, scaled and slightly perturbed
  double weight; // if it is basic: the squared length of its row of the inverse
  int32_t place;
} lp_variable;

typedef struct {
  double value, low, high;
  uint32_t variable;
} lp_place;

typedef struct {
  context *ctx;
  uint32_t width;
  lp_column *columns;
  ARRAY(lp_row) rows;
  entry_array entries;
  nonzero_array scaled; // the same entries
  double cost_scale;    // a priced unit, in cost
  double cost_reach;    // no objective is further from 0
  // By variable. The last three are apart since every pivot passes over them.
  ARRAY(lp_variable) variables;
  real_array reduced;  // costs; that of an excess is its row's dual
  real_array rates;    // how fast the variable that was last expressed moves with each
  ARRAY(int8_t) ways;  // 1 if it is not basic and can rise, -1 if it can fall, or else 0
  index_array touched; // the variables that have a rate
  // The basis.
  ARRAY(lp_place) places;
  eliminator eliminator;
  factors factors;
  bool is_factored;          // if not, `place` only tells which variables are basic
  uint64_t factoring;        // the work that it last took
  uint64_t spent_on_changes; // in solving since
  real_array inverse_row, inverse_column, spare; // by place
  keyed_array breakpoints;
  uint64_t pivots;
  pool memory;
} simplex;

static inline const entry *pl_row_entries(const simplex *lp, const lp_row *r) {
  return lp->entries.at + r->first;
}
static inline bool pl_is_basic(const simplex *lp, size_t variable) {
  return lp->variables.at[variable].place != NOT_BASIC;
}
static inline bool pl_is_tight(const simplex *lp, size_t i) {
  return !pl_is_basic(lp, lp->width + i);
}
// In the present solution, in whole numbers.
static inline double pl_column_value(const simplex *lp, uint32_t j) {
  return lp->columns[j].value * lp->columns[j].unit;
}

#endif
