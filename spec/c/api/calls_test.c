// The life of a call: slices, limits, callbacks, and stopping or freeing things at awkward moments.
#include "support.h"

#include <math.h>

enum { BIRDS = 14, HOLES = BIRDS - 1 };

// All but one of the pigeons can be housed, but that is slow to prove. `hard` is slower still.
typedef struct {
  plsat_formula apart, hard, housed[BIRDS];
  plsat_integer count; // of those that are housed
  plsat_soft wishes[BIRDS];
} loft;

// So many random clauses have no model, and no structure from which a solver could prove that.
static plsat_formula random_clauses(plsat_context *ctx) {
  enum { VARIABLES = 600, CLAUSES = 5 * VARIABLES };
  static plsat_formula v[VARIABLES], clauses[CLAUSES];
  uint64_t random = 1;
  CHECK(plsat_vars(ctx, VARIABLES, NULL, v) == PLSAT_OK);
  for (int i = 0; i < CLAUSES; i++) {
    plsat_formula literals[3];
    for (int k = 0; k < 3; k++) {
      const int drawn = random_below(&random, 2 * VARIABLES);
      literals[k] = drawn % 2 ? v[drawn / 2] : plsat_not(ctx, v[drawn / 2]);
    }
    clauses[i] = plsat_any(ctx, literals, 3);
  }
  return plsat_all(ctx, clauses, CLAUSES);
}

static loft loft_new(plsat_context *ctx) {
  loft made = {PLSAT_TRUE};
  plsat_formula in[BIRDS][HOLES];
  for (int p = 0; p < BIRDS; p++) {
    CHECK(plsat_vars(ctx, HOLES, NULL, in[p]) == PLSAT_OK);
    made.housed[p] = plsat_any(ctx, in[p], HOLES);
    made.wishes[p] = (plsat_soft){made.housed[p], .weight = 1};
    for (int q = 0; q < p; q++)
      for (int h = 0; h < HOLES; h++)
        made.apart = plsat_and(ctx, made.apart, plsat_not(ctx, plsat_and(ctx, in[p][h], in[q][h])));
  }
  made.hard = random_clauses(ctx);
  made.count = plsat_count(ctx, made.housed, BIRDS);
  CHECK(plsat_is_valid(made.hard) && plsat_is_valid(made.count));
  return made;
}

static plsat_session *session_of(plsat_context *ctx, plsat_formula f) {
  plsat_session *const s = plsat_session_new(ctx, NULL);
  CHECK(plsat_session_add(s, f) == PLSAT_OK);
  return s;
}

enum { KINDS = 10 };

// Returns a call that takes long, on a session that holds `hard` or else on that formula.
static plsat_call *hard_call(plsat_context *ctx, plsat_session *s, const loft *l, int kind) {
  const plsat_formula f = l->hard;
  switch (kind) {
  case 0: return s ? plsat_session_solve_call(s) : plsat_solve_call(ctx, f);
  case 1:
    return s ? plsat_session_maximize_call(s, &l->count, 1)
             : plsat_maximize_call(ctx, &l->count, 1, f);
  case 2: return s ? plsat_session_maxsat(s, l->wishes, 3) : plsat_maxsat(ctx, f, l->wishes, 3);
  case 3: return s ? plsat_session_relax(s, l->wishes, 3) : plsat_relax(ctx, f, l->wishes, 3);
  case 4: return s ? plsat_session_explain(s, l->housed, 3) : plsat_explain(ctx, f, l->housed, 3);
  case 5: return s ? plsat_session_backbone(s, NULL, 0) : plsat_backbone(ctx, f, NULL, 0);
  case 6: return s ? plsat_session_domains(s, &l->count, 1) : plsat_domains(ctx, f, &l->count, 1);
  case 7: return s ? plsat_session_models(s) : plsat_models(ctx, f);
  case 8: return s ? plsat_session_count_models(s) : plsat_count_models(ctx, f);
  default: return s ? plsat_session_sample(s) : plsat_sample(ctx, f);
  }
}

static plsat_call *started(plsat_call *call) {
  for (int i = 0; i < 3; i++) CHECK(plsat_advance(call, 0.001) == PLSAT_RUNNING);
  return call;
}

