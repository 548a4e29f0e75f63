#include "binding/errors.h"

#include <stdarg.h>
#include <string.h>

int pl_script_depth(lua_State *L, const char **name) {
  lua_Debug frame;
  int depth = 0;
  while (lua_getstack(L, depth + 1, &frame) && lua_getinfo(L, "S", &frame) &&
         !strncmp(frame.source, SCRIPT_PREFIX, strlen(SCRIPT_PREFIX))) {
    *name = frame.source + strlen(SCRIPT_PREFIX);
    depth++;
  }
  return depth;
}

// The message is on top.
static _Noreturn void raise_at_user(lua_State *L) {
  const char *name = NULL;
  luaL_where(L, pl_script_depth(L, &name) + 1);
  lua_insert(L, -2);
  lua_concat(L, 2);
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

void pl_argument_error(lua_State *L, int argument, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *const cause = lua_pushvfstring(L, format, arguments);
  va_end(arguments);
  const char *script = NULL;
  if (pl_script_depth(L, &script))
    pl_error(L, "bad argument #%d to '%s' (%s)", argument, script, cause);
  luaL_argerror(L, argument, cause);
  __builtin_unreachable();
}
