// The state of the simplex method: its columns, its rows and its basis.
//
// Its variables are the columns, and after them each row's slack variable. Each basic variable has
// a place, which is its position in the basis. A row whose slack variable is nonbasic is tight.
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
  int64_t cost;          // for each step of the integer variable
  double unit; // a power of two: `low`, `high` and `value` are the integer's values divided by this
  double span; // the greatest value of the integer
  double low, high, value;
} lp_column;

typedef struct {
  size_t first, size;
  int64_t bound;
  double scale;     // gives the row length 1, with each column in its unit
  double reach;     // This bounds the magnitude of its terms plus its bound.
  bool is_equation; // Its slack must be 0. The owner may set this before the next solve.
  bool is_new_cut;  // It is not in the cut pool yet.
  uint32_t idle;    // how many purges in a row have found it slack
} lp_row;

typedef struct {
  double priced; // the cost, scaled and slightly perturbed
  double weight; // if it is basic, its dual steepest-edge weight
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
  double cost_scale;    // `priced` times this is the cost
  double cost_reach;    // This bounds the magnitude of the objective.
  // By variable. The last three are apart since every pivot passes over them.
  ARRAY(lp_variable) variables;
  real_array reduced;  // reduced costs; that of a slack variable is its row's dual
  real_array rates;    // the pivot row
  ARRAY(int8_t) ways;  // 1 if it is not basic and can rise, -1 if it can fall, or else 0
  index_array touched; // the variables that have a rate
  // The basis.
  ARRAY(lp_place) places;
  eliminator eliminator;
  factors factors;
  bool is_factored;          // if not, `place` only tells which variables are basic
  uint64_t factoring;        // the work of the last factorisation
  uint64_t spent_on_changes; // the work that the updates have added since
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
// The value of the column's integer in the present solution.
static inline double pl_column_value(const simplex *lp, uint32_t j) {
  return lp->columns[j].value * lp->columns[j].unit;
}

#endif
