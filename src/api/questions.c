// plsat.h: the functions that make a call for each question.
#include "api/questions.h"

#include "api/arguments.h"
#include "query/backbone.h"
#include "query/clausify.h"
#include "query/counting.h"
#include "query/domains.h"
#include "query/explain.h"
#include "query/listing.h"
#include "query/maxsat.h"
#include "query/optimum.h"
#include "query/projection.h"
#include "query/sample.h"
#include "query/solve.h"

#define ON_FORMULA(f) ((subject){.formula = (f)})
#define ON_SESSION(s) ((subject){.session = (s)})
#define ON_CNF(c) ((subject){.cnf = (c)})

// `once` is as for `pl_session_new`.
static void bind_subject(plsat_call *c, bool once) {
  if (c->session)
    pl_query_ask_session(c->query, c->session, NULL);
  else
    pl_query_use_formula(c->query, c->formula, once);
}

static void bind_for_many_searches(plsat_call *c) { bind_subject(c, false); }

static plsat_call *make_call(api_entry *e, subject about, const question_kind *kind, unsigned more,
                             void (*bind)(plsat_call *)) {
  const ref f = pl_api_formula(e, pl_named("the formula"), about.formula);
  plsat_call *const c =
      pl_call_new(e, kind, (about.session ? TAKES_ASSUME : TAKES_OWN_SOLVER) | more, bind);
  if (!c) return NULL;
  c->session = pl_share(about.session);
  c->subject = pl_share(about.cnf);
  pl_unpin(e->ctx, c->formula);
  c->formula = pl_pin(e->ctx, f);
  return c;
}

static void bind_solve(plsat_call *c) {
  if (c->subject)
    pl_solve_use_cnf((solve_question *)c->query, (cnf *)c->subject);
  else
    bind_subject(c, true);
}

plsat_call *pl_solve_call(api_entry *e, subject about, bool answer_only) {
  plsat_call *const c = make_call(e, about, &pl_solve_kind, 0, bind_solve);
  if (c) ((solve_question *)c->query)->answer_only = answer_only;
  return c;
}

static plsat_call *solve(api_entry e, subject about, bool answer_only) {
  plsat_call *c = NULL;
  while (pl_api_attempt(&e)) c = pl_solve_call(&e, about, answer_only);
  return pl_api_object_result(&e, c);
}

plsat_call *plsat_solve_call(plsat_context *ctx, plsat_formula f) {
  return solve(API_ENTER(ctx), ON_FORMULA(f), false);
}
plsat_call *plsat_sat_call(plsat_context *ctx, plsat_formula f) {
  return solve(API_ENTER(ctx), ON_FORMULA(f), true);
}
plsat_call *plsat_session_solve_call(plsat_session *s) {
  return solve(API_ENTER_WITH(s), ON_SESSION(s), false);
}

static void bind_optimum(plsat_call *c) {
  if (c->subject)
    pl_optimum_use_cnf((optimum_question *)c->query, (cnf *)c->subject);
  else
    bind_subject(c, true);
}

plsat_call *pl_optimum_call(api_entry *e, subject about, bool maximize) {
  plsat_call *const c = make_call(e, about, &pl_optimum_kind, 0, bind_optimum);
  if (c) ((optimum_question *)c->query)->maximize = maximize;
  return c;
}

static plsat_call *optimise(api_entry e, subject about, bool maximize,
                            const plsat_integer *objectives, size_t count) {
  plsat_call *c = NULL;
  while (pl_api_attempt(&e)) {
    pl_release(c);
    if (!count) MISUSE(&e, "objectives is empty");
    const integer *const given = pl_api_integers(&e, "objectives", objectives, count);
    c = pl_optimum_call(&e, about, maximize);
    for (size_t i = 0; c && i < count; i++)
      pl_optimum_add_criterion((optimum_question *)c->query, given[i]);
  }
  return pl_api_object_result(&e, c);
}

plsat_call *plsat_minimize_call(plsat_context *ctx, const plsat_integer *objectives, size_t count,
                                plsat_formula f) {
  return optimise(API_ENTER(ctx), ON_FORMULA(f), false, objectives, count);
}
plsat_call *plsat_maximize_call(plsat_context *ctx, const plsat_integer *objectives, size_t count,
                                plsat_formula f) {
  return optimise(API_ENTER(ctx), ON_FORMULA(f), true, objectives, count);
}
plsat_call *plsat_session_minimize_call(plsat_session *s, const plsat_integer *objectives,
                                        size_t count) {
  return optimise(API_ENTER_WITH(s), ON_SESSION(s), false, objectives, count);
}
plsat_call *plsat_session_maximize_call(plsat_session *s, const plsat_integer *objectives,
                                        size_t count) {
  return optimise(API_ENTER_WITH(s), ON_SESSION(s), true, objectives, count);
}
plsat_call *plsat_cnf_minimize_call(plsat_cnf *c, const plsat_integer *objectives, size_t count) {
  return optimise(API_ENTER_WITH(c), ON_CNF(c), false, objectives, count);
}
plsat_call *plsat_cnf_maximize_call(plsat_cnf *c, const plsat_integer *objectives, size_t count) {
  return optimise(API_ENTER_WITH(c), ON_CNF(c), true, objectives, count);
}

