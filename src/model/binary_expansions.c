#include "model/binary_expansions.h"

#include "base/numbers.h"
#include "base/sort.h"

enum {
  WIDEST = 48, // digits; the relaxation leaves out wider numbers
  LOOKAHEAD =
      16, // This many integers can occur in exactly the same constraints, and still be told apart.
};

static uint64_t hash_of_support(const matrix *m, lit l) {
  uint64_t hash = 0;
  for (const occurrence *o = pl_first_use(m, l); o < pl_end_of_uses(m, l); o++)
    hash += pl_mix(pl_is_cost(&m->constraints.at[o->constraint]) ? 1 : 2 + (uint64_t)o->constraint);
  return hash;
}

static uint64_t weight_at(const matrix *m, const occurrence *o) {
  const pb_constraint *const c = &m->constraints.at[o->constraint];
  return pl_is_cost(c) ? c->weight : o->coefficient;
}

static double weight_of_column(const matrix *m, uint32_t v) {
  double total = 0;
  for (const occurrence *o = pl_first_use(m, pl_positive(v));
       o < pl_end_of_uses(m, pl_not(pl_positive(v))); o++)
    total += (double)weight_at(m, o);
  return total;
}

// The soft units come last, so the uses of both are in the same order.
static bool doubles(const matrix *m, lit low, lit high) {
  if (pl_use_count(m, low) != pl_use_count(m, high)) return false;
  const occurrence *b = pl_first_use(m, high);
  for (const occurrence *a = pl_first_use(m, low); a < pl_end_of_uses(m, low); a++, b++) {
    const pb_constraint *const c = &m->constraints.at[a->constraint];
    const bool are_costs = pl_is_cost(c) && pl_is_cost(&m->constraints.at[b->constraint]);
    if (!are_costs && a->constraint != b->constraint) return false;
    const wide twice = 2 * (wide)weight_at(m, a);
    if (weight_at(m, b) != (are_costs ? twice : MIN(twice, c->degree))) return false;
  }
  return true;
}

// By their constraints, and then by weight.
static void sort_variables(context *ctx, const matrix *m, keyed *order) {
  for (uint32_t v = 1; v <= m->variables; v++)
    order[v - 1] = (keyed){pl_real_key(weight_of_column(m, v)), v};
  pl_sort_within(ctx, order, m->variables);
  for (uint32_t i = 0; i < m->variables && pl_tick(ctx, 20); i++) {
    const lit l = pl_positive((uint32_t)order[i].value);
    order[i].key = hash_of_support(m, l) - 3 * hash_of_support(m, pl_not(l));
  }
  pl_sort_within(ctx, order, m->variables);
  pl_tick(ctx, m->terms.size);
}

digit *pl_find_expansions(context *ctx, const matrix *m) {
  digit *const digits = NEW(ctx, digit, (size_t)m->variables + 1);
  keyed *const order = NEW(ctx, keyed, m->variables);
  if (pl_ok(ctx)) sort_variables(ctx, m, order);
  for (uint32_t i = 0; i < m->variables && pl_tick(ctx, 2) && pl_ok(ctx); i++) {
    const uint32_t v = (uint32_t)order[i].value;
    if (!digits[v].lowest) digits[v] = (digit){v, 0, 1};
    for (uint32_t k = i + 1; k < MIN(i + LOOKAHEAD, m->variables) && order[k].key == order[i].key;
         k++) {
      const uint32_t next = (uint32_t)order[k].value;
      pl_tick_within(ctx,
                     pl_use_count(m, pl_positive(v)) + pl_use_count(m, pl_not(pl_positive(v))));
      if (digits[next].lowest || digits[v].place + 1 == WIDEST ||
          !doubles(m, pl_positive(v), pl_positive(next)) ||
          !doubles(m, pl_not(pl_positive(v)), pl_not(pl_positive(next))) ||
          weight_of_column(m, next) == weight_of_column(m, v))
        continue;
      digits[next] = (digit){digits[v].lowest, digits[digits[v].lowest].width++};
      break;
    }
  }
  pl_free(ctx, order);
  return digits;
}
