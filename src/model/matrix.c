#include "model/matrix.h"

#include "base/numbers.h"

// `seen` is all zero before and after.
static void add_clause(context *ctx, matrix *m, uint8_t *seen, const lit *clause, uint64_t weight) {
  const size_t first = m->terms.size;
  bool tautology = false;
  for (; *clause; clause++) {
    tautology |= seen[pl_not(*clause)];
    if (!seen[*clause]) m->terms.at[m->terms.size++] = (weighted){*clause, 1};
    seen[*clause] = 1;
  }
  for (size_t i = first; i < m->terms.size; i++) seen[m->terms.at[i].literal] = 0;
  if (tautology)
    m->terms.size = first;
  else
    PUSH(ctx, m->constraints,
         (pb_constraint){first, (uint32_t)(m->terms.size - first), 1, 1, weight});
}

static void add_row(context *ctx, matrix *m, const weighted *terms, row r) {
  assert(r.degree > 0);
  uint64_t divisor = 0, largest = 0;
  for (size_t i = 0; i < r.size; i++) {
    divisor = pl_gcd(MIN(terms[i].weight, r.degree), divisor);
    largest = MAX(largest, MIN(terms[i].weight, r.degree));
  }

  divisor = MAX(divisor, 1);
  PUSH(ctx, m->constraints,
       (pb_constraint){m->terms.size, (uint32_t)r.size, (r.degree - 1) / divisor + 1,
                       largest / divisor, 0});
  for (size_t i = 0; i < r.size; i++)
    m->terms.at[m->terms.size++] =
        (weighted){terms[i].literal, MIN(terms[i].weight, r.degree) / divisor};
}

static void add_soft_clauses(context *ctx, matrix *m, uint8_t *seen, const instance *p) {
  for (size_t i = 0, at = 0; i < p->soft.count && pl_tick(ctx, 3);
       i++, at = pl_next_clause(&p->soft, at)) {
    if (p->weights.at[i]) add_clause(ctx, m, seen, p->soft.lits.at + at, p->weights.at[i]);
  }
}

static void index_by_literal(context *ctx, matrix *m) {
  const size_t literals = pl_literal_count(m->variables);
  m->starts = NEW(ctx, size_t, literals + 1);
  m->occurrences = pl_resize(ctx, NULL, m->terms.size, sizeof *m->occurrences);
  if (!pl_ok(ctx)) return;
  for (size_t i = 0; i < m->terms.size && pl_tick(ctx, 1); i++) m->starts[m->terms.at[i].literal]++;
  for (size_t l = 0; l < literals; l++) m->starts[l + 1] += m->starts[l];
  for (size_t c = m->constraints.size; c-- && pl_tick(ctx, m->constraints.at[c].size);) {
    const weighted *const terms = pl_terms(m, &m->constraints.at[c]);
    for (uint32_t i = 0; i < m->constraints.at[c].size; i++)
      m->occurrences[--m->starts[terms[i].literal]] = (occurrence){(uint32_t)c, terms[i].weight};
  }
}

void pl_matrix_build(context *ctx, matrix *m, const instance *p) {
  *m = (matrix){.variables = p->variables};
  const size_t clause_count = p->hard.count + p->soft.count;
  uint8_t *const seen = NEW(ctx, uint8_t, pl_literal_count(p->variables));
  if (seen &&
      RESERVE(ctx, m->terms,
              p->hard.lits.size + p->soft.lits.size - clause_count + p->terms.size + 1) &&
      RESERVE(ctx, m->constraints, clause_count + p->rows.size)) {
    for (size_t at = 0; at < p->hard.lits.size && pl_tick(ctx, 3);
         at = pl_next_clause(&p->hard, at))
      add_clause(ctx, m, seen, p->hard.lits.at + at, 0);
    for (size_t r = 0; r < p->rows.size && pl_tick(ctx, 2 * p->rows.at[r].size); r++)
      add_row(ctx, m, p->terms.at + p->rows.at[r].first, p->rows.at[r]);
    m->hard_count = m->constraints.size;
    add_soft_clauses(ctx, m, seen, p);
    index_by_literal(ctx, m);
  }
  pl_free(ctx, seen);
}

void pl_matrix_free(context *ctx, matrix *m) {
  RELEASE(ctx, m->constraints, m->terms);
  pl_free(ctx, m->starts);
  pl_free(ctx, m->occurrences);
  *m = (matrix){0};
}
