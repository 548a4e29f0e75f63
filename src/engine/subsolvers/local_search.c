// A file's rows have no formulas for the primal heuristics to work on. So this states a Boolean
// component as formulas, and runs the local search of src/local on them.
#include "engine/heuristic.h"
#include "engine/scheduler.h"
#include "engine/subsolver.h"
#include "local/search.h"

typedef struct {
  worker *worker;
  ref_array variables; // These are pinned, and the first is for variable 1.
  formulation formulas;
  incumbent known;
} search;

static ref formula_of(const search *s, lit l) {
  assert(s->variables.at && pl_variable(l) <= s->variables.size);
  return pl_negate_if(s->variables.at[pl_variable(l) - 1], pl_negated(l));
}

static ref any_of(const search *s, const lit *clause, ref_array *items) {
  items->size = 0;
  for (; *clause; clause++) PUSH(s->worker->ctx, *items, formula_of(s, *clause));
  return pl_any(s->worker->ctx, items->at, items->size);
}

static void state_as_formulas(search *s) {
  context *const ctx = s->worker->ctx;
  const instance *const p = s->worker->problem;
  formulation stated = {0};
  ref_array items = {0};
  for (uint32_t v = 0; v < p->variables && pl_tick(ctx, 3); v++)
    pl_keep(ctx, &s->variables, pl_fresh(ctx, NULL, 0));
  for (size_t at = 0; at < p->hard.lits.size && pl_ok(ctx) && pl_tick(ctx, 5);
       at = pl_next_clause(&p->hard, at))
    pl_keep(ctx, &stated.hard, any_of(s, p->hard.lits.at + at, &items));
  for (size_t i = 0, at = 0; i < p->soft.count && pl_ok(ctx) && pl_tick(ctx, 5);
       i++, at = pl_next_clause(&p->soft, at))
    pl_soft_add(ctx, &stated.soft, any_of(s, p->soft.lits.at + at, &items), p->weights.at[i]);
  for (const row *r = p->rows.at; r < p->rows.at + p->rows.size && pl_ok(ctx) && pl_tick(ctx, 5);
       r++) {
    linear sum = {.constant = -(wide)r->degree};
    for (const weighted *t = p->terms.at + r->first; t < p->terms.at + r->first + r->size; t++)
      pl_linear_add(ctx, &sum, formula_of(s, t->literal), t->weight);
    pl_keep(ctx, &stated.hard, pl_linear_compare(ctx, &sum, RELATION_GE, ENCODING_AUTO));
    RELEASE(ctx, sum.terms);
  }
  s->formulas = pl_formulation_copy(ctx, &stated);
  pl_formulation_free(ctx, &stated);
  RELEASE(ctx, items);
}

static uint64_t key_of(const search *s, uint32_t v) {
  return pl_node(s->worker->ctx, s->variables.at[v - 1])->key;
}

static void take_best(search *s) {
  const worker *const w = s->worker;
  s->known.lower = MAX(s->known.lower, w->known.lower);
  if (!w->known.best || (s->known.best && s->known.upper <= w->known.upper)) return;
  model *const m = pl_model_new(w->ctx, w->problem->variables, false);
  for (uint32_t v = 1; m && v <= w->problem->variables; v++)
    pl_model_set(m, key_of(s, v), w->known.best->values[v]);
  pl_spend(w->ctx, w->problem->variables);
  if (m) pl_improve_incumbent(&s->known, m, w->known.upper);
  pl_release(m);
}

static void offer_best(search *s) {
  worker *const w = s->worker;
  if (!s->known.best || s->known.upper >= w->known.upper) return;
  uint8_t *const values = NEW(w->ctx, uint8_t, (size_t)w->problem->variables + 1);
  for (uint32_t v = 1; values && v <= w->problem->variables; v++)
    values[v] = pl_model_has(s->known.best, key_of(s, v));
  pl_offer(w, values);
  pl_free(w->ctx, values);
}

static void search_locally(void *argument) {
  search *const s = argument;
  pl_search_locally(s->worker->ctx,
                    (heuristic_problem){&s->formulas, &s->known, .seed = s->worker->choice->seed});
}

static void run(worker *w) {
  search s = {w};
  client inner = {search_locally, &s, 1};
  state_as_formulas(&s);
  while (!inner.is_over && pl_tick(w->ctx, 1) && pl_undecided(w)) {
    take_best(&s);
    pl_run_client(w->ctx, &inner, pl_tuning(w->ctx)->schedule.turn);
    offer_best(&s);
  }
  pl_end_client(&inner);
  pl_release(s.known.best);
  pl_formulation_free(w->ctx, &s.formulas);
  pl_drop_all(w->ctx, &s.variables);
}

// On clauses alone, clause weighting is the faster search.
static double share(const worker *w) {
  return !w->component->source && w->problem->rows.size ? pl_tuning(w->ctx)->share.idle : 0;
}

// A term is in a node of the graph, in a summand and in a use, and a variable has an invariant.
static double memory(const worker *w) {
  return 3 * pl_tuning(w->ctx)->schedule.bytes_per_literal *
         (double)pl_component_size(w->component);
}

const subsolver pl_local_search_on_rows = {pl_local_search_name, share, run, NEEDS_TOP_LEVEL,
                                           memory};
