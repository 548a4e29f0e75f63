// The neighbourhoods of LNS.
#include <math.h>

#include "base/numbers.h"
#include "engine/lns/driver.h"

static lit as_in_base(const lns *l, uint32_t v) {
  return pl_flip_if(pl_positive(v), !l->base->values[v]);
}

static theory *theory_of(const lns *l) { return l->solver->oracle.backend->theory; }

static void keep_number(lns *l, view v) {
  pl_push_value(theory_of(l), &l->bounds, pl_view_in(theory_of(l), v),
                l->base->numbers[pl_variable(v)]);
}

// In a Boolean component, every variable is a decision variable.
static size_t count_decisions(const lns *l) {
  const instance *const p = l->worker->problem;
  return p->program ? p->program->decision_variables.size : p->variables;
}

static void keep_decision(lns *l, size_t i) {
  const program *const p = l->worker->problem->program;
  const decision_variable d =
      p ? p->decision_variables.at[i]
        : (decision_variable){.first = pl_positive((uint32_t)i + 1), .count = 1};
  if (d.of) keep_number(l, d.of);
  for (uint32_t k = 0; !d.of && k < d.count; k++)
    PUSH(l->worker->ctx, l->bounds, pl_holding(as_in_base(l, pl_variable(d.first) + k)));
}

// Of `count` items in some order, this says which are free: a run of them, or a random subset.
typedef struct {
  size_t count, size, first;
  bool is_run;
} selection;

static selection select_free(lns *l, size_t count, bool is_run) {
  const size_t size = pl_lns_begin(l, count);
  return (selection){count, size, pl_random_below(&l->random, count - size + 1), is_run};
}

static bool is_free(lns *l, selection s, size_t i) {
  return s.is_run ? i - s.first < s.size : pl_random_below(&l->random, s.count) < s.size;
}

static void keep_decisions(lns *l, bool is_run) {
  const selection s = select_free(l, count_decisions(l), is_run);
  for (size_t i = 0; i < s.count && pl_tick_within(l->worker->ctx, 2); i++)
    if (!is_free(l, s, i)) keep_decision(l, i);
}

static bool has_solver(const lns *l) { return l->solver; }
static void free_at_random(lns *l) { keep_decisions(l, false); }
// Variables that were created one after another often belong to one row or one day.
static void free_a_run(lns *l) { keep_decisions(l, true); }

// This fixes no variable, but lets only some terms of the objective get worse (as in Nadel's
// Polosat, 2020). It suits models whose variables mostly define each other.
static void free_costs(lns *l) {
  const program *const p = l->solver->program;
  const selection s = select_free(l, p->costs.size, false);
  for (size_t i = 0; i < s.count && pl_tick_within(l->worker->ctx, 2); i++) {
    const view slack = pl_mirror(p->costs.at[i].of);
    const uint64_t value = pl_view_value(p, slack, l->base->values, l->base->numbers);
    if (value && !is_free(l, s, i))
      PUSH(l->worker->ctx, l->bounds,
           (view_bound){pl_is_literal(slack) ? slack : pl_view_in(theory_of(l), slack), value});
  }
}

static bool has_many_costs(const lns *l) { return l->solver && l->solver->program->costs.size > 2; }

static bool is_conditional(const constraint *r) {
  return r->kind == CONSTRAINT_INEQUALITY && r->role == ROLE_ENFORCED && r->condition != LIT_TRUE;
}

static bool has_conditions(const lns *l) {
  const program *const p = l->worker->problem->program;
  for (size_t i = 0; p && i < p->constraints.size; i++)
    if (is_conditional(&p->constraints.at[i])) return true;
  return false;
}

// This keeps no integer's value, only the conditional inequalities among the integers that are not
// free. In a schedule, that is a partial order of the tasks (Godard, Laborie and Nuijten, 2005).
static void keep_precedences(lns *l, bool is_run) {
  context *const ctx = l->worker->ctx;
  const program *const p = l->solver->program;
  for (size_t v = 1; v <= p->variables.size; v++)
    if (p->variables.at[v - 1].rank == RANK_OWN)
      PUSH(ctx, l->order, (keyed){l->base->numbers[v], v});
  pl_sort_within(ctx, l->order.at, l->order.size);

  const selection s = select_free(l, l->order.size, is_run);
  uint8_t *const is_freed = NEW(ctx, uint8_t, p->variables.size + 1);
  for (size_t i = 0; is_freed && i < s.count; i++)
    is_freed[l->order.at[i].value] = is_free(l, s, i);
  for (size_t i = 0; is_freed && i < p->constraints.size && pl_tick_within(ctx, 2); i++) {
    const constraint *const r = &p->constraints.at[i];
    bool is_kept = is_conditional(r) && pl_holds(l->base->values, r->condition);
    for (uint32_t k = 0; is_kept && k < r->size; k++) {
      const view v = p->terms.at[r->first + k].of;
      is_kept = pl_is_literal(v) || !is_freed[pl_variable(v)];
    }
    if (is_kept) PUSH(ctx, l->bounds, pl_holding(r->condition));
  }
  pl_free(ctx, is_freed);
}

static void reorder_at_random(lns *l) { keep_precedences(l, false); }
static void reorder_time_window(lns *l) { keep_precedences(l, true); }

