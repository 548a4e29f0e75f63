#include "formula/audit.h"

#include "formula/walk.h"

static void keep_clauses(context *ctx, ref clause_set, ref_array *checks) {
  const ref *const items = pl_node(ctx, clause_set)->list->items;
  const clauses listed = pl_clauses_of(ctx, clause_set);
  ref_array clause = {0};
  for (size_t at = 0; at < listed.lits.size && pl_tick(ctx, 5); at++) {
    clause.size = 0;
    for (lit l = listed.lits.at[at]; l; l = listed.lits.at[++at])
      PUSH(ctx, clause, pl_negate_if(items[pl_variable(l) - 1], pl_negated(l)));
    pl_keep(ctx, checks, pl_any(ctx, clause.at, clause.size));
  }
  RELEASE(ctx, clause);
}

static void list_checks(context *ctx, const ref_array *formulas, ref_array *checks) {
  ref_array conjuncts = {0};
  for (size_t i = 0; i < formulas->size; i++) pl_list_conjuncts(ctx, formulas->at[i], &conjuncts);
  for (size_t i = 0; i < conjuncts.size && pl_tick(ctx, 1); i++) {
    const ref f = conjuncts.at[i];
    if (pl_kind(ctx, f) == NODE_CLAUSES && !pl_is_negation(f))
      keep_clauses(ctx, f, checks);
    else
      pl_keep(ctx, checks, f);
  }
  RELEASE(ctx, conjuncts);
}

static uint32_t place_of(const audit *a, ref f) {
  return pl_peek_cell(&a->place_of, pl_index(f)).value - 1;
}

static void index_users(context *ctx, audit *a) {
  index_array entries = {0};
  for (uint32_t i = 0; i < a->nodes.size && pl_tick(ctx, 2); i++) {
    const node *const n = pl_node(ctx, a->nodes.at[i]);
    for (uint32_t k = 0; k < pl_arity(n); k++)
      pl_enter_in_run(ctx, &entries, place_of(a, pl_child(n, k)), i);
    pl_spend(ctx, pl_arity(n));
  }
  for (size_t i = 0; i < a->checks.size && pl_tick(ctx, 1); i++)
    pl_enter_in_run(ctx, &entries, place_of(a, a->checks.at[i]), (uint32_t)(a->nodes.size + i));
  pl_build_runs(ctx, &a->users, a->nodes.size, &entries);
}

void pl_audit_open(audit *a, model *m, const ref_array *formulas) {
  context *const ctx = m->object.ctx;
  a->model = m;
  list_checks(ctx, formulas, &a->checks);
  pl_list_nodes(ctx, a->checks.at, a->checks.size, &a->nodes);
  for (uint32_t i = 0; i < a->nodes.size; i++)
    pl_cell(ctx, &a->place_of, pl_index(a->nodes.at[i]))->value = i + 1;
  if (pl_ok(ctx)) index_users(ctx, a);
}

void pl_audit_note(audit *a, ref variable) {
  const uint32_t place = pl_peek_cell(&a->place_of, pl_index(variable)).value;
  if (!place || !a->is_fresh) return;
  pl_model_forget_node(a->model, variable);
  PUSH(a->model->object.ctx, a->stale, place - 1);
}

// The users of a node that is not cached have been invalidated already, or did not need its value.
static void spread_changes(context *ctx, audit *a) {
  while (a->stale.size) {
    const uint32_t changed = POP(a->stale);
    const uint32_t *const end = pl_run_end(&a->users, changed);
    for (const uint32_t *next = pl_run_start(&a->users, changed); next < end; next++) {
      const uint32_t user = *next;
      if (user >= a->nodes.size)
        PUSH(ctx, a->due, user - (uint32_t)a->nodes.size);
      else if (pl_model_forget_node(a->model, a->nodes.at[user]))
        PUSH(ctx, a->stale, user);
    }
  }
}

bool pl_audit_check(audit *a) {
  // A number takes a new cache entry each time it is evaluated. Clearing the cache costs a pass
  // over the nodes, so that waits until there are several entries for each node.
  enum { PLACES_PER_NODE = 8 };
  model *const m = a->model;
  context *const ctx = m->object.ctx;
  const bool starts_over = !a->is_fresh || a->collections != ctx->graph->collections ||
                           m->numbers.size > PLACES_PER_NODE * a->nodes.size;
  a->collections = ctx->graph->collections;
  spread_changes(ctx, a);
  if (starts_over) {
    pl_model_forget(m);
    pl_check_model(m, a->checks.at, a->checks.size);
  }
  for (size_t i = 0; !starts_over && i < a->due.size; i++)
    pl_check_model(m, &a->checks.at[a->due.at[i]], 1);
  a->due.size = 0;
  return a->is_fresh = pl_ok(ctx);
}

void pl_audit_free(context *ctx, audit *a) {
  pl_drop_all(ctx, &a->checks);
  RELEASE(ctx, a->nodes);
  pl_sparse_free(ctx, &a->place_of);
  pl_runs_free(ctx, &a->users);
  RELEASE(ctx, a->stale, a->due);
  *a = (audit){0};
}
