// plsat.h: running a call.
#include "api/call.h"

#include "api/arguments.h"
#include "query/check.h"
#include "query/domains.h"
#include "query/listing.h"

#include <math.h>

static void clear(void *self) {
  plsat_call *const c = self;
  context *const ctx = c->object.ctx;
  pl_release(c->query);
  pl_release(c->session);
  pl_release(c->subject);
  pl_unpin(ctx, c->formula);
  pl_drop_all(ctx, &c->over);
  pl_drop_all(ctx, &c->added);
}

plsat_call *pl_call_new(api_entry *e, const question_kind *kind, unsigned takes,
                        void (*bind)(plsat_call *)) {
  plsat_call *const c = pl_object_new(e->ctx, sizeof *c, clear);
  if (!c) return NULL;
  c->name = e->name;
  c->takes = takes;
  c->bind = bind;
  c->formula = pl_pin(e->ctx, REF_FALSE);
  c->query = pl_query_new(e->ctx, kind);
  if (c->query) {
    c->query->options.names_models = true;
    return c;
  }
  pl_release(c);
  return NULL;
}

static plsat_status status_of(const query *q) {
  if (q->answer == ANSWER_OPTIMAL) return PLSAT_OPTIMAL;
  if (q->answer == ANSWER_UNSATISFIABLE) return PLSAT_UNSATISFIABLE;
  if (q->answer == ANSWER_SATISFIABLE && !q->kind->optimises)
    return q->kind == &pl_propagate_kind ? PLSAT_OK : PLSAT_SATISFIABLE;
  return q->job.stop == PLSAT_ERROR_MEMORY ? PLSAT_MEMORY : q->job.stop;
}

static void conclude(plsat_call *c) {
  query *const q = c->query;
  pl_query_conclude(q);
  c->ended_at = pl_now();
  c->status = status_of(q);
  const bool goes_on = q->kind == &pl_list_kind && c->status == PLSAT_SATISFIABLE;
  c->state = goes_on ? CALL_BETWEEN_MODELS : CALL_OVER;
}

// A call cannot be run a second time, so under a limit the garbage is collected before it starts.
static void start(plsat_call *c) {
  context *const ctx = c->object.ctx;
  if (ctx->memory_limit && ctx->graph->unpinned && c->state == CALL_FRESH) pl_collect(ctx);
  if (c->bind && pl_ok(ctx)) c->bind(c);
  pl_query_start(c->query);
  c->query->job.budget.watched = c->on_progress.function || c->on_model.function;
  if (c->state == CALL_FRESH) c->reported_at = pl_now();
  c->state = CALL_RUNNING;
}

// A callback that frees its call has no use for the rest of it.
static bool call_back(plsat_call *c, callback given) {
  const bool goes_on = given.function(given.data, c);
  if (!c->object.handles) pl_job_stop(&c->query->job, PLSAT_INTERRUPTED);
  pl_recover(c->object.ctx);
  pl_begin_call(c->object.ctx);
  return goes_on;
}

static void judge_candidate(plsat_call *c) {
  context *const ctx = c->object.ctx;
  const bool accepts = call_back(c, c->check);
  const ref added = pl_all(ctx, c->added.at, c->added.size);
  pl_give_verdict(c->query,
                  c->added.size ? CHECK_ADDS
                  : accepts     ? CHECK_ACCEPTS
                                : CHECK_REJECTS,
                  added);
  pl_drop_all(ctx, &c->added);
}

static void run_callbacks(plsat_call *c) {
  job *const j = &c->query->job;
  if (pl_candidate_of(c->query)) judge_candidate(c);
  if (!pl_ok(c->object.ctx) || c->status < 0) pl_job_stop(j, PLSAT_INTERRUPTED);
  if (j->task && j->budget.news && c->on_model.function && pl_query_best(c->query) &&
      !call_back(c, c->on_model))
    pl_job_stop(j, PLSAT_INTERRUPTED);
  if (!j->task || !c->on_progress.function ||
      !(j->budget.news || pl_now() >= c->reported_at + PROGRESS_INTERVAL))
    return;
  c->reported_at = pl_now();
  if (!call_back(c, c->on_progress)) pl_job_stop(j, PLSAT_INTERRUPTED);
}

