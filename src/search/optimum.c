// `minimize` and `maximize`. A vector of bits is settled from the top, as in the paper's Figure 2,
// but on one solver and skipping the bits that the last model already has right. A small integer is
// searched by its bounds. Any other objective goes to the MaxSAT engine.
#include "base/sort.h"
#include "search/query.h"

enum { WIDEST_REPORT = 120 };

// `slack` is how much better than `value` the optimum can still be.
static void report(const query *q, wide value, wide slack, bool improved) {
  const wide lower = q->maximize ? value : value - slack,
             upper = q->maximize ? value + slack : value;
  pl_report_bounds(q->ctx, &lower, &upper, improved);
}

// The bits from `open` up are settled. Without `weights`, bit i weighs 2^i.
static void report_bits(query *q, const ref *bits, const uint64_t *weights, size_t count,
                        size_t open, bool improved) {
  if (!q->ctx->budget->watched) return;
  if (count > WIDEST_REPORT) {
    pl_report_bounds(q->ctx, NULL, NULL, improved);
    return;
  }
  wide value = q->objective.constant, slack = 0;
  for (size_t i = 0; i < count; i++) {
    const wide weight = weights ? weights[i] : (wide)1 << i;
    const bool set = pl_evaluate(q->model, bits[i]);
    value += set ? weight : 0;
    slack += i < open && set != q->maximize ? weight : 0;
  }
  report(q, value, slack, improved);
}

// Encodes the wanted side of each bit before the first call, so that its model is a full one.
static answer settle_bits(query *q, const ref *bits, const uint64_t *weights, size_t count) {
  const size_t given = q->assumed.size;
  for (size_t i = 0; i < count; i++)
    pl_keep(q->ctx, &q->assumed, pl_flip_if(bits[i], !q->maximize));
  if (count && pl_ok(q->ctx)) pl_session_load(q->session, q->assumed.at + given, count);
  pl_drop_from(q->ctx, &q->assumed, given);
  const answer first = pl_query_solve(q);
  if (first != ANSWER_SATISFIABLE) return first;
  report_bits(q, bits, weights, count, count, true);
  for (size_t i = count; i-- && pl_tick(q->ctx, 5);) {
    const ref wanted = pl_flip_if(bits[i], !q->maximize);
    pl_keep(q->ctx, &q->assumed, wanted);
    if (pl_evaluate(q->model, wanted)) continue;
    const answer found = pl_query_solve(q);
    if (found == ANSWER_UNKNOWN) return ANSWER_SATISFIABLE;
    if (found == ANSWER_UNSATISFIABLE) pl_drop_from(q->ctx, &q->assumed, q->assumed.size - 1);
    report_bits(q, bits, weights, count, i, found == ANSWER_SATISFIABLE);
  }
  return pl_ok(q->ctx) ? ANSWER_OPTIMAL : ANSWER_SATISFIABLE;
}

// Strides double while they succeed, and start again from one after a refutation.
static answer climb_ladder(query *q, ref ladder, uint64_t weight) {
  const ref rising = pl_flip_if(ladder, !q->maximize);
  const size_t given = q->assumed.size;
  uint32_t top = pl_height(q->ctx, rising), stride = 1;
  answer found = pl_query_solve(q);
  if (found != ANSWER_SATISFIABLE) return found;
  while (found != ANSWER_UNKNOWN) {
    const wide value = pl_evaluate_integer(q->model, q->objective);
    const uint32_t height = (uint32_t)((value - q->objective.constant) / weight);
    const uint32_t level = q->maximize ? height : pl_height(q->ctx, rising) - height;
    report(q, value, (wide)weight * (top - level), found == ANSWER_SATISFIABLE);
    if (!pl_ok(q->ctx)) break;
    if (level == top) return ANSWER_OPTIMAL;
    const uint32_t goal = level + MIN(stride, (top - level + 1) / 2);
    pl_keep(q->ctx, &q->assumed, pl_rung(q->ctx, rising, goal));
    found = pl_query_solve(q);
    pl_drop_from(q->ctx, &q->assumed, given);
    if (found == ANSWER_UNSATISFIABLE) top = goal - 1;
    stride = found == ANSWER_SATISFIABLE ? MIN(2 * stride, top) : 1;
  }
  return ANSWER_SATISFIABLE;
}

// If each term outweighs all the lighter ones together, lists them from the lightest.
static bool as_bits(const context *ctx, ref sum, ref bits[64], uint64_t weights[64]) {
  const node *const n = pl_node(ctx, sum);
  const uint32_t count = pl_arity(n);
  if (count > 64) return false;
  for (uint32_t i = 0; i < count; i++) {
    uint32_t place = i;
    for (; place && weights[place - 1] > pl_weights(n)[i]; place--) {
      weights[place] = weights[place - 1];
      bits[place] = bits[place - 1];
    }
    weights[place] = pl_weights(n)[i];
    bits[place] = n->list->items[i];
  }
  uint64_t lighter = 0;
  for (uint32_t i = 0; i < count; lighter += weights[i++])
    if (weights[i] <= lighter || pl_height(ctx, bits[i]) > 1) return false;
  return true;
}

// The session keeps the optimiser, so that the same question asked again resumes it.
static void run_engine(query *q) {
  context *const ctx = q->ctx;
  session *const s = q->session;
  optimiser *const fresh = pl_optimiser_new(ctx, &s->choice, s->preferred);
  if (!fresh) return;
  for (size_t i = 0; i < s->formulas.size; i++) pl_keep(ctx, &fresh->hard, s->formulas.at[i]);
  for (size_t i = 0; i < q->assumed.size; i++) pl_keep(ctx, &fresh->hard, q->assumed.at[i]);
  pl_optimiser_set_objective(fresh, q->objective, q->maximize);
  q->optimiser = pl_optimiser_resume(&s->optimiser, fresh);
  if (pl_ok(ctx)) pl_optimiser_advance(q->optimiser);
}

void pl_search_optimum(void *argument) {
  query *const q = argument;
  const node sum = *pl_node(q->ctx, q->objective.sum);
  ref bits[64] = {0};
  uint64_t weights[64] = {0};
  if (!q->has_objective)
    q->answer = settle_bits(q, q->items.at, NULL, q->items.size);
  else if (as_bits(q->ctx, q->objective.sum, bits, weights))
    q->answer = settle_bits(q, bits, weights, pl_arity(&sum));
  else if (pl_arity(&sum) == 1)
    q->answer = climb_ladder(q, sum.list->items[0], pl_weights(&sum)[0]);
  else
    run_engine(q);
}
