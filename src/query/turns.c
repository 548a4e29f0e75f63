// CaDiCaL leaves an order at its first conflicts, so a copy on MiniSat takes those turns for it.
#include "query/turns.h"

#include "base/tuning.h"

// Null if there is none to be had.
static session *follower_for(session *s) {
  if (pl_choice_propagates(&s->choice)) return pl_share(s);
  return s->choice.kind == SOLVER_EXTERNAL ? NULL
                                           : pl_session_copy(s, SOLVER_MINISAT, s->preferred);
}

answer pl_wish_in_turns(session *s, wishing *how, const ref_array *assumed, uint64_t conflicts,
                        bool insist, model **found) {
  context *const ctx = s->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  session *follower = follower_for(s), *answering = s;
  answer outcome = ANSWER_UNKNOWN;
  for (uint64_t turn = conflicts; outcome == ANSWER_UNKNOWN && pl_ok(ctx); turn *= 2) {
    how->is_ordered = true;
    if (follower) outcome = pl_solve_wishing(follower, how, assumed, turn);
    if (outcome == ANSWER_SATISFIABLE) answering = follower;
    // A refutation is left to the session's own solver, which has the core and the proof to give.
    if (outcome == ANSWER_UNSATISFIABLE && follower != s) {
      pl_release(follower);
      follower = NULL;
      outcome = ANSWER_UNKNOWN;
    }

    how->is_ordered = false;
    if (outcome == ANSWER_UNKNOWN) outcome = pl_solve_wishing(s, how, assumed, turn);
    if (!insist) break;
    steering unled = {.conflicts = tuned->preferences.own_turns * turn};
    if (outcome == ANSWER_UNKNOWN)
      outcome = pl_session_steer(s, &unled, assumed->at, assumed->size);
  }

  if (outcome == ANSWER_SATISFIABLE)
    *found = pl_session_model(answering, assumed->at, assumed->size);
  pl_release(follower);
  return pl_ok(ctx) ? outcome : ANSWER_UNKNOWN;
}
