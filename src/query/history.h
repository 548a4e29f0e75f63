// The history lets a listing go on when its session changes between two steps. Adding a formula
// only removes models. Popping a scope can add models in cubes that the cursor has passed, so the
// cursor then restarts, and skips the assignments that were models when it passed them.
#ifndef PLSAT_QUERY_HISTORY_H
#define PLSAT_QUERY_HISTORY_H

#include "query/splitting.h"

// A zeroed history is ready for use.
typedef struct {
  bool has_begun;
  uint64_t changes; // the session's count when `held` was taken
  ref_array held;   // pinned: the session's formulas
  ref_array kept;   // pinned: their conjunction, and a formula for the listed models
  session *recall;  // null until the cursor has restarted
} history;

// The next two may pause.

// Call it before each step. Returns true if the cursor must restart.
bool pl_history_update(history *h, const session *s, const splitter *p);
bool pl_history_has(history *h, const cursor *c, model *m, const ref_array *assumed);

void pl_history_free(context *ctx, history *h);

#endif
