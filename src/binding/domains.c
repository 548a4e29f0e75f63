// `domains` and `propagate`.
#include "query/domains.h"

#include "binding/parts.h"
#include "binding/solver.h"

static int finish_domains(lua_State *L, call *c) {
  const domains_question *const q = (const domains_question *)c->query;
  if (q->query.answer != ANSWER_SATISFIABLE) return pl_push_failure(L, &q->query);
  const int64_t *end = q->found.ends.at;
  lua_createtable(L, (int)q->items.size, 0);
  for (size_t i = 0; i < q->items.size; i++) {
    const size_t count = pl_interval_count(&q->found, i);
    lua_createtable(L, (int)count, 0);
    for (size_t k = 0; k < count; k++) {
      lua_createtable(L, 2, 0);
      for (lua_Integer side = 1; side <= 2; side++) {
        pl_push_wide(L, *end++);
        lua_rawseti(L, -2, side);
      }
      lua_rawseti(L, -2, (lua_Integer)k + 1);
    }
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

// The list is the second argument.
static void read_items(lua_State *L, domains_question *q) {
  if (pl_test_handle(L, 2, TYPE_INTEGER))
    pl_type_error(L, 2, pl_argument(2), "list", "for one integer, write {a}");
  const size_t count = pl_list_at(L, 2, pl_argument(2));
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(q->query.object.ctx, 3); i++) {
    const place from = pl_item(pl_argument(2), i);
    lua_rawgeti(L, 2, i);
    pl_domains_add_item(q, pl_test_handle(L, -1, TYPE_FORMULA)
                               ? pl_integer_of(pl_formula_at(L, -1, from))
                               : pl_integer_at(L, -1, from));
    lua_pop(L, 1);
  }
}

static int ask_constraint(lua_State *L, const question_kind *kind, unsigned keys) {
  domains_question *const q = pl_new_call(L, kind, 3, keys);
  if (!q) return 0;
  pl_query_use_formula(&q->query, pl_constraint_at(L, 1, pl_argument(1)), false);
  read_items(L, q);
  return pl_run_call(L, pl_call_after(L, 3), finish_domains);
}

static int ask_solver(lua_State *L, const question_kind *kind) {
  session *const s = pl_session_at(L, 1);
  domains_question *const q = s ? pl_begin_method(L, kind, 3, 0) : NULL;
  if (!q) return 0;
  read_items(L, q);
  pl_query_ask_session(&q->query, s, NULL);
  return pl_run_call(L, pl_call_after(L, 3), finish_domains);
}

static int domains(lua_State *L, UNUSED context *ctx) {
  return ask_constraint(L, &pl_domains_kind, SOLVING_KEYS);
}

static int propagate(lua_State *L, UNUSED context *ctx) {
  return ask_constraint(L, &pl_propagate_kind, SOLVING_KEYS & ~KEY(OPTION_PROOF));
}

static int solver_domains(lua_State *L, UNUSED context *ctx) {
  return ask_solver(L, &pl_domains_kind);
}
static int solver_propagate(lua_State *L, UNUSED context *ctx) {
  return ask_solver(L, &pl_propagate_kind);
}

int pl_open_domains(lua_State *L) {
  static const entry of_solver[] = {{"domains", solver_domains, MAKES_CALL, .arguments = 3},
                                    {"propagate", solver_propagate, MAKES_CALL, .arguments = 3},
                                    {NULL}};
  static const entry functions[] = {{"domains", domains, MAKES_CALL, .arguments = 3},
                                    {"propagate", propagate, MAKES_CALL, .arguments = 3},
                                    {NULL}};
  pl_add_methods(L, TYPE_SOLVER, of_solver);
  pl_register(L, functions);
  return 0;
}
