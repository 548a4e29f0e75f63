#include "query/uniform.h"

#include "base/tuning.h"
#include "query/checked_solve.h"
#include "query/count_race.h"
#include "query/portfolio_search.h"

// Appends a draw to `offsets`. It counts first, unless it has done so or a spare draw is left.
static answer draw(count_race *r, uint64_t *random, weight_array *offsets) {
  session *const s = r->query->session;
  if (pl_take_spare_draw(s->object.ctx, &s->spare, s->changes, r->over, &r->query->options.assumed,
                         offsets))
    return ANSWER_SATISFIABLE;
  const answer counted = r->count.size ? ANSWER_SATISFIABLE : pl_race_for_count(r);
  if (counted == ANSWER_SATISFIABLE) pl_draw_counted(r, random, offsets);
  return counted;
}

// Looks for a model that has the drawn values, and that the check accepts.
static answer extend(query *q, const ref_array *over, const weight_array *offsets, model **found) {
  context *const ctx = q->object.ctx;
  ref_array *const assumed = &q->options.assumed;
  const size_t given = assumed->size;
  for (size_t i = 0; i < offsets->size && pl_tick(ctx, 3); i++)
    pl_keep(ctx, assumed, pl_atom_equals(ctx, over->at[i], offsets->at[i]));
  const answer outcome = pl_ok(ctx) ? pl_solve_checked(q, found) : ANSWER_UNKNOWN;
  if (outcome == ANSWER_UNSATISFIABLE && !q->options.has_check) pl_fail_check(ctx);
  pl_drop_from(ctx, assumed, given);
  return outcome;
}

// With a check this is rejection sampling, and the count does not know of the lazy constraints. So
// at doubling intervals a SAT call tells whether they have left any model, and those that the host
// has given become assumptions of a new count. They hold in each model that it would accept.
answer pl_draw_uniformly(query *q, const ref_array *over, uint64_t random, model **found) {
  context *const ctx = q->object.ctx;
  ref_array *const assumed = &q->options.assumed;
  const ref_array *const given = &q->check.given;
  const size_t own = assumed->size;
  count_race r = {q, over};
  weight_array offsets = {0};
  answer outcome = ANSWER_SATISFIABLE;
  for (uint64_t draws = 1; outcome == ANSWER_SATISFIABLE; draws++, offsets.size = 0) {
    outcome = draw(&r, &random, &offsets);
    if (outcome != ANSWER_SATISFIABLE) break;
    outcome = extend(q, over, &offsets, found);
    if (outcome != ANSWER_UNSATISFIABLE) break;

    const bool has_doubled = !(draws & (draws - 1));
    outcome = has_doubled ? pl_query_solve(q, NULL) : ANSWER_SATISFIABLE;
    const size_t counted = assumed->size - own;
    if (outcome == ANSWER_SATISFIABLE && has_doubled && counted < given->size &&
        draws >= pl_tuning(ctx)->check.draws_per_count) {
      pl_keep_all(ctx, assumed, given->at + counted, given->size - counted);
      pl_count_race_free(&r);
      r = (count_race){q, over};
    }
  }
  pl_drop_from(ctx, assumed, own);
  pl_count_race_free(&r);
  RELEASE(ctx, offsets);
  return outcome;
}
