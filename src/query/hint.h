// A hint gives values to start a search from. It may be partial, and it may be wrong.
#ifndef PLSAT_QUERY_HINT_H
#define PLSAT_QUERY_HINT_H

#include "query/preferences.h"

typedef struct {
  ref holds;          // pinned: true if the hinted value is kept
  preference nearest; // pinned: the fallback for an integer variable, else zeroed
} hinted;

// A zeroed hint is empty.
typedef struct {
  model *whole;       // shared: a model that hints every variable of the query
  ref_array mentions; // pinned: further formulas and atoms whose variables it hints
  ARRAY(hinted) parts;
} hint;

static inline bool pl_has_hint(const hint *h) { return h->whole || h->parts.size; }
void pl_hint_formula(context *ctx, hint *h, ref f);
void pl_hint_value(context *ctx, hint *h, integer a, int64_t value);
// Registers the atoms of an objective, which the session does not know of.
void pl_hint_mention(context *ctx, hint *h, const ref *atoms, size_t count);
// The destination must be empty.
void pl_hint_copy(context *ctx, hint *to, const hint *from);
void pl_hint_free(context *ctx, hint *h);
// Turns `h->whole` into one part for each variable of the query. It may pause.
void pl_expand_hint(const session *s, hint *h, const ref_array *assumed);

// Returns whether the model satisfies the session's formulas and `assumed`. It may pause.
bool pl_is_solution(const session *s, model *m, const ref_array *assumed);

// These two empty the hint, and may pause. A hint that is a solution is recognised by evaluation
// alone. A model replaces `*found`; the session's solver may not have seen it.

// Solves under `assumed`, near the hint.
answer pl_start_from_hint(session *s, hint *h, const ref_array *assumed, model **found);
// The same, but it gives up if that is hard or the problem is large. It then returns the hinted
// values, which the caller frees.
partial_model pl_try_hint(session *s, hint *h, const ref_array *assumed, model **found);

#endif
