// A smallest unsatisfiable subset by implicit hitting sets (Ignatiev, Previti, Liffiton and
// Marques-Silva, 2015). The rules that a model breaks are a correction set, and every conflict has
// a rule of each correction set. So the smallest set that meets all the known ones is a lower
// bound. If that set is a conflict it is a smallest one, and otherwise its model gives another
// correction set.
#ifndef PLSAT_QUERY_SMALLEST_CONFLICT_H
#define PLSAT_QUERY_SMALLEST_CONFLICT_H

#include "query/query.h"

// `conflict` has the ascending indices of a conflict among the rules, and is replaced whenever a
// smaller one is found. Unless the caller must unwind, it ends as a smallest one. It ticks.
void pl_find_smallest_conflict(query *q, const ref_array *rules, index_array *conflict);

#endif
