// Listing models, in memory that does not grow with their number. Each step is a question of its
// own, which moves a cursor (cursor.h): by walking where the solver can, and otherwise by
// splitting. Neither changes what holds in the session.
#ifndef PLSAT_QUERY_LISTING_H
#define PLSAT_QUERY_LISTING_H

#include "query/history.h"
#include "query/query.h"
#include "query/recorder.h"
#include "query/walking.h"

typedef struct {
  object object;
  session *session; // null once the listing has ended
  bool borrowed;    // others use the session too
  bool has_listed;  // any model
  cursor cursor;    // fill in its items before the first step
  walker walker;
  splitter splitter;
  recorder recorder;
  history history;
  job *step;         // the one under way, if any
  plsat_status stop; // why it ended early, or PLSAT_OK
  // Spent so far: these limits hold for the whole listing.
  double seconds;
  uint64_t conflicts;
} listing;

listing *pl_listing_new(session *s, bool borrowed);
// Interrupts the step that is under way, and frees all that it holds. It may be called again.
void pl_listing_end(listing *l, plsat_status stop);

// A step that finds no model ends the listing, unless it fails with an error.
typedef struct {
  query query;
  listing *listing;
  limits in_all;
  model *model;
} list_question;

extern const question_kind pl_list_kind;

// Set the options first. The listing must not have ended. Once the question is concluded, this
// makes it the same listing's next step.
void pl_list_use(list_question *q, listing *l);

#endif
