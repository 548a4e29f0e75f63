// Fails each allocation of a scenario in turn. The scenario must end in the right answer or in an
// error about memory, must then succeed in the same context, and must leak nothing. The argument
// is a stride, to fail only one allocation in so many.
#include "../failing_heap.h"
#include "support.h"

// A scenario returns false as soon as it sees an error. A wrong answer is fatal.
#define NEED(made)                                                                                 \
  do {                                                                                             \
    if (!(made)) return false;                                                                     \
  } while (0)
#define EXPECT(result, wanted)                                                                     \
  do {                                                                                             \
    const int64_t got = (result);                                                                  \
    if (got < 0) return false;                                                                     \
    CHECK(got == (wanted));                                                                        \
  } while (0)

// A call that could be made reports the lack of memory as such.
static plsat_status run(plsat_call *call) {
  const plsat_status status = plsat_run(call);
  CHECK(status >= 0 || !call || status == PLSAT_ERROR_MEMORY);
  return status;
}

static int64_t value_after(plsat_call *call, plsat_status wanted) {
  const plsat_status status = run(call);
  int64_t value = 0;
  CHECK(status < 0 || status == wanted);
  return status < 0 || plsat_call_value(call, 0, &value) < 0 ? -1 : value;
}

static bool arithmetic(plsat_context *ctx) {
  plsat_integer a[2];
  plsat_ints(ctx, 2, 0, 9, "a", a);
  const plsat_integer k = plsat_int_among(ctx, (const int64_t[]){2, 5}, 2, "k");
  const plsat_integer big = plsat_constant(ctx, 1LL << 40);
  const plsat_formula f = plsat_all(
      ctx, FORMULAS(plsat_eq(ctx, plsat_mul(ctx, a[0], a[1]), plsat_constant(ctx, 12)),
                    plsat_lt(ctx, plsat_div(ctx, a[0], k), plsat_element(ctx, k, INTEGERS(k, big))),
                    plsat_ne(ctx, plsat_abs(ctx, plsat_neg(ctx, a[0])), plsat_max(ctx, a, 2))));
  plsat_call *const call = plsat_maximize_call(ctx, a, 2, f);
  plsat_call_set_search(call, &(plsat_stage){a, 2}, 1, false);
  plsat_call_set_hint_values(call, &f, 1, a, (const int64_t[]){2, 6}, 2);
  plsat_call_set_target(call, 100);
  EXPECT(value_after(call, PLSAT_OPTIMAL), 3);
  plsat_model *const m = plsat_call_model(call);
  const char *const text = plsat_model_text(m);
  NEED(text);
  CHECK(is_text(text, "{a1 = 3, a2 = 4, k = 2}"));
  EXPECT(plsat_model_value(m, f), 1);
  return plsat_formula_text(ctx, f) && plsat_dot(ctx, f) && plsat_integer_text(ctx, k) &&
         plsat_stats_text(ctx);
}

static bool globals(plsat_context *ctx) {
  plsat_integer a[3], b[3];
  plsat_ints(ctx, 3, 1, 3, NULL, a);
  plsat_ints(ctx, 3, 1, 3, NULL, b);
  const plsat_formula x = plsat_var(ctx, NULL);
  plsat_graph_handle *const g = plsat_graph(ctx, NULL, 2, &(plsat_edge){0, 1, x}, 1, false);
  const plsat_formula paths[] = {plsat_graph_connected(g), plsat_graph_reaches(g, 1, 0)};
  const plsat_formula f = plsat_all(
      ctx, FORMULAS(plsat_all_different(ctx, a, 3), plsat_circuit(ctx, a, 3, false),
                    plsat_inverse(ctx, a, b, 3), plsat_one_of(ctx, a, 1, b, 3), paths[0], paths[1],
                    plsat_regular(ctx, a, 1, 7, &(int64_t){8}, 1, &(plsat_move){7, 2, 8}, 1)));
  EXPECT(value_after(plsat_count_models(ctx, f), PLSAT_SATISFIABLE), 1);
  return true;
}

