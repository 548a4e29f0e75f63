// Reading clauses as a circuit: a few inputs, and an order in which each other variable follows
// from those before it.
#ifndef PLSAT_OPTIMISE_GATES_H
#define PLSAT_OPTIMISE_GATES_H

#include "optimise/matrix.h"

enum { BATCH_INPUTS = 10 }; // so many vary within a batch of assignments

// Zeroed, it can be freed.
typedef struct {
  index_array inputs, gates; // variables
  uint32_t *ranks;           // by variable: its place in the order of both, from 1
  uint64_t batches, work;    // to try all inputs, and for each batch
} netlist;

// Whether a clause can be part of a gate: it holds in every solution that costs less than `limit`.
// A soft unit is only ever a cost.
static inline bool pl_can_define(const constraint *c, uint64_t limit) {
  return !c->weight || (c->weight >= limit && c->size > 1);
}

// A gate's clauses over earlier variables always leave it one value at the most. False if the
// matrix has rows, or if trying all values of the inputs is out of reach. Ticks.
bool pl_find_gates(context *ctx, const matrix *m, uint64_t limit, netlist *found);
void pl_netlist_free(context *ctx, netlist *n);

// The values of an input in consecutive assignments, 64 to a word: it is that bit of their number.
static inline uint64_t pl_input_word(size_t input, uint64_t word) {
  static const uint64_t within[] = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
                                    0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000};
  return input < 6 ? within[input] : 0 - (word >> (input - 6) & 1U);
}

#endif
