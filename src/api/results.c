// plsat.h: the results of a call.
#include "api/arguments.h"
#include "api/call.h"
#include "format/problem.h"
#include "query/backbone.h"
#include "query/check.h"
#include "query/clausify.h"
#include "query/counting.h"
#include "query/domains.h"
#include "query/explain.h"
#include "query/listing.h"
#include "query/optimum.h"
#include "query/sample.h"
#include "query/solve.h"

#include <math.h>

static bool has_soft_rules(const plsat_call *c) {
  return pl_call_is(c, &pl_maxsat_kind) || pl_call_is(c, &pl_relax_kind);
}

// Whether the question has been concluded without an error.
static bool has_results(const plsat_call *c) {
  return c->state > CALL_RUNNING && c->status >= 0 && c->query->started;
}

static model *best_model(const plsat_call *c) {
  query *const q = c->query;
  if (pl_call_is(c, &pl_optimum_kind) && c->state == CALL_RUNNING)
    return q->job.task ? pl_query_best(q) : NULL;
  if (!has_results(c)) return NULL;
  if (pl_call_is(c, &pl_optimum_kind)) return ((optimum_question *)q)->model;
  if (has_soft_rules(c)) return ((maxsat_question *)q)->found.model;
  if (c->status != PLSAT_SATISFIABLE) return NULL;
  if (pl_call_is(c, &pl_solve_kind))
    return ((solve_question *)q)->answer_only ? NULL : ((solve_question *)q)->model;
  if (pl_call_is(c, &pl_sample_kind)) return ((sample_question *)q)->model;
  return pl_call_is(c, &pl_list_kind) ? ((list_question *)q)->model : NULL;
}

model *pl_call_model(plsat_call *c) {
  model *const m = pl_candidate_of(c->query) ? pl_candidate_of(c->query) : best_model(c);
  if (m) pl_query_name_model(c->query, m);
  return m;
}

bool pl_call_require(api_entry *e, const plsat_call *c, bool has_it, const char *what) {
  if (has_it) return pl_ok(e->ctx);
  if (c->status < 0) pl_api_inherit_error(e);
  if (c->state <= CALL_RUNNING)
    return MISUSE(e, "%s has not ended, and has no %s yet", c->name, what);
  return MISUSE(e, "%s has ended as '%s', and has no %s", c->name, plsat_status_name(c->status),
                what);
}

// A search that fails while its best model is read cannot go on.
static void keep_error(const api_entry *e, plsat_call *c) {
  if (c->state == CALL_RUNNING && !c->query->job.task && e->ctx->status < 0)
    c->status = e->ctx->status;
}

plsat_model *plsat_call_model(plsat_call *call) {
  api_entry e = API_ENTER_WITH(call);
  model *const m = call ? pl_call_model(call) : NULL;
  if (call) keep_error(&e, call);
  if (call) pl_call_require(&e, call, m != NULL, "model");
  return pl_api_object_result(&e, pl_share(m));
}

typedef enum { NUMBER_VALUE, NUMBER_BOUND, NUMBER_COST } result_number;

static void read_optimum(api_entry *e, plsat_call *c, result_number wanted, size_t which,
                         decimal *out) {
  const optimum_question *const q = (const optimum_question *)c->query;
  model *const m = best_model(c);
  keep_error(e, c);
  if (!pl_api_position(e, pl_named("which"), which, q->criteria.size)) return;
  if (wanted == NUMBER_VALUE && pl_call_require(e, c, m != NULL, "value"))
    pl_bigint_set(e->ctx, &out->digits, pl_evaluate_integer(m, q->criteria.at[which].value));
  if (wanted == NUMBER_BOUND &&
      pl_call_require(e, c, c->status >= 0 && q->query.answer != ANSWER_UNSATISFIABLE, "bound"))
    pl_bigint_set(e->ctx, &out->digits, q->criteria.at[which].bound);
}

