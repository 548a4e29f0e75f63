// Model enumeration by blocking clauses, for any solver. Once a cube has many blocked models, a new
// branch splits it, and the models on the other side wait until the cursor gets there. So the
// solver never holds more than a few blocking clauses.
#ifndef PLSAT_QUERY_SPLITTING_H
#define PLSAT_QUERY_SPLITTING_H

#include "query/cursor.h"
#include "query/session.h"

// The caller sets `cursor` and zeroes the rest.
typedef struct {
  cursor *cursor;
  // The listed models of the unfinished cubes are rows of words, with a bit for each Boolean item
  // and then a word for each integer item.
  index_array places; // by item: the index of its bit or word
  size_t width;
  weight_array rows;
  uint32_t in_cube;   // this many of the last rows are in the current cube
  layer guest;        // the cube and its blocking clauses
  size_t stated;      // 1 plus the rows that `guest` blocks, or 0 if it is out of date
  ref_array lazy;     // pinned: the listing's lazy constraints (check.h)
  size_t lazy_stated; // `guest` has this many of them.
} splitter;

// Adds to `guest` the lazy constraints that it lacks. A walker needs no more of a splitter.
void pl_state_lazy(context *ctx, splitter *p);

// The next two may pause.

// Searches the cube; `guest` must be the session's guest layer. A refutation exhausts the cube.
answer pl_split_search(splitter *p, session *s, const ref_array *assumed);
// Blocks a model of the cube. If it fails, it changes nothing.
void pl_split_remember(splitter *p, model *m);

// Returns the unpinned formula "the items have the values of some row".
ref pl_rows_formula(context *ctx, const splitter *p);
// Call it after the cursor has moved to its next cube or restarted.
void pl_split_follow_cursor(splitter *p);
void pl_splitter_free(context *ctx, splitter *p);

#endif