static bool schedules(plsat_context *ctx) {
  plsat_integer a[2];
  plsat_ints(ctx, 2, 0, 9, NULL, a);
  const plsat_integer one = plsat_constant(ctx, 1), two = plsat_constant(ctx, 2);
  const plsat_task tasks[] = {{a[0], two, one, one}, {a[1], two, one, one}};
  const plsat_box boxes[] = {{a[0], one, two, one}, {a[1], one, two, one}};
  const plsat_event events[] = {{a[0], two}, {a[1], plsat_constant(ctx, -1)}};
  plsat_calendar_handle *const open = plsat_calendar(ctx, (const int64_t[]){1, 5, 6, 9}, 2);
  const plsat_formula f = plsat_all(ctx, FORMULAS(plsat_no_overlap(ctx, tasks, 2, &(int64_t){1}, 1),
                                                  plsat_cumulative(ctx, tasks, 2, one),
                                                  plsat_no_overlap_2d(ctx, boxes, 2),
                                                  plsat_reservoir(ctx, events, 2, one, two),
                                                  plsat_calendar_fits(open, a[0], two)));
  const plsat_integer end = plsat_calendar_finish(open, a[1], two);
  EXPECT(value_after(plsat_minimize_call(ctx, &end, 1, f), PLSAT_OPTIMAL), 7);
  return true;
}

static bool routes(plsat_context *ctx) {
  const plsat_vehicle van = {plsat_constant(ctx, 1)};
  const plsat_visit visits[] = {{plsat_constant(ctx, 2)}, {plsat_constant(ctx, 3)}};
  plsat_routes_handle *const r =
      plsat_routes(ctx, (const int64_t[]){0, 9, 1, 1, 0, 9, 9, 1, 0}, NULL, 3, &van, 1, visits, 2);
  const plsat_integer distance = plsat_routes_distance(r);
  plsat_call *const call = plsat_minimize_call(
      ctx, &distance, 1, plsat_and(ctx, plsat_routes_rule(r), plsat_routes_used(r, 0)));
  EXPECT(value_after(call, PLSAT_OPTIMAL), 3);
  uint32_t order[2], length;
  EXPECT(plsat_routes_paths(r, plsat_call_model(call), order, &length), PLSAT_OK);
  CHECK(length == 2 && order[0] == 1);
  return true;
}

static bool rules(plsat_context *ctx) {
  plsat_formula v[3];
  plsat_vars(ctx, 3, "v", v);
  const plsat_formula f = plsat_at_most(ctx, 1, v, 2);
  plsat_soft soft[] = {{v[0], .weight_text = "2.5"}, {v[1], .weight = 2}, {v[2], .weight = 1}};
  plsat_call *call = plsat_relax(ctx, f, soft, 3);
  EXPECT(value_after(call, PLSAT_OPTIMAL), 2);
  EXPECT(plsat_call_rules(call, NULL, 0), 1);
  soft[2] = (plsat_soft){.amount = plsat_int(ctx, 1, 4, NULL), .weight = 3};
  call = plsat_maxsat(ctx, f, soft, 3);
  EXPECT(value_after(call, PLSAT_OPTIMAL), 5);
  NEED(plsat_call_cost_text(call, 2));
  call = plsat_explain(ctx, f, v, 3);
  plsat_call_set_smallest(call, true);
  EXPECT(run(call), PLSAT_UNSATISFIABLE);
  EXPECT(plsat_call_rules(call, NULL, 0), 2);
  return true;
}

