// A list of bits is settled from the top, as in the paper's Figure 2, but on one solver and
// skipping the bits that the last model already has right. An integer goes to the portfolio.
#include "query/optimum.h"

#include "query/checked_optimum.h"
#include "query/checked_solve.h"

#include <math.h>

enum { WIDEST_REPORT = 120 }; // bits; more would overflow a `wide`

static int64_t best_end(const optimum_question *q, integer a) {
  return q->maximize ? pl_high(q->query.object.ctx, a) : a.low;
}

void pl_optimum_add_criterion(optimum_question *q, integer objective) {
  context *const ctx = q->query.object.ctx;
  if (PUSH(ctx, q->criteria, (criterion){objective, best_end(q, objective)}))
    pl_pin_integer(ctx, objective);
}

// Criteria are identified by a node that lists their flat atoms, which no list of bits equals.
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
  if (pl_ok(ctx)) pl_report_bounds(ctx, &lower, &upper, improved);
}

// Progress reports leave out numbers this large, but the goals apply to them.
static void report_many_bits(optimum_question *q, bool improved) {
  context *const ctx = q->query.object.ctx;
  const size_t limbs = (q->bits.size + LIMB_BITS - 1) / LIMB_BITS;
  bigint ends[2] = {0}; // the value, and the bound
  for (size_t k = 0; k < 2 && EXTEND(ctx, ends[k].magnitude, limbs); k++) {
    natural *const digits = &ends[k].magnitude;
    for (size_t i = 0; digits->at && i < q->bits.size; i++) {
      const bool set = k && i < q->open_bits ? q->maximize : pl_evaluate(q->model, q->bits.at[i]);
      digits->at[i / LIMB_BITS] |= (uint32_t)set << i % LIMB_BITS;
    }
    while (digits->at && digits->size && !LAST(*digits)) digits->size--;
  }
  if (pl_ok(ctx)) pl_report_big_bounds(ctx, &q->query.options.goals, ends, ends + 1, improved);
  pl_bigint_free(ctx, ends);
  pl_bigint_free(ctx, ends + 1);
}

// The bits from `open` up are settled.
static void report_bits(optimum_question *q, size_t open, bool improved) {
  q->open_bits = open;
  if (!q->query.job.budget.watched && !pl_has_goals(&q->query.options.goals)) return;
  if (q->bits.size > WIDEST_REPORT) {
    report_many_bits(q, improved);
    return;
  }

  wide value = 0, slack = 0;
  for (size_t i = 0; i < q->bits.size; i++) {
    const bool set = pl_evaluate(q->model, q->bits.at[i]);
    value += (wide)set << i;
    if (i < open && set != q->maximize) slack += (wide)1 << i;
  }
  report(q, value, slack, improved);
}

// Encodes the wanted side of each bit before the first call, so that its model is a full one.
static void load_bits(optimum_question *q) {
  context *const ctx = q->query.object.ctx;
  ref_array wanted = {0};
  for (size_t i = 0; i < q->bits.size; i++)
    PUSH(ctx, wanted, pl_negate_if(q->bits.at[i], !q->maximize));
  pl_session_load(q->query.session, wanted.at, wanted.size);
  RELEASE(ctx, wanted);
}

static answer settle_bits(optimum_question *q) {
  context *const ctx = q->query.object.ctx;
  ref_array *const assumed = &q->query.options.assumed;
  load_bits(q);
  const answer first = pl_solve_checked(&q->query, &q->model);
  if (first != ANSWER_SATISFIABLE) return first;
  report_bits(q, q->bits.size, true);

  for (size_t i = q->bits.size; i-- && pl_tick(ctx, 5);) {
    const ref wanted = pl_negate_if(q->bits.at[i], !q->maximize);
    pl_keep(ctx, assumed, wanted);
    if (pl_evaluate(q->model, wanted) && pl_ok(ctx)) {
      q->open_bits = i;
      continue;
    }

    const answer found = pl_solve_checked(&q->query, &q->model);
    if (found == ANSWER_UNKNOWN) return ANSWER_SATISFIABLE;
    if (found == ANSWER_UNSATISFIABLE) pl_drop_from(ctx, assumed, assumed->size - 1);
    report_bits(q, i, found == ANSWER_SATISFIABLE);
  }
  return pl_ok(ctx) ? ANSWER_OPTIMAL : ANSWER_SATISFIABLE;
}

