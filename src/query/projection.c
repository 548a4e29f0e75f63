#include "query/projection.h"

#include "formula/operators.h"
#include "formula/walk.h"

static void add(context *ctx, ref_array *atoms, ref atom) {
  if (!pl_constant(atom)) pl_keep(ctx, atoms, pl_plain(atom));
}

// The atom of an undefined integer still has a value, which must not distinguish models.
void pl_project_onto(context *ctx, ref_array *atoms, integer a) {
  add(ctx, atoms, a.undefined);
  if (!pl_is_false(a.undefined))
    a = pl_integer_ite(ctx, a.undefined, pl_integer_constant(a.low),
                       (integer){.atom = a.atom, .low = a.low});
  add(ctx, atoms, a.atom);
}

void pl_project_onto_all(const session *s, ref_array *atoms) {
  context *const ctx = s->object.ctx;
  ref_array held = {0};
  pl_session_formulas(s, &held);
  pl_list_variables(ctx, held.at, held.size, atoms);
  pl_drop_all(ctx, &held);
}