// Each call on the session may be the first after one that has failed.
static bool sessions(plsat_context *ctx) {
  const plsat_integer a = plsat_int(ctx, 0, 9, "a");
  const plsat_formula x = plsat_var(ctx, "x");
  plsat_session *const s = plsat_session_new(ctx, &(plsat_options){.seed = 3});
  EXPECT(plsat_session_set_search(s, &(plsat_stage){&a, 1}, 1, false), PLSAT_OK);
  EXPECT(plsat_session_push(s), PLSAT_OK);
  EXPECT(plsat_session_add(s, plsat_and(ctx, x, plsat_lt(ctx, a, plsat_constant(ctx, 3)))), 0);
  plsat_call *const calls[] = {plsat_session_backbone(s, &x, 1), plsat_session_domains(s, &a, 1),
                               plsat_session_propagate(s, &a, 1), plsat_session_sample(s),
                               plsat_session_models(s)};
  plsat_call_set_weights(calls[3], &x, &(double){2}, 1);
  plsat_call_set_over(calls[4], &x, 1, &a, 1);
  bool has_failed = false;
  for (size_t i = 0; i < LENGTH(calls); i++) {
    const plsat_status status = run(calls[i]);
    has_failed |= status < 0;
    CHECK(status < 0 || status == (i == 2 ? PLSAT_OK : PLSAT_SATISFIABLE));
  }
  EXPECT(value_after(plsat_session_count_models(s), PLSAT_SATISFIABLE), 3);
  NEED(!has_failed);
  EXPECT(plsat_call_forced(calls[0], NULL, 0), 1);
  EXPECT(plsat_call_domain(calls[1], 0, NULL, 0), 2);
  for (int i = 0; i < 3; i++)
    EXPECT(run(calls[4]), i < 2 ? PLSAT_SATISFIABLE : PLSAT_UNSATISFIABLE);
  EXPECT(value_after(plsat_session_maxsat(s, &(plsat_soft){x, .weight = 1}, 1), PLSAT_OPTIMAL), 0);
  EXPECT(plsat_session_pop(s), PLSAT_OK);
  EXPECT(value_after(plsat_session_maximize_call(s, &a, 1), PLSAT_OPTIMAL), 9);
  return true;
}

static bool demand(void *data, plsat_call *call) {
  const plsat_formula wanted = *(const plsat_formula *)data;
  plsat_model *const m = plsat_call_model(call);
  if (plsat_model_value(m, wanted) == 0) plsat_call_add_constraint(call, wanted);
  plsat_model_free(m);
  return true;
}

static bool look(void *data, plsat_call *call) {
  (void)data;
  plsat_model_free(plsat_call_model(call));
  return true;
}

// The check accepts a model that it cannot read, so only a call that succeeds is judged.
static bool callbacks(plsat_context *ctx) {
  const plsat_integer a = plsat_int(ctx, 0, 9, "a");
  plsat_formula wanted = plsat_gt(ctx, a, plsat_constant(ctx, 4));
  NEED(plsat_is_valid(wanted));
  plsat_call *call = plsat_minimize_call(ctx, &a, 1, PLSAT_TRUE);
  plsat_call_set_check(call, demand, &wanted);
  plsat_call_set_on_model(call, look, NULL);
  const int64_t least = value_after(call, PLSAT_OPTIMAL);
  NEED(least == 5);
  call = plsat_sample(ctx, wanted);
  plsat_call_set_uniform(call, true);
  EXPECT(run(call), PLSAT_SATISFIABLE);
  EXPECT(plsat_model_value(plsat_call_model(call), wanted), 1);
  return true;
}

static bool cnfs(plsat_context *ctx) {
  plsat_formula v[2], bits[2];
  plsat_cnf *const given = plsat_from_dimacs(ctx, (const int32_t[]){-1, -2, 0}, 3, v, 2);
  NEED(given);
  plsat_vars(ctx, 2, NULL, bits);
  plsat_call *const call =
      plsat_cnf_call(ctx, plsat_and(ctx, plsat_cnf_formula(given), plsat_sum(ctx, v, 2, bits, 2)));
  EXPECT(run(call), PLSAT_OK);
  plsat_cnf *const cnf = plsat_call_cnf(call);
  plsat_model *m = NULL;
  uint64_t best = 0;
  EXPECT(plsat_maximize(cnf, bits, 2, &(plsat_options){.assume = v, .assume_count = 1}, NULL),
         PLSAT_OPTIMAL);
  EXPECT(plsat_solve(cnf, NULL, &m), PLSAT_SATISFIABLE);
  EXPECT(plsat_model_number(m, bits, 2, &best), PLSAT_OK);
  CHECK(best == 1);
  return plsat_cnf_dimacs(cnf) && plsat_cnf_new(ctx, v[0]);
}

