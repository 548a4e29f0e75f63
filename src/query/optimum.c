// A vector of bits is settled from the top, as in the paper's Figure 2, but on one solver and
// skipping the bits that the last model already has right. An integer goes to the engine, unless it
// must or had better stay on the session's own solver; there it is searched by its bounds.
#include "query/optimum.h"

#include "formula/adder.h"

enum { WIDEST_REPORT = 120 }; // bits; more would overflow a `wide`

// Formulas of which each outweighs all those before it together.
typedef struct {
  const ref *at;
  const uint64_t *weights; // if null, bit i weighs 2^i
  size_t count;
  wide constant;
} bit_vector;

static int64_t best_end(const optimum_question *q, integer a) {
  return q->maximize ? pl_high(q->query.object.ctx, a) : a.low;
}

void pl_optimum_add_criterion(optimum_question *q, integer objective) {
  context *const ctx = q->query.object.ctx;
  if (PUSH(ctx, q->criteria, (criterion){objective, best_end(q, objective)}))
    pl_pin_integer(ctx, objective);
}

// Criteria are known by one node that lists their flat atoms, and so is like no list of bits.
static void identify(optimum_question *q) {
  context *const ctx = q->query.object.ctx;
  pl_keep_all(ctx, &q->identity, q->bits.at, q->bits.size);
  if (!q->criteria.size) return;

  ref_array atoms = {0};
  for (size_t i = 0; i < q->criteria.size; i++) {
    const ref atom = pl_integer_flatten(ctx, q->criteria.at[i].value).atom;
    PUSH(ctx, atoms, atom);
  }
  const uint64_t width = atoms.size;
  pl_keep(ctx, &q->identity,
          pl_intern_list(ctx, NODE_ORDER, atoms.at, atoms.size, &width, sizeof width));
  RELEASE(ctx, atoms);
}

void pl_optimum_use_cnf(optimum_question *q, cnf *c) {
  q->cnf = pl_share(c);
  identify(q);
  if (pl_query_lock(&q->query, &c->lock, "cnf")) pl_query_use_cnf(&q->query, c, &q->identity);
}

// `slack` is how much better than `value` the optimum can still be.
static void report(optimum_question *q, wide value, wide slack, bool improved) {
  context *const ctx = q->query.object.ctx;
  const wide lower = q->maximize ? value : value - slack;
  const wide upper = q->maximize ? value + slack : value;
  if (!pl_ok(ctx)) return;
  if (q->criteria.size) q->criteria.at[q->stage].bound = (int64_t)(q->maximize ? upper : lower);
  pl_report_bounds(ctx, &lower, &upper, improved);
}

// The bits from `open` up are settled.
static void report_bits(optimum_question *q, bit_vector bits, size_t open, bool improved) {
  q->open_bits = open;
  if (!q->query.job.budget.watched && !q->criteria.size) return;
  if (bits.count > WIDEST_REPORT) {
    pl_report_bounds(q->query.object.ctx, NULL, NULL, improved);
    return;
  }

  wide value = bits.constant, slack = 0;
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
    if (pl_evaluate(q->model, wanted) && pl_ok(ctx)) {
      q->open_bits = i;
      continue;
    }

    const answer found = pl_query_solve(&q->query, &q->model);
    if (found == ANSWER_UNKNOWN) return ANSWER_SATISFIABLE;
    if (found == ANSWER_UNSATISFIABLE) pl_drop_from(ctx, assumed, assumed->size - 1);
    report_bits(q, bits, i, found == ANSWER_SATISFIABLE);
  }
  if (q->criteria.size && pl_ok(ctx)) report_bits(q, bits, 0, false);
  return pl_ok(ctx) ? ANSWER_OPTIMAL : ANSWER_SATISFIABLE;
}

// Strides double while they succeed, and start again from one after a refutation. On a wide range
// they are only halved, or each of its bits would take as many calls as it has bits.
static answer climb(optimum_question *q, integer objective) {
  context *const ctx = q->query.object.ctx;
  ref_array *const assumed = &q->query.options.assumed;
  const wide sign = q->maximize ? 1 : -1;
  wide limit = best_end(q, objective), stride = 1;
  answer found = pl_query_solve(&q->query, &q->model);
  if (found != ANSWER_SATISFIABLE) return found;

  while (found != ANSWER_UNKNOWN) {
    const wide value = pl_evaluate_integer(q->model, objective), room = sign * (limit - value);
    report(q, value, room, found == ANSWER_SATISFIABLE);
    if (!pl_ok(ctx)) break;
    assert(room >= 0);
    if (!room) return ANSWER_OPTIMAL;

    const wide goal = value + sign * MIN(stride, (room + 1) / 2);
    const size_t given = assumed->size;
    pl_keep(ctx, assumed,
            pl_integer_compare(ctx, objective, q->maximize ? RELATION_GE : RELATION_LE,
                               pl_integer_constant((int64_t)goal), ENCODING_AUTO));
    found = pl_query_solve(&q->query, &q->model);
    pl_drop_from(ctx, assumed, given);
    if (found == ANSWER_UNSATISFIABLE) limit = goal - sign;
    if (found == ANSWER_SATISFIABLE)
      stride = MIN(2 * stride, room);
    else
      stride = room > MAX_ORDER_ENCODED ? stride / 2 + 1 : 1;
  }
  return ANSWER_SATISFIABLE;
}

