#include "optimise/lp/steepness.h"

#include <string.h>

// Leaves in `direction` the product of each basic column's expression with the violated one.
double pl_measure_overlaps(simplex *lp, bool is_row) {
  double *restrict const overlaps = lp->direction;
  double weight = is_row;
  size_t used = 0;
  memset(overlaps, 0, ((size_t)lp->size + 1) * sizeof *overlaps);
  for (size_t i = 0; i < lp->size; i++) {
    const double factor = lp->by_row[i];
    if (factor == 0) continue;
    const double *restrict const moves = pl_inverse_row(lp, i);
    for (size_t k = 0, size = lp->size; k < size; k++) overlaps[k] += factor * moves[k];
    weight += factor * factor;
    used++;
  }
  pl_spend(lp->ctx, used * lp->size / 25 + lp->size / 8);
  return weight;
}

// `rate` is how fast a quantity moves with the one that has become tight.
static double updated(double own, double rate, double overlap, double weight) {
  return pl_plausible_weight(own + rate * (rate * weight - 2 * overlap));
}

void pl_update_weights(simplex *lp, uint32_t place, double weight) {
  const double *const rates = pl_inverse_row(lp, place);
  size_t work = lp->rows.size + lp->size;
  for (uint32_t k = 0; k < lp->size; k++) {
    lp_column *const c = &lp->columns[lp->basic[k]];
    const double rate = rates[k], overlap = lp->direction[k];
    if (rate == 0 && overlap == 0) continue;
    c->weight = updated(c->weight, rate, overlap, weight);
    for (const entry *e = c->entries.at; c->entries.size && e < c->entries.at + c->entries.size;
         e++) {
      lp->rows.at[e->index].rate += rate * e->scaled;
      lp->rows.at[e->index].overlap += overlap * e->scaled;
    }
    work += c->entries.size;
  }

  for (size_t i = 0; i < lp->rows.size; i++) {
    lp_row *const r = &lp->rows.at[i];
    r->weight = r->place == NOT_BASIC ? updated(r->weight, r->rate, r->overlap, weight) : 1;
    r->rate = r->overlap = 0;
  }
  pl_spend(lp->ctx, work / 5);
}
