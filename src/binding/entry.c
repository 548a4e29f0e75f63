#include "binding/entry.h"

#include "base/task.h"
#include "binding/collector.h"
#include "binding/errors.h"
#include "binding/handles.h"
#include "binding/nesting.h"
#include "binding/pausing.h"

#include <string.h>

static context *open_context(lua_State *L, const state *st) {
  if (!st->ctx) pl_error(L, "plsat has been closed with its state");
  // A pending error belongs to a function that a finalizer has interrupted, or Lua has unwound.
  if (!pl_ok(st->ctx) && pl_in_finalizer(L)) pl_error(L, "%s", st->ctx->message);
  if (!pl_ok(st->ctx)) pl_recover(st->ctx);
  return st->ctx;
}

context *pl_reenter(lua_State *L) { return open_context(L, pl_state(L)); }

// The host's maximum timeout applies to a built-in script as a whole, and not to each call in it.
static void join_script(lua_State *L, state *st) {
  if (pl_script_depth(L)) {
    st->ctx->call_began = st->script_began;
    st->ctx->fuel = 0; // so that the first tick looks at the clock
  } else {
    st->script_began = 0;
  }
}

static void close_calls(lua_State *L, int below) {
  for (int index = lua_gettop(L); index > below; index--) {
    void **const handle = pl_test_handle(L, index, TYPE_CALL);
    if (handle && HAS_CLOSING)
      pl_close_slot(L, index);
    else if (handle)
      pl_close_handle(handle);
  }
}

// Closing values can run a hook, and collecting can run a finalizer, so the error is saved first.
static void prepare_retry_or_raise(lua_State *L, state *st, int arguments, bool may_retry) {
  context *const ctx = st->ctx;
  char message[MESSAGE_SIZE];
  memcpy(message, ctx->message, sizeof message);
  const remedy wanted = may_retry ? ctx->remedy : REMEDY_NONE;
  const double began = ctx->call_began;
  const plsat_status cause = pl_recover(ctx);

  close_calls(L, arguments);
  lua_settop(L, arguments);
  pl_return_borrowed(L, st);
  if (!pl_make_room(L, wanted)) {
    st->raised = cause;
    pl_error(L, "%s", message);
  }
  open_context(L, st)->call_began = began;
}

static int recover(lua_State *L, state *st, int arguments) {
  prepare_retry_or_raise(L, st, arguments, true);
  st->repeating = true;
  st->arguments = arguments; // A finalizer that raised an error may have left its own.
  const int results = pl_running_entry(L)->function(L, st->ctx);
  if (st->ctx && !pl_ok(st->ctx)) prepare_retry_or_raise(L, st, arguments, false);
  return results;
}

static int leave(lua_State *L, state *st, int arguments, int results) {
  if (st->ctx && !pl_ok(st->ctx)) results = recover(L, st, arguments);
  if (!HAS_CLOSING && st->ctx && pl_running_entry(L)->kind == MAKES_CALL) close_calls(L, 0);
  if (st->borrowed) pl_return_borrowed(L, st);
  pl_step_out(L);
  return results;
}

int pl_leave(lua_State *L, int arguments, int results) {
  return leave(L, pl_state(L), arguments, results);
}

void pl_warn_of_extra_arguments(lua_State *L, const char *name, int most, bool is_method) {
  int extra = most + 1;
  while (extra <= lua_gettop(L) && lua_isnil(L, extra)) extra++;
  if (extra > lua_gettop(L)) return;
  const int self = most > 0 && is_method; // Lua's own messages do not count `self`.
  most -= self;
  pl_warn(L, "argument #%d to '%s' is ignored (it takes %d argument%s)", extra - self, name, most,
          most == 1 ? "" : "s");
}

static int dispatch(lua_State *L) {
  state *const st = pl_state(L);
  const entry *const e = pl_running_entry(L);
  const int arguments = lua_gettop(L);
  if (arguments > e->arguments && *e->name != '_')
    pl_warn_of_extra_arguments(L, e->name, e->arguments, pl_running_method(L));
  pl_step_in(L);
  context *const ctx = open_context(L, st);
  // If a finalizer has interrupted another function, these belong to that one.
  const double outer_began = ctx->call_began;
  const bool outer_repeating = st->repeating;
  const int outer_arguments = st->arguments;

  st->accounts.reported = MIN(st->accounts.reported, ctx->bytes);
  if (pl_pacing_is_due(st)) {
    pl_pace_collector(L, st);
    open_context(L, st);
  }
  pl_begin_call(ctx);
  if (st->script_began > 0) join_script(L, st);
  st->repeating = false;
  st->arguments = arguments;

  const int results = leave(L, st, arguments, e->function(L, ctx));
  if (st->ctx) ctx->call_began = outer_began;
  st->repeating = outer_repeating;
  st->arguments = outer_arguments;
  return results;
}

static int dispatch_freeing(lua_State *L) {
  context *const ctx = pl_state(L)->ctx;
  if (!ctx) return 0;
  pl_step_in(L);
  const int results = pl_running_entry(L)->function(L, ctx);
  pl_step_out(L);
  return results;
}

void pl_push_entry(lua_State *L, const entry *e) {
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_insert(L, -2);
  lua_pushlightuserdata(L, (void *)e);
  lua_pushcclosure(L, e->kind == ONLY_FREES ? dispatch_freeing : dispatch, 3);
  if (e->kind == MAKES_CALL) pl_allow_pauses(L);
}

void pl_register(lua_State *L, const entry *functions) {
  for (const entry *e = functions; e->name; e++) {
    if (strcmp(e->name, "__index") == 0)
      lua_getfield(L, -1, "__index");
    else
      lua_pushnil(L);
    pl_push_entry(L, e);
    lua_setfield(L, -2, e->name);
  }
}

static void register_methods(lua_State *L, const entry *methods) {
  for (const entry *e = methods; e->name; e++) {
    lua_pushboolean(L, true);
    pl_push_entry(L, e);
    lua_setfield(L, -2, e->name);
  }
}

void pl_define_type(lua_State *L, type t, const char *name, const entry *metamethods,
                    const entry *methods) {
  state *const st = pl_state(L);
  if (st->registered[t]) return;
  lua_newtable(L);
  lua_pushstring(L, name);
  lua_setfield(L, -2, "__name");
  lua_pushstring(L, name);
  lua_setfield(L, -2, "__metatable");

  lua_newtable(L);
  if (methods) register_methods(L, methods);
  lua_setfield(L, -2, "__index");
  pl_register(L, metamethods);

  st->metatables[t] = lua_topointer(L, -1);
  st->registered[t] = luaL_ref(L, LUA_REGISTRYINDEX);
}

void pl_add_methods(lua_State *L, type t, const entry *methods) {
  lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->registered[t]);
  lua_getfield(L, -1, "__index");
  register_methods(L, methods);
  lua_pop(L, 2);
}

void pl_add_fallbacks(lua_State *L, type t, const entry *fallbacks) {
  lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->registered[t]);
  lua_getfield(L, -1, "__index");
  lua_newtable(L);
  lua_newtable(L);
  pl_register(L, fallbacks);
  lua_setfield(L, -2, "__index");
  lua_setmetatable(L, -2);
  lua_pop(L, 2);
}
