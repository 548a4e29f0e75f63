// The trail of a model counter, with unit propagation over the clauses and rows of a pseudo-Boolean
// formula and over learnt clauses.
#ifndef PLSAT_COUNT_ASSIGNMENT_H
#define PLSAT_COUNT_ASSIGNMENT_H

#include "base/arena.h"
#include "base/runs.h"
#include "count/pb_formula.h"

typedef struct {
  uint32_t clause; // its offset in `store`
  lit blocker;     // if this holds, so does the clause
} clause_watch;

typedef ARRAY(clause_watch) watch_list;

typedef struct {
  wide slack;  // the weight of the terms that are not false, less the degree
  wide widest; // the most that one integer adds
  bool is_waiting;
} row_state;

typedef struct {
  enum { BY_DECISION, BY_BINARY, BY_CLAUSE, BY_ROW } kind;
  uint32_t index; // the binary clause's other literal, the clause's offset, or the row
  uint32_t place; // on the trail
} antecedent;

// A zeroed assignment can be freed.
typedef struct {
  context *ctx;
  const pb_formula *formula;
  // The formula's clauses of three or more literals, then the learnt ones. Each ends with
  // LIT_FALSE.
  lit_array store;
  size_t learnt_from, learnt;
  index_array clause_starts; // by number, for the formula's own clauses
  // By literal.
  run_index binaries;    // the other literal of each binary clause that it is in
  run_index occurrences; // the numbers of the longer clauses that it is in
  run_index terms;       // its places among the terms of the rows
  uint8_t *is_true;
  watch_list *watches;
  arena lists; // holds the watch lists
  // By variable.
  antecedent *antecedents;
  uint32_t *activity; // as in VSIDS
  uint8_t *is_seen;   // marks for conflict analysis
  // By term and by row.
  uint32_t *row_of;
  row_state *rows;
  index_array waiting_rows;

  lit *trail;
  size_t assigned, propagated;
  size_t fixed; // this prefix of the trail is permanent (level 0)
  uint64_t conflicts;
  uint64_t learnt_uses; // how often a learnt clause has propagated or conflicted
  antecedent conflict;  // for a binary clause, `conflicting` is the second literal
  lit conflicting;
  lit_array clause, reason;
  pool owned;
} assignment;

// Loads and propagates the formula, which must outlive the assignment. Returns false on a conflict
// or after an error. It may pause.
bool pl_assignment_open(context *ctx, assignment *a, const pb_formula *l);
void pl_assignment_free(assignment *a);

static inline bool pl_is_unset(const assignment *a, lit l) {
  return !(a->is_true[l] | a->is_true[pl_not(l)]);
}
static inline bool pl_is_counted(const assignment *a, lit l) {
  return a->formula->is_counted.at[pl_variable(l)];
}
static inline const lit *pl_numbered_clause(const assignment *a, uint32_t number) {
  return a->store.at + a->clause_starts.at[number];
}

static inline bool pl_numbered_clause_holds(const assignment *a, uint32_t number) {
  const lit *l = pl_numbered_clause(a, number);
  while (*l && !a->is_true[*l]) l++;
  return *l != LIT_FALSE;
}

static inline void pl_set(assignment *a, lit l, antecedent why) {
  assert(pl_is_unset(a, l));
  a->is_true[l] = 1;
  why.place = (uint32_t)a->assigned;
  a->antecedents[pl_variable(l)] = why;
  a->trail[a->assigned++] = l;
}
static inline void pl_decide_literal(assignment *a, lit l) {
  pl_set(a, l, (antecedent){BY_DECISION});
}

// Returns the weight that the row still lacks, or 0.
uint64_t pl_row_need(const assignment *a, uint32_t index);
// Returns whether the literal occurs in a constraint that is not yet satisfied.
bool pl_is_needed(const assignment *a, lit l);

// Returns false on a conflict or after an error. It may pause.
bool pl_unit_propagate(assignment *a);
// Decides the formulas, which must be among the named ones, and propagates.
bool pl_assume(assignment *a, const ref_array *formulas);
// Undoes all but the first `assigned` assignments.
void pl_unassign(assignment *a, size_t assigned);
// Appends a clause of two or more literals to the store, and watches its first two.
void pl_store_clause(assignment *a, const lit *lits, size_t size);

#endif
