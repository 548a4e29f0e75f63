#include "query/solve.h"

#include "query/checked_solve.h"

// The model that proved a cnf's bindings optimal answers a question that asks for nothing more.
static bool takes_any_model(const query_options *o) {
  return !o->assumed.size && !o->choice.seeded && !o->choice.proof &&
         !o->choice.strategy.items.size && o->choice.kind != SOLVER_EXTERNAL &&
         !pl_has_hint(&o->hint) && !o->has_check;
}

void pl_solve_use_cnf(solve_question *q, const cnf *c) {
  pl_query_use_cnf(&q->query, c, NULL);
  if (takes_any_model(&q->query.options)) q->model = pl_share(c->witness);
}

static void search(void *question) {
  solve_question *const q = question;
  q->query.answer = q->model ? ANSWER_SATISFIABLE
                             : pl_solve_checked(&q->query, q->answer_only ? NULL : &q->model);
}

static void clear(void *question) { pl_release(((solve_question *)question)->model); }

const question_kind pl_solve_kind = {sizeof(solve_question), search, pl_conclude_by_core, clear,
                                     .mention = pl_query_mention_nothing};
