// Why there is no solution, and what every solution shares.
#include "search/query.h"

// Solves under the caller's assumptions and the blamed items but one. After a refutation only the
// items that it used stay blamed.
static answer solve_without(query *q, size_t given, size_t skipped) {
  pl_drop_from(q->ctx, &q->assumed, given);
  for (size_t i = 0; i < q->blamed.size; i++)
    if (i != skipped) pl_keep(q->ctx, &q->assumed, q->items.at[q->blamed.at[i]]);
  const answer found = pl_session_solve(q->session, q->assumed.at, q->assumed.size);
  if (found != ANSWER_UNSATISFIABLE || !pl_ok(q->ctx))
    return pl_ok(q->ctx) ? found : ANSWER_UNKNOWN;
  const index_array *const core = &q->session->core;
  size_t kept = 0;
  for (size_t i = 0; i < core->size; i++) {
    if (core->at[i] < given) continue;
    const size_t place = core->at[i] - given;
    q->blamed.at[kept++] = q->blamed.at[place + (place >= skipped)];
  }
  q->blamed.size = kept;
  return found;
}

// Deletion with clause-set refinement (Marques-Silva and Lynce, 2011). The first `needed` items are
// each known to be necessary, so every later core has them, and in the same places.
void pl_search_conflict(void *argument) {
  query *const q = argument;
  const size_t given = q->assumed.size;
  for (uint32_t i = 0; i < q->items.size; i++) PUSH(q->ctx, q->blamed, i);
  const answer first = solve_without(q, given, SIZE_MAX);
  for (size_t needed = 0; first == ANSWER_UNSATISFIABLE && needed < q->blamed.size;) {
    const answer found = solve_without(q, given, needed);
    if (found == ANSWER_UNKNOWN) return;
    needed += found == ANSWER_SATISFIABLE;
  }
  q->answer = first;
}

// Tries to flip one candidate at a time; each model rules out all that it flips (Janota, Lynce and
// Marques-Silva, 2015).
void pl_search_backbone(void *argument) {
  query *const q = argument;
  context *const ctx = q->ctx;
  const answer first = pl_query_solve(q);
  ref_array *const open = &q->found;
  for (size_t i = 0; first == ANSWER_SATISFIABLE && i < q->items.size; i++)
    pl_keep(ctx, open, pl_flip_if(q->items.at[i], !pl_evaluate(q->model, q->items.at[i])));
  for (size_t forced = 0; forced < open->size;) {
    pl_keep(ctx, &q->assumed, pl_not(open->at[forced]));
    const answer found = pl_query_solve(q);
    if (found == ANSWER_UNKNOWN) return;
    pl_drop_from(ctx, &q->assumed, q->assumed.size - 1);
    if (found == ANSWER_UNSATISFIABLE) {
      pl_session_add(q->session, open->at[forced++]);
      continue;
    }
    size_t kept = forced;
    for (size_t i = forced; i < open->size; i++) {
      if (pl_evaluate(q->model, open->at[i]))
        open->at[kept++] = open->at[i];
      else
        pl_unpin(ctx, open->at[i]);
    }
    open->size = kept;
    // Leaning towards the opposite of each candidate makes the next model rule out more.
    for (size_t i = forced; i < open->size; i++)
      pl_backend_prefer(q->session->backend,
                        pl_literal_of(&q->session->encoder, pl_not(open->at[i])));
  }
  if (pl_ok(ctx)) q->answer = first;
}
