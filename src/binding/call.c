#include "binding/call.h"

#include "binding/collector.h"
#include "binding/nesting.h"
#include "binding/parts.h"
#include "binding/pausing.h"
#include "binding/progress.h"
#include "query/check.h"

#include <math.h>

// Lua regains control after this many seconds, so Ctrl-C feels immediate. Slices are shorter under
// a hook, which may count its calls.
static const double slice = 0.01, slice_under_hook = 0.001;

// The steps of a call's loop. Lua code can run or yield in each but the first, and the continuation
// resumes at the end of that step.
typedef enum {
  STEP_ADVANCE,
  STEP_HOOK,
  STEP_CHECK,
  STEP_MODEL,
  STEP_PROGRESS,
  STEP_YIELD,
  STEPS
} step;

void pl_add_options(lua_State *L, call *c, int index, int argument, unsigned wanted) {
  pl_read_options(L, index, argument, wanted, &c->query->options, &c->controls);
  if (!lua_istable(L, index)) return;
  if (wanted & KEY(OPTION_ON_PROGRESS) && pl_push_option(L, index, OPTION_ON_PROGRESS))
    lua_setiuservalue(L, c->index, CALL_ON_PROGRESS);
  if (wanted & KEY(OPTION_ON_MODEL) && pl_push_option(L, index, OPTION_ON_MODEL))
    lua_setiuservalue(L, c->index, CALL_ON_MODEL);
  if (wanted & KEY(OPTION_CHECK) && pl_push_option(L, index, OPTION_CHECK))
    lua_setiuservalue(L, c->index, CALL_CHECK);
}

static void close_at_end(lua_State *L, call *c) {
  if (!c->is_closed_at_end) lua_toclose(L, c->index);
  c->is_closed_at_end = true;
}

static void *push_call(lua_State *L, const question_kind *kind, int options, unsigned known,
                       bool lasts) {
  const state *const st = pl_state(L);
  const bool repeatable = !st->repeating;
  assert(pl_running_entry(L)->kind == MAKES_CALL);
  if (kind->optimises) known |= GOAL_KEYS;
  if (kind->mention) known |= KEY(OPTION_CHECK);
  lua_settop(L, options);
  pl_check_keys(L, options, known);

  call *const c = pl_new_handle(L, TYPE_CALL, sizeof *c, CALL_USER_VALUES);
  *c = (call){.index = options + 1, .controls.yield_every = INFINITY, .repeatable = repeatable};
  if (!lasts) close_at_end(L, c);
  c->query = pl_hand_out(pl_query_new(st->ctx, kind));
  if (!c->query) return NULL;
  c->query->options.names_models = true;
  pl_add_options(L, c, options, options, known);
  return c->query;
}

void *pl_new_call(lua_State *L, const question_kind *kind, int options, unsigned known) {
  return push_call(L, kind, options, known, false);
}

void *pl_make_call(lua_State *L, const question_kind *kind, int options, unsigned known) {
  return push_call(L, kind, options, known, true);
}

void pl_push_model(lua_State *L, const query *q, model *m) {
  pl_query_name_model(q, m);
  pl_push_object(L, TYPE_MODEL, m, 0);
}

