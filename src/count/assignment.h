// The partial assignment of a count's search: propagation over a ledger's clauses and rows, and
// clauses that are learnt from conflicts.
#ifndef PLSAT_COUNT_ASSIGNMENT_H
#define PLSAT_COUNT_ASSIGNMENT_H

#include "base/arena.h"
#include "base/runs.h"
#include "count/pb_formula.h"

typedef struct {
  uint32_t clause; // where it starts
  lit blocker;     // if this holds, so does the clause
} clause_watch;

typedef ARRAY(clause_watch) watch_list;

typedef struct {
  wide slack;  // the weight of the terms that are not false, less the degree
  wide widest; // the most that one integer adds
  bool is_waiting;
} row_state;

typedef struct {
  enum { BY_CHOICE, BY_PAIR, BY_CLAUSE, BY_ROW } kind;
  uint32_t index; // the pair's other literal, where the clause starts, or the row
  uint32_t place; // on the trail
} origin;

// Zeroed, it can be freed.
typedef struct {
  context *ctx;
  const ledger *ledger;
  // The ledger's clauses of three or more literals, and then the learnt ones.
  // Each ends with LIT_FALSE.
  lit_array store;
  size_t learnt_from, learnt;
  index_array clause_starts; // of the ledger's, by number
  // By literal.
  run_index pairs;       // the other literals of the clauses of two that it is in
  run_index occurrences; // the numbers of the longer ones
  run_index terms;       // its places among the terms of the rows
  uint8_t *is_true;
  watch_list *watches;
  arena lists; // holds those
  // By variable.
  origin *origins;
  uint32_t *activity; // its share in recent conflicts
  uint8_t *is_met;    // in the analysis of a conflict
  // By term and by row.
  uint32_t *row_of;
  row_state *rows;
  index_array waiting_rows;

  lit *trail;
  size_t assigned, propagated;
  size_t facts; // the first on the trail, which hold for good
  uint64_t conflicts;
  uint64_t learnt_uses; // how often a learnt clause has implied or refuted something
  origin conflict;      // with its literal that is false, for a pair
  lit conflicting;
  lit_array clause, reason;
  pool owned;
} assignment;

// Assigns the ledger's facts. False if they conflict, or after an error. The ledger must outlive
// it, but for its clauses. Ticks.
bool pl_assignment_open(context *ctx, assignment *a, const ledger *l);
void pl_assignment_free(assignment *a);

static inline bool pl_is_unset(const assignment *a, lit l) {
  return !(a->is_true[l] | a->is_true[pl_not(l)]);
}
static inline bool pl_is_counted(const assignment *a, lit l) {
  return a->ledger->is_counted.at[pl_variable(l)];
}
static inline const lit *pl_numbered_clause(const assignment *a, uint32_t number) {
  return a->store.at + a->clause_starts.at[number];
}

static inline bool pl_numbered_clause_holds(const assignment *a, uint32_t number) {
  const lit *l = pl_numbered_clause(a, number);
  while (*l && !a->is_true[*l]) l++;
  return *l != LIT_FALSE;
}

static inline void pl_set(assignment *a, lit l, origin why) {
  assert(pl_is_unset(a, l));
  a->is_true[l] = 1;
  why.place = (uint32_t)a->assigned;
  a->origins[pl_variable(l)] = why;
  a->trail[a->assigned++] = l;
}
static inline void pl_choose(assignment *a, lit l) { pl_set(a, l, (origin){BY_CHOICE}); }

// The weight that the row still lacks, or 0.
uint64_t pl_row_need(const assignment *a, uint32_t index);
// Whether a constraint that does not hold yet has the literal.
bool pl_is_needed(const assignment *a, lit l);

// False on a conflict, and after an error. Ticks.
bool pl_deduce(assignment *a);
// The same after choosing the formulas, which the ledger must have named.
bool pl_assume(assignment *a, const ref_array *formulas);
// Undoes all but the first `assigned` assignments.
void pl_unset(assignment *a, size_t assigned);
// Appends a clause of two or more literals to the store, and watches its first two.
void pl_store_clause(assignment *a, const lit *lits, size_t size);

#endif
