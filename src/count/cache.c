#include "count/cache.h"

#include "base/numbers.h"
#include "base/task.h"

#include <string.h>

enum {
  // This limit in bytes applies if the host sets none. A count that needs more seldom finishes.
  LARGEST = 1 << 29,
  FIRST_ENTRIES = 16,
  WORTHS = 65,
  MOST_LIMBS = (1 << 25) - 1, // as an entry has room for
};

cache_key pl_cache_key(const uint8_t *bytes, size_t size) {
  uint64_t hash = size;
  for (size_t i = 0; i < size; i += sizeof hash) {
    uint64_t word = 0;
    memcpy(&word, bytes + i, MIN(sizeof word, size - i));
    hash = pl_mix(hash ^ word);
  }
  return (cache_key){bytes, size, (uint32_t)hash};
}

static uint32_t *bucket_of(const cache *c, uint32_t hash) {
  return &c->buckets.at[hash & (c->buckets.size - 1)];
}

static size_t words_of(const cache_entry *e) {
  return e->limbs + (e->key_size + sizeof(uint32_t) - 1) / sizeof(uint32_t);
}

lit pl_cache_find(cache *c, cache_key key, natural *count) {
  for (uint32_t next = c->buckets.size ? *bucket_of(c, key.hash) : 0; next;) {
    cache_entry *const e = &c->entries.at[next - 1];
    uint32_t *const limbs = c->words.at + e->start;
    next = e->next;
    if (e->hash != key.hash || e->key_size != key.size ||
        memcmp(limbs + e->limbs, key.bytes, key.size) != 0)
      continue;
    if (e->worth < WORTHS - 1) e->worth++;
    *count = (natural){.at = limbs, .size = e->limbs};
    return e->decision;
  }
  return LIT_FALSE;
}

void pl_cache_forget_since(cache *c, uint64_t serials) {
  while (c->entries.size && LAST(c->entries).serial >= serials) {
    const cache_entry newest = POP(c->entries);
    *bucket_of(c, newest.hash) = newest.next;
    c->words.size = newest.start;
  }
}

// This and the next may pause, but they finish even if cancelled, to keep the cache consistent.
static void link_all(context *ctx, const cache *c) {
  if (c->buckets.size) memset(c->buckets.at, 0, c->buckets.size * sizeof *c->buckets.at);
  for (uint32_t i = 0; i < c->entries.size; i++) {
    uint32_t *const bucket = bucket_of(c, c->entries.at[i].hash);
    c->entries.at[i].next = *bucket;
    *bucket = i + 1;
    pl_tick(ctx, 2);
  }
}

// Evicts the half of the entries with the least worth, the older first among equals. The others
// lose worth, so an entry that is never hit is evicted in the end.
static void evict_half(context *ctx, cache *c) {
  size_t having[WORTHS] = {0}, dropped = (c->entries.size + 1) / 2, kept = 0;
  uint32_t least = 0;
  for (size_t i = 0; i < c->entries.size; i++) having[c->entries.at[i].worth]++;
  for (; having[least] < dropped; least++) dropped -= having[least];

  c->words.size = 0;
  for (size_t i = 0; i < c->entries.size; i++) {
    cache_entry e = c->entries.at[i];
    pl_tick(ctx, 2 + words_of(&e) / 8);
    const bool is_tied = e.worth == least && dropped;
    dropped -= is_tied;
    if (e.worth < least || is_tied) continue;
    memmove(c->words.at + c->words.size, c->words.at + e.start, words_of(&e) * sizeof(uint32_t));
    e.start = (uint32_t)c->words.size;
    if (e.worth) e.worth--;
    c->words.size += words_of(&e);
    c->entries.at[kept++] = e;
  }
  c->entries.size = kept;
  link_all(ctx, c);
}

static size_t bytes_of(size_t entries, size_t words) {
  return entries * (sizeof(cache_entry) + sizeof(uint32_t)) + words * sizeof(uint32_t);
}

// The host's allocator may refuse what the limits allow.
static bool try_to_hold(context *ctx, cache *c, size_t entries, size_t words) {
  const size_t held = bytes_of(c->entries.capacity, c->words.capacity);
  const size_t allowed = MIN(held / 2 + pl_room(ctx) / 2, (size_t)LARGEST);
  if (bytes_of(entries, words) > allowed) return false;
  const bool succeeded = RESERVE(ctx, c->buckets, entries) && RESERVE(ctx, c->entries, entries) &&
                         RESERVE(ctx, c->words, words);
  if (!succeeded) pl_recover(ctx);
  if (c->buckets.size < c->buckets.capacity) {
    c->buckets.size = c->buckets.capacity;
    link_all(ctx, c);
  }
  return succeeded;
}

static bool has_room(const cache *c, size_t words) {
  return c->entries.size < c->entries.capacity && c->words.size + words <= c->words.capacity;
}

static bool make_room(context *ctx, cache *c, size_t words) {
  if (has_room(c, words)) return true;
  size_t entries = c->entries.capacity, all_words = c->words.capacity;
  if (c->entries.size == entries) entries = MAX(2 * entries, (size_t)FIRST_ENTRIES);
  if (c->words.size + words > all_words) all_words = 2 * (all_words + words);
  if (!try_to_hold(ctx, c, entries, all_words) && words <= c->words.capacity / 2)
    evict_half(ctx, c);
  return has_room(c, words);
}

void pl_cache_store(context *ctx, cache *c, cache_key key, const natural *count, lit decision,
                    uint64_t work) {
  cache_entry e = {c->serials++,
                   key.hash,
                   .key_size = (uint32_t)key.size,
                   .decision = decision,
                   .limbs = count->size & MOST_LIMBS,
                   .worth = pl_bit_width(work) & 0x7fU};
  if (!pl_ok(ctx) || count->size > MOST_LIMBS || !make_room(ctx, c, words_of(&e))) return;
  uint32_t *const bucket = bucket_of(c, key.hash);
  e.next = *bucket;
  e.start = (uint32_t)c->words.size;
  if (count->size) memcpy(c->words.at + e.start, count->at, count->size * sizeof(uint32_t));
  memcpy(c->words.at + e.start + e.limbs, key.bytes, key.size);
  c->words.size += words_of(&e);
  c->entries.at[c->entries.size++] = e;
  *bucket = (uint32_t)c->entries.size;
}

// The surviving entries are copied to smaller blocks.
void pl_cache_limit(context *ctx, cache *c, size_t bytes) {
  if (bytes && bytes_of(c->entries.capacity, c->words.capacity) <= bytes) return;
  if (!pl_ok(ctx)) bytes = 0; // A stopped task has no time or memory for that.
  while (bytes && c->entries.size && bytes_of(c->entries.size, c->words.size) > bytes / 4)
    evict_half(ctx, c);
  cache old = *c;
  *c = (cache){.serials = old.serials};
  for (size_t i = 0; bytes && i < old.entries.size; i++) {
    const cache_entry e = old.entries.at[i];
    uint32_t *const limbs = old.words.at + e.start;
    pl_cache_store(ctx, c, (cache_key){(const uint8_t *)(limbs + e.limbs), e.key_size, e.hash},
                   &(natural){.at = limbs, .size = e.limbs}, e.decision,
                   e.worth ? (uint64_t)1 << (e.worth - 1) : 0);
  }
  RELEASE(ctx, old.entries, old.words, old.buckets);
}
