// A variable that is only in hard clauses can give way to their resolvents, if those are no more
// (Eén and Biere, 2005). The matrix does not list the new clauses, so the neighbours of an
// eliminated variable wait for the next round.
#include "model/presolve/steps.h"

#include "base/sort.h"

enum {
  LONGEST_RESOLVENT = 20, // MiniSat's limit
  MOST_PAIRS = 400,       // of clauses to resolve; with more, too few are tautologies
};

typedef struct {
  reduction *reduction;
  uint8_t *is_marked; // by literal
  uint8_t *must_wait; // by variable
  lit_array clause;
} resolver;

static bool is_only_in_hard_clauses(const matrix *m, lit l) {
  for (const occurrence *o = pl_first_use(m, l); o < pl_end_of_uses(m, pl_not(l)); o++)
    if (o->constraint >= m->hard_count || m->constraints.at[o->constraint].degree != 1)
      return false;
  return true;
}

// Starts the clause again with the constraint's literals, `first` first.
static void copy_clause(resolver *s, const pb_constraint *c, lit first) {
  const weighted *const terms = pl_terms(&s->reduction->matrix, c);
  s->clause.size = 0;
  PUSH(s->reduction->ctx, s->clause, first);
  for (uint32_t i = 0; i < c->size; i++)
    if (terms[i].literal != first) PUSH(s->reduction->ctx, s->clause, terms[i].literal);
}

// Adds the resolvents of one clause that has `l`. False if one is too long, or they pass `most`.
static bool resolve(resolver *s, const pb_constraint *c, lit l, size_t most) {
  reduction *const r = s->reduction;
  const matrix *const m = &r->matrix;
  copy_clause(s, c, l);
  for (size_t i = 1; i < s->clause.size; i++) s->is_marked[s->clause.at[i]] = true;

  bool is_bounded = pl_ok(r->ctx);
  for (const occurrence *o = pl_first_use(m, pl_not(l));
       is_bounded && o < pl_end_of_uses(m, pl_not(l)); o++) {
    const pb_constraint *const other = &m->constraints.at[o->constraint];
    bool is_tautology = false;
    for (const weighted *t = pl_terms(m, other); t < pl_terms(m, other) + other->size; t++) {
      is_tautology |= s->is_marked[pl_not(t->literal)];
      if (t->literal != pl_not(l) && !s->is_marked[t->literal]) PUSH(r->ctx, s->clause, t->literal);
    }
    if (!is_tautology) pl_clauses_add(r->ctx, &r->added, s->clause.at + 1, s->clause.size - 1);
    is_bounded =
        is_tautology || (s->clause.size <= LONGEST_RESOLVENT + 1 && r->added.count <= most);
    s->clause.size = c->size;
    pl_tick_within(r->ctx, 3 + other->size);
  }
  for (size_t i = 1; i < s->clause.size; i++) s->is_marked[s->clause.at[i]] = false;
  return is_bounded;
}

static void retire_clauses(resolver *s, lit l) {
  reduction *const r = s->reduction;
  const matrix *const m = &r->matrix;
  for (const occurrence *o = pl_first_use(m, l); o < pl_end_of_uses(m, l); o++) {
    copy_clause(s, &m->constraints.at[o->constraint], l);
    pl_clauses_add(r->ctx, r->reconstruction, s->clause.at, s->clause.size);
    for (size_t i = 0; i < s->clause.size; i++) s->must_wait[pl_variable(s->clause.at[i])] = true;
    pl_drop_constraint(r, o->constraint);
  }
}

static void try_to_eliminate(resolver *s, lit l) {
  reduction *const r = s->reduction;
  const matrix *const m = &r->matrix;
  const size_t count = r->added.count, size = r->added.lits.size;
  const size_t most = count + pl_use_count(m, l) + pl_use_count(m, pl_not(l));
  for (const occurrence *o = pl_first_use(m, l); o < pl_end_of_uses(m, l); o++) {
    if (resolve(s, &m->constraints.at[o->constraint], l, most)) continue;
    r->added.count = count;
    r->added.lits.size = size;
    return;
  }
  retire_clauses(s, l);
  retire_clauses(s, pl_not(l));
}

void pl_eliminate_variables(reduction *r) {
  const matrix *const m = &r->matrix;
  resolver s = {r, NEW(r->ctx, uint8_t, pl_literal_count(m->variables)),
                NEW(r->ctx, uint8_t, (size_t)m->variables + 1)};
  keyed_array order = {0};
  for (lit l = 2; l < pl_literal_count(m->variables) && pl_has_time(r, 2); l += 2) {
    const size_t pairs = pl_use_count(m, l) * pl_use_count(m, pl_not(l));
    if (pairs && pairs <= MOST_PAIRS && pl_is_open(&r->fixed, l) && is_only_in_hard_clauses(m, l))
      PUSH(r->ctx, order, (keyed){pairs, l});
  }
  pl_sort_within(r->ctx, order.at, order.size);

  for (size_t i = 0; i < order.size && pl_has_time(r, 4); i++)
    if (!s.must_wait[pl_variable((lit)order.at[i].value)])
      try_to_eliminate(&s, (lit)order.at[i].value);
  pl_free(r->ctx, s.is_marked);
  pl_free(r->ctx, s.must_wait);
  RELEASE(r->ctx, s.clause);
  RELEASE(r->ctx, order);
}
