#include "local/bounds/intervals.h"

static void intersect(value_interval *own, wide low, wide high) {
  own->low = (int64_t)MIN(MAX(own->low, low), own->high);
  own->high = (int64_t)MAX(MIN(own->high, high), own->low);
}

bool pl_open_intervals(intervals *v, const local_model *m) {
  const invariant_graph *const g = &m->graph;
  *v = (intervals){m, g, NEW(m->ctx, value_interval, g->at.size),
                   NEW(m->ctx, value_interval, g->at.size), NEW(m->ctx, int64_t, g->at.size)};
  for (size_t i = 0; v->tails && i < g->at.size && pl_tick(m->ctx, 2); i++) {
    const invariant *const n = &g->at.at[i];
    const invariant_details *const d = &g->details.at[i];
    v->values[i] = (value_interval){n->low, n->high};
    const decision *const own = d->decision ? &m->decisions.at[d->decision - 1] : NULL;
    if (own && own->source == i) intersect(&v->values[i], own->least, own->most);
    const summand s = n->kind == INVARIANT_RANGE && n->is_hard && d->count == 1
                          ? g->summands.at[d->first]
                          : (summand){0};
    if (s.factor == 1 && !s.when)
      intersect(&v->values[s.of], (wide)n->low - d->constant, (wide)n->high - d->constant);
  }
  return pl_ok(m->ctx);
}

void pl_close_intervals(intervals *v) {
  pl_free(v->model->ctx, v->values);
  pl_free(v->model->ctx, v->inputs);
  pl_free(v->model->ctx, v->tails);
}

value_interval pl_interval_of(const intervals *v, expression e) {
  const value_interval own = e.term.when ? (value_interval){0, 1} : v->values[e.term.of];
  const int64_t a = e.constant + e.term.factor * own.low, b = e.constant + e.term.factor * own.high;
  return (value_interval){MIN(a, b), MAX(a, b)};
}

// Adds the interval of some summands in a row that test one decision for rising values, and returns
// their number.
static uint32_t add_options(const intervals *v, const summand *first, const summand *end,
                            value_interval *total) {
  const decision *const d = &v->model->decisions.at[v->graph->details.at[first->of].decision - 1];
  value_interval own = {INT64_MAX, INT64_MIN};
  uint64_t covered = 0;
  const summand *s = first;
  for (; s < end && s->of == first->of && s->when && (s == first || s->when > s[-1].when); s++) {
    if (!pl_can_take(d, v->graph->at.at[s->of].low + s->when - 1)) continue;
    own = (value_interval){MIN(own.low, s->factor), MAX(own.high, s->factor)};
    covered++;
  }
  if (covered < d->count) own = (value_interval){MIN(own.low, 0), MAX(own.high, 0)};
  *total = (value_interval){total->low + own.low, total->high + own.high};
  return (uint32_t)(s - first);
}

static bool is_decision(const intervals *v, uint32_t index) {
  const uint32_t place = v->graph->details.at[index].decision;
  return place && v->model->decisions.at[place - 1].source == index &&
         v->model->decisions.at[place - 1].count;
}

static value_interval input_of(const intervals *v, uint32_t index, bool by_decision) {
  const invariant_details *const d = &v->graph->details.at[index];
  value_interval total = {d->constant, d->constant};
  const summand *s = v->graph->summands.at + d->first, *const end = s + d->count;
  while (s < end && pl_tick(v->graph->ctx, 1)) {
    if (by_decision && s->when && is_decision(v, s->of)) {
      s += add_options(v, s, end, &total);
      continue;
    }
    const value_interval own = pl_interval_of(v, (expression){*s++});
    total = (value_interval){total.low + own.low, total.high + own.high};
  }
  return total;
}

void pl_narrow_intervals(intervals *v, bool by_decision) {
  const invariant_graph *const g = v->graph;
  for (uint32_t i = 1; i < g->at.size && pl_tick(g->ctx, 1); i++) {
    const invariant *const n = &g->at.at[i];
    const invariant_details *const d = &g->details.at[i];
    if (!n->level || n->is_derived || d->scatter || n->is_hard) continue;
    if (pl_has_input(n)) v->inputs[i] = input_of(v, i, by_decision);
    if (n->kind == INVARIANT_CLAMP)
      intersect(&v->values[i], pl_apply(n, v->inputs[i].low), pl_apply(n, v->inputs[i].high));
    if (n->kind != INVARIANT_MAX) continue;
    value_interval greatest = {INT64_MIN, INT64_MIN};
    for (uint32_t k = 0; k < d->count; k++) {
      const value_interval own = pl_interval_of(v, pl_operands_of(g, i)[k]);
      greatest = (value_interval){MAX(greatest.low, own.low), MAX(greatest.high, own.high)};
    }
    intersect(&v->values[i], greatest.low, greatest.high);
  }
}

// The cost is at least `least`, plus what the summand is above its lowest.
static void pass_tail(intervals *v, summand s, wide least) {
  const wide tail = least - v->values[s.of].low;
  if (s.factor > 0 && !s.when && pl_magnitude(tail) <= LARGEST_LOCAL_VALUE)
    v->tails[s.of] = MAX(v->tails[s.of], (int64_t)tail);
}

void pl_find_tails(intervals *v) {
  const invariant_graph *const g = v->graph;
  for (size_t i = 0; i < g->at.size; i++) v->tails[i] = NO_TAIL;
  v->tails[v->model->goals.at[0]] = 0;
  for (uint32_t i = v->model->goals.at[0]; i && pl_tick(g->ctx, 1); i--) {
    const invariant_details *const d = &g->details.at[i];
    const bool is_sum = i == v->model->goals.at[0] || pl_covers_input(v, i);
    for (uint32_t k = 0; v->tails[i] != NO_TAIL && k < d->count && pl_tick(g->ctx, 1); k++) {
      if (is_sum) pass_tail(v, g->summands.at[d->first + k], (wide)v->inputs[i].low + v->tails[i]);
      if (g->at.at[i].kind != INVARIANT_MAX) continue;
      const expression e = pl_operands_of(g, i)[k];
      pass_tail(v, e.term, (wide)pl_interval_of(v, e).low + v->tails[i]);
    }
  }
}
