#include "optimise/lp/basis.h"

#include <float.h>
#include <math.h>
#include <string.h>

// Rows have length 1, so these are relative. An entry below the first is rounding noise, and a
// tight row within the second is tight.
static const double negligible = 1e-11, settled = 1e-9;

// Of the inverse's side, so that small bases are not copied at each pivot.
enum { LEAST_GROWTH = 24 };

bool pl_basis_reserve(simplex *lp) {
  if (lp->size < lp->capacity) return true;
  if (lp->size >= lp->largest) return false;

  const uint32_t capacity = MIN(lp->capacity + lp->capacity / 2 + LEAST_GROWTH, lp->largest);
  double *const inverse = pl_resize(lp->ctx, NULL, (size_t)capacity * capacity, sizeof *inverse);
  if (!inverse) return false;
  for (size_t i = 0; i < lp->size && pl_tick(lp->ctx, lp->size / 4); i++)
    memcpy(inverse + i * capacity, pl_inverse_row(lp, i), lp->size * sizeof *inverse);
  pl_free(lp->ctx, lp->inverse);
  lp->inverse = inverse;
  lp->capacity = capacity;
  return pl_ok(lp->ctx);
}

static void add_multiple(double *restrict to, const double *restrict from, double factor,
                         size_t size) {
  for (size_t i = 0; i < size; i++) to[i] += factor * from[i];
}

// A touched column never holds an exact zero, which is how it is told from the others.
static void touch(simplex *lp, uint32_t column, double amount) {
  if (lp->by_column[column] == 0) lp->touched.at[lp->touched.size++] = column;
  lp->by_column[column] += amount;
  if (lp->by_column[column] == 0) lp->by_column[column] = DBL_MIN;
}

void pl_basis_express(simplex *lp, const entry *entries, size_t size) {
  size_t work = size + lp->touched.size;
  while (lp->touched.size) lp->by_column[POP(lp->touched)] = 0;
  memset(lp->by_row, 0, lp->size * sizeof *lp->by_row);
  for (size_t e = 0; e < size; e++) {
    const int32_t place = lp->columns[entries[e].index].place;
    if (place == NOT_BASIC) {
      touch(lp, entries[e].index, entries[e].scaled);
      continue;
    }
    for (size_t i = 0; i < lp->size; i++)
      lp->by_row[i] += entries[e].scaled * pl_inverse_row(lp, i)[place];
    work += lp->size;
  }

  for (size_t i = 0; i < lp->size; i++) {
    if (fabs(lp->by_row[i]) < negligible) lp->by_row[i] = 0;
    if (lp->by_row[i] == 0) continue;
    const lp_row *const r = &lp->rows.at[lp->tight[i]];
    const entry *const terms = pl_row_entries(lp, r);
    for (size_t e = 0; e < r->size; e++)
      if (lp->columns[terms[e].index].place == NOT_BASIC)
        touch(lp, terms[e].index, -lp->by_row[i] * terms[e].scaled);
    work += 2 * r->size;
  }
  pl_spend(lp->ctx, (work + lp->size) / 5);
}

uint32_t pl_basis_admit(simplex *lp, uint32_t column) {
  assert(lp->size < lp->capacity && lp->columns[column].place == NOT_BASIC);
  const uint32_t place = lp->size;
  const entry_array *const entries = &lp->columns[column].entries;
  double *const moves = pl_inverse_row(lp, place);
  memset(moves, 0, place * sizeof *moves);

  for (size_t e = 0; e < entries->size; e++) {
    const int32_t row = lp->rows.at[entries->at[e].index].place;
    if (row == NOT_BASIC) continue;
    add_multiple(moves, pl_inverse_row(lp, (size_t)row), -entries->at[e].scaled, place);
    pl_spend(lp->ctx, place / 25);
  }

  for (size_t i = 0; i < place; i++) pl_inverse_row(lp, i)[place] = 0;
  moves[place] = 1;
  lp->by_row[place] = lp->by_column[column];
  lp->basic[place] = column;
  lp->columns[column].place = (int32_t)place;
  pl_spend(lp->ctx, place / 4);
  return lp->size++;
}

static void nudge(simplex *lp, uint32_t column, double amount) {
  lp_column *const c = &lp->columns[column];
  c->value += amount;
  for (size_t e = 0; e < c->entries.size; e++)
    lp->rows.at[c->entries.at[e].index].excess += amount * c->entries.at[e].scaled;
  pl_spend(lp->ctx, 1 + c->entries.size / 5);
}

void pl_basis_replace(simplex *lp, uint32_t place, double amount) {
  double *const pivot = pl_inverse_row(lp, place);
  const double scale = 1 / lp->by_row[place];
  uint32_t *const nonzero = lp->nonzero;
  size_t count = 0, changed = 0;
  for (uint32_t k = 0; k < lp->size; k++) {
    pivot[k] = fabs(pivot[k]) < negligible ? 0 : pivot[k] * scale;
    if (pivot[k] != 0) nonzero[count++] = k;
  }

  // An indexed update costs about four of a vectorised one.
  const bool sparse = 4 * count < lp->size;
  for (size_t i = 0; i < lp->size; i++) {
    const double factor = -lp->by_row[i];
    if (factor == 0 || i == place) continue;
    double *const other = pl_inverse_row(lp, i);
    if (!sparse) add_multiple(other, pivot, factor, lp->size);
    for (size_t k = 0; sparse && k < count; k++) other[nonzero[k]] += factor * pivot[nonzero[k]];
    changed++;
  }
  for (size_t k = 0; k < count; k++) nudge(lp, lp->basic[nonzero[k]], amount * pivot[nonzero[k]]);
  pl_spend(lp->ctx, (changed * MIN(4 * count, lp->size) / 25 + lp->size / 4));
}

