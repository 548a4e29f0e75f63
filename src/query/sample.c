// The search follows random preferences. A fully random order spreads them evenly, but a backjump
// then undoes decisions all over the problem. So after a few conflicts it switches to the order in
// which the variables were created, which on a grid is row by row.
#include "query/sample.h"

#include "base/numbers.h"
#include "base/tuning.h"
#include "query/projection.h"

uint64_t pl_next_seed(uint64_t base, uint64_t *drawn) { return base + pl_mix((*drawn)++); }

static answer follow(sample_question *q, session *s, const random_order *drawn) {
  context *const ctx = s->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  const ref_array *const assumed = &q->query.options.assumed;
  preferring how = {.preferences = &drawn->scattered, .is_ordered = true, .random = drawn->random};
  answer found = ANSWER_UNKNOWN;
  if (pl_session_load(s, NULL, 0))
    found = pl_solve_preferring(s, &how, assumed, pl_first_conflict_limit(s));
  if (found == ANSWER_SATISFIABLE) q->model = pl_session_model(s, assumed->at, assumed->size);

  how.preferences = &drawn->local;
  const uint64_t limit =
      tuned->sample.conflicts + drawn->local.size / tuned->sample.preferences_per_conflict;
  if (found == ANSWER_UNKNOWN && pl_ok(ctx))
    found = pl_solve_in_modes(s, &how, assumed, limit, true, &q->model);
  pl_preferring_free(ctx, &how);
  return found;
}

// Hinted values precede random ones.
static void put_hint_first(sample_question *q, random_order *drawn) {
  context *const ctx = q->query.object.ctx;
  hint *const h = &q->query.options.hint;
  if (h->whole) pl_expand_hint(q->query.session, h, &q->query.options.assumed);
  for (size_t i = 0; i < h->parts.size; i++)
    pl_add_preference(ctx, drawn, (preference){.of = h->parts.at[i].holds});
}

static void search(void *question) {
  sample_question *const q = question;
  context *const ctx = q->query.object.ctx;
  session *const s = q->query.session;
  if (s->choice.kind == SOLVER_EXTERNAL)
    pl_fail(ctx, PLSAT_ERROR_MISUSE, "an external solver cannot sample; use a built-in one");
  if (q->is_over_all) pl_project_onto_all(s, &q->over);

  random_order drawn = {.random = pl_mix(q->seed)};
  put_hint_first(q, &drawn);
  pl_draw_order(ctx, &drawn, &q->over, &q->weights);
  session *const own =
      q->starts_afresh ? pl_session_copy(s, SOLVER_DEFAULT, s->preferred) : pl_share(s);
  const answer found = pl_ok(ctx) ? follow(q, own, &drawn) : ANSWER_UNKNOWN;
  if (pl_ok(ctx)) q->query.answer = found;
  pl_release(own);
  pl_random_order_free(ctx, &drawn);
}

// The core of a copied session does not apply to the original, so all assumptions are reported.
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

static void name(void *question) {
  sample_question *const q = question;
  pl_query_mention(&q->query, q->over.at, q->over.size);
}

const question_kind pl_sample_kind = {sizeof(sample_question), search, conclude, clear,
                                      .name = name};
