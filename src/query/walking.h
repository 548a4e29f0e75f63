// Model enumeration without blocking clauses (Gebser, Kaufmann and Schaub, 2009), for a solver that
// exposes its trail. The cursor's path is assumed. After a model, decisions on the items extend the
// path until it fixes them all. The next cube then differs only in its last branch, so the solver
// keeps the rest of its trail.
#ifndef PLSAT_QUERY_WALKING_H
#define PLSAT_QUERY_WALKING_H

#include "query/cursor.h"
#include "query/session.h"

// In the solver an item is a literal, an order encoding that starts at that literal, or a view.
typedef struct {
  lit first;
  view of;
  uint32_t number; // with a view: its index in the theory's solution
} walked_item;

// The caller sets `cursor` and zeroes the rest.
typedef struct {
  search_hooks search_hooks;
  cursor *cursor;
  bool is_stuck; // some item lacks bound literals, so the listing must split instead
  ref_array needed;
  // The fields below are valid for one generation of the solver.
  uint64_t mapped; // that generation plus 1, once the maps are complete
  uint64_t calls;  // the session's calls plus 1, while the branches' literals are valid
  ARRAY(walked_item) items;
  index_array item_of_variable, item_of_view; // item plus 1, by SAT and by theory variable
} walker;

// The next two may pause.

// Searches the cube. A refutation exhausts the cube, and may shorten the path. The answer is
// meaningless if the walker is stuck.
answer pl_walk(walker *w, session *s, const ref_array *assumed);
// Narrows the cube to the model whose values are in the backend.
void pl_walk_to_model(walker *w, session *s);

void pl_walker_free(context *ctx, walker *w);

#endif
