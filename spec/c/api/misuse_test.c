// Each misuse of plsat.h, with its status and its message.
#include "support.h"

#include <math.h>

static plsat_context *ctx;
static plsat_formula x;
static plsat_integer a, one;

#define OUT_OF_RANGE(status, start) FAILS((status) == PLSAT_ERROR_RANGE, start)

static plsat_call *ended(plsat_call *call) {
  CHECK(plsat_run(call) >= 0);
  return call;
}

static plsat_call *solving(void) { return plsat_solve_call(ctx, x); }
static plsat_call *minimising(void) { return plsat_minimize_call(ctx, &a, 1, x); }
static plsat_call *writing(const char *path) { return plsat_write(ctx, path, x, NULL, 0); }

static void test_handles(void) {
  NO_HANDLE(plsat_and(ctx, x, 123456), "plsat_and: b is not a formula of this context");
  NO_HANDLE(plsat_not(ctx, (plsat_formula)a), "plsat_not: a is an integer and not a formula");
  NO_HANDLE(plsat_any(ctx, FORMULAS(x, (plsat_formula)one)), "plsat_any: items[1] is an integer");
  NO_HANDLE(plsat_add(ctx, a, 5), "plsat_add: b is 5, which is not an integer's handle");
  NO_HANDLE(plsat_add(ctx, a, (plsat_integer)-1), "plsat_add: b is -1, which is not an integer's");
  NO_HANDLE(plsat_mul(ctx, 0, a), "plsat_mul: a is missing; the integer 0 is plsat_constant");
  NO_HANDLE(plsat_abs(ctx, one + 1), "plsat_abs: a is not an integer of this context");

  // A released handle stays refused once its place has been taken, and releasing it does no harm.
  const plsat_integer gone = plsat_int(ctx, 0, 1, NULL);
  plsat_release_integer(ctx, gone);
  const plsat_integer heir = plsat_int(ctx, 0, 1, NULL);
  plsat_release_integer(ctx, gone);
  NO_HANDLE(plsat_le(ctx, heir, gone), "plsat_le: b is not an integer of this context, or it has");
  const plsat_formula lost = plsat_var(ctx, NULL);
  plsat_release(ctx, lost);
  plsat_release(ctx, lost);
  FAILS(!plsat_solve_call(ctx, lost), "plsat_solve_call: the formula is not a formula of this");

  plsat_context *const other = plsat_new(NULL, NULL);
  NO_HANDLE(plsat_neg(ctx, plsat_int(other, 0, 9, NULL)), "plsat_neg: a is not an integer of this");
  plsat_model *const foreign = plsat_call_model(ended(plsat_solve_call(other, PLSAT_TRUE)));
  MISUSED(plsat_call_set_hint(solving(), foreign),
          "plsat_call_set_hint: the model belongs to another context");
  plsat_free(other);
}

static void test_the_first_error_is_the_one_that_stays(void) {
  static const char first[] = "plsat_int: the range from 3 to 2 is empty";
  const plsat_integer bad = plsat_int(ctx, 3, 2, NULL);
  const plsat_formula f = plsat_and(ctx, x, plsat_lt(ctx, plsat_add(ctx, a, bad), one));
  CHECK(!plsat_is_valid(bad) && !plsat_is_valid(f));
  plsat_call *const call = plsat_solve_call(ctx, f);
  MISUSED(plsat_call_set_timeout(call, 1), first);
  MISUSED(plsat_run(call), first);
  MISUSED(plsat_model_value(plsat_call_model(call), x), first);
  MISUSED(plsat_call_set_hint(solving(), plsat_call_model(call)), first);

  // A list that could not be made is of invalid handles, whatever was in it before.
  plsat_integer made[2] = {a, a};
  MISUSED(plsat_ints(ctx, 2, 3, 2, NULL, made), "plsat_ints: the range from 3 to 2 is empty");
  CHECK(!plsat_is_valid(made[0]) && !plsat_is_valid(made[1]));
  plsat_formula vars[2] = {x, x};
  FAILS(!plsat_from_dimacs(ctx, (const int32_t[]){3, 0}, 2, vars, 2),
        "plsat_from_dimacs: literals[0] is 3, and there are 2 variables");
  CHECK(!plsat_is_valid(vars[0]) && !plsat_is_valid(vars[1]));

  plsat_call *const spoilt = solving();
  static const char second[] = "plsat_call_set_timeout: the timeout must not be negative";
  MISUSED(plsat_call_set_timeout(spoilt, (double)NAN), second);
  MISUSED(plsat_call_set_seed(spoilt, 1), second);
  MISUSED(plsat_run(spoilt), second);
  FAILS(!plsat_call_model(spoilt), second);
}

