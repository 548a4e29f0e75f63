#include "lp/factors.h"

#include "base/task.h"

#include <math.h>

static const double negligible = 1e-13; // beside rows of length 1, rounding noise

typedef struct {
  const triplet_array *entries;
  bool by_row, is_reversed, has_diagonal;
} triangle;

// Appends a step for each row or column of the triangular factor that is not the identity's.
static void append(context *ctx, factors *f, step_list *to, const eliminator *e, triangle t) {
  const size_t size = e->order.size, count = t.entries->size;
  f->ends.size = 0;
  if (!EXTEND(ctx, f->ends, size) || !RESERVE(ctx, to->nonzeros, to->nonzeros.size + count) ||
      !RESERVE(ctx, to->steps, to->steps.size + size))
    return;
  for (size_t i = 0; i < count; i++)
    f->ends.at[t.by_row ? t.entries->at[i].row : t.entries->at[i].column]++;

  for (size_t k = 0; k < size; k++) {
    const uint32_t pivot = e->order.at[t.is_reversed ? size - 1 - k : k];
    const uint32_t first = (uint32_t)to->nonzeros.size, end = first + f->ends.at[pivot];
    const double scale = t.has_diagonal ? 1 / e->diagonal.at[pivot] : 1;
    if (end > first || scale != 1)
      to->steps.at[to->steps.size++] = (factor_step){pivot, first, end, false, scale};
    f->ends.at[pivot] = first;
    to->nonzeros.size = end;
  }

  for (size_t i = 0; i < count; i++) {
    const triplet x = t.entries->at[i];
    to->nonzeros.at[f->ends.at[t.by_row ? x.row : x.column]++] =
        (nonzero){t.by_row ? x.column : x.row, x.value};
  }
  pl_tick_within(ctx, (size + count) / 2);
}

void pl_factors_load(context *ctx, factors *f, const eliminator *e) {
  step_list *const all[] = {&f->forward, &f->backward, &f->changes};
  for (size_t i = 0; i < 3; i++) all[i]->steps.size = all[i]->nonzeros.size = 0;
  append(ctx, f, &f->forward, e, (triangle){&e->lower});
  append(ctx, f, &f->forward, e, (triangle){&e->upper, .is_reversed = true, .has_diagonal = true});
  append(ctx, f, &f->backward, e, (triangle){&e->upper, .by_row = true, .has_diagonal = true});
  append(ctx, f, &f->backward, e, (triangle){&e->lower, .by_row = true, .is_reversed = true});
}

void pl_factors_free(context *ctx, factors *f) {
  step_list *const all[] = {&f->forward, &f->backward, &f->changes};
  for (size_t i = 0; i < 3; i++) {
    RELEASE(ctx, all[i]->steps, all[i]->nonzeros);
  }
  RELEASE(ctx, f->ends);
}

void pl_factors_replace(context *ctx, factors *f, uint32_t place, const double *solved,
                        size_t size) {
  nonzero_array *const nonzeros = &f->changes.nonzeros;
  const uint32_t first = (uint32_t)nonzeros->size;
  if (!RESERVE(ctx, *nonzeros, first + size)) return;
  uint32_t end = first;
  for (uint32_t i = 0; i < size; i++) {
    nonzeros->at[end] = (nonzero){i, solved[i]};
    end += fabs(solved[i]) > negligible && i != place;
  }
  nonzeros->size = end;
  PUSH(ctx, f->changes.steps, (factor_step){place, first, end, false, 1 / solved[place]});
  pl_tick_within(ctx, size / 10);
}

void pl_factors_add_row(context *ctx, factors *f, uint32_t place) {
  const uint32_t first = (uint32_t)f->changes.nonzeros.size;
  PUSH(ctx, f->changes.steps, (factor_step){place, first, first, true, 1});
}

void pl_factors_add_entry(context *ctx, factors *f, nonzero entry) {
  if (pl_ok(ctx) && PUSH(ctx, f->changes.nonzeros, entry)) LAST(f->changes.steps).end++;
}

// Each of these returns its work, in operations.

static inline size_t scatter(const factor_step *s, const nonzero *nonzeros, double *vector) {
  const double x = vector[s->pivot] * s->scale;
  if (fabs(x) < negligible) {
    vector[s->pivot] = 0;
    return 1;
  }
  vector[s->pivot] = x;
  for (uint32_t i = s->first; i < s->end; i++) vector[nonzeros[i].index] -= x * nonzeros[i].value;
  return 6 + s->end - s->first;
}

// Two sums let the processor overlap the additions.
static inline size_t gather(const factor_step *s, const nonzero *nonzeros, double *vector) {
  double even = 0, odd = 0;
  uint32_t i = s->first;
  for (; i + 1 < s->end; i += 2) {
    even += vector[nonzeros[i].index] * nonzeros[i].value;
    odd += vector[nonzeros[i + 1].index] * nonzeros[i + 1].value;
  }
  if (i < s->end) even += vector[nonzeros[i].index] * nonzeros[i].value;
  vector[s->pivot] = (vector[s->pivot] - even - odd) * s->scale;
  return 6 + s->end - s->first;
}

static size_t apply(const step_list *list, double *vector) {
  size_t work = 0;
  for (size_t k = 0; k < list->steps.size; k++) {
    const factor_step *const s = &list->steps.at[k];
    work += s->is_transposed ? gather(s, list->nonzeros.at, vector)
                             : scatter(s, list->nonzeros.at, vector);
  }
  return work;
}

void pl_factors_solve(context *ctx, const factors *f, double *vector) {
  const size_t work = apply(&f->forward, vector);
  pl_tick_within(ctx, (work + apply(&f->changes, vector)) / 10);
}

void pl_factors_solve_transposed(context *ctx, const factors *f, double *vector) {
  size_t work = 0;
  for (size_t k = f->changes.steps.size; k--;) {
    const factor_step *const s = &f->changes.steps.at[k];
    work += s->is_transposed ? scatter(s, f->changes.nonzeros.at, vector)
                             : gather(s, f->changes.nonzeros.at, vector);
  }
  pl_tick_within(ctx, (work + apply(&f->backward, vector)) / 10);
}
