// plsat.h: cnfs, models and sessions.
#include "api/checks.h"
#include "search/query.h"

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

static void keep_all(context *ctx, ref_array *kept, const plsat_formula *formulas, size_t count) {
  if (!pl_api_check(ctx, formulas, count)) return;
  for (size_t i = 0; i < count; i++) pl_keep(ctx, kept, formulas[i]);
}

typedef struct {
  cnf *cnf; // or else
  session *session;
  void (*search)(void *);
  const plsat_formula *bits;
  size_t width;
  bool maximize;
} request;

static void prepare(query *q, request r, const plsat_options *options) {
  context *const ctx = q->ctx;
  if (!(options->timeout >= 0))
    pl_fail(ctx, PLSAT_ERROR_MISUSE, "the timeout must not be negative");
  if (options->timeout > 0) q->allowed.timeout = options->timeout;
  if (options->conflicts) q->allowed.conflicts = options->conflicts;
  q->maximize = r.maximize;
  keep_all(ctx, &q->assumed, options->assume, options->assume_count);
  keep_all(ctx, &q->items, r.bits, r.width);
  if (r.cnf) read_choice(ctx, options, &q->choice);
  if (r.cnf)
    pl_query_use_cnf(q, r.cnf);
  else if (pl_ok(ctx))
    pl_query_use_session(q, r.session);
}

static plsat_status outcome(const query *q) {
  if (q->answer == ANSWER_OPTIMAL) return PLSAT_OPTIMAL;
  if (q->answer == ANSWER_UNSATISFIABLE) return PLSAT_UNSATISFIABLE;
  return q->job.stop ? q->job.stop : PLSAT_SATISFIABLE;
}

static plsat_status run(request r, const plsat_options *options, plsat_model **found) {
  static const double progress_interval = 0.1;
  if (found) *found = NULL;
  if (!r.cnf && !r.session) return PLSAT_ERROR_MISUSE;
  if (!options) options = &defaults;
  context *const ctx = r.cnf ? r.cnf->ctx : r.session->ctx;
  pl_api_enter(ctx);
  query q;
  pl_query_init(&q, ctx);
  prepare(&q, r, options);
  if (pl_ok(ctx)) {
    pl_query_start(&q, r.search);
    q.job.budget.watched = options->on_progress != NULL;
    while (!pl_job_advance(&q.job, options->on_progress ? progress_interval : (double)INFINITY))
      if (options->on_progress &&
          !options->on_progress(options->progress_data, pl_now() - q.job.started,
                                q.job.budget.conflicts))
        pl_job_stop(&q.job, PLSAT_INTERRUPTED);
    pl_query_conclude(&q);
  }
  const plsat_status error = pl_recover(ctx), status = error ? error : outcome(&q);
  if (found && !error) *found = pl_model_share(q.model);
  pl_query_end(&q);
  return status;
}

plsat_cnf *plsat_cnf_new(plsat_context *ctx, plsat_formula f) {
  pl_api_enter(ctx);
  cnf *const c = pl_api_check(ctx, &f, 1) ? pl_cnf_new(ctx, f, ENCODING_AUTO) : NULL;
  pl_recover(ctx);
  return c;
}

size_t plsat_cnf_size(const plsat_cnf *c) { return c ? c->count : 0; }

void plsat_cnf_unbind(plsat_cnf *c) {
  if (c) pl_cnf_unbind(c);
}

void plsat_cnf_free(plsat_cnf *c) { pl_cnf_free(c); }

plsat_status plsat_solve(plsat_cnf *c, const plsat_options *options, plsat_model **found) {
  return run((request){.cnf = c, .search = pl_search_model}, options, found);
}

plsat_status plsat_sat(plsat_cnf *c, const plsat_options *options) {
  return run((request){.cnf = c, .search = pl_search_sat}, options, NULL);
}

plsat_status plsat_minimize(plsat_cnf *c, const plsat_formula *bits, size_t width,
                            const plsat_options *options, plsat_model **found) {
  return run((request){c, NULL, pl_search_optimum, bits, width, false}, options, found);
}

plsat_status plsat_maximize(plsat_cnf *c, const plsat_formula *bits, size_t width,
                            const plsat_options *options, plsat_model **found) {
  return run((request){c, NULL, pl_search_optimum, bits, width, true}, options, found);
}

int plsat_model_value(plsat_model *m, plsat_formula f) {
  if (!m) return PLSAT_ERROR_MISUSE;
  const bool value = pl_api_check(m->ctx, &f, 1) && pl_evaluate(m, f);
  return pl_ok(m->ctx) ? value : pl_recover(m->ctx);
}

plsat_status plsat_model_number(plsat_model *m, const plsat_formula *bits, size_t width,
                                uint64_t *number) {
  if (!m) return PLSAT_ERROR_MISUSE;
  *number = 0;
  pl_api_check(m->ctx, bits, width);
  for (size_t i = 0; i < width && pl_ok(m->ctx); i++) {
    if (!pl_evaluate(m, bits[i])) continue;
    if (i < 64)
      *number |= (uint64_t)1 << i;
    else
      pl_fail(m->ctx, PLSAT_ERROR_RANGE, "the number needs more than 64 bits");
  }
  return pl_recover(m->ctx);
}

void plsat_model_free(plsat_model *m) { pl_model_free(m); }

plsat_session *plsat_session_new(plsat_context *ctx, const plsat_options *options) {
  solver_choice choice = {0};
  read_choice(ctx, options ? options : &defaults, &choice);
  session *const s = pl_session_new(ctx, &choice, ENCODING_AUTO, false);
  pl_choice_free(ctx, &choice);
  pl_recover(ctx);
  return s;
}

plsat_status plsat_session_add(plsat_session *s, plsat_formula f) {
  if (!s) return PLSAT_ERROR_MISUSE;
  if (pl_lock_is_free(s->ctx, &s->lock, "solver") && pl_api_check(s->ctx, &f, 1))
    pl_session_add(s, f);
  return pl_recover(s->ctx);
}

static plsat_status change_scope(session *s, void (*change)(session *)) {
  if (!s) return PLSAT_ERROR_MISUSE;
  if (pl_lock_is_free(s->ctx, &s->lock, "solver")) change(s);
  return pl_recover(s->ctx);
}

plsat_status plsat_session_push(plsat_session *s) { return change_scope(s, pl_session_push); }
plsat_status plsat_session_pop(plsat_session *s) { return change_scope(s, pl_session_pop); }

plsat_status plsat_session_solve(plsat_session *s, const plsat_options *options,
                                 plsat_model **found) {
  return run((request){.session = s, .search = pl_search_model}, options, found);
}

bool plsat_session_in_core(const plsat_session *s, plsat_formula f) {
  for (size_t i = 0; s && s->refuted && i < s->core_formulas.size; i++)
    if (s->core_formulas.at[i] == f) return true;
  return false;
}

plsat_status plsat_session_minimize(plsat_session *s, const plsat_formula *bits, size_t width,
                                    const plsat_options *options, plsat_model **found) {
  return run((request){NULL, s, pl_search_optimum, bits, width, false}, options, found);
}

plsat_status plsat_session_maximize(plsat_session *s, const plsat_formula *bits, size_t width,
                                    const plsat_options *options, plsat_model **found) {
  return run((request){NULL, s, pl_search_optimum, bits, width, true}, options, found);
}

void plsat_session_free(plsat_session *s) {
  if (s) pl_query_evict(&s->lock);
  pl_session_free(s);
}
