#include "query/clausify.h"

void pl_clausify_use(clausify_question *q, ref f) {
  q->formula = pl_pin(q->query.object.ctx, f);
  q->has_formula = true;
}

static void search(void *question) {
  clausify_question *const q = question;
  q->made = pl_cnf_new(q->query.object.ctx, q->formula, q->query.options.preferred);
}

static void clear(void *question) {
  const clausify_question *const q = question;
  if (q->has_formula) pl_unpin(q->query.object.ctx, q->formula);
  pl_release(q->made);
}

const question_kind pl_clausify_kind = {sizeof(clausify_question), search, NULL, clear,
                                        .patient = true};
