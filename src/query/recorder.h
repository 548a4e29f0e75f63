// A recorder builds and checks many models of an unchanged session, each far faster than
// `pl_session_model`, because it checks only what changed since the last model.
#ifndef PLSAT_QUERY_RECORDER_H
#define PLSAT_QUERY_RECORDER_H

#include "formula/audit.h"
#include "query/session.h"

// A zeroed recorder is ready for use.
typedef struct {
  // These identify the state of the session for which the other fields are valid.
  uint64_t generation, changes;
  size_t variables, integers; // of its encoder
  bool has_seen_it;
  model *current; // packed; null until a second model comes from that state
  lit_array literals;
  audit audit;
} recorder;

// Like `pl_session_model`, but `assumed` must be the same each time. The solver's values stay in
// its backend. It may pause.
model *pl_record_model(recorder *r, session *s, const ref_array *assumed);
void pl_recorder_free(context *ctx, recorder *r);

#endif
