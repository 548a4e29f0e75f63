#include "api/entry.h"

#include "base/task.h"

#include <string.h>

// A context that is shared with Lua may still hold the error of a function that Lua unwound.
api_entry pl_api_enter(context *ctx, const char *name) {
  if (ctx) {
    pl_recover(ctx);
    pl_begin_call(ctx);
    if (pl_collection_due(ctx)) pl_collect(ctx);
  }
  return (api_entry){ctx, name, .result = PLSAT_INVALID};
}

bool pl_api_attempt(api_entry *e) {
  context *const ctx = e->ctx;
  if (!ctx) return false;
  if (!e->attempts++) return true;
  pl_pool_free(ctx, &e->scratch);
  if (ctx->status != PLSAT_ERROR_MEMORY || e->attempts > 2) return false;
  pl_recover(ctx);
  if (pl_collect(ctx)) return true;
  ctx->status = PLSAT_ERROR_MEMORY;
  return false;
}

// The other kinds of error name a file, a command or a limit instead.
static void name_function(const api_entry *e, plsat_status error) {
  if (e->is_inherited || (error != PLSAT_ERROR_MISUSE && error != PLSAT_ERROR_RANGE)) return;
  char *const message = e->ctx->message;
  const size_t length = strlen(e->name), room = MESSAGE_SIZE - length - 3;
  memmove(message + length + 2, message, room);
  memcpy(message, e->name, length);
  message[length] = ':';
  message[length + 1] = ' ';
  message[MESSAGE_SIZE - 1] = '\0';
}

plsat_status pl_api_leave(api_entry *e) {
  if (!e->ctx) return PLSAT_ERROR_MISUSE;
  pl_pool_free(e->ctx, &e->scratch);
  const plsat_status error = pl_recover(e->ctx);
  name_function(e, error);
  const bool is_stop = error == PLSAT_TIMEOUT || error == PLSAT_INTERRUPTED;
  const plsat_status shown = is_stop ? PLSAT_ERROR_STOPPED : error;
  if (shown < 0 && !e->is_inherited) e->ctx->last_error = shown;
  return shown;
}

plsat_integer pl_api_integer_result(api_entry *e) {
  return pl_api_leave(e) ? PLSAT_INVALID : e->result;
}

plsat_formula pl_api_formula_result(api_entry *e) {
  return (plsat_formula)pl_api_integer_result(e);
}

int64_t pl_api_length_result(api_entry *e, size_t length) {
  const plsat_status error = pl_api_leave(e);
  return error ? error : (int64_t)length;
}

void *pl_api_object_result(api_entry *e, void *made) {
  if (!pl_api_leave(e)) return pl_hand_out(made);
  pl_release(made);
  return NULL;
}

bool pl_api_room(api_entry *e, const void *out, size_t room) {
  return room && !out ? MISUSE(e, "out is null, but has room for %zu", room) : pl_ok(e->ctx);
}

void pl_api_inherit_error(api_entry *e) {
  if (!pl_ok(e->ctx)) return;
  e->is_inherited = *e->ctx->message != '\0';
  if (e->is_inherited)
    e->ctx->status = PLSAT_ERROR_MISUSE;
  else
    MISUSE(e, "an argument is null or PLSAT_INVALID");
}
