#include "encode/cnf.h"

cnf *pl_cnf_adopt(context *ctx, ref set, size_t count) {
  cnf *const c = NEW(ctx, cnf, 1);
  if (c) *c = (cnf){.ctx = ctx, .set = pl_pin(ctx, set), .count = count};
  return c;
}

// Makes a variable of the graph for each of the encoder's helpers.
static ref to_clause_set(encoder *e, const clauses *made) {
  context *const ctx = e->sink.ctx;
  ref *const items = NEW(ctx, ref, e->sink.variables);
  if (!items) return REF_FALSE;
  for (size_t i = 0; i < e->variables.size; i++)
    items[pl_variable(pl_literal_of(e, e->variables.at[i])) - 1] = e->variables.at[i];
  ctx->graph->holds++;
  for (size_t i = 0; i < e->sink.variables && pl_tick(ctx, 2); i++) {
    if (items[i]) continue;
    items[i] = pl_fresh(ctx, NULL, 0);
    if (items[i]) pl_node(ctx, items[i])->tag = VARIABLE_HELPER;
  }
  ctx->graph->holds--;
  const ref set = pl_clause_set(ctx, items, e->sink.variables, made);
  pl_free(ctx, items);
  return set;
}

cnf *pl_cnf_new(context *ctx, ref f, encoding preferred) {
  clauses made = {0};
  encoder e = {.sink = pl_list_sink(ctx, &made), .preferred = preferred};
  pl_encode_assert(&e, f, LIT_FALSE);
  cnf *const c = pl_cnf_adopt(ctx, to_clause_set(&e, &made), made.count);
  pl_encoder_free(&e);
  RELEASE(ctx, made.lits);
  return c;
}

void pl_cnf_unbind(cnf *c) {
  pl_drop_all(c->ctx, &c->bound_keys);
  pl_drop_all(c->ctx, &c->bound);
  pl_model_free(c->witness);
  c->witness = NULL;
}

void pl_cnf_free(cnf *c) {
  if (!c) return;
  pl_cnf_unbind(c);
  pl_unpin(c->ctx, c->set);
  pl_free(c->ctx, c);
}

static void keep_others(const cnf *c, const ref *keys, size_t count, ref_array *kept_keys,
                        ref_array *kept) {
  sparse replaced = {0};
  for (size_t i = 0; i < count && c->bound.size; i++)
    pl_cell(c->ctx, &replaced, keys[i] >> 1)->flags = 1;
  for (size_t i = 0; i < c->bound.size; i++) {
    if (pl_peek_cell(&replaced, c->bound_keys.at[i] >> 1).flags) continue;
    if (kept_keys) pl_keep(c->ctx, kept_keys, c->bound_keys.at[i]);
    pl_keep(c->ctx, kept, c->bound.at[i]);
  }
  pl_sparse_free(c->ctx, &replaced);
}

void pl_cnf_bindings(const cnf *c, const ref *keys, size_t count, ref_array *out) {
  keep_others(c, keys, count, NULL, out);
}

void pl_cnf_bind(cnf *c, const ref *keys, const ref *fixes, size_t count, model *witness) {
  cnf next = {.ctx = c->ctx, .set = c->set, .count = c->count, .witness = pl_model_share(witness)};
  keep_others(c, keys, count, &next.bound_keys, &next.bound);
  for (size_t i = 0; i < count; i++) {
    pl_keep(c->ctx, &next.bound_keys, keys[i]);
    pl_keep(c->ctx, &next.bound, fixes[i]);
  }
  const bool complete = pl_ok(c->ctx);
  pl_cnf_unbind(complete ? c : &next);
  if (complete) *c = next;
}

void pl_put_names(context *ctx, text *out, const char *opening, const ref *variables,
                  size_t count) {
  for (size_t i = 0; i < count; i++) {
    const char *const name = variables[i] ? pl_node(ctx, variables[i])->name : NULL;
    if (!name) continue;
    pl_put(ctx, out, opening);
    pl_put_number(ctx, out, (wide)i + 1);
    pl_put(ctx, out, " ");
    pl_put_line_safe(ctx, out, name);
    pl_put(ctx, out, "\n");
  }
}

void pl_put_cnf(const cnf *c, text *out) {
  const node n = *pl_node(c->ctx, c->set);
  clauses view = pl_clauses_of(c->ctx, c->set);
  view.count = c->count;
  pl_put_names(c->ctx, out, "c var ", n.list->items, n.first);
  pl_put_dimacs(c->ctx, out, n.first, &view, NULL, 0);
}
