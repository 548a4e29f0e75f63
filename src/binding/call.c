#include "binding/call.h"

#include <math.h>

// How often Lua gets control back, in seconds; more often under a hook, which may count its calls.
static const double slice = 0.01, slice_under_hook = 0.001, progress_interval = 0.1;

// What the call does next when Lua returns to it.
typedef enum { STEP_ADVANCE, STEP_AFTER_HOOK, STEP_AFTER_PROGRESS, STEP_AFTER_YIELD } step;

// Lua aligns a userdata for 64 bits only.
call *pl_call_at(lua_State *L, int index) {
  char *const block = lua_touserdata(L, index);
  return (call *)(block + (0 - (uintptr_t)block) % _Alignof(call));
}

static void end_call(call *c) {
  pl_query_end(&c->query);
  if (c->product) c->discard(c->product);
  c->product = NULL;
}

static int call_collect(lua_State *L) {
  end_call(pl_call_at(L, 1));
  return 0;
}

call *pl_new_call(lua_State *L, int options, unsigned known) {
  context *const ctx = pl_enter(L);
  lua_settop(L, options);
  pl_check_keys(L, options, known);
  pl_new_object(L, TYPE_CALL, sizeof(call) + _Alignof(call), 1);
  call *const c = pl_call_at(L, -1);
  pl_query_init(&c->query, ctx);
  c->index = lua_gettop(L);
  c->yield_every = INFINITY;
  lua_toclose(L, -1);
  pl_read_options(L, options, options, known);
  return c;
}

void pl_use_constraint(lua_State *L, call *c, int argument) {
  cnf *const given = pl_test_cnf(L, argument);
  if (given)
    pl_query_use_cnf(&c->query, given);
  else
    pl_query_use_formula(&c->query, pl_constraint_at(L, argument, pl_argument(argument)));
}

int pl_push_failure(lua_State *L, const query *q) {
  lua_pushnil(L);
  lua_pushstring(L,
                 q->answer == ANSWER_UNSATISFIABLE ? "unsatisfiable" : pl_stop_name(q->job.stop));
  return 2;
}

static int conclude(lua_State *L, call *c) {
  context *const ctx = c->query.ctx;
  pl_query_conclude(&c->query);
  const plsat_status error = pl_recover(ctx);
  if (!error) return c->finish(L, c);
  end_call(c);
  if (!c->returns_errors || (error != PLSAT_ERROR_FILE && error != PLSAT_ERROR_RANGE))
    pl_raise(L, error);
  lua_pushnil(L);
  lua_pushstring(L, ctx->message);
  return 2;
}

static void push_progress(lua_State *L, const job *j) {
  lua_createtable(L, 0, 4);
  lua_pushnumber(L, pl_now() - j->started);
  lua_setfield(L, -2, "elapsed");
  pl_push_wide(L, j->budget.conflicts);
  lua_setfield(L, -2, "conflicts");
  if (j->budget.has_lower) {
    pl_push_wide(L, j->budget.lower);
    lua_setfield(L, -2, "lower_bound");
  }
  if (j->budget.has_upper) {
    pl_push_wide(L, j->budget.upper);
    lua_setfield(L, -2, "upper_bound");
  }
  lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->registered[TYPE_PROGRESS]);
  lua_setmetatable(L, -2);
}

static int progress_tostring(lua_State *L) {
  static const char *const fields[] = {"conflicts", "lower_bound", "upper_bound"};
  char elapsed[32];
  lua_getfield(L, 1, "elapsed");
  snprintf(elapsed, sizeof elapsed, "%.2f s", lua_tonumber(L, -1));
  lua_pushstring(L, elapsed);
  for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
    lua_getfield(L, 1, fields[i]);
    if (lua_isstring(L, -1))
      lua_pushfstring(L, "%s, %s %s", lua_tostring(L, -2), fields[i], lua_tostring(L, -1));
    else
      lua_pop(L, 1);
  }
  return 1;
}

static lua_State *main_thread(lua_State *L) {
  lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
  lua_State *const thread = lua_tothread(L, -1);
  lua_pop(L, 1);
  return thread;
}

// A count hook would wait for instructions that never come, so it is set to fire on the next one.
// Its count is put back afterwards, unless the hook has changed itself.
static void arm_hook(lua_State *L, call *c) {
  c->hook = lua_gethook(L);
  c->hook_count = lua_gethookcount(L);
  if (c->hook_count > 1) lua_sethook(L, c->hook, lua_gethookmask(L), 1);
}

