#include "model/rewrite.h"

typedef struct {
  context *ctx;
  edits changes;
  instance *out;
  uint64_t *unit_weights; // by literal: the weight of its soft unit clauses
  // The constraint that is being written.
  uint32_t *places; // by variable: in `terms`, from 1
  weighted_array terms;
  uint64_t missing;
  lit_array clause;
} writer;

static void credit(writer *w, uint64_t weight) { w->missing -= MIN(w->missing, weight); }

static void add_term(writer *w, weighted t) {
  const lit representative =
      w->changes.representatives ? w->changes.representatives[pl_variable(t.literal)] : 0;
  if (representative) t.literal = pl_flip_if(representative, pl_negated(t.literal));
  if (w->changes.fixed->is_true[t.literal]) credit(w, t.weight);
  if (!pl_is_open(w->changes.fixed, t.literal)) return;

  uint32_t *const place = &w->places[pl_variable(t.literal)];
  if (!*place) {
    if (PUSH(w->ctx, w->terms, t)) *place = (uint32_t)w->terms.size;
    return;
  }
  weighted *const own = &w->terms.at[*place - 1];
  if (own->literal == t.literal) {
    own->weight += t.weight;
    return;
  }
  const uint64_t both = MIN(own->weight, t.weight);
  credit(w, both);
  if (t.weight > own->weight) *own = t;
  own->weight -= both;
}

// Lowers each weight to the degree that is still missing, and returns their total.
static wide saturate(writer *w) {
  wide total = 0;
  size_t kept = 0;
  for (size_t i = 0; i < w->terms.size; i++) {
    const weighted t = {w->terms.at[i].literal, MIN(w->terms.at[i].weight, w->missing)};
    w->places[pl_variable(t.literal)] = 0;
    if (t.weight) w->terms.at[kept++] = t;
    total += t.weight;
  }
  w->terms.size = kept;
  return total;
}

static void write_clause(writer *w, clauses *to) {
  w->clause.size = 0;
  for (size_t i = 0; i < w->terms.size; i++) PUSH(w->ctx, w->clause, w->terms.at[i].literal);
  pl_clauses_add(w->ctx, to, w->clause.at, w->clause.size);
}

// In a row such as 3y + a + b + c >= 3, all the others must hold if y does not. Binary clauses say
// the same, with a tighter LP relaxation. A row that spells a binary number stays, for
// binary_expansions.h.
static bool write_as_pairs(writer *w, wide total) {
  const weighted *largest = w->terms.at, *smallest = w->terms.at;
  for (const weighted *t = w->terms.at; t < w->terms.at + w->terms.size; t++) {
    if (t->weight > largest->weight) largest = t;
    if (t->weight < smallest->weight) smallest = t;
  }
  const wide rest = total - largest->weight;
  if (largest->weight < w->missing || rest < w->missing || rest - smallest->weight >= w->missing)
    return false;
  const size_t others = w->terms.size - 1;
  if (others < 64 && rest == (((wide)1 << others) - 1) * smallest->weight) return false;

  for (const weighted *t = w->terms.at; t < w->terms.at + w->terms.size; t++)
    if (t != largest)
      pl_clauses_add(w->ctx, &w->out->hard, (const lit[]){largest->literal, t->literal}, 2);
  return true;
}

static void write_hard(writer *w, wide total) {
  instance *const p = w->out;
  if (total < w->missing) total = w->terms.size = 0;
  if (total == (wide)w->missing * (wide)w->terms.size) {
    write_clause(w, &p->hard);
  } else if (!write_as_pairs(w, total)) {
    PUSH(w->ctx, p->rows, (row){p->terms.size, w->terms.size, w->missing});
    APPEND(w->ctx, p->terms, w->terms.at, w->terms.size);
  }
}

// `weight` is 0 for a hard one.
static void finish_constraint(writer *w, uint64_t weight) {
  const wide total = saturate(w);
  if (!w->missing) return;
  if (!weight) {
    write_hard(w, total);
  } else if (!w->terms.size) {
    w->out->offset += weight;
  } else if (w->terms.size == 1) {
    w->unit_weights[w->terms.at[0].literal] += weight;
  } else {
    write_clause(w, &w->out->soft);
    PUSH(w->ctx, w->out->weights, weight);
  }
  w->terms.size = 0;
}

// Of two soft units on one variable, the lighter is always paid.
static void write_units(writer *w) {
  for (uint32_t v = 1; v <= w->out->variables && pl_tick(w->ctx, 1); v++) {
    const uint64_t *const weights = w->unit_weights + pl_positive(v);
    const uint64_t paid = MIN(weights[0], weights[1]);
    w->out->offset += paid;
    if (weights[0] == weights[1]) continue;
    const lit wanted = pl_flip_if(pl_positive(v), weights[1] > weights[0]);
    pl_clauses_add(w->ctx, &w->out->soft, &wanted, 1);
    PUSH(w->ctx, w->out->weights, w->unit_weights[wanted] - paid);
  }
}

void pl_rewrite(edits changes, instance *out) {
  context *const ctx = changes.fixed->ctx;
  const matrix *const m = changes.fixed->matrix;
  *out = (instance){.variables = m->variables};
  writer w = {ctx, changes, out, NEW(ctx, uint64_t, pl_literal_count(m->variables)),
              NEW(ctx, uint32_t, (size_t)m->variables + 1)};
  for (size_t i = 0; i < m->constraints.size && pl_ok(ctx); i++) {
    const pb_constraint *const c = &m->constraints.at[i];
    w.missing = c->degree;
    for (uint32_t k = 0; k < c->size && w.missing; k++) add_term(&w, pl_terms(m, c)[k]);
    finish_constraint(&w, c->weight);
    pl_tick(ctx, 2 + c->size / 2);
  }

  for (size_t at = 0; changes.added && at < changes.added->lits.size && pl_ok(ctx); at++) {
    for (w.missing = 1; changes.added->lits.at[at]; at++)
      add_term(&w, (weighted){changes.added->lits.at[at], 1});
    finish_constraint(&w, 0);
    pl_tick(ctx, 5);
  }
  if (pl_ok(ctx)) write_units(&w);

  pl_free(ctx, w.unit_weights);
  pl_free(ctx, w.places);
  RELEASE(ctx, w.terms, w.clause);
}
