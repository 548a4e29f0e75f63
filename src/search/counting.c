#include "search/counting.h"

#include "count/census.h"
#include "search/projection.h"

// A session that lasts keeps its census, for as long as that has its formulas, the projection, and
// a literal for each assumption. In any other the assumptions are facts, which simplify the
// problem.
static void count(count_question *q) {
  context *const ctx = q->query.object.ctx;
  session *const s = q->query.session;
  const ref_array none = {0}, *assumed = &q->query.options.assumed;
  ref_array formulas = {0};
  pl_session_formulas(s, &formulas);
  if (s->once) {
    pl_keep_all(ctx, &formulas, assumed->at, assumed->size);
    assumed = &none;
  }

  const census_subject subject = {&formulas, &q->over, assumed};
  if (!s->census || !pl_census_serves(s->census, subject)) {
    pl_census_free(s->census);
    s->census = NULL; // making one may pause
    s->census = pl_census_new(ctx, subject);
  }
  if (s->census) pl_census_count(s->census, assumed, &q->count);
  pl_drop_all(ctx, &formulas);
}

// A solver refutes far faster than a count would, and gives a core.
static void search(void *question) {
  count_question *const q = question;
  context *const ctx = q->query.object.ctx;
  session *const s = q->query.session;
  if (q->is_over_all) pl_project_onto_all(s, &q->over);
  model *some = NULL;
  const answer found = pl_query_solve(&q->query, &some);
  pl_release(some);
  if (found == ANSWER_SATISFIABLE && s->once) pl_session_reset(s);
  if (found == ANSWER_SATISFIABLE) count(q);
  if (found == ANSWER_SATISFIABLE && !q->count.size) pl_fail_check(ctx);

  pl_put_natural(ctx, &q->digits, &q->count);
  if (pl_terminate(ctx, &q->digits)) q->query.answer = found;
}

static void conclude(void *question) {
  const query *const q = question;
  pl_query_record_core(q, false);
  if (q->session->census && !q->session->once && q->job.stop != PLSAT_ERROR_MEMORY)
    pl_census_rest(q->session->census);
}

static void clear(void *question) {
  count_question *const q = question;
  pl_drop_all(q->query.object.ctx, &q->over);
  RELEASE(q->query.object.ctx, q->count);
  RELEASE(q->query.object.ctx, q->digits);
}

const question_kind pl_count_kind = {sizeof(count_question), search, conclude, clear};
