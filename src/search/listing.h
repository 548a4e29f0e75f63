// Listing models. Each step is a question of its own, which first rules out the last model by a
// formula over the chosen values.
#ifndef PLSAT_SEARCH_LISTING_H
#define PLSAT_SEARCH_LISTING_H

#include "search/query.h"

typedef struct {
  object object;
  session *session; // null once the listing has ended
  // In a borrowed session those formulas are a guest layer, so its other answers never change.
  bool borrowed;
  layer ruled_out;
  ref_array formulas;     // pinned: the values that tell models apart
  ARRAY(integer) numbers; // likewise
  model *last;            // which has yet to be ruled out
  job *step;              // the one under way, if any
  plsat_status stop;      // why it ended early, or PLSAT_OK
  // Spent so far: the limits hold for the whole listing.
  double seconds;
  uint64_t conflicts;
} listing;

listing *pl_listing_new(session *s, bool borrowed);
void pl_listing_add_number(listing *l, integer a);
// Tells models apart by every variable of the session's formulas.
void pl_listing_add_variables(listing *l);
// Interrupts the step that is under way, and frees all that it holds. It may be called again.
void pl_listing_end(listing *l, plsat_status stop);

// A step that finds no model ends the listing, unless it fails with an error.
typedef struct {
  query query;
  listing *listing;
  model *model;
} list_question;

extern const question_kind pl_list_kind;

// Set the options first. The listing must not have ended.
void pl_list_use(list_question *q, listing *l);

#endif
