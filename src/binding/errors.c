#include "binding/errors.h"

#include <stdarg.h>
#include <string.h>

static bool is_script(const lua_Debug *frame) {
  return !strncmp(frame->source, SCRIPT_PREFIX, strlen(SCRIPT_PREFIX));
}

// A script may call a part of itself through one C function.
int pl_script_depth(lua_State *L, const char **name) {
  lua_Debug frame;
  int depth = 0;
  for (int level = 1; lua_getstack(L, level, &frame) && lua_getinfo(L, "S", &frame); level++) {
    if (is_script(&frame)) {
      *name = frame.source + strlen(SCRIPT_PREFIX);
      depth = level;
    } else if (!depth || level > depth + 1 || *frame.what != 'C') {
      break;
    }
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
