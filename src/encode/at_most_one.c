// The product encoding (Chen, 2010) puts the literals in a grid. Two true ones differ in their row
// or their column, so it is enough that at most one row and one column are used.
#include "encode/at_most_one.h"

#include <math.h>

enum { SMALLEST_GRID = 7 }; // below this, pairs take fewer clauses

void pl_at_most_one_pairwise(sink *s, const lit *lits, size_t count, lit guard) {
  for (size_t i = 0; i < count && pl_ok(s->ctx); i++)
    for (size_t j = i + 1; j < count; j++) EMIT(s, guard, pl_not(lits[i]), pl_not(lits[j]));
}

void pl_at_most_one_product(sink *s, const lit *lits, size_t count, lit guard) {
  if (count < SMALLEST_GRID) {
    pl_at_most_one_pairwise(s, lits, count, guard);
    return;
  }

  const size_t columns = (size_t)ceil(sqrt((double)count));
  const size_t rows = (count + columns - 1) / columns;
  lit *const used = NEW(s->ctx, lit, columns + rows);
  if (!used) return;

  for (size_t i = 0; i < columns + rows; i++) used[i] = pl_new_lit(s);
  for (size_t i = 0; i < count; i++) {
    EMIT(s, pl_not(lits[i]), used[i % columns]);
    EMIT(s, pl_not(lits[i]), used[columns + i / columns]);
  }

  pl_at_most_one_product(s, used, columns, guard);
  pl_at_most_one_product(s, used + columns, rows, guard);
  pl_free(s->ctx, used);
}
