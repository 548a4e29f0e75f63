#include "binding/options.h"

#include "binding/hints.h"
#include "binding/records.h"
#include "binding/weights.h"

#include <string.h>

static const char *const names[OPTIONS] = {
    "hard",        "soft",        "solver",   "assume",   "timeout", "conflicts", "seed",
    "on_progress", "yield_every", "proof",    "encoding", "search",  "memory",    "hint",
    "weights",     "on_model",    "format",   "header",   "gap",     "target",    "stall",
    "decompose",   "check",       "smallest", "uniform"};

static _Noreturn void unknown_key(lua_State *L, int argument, unsigned known) {
  const char *const key = lua_isstring(L, -1) ? luaL_tolstring(L, -1, NULL) : luaL_typename(L, -1);
  luaL_Buffer listed;
  luaL_buffinit(L, &listed);
  bool elsewhere = false;
  for (option o = 0; o < OPTIONS; o++) {
    elsewhere |=
        (known & SEARCH_KEYS) == SEARCH_KEYS && KEY(o) & SOLVING_KEYS && !strcmp(key, names[o]);
    if (!(known & KEY(o))) continue;
    luaL_addstring(&listed, known & (KEY(o) - 1) ? ", " : "");
    luaL_addstring(&listed, names[o]);
  }

  luaL_pushresult(&listed);
  pl_argument_error(L, argument,
                    elsewhere ? "option '%s' belongs to plsat.solver; known here: %s"
                              : "unknown option '%s'; known: %s",
                    key, lua_tostring(L, -1));
}

const char *pl_option_name(option o) { return names[o]; }

bool pl_check_keys(lua_State *L, int argument, unsigned known) {
  return pl_check_keys_at(L, argument, argument, known);
}

bool pl_check_keys_at(lua_State *L, int index, int argument, unsigned known) {
  if (lua_isnoneornil(L, index)) return false;
  if (!lua_istable(L, index))
    pl_type_error(L, index, pl_argument(argument), "table of options", NULL);
  for (lua_pushnil(L); lua_next(L, index);) {
    lua_pop(L, 1);
    const char *const key = lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "";
    option o = 0;
    while (o < OPTIONS && strcmp(key, names[o]) != 0) o++;
    if (!(known & KEY(o))) unknown_key(L, argument, known);
  }
  return true;
}

bool pl_push_option(lua_State *L, int index, option o) {
  index = lua_absindex(L, index);
  lua_pushstring(L, names[o]);
  if (lua_rawget(L, index) != LUA_TNIL) return true;
  lua_pop(L, 1);
  return false;
}

bool pl_flag_option(lua_State *L, int argument, option o) {
  if (!lua_istable(L, argument) || !pl_push_option(L, argument, o)) return false;
  const int value = lua_gettop(L);
  if (!lua_isboolean(L, value))
    pl_type_error(L, value, (place){argument, lua_pushfstring(L, "'%s'", names[o]), 0}, "boolean",
                  NULL);
  const bool is_on = lua_toboolean(L, value);
  lua_pop(L, 1);
  return is_on;
}

static double amount_on_top(lua_State *L, place from, const char *unit) {
  if (lua_type(L, -1) == LUA_TNUMBER && lua_tonumber(L, -1) >= 0) return lua_tonumber(L, -1);
  const int value = lua_gettop(L);
  pl_type_error(L, value, from, lua_pushfstring(L, "non-negative number of %s", unit), NULL);
}

static size_t size_of(double bytes) { return bytes < 0x1p63 ? (size_t)bytes : SIZE_MAX; }

static encoding encoding_on_top(lua_State *L, place from) {
  return pl_word_at(L, -1, from, "encoding", pl_encoding_names);
}

static void read_command(lua_State *L, int argument, query_options *q) {
  const place from = {argument, "'command'", 0};
  lua_pushliteral(L, "command");
  if (lua_rawget(L, -2) != LUA_TTABLE)
    pl_type_error(L, -1, from, "list of words",
                  "write solver = {command = {\"kissat\", \"-q\"}}, as no shell is used");

  for (lua_pushnil(L); lua_next(L, -3); lua_pop(L, 1))
    if (!lua_rawequal(L, -1, -3))
      pl_argument_error(L, argument, "the table for 'solver' takes only the key 'command'");
  const size_t count = pl_list_at(L, -1, from);
  if (!count) pl_argument_error(L, argument, "the list for 'command' is empty");

  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(pl_state(L)->ctx, 10); i++) {
    lua_rawgeti(L, -1, i);
    pl_choice_add_word(pl_state(L)->ctx, &q->choice, pl_string_at(L, -1, pl_item(from, i)));
    lua_pop(L, 1);
  }
  lua_pop(L, 1);
}

static void read_solver(lua_State *L, place from, query_options *q) {
  if (lua_istable(L, -1)) {
    read_command(L, from.argument, q);
    return;
  }
  const char *const name = pl_string_at(L, -1, from);
  q->choice.kind = pl_solver_named(name);
  if (!q->choice.kind)
    pl_argument_error(L, from.argument,
                      "unknown solver '%s'; built in: minisat%s; or give {command = {...}}", name,
                      pl_solver_named("cadical") ? ", cadical" : "");
}

