#include "query/query.h"

#include "platform/clock.h"

#include <math.h>

// Once a lock has been broken, another job may hold it.
static void unlock(query *q) {
  if (q->lock && q->lock->user == &q->job) {
    q->lock->user = NULL;
    if (q->session) q->session->guest = NULL;
  }
  q->lock = NULL;
}

static void clear(void *self) {
  query *const q = self;
  pl_job_stop(&q->job, PLSAT_INTERRUPTED);
  if (q->job.has_abandoned_step && q->session) pl_session_reset(q->session);
  unlock(q);
  if (q->kind->clear) q->kind->clear(q);
  pl_release(q->session);
  pl_choice_free(q->object.ctx, &q->options.choice);
  pl_drop_all(q->object.ctx, &q->options.assumed);
  pl_hint_free(q->object.ctx, &q->options.hint);
  pl_bigint_free(q->object.ctx, &q->options.goals.target.digits);
  pl_release(q->names);
  pl_drop_all(q->object.ctx, &q->check.lazy.formulas);
  pl_drop_all(q->object.ctx, &q->check.given);
  pl_drop_all(q->object.ctx, &q->check.variables);
}

void *pl_query_new(context *ctx, const question_kind *kind) {
  assert(kind->size >= sizeof(query));
  query *const q = pl_object_new(ctx, kind->size, clear);
  if (!q) return NULL;
  q->kind = kind;
  q->options.allowed = pl_no_limits();
  return q;
}

bool pl_query_lock(query *q, lock *l, const char *what) {
  assert(!q->lock);
  if (!pl_ok(q->object.ctx) || !pl_lock_is_free(q->object.ctx, l, what)) return false;
  l->user = &q->job;
  q->lock = l;
  return true;
}

void pl_query_use_formula(query *q, ref f, bool once) {
  assert(!q->session);
  q->session = pl_session_new(q->object.ctx, &q->options.choice, q->options.preferred,
                              once && !pl_has_hint(&q->options.hint) && !q->options.has_check);
  if (!q->session) return;
  q->session->is_one_shot = once;
  pl_session_add(q->session, &f, 1);
}

void pl_query_use_cnf(query *q, const cnf *c, const ref_array *replaced) {
  pl_query_use_formula(q, c->set, true);
  const ref bindings = pl_cnf_bindings(c, replaced);
  if (q->session && !pl_is_true(bindings)) pl_session_add(q->session, &bindings, 1);
}

void pl_query_use_session(query *q, session *s, layer *guest) {
  assert(!q->session);
  if (!pl_session_is_free(s) || !pl_query_lock(q, &s->lock, "solver")) return;
  q->session = pl_share(s);
  pl_session_begin(s, guest);
}

void pl_query_ask_session(query *q, session *s, layer *guest) {
  pl_query_use_session(q, s, guest);
  if (q->session) s->refuted = false;
}

// It can pause, and another search or the host may then list the names too.
void pl_query_list_names(query *q) {
  if (q->has_names || !q->options.names_models || !q->kind->mention) return;
  context *const ctx = q->object.ctx;
  name_list *names = q->session ? pl_share(pl_session_names(q->session)) : NULL;
  ref_array roots = {0};
  pl_query_own_roots(q, &roots);
  pl_add_names(ctx, &names, roots.at, roots.size);
  pl_drop_all(ctx, &roots);
  if (pl_ok(ctx) && !q->has_names) {
    q->names = pl_share(names);
    q->has_names = true;
  }
  pl_release(names);
}

static bool has_model(const query *q) {
  return (q->answer == ANSWER_SATISFIABLE || q->answer == ANSWER_OPTIMAL) && pl_ok(q->object.ctx);
}

// The names come last, so that a series of short calls does not spend all its time on them.
static void run(void *question) {
  query *const q = question;
  q->kind->search(q);
  if (has_model(q)) pl_query_list_names(q);
}

