// plsat.h: the paper's functions, each of which makes a call and runs it to its end.
#include "api/arguments.h"
#include "api/questions.h"
#include "query/optimum.h"

#include <math.h>

static bool report_progress(void *data, plsat_call *call) {
  const plsat_options *const options = data;
  const job *const j = &call->query->job;
  return options->on_progress(options->progress_data, pl_now() - j->started, j->budget.conflicts);
}

static void read_options(api_entry *e, plsat_call *c, const plsat_options *options) {
  query_options *const own = &c->query->options;
  if (!(options->timeout >= 0)) MISUSE(e, "the timeout must not be negative");
  if (options->timeout > 0) own->allowed.timeout = options->timeout;
  if (options->conflicts) own->allowed.conflicts = options->conflicts;
  pl_api_keep_formulas(e, "assume", options->assume, options->assume_count, &own->assumed);
  if (!c->session) pl_api_read_choice(e, options, &own->choice);
  if (options->on_progress) c->on_progress = (callback){report_progress, (void *)options};
}

typedef struct {
  enum { ASK_SAT, ASK_MODEL, ASK_MINIMUM, ASK_MAXIMUM } what;
  const plsat_formula *bits;
  size_t width;
} request;

static plsat_call *call_for(api_entry *e, subject about, request r) {
  if (r.what < ASK_MINIMUM) return pl_solve_call(e, about, r.what == ASK_SAT);
  plsat_call *const c = pl_optimum_call(e, about, r.what == ASK_MAXIMUM);
  if (c) pl_api_keep_formulas(e, "bits", r.bits, r.width, &((optimum_question *)c->query)->bits);
  return c;
}

// A callback may free the cnf or the session, and a second attempt needs it, so this has a share.
static plsat_status run(api_entry e, subject about, request r, const plsat_options *options,
                        plsat_model **found) {
  void *const kept = pl_share(about.cnf ? (void *)about.cnf : about.session);
  plsat_status status = PLSAT_OK;
  model *m = NULL;
  while (pl_api_attempt(&e)) {
    plsat_call *const c = pl_hand_out(call_for(&e, about, r));
    if (!c) continue;
    if (options) read_options(&e, c, options);
    status = pl_call_advance(c, INFINITY);
    if (found && pl_ok(e.ctx)) m = pl_share(pl_call_model(c));
    pl_take_back(c);
  }
  pl_release(kept);
  if (found) *found = pl_hand_out(m);
  const plsat_status error = pl_api_leave(&e);
  return error ? error : status;
}

plsat_status plsat_solve(plsat_cnf *c, const plsat_options *options, plsat_model **found) {
  return run(API_ENTER_WITH(c), (subject){.cnf = c}, (request){ASK_MODEL}, options, found);
}

plsat_status plsat_sat(plsat_cnf *c, const plsat_options *options) {
  return run(API_ENTER_WITH(c), (subject){.cnf = c}, (request){ASK_SAT}, options, NULL);
}

plsat_status plsat_minimize(plsat_cnf *c, const plsat_formula *bits, size_t width,
                            const plsat_options *options, plsat_model **found) {
  return run(API_ENTER_WITH(c), (subject){.cnf = c}, (request){ASK_MINIMUM, bits, width}, options,
             found);
}

plsat_status plsat_maximize(plsat_cnf *c, const plsat_formula *bits, size_t width,
                            const plsat_options *options, plsat_model **found) {
  return run(API_ENTER_WITH(c), (subject){.cnf = c}, (request){ASK_MAXIMUM, bits, width}, options,
             found);
}

plsat_status plsat_session_solve(plsat_session *s, const plsat_options *options,
                                 plsat_model **found) {
  return run(API_ENTER_WITH(s), (subject){s}, (request){ASK_MODEL}, options, found);
}

plsat_status plsat_session_minimize(plsat_session *s, const plsat_formula *bits, size_t width,
                                    const plsat_options *options, plsat_model **found) {
  return run(API_ENTER_WITH(s), (subject){s}, (request){ASK_MINIMUM, bits, width}, options, found);
}

plsat_status plsat_session_maximize(plsat_session *s, const plsat_formula *bits, size_t width,
                                    const plsat_options *options, plsat_model **found) {
  return run(API_ENTER_WITH(s), (subject){s}, (request){ASK_MAXIMUM, bits, width}, options, found);
}
