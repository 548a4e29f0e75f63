// `explain` and `backbone`.
#include "binding/call.h"
#include "binding/parts.h"

#include "search/backbone.h"
#include "search/explain.h"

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

// The sorted keys are the call's input.
static int finish_explain(lua_State *L, call *c) {
  const explain_question *const q = (const explain_question *)c->query;
  if (q->query.answer != ANSWER_UNSATISFIABLE) {
    lua_pushnil(L);
    lua_pushstring(L, q->query.answer == ANSWER_SATISFIABLE ? "satisfiable"
                                                            : pl_stop_name(q->query.job.stop));
    return 2;
  }

  lua_getiuservalue(L, c->index, CALL_INPUT);
  lua_createtable(L, (int)q->blamed.size, 0);
  for (size_t i = 0; i < q->blamed.size; i++) {
    lua_rawgeti(L, -2, (lua_Integer)q->blamed.at[i] + 1);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static int explain(lua_State *L, context *ctx) {
  explain_question *const q = pl_new_call(L, &pl_explain_kind, 2, SOLVING_KEYS | KEY(OPTION_HARD));
  if (!q) return 0;
  call *const c = pl_call_after(L, 2);

  const size_t count = push_sorted_keys(L);
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(ctx, 20); i++) {
    lua_rawgeti(L, -1, i);
    lua_pushvalue(L, -1);
    const char *const field = lua_pushfstring(L, "'%s'", lua_tostring(L, -1));
    lua_pushvalue(L, -3);
    lua_rawget(L, 1);
    pl_keep(ctx, &q->rules, pl_constraint_at(L, -1, (place){1, field, 0}));
    lua_pop(L, 4);
  }
  lua_setiuservalue(L, c->index, CALL_INPUT);

  const bool has_hard = lua_istable(L, 2) && pl_push_option(L, 2, OPTION_HARD);
  const ref hard = has_hard ? pl_constraint_at(L, -1, (place){2, "'hard'", 0}) : REF_TRUE;
  pl_query_use_formula(&q->query, hard, false);
  return pl_run_call(L, c, finish_explain);
}

static int finish_backbone(lua_State *L, call *c) {
  const backbone_question *const q = (const backbone_question *)c->query;
  if (q->query.answer != ANSWER_SATISFIABLE) return pl_push_failure(L, &q->query);
  pl_push_formulas(L, q->forced.at, q->forced.size);
  return 1;
}

static int backbone(lua_State *L, UNUSED context *ctx) {
  backbone_question *const q = pl_new_call(L, &pl_backbone_kind, 3, SOLVING_KEYS);
  if (!q) return 0;
  const ref f = pl_constraint_at(L, 1, pl_argument(1));
  if (lua_isnil(L, 2))
    pl_backbone_over_all(q, f);
  else
    pl_keep_formulas(L, 2, pl_argument(2), &q->candidates);
  pl_query_use_formula(&q->query, f, false);
  return pl_run_call(L, pl_call_after(L, 3), finish_backbone);
}

int pl_open_reasons(lua_State *L) {
  static const entry functions[] = {{"explain", explain}, {"backbone", backbone}, {NULL}};
  pl_register(L, functions);
  return 0;
}
