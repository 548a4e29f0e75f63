// What each file adds to the module's table, which is on top.
#ifndef PLSAT_BINDING_PARTS_H
#define PLSAT_BINDING_PARTS_H

#include "binding/entry.h"

int pl_open_formulas(lua_State *L);
int pl_open_pool(lua_State *L);
int pl_open_integers(lua_State *L);
int pl_open_sums(lua_State *L);
int pl_open_globals(lua_State *L);
int pl_open_scheduling(lua_State *L);
int pl_open_calendars(lua_State *L);
int pl_open_routes(lua_State *L);
int pl_open_models(lua_State *L);
int pl_open_cnf(lua_State *L);
int pl_open_progress(lua_State *L);
int pl_open_calls(lua_State *L);
int pl_open_solving(lua_State *L);
int pl_open_solver(lua_State *L);
int pl_open_statistics(lua_State *L);
int pl_open_listing(lua_State *L);
int pl_open_sampling(lua_State *L);
int pl_open_counting(lua_State *L);
int pl_open_reasons(lua_State *L);
int pl_open_domains(lua_State *L);
int pl_open_maxsat(lua_State *L);
int pl_open_problem(lua_State *L);
int pl_open_files(lua_State *L);
int pl_open_scripts(lua_State *L);

#endif
