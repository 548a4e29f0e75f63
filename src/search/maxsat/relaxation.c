#include "search/maxsat/relaxation.h"

#include "base/numbers.h"

enum { MOST_COLUMNS = 30000, MOST_TERMS = 2000000 };

static const double violated = 1e-6;

static bool fill_costs(context *ctx, relaxation *r, weight_array *costs) {
  const matrix *const m = r->matrix;
  if (m->variables > MOST_COLUMNS || m->terms.size > MOST_TERMS ||
      !APPEND(ctx, *costs, NULL, m->variables))
    return false;
  for (size_t i = 0; i < m->constraints.size; i++) {
    const constraint *const c = &m->constraints.at[i];
    if (c->degree >= LARGEST_EXACT / MOST_COLUMNS || c->weight >= LARGEST_EXACT / 2) return false;
    if (!c->weight) continue;
    r->unit = pl_gcd(c->weight, r->unit);
    const lit l = pl_terms(m, c)->literal;
    if (c->size > 1)
      PUSH(ctx, *costs, c->weight);
    else
      costs->at[pl_variable(l) - 1] += pl_negated(l) ? c->weight : 0 - c->weight;
    r->offset += c->size == 1 && !pl_negated(l) ? c->weight : 0;
  }
  return costs->size <= MOST_COLUMNS;
}

bool pl_relaxation_init(context *ctx, relaxation *r, const matrix *m) {
  *r = (relaxation){.matrix = m};
  weight_array costs = {0}; // in two's complement
  const bool fits = fill_costs(ctx, r, &costs) &&
                    pl_simplex_init(ctx, &r->lp, (const int64_t *)costs.at, (uint32_t)costs.size);
  RELEASE(ctx, costs);
  if (!fits) return false;
  r->unit = MAX(r->unit, 1);
  r->value = TAKE(ctx, r->lp.memory, double, pl_literal_count(r->lp.width));
  r->hits = TAKE(ctx, r->lp.memory, uint32_t, pl_literal_count(r->lp.width));
  return pl_ok(ctx);
}

void pl_relaxation_free(relaxation *r) {
  context *const ctx = r->lp.ctx;
  if (!ctx) return;
  RELEASE(ctx, r->row);
  RELEASE(ctx, r->terms);
  RELEASE(ctx, r->order);
  pl_simplex_free(&r->lp);
}

void pl_relaxation_add(relaxation *r, const weighted *terms, size_t size, uint64_t degree) {
  int64_t bound = (int64_t)degree;
  r->row.size = 0;
  for (size_t i = 0; i < size; i++) {
    const int64_t weight = (int64_t)terms[i].weight;
    bound -= pl_negated(terms[i].literal) ? weight : 0;
    PUSH(r->lp.ctx, r->row,
         (entry){.index = pl_variable(terms[i].literal) - 1,
                 .coefficient = pl_negated(terms[i].literal) ? -weight : weight});
  }
  if (pl_ok(r->lp.ctx)) pl_simplex_add_row(&r->lp, r->row.at, size, bound);
}

// `broken` is the literal of a soft clause's own column, if it has one.
static void add_constraint(relaxation *r, const constraint *c, lit broken) {
  r->terms.size = 0;
  APPEND(r->lp.ctx, r->terms, pl_terms(r->matrix, c), c->size);
  if (broken) PUSH(r->lp.ctx, r->terms, (weighted){broken, 1});
  pl_relaxation_add(r, r->terms.at, r->terms.size, c->degree);
}

// One clique makes many binary clauses redundant, so a literal joins only one in each round.
static bool add_pair(relaxation *r, const weighted *terms, uint8_t *covered) {
  if (covered[terms[0].literal] && covered[terms[1].literal]) return false;
  if (!pl_add_clique(r, terms[0].literal, terms[1].literal)) return false;
  for (size_t i = 0; i < r->terms.size; i++) covered[r->terms.at[i].literal] = 1;
  return true;
}

size_t pl_add_violated(relaxation *r) {
  context *const ctx = r->lp.ctx;
  const matrix *const m = r->matrix;
  for (uint32_t j = 0; j < r->lp.width; j++) {
    r->value[pl_positive(j + 1)] = r->lp.columns[j].value;
    r->value[pl_not(pl_positive(j + 1))] = 1 - r->lp.columns[j].value;
  }
  uint8_t *const covered = NEW(ctx, uint8_t, pl_literal_count(m->variables));
  size_t added = 0;
  uint32_t column = m->variables;
  for (size_t i = 0;
       i < m->constraints.size && pl_ok(ctx) && pl_tick(ctx, (2 + m->constraints.at[i].size) / 4);
       i++) {
    const constraint *const c = &m->constraints.at[i];
    if (c->weight && c->size == 1) continue;
    const weighted *const terms = pl_terms(m, c);
    const lit broken = c->weight ? pl_positive(++column) : LIT_FALSE;
    double missing = (double)c->degree - r->value[broken];
    for (uint32_t k = 0; k < c->size; k++)
      missing -= (double)terms[k].weight * r->value[terms[k].literal];
    if (missing <= violated * (double)c->largest * (1 + c->size / 16.0)) continue;
    if (c->size == 2 && c->degree == 1 && !broken) {
      added += add_pair(r, terms, covered);
    } else {
      add_constraint(r, c, broken);
      added++;
    }
  }
  pl_free(ctx, covered);
  return added;
}
