#include "encode/cnf.h"

#include "formula/print.h"

#include <stdio.h>
#include <string.h>

static void clear(void *self) {
  cnf *const c = self;
  assert(!c->lock.user);
  pl_cnf_unbind(c);
  pl_unpin(c->object.ctx, c->set);
}

// Wraps a clause set that has `count` clauses.
static cnf *adopt(context *ctx, ref set, size_t count) {
  cnf *const c = pl_object_new(ctx, sizeof *c, clear);
  if (!c) return NULL;
  c->set = pl_pin(ctx, set);
  c->count = count;
  return c;
}

// Makes a variable of the graph for each of the encoder's helpers.
static ref to_clause_set(encoder *e, const clauses *made) {
  context *const ctx = e->sink.ctx;
  ref_array items = {0};
  pl_number_variables(e, &items);
  for (size_t i = 0; i < items.size && pl_tick(ctx, 1); i++) {
    if (!pl_is_false(items.at[i])) continue;
    pl_unpin(ctx, REF_FALSE);
    items.at[i] = pl_pin(ctx, pl_fresh(ctx, NULL, 0));
    if (pl_ok(ctx)) pl_node(ctx, items.at[i])->tag = VARIABLE_HELPER;
  }

  const ref set = pl_clause_set(ctx, items.at, items.size, made);
  pl_drop_all(ctx, &items);
  return set;
}

cnf *pl_cnf_new(context *ctx, ref f, encoding preferred) {
  clauses made = {0};
  encoder e = {.sink = pl_list_sink(ctx, &made), .preferred = preferred};
  pl_encode_assert(&e, f, LIT_FALSE);
  cnf *const c = adopt(ctx, to_clause_set(&e, &made), made.count);
  pl_encoder_free(&e);
  RELEASE(ctx, made.lits);
  return c;
}

cnf *pl_cnf_of_numbered_clauses(context *ctx, const clauses *given, uint32_t count,
                                ref_array *variables) {
  for (uint32_t v = 1; v <= count && pl_ok(ctx) && pl_tick(ctx, 10); v++) {
    char name[DECIMAL_SIZE];
    const ref variable = pl_fresh(ctx, name, (size_t)snprintf(name, sizeof name, "x%u", v));
    PUSH(ctx, *variables, variable);
  }
  return adopt(ctx, pl_clause_set(ctx, variables->at, variables->size, given), given->count);
}

static void free_binding(context *ctx, binding b) {
  pl_drop_all(ctx, &b.objective);
  pl_unpin(ctx, b.optimum);
}

void pl_cnf_unbind(cnf *c) {
  context *const ctx = c->object.ctx;
  while (c->bindings.size) free_binding(ctx, POP(c->bindings));
  RELEASE(ctx, c->bindings);
  pl_release(c->witness);
  c->witness = NULL;
}

// The index of the objective's binding, or the number of bindings.
static size_t find_binding(const cnf *c, const ref_array *objective) {
  for (size_t i = 0; objective && i < c->bindings.size; i++) {
    const ref_array *const bound = &c->bindings.at[i].objective;
    if (bound->size != objective->size) continue;
    if (!bound->size || !memcmp(bound->at, objective->at, bound->size * sizeof(ref))) return i;
  }
  return c->bindings.size;
}

ref pl_cnf_bindings(const cnf *c, const ref_array *objective) {
  const size_t replaced = find_binding(c, objective);
  ref all = REF_TRUE;
  for (size_t i = 0; i < c->bindings.size; i++)
    if (i != replaced) all = pl_and(c->object.ctx, all, c->bindings.at[i].optimum);
  return all;
}

void pl_cnf_bind(cnf *c, const ref_array *objective, ref optimum, model *witness) {
  context *const ctx = c->object.ctx;
  binding made = {.optimum = pl_pin(ctx, optimum)};
  pl_keep_all(ctx, &made.objective, objective->at, objective->size);
  if (!pl_ok(ctx) || !RESERVE(ctx, c->bindings, c->bindings.size + 1)) {
    free_binding(ctx, made);
    return;
  }

  const size_t place = find_binding(c, objective);
  if (place < c->bindings.size)
    free_binding(ctx, c->bindings.at[place]);
  else
    c->bindings.size++;
  c->bindings.at[place] = made;

  pl_share(witness);
  pl_release(c->witness);
  c->witness = witness;
}

static bool is_named(const context *ctx, ref variable) {
  const node *const n = pl_node(ctx, variable);
  return !pl_constant(variable) && pl_name(n->kind == NODE_VARIABLE ? n : pl_node(ctx, n->first));
}

void pl_put_names(context *ctx, text *out, const char *opening, const ref *variables,
                  size_t count) {
  text name = {0};
  for (size_t i = 0; i < count && pl_tick(ctx, 5); i++) {
    if (!is_named(ctx, variables[i])) continue;
    name.size = 0;
    pl_put_name(ctx, &name, variables[i]);
    if (!pl_terminate(ctx, &name)) break;
    pl_put(ctx, out, opening);
    pl_put_number(ctx, out, (wide)i + 1);
    pl_put(ctx, out, " ");
    pl_put_line_safe(ctx, out, name.at);
    pl_put(ctx, out, "\n");
  }
  RELEASE(ctx, name);
}

void pl_put_cnf(const cnf *c, text *out) {
  context *const ctx = c->object.ctx;
  const node n = *pl_node(ctx, c->set);
  clauses view = pl_clauses_of(ctx, c->set);
  view.count = c->count;
  pl_put_names(ctx, out, "c var ", n.list->items, n.length);
  pl_put_dimacs(ctx, out, n.length, &view, NULL, 0);
}
