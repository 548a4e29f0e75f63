#include "encode/instance.h"

#include "base/numbers.h"

void pl_instance_free(context *ctx, instance *p) {
  RELEASE(ctx, p->hard.lits, p->rows, p->terms, p->soft.lits, p->weights);
  *p = (instance){0};
}

bool pl_instance_holds(const instance *p, const uint8_t *values) {
  for (size_t r = 0; r < p->rows.size; r++) {
    const weighted *const terms = p->terms.at + p->rows.at[r].first;
    uint64_t total = 0;
    for (size_t i = 0; i < p->rows.at[r].size; i++)
      total += pl_holds(values, terms[i].literal) ? terms[i].weight : 0;
    if (total < p->rows.at[r].degree) return false;
  }
  return pl_clauses_hold(&p->hard, values);
}

uint64_t pl_instance_cost(const instance *p, const uint8_t *values) {
  uint64_t cost = 0;
  for (size_t i = 0, at = 0; i < p->soft.count; i++, at = pl_next_clause(&p->soft, at))
    if (!pl_clause_holds(p->soft.lits.at + at, values)) cost += p->weights.at[i];
  return cost;
}

void pl_soft_add(context *ctx, soft_list *soft, ref f, wide weight) {
  pl_weights_add_whole(ctx, &soft->weights, weight);
  if (pl_ok(ctx)) pl_keep(ctx, &soft->formulas, f);
}

void pl_soft_free(context *ctx, soft_list *soft) {
  pl_drop_all(ctx, &soft->formulas);
  pl_weights_free(ctx, &soft->weights);
}

wide pl_soft_cost(const soft_list *soft, model *m) {
  wide cost = 0;
  for (size_t i = 0; i < soft->formulas.size; i++)
    cost += pl_evaluate(m, soft->formulas.at[i]) ? 0 : soft->weights.at[i];
  return cost;
}

wide pl_least_soft_cost(const soft_list *soft) {
  wide least = 0;
  for (size_t i = 0; i < soft->weights.size; i++) least += MIN(soft->weights.at[i], 0);
  return least;
}

bool pl_fail_weights(context *ctx) {
  return pl_fail(ctx, PLSAT_ERROR_RANGE, "the weights add up to more than 2^64-2");
}

// It takes only an unconditional sum of literals.
static bool take_row(void *owner, const addends *sum, row_demand asked) {
  if (asked.guard != LIT_FALSE || asked.wanted || sum->items.size < sum->bounds.size) return false;
  const encoder *const e = owner;
  instance *const p = (instance *)((char *)e->sink.target - offsetof(instance, hard));
  const size_t first = p->terms.size;
  for (size_t i = 0; i < sum->items.size; i++)
    PUSH(e->sink.ctx, p->terms,
         (weighted){pl_addend_bound(sum, i, 1, asked.flip), sum->items.at[i].weight});
  PUSH(e->sink.ctx, p->rows, (row){first, p->terms.size - first, asked.least});
  return true;
}

void pl_instance_encoder(context *ctx, instance *p, encoder *e, bool rows) {
  *e = (encoder){
      .sink = pl_list_sink(ctx, &p->hard), .take_row = rows ? take_row : NULL, .row_owner = e};
}

// A weight of -w on f costs the same as a weight of w on its negation, less w.
void pl_instance_finish(instance *p, encoder *e, const soft_list *soft) {
  context *const ctx = e->sink.ctx;
  wide total = 0;
  for (size_t i = 0; i < soft->formulas.size && pl_tick(ctx, 1); i++) {
    const wide given = soft->weights.at[i], weight = given < 0 ? -given : given;
    const ref f = pl_negate_if(soft->formulas.at[i], given < 0);
    p->offset += MIN(given, 0);
    total += weight;
    if (total >= UINT64_MAX) pl_fail_weights(ctx);
    pl_encode_disjunction(e, f);
    if (pl_is_true(f) || !weight) continue;
    pl_clauses_add(ctx, &p->soft, e->clause.at, pl_is_false(f) ? 0 : e->clause.size);
    PUSH(ctx, p->weights, (uint64_t)weight);
  }
  p->variables = e->sink.variables;
}

// Whether the second row bounds the same sum from the other side, as the halves of an equation do.
static bool mirrors(const instance *p, row a, row b) {
  for (size_t i = 0; i < a.size && a.size == b.size; i++) {
    const weighted x = p->terms.at[a.first + i], y = p->terms.at[b.first + i];
    if (x.weight != y.weight || x.literal != pl_not(y.literal)) return false;
  }
  return a.size == b.size;
}

static void encode_rows(const instance *p, sink *s) {
  for (size_t r = 0; r < p->rows.size && pl_ok(s->ctx); r++) {
    const row here = p->rows.at[r];
    const weighted *const terms = p->terms.at + here.first;
    assert(here.degree > 0);
    if (s->take_row && s->take_row(s->target, terms, here.size, here.degree)) continue;
    uint64_t divisor = 0;
    for (size_t i = 0; i < here.size; i++) divisor = pl_gcd(terms[i].weight, divisor);
    if (!divisor) continue;

    addends sum = {0};
    for (size_t i = 0; i < here.size; i++)
      pl_addends_add(s->ctx, &sum, &terms[i].literal, 1, terms[i].weight / divisor);
    counter *const c = pl_counter_new(s, &sum);
    pl_counter_require(c, false, (here.degree - 1) / divisor + 1, LIT_FALSE, ENCODING_AUTO);
    if (r + 1 < p->rows.size && mirrors(p, here, p->rows.at[r + 1]))
      pl_counter_require(c, true, (p->rows.at[++r].degree - 1) / divisor + 1, LIT_FALSE,
                         ENCODING_AUTO);
    pl_counter_free(c);
  }
}

void pl_encode_instance(const instance *p, sink *s, bool with_rows) {
  for (size_t at = 0; at < p->hard.lits.size;) {
    const size_t size = pl_clause_size(p->hard.lits.at + at);
    if (!pl_tick(s->ctx, size + 4)) return;
    s->add(s->target, p->hard.lits.at + at, size);
    s->clause_count++;
    at += size + 1;
  }
  if (with_rows) encode_rows(p, s);
}