// The order of the hard formulas is the one that query/maxsat.c relies on: the session's come last.
static void bind_soft_rules(plsat_call *c) {
  context *const ctx = c->object.ctx;
  maxsat_question *const q = (maxsat_question *)c->query;
  const query_options *const options = &q->query.options;
  const session *const s = c->session;
  optimiser *const o = q->optimiser = pl_optimiser_new(ctx, s ? &s->choice : &options->choice,
                                                       s ? s->preferred : options->preferred);
  if (!o) return;
  const bool relaxes = q->query.kind == &pl_relax_kind;
  if (!s && !relaxes) pl_keep(ctx, &o->hard, c->formula);
  pl_charge_soft_rules(&q->rules, o);
  pl_keep_all(ctx, &o->hard, options->assumed.at, options->assumed.size);
  if (s) pl_maxsat_ask_session(q, c->session);
  if (s || !relaxes) return;
  pl_query_use_formula(&q->query, c->formula, false);
  pl_keep(ctx, &o->hard, c->formula);
}

static plsat_call *weigh_rules(api_entry e, subject about, const question_kind *kind,
                               const plsat_soft *rules, size_t count) {
  plsat_call *c = NULL;
  while (pl_api_attempt(&e)) {
    pl_release(c);
    c = make_call(&e, about, kind, 0, bind_soft_rules);
    if (!c) continue;
    maxsat_question *const q = (maxsat_question *)c->query;
    q->has_rules = true;
    pl_api_soft_rules(&e, rules, count, &q->rules);
    for (size_t i = 0; kind == &pl_relax_kind && i < count && pl_ok(e.ctx); i++)
      if (rules[i].amount || q->rules.weights.at[i] <= 0)
        pl_api_reject(&e, pl_field("rules", i, NULL), "must be a formula with a positive weight");
  }
  return pl_api_object_result(&e, c);
}

plsat_call *plsat_maxsat(plsat_context *ctx, plsat_formula hard, const plsat_soft *rules,
                         size_t count) {
  return weigh_rules(API_ENTER(ctx), ON_FORMULA(hard), &pl_maxsat_kind, rules, count);
}
plsat_call *plsat_relax(plsat_context *ctx, plsat_formula hard, const plsat_soft *rules,
                        size_t count) {
  return weigh_rules(API_ENTER(ctx), ON_FORMULA(hard), &pl_relax_kind, rules, count);
}
plsat_call *plsat_session_maxsat(plsat_session *s, const plsat_soft *rules, size_t count) {
  return weigh_rules(API_ENTER_WITH(s), ON_SESSION(s), &pl_maxsat_kind, rules, count);
}
plsat_call *plsat_session_relax(plsat_session *s, const plsat_soft *rules, size_t count) {
  return weigh_rules(API_ENTER_WITH(s), ON_SESSION(s), &pl_relax_kind, rules, count);
}

static plsat_call *explain(api_entry e, subject about, const plsat_formula *rules, size_t count) {
  plsat_call *c = NULL;
  while (pl_api_attempt(&e)) {
    pl_release(c);
    c = make_call(&e, about, &pl_explain_kind, 0, bind_for_many_searches);
    if (c) pl_api_keep_formulas(&e, "rules", rules, count, &((explain_question *)c->query)->rules);
  }
  return pl_api_object_result(&e, c);
}

plsat_call *plsat_explain(plsat_context *ctx, plsat_formula hard, const plsat_formula *rules,
                          size_t count) {
  return explain(API_ENTER(ctx), ON_FORMULA(hard), rules, count);
}
plsat_call *plsat_session_explain(plsat_session *s, const plsat_formula *rules, size_t count) {
  return explain(API_ENTER_WITH(s), ON_SESSION(s), rules, count);
}

static plsat_call *backbone(api_entry e, subject about, const plsat_formula *items, size_t count) {
  plsat_call *c = NULL;
  while (pl_api_attempt(&e)) {
    pl_release(c);
    c = make_call(&e, about, &pl_backbone_kind, 0, bind_for_many_searches);
    if (!c) continue;
    backbone_question *const q = (backbone_question *)c->query;
    q->is_over_all = !items;
    pl_api_keep_formulas(&e, "items", items, count, &q->candidates);
  }
  return pl_api_object_result(&e, c);
}

plsat_call *plsat_backbone(plsat_context *ctx, plsat_formula f, const plsat_formula *items,
                           size_t count) {
  return backbone(API_ENTER(ctx), ON_FORMULA(f), items, count);
}
plsat_call *plsat_session_backbone(plsat_session *s, const plsat_formula *items, size_t count) {
  return backbone(API_ENTER_WITH(s), ON_SESSION(s), items, count);
}

