// The paper's partial MaxSAT query, in C.
#include <plsat.h>
#include <stdio.h>

int main(void) {
  plsat_context *const ctx = plsat_new(NULL, NULL);
  const plsat_formula x = plsat_var(ctx, "X"), y = plsat_var(ctx, "Y");
  const plsat_formula psis[] = {plsat_and(ctx, x, y),
                                plsat_iff(ctx, x, y),
                                plsat_xor(ctx, x, y),
                                plsat_implies(ctx, x, y),
                                plsat_not(ctx, x),
                                plsat_not(ctx, y),
                                x};
  const plsat_formula bits[] = {plsat_var(ctx, NULL), plsat_var(ctx, NULL), plsat_var(ctx, NULL)};
  plsat_cnf *const cnf =
      plsat_cnf_new(ctx, plsat_and(ctx, plsat_or(ctx, x, y), plsat_sum(ctx, psis, 7, bits, 3)));
  plsat_model *model = NULL;
  uint64_t best = 0;
  if (plsat_maximize(cnf, bits, 3, NULL, &model) == PLSAT_OPTIMAL)
    plsat_model_number(model, bits, 3, &best);
  printf("%d\n", (int)best);
  plsat_model_free(model);
  plsat_cnf_free(cnf);
  plsat_free(ctx);
  return 0;
}