int pl_push_failure(lua_State *L, const query *q) {
  lua_pushnil(L);
  lua_pushstring(L,
                 q->answer == ANSWER_UNSATISFIABLE ? "unsatisfiable" : pl_stop_name(q->job.stop));
  return 2;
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

static bool can_yield(lua_State *L, call *c) {
  if (c->yielding == YIELDING_UNKNOWN)
    c->yielding = pl_can_yield(L) ? YIELDING_POSSIBLE : YIELDING_IMPOSSIBLE;
  return c->yielding == YIELDING_POSSIBLE;
}

// Returns infinity if the call will not yield.
static double time_of_yield(lua_State *L, call *c) {
  if (!isfinite(c->controls.yield_every) || !can_yield(L, c)) return INFINITY;
  return pl_running_since(L) + c->controls.yield_every;
}

// A finalizer can resurrect a coroutine whose call has been finalized, or is about to be.
static query *query_of(lua_State *L, const call *c) {
  pl_reenter(L);
  if (!c->query) pl_error(L, "attempt to resume a call that has been collected");
  return c->query;
}

static int conclude(lua_State *L, call *c) {
  context *const ctx = c->query->object.ctx;
  pl_query_conclude(pl_borrow(L, c->query));
  if (c->returns_errors && (ctx->status == PLSAT_ERROR_FILE || ctx->status == PLSAT_ERROR_RANGE)) {
    pl_recover(ctx);
    lua_pushnil(L);
    lua_pushstring(L, ctx->message);
    return 2;
  }

  const int results = pl_ok(ctx) ? c->finish(L, c) : 0;
  if (!c->repeatable) ctx->remedy = REMEDY_NONE;
  return results;
}

// Returns true when the job is over.
static bool advance(lua_State *L, call *c) {
  state *const st = pl_state(L);
  // Collecting garbage as the call nears the memory limit can save it a second attempt.
  if (st->ctx->memory_limit && pl_pacing_is_due(st)) pl_pace_collector(L, st);
  job *const j = &query_of(L, c)->job;

  // The stock interpreter handles Ctrl-C by a hook on its main thread, which coroutines never see.
  if (L != pl_main_thread(L) && lua_gethookmask(pl_main_thread(L)) & ~c->main_hook_mask)
    pl_job_stop(j, PLSAT_INTERRUPTED);

  const double due = time_of_yield(L, c), until_yield = isfinite(due) ? due - pl_now() : slice;
  return pl_job_advance(j, MIN(until_yield, lua_gethookmask(L) ? slice_under_hook : slice));
}

static int resume_call(lua_State *L, int status, lua_KContext resumed);

static lua_KContext mark(const call *c, step left) { return (lua_KContext)c->index * STEPS + left; }

// Calls the Lua function on top of the stack, below its arguments. The call is protected, because a
// coroutine that dies of an error closes nothing until it is collected.
static int call_out(lua_State *L, call *c, step left, int arguments) {
  // The loop of pausing.h would trigger the armed hook before it had protected the call.
  const bool may_yield = (HAS_CONTINUATIONS || left != STEP_HOOK) && can_yield(L, c);
  pl_step_out(L);
  const int status = may_yield ? pl_pcallk(L, arguments, 1, mark(c, left), resume_call)
                               : lua_pcall(L, arguments, 1, 0);
  pl_step_in(L);
  return status;
}

// If the hook tries to yield where it cannot, the call yields on its behalf.
static int run_hook(lua_State *L, call *c) {
  arm_hook(L, c);
  lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->idle_function);
  const int status = call_out(L, c, STEP_HOOK, 0);
  c->owes_yield =
      !HAS_CONTINUATIONS && status != LUA_OK && pl_is_refused_yield(L) && can_yield(L, c);
  return c->owes_yield ? LUA_OK : status;
}

static int check_candidate(lua_State *L, call *c) {
  query *const q = c->query;
  if (!pl_candidate_of(q)) return LUA_OK;
  pl_query_name_model(q, pl_candidate_of(q));
  model *const candidate = pl_borrow(L, pl_candidate_of(q));
  lua_getiuservalue(L, c->index, CALL_CHECK);
  pl_push_object(L, TYPE_MODEL, candidate, 0);
  pl_return_borrowed(L, pl_state(L));
  return call_out(L, c, STEP_CHECK, 1);
}

// Its arguments are the call, and what the check has returned.
static int read_constraint(lua_State *L, context *ctx) {
  const call *const c = lua_touserdata(L, 1);
  const ref given = pl_verdict_at(L, 2);
  if (pl_ok(ctx) && c->query) pl_give_verdict(c->query, CHECK_ADDS, given);
  return 0;
}

// The result of the check is on top, if it was called. A constraint is read in a protected call, so
// that an error in it closes the call as one in the check itself does.
static void take_verdict(lua_State *L, call *c) {
  static const entry reader = {"check", read_constraint, .arguments = 2};
  if (lua_gettop(L) == c->index) return;
  if (lua_isnil(L, -1) || lua_isboolean(L, -1)) {
    const bool accepts = lua_isnil(L, -1) || lua_toboolean(L, -1);
    pl_give_verdict(c->query, accepts ? CHECK_ACCEPTS : CHECK_REJECTS, REF_FALSE);
    return;
  }
  lua_pushnil(L);
  pl_push_entry(L, &reader);
  lua_pushvalue(L, c->index);
  lua_pushvalue(L, -3);
  pl_step_out(L);
  const int status = lua_pcall(L, 2, 0, 0);
  pl_step_in(L);
  if (status == LUA_OK) return;
  if (pl_state(L)->ctx) pl_close_handle((void **)&c->query);
  pl_error(L, "%s", luaL_tolstring(L, -1, NULL));
}

static int show_model_if_new(lua_State *L, call *c) {
  query *const q = c->query;
  if (!c->controls.has_on_model || !q->job.budget.news || !q->job.task) return LUA_OK;
  model *const best = pl_query_best(q);
  if (!best) return LUA_OK;

  pl_borrow(L, q);
  lua_getiuservalue(L, c->index, CALL_ON_MODEL);
  pl_push_model(L, q, best);
  pl_return_borrowed(L, pl_state(L));
  return call_out(L, c, STEP_MODEL, 1);
}

static bool report_is_due(const call *c) {
  return c->controls.has_on_progress &&
         (c->query->job.budget.news || pl_now() >= c->pace.reported_at + PROGRESS_INTERVAL);
}

