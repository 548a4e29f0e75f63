// The component counter needs every constraint as clauses and rows, which can hide what a
// propagator sees at once, as in a circuit or a product. So enumeration runs beside it, and wins if
// such a problem has few models.
#include "query/counting.h"

#include "base/tuning.h"
#include "count/portfolio.h"
#include "engine/scheduler.h"
#include "query/portfolio_search.h"
#include "query/projection.h"
#include "query/walking.h"

typedef struct {
  count_question *question;
  size_t solver_bytes;
  uint64_t listed;
  bool has_listed_all;
} race;

// A lasting session keeps its counting portfolio while that is reusable. A session for one query
// asserts the assumptions instead, which simplifies the problem.
static void run_portfolio(void *argument) {
  count_question *const q = ((race *)argument)->question;
  context *const ctx = q->query.object.ctx;
  session *const s = q->query.session;
  const ref_array *const given = &q->query.options.assumed;
  ref_array formulas = {0}, assumed = {0};
  pl_session_formulas(s, &formulas);
  if (s->once)
    pl_keep_all(ctx, &formulas, given->at, given->size);
  else
    APPEND(ctx, assumed, given->at, given->size);

  const pb_source source = {&formulas, &q->over, s->once ? &assumed : given};
  if (pl_ok(ctx) && !(s->counting_portfolio &&
                      pl_pb_formula_reuse(pl_counting_portfolio_formula(s->counting_portfolio),
                                          source, &assumed))) {
    pl_counting_portfolio_free(s->counting_portfolio);
    s->counting_portfolio = NULL; // making one may pause
    s->counting_portfolio = pl_counting_portfolio_new(ctx, source);
  }
  if (s->counting_portfolio && pl_ok(ctx))
    pl_counting_portfolio_run(s->counting_portfolio, &assumed, &q->count);
  pl_drop_all(ctx, &formulas);
  RELEASE(ctx, assumed);
}

static void list_all(void *argument) {
  race *const r = argument;
  const query *const q = &r->question->query;
  context *const ctx = q->object.ctx;
  if (pl_room(ctx) / pl_tuning(ctx)->count.room_per_byte < r->solver_bytes) return;
  session *const s = pl_session_copy(q->session, SOLVER_MINISAT, ENCODING_AUTO);
  cursor c = {.items = r->question->over};
  walker w = {.cursor = &c};
  while (pl_ok(ctx) && !r->has_listed_all && r->listed < pl_tuning(ctx)->count.most_listed) {
    const answer found = pl_walk(&w, s, &q->options.assumed);
    if (w.is_stuck) break;
    if (found == ANSWER_SATISFIABLE && pl_backend_values(s->backend, s->encoder.sink.variables)) {
      pl_walk_to_model(&w, s);
      c.is_exhausted = true;
      r->listed++;
    }
    r->has_listed_all = pl_ok(ctx) && !pl_next_cube(ctx, &c);
  }
  pl_walker_free(ctx, &w);
  RELEASE(ctx, c.path);
  pl_release(s);
}

static bool has_integer(const session *s) {
  for (size_t i = 0; i < s->layers.size; i++)
    if (pl_any_has_integer(s->object.ctx, &s->layers.at[i].formulas)) return true;
  return false;
}

static void count(count_question *q) {
  context *const ctx = q->query.object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  const uint64_t listing_turn =
      tuned->count.listing_turn * (has_integer(q->query.session) ? tuned->count.likely_share : 1);
  session *const s = q->query.session;
  race r = {q, s->backend ? s->backend->charged : 0};
  statistics *const shown = &q->query.job.budget.statistics;
  if (!shown->before.components) shown->before = shown->after = pl_session_model_size(s);
  if (s->once) pl_session_reset(s);
  const double listing_share = (double)listing_turn / (double)tuned->count.turn;
  client both[] = {{run_portfolio, &r, 1},
                   {list_all, &r, listing_share, (double)tuned->count.head_start}};
  scheduler turns = {both, 2, 2};
  while (pl_tick(ctx, 1) && !r.has_listed_all && !both[0].is_over) {
    const client *const last = pl_give_turn(ctx, &turns, listing_turn);
    const char *const name = last == both ? "counting" : "listing";
    if (last) pl_add_statistics(shown, (subsolver_statistics){name, last->seconds, last->work});
  }
  pl_end_client(&both[0]);
  pl_end_client(&both[1]);
  if (r.has_listed_all) pl_natural_set(ctx, &q->count, r.listed);
}

// A SAT call comes first, because it refutes far faster than a counter and gives a core.
static void search(void *question) {
  count_question *const q = question;
  context *const ctx = q->query.object.ctx;
  session *const s = q->query.session;
  if (q->is_over_all) pl_project_onto_all(s, &q->over);
  model *some = NULL;
  const answer found = pl_query_solve(&q->query, &some);
  pl_release(some);
  if (found == ANSWER_SATISFIABLE) count(q);
  if (found == ANSWER_SATISFIABLE && !q->count.size) pl_fail_check(ctx);

  pl_put_natural(ctx, &q->digits, &q->count);
  if (pl_terminate(ctx, &q->digits)) q->query.answer = found;
}

static void clear(void *question) {
  count_question *const q = question;
  pl_drop_all(q->query.object.ctx, &q->over);
  RELEASE(q->query.object.ctx, q->count, q->digits);
}

const question_kind pl_count_kind = {sizeof(count_question), search, pl_conclude_by_core, clear};
