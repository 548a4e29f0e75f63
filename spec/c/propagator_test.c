// The propagator interface, through probes that record what the theory tells them; and the
// timetable and circuit propagators, whose state is trailed.
#include "check.h"
#include "constraints/circuit/circuit.h"
#include "constraints/connectivity/network.h"
#include "constraints/cumulative/cumulative.h"
#include "lcg/loading.h"
#include "lcg/propagator.h"

typedef struct {
  context *ctx;
  program program;
  backend *backend;
  sink sink;
  theory *theory;
} fixture;

static const solver_choice minisat = {SOLVER_MINISAT};

static void open_fixture(fixture *f) {
  *f = (fixture){pl_open(NULL, NULL)};
  f->backend = pl_backend_new(f->ctx, &minisat, true);
  f->sink = pl_backend_sink(f->backend, 0);
}

static void close_fixture(fixture *f) {
  CHECK(pl_ok(f->ctx));
  pl_backend_free(f->backend);
  pl_program_free(f->ctx, &f->program);
  pl_close(f->ctx);
}

static view new_variable(fixture *f, uint64_t width) {
  return pl_add_variable(f->ctx, &f->program, (integer_variable){width});
}

static void post(fixture *f, const propagator_kind *kind, const operand *operands, size_t count) {
  constraint shape = pl_global_shape(kind, LIT_FALSE, true, 0);
  shape.first = (uint32_t)f->program.operands.size;
  APPEND(f->ctx, f->program.operands, operands, count);
  pl_add_constraint(f->ctx, &f->program, shape);
}

// The theory returns early whenever it has implied a literal, for the SAT solver to propagate.
static void reach_fixpoint(theory *t) {
  for (size_t told = SIZE_MAX; told != t->trail.size;) {
    told = t->trail.size;
    CHECK(pl_theory_propagate(t));
  }
}

static theory *load(fixture *f) {
  pl_backend_load(f->backend, &f->program, &f->sink, false);
  f->theory = f->backend->theory;
  reach_fixpoint(f->theory);
  return f->theory;
}

static void decide_bound(theory *t, view v, uint64_t least) {
  pl_theory_open_level(t);
  CHECK(pl_raise(t, pl_mirror_if(t->mapped.at[pl_variable(v)], pl_negated(v)), least, BY_FACT));
  reach_fixpoint(t);
}

static void decide_literal(theory *t, lit l) {
  pl_theory_open_level(t);
  pl_theory_tell(t, l);
  reach_fixpoint(t);
}

// A probe keeps the sum of its operands' lower bounds up to date, and is queued only for operand 0.
typedef struct {
  uint64_t total, seen[2]; // trailed
  uint64_t last_run;       // among the runs of all the probes, from 1
} probe;

static probe *probe_at(const theory *t, uint32_t index) { return t->propagators.at[index].state; }

static void prepare_probe(theory *t, uint32_t index) {
  propagator *const c = &t->propagators.at[index];
  c->state = NEW(t->ctx, probe, 1);
  for (uint32_t i = 0; i < 2; i++)
    pl_wake_on_rise(t, pl_operands(t, &c->constraint)[i].of, index, i);
}

static bool notify_probe(theory *t, uint32_t index, uint32_t tag) {
  probe *const p = probe_at(t, index);
  const uint64_t least = pl_least(t, pl_operands(t, &t->propagators.at[index].constraint)[tag].of);
  pl_set_trailed(t, &p->total, p->total + least - p->seen[tag]);
  pl_set_trailed(t, &p->seen[tag], least);
  return tag == 0;
}

static bool run_probe(theory *t, uint32_t index) {
  uint64_t latest = 0;
  for (uint32_t i = 0; i < t->propagators.size; i++) latest = MAX(latest, probe_at(t, i)->last_run);
  probe_at(t, index)->last_run = latest + 1;
  return true;
}

static const propagator_kind probes[PRIORITIES] = {
    {PRIORITY_HIGH, prepare_probe, run_probe, notify_probe},
    {PRIORITY_MEDIUM, prepare_probe, run_probe, notify_probe},
    {PRIORITY_LOW, prepare_probe, run_probe, notify_probe}};

static void test_an_event_names_its_operand_and_trailed_state_is_restored(void) {
  fixture f;
  open_fixture(&f);
  const view x = new_variable(&f, 100), y = new_variable(&f, 100);
  post(&f, &probes[0], (const operand[]){{x, LIT_TRUE}, {y, LIT_TRUE}}, 2);
  theory *const t = load(&f);
  const probe *const p = probe_at(t, 0);

  decide_bound(t, y, 7);
  CHECK(p->seen[0] == 0 && p->total == 7 && p->last_run == 1);
  decide_bound(t, x, 20);
  CHECK(p->seen[0] == 20 && p->total == 27 && p->last_run == 2);
  decide_bound(t, y, 50);
  CHECK(p->total == 70);
  pl_theory_backtrack(t, 1);
  CHECK(p->seen[0] == 0 && p->seen[1] == 7 && p->total == 7);
  pl_theory_backtrack(t, 0);
  CHECK(p->total == 0);
  close_fixture(&f);
}