// There is no context to hold a message, so these only have to fail.
static void test_null_objects(void) {
  int64_t n;
  const int64_t statuses[] = {plsat_vars(NULL, 0, NULL, NULL),
                              plsat_ints(NULL, 0, 0, 0, NULL, NULL),
                              plsat_bounds(NULL, a, &n, &n),
                              plsat_same(NULL, a, a),
                              plsat_routes_paths(NULL, NULL, NULL, NULL),
                              plsat_model_value(NULL, x),
                              plsat_model_integer(NULL, a, &n),
                              plsat_model_bits(NULL, NULL, 0, NULL),
                              plsat_model_values(NULL, NULL, 0, NULL),
                              plsat_model_number(NULL, NULL, 0, NULL),
                              plsat_run(NULL),
                              plsat_advance(NULL, 1),
                              plsat_call_stop(NULL),
                              plsat_call_set_conflicts(NULL, 1),
                              plsat_call_set_gap(NULL, 1),
                              plsat_call_set_target(NULL, 1),
                              plsat_call_set_uniform(NULL, true),
                              plsat_call_set_check(NULL, NULL, NULL),
                              plsat_call_set_minimize(NULL, &a, 1),
                              plsat_call_add_constraint(NULL, x),
                              plsat_call_value(NULL, 0, &n),
                              plsat_call_rules(NULL, NULL, 0),
                              plsat_call_forced(NULL, NULL, 0),
                              plsat_call_domain(NULL, 0, NULL, 0),
                              plsat_call_progress(NULL, NULL),
                              plsat_session_add(NULL, x),
                              plsat_session_set_encoding(NULL, "bdd"),
                              plsat_session_core(NULL, NULL, 0),
                              plsat_session_stats(NULL, NULL, NULL, 0),
                              plsat_stats(NULL, NULL, NULL, 0),
                              plsat_problem_soft(NULL, NULL, 0),
                              plsat_problem_vars(NULL, NULL, 0),
                              plsat_problem_shown(NULL, NULL, 0),
                              plsat_problem_names(NULL, NULL, 0),
                              plsat_cnf_clauses(NULL, NULL, 0),
                              plsat_session_maximize(NULL, NULL, 0, NULL, NULL)};
  for (size_t i = 0; i < LENGTH(statuses); i++) CHECK(statuses[i] == PLSAT_ERROR_MISUSE);
  const uint64_t handles[] = {plsat_var(NULL, NULL),
                              plsat_constant(NULL, 1),
                              plsat_eq(NULL, a, a),
                              plsat_graph_connected(NULL),
                              plsat_graph_reaches(NULL, 0, 0),
                              plsat_calendar_fits(NULL, a, a),
                              plsat_calendar_finish(NULL, a, a),
                              plsat_routes_rule(NULL),
                              plsat_routes_begin(NULL, 0),
                              plsat_problem_hard(NULL),
                              plsat_cnf_formula(NULL)};
  for (size_t i = 0; i < LENGTH(handles); i++) CHECK(!plsat_is_valid(handles[i]));
  const void *const objects[] = {plsat_solve_call(NULL, x),
                                 plsat_session_new(NULL, NULL),
                                 plsat_session_models(NULL),
                                 plsat_session_maxsat(NULL, NULL, 0),
                                 plsat_cnf_minimize_call(NULL, &a, 1),
                                 plsat_call_model(NULL),
                                 plsat_call_cnf(NULL),
                                 plsat_call_problem(NULL),
                                 plsat_problem_solve(NULL),
                                 plsat_problem_format(NULL),
                                 plsat_problem_warnings(NULL),
                                 plsat_model_text(NULL),
                                 plsat_call_value_text(NULL, 0),
                                 plsat_cnf_dimacs(NULL),
                                 plsat_stats_text(NULL),
                                 plsat_from_dimacs(NULL, NULL, 0, NULL, 0),
                                 plsat_calendar(NULL, NULL, 0)};
  for (size_t i = 0; i < LENGTH(objects); i++) CHECK(!objects[i]);
  CHECK(!plsat_memory(NULL) && !plsat_cnf_size(NULL) && !plsat_session_in_core(NULL, x));
  CHECK(strstr(plsat_error(NULL), "the context is null"));

  plsat_free(NULL), plsat_call_free(NULL), plsat_session_free(NULL), plsat_model_free(NULL);
  plsat_cnf_free(NULL), plsat_problem_free(NULL), plsat_graph_free(NULL), plsat_routes_free(NULL);
  plsat_calendar_free(NULL), plsat_cnf_unbind(NULL), plsat_interrupt(NULL);
  plsat_release(NULL, x), plsat_release_integer(NULL, a);
}