// Whatever a call that has no answer is asked, it must not make one up.
static void check_has_no_results(plsat_call *call) {
  int64_t number;
  plsat_progress progress;
  CHECK(!plsat_call_model(call) && !plsat_call_cnf(call) && !plsat_call_problem(call));
  CHECK(plsat_call_value(call, 0, &number) == PLSAT_ERROR_MISUSE);
  CHECK(plsat_call_cost(call, 0, &number) == PLSAT_ERROR_MISUSE);
  CHECK(plsat_call_rules(call, NULL, 0) == PLSAT_ERROR_MISUSE);
  CHECK(plsat_call_forced(call, NULL, 0) == PLSAT_ERROR_MISUSE);
  CHECK(plsat_call_domain(call, 0, NULL, 0) == PLSAT_ERROR_MISUSE);
  CHECK(plsat_call_progress(call, &progress) == PLSAT_OK && progress.elapsed >= 0);
}

static void test_each_limit_ends_each_call(plsat_context *ctx, const loft *l) {
  static const plsat_status reasons[] = {PLSAT_TIMEOUT,     PLSAT_CONFLICTS,   PLSAT_MEMORY,
                                         PLSAT_INTERRUPTED, PLSAT_INTERRUPTED, PLSAT_INTERRUPTED};
  plsat_session *const s = session_of(ctx, l->hard);
  for (int i = 0; i < 2 * KINDS; i++)
    for (size_t way = 0; way < LENGTH(reasons); way++) {
      plsat_call *const call = hard_call(ctx, i % 2 ? s : NULL, l, i / 2);
      check_has_no_results(call);
      if (way == 0) plsat_call_set_timeout(call, 0.002);
      if (way == 1) plsat_call_set_conflicts(call, 5);
      if (way == 2) plsat_call_set_memory(call, 100);
      if (way == 3) started(call), plsat_interrupt(ctx);
      if (way == 4) check_has_no_results(started(call));
      if (way >= 4) CHECK(plsat_call_stop(call) == PLSAT_INTERRUPTED);
      CHECK(plsat_run(call) == reasons[way]);
      CHECK(plsat_run(call) == reasons[way] && plsat_call_stop(call) == reasons[way]);
      check_has_no_results(call);
      plsat_call_free(call);
    }
  plsat_session_free(s);
}

static void test_a_running_call_or_its_session_may_be_freed(plsat_context *ctx, const loft *l) {
  for (int kind = 0; kind < KINDS; kind++) {
    plsat_session *const s = session_of(ctx, l->hard);
    plsat_call_free(started(hard_call(ctx, NULL, l, kind)));
    plsat_call_free(started(hard_call(ctx, s, l, kind)));
    plsat_call *const call = started(hard_call(ctx, s, l, kind));
    MISUSED(plsat_session_push(s), "plsat_session_push: the solver is busy");
    plsat_call *const rival = hard_call(ctx, s, l, kind), *const late = hard_call(ctx, s, l, kind);
    CHECK(plsat_run(rival) == PLSAT_ERROR_MISUSE && strstr(plsat_error(ctx), "is busy"));
    plsat_call_free(rival);
    CHECK(plsat_advance(call, 0) == PLSAT_RUNNING);
    plsat_session_free(s);
    plsat_memory(ctx);
    CHECK(plsat_run(call) == PLSAT_INTERRUPTED);
    CHECK(plsat_run(late) == PLSAT_ERROR_MISUSE && strstr(plsat_error(ctx), "closed"));
    check_has_no_results(call);
    plsat_call_free(call);
    plsat_call_free(late);
  }
}

typedef struct {
  plsat_context *ctx;
  plsat_session *session;
  enum { REFUSE, STOP, FREE_CALL, FREE_SESSION, DEEDS } deed;
  int calls;
} meddler;

static bool meddle(void *data, plsat_call *call) {
  meddler *const m = data;
  plsat_context *const ctx = m->ctx;
  m->calls++;
  MISUSED(plsat_run(call), "plsat_run: a call cannot be run from its own callback");
  plsat_call *const inner = plsat_sat_call(ctx, PLSAT_FALSE);
  CHECK(plsat_run(inner) == PLSAT_UNSATISFIABLE);
  plsat_call_free(inner);
  if (m->deed == STOP) CHECK(plsat_call_stop(call) == PLSAT_INTERRUPTED);
  if (m->deed == FREE_CALL) plsat_call_free(call);
  if (m->deed == FREE_SESSION) plsat_session_free(m->session);
  plsat_memory(ctx);
  return m->deed != REFUSE;
}

