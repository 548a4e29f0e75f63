// Cutting planes, all derived in whole numbers. Clique cuts (Padberg, 1973) merge binary clauses;
// the other rows are rounded.
#include "lp/cuts.h"

#include <math.h>

// Ten times the simplex method's tolerance, so that a row that it holds is never added again.
static const double violated = 1e-6;

// A cut through a value that is nearly 0 or 1 would be too shallow.
static bool is_fractional(const relaxation *r, lit l) {
  return fabs(r->value[l] - 0.5) <= 0.5 - pl_tuning(r->lp.ctx)->lp.least_cut_depth;
}

// Hits each literal that shares a binary hard clause with `l`, if it has had `level` hits so far.
static void count_partners(relaxation *r, lit l, uint32_t level, keyed_array *listed) {
  const matrix *const m = r->matrix;
  const occurrence *const end = pl_end_of_uses(m, l);
  for (const occurrence *o = pl_first_use(m, l); o < end && o->constraint < m->hard_count; o++) {
    const lit partner = pl_partner(m, o->constraint, l);
    if (!partner || r->hits[partner] != level) continue;
    r->hits[partner]++;
    if (listed)
      PUSH(r->lp.ctx, *listed, (keyed){(uint64_t)(1e6 * MAX(r->value[partner], 0)), partner});
  }
  pl_tick_within(r->lp.ctx, (size_t)(end - pl_first_use(m, l)) / 2);
}

// Grows two literals that cannot both be false into as many as it can, and adds that row. Without a
// `second`, it adds the row only if it is violated. A literal can join if all the members so far
// have hit it. The most nearly false are tried first.
static bool add_clique(relaxation *r, lit first, lit second) {
  context *const ctx = r->lp.ctx;
  r->order.size = r->terms.size = 0;
  PUSH(ctx, r->terms, (weighted){first, 1});
  count_partners(r, first, 0, &r->order);
  pl_sort_within(ctx, r->order.at, r->order.size);

  const double worthwhile = pl_tuning(ctx)->lp.least_cut_depth;
  double falsity = 1 - r->value[first];
  for (size_t i = second ? 0 : 1; i <= r->order.size && pl_ok(ctx); i++) {
    const lit next = i ? (lit)r->order.at[i - 1].value : second;
    if (r->hits[next] != r->terms.size) continue;
    if (!second && r->value[next] > 1 - violated && falsity < 1 + worthwhile) break;
    count_partners(r, next, (uint32_t)r->terms.size, NULL);
    PUSH(ctx, r->terms, (weighted){next, 1});
    falsity += 1 - r->value[next];
  }

  for (size_t i = 0; i < r->order.size; i++) r->hits[r->order.at[i].value] = 0;
  if (!pl_tick(ctx, 3 * r->order.size) || (!second && falsity < 1 + worthwhile)) return false;
  pl_relaxation_add(r, r->terms.at, r->terms.size, r->terms.size - 1);
  return true;
}

static bool add_rounding(relaxation *r, const pb_constraint *c) {
  const inequality whole = pl_over_columns(r, pl_terms(r->matrix, c), c->size, c->degree);
  return pl_add_rounding(&r->lp, whole, &r->cut);
}

// `broken` is the literal of a soft clause's own column, if it has one.
static void add_constraint(relaxation *r, const pb_constraint *c, lit broken) {
  r->terms.size = 0;
  APPEND(r->lp.ctx, r->terms, pl_terms(r->matrix, c), c->size);
  if (broken) PUSH(r->lp.ctx, r->terms, (weighted){broken, 1});
  lp_row *const added = pl_relaxation_add(r, r->terms.at, r->terms.size, c->degree);
  if (added) added->is_equation = r->other_sides[c - r->matrix->constraints.at] != 0;
}

// One clique makes many binary clauses redundant, so a literal joins only one in each round.
static bool add_pair(relaxation *r, const weighted *terms, uint8_t *covered) {
  if (covered[terms[0].literal] && covered[terms[1].literal]) return false;
  if (!add_clique(r, terms[0].literal, terms[1].literal)) return false;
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
    const pb_constraint *const c = &m->constraints.at[i];
    if (c->weight && c->size == 1) continue;
    const weighted *const terms = pl_terms(m, c);
    const lit broken = c->weight ? pl_positive(++column) : LIT_FALSE;
    double missing = (double)c->degree - r->value[broken];
    for (uint32_t k = 0; k < c->size; k++)
      missing -= (double)terms[k].weight * r->value[terms[k].literal];
    if (missing <= violated * (double)c->largest * (1 + c->size / 16.0)) continue;

    if (c->size == 2 && c->degree == 1 && !broken && !r->other_sides[i]) {
      added += add_pair(r, terms, covered);
    } else {
      add_constraint(r, c, broken);
      added++;
    }
  }
  pl_free(ctx, covered);
  return added;
}

size_t pl_add_cuts(relaxation *r) {
  context *const ctx = r->lp.ctx;
  const matrix *const m = r->matrix;
  size_t added = 0;
  uint8_t *const covered = NEW(ctx, uint8_t, pl_literal_count(m->variables));
  for (lit l = 2; l < pl_literal_count(m->variables) && pl_ok(ctx); l++) {
    if (covered[l] || !is_fractional(r, l)) continue;
    if (!add_clique(r, l, LIT_FALSE)) continue;
    for (size_t i = 0; i < r->terms.size; i++) covered[r->terms.at[i].literal] = 1;
    added++;
  }

  pl_free(ctx, covered);
  for (size_t i = 0; i < m->hard_count && pl_tick(ctx, 1); i++)
    if (m->constraints.at[i].largest > 1) added += add_rounding(r, &m->constraints.at[i]);
  return added;
}
