// plsat.h, without Lua.
#include "check.h"
#include "plsat.h"

#include <string.h>

_Static_assert(sizeof(plsat_status) == 4, "the size is part of the ABI");
#if UINTPTR_MAX == UINT64_MAX
_Static_assert(sizeof(plsat_move) == 32, "the size is part of the ABI");
_Static_assert(sizeof(plsat_edge) == 24, "the size is part of the ABI");
_Static_assert(sizeof(plsat_task) == 64, "the size is part of the ABI");
_Static_assert(sizeof(plsat_box) == 64, "the size is part of the ABI");
_Static_assert(sizeof(plsat_event) == 32, "the size is part of the ABI");
_Static_assert(sizeof(plsat_vehicle) == 96, "the size is part of the ABI");
_Static_assert(sizeof(plsat_visit) == 96, "the size is part of the ABI");
_Static_assert(sizeof(plsat_soft) == 64, "the size is part of the ABI");
_Static_assert(sizeof(plsat_stage) == 64, "the size is part of the ABI");
_Static_assert(sizeof(plsat_progress) == 64, "the size is part of the ABI");
_Static_assert(sizeof(plsat_options) == 144, "the size is part of the ABI");
_Static_assert(sizeof(plsat_model_size) == 64, "the size is part of the ABI");
_Static_assert(sizeof(plsat_statistics) == 240, "the size is part of the ABI");
_Static_assert(sizeof(plsat_subsolver) == 64, "the size is part of the ABI");
#endif

static void test_connectives_follow_their_truth_tables(plsat_context *ctx) {
  const plsat_formula v[] = {plsat_var(ctx, "a"), plsat_var(ctx, "b"), plsat_var(ctx, NULL)};
  const struct {
    plsat_formula f;
    unsigned table;
  } cases[] = {{plsat_and(ctx, v[0], v[1]), 0x88},     {plsat_or(ctx, v[0], v[1]), 0xee},
               {plsat_xor(ctx, v[0], v[1]), 0x66},     {plsat_iff(ctx, v[0], v[1]), 0x99},
               {plsat_implies(ctx, v[0], v[1]), 0xdd}, {plsat_ite(ctx, v[0], v[1], v[2]), 0xd8},
               {plsat_all(ctx, v, 3), 0x80},           {plsat_any(ctx, v, 3), 0xfe},
               {plsat_between(ctx, 2, 2, v, 3), 0x68}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    plsat_cnf *const cnf = plsat_cnf_new(ctx, cases[i].f);
    for (unsigned row = 0; row < 8; row++) {
      plsat_formula fixed[3];
      for (unsigned k = 0; k < 3; k++) fixed[k] = row >> k & 1U ? v[k] : plsat_not(ctx, v[k]);
      const plsat_options options = {.assume = fixed, .assume_count = 3};
      CHECK(plsat_sat(cnf, &options) ==
            (cases[i].table >> row & 1U ? PLSAT_SATISFIABLE : PLSAT_UNSATISFIABLE));
    }
    plsat_cnf_free(cnf);
  }
}

static void test_optimising_binds_until_unbound(plsat_context *ctx) {
  const plsat_formula x = plsat_var(ctx, "X"), y = plsat_var(ctx, "Y");
  const plsat_formula unary[] = {plsat_or(ctx, x, y), plsat_and(ctx, x, y), plsat_iff(ctx, x, y),
                                 plsat_xor(ctx, x, y)};
  const plsat_formula bits[] = {plsat_var(ctx, NULL), plsat_var(ctx, NULL), plsat_var(ctx, NULL)},
                      not_x = plsat_not(ctx, x);
  plsat_cnf *const cnf = plsat_cnf_new(ctx, plsat_sum(ctx, unary, 4, bits, plsat_sum_width(4)));
  plsat_model *model = NULL;
  uint64_t best = 0;
  CHECK(plsat_cnf_size(cnf) > 0 && plsat_maximize(cnf, bits, 3, NULL, NULL) == PLSAT_OPTIMAL);
  CHECK(plsat_solve(cnf, NULL, &model) == PLSAT_SATISFIABLE);
  CHECK(plsat_model_number(model, bits, 3, &best) == PLSAT_OK && best == 3 &&
        plsat_model_value(model, x) == 1);
  plsat_model_free(model);
  const plsat_options options = {.assume = &not_x, .assume_count = 1};
  CHECK(plsat_sat(cnf, &options) == PLSAT_UNSATISFIABLE);
  plsat_cnf_unbind(cnf);
  CHECK(plsat_minimize(cnf, bits, 3, &options, &model) == PLSAT_OPTIMAL &&
        plsat_model_value(model, y) == 0);
  plsat_model_free(model);
  plsat_cnf_free(cnf);
}

