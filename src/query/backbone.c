// The iterative backbone algorithm with model filtering (Janota, Lynce and Marques-Silva, 2015).
// The SAT solver tests only the candidates that flips.h leaves undecided.
#include "query/backbone.h"

#include "base/tuning.h"
#include "formula/digits.h"
#include "query/flips.h"
#include "query/portfolio_search.h"
#include "query/projection.h"
#include "query/recorder.h"
#include "query/value_search.h"

// A chunk grows by this part of itself, so that about one search in six gives up.
enum { GROWTH = 8 };

typedef struct {
  query *query;
  ref_array *candidates; // They are true in the first model.
  model *first;
  bool has_base; // The flipper has a base model under `assumed`, which others pin.
  ref_array assumed;
  uint8_t *verdicts;
  preference_array preferences;
  size_t chunk; // A search decides against this many candidates at most.
  preferring search;
  uint64_t free_searches, last_wait; // Preferences are tried again after that many.
  recorder recorder;
} backbone_search;

// Decides against a chunk of the open candidates, from that one on. If some are left out, it then
// decides for every candidate, which leads back to the first model. Returns the chunk's true size.
static size_t list_preferences(backbone_search *j, size_t first) {
  context *const ctx = j->query->object.ctx;
  const ref_array *const candidates = j->candidates;
  size_t next = first;
  for (j->preferences.size = 0;
       next < candidates->size && j->preferences.size < j->chunk && pl_tick(ctx, 1); next++)
    if (j->verdicts[next] == VERDICT_OPEN)
      PUSH(ctx, j->preferences, (preference){.of = pl_negate(candidates->at[next])});
  const size_t size = j->preferences.size;
  for (size_t i = 0; j->chunk < candidates->size && i < candidates->size && pl_tick(ctx, 1); i++)
    if (j->verdicts[i] != VERDICT_FORCED)
      PUSH(ctx, j->preferences, (preference){.of = candidates->at[i]});
  return size;
}

// One model can filter out a whole chunk. But too large a chunk uses up a budget, say, and leaves a
// hard problem. So its size halves after a search that gives up, and grows slowly otherwise.
static answer solve_by_chunks(backbone_search *j, size_t which) {
  query *const q = j->query;
  context *const ctx = q->object.ctx;
  for (;;) {
    const size_t size = list_preferences(j, which);
    const answer outcome = pl_solve_preferring(q->session, &j->search, &q->options.assumed,
                                               pl_tuning(ctx)->backbone.conflicts);
    if (outcome == ANSWER_SATISFIABLE)
      j->chunk += j->chunk < j->candidates->size ? 1 + j->chunk / GROWTH : 0;
    if (outcome != ANSWER_UNKNOWN || size <= 1 || !pl_ok(ctx)) return outcome;
    j->chunk = size / 2;
  }
}

// Where even one candidate is hard, the portfolio searches freely, and then does so for a doubling
// number of the next candidates too.
static answer find_counterexample(backbone_search *j, size_t which, model **found) {
  query *const q = j->query;
  context *const ctx = q->object.ctx;
  ref_array *const assumed = &q->options.assumed;
  const size_t given = assumed->size;
  pl_keep(ctx, assumed, pl_negate(j->candidates->at[which]));
  answer outcome = ANSWER_UNKNOWN;
  if (j->free_searches) {
    j->free_searches--;
  } else {
    outcome = solve_by_chunks(j, which);
    j->free_searches = j->last_wait = outcome ? 0 : 2 * j->last_wait + 1;
  }
  if (outcome == ANSWER_UNKNOWN && pl_ok(ctx)) outcome = pl_query_solve(q, found);
  pl_drop_from(ctx, assumed, given);
  if (outcome == ANSWER_SATISFIABLE && !*found)
    *found = pl_record_model(&j->recorder, q->session, assumed);
  return outcome;
}

static void ask_solver(backbone_search *j, size_t which) {
  query *const q = j->query;
  model *m = NULL;
  if (find_counterexample(j, which, &m) == ANSWER_UNSATISFIABLE)
    j->verdicts[which] = VERDICT_FORCED;
  for (size_t i = which; m && i < j->candidates->size && pl_ok(q->object.ctx); i++)
    if (j->verdicts[i] == VERDICT_OPEN && !pl_evaluate(m, j->candidates->at[i]))
      j->verdicts[i] = VERDICT_FREE;
  if (j->verdicts[which] == VERDICT_OPEN) pl_fail_check(q->object.ctx);
  pl_release(m);
}

// Flipping needs every constraint as clauses, and those of a propagator's constraint may be huge.
static bool suits_flips(const backbone_search *j) {
  session *const s = j->query->session;
  return j->candidates->size >= pl_tuning(s->object.ctx)->backbone.fewest_flipped &&
         pl_session_load(s, NULL, 0) && !s->backend->theory;
}