static void read_goal(lua_State *L, option o, place from, goal_options *out) {
  if (o == OPTION_STALL) {
    out->goals.stall = amount_on_top(L, from, "seconds");
    out->goals.has_stall = true;
  } else if (o == OPTION_TARGET) {
    pl_read_target(L, from, &out->target);
    out->goals.has_target = true;
  } else {
    if (lua_type(L, -1) != LUA_TNUMBER || !(lua_tonumber(L, -1) >= 0))
      pl_type_error(L, -1, from, "non-negative number", "write 0.01 for 1%");
    out->goals.gap = lua_tonumber(L, -1);
    // No gap is above 2, so the first model would always do.
    if (out->goals.gap > 2)
      pl_warn(L, "a 'gap' above 2 stops at the first model; write 0.05 for five percent");
    out->goals.has_gap = true;
  }
}

static void read_option(lua_State *L, option o, place from, query_options *q, controls *given) {
  context *const ctx = pl_state(L)->ctx;
  lua_Integer count = 0;
  switch (o) {
  case OPTION_SOLVER: read_solver(L, from, q); break;
  case OPTION_ASSUME: pl_keep_formulas(L, -1, from, &q->assumed); break;
  case OPTION_TIMEOUT: q->allowed.timeout = amount_on_top(L, from, "seconds"); break;
  case OPTION_MEMORY: q->allowed.memory = size_of(amount_on_top(L, from, "bytes")); break;
  case OPTION_YIELD_EVERY: given->yield_every = amount_on_top(L, from, "seconds"); break;
  case OPTION_ENCODING: q->preferred = encoding_on_top(L, from); break;
  case OPTION_CONFLICTS:
    if (!pl_test_whole(L, -1, &count) || count < 0)
      pl_type_error(L, -1, from, "non-negative whole number", NULL);
    q->allowed.conflicts = (uint64_t)count;
    break;
  case OPTION_SEED:
    q->choice.seed = (uint64_t)pl_whole_at(L, -1, from);
    q->choice.seeded = true;
    break;
  case OPTION_PROOF:
    q->choice.proof = pl_copy_string(ctx, pl_string_at(L, -1, from), lua_rawlen(L, -1));
    break;
  case OPTION_HINT: pl_read_hint(L, from, &q->hint); break;
  case OPTION_SEARCH: pl_read_strategy(L, from.argument, &q->choice.strategy); break;
  case OPTION_GAP:
  case OPTION_TARGET:
  case OPTION_STALL: read_goal(L, o, from, &q->goals); break;
  case OPTION_ON_PROGRESS:
  case OPTION_ON_MODEL:
  case OPTION_CHECK:
    if (!lua_isfunction(L, -1)) {
      if (luaL_getmetafield(L, -1, "__call") == LUA_TNIL)
        pl_type_error(L, -1, from, "function", NULL);
      lua_pop(L, 1);
    }
    given->has_on_progress |= o == OPTION_ON_PROGRESS;
    given->has_on_model |= o == OPTION_ON_MODEL;
    q->has_check |= o == OPTION_CHECK;
    break;
  default: break;
  }
}

void pl_read_options(lua_State *L, int index, int argument, unsigned wanted, query_options *options,
                     controls *given) {
  if (!lua_istable(L, index)) return;
  for (option o = 0; o < OPTIONS; o++) {
    if (!(wanted & KEY(o)) || !pl_push_option(L, index, o)) continue;
    char field[24];
    snprintf(field, sizeof field, "'%s'", names[o]);
    read_option(L, o, (place){argument, field, 0}, options, given);
    lua_pop(L, 1);
  }
}

void pl_copy_table(lua_State *L, int index) {
  index = lua_absindex(L, index);
  lua_newtable(L);
  for (lua_pushnil(L); lua_next(L, index); lua_rawset(L, -4)) {
    lua_pushvalue(L, -2);
    lua_insert(L, -2);
  }
}

// Replaces a list in the options table on top with a copy.
static void copy_list(lua_State *L, option o) {
  if (!pl_push_option(L, -1, o)) return;
  if (lua_istable(L, -1)) {
    pl_copy_table(L, -1);
    lua_setfield(L, -3, names[o]);
  }
  lua_pop(L, 1);
}

void pl_copy_options(lua_State *L, int index) {
  if (!lua_istable(L, index)) {
    lua_pushnil(L);
    return;
  }
  pl_copy_table(L, index);
  copy_list(L, OPTION_ASSUME);
  copy_list(L, OPTION_HINT);
}

encoding pl_check_encoding(lua_State *L, int argument) {
  if (!pl_check_keys(L, argument, KEY(OPTION_ENCODING)) ||
      !pl_push_option(L, argument, OPTION_ENCODING))
    return ENCODING_AUTO;
  const encoding wanted = encoding_on_top(L, (place){argument, "'encoding'", 0});
  lua_pop(L, 1);
  return wanted;
}
