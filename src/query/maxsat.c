#include "query/maxsat.h"

#include "query/checked_optimum.h"
#include "query/hitting_sets.h"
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

// What a solution must satisfy besides the session: the assumptions, and whatever the soft rules
// need. Those come first among the optimiser's formulas, which the result borrows.
static ref_array conditions_of(const maxsat_question *q) {
  const session *const s = q->query.session;
  if (!s) return q->query.options.assumed;
  ref_array conditions = q->optimiser->hard;
  for (size_t i = 0; i < s->layers.size; i++) conditions.size -= s->layers.at[i].formulas.size;
  return conditions;
}

// Where it is hard to make a solution of the hint, the engine is better at finding one.
static void take_hint(maxsat_question *q) {
  optimiser *const o = q->optimiser;
  query_options *const options = &q->query.options;
  session *const s = q->query.session ? pl_share(q->query.session) : session_of_hard(o);
  const ref_array conditions = conditions_of(q);
  partial_model values = {0};
  pl_hint_mention(o->object.ctx, &options->hint, o->soft.formulas.at, o->soft.formulas.size);
  pl_hint_mention(o->object.ctx, &options->hint, &o->objective, 1);
  model *const found = s ? pl_try_checked_hint(&q->query, s, &conditions, &values) : NULL;
  pl_optimiser_hint(o, values);
  pl_release(s);
  if (found) start_from(o, found);
  pl_release(found);
  if (found && o->start.model && pl_ok(o->object.ctx))
    pl_report_bounds(o->object.ctx, NULL, &o->start.cost, true);
}

// The best model of the session's last such question often still is a solution, and a good one.
static void recall_last(maxsat_question *q) {
  const session *const s = q->query.session;
  const ref_array conditions = conditions_of(q);
  if (s && s->last_best && pl_is_solution(s, s->last_best, &conditions) &&
      pl_judge(&q->query, s->last_best) == CHECK_ACCEPTS)
    start_from(q->optimiser, s->last_best);
}

static void begin_search(maxsat_question *q) {
  const unsigned places = q->query.job.budget.places = q->optimiser->soft.weights.places;
  pl_apply_goals(q->query.object.ctx, &q->query.options.goals, false, places);
  if (q->query.session) q->query.session->calls++;
  recall_last(q);
  if (pl_has_hint(&q->query.options.hint)) take_hint(q);
}

static void search_in_engine(void *question) {
  maxsat_question *const q = question;
  if (has_big_weights(q->optimiser))
    pl_scaling_advance(&q->query, q->optimiser);
  else
    pl_advance_checked(&q->query, q->optimiser);
}

static void search(void *question) {
  begin_search(question);
  search_in_engine(question);
}

// The engine decides most problems, but has little to add while the LP is finding the cores.
static void search_with_hitting_sets(void *question) {
  maxsat_question *const q = question;
  context *const ctx = q->query.object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  const solver_choice *const choice = &q->optimiser->choice;
  begin_search(q);
  hitting_search h = {&q->query, q->optimiser};
  const bool sits_out = has_big_weights(q->optimiser) || q->query.options.has_check ||
                        choice->proof || choice->kind == SOLVER_EXTERNAL;
  client clients[] = {{search_in_engine, q, 1},
                      {pl_search_hitting_sets, &h, tuned->share.major,
                       (double)tuned->subsets.engine_head_start, .is_over = sits_out}};
  while (!clients[0].is_over && !h.is_decided && pl_tick(ctx, 1)) {
    if (!pl_has_room_for(ctx, &clients[1], clients[0].bytes, 0)) pl_end_client(&clients[1]);
    clients[0].share = h.solver.has_lp_core ? tuned->share.minor : tuned->share.ordinary;
    pl_give_turn(ctx, &(scheduler){clients, 2, 2}, tuned->schedule.turn);
  }
  q->is_refuted = h.is_refuted;
  pl_end_client(&clients[1]);
  pl_end_client(&clients[0]);
}

void pl_maxsat_ask_session(maxsat_question *q, session *s) {
  context *const ctx = s->object.ctx;
  pl_query_ask_session(&q->query, s, NULL);
  if (!q->query.session || !EXTEND(ctx, s->optimisers, 2)) return;
  pl_session_formulas(s, &q->optimiser->hard);
  if (!q->query.options.has_check)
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

static void take_amounts(maxsat_question *q) {
  context *const ctx = q->query.object.ctx;
  const size_t count = q->found.model ? q->rules.amounts.size : 0;
  for (size_t i = 0; i < count && pl_ok(ctx) && EXTEND(ctx, q->amounts, count); i++)
    q->amounts.at[i] = pl_evaluate_integer(q->found.model, q->rules.amounts.at[i]);
}

static void conclude(void *question) {
  maxsat_question *const q = question;
  take_result(q);
  take_amounts(q);
  q->query.answer = q->is_refuted ? ANSWER_UNSATISFIABLE : q->found.answer;
  session *const s = q->query.session;
  if (!s || s->closed || !pl_ok(s->object.ctx)) return;
  // The engine takes assumptions as facts, so it blames them all.
  if (q->query.kind == &pl_maxsat_kind) pl_query_record_core(&q->query, true);
  if (!q->found.model) return;
  pl_release(s->last_best);
  s->last_best = pl_share(q->found.model);
}

static void mention(void *question, ref_array *roots) {
  const maxsat_question *const q = question;
  const optimiser *const o = q->optimiser;
  context *const ctx = o->object.ctx;
  if (!q->query.session) pl_keep_all(ctx, roots, o->hard.at, o->hard.size);
  pl_keep_all(ctx, roots, o->soft.formulas.at, o->soft.formulas.size);
  pl_keep(ctx, roots, o->objective);
  for (size_t i = 0; i < q->rules.amounts.size; i++)
    pl_keep(ctx, roots, q->rules.amounts.at[i].atom);
}

// The optimiser may read from its keeper as it is cancelled, so it goes first.
static void clear(void *question) {
  maxsat_question *const q = question;
  pl_bigint_free(q->query.object.ctx, &q->cost);
  pl_bigint_free(q->query.object.ctx, &q->lower_bound);
  pl_soft_rules_free(q->query.object.ctx, &q->rules);
  RELEASE(q->query.object.ctx, q->amounts);
  pl_release(q->found.model);
  pl_release(q->optimiser);
  pl_release(q->keeper);
}

const question_kind pl_maxsat_kind = {
    sizeof(maxsat_question), search, conclude, clear, .optimises = true, .mention = mention};
const question_kind pl_relax_kind = {
    sizeof(maxsat_question), search_with_hitting_sets, conclude, clear,
    .optimises = true,       .mention = mention};
