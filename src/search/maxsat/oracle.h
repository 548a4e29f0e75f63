// A SAT solver loaded with a contest's instance, and a literal to assume for each soft clause.
#ifndef PLSAT_SEARCH_MAXSAT_ORACLE_H
#define PLSAT_SEARCH_MAXSAT_ORACLE_H

#include "search/maxsat/contest.h"

typedef struct {
  contest *contest;
  backend *backend;
  sink sink;
  weighted_array soft; // each literal implies its clause
} oracle;

// It must not move afterwards. Close it even if this fails. Ticks.
bool pl_oracle_open(oracle *o, contest *c, const solver_choice *choice);
void pl_oracle_close(oracle *o);
// Solves, and offers the contest any model. That stays in `o->backend->values`.
answer pl_oracle_solve(oracle *o, const lit *assumed, size_t count, uint64_t conflicts);

// Makes a core smaller, for about `work`. It tries to drop the last literals first.
void pl_shrink_core(oracle *o, lit_array *core, uint64_t work);

// Finds groups of soft literals of which at most one can hold. For each it takes the same weight
// off every member in `o->soft`, and tells `found`. A literal that cannot hold is a group without a
// survivor.
typedef void group_handler(void *owner, const lit *members, size_t count, uint64_t weight,
                           bool survivor);
void pl_find_groups(oracle *o, group_handler *found, void *owner);

#endif