// Where it is hard to make a solution of the hint, the engine is better at finding one.
static void take_hint(optimum_question *q, integer objective, optimiser *engine_side) {
  query *const asked = &q->query;
  partial_model values = {0};
  model *const found = pl_try_checked_hint(asked, asked->session, &asked->options.assumed, &values);
  if (engine_side)
    pl_optimiser_hint(engine_side, values);
  else
    pl_partial_model_free(&values);
  if (!found) return;
  pl_release(q->model);
  q->model = found;
  const wide value = pl_evaluate_integer(q->model, objective);
  report(q, value, pl_magnitude(best_end(q, objective) - value), true);
}

// Copies the best solution and the bound from the search for the current criterion.
static void take_progress(optimum_question *q) {
  if (!q->search.slot) return;
  const wide unit = MAX(q->query.job.budget.unit, 1);
  q->criteria.at[q->search.slot - 1].bound = (int64_t)pl_floor_divide(q->search.bound, unit);
  pl_release(q->model);
  q->model = pl_share(q->search.model);
}

static answer search_checked(optimum_question *q) {
  portfolio_search *const s = &q->search;
  s->bound = best_end(q, s->objective);
  if (!pl_ok(q->query.object.ctx)) return ANSWER_UNKNOWN;
  if (s->model) pl_optimiser_start_from(s->optimiser, s->model);
  pl_advance_checked(&q->query, s->optimiser);
  if (!pl_ok(q->query.object.ctx)) return ANSWER_UNKNOWN;
  const answer found = pl_portfolio_result(&q->query, s);
  if (!pl_ok(q->query.object.ctx)) return ANSWER_UNKNOWN;
  pl_release(s->optimiser);
  s->optimiser = NULL;
  return found;
}

// A later criterion starts from the model of the earlier ones.
static answer optimise(optimum_question *q, integer objective) {
  portfolio_search next = {objective, q->maximize, .slot = q->stage + 1};
  // This comes first, so that a call that is stopped during the hint has an earlier call's best.
  pl_portfolio_resume(&q->query, &next);
  if (pl_has_hint(&q->query.options.hint)) take_hint(q, objective, next.optimiser);
  pl_release(q->search.model);
  next.model = pl_share(q->model);
  q->search = next;
  const answer found =
      q->query.options.has_check ? search_checked(q) : pl_portfolio_search(&q->query, &q->search);
  take_progress(q);
  return found;
}

// Assumes that the criterion is no worse than in the best model.
static void hold(optimum_question *q, integer objective) {
  context *const ctx = q->query.object.ctx;
  const integer reached = pl_integer_constant(pl_evaluate_integer(q->model, objective));
  pl_keep(ctx, &q->query.options.assumed,
          pl_integer_compare(ctx, objective, q->maximize ? RELATION_GE : RELATION_LE, reached,
                             ENCODING_AUTO));
}

// The target is for the first criterion, which may have met it only as it was proved optimal.
static void leave_target(optimum_question *q) {
  context *const ctx = q->query.object.ctx;
  const wide value = pl_evaluate_integer(q->model, q->criteria.at[0].value);
  search_goals *const own = &q->query.job.budget.goals;
  if (own->has_target && pl_ok(ctx) && pl_meets_target(own, value))
    pl_report_standing(ctx, (search_standing){INFINITY, 1, .meets_target = true});
  own->has_target = false;
}

// On large routes the first criterion is never proved, and the others would never have their turn.
// So all are first optimised as one weighted sum, if that is small enough for the heuristics.
static bool optimises_as_one(const optimum_question *q) {
  const double widest = 0x1p47;
  double size = 1;
  for (const criterion *c = q->criteria.at; c < q->criteria.at + q->criteria.size; c++)
    size *= (double)pl_magnitude(c->value.low) +
            (double)pl_width(q->query.object.ctx, c->value.atom) + 1;
  return q->criteria.size > 1 && size < widest &&
         pl_has_large_routes(q->query.session, &q->query.options.assumed);
}

