// The counts of components that have been met. It takes no more than half of the memory that the
// limits leave, and then forgets what has been of least use.
#ifndef PLSAT_COUNT_CACHE_H
#define PLSAT_COUNT_CACHE_H

#include "base/natural.h"

typedef struct {
  uint64_t serial;
  uint32_t hash, next; // in its bucket, from 1
  uint32_t start;      // in `words`: its count, and then its key
  uint32_t limbs, key_size;
  uint32_t worth; // the logarithm of the work that it saves
} cache_entry;

// Zeroed, it is empty.
typedef struct {
  ARRAY(cache_entry) entries; // oldest first
  index_array words;
  index_array buckets; // the newest entry of each, from 1
  uint64_t serials;    // how many entries have been made
} cache;

typedef struct {
  const uint8_t *bytes;
  size_t size;
  uint32_t hash;
} cache_key;

cache_key pl_cache_key(const uint8_t *bytes, size_t size);
// `count` becomes a view, which is valid until the cache changes.
bool pl_cache_find(cache *c, cache_key key, natural *count);
// `work` is what it took to find. Memory that is refused is no error. Ticks, as does the last.
void pl_cache_store(context *ctx, cache *c, cache_key key, const natural *count, uint64_t work);
// Forgets the entries that were made since `serials` had that value.
void pl_cache_forget_since(cache *c, uint64_t serials);
// Forgets entries until it holds no more than that.
void pl_cache_limit(context *ctx, cache *c, size_t bytes);

#endif