static bool files(plsat_context *ctx) {
  static const char text[] = "h -1 -2 0\n3 1 0\n10000000000000000000 2 0\n";
  plsat_call *call = plsat_parse(ctx, text, strlen(text), NULL);
  EXPECT(run(call), PLSAT_OK);
  plsat_problem *const p = plsat_call_problem(call);
  plsat_soft soft[2];
  plsat_formula v[2];
  EXPECT(plsat_problem_soft(p, soft, 2), 2);
  EXPECT(plsat_problem_vars(p, v, 2), 2);
  EXPECT(value_after(plsat_problem_solve(p), PLSAT_OPTIMAL), 3);
  call = plsat_write(ctx, "memory.fzn", plsat_problem_hard(p), soft, 1);
  plsat_call_set_vars(call, v, 2, NULL, 0);
  EXPECT(run(call), PLSAT_OK);
  call = plsat_write(ctx, "memory.opb", plsat_and(ctx, plsat_problem_hard(p), v[1]), soft, 1);
  EXPECT(run(call), PLSAT_OK);
  call = plsat_read(ctx, "memory.opb", NULL);
  EXPECT(run(call), PLSAT_OK);
  EXPECT(value_after(plsat_problem_solve(plsat_call_problem(call)), PLSAT_OPTIMAL), 3);
  CHECK(!remove("memory.fzn") && !remove("memory.opb"));
  return true;
}

// Returns whether an allocation failed.
static bool fail_one(bool (*scenario)(plsat_context *), long position, bool persists) {
  heap h = {.countdown = position, .persists = persists};
  plsat_context *const ctx = plsat_new(allocate_or_fail, &h);
  if (ctx && !scenario(ctx)) {
    FAILS(h.has_failed, "not enough memory");
    h.countdown = -1;
    CHECK(scenario(ctx));
  }
  plsat_free(ctx);
  CHECK(!h.bytes && !h.blocks && (ctx || h.has_failed));
  return h.has_failed;
}

// Whatever a round left pinned would add up.
static void test_what_is_released_is_reclaimed(void) {
  plsat_context *const ctx = plsat_new(NULL, NULL);
  size_t settled = 0;
  for (int round = 0; round < 600; round++) {
    const plsat_integer a = plsat_int(ctx, 0, 9, "a"), square = plsat_mul(ctx, a, a);
    const plsat_formula f = plsat_gt(ctx, square, a);
    const plsat_soft soft[] = {{f, .weight = 1}, {.amount = a, .weight = 1}};
    plsat_call *const calls[] = {plsat_minimize_call(ctx, &square, 1, f),
                                 plsat_maxsat(ctx, f, soft, 2), plsat_models(ctx, f),
                                 plsat_domains(ctx, f, &a, 1), plsat_explain(ctx, f, &f, 1)};
    for (size_t i = 0; i < LENGTH(calls); i++) {
      CHECK(plsat_call_set_assume(calls[i], &f, 1) == PLSAT_OK);
      CHECK(plsat_call_set_search(calls[i], &(plsat_stage){&a, 1}, 1, false) == PLSAT_OK);
      CHECK(round % 4 || plsat_run(calls[i]) >= PLSAT_SATISFIABLE);
      plsat_call_free(calls[i]);
    }
    plsat_release(ctx, f);
    plsat_release_integer(ctx, a);
    plsat_release_integer(ctx, square);
    const size_t held = plsat_memory(ctx);
    if (round == 20) settled = held;
    CHECK(round <= 20 || held <= settled + 1000);
  }
  plsat_free(ctx);
}

int main(int argc, char **argv) {
  bool (*const scenarios[])(plsat_context *) = {arithmetic, globals,   schedules, routes, rules,
                                                sessions,   callbacks, cnfs,      files};
  const long stride = argc > 1 ? strtol(argv[1], NULL, 10) : 1;
  for (size_t i = 0; i < 2 * LENGTH(scenarios); i++) {
    long position = (long)i % stride;
    while (fail_one(scenarios[i / 2], position, i % 2)) position += stride;
    CHECK(position > 50);
  }
  test_what_is_released_is_reclaimed();
  return 0;
}
