// Unless it is to be uniform, the search follows random preferences. A fully random order spreads
// them evenly, but a backjump then undoes decisions all over the problem. So after a few conflicts
// it switches to the order in which the variables were created, which on a grid is row by row.
#include "query/sample.h"

#include "base/numbers.h"
#include "base/tuning.h"
#include "query/check.h"
#include "query/projection.h"
#include "query/uniform.h"

void pl_sample_choose_seed(sample_question *q, session *s) {
  solver_choice *const choice = &q->query.options.choice;
  if (choice->seeded)
    q->seed = choice->seed;
  else
    q->seed = s ? s->choice.seed + pl_mix(s->samples++) : pl_mix(q->query.object.ctx->samples++);
  q->starts_afresh = s && choice->seeded;
  choice->seeded = false;
  choice->seed = 0;
}

static answer follow(sample_question *q, const random_order *drawn) {
  session *const s = q->query.session;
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
  for (size_t i = 0; i < h->parts.size; i++)
    pl_add_preference(ctx, drawn, (preference){.of = h->parts.at[i].holds});
}

// Each model that the check rejects is followed by a new draw.
static answer draw_in_random_order(sample_question *q) {
  context *const ctx = q->query.object.ctx;
  hint *const h = &q->query.options.hint;
  if (h->whole) pl_expand_hint(q->query.session, h, &q->query.options.assumed);
  for (uint64_t random = pl_mix(q->seed); pl_ok(ctx);) {
    random_order drawn = {.random = random};
    put_hint_first(q, &drawn);
    pl_draw_order(ctx, &drawn, &q->over, &q->weights);
    const answer found = pl_ok(ctx) ? follow(q, &drawn) : ANSWER_UNKNOWN;
    random = pl_mix(drawn.random);
    pl_random_order_free(ctx, &drawn);
    if (found != ANSWER_SATISFIABLE || !q->model) return found;
    if (pl_judge(&q->query, q->model) == CHECK_ACCEPTS) return found;
    pl_release(q->model);
    q->model = NULL;
  }
  return ANSWER_UNKNOWN;
}

static void check_options(const sample_question *q) {
  context *const ctx = q->query.object.ctx;
  if (q->query.session->choice.kind == SOLVER_EXTERNAL)
    pl_fail(ctx, PLSAT_ERROR_MISUSE, "an external solver cannot sample; use a built-in one");
  if (q->is_uniform && q->weights.size)
    pl_fail(ctx, PLSAT_ERROR_MISUSE, "a uniform sample takes no weights");
  if (q->is_uniform && pl_has_hint(&q->query.options.hint))
    pl_fail(ctx, PLSAT_ERROR_MISUSE,
            "a uniform sample takes no hint; assume the values that are to stay");
}

// To start afresh, the query has a copy of its session for as long as the search runs.
static void search(void *question) {
  sample_question *const q = question;
  context *const ctx = q->query.object.ctx;
  session *const given = q->query.session;
  check_options(q);
  if (q->is_over_all) pl_project_onto_all(given, &q->over);
  session *const own =
      q->starts_afresh ? pl_session_copy(given, SOLVER_DEFAULT, given->preferred) : pl_share(given);

  if (pl_ok(ctx)) {
    q->query.session = own;
    if (q->query.options.has_check) own->guest = &q->query.check.lazy;
    const answer found = q->is_uniform
                             ? pl_draw_uniformly(&q->query, &q->over, pl_mix(q->seed), &q->model)
                             : draw_in_random_order(q);
    if (pl_ok(ctx)) q->query.answer = found;
    q->query.session = given;
  }
  pl_release(own);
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

static void mention(void *question, ref_array *roots) {
  const sample_question *const q = question;
  context *const ctx = q->query.object.ctx;
  pl_keep_all(ctx, roots, q->over.at, q->over.size);
  for (size_t i = 0; i < q->weights.size; i++) pl_keep(ctx, roots, q->weights.at[i].of);
}

const question_kind pl_sample_kind = {sizeof(sample_question), search, conclude, clear,
                                      .mention = mention};