// If the atom is a sum of formulas of which each outweighs all the lighter ones together, lists
// them from the lightest.
static bool as_bits(context *ctx, ref atom, ref bits[MAX_BITS], uint64_t weights[MAX_BITS],
                    size_t *count) {
  linear l = {0};
  if (pl_arity(pl_node(ctx, atom)) <= MAX_BITS) pl_linear_add_terms(ctx, &l, atom, 1);
  for (*count = 0; *count < l.terms.size; ++*count) {
    const term next = l.terms.at[*count];
    size_t place = *count;
    for (; place && weights[place - 1] > next.weight; place--) {
      weights[place] = weights[place - 1];
      bits[place] = bits[place - 1];
    }
    weights[place] = (uint64_t)next.weight;
    bits[place] = next.atom;
  }
  RELEASE(ctx, l.terms);

  uint64_t lighter = 0;
  for (size_t i = 0; i < *count; lighter += weights[i++])
    if (weights[i] <= lighter || pl_is_number(pl_node(ctx, bits[i]))) return false;
  return lighter == pl_width(ctx, atom);
}

// The engine writes no proof, and its costs have 64 bits, of which a lowering may need a few more
// than the objective. It also starts afresh, where a session that lasts has learnt much, and it has
// little to add on one ladder.
static bool stays_in_session(const session *s, ref atom) {
  const context *const ctx = s->object.ctx;
  const uint64_t width = pl_width(ctx, atom);
  const bool is_lowered = !pl_choice_propagates(&s->choice) || s->preferred;
  const bool is_lone = pl_kind(ctx, atom) != NODE_SUM || pl_arity(pl_node(ctx, atom)) == 1;
  if (s->choice.proof || width >= (is_lowered ? UINT64_MAX >> 4 : UINT64_MAX)) return true;
  return is_lone && (is_lowered || (!s->once && width <= MAX_ORDER_ENCODED));
}

// A later criterion has the model of the earlier ones until it finds its own.
static answer hear_engine(optimum_question *q) {
  const optimiser_result found = pl_optimiser_result(q->optimiser);
  if (!pl_ok(q->query.object.ctx)) {
    pl_release(found.model);
    return ANSWER_UNKNOWN;
  }

  q->engine_refuted = found.answer == ANSWER_UNSATISFIABLE;
  if (!q->engine_refuted)
    q->criteria.at[q->stage].bound =
        (int64_t)(q->maximize ? -found.lower_bound : found.lower_bound);
  if (found.model) {
    pl_release(q->model);
    q->model = found.model;
  }
  pl_release(q->optimiser);
  q->optimiser = NULL;
  return found.answer;
}

// Where it is hard to make a solution of the hint, the engine is better at finding one.
static void take_hint(optimum_question *q, integer objective) {
  query *const asked = &q->query;
  if (pl_start_from_hint(asked->session, &asked->options.hint, &asked->options.assumed, false,
                         &q->model) != ANSWER_SATISFIABLE)
    return;
  const wide value = pl_evaluate_integer(q->model, objective);
  report(q, value, pl_magnitude(best_end(q, objective) - value), true);
}

// The session keeps the optimiser, so that the same question asked again resumes it.
static answer run_engine(optimum_question *q, integer objective) {
  context *const ctx = q->query.object.ctx;
  session *const s = q->query.session;
  const ref_array *const assumed = &q->query.options.assumed;
  if (pl_has_hint(&q->query.options.hint)) take_hint(q, objective);
  optimiser *const fresh = EXTEND(ctx, s->optimisers, q->stage + 1)
                               ? pl_optimiser_new(ctx, &s->choice, s->preferred)
                               : NULL;
  if (!fresh) return ANSWER_UNKNOWN;
  pl_session_formulas(s, &fresh->hard);
  pl_keep_all(ctx, &fresh->hard, assumed->at, assumed->size);
  pl_optimiser_set_objective(fresh, objective, q->maximize);

  q->optimiser = pl_optimiser_resume(&s->optimisers.at[q->stage], fresh);
  if (q->optimiser && q->model) pl_optimiser_start_from(q->optimiser, q->model);
  if (q->optimiser) pl_optimiser_advance(q->optimiser);
  return pl_ok(ctx) ? hear_engine(q) : ANSWER_UNKNOWN;
}