// Leaves a first model in the search, or else a base model in the session's flipper.
static answer find_first(backbone_search *j) {
  context *const ctx = j->query->object.ctx;
  session *const s = j->query->session;
  const ref_array *const given = &j->query->options.assumed;
  ref_array held = {0}, named = {0};
  pl_session_formulas(s, &held);
  APPEND(ctx, j->assumed, given->at, given->size);
  APPEND(ctx, named, given->at, given->size);
  APPEND(ctx, named, j->candidates->at, j->candidates->size);
  const pb_source source = {&held, NULL, &named};

  if (s->flipper && pl_ok(ctx) &&
      !pl_pb_formula_reuse(pl_flipper_formula(s->flipper), source, &j->assumed)) {
    pl_flipper_free(s->flipper);
    s->flipper = NULL;
  }
  j->has_base = s->flipper && pl_ok(ctx) && pl_move_base(s->flipper, &j->assumed);
  const answer found = j->has_base ? ANSWER_SATISFIABLE : pl_query_solve(j->query, &j->first);
  if (j->first && !s->flipper && suits_flips(j)) s->flipper = pl_flipper_new(ctx, source);
  if (j->first && s->flipper) j->has_base = pl_take_base(s->flipper, j->first);

  pl_drop_all(ctx, &held);
  RELEASE(ctx, named);
  return found;
}

static void test_all(backbone_search *j, byte_array *is_forced) {
  context *const ctx = j->query->object.ctx;
  ref_array *const candidates = j->candidates;
  j->verdicts = NEW(ctx, uint8_t, candidates->size);
  if (j->has_base && j->verdicts)
    pl_flip_candidates(j->query->session->flipper, &j->assumed, candidates, j->verdicts);
  for (size_t i = 0; !j->has_base && i < candidates->size && pl_ok(ctx); i++)
    candidates->at[i] = pl_negate_if(candidates->at[i], !pl_evaluate(j->first, candidates->at[i]));

  for (size_t i = 0; i < candidates->size && pl_ok(ctx); i++) {
    if (j->verdicts[i] == VERDICT_OPEN) ask_solver(j, i);
    PUSH(ctx, *is_forced, j->verdicts[i] == VERDICT_FORCED);
  }
}

answer pl_find_backbone(query *q, ref_array *candidates, byte_array *is_forced) {
  context *const ctx = q->object.ctx;
  backbone_search j = {q, candidates, .chunk = candidates->size,
                       .search = {.preferences = &j.preferences, .is_ordered = true}};
  const answer first = find_first(&j);
  if (first == ANSWER_SATISFIABLE) test_all(&j, is_forced);
  pl_release(j.first);
  pl_free(ctx, j.verdicts);
  pl_preferring_free(ctx, &j.search);
  pl_recorder_free(ctx, &j.recorder);
  RELEASE(ctx, j.assumed, j.preferences);
  return pl_ok(ctx) ? first : ANSWER_UNKNOWN;
}

// An order-encoded integer has a candidate for each bound. Wider ones are left in `wide_ones`.
static void choose_all(backbone_question *q, ref_array *wide_ones) {
  context *const ctx = q->query.object.ctx;
  ref_array variables = {0};
  pl_project_onto_all(q->query.session, &variables);
  for (size_t i = 0; i < variables.size && pl_tick(ctx, 1); i++) {
    const node n = *pl_node(ctx, variables.at[i]);
    if (n.kind == NODE_VARIABLE)
      pl_keep(ctx, &q->candidates, variables.at[i]);
    else if (!pl_is_unary(&n))
      pl_keep(ctx, wide_ones, variables.at[i]);
    else
      for (size_t k = 0; k < pl_digit_count(&n) && pl_ok(ctx); k++)
        pl_keep(ctx, &q->candidates, pl_digit(ctx, variables.at[i], k));
  }
  pl_drop_all(ctx, &variables);
}

// Adds the tightest lower bound of the atom, unless that is the one that it was made with.
static void add_bound(backbone_question *q, ref atom) {
  context *const ctx = q->query.object.ctx;
  model *m = NULL;
  uint64_t least = 0;
  if (pl_find_least_value((value_search){&q->query, NULL, atom}, 0, &m, &least) ==
          ANSWER_SATISFIABLE &&
      least)
    pl_keep(ctx, &q->forced, pl_atom_at_least(ctx, atom, least));
  pl_release(m);
}

static void search(void *question) {
  backbone_question *const q = question;
  context *const ctx = q->query.object.ctx;
  ref_array wide_ones = {0};
  byte_array is_forced = {0};
  if (q->is_over_all) choose_all(q, &wide_ones);
  const answer first = pl_find_backbone(&q->query, &q->candidates, &is_forced);
  for (size_t i = 0; i < is_forced.size; i++)
    if (is_forced.at[i]) pl_keep(ctx, &q->forced, q->candidates.at[i]);
  for (size_t i = 0; i < wide_ones.size && first == ANSWER_SATISFIABLE && pl_ok(ctx); i++) {
    add_bound(q, wide_ones.at[i]);
    add_bound(q, pl_negate(wide_ones.at[i]));
  }
  if (pl_ok(ctx)) q->query.answer = first;
  pl_drop_all(ctx, &wide_ones);
  RELEASE(ctx, is_forced);
}

static void clear(void *question) {
  backbone_question *const q = question;
  pl_drop_all(q->query.object.ctx, &q->candidates);
  pl_drop_all(q->query.object.ctx, &q->forced);
}

const question_kind pl_backbone_kind = {sizeof(backbone_question), search, pl_conclude_by_core,
                                        clear};
