// Listing on any solver. The models of the cube that have been listed are ruled out by a formula
// each. Once they are many, a new branch splits the cube, and those on its other side wait for
// their turn. So the solver never has more than a few such formulas.
#ifndef PLSAT_QUERY_SPLITTING_H
#define PLSAT_QUERY_SPLITTING_H

#include "query/cursor.h"
#include "query/session.h"

// Set `cursor`, and zero the rest.
typedef struct {
  cursor *cursor;
  // The listed models of the cubes that are not spent, as rows of words: a bit for each item that
  // is a formula, and then a word for each number.
  index_array places; // by item: of its bit or word
  size_t width;
  weight_array rows;
  uint32_t in_cube; // the last so many rows
  layer guest;      // the cube, and its rows ruled out
  size_t stated;    // from 1: how many of those rows the guest has; 0 if it is out of date
} splitter;

// Both tick.

// Searches the cube, with `guest` as the session's. After a refutation the cube is spent.
answer pl_split_search(splitter *p, session *s, const ref_array *assumed);
// Rules out a model of the cube; or fails, and changes nothing.
void pl_split_remember(splitter *p, model *m);

// That the items have the values of some row. It is not pinned.
ref pl_rows_formula(context *ctx, const splitter *p);
// For when the cursor has moved to its next cube, or back to the start.
void pl_split_follow_cursor(splitter *p);
void pl_splitter_free(context *ctx, splitter *p);

#endif
