// `read`, `parse`, `write` and the problem object. A problem's user value is a table of the fields
// that have been made or assigned. Once `hard` or `soft` is among them, those are the problem.
#include "binding/maxsat.h"
#include "format/read.h"
#include "format/write.h"

#include <string.h>

static const char *const format_names[] = {"", "cnf", "wcnf", "opb", "wbo"};

static problem *check_problem(lua_State *L, int index) {
  problem *const *const handle = pl_test_object(L, index, TYPE_PROBLEM);
  if (!handle) pl_type_error(L, index, pl_argument(index), "problem", NULL);
  if (!*handle) pl_error(L, "attempt to use a problem that has been collected");
  return *handle;
}

static file_format format_at(lua_State *L, int index, place from) {
  const char *const name = pl_string_at(L, index, from);
  for (file_format f = FORMAT_CNF; f <= FORMAT_WBO; f++)
    if (!strcmp(name, format_names[f])) return f;
  pl_argument_error(L, from.argument, "unknown format '%s'; known: cnf, wcnf, opb, wbo", name);
}

static void discard_problem(void *product) { pl_problem_free(product); }

static void read_file(void *argument) {
  call *const c = argument;
  c->product = pl_read_file(c->query.ctx, c->string, (file_format)c->detail);
}

static void read_text(void *argument) {
  call *const c = argument;
  c->product = pl_read_memory(c->query.ctx, c->string, c->length, (file_format)c->detail);
}

static int finish_read(lua_State *L, call *c) {
  if (!c->product) return pl_push_failure(L, &c->query);
  problem **const handle = pl_new_object(L, TYPE_PROBLEM, sizeof(problem *), 1);
  *handle = c->product;
  c->product = NULL;
  lua_newtable(L);
  lua_setiuservalue(L, -2, 1);
  return 1;
}

// The second argument is a format, or a table of options that may have one.
static int start_reading(lua_State *L, void (*body)(void *)) {
  file_format format = FORMAT_ANY;
  if (lua_type(L, 2) == LUA_TSTRING) {
    format = format_at(L, 2, pl_argument(2));
    lua_settop(L, 1);
  }
  call *const c = pl_new_call(L, 2, CONTROL_KEYS | KEY(OPTION_FORMAT));
  if (lua_istable(L, 2) && pl_push_option(L, 2, OPTION_FORMAT))
    format = format_at(L, -1, (place){2, "'format'", 0});
  c->string = lua_tolstring(L, 1, &c->length);
  c->detail = format;
  c->discard = discard_problem;
  c->returns_errors = true;
  return pl_run_call(L, c, body, finish_read);
}

static int file_read(lua_State *L) {
  pl_string_at(L, 1, pl_argument(1));
  return start_reading(L, read_file);
}

static int file_parse(lua_State *L) {
  if (lua_type(L, 1) != LUA_TSTRING) pl_type_error(L, 1, pl_argument(1), "string", NULL);
  return start_reading(L, read_text);
}

