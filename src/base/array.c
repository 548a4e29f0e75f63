#include "base/array.h"

#include <string.h>

enum {
  FIRST_CAPACITY = 16, // most arrays never grow past it
  LEAST_SHRUNK = 4096, // less would save nothing that a host could notice
};

static bool set_capacity(context *ctx, void *slot, size_t *capacity, size_t wanted,
                         size_t element_size) {
  void *block = NULL;
  memcpy(&block, slot, sizeof block);
  block = pl_resize(ctx, block, wanted, element_size);
  if (!block) return false;
  memcpy(slot, &block, sizeof block);
  *capacity = wanted;
  return true;
}

bool pl_grow(context *ctx, void *slot, size_t *capacity, size_t needed, size_t element_size) {
  const size_t usual = *capacity ? *capacity * 2 : FIRST_CAPACITY;
  return set_capacity(ctx, slot, capacity, MAX(needed, usual), element_size);
}

void pl_shrink(context *ctx, void *slot, size_t *capacity, size_t needed, size_t element_size) {
  size_t wanted = LEAST_SHRUNK;
  while (wanted < needed * 2) wanted *= 2;
  if (*capacity <= wanted * 2 || !pl_ok(ctx)) return;
  if (!set_capacity(ctx, slot, capacity, wanted, element_size)) pl_recover(ctx);
}

bool pl_append(context *ctx, void *slot, size_t *size, size_t *capacity, const void *from,
               size_t count, size_t element_size) {
  if (!count) return true;
  if (*size + count > *capacity && !pl_grow(ctx, slot, capacity, *size + count, element_size))
    return false;
  char *block = NULL;
  memcpy(&block, slot, sizeof block);
  char *const end = block + *size * element_size;
  if (from)
    memcpy(end, from, count * element_size);
  else
    memset(end, 0, count * element_size);
  *size += count;
  return true;
}

void *pl_pool_take(context *ctx, pool *owner, size_t count, size_t size) {
  if (!RESERVE(ctx, *owner, owner->size + 1)) return NULL;
  return owner->at[owner->size++] = pl_allocate(ctx, count, size);
}

void pl_pool_free(context *ctx, pool *owner) {
  while (owner->size) pl_free(ctx, POP(*owner));
  RELEASE(ctx, *owner);
}