static void read_costs(api_entry *e, const plsat_call *c, result_number wanted, size_t which,
                       decimal *out) {
  const maxsat_question *const q = (const maxsat_question *)c->query;
  if (wanted == NUMBER_COST) {
    if (!pl_call_require(e, c, q->has_rules && best_model(c), "costs") ||
        !pl_api_position(e, pl_named("rule"), which, q->amounts.size))
      return;
    pl_cost_of_rule(e->ctx, &q->rules, which, q->amounts.at[which], &out->digits);
    out->places = q->rules.weights.places;
    return;
  }
  const bool has_it = wanted == NUMBER_VALUE ? best_model(c) != NULL
                                             : has_results(c) && c->status != PLSAT_UNSATISFIABLE;
  if (!pl_call_require(e, c, has_it, wanted == NUMBER_VALUE ? "value" : "bound") ||
      !pl_api_position(e, pl_named("which"), which, 1))
    return;
  pl_bigint_copy(e->ctx, &out->digits, wanted == NUMBER_VALUE ? &q->cost : &q->lower_bound);
  if (q->keeper && ((const problem *)q->keeper)->maximize) pl_bigint_negate(&out->digits);
  out->places = q->places;
}

static void read_number(api_entry *e, plsat_call *c, result_number wanted, size_t which,
                        decimal *out) {
  static const char *const names[] = {"value", "bound", "costs"};
  const bool is_count = pl_call_is(c, &pl_count_kind) && wanted == NUMBER_VALUE;
  if (has_soft_rules(c)) {
    read_costs(e, c, wanted, which, out);
  } else if (pl_call_is(c, &pl_optimum_kind) && wanted != NUMBER_COST) {
    read_optimum(e, c, wanted, which, out);
  } else if (pl_call_require(e, c, is_count && has_results(c) && c->query->answer, names[wanted]) &&
             pl_api_position(e, pl_named("which"), which, 1)) {
    pl_natural_add(e->ctx, &out->digits.magnitude, &((const count_question *)c->query)->count);
  }
  if (pl_ok(e->ctx)) pl_decimal_trim(e->ctx, out);
}

static plsat_status whole_number(api_entry e, plsat_call *c, result_number wanted, size_t which,
                                 int64_t *out) {
  while (pl_api_attempt(&e) && pl_api_pointer(&e, "the place for the result", out)) {
    decimal exact = {0};
    read_number(&e, c, wanted, which, &exact);
    if (pl_ok(e.ctx) && !pl_decimal_fits(&exact, out))
      pl_fail(e.ctx, PLSAT_ERROR_RANGE,
              "the number has decimals or does not fit 64 bits; use %s_text", e.name);
    pl_bigint_free(e.ctx, &exact.digits);
  }
  return pl_api_leave(&e);
}

static const char *written_number(api_entry e, plsat_call *c, result_number wanted, size_t which) {
  while (pl_api_attempt(&e)) {
    decimal exact = {0};
    read_number(&e, c, wanted, which, &exact);
    text *const out = pl_api_text(&e);
    if (out) pl_put_bigint(e.ctx, out, &exact.digits, exact.places);
    pl_bigint_free(e.ctx, &exact.digits);
  }
  return pl_api_text_result(&e);
}

plsat_status plsat_call_value(plsat_call *call, size_t which, int64_t *value) {
  return whole_number(API_ENTER_WITH(call), call, NUMBER_VALUE, which, value);
}
plsat_status plsat_call_bound(plsat_call *call, size_t which, int64_t *bound) {
  return whole_number(API_ENTER_WITH(call), call, NUMBER_BOUND, which, bound);
}
plsat_status plsat_call_cost(plsat_call *call, size_t rule, int64_t *cost) {
  return whole_number(API_ENTER_WITH(call), call, NUMBER_COST, rule, cost);
}
const char *plsat_call_value_text(plsat_call *call, size_t which) {
  return written_number(API_ENTER_WITH(call), call, NUMBER_VALUE, which);
}
const char *plsat_call_bound_text(plsat_call *call, size_t which) {
  return written_number(API_ENTER_WITH(call), call, NUMBER_BOUND, which);
}
const char *plsat_call_cost_text(plsat_call *call, size_t rule) {
  return written_number(API_ENTER_WITH(call), call, NUMBER_COST, rule);
}