static void reach(lns *l, uint8_t *is_reached, uint32_t v) {
  if (!is_reached[v]) PUSH(l->worker->ctx, l->order, (keyed){0, v});
  is_reached[v] = true;
}

// A long constraint ties its variables loosely, so only a few of them and the true ones are
// visited.
static void cross(lns *l, uint8_t *is_reached, const pb_constraint *c) {
  enum { LONGEST_WHOLE = 32 };
  const uint32_t first = pl_random_below(&l->random, c->size);
  for (uint32_t i = 0; i < c->size; i++) {
    const uint32_t v = pl_variable(pl_terms(l->fixed.matrix, c)[(first + i) % c->size].literal);
    if (i < LONGEST_WHOLE || l->base->values[v]) reach(l, is_reached, v);
  }
  pl_tick_within(l->worker->ctx, 2 + c->size / 2);
}

// Lists the variables breadth first in the constraint graph, from a random one.
static void order_by_distance(lns *l) {
  context *const ctx = l->worker->ctx;
  const matrix *const m = l->fixed.matrix;
  uint8_t *const is_reached = NEW(ctx, uint8_t, m->variables + 1 + m->constraints.size);
  uint32_t seed = pl_random_below(&l->random, m->variables);
  for (size_t next = 0; next < m->variables && pl_ok(ctx); next++) {
    while (l->order.size == next && pl_ok(ctx)) reach(l, is_reached, 1 + seed++ % m->variables);
    if (!pl_ok(ctx)) break;
    const lit v = pl_positive((uint32_t)l->order.at[next].value);
    const size_t uses = pl_use_count(m, v) + pl_use_count(m, pl_not(v)),
                 first = pl_random_below(&l->random, uses);
    for (size_t i = 0; i < uses; i++) {
      const uint32_t index = pl_first_use(m, v)[(first + i) % uses].constraint;
      uint8_t *const is_crossed = &is_reached[m->variables + 1 + index];
      if (!*is_crossed) cross(l, is_reached, &m->constraints.at[index]);
      *is_crossed = true;
    }
    pl_tick(ctx, 2 + uses / 2);
  }
  pl_free(ctx, is_reached);
}

static void keep_distant(lns *l, bool true_ones_first) {
  order_by_distance(l);
  pl_lns_begin(l, l->fixed.matrix->variables);
  for (unsigned only_true = true_ones_first + 1U; only_true--;)
    for (size_t i = l->order.size; i-- && pl_lns_wants_more(l);)
      if (!only_true || l->base->values[l->order.at[i].value])
        pl_lns_keep_literal(l, as_in_base(l, (uint32_t)l->order.at[i].value));
}

static bool has_matrix(const lns *l) { return !l->solver; }
static void free_nearby(lns *l) { keep_distant(l, false); }
// True variables are kept first, because they decide the most.
static void free_nearby_choices(lns *l) { keep_distant(l, true); }

// RINS (Danna, Rothberg and Le Pape, 2005) keeps the values that the LP solution supports most.
// Before there is a solution it rounds the LP's, which is RENS (Berthold, 2014). Noise breaks the
// ties of a degenerate LP. Integers follow from the Booleans, and are kept only if the LP has none.
static void keep_agreed(lns *l) {
  const worker *const w = l->worker;
  const lp_solution *const lp = w->known.lp;
  for (uint32_t v = 1; v <= w->problem->variables; v++) {
    if (isnan(lp->values[v]) && l->solver) continue;
    const double value = isnan(lp->values[v]) ? 0.5 : lp->values[v],
                 noise = pl_random_fraction(&l->random);
    const lit kept = l->base ? as_in_base(l, v) : pl_flip_if(pl_positive(v), value <= 0.5);
    const double support = pl_negated(kept) ? 1 - value : value;
    const double key =
        support < 1 - 1e-6 ? MAX(support, 0) * noise : 1 + (MAX(support - 1, 0) + 1e-3) * noise;
    PUSH(w->ctx, l->order, (keyed){pl_real_key(key), kept});
  }
  const bool keeps_integers = l->base && !l->order.size && !pl_is_boolean(w);
  for (uint32_t v = 1; keeps_integers && v <= w->problem->program->variables.size; v++)
    if (fabs(lp->numbers[v] - (double)l->base->numbers[v]) < 0.1) keep_number(l, pl_positive(v));

  pl_sort_within(w->ctx, l->order.at, l->order.size);
  pl_tick_within(w->ctx, 10 * l->order.size);
  pl_lns_begin(l, l->order.size);
  for (size_t i = l->order.size;
       i-- && pl_lns_wants_more(l) && (!l->solver || pl_real_value(l->order.at[i].key) >= 1);)
    pl_lns_keep_literal(l, (lit)l->order.at[i].value);
}

static bool has_lp_solution(const lns *l) { return l->worker->known.lp; }

const lns_generator pl_rins = {has_lp_solution, keep_agreed};

const lns_generator *const pl_lns_generators[LNS_GENERATORS] = {
    &pl_rins,
    &(const lns_generator){has_solver, free_at_random},
    &(const lns_generator){has_solver, free_a_run},
    &(const lns_generator){has_many_costs, free_costs},
    &(const lns_generator){has_conditions, reorder_at_random},
    &(const lns_generator){has_conditions, reorder_time_window},
    &(const lns_generator){has_matrix, free_nearby},
    &(const lns_generator){has_matrix, free_nearby_choices}};
