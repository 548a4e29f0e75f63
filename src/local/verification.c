#include "local/verification.h"

#ifdef NDEBUG

void pl_verify_now_and_then(UNUSED local_model *m) {}

#else

enum {
  // The first moves are all checked, until that has taken this many steps. After that, the checks
  // take about one step for each move.
  FIRST_STEPS = 100000,
  // The check of a larger model would make a slice long.
  LARGEST_CHECKED = 20000,
};

static bool is_within_domains(const local_model *m) {
  for (size_t i = 0; i < m->outputs.size; i++) {
    const int64_t offset = pl_expression_value(&m->graph, m->outputs.at[i]);
    const variable_info *const v = &m->structure.variables.at[i];
    if (offset < v->least || offset > v->most) return false;
  }
  return true;
}

static void compare(const local_model *m, model *values) {
  const structure *const s = &m->structure;
  for (size_t i = 0; i < m->compiled.size; i++) {
    const uint64_t value = pl_evaluate_atom(values, m->compiled.at[i].node);
    const expression e = m->compiled.at[i].value;
    const invariant *const n = &m->graph.at.at[e.term.of];
    const bool is_live = n->level || n->kind == INVARIANT_SOURCE;
    assert(!is_live || !pl_ok(m->ctx) || (int64_t)value == pl_expression_value(&m->graph, e));
  }
  for (size_t i = 0; !m->graph.now.broken && i < s->conjuncts.size; i++) {
    const bool holds = pl_evaluate(values, s->conjuncts.at[i]);
    assert(holds || !pl_ok(m->ctx));
  }
  const wide cost =
      pl_soft_cost(&s->given->soft, values) + pl_evaluate_atom(values, s->given->objective);
  assert(cost == pl_local_cost(m) || !pl_ok(m->ctx));
}

void pl_verify_now_and_then(local_model *m) {
  context *const ctx = m->ctx;
  const uint64_t size = pl_local_size(m) + m->graph.table_entries;
  if (size > LARGEST_CHECKED || (++m->accepted > FIRST_STEPS / size && m->accepted % size)) return;
  pl_check_invariants(&m->graph);
  if (!is_within_domains(m)) return;

  const int64_t fuel = ctx->fuel;
  ctx->fuel = INT64_MAX;
  int64_t *const values = NEW(ctx, int64_t, m->graph.at.size);
  for (size_t i = 0; values && i < m->graph.at.size; i++) values[i] = m->graph.at.at[i].value;
  model *const made = values ? pl_model_of_values(m, values, 0) : NULL;
  if (made) compare(m, made);
  pl_release(made);
  pl_free(ctx, values);
  ctx->fuel = pl_ok(ctx) ? fuel : 0;
}

#endif