static void test_a_callback_may_stop_or_free(plsat_context *ctx, const loft *l) {
  plsat_status (*const setters[])(plsat_call *, plsat_callback, void *) = {
      plsat_call_set_on_progress, plsat_call_set_on_model, plsat_call_set_check};
  for (size_t i = 0; i < LENGTH(setters); i++)
    for (unsigned deed = setters[i] == plsat_call_set_check ? STOP : REFUSE; deed < DEEDS; deed++) {
      meddler m = {ctx, session_of(ctx, l->apart), deed};
      plsat_call *const call = plsat_session_maximize_call(m.session, &l->count, 1);
      CHECK(setters[i](call, meddle, &m) == PLSAT_OK);
      CHECK(plsat_run(call) == PLSAT_INTERRUPTED && m.calls == 1);
      if (deed != FREE_CALL) plsat_call_free(call);
      if (deed == FREE_SESSION) continue;
      CHECK(plsat_session_solve(m.session, NULL, NULL) == PLSAT_SATISFIABLE);
      plsat_session_free(m.session);
    }
}

typedef struct {
  plsat_integer goal;
  int64_t best;
} watcher;

static bool watch(void *data, plsat_call *call) {
  watcher *const w = data;
  plsat_model *const m = plsat_call_model(call);
  plsat_progress progress;
  CHECK(value_of(call, 0) > w->best && value_of(call, 0) == integer_in(m, w->goal));
  w->best = value_of(call, 0);
  CHECK(plsat_call_progress(call, &progress) == PLSAT_OK && bound_of(call, 0) >= HOLES);
  CHECK(progress.lower_bound == (double)w->best && progress.upper_bound >= HOLES);
  plsat_model_free(m);
  return true;
}

static void test_a_call_that_is_cut_short_keeps_its_best(plsat_context *ctx, const loft *l) {
  static const plsat_status reasons[] = {PLSAT_TARGET, PLSAT_GAP, PLSAT_STALL, PLSAT_INTERRUPTED};
  for (size_t way = 0; way < LENGTH(reasons); way++) {
    watcher w = {l->count, -1};
    plsat_call *const call = plsat_maximize_call(ctx, &l->count, 1, l->apart);
    plsat_call_set_on_model(call, watch, &w);
    CHECK(bound_of(call, 0) >= HOLES);
    if (way == 0) plsat_call_set_target(call, 2);
    if (way == 1) plsat_call_set_gap(call, 0.9);
    if (way == 2) plsat_call_set_stall(call, 0);
    while (way == 3 && w.best < 0) CHECK(plsat_advance(call, 0) == PLSAT_RUNNING);
    CHECK((way == 3 ? plsat_call_stop(call) : plsat_run(call)) == reasons[way]);
    CHECK(value_of(call, 0) >= w.best && w.best >= (way < 2 ? 2 : 0) && bound_of(call, 0) >= HOLES);
    plsat_call_free(call);
  }

  plsat_call *const call = plsat_maxsat(ctx, l->apart, l->wishes, BIRDS);
  CHECK(plsat_call_set_target_text(call, "12.5") == PLSAT_OK && plsat_run(call) == PLSAT_TARGET);
  CHECK(value_of(call, 0) <= 12 && bound_of(call, 0) <= 1);
  CHECK(integer_in(plsat_call_model(call), l->count) == BIRDS - value_of(call, 0));
}

// No bound may be claimed that the optimum, which is -5, would break.
static void test_a_call_that_never_searched_has_no_false_bound(plsat_context *ctx) {
  const plsat_integer a = plsat_int(ctx, -5, 5, NULL);
  for (int i = 0; i < 6; i++) {
    plsat_call *const call = i % 2 ? plsat_minimize_call(ctx, &a, 1, PLSAT_TRUE)
                                   : plsat_maxsat(ctx, PLSAT_TRUE, &(plsat_soft){0, a, 1}, 1);
    if (i / 2 == 0) plsat_call_stop(call);
    if (i / 2 == 1) plsat_call_set_timeout(call, 0);
    if (i / 2 == 2) plsat_interrupt(ctx);
    CHECK(plsat_run(call) == (i / 2 == 1 ? PLSAT_TIMEOUT : PLSAT_INTERRUPTED));
    int64_t bound = 0;
    CHECK(plsat_call_bound(call, 0, &bound) == PLSAT_ERROR_MISUSE || bound <= -5);
  }
}