static plsat_call *domains(api_entry e, subject about, const question_kind *kind,
                           const plsat_integer *items, size_t count) {
  plsat_call *c = NULL;
  while (pl_api_attempt(&e)) {
    pl_release(c);
    const integer *const given = pl_api_integers(&e, "items", items, count);
    c = make_call(&e, about, kind, 0, bind_for_many_searches);
    for (size_t i = 0; c && i < count; i++)
      pl_domains_add_item((domains_question *)c->query, given[i]);
  }
  return pl_api_object_result(&e, c);
}

plsat_call *plsat_domains(plsat_context *ctx, plsat_formula f, const plsat_integer *items,
                          size_t count) {
  return domains(API_ENTER(ctx), ON_FORMULA(f), &pl_domains_kind, items, count);
}
plsat_call *plsat_propagate(plsat_context *ctx, plsat_formula f, const plsat_integer *items,
                            size_t count) {
  return domains(API_ENTER(ctx), ON_FORMULA(f), &pl_propagate_kind, items, count);
}
plsat_call *plsat_session_domains(plsat_session *s, const plsat_integer *items, size_t count) {
  return domains(API_ENTER_WITH(s), ON_SESSION(s), &pl_domains_kind, items, count);
}
plsat_call *plsat_session_propagate(plsat_session *s, const plsat_integer *items, size_t count) {
  return domains(API_ENTER_WITH(s), ON_SESSION(s), &pl_propagate_kind, items, count);
}

static void move_projection(plsat_call *c, ref_array *out) {
  *out = c->over;
  c->over = (ref_array){0};
}

static listing *open_listing(plsat_call *c) {
  context *const ctx = c->object.ctx;
  const query_options *const options = &c->query->options;
  if (c->session && !pl_session_is_free(c->session)) return NULL;
  session *const s = c->session ? pl_share(c->session)
                                : pl_session_new(ctx, &options->choice, options->preferred, false);
  if (s && !c->session) pl_session_add(s, &c->formula, 1);
  listing *const l = s ? pl_listing_new(s, c->session != NULL) : NULL;
  if (l && c->has_over) move_projection(c, &l->cursor.items);
  if (l && !c->has_over) pl_project_onto_all(s, &l->cursor.items);
  pl_release(s);
  return l;
}

static void bind_listing(plsat_call *c) {
  list_question *const q = (list_question *)c->query;
  listing *const l = q->listing ? pl_share(q->listing) : open_listing(c);
  if (l && pl_ok(c->object.ctx)) pl_list_use(q, l);
  pl_release(l);
}

static void bind_count(plsat_call *c) {
  count_question *const q = (count_question *)c->query;
  q->is_over_all = !c->has_over;
  move_projection(c, &q->over);
  bind_subject(c, true);
}

static void bind_sample(plsat_call *c) {
  sample_question *const q = (sample_question *)c->query;
  q->is_over_all = !c->has_over;
  move_projection(c, &q->over);
  pl_sample_choose_seed(q, c->session);
  bind_subject(c, false);
}

static plsat_call *project(api_entry e, subject about, const question_kind *kind,
                           void (*bind)(plsat_call *)) {
  plsat_call *c = NULL;
  while (pl_api_attempt(&e))
    c = make_call(&e, about, kind, TAKES_OVER | (kind == &pl_sample_kind ? TAKES_SEED : 0), bind);
  return pl_api_object_result(&e, c);
}

plsat_call *plsat_models(plsat_context *ctx, plsat_formula f) {
  return project(API_ENTER(ctx), ON_FORMULA(f), &pl_list_kind, bind_listing);
}
plsat_call *plsat_count_models(plsat_context *ctx, plsat_formula f) {
  return project(API_ENTER(ctx), ON_FORMULA(f), &pl_count_kind, bind_count);
}
plsat_call *plsat_sample(plsat_context *ctx, plsat_formula f) {
  return project(API_ENTER(ctx), ON_FORMULA(f), &pl_sample_kind, bind_sample);
}
plsat_call *plsat_session_models(plsat_session *s) {
  return project(API_ENTER_WITH(s), ON_SESSION(s), &pl_list_kind, bind_listing);
}
plsat_call *plsat_session_count_models(plsat_session *s) {
  return project(API_ENTER_WITH(s), ON_SESSION(s), &pl_count_kind, bind_count);
}
plsat_call *plsat_session_sample(plsat_session *s) {
  return project(API_ENTER_WITH(s), ON_SESSION(s), &pl_sample_kind, bind_sample);
}

plsat_call *plsat_cnf_call(plsat_context *ctx, plsat_formula f) {
  api_entry e = API_ENTER(ctx);
  plsat_call *c = NULL;
  while (pl_api_attempt(&e)) {
    const ref given = pl_api_formula(&e, pl_named("f"), f);
    c = pl_call_new(&e, &pl_clausify_kind, TAKES_ENCODING, NULL);
    if (c) pl_clausify_use((clausify_question *)c->query, given);
  }
  return pl_api_object_result(&e, c);
}
