// The cost is bounded from below by a sum that has one part for each decision, and each part by its
// cheapest value. A *multiplier* says how much of an invariant is in that sum, and is passed down
// from the cost. For a tour, the result is the cheapest arc out of each node.
//
// Operators can be relaxed too: a maximum is at least the mean of its operands, and a clamp is at
// least its chord. That makes the number of bins at least the total size over the capacity.
#include "local/bounds/intervals.h"

#include <math.h>

// A domain of more values is bounded by its ends, and its value tests each on their own.
enum { MOST_ENUMERATED = 1 << 16 };

typedef struct {
  const intervals *intervals;
  const invariant_graph *graph;
  bool relaxes_operators;
  double *multipliers; // of values, by invariant
  double *of_inputs;   // This is the multiplier that an invariant has passed to its summands.
  double *counts;      // This is the number of operands below a tree of maxima.
  double total, size;  // The second adds up magnitudes, for the rounding error.
} relaxation;

static void add(relaxation *r, double amount) {
  r->total += amount;
  r->size += fabs(amount);
}

static const decision *decision_at(const relaxation *r, uint32_t index) {
  const uint32_t place = r->graph->details.at[index].decision;
  const decision *const d = place ? &r->intervals->model->decisions.at[place - 1] : NULL;
  return d && d->source == index && d->kind != DECISION_START && d->count &&
                 d->count <= MOST_ENUMERATED
             ? d
             : NULL;
}

static void pass_to_value(relaxation *r, uint32_t index, double multiplier) {
  r->multipliers[index] += multiplier;
  r->size +=
      fabs(multiplier) * (double)MAX(-r->graph->at.at[index].low, r->graph->at.at[index].high);
}

// A test for one end of an interval is at most the chord from 1 there to 0 at the other end.
static void pass_test(relaxation *r, summand s, double multiplier) {
  const value_interval own = r->intervals->values[s.of];
  const int64_t tested = r->graph->at.at[s.of].low + s.when - 1;
  const int64_t other = tested == own.low ? own.high : own.low;
  if (!r->relaxes_operators || multiplier > 0 || tested == other ||
      (tested != own.low && tested != own.high)) {
    add(r, MIN(multiplier, 0));
    return;
  }
  const double slope = multiplier / (double)(tested - other);
  add(r, -slope * (double)other);
  pass_to_value(r, s.of, slope);
}

// A decision collects its value tests by itself, from the `of_inputs` of their sums.
static void pass(relaxation *r, summand s, double multiplier, bool is_summand) {
  if (!s.when)
    pass_to_value(r, s.of, multiplier * (double)s.factor);
  else if (!is_summand || !decision_at(r, s.of))
    pass_test(r, s, multiplier * (double)s.factor);
}

static void pass_to_input(relaxation *r, uint32_t index, double multiplier) {
  const invariant_details *const d = &r->graph->details.at[index];
  r->of_inputs[index] = multiplier;
  add(r, multiplier * (double)d->constant);
  for (uint32_t k = 0; k < d->count && pl_tick(r->graph->ctx, 1); k++)
    pass(r, r->graph->summands.at[d->first + k], multiplier, true);
}

static bool is_table_of_decision(const relaxation *r, uint32_t index) {
  const invariant_details *const d = &r->graph->details.at[index];
  return r->graph->at.at[index].kind == INVARIANT_TABLE && d->count == 1 &&
         !r->graph->summands.at[d->first].when &&
         decision_at(r, r->graph->summands.at[d->first].of);
}

static double cost_of_value(relaxation *r, const decision *d, int64_t value,
                            const index_array *tables) {
  const invariant_graph *const g = r->graph;
  double cost = r->multipliers[d->source] * (double)value, size = fabs(cost);
  for (size_t i = 0; i < tables->size; i++) {
    const invariant_details *const table = &g->details.at[tables->at[i]];
    const int64_t input = table->constant + g->summands.at[table->first].factor * value;
    const double own =
        r->multipliers[tables->at[i]] * (double)pl_apply(&g->at.at[tables->at[i]], input);
    cost += own;
    size += fabs(own);
  }
  const use_run tests = pl_uses_at(g, d->source, value);
  for (const invariant_use *use = tests.first; use < tests.end; use++) {
    const double own = r->of_inputs[use->target] * (double)use->factor;
    cost += own;
    size += fabs(own);
  }
  r->size += size / (double)d->count;
  return cost;
}

