// A vector of bits is settled from the top, as in the paper's Figure 2, but on one solver and
// skipping the bits that the last model already has right. A small integer is searched by its
// bounds. Any other objective goes to the MaxSAT engine.
#include "search/optimum.h"

#include "formula/adder.h"

enum { WIDEST_REPORT = 120 }; // bits; more would overflow a `wide`

// Formulas of which each outweighs all those before it together.
typedef struct {
  const ref *at;
  const uint64_t *weights; // if null, bit i weighs 2^i
  size_t count;
} bit_vector;

void pl_optimum_set_number(optimum_question *q, integer objective) {
  q->is_number = true;
  q->number = objective;
  pl_keep(q->query.object.ctx, &q->objective, objective.sum);
}

void pl_optimum_use_cnf(optimum_question *q, cnf *c) {
  q->cnf = pl_share(c);
  if (!pl_query_lock(&q->query, &c->lock, "cnf")) return;
  pl_query_use_cnf(&q->query, c, &q->objective);
}

// `slack` is how much better than `value` the optimum can still be.
static void report(const optimum_question *q, wide value, wide slack, bool improved) {
  context *const ctx = q->query.object.ctx;
  const wide lower = q->maximize ? value : value - slack;
  const wide upper = q->maximize ? value + slack : value;
  if (pl_ok(ctx)) pl_report_bounds(ctx, &lower, &upper, improved);
}

// The bits from `open` up are settled.
static void report_bits(const optimum_question *q, bit_vector bits, size_t open, bool improved) {
  if (!q->query.job.budget.watched) return;
  if (bits.count > WIDEST_REPORT) {
    pl_report_bounds(q->query.object.ctx, NULL, NULL, improved);
    return;
  }

  wide value = q->number.constant, slack = 0;
  for (size_t i = 0; i < bits.count; i++) {
    const wide weight = bits.weights ? bits.weights[i] : (wide)1 << i;
    const bool set = pl_evaluate(q->model, bits.at[i]);
    if (set) value += weight;
    if (i < open && set != q->maximize) slack += weight;
  }
  report(q, value, slack, improved);
}

// Encodes the wanted side of each bit before the first call, so that its model is a full one.
static void load_bits(optimum_question *q, bit_vector bits) {
  context *const ctx = q->query.object.ctx;
  ref_array wanted = {0};
  for (size_t i = 0; i < bits.count; i++) PUSH(ctx, wanted, pl_negate_if(bits.at[i], !q->maximize));
  pl_session_load(q->query.session, wanted.at, wanted.size);
  RELEASE(ctx, wanted);
}

static answer settle_bits(optimum_question *q, bit_vector bits) {
  context *const ctx = q->query.object.ctx;
  ref_array *const assumed = &q->query.options.assumed;
  load_bits(q, bits);
  const answer first = pl_query_solve(&q->query, &q->model);
  if (first != ANSWER_SATISFIABLE) return first;
  report_bits(q, bits, bits.count, true);

  for (size_t i = bits.count; i-- && pl_tick(ctx, 5);) {
    const ref wanted = pl_negate_if(bits.at[i], !q->maximize);
    pl_keep(ctx, assumed, wanted);
    if (pl_evaluate(q->model, wanted)) continue;

    const answer found = pl_query_solve(&q->query, &q->model);
    if (found == ANSWER_UNKNOWN) return ANSWER_SATISFIABLE;
    if (found == ANSWER_UNSATISFIABLE) pl_drop_from(ctx, assumed, assumed->size - 1);
    report_bits(q, bits, i, found == ANSWER_SATISFIABLE);
  }
  return pl_ok(ctx) ? ANSWER_OPTIMAL : ANSWER_SATISFIABLE;
}

