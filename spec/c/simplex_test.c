// The simplex method, on a row that has one column twice.
#include <math.h>

#include "check.h"
#include "formula/graph.h"
#include "lp/pivots.h"

int main(void) {
  context *const ctx = pl_open(NULL, NULL);
  simplex lp = {0};
  CHECK(pl_simplex_init(ctx, &lp, (const int64_t[]){1}, (const double[]){1}, 1));
  lp.columns[0].high = 1 / lp.columns[0].unit;
  CHECK(pl_simplex_add_row(&lp, (const entry[]){{0, 1}, {0, 3}}, 2, 1));
  // The second round factors the basis that the first has found.
  for (int round = 0; round < 2; round++, lp.is_factored = false) {
    CHECK(pl_simplex_solve(&lp, INFINITY, 10) == LP_OPTIMAL);
    CHECK(fabs(pl_column_value(&lp, 0) - 0.25) < 1e-9);
  }
  pl_simplex_free(&lp);
  pl_close(ctx);
  return 0;
}
