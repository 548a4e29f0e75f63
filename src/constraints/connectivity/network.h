// A graph as the operands of a propagator: a header, the nodes, and the edges. The condition of a
// node or an edge says that it is part of the graph. An edge's offset holds its two ends.
#ifndef PLSAT_CONSTRAINTS_CONNECTIVITY_NETWORK_H
#define PLSAT_CONSTRAINTS_CONNECTIVITY_NETWORK_H

#include "base/numbers.h"
#include "model/translate/terms.h"

typedef struct {
  uint32_t nodes, edges;
  uint32_t root; // Counted from 1. If it is 0, any true node can be the root.
  bool is_directed;
  const operand *node, *edge;
} network;

static inline wide pl_pair(uint64_t first, uint64_t second) { return (wide)(first << 32 | second); }
static inline uint32_t pl_from(const operand *edge) { return (uint32_t)(edge->offset >> 32); }
static inline uint32_t pl_to(const operand *edge) { return (uint32_t)edge->offset; }

static inline operand pl_network_header(uint32_t nodes, uint32_t root, bool is_directed) {
  return (operand){VIEW_ZERO, is_directed ? LIT_TRUE : LIT_FALSE, pl_pair(nodes, root)};
}
static inline network pl_network(const program *p, const constraint *r) {
  const operand *const header = p->operands.at + r->first;
  const uint32_t nodes = pl_from(header);
  return (network){nodes,      r->size - 1 - nodes, pl_to(header), header->condition == LIT_TRUE,
                   header + 1, header + 1 + nodes};
}

// Posts the propagator, and frees the operands. A decomposition gives each node a binary rank.
static inline void pl_post_network(translator *t, const struct propagator_kind *kind, lit guard,
                                   operand_array *operands) {
  const double adders = (double)pl_bit_width(operands->size) * (double)operands->size;
  pl_post(t, pl_global_shape(kind, guard, false, adders), operands);
}

#endif
