// The component cache maps a component's key to its count. It takes at most half of the memory that
// the limits leave, and then evicts the least useful entries.
#ifndef PLSAT_COUNT_CACHE_H
#define PLSAT_COUNT_CACHE_H

#include "base/literal.h"
#include "base/natural.h"

typedef struct {
  uint64_t serial;
  uint32_t hash, next; // `next` is the next entry of its bucket, plus 1
  uint32_t start;      // in `words`: its count, and then its key
  uint32_t key_size;
  lit decision;        // by which it was counted
  uint32_t limbs : 25; // These are enough for a count over every variable that a file can have.
  uint32_t worth : 7;  // the logarithm of the work that it saves
} cache_entry;

// A zeroed cache is empty.
typedef struct {
  ARRAY(cache_entry) entries; // oldest first
  index_array words;
  index_array buckets; // the newest entry of each, plus 1
  uint64_t serials;    // how many entries have been made
} cache;

typedef struct {
  const uint8_t *bytes;
  size_t size;
  uint32_t hash;
} cache_key;

cache_key pl_cache_key(const uint8_t *bytes, size_t size);
// Returns the entry's decision, or LIT_FALSE if there is none. On a hit, `count` points into the
// cache, and is valid until the cache changes.
lit pl_cache_find(cache *c, cache_key key, natural *count);
// `work` is what the count cost to compute. Refused memory is not an error. It may pause.
void pl_cache_store(context *ctx, cache *c, cache_key key, const natural *count, lit decision,
                    uint64_t work);
// Forgets the entries that were made since `serials` had that value.
void pl_cache_forget_since(cache *c, uint64_t serials);
// Evicts entries until the cache takes at most `bytes`. It may pause.
void pl_cache_limit(context *ctx, cache *c, size_t bytes);

#endif
