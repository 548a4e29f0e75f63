// Listing on a solver that has a trail, with no blocking clause (Gebser, Kaufmann and Schaub,
// 2009). The cursor's path is assumed. After a model, decisions on the items lengthen the path
// until it leaves them no choice. The next cube then differs in its last branch, so the solver
// keeps the rest of its assignment.
#ifndef PLSAT_QUERY_WALKING_H
#define PLSAT_QUERY_WALKING_H

#include "query/cursor.h"
#include "query/session.h"

// How the solver knows an item: by a literal, by a run of digits from that literal, or by a view.
typedef struct {
  lit first;
  view of;
  uint32_t number; // with a view: its place among the solver's numbers
} walked_item;

// Set `cursor`, and zero the rest.
typedef struct {
  steering steering;
  cursor *cursor;
  bool is_stuck; // the solver has lowered an item that has no literal for each bound
  ref_array needed;
  // For the solver of the steering's generation.
  uint64_t mapped; // that generation, from 1, once these are complete
  uint64_t calls;  // of the session, from 1, while the branches' literals are right
  ARRAY(walked_item) items;
  index_array item_of_variable, item_of_view; // from 1; the second by the theory's variable
} walker;

// Both tick.

// Searches the cube. After a refutation that is spent, and the path may be shorter. The answer
// means nothing if the walker is stuck.
answer pl_walk(walker *w, session *s, const ref_array *assumed);
// After a model, with its values in the backend: narrows the cube to it.
void pl_walk_to_model(walker *w, session *s);

void pl_walker_free(context *ctx, walker *w);

#endif
