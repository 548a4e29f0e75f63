// The iterative backbone algorithm with model filtering (Janota, Lynce and Marques-Silva, 2015).
// The SAT solver tests only the candidates that flips.h leaves undecided.
#include "query/backbone.h"

#include "base/tuning.h"
#include "query/flips.h"
#include "query/portfolio_search.h"
#include "query/projection.h"

static void choose_all(backbone_question *q) {
  context *const ctx = q->query.object.ctx;
  ref_array variables = {0};
  pl_project_onto_all(q->query.session, &variables);
  for (size_t i = 0; i < variables.size && pl_tick(ctx, 1); i++) {
    const node n = *pl_node(ctx, variables.at[i]);
    if (n.kind == NODE_VARIABLE) pl_keep(ctx, &q->candidates, variables.at[i]);
    for (size_t k = 0; n.kind == NODE_INTEGER && k < pl_digit_count(&n) && pl_ok(ctx); k++)
      pl_keep(ctx, &q->candidates, pl_digit(ctx, variables.at[i], k));
  }
  pl_drop_all(ctx, &variables);
}

typedef struct {
  search_hooks search_hooks;
  backbone_question *question; // its candidates are true in the first model
  bool has_base;               // the flipper has a base model under `assumed`, which others pin
  ref_array assumed;
  uint8_t *verdicts;
  uint64_t phased; // the solver generation whose phases are set, plus 1
} backbone_search;

// Preferring the negation of each candidate makes the next model filter out more of them.
static void prefer_negations(search_hooks *self, session *s) {
  backbone_search *const j = (backbone_search *)self;
  const ref_array *const candidates = &j->question->candidates;
  for (size_t i = 0;
       j->phased != s->generation + 1 && i < candidates->size && pl_tick(s->object.ctx, 1); i++)
    if (j->verdicts[i] == VERDICT_OPEN)
      pl_session_prefer(s, pl_literal_of(&s->encoder, pl_negate(candidates->at[i])));
  j->phased = s->generation + 1;
  self->keeps_preferences = true;
}

static void ask_solver(backbone_search *j, size_t which) {
  backbone_question *const q = j->question;
  context *const ctx = q->query.object.ctx;
  ref_array *const assumed = &q->query.options.assumed;
  const size_t given = assumed->size;
  pl_keep(ctx, assumed, pl_negate(q->candidates.at[which]));
  const answer found =
      pl_session_solve_with(q->query.session, &j->search_hooks, assumed->at, assumed->size);
  if (found == ANSWER_UNSATISFIABLE) j->verdicts[which] = VERDICT_FORCED;

  model *const m = found == ANSWER_SATISFIABLE
                       ? pl_session_model(q->query.session, assumed->at, assumed->size)
                       : NULL;
  for (size_t i = which; m && i < q->candidates.size && pl_ok(ctx); i++)
    if (j->verdicts[i] == VERDICT_OPEN && !pl_evaluate(m, q->candidates.at[i]))
      j->verdicts[i] = VERDICT_FREE;
  pl_release(m);
  pl_drop_from(ctx, assumed, given);
}

// Flipping needs every constraint as clauses, and those of a propagator's constraint may be huge.
static bool suits_flips(const backbone_question *q) {
  session *const s = q->query.session;
  return q->candidates.size >= pl_tuning(s->object.ctx)->backbone.fewest_flipped &&
         pl_session_load(s, NULL, 0) && !s->backend->theory;
}

// Leaves a first model in the query, or else a base model in the session's flipper.
static answer find_first(backbone_search *j) {
  backbone_question *const q = j->question;
  context *const ctx = q->query.object.ctx;
  session *const s = q->query.session;
  const ref_array *const given = &q->query.options.assumed;
  ref_array held = {0}, named = {0};
  pl_session_formulas(s, &held);
  APPEND(ctx, j->assumed, given->at, given->size);
  APPEND(ctx, named, given->at, given->size);
  APPEND(ctx, named, q->candidates.at, q->candidates.size);
  const pb_source source = {&held, NULL, &named};
  if (s->flipper && pl_ok(ctx) &&
      !pl_pb_formula_reuse(pl_flipper_formula(s->flipper), source, &j->assumed)) {
    pl_flipper_free(s->flipper);
    s->flipper = NULL;
  }

  j->has_base = s->flipper && pl_ok(ctx) && pl_move_base(s->flipper, &j->assumed);
  const answer found = j->has_base ? ANSWER_SATISFIABLE : pl_query_solve(&q->query, &q->model);
  if (q->model && !s->flipper && suits_flips(q)) s->flipper = pl_flipper_new(ctx, source);
  if (q->model && s->flipper) j->has_base = pl_take_base(s->flipper, q->model);
  pl_drop_all(ctx, &held);
  RELEASE(ctx, named);
  return found;
}

static void test_all(backbone_search *j) {
  backbone_question *const q = j->question;
  context *const ctx = q->query.object.ctx;
  ref_array *const candidates = &q->candidates;
  j->verdicts = NEW(ctx, uint8_t, candidates->size);
  if (j->has_base && j->verdicts)
    pl_flip_candidates(q->query.session->flipper, &j->assumed, candidates, j->verdicts);
  for (size_t i = 0; !j->has_base && i < candidates->size && pl_ok(ctx); i++)
    candidates->at[i] = pl_negate_if(candidates->at[i], !pl_evaluate(q->model, candidates->at[i]));

  for (size_t i = 0; i < candidates->size && pl_ok(ctx); i++) {
    if (j->verdicts[i] == VERDICT_OPEN) ask_solver(j, i);
    if (j->verdicts[i] == VERDICT_FORCED) pl_keep(ctx, &q->forced, candidates->at[i]);
  }
}

static void search(void *question) {
  backbone_question *const q = question;
  context *const ctx = q->query.object.ctx;
  backbone_search j = {{.prepare = prefer_negations, .conflicts = UNLIMITED}, q};
  if (q->is_over_all) choose_all(q);
  const answer first = find_first(&j);
  if (first == ANSWER_SATISFIABLE) test_all(&j);
  if (pl_ok(ctx)) q->query.answer = first;
  RELEASE(ctx, j.assumed);
  pl_free(ctx, j.verdicts);
}

static void clear(void *question) {
  backbone_question *const q = question;
  pl_drop_all(q->query.object.ctx, &q->candidates);
  pl_drop_all(q->query.object.ctx, &q->forced);
  pl_release(q->model);
}

const question_kind pl_backbone_kind = {sizeof(backbone_question), search, pl_conclude_by_core,
                                        clear};
