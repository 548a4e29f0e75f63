#include "query/uniform.h"

#include "query/checked_solve.h"
#include "query/count_race.h"
#include "query/portfolio_search.h"

static answer draw_once(count_race *r, uint64_t *random, model **found) {
  query *const q = r->query;
  context *const ctx = q->object.ctx;
  ref_array *const assumed = &q->options.assumed;
  const size_t given = assumed->size;
  weight_array offsets = {0};
  pl_draw_counted(r, random, &offsets);
  for (size_t i = 0; i < offsets.size && pl_tick(ctx, 3); i++)
    pl_keep(ctx, assumed, pl_atom_equals(ctx, r->over->at[i], offsets.at[i]));

  const answer outcome = pl_ok(ctx) ? pl_solve_checked(q, found) : ANSWER_UNKNOWN;
  if (outcome == ANSWER_UNSATISFIABLE && !q->options.has_check) pl_fail_check(ctx);
  pl_drop_from(ctx, assumed, given);
  RELEASE(ctx, offsets);
  return outcome;
}

// The count does not know of the lazy constraints. So a SAT call tells, at doubling intervals,
// whether they have left any model.
answer pl_draw_uniformly(query *q, const ref_array *over, uint64_t random, model **found) {
  count_race r = {q, over};
  answer outcome = pl_race_for_count(&r);
  for (uint64_t draws = 1; outcome == ANSWER_SATISFIABLE; draws++) {
    outcome = draw_once(&r, &random, found);
    if (outcome != ANSWER_UNSATISFIABLE) break;
    outcome = draws & (draws - 1) ? ANSWER_SATISFIABLE : pl_query_solve(q, NULL);
  }
  pl_count_race_free(&r);
  return outcome;
}
