// Loads the scripts of lua/plsat/, which the build has compiled in. Each is given the module and a
// table of argument checks and helpers, uses no global, and returns the function that it is named
// for, and perhaps a solver's method of that name. Those in its subfolders are private parts, which
// are loaded when a script asks for them.
#include "binding/constraints.h"
#include "binding/helpers.h"
#include "binding/options.h"
#include "binding/parts.h"

#include <string.h>

typedef struct {
  const char *chunk_name;
  const unsigned char *source;
} script;

#include "scripts.inc" // defines `scripts` and `parts`, which end with a null name

// Each check takes the argument's number and its value, and returns the value as scripts need it.
static place blamed(lua_State *L) {
  lua_settop(L, 2);
  return pl_argument((int)lua_tointeger(L, 1));
}

static int check_constraint(lua_State *L, UNUSED context *ctx) {
  return pl_push_formula(L, pl_constraint_at(L, 2, blamed(L)));
}

static int check_formulas(lua_State *L, UNUSED context *ctx) {
  size_t count = 0;
  pl_formulas_at(L, 2, blamed(L), &count);
  lua_settop(L, 2);
  return 1;
}

// Returns a new list, in which each number has become an integer.
static int check_integers(lua_State *L, context *ctx) {
  size_t count = 0;
  const integer *const items = pl_integers_at(L, 2, blamed(L), &count);
  lua_createtable(L, (int)count, 0);
  for (size_t i = 0; i < count && pl_ok(ctx); i++) {
    pl_push_integer(L, items[i]);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static int check_integer(lua_State *L, UNUSED context *ctx) {
  return pl_push_integer(L, pl_integer_at(L, 2, blamed(L)));
}

static int check_count(lua_State *L, UNUSED context *ctx) {
  const place from = blamed(L);
  const lua_Integer count = pl_whole_at(L, 2, from);
  if (count < 0 || count > INT32_MAX) pl_type_error(L, 2, from, "count from 0 to 2147483647", NULL);
  lua_pushinteger(L, count);
  return 1;
}

// Its second argument is the message.
static int reject(lua_State *L, UNUSED context *ctx) {
  pl_argument_error(L, blamed(L).argument, "%s", lua_tostring(L, 2));
}

static int check_callback(lua_State *L, UNUSED context *ctx) {
  const place from = blamed(L);
  if (!lua_isfunction(L, 2)) pl_type_error(L, 2, from, "function", NULL);
  return 1;
}

// The most arguments that a script reads.
static int arguments_of(const char *name) {
  static const struct {
    const char *name;
    int arguments;
  } known[] = {{"loads", 3},         {"pareto", 3}, {"parse", 2},
               {"partialMaxSat", 3}, {"ranked", 4}, {"read", 2}};
  for (size_t i = 0; i < sizeof known / sizeof *known; i++)
    if (!strcmp(known[i].name, name)) return known[i].arguments;
  return 0;
}

// It receives the script's arguments, and has the script's name as its second upvalue. It starts
// the script's clock (see entry.c) if no other built-in script is on the stack.
static int start_script(lua_State *L, context *ctx) {
  const char *const name = lua_tostring(L, lua_upvalueindex(2));
  pl_warn_of_extra_arguments(L, name, arguments_of(name), pl_test_handle(L, 1, TYPE_SOLVER));
  if (ctx->max_timeout > 0 && pl_script_depth(L) == 1) pl_state(L)->script_began = pl_now();
  return 0;
}

// Replaces the script's function on top with a wrapper, whose tail call leaves the stack as the
// user made it.
static void wrap_function(lua_State *L, const script *s) {
  static const entry starter = {"start", start_script, .arguments = ANY_NUMBER};
  pl_load_chunk(L,
                "local start, script = ... return function(...) start(...) return script(...) end",
                s->chunk_name);
  lua_pushstring(L, s->chunk_name + strlen(SCRIPT_PREFIX));
  pl_push_entry(L, &starter);
  lua_pushvalue(L, -3);
  lua_call(L, 2, 1);
  lua_remove(L, -2);
}

// The module and the checks are at 1 and 2.
static void add_script(lua_State *L, const script *s) {
  const char *const name = s->chunk_name + strlen(SCRIPT_PREFIX);
  pl_load_chunk(L, (const char *)s->source, s->chunk_name);
  lua_pushvalue(L, 1);
  lua_pushvalue(L, 2);
  lua_call(L, 2, 2);
  if (!lua_isnil(L, -1)) {
    wrap_function(L, s);
    lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->registered[TYPE_SOLVER]);
    lua_getfield(L, -1, "__index");
    lua_pushvalue(L, -3);
    lua_setfield(L, -2, name);
  }
  lua_settop(L, 3);
  wrap_function(L, s);
  lua_setfield(L, 1, name);
}

// Its upvalues are the module, the checks, and the parts that have been loaded.
static int load_part(lua_State *L) {
  const char *const name = lua_tostring(L, 1);
  if (lua_getfield(L, lua_upvalueindex(3), name) != LUA_TNIL) return 1;
  const script *s = parts;
  while (strcmp(s->chunk_name + strlen(SCRIPT_PREFIX), name) != 0) s++;

  pl_load_chunk(L, (const char *)s->source, s->chunk_name);
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_pushvalue(L, lua_upvalueindex(2));
  lua_call(L, 2, 1);
  lua_pushvalue(L, -1);
  lua_setfield(L, lua_upvalueindex(3), name);
  return 1;
}

int pl_open_scripts(lua_State *L) {
  static const entry checks[] = {{"constraint", check_constraint, .arguments = 2},
                                 {"formulas", check_formulas, .arguments = 2},
                                 {"integer", check_integer, .arguments = 2},
                                 {"integers", check_integers, .arguments = 2},
                                 {"count", check_count, .arguments = 2},
                                 {"reject", reject, .arguments = 2},
                                 {"callback", check_callback, .arguments = 2},
                                 {NULL}};
  lua_newtable(L);
  pl_register(L, checks);
  pl_add_helpers(L);
  pl_add_session_helpers(L);
  pl_add_syntax_helpers(L);
  lua_pushvalue(L, 1);
  lua_pushvalue(L, 2);
  lua_newtable(L);
  lua_pushcclosure(L, load_part, 3);
  lua_setfield(L, 2, "part");

  for (const script *s = scripts; s->chunk_name; s++) add_script(L, s);
  return 0;
}
