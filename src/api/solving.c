// plsat.h: cnfs, models and sessions.
#include "api/checks.h"
#include "query/optimum.h"
#include "query/solve.h"

#include <math.h>
#include <string.h>

static const plsat_options defaults = {0};

static void read_choice(context *ctx, const plsat_options *options, solver_choice *choice) {
  if (options->solver) choice->kind = pl_solver_named(options->solver);
  if (options->solver && !choice->kind)
    pl_fail(ctx, PLSAT_ERROR_MISUSE, "no solver '%s' is built in", options->solver);
  if (options->command && !*options->command)
    pl_fail(ctx, PLSAT_ERROR_MISUSE, "the command is empty");
  for (const char *const *word = options->command; word && *word; word++)
    pl_choice_add_word(ctx, choice, *word);
  if (options->proof) choice->proof = pl_copy_string(ctx, options->proof, strlen(options->proof));
  choice->seed = options->seed;
  choice->seeded = options->seed != 0;
}

typedef struct {
  cnf *cnf; // one of these two is set
  session *session;
  enum { ASK_SAT, ASK_MODEL, ASK_MINIMUM, ASK_MAXIMUM } what;
  const plsat_formula *bits;
  size_t width;
} request;

static void read_options(query *q, const request *r, const plsat_options *options) {
  context *const ctx = q->object.ctx;
  if (!(options->timeout >= 0))
    pl_fail(ctx, PLSAT_ERROR_MISUSE, "the timeout must not be negative");
  if (options->timeout > 0) q->options.allowed.timeout = options->timeout;
  if (options->conflicts) q->options.allowed.conflicts = options->conflicts;
  pl_api_formulas(ctx, options->assume, options->assume_count, &q->options.assumed);
  if (r->cnf) read_choice(ctx, options, &q->options.choice);
}

static plsat_status drive(query *q, const plsat_options *options) {
  pl_query_start(q);
  q->job.budget.watched = options->on_progress != NULL;
  while (!pl_job_advance(&q->job, options->on_progress ? PROGRESS_INTERVAL : (double)INFINITY)) {
    const bool goes_on = !options->on_progress ||
                         options->on_progress(options->progress_data, pl_now() - q->job.started,
                                              q->job.budget.conflicts);
    if (!goes_on) pl_job_stop(&q->job, PLSAT_INTERRUPTED);
  }
  pl_query_conclude(q);

  if (q->answer == ANSWER_OPTIMAL) return PLSAT_OPTIMAL;
  if (q->answer == ANSWER_UNSATISFIABLE) return PLSAT_UNSATISFIABLE;
  return q->job.stop ? q->job.stop : PLSAT_SATISFIABLE;
}

static plsat_status ask_for_model(context *ctx, const request *r, const plsat_options *options,
                                  model **found) {
  solve_question *const q = pl_query_new(ctx, &pl_solve_kind);
  if (!q) return PLSAT_ERROR_MEMORY;
  q->answer_only = r->what == ASK_SAT;
  read_options(&q->query, r, options);
  if (r->cnf)
    pl_solve_use_cnf(q, r->cnf);
  else
    pl_query_ask_session(&q->query, r->session, NULL);

  const plsat_status status = drive(&q->query, options);
  if (pl_ok(ctx) && q->query.answer == ANSWER_SATISFIABLE) *found = pl_share(q->model);
  pl_release(q);
  return status;
}

static plsat_status ask_for_optimum(context *ctx, const request *r, const plsat_options *options,
                                    model **found) {
  optimum_question *const q = pl_query_new(ctx, &pl_optimum_kind);
  if (!q) return PLSAT_ERROR_MEMORY;
  q->maximize = r->what == ASK_MAXIMUM;
  read_options(&q->query, r, options);
  pl_api_formulas(ctx, r->bits, r->width, &q->bits);
  if (r->cnf)
    pl_optimum_use_cnf(q, r->cnf);
  else
    pl_query_ask_session(&q->query, r->session, NULL);

  const plsat_status status = drive(&q->query, options);
  if (pl_ok(ctx)) *found = pl_share(q->model);
  pl_release(q);
  return status;
}

// A callback may free the cnf or the session, so the call has a share in it.
static plsat_status run(request r, const plsat_options *options, plsat_model **found) {
  if (found) *found = NULL;
  if (!r.cnf && !r.session) return PLSAT_ERROR_MISUSE;
  if (!options) options = &defaults;
  object *const subject = pl_share(r.cnf ? &r.cnf->object : &r.session->object);
  context *const ctx = subject->ctx;

  api_call call = pl_api_enter(ctx);
  plsat_status status = PLSAT_OK;
  model *m = NULL;
  do status = (r.what >= ASK_MINIMUM ? ask_for_optimum : ask_for_model)(ctx, &r, options, &m);
  while (pl_api_retry(&call));
  pl_release(subject);

  if (found)
    *found = pl_hand_out(m);
  else
    pl_release(m);
  return pl_ok(ctx) ? status : pl_api_leave(ctx);
}

plsat_cnf *plsat_cnf_new(plsat_context *ctx, plsat_formula f) {
  api_call call = pl_api_enter(ctx);
  cnf *c = NULL;
  do c = pl_cnf_new(ctx, pl_api_formula(ctx, f), ENCODING_AUTO);
  while (pl_api_retry(&call));
  pl_api_leave(ctx);
  return pl_hand_out(c);
}

