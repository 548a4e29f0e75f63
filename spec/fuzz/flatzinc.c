// A libFuzzer target for FlatZinc: the parsers of its two syntaxes, and the scripts that make
// formulas of it. A file must be refused with its place or be solved a little, which checks the
// model. Any Lua error is a finding.
#include "plsat_lua.h"

#include <lauxlib.h>
#include <lualib.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char script[] =
    "local plsat, text = ...\n"
    "local ok, message = pcall(function()\n"
    "  local problem, why = plsat.parse(text, { format = 'fzn', timeout = 1 })\n"
    "  assert(problem or why == 'timeout' or why:find '^%(text%):', why)\n"
    "  if problem then problem:solve { timeout = 0.02 } end\n"
    "end)\n"
    "assert(ok or message:find 'not enough memory' or message:find 'integer overflow', message)";

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  lua_State *const L = luaL_newstate();
  luaL_openlibs(L);
  if (luaL_loadstring(L, script) != LUA_OK) abort();
  luaL_requiref(L, "plsat", luaopen_plsat, 0);
  plsat_set_memory_limit(plsat_lua_context(L), 64 << 20);
  lua_pushlstring(L, (const char *)data, size);
  lua_call(L, 2, 0); // an error aborts, with its message
  lua_close(L);
  return 0;
}
