// A hint: values to start from, which may be few, and may be wrong.
#ifndef PLSAT_QUERY_HINT_H
#define PLSAT_QUERY_HINT_H

#include "query/preferences.h"

typedef struct {
  ref holds;    // pinned: the formula that says that the value is kept
  wish nearest; // pinned: for an integer variable, what to do failing that; or else zeroed
} hinted;

// Zeroed, it is empty.
typedef struct {
  model *whole;       // has a share. It stands for the values of all the question's variables
  ref_array mentions; // pinned: more formulas and atoms whose variables are among those
  ARRAY(hinted) parts;
} hint;

static inline bool pl_has_hint(const hint *h) { return h->whole || h->parts.size; }
void pl_hint_formula(context *ctx, hint *h, ref f);
void pl_hint_value(context *ctx, hint *h, integer a, int64_t value);
// For an objective, which the session does not know of.
void pl_hint_mention(context *ctx, hint *h, const ref *atoms, size_t count);
void pl_hint_free(context *ctx, hint *h);
// Gives a whole hint a part for each variable of the question. Ticks.
void pl_spell_out_hint(const session *s, hint *h, const ref_array *assumed);

// Whether the model satisfies what holds in the session, and `assumed`. Ticks.
bool pl_is_solution(const session *s, model *m, const ref_array *assumed);

// Solves under `assumed`, near the hint, which it empties. Unless it is to `insist`, it gives up
// where that is hard. A model replaces `*found`; the session's solver may not have seen it. Ticks.
answer pl_start_from_hint(session *s, hint *h, const ref_array *assumed, bool insist,
                          model **found);

#endif