static void test_lists(void) {
  MISUSED(plsat_vars(ctx, 2, NULL, NULL), "plsat_vars: out is null, but has 2 items");
  MISUSED(plsat_ints(ctx, 2, 0, 1, NULL, NULL), "plsat_ints: out is null, but has 2 items");
  NO_HANDLE(plsat_sum(ctx, &x, 1, NULL, 1), "plsat_sum: bits is null, but has 1 items");
  NO_HANDLE(plsat_sum(ctx, NULL, 2, &x, 1), "plsat_sum: unary is null");
  NO_HANDLE(plsat_int_among(ctx, NULL, 2, NULL), "plsat_int_among: values is null");
  NO_HANDLE(plsat_int_among(ctx, NULL, 0, NULL), "plsat_int_among: values is empty");
  NO_HANDLE(plsat_linear(ctx, NULL, NULL, 2), "plsat_linear: items is null");
  NO_HANDLE(plsat_min(ctx, NULL, 0), "plsat_min: items is empty");
  NO_HANDLE(plsat_element(ctx, a, NULL, 0), "plsat_element: items is empty");
  NO_HANDLE(plsat_one_of(ctx, &a, 1, NULL, 2), "plsat_one_of: tuples is null");
  NO_HANDLE(plsat_inverse(ctx, NULL, &a, 1), "plsat_inverse: f is null");
  NO_HANDLE(plsat_regular(ctx, &a, 1, 0, NULL, 1, NULL, 0), "plsat_regular: accept is null");
  NO_HANDLE(plsat_regular(ctx, &a, 1, 0, NULL, 0, NULL, 1), "plsat_regular: moves is null");
  NO_HANDLE(plsat_cumulative(ctx, NULL, 1, one), "plsat_cumulative: tasks is null");
  NO_HANDLE(plsat_no_overlap(ctx, NULL, 0, NULL, 2), "plsat_no_overlap: setup is null");
  NO_HANDLE(plsat_no_overlap_2d(ctx, NULL, 1), "plsat_no_overlap_2d: boxes is null");
  NO_HANDLE(plsat_reservoir(ctx, NULL, 1, one, one), "plsat_reservoir: events is null");
  FAILS(!plsat_graph(ctx, NULL, 1, NULL, 1, false), "plsat_graph: edges is null");
  FAILS(!plsat_calendar(ctx, NULL, 1), "plsat_calendar: periods is null");
  FAILS(!plsat_maxsat(ctx, x, NULL, 1), "plsat_maxsat: rules is null");
  FAILS(!plsat_explain(ctx, x, NULL, 1), "plsat_explain: rules is null");
  FAILS(!plsat_backbone(ctx, x, NULL, 1), "plsat_backbone: items is null");
  FAILS(!plsat_domains(ctx, x, NULL, 1), "plsat_domains: items is null");
  FAILS(!plsat_minimize_call(ctx, NULL, 1, x), "plsat_minimize_call: objectives is null");
  FAILS(!plsat_minimize_call(ctx, &a, 0, x), "plsat_minimize_call: objectives is empty");
  FAILS(!plsat_from_dimacs(ctx, NULL, 1, NULL, 1), "plsat_from_dimacs: literals is null");
  FAILS(!plsat_from_dimacs(ctx, &(int32_t){1}, 1, NULL, 1), "plsat_from_dimacs: the last clause");
  MISUSED(plsat_call_set_assume(solving(), NULL, 1), "plsat_call_set_assume: items is null");
  MISUSED(plsat_call_set_search(solving(), NULL, 1, false),
          "plsat_call_set_search: stages is null");
  MISUSED(plsat_call_set_hint_values(solving(), NULL, 0, &a, NULL, 1),
          "plsat_call_set_hint_values: values is null");
  MISUSED(plsat_stats(ctx, NULL, NULL, 1), "plsat_stats: out is null, but has room for 1");
  MISUSED(plsat_bounds(ctx, a, NULL, NULL), "plsat_bounds: least is null");

  plsat_model *const m = plsat_call_model(ended(solving()));
  MISUSED(plsat_model_bits(m, &x, 1, NULL), "plsat_model_bits: out is null");
  MISUSED(plsat_model_values(m, NULL, 1, &(int64_t){0}), "plsat_model_values: items is null");
  MISUSED(plsat_model_integer(m, a, NULL), "plsat_model_integer: value is null");

  // A negative count becomes a huge one, and no item may then be read or written.
  OUT_OF_RANGE(plsat_vars(ctx, SIZE_MAX, NULL, &(plsat_formula){0}), "plsat_vars: out has ");
  OUT_OF_RANGE(plsat_ints(ctx, SIZE_MAX, 1, 0, NULL, &(plsat_integer){0}), "plsat_ints: out has ");
  FAILS(!plsat_from_dimacs(ctx, NULL, 0, &(plsat_formula){0}, SIZE_MAX),
        "plsat_from_dimacs: vars has ");
  NO_HANDLE(plsat_all(ctx, &x, SIZE_MAX), "plsat_all: items has ");
  NO_HANDLE(plsat_one_of(ctx, &a, 1, &a, SIZE_MAX), "plsat_one_of: tuples has ");
  FAILS(!plsat_graph(ctx, NULL, SIZE_MAX, NULL, 0, false), "plsat_graph: a graph has at most");
  FAILS(!plsat_parse(ctx, "p", SIZE_MAX, NULL), "plsat_parse: size is ");
}

