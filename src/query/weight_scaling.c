// Each round drops the low `shift` bits of the weights, so its optimum is a lower bound on the true
// one. A true optimum may cost more than that in the round's weights, but by less than the number
// of weights. So the next round represents that excess by a few fresh bits, and takes more bits of
// each weight. In decimal: for the weights 71, 39 and 38, the first round has 7, 3 and 3. If its
// optimum is 6, the second has 1, 9 and 8, plus 10 for each unit by which the first cost exceeds 6.
#include "query/weight_scaling.h"

#include "base/numbers.h"
#include "query/checked_optimum.h"

enum {
  ROUND_BITS = 45, // of a round's total weight; the LP skips a problem with more
  LEAST_STEP = 8,  // bits; it exceeds that limit only with some 10^11 weights
};

typedef struct {
  object object;
  size_t count;
  ref_array formulas; // pinned: the soft formulas, negated where the weight is negative
  bigint *weights;    // their absolute values
  bigint offset;      // part of every cost
  optimiser *current; // shared
  size_t shift;       // of the current round
  bigint settled;     // the lower bound from earlier rounds, in the current one's units
  model *best;        // shared, or null
  bigint best_cost;   // without the offset
  bool has_improved;  // since the last report
} scaler;

static void clear(void *self) {
  scaler *const s = self;
  context *const ctx = s->object.ctx;
  pl_release(s->current);
  pl_release(s->best);
  for (size_t i = 0; s->weights && i < s->count; i++) pl_bigint_free(ctx, &s->weights[i]);
  pl_free(ctx, s->weights);
  pl_drop_all(ctx, &s->formulas);
  pl_bigint_free(ctx, &s->offset);
  pl_bigint_free(ctx, &s->settled);
  pl_bigint_free(ctx, &s->best_cost);
}

static scaler *scaler_of(optimiser *whole) {
  context *const ctx = whole->object.ctx;
  if (whole->scaler) return (scaler *)whole->scaler;
  scaler *const s = pl_object_new(ctx, sizeof *s, clear);
  if (!s) return NULL;
  s->count = whole->soft.formulas.size;
  s->weights = NEW(ctx, bigint, s->count);
  for (size_t i = 0; i < s->count && pl_spend(ctx, 10) && pl_ok(ctx); i++) {
    bigint *const weight = &s->weights[i];
    pl_weight_at(ctx, &whole->soft.weights, i, weight);
    pl_keep(ctx, &s->formulas, pl_negate_if(whole->soft.formulas.at[i], weight->is_negative));
    if (weight->is_negative) pl_bigint_add(ctx, &s->offset, weight);
    weight->is_negative = false;
    s->shift = MAX(s->shift, pl_bigint_width(weight));
  }

  if (pl_ok(ctx))
    whole->scaler = &s->object;
  else
    pl_release(s);
  return (scaler *)whole->scaler;
}

static void offer(scaler *s, model *m) {
  context *const ctx = s->object.ctx;
  bigint cost = {0};
  for (size_t i = 0; i < s->count; i++)
    if (!pl_evaluate(m, s->formulas.at[i])) pl_bigint_add(ctx, &cost, &s->weights[i]);
  if (pl_ok(ctx) && (!s->best || pl_bigint_compare(&cost, &s->best_cost) < 0)) {
    const bigint old = s->best_cost;
    s->best_cost = cost;
    cost = old;
    pl_share(m);
    pl_release(s->best);
    s->best = m;
    s->has_improved = true;
  }
  pl_bigint_free(ctx, &cost);
}

void pl_scaling_offer(optimiser *whole, model *m) {
  scaler *const s = scaler_of(whole);
  if (s) offer(s, m);
}

// Gives `next` the current round's hard constraints, and bits for the excess of its cost over the
// optimum. Each unit of the excess weighs `unit`.
static void carry_over(const scaler *s, wide optimum, wide unit, optimiser *next) {
  context *const ctx = s->object.ctx;
  const soft_list *const soft = &s->current->soft;
  pl_keep_all(ctx, &next->hard, s->current->hard.at, s->current->hard.size);
  linear excess = {.constant = -optimum};
  for (size_t i = 0; i < soft->formulas.size; i++)
    pl_linear_add(ctx, &excess, pl_negate(soft->formulas.at[i]), soft->weights.at[i]);

  // The difference is small, so the lowest bits of each side are enough.
  const uint64_t room = pl_bigint_bits(&s->best_cost, s->shift, 64) -
                        pl_bigint_bits(&s->settled, 0, 64) - (uint64_t)optimum;
  assert(room <= s->count);
  for (unsigned place = 0; place < pl_bit_width(room); place++) {
    const ref bit = pl_fresh(ctx, NULL, 0);
    pl_linear_add(ctx, &excess, bit, -((wide)1 << place));
    pl_soft_add(ctx, &next->soft, pl_negate(bit), unit << place);
  }
  pl_keep(ctx, &next->hard, pl_linear_compare(ctx, &excess, RELATION_LE, ENCODING_AUTO));
  RELEASE(ctx, excess.terms);
}

