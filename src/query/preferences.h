// Preferred decisions are values that a search tries first, in order, and gives up only when a
// conflict forces it to. They never change the set of models. Hints and samples both use them.
#ifndef PLSAT_QUERY_PREFERENCES_H
#define PLSAT_QUERY_PREFERENCES_H

#include "query/session.h"

typedef struct {
  ref of;          // a formula to make true, or an integer variable that is not negated
  bool is_random;  // any value of the variable will do; `offset` is the first draw
  uint64_t offset; // the variable's preferred value, above its lower bound
} preference;

typedef ARRAY(preference) preference_array;

// The state of a search with preferences. Zero it, and then set the public fields.
typedef struct {
  search_hooks search_hooks;
  decision_hook hook;
  const preference_array *preferences; // pinned by their owner
  bool is_ordered;                     // if false, the preferences only set phases
  uint64_t random;
  // The rest is private.
  const backend *backend;
  ref_array needed;
  ARRAY(struct preference_step) steps;
  ARRAY(struct preference_mark) marks;
} preferring;

// Solves under `assumed`, and gives up after `conflicts`. It may pause.
answer pl_solve_preferring(session *s, preferring *how, const ref_array *assumed,
                           uint64_t conflicts);
// Preferences can make a search far harder. So this cycles through three modes of one solver, with
// a conflict limit that starts at `conflicts` and doubles: preferences in order, preferences as
// phases only, and free search from the saved phases. Without `insist` it gives up before the first
// free search. It sets `*found` to a model, and may pause.
answer pl_solve_in_modes(session *s, preferring *how, const ref_array *assumed, uint64_t conflicts,
                         bool insist, model **found);
void pl_preferring_free(context *ctx, preferring *how);

// Returns the conflict limit for a first search in preference order. The session must be loaded.
uint64_t pl_first_conflict_limit(const session *s);

#endif
