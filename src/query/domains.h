// The questions `domains` and `propagate`: which values are left to some integers?
#ifndef PLSAT_QUERY_DOMAINS_H
#define PLSAT_QUERY_DOMAINS_H

#include "query/intervals.h"
#include "query/query.h"

typedef struct {
  query query;
  ARRAY(integer) items; // pinned
  domain_list found;    // It has a domain for each item if the answer is satisfiable.
} domains_question;

// Each value of a domain is taken in some model.
extern const question_kind pl_domains_kind;
// No value outside a domain is. The answer "satisfiable" says only that propagation has no
// conflict.
extern const question_kind pl_propagate_kind;

void pl_domains_add_item(domains_question *q, integer item);

#endif