static void test_overflow(void) {
  const plsat_integer huge = plsat_int(ctx, 0, INT64_MAX, NULL);
  NO_HANDLE(plsat_add(ctx, huge, one), "plsat_add: integer overflow");
  CHECK(plsat_run(plsat_solve_call(ctx, plsat_le(ctx, plsat_add(ctx, huge, one), one))) ==
        PLSAT_ERROR_MISUSE);
  CHECK(plsat_error_status(ctx) == PLSAT_ERROR_RANGE);
  NO_HANDLE(plsat_mul(ctx, huge, huge), "plsat_mul: integer overflow");
  NO_HANDLE(plsat_neg(ctx, plsat_constant(ctx, INT64_MIN)), "plsat_neg: integer overflow");
  NO_HANDLE(plsat_linear(ctx, &(int64_t){INT64_MAX}, &a, 1), "plsat_linear: integer overflow");
  plsat_formula bits[65];
  for (size_t i = 0; i < LENGTH(bits); i++) bits[i] = x;
  NO_HANDLE(plsat_number(ctx, bits, 64), "plsat_number: an integer has at most 63 bits");
  OUT_OF_RANGE(plsat_model_number(plsat_call_model(ended(solving())), bits, 65, &(uint64_t){0}),
               "plsat_model_number: the number needs more than 64 bits");
  CHECK(plsat_between(ctx, 0, SIZE_MAX, bits, 3) == PLSAT_TRUE);
  CHECK(plsat_at_least(ctx, INT64_MIN, bits, 3) == PLSAT_TRUE);
}

