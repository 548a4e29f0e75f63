// Soft clauses that each outweigh all the lighter ones together are as good as hard, if they can
// all hold at once (Marques-Silva and others, "Boolean lexicographic optimization", 2011). Making
// them so shows the other strategies the true shape of the problem.
#include "optimise/presolve/dominance.h"
#include "base/sort.h"
#include "optimise/tuning.h"

// Sorted by weight. The clauses from the returned place on dominate those before it.
static size_t dominant_group(const keyed *sorted, size_t count, uint64_t *lighter) {
  while (count--) {
    *lighter -= sorted[count].key;
    if (*lighter && sorted[count].key > *lighter) return count;
  }
  return 0;
}

static uint64_t try_groups(context *ctx, const instance *p, const solver_choice *choice,
                           const keyed *sorted, uint64_t total) {
  uint64_t proven = UINT64_MAX;
  backend *b = NULL;
  size_t end = p->soft.count;
  for (size_t start = 0; (start = dominant_group(sorted, end, &total)); end = start) {
    size_t wide_clauses = 0;
    for (size_t i = start; i < end; i++)
      wide_clauses += pl_clause_size(p->soft.lits.at + sorted[i].value) > 1;
    if (2 * wide_clauses <= end - start) break; // stratification does as well on units
    if (!b && (b = pl_backend_new(ctx, choice, true))) {
      sink s = pl_backend_sink(b, p->variables);
      pl_encode_instance(p, &s, true);
    }

    for (size_t i = start; i < end && pl_ok(ctx); i++) {
      const lit *const clause = p->soft.lits.at + sorted[i].value;
      pl_backend_add(b, clause, pl_clause_size(clause));
    }

    if (!b || pl_backend_solve(b, NULL, 0, pl_tuning(ctx)->presolve.dominance_conflicts) !=
                  ANSWER_SATISFIABLE)
      break;
    proven = sorted[start].key;
  }
  pl_backend_free(b);
  return proven;
}

uint64_t pl_dominant_weight(context *ctx, const instance *p, const solver_choice *choice) {
  uint64_t total = 0, heaviest = 0, lightest = UINT64_MAX;
  for (size_t i = 0; i < p->weights.size; i++) {
    total += p->weights.at[i];
    heaviest = MAX(heaviest, p->weights.at[i]);
    lightest = MIN(lightest, p->weights.at[i]);
  }
  if (heaviest <= lightest || p->soft.lits.size <= 2 * p->soft.count) return UINT64_MAX;

  keyed *const sorted = NEW(ctx, keyed, p->soft.count);
  if (!sorted) return UINT64_MAX;
  for (size_t i = 0, at = 0; i < p->soft.count; i++, at = pl_next_clause(&p->soft, at))
    sorted[i] = (keyed){p->weights.at[i], at};

  pl_sort(ctx, sorted, p->soft.count);
  const uint64_t proven = pl_ok(ctx) ? try_groups(ctx, p, choice, sorted, total) : UINT64_MAX;
  pl_free(ctx, sorted);
  return proven;
}