size_t plsat_cnf_size(const plsat_cnf *c) { return c ? c->count : 0; }

void plsat_cnf_unbind(plsat_cnf *c) {
  if (!c) return;
  pl_lock_break(&c->lock);
  pl_cnf_unbind(c);
}

void plsat_cnf_free(plsat_cnf *c) { pl_take_back(c); }

plsat_status plsat_solve(plsat_cnf *c, const plsat_options *options, plsat_model **found) {
  return run((request){.cnf = c, .what = ASK_MODEL}, options, found);
}

plsat_status plsat_sat(plsat_cnf *c, const plsat_options *options) {
  return run((request){.cnf = c, .what = ASK_SAT}, options, NULL);
}

plsat_status plsat_minimize(plsat_cnf *c, const plsat_formula *bits, size_t width,
                            const plsat_options *options, plsat_model **found) {
  return run((request){c, NULL, ASK_MINIMUM, bits, width}, options, found);
}

plsat_status plsat_maximize(plsat_cnf *c, const plsat_formula *bits, size_t width,
                            const plsat_options *options, plsat_model **found) {
  return run((request){c, NULL, ASK_MAXIMUM, bits, width}, options, found);
}

int plsat_model_value(plsat_model *m, plsat_formula f) {
  if (!m) return PLSAT_ERROR_MISUSE;
  context *const ctx = m->object.ctx;
  api_call call = pl_api_enter(ctx);
  bool value = false;
  do value = pl_evaluate(m, pl_api_formula(ctx, f));
  while (pl_api_retry(&call));
  return pl_ok(ctx) ? value : pl_api_leave(ctx);
}

static uint64_t number_of(model *m, const plsat_formula *bits, size_t width) {
  context *const ctx = m->object.ctx;
  ref_array checked = {0};
  pl_api_formulas(ctx, bits, width, &checked);
  uint64_t number = 0;
  for (size_t i = 0; i < checked.size && pl_ok(ctx); i++) {
    if (!pl_evaluate(m, checked.at[i])) continue;
    if (i < 64)
      number |= (uint64_t)1 << i;
    else
      pl_fail(ctx, PLSAT_ERROR_RANGE, "the number needs more than 64 bits");
  }
  pl_drop_all(ctx, &checked);
  return number;
}

plsat_status plsat_model_number(plsat_model *m, const plsat_formula *bits, size_t width,
                                uint64_t *number) {
  if (!m) return PLSAT_ERROR_MISUSE;
  api_call call = pl_api_enter(m->object.ctx);
  do *number = number_of(m, bits, width);
  while (pl_api_retry(&call));
  return pl_api_leave(call.ctx);
}

void plsat_model_free(plsat_model *m) { pl_take_back(m); }

plsat_session *plsat_session_new(plsat_context *ctx, const plsat_options *options) {
  api_call call = pl_api_enter(ctx);
  session *s = NULL;
  do {
    solver_choice choice = {0};
    read_choice(ctx, options ? options : &defaults, &choice);
    s = pl_session_new(ctx, &choice, ENCODING_AUTO, false);
    pl_choice_free(ctx, &choice);
  } while (pl_api_retry(&call));
  pl_api_leave(ctx);
  return pl_hand_out(s);
}

plsat_status plsat_session_add(plsat_session *s, plsat_formula f) {
  if (!s) return PLSAT_ERROR_MISUSE;
  api_call call = pl_api_enter(s->object.ctx);
  do {
    if (pl_session_is_free(s)) pl_session_add(s, (const ref[]){pl_api_formula(call.ctx, f)}, 1);
  } while (pl_api_retry(&call));
  return pl_api_leave(call.ctx);
}

static plsat_status change_scope(session *s, void (*change)(session *)) {
  if (!s) return PLSAT_ERROR_MISUSE;
  api_call call = pl_api_enter(s->object.ctx);
  do {
    if (pl_session_is_free(s)) change(s);
  } while (pl_api_retry(&call));
  return pl_api_leave(call.ctx);
}

plsat_status plsat_session_push(plsat_session *s) { return change_scope(s, pl_session_push); }
plsat_status plsat_session_pop(plsat_session *s) { return change_scope(s, pl_session_pop); }

plsat_status plsat_session_solve(plsat_session *s, const plsat_options *options,
                                 plsat_model **found) {
  return run((request){.session = s, .what = ASK_MODEL}, options, found);
}

bool plsat_session_in_core(const plsat_session *s, plsat_formula f) {
  for (size_t i = 0; s && s->refuted && i < s->core_formulas.size; i++)
    if (s->core_formulas.at[i].code == f) return true;
  return false;
}

plsat_status plsat_session_minimize(plsat_session *s, const plsat_formula *bits, size_t width,
                                    const plsat_options *options, plsat_model **found) {
  return run((request){NULL, s, ASK_MINIMUM, bits, width}, options, found);
}

plsat_status plsat_session_maximize(plsat_session *s, const plsat_formula *bits, size_t width,
                                    const plsat_options *options, plsat_model **found) {
  return run((request){NULL, s, ASK_MAXIMUM, bits, width}, options, found);
}

void plsat_session_free(plsat_session *s) {
  pl_session_close(s);
  pl_take_back(s);
}
