// The cnf object.
#include "binding/call.h"
#include "format/problem.h"
#include "formula/print.h"

static cnf *check_cnf(lua_State *L) {
  pl_enter(L);
  cnf *const c = pl_test_cnf(L, 1);
  if (!c) pl_type_error(L, 1, pl_argument(1), "cnf", NULL);
  return c;
}

static void discard_cnf(void *product) { pl_cnf_free(product); }

static void clausify(void *argument) {
  call *const c = argument;
  c->product = pl_cnf_new(c->query.ctx, c->query.items.at[0], c->query.preferred);
}

static int finish_cnf(lua_State *L, call *c) {
  if (!c->product) return pl_push_failure(L, &c->query);
  cnf **const handle = pl_new_object(L, TYPE_CNF, sizeof(cnf *), 0);
  *handle = c->product;
  c->product = NULL;
  return 1;
}

static int cnf_new(lua_State *L) {
  call *const c = pl_new_call(L, 2, CONTROL_KEYS | KEY(OPTION_ENCODING));
  pl_keep(c->query.ctx, &c->query.items, pl_constraint_at(L, 1, pl_argument(1)));
  c->discard = discard_cnf;
  c->query.job.patient = true;
  return pl_run_call(L, c, clausify, finish_cnf);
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

// The call on the stack owns the arrays while errors are possible: `blamed` has the literals.
static int cnf_from_dimacs(lua_State *L) {
  lua_settop(L, 1);
  query *const q = &pl_new_call(L, 2, 0)->query;
  const size_t count = pl_list_at(L, 1, pl_argument(1));
  lit highest = 0;
  for (lua_Integer i = 1; i <= (lua_Integer)count; i++) {
    lua_rawgeti(L, 1, i);
    const lua_Integer size = (lua_Integer)pl_list_at(L, -1, pl_item(pl_argument(1), i));
    for (lua_Integer k = 1; k <= size + 1; k++) {
      lua_rawgeti(L, -1, k);
      const lit l = k <= size ? numbered_literal(L, i, k) : LIT_FALSE;
      highest = MAX(highest, l);
      PUSH(q->ctx, q->blamed, l);
      pl_check(L, q->ctx);
      lua_pop(L, 1);
    }
    lua_pop(L, 1);
  }
  cnf **const handle = pl_new_object(L, TYPE_CNF, sizeof(cnf *), 0);
  for (uint32_t v = 1; v <= pl_variable(highest) && pl_ok(q->ctx); v++) {
    char name[16];
    pl_keep(q->ctx, &q->items,
            pl_fresh(q->ctx, name, (size_t)snprintf(name, sizeof name, "x%u", v)));
  }
  const clauses given = {q->blamed, count};
  *handle = pl_cnf_adopt(q->ctx, pl_clause_set(q->ctx, q->items.at, q->items.size, &given), count);
  pl_check(L, q->ctx);
  pl_push_formulas(L, q->items.at, q->items.size);
  return 2;
}

static int cnf_length(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)check_cnf(L)->count);
  return 1;
}

static int cnf_clauses(lua_State *L) {
  const cnf *const c = check_cnf(L);
  const ref *const items = pl_node(c->ctx, c->set)->list->items;
  const clauses view = pl_clauses_of(c->ctx, c->set);
  lua_settop(L, 1);
  lua_newtable(L); // 2: the handle of each literal
  lua_createtable(L, (int)c->count, 0);
  for (size_t i = 0, at = 0; i < c->count; i++, at++) {
    lua_createtable(L, (int)pl_clause_size(view.lits.at + at), 0);
    for (lua_Integer k = 1; view.lits.at[at]; k++, at++) {
      const lit l = view.lits.at[at];
      if (lua_rawgeti(L, 2, l) == LUA_TNIL) {
        lua_pop(L, 1);
        pl_push_formula(L, pl_flip_if(items[pl_variable(l) - 1], pl_negated(l)));
        lua_pushvalue(L, -1);
        lua_rawseti(L, 2, l);
      }
      lua_rawseti(L, -2, k);
    }
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static int cnf_dimacs(lua_State *L) {
  pl_put_cnf(check_cnf(L), &pl_state(L)->scratch);
  return pl_push_scratch(L);
}

static int cnf_tostring(lua_State *L) {
  const cnf *const c = check_cnf(L);
  pl_put_formula(c->ctx, &pl_state(L)->scratch, c->set);
  return pl_push_scratch(L);
}

static int cnf_unbind(lua_State *L) {
  pl_cnf_unbind(check_cnf(L));
  lua_settop(L, 1);
  return 1;
}

static int cnf_collect(lua_State *L) {
  cnf **const handle = lua_touserdata(L, 1);
  pl_cnf_free(*handle);
  *handle = NULL;
  return 0;
}

int pl_open_cnf(lua_State *L) {
  static const luaL_Reg metamethods[] = {
      {"__len", cnf_length}, {"__tostring", cnf_tostring}, {"__gc", cnf_collect}, {NULL, NULL}};
  static const luaL_Reg methods[] = {
      {"clauses", cnf_clauses}, {"dimacs", cnf_dimacs}, {"unbind", cnf_unbind}, {NULL, NULL}};
  static const luaL_Reg functions[] = {
      {"cnf", cnf_new}, {"from_dimacs", cnf_from_dimacs}, {NULL, NULL}};
  pl_define_type(L, TYPE_CNF, "plsat.cnf", metamethods, methods);
  pl_register(L, functions);
  return 0;
}
