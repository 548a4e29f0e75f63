// Growable arrays, and pools of fixed ones. A zeroed array or pool is empty and ready for use.
#ifndef PLSAT_BASE_ARRAY_H
#define PLSAT_BASE_ARRAY_H

#include "base/context.h"

#define ARRAY(type)                                                                                \
  struct {                                                                                         \
    type *at;                                                                                      \
    size_t size, capacity;                                                                         \
  }

typedef ARRAY(uint8_t) byte_array;
typedef ARRAY(uint32_t) index_array;
typedef ARRAY(uint64_t) weight_array;

// `slot` is the address of the array's pointer.
bool pl_grow(context *ctx, void *slot, size_t *capacity, size_t needed, size_t element_size);
// Shrinks a large array to a power of two once `needed` is a small part of it. If the allocator
// refuses, the array stays large and there is no error.
void pl_shrink(context *ctx, void *slot, size_t *capacity, size_t needed, size_t element_size);

// Wraps a macro's result so that callers may ignore it, which is safe because errors are sticky.
static inline bool pl_outcome(bool succeeded) { return succeeded; }

// Each of these returns false, and changes nothing, if memory is refused.
#define RESERVE(ctx, a, n)                                                                         \
  pl_outcome((n) <= (a).capacity || pl_grow(ctx, &(a).at, &(a).capacity, n, sizeof *(a).at))
#define PUSH(ctx, a, ...)                                                                          \
  pl_outcome(RESERVE(ctx, a, (a).size + 1) ? ((a).at[(a).size++] = (__VA_ARGS__), true) : false)
#define APPEND(ctx, a, from, n)                                                                    \
  pl_append(ctx, &(a).at, &(a).size, &(a).capacity, from, n, sizeof *(a).at)
// Lengthens the array to `n` elements with zeros; never shortens it.
#define EXTEND(ctx, a, n) pl_outcome((n) <= (a).size || APPEND(ctx, a, NULL, (n) - (a).size))
#define POP(a) ((a).at[(assert((a).size), --(a).size)])
#define LAST(a) ((a).at[(assert((a).size), (a).size - 1)])
// Frees from one to five arrays, and leaves them empty.
#define RELEASE(ctx, ...) (RELEASE_N(__VA_ARGS__, 5, 4, 3, 2, 1, 0)(ctx, __VA_ARGS__))
#define RELEASE_N(a, b, c, d, e, n, ...) RELEASE_##n
#define RELEASE_1(ctx, a) pl_free(ctx, (a).at), (a).at = NULL, (a).size = (a).capacity = 0
#define RELEASE_2(ctx, a, ...) RELEASE_1(ctx, a), RELEASE_1(ctx, __VA_ARGS__)
#define RELEASE_3(ctx, a, ...) RELEASE_1(ctx, a), RELEASE_2(ctx, __VA_ARGS__)
#define RELEASE_4(ctx, a, ...) RELEASE_1(ctx, a), RELEASE_3(ctx, __VA_ARGS__)
#define RELEASE_5(ctx, a, ...) RELEASE_1(ctx, a), RELEASE_4(ctx, __VA_ARGS__)
// The elements must have no padding. The caller includes <string.h>.
#define SAME_ITEMS(a, b)                                                                           \
  ((a).size == (b).size && (!(a).size || !memcmp((a).at, (b).at, (a).size * sizeof *(a).at)))

// A null `from` appends zeros.
bool pl_append(context *ctx, void *slot, size_t *size, size_t *capacity, const void *from,
               size_t count, size_t element_size);

// Owns zeroed blocks that are all freed together.
typedef ARRAY(void *) pool;
void *pl_pool_take(context *ctx, pool *owner, size_t count, size_t size);
void pl_pool_free(context *ctx, pool *owner);
#define TAKE(ctx, owner, type, count) ((type *)pl_pool_take(ctx, &(owner), count, sizeof(type)))

#endif
