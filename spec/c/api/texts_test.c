// What plsat.h reads and writes: files, clauses, names, and numbers that are too large for C.
#include "support.h"

static plsat_problem *parse(plsat_context *ctx, const char *text, const char *format) {
  plsat_call *const call = plsat_parse(ctx, text, strlen(text), format);
  CHECK(run_in_slices(call) == PLSAT_OK);
  plsat_problem *const p = plsat_call_problem(call);
  plsat_call_free(call);
  plsat_memory(ctx);
  return p;
}

// Returns the start of the file, which is then removed.
static const char *take_file(const char *path) {
  static char contents[1 << 16];
  FILE *const file = fopen(path, "rb");
  CHECK(file);
  contents[fread(contents, 1, sizeof contents - 1, file)] = '\0';
  CHECK(!fclose(file) && !remove(path));
  return contents;
}

static const char *written(plsat_call *call, const char *path) {
  CHECK(plsat_run(call) == PLSAT_OK);
  return take_file(path);
}

static void test_things_have_names(plsat_context *ctx) {
  CHECK(is_text(plsat_version(), PLSAT_VERSION) && is_text(plsat_solvers()[0], "minisat"));
  CHECK(is_text(plsat_status_name(PLSAT_OPTIMAL), "optimal"));
  CHECK(is_text(plsat_status_name(PLSAT_STALL), "stall"));
  CHECK(is_text(plsat_status_name(PLSAT_ERROR_RANGE), "range error"));
  CHECK(plsat_const(true) == PLSAT_TRUE && plsat_const(false) == PLSAT_FALSE);
  plsat_formula v[2];
  CHECK(plsat_vars(ctx, 2, "v", v) == PLSAT_OK);
  CHECK(is_text(plsat_formula_text(ctx, plsat_and(ctx, v[0], v[1])), "v1 * v2"));
  CHECK(strstr(plsat_dot(ctx, v[1]), "digraph") && strstr(plsat_dot(ctx, v[1]), "v2"));
  const plsat_integer a = plsat_int(ctx, 0, 9, "a"), seven = plsat_constant(ctx, 7);
  CHECK(is_text(plsat_integer_text(ctx, plsat_mod(ctx, a, seven)), "a % 7"));
  CHECK(plsat_same(ctx, plsat_add(ctx, a, seven), plsat_add(ctx, seven, a)) == 1);
  CHECK(plsat_same(ctx, a, seven) == 0);

  // The handle of -1 has every upper bit set, as PLSAT_INVALID has every lower one.
  static const int64_t edges[] = {-1,        0,        INT32_MIN, INT32_MAX, INT32_MAX + 1LL,
                                  INT64_MIN, INT64_MAX};
  for (size_t i = 0; i < LENGTH(edges); i++) {
    int64_t least = 1, most = 1;
    CHECK(plsat_bounds(ctx, plsat_constant(ctx, edges[i]), &least, &most) == PLSAT_OK);
    CHECK(least == edges[i] && most == edges[i]);
  }
}

static void test_large_numbers_are_text(plsat_context *ctx) {
  plsat_formula v[100];
  int64_t number;
  CHECK(plsat_vars(ctx, LENGTH(v), NULL, v) == PLSAT_OK);
  plsat_call *call = plsat_count_models(ctx, plsat_any(ctx, v, LENGTH(v)));
  CHECK(plsat_run(call) == PLSAT_SATISFIABLE);
  CHECK(is_text(plsat_call_value_text(call, 0), "1267650600228229401496703205375")); // 2^100 - 1
  FAILS(plsat_call_value(call, 0, &number) == PLSAT_ERROR_RANGE,
        "plsat_call_value: the number has decimals or does not fit 64 bits; use "
        "plsat_call_value_text");

  const plsat_soft rules[] = {{v[0], .weight_text = "0.25"},
                              {v[0], .weight_text = "100000000000000000000"},
                              {v[0], .weight = 2}};
  call = plsat_maxsat(ctx, plsat_not(ctx, v[0]), rules, 3);
  CHECK(plsat_run(call) == PLSAT_OPTIMAL && is_text(plsat_call_cost_text(call, 0), "0.25"));
  CHECK(is_text(plsat_call_value_text(call, 0), "100000000000000000002.25"));
  const char *const bound = plsat_call_bound_text(call, 0), *costs[7];
  for (size_t i = 0; i < 7; i++) costs[i] = plsat_call_cost_text(call, 0);
  CHECK(is_text(bound, "100000000000000000002.25") && is_text(costs[0], "0.25"));
  CHECK(plsat_call_cost(call, 0, &number) == PLSAT_ERROR_RANGE);
  CHECK(plsat_call_cost(call, 2, &number) == PLSAT_OK && number == 2);
}

