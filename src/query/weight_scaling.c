// Each stage takes the weights without their last `shift` bits, and its optimum bounds the true one
// from below. A best solution may cost a little more than that there, but by less than the number
// of weights. So the next stage has that *excess* as a few bits of its own, and adds some more bits
// of each weight. In decimal: for weights 71, 39 and 38, the first stage has 7, 3 and 3. If it
// finds 6, the second has 1, 9 and 8, and 10 for each unit by which the first cost is past 6.
#include "query/weight_scaling.h"

#include "base/numbers.h"

enum {
  STAGE_BITS = 45, // of a stage's total weight. The relaxation leaves out a problem with more
  LEAST_STEP = 8,  // bits; it makes for more only with some hundred billion weights
};

typedef struct {
  object object;
  size_t count;
  ref_array formulas; // pinned: the whole's, with each that has a negative weight negated
  bigint *weights;    // their sizes
  bigint offset;      // part of every cost
  optimiser *current; // has a share
  size_t shift;       // of the current stage
  bigint settled;     // the cost that the earlier stages leave no way round, in its units
  model *best;        // has a share; or null
  bigint best_cost;   // without the offset
} stages;

static void clear(void *self) {
  stages *const s = self;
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

// Null after an error.
static stages *stages_of(optimiser *whole) {
  context *const ctx = whole->object.ctx;
  if (whole->stages) return (stages *)whole->stages;
  stages *const s = pl_object_new(ctx, sizeof *s, clear);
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
    whole->stages = &s->object;
  else
    pl_release(s);
  return (stages *)whole->stages;
}

static void offer(stages *s, model *m) {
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
  }
  pl_bigint_free(ctx, &cost);
}

void pl_scaling_offer(optimiser *whole, model *m) {
  stages *const s = stages_of(whole);
  if (s) offer(s, m);
}

// Gives `next` the current stage's rules, and bits for how far its cost is past the optimum. Each
// unit of that weighs `unit`.
static void carry_over(const stages *s, wide optimum, wide unit, optimiser *next) {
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

// Nothing changes unless it succeeds. `last` is the current stage's result, if there is one yet.
static void open_stage(stages *s, const optimiser *whole, const optimiser_result *last) {
  context *const ctx = s->object.ctx;
  const unsigned step =
      (unsigned)MIN(s->shift, (size_t)MAX(STAGE_BITS - (int)pl_bit_width(s->count), LEAST_STEP));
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

// The current stage's result. The bound is without the offset.
static optimiser_result take_stock(stages *s, bigint *bound) {
  context *const ctx = s->object.ctx;
  const optimiser_result found =
      s->current ? pl_optimiser_result(s->current) : (optimiser_result){0};
  if (found.model) offer(s, found.model);
  pl_bigint_set(ctx, bound, found.lower_bound);
  pl_bigint_add(ctx, bound, &s->settled);
  pl_bigint_shift_left(ctx, bound, s->shift);
  return found;
}

static bool is_optimal(const stages *s, const bigint *bound) {
  return s->best && !pl_bigint_compare(bound, &s->best_cost);
}

void pl_scaling_advance(optimiser *whole) {
  context *const ctx = whole->object.ctx;
  stages *const s = stages_of(whole);
  bigint bound = {0};
  for (bool goes_on = s != NULL; goes_on && pl_ok(ctx);) {
    if (s->current) pl_optimiser_advance(s->current);
    whole->broken = s->current && s->current->broken;
    if (!pl_ok(ctx)) break;
    const optimiser_result found = take_stock(s, &bound);
    goes_on =
        pl_ok(ctx) && (!s->current || found.answer == ANSWER_OPTIMAL) && !is_optimal(s, &bound);
    assert(!goes_on || s->shift);
    if (goes_on) open_stage(s, whole, &found);
    pl_release(found.model);
  }
  pl_bigint_free(ctx, &bound);
}

optimiser_result pl_scaling_result(optimiser *whole, bigint *cost, bigint *lower_bound) {
  context *const ctx = whole->object.ctx;
  stages *const s = stages_of(whole);
  if (!s) return (optimiser_result){0};
  optimiser_result found = take_stock(s, lower_bound);
  pl_release(found.model);
  found = (optimiser_result){found.answer, pl_share(s->best)};
  if (s->best) found.answer = is_optimal(s, lower_bound) ? ANSWER_OPTIMAL : ANSWER_SATISFIABLE;

  pl_bigint_copy(ctx, cost, &s->best_cost);
  pl_bigint_add(ctx, cost, &s->offset);
  pl_bigint_add(ctx, lower_bound, &s->offset);
  return found;
}
