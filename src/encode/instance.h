// A flat optimisation problem: hard clauses and linear rows, and weighted soft clauses.
#ifndef PLSAT_ENCODE_INSTANCE_H
#define PLSAT_ENCODE_INSTANCE_H

#include "encode/tseitin.h"
#include "encode/weights.h"

typedef ARRAY(weighted) weighted_array;

// The true terms weigh at least `degree`.
typedef struct {
  size_t first, size;
  uint64_t degree;
} row;

typedef struct {
  uint32_t variables;
  clauses hard;
  ARRAY(row) rows;
  weighted_array terms;
  clauses soft;
  weight_array weights; // of the soft clauses: positive, with a sum below UINT64_MAX
  wide offset;          // part of every cost
  // If set, this has the rest of the problem, including the objective, which the soft clauses then
  // only bound from below. The instance does not own it.
  const struct program *program;

} instance;

// Soft formulas, whose weights may have any sign.
typedef struct {
  ref_array formulas; // pinned
  weight_list weights;
} soft_list;

// Its literals and clause ends, which is what budgets of work are scaled by.
static inline size_t pl_instance_size(const instance *p) {
  return p->hard.lits.size + p->soft.lits.size + p->terms.size;
}

void pl_instance_free(context *ctx, instance *p);
bool pl_instance_holds(const instance *p, const uint8_t *values);
// Without the offset.
uint64_t pl_instance_cost(const instance *p, const uint8_t *values);

void pl_soft_add(context *ctx, soft_list *soft, ref f, wide weight);
void pl_soft_free(context *ctx, soft_list *soft);
// The weight of the formulas that are false. Big weights (weights.h) are not supported.
wide pl_soft_cost(const soft_list *soft, model *m);
// The sum of the negative weights, which no cost is below.
wide pl_least_soft_cost(const soft_list *soft);
bool pl_fail_weights(context *ctx);

// Sets up `e` to write into `p`. With `rows`, a sum that must hold stays a row.
void pl_instance_encoder(context *ctx, instance *p, encoder *e, bool rows);
// Adds the soft formulas, and sets the number of variables: call it last.
void pl_instance_finish(instance *p, encoder *e, const soft_list *soft);
// Sends the constraints of `p` to a sink that has its variables.
void pl_encode_instance(const instance *p, sink *s, bool with_rows);

#endif
