#include "base/clauses.h"

#include "base/task.h"

#include <stdio.h>

void pl_clauses_add(context *ctx, clauses *list, const lit *lits, size_t size) {
  if (!RESERVE(ctx, list->lits, list->lits.size + size + 1)) return;
  lit *const out = list->lits.at + list->lits.size;
  for (size_t i = 0; i < size; i++) out[i] = lits[i];
  out[size] = LIT_FALSE;
  list->lits.size += size + 1;
  list->count++;
}

bool pl_clauses_hold(const clauses *list, const uint8_t *values) {
  for (size_t at = 0; at < list->lits.size; at = pl_next_clause(list, at))
    if (!pl_clause_holds(list->lits.at + at, values)) return false;
  return true;
}

void pl_put_clause(context *ctx, text *out, const lit *clause) {
  for (; *clause && pl_spend(ctx, 3); clause++) {
    pl_put_number(ctx, out, pl_to_dimacs(*clause));
    PUSH(ctx, *out, ' ');
  }
  pl_put(ctx, out, "0\n");
}

void pl_put_dimacs(context *ctx, text *out, uint32_t variables, const clauses *list,
                   const lit *units, size_t unit_count) {
  char header[2 * DECIMAL_SIZE];
  snprintf(header, sizeof header, "p cnf %u %zu\n", variables, list->count + unit_count);
  pl_put(ctx, out, header);
  for (size_t at = 0; at < list->lits.size && pl_tick(ctx, 10); at = pl_next_clause(list, at))
    pl_put_clause(ctx, out, list->lits.at + at);
  for (size_t i = 0; i < unit_count; i++)
    pl_put_clause(ctx, out, (const lit[]){units[i], LIT_FALSE});
}
