// An arena holds many small growable arrays, such as one for each variable, in a few large blocks.
// Freeing a million arrays one by one would hold up the host for a tenth of a second.
//
// An array that grows moves to a new place of twice the size, and its old place is not used again.
// So no more than half of the arena is waste. A zeroed arena is empty and ready for use.
#ifndef PLSAT_BASE_ARENA_H
#define PLSAT_BASE_ARENA_H

#include "base/array.h"

typedef struct {
  pool blocks;
  char *next;         // in the newest block
  size_t left, taken; // the bytes free in the newest block, and those in all blocks
} arena;

// This is `pl_grow` for an array in the arena.
bool pl_arena_grow(context *ctx, arena *owner, void *slot, size_t *capacity, size_t needed,
                   size_t element_size);
void pl_arena_free(context *ctx, arena *owner);

// An array in an arena must use these two, and never `RESERVE`, `PUSH` or `RELEASE`.
#define RESERVE_IN(ctx, owner, a, n)                                                               \
  pl_outcome((n) <= (a).capacity ||                                                                \
             pl_arena_grow(ctx, &(owner), &(a).at, &(a).capacity, n, sizeof *(a).at))
#define PUSH_IN(ctx, owner, a, ...)                                                                \
  pl_outcome(RESERVE_IN(ctx, owner, a, (a).size + 1) ? ((a).at[(a).size++] = (__VA_ARGS__), true)  \
                                                     : false)

#endif