static void test_structs(void) {
  const plsat_integer negative = plsat_constant(ctx, -1);
  NO_HANDLE(plsat_regular(ctx, &a, 1, 0, NULL, 0, &(plsat_move){.reserved = {1}}, 1),
            "plsat_regular: moves[0].reserved is not zero");
  FAILS(!plsat_graph(ctx, NULL, 1, &(plsat_edge){.reserved[2] = 1}, 1, false),
        "plsat_graph: edges[0].reserved is not zero");
  NO_HANDLE(plsat_no_overlap(ctx, &(plsat_task){a, a, .reserved[6] = 1}, 1, NULL, 0),
            "plsat_no_overlap: tasks[0].reserved is not zero");
  NO_HANDLE(plsat_no_overlap_2d(ctx, &(plsat_box){a, a, a, a, .reserved[6] = 1}, 1),
            "plsat_no_overlap_2d: boxes[0].reserved is not zero");
  NO_HANDLE(plsat_reservoir(ctx, &(plsat_event){a, a, .reserved[2] = 1}, 1, a, a),
            "plsat_reservoir: events[0].reserved is not zero");
  FAILS(!plsat_maxsat(ctx, x, &(plsat_soft){x, .reserved[3] = 1}, 1),
        "plsat_maxsat: rules[0].reserved is not zero");
  MISUSED(plsat_call_set_search(solving(), &(plsat_stage){.reserved[3] = 1}, 1, false),
          "plsat_call_set_search: stages[0].reserved is not zero");

  NO_HANDLE(plsat_cumulative(ctx, &(plsat_task){a, a}, 1, a),
            "plsat_cumulative: tasks[0].demand is missing");
  NO_HANDLE(plsat_cumulative(ctx, NULL, 0, negative),
            "plsat_cumulative: capacity is -1, and must not be negative");
  NO_HANDLE(plsat_no_overlap(ctx, &(plsat_task){a, a, .kind = negative}, 1, &(int64_t){0}, 1),
            "plsat_no_overlap: tasks[0].kind is -1, and must be a row from 1 to 1");
  NO_HANDLE(plsat_no_overlap(ctx, NULL, 0, &(int64_t){-2}, 1), "plsat_no_overlap: setup[0] is -2");
  NO_HANDLE(plsat_no_overlap(ctx, NULL, 0, &(int64_t){2}, 0), "plsat_no_overlap: setup has 0 rows");
  FAILS(!plsat_graph(ctx, NULL, 2, &(plsat_edge){0, 2}, 1, false),
        "plsat_graph: edges[0].to is 2, and must be below 2");
  NO_HANDLE(plsat_graph_reaches(plsat_graph(ctx, NULL, 2, NULL, 0, true), 2, 0),
            "plsat_graph_reaches: from is 2, and must be below 2");
  FAILS(!plsat_calendar(ctx, (const int64_t[]){2, 1}, 1),
        "plsat_calendar: period 0 ends at 1, before it begins at 2");
  FAILS(!plsat_calendar(ctx, (const int64_t[]){4, 9, 0, 5}, 2),
        "plsat_calendar: period 0 begins at 4, before period 1 ends at 5");
  NO_HANDLE(plsat_calendar_finish(plsat_calendar(ctx, NULL, 0), a, negative),
            "plsat_calendar_finish: work is -1");

  FAILS(!plsat_maxsat(ctx, x, &(plsat_soft){x, a, 1}, 1),
        "plsat_maxsat: rules[0] has both a formula and an amount");
  FAILS(!plsat_maxsat(ctx, x, &(plsat_soft){x, 0, 1, "1"}, 1),
        "plsat_maxsat: rules[0] has both a weight and a weight_text");
  FAILS(!plsat_maxsat(ctx, x, &(plsat_soft){x, .weight_text = "0.0000000001"}, 1),
        "plsat_maxsat: rules[0].weight_text is '0.0000000001', and must be a number");
  FAILS(!plsat_relax(ctx, x, &(plsat_soft){x}, 1),
        "plsat_relax: rules[0] must be a formula with a positive weight");
}

static plsat_routes_handle *routes(plsat_vehicle vehicle, plsat_visit visit) {
  return plsat_routes(ctx, &(int64_t){0}, NULL, 1, &vehicle, 1, &visit, 1);
}

