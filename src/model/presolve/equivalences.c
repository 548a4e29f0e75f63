// Equivalent literal substitution replaces each strongly connected component of the binary
// implication graph by a representative (Tarjan, 1972).
#include "model/presolve/steps.h"

#define DONE UINT32_MAX

typedef struct {
  lit literal;
  uint32_t number;
  const occurrence *next;
} visit;

typedef struct {
  reduction *reduction;
  uint32_t *lowest; // by literal: Tarjan's low link; 0 before its visit, and DONE after
  uint32_t visits;
  ARRAY(visit) path;
  lit_array open;
} walker;

static void enter(walker *w, lit l) {
  context *const ctx = w->reduction->ctx;
  w->lowest[l] = ++w->visits;
  PUSH(ctx, w->path, (visit){l, w->visits, pl_first_use(&w->reduction->matrix, pl_not(l))});
  PUSH(ctx, w->open, l);
}

// The negations form a component too, whose first variable is the same.
static void close_component(walker *w, lit root) {
  reduction *const r = w->reduction;
  size_t start = w->open.size;
  lit first = root;
  while (w->open.at[--start] != root) first = MIN(first, w->open.at[start]);

  while (w->open.size > start) {
    const lit l = POP(w->open);
    w->lowest[l] = DONE;
    r->is_refuted |= l == pl_not(first);
    if (l == first || r->protections[pl_variable(l)] || r->representatives[pl_variable(l)] ||
        !pl_is_open(&r->fixed, l))
      continue;
    r->representatives[pl_variable(l)] = pl_flip_if(first, pl_negated(l));
    pl_clauses_add(r->ctx, r->reconstruction, (const lit[]){l, pl_not(first)}, 2);
    pl_clauses_add(r->ctx, r->reconstruction, (const lit[]){pl_not(l), first}, 2);
    r->changes++;
  }
}

static void advance(walker *w) {
  const matrix *const m = &w->reduction->matrix;
  visit *const top = &LAST(w->path);
  const lit from = top->literal;
  for (; top->next < pl_end_of_uses(m, pl_not(from)); top->next++) {
    const lit to = pl_partner(m, top->next->constraint, pl_not(from));
    if (!to || !pl_is_open(&w->reduction->fixed, to)) continue;
    if (!w->lowest[to]) {
      enter(w, to);
      return;
    }
    w->lowest[from] = MIN(w->lowest[from], w->lowest[to]);
  }
  pl_tick_within(w->reduction->ctx, pl_use_count(m, pl_not(from)));
  if (POP(w->path).number == w->lowest[from]) close_component(w, from);
}

// It is linear, so it needs no limit.
void pl_merge_equivalences(reduction *r) {
  const size_t literals = pl_literal_count(r->matrix.variables);
  walker w = {r, NEW(r->ctx, uint32_t, literals)};
  for (lit l = 2; l < literals && pl_ok(r->ctx); l++) {
    if (!w.lowest[l] && pl_is_open(&r->fixed, l) && pl_use_count(&r->matrix, l)) enter(&w, l);
    while (w.path.size && pl_tick(r->ctx, 2) && pl_ok(r->ctx)) advance(&w);
  }
  pl_free(r->ctx, w.lowest);
  RELEASE(r->ctx, w.path, w.open);
}
