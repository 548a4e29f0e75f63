// Where an encoding sends its clauses, and gets its helper variables.
#ifndef PLSAT_ENCODE_SINK_H
#define PLSAT_ENCODE_SINK_H

#include "base/clauses.h"
#include "base/task.h"

typedef struct {
  context *ctx;
  uint32_t variables;
  size_t clause_count;
  void (*add)(void *target, const lit *lits, size_t size);
  void *target;
  // Optional: takes "the true terms weigh at least `degree`" as it is, or gives false.
  bool (*take_row)(void *target, const weighted *terms, size_t size, uint64_t degree);
} sink;

// A sink that appends to `list`.
sink pl_list_sink(context *ctx, clauses *list);

lit pl_new_lit(sink *s);
// Drops false literals. Returns false if one is true.
static inline bool pl_drop_constants(lit *lits, size_t *size) {
  size_t kept = 0;
  for (size_t i = 0; i < *size; i++) {
    if (lits[i] == LIT_TRUE) return false;
    if (lits[i] != LIT_FALSE) lits[kept++] = lits[i];
  }
  *size = kept;
  return true;
}

// Drops false literals, and the clause if one is true. Overwrites `lits`. Ticks.
void pl_emit(sink *s, lit *lits, size_t size);
#define EMIT(s, ...) pl_emit(s, (lit[]){__VA_ARGS__}, sizeof((lit[]){__VA_ARGS__}) / sizeof(lit))

#endif
