#include "binding/pausing.h"

#include "platform/clock.h"

static const unsigned char loop_source[] =
#include "pausing.inc"
    ;

// A function that has deferred a call returns this address as its first result.
static const char deferred;

// Lua's own limit on nested C calls, which 5.1 does not count across these threads.
enum { DEEPEST_RELAY = 200 };

// A waiter is a function that waits for a deferred call. Its user values save its stack.
typedef struct {
  lua_KFunction go_on;
  lua_KContext mark;
  int size, results;
  bool is_yield;
} waiter;

// Leaves only what the loop needs: the marker, a waiter, the function and its arguments.
static void defer_call(lua_State *L, int arguments, waiter given) {
  given.size = lua_gettop(L) - arguments - 1;
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  waiter *const w = lua_newuserdatauv(L, sizeof *w, given.size + 1);
  *w = given;
  for (int i = 1; i <= w->size; i++) {
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, -2, i);
    lua_remove(L, 1);
  }

  lua_insert(L, 1);
  lua_pushlightuserdata(L, (void *)&deferred);
  lua_insert(L, 1);
}

// Its arguments are a waiter and the results of `pcall`.
static int wake(lua_State *L) {
  const waiter w = *(const waiter *)lua_touserdata(L, 1);
  const bool succeeded = lua_toboolean(L, 2) || (w.is_yield && pl_is_refused_yield(L));
  if (succeeded && w.results != LUA_MULTRET) lua_settop(L, 2 + w.results);

  luaL_checkstack(L, w.size + LUA_MINSTACK, NULL);
  for (int i = w.size; i >= 1; i--) {
    lua_getiuservalue(L, 1, i);
    lua_insert(L, 3);
  }
  lua_remove(L, 1);
  lua_remove(L, 1);
  return w.go_on(L, succeeded ? LUA_YIELD : LUA_ERRRUN, w.mark);
}

static int yield_all(lua_State *L) { return lua_yield(L, lua_gettop(L)); }

int pl_pcallk(lua_State *L, int arguments, int results, lua_KContext mark, lua_KFunction go_on) {
  if (HAS_CONTINUATIONS) return lua_pcallk(L, arguments, results, 0, mark, go_on);
  defer_call(L, arguments, (waiter){go_on, mark, .results = results});
  return CALL_IS_DEFERRED;
}

int pl_yieldk(lua_State *L, lua_KContext mark, lua_KFunction go_on) {
  if (HAS_CONTINUATIONS) return lua_yieldk(L, 0, mark, go_on);
  lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->loop.yield);
  defer_call(L, 0, (waiter){go_on, mark, .is_yield = true});
  return lua_gettop(L);
}

// Lua 5.1 cannot yield across a C function or the iterator of a `for`. Nor can it yield across a
// metamethod, but the stack does not show those.
static bool stack_allows_yield(lua_State *L) {
  lua_Debug frame;
  for (int level = 1; lua_getstack(L, level, &frame) && lua_getinfo(L, "Sn", &frame); level++)
    if (*frame.what == 'C' || (frame.name && !strcmp(frame.name, "(for generator)"))) return false;
  return true;
}

bool pl_can_yield(lua_State *L) {
  if (HAS_CONTINUATIONS) return lua_isyieldable(L);
  const bool is_main = lua_pushthread(L);
  lua_pop(L, 1);
  return !is_main && (pl_state(L)->loop.has_pcall || stack_allows_yield(L));
}

static int new_thread(lua_State *L) {
  lua_State *const thread = lua_newthread(L);
  lua_pushvalue(L, 1);
  lua_xmove(L, thread, 1);
  return 1;
}

// As `coroutine.resume`, but its first result is nil if the thread has yielded.
static int resume_thread(lua_State *L) {
  lua_State *const thread = lua_tothread(L, 1);
  int *const depth = &pl_state(L)->loop.relays, count = lua_gettop(L) - 1;
  if (*depth == DEEPEST_RELAY || !lua_checkstack(thread, count))
    return luaL_error(L, "C stack overflow");
  lua_xmove(L, thread, count);
  ++*depth;
  const int status = pl_resume(thread, L, count, &count);
  --*depth;

  if (status == LUA_YIELD)
    lua_pushnil(L);
  else
    lua_pushboolean(L, status == LUA_OK);
  if (status != LUA_OK && status != LUA_YIELD) count = 1;
  luaL_checkstack(L, count, NULL);
  lua_xmove(thread, L, count);
  return 1 + count;
}

// Pushes a function of Lua's own library, if the host has opened that and has not replaced it.
static bool push_standard(lua_State *L, const char *library, const char *name) {
  const int top = lua_gettop(L);
  pl_push_loaded(L);
  const bool is_open = lua_getfield(L, -1, library) == LUA_TTABLE;
  lua_pushstring(L, name);
  const bool is_there = is_open && lua_rawget(L, -2) && lua_iscfunction(L, -1);
  lua_replace(L, top + 1);
  lua_settop(L, top + is_there);
  return is_there;
}

int pl_open_pausing(lua_State *L) {
  pausing *const loop = &pl_state(L)->loop;
  if (loop->wrap || HAS_CONTINUATIONS) return 0;

  // In a coroutine that a finalizer or a hook has resumed, LuaJIT mistakes lua_yield for a hook's
  // yield, and later crashes. A script needs the library to get there, and its yield is safe.
  if (!push_standard(L, LUA_COLIBNAME, "yield")) lua_pushcfunction(L, yield_all);
  loop->yield = luaL_ref(L, LUA_REGISTRYINDEX);

  pl_load_chunk(L, (const char *)loop_source, LOOP_NAME);
  lua_pushlightuserdata(L, (void *)&deferred);
  loop->has_pcall = pl_pcall_can_yield(L) && push_standard(L, "_G", "pcall");
  if (!loop->has_pcall) lua_pushnil(L);
  lua_pushcfunction(L, new_thread);
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_pushcclosure(L, resume_thread, 1);
  lua_rawgeti(L, LUA_REGISTRYINDEX, loop->yield);
  lua_call(L, 5, 1);
  loop->wrap = luaL_ref(L, LUA_REGISTRYINDEX);
  return 0;
}

// A continuation has the upvalues of its function.
void pl_allow_pauses(lua_State *L) {
  if (HAS_CONTINUATIONS) return;
  const int function = lua_gettop(L);
  int upvalues = 0;
  while (lua_getupvalue(L, function, upvalues + 1)) upvalues++;
  lua_pushcclosure(L, wake, upvalues);

  lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->loop.wrap);
  lua_insert(L, function);
  lua_call(L, 2, 1);
}

double pl_running_since(lua_State *L) {
  lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->yield_clocks);
  lua_pushthread(L);
  const bool has_started = lua_rawget(L, -2) != LUA_TNIL;
  const double since = lua_tonumber(L, -1);
  lua_pop(L, 2);
  return has_started ? since : pl_restart_yield_clock(L);
}

double pl_restart_yield_clock(lua_State *L) {
  const double now = pl_now();
  lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->yield_clocks);
  lua_pushthread(L);
  lua_pushnumber(L, now);
  lua_rawset(L, -3);
  lua_pop(L, 1);
  return now;
}