void pl_query_start(query *q) {
  context *const ctx = q->object.ctx;
  const solver_choice *const choice = q->session ? &q->session->choice : &q->options.choice;
  if (choice->kind == SOLVER_EXTERNAL && q->options.allowed.conflicts != UNLIMITED)
    pl_fail(ctx, PLSAT_ERROR_MISUSE,
            "an external solver cannot be limited by conflicts; use a timeout");

  if (choice->proof && q->options.has_check)
    pl_fail(ctx, PLSAT_ERROR_MISUSE,
            "a proof cannot cover what 'check' rejects; leave out one of them");
  q->started = pl_ok(ctx);
  pl_job_start(&q->job, ctx, q->options.allowed, run, q);
  q->job.patient = q->kind->patient;
  if (ctx->status == PLSAT_TIMEOUT || ctx->status == PLSAT_INTERRUPTED)
    q->job.stop = pl_recover(ctx);
}

// A search that the engine took no part in has the model that the session's solver has loaded.
static void keep_statistics(query *q) {
  statistics *const kept = &q->object.ctx->statistics;
  session *const s = q->session;
  *kept = q->job.budget.statistics;
  kept->seconds += pl_now() - q->job.started;
  kept->conflicts += q->job.budget.conflicts;
  if (s && !kept->before.components) kept->before = kept->after = pl_session_model_size(s);
  if (s && !s->once) s->statistics = *kept;
}

// What a search has found must not be lost to the timeout that stopped it, so concluding is not
// timed. It is linear in what the search has encoded.
void pl_query_conclude(query *q) {
  context *const ctx = q->object.ctx;
  assert(!q->job.task);
  ctx->call_began = INFINITY;
  if (q->started && pl_ok(ctx) && q->kind->conclude) q->kind->conclude(q);
  if (has_model(q)) pl_query_list_names(q);
  if (q->session) q->session->conflicts += q->job.budget.conflicts;
  if (q->started && !q->kind->patient) keep_statistics(q);
  unlock(q);

  pl_begin_call(ctx);
  const bool has_unwound =
      !pl_ok(ctx) || q->job.stop == PLSAT_ERROR_MEMORY || q->job.has_abandoned_step;
  q->job.has_abandoned_step = false;
  if (has_unwound && q->started && q->session) pl_session_reset(q->session);
  if (!pl_ok(ctx))
    ctx->call_began = q->job.started; // a second attempt gets only the time that is left
}

void pl_query_rewind(query *q) {
  assert(!q->job.task && !q->lock);
  pl_release(q->session);
  q->session = NULL;
  q->started = q->check.has_variables = false;
  q->answer = ANSWER_UNKNOWN;
}

// As with concluding, a model that has been found is not lost to a timeout.
model *pl_query_best(query *q) {
  context *const ctx = q->object.ctx;
  const double began = ctx->call_began;
  ctx->call_began = INFINITY;
  model *const found = q->kind->best(q);
  if (found && pl_ok(ctx)) pl_query_list_names(q);
  ctx->call_began = began;
  if (pl_ok(ctx)) return found;
  pl_job_stop(&q->job, PLSAT_INTERRUPTED);
  return NULL;
}

void pl_query_own_roots(query *q, ref_array *roots) {
  pl_keep_all(q->object.ctx, roots, q->options.assumed.at, q->options.assumed.size);
  q->kind->mention(q, roots);
}

void pl_query_mention_nothing(UNUSED void *question, UNUSED ref_array *roots) {}

void pl_query_name_model(const query *q, model *m) {
  if (!m->names) m->names = pl_share(q->names);
}

void pl_query_record_core(const query *q, bool blame_all) {
  context *const ctx = q->object.ctx;
  session *const s = q->session;
  const ref_array *const assumed = &q->options.assumed;
  pl_drop_from(ctx, &s->core_formulas, 0);
  if (q->answer != ANSWER_UNSATISFIABLE || s->closed) return;

  if (blame_all) pl_keep_all(ctx, &s->core_formulas, assumed->at, assumed->size);
  for (size_t i = 0; !blame_all && i < s->core.size; i++)
    if (s->core.at[i] < assumed->size) pl_keep(ctx, &s->core_formulas, assumed->at[s->core.at[i]]);
  s->refuted = pl_ok(ctx);
}

void pl_conclude_by_core(void *question) { pl_query_record_core(question, false); }