static void test_a_listing_goes_on_until_it_is_stopped(plsat_context *ctx) {
  const plsat_integer a = plsat_int(ctx, 0, 9, NULL);
  plsat_session *const s = session_of(ctx, plsat_lt(ctx, a, plsat_constant(ctx, 8)));
  plsat_call *const listing = plsat_session_models(s), *const stopped = plsat_session_models(s);
  CHECK(plsat_run(listing) == PLSAT_SATISFIABLE && plsat_run(stopped) == PLSAT_SATISFIABLE);
  CHECK(plsat_call_stop(stopped) == PLSAT_INTERRUPTED && plsat_run(stopped) == PLSAT_INTERRUPTED);
  plsat_model *const first = plsat_call_model(listing);
  const int64_t value = integer_in(first, a);
  CHECK(plsat_session_add(s, plsat_lt(ctx, a, plsat_constant(ctx, 3))) == PLSAT_OK);
  int left = value < 3 ? 2 : 3;
  while (plsat_run(listing) == PLSAT_SATISFIABLE) left--;
  CHECK(!left && plsat_run(listing) == PLSAT_UNSATISFIABLE && integer_in(first, a) == value);

  plsat_call *const orphan = plsat_session_models(s);
  CHECK(plsat_run(orphan) == PLSAT_SATISFIABLE);
  plsat_session_free(s);
  MISUSED(plsat_run(orphan), "plsat_session_models: attempt to use a closed solver");
}

static void test_hints_and_strategies_choose_the_model(plsat_context *ctx) {
  plsat_integer a[2];
  CHECK(plsat_ints(ctx, 2, 0, 40, "a", a) == PLSAT_OK);
  const plsat_formula x = plsat_var(ctx, "x");
  const plsat_formula f =
      plsat_or(ctx, plsat_eq(ctx, plsat_add(ctx, a[0], a[1]), plsat_constant(ctx, 50)),
               plsat_and(ctx, x, plsat_lt(ctx, a[0], plsat_constant(ctx, 1))));
  plsat_call *const hinted = plsat_solve_call(ctx, f), *const again = plsat_solve_call(ctx, f);
  plsat_call_set_hint_values(hinted, &x, 1, a, (const int64_t[]){23, 27}, 2);
  CHECK(plsat_run(hinted) == PLSAT_SATISFIABLE);
  plsat_model *const m = plsat_call_model(hinted);
  CHECK(is_text(plsat_model_text(m), "{a1 = 23, a2 = 27, x = true}"));
  plsat_call_set_hint(again, m);
  plsat_model_free(m);
  CHECK(plsat_run(again) == PLSAT_SATISFIABLE && integer_in(plsat_call_model(again), a[0]) == 23);

  const plsat_stage greedy = {a, 2, "first", "max"};
  plsat_session *const s = session_of(ctx, f);
  plsat_call *const calls[] = {plsat_solve_call(ctx, f), plsat_session_solve_call(s)};
  CHECK(plsat_call_set_search(calls[0], &greedy, 1, true) == PLSAT_OK);
  CHECK(plsat_session_set_search(s, &greedy, 1, true) == PLSAT_OK);
  for (int i = 0; i < 2; i++) {
    CHECK(plsat_run(calls[i]) == PLSAT_SATISFIABLE);
    CHECK(integer_in(plsat_call_model(calls[i]), a[0]) == 40);
  }
}

// Of the three models of `x + y`, a uniform sample gives `x * y` a third of the time.
static void test_samples_have_the_promised_odds(plsat_context *ctx) {
  enum { DRAWS = 1200 };
  const plsat_formula x = plsat_var(ctx, NULL), y = plsat_var(ctx, NULL);
  const plsat_formula either = plsat_or(ctx, x, y), both = plsat_and(ctx, x, y);
  int hits[2] = {0};
  for (int i = 0; i < 2 * DRAWS; i++) {
    plsat_call *const call = plsat_sample(ctx, i % 2 ? either : y);
    plsat_call_set_seed(call, (uint64_t)i);
    plsat_call_set_over(call, FORMULAS(x, y), NULL, 0);
    plsat_call_set_uniform(call, i % 2);
    if (i % 2 == 0) plsat_call_set_weights(call, &x, (const double[]){9}, 1);
    CHECK(plsat_run(call) == PLSAT_SATISFIABLE);
    plsat_model *const m = plsat_call_model(call);
    hits[i % 2] += plsat_model_value(m, both);
    plsat_model_free(m);
    plsat_call_free(call);
  }
  CHECK(abs(hits[0] - DRAWS * 9 / 10) < 50 && abs(hits[1] - DRAWS / 3) < 60);
}