// If this fails, it changes nothing. `last` is the result of the current round, if there is one.
static void open_round(scaler *s, const optimiser *whole, const optimiser_result *last) {
  context *const ctx = s->object.ctx;
  const unsigned step =
      (unsigned)MIN(s->shift, (size_t)MAX(ROUND_BITS - (int)pl_bit_width(s->count), LEAST_STEP));
  optimiser *const next = pl_optimiser_new(ctx, &whole->choice, whole->preferred);
  if (!next) return;
  next->is_quiet = true;
  if (s->current)
    carry_over(s, last->cost, (wide)1 << step, next);
  else
    pl_keep_all(ctx, &next->hard, whole->hard.at, whole->hard.size);
  for (size_t i = 0; i < s->count && pl_spend(ctx, 2); i++) {
    const uint64_t digit = pl_bigint_bits(&s->weights[i], s->shift - step, step);
    if (digit) pl_soft_add(ctx, &next->soft, s->formulas.at[i], digit);
  }

  model *const start = s->current ? last->model : s->best;
  if (start && pl_ok(ctx)) pl_optimiser_start_from(next, start);
  bigint settled = {0};
  pl_bigint_set(ctx, &settled, last->cost);
  pl_bigint_add(ctx, &settled, &s->settled);
  pl_bigint_shift_left(ctx, &settled, step);

  const bool has_opened = pl_ok(ctx);
  pl_release(has_opened ? s->current : next);
  pl_bigint_free(ctx, has_opened ? &s->settled : &settled);
  if (!has_opened) return;
  s->current = next;
  s->settled = settled;
  s->shift -= step;
}

// Returns the current round's result. `bound` gets the lower bound, without the offset.
static optimiser_result current_result(scaler *s, bigint *bound) {
  context *const ctx = s->object.ctx;
  const optimiser_result found =
      s->current ? pl_optimiser_result(s->current) : (optimiser_result){0};
  if (found.model) offer(s, found.model);
  pl_bigint_set(ctx, bound, found.lower_bound);
  pl_bigint_add(ctx, bound, &s->settled);
  pl_bigint_shift_left(ctx, bound, s->shift);
  return found;
}

// The bound passes the best cost only if a lazy constraint has ruled out the best model.
static bool is_optimal(const scaler *s, const bigint *bound) {
  return s->best && pl_bigint_compare(bound, &s->best_cost) >= 0;
}

static void report(scaler *s, const goal_options *wanted) {
  context *const ctx = s->object.ctx;
  bigint value = {0}, bound = {0};
  pl_release(current_result(s, &bound).model);
  pl_bigint_copy(ctx, &value, &s->best_cost);
  pl_bigint_add(ctx, &value, &s->offset);
  pl_bigint_add(ctx, &bound, &s->offset);
  const bool improved = s->has_improved;
  s->has_improved = false;
  if (s->best && pl_ok(ctx)) pl_report_big_bounds(ctx, wanted, &value, &bound, improved);
  pl_bigint_free(ctx, &value);
  pl_bigint_free(ctx, &bound);
}

typedef struct {
  query *query;
  optimiser *optimiser;
} round_search;

static void advance_round(void *argument) {
  const round_search *const r = argument;
  pl_advance_checked(r->query, r->optimiser);
}

// The round's engine knows only some bits of the costs, so the goals are tested between its turns.
static void advance_to_goals(scaler *s, query *q) {
  context *const ctx = s->object.ctx;
  client round = {advance_round, &(round_search){q, s->current}, 1};
  engine_bounds reported = {.lower = -1};
  while (!round.is_over && pl_tick(ctx, 1)) {
    pl_run_client(ctx, &round, pl_tuning(ctx)->schedule.turn);
    if (!pl_ok(ctx)) break;
    const engine_bounds now = pl_optimiser_bounds(s->current);
    if (now.lower != reported.lower || now.upper != reported.upper ||
        now.has_solution != reported.has_solution)
      report(s, &q->options.goals);
    reported = now;
  }
  pl_end_client(&round);
}

void pl_scaling_advance(query *q, optimiser *whole) {
  context *const ctx = whole->object.ctx;
  scaler *const s = scaler_of(whole);
  bigint bound = {0};
  for (bool goes_on = s != NULL; goes_on && pl_ok(ctx);) {
    if (s->current && pl_has_goals(&q->options.goals))
      advance_to_goals(s, q);
    else if (s->current)
      pl_advance_checked(q, s->current);
    whole->broken = s->current && s->current->broken;
    if (!pl_ok(ctx)) break;
    const optimiser_result found = current_result(s, &bound);
    goes_on =
        pl_ok(ctx) && (!s->current || found.answer == ANSWER_OPTIMAL) && !is_optimal(s, &bound);
    assert(!goes_on || s->shift);
    if (goes_on) open_round(s, whole, &found);
    pl_release(found.model);
  }
  pl_bigint_free(ctx, &bound);
}

optimiser_result pl_scaling_result(optimiser *whole, bigint *cost, bigint *lower_bound) {
  context *const ctx = whole->object.ctx;
  scaler *const s = scaler_of(whole);
  if (!s) return (optimiser_result){0};
  optimiser_result found = current_result(s, lower_bound);
  pl_release(found.model);
  found = (optimiser_result){found.answer, pl_share(s->best)};
  if (s->best) found.answer = is_optimal(s, lower_bound) ? ANSWER_OPTIMAL : ANSWER_SATISFIABLE;

  if (found.answer == ANSWER_OPTIMAL) pl_bigint_copy(ctx, lower_bound, &s->best_cost);
  pl_bigint_copy(ctx, cost, &s->best_cost);
  pl_bigint_add(ctx, cost, &s->offset);
  pl_bigint_add(ctx, lower_bound, &s->offset);
  return found;
}