static void test_propagators_run_in_order_of_priority(void) {
  static const propagator_priority posted[] = {PRIORITY_LOW, PRIORITY_HIGH, PRIORITY_MEDIUM};
  fixture f;
  open_fixture(&f);
  const operand both[] = {{new_variable(&f, 9), LIT_TRUE}, {new_variable(&f, 9), LIT_TRUE}};
  for (size_t i = 0; i < PRIORITIES; i++) post(&f, &probes[posted[i]], both, 2);
  theory *const t = load(&f);
  decide_bound(t, both[0].of, 1);
  CHECK(probe_at(t, 1)->last_run == 4 && probe_at(t, 2)->last_run == 5 &&
        probe_at(t, 0)->last_run == 6);
  close_fixture(&f);
}

// Two tasks of duration 10 and demand 1 share a capacity of 1. The real propagator is wrapped to
// count its runs.
static unsigned timetable_runs;

static bool count_run(theory *t, uint32_t index) {
  timetable_runs++;
  return pl_timetable.propagate(t, index);
}

static void test_the_timetable_runs_only_for_changes_that_matter(void) {
  propagator_kind counted = pl_timetable;
  counted.propagate = count_run;
  fixture f;
  open_fixture(&f);
  const view a = new_variable(&f, 100), b = new_variable(&f, 100);
  const operand ten = {VIEW_ZERO, LIT_TRUE, 10}, one = {VIEW_ZERO, LIT_TRUE, 1};
  post(&f, &counted,
       (const operand[]){{a, LIT_TRUE},
                         ten,
                         {a, LIT_TRUE, 10},
                         one,
                         {b, LIT_TRUE},
                         ten,
                         {b, LIT_TRUE, 10},
                         one,
                         one},
       2 * TASK_OPERANDS + 1);
  theory *const t = load(&f);

  decide_bound(t, a, 40);
  CHECK(timetable_runs == 1);
  decide_bound(t, pl_mirror(a), 60); // The first task now runs from 40 to 50.
  decide_bound(t, b, 35);
  CHECK(pl_least(t, t->mapped.at[pl_variable(b)]) == 50);

  pl_theory_backtrack(t, 1);
  const unsigned before = timetable_runs;
  decide_bound(t, b, 35);
  CHECK(timetable_runs == before);
  close_fixture(&f);
}

static void test_the_circuit_joins_paths_and_splits_them_on_backtracking(void) {
  enum { NODES = 6 };
  fixture f;
  open_fixture(&f);
  operand operands[1 + NODES * NODES] = {pl_network_header(NODES, 0, true)};
  lit edge[NODES][NODES];
  size_t count = 1;
  while (count <= NODES) operands[count++].condition = LIT_TRUE;
  for (uint32_t from = 0; from < NODES; from++)
    for (uint32_t to = 0; to < NODES; to++)
      if (from != to)
        operands[count++] =
            (operand){VIEW_ZERO, edge[from][to] = pl_new_lit(&f.sink), pl_pair(from, to)};
  post(&f, &pl_no_subtour, operands, count);
  theory *const t = load(&f);

  decide_literal(t, edge[0][1]);
  decide_literal(t, edge[2][3]);
  CHECK(pl_is_refuted(t, edge[1][0]) && pl_is_refuted(t, edge[3][2]) &&
        !pl_is_refuted(t, edge[3][0]));
  decide_literal(t, edge[1][2]);
  CHECK(pl_is_refuted(t, edge[3][0]));

  pl_theory_backtrack(t, 1);
  decide_literal(t, edge[1][4]);
  CHECK(pl_is_refuted(t, edge[4][0]) && !pl_is_refuted(t, edge[3][0]));
  decide_literal(t, edge[4][5]);
  decide_literal(t, edge[5][3]);
  decide_literal(t, edge[3][2]);
  CHECK(!pl_is_refuted(t, edge[2][0]));
  close_fixture(&f);
}

int main(void) {
  test_an_event_names_its_operand_and_trailed_state_is_restored();
  test_propagators_run_in_order_of_priority();
  test_the_timetable_runs_only_for_changes_that_matter();
  test_the_circuit_joins_paths_and_splits_them_on_backtracking();
  return 0;
}