static void test_routes(void) {
  const plsat_vehicle van = {one};
  const plsat_visit stop = {one};
  FAILS(!routes((plsat_vehicle){one, .reserved[12] = 1}, stop),
        "plsat_routes: vehicles[0].reserved");
  FAILS(!routes(van, (plsat_visit){one, .reserved[12] = 1}), "plsat_routes: visits[0].reserved");
  FAILS(!routes((plsat_vehicle){0}, stop), "plsat_routes: vehicles[0].start is missing");
  FAILS(!routes(van, (plsat_visit){plsat_constant(ctx, 0)}),
        "plsat_routes: visits[0].place is 0, and must be a row from 1 to 1");
  FAILS(!routes(van, (plsat_visit){one, .opens = one, .closes = plsat_constant(ctx, 0)}),
        "plsat_routes: visits[0] closes at 0, before it opens at 1");
  FAILS(!plsat_routes(ctx, NULL, NULL, 1, &van, 1, &stop, 1), "plsat_routes: distance is null");
  FAILS(!plsat_routes(ctx, &(int64_t){0}, NULL, 1, &van, 1, NULL, 1),
        "plsat_routes: visits is null");
  FAILS(!plsat_routes(ctx, &(int64_t){0}, NULL, 1, &van, 1, &stop, SIZE_MAX),
        "plsat_routes: there may be at most");

  plsat_routes_handle *const r = routes(van, stop);
  NO_HANDLE(plsat_routes_used(r, 1), "plsat_routes_used: vehicle is 1, and must be below 1");
  NO_HANDLE(plsat_routes_vehicle(r, 1), "plsat_routes_vehicle: visit is 1, and must be below 1");
  NO_HANDLE(plsat_routes_begin(r, 1), "plsat_routes_begin: visit is 1, and must be below 1");
  NO_HANDLE(plsat_routes_next(r, 2), "plsat_routes_next: stop is 2, and must be below 2");
  plsat_model *const m =
      plsat_call_model(ended(plsat_solve_call(ctx, plsat_not(ctx, plsat_routes_rule(r)))));
  uint32_t out;
  MISUSED(plsat_routes_paths(r, m, &out, &out), "plsat_routes_paths: the model breaks the rule");
  MISUSED(plsat_routes_paths(r, m, &out, NULL), "plsat_routes_paths: lengths is null");
}

static void test_names(void) {
  NO_HANDLE(plsat_compare(ctx, a, "<=", a, NULL), "plsat_compare: how is '<='; known: ");
  NO_HANDLE(plsat_compare(ctx, a, NULL, a, NULL), "plsat_compare: how is null; known: ");
  NO_HANDLE(plsat_compare(ctx, a, "le", a, "fast"),
            "plsat_compare: encoding is 'fast'; known: auto");
  MISUSED(plsat_call_set_solver(solving(), "oracle"),
          "plsat_call_set_solver: the solver is 'oracle'; known: minisat");
  MISUSED(plsat_call_set_encoding(solving(), NULL),
          "plsat_call_set_encoding: the encoding is null");
  MISUSED(plsat_session_set_encoding(plsat_session_new(ctx, NULL), "fast"),
          "plsat_session_set_encoding: the encoding is 'fast'");
  MISUSED(plsat_call_set_search(solving(), &(plsat_stage){&a, 1, "best"}, 1, false),
          "plsat_call_set_search: stages[0].pick is 'best'; known: first");
  MISUSED(plsat_session_set_search(plsat_session_new(ctx, NULL), &(plsat_stage){&a, 1, NULL, "top"},
                                   1, false),
          "plsat_session_set_search: stages[0].try_first is 'top'; known: min");
  MISUSED(plsat_call_set_header(writing("misuse.opb"), "2023"),
          "plsat_call_set_header: the header is '2023'");
  FAILS(!plsat_parse(ctx, "", 0, "fzn"),
        "plsat_parse: the format is 'fzn'; known: cnf, wcnf, opb, wbo");
  MISUSED(plsat_call_set_target_text(minimising(), "low"),
          "plsat_call_set_target_text: target is 'low'");
}

static bool add_invalid_constraint(void *data, plsat_call *call) {
  (void)data;
  return plsat_call_add_constraint(call, 123456) < 0;
}

static bool add_satisfied_constraint(void *data, plsat_call *call) {
  (void)data;
  return plsat_call_add_constraint(call, x) == PLSAT_OK;
}

