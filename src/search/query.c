#include "search/query.h"

void pl_query_init(query *q, context *ctx) { *q = (query){.ctx = ctx, .allowed = pl_no_limits()}; }

void pl_query_end(query *q) {
  context *const ctx = q->ctx;
  if (!ctx) return;
  pl_job_stop(&q->job, PLSAT_INTERRUPTED);
  if (q->owns_session)
    pl_session_free(q->session);
  else if (!q->lock)
    pl_optimiser_free(q->optimiser);
  if (q->lock) q->lock->user = NULL;
  if (q->has_objective) pl_unpin(ctx, q->objective.sum);
  pl_choice_free(ctx, &q->choice);
  pl_drop_all(ctx, &q->assumed);
  pl_drop_all(ctx, &q->items);
  pl_drop_all(ctx, &q->found);
  RELEASE(ctx, q->blamed);
  pl_model_free(q->model);
  *q = (query){0};
}

void pl_query_take_lock(query *q, lock *l) {
  if (!pl_lock_is_free(q->ctx, l, "solver")) return;
  l->user = &q->job;
  q->lock = l;
}

void pl_query_evict(lock *l) {
  if (!l->user) return;
  query *const q = (query *)((char *)l->user - offsetof(query, job));
  pl_lock_break(l);
  q->session = NULL;
  q->optimiser = NULL;
  q->lock = NULL;
}

void pl_query_use_formula(query *q, ref f) {
  q->session = pl_session_new(q->ctx, &q->choice, q->preferred, true);
  q->owns_session = q->session != NULL;
  if (q->session) pl_session_add(q->session, f);
}

void pl_query_use_cnf(query *q, cnf *c) {
  pl_query_use_formula(q, c->set);
  q->cnf = c;
}

void pl_query_use_session(query *q, session *s) {
  pl_query_take_lock(q, &s->lock);
  if (!q->lock) return;
  q->session = s;
  s->refuted = false;
}

void pl_query_set_objective(query *q, integer objective) {
  q->objective = objective;
  q->has_objective = true;
  pl_pin(q->ctx, objective.sum);
}

// What optimising binds, and so what it may replace.
static const ref *binding_keys(const query *q, size_t *count) {
  *count = q->has_objective ? 1 : q->items.size;
  return q->has_objective ? &q->objective.sum : q->items.at;
}

void pl_query_start(query *q, void (*body)(void *)) {
  const solver_kind kind = q->session ? q->session->choice.kind : q->choice.kind;
  if (kind == SOLVER_EXTERNAL && q->allowed.conflicts != UNLIMITED)
    pl_fail(q->ctx, PLSAT_ERROR_MISUSE,
            "an external solver cannot be limited by conflicts; use a timeout");
  if (q->cnf && q->session) {
    size_t count = 0;
    const ref *const keys = body == pl_search_optimum ? binding_keys(q, &count) : NULL;
    ref_array bindings = {0};
    pl_cnf_bindings(q->cnf, keys, count, &bindings);
    for (size_t i = 0; i < bindings.size; i++) pl_session_add(q->session, bindings.at[i]);
    pl_drop_all(q->ctx, &bindings);
  }
  pl_job_start(&q->job, q->ctx, q->allowed, body, q);
}

static void bind(query *q) {
  context *const ctx = q->ctx;
  size_t count = 0;
  const ref *const keys = binding_keys(q, &count);
  ref_array fixes = {0};
  if (q->has_objective) {
    const integer best = pl_integer_constant((int64_t)pl_evaluate_integer(q->model, q->objective));
    pl_keep(ctx, &fixes, pl_integer_compare(ctx, q->objective, RELATION_EQ, best, ENCODING_AUTO));
  }
  for (size_t i = 0; i < count && !q->has_objective; i++)
    pl_keep(ctx, &fixes, pl_flip_if(keys[i], !pl_evaluate(q->model, keys[i])));
  if (pl_ok(ctx)) pl_cnf_bind(q->cnf, keys, fixes.at, count, q->model);
  pl_drop_all(ctx, &fixes);
}

static void record_core(query *q) {
  session *const s = q->session;
  pl_drop_from(q->ctx, &s->core_formulas, 0);
  // The MaxSAT engine takes assumptions as facts, so all of them are blamed.
  const size_t count = q->optimiser ? q->assumed.size : s->core.size;
  for (size_t i = 0; i < count; i++)
    pl_keep(q->ctx, &s->core_formulas, q->assumed.at[q->optimiser ? i : s->core.at[i]]);
  s->refuted = pl_ok(q->ctx);
}

void pl_query_conclude(query *q) {
  if (q->optimiser && pl_ok(q->ctx))
    q->answer = pl_optimiser_result(q->optimiser, &q->model, &q->cost, &q->lower_bound);
  if (q->cnf && q->answer == ANSWER_OPTIMAL && pl_ok(q->ctx)) bind(q);
  if (!q->session || q->owns_session) return;
  q->session->conflicts += q->job.budget.conflicts;
  if (q->answer == ANSWER_UNSATISFIABLE) record_core(q);
  if (!pl_ok(q->ctx)) {
    q->optimiser = NULL;
    pl_session_drop_solver(q->session);
  }
}

answer pl_query_solve(query *q) {
  const answer found = pl_session_solve(q->session, q->assumed.at, q->assumed.size);
  if (found != ANSWER_SATISFIABLE) return found;
  model *const m = pl_session_model(q->session);
  if (!m) return ANSWER_UNKNOWN;
  pl_model_free(q->model);
  q->model = m;
  return found;
}

// A cnf remembers the model that proved its bindings optimal.
static bool take_witness(query *q) {
  const bool plain = !q->assumed.size && !q->choice.seeded && !q->choice.proof &&
                     q->choice.kind != SOLVER_EXTERNAL;
  if (!q->cnf || !q->cnf->witness || !plain) return false;
  q->model = pl_model_share(q->cnf->witness);
  q->answer = ANSWER_SATISFIABLE;
  return true;
}

void pl_search_sat(void *argument) {
  query *const q = argument;
  if (!take_witness(q)) q->answer = pl_session_solve(q->session, q->assumed.at, q->assumed.size);
}

void pl_search_model(void *argument) {
  query *const q = argument;
  if (!take_witness(q)) q->answer = pl_query_solve(q);
}

void pl_search_maxsat(void *argument) {
  const query *const q = argument;
  pl_optimiser_advance(q->optimiser);
}
