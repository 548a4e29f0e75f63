// The search follows the lottery's wishes. In their random order they spread evenly, but a conflict
// then undoes decisions from all over the problem. So after a few it takes them in the order in
// which the variables were made, which on a map is row by row.
#include "query/sample.h"

#include "base/numbers.h"
#include "base/tuning.h"
#include "query/projection.h"
#include "query/turns.h"

uint64_t pl_next_seed(uint64_t base, uint64_t *drawn) { return base + pl_mix((*drawn)++); }

static answer follow(sample_question *q, session *s, const lottery *drawn) {
  context *const ctx = s->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  const ref_array *const assumed = &q->query.options.assumed;
  wishing how = {.preferences = &drawn->scattered, .is_ordered = true, .random = drawn->random};
  answer found = ANSWER_UNKNOWN;
  if (pl_session_load(s, NULL, 0)) found = pl_solve_wishing(s, &how, assumed, pl_first_turn(s));
  if (found == ANSWER_SATISFIABLE) q->model = pl_session_model(s, assumed->at, assumed->size);

  how.preferences = &drawn->local;
  const uint64_t turn =
      tuned->sample.conflicts + drawn->local.size / tuned->sample.preferences_per_conflict;
  if (found == ANSWER_UNKNOWN && pl_ok(ctx))
    found = pl_wish_in_turns(s, &how, assumed, turn, true, &q->model);
  pl_wishing_free(ctx, &how);
  return found;
}

// What is hinted goes before what is drawn.
static void put_hint_first(sample_question *q, lottery *drawn) {
  context *const ctx = q->query.object.ctx;
  hint *const h = &q->query.options.hint;
  if (h->whole) pl_spell_out_hint(q->query.session, h, &q->query.options.assumed);
  for (size_t i = 0; i < h->parts.size; i++)
    pl_add_wish(ctx, drawn, (wish){.of = h->parts.at[i].holds});
}

static void search(void *question) {
  sample_question *const q = question;
  context *const ctx = q->query.object.ctx;
  session *const s = q->query.session;
  if (s->choice.kind == SOLVER_EXTERNAL)
    pl_fail(ctx, PLSAT_ERROR_MISUSE, "an external solver cannot sample; use a built-in one");
  if (q->is_over_all) pl_project_onto_all(s, &q->over);

  lottery drawn = {.random = pl_mix(q->seed)};
  put_hint_first(q, &drawn);
  pl_draw(ctx, &drawn, &q->over, &q->weights);
  session *const own =
      q->starts_afresh ? pl_session_copy(s, SOLVER_DEFAULT, s->preferred) : pl_share(s);
  const answer found = pl_ok(ctx) ? follow(q, own, &drawn) : ANSWER_UNKNOWN;
  if (pl_ok(ctx)) q->query.answer = found;
  pl_release(own);
  pl_lottery_free(ctx, &drawn);
}

// Another session's core is not this one's, so then all assumptions are blamed.
static void conclude(void *question) {
  const sample_question *const q = question;
  pl_query_record_core(&q->query, q->starts_afresh);
}

static void clear(void *question) {
  sample_question *const q = question;
  context *const ctx = q->query.object.ctx;
  pl_drop_all(ctx, &q->over);
  while (q->weights.size) pl_unpin(ctx, POP(q->weights).of);
  RELEASE(ctx, q->weights);
  pl_release(q->model);
}

const question_kind pl_sample_kind = {sizeof(sample_question), search, conclude, clear};
