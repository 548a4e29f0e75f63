#include "query/counting.h"

#include "query/count_race.h"
#include "query/projection.h"

static void search(void *question) {
  count_question *const q = question;
  context *const ctx = q->query.object.ctx;
  session *const s = q->query.session;
  if (q->is_over_all) pl_project_onto_all(s, &q->over);
  count_race r = {&q->query, &q->over};
  const answer found = pl_race_for_count(&r);
  pl_natural_add(ctx, &q->count, &r.count);
  pl_count_race_free(&r);

  pl_put_natural(ctx, &q->digits, &q->count);
  if (pl_terminate(ctx, &q->digits)) q->query.answer = found;
}

static void clear(void *question) {
  count_question *const q = question;
  pl_drop_all(q->query.object.ctx, &q->over);
  RELEASE(q->query.object.ctx, q->count, q->digits);
}

const question_kind pl_count_kind = {sizeof(count_question), search, pl_conclude_by_core, clear};
