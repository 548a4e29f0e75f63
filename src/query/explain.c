#include "query/explain.h"

#include "query/smallest_conflict.h"
#include "query/subset_solver.h"

// Solves under all blamed rules except `skipped`. After a refutation, only the rules in its core
// stay blamed.
static answer solve_without(subset_solver *s, index_array *blamed, size_t skipped) {
  context *const ctx = s->query->object.ctx;
  index_array subset = {0};
  for (size_t i = 0; i < blamed->size; i++)
    if (i != skipped) PUSH(ctx, subset, blamed->at[i]);
  const answer found = pl_solve_subset(s, &subset);
  if (found == ANSWER_UNSATISFIABLE) {
    for (size_t i = 0; i < s->core.size; i++)
      blamed->at[i] = blamed->at[s->core.at[i] + (s->core.at[i] >= skipped)];
    blamed->size = s->core.size;
  }
  RELEASE(ctx, subset);
  return found;
}

// Deletion-based MUS extraction with clause-set refinement (Marques-Silva and Lynce, 2011). The
// first `needed` rules are known to be necessary, so every later core has them in the same places.
static void search(void *question) {
  explain_question *const q = question;
  context *const ctx = q->query.object.ctx;
  subset_solver s = {&q->query, &q->rules, &q->blamed};
  pl_hint_free(ctx, &q->query.options.hint); // A conflict does not depend on it.
  for (uint32_t i = 0; i < q->rules.size; i++) PUSH(ctx, q->blamed, i);

  answer found = solve_without(&s, &q->blamed, SIZE_MAX);
  for (size_t needed = 0; found == ANSWER_UNSATISFIABLE && needed < q->blamed.size;) {
    const answer without = solve_without(&s, &q->blamed, needed);
    if (without == ANSWER_UNKNOWN) found = ANSWER_UNKNOWN;
    needed += without == ANSWER_SATISFIABLE;
  }
  pl_subset_solver_free(&s);
  q->has_conflict = found == ANSWER_UNSATISFIABLE;
  if (q->has_conflict && q->wants_smallest)
    pl_find_smallest_conflict(&q->query, &q->rules, &q->blamed);
  if (pl_ok(ctx)) q->query.answer = found;
}

static void clear(void *question) {
  explain_question *const q = question;
  pl_drop_all(q->query.object.ctx, &q->rules);
  RELEASE(q->query.object.ctx, q->blamed);
}

const question_kind pl_explain_kind = {sizeof(explain_question), search, NULL, clear};
