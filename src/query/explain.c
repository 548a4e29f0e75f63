#include "query/explain.h"

// Solves under the caller's assumptions and all blamed rules except `skipped`. After a refutation,
// only the rules in its core stay blamed.
static answer solve_without(explain_question *q, size_t given, size_t skipped) {
  context *const ctx = q->query.object.ctx;
  ref_array *const assumed = &q->query.options.assumed;
  pl_drop_from(ctx, assumed, given);
  for (size_t i = 0; i < q->blamed.size; i++)
    if (i != skipped) pl_keep(ctx, assumed, q->rules.at[q->blamed.at[i]]);
  pl_spend(ctx, q->blamed.size);

  const answer found = pl_session_solve(q->query.session, assumed->at, assumed->size);
  if (!pl_ok(ctx)) return ANSWER_UNKNOWN;
  if (found != ANSWER_UNSATISFIABLE) return found;

  const index_array *const core = &q->query.session->core;
  size_t kept = 0;
  for (size_t i = 0; i < core->size; i++) {
    if (core->at[i] < given) continue;
    const size_t place = core->at[i] - given;
    q->blamed.at[kept++] = q->blamed.at[place + (place >= skipped)];
  }
  q->blamed.size = kept;
  return found;
}

// Deletion-based MUS extraction with clause-set refinement (Marques-Silva and Lynce, 2011). The
// first `needed` rules are known to be necessary, so every later core has them in the same places.
static void search(void *question) {
  explain_question *const q = question;
  const size_t given = q->query.options.assumed.size;
  for (uint32_t i = 0; i < q->rules.size; i++) PUSH(q->query.object.ctx, q->blamed, i);

  const answer first = solve_without(q, given, SIZE_MAX);
  for (size_t needed = 0; first == ANSWER_UNSATISFIABLE && needed < q->blamed.size;) {
    const answer found = solve_without(q, given, needed);
    if (found == ANSWER_UNKNOWN) return;
    needed += found == ANSWER_SATISFIABLE;
  }
  q->query.answer = first;
}

static void clear(void *question) {
  explain_question *const q = question;
  pl_drop_all(q->query.object.ctx, &q->rules);
  RELEASE(q->query.object.ctx, q->blamed);
}

const question_kind pl_explain_kind = {sizeof(explain_question), search, NULL, clear};
