#include "binding/errors.h"

#include "binding/entry_table.h"
#include "binding/nesting.h"

#include <stdarg.h>
#include <string.h>

static bool is_script(const lua_Debug *frame) {
  return !strncmp(frame->source, SCRIPT_PREFIX, strlen(SCRIPT_PREFIX));
}

// The frames of the module's own Lua code between the running function and the user. Each number is
// a stack level, or 0.
typedef struct {
  int last;
  int script, loop; // the outermost of each
  const char *name; // of that script
} own_frames;

// One C frame may lie between two frames of a script.
static own_frames find_own_frames(lua_State *L) {
  lua_Debug frame;
  own_frames own = {0};
  for (int level = 1; lua_getstack(L, level, &frame) && lua_getinfo(L, "S", &frame); level++) {
    if (is_script(&frame)) {
      own.name = frame.source + strlen(SCRIPT_PREFIX);
      own.last = own.script = level;
    } else if (!strcmp(frame.source, LOOP_NAME)) {
      own.last = own.loop = level;
    } else if (own.last && level == own.last + 1 && pl_is_lost_frame(&frame)) {
      own.last = level;
    } else if (!own.script || level > own.last + 1 || *frame.what != 'C') {
      break;
    }
  }
  return own;
}

int pl_script_depth(lua_State *L) { return find_own_frames(L).script; }

static _Noreturn void raise_at_user(lua_State *L) {
  luaL_where(L, find_own_frames(L).last + 1);
  lua_insert(L, -2);
  lua_concat(L, 2);
  pl_step_out(L);
  lua_error(L);
  __builtin_unreachable();
}

void pl_error(lua_State *L, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  lua_pushvfstring(L, format, arguments);
  va_end(arguments);
  raise_at_user(L);
}

// Returns whether this is the first warning of that format at the location on top of the stack.
static bool is_first_warning(lua_State *L, const char *format) {
  // A host that keeps loading new chunks must not make the set grow without end.
  enum { MOST_REMEMBERED = 1000 };
  state *const st = pl_state(L);
  if (st->warnings >= MOST_REMEMBERED) {
    lua_newtable(L);
    lua_rawseti(L, LUA_REGISTRYINDEX, st->warned);
    st->warnings = 0;
  }

  const char *const where = lua_tostring(L, -1);
  lua_rawgeti(L, LUA_REGISTRYINDEX, st->warned);
  lua_pushfstring(L, "%s%s", where, format);
  lua_pushvalue(L, -1);
  const bool is_first = lua_rawget(L, -3) == LUA_TNIL;
  lua_pop(L, 1);
  lua_pushboolean(L, true);
  lua_rawset(L, -3);
  lua_pop(L, 1);
  st->warnings += is_first;
  return is_first;
}

void pl_warn(lua_State *L, const char *format, ...) {
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  const int top = lua_gettop(L);
  luaL_where(L, find_own_frames(L).last + 1);
  if (is_first_warning(L, format)) {
    va_list arguments;
    va_start(arguments, format);
    const char *const cause = lua_pushvfstring(L, format, arguments);
    va_end(arguments);
    pl_give_warning(L, lua_pushfstring(L, "plsat: %s%s", lua_tostring(L, top + 1), cause));
  }
  lua_settop(L, top);
}

// `s.add(x)` puts the wrong value first, and `a.eq(3)` leaves the last argument out. A tail call
// hides how the function was called, and then the advice may be needless.
static const char *add_advice_on_colon(lua_State *L, int level, int argument, const char *cause) {
  lua_Debug called;
  if (!lua_getstack(L, level, &called) || !lua_getinfo(L, "n", &called)) return cause;
  const bool has_colon = called.name && !strcmp(called.namewhat, "method");
  const bool is_suspect = argument == 1 || argument > pl_state(L)->arguments;
  if (has_colon || !is_suspect || !pl_running_method(L)) return cause;
  return lua_pushfstring(L, "%s; call a method with ':', as in object:%s(...)", cause,
                         pl_running_entry(L)->name);
}

void pl_argument_error(lua_State *L, int argument, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *cause = lua_pushvfstring(L, format, arguments);
  va_end(arguments);
  if (argument == NO_ARGUMENT) pl_error(L, "%s", cause);
  const own_frames own = find_own_frames(L);
  if (own.script) pl_error(L, "bad argument #%d to '%s' (%s)", argument, own.name, cause);

  cause = add_advice_on_colon(L, own.loop, argument, cause);
  if (!own.loop) {
    pl_step_out(L);
    luaL_argerror(L, argument, cause);
  }

  // This is the wording of `luaL_argerror`, but for the function that the user called.
  lua_Debug called;
  lua_getstack(L, own.loop, &called);
  lua_getinfo(L, "n", &called);
  const char *const name = called.name ? called.name : "?";
  argument -= called.name && !strcmp(called.namewhat, "method");
  if (!argument) pl_error(L, "calling '%s' on bad self (%s)", name, cause);
  pl_error(L, "bad argument #%d to '%s' (%s)", argument, name, cause);
}