static bool refuse(void *calls, double elapsed, uint64_t conflicts) {
  *(int *)calls += elapsed >= 0 && conflicts < UINT64_MAX;
  return false;
}

static void test_sessions_have_scopes_cores_and_limits(plsat_context *ctx) {
  const plsat_formula v[] = {plsat_var(ctx, NULL), plsat_var(ctx, NULL)};
  plsat_session *const s = plsat_session_new(ctx, NULL);
  const plsat_options both = {.assume = v, .assume_count = 2};
  CHECK(plsat_session_push(s) == PLSAT_OK &&
        plsat_session_add(s, plsat_not(ctx, v[1])) == PLSAT_OK);
  CHECK(plsat_session_solve(s, &both, NULL) == PLSAT_UNSATISFIABLE);
  CHECK(plsat_session_in_core(s, v[1]) && !plsat_session_in_core(s, v[0]));
  CHECK(plsat_session_pop(s) == PLSAT_OK);
  CHECK(plsat_session_pop(s) == PLSAT_ERROR_MISUSE);
  plsat_interrupt(ctx);
  CHECK(plsat_session_solve(s, &both, NULL) == PLSAT_INTERRUPTED);
  CHECK(plsat_session_solve(s, &both, NULL) == PLSAT_SATISFIABLE);
  int calls = 0;
  plsat_model *model = NULL;
  CHECK(plsat_session_maximize(s, v, 2,
                               &(plsat_options){.on_progress = refuse, .progress_data = &calls},
                               &model) == PLSAT_INTERRUPTED);
  CHECK(calls == 1 && model && plsat_session_minimize(s, v, 2, NULL, NULL) == PLSAT_OPTIMAL);
  plsat_model_free(model);
  plsat_session_free(s);
}

static void test_misuse_is_an_error_that_spreads(plsat_context *ctx) {
  const plsat_formula x = plsat_var(ctx, NULL), gone = plsat_var(ctx, NULL);
  plsat_release(ctx, gone);
  CHECK(plsat_not(ctx, 123456789) == PLSAT_INVALID);
  CHECK(!plsat_cnf_new(ctx, plsat_or(ctx, x, plsat_and(ctx, x, gone))) &&
        strstr(plsat_error(ctx), "released"));
  CHECK(plsat_solve(NULL, NULL, NULL) == PLSAT_ERROR_MISUSE);
  CHECK(!plsat_session_new(ctx, &(plsat_options){.solver = "oracle"}) &&
        strstr(plsat_error(ctx), "oracle"));
  CHECK(plsat_all(ctx, NULL, 2) == PLSAT_INVALID &&
        strstr(plsat_error(ctx), "plsat_all: items is null, but has 2 items"));
  CHECK(!plsat_session_new(ctx, &(plsat_options){.command = (const char *const[]){NULL}}) &&
        strstr(plsat_error(ctx), "the command is empty"));
  CHECK(plsat_sat(plsat_cnf_new(ctx, x), &(plsat_options){.timeout = -1}) == PLSAT_ERROR_MISUSE &&
        strstr(plsat_error(ctx), "must not be negative"));
  plsat_set_access(ctx, false, false);
  CHECK(!plsat_session_new(ctx,
                           &(plsat_options){.command = (const char *const[]){"cadical", NULL}}) &&
        strstr(plsat_error(ctx), "denied"));
}

