// plsat_lua.h: opening the module.
#include "binding/collector.h"
#include "binding/nesting.h"
#include "binding/parts.h"
#include "binding/pausing.h"
#include "binding/values.h"
#include "platform/library.h"
#include "plsat_lua.h"

static int memory(lua_State *L, context *ctx) {
  pl_collect_all(L);
  pl_push_wide(L, ctx->bytes);
  return 1;
}

static int open_rest(lua_State *L) {
  static const entry functions[] = {{"memory", memory}, {NULL}};
  pl_register(L, functions);
  lua_pushliteral(L, PLSAT_VERSION);
  lua_setfield(L, -2, "version");
  return 0;
}

__attribute__((visibility("default"))) int luaopen_plsat(lua_State *L) {
  static const lua_CFunction parts[] = {
      pl_open_pausing,  pl_open_formulas,   pl_open_pool,      pl_open_integers,   pl_open_sums,
      pl_open_globals,  pl_open_scheduling, pl_open_calendars, pl_open_routes,     pl_open_models,
      pl_open_progress, pl_open_calls,      pl_open_cnf,       pl_open_solving,    pl_open_solver,
      pl_open_listing,  pl_open_sampling,   pl_open_counting,  pl_open_reasons,    pl_open_maxsat,
      pl_open_domains,  pl_open_problem,    pl_open_files,     pl_open_statistics, open_rest,
      pl_open_scripts};
  luaL_checkversion(L);
  if (UNLOADS_EARLY) pl_keep_library_loaded();
  pl_push_state(L, pl_finalize_state);
  if (!((const state *)lua_touserdata(L, -1))->ctx)
    return luaL_error(L, "plsat has been closed with its state");

  lua_newtable(L);
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
    lua_pushvalue(L, -2);
    lua_pushcclosure(L, parts[i], 1);
    lua_pushvalue(L, -2);
    lua_call(L, 1, 0);
  }
  return 1;
}

plsat_context *plsat_lua_context(lua_State *L) {
  const state *const st = pl_find_state(L);
  return st ? st->ctx : NULL;
}