static void add_cheapest_value(relaxation *r, const decision *d, index_array *tables) {
  const invariant_graph *const g = r->graph;
  const invariant *const n = &g->at.at[d->source];
  tables->size = 0;
  for (uint32_t u = n->first_use; u < n->plain_end && pl_tick(g->ctx, 1); u++)
    if (r->multipliers[g->uses.at[u].target] != 0 && is_table_of_decision(r, g->uses.at[u].target))
      PUSH(g->ctx, *tables, g->uses.at[u].target);
  const bool must_leave =
      d->kind == DECISION_SUCCESSOR && !r->intervals->model->tours.at[d->owner].is_partial;
  const bool is_linear = !tables->size && !n->has_value_uses && !must_leave;
  double cheapest = INFINITY;
  for (uint64_t i = 0; i < d->count && pl_tick(g->ctx, 1 + tables->size / 2);
       i += is_linear && d->count > 1 ? d->count - 1 : 1) {
    // A successor's domain may go beyond the nodes, and the ends of what is left must be tried.
    const int64_t own = pl_nth_value(d, i),
                  value = is_linear ? MIN(MAX(own, n->low), n->high) : own;
    if (value < n->low || value > n->high || (must_leave && value == d->place + 1)) continue;
    const double cost = cost_of_value(r, d, value, tables);
    cheapest = MIN(cheapest, cost);
  }
  if (isfinite(cheapest)) add(r, cheapest);
}

static double count_of(const relaxation *r, expression e) {
  const bool is_subtree = e.term.factor == 1 && !e.term.when && !e.constant &&
                          r->graph->at.at[e.term.of].kind == INVARIANT_MAX;
  return is_subtree ? MIN(r->counts[e.term.of], (double)r->graph->at.size) : 1;
}

// Returns false if the invariant has no linear relaxation in the direction of its multiplier.
static bool relax(relaxation *r, uint32_t index, double multiplier) {
  const invariant_graph *const g = r->graph;
  const invariant *const n = &g->at.at[index];
  const invariant_details *const d = &g->details.at[index];
  const value_interval input = r->intervals->inputs[index];
  const bool is_clamp = n->kind == INVARIANT_CLAMP && !n->is_derived && !d->scatter;
  if (is_clamp && input.low >= n->low && input.high <= n->high) {
    pass_to_input(r, index, multiplier);
    return true;
  }
  if (!r->relaxes_operators || multiplier < 0) return false;
  if (is_clamp && input.high > n->low) {
    const double slope = MIN((double)(n->high - n->low) / (double)(input.high - n->low), 1);
    add(r, multiplier * (double)n->low);
    add(r, -multiplier * slope * (double)n->low);
    pass_to_input(r, index, multiplier * slope);
    return true;
  }
  const expression *const operands = n->kind > INVARIANT_TABLE ? pl_operands_of(g, index) : NULL;
  if (n->kind == INVARIANT_QUOTIENT && !operands[1].term.of && operands[1].constant > 0) {
    const double share = multiplier / (double)operands[1].constant;
    add(r, share * (double)(operands[0].constant - operands[1].constant + 1));
    pass(r, operands[0].term, share, false);
    return true;
  }
  for (uint32_t k = 0; n->kind == INVARIANT_MAX && k < d->count; k++) {
    const double share = multiplier * count_of(r, operands[k]) / r->counts[index];
    add(r, share * (double)operands[k].constant);
    pass(r, operands[k].term, share, false);
  }
  return n->kind == INVARIANT_MAX;
}

static void pass_down(relaxation *r) {
  const invariant_graph *const g = r->graph;
  const uint32_t goal = r->intervals->model->goals.at[0];
  for (uint32_t i = 1; i < goal && pl_tick(g->ctx, 1); i++)
    for (uint32_t k = 0; g->at.at[i].kind == INVARIANT_MAX && k < g->details.at[i].count; k++)
      r->counts[i] += count_of(r, pl_operands_of(g, i)[k]);

  index_array tables = {0};
  pass_to_input(r, goal, 1);
  for (uint32_t i = goal - 1; i && pl_tick(g->ctx, 2); i--) {
    const double multiplier = r->multipliers[i];
    const value_interval own = r->intervals->values[i];
    if (decision_at(r, i))
      add_cheapest_value(r, decision_at(r, i), &tables);
    else if (multiplier != 0 && !is_table_of_decision(r, i) && !relax(r, i, multiplier))
      add(r, multiplier * (double)(multiplier > 0 ? own.low : own.high));
  }
  RELEASE(g->ctx, tables);
}

// Each operation errs by a part in 2^53, and no number takes part in a million of them that all err
// the same way.
wide pl_bound_by_relaxation(const intervals *v, bool relaxes_operators) {
  context *const ctx = v->graph->ctx;
  const size_t size = v->graph->at.size;
  double *const all = NEW(ctx, double, 3 * size);
  if (!all) return 0;
  relaxation r = {v, v->graph, relaxes_operators, all, all + size, all + 2 * size};
  pass_down(&r);
  pl_free(ctx, all);
  const double bound = ceil(r.total - 1e-9 * r.size - 1e-9);
  return fabs(bound) <= (double)LARGEST_LOCAL_VALUE ? (int64_t)bound : -LARGEST_LOCAL_VALUE;
}
