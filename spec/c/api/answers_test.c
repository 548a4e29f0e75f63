// Asks every kind of question about random problems, and compares each answer with brute force.
// The arguments are the number of problems and the first seed.
#include "terms.h"

#include <inttypes.h>

enum { RULES = 4 };

typedef struct {
  universe u;
  const term *stated, *assumed;
  const term *hard;       // is both of those together
  plsat_session *session; // If it is set, it holds `stated`, and takes every call.
  int models;
} problem;

#define ASK(name, ...)                                                                             \
  (p->session ? plsat_session_##name(p->session, __VA_ARGS__)                                      \
              : plsat_##name(p->u.ctx, formula(p->stated), __VA_ARGS__))
#define ASK_PLAIN(name)                                                                            \
  (p->session ? plsat_session_##name(p->session) : plsat_##name(p->u.ctx, formula(p->stated)))

static plsat_status resume(problem *p, plsat_call *call) {
  const plsat_status status = below(&p->u, 2) ? plsat_run(call) : run_in_slices(call);
  if (status < 0) check_failed(__FILE__, __LINE__, plsat_error(p->u.ctx));
  return status;
}

// The collection shows whether the call has pinned all that it needs.
static plsat_status run(problem *p, plsat_call *call) {
  CHECK(plsat_call_set_assume(call, FORMULAS(formula(p->assumed))) == PLSAT_OK);
  plsat_memory(p->u.ctx);
  return resume(p, call);
}

static plsat_status verdict(const problem *p) {
  return p->models ? PLSAT_SATISFIABLE : PLSAT_UNSATISFIABLE;
}

// Returns the row of the call's model, which must satisfy the problem.
static int solution(const problem *p, plsat_call *call) {
  plsat_model *const m = plsat_call_model(call);
  const int r = row_of(&p->u, m);
  CHECK(p->hard->at[r] && plsat_model_value(m, formula(p->hard)) == 1);
  plsat_model_free(m);
  return r;
}

static void test_solve(problem *p) {
  plsat_context *const ctx = p->u.ctx;
  plsat_call *const sat = plsat_sat_call(ctx, formula(p->stated));
  const char *const *const solvers = plsat_solvers();
  CHECK(plsat_call_set_solver(sat, solvers[solvers[1] && below(&p->u, 2)]) == PLSAT_OK);
  CHECK(plsat_call_set_seed(sat, p->u.random) == PLSAT_OK);
  CHECK(plsat_call_set_encoding(sat, below(&p->u, 2) ? "auto" : "bdd") == PLSAT_OK);
  CHECK(run(p, sat) == verdict(p) && !plsat_call_model(sat));

  plsat_call *const call = ASK_PLAIN(solve_call);
  CHECK(run(p, call) == verdict(p) && plsat_run(call) == verdict(p));
  if (!p->models) return;
  const int r = solution(p, call);
  plsat_model *const m = plsat_call_model(call);
  plsat_call_free(call);
  const term *const f = random_formula(&p->u, 2), *const a = random_integer(&p->u, 2);
  int64_t value = 1, least = 1, most = 0;
  CHECK(plsat_model_value(m, formula(f)) == f->at[r]);
  CHECK(plsat_model_integer(m, a->handle, &value) ==
        (a->at[r] == UNDEFINED ? PLSAT_UNDEFINED : PLSAT_OK));
  CHECK(plsat_bounds(ctx, a->handle, &least, &most) == PLSAT_OK);
  CHECK(a->at[r] == UNDEFINED ? !value : value == a->at[r] && least <= value && value <= most);
}

static void test_optimum(problem *p) {
  const term *const a = random_integer(&p->u, 2), *const b = random_integer(&p->u, 1);
  const plsat_integer goals[] = {a->handle, b->handle};
  const size_t count = 1 + (size_t)below(&p->u, 2);
  const int sign = below(&p->u, 2) ? 1 : -1;
  int best = -1;
  EACH_ROW(r) {
    if (!p->hard->at[r] || a->at[r] == UNDEFINED || (count > 1 && b->at[r] == UNDEFINED)) continue;
    if (best < 0 || sign * a->at[r] < sign * a->at[best] ||
        (count > 1 && a->at[r] == a->at[best] && sign * b->at[r] < sign * b->at[best]))
      best = r;
  }
  plsat_call *const call =
      p->session ? (sign > 0 ? plsat_session_minimize_call
                             : plsat_session_maximize_call)(p->session, goals, count)
                 : (sign > 0 ? plsat_minimize_call : plsat_maximize_call)(p->u.ctx, goals, count,
                                                                          formula(p->stated));
  CHECK(run(p, call) == (best < 0 ? PLSAT_UNSATISFIABLE : PLSAT_OPTIMAL));
  for (size_t i = 0; best >= 0 && i < count; i++) {
    const term *const goal = i ? b : a;
    CHECK(value_of(call, i) == goal->at[best] && bound_of(call, i) == goal->at[best]);
    CHECK(goal->at[solution(p, call)] == goal->at[best]);
  }
  plsat_call_free(call);
}

typedef struct {
  const term *terms[RULES];
  plsat_soft given[RULES];
  int64_t least; // It is INT64_MAX if there is no model.
} soft_rules;

static int64_t cost_of(const soft_rules *s, int i, int r) {
  return s->given[i].weight * (s->given[i].amount ? s->terms[i]->at[r] : !s->terms[i]->at[r]);
}

static soft_rules random_soft_rules(problem *p, bool are_plain) {
  soft_rules s = {.least = INT64_MAX};
  for (int i = 0; i < RULES; i++) {
    const bool is_amount = !are_plain && !below(&p->u, 3);
    s.terms[i] = is_amount ? random_integer(&p->u, 1) : random_formula(&p->u, 1);
    s.given[i].weight = are_plain ? 1 + below(&p->u, 5) : below(&p->u, 9) - 2;
    if (is_amount)
      s.given[i].amount = s.terms[i]->handle;
    else
      s.given[i].formula = formula(s.terms[i]);
  }
  EACH_ROW(r) {
    int64_t total = 0;
    bool counts = p->hard->at[r];
    for (int i = 0; i < RULES; i++) counts &= s.terms[i]->at[r] != UNDEFINED;
    for (int i = 0; counts && i < RULES; i++) total += cost_of(&s, i, r);
    if (counts && total < s.least) s.least = total;
  }
  return s;
}

static void test_soft_rules(problem *p, bool relaxes) {
  const soft_rules s = random_soft_rules(p, relaxes);
  plsat_call *const call = relaxes ? ASK(relax, s.given, RULES) : ASK(maxsat, s.given, RULES);
  CHECK(run(p, call) == (s.least == INT64_MAX ? PLSAT_UNSATISFIABLE : PLSAT_OPTIMAL));
  if (s.least == INT64_MAX) return;
  CHECK(value_of(call, 0) == s.least && bound_of(call, 0) == s.least);
  const int r = solution(p, call);
  uint32_t dropped[RULES];
  const int64_t length = relaxes ? plsat_call_rules(call, dropped, RULES) : 0;
  int64_t total = 0, broken = 0;
  for (int i = 0; i < RULES; i++) {
    int64_t cost = 0;
    CHECK(plsat_call_cost(call, (size_t)i, &cost) == PLSAT_OK && cost == cost_of(&s, i, r));
    total += cost;
    if (relaxes && cost) CHECK(broken < length && dropped[broken++] == (uint32_t)i);
  }
  CHECK(total == s.least && broken == length);
  plsat_call_free(call);
}

static void test_explain(problem *p) {
  const soft_rules s = random_soft_rules(p, true);
  bool can_hold[1 << RULES] = {false};
  int fewest = RULES + 1;
  for (int set = 0; set < 1 << RULES; set++) {
    int size = 0;
    for (int i = 0; i < RULES; i++) size += set >> i & 1;
    EACH_ROW(r) {
      bool holds = p->hard->at[r];
      for (int i = 0; i < RULES; i++) holds &= !(set >> i & 1) || s.terms[i]->at[r];
      can_hold[set] |= holds;
    }
    if (!can_hold[set] && size < fewest) fewest = size;
  }
  plsat_formula rules[RULES];
  for (int i = 0; i < RULES; i++) rules[i] = s.given[i].formula;
  plsat_call *const call = ASK(explain, rules, RULES);
  const bool wants_smallest = below(&p->u, 2);
  CHECK(plsat_call_set_smallest(call, wants_smallest) == PLSAT_OK);
  CHECK(run(p, call) == (fewest > RULES ? PLSAT_SATISFIABLE : PLSAT_UNSATISFIABLE));
  if (fewest > RULES) return;
  uint32_t blamed[RULES];
  const int64_t length = plsat_call_rules(call, blamed, RULES);
  CHECK(length == plsat_call_rules(call, NULL, 0) && length >= fewest);
  int set = 0;
  for (int i = 0; i < length; i++) set |= 1 << blamed[i];
  CHECK(!can_hold[set] && (!wants_smallest || length == fewest));
  for (int i = 0; i < length; i++)
    CHECK(can_hold[set ^ 1 << blamed[i]] && (!i || blamed[i - 1] < blamed[i]));
  plsat_call_free(call);
}

static bool takes_value(const problem *p, const term *t, int64_t value) {
  EACH_ROW(r) if (p->hard->at[r] && t->at[r] == value) return true;
  return false;
}

static void test_backbone(problem *p) {
  plsat_formula items[VARIABLES], forced[VARIABLES];
  for (int i = 0; i < VARIABLES; i++) items[i] = formula(p->u.booleans[i]);
  plsat_call *const call = ASK(backbone, items, VARIABLES);
  CHECK(run(p, call) == verdict(p));
  if (!p->models) return;
  const int64_t length = plsat_call_forced(call, forced, VARIABLES);
  int64_t seen = 0;
  for (int i = 0; i < VARIABLES; i++) {
    const bool can_hold = takes_value(p, p->u.booleans[i], 1);
    if (can_hold && takes_value(p, p->u.booleans[i], 0)) continue;
    CHECK(seen < length && forced[seen++] == (can_hold ? items[i] : plsat_not(p->u.ctx, items[i])));
  }
  CHECK(seen == length);
  plsat_call_free(call);
}

// Propagation may keep values that no model has, and may miss that there is no model.
static void test_domains(problem *p, bool is_exact) {
  const term *const items[] = {random_integer(&p->u, 1), p->u.integers[2]};
  const plsat_integer handles[] = {items[0]->handle, items[1]->handle};
  plsat_call *const call = is_exact ? ASK(domains, handles, 2) : ASK(propagate, handles, 2);
  const plsat_status status = run(p, call);
  CHECK(is_exact ? status == verdict(p) : status == PLSAT_OK || !p->models);
  for (size_t i = 0; p->models && i < 2; i++) {
    int64_t ends[64];
    const int64_t length = plsat_call_domain(call, i, ends, LENGTH(ends));
    CHECK(length >= 0 && length <= 64 && length % 2 == 0);
    for (int value = -20; value <= 20; value++) {
      bool is_listed = false;
      for (int k = 0; k < length; k += 2) is_listed |= ends[k] <= value && value <= ends[k + 1];
      CHECK(takes_value(p, items[i], value) ? is_listed : !is_listed || !is_exact);
    }
  }
  plsat_call_free(call);
}

// The projection is onto two of the Booleans and two of the integers.
static int projected(int r) { return r % 128 & ~4; }

static plsat_call *project(const problem *p, plsat_call *call) {
  const universe *const u = &p->u;
  CHECK(plsat_call_set_over(call, FORMULAS(formula(u->booleans[0]), formula(u->booleans[1])),
                            INTEGERS(u->integers[1]->handle, u->integers[2]->handle)) == PLSAT_OK);
  return call;
}

static void test_listing_and_counting(problem *p) {
  bool is_left[ROWS] = {false};
  int left = 0;
  EACH_ROW(r) is_left[projected(r)] |= p->hard->at[r];
  EACH_ROW(r) left += is_left[r];
  plsat_call *const count = project(p, ASK_PLAIN(count_models));
  CHECK(run(p, count) == verdict(p) && value_of(count, 0) == left);
  plsat_call_free(count);

  plsat_call *const listing = project(p, ASK_PLAIN(models));
  plsat_status status = run(p, listing);
  for (; status == PLSAT_SATISFIABLE; status = resume(p, listing), left--) {
    const int r = projected(solution(p, listing));
    CHECK(is_left[r]);
    is_left[r] = false;
  }
  CHECK(status == PLSAT_UNSATISFIABLE && !left && plsat_run(listing) == status);
  plsat_call_free(listing);
}

static void test_sample(problem *p) {
  plsat_call *const call = ASK_PLAIN(sample);
  if (below(&p->u, 2)) project(p, call);
  CHECK(plsat_call_set_uniform(call, below(&p->u, 2)) == PLSAT_OK);
  CHECK(run(p, call) == verdict(p));
  if (p->models) solution(p, call);
  plsat_call_free(call);
}

typedef struct {
  const universe *u;
  const term *hidden;
  bool adds;
} judge;

static bool check_hidden_rule(void *data, plsat_call *call) {
  const judge *const j = data;
  plsat_model *const m = plsat_call_model(call);
  const bool holds = j->hidden->at[row_of(j->u, m)];
  plsat_model_free(m);
  plsat_memory(j->u->ctx);
  if (!holds && j->adds) CHECK(plsat_call_add_constraint(call, formula(j->hidden)) == PLSAT_OK);
  return holds || j->adds;
}

// The second objective mentions every variable, so that a plain rejection excludes only one row.
static void test_check(problem *p) {
  plsat_context *const ctx = p->u.ctx;
  judge j = {&p->u, random_formula(&p->u, 1), below(&p->u, 4)};
  const term *const goal = p->u.integers[2];
  int64_t least = INT64_MAX;
  EACH_ROW(r) if (p->hard->at[r] && j.hidden->at[r] && goal->at[r] < least) least = goal->at[r];
  const plsat_integer bits =
      plsat_count(ctx, FORMULAS(formula(p->u.booleans[0]), formula(p->u.booleans[1]),
                                formula(p->u.booleans[2])));
  const plsat_integer goals[] = {
      goal->handle,
      plsat_linear(ctx, NULL, INTEGERS(bits, p->u.integers[0]->handle, p->u.integers[1]->handle))};
  const bool optimises = !j.adds || below(&p->u, 2);
  plsat_call *const call = !optimises   ? ASK_PLAIN(solve_call)
                           : p->session ? plsat_session_minimize_call(p->session, goals, 2)
                                        : plsat_minimize_call(ctx, goals, 2, formula(p->stated));
  CHECK(plsat_call_set_check(call, check_hidden_rule, &j) == PLSAT_OK);
  const plsat_status found = optimises ? PLSAT_OPTIMAL : PLSAT_SATISFIABLE;
  CHECK(run(p, call) == (least == INT64_MAX ? PLSAT_UNSATISFIABLE : found));
  if (least != INT64_MAX)
    CHECK(j.hidden->at[solution(p, call)] && (!optimises || value_of(call, 0) == least));
  plsat_call_free(call);
}

static void test_check_on_other_calls(problem *p) {
  judge j = {&p->u, random_formula(&p->u, 1), true};
  problem judged = *p;
  judged.hard = conjunction(&p->u, p->hard, j.hidden);
  int left = 0;
  for (int value = -1; value <= 3; value++) left += takes_value(&judged, p->u.integers[2], value);
  const plsat_soft rule = {.amount = p->u.integers[2]->handle, .weight = 1};
  plsat_call *const calls[] = {ASK(maxsat, &rule, 1), ASK_PLAIN(sample), ASK_PLAIN(models)};
  CHECK(plsat_call_set_over(calls[2], NULL, 0, &rule.amount, 1) == PLSAT_OK);
  for (size_t i = 0; i < LENGTH(calls); i++) {
    CHECK(plsat_call_set_check(calls[i], check_hidden_rule, &j) == PLSAT_OK);
    CHECK(run(p, calls[i]) == (!left ? PLSAT_UNSATISFIABLE
                               : i   ? PLSAT_SATISFIABLE
                                     : PLSAT_OPTIMAL));
    if (left) solution(&judged, calls[i]);
  }
  for (int value = -1; left && value <= value_of(calls[0], 0); value++)
    CHECK(takes_value(&judged, p->u.integers[2], value) == (value == value_of(calls[0], 0)));
  while (left--) CHECK(resume(p, calls[2]) == (left ? PLSAT_SATISFIABLE : PLSAT_UNSATISFIABLE));
}

static void test_cnf(problem *p) {
  plsat_context *const ctx = p->u.ctx;
  plsat_call *const making = plsat_cnf_call(ctx, formula(p->hard));
  CHECK(resume(p, making) == PLSAT_OK);
  plsat_cnf *const cnf = plsat_call_cnf(making);
  plsat_call_free(making);
  CHECK(plsat_sat(cnf, NULL) == verdict(p));
  CHECK(resume(p, plsat_sat_call(ctx, plsat_cnf_formula(cnf))) == verdict(p));
  if (!p->models) return;

  const term *const a = p->u.integers[1], *const b = p->u.integers[2];
  int best = -1;
  EACH_ROW(r) {
    if (p->hard->at[r] && (best < 0 || 10 * a->at[r] - b->at[r] < 10 * a->at[best] - b->at[best]))
      best = r;
  }
  CHECK(resume(p, plsat_cnf_minimize_call(cnf, &a->handle, 1)) == PLSAT_OPTIMAL);
  CHECK(resume(p, plsat_cnf_maximize_call(cnf, &b->handle, 1)) == PLSAT_OPTIMAL);
  plsat_model *m = NULL;
  CHECK(plsat_solve(cnf, NULL, &m) == PLSAT_SATISFIABLE);
  CHECK(integer_in(m, a->handle) == a->at[best] && integer_in(m, b->handle) == b->at[best]);
  plsat_cnf_free(cnf);
}

static void test_write_then_read(problem *p) {
  static const char *const paths[] = {"answers.cnf", "answers.wcnf", "answers.opb"};
  const int format = below(&p->u, 3);
  const soft_rules s = random_soft_rules(p, true);
  plsat_call *const writing =
      plsat_write(p->u.ctx, paths[format], formula(p->hard), s.given, format ? RULES : 0);
  CHECK(resume(p, writing) == PLSAT_OK);
  plsat_call *const reading = plsat_read(p->u.ctx, paths[format], NULL);
  CHECK(resume(p, reading) == PLSAT_OK && !remove(paths[format]));
  plsat_problem *const read = plsat_call_problem(reading);
  plsat_call_free(reading);
  CHECK(is_text(plsat_problem_format(read), strchr(paths[format], '.') + 1));
  plsat_call *const call = plsat_problem_solve(read);
  plsat_problem_free(read);
  CHECK(resume(p, call) == (p->models ? PLSAT_OPTIMAL : PLSAT_UNSATISFIABLE));
  CHECK(!p->models || value_of(call, 0) == (format ? s.least : 0));
}

static void ask_everything(problem *p) {
  test_solve(p);
  test_optimum(p);
  test_soft_rules(p, false);
  test_soft_rules(p, true);
  test_explain(p);
  test_backbone(p);
  test_domains(p, true);
  test_domains(p, false);
  test_check(p);
  test_check_on_other_calls(p);
  test_listing_and_counting(p);
  test_sample(p);
}

// Returns whether the problem has a model. Some objects are left for `plsat_free` on purpose.
static bool test_problem(uint64_t seed) {
  problem p = {universe_new(seed)};
  p.stated = seed % 3 ? random_formula(&p.u, 3) : random_global(&p.u);
  p.assumed = random_formula(&p.u, below(&p.u, 2));
  p.hard = conjunction(&p.u, p.stated, p.assumed);
  EACH_ROW(r) p.models += p.hard->at[r] != 0;
  if (seed % 2) {
    p.session = plsat_session_new(p.u.ctx, NULL);
    CHECK(plsat_session_add(p.session, formula(p.stated)) == PLSAT_OK);
  } else {
    test_cnf(&p);
    test_write_then_read(&p);
  }
  ask_everything(&p);
  universe_free(&p.u);
  return p.models;
}

int main(int argc, char **argv) {
  const uint64_t count = argc > 1 ? strtoull(argv[1], NULL, 10) : 300;
  const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 1;
  uint64_t satisfiable = 0;
  for (uint64_t seed = first; seed < first + count; seed++) {
    if (argc > 2) fprintf(stderr, "seed %" PRIu64 "\n", seed);
    satisfiable += test_problem(seed);
  }
  CHECK(count < 50 || (satisfiable > count / 2 && satisfiable < count));
  return 0;
}
