#include "query/maxsat.h"

#include "query/weight_scaling.h"

static bool has_big_weights(const optimiser *o) { return pl_are_big_weights(&o->soft.weights); }

static void start_from(optimiser *o, model *m) {
  (has_big_weights(o) ? pl_scaling_offer : pl_optimiser_start_from)(o, m);
}

static session *session_of_hard(const optimiser *o) {
  session *const s = pl_session_aside(o->object.ctx, &o->choice, o->preferred);
  if (s) pl_session_add(s, o->hard.at, o->hard.size);
  return s;
}

// Where it is hard to make a solution of the hint, the engine is better at finding one.
static void take_hint(maxsat_question *q) {
  optimiser *const o = q->optimiser;
  query_options *const options = &q->query.options;
  session *const s = q->query.session ? pl_share(q->query.session) : session_of_hard(o);
  model *found = NULL;
  pl_hint_mention(o->object.ctx, &options->hint, o->soft.formulas.at, o->soft.formulas.size);
  if (s) pl_optimiser_hint(o, pl_try_hint(s, &options->hint, &options->assumed, &found));
  pl_release(s);
  if (found) start_from(o, found);
  pl_release(found);
  if (found && o->start.model && pl_ok(o->object.ctx))
    pl_report_bounds(o->object.ctx, NULL, &o->start.cost, true);
}

// The best model of the session's last such question often still is a solution, and a good one.
static void recall_last(const maxsat_question *q) {
  const session *const s = q->query.session;
  if (s && s->last_best && pl_is_solution(s, s->last_best, &q->query.options.assumed))
    start_from(q->optimiser, s->last_best);
}

static void search(void *question) {
  maxsat_question *const q = question;
  q->query.job.budget.places = q->optimiser->soft.weights.places;
  if (q->query.session) q->query.session->calls++;
  recall_last(q);
  if (pl_has_hint(&q->query.options.hint)) take_hint(q);
  (has_big_weights(q->optimiser) ? pl_scaling_advance : pl_optimiser_advance)(q->optimiser);
}

void pl_maxsat_ask_session(maxsat_question *q, session *s) {
  context *const ctx = s->object.ctx;
  pl_query_ask_session(&q->query, s, NULL);
  if (!q->query.session || !EXTEND(ctx, s->optimisers, 2)) return;
  pl_session_formulas(s, &q->optimiser->hard);
  q->optimiser = pl_optimiser_resume(&s->optimisers.at[1], q->optimiser);
}

static void take_result(maxsat_question *q) {
  context *const ctx = q->query.object.ctx;
  q->places = q->optimiser->soft.weights.places;
  if (has_big_weights(q->optimiser)) {
    q->found = pl_scaling_result(q->optimiser, &q->cost, &q->lower_bound);
    return;
  }
  q->found = pl_optimiser_result(q->optimiser);
  pl_bigint_set(ctx, &q->cost, q->found.cost);
  pl_bigint_set(ctx, &q->lower_bound, q->found.lower_bound);
}

static void conclude(void *question) {
  maxsat_question *const q = question;
  take_result(q);
  q->query.answer = q->found.answer;
  session *const s = q->query.session;
  if (!s || s->closed || !pl_ok(s->object.ctx)) return;
  pl_query_record_core(&q->query, true); // the engine takes assumptions as facts
  if (!q->found.model) return;
  pl_release(s->last_best);
  s->last_best = pl_share(q->found.model);
}

// The optimiser may read from its keeper as it is cancelled, so it goes first.
static void clear(void *question) {
  maxsat_question *const q = question;
  pl_bigint_free(q->query.object.ctx, &q->cost);
  pl_bigint_free(q->query.object.ctx, &q->lower_bound);
  pl_release(q->found.model);
  pl_release(q->optimiser);
  pl_release(q->keeper);
}

const question_kind pl_maxsat_kind = {sizeof(maxsat_question), search, conclude, clear};
