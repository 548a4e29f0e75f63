// What the functions that make calls share.
#ifndef PLSAT_API_QUESTIONS_H
#define PLSAT_API_QUESTIONS_H

#include "api/call.h"

// What a call is about: a session, or else a cnf, or else a formula.
typedef struct {
  session *session;
  cnf *cnf;
  plsat_formula formula;
} subject;

// These return a call with one share, or null. It may be incomplete after an error.
plsat_call *pl_solve_call(api_entry *e, subject about, bool answer_only);
// The caller adds the objective.
plsat_call *pl_optimum_call(api_entry *e, subject about, bool maximize);

#endif