#define REFUSES(option, maker, call, ...)                                                          \
  MISUSED(plsat_call_set_##option(call, __VA_ARGS__),                                              \
          "plsat_call_set_" #option ": plsat_" maker " does not take this option")

static void test_options(void) {
  plsat_session *const s = plsat_session_new(ctx, NULL);
  REFUSES(gap, "solve_call", solving(), 0);
  REFUSES(target, "solve_call", solving(), 0);
  REFUSES(stall, "models", plsat_models(ctx, x), 0);
  REFUSES(over, "minimize_call", minimising(), &x, 1, NULL, 0);
  REFUSES(weights, "solve_call", solving(), NULL, NULL, 0);
  REFUSES(uniform, "models", plsat_models(ctx, x), true);
  REFUSES(smallest, "relax", plsat_relax(ctx, x, NULL, 0), true);
  REFUSES(on_model, "maxsat", plsat_maxsat(ctx, x, NULL, 0), NULL, NULL);
  REFUSES(check, "count_models", plsat_count_models(ctx, x), NULL, NULL);
  REFUSES(solver, "session_solve_call", plsat_session_solve_call(s), "minisat");
  REFUSES(proof, "propagate", plsat_propagate(ctx, x, &a, 1), "misuse.drat");
  REFUSES(seed, "session_solve_call", plsat_session_solve_call(s), 1);
  REFUSES(encoding, "session_sample", plsat_session_sample(s), "bdd");
  REFUSES(assume, "cnf_call", plsat_cnf_call(ctx, x), &x, 1);
  REFUSES(conflicts, "write", writing("misuse.cnf"), 1);
  REFUSES(vars, "solve_call", solving(), &x, 1, NULL, 0);
  REFUSES(decompose, "solve_call", solving(), true);
  REFUSES(maximize, "solve_call", solving(), &a, 1);
  MISUSED(plsat_call_set_gap(minimising(), -1), "plsat_call_set_gap: the gap must not be negative");
  MISUSED(plsat_call_set_weights(plsat_sample(ctx, x), &x, &(double){-1}, 1),
          "plsat_call_set_weights: weights[0] must not be negative");
  MISUSED(plsat_call_set_command(solving(), NULL), "plsat_call_set_command: the command is empty");
  MISUSED(plsat_call_set_proof(solving(), NULL), "plsat_call_set_proof: path is null");

  // A call that has started survives a misuse.
  plsat_call *call = ended(solving());
  MISUSED(plsat_call_set_seed(call, 1), "plsat_call_set_seed: the call has started already");
  MISUSED(plsat_advance(call, -1), "plsat_advance: seconds must not be negative");
  MISUSED(plsat_call_add_constraint(call, x), "plsat_call_add_constraint: only the call's check");
  CHECK(plsat_run(call) == PLSAT_SATISFIABLE);

  plsat_call_set_check(call = solving(), add_invalid_constraint, NULL);
  MISUSED(plsat_run(call), "plsat_call_add_constraint: f is not a formula");
  plsat_call_set_check(call = solving(), add_satisfied_constraint, NULL);
  MISUSED(plsat_run(call), "plsat_solve_call: ");
  CHECK(strstr(plsat_error(ctx), "'check'"));
}

static void test_results(void) {
  int64_t n;
  FAILS(!plsat_call_model(solving()),
        "plsat_call_model: plsat_solve_call has not ended, and has no model yet");
  FAILS(!plsat_call_model(ended(plsat_solve_call(ctx, PLSAT_FALSE))),
        "plsat_call_model: plsat_solve_call has ended as 'unsatisfiable', and has no model");
  plsat_call *call = ended(solving());
#define LACKS(has_failed, function, what)                                                          \
  FAILS(has_failed,                                                                                \
        "plsat_call_" function ": plsat_solve_call has ended as 'satisfiable', and has no " what)
  LACKS(plsat_call_value(call, 0, &n) == PLSAT_ERROR_MISUSE, "value", "value");
  LACKS(!plsat_call_bound_text(call, 0), "bound_text", "bound");
  LACKS(plsat_call_cost(call, 0, &n) == PLSAT_ERROR_MISUSE, "cost", "costs");
  LACKS(plsat_call_rules(call, NULL, 0) == PLSAT_ERROR_MISUSE, "rules", "list of rules");
  LACKS(plsat_call_forced(call, NULL, 0) == PLSAT_ERROR_MISUSE, "forced", "backbone");
  LACKS(plsat_call_domain(call, 0, NULL, 0) == PLSAT_ERROR_MISUSE, "domain", "domains");
  LACKS(!plsat_call_cnf(call), "cnf", "cnf");
  LACKS(!plsat_call_problem(call), "problem", "problem");
  MISUSED(plsat_call_progress(call, NULL), "plsat_call_progress: out is null");

  call = ended(minimising());
  MISUSED(plsat_call_value(call, 1, &n), "plsat_call_value: which is 1, and must be below 1");
  MISUSED(plsat_call_bound(call, 0, NULL), "plsat_call_bound: the place for the result is null");
  call = ended(plsat_maxsat(ctx, x, &(plsat_soft){x, .weight = 1}, 1));
  MISUSED(plsat_call_cost(call, 1, &n), "plsat_call_cost: rule is 1, and must be below 1");
  MISUSED(plsat_call_bound(call, 1, &n), "plsat_call_bound: which is 1, and must be below 1");
  call = ended(plsat_domains(ctx, x, &a, 1));
  MISUSED(plsat_call_domain(call, 1, NULL, 0), "plsat_call_domain: item is 1, and must be below 1");
  MISUSED(plsat_call_domain(call, 0, NULL, 2),
          "plsat_call_domain: out is null, but has room for 2");
  MISUSED(plsat_session_core(plsat_session_new(ctx, NULL), NULL, 0),
          "plsat_session_core: there is no core");
}

static void test_files_and_commands(void) {
  FAILS(!plsat_read(ctx, NULL, NULL), "plsat_read: there is nothing to read");
  FAILS(!plsat_parse(ctx, NULL, 1, NULL), "plsat_parse: there is nothing to read");
  FAILS(!writing(NULL), "plsat_write: path is null");
  FAILS(plsat_run(plsat_read(ctx, "missing.cnf", NULL)) == PLSAT_ERROR_FILE, "missing.cnf: ");
  FAILS(plsat_run(writing("misuse.txt")) == PLSAT_ERROR_FILE, "misuse.txt: the name must end in");
  CHECK(plsat_run(plsat_parse(ctx, "p cnf 1 1\n? 0", 13, NULL)) == PLSAT_ERROR_FILE);
  CHECK(strstr(plsat_error(ctx), ":2: "));
  CHECK(plsat_run(plsat_parse(ctx, "var 1..2: a;\nsolve satisfy;", 27, NULL)) == PLSAT_ERROR_FILE);
  CHECK(strstr(plsat_error(ctx), "FlatZinc"));
  MISUSED(plsat_call_set_vars(writing("misuse.cnf"), NULL, 0, &a, 1),
          "plsat_call_set_vars: only FlatZinc has integer variables");
  MISUSED(plsat_call_set_minimize(
              plsat_write(ctx, "misuse.fzn", x, &(plsat_soft){x, .weight = 1}, 1), &a, 1),
          "plsat_call_set_minimize: a file has one objective");
  plsat_call *call = writing("misuse.opb");
  plsat_call_set_minimize(call, &a, 1);
  CHECK(plsat_run(call) < 0 && strstr(plsat_error(ctx), "FlatZinc"));

  static const char *const command[] = {"plsat-has-no-such-solver", NULL};
  plsat_call_set_command(call = solving(), command);
  CHECK(plsat_run(call) == PLSAT_ERROR_SOLVER && strstr(plsat_error(ctx), command[0]));
  plsat_set_access(ctx, false, false);
  plsat_call_set_command(call = solving(), command);
  CHECK(plsat_run(call) == PLSAT_ERROR_DENIED && strstr(plsat_error(ctx), "denied"));
  CHECK(plsat_run(writing("misuse.cnf")) == PLSAT_ERROR_DENIED);
  CHECK(plsat_run(plsat_read(ctx, "missing.cnf", NULL)) == PLSAT_ERROR_DENIED);
}

int main(void) {
  ctx = plsat_new(NULL, NULL);
  x = plsat_var(ctx, "x");
  a = plsat_int(ctx, 0, 9, "a");
  one = plsat_constant(ctx, 1);
  test_handles();
  test_the_first_error_is_the_one_that_stays();
  test_null_objects();
  test_lists();
  test_overflow();
  test_structs();
  test_routes();
  test_names();
  test_options();
  test_results();
  test_files_and_commands();
  plsat_free(ctx);
  return 0;
}