static void test_released_formulas_are_reclaimed(plsat_context *ctx) {
  for (int i = 0; i < 200000; i++) plsat_release(ctx, plsat_var(ctx, "temporary"));
  CHECK(plsat_memory_used(ctx) < 1000000);

  // Under a limit that is reached before a collection is due.
  plsat_context *const tight = plsat_new(NULL, NULL);
  plsat_set_memory_limit(tight, plsat_memory_used(tight) + 20000);
  for (int i = 0; i < 20000; i++) {
    const plsat_formula x = plsat_var(tight, "temporary");
    CHECK(x != PLSAT_INVALID);
    plsat_release(tight, x);
  }
  while (plsat_var(tight, "kept") != PLSAT_INVALID) continue;
  CHECK(strstr(plsat_error(tight), "not enough memory (the host's limit"));
  plsat_free(tight);
}

typedef struct {
  plsat_cnf *cnf;
  const plsat_formula *bits;
  plsat_status nested;
} meddler;

static bool optimise_again_and_free(void *data, double elapsed, uint64_t conflicts) {
  (void)elapsed, (void)conflicts;
  meddler *const m = data;
  if (m->cnf) m->nested = plsat_minimize(m->cnf, m->bits, 1, NULL, NULL);
  plsat_cnf_free(m->cnf);
  m->cnf = NULL;
  return true;
}

static void test_a_callback_finds_its_cnf_busy_but_may_free_it(plsat_context *ctx) {
  const plsat_formula bits[] = {plsat_var(ctx, NULL), plsat_var(ctx, NULL)};
  meddler m = {plsat_cnf_new(ctx, plsat_xor(ctx, bits[0], bits[1])), bits, PLSAT_OK};
  const plsat_options options = {.on_progress = optimise_again_and_free, .progress_data = &m};
  plsat_model *model = NULL;
  CHECK(plsat_maximize(m.cnf, bits, 2, &options, &model) == PLSAT_OPTIMAL);
  CHECK(m.nested == PLSAT_ERROR_MISUSE && strstr(plsat_error(ctx), "the cnf is busy"));
  CHECK(plsat_model_value(model, bits[1]) == 1); // the model is left for plsat_free
}

static void test_a_builder_stops_at_the_maximum_timeout(plsat_context *ctx) {
  enum { COUNT = 20000 };
  static plsat_formula v[COUNT];
  plsat_formula chain = plsat_var(ctx, NULL);
  for (size_t i = 0; i < COUNT; i++) chain = plsat_xor(ctx, chain, v[i] = plsat_var(ctx, NULL));
  plsat_model *model = NULL;
  CHECK(plsat_session_solve(plsat_session_new(ctx, NULL), NULL, &model) == PLSAT_SATISFIABLE);

  plsat_set_max_timeout(ctx, 1e-6);
  CHECK(plsat_between(ctx, 1, 9, v, COUNT) == PLSAT_INVALID &&
        strstr(plsat_error(ctx), "timeout (the host's limit"));
  CHECK(plsat_model_value(model, chain) == PLSAT_ERROR_STOPPED);
  plsat_set_max_timeout(ctx, 0);
  CHECK(plsat_model_value(model, chain) == 0);
}

int main(void) {
  plsat_context *const ctx = plsat_new(NULL, NULL);
  test_connectives_follow_their_truth_tables(ctx);
  test_optimising_binds_until_unbound(ctx);
  test_sessions_have_scopes_cores_and_limits(ctx);
  test_misuse_is_an_error_that_spreads(ctx);
  test_released_formulas_are_reclaimed(ctx);
  test_a_callback_finds_its_cnf_busy_but_may_free_it(ctx);
  test_a_builder_stops_at_the_maximum_timeout(ctx);
  plsat_free(ctx);
  return 0;
}
