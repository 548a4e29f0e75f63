// The operands are the first list and then the second. The decomposition channels "f[i] = j" and
// "g[j] = i", which removes single values as a bounds propagator could not.
#include "constraints/inverse.h"

#include "formula/predicate.h"
#include "formula/print.h"
#include "local/structure/structure.h"
#include "model/translate/terms.h"

static void print(printer *p, const node *n) {
  pl_print_operands(p, "inverse({", n, 0, n->length / 2, "}, ");
  pl_print_operands(p, "{", n, n->length / 2, n->length, "})");
}

// This counts the items of the first list that the second does not lead back to.
static int64_t violation(context *ctx, const node *n, const int64_t *f) {
  const int64_t count = n->length / 2, *const g = f + count;
  int64_t wrong = 0;
  for (int64_t i = 0; i < count; i++) wrong += f[i] < 1 || f[i] > count || g[f[i] - 1] != i + 1;
  pl_spend(ctx, n->length / 4);
  return wrong;
}

static bool check(model *m, const node *n, const int64_t *f) {
  return !violation(m->object.ctx, n, f);
}

static void decompose(decomposition *d, const node *n) {
  context *const ctx = d->encoder->sink.ctx;
  const uint32_t count = n->length / 2;
  pl_add_position_bounds(d, n, count);
  for (uint32_t i = 0; i < n->length; i++) {
    const uint32_t others = i < count ? count : 0; // where the other list starts
    for (uint32_t to = 0;
         (to = pl_next_position(ctx, pl_operand(n, i), to, count)) < count && pl_tick(ctx, 5);
         to++) {
      const ref back = pl_has_value(ctx, pl_operand(n, others + to), i + others - count + 1);
      pl_add_part(d, pl_implies(ctx, pl_has_value(ctx, pl_operand(n, i), to + 1), back));
    }
  }
}

static void write_call(predicate_call *call, const node *n) {
  call->name = "plsat_inverse";
  pl_pass_operands(call, "f", AS_INTEGER, n, 0, 1, n->length / 2);
  pl_pass_operands(call, "g", AS_INTEGER, n, n->length / 2, 1, n->length / 2);
}

static const global_kind kind =
    GLOBAL_KIND("inverse", print, check, decompose, pl_prefer_decomposition, violation,
                pl_declare_inverse, write_call);

ref pl_inverse(context *ctx, const integer *f, const integer *g, size_t count) {
  global_builder b = {0};
  pl_add_operands(ctx, &b, f, count);
  pl_add_operands(ctx, &b, g, count);
  return pl_build_global(ctx, &b, count ? &kind : NULL);
}
