// An allocator that counts what it holds, and fails at a chosen allocation.
#ifndef PLSAT_SPEC_FAILING_HEAP_H
#define PLSAT_SPEC_FAILING_HEAP_H

#include <stdbool.h>
#include <stdlib.h>

typedef struct {
  size_t bytes, blocks;
  long countdown; // allocations until one fails; negative for never
  bool persists;  // All later ones fail too. Otherwise plsat's second attempt can succeed.
  bool has_failed;
} heap;

static inline void *allocate_or_fail(void *data, void *block, size_t old_size, size_t new_size) {
  heap *const h = data;
  if (!block) old_size = 0;
  if (new_size > old_size && h->countdown >= 0 && !h->countdown--) {
    h->countdown = h->persists ? 0 : -1;
    h->has_failed = true;
    return NULL;
  }
  h->bytes += new_size - old_size;
  h->blocks += (size_t)(new_size > 0) - (block != NULL);
  if (new_size) return realloc(block, new_size);
  free(block);
  return NULL;
}

#endif