static void test_clauses_go_in_and_come_out(plsat_context *ctx) {
  plsat_formula v[3], out[5], forced[3];
  plsat_cnf *const cnf = plsat_from_dimacs(ctx, (const int32_t[]){1, -2, 0, 2, 0}, 5, v, 3);
  CHECK(plsat_cnf_size(cnf) == 2 && strstr(plsat_cnf_dimacs(cnf), "\n1 -2 0\n2 0\n"));
  CHECK(plsat_cnf_clauses(cnf, NULL, 0) == 5 && plsat_cnf_clauses(cnf, out, 5) == 5);
  const plsat_formula wanted[] = {v[0], plsat_not(ctx, v[1]), PLSAT_FALSE, v[1], PLSAT_FALSE};
  CHECK(!memcmp(out, wanted, sizeof out));
  plsat_call *const call = plsat_backbone(ctx, plsat_cnf_formula(cnf), NULL, 0);
  CHECK(plsat_run(call) == PLSAT_SATISFIABLE && plsat_call_forced(call, forced, 3) == 2);
  CHECK(forced[0] == v[0] && forced[1] == v[1]);
  CHECK(plsat_sat(plsat_from_dimacs(ctx, (const int32_t[]){0}, 1, NULL, 0), NULL) ==
        PLSAT_UNSATISFIABLE);
  CHECK(plsat_sat(plsat_from_dimacs(ctx, NULL, 0, NULL, 0), NULL) == PLSAT_SATISFIABLE);
}

static void test_a_problem_shows_what_it_holds(plsat_context *ctx) {
  plsat_formula v[3], shown[3];
  const char *names[3];
  plsat_problem *p = parse(ctx, "c p show 3 0\np cnf 3 2\n1 -3 0\n", NULL);
  CHECK(plsat_problem_vars(p, v, 3) == 3 && plsat_problem_soft(p, NULL, 0) == 0);
  CHECK(plsat_problem_shown(p, shown, 3) == 1 && shown[0] == v[2]);
  CHECK(plsat_problem_names(p, names, 3) == 3 && !names[0] && !names[2]);
  CHECK(strstr(plsat_problem_warnings(p), "clause"));
  const plsat_formula differs =
      plsat_xor(ctx, plsat_problem_hard(p), plsat_implies(ctx, v[2], v[0]));
  CHECK(plsat_run(plsat_sat_call(ctx, differs)) == PLSAT_UNSATISFIABLE);

  plsat_soft soft[2];
  p = parse(ctx, "h -1 -2 0\n3 1 0\n10000000000000000000 2 0\n", "wcnf");
  CHECK(is_text(plsat_problem_warnings(p), "") && plsat_problem_soft(p, soft, 2) == 2);
  CHECK(soft[0].weight == 3 && is_text(soft[1].weight_text, "10000000000000000000"));
  plsat_call *call = plsat_maxsat(ctx, plsat_problem_hard(p), soft, 2);
  CHECK(plsat_run(call) == PLSAT_OPTIMAL && value_of(call, 0) == 3);

  p = parse(ctx, "* var x2 milk\nmax: 2 x1 +3 x2;\n1 x1 +1 x2 <= 1;\n", "opb");
  CHECK(plsat_problem_names(p, names, 3) == 2 && is_text(names[1], "milk"));
  call = plsat_problem_solve(p);
  CHECK(plsat_run(call) == PLSAT_OPTIMAL && value_of(call, 0) == 3 && bound_of(call, 0) == 3);
  plsat_progress progress;
  CHECK(plsat_call_progress(call, &progress) == PLSAT_OK && progress.lower_bound == 3);
  CHECK(plsat_problem_vars(p, v, 3) == 2 && plsat_model_value(plsat_call_model(call), v[1]) == 1);

  p = parse(ctx, "soft: ;\n[2] 1 x1 >= 1;\n[5] -1 x1 >= 0;\n", "wbo");
  call = plsat_problem_solve(p);
  CHECK(is_text(plsat_problem_format(p), "wbo"));
  CHECK(plsat_run(call) == PLSAT_OPTIMAL && value_of(call, 0) == 2);
}

