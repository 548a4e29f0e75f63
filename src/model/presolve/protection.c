#include "model/presolve/protection.h"

#include "base/task.h"
#include "model/program.h"

static void freeze(uint8_t *marks, lit l) { marks[pl_variable(l)] = PROTECTION_FROZEN; }

static void freeze_view(uint8_t *marks, view v) {
  if (pl_is_literal(v)) freeze(marks, pl_literal_in(v));
}

// Loops over the indices `i` of an array.
#define EACH(array) for (size_t i = 0; i < (array).size && pl_tick(ctx, 1); i++)

uint8_t *pl_find_protections(context *ctx, const instance *p) {
  uint8_t *const marks = NEW(ctx, uint8_t, (size_t)p->variables + 1);
  const program *const g = p->program;
  if (!marks || !g) return marks;

  EACH(g->lp_clauses.lits) marks[pl_variable(g->lp_clauses.lits.at[i])] = PROTECTION_KEPT;
  EACH(g->decision_variables) {
    const decision_variable d = g->decision_variables.at[i];
    for (uint32_t k = 0; k < d.count; k++) marks[pl_variable(d.first) + k] = PROTECTION_KEPT;
  }
  // A solver that takes the program's rows leaves out those of the instance.
  EACH(p->terms) freeze(marks, p->terms.at[i].literal);
  EACH(p->soft.lits) freeze(marks, p->soft.lits.at[i]);
  EACH(g->links) freeze(marks, g->links.at[i].literal);
  EACH(g->constraints) freeze(marks, g->constraints.at[i].condition);
  EACH(g->terms) freeze_view(marks, g->terms.at[i].of);
  EACH(g->operands) {
    freeze_view(marks, g->operands.at[i].of);
    freeze(marks, g->operands.at[i].condition);
  }
  EACH(g->strategy.items) freeze_view(marks, g->strategy.items.at[i].of);
  EACH(g->strategy.values) {
    freeze(marks, g->strategy.values.at[i].reached);
    freeze(marks, g->strategy.values.at[i].taken);
  }
  EACH(g->strategy.holes) freeze(marks, g->strategy.holes.at[i].guard);
  EACH(g->costs) freeze_view(marks, g->costs.at[i].of);
  freeze_view(marks, g->objective);
  return marks;
}