void pl_basis_drop(simplex *lp, uint32_t place, uint32_t column) {
  assert(place < lp->size && lp->columns[column].place != NOT_BASIC);
  const uint32_t last = --lp->size, freed = (uint32_t)lp->columns[column].place;
  if (place != last) {
    memcpy(pl_inverse_row(lp, place), pl_inverse_row(lp, last), (last + 1) * sizeof *lp->inverse);
    lp->tight[place] = lp->tight[last];
    lp->dual[place] = lp->dual[last];
    lp->rows.at[lp->tight[place]].place = (int32_t)place;
  }

  for (size_t i = 0; i < last; i++) pl_inverse_row(lp, i)[freed] = pl_inverse_row(lp, i)[last];
  lp->basic[freed] = lp->basic[last];
  lp->columns[lp->basic[freed]].place = (int32_t)freed;
  lp->columns[column].place = NOT_BASIC;
  pl_spend(lp->ctx, last / 3);
}

const double *pl_basis_plain_duals(const simplex *lp) {
  double *const costs = lp->direction;
  size_t count = 0;
  for (uint32_t k = 0; k < lp->size; k++) {
    const lp_column *const c = &lp->columns[lp->basic[k]];
    costs[count] = (double)c->cost * c->unit / lp->cost_scale;
    if (c->cost) lp->nonzero[count++] = k;
  }

  for (size_t i = 0; i < lp->size; i++) {
    const double *const moves = pl_inverse_row(lp, i);
    double total = 0;
    for (size_t k = 0; k < count; k++) total += costs[k] * moves[lp->nonzero[k]];
    lp->plain_dual[i] = total;
  }
  pl_spend(lp->ctx, lp->size * (count + 2) / 10);
  return lp->plain_dual;
}

void pl_basis_move(simplex *lp, uint32_t column, double value) {
  nudge(lp, column, value - lp->columns[column].value);
}

void pl_basis_settle(simplex *lp) {
  bool moved = false;
  memset(lp->direction, 0, lp->size * sizeof *lp->direction);
  for (size_t i = 0; i < lp->size; i++) {
    const double excess = lp->rows.at[lp->tight[i]].excess;
    if (fabs(excess) < settled) continue;
    add_multiple(lp->direction, pl_inverse_row(lp, i), -excess, lp->size);
    pl_spend(lp->ctx, lp->size / 25);
    moved = true;
  }
  for (size_t k = 0; moved && k < lp->size; k++)
    if (fabs(lp->direction[k]) > negligible) nudge(lp, lp->basic[k], lp->direction[k]);
  pl_spend(lp->ctx, lp->size / 4);
}

bool pl_basis_refresh(simplex *lp) {
  for (size_t i = 0; i < lp->rows.size; i++) {
    lp_row *const r = &lp->rows.at[i];
    const entry *const terms = pl_row_entries(lp, r);
    r->excess = -(double)r->bound * r->scale;
    for (size_t e = 0; e < r->size; e++)
      r->excess += terms[e].scaled * lp->columns[terms[e].index].value;
  }

  pl_basis_settle(lp);
  for (uint32_t j = 0; j < lp->width; j++) lp->columns[j].reduced = lp->columns[j].priced;
  double error = 0;
  for (size_t i = 0; i < lp->size; i++) {
    const lp_row *const r = &lp->rows.at[lp->tight[i]];
    const entry *const terms = pl_row_entries(lp, r);
    for (size_t e = 0; e < r->size; e++)
      lp->columns[terms[e].index].reduced -= lp->dual[i] * terms[e].scaled;
    error += fabs(r->excess);
  }

  for (size_t k = 0; k < lp->size; k++) {
    error += fabs(lp->columns[lp->basic[k]].reduced) / 100;
    lp->columns[lp->basic[k]].reduced = 0;
  }
  pl_spend(lp->ctx, (lp->entries.size + lp->width) / 3);
  return error < pl_tuning(lp->ctx)->lp.most_drift;
}

void pl_basis_reset(simplex *lp) {
  for (size_t i = 0; i < lp->rows.size; i++) lp->rows.at[i].weight = 1;
  while (lp->size) {
    lp->rows.at[lp->tight[--lp->size]].place = NOT_BASIC;
    lp->columns[lp->basic[lp->size]].place = NOT_BASIC;
  }
  for (uint32_t j = 0; j < lp->width; j++)
    lp->columns[j].value = lp->columns[j].priced < 0 ? lp->columns[j].high : lp->columns[j].low;
  pl_basis_refresh(lp);
}