static int report_if_due(lua_State *L, call *c) {
  if (!report_is_due(c)) return LUA_OK;
  const job j = c->query->job; // a copy, as making the report can run a finalizer
  c->pace.reported_at = pl_now();
  lua_getiuservalue(L, c->index, CALL_ON_PROGRESS);
  pl_push_progress(L, &j, c->pace.earlier_seconds, c->pace.earlier_conflicts);
  return call_out(L, c, STEP_PROGRESS, 1);
}

static bool yield_is_due(lua_State *L, call *c) {
  return c->query->job.task && (c->owes_yield || pl_now() >= time_of_yield(L, c));
}

static int yield(lua_State *L, call *c) {
  c->yielded_at = pl_now();
  pl_step_out(L);
  const int results = pl_yieldk(L, mark(c, STEP_YIELD), resume_call);
  pl_step_in(L);
  return results;
}

// A call that is shorter than `yield_every` yields only because of what its coroutine did before.
// That wait is not charged to it, or a short call with a short timeout would fail now and then.
static void end_yield(lua_State *L, call *c) {
  job *const j = &c->query->job;
  if (c->yielded_at < j->started + c->controls.yield_every && !c->owes_yield)
    pl_job_postpone(j, pl_now() - c->yielded_at);
  pl_restart_yield_clock(L);
  c->main_hook_mask = lua_gethookmask(pl_main_thread(L));
}

// Finishes a step that has run Lua code, whether or not that code yielded.
static void end_step(lua_State *L, call *c, step done, int status) {
  if (done == STEP_HOOK) restore_hook(L, c);
  if (status != LUA_OK && status != LUA_YIELD) {
    if (pl_state(L)->ctx) pl_close_handle((void **)&c->query);
    pl_step_out(L);
    lua_error(L);
  }

  if (done == STEP_CHECK && query_of(L, c)) take_verdict(L, c);
  query *const q = query_of(L, c);
  const bool refused = lua_isboolean(L, -1) && !lua_toboolean(L, -1);
  if ((done == STEP_PROGRESS || done == STEP_MODEL) && refused)
    pl_job_stop(&q->job, PLSAT_INTERRUPTED);
  if (done == STEP_YIELD) end_yield(L, c);
  lua_settop(L, c->index);
}

static int drive(lua_State *L, call *c, step first) {
  for (step next = first;; next = (next + 1) % STEPS) {
    int status = LUA_OK;
    switch (next) {
    case STEP_ADVANCE:
      if (advance(L, c)) return conclude(L, c);
      continue;
    case STEP_HOOK: status = run_hook(L, c); break;
    case STEP_CHECK: status = check_candidate(L, c); break;
    case STEP_MODEL:
      status = show_model_if_new(L, c);
      if (status == LUA_OK && pl_state(L)->ctx && !pl_ok(pl_state(L)->ctx)) return conclude(L, c);
      break;
    case STEP_PROGRESS: status = report_if_due(L, c); break;
    default:
      if (yield_is_due(L, c)) return yield(L, c);
      continue;
    }
    if (status == CALL_IS_DEFERRED) return lua_gettop(L);
    end_step(L, c, next, status);
  }
}

static int resume_call(lua_State *L, int status, lua_KContext resumed) {
  call *const c = lua_touserdata(L, (int)(resumed / STEPS));
  const step done = (step)(resumed % STEPS);
  const int arguments = c->index - 1;
  pl_step_in(L);
  end_step(L, c, done, status);
  return pl_leave(L, arguments, drive(L, c, (done + 1) % STEPS));
}

int pl_run_call(lua_State *L, call *c, finisher *finish) {
  query *const q = c->query;
  c->finish = finish;
  c->yielding = YIELDING_UNKNOWN;
  lua_settop(L, c->index);
  pl_return_borrowed(L, pl_state(L));
  pl_query_start(q);
  if (!q->job.task) return conclude(L, c);

  q->job.budget.watched = c->controls.has_on_progress || c->controls.has_on_model;
  c->main_hook_mask = lua_gethookmask(pl_main_thread(L));
  if (c->pace.reported_at == 0) c->pace.reported_at = pl_now();
  // A call or a listing step may end within one slice, so a report or a yield may be due at its
  // start.
  const bool is_late = report_is_due(c) || yield_is_due(L, c);
  if (!is_late && advance(L, c)) return conclude(L, c);

  close_at_end(L, c);
  return drive(L, c, is_late ? STEP_PROGRESS : STEP_HOOK);
}

int pl_open_calls(lua_State *L) {
  static const entry metamethods[] = {{"__gc", pl_finalize_object, ONLY_FREES},
                                      {"__close", pl_finalize_object, ONLY_FREES},
                                      {NULL}};
  pl_define_type(L, TYPE_CALL, "plsat.call", metamethods, NULL);
  return 0;
}