// Strides double while they succeed, and start again from one after a refutation.
static answer climb_ladder(optimum_question *q, ref ladder, uint64_t weight) {
  context *const ctx = q->query.object.ctx;
  ref_array *const assumed = &q->query.options.assumed;
  const size_t given = assumed->size;
  const ref rising = pl_negate_if(ladder, !q->maximize);
  uint32_t top = pl_height(ctx, rising), stride = 1;
  answer found = pl_query_solve(&q->query, &q->model);
  if (found != ANSWER_SATISFIABLE) return found;

  while (found != ANSWER_UNKNOWN) {
    const wide value = pl_evaluate_integer(q->model, q->number);
    const uint32_t height = (uint32_t)((value - q->number.constant) / weight);
    const uint32_t level = q->maximize ? height : pl_height(ctx, rising) - height;
    report(q, value, (wide)weight * (top - level), found == ANSWER_SATISFIABLE);
    if (!pl_ok(ctx)) break;
    assert(level <= top);
    if (level == top) return ANSWER_OPTIMAL;

    const uint32_t goal = level + MIN(stride, (top - level + 1) / 2);
    pl_keep(ctx, assumed, pl_rung(ctx, rising, goal));
    found = pl_query_solve(&q->query, &q->model);
    pl_drop_from(ctx, assumed, given);
    if (found == ANSWER_UNSATISFIABLE) top = goal - 1;
    stride = found == ANSWER_SATISFIABLE ? MIN(2 * stride, top) : 1;
  }
  return ANSWER_SATISFIABLE;
}

// If each term outweighs all the lighter ones together, lists them from the lightest.
static bool as_bits(const context *ctx, ref sum, ref bits[MAX_BITS], uint64_t weights[MAX_BITS]) {
  const node *const n = pl_node(ctx, sum);
  const uint32_t count = pl_arity(n);
  if (count > MAX_BITS) return false;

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
static void run_engine(optimum_question *q) {
  context *const ctx = q->query.object.ctx;
  session *const s = q->query.session;
  const ref_array *const assumed = &q->query.options.assumed;
  optimiser *const fresh = pl_optimiser_new(ctx, &s->choice, s->preferred);
  if (!fresh) return;
  pl_session_formulas(s, &fresh->hard);
  pl_keep_all(ctx, &fresh->hard, assumed->at, assumed->size);
  pl_optimiser_set_objective(fresh, q->number, q->maximize);

  q->optimiser = pl_optimiser_resume(&s->optimiser, fresh);
  if (q->optimiser) pl_optimiser_advance(q->optimiser);
}

static void search(void *question) {
  optimum_question *const q = question;
  const context *const ctx = q->query.object.ctx;
  const node sum = *pl_node(ctx, q->number.sum);
  ref bits[MAX_BITS] = {{0}};
  uint64_t weights[MAX_BITS] = {0};

  if (!q->is_number)
    q->query.answer = settle_bits(q, (bit_vector){q->objective.at, NULL, q->objective.size});
  else if (as_bits(ctx, q->number.sum, bits, weights))
    q->query.answer = settle_bits(q, (bit_vector){bits, weights, pl_arity(&sum)});
  else if (pl_arity(&sum) == 1)
    q->query.answer = climb_ladder(q, sum.list->items[0], pl_weights(&sum)[0]);
  else
    run_engine(q);
}

// The formula that the objective has its value in the model.
static ref optimum_of(const optimum_question *q) {
  context *const ctx = q->query.object.ctx;
  if (q->is_number) {
    const integer best = pl_integer_constant((int64_t)pl_evaluate_integer(q->model, q->number));
    return pl_integer_compare(ctx, q->number, RELATION_EQ, best, ENCODING_AUTO);
  }

  ref_array as_found = {0};
  for (const ref *bit = q->objective.at; as_found.size < q->objective.size && pl_ok(ctx); bit++) {
    const bool set = pl_evaluate(q->model, *bit);
    PUSH(ctx, as_found, pl_negate_if(*bit, !set));
  }
  const ref all = pl_all(ctx, as_found.at, as_found.size);
  RELEASE(ctx, as_found);
  return all;
}

static void conclude(void *question) {
  optimum_question *const q = question;
  if (q->optimiser) {
    const optimiser_result found = pl_optimiser_result(q->optimiser);
    q->query.answer = found.answer;
    q->model = found.model;
  }

  // The MaxSAT engine takes assumptions as facts, so all of them are blamed.
  pl_query_record_core(&q->query, q->optimiser != NULL);
  const bool binds =
      q->cnf && q->cnf->lock.user == &q->query.job && q->query.answer == ANSWER_OPTIMAL;
  if (binds) pl_cnf_bind(q->cnf, &q->objective, optimum_of(q), q->model);
}

static void clear(void *question) {
  optimum_question *const q = question;
  pl_drop_all(q->query.object.ctx, &q->objective);
  pl_release(q->cnf);
  pl_release(q->optimiser);
  pl_release(q->model);
}

const question_kind pl_optimum_kind = {sizeof(optimum_question), search, conclude, clear};
