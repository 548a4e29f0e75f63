// The search follows the lottery's wishes in turns. In their random order they spread evenly, but a
// conflict then undoes decisions from all over the problem. In the order in which the variables
// were made, which on a map is row by row, it undoes few. Then the solver takes its own order, and
// last its own values too, starting from those that the earlier turns have left.
#include "search/sample.h"

#include "base/numbers.h"
#include "optimise/tuning.h"
#include "search/projection.h"

uint64_t pl_next_seed(uint64_t base, uint64_t *drawn) { return base + pl_mix((*drawn)++); }

typedef struct {
  sample_question *question;
  session *own;
  session *follower; // keeps to an order through conflicts, as only MiniSat can; or null
  wishing how;
} sampler;

static answer keep_model(const sampler *p, session *s, answer found) {
  const ref_array *const assumed = &p->question->query.options.assumed;
  if (found == ANSWER_SATISFIABLE)
    p->question->model = pl_session_model(s, assumed->at, assumed->size);
  return found;
}

static answer wish_on(sampler *p, session *s, bool in_order, uint64_t conflicts) {
  p->how.is_ordered = in_order;
  return keep_model(p, s,
                    pl_solve_wishing(s, &p->how, &p->question->query.options.assumed, conflicts));
}

// A refutation is left for the session's own solver, which has the core and the proof to give.
static answer follow_order(sampler *p, uint64_t conflicts) {
  const answer found = p->follower ? wish_on(p, p->follower, true, conflicts) : ANSWER_UNKNOWN;
  if (found != ANSWER_UNSATISFIABLE || p->follower == p->own) return found;
  pl_release(p->follower);
  p->follower = NULL;
  return ANSWER_UNKNOWN;
}

static answer take_turns(sampler *p, const lottery *drawn) {
  context *const ctx = p->own->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  const ref_array *const assumed = &p->question->query.options.assumed;
  p->how = (wishing){.wishes = &drawn->scattered, .random = drawn->random};
  if (!pl_session_load(p->own, NULL, 0)) return ANSWER_UNKNOWN;
  answer found = wish_on(p, p->own, true, pl_first_turn(p->own));
  if (found != ANSWER_UNKNOWN || !pl_ok(ctx)) return found;

  p->how.wishes = &drawn->local;
  p->follower = p->own->backend->driver->trail
                    ? pl_share(p->own)
                    : pl_session_copy(p->own, SOLVER_MINISAT, p->own->preferred);
  uint64_t turn = tuned->sample.conflicts + drawn->local.size / tuned->sample.wishes_per_conflict;
  for (; found == ANSWER_UNKNOWN && pl_ok(ctx); turn *= 2) {
    steering unled = {.conflicts = tuned->sample.own_turns * turn};
    found = follow_order(p, turn);
    if (found == ANSWER_UNKNOWN) found = wish_on(p, p->own, false, turn);
    if (found == ANSWER_UNKNOWN)
      found = keep_model(p, p->own, pl_session_steer(p->own, &unled, assumed->at, assumed->size));
  }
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
  sampler p = {q,
               q->starts_afresh ? pl_session_copy(s, SOLVER_DEFAULT, s->preferred) : pl_share(s)};
  const answer found = pl_ok(ctx) ? take_turns(&p, &drawn) : ANSWER_UNKNOWN;
  if (pl_ok(ctx)) q->query.answer = found;
  pl_wishing_free(ctx, &p.how);
  pl_release(p.follower);
  pl_release(p.own);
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
