// The user value of a problem is a table of the fields that have been read or assigned. Once `hard`
// or `soft` is among them, those fields define the problem.
#include "binding/problem.h"

#include "binding/maxsat.h"
#include "binding/parts.h"
#include "binding/weights.h"

#include <string.h>

static problem *check_problem(lua_State *L, int index) {
  return pl_object_at(L, index, TYPE_PROBLEM, "problem");
}

void pl_push_problem(lua_State *L, problem *p) {
  pl_push_object(L, TYPE_PROBLEM, p, 1);
  lua_newtable(L);
  lua_setiuservalue(L, -2, 1);
}

static void push_soft(lua_State *L, problem *p) {
  pl_problem_make_soft(p);
  lua_createtable(L, (int)p->soft.formulas.size, 0);
  for (size_t i = 0; i < p->soft.formulas.size && pl_tick(p->object.ctx, 10); i++) {
    lua_createtable(L, 2, 0);
    pl_push_formula(L, p->soft.formulas.at[i]);
    lua_rawseti(L, -2, 1);
    pl_push_weight(L, &p->soft.weights, i);
    lua_rawseti(L, -2, 2);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
}

static void push_warnings(lua_State *L, const text *lines) {
  lua_newtable(L);
  for (size_t start = 0, end = 0; end < lines->size; end++) {
    if (lines->at[end] != '\n') continue;
    lua_pushlstring(L, lines->at + start, end - start);
    lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
    start = end + 1;
  }
}

static void push_names(lua_State *L, const problem *p) {
  const remarks *const r = &p->remarks;
  lua_newtable(L);
  for (size_t i = r->named.size; i-- && pl_tick(p->object.ctx, 10);) {
    if (r->named.at[i].variable > p->variables) continue;
    lua_pushstring(L, r->names.at + r->named.at[i].start);
    lua_rawseti(L, -2, r->named.at[i].variable);
  }
}

static void make_field(lua_State *L, problem *p, const char *key) {
  if (!strcmp(key, "hard")) {
    pl_push_formula(L, pl_problem_hard(p));
  } else if (!strcmp(key, "soft")) {
    push_soft(L, p);
  } else if (!strcmp(key, "vars")) {
    pl_problem_make_vars(p);
    pl_push_formulas(L, p->vars.at, pl_ok(p->object.ctx) ? p->vars.size : 0);
  } else if (!strcmp(key, "names")) {
    push_names(L, p);
  } else if (!strcmp(key, "shown")) {
    pl_problem_make_shown(p);
    pl_push_formulas(L, p->shown.at, pl_ok(p->object.ctx) ? p->shown.size : 0);
  } else if (!strcmp(key, "warnings")) {
    push_warnings(L, &p->warnings);
  } else {
    lua_pushstring(L, strcmp(key, "format") ? NULL : pl_format_names[p->format]);
  }
}

// Pushes a field of the problem at `index`, or nil if it has not been made.
static bool push_if_made(lua_State *L, int index, const char *key) {
  lua_getiuservalue(L, index, 1);
  const bool made = lua_getfield(L, -1, key) != LUA_TNIL;
  lua_remove(L, -2);
  return made;
}

void pl_push_problem_field(lua_State *L, int index, const char *key) {
  if (push_if_made(L, index, key)) return;
  lua_pop(L, 1);
  make_field(L, check_problem(L, index), key);
  if (!pl_ok(pl_state(L)->ctx)) return;

  lua_getiuservalue(L, index, 1);
  lua_pushvalue(L, -2);
  lua_setfield(L, -2, key);
  lua_pop(L, 1);
}

static int problem_index(lua_State *L, UNUSED context *ctx) {
  if (lua_type(L, 2) != LUA_TSTRING) return 0;
  if (lua_getfield(L, lua_upvalueindex(2), lua_tostring(L, 2)) == LUA_TNIL)
    pl_push_problem_field(L, 1, lua_tostring(L, 2));
  return 1;
}

static int problem_assign(lua_State *L, UNUSED context *ctx) {
  const char *const key = lua_type(L, 2) == LUA_TSTRING ? lua_tostring(L, 2) : "";
  if (strcmp(key, "hard") != 0 && strcmp(key, "soft") != 0)
    pl_error(L, "only a problem's 'hard' and 'soft' can be assigned");
  if (lua_isnil(L, 3))
    pl_error(L, "a problem's '%s' cannot be nil; write %s", key, *key == 'h' ? "plsat.TRUE" : "{}");
  lua_getiuservalue(L, 1, 1);
  lua_insert(L, 2);
  lua_rawset(L, 2);
  return 0;
}

static int finish_problem(lua_State *L, call *c) {
  const maxsat_question *const q = (const maxsat_question *)c->query;
  pl_finish_maxsat(L, c);
  if (!q->found.model) return 1;
  bigint objective = q->cost; // shares its digits
  if (((const problem *)q->keeper)->maximize) pl_bigint_negate(&objective);
  pl_push_cost(L, &objective, q->places);
  lua_setfield(L, -2, "objective");
  return 1;
}

// Whether the script may have changed `hard` or `soft`.
static bool is_exposed(lua_State *L) {
  const bool has_hard = push_if_made(L, 1, "hard"), has_soft = push_if_made(L, 1, "soft");
  lua_pop(L, 2);
  return has_hard || has_soft;
}

static int problem_solve(lua_State *L, UNUSED context *ctx) {
  problem *const p = check_problem(L, 1);
  maxsat_question *const q = pl_new_call(L, &pl_maxsat_kind, 2, SOLVING_KEYS);
  if (!q) return 0;
  call *const c = pl_call_after(L, 2);
  if (p->maximize) pl_bigint_negate(&q->query.options.goals.target.digits); // as the cost is

  if (is_exposed(L)) {
    pl_push_problem_field(L, 1, "hard");
    pl_push_problem_field(L, 1, "soft");
    pl_read_maxsat(L, q, c->index + 1, c->index + 2);
  }
  pl_problem_ask(p, q);
  return pl_run_call(L, c, finish_problem);
}

int pl_open_problem(lua_State *L) {
  static const entry metamethods[] = {{"__index", problem_index},
                                      {"__newindex", problem_assign},
                                      {"__gc", pl_finalize_object, ONLY_FREES},
                                      {NULL}};
  static const entry methods[] = {{"solve", problem_solve, MAKES_CALL, .arguments = 2}, {NULL}};
  pl_define_type(L, TYPE_PROBLEM, "plsat.problem", metamethods, methods);
  return 0;
}
