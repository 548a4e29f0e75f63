#include "base/context.h"

#include "platform/file.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// This is about 0.1 ms of work: small beside any time slice, and large beside reading the clock.
enum { CHECKPOINT_PERIOD = 10000 };

// A Lua allocator must be told a block's old size, and need align it only to 8 bytes, whereas a
// `wide` needs 16. So the contents start at the first multiple of 16 that leaves room for a header.
enum { ALIGNMENT = 16 };

typedef struct {
  uint64_t size : 56;  // of the whole block
  uint64_t offset : 8; // of the contents
} header;

#define LARGEST_BLOCK ((size_t)1 << 55)

static header *header_of(void *contents) { return (header *)contents - 1; }

static void *system_allocator(void *data, void *block, size_t old_size, size_t new_size) {
  (void)data;
  (void)old_size;
  if (new_size) return realloc(block, new_size);
  free(block);
  return NULL;
}

context *pl_context_new(plsat_allocator allocate, void *data) {
  if (!allocate) allocate = system_allocator;
  context *const ctx = allocate(data, NULL, 0, sizeof(context));
  if (!ctx) return NULL;
  memset(ctx, 0, sizeof *ctx);
  ctx->allocate = allocate;
  ctx->allocator_data = data;
  ctx->ceiling = SIZE_MAX;
  ctx->period = ctx->fuel = CHECKPOINT_PERIOD;
  ctx->allow_files = ctx->allow_processes = true;
  atomic_init(&ctx->interrupt, false);
  return ctx;
}

void pl_context_free(context *ctx) {
  assert(!ctx->bytes && !ctx->task);
  ctx->allocate(ctx->allocator_data, ctx, sizeof *ctx, 0);
}

bool pl_fail(context *ctx, plsat_status status, const char *format, ...) {
  if (!pl_ok(ctx)) return false;
  ctx->status = status;
  ctx->fuel = 0;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(ctx->message, sizeof ctx->message, format, arguments);
  va_end(arguments);
  return false;
}

bool pl_check_system(context *ctx, plsat_status status, const char *subject, int code) {
  if (!code) return true;
  char reason[128];
  pl_describe_error(code, reason, sizeof reason);
  return pl_fail(ctx, status, "%s: %s", subject, reason);
}

bool pl_fail_memory(context *ctx) {
  if (pl_ok(ctx)) ctx->remedy = REMEDY_ANY_GARBAGE;
  return pl_fail(ctx, PLSAT_ERROR_MEMORY, "not enough memory");
}

plsat_status pl_recover(context *ctx) {
  const plsat_status status = ctx->status;
  ctx->status = PLSAT_OK;
  ctx->remedy = REMEDY_NONE;
  return status;
}

static size_t room_below(const context *ctx, size_t limit) {
  return limit - MIN(limit, ctx->bytes);
}

size_t pl_room(const context *ctx) {
  return room_below(ctx, ctx->memory_limit ? MIN(ctx->memory_limit, ctx->ceiling) : ctx->ceiling);
}

static bool within_limit(context *ctx, size_t old_size, size_t new_size) {
  if (new_size <= old_size || new_size - old_size <= pl_room(ctx)) return true;
  if (new_size - old_size > room_below(ctx, ctx->ceiling)) {
    if (pl_ok(ctx)) ctx->remedy = REMEDY_HIGHER_LIMIT;
    return pl_fail(ctx, PLSAT_ERROR_MEMORY, "not enough memory for the call");
  }
  if (pl_ok(ctx)) ctx->remedy = REMEDY_OWN_GARBAGE;
  return pl_fail(ctx, PLSAT_ERROR_MEMORY, "not enough memory (the host's limit is %zu bytes)",
                 ctx->memory_limit);
}

void *pl_resize(context *ctx, void *block, size_t count, size_t size) {
  if (!pl_ok(ctx)) return NULL;
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > LARGEST_BLOCK) {
    pl_fail_memory(ctx);
    return NULL;
  }
  bytes += ALIGNMENT;

  const header old = block ? *header_of(block) : (header){0};
  if (!within_limit(ctx, old.size, bytes)) return NULL;
  char *const start = ctx->allocate(ctx->allocator_data, block ? (char *)block - old.offset : NULL,
                                    old.size, bytes);
  if (!start) {
    pl_fail_memory(ctx);
    return NULL;
  }
  ctx->bytes = ctx->bytes - old.size + bytes;

  assert((uintptr_t)start % sizeof(header) == 0);
  const uint8_t offset = (uint8_t)(ALIGNMENT - (uintptr_t)start % ALIGNMENT);
  if (block && offset != old.offset)
    memmove(start + offset, start + old.offset, MIN(bytes, (size_t)old.size) - ALIGNMENT);
  *header_of(start + offset) = (header){bytes & (2 * LARGEST_BLOCK - 1), offset};
  return start + offset;
}

void *pl_allocate(context *ctx, size_t count, size_t size) {
  void *const block = pl_resize(ctx, NULL, count, size);
  return block ? memset(block, 0, count * size) : NULL;
}

void pl_free(context *ctx, void *block) {
  if (!block) return;
  const header freed = *header_of(block);
  assert(ctx->bytes >= freed.size);
  ctx->bytes -= freed.size;
  ctx->allocate(ctx->allocator_data, (char *)block - freed.offset, freed.size, 0);
}

char *pl_copy_string(context *ctx, const char *text, size_t length) {
  char *const copy = NEW(ctx, char, length + 1);
  return copy ? memcpy(copy, text, length) : NULL;
}

bool pl_charge(context *ctx, size_t *charged, size_t bytes) {
  if (!within_limit(ctx, *charged, bytes)) return false;
  ctx->bytes = ctx->bytes - *charged + bytes;
  *charged = bytes;
  return true;
}