static answer optimise_as_one(optimum_question *q) {
  context *const ctx = q->query.object.ctx;
  accumulator total = {0};
  wide unit = 1;
  for (size_t i = q->criteria.size; --i;) {
    pl_accumulate(ctx, &total, (integer){.atom = q->criteria.at[i].value.atom}, unit);
    unit *= (wide)pl_width(ctx, q->criteria.at[i].value.atom) + 1;
  }
  pl_accumulate(ctx, &total,
                (integer){q->criteria.at->value.atom, .low = q->criteria.at->value.low}, unit);
  const integer sum = pl_accumulated(ctx, &total);
  pl_keep(ctx, &q->weighted_sum, sum.atom);
  q->query.job.budget.unit = unit;
  const answer found = pl_ok(ctx) ? optimise(q, sum) : ANSWER_UNKNOWN;
  if (found != ANSWER_OPTIMAL) return found;

  for (criterion *c = q->criteria.at; c < q->criteria.at + q->criteria.size; c++)
    c->bound = pl_evaluate_integer(q->model, c->value);
  q->stage = q->criteria.size - 1;
  return found;
}

static answer optimise_in_order(optimum_question *q) {
  context *const ctx = q->query.object.ctx;
  for (size_t i = 0; i < q->criteria.size; i++)
    if (!pl_is_false(q->criteria.at[i].value.undefined))
      pl_keep(ctx, &q->query.options.assumed, pl_negate(q->criteria.at[i].value.undefined));

  if (optimises_as_one(q)) return optimise_as_one(q);

  for (;; q->stage++) {
    criterion *const c = &q->criteria.at[q->stage];
    if (q->stage) hold(q, c->value);
    const answer found = pl_ok(ctx) ? optimise(q, c->value) : ANSWER_UNKNOWN;
    if (found != ANSWER_OPTIMAL) return found;
    if (q->stage + 1 == q->criteria.size) return found;
    leave_target(q);
    if (pl_ok(ctx)) hold(q, c->value);
    if (!pl_ok(ctx)) return ANSWER_UNKNOWN;
  }
}

static void search(void *question) {
  optimum_question *const q = question;
  q->assumed = q->query.options.assumed.size;
  q->open_bits = q->bits.size;
  pl_apply_goals(q->query.object.ctx, &q->query.options.goals, q->maximize, 0);
  hint *const h = &q->query.options.hint;
  pl_hint_mention(q->query.object.ctx, h, q->bits.at, q->bits.size);
  for (size_t i = 0; i < q->criteria.size; i++)
    pl_hint_mention(q->query.object.ctx, h, &q->criteria.at[i].value.atom, 1);
  q->query.answer = q->criteria.size ? optimise_in_order(q) : settle_bits(q);
}

// Returns the formula that says that the objective has its value in the model.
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
  if (q->search.optimiser) q->query.answer = pl_portfolio_result(&q->query, &q->search);
  take_progress(q);
  const bool has_more = q->query.answer == ANSWER_OPTIMAL && q->stage + 1 < q->criteria.size;
  if (has_more || (q->model && q->query.answer == ANSWER_UNKNOWN))
    q->query.answer = ANSWER_SATISFIABLE;

  if (q->query.answer == ANSWER_UNSATISFIABLE)
    pl_drop_from(q->query.object.ctx, &q->query.options.assumed, q->assumed);
  pl_query_record_core(&q->query, false);
  const bool binds =
      q->cnf && q->cnf->lock.user == &q->query.job && q->query.answer == ANSWER_OPTIMAL;
  if (binds) pl_cnf_bind(q->cnf, &q->identity, optimum_of(q), q->model);
}

static model *best(void *question) {
  optimum_question *const q = question;
  pl_portfolio_result(&q->query, &q->search);
  take_progress(q);
  return q->model;
}

static void mention(void *question, ref_array *roots) {
  const optimum_question *const q = question;
  context *const ctx = q->query.object.ctx;
  pl_keep_all(ctx, roots, q->bits.at, q->bits.size);
  for (size_t i = 0; i < q->criteria.size; i++) pl_keep(ctx, roots, q->criteria.at[i].value.atom);
}

static void clear(void *question) {
  optimum_question *const q = question;
  context *const ctx = q->query.object.ctx;
  pl_drop_all(ctx, &q->bits);
  pl_drop_all(ctx, &q->identity);
  pl_drop_all(ctx, &q->weighted_sum);
  while (q->criteria.size) pl_unpin_integer(ctx, POP(q->criteria).value);
  RELEASE(ctx, q->criteria);
  pl_release(q->cnf);
  pl_release(q->search.optimiser);
  pl_release(q->search.model);
  pl_release(q->model);
}

const question_kind pl_optimum_kind = {
    sizeof(optimum_question), search, conclude, clear, false, best, true, mention};
