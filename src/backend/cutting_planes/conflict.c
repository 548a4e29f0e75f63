#include "backend/cutting_planes/conflict.h"

#include "base/numbers.h"

void pl_draft_clear(draft *d) {
  while (d->variables.size) {
    const uint32_t v = POP(d->variables);
    d->weights.at[v] = 0;
    d->is_listed.at[v] = false;
  }
  d->degree = 0;
}

void pl_draft_add(planes *s, lit l, wide weight) {
  draft *const d = &s->draft;
  const uint32_t v = pl_variable(l);
  if (!pl_plane_open(s, l) && !s->states.at[v].level) {
    if (s->is_true.at[l]) d->degree -= weight;
    return;
  }

  if (!d->is_listed.at[v]) d->variables.at[d->variables.size++] = v;
  d->is_listed.at[v] = true;
  d->degree -= MIN(weight, pl_draft_weight(d, pl_not(l)));
  d->weights.at[v] += pl_negated(l) ? -weight : weight;
}

void pl_draft_weaken(draft *d, uint32_t v) {
  d->degree -= pl_magnitude(d->weights.at[v]);
  d->weights.at[v] = 0;
}

wide pl_draft_saturate(planes *s) {
  draft *const d = &s->draft;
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

void pl_draft_divide(planes *s, wide divisor) {
  draft *const d = &s->draft;
  for (size_t i = 0; i < d->variables.size; i++) {
    const uint32_t v = d->variables.at[i];
    const lit l = pl_draft_literal(d, v);
    const wide weight = pl_draft_weight(d, l), rest = weight % divisor;
    const bool rounds_up = rest && pl_plane_false(s, l);
    const wide divided = weight / divisor + rounds_up;
    if (!rounds_up) d->degree -= rest;
    d->weights.at[v] = pl_negated(l) ? -divided : divided;
  }
  d->degree = pl_ceiling_divide(d->degree, divisor);
  s->work += 2 * d->variables.size;
}

plane *pl_draft_finish(planes *s, bool is_learnt) {
  const draft *const d = &s->draft;
  const size_t size = d->variables.size;
  assert(size && d->degree > 0);
  uint64_t divisor = 0;
  s->order.size = 0;
  for (size_t i = 0; i < size; i++) {
    const lit l = pl_draft_literal(d, d->variables.at[i]);
    const uint64_t weight = (uint64_t)pl_draft_weight(d, l);
    divisor = pl_gcd(weight, divisor);
    PUSH(s->ctx, s->order, (keyed){~weight, l});
  }
  pl_sort_within(s->ctx, s->order.at, s->order.size);

  plane_array *const list = is_learnt ? &s->learnt : &s->given;
  if (!RESERVE(s->ctx, *list, list->size + 1)) return NULL;
  plane *const p = pl_allocate(s->ctx, 1, sizeof *p + size * sizeof *p->terms);
  if (!p) return NULL;
  assert(divisor);
  p->degree = (int64_t)(((uint64_t)d->degree - 1) / divisor + 1);
  p->size = (uint32_t)size;
  for (size_t i = 0; i < size; i++)
    p->terms[i] = (plane_term){.literal = (lit)s->order.at[i].value,
                               .weight = (int64_t)(~s->order.at[i].key / divisor)};
  s->work += 10 + 3 * size;
  return list->at[list->size++] = p;
}