static answer optimise(optimum_question *q, integer objective) {
  context *const ctx = q->query.object.ctx;
  ref bits[MAX_BITS] = {{0}};
  uint64_t weights[MAX_BITS] = {0};
  size_t count = 0;
  if (as_bits(ctx, objective.atom, bits, weights, &count))
    return settle_bits(q, (bit_vector){bits, weights, count, objective.low});
  return stays_in_session(q->query.session, objective.atom) ? climb(q, objective)
                                                            : run_engine(q, objective);
}

// Assumes that the criterion is no worse than in the best model.
static void hold(optimum_question *q, integer objective) {
  context *const ctx = q->query.object.ctx;
  const integer reached = pl_integer_constant(pl_evaluate_integer(q->model, objective));
  pl_keep(ctx, &q->query.options.assumed,
          pl_integer_compare(ctx, objective, q->maximize ? RELATION_GE : RELATION_LE, reached,
                             ENCODING_AUTO));
}

static answer optimise_in_order(optimum_question *q) {
  context *const ctx = q->query.object.ctx;
  for (size_t i = 0; i < q->criteria.size; i++)
    if (!pl_is_false(q->criteria.at[i].value.undefined))
      pl_keep(ctx, &q->query.options.assumed, pl_negate(q->criteria.at[i].value.undefined));

  for (;; q->stage++) {
    criterion *const c = &q->criteria.at[q->stage];
    if (q->stage) hold(q, c->value);
    const answer found = pl_ok(ctx) ? optimise(q, c->value) : ANSWER_UNKNOWN;
    if (found != ANSWER_OPTIMAL) return found;
    if (q->stage + 1 == q->criteria.size) return found;
    hold(q, c->value);
    if (!pl_ok(ctx)) return ANSWER_UNKNOWN;
  }
}

static void search(void *question) {
  optimum_question *const q = question;
  q->assumed = q->query.options.assumed.size;
  q->open_bits = q->bits.size;
  hint *const h = &q->query.options.hint;
  pl_hint_mention(q->query.object.ctx, h, q->bits.at, q->bits.size);
  for (size_t i = 0; i < q->criteria.size; i++)
    pl_hint_mention(q->query.object.ctx, h, &q->criteria.at[i].value.atom, 1);
  q->query.answer = q->criteria.size ? optimise_in_order(q)
                                     : settle_bits(q, (bit_vector){q->bits.at, NULL, q->bits.size});
}

// The formula that the objective has its value in the model.
static ref optimum_of(const optimum_question *q) {
  context *const ctx = q->query.object.ctx;
  ref_array as_found = {0};
  for (size_t i = 0; i < q->criteria.size && pl_ok(ctx); i++)
    pl_keep(ctx, &as_found, pl_as_in_model(q->model, q->criteria.at[i].value));
  for (size_t i = 0; i < q->bits.size && pl_ok(ctx); i++)
    pl_keep(ctx, &as_found, pl_negate_if(q->bits.at[i], !pl_evaluate(q->model, q->bits.at[i])));

  const ref all = pl_all(ctx, as_found.at, as_found.size);
  pl_drop_all(ctx, &as_found);
  return all;
}

static void conclude(void *question) {
  optimum_question *const q = question;
  if (q->optimiser) q->query.answer = hear_engine(q);
  const bool has_more = q->query.answer == ANSWER_OPTIMAL && q->stage + 1 < q->criteria.size;
  if (has_more || (q->model && q->query.answer == ANSWER_UNKNOWN))
    q->query.answer = ANSWER_SATISFIABLE;

  // The engine takes assumptions as facts, so all of them are blamed.
  if (q->query.answer == ANSWER_UNSATISFIABLE)
    pl_drop_from(q->query.object.ctx, &q->query.options.assumed, q->assumed);
  pl_query_record_core(&q->query, q->engine_refuted);
  const bool binds =
      q->cnf && q->cnf->lock.user == &q->query.job && q->query.answer == ANSWER_OPTIMAL;
  if (binds) pl_cnf_bind(q->cnf, &q->identity, optimum_of(q), q->model);
}

static model *best(void *question) {
  optimum_question *const q = question;
  model *const found = q->optimiser ? pl_optimiser_result(q->optimiser).model : NULL;
  if (!found) return q->model;
  const bool is_checked = pl_ok(q->query.object.ctx);
  pl_release(is_checked ? q->model : found);
  if (is_checked) q->model = found;
  return q->model;
}

static void clear(void *question) {
  optimum_question *const q = question;
  context *const ctx = q->query.object.ctx;
  pl_drop_all(ctx, &q->bits);
  pl_drop_all(ctx, &q->identity);
  while (q->criteria.size) pl_unpin_integer(ctx, POP(q->criteria).value);
  RELEASE(ctx, q->criteria);
  pl_release(q->cnf);
  pl_release(q->optimiser);
  pl_release(q->model);
}

const question_kind pl_optimum_kind = {
    sizeof(optimum_question), search, conclude, clear, false, best};