int64_t plsat_call_rules(plsat_call *call, uint32_t *out, size_t room) {
  api_entry e = API_ENTER_WITH(call);
  size_t length = 0;
  if (!call || !pl_api_room(&e, out, room)) return pl_api_leave(&e);
  const explain_question *const conflict =
      pl_call_is(call, &pl_explain_kind) ? (const void *)call->query : NULL;
  const maxsat_question *const relaxed =
      pl_call_is(call, &pl_relax_kind) ? (const void *)call->query : NULL;
  if (conflict && has_results(call) && conflict->has_conflict) {
    for (; length < conflict->blamed.size; length++)
      if (length < room) out[length] = conflict->blamed.at[length];
  } else if (pl_call_require(&e, call, relaxed && best_model(call), "list of rules") && relaxed) {
    for (uint32_t i = 0; i < relaxed->amounts.size; i++)
      if (relaxed->amounts.at[i] && length++ < room) out[length - 1] = i;
  }
  return pl_api_length_result(&e, length);
}

static bool has_answer(const plsat_call *c) {
  return has_results(c) && c->query->answer == ANSWER_SATISFIABLE;
}

int64_t plsat_call_forced(plsat_call *call, plsat_formula *out, size_t room) {
  api_entry e = API_ENTER_WITH(call);
  if (!call || !pl_call_require(&e, call, pl_call_is(call, &pl_backbone_kind) && has_answer(call),
                                "backbone"))
    return pl_api_leave(&e);
  const ref_array *const forced = &((const backbone_question *)call->query)->forced;
  pl_api_give_formulas(&e, forced->at, forced->size, out, room);
  return pl_api_length_result(&e, forced->size);
}

int64_t plsat_call_domain(plsat_call *call, size_t item, int64_t *out, size_t room) {
  api_entry e = API_ENTER_WITH(call);
  const bool has_domains =
      pl_call_is(call, &pl_domains_kind) || pl_call_is(call, &pl_propagate_kind);
  if (!call || !pl_call_require(&e, call, has_domains && has_answer(call), "domains"))
    return pl_api_leave(&e);
  const domain_list *const found = &((const domains_question *)call->query)->found;
  if (!pl_api_position(&e, pl_named("item"), item, found->starts.size) ||
      !pl_api_room(&e, out, room))
    return pl_api_leave(&e);
  const size_t length = 2 * pl_interval_count(found, item);
  for (size_t i = 0; i < MIN(length, room); i++)
    out[i] = found->ends.at[found->starts.at[item] + i];
  return pl_api_length_result(&e, length);
}

plsat_cnf *plsat_call_cnf(plsat_call *call) {
  api_entry e = API_ENTER_WITH(call);
  cnf *const made = pl_call_is(call, &pl_clausify_kind) && has_results(call)
                        ? ((clausify_question *)call->query)->made
                        : NULL;
  if (call) pl_call_require(&e, call, made != NULL, "cnf");
  return pl_api_object_result(&e, pl_share(made));
}

plsat_status plsat_call_progress(plsat_call *call, plsat_progress *out) {
  api_entry e = API_ENTER_WITH(call);
  if (!call || !pl_api_pointer(&e, "out", out)) return pl_api_leave(&e);
  const job *const j = &call->query->job;
  const double unit = pow(10, j->budget.places);
  *out = (plsat_progress){
      .conflicts = j->budget.conflicts,
      .lower_bound = j->budget.has_lower ? (double)j->budget.lower / unit : -(double)INFINITY,
      .upper_bound = j->budget.has_upper ? (double)j->budget.upper / unit : (double)INFINITY};
  if (j->ctx) out->elapsed = (call->state == CALL_RUNNING ? pl_now() : call->ended_at) - j->started;

  // The totals of a listing have a step only once that has ended.
  const listing *const l =
      pl_call_is(call, &pl_list_kind) ? ((const list_question *)call->query)->listing : NULL;
  if (l) out->elapsed = l->seconds + (call->state == CALL_RUNNING ? out->elapsed : 0);
  if (l) out->conflicts = l->conflicts + (call->state == CALL_RUNNING ? out->conflicts : 0);
  const problem *const p =
      has_soft_rules(call) ? (const problem *)((const maxsat_question *)call->query)->keeper : NULL;
  if (p && p->maximize)
    *out = (plsat_progress){out->elapsed, out->conflicts, -out->upper_bound, -out->lower_bound};
  return pl_api_leave(&e);
}
