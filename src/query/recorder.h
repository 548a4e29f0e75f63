// Makes and checks many models of a session that does not change, each far faster than
// `pl_session_model` would.
#ifndef PLSAT_QUERY_RECORDER_H
#define PLSAT_QUERY_RECORDER_H

#include "formula/audit.h"
#include "query/session.h"

// Zeroed, it is ready.
typedef struct {
  // The state of the session that the rest is for.
  uint64_t generation, changes;
  size_t variables, integers; // of its encoder
  bool has_seen_it;
  model *current; // packed; null until a second model comes from that state
  lit_array literals;
  audit audit;
} recorder;

// As `pl_session_model`. `assumed` must be the same each time. The solver's values stay in its
// backend. Ticks.
model *pl_record_model(recorder *r, session *s, const ref_array *assumed);
void pl_recorder_free(context *ctx, recorder *r);

#endif
