#include "engine/start.h"

#include "base/tuning.h"
#include "engine/oracle.h"
#include "lcg/branching.h"
#include "lcg/loading.h"

static lit suppose_numbers(const oracle *o, const model *m) {
  const program *const source = o->portfolio->problem->program;
  theory *const t = pl_backend_theory(o->backend);
  bound_array bounds = {0};
  for (size_t i = 0; i < source->decision_variables.size; i++) {
    const decision_variable f = source->decision_variables.at[i];
    if (f.of) pl_push_value(t, &bounds, pl_view_in(t, f.of), pl_model_offset(m, f.key));
  }
  const lit supposed = pl_suppose(t, bounds.at, bounds.size);
  RELEASE(t->ctx, bounds);
  return supposed;
}

// Presolving may have fixed a variable otherwise than the model has it. Then a model nearby must
// do.
void pl_offer_start(portfolio *c, const known_start *start, const lit *literals,
                    const index_array *origin) {
  const uint64_t conflicts = pl_tuning(c->ctx)->hint.conflicts;
  lit_array assumed = {0};
  oracle o;
  if (pl_oracle_open(&o, c, c->choice->kind, c->problem->program != NULL)) {
    for (size_t i = 0; i < o.soft.size; i++) pl_backend_prefer(o.backend, o.soft.at[i].literal);
    for (uint32_t v = 1; v <= c->problem->variables && pl_tick(c->ctx, 1); v++) {
      const lit whole = literals[origin ? origin->at[v - 1] : v];
      if (whole && PUSH(c->ctx, assumed, pl_flip_if(pl_positive(v), pl_negated(whole))))
        pl_backend_prefer(o.backend, LAST(assumed));
    }
    if (c->problem->program && pl_ok(c->ctx)) {
      const lit supposed = suppose_numbers(&o, start->model);
      PUSH(c->ctx, assumed, supposed);
    }
    if (pl_oracle_solve(&o, assumed.at, assumed.size, conflicts) == ANSWER_UNSATISFIABLE)
      pl_oracle_solve(&o, NULL, 0, conflicts);
  }
  pl_oracle_close(&o);
  RELEASE(c->ctx, assumed);
}
