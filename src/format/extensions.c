#include "format/extensions.h"

#include "formula/big_coefficients.h"

// A literal that is listed twice counts twice.
static ref formula_of_line(context *ctx, const extensions *x, size_t index, const ref *variables) {
  const extended_line line = x->lines.at[index];
  linear sum = {.constant = -line.bound};
  ref holds = REF_FALSE;
  for (size_t i = index ? x->lines.at[index - 1].end : 0; i < line.end && pl_spend(ctx, 2); i++) {
    const line_term t = x->terms.at[i];
    const ref f = pl_negate_if(variables[pl_variable(t.literal) - 1], pl_negated(t.literal));
    if (line.is_xor)
      holds = pl_xor(ctx, holds, f);
    else
      pl_linear_add(ctx, &sum, f, t.weight);
  }

  big_sum large = {0};
  if (!line.is_xor) holds = pl_compare_any_size(ctx, &sum, &large, line.how);
  RELEASE(ctx, sum.terms);
  pl_big_sum_free(ctx, &large);
  return holds;
}

ref pl_extensions_formula(context *ctx, const extensions *x, const ref *variables) {
  ref_array formulas = {0};
  for (size_t i = 0; i < x->lines.size && pl_ok(ctx); i++) {
    const ref holds = formula_of_line(ctx, x, i, variables);
    PUSH(ctx, formulas, holds);
  }
  const ref all = pl_all(ctx, formulas.at, formulas.size);
  RELEASE(ctx, formulas);
  return all;
}

void pl_extensions_free(context *ctx, extensions *x) { RELEASE(ctx, x->lines, x->terms); }
