#include "local/bounds.h"
int64_t pl_local_bound(const local_model *m) {
  const invariant_graph *g = &m->graph; const invariant_details *d = &g->details.at[m->goals.at[0]];
  wide low = d->constant;
  for (uint32_t i = 0; i < d->count; i++) low += pl_expression_range(g, (expression){g->summands.at[d->first + i]}).low;
  return (int64_t)low;
}
