// Finds the least value that an atom takes in some model, from a given value on.
#ifndef PLSAT_QUERY_VALUE_SEARCH_H
#define PLSAT_QUERY_VALUE_SEARCH_H

#include "query/query.h"

typedef struct {
  query *query;     // If it is set, the search is that of its portfolio, under its assumptions.
  session *session; // Otherwise it is that of this session's own solver.
  ref atom;         // pinned by the caller
} value_search;

// A model that has that offset value replaces `*found`. The answer is unsatisfiable if the atom is
// below `from` in every model. It ticks.
answer pl_find_least_value(value_search s, uint64_t from, model **found, uint64_t *offset);

#endif