static void restore_hook(lua_State *L, const call *c) {
  if (c->hook_count > 1 && lua_gethook(L) == c->hook && lua_gethookcount(L) == 1)
    lua_sethook(L, c->hook, lua_gethookmask(L), c->hook_count);
}

static bool advance(lua_State *L, call *c) {
  const double until_yield = lua_isyieldable(L) ? c->yielded_at + c->yield_every - pl_now() : slice;
  // The stock interpreter answers Ctrl-C by hooking its main thread, which a coroutine never feels.
  if (L != main_thread(L) && lua_gethookmask(main_thread(L)) & ~c->main_hook_mask)
    pl_job_stop(&c->query.job, PLSAT_INTERRUPTED);
  return pl_job_advance(&c->query.job,
                        MIN(until_yield, lua_gethookmask(L) ? slice_under_hook : slice));
}

static int drive(lua_State *L, int status, lua_KContext resumed);

static lua_KContext mark(const call *c, step next) { return (lua_KContext)c->index * 4 + next; }

// Calls are protected, because a coroutine that dies of an error closes nothing until it is
// collected.
static void rethrow_if_failed(lua_State *L, call *c, int status) {
  if (status == LUA_OK || status == LUA_YIELD) return;
  end_call(c);
  lua_error(L);
}

static int drive(lua_State *L, int status, lua_KContext resumed) {
  call *const c = pl_call_at(L, (int)(resumed / 4));
  if (!c->query.ctx) pl_error(L, "attempt to resume a call that has been collected");
  job *const j = &c->query.job;
  for (step next = (step)(resumed % 4);; status = LUA_OK) {
    if (next == STEP_AFTER_YIELD) {
      lua_settop(L, c->index);
      c->yielded_at = pl_now();
      c->main_hook_mask = lua_gethookmask(main_thread(L));
      next = STEP_ADVANCE;
    }
    if (next == STEP_ADVANCE) {
      if (advance(L, c)) return conclude(L, c);
      arm_hook(L, c);
      lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->idle_function);
      status = lua_pcallk(L, 0, 0, 0, mark(c, STEP_AFTER_HOOK), drive);
    }
    if (next != STEP_AFTER_PROGRESS) {
      restore_hook(L, c);
      rethrow_if_failed(L, c, status);
      if (c->has_callback && (j->budget.news || pl_now() >= c->reported_at + progress_interval)) {
        c->reported_at = pl_now();
        lua_getiuservalue(L, c->index, CALL_ON_PROGRESS);
        push_progress(L, j);
        status = lua_pcallk(L, 1, 1, 0, mark(c, STEP_AFTER_PROGRESS), drive);
      }
    }
    rethrow_if_failed(L, c, status);
    if (lua_isboolean(L, -1) && !lua_toboolean(L, -1)) pl_job_stop(j, PLSAT_INTERRUPTED);
    lua_settop(L, c->index);
    if (j->task && lua_isyieldable(L) && pl_now() >= c->yielded_at + c->yield_every)
      return lua_yieldk(L, 0, mark(c, STEP_AFTER_YIELD), drive);
    next = STEP_ADVANCE;
  }
}

int pl_run_call(lua_State *L, call *c, void (*body)(void *), finisher *finish) {
  query *const q = &c->query;
  c->finish = finish;
  if (!pl_ok(q->ctx)) {
    context *const ctx = q->ctx;
    const plsat_status error = pl_recover(ctx);
    end_call(c);
    pl_raise(L, error);
  }
  pl_query_start(q, body);
  q->job.budget.watched = c->has_callback;
  c->reported_at = q->job.started;
  if (!pl_ok(q->ctx)) return conclude(L, c);
  return drive(L, LUA_OK, mark(c, STEP_AFTER_YIELD));
}

int pl_open_calls(lua_State *L) {
  static const luaL_Reg metamethods[] = {
      {"__gc", call_collect}, {"__close", call_collect}, {NULL, NULL}};
  static const luaL_Reg printable[] = {{"__tostring", progress_tostring}, {NULL, NULL}};
  pl_define_type(L, TYPE_CALL, "plsat.call", metamethods, NULL);
  pl_define_type(L, TYPE_PROGRESS, "plsat.progress", printable, NULL);
  return 0;
}
