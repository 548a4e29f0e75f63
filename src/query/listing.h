// Model enumeration in memory that does not grow with the number of models. Each step is a query of
// its own that moves a cursor (cursor.h): by walking.h if the solver exposes its trail, and
// otherwise by splitting.h. Neither changes the session's formulas.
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
  bool has_listed;
  cursor cursor; // the caller sets its items before the first step
  walker walker;
  splitter splitter;
  recorder recorder;
  history history;
  job *step;         // the running step, or null
  plsat_status stop; // why it ended early, or PLSAT_OK
  // The totals so far. Time and conflict limits apply to the whole listing.
  double seconds;
  uint64_t conflicts;
} listing;

listing *pl_listing_new(session *s, bool borrowed);
// Interrupts the running step, and frees all that the listing holds. It may be called twice.
void pl_listing_end(listing *l, plsat_status stop);

// A step that finds no model ends the listing, unless it fails with an error.
typedef struct {
  query query;
  listing *listing;
  limits in_all;
  model *model;
} list_question;

extern const question_kind pl_list_kind;

// Binds the query to a listing that has not ended; set the options first. Calling it again after
// the query has concluded prepares the listing's next step.
void pl_list_use(list_question *q, listing *l);

#endif
