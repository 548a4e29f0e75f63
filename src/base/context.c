#include "base/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// A Lua allocator must be told a block's old size, so each block starts with it.
typedef struct {
  _Alignas(16) size_t size;
} header;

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
  ctx->allow_files = ctx->allow_processes = true;
  atomic_init(&ctx->interrupt, false);
  return ctx;
}

void pl_context_free(context *ctx) { ctx->allocate(ctx->allocator_data, ctx, sizeof *ctx, 0); }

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

bool pl_fail_errno(context *ctx, plsat_status status, const char *subject, int code) {
  char reason[128];
  if (strerror_r(code, reason, sizeof reason)) snprintf(reason, sizeof reason, "error %d", code);
  return pl_fail(ctx, status, "%s: %s", subject, reason);
}

bool pl_fail_memory(context *ctx) { return pl_fail(ctx, PLSAT_ERROR_MEMORY, "not enough memory"); }

plsat_status pl_recover(context *ctx) {
  const plsat_status status = ctx->status;
  ctx->status = PLSAT_OK;
  return status;
}

static bool within_limit(context *ctx, size_t old_size, size_t new_size) {
  if (!ctx->memory_limit || new_size <= old_size) return true;
  if (ctx->bytes <= ctx->memory_limit && new_size - old_size <= ctx->memory_limit - ctx->bytes)
    return true;
  return pl_fail(ctx, PLSAT_ERROR_MEMORY, "not enough memory (the host's limit is %zu bytes)",
                 ctx->memory_limit);
}

void *pl_resize(context *ctx, void *block, size_t count, size_t size) {
  if (!pl_ok(ctx)) return NULL;
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2) {
    pl_fail_memory(ctx);
    return NULL;
  }
  bytes += sizeof(header);
  header *const old = block ? (header *)block - 1 : NULL;
  const size_t old_bytes = old ? old->size : 0;
  if (!within_limit(ctx, old_bytes, bytes)) return NULL;
  header *const moved = ctx->allocate(ctx->allocator_data, old, old_bytes, bytes);
  if (!moved) {
    pl_fail_memory(ctx);
    return NULL;
  }
  moved->size = bytes;
  ctx->bytes = ctx->bytes - old_bytes + bytes;
  return moved + 1;
}

void *pl_allocate(context *ctx, size_t count, size_t size) {
  void *const block = pl_resize(ctx, NULL, count, size);
  return block ? memset(block, 0, count * size) : NULL;
}

void pl_free(context *ctx, void *block) {
  if (!block) return;
  header *const start = (header *)block - 1;
  ctx->bytes -= start->size;
  ctx->allocate(ctx->allocator_data, start, start->size, 0);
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