static void test_options_shape_a_file(plsat_context *ctx) {
  const plsat_formula x = plsat_var(ctx, "x"), y = plsat_var(ctx, "y");
  plsat_call *call = plsat_write(ctx, "texts.cnf", plsat_not(ctx, x), NULL, 0);
  plsat_call_set_vars(call, FORMULAS(y, x), NULL, 0);
  CHECK(strstr(written(call, "texts.cnf"), "\n-2 0\n"));
  for (int is_classic = 0; is_classic < 2; is_classic++) {
    call = plsat_write(ctx, "texts.opb", plsat_or(ctx, x, y), NULL, 0);
    plsat_call_set_header(call, is_classic ? "classic" : "2024");
    CHECK((strstr(written(call, "texts.opb"), "#equal") == NULL) == is_classic);
  }

  plsat_integer a[3];
  CHECK(plsat_ints(ctx, 3, 1, 3, "a", a) == PLSAT_OK);
  for (int i = 0; i < 2; i++) {
    call = plsat_write(ctx, "texts.fzn", plsat_all_different(ctx, a, 3), NULL, 0);
    plsat_call_set_vars(call, &x, 1, a, 1);
    plsat_call_set_decompose(call, i);
    (i ? plsat_call_set_minimize : plsat_call_set_maximize)(call, a, 1);
    const char *const text = written(call, "texts.fzn");
    CHECK(strstr(text, i ? "minimize" : "maximize") && strstr(text, "output_var"));
    CHECK((strstr(text, "all_different") == NULL) == i);
  }
  call = plsat_write(ctx, "texts.fzn", x, &(plsat_soft){.amount = a[0], .weight = 2}, 1);
  CHECK(strstr(written(call, "texts.fzn"), "minimize"));
}

static void test_a_refutation_has_a_proof(plsat_context *ctx) {
  if (!plsat_solvers()[1]) return; // Only CaDiCaL writes one.
  const int32_t literals[] = {1, 2, 0, 1, -2, 0, -1, 2, 0, -1, -2, 0};
  plsat_call *const call = plsat_sat_call(
      ctx, plsat_cnf_formula(plsat_from_dimacs(ctx, literals, LENGTH(literals), NULL, 2)));
  plsat_call_set_proof(call, "texts.drat");
  CHECK(plsat_run(call) == PLSAT_UNSATISFIABLE);
  plsat_call_free(call);
  CHECK(*take_file("texts.drat") && strstr(take_file("texts.drat.cnf"), "p cnf"));
}

int main(void) {
  plsat_context *const ctx = plsat_new(NULL, NULL);
  test_things_have_names(ctx);
  test_large_numbers_are_text(ctx);
  test_clauses_go_in_and_come_out(ctx);
  test_a_problem_shows_what_it_holds(ctx);
  test_options_shape_a_file(ctx);
  test_a_refutation_has_a_proof(ctx);
  plsat_free(ctx);
  return 0;
}