plsat_status pl_call_advance(plsat_call *c, double seconds) {
  context *const ctx = c->object.ctx;
  if (c->state == CALL_OVER) return c->status;
  const double end = pl_now() + seconds;
  if (c->state != CALL_RUNNING) start(c);

  c->is_advancing = true;
  bool is_over = false;
  do {
    if (ctx->memory_limit && pl_ok(ctx) && pl_collection_due(ctx)) pl_collect(ctx);
    const double due =
        c->on_progress.function ? c->reported_at + PROGRESS_INTERVAL : pl_now() + PROGRESS_INTERVAL;
    if (!pl_job_advance(&c->query->job, MIN(end, due) - pl_now())) run_callbacks(c);
    is_over = !c->query->job.task;
  } while (!is_over && pl_now() < end);
  c->is_advancing = false;

  if (!is_over) return PLSAT_RUNNING;
  const plsat_status refused = MIN(c->status, PLSAT_OK); // by a function that a callback used
  conclude(c);
  if (!refused) return c->status;
  c->state = CALL_OVER;
  return c->status = refused;
}

// Errors of the call itself have the name of the function that made it.
static plsat_status leave(api_entry *e, plsat_call *c, plsat_status reached) {
  e->name = c->name;
  const plsat_status error = pl_api_leave(e);
  if (!error) return reached;
  c->state = CALL_OVER;
  return c->status = error;
}

static plsat_status advance(api_entry e, plsat_call *call, double seconds) {
  if (!call) return pl_api_leave(&e);
  if (call->is_advancing) MISUSE(&e, "a call cannot be run from its own callback");
  if (!(seconds >= 0)) MISUSE(&e, "seconds must not be negative");
  if (!pl_ok(e.ctx)) return pl_api_leave(&e);

  pl_share(call);
  const plsat_status status = leave(&e, call, pl_call_advance(call, seconds));
  pl_release(call);
  return status;
}

plsat_status plsat_advance(plsat_call *call, double seconds) {
  return advance(API_ENTER_WITH(call), call, seconds);
}
plsat_status plsat_run(plsat_call *call) { return advance(API_ENTER_WITH(call), call, INFINITY); }

plsat_status plsat_call_stop(plsat_call *call) {
  api_entry e = API_ENTER_WITH(call);
  if (!call) return pl_api_leave(&e);
  if (call->state == CALL_RUNNING) pl_job_stop(&call->query->job, PLSAT_INTERRUPTED);
  if (call->is_advancing) return PLSAT_INTERRUPTED;
  if (call->state == CALL_RUNNING) conclude(call);
  if (call->state != CALL_OVER) {
    call->state = CALL_OVER;
    call->status = PLSAT_INTERRUPTED;
  }
  return leave(&e, call, call->status);
}

// A check that cannot add its constraint must not be taken to have accepted the model.
plsat_status plsat_call_add_constraint(plsat_call *call, plsat_formula f) {
  api_entry e = API_ENTER_WITH(call);
  const bool is_checking = call && call->is_advancing && pl_candidate_of(call->query);
  while (pl_api_attempt(&e)) {
    if (!is_checking) MISUSE(&e, "only the call's check may add a constraint");
    const ref given = pl_api_formula(&e, pl_named("f"), f);
    if (pl_ok(e.ctx)) pl_keep(e.ctx, &call->added, given);
  }
  const plsat_status error = pl_api_leave(&e);
  if (error && is_checking) call->status = error;
  return error;
}

void plsat_call_free(plsat_call *call) { pl_take_back(call); }
