// `explain` and `backbone`.
#include "binding/call.h"
#include "formula/walk.h"

#include <stdlib.h>
#include <string.h>

// A key of the table of constraints. The table of keys keeps its string alive.
typedef struct {
  const char *string; // null for a number
  lua_Number number;
  lua_Integer position;
} label;

static int compare_labels(const void *first, const void *second) {
  const label *const a = first, *const b = second;
  if (a->string && b->string) return strcmp(a->string, b->string);
  if (a->string || b->string) return a->string ? 1 : -1;
  return (a->number > b->number) - (a->number < b->number);
}

// Pushes the keys as a sorted list: the order of `next` differs from run to run, and answers must
// not.
static size_t push_sorted_keys(lua_State *L) {
  if (!lua_istable(L, 1)) pl_type_error(L, 1, pl_argument(1), "table of named formulas", NULL);
  lua_Integer count = 0;
  lua_newtable(L);
  for (lua_pushnil(L); lua_next(L, 1); lua_rawseti(L, -3, ++count)) {
    if (!lua_isstring(L, -2))
      pl_argument_error(L, 1, "a name must be a string or a number, got %s", luaL_typename(L, -2));
    lua_copy(L, -2, -1);
  }
  label *const labels = lua_newuserdatauv(L, (size_t)count * sizeof *labels, 0);
  for (lua_Integer i = 0; i < count; i++) {
    const bool is_string = lua_rawgeti(L, -2, i + 1) == LUA_TSTRING;
    labels[i] =
        (label){is_string ? lua_tostring(L, -1) : NULL, is_string ? 0 : lua_tonumber(L, -1), i + 1};
    lua_pop(L, 1);
  }
  qsort(labels, (size_t)count, sizeof *labels, compare_labels);
  lua_createtable(L, (int)count, 0);
  for (lua_Integer i = 0; i < count; i++) {
    lua_rawgeti(L, -3, labels[i].position);
    lua_rawseti(L, -2, i + 1);
  }
  lua_replace(L, -3);
  lua_pop(L, 1);
  return (size_t)count;
}

// The keys have taken the place of the first argument.
static int finish_explain(lua_State *L, call *c) {
  const query *const q = &c->query;
  if (q->answer != ANSWER_UNSATISFIABLE) {
    lua_pushnil(L);
    lua_pushstring(L, q->answer == ANSWER_SATISFIABLE ? "satisfiable" : pl_stop_name(q->job.stop));
    return 2;
  }
  lua_createtable(L, (int)q->blamed.size, 0);
  for (size_t i = 0; i < q->blamed.size; i++) {
    lua_rawgeti(L, 1, (lua_Integer)q->blamed.at[i] + 1);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static int explain(lua_State *L) {
  call *const c = pl_new_call(L, 2, SOLVING_KEYS | KEY(OPTION_HARD));
  query *const q = &c->query;
  const size_t count = push_sorted_keys(L);
  for (lua_Integer i = 1; i <= (lua_Integer)count; i++) {
    lua_rawgeti(L, -1, i);
    lua_pushvalue(L, -1);
    const char *const field = lua_pushfstring(L, "'%s'", lua_tostring(L, -1));
    lua_pushvalue(L, -3);
    lua_rawget(L, 1);
    pl_keep(q->ctx, &q->items, pl_constraint_at(L, -1, (place){1, field, 0}));
    pl_check(L, q->ctx);
    lua_pop(L, 4);
  }
  lua_replace(L, 1);
  const bool has_hard = lua_istable(L, 2) && pl_push_option(L, 2, OPTION_HARD);
  pl_query_use_formula(q, has_hard ? pl_constraint_at(L, -1, (place){2, "'hard'", 0}) : REF_TRUE);
  if (q->session) q->session->once = false;
  return pl_run_call(L, c, pl_search_conflict, finish_explain);
}

static int finish_backbone(lua_State *L, call *c) {
  const query *const q = &c->query;
  if (q->answer != ANSWER_SATISFIABLE) return pl_push_failure(L, q);
  pl_push_formulas(L, q->found.at, q->found.size);
  return 1;
}

static int backbone(lua_State *L) {
  call *const c = pl_new_call(L, 3, SOLVING_KEYS);
  query *const q = &c->query;
  const ref f = pl_constraint_at(L, 1, pl_argument(1));
  if (lua_isnil(L, 2))
    pl_list_variables(q->ctx, &f, 1, &q->items);
  else
    pl_keep_formulas(L, 2, pl_argument(2), &q->items);
  pl_query_use_formula(q, f);
  if (q->session) q->session->once = false;
  return pl_run_call(L, c, pl_search_backbone, finish_backbone);
}

int pl_open_reasons(lua_State *L) {
  static const luaL_Reg functions[] = {{"explain", explain}, {"backbone", backbone}, {NULL, NULL}};
  pl_register(L, functions);
  return 0;
}
