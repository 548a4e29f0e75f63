// The question of `maxsat`, and of a problem that was read: which model costs least?
#ifndef PLSAT_QUERY_MAXSAT_H
#define PLSAT_QUERY_MAXSAT_H

#include "query/query.h"
#include "query/soft_rules.h"

typedef struct {
  query query;
  optimiser *optimiser; // it has the whole problem, the assumptions too
  object *
      keeper; // It has a share. This object keeps the optimiser between questions, and may be null.
  optimiser_result found; // its numbers are replaced by these two
  bigint cost, lower_bound;
  unsigned places; // both have been multiplied by ten to this
  // If the rules are given, the optimiser's cost is theirs. A model then comes with their amounts.
  soft_rules rules;
  bool has_rules;
  ARRAY(int64_t) amounts;
  bool is_refuted; // by another search than the optimiser's
} maxsat_question;

extern const question_kind pl_maxsat_kind;
// The question of `relax` is on a session, and its rules are formulas of positive weight. It adds a
// search by hitting sets, and records no core.
extern const question_kind pl_relax_kind;

// Adds what holds in the session to the question's optimiser. If the session's last had the same
// problem, and there is no check, that one is resumed.
void pl_maxsat_ask_session(maxsat_question *q, session *s);

#endif
