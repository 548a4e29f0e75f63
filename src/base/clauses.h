// A flat list of clauses.
#ifndef PLSAT_BASE_CLAUSES_H
#define PLSAT_BASE_CLAUSES_H

#include "base/literal.h"
#include "base/text.h"

typedef index_array lit_array;

typedef struct {
  lit_array lits; // each clause ends with LIT_FALSE
  size_t count;
} clauses;

void pl_clauses_add(context *ctx, clauses *list, const lit *lits, size_t size);
bool pl_clauses_hold(const clauses *list, const uint8_t *values);

static inline size_t pl_clause_size(const lit *clause) {
  size_t size = 0;
  while (clause[size]) size++;
  return size;
}

static inline bool pl_clause_holds(const lit *clause, const uint8_t *values) {
  while (*clause && !pl_holds(values, *clause)) clause++;
  return *clause != LIT_FALSE;
}

static inline size_t pl_next_clause(const clauses *list, size_t offset) {
  return offset + pl_clause_size(list->lits.at + offset) + 1;
}

// Appends one DIMACS line.
void pl_put_clause(context *ctx, text *out, const lit *clause);
// Appends a whole DIMACS file: the clauses, then each of `units` as a clause.
void pl_put_dimacs(context *ctx, text *out, uint32_t variables, const clauses *list,
                   const lit *units, size_t unit_count);

#endif
