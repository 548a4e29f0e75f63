#include "base/arena.h"

#include <string.h>

enum {
  FIRST_CAPACITY = 2, // most variables are in few constraints
  ALIGNMENT = 16,     // enough for any type, as with `pl_allocate`
  // A new block is a quarter of the arena's size, clamped to these bytes. So a small problem takes
  // little memory, and the unused end of the last block stays small.
  SMALLEST_BLOCK = 2 << 10,
  LARGEST_BLOCK = 1 << 20,
};

// Returns memory that is not zeroed, or null after an error.
static char *add_block(context *ctx, arena *owner, size_t bytes) {
  if (!RESERVE(ctx, owner->blocks, owner->blocks.size + 1)) return NULL;
  char *const block = pl_resize(ctx, NULL, bytes, 1);
  if (!block) return NULL;
  owner->blocks.at[owner->blocks.size++] = block;
  owner->taken += bytes;
  return block;
}

// An array that would fill much of a block gets one of its own.
static char *take(context *ctx, arena *owner, size_t bytes) {
  if (bytes > owner->left) {
    const size_t usual = MIN(MAX(owner->taken / 4, (size_t)SMALLEST_BLOCK), (size_t)LARGEST_BLOCK);
    if (bytes > usual / 4) return add_block(ctx, owner, bytes);
    char *const block = add_block(ctx, owner, usual);
    if (!block) return NULL;
    owner->next = block;
    owner->left = usual;
  }
  owner->left -= bytes;
  owner->next += bytes;
  return owner->next - bytes;
}

bool pl_arena_grow(context *ctx, arena *owner, void *slot, size_t *capacity, size_t needed,
                   size_t element_size) {
  const size_t wanted = MAX(needed, MAX(2 * *capacity, (size_t)FIRST_CAPACITY));
  const size_t bytes = (wanted * element_size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  char *const moved = pl_ok(ctx) ? take(ctx, owner, bytes) : NULL;
  if (!moved) return false;

  const void *old = NULL;
  memcpy(&old, slot, sizeof old);
  if (*capacity) memcpy(moved, old, *capacity * element_size);
  memcpy(slot, &moved, sizeof moved);
  *capacity = bytes / element_size;
  return true;
}

void pl_arena_free(context *ctx, arena *owner) {
  pl_pool_free(ctx, &owner->blocks);
  *owner = (arena){0};
}
