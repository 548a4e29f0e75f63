// What a listing must remember if its session changes between two steps. A formula that is added
// only leaves fewer models to come. But once a scope is popped, there may be new ones where the
// cursor has been. So it starts again, and passes over those that were models when it was there.
#ifndef PLSAT_QUERY_HISTORY_H
#define PLSAT_QUERY_HISTORY_H

#include "query/splitting.h"

// Zeroed, it is ready.
typedef struct {
  bool has_begun;
  uint64_t changes; // of the session, when it had these formulas...
  ref_array held;   // pinned
  ref_array kept;   // pinned: their conjunction, and a formula for what has been listed before
  session *recall;  // null until the cursor has started again
} history;

// Both tick.

// Call it before each step. True if the cursor must start again.
bool pl_history_update(history *h, const session *s, const splitter *p);
bool pl_history_has(history *h, const cursor *c, model *m, const ref_array *assumed);

void pl_history_free(context *ctx, history *h);

#endif
