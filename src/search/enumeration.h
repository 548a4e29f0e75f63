// Listing models: each one found is ruled out by a formula over the chosen values.
#ifndef PLSAT_SEARCH_ENUMERATION_H
#define PLSAT_SEARCH_ENUMERATION_H

#include "search/session.h"

typedef struct {
  context *ctx;
  ref_array formulas;     // pinned
  ARRAY(integer) numbers; // their sums are pinned
  // In a borrowed session the ruling out holds only under this assumption, so the session's other
  // answers never change. REF_TRUE otherwise.
  ref selector;
} enumeration;

void pl_enumeration_init(enumeration *en, context *ctx, bool borrowed);
void pl_enumeration_add_number(enumeration *en, integer a);
void pl_enumeration_rule_out(const enumeration *en, session *s, model *m);
// Lets a borrowed session, if it is given, discard the clauses.
void pl_enumeration_free(enumeration *en, session *s);

#endif
