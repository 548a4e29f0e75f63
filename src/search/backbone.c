// Tries to flip one candidate at a time; each model rules out all that it flips (Janota, Lynce and
// Marques-Silva, 2015). Until the search ends, `forced` also has those that are still open.
#include "search/backbone.h"

#include "formula/walk.h"

void pl_backbone_over_all(backbone_question *q, ref f) {
  context *const ctx = q->query.object.ctx;
  ref_array variables = {0};
  pl_list_variables(ctx, &f, 1, &variables);
  for (size_t i = 0; i < variables.size; i++) {
    const node n = *pl_node(ctx, variables.at[i]);
    if (n.kind == NODE_VARIABLE) pl_keep(ctx, &q->candidates, variables.at[i]);
    for (size_t k = 0; n.kind == NODE_INTEGER && k < pl_digit_count(&n) && pl_ok(ctx); k++)
      pl_keep(ctx, &q->candidates, pl_digit(ctx, variables.at[i], k));
  }
  pl_drop_all(ctx, &variables);
}

static void drop_flipped(backbone_question *q, size_t proved) {
  ref_array *const open = &q->forced;
  size_t kept = proved;
  for (size_t i = proved; i < open->size; i++) {
    if (pl_evaluate(q->model, open->at[i]))
      open->at[kept++] = open->at[i];
    else
      pl_unpin(q->query.object.ctx, open->at[i]);
  }
  open->size = kept;
}

// Leaning towards the opposite of each candidate makes the next model rule out more.
static void lean_away(const backbone_question *q, size_t proved) {
  session *const s = q->query.session;
  for (size_t i = proved; i < q->forced.size && pl_tick(s->object.ctx, 1); i++)
    pl_backend_prefer(s->backend, pl_literal_of(&s->encoder, pl_negate(q->forced.at[i])));
}

static void search(void *question) {
  backbone_question *const q = question;
  context *const ctx = q->query.object.ctx;
  ref_array *const assumed = &q->query.options.assumed;
  const answer first = pl_query_solve(&q->query, &q->model);
  for (size_t i = 0; first == ANSWER_SATISFIABLE && i < q->candidates.size && pl_ok(ctx); i++)
    pl_keep(ctx, &q->forced,
            pl_negate_if(q->candidates.at[i], !pl_evaluate(q->model, q->candidates.at[i])));

  for (size_t proved = 0; proved < q->forced.size;) {
    pl_keep(ctx, assumed, pl_negate(q->forced.at[proved]));
    const answer found = pl_query_solve(&q->query, &q->model);
    if (found == ANSWER_UNKNOWN) return;
    pl_drop_from(ctx, assumed, assumed->size - 1);

    if (found == ANSWER_UNSATISFIABLE) {
      pl_session_add(q->query.session, &q->forced.at[proved++], 1);
    } else {
      drop_flipped(q, proved);
      lean_away(q, proved);
    }
  }
  if (pl_ok(ctx)) q->query.answer = first;
}

static void clear(void *question) {
  backbone_question *const q = question;
  pl_drop_all(q->query.object.ctx, &q->candidates);
  pl_drop_all(q->query.object.ctx, &q->forced);
  pl_release(q->model);
}

const question_kind pl_backbone_kind = {sizeof(backbone_question), search, NULL, clear};
