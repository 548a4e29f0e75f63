#include "backend/cutting_planes/conflict.h"

#include "base/numbers.h"

void pl_conflict_clear(conflict_constraint *d) {
  while (d->variables.size) {
    const uint32_t v = POP(d->variables);
    d->weights.at[v] = 0;
    d->is_listed.at[v] = false;
  }
  d->degree = 0;
}

void pl_conflict_add(pb_solver *s, lit l, wide weight) {
  conflict_constraint *const d = &s->conflict;
  const uint32_t v = pl_variable(l);
  if (!pl_pb_open(s, l) && !s->states.at[v].level) {
    if (s->is_true.at[l]) d->degree -= weight;
    return;
  }

  if (!d->is_listed.at[v]) d->variables.at[d->variables.size++] = v;
  d->is_listed.at[v] = true;
  d->degree -= MIN(weight, pl_conflict_weight(d, pl_not(l)));
  d->weights.at[v] += pl_negated(l) ? -weight : weight;
}

void pl_conflict_weaken(conflict_constraint *d, uint32_t v) {
  d->degree -= pl_magnitude(d->weights.at[v]);
  d->weights.at[v] = 0;
}

wide pl_conflict_saturate(pb_solver *s) {
  conflict_constraint *const d = &s->conflict;
  const wide most = MAX(d->degree, 0);
  wide largest = 0;
  size_t kept = 0;
  for (size_t i = 0; i < d->variables.size; i++) {
    const uint32_t v = d->variables.at[i];
    const wide weight = d->weights.at[v] = MAX(MIN(d->weights.at[v], most), -most);
    largest = MAX(largest, pl_magnitude(weight));
    d->is_listed.at[v] = weight != 0;
    if (weight) d->variables.at[kept++] = v;
  }
  s->work += d->variables.size;
  d->variables.size = kept;
  return largest;
}

void pl_conflict_divide(pb_solver *s, wide divisor) {
  conflict_constraint *const d = &s->conflict;
  for (size_t i = 0; i < d->variables.size; i++) {
    const uint32_t v = d->variables.at[i];
    const lit l = pl_conflict_literal(d, v);
    const wide weight = pl_conflict_weight(d, l), rest = weight % divisor;
    const bool rounds_up = rest && pl_pb_false(s, l);
    const wide divided = weight / divisor + rounds_up;
    if (!rounds_up) d->degree -= rest;
    d->weights.at[v] = pl_negated(l) ? -divided : divided;
  }
  d->degree = pl_ceiling_divide(d->degree, divisor);
  s->work += 2 * d->variables.size;
}

pb_constraint *pl_conflict_finish(pb_solver *s, bool is_learnt) {
  const conflict_constraint *const d = &s->conflict;
  const size_t size = d->variables.size;
  assert(size && d->degree > 0);
  uint64_t divisor = 0;
  s->order.size = 0;
  for (size_t i = 0; i < size; i++) {
    const lit l = pl_conflict_literal(d, d->variables.at[i]);
    const uint64_t weight = (uint64_t)pl_conflict_weight(d, l);
    divisor = pl_gcd(weight, divisor);
    PUSH(s->ctx, s->order, (keyed){~weight, l});
  }
  pl_sort_within(s->ctx, s->order.at, s->order.size);

  pb_constraint_array *const list = is_learnt ? &s->learnt : &s->given;
  if (!RESERVE(s->ctx, *list, list->size + 1)) return NULL;
  pb_constraint *const p = pl_allocate(s->ctx, 1, sizeof *p + size * sizeof *p->terms);
  if (!p) return NULL;
  assert(divisor);
  p->degree = (int64_t)(((uint64_t)d->degree - 1) / divisor + 1);
  p->size = (uint32_t)size;
  for (size_t i = 0; i < size; i++)
    p->terms[i] = (pb_term){.literal = (lit)s->order.at[i].value,
                            .weight = (int64_t)(~s->order.at[i].key / divisor)};
  s->work += 10 + 3 * size;
  return list->at[list->size++] = p;
}