static void test_sessions_have_cores_and_statistics(plsat_context *ctx, const loft *l) {
  plsat_formula v[3], core[3] = {0};
  CHECK(plsat_vars(ctx, 3, NULL, v) == PLSAT_OK);
  plsat_session *const s = session_of(ctx, plsat_xor(ctx, v[0], v[2]));
  CHECK(plsat_session_set_encoding(s, "totalizer") == PLSAT_OK);
  plsat_call *const call = plsat_session_solve_call(s);
  CHECK(plsat_call_set_assume(call, v, 3) == PLSAT_OK && plsat_run(call) == PLSAT_UNSATISFIABLE);
  CHECK(plsat_session_core(s, core, 1) == 2 && core[0] == v[0] && !core[1]);
  CHECK(plsat_session_core(s, core, 3) == 2 && core[1] == v[2]);
  plsat_statistics totals;
  CHECK(plsat_session_stats(s, &totals, NULL, 0) >= 0 && totals.solves == 1);
  CHECK(totals.variables >= 2);

  plsat_call *const hard = plsat_solve_call(ctx, l->hard);
  CHECK(plsat_call_set_conflicts(hard, 50) == PLSAT_OK && plsat_run(hard) == PLSAT_CONFLICTS);
  plsat_subsolver first;
  plsat_progress progress;
  CHECK(plsat_stats(ctx, &totals, &first, 1) >= 1 && totals.conflicts >= 50);
  CHECK(totals.before.booleans >= 500 && strstr(plsat_stats_text(ctx), first.name));
  CHECK(plsat_call_progress(hard, &progress) == PLSAT_OK && progress.conflicts == totals.conflicts);
  CHECK(progress.lower_bound == -(double)INFINITY && progress.upper_bound == (double)INFINITY);
}

static void test_a_running_call_yields_to_its_cnf(plsat_context *ctx, const loft *l) {
  plsat_cnf *const cnf = plsat_cnf_new(ctx, l->hard);
  plsat_call *call = started(plsat_cnf_minimize_call(cnf, &l->count, 1));
  MISUSED(plsat_run(plsat_cnf_maximize_call(cnf, &l->count, 1)),
          "plsat_cnf_maximize_call: the cnf is busy");
  plsat_cnf_unbind(cnf);
  CHECK(plsat_run(call) == PLSAT_INTERRUPTED);
  call = started(plsat_cnf_minimize_call(cnf, &l->count, 1));
  plsat_cnf_free(cnf);
  plsat_memory(ctx);
  CHECK(plsat_call_stop(started(call)) == PLSAT_INTERRUPTED);
}

static void test_the_limits_of_the_host_hold_for_each_call(plsat_context *ctx, const loft *l) {
  for (int kind = 0; kind < KINDS; kind++) {
    plsat_call *const slow = hard_call(ctx, NULL, l, kind), *const large =
                                                                hard_call(ctx, NULL, l, kind);
    plsat_set_max_timeout(ctx, 0.005);
    CHECK(run_in_slices(slow) == PLSAT_TIMEOUT);
    plsat_set_max_timeout(ctx, 0);
    plsat_set_memory_limit(ctx, plsat_memory(ctx) + 10000);
    FAILS(plsat_run(large) == PLSAT_ERROR_MEMORY, "not enough memory (the host's limit");
    plsat_set_memory_limit(ctx, 0);
    check_has_no_results(large);
    plsat_call_free(slow);
    plsat_call_free(large);
  }
}

// Whichever slice is the last, the file must appear whole or not at all.
static void test_a_write_that_is_stopped_leaves_no_file(plsat_context *ctx, const loft *l) {
  plsat_call *const call = plsat_write(ctx, "calls.cnf", l->hard, NULL, 0);
  plsat_advance(call, 0);
  const plsat_status status = plsat_call_stop(call);
  CHECK(status == (remove("calls.cnf") ? PLSAT_INTERRUPTED : PLSAT_OK));
}

// The context is freed under running calls, which only a leak checker can judge.
static void leave_calls_running(plsat_context *ctx, const loft *l) {
  for (int i = 0; i < 2 * KINDS; i++)
    started(hard_call(ctx, i % 2 ? session_of(ctx, l->hard) : NULL, l, i / 2));
}

int main(void) {
  plsat_context *const ctx = plsat_new(NULL, NULL);
  test_samples_have_the_promised_odds(ctx);
  test_a_call_that_never_searched_has_no_false_bound(ctx);
  test_a_listing_goes_on_until_it_is_stopped(ctx);
  test_hints_and_strategies_choose_the_model(ctx);
  const loft l = loft_new(ctx);
  test_each_limit_ends_each_call(ctx, &l);
  test_a_running_call_or_its_session_may_be_freed(ctx, &l);
  test_a_callback_may_stop_or_free(ctx, &l);
  test_a_call_that_is_cut_short_keeps_its_best(ctx, &l);
  test_sessions_have_cores_and_statistics(ctx, &l);
  test_a_running_call_yields_to_its_cnf(ctx, &l);
  test_the_limits_of_the_host_hold_for_each_call(ctx, &l);
  test_a_write_that_is_stopped_leaves_no_file(ctx, &l);
  leave_calls_running(ctx, &l);
  plsat_free(ctx);
  return 0;
}
