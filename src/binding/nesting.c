#include "binding/nesting.h"

// Returns whether the function on top is an entry (entry.h). It may leave more on the stack.
static bool is_entry(lua_State *thread, const state *st) {
  enum { STATE = 1, ENTRY = 3 }; // its upvalues
  const int function = lua_gettop(thread);
  return lua_iscfunction(thread, function) && lua_getupvalue(thread, function, ENTRY) &&
         lua_getupvalue(thread, function, STATE) && lua_touserdata(thread, -1) == st;
}

// Returns whether the thread's stack has an entry other than the running function.
static bool has_other_function(lua_State *L, lua_State *thread) {
  if (lua_status(thread) != LUA_OK || !lua_checkstack(thread, 3)) return false;
  lua_Debug frame;
  bool found = false;
  for (int level = thread == L; !found && lua_getstack(thread, level, &frame); level++) {
    const int top = lua_gettop(thread);
    lua_getinfo(thread, "f", &frame);
    found = is_entry(thread, pl_state(L));
    lua_settop(thread, top);
  }
  return found;
}

bool pl_is_nested(lua_State *L, const nesting *n) {
  return n->nested && has_other_function(L, n->thread);
}

// Pops and records the thread that is now inside the module, or false for none.
static void note_thread(lua_State *L, nesting *n) {
  n->thread = lua_tothread(L, -1);
  n->nested = 0;
  lua_rawseti(L, LUA_REGISTRYINDEX, n->anchor);
}

void pl_note_entry(lua_State *L, nesting *n) {
  if (n->thread && has_other_function(L, n->thread)) {
    n->nested++;
    return;
  }
  lua_pushthread(L);
  note_thread(L, n);
}

// The results may have filled the stack, but Lua keeps some spare slots.
void pl_note_exit(lua_State *L, nesting *n) {
  if (pl_is_nested(L, n)) {
    n->nested--;
    return;
  }
  lua_pushboolean(L, false);
  note_thread(L, n);
  if (n->must_close) pl_close_state(pl_state(L));
}

int pl_finalize_state(lua_State *L) {
  nesting *const n = &pl_state(L)->nesting;
  n->must_close = n->thread && has_other_function(L, n->thread);
  if (!n->must_close) pl_close_state(pl_state(L));
  return 0;
}
