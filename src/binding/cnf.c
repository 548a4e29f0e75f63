#include "binding/call.h"
#include "binding/parts.h"
#include "format/problem.h"
#include "formula/print.h"
#include "query/clausify.h"

static cnf *check_cnf(lua_State *L) { return pl_object_at(L, 1, TYPE_CNF, "cnf"); }

static int finish_cnf(lua_State *L, call *c) {
  const clausify_question *const q = (const clausify_question *)c->query;
  if (!q->made) return pl_push_failure(L, &q->query);
  pl_push_object(L, TYPE_CNF, q->made, 0);
  return 1;
}

static int cnf_new(lua_State *L, UNUSED context *ctx) {
  clausify_question *const q =
      pl_new_call(L, &pl_clausify_kind, 2, CONTROL_KEYS | KEY(OPTION_ENCODING));
  if (!q) return 0;
  pl_clausify_use(q, pl_constraint_at(L, 1, pl_argument(1)));
  return pl_run_call(L, pl_call_after(L, 2), finish_cnf);
}

static lit numbered_literal(lua_State *L, lua_Integer clause, lua_Integer item) {
  lua_Integer number = 0;
  if (!pl_test_whole(L, -1, &number) || !number || number > MAX_FILE_VARIABLES ||
      number < -MAX_FILE_VARIABLES) {
    const int value = lua_gettop(L);
    const place from = {1, lua_pushfstring(L, "clause %I", clause), item};
    pl_type_error(
        L, value, from, "literal",
        lua_pushfstring(L, "write a number from 1 to %d, or its negative", MAX_FILE_VARIABLES));
  }
  return pl_flip_if(pl_positive((uint32_t)(number < 0 ? -number : number)), number < 0);
}

// This query runs no search. It only owns the partial result while a Lua error is possible.
typedef struct {
  query query;
  clauses given;
  ref_array variables;
  cnf *made;
} dimacs_question;

static void clear_dimacs(void *question) {
  dimacs_question *const q = question;
  RELEASE(q->query.object.ctx, q->given.lits, q->variables);
  pl_release(q->made);
}

// Returns the highest variable.
static uint32_t read_numbered_clauses(lua_State *L, context *ctx, clauses *out) {
  uint32_t highest = 0;
  out->count = pl_list_at(L, 1, pl_argument(1));
  for (lua_Integer i = 1; i <= (lua_Integer)out->count && pl_ok(ctx); i++) {
    lua_rawgeti(L, 1, i);
    const lua_Integer size = (lua_Integer)pl_list_at(L, -1, pl_item(pl_argument(1), i));
    for (lua_Integer k = 1; k <= size && pl_tick(ctx, 2); k++) {
      lua_rawgeti(L, -1, k);
      const lit l = numbered_literal(L, i, k);
      highest = MAX(highest, pl_variable(l));
      PUSH(ctx, out->lits, l);
      lua_pop(L, 1);
    }
    if (pl_tick(ctx, 2)) PUSH(ctx, out->lits, LIT_FALSE);
    lua_pop(L, 1);
  }
  return highest;
}

static int cnf_from_dimacs(lua_State *L, context *ctx) {
  static const question_kind kind = {sizeof(dimacs_question), .clear = clear_dimacs};
  lua_settop(L, 1);
  dimacs_question *const q = pl_new_call(L, &kind, 2, 0);
  if (!q) return 0;

  const uint32_t highest = read_numbered_clauses(L, ctx, &q->given);
  q->made = pl_cnf_of_numbered_clauses(ctx, &q->given, highest, &q->variables);
  if (!q->made) return 0;

  pl_push_object(L, TYPE_CNF, q->made, 0);
  pl_push_formulas(L, q->variables.at, q->variables.size);
  return 2;
}

static int cnf_length(lua_State *L, UNUSED context *ctx) {
  lua_pushinteger(L, (lua_Integer)check_cnf(L)->count);
  return 1;
}

static int cnf_clauses(lua_State *L, context *ctx) {
  const cnf *const c = check_cnf(L);
  const ref *const items = pl_node(ctx, c->set)->list->items;
  const clauses listed = pl_clauses_of(ctx, c->set);
  lua_settop(L, 1);
  lua_newtable(L); // 2: the handle of each literal
  lua_createtable(L, (int)c->count, 0);

  for (size_t i = 0, at = 0; i < c->count && pl_tick(ctx, 10); i++, at++) {
    lua_createtable(L, (int)pl_clause_size(listed.lits.at + at), 0);
    for (lua_Integer k = 1; listed.lits.at[at]; k++, at++) {
      const lit l = listed.lits.at[at];
      if (lua_rawgeti(L, 2, l) == LUA_TNIL) {
        lua_pop(L, 1);
        pl_push_formula(L, pl_negate_if(items[pl_variable(l) - 1], pl_negated(l)));
        lua_pushvalue(L, -1);
        lua_rawseti(L, 2, l);
      }
      lua_rawseti(L, -2, k);
      pl_spend(ctx, 2);
    }
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static int cnf_dimacs(lua_State *L, UNUSED context *ctx) {
  pl_put_cnf(check_cnf(L), &pl_state(L)->scratch);
  return pl_push_scratch(L);
}

static int cnf_tostring(lua_State *L, context *ctx) {
  const cnf *const c = check_cnf(L);
  pl_put_formula(ctx, &pl_state(L)->scratch, c->set);
  return pl_push_scratch(L);
}

static int cnf_unbind(lua_State *L, context *ctx) {
  cnf *const c = check_cnf(L);
  if (pl_lock_is_free(ctx, &c->lock, "cnf")) pl_cnf_unbind(c);
  lua_settop(L, 1);
  return 1;
}

int pl_open_cnf(lua_State *L) {
  static const entry metamethods[] = {{"__len", cnf_length},
                                      {"__tostring", cnf_tostring},
                                      {"__gc", pl_finalize_object, ONLY_FREES},
                                      {NULL}};
  static const entry methods[] = {{"clauses", cnf_clauses, .arguments = 1},
                                  {"dimacs", cnf_dimacs, .arguments = 1},
                                  {"unbind", cnf_unbind, .arguments = 1},
                                  {NULL}};
  static const entry functions[] = {{"cnf", cnf_new, MAKES_CALL, .arguments = 2},
                                    {"from_dimacs", cnf_from_dimacs, MAKES_CALL, .arguments = 1},
                                    {NULL}};
  pl_define_type(L, TYPE_CNF, "plsat.cnf", metamethods, methods);
  pl_register(L, functions);
  return 0;
}
