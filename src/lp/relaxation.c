#include "lp/relaxation.h"

#include "base/numbers.h"
#include "model/equalities.h"

static bool fill_costs(context *ctx, relaxation *r, weight_array *costs) {
  const matrix *const m = r->matrix;
  const uint32_t most_columns = pl_tuning(ctx)->lp.most_columns;
  if (m->variables > most_columns || m->terms.size > pl_tuning(ctx)->lp.most_terms ||
      !APPEND(ctx, *costs, NULL, m->variables))
    return false;

  for (size_t i = 0; i < m->constraints.size; i++) {
    const pb_constraint *const c = &m->constraints.at[i];
    if (c->degree >= (uint64_t)LARGEST_EXACT / 2 || c->size >= INT64_MAX / 2 / c->largest ||
        c->weight >= LARGEST_EXACT / 2)
      return false;
    if (!c->weight) continue;

    r->unit = pl_gcd(c->weight, r->unit);
    const lit l = pl_terms(m, c)->literal;
    if (c->size > 1) {
      PUSH(ctx, *costs, c->weight);
    } else if (pl_negated(l)) {
      costs->at[pl_variable(l) - 1] += c->weight;
    } else { // it costs its weight, less that if the variable is true
      costs->at[pl_variable(l) - 1] -= c->weight;
      r->offset += c->weight;
    }
  }
  return costs->size <= most_columns;
}

bool pl_relaxation_init(context *ctx, relaxation *r, const matrix *m) {
  *r = (relaxation){.matrix = m};
  weight_array costs = {0}; // in two's complement
  const bool fits =
      fill_costs(ctx, r, &costs) &&
      pl_simplex_init(ctx, &r->lp, (const int64_t *)costs.at, NULL, (uint32_t)costs.size);
  RELEASE(ctx, costs);
  if (!fits) return false;
  r->unit = MAX(r->unit, 1);
  r->other_sides = pl_find_equalities(ctx, m);
  r->value = TAKE(ctx, r->lp.memory, double, pl_literal_count(r->lp.width));
  r->hits = TAKE(ctx, r->lp.memory, uint32_t, pl_literal_count(r->lp.width));
  return pl_ok(ctx);
}

void pl_relaxation_free(relaxation *r) {
  context *const ctx = r->lp.ctx;
  if (!ctx) return;
  pl_free(ctx, r->other_sides);
  RELEASE(ctx, r->row);
  RELEASE(ctx, r->cut);
  RELEASE(ctx, r->terms);
  RELEASE(ctx, r->order);
  pl_simplex_free(&r->lp);
}

inequality pl_over_columns(relaxation *r, const weighted *terms, size_t size, uint64_t degree) {
  int64_t bound = (int64_t)degree;
  r->row.size = 0;
  for (size_t i = 0; i < size; i++) {
    const int64_t weight = (int64_t)terms[i].weight;
    bound -= pl_negated(terms[i].literal) ? weight : 0;
    PUSH(r->lp.ctx, r->row,
         (entry){.index = pl_variable(terms[i].literal) - 1,
                 .coefficient = pl_negated(terms[i].literal) ? -weight : weight});
  }
  return (inequality){r->row.at, r->row.size, bound};
}

lp_row *pl_relaxation_add(relaxation *r, const weighted *terms, size_t size, uint64_t degree) {
  const inequality made = pl_over_columns(r, terms, size, degree);
  return pl_ok(r->lp.ctx) ? pl_simplex_add_row(&r->lp, made.entries, made.size, made.bound) : NULL;
}
