// Of constraints with the same terms, keeps the strongest. Soft ones add their weights.
#include "optimise/presolve/steps.h"
#include "optimise/twins.h"

void pl_drop_duplicates(reduction *r) {
  uint32_t *const twins = pl_find_twins(r->ctx, &r->matrix);
  for (size_t i = 0; pl_ok(r->ctx) && i < r->matrix.constraints.size; i++) {
    if (!twins[i]) continue;
    const constraint *const own = &r->matrix.constraints.at[i];
    constraint *const first = &r->matrix.constraints.at[twins[i] - 1];
    first->degree = MAX(first->degree, own->degree);
    if (first->weight) first->weight += own->weight;
    pl_drop_constraint(r, i);
  }
  pl_free(r->ctx, twins);
}
