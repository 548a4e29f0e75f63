// The literals and answers that all solvers and encoders use. C++ includes this too.
#ifndef PLSAT_BASE_LITERAL_H
#define PLSAT_BASE_LITERAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// A literal is twice its variable, plus one if negated. Variable 0 is the constant false.
typedef uint32_t lit;
enum { LIT_FALSE = 0, LIT_TRUE = 1 };

static inline lit pl_positive(uint32_t variable) { return variable << 1; }
static inline lit pl_not(lit l) { return l ^ 1U; }
static inline uint32_t pl_variable(lit l) { return l >> 1; }
static inline bool pl_negated(lit l) { return (l & 1U) != 0; }
static inline lit pl_flip_if(lit l, bool flip) { return flip ? pl_not(l) : l; }
static inline int pl_to_dimacs(lit l) {
  return pl_negated(l) ? -(int)pl_variable(l) : (int)pl_variable(l);
}
static inline size_t pl_literal_count(uint32_t variables) { return 2 * ((size_t)variables + 1); }
static inline uint32_t pl_highest_variable(uint32_t highest, const lit *lits, size_t size) {
  for (size_t i = 0; i < size; i++)
    if (pl_variable(lits[i]) > highest) highest = pl_variable(lits[i]);
  return highest;
}

// `values` holds 0 or 1 for each variable.
static inline bool pl_holds(const uint8_t *values, lit l) {
  return values[pl_variable(l)] != (l & 1U);
}

typedef struct {
  lit literal;
  uint64_t weight;
} weighted;

typedef enum { ANSWER_UNKNOWN, ANSWER_SATISFIABLE, ANSWER_UNSATISFIABLE, ANSWER_OPTIMAL } answer;

#endif