static void push_soft(lua_State *L, problem *p) {
  pl_problem_make_soft(p);
  pl_check(L, p->ctx);
  lua_createtable(L, (int)p->soft.formulas.size, 0);
  for (size_t i = 0; i < p->soft.formulas.size; i++) {
    lua_createtable(L, 2, 0);
    pl_push_formula(L, p->soft.formulas.at[i]);
    lua_rawseti(L, -2, 1);
    pl_push_wide(L, p->soft.weights.at[i]);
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

static void make_field(lua_State *L, problem *p, const char *key) {
  if (!strcmp(key, "hard")) {
    pl_push_formula(L, pl_problem_hard(p));
  } else if (!strcmp(key, "soft")) {
    push_soft(L, p);
  } else if (!strcmp(key, "vars")) {
    pl_problem_make_vars(p);
    pl_check(L, p->ctx);
    pl_push_formulas(L, p->vars.at, p->vars.size);
  } else if (!strcmp(key, "warnings")) {
    push_warnings(L, &p->warnings);
  } else {
    lua_pushstring(L, strcmp(key, "format") ? NULL : format_names[p->format]);
  }
}

// Pushes a field of the problem at `index`; or, unless `make`, nil if it has not been made.
static bool push_field(lua_State *L, int index, const char *key, bool make) {
  lua_getiuservalue(L, index, 1);
  if (lua_getfield(L, -1, key) == LUA_TNIL && make) {
    lua_pop(L, 1);
    make_field(L, check_problem(L, index), key);
    lua_pushvalue(L, -1);
    lua_setfield(L, -3, key);
  }
  lua_remove(L, -2);
  return !lua_isnil(L, -1);
}

static int problem_index(lua_State *L) {
  pl_enter(L);
  if (lua_type(L, 2) != LUA_TSTRING) return 0;
  if (lua_getfield(L, lua_upvalueindex(2), lua_tostring(L, 2)) == LUA_TNIL)
    push_field(L, 1, lua_tostring(L, 2), true);
  return 1;
}

static int problem_assign(lua_State *L) {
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
  pl_finish_maxsat(L, c);
  if (!c->query.model) return 1;
  pl_push_wide(L, check_problem(L, 1)->maximize ? -c->query.cost : c->query.cost);
  lua_setfield(L, -2, "objective");
  return 1;
}

// Pushes `hard` and `soft`, and says so, if the script may have changed either.
static bool push_if_exposed(lua_State *L, int index) {
  const bool has_hard = push_field(L, index, "hard", false),
             exposed = push_field(L, index, "soft", false) || has_hard;
  lua_pop(L, 2);
  return exposed && push_field(L, index, "hard", true) && push_field(L, index, "soft", true);
}

static int problem_solve(lua_State *L) {
  if (check_problem(L, 1)->lock.user) pl_collect_all(L);
  call *const c = pl_new_call(L, 2, SOLVING_KEYS);
  query *const q = &c->query;
  problem *const p = check_problem(L, 1);
  optimiser *const fresh =
      push_if_exposed(L, 1) ? pl_read_maxsat(L, c, 1, c->index + 1, c->index + 2) : NULL;
  pl_query_take_lock(q, &p->lock);
  if (q->lock)
    q->optimiser = fresh ? pl_optimiser_resume(&p->optimiser, fresh)
                         : pl_problem_optimiser(p, &q->choice, q->preferred, &q->assumed);
  return pl_run_call(L, c, pl_search_maxsat, finish_problem);
}

static int problem_collect(lua_State *L) {
  problem **const handle = lua_touserdata(L, 1);
  pl_problem_free(*handle);
  *handle = NULL;
  return 0;
}

// An optimiser that is never run holds what is to be written.
static void discard_contents(void *product) { pl_optimiser_free(product); }

static void write_file(void *argument) {
  call *const c = argument;
  const optimiser *const contents = c->product;
  pl_write_file(c->query.ctx, c->string,
                (statement){&c->query.items, &contents->hard, &contents->soft}, c->query.preferred);
  c->detail = pl_ok(c->query.ctx);
}

static int finish_write(lua_State *L, call *c) {
  if (!c->detail) return pl_push_failure(L, &c->query);
  lua_pushboolean(L, true);
  return 1;
}

// Pushes `hard`, `soft` and `vars` of the second argument.
static void push_contents(lua_State *L) {
  static const char *const keys[] = {"hard", "soft", "vars"};
  const bool is_problem = pl_test_object(L, 2, TYPE_PROBLEM) != NULL;
  const bool is_table = lua_istable(L, 2) && !lua_rawlen(L, 2);
  size_t known = 0;
  for (size_t i = 0; i < 3; i++) {
    if (is_problem)
      push_field(L, 2, keys[i], true);
    else if (is_table)
      known += lua_getfield(L, 2, keys[i]) != LUA_TNIL;
    else if (i)
      lua_pushnil(L);
    else
      pl_push_formula(L, pl_constraint_at(L, 2, pl_argument(2)));
  }
  if (!is_table) return;
  for (lua_pushnil(L); lua_next(L, 2); lua_pop(L, 1))
    if (!known--) pl_argument_error(L, 2, "the table takes only the keys hard, soft and vars");
}

static int file_write(lua_State *L) {
  call *const c = pl_new_call(L, 3, CONTROL_KEYS | KEY(OPTION_ENCODING));
  c->string = pl_string_at(L, 1, pl_argument(1));
  push_contents(L);
  if (!lua_isnil(L, -1)) pl_keep_formulas(L, -1, (place){2, "'vars'", 0}, &c->query.items);
  c->product = pl_read_maxsat(L, c, 2, c->index + 1, c->index + 2);
  c->query.optimiser = NULL;
  c->discard = discard_contents;
  c->returns_errors = true;
  return pl_run_call(L, c, write_file, finish_write);
}

int pl_open_files(lua_State *L) {
  static const luaL_Reg metamethods[] = {{"__index", problem_index},
                                         {"__newindex", problem_assign},
                                         {"__gc", problem_collect},
                                         {NULL, NULL}};
  static const luaL_Reg methods[] = {{"solve", problem_solve}, {NULL, NULL}};
  static const luaL_Reg functions[] = {
      {"read", file_read}, {"parse", file_parse}, {"write", file_write}, {NULL, NULL}};
  pl_define_type(L, TYPE_PROBLEM, "plsat.problem", metamethods, methods);
  pl_register(L, functions);
  return 0;
}
