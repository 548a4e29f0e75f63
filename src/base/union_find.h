// Union-find with path halving, on an array of parents. A root is its own parent.
#ifndef PLSAT_BASE_UNION_FIND_H
#define PLSAT_BASE_UNION_FIND_H

#include <stdint.h>

static inline uint32_t pl_find_root(uint32_t *parents, uint32_t member) {
  while (parents[member] != member) member = parents[member] = parents[parents[member]];
  return member;
}

// Merges the sets of two roots, which may be equal, and returns the new root. That is the smaller
// one, so no member's parent is greater than the member.
static inline uint32_t pl_unite_roots(uint32_t *parents, uint32_t a, uint32_t b) {
  return a < b ? (parents[b] = a) : (parents[a] = b);
}

#endif
