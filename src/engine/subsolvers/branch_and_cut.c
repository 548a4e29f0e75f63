// Branch and cut: clause learning with the LP as a propagator, which also chooses the decisions. It
// restarts at each better solution, where the bounds of level 0 tighten, and otherwise at growing
// intervals. Before each restart it dives, and runs LNS with the LP attached.
#include <math.h>

#include "engine/lns/driver.h"
#include "lp/propagator.h"

typedef struct {
  lp_propagator lp;
  improver improver;
  lns lns;
  double bits; // This is `mean_bits` when the LP was built.
} search;

// The value of one of the theory's variables in the LP, or NAN.
static double lp_value(const polytope *p, view v, bool with_reduced_cost) {
  const uint32_t column = pl_variable(v) < p->column_of.size ? p->column_of.at[pl_variable(v)] : 0;
  if (!column) return NAN;
  const double value = (double)p->origins.at[column - 1].base + pl_column_value(&p->lp, column - 1);
  return with_reduced_cost ? value - p->lp.reduced.at[column - 1] : value;
}

static void publish_lp_solution(worker *w, const polytope *p) {
  const theory *const t = p->theory;
  const size_t booleans = (size_t)w->problem->variables + 1;
  lp_solution *const made =
      pl_object_new(w->ctx, sizeof *made + (t->mapped.size + booleans) * sizeof(double), NULL);
  if (!made) return;
  made->values = made->numbers + t->mapped.size;
  for (size_t v = 0; v < t->mapped.size; v++)
    made->numbers[v] = lp_value(p, t->mapped.at[v], false);
  for (size_t v = 0; v < booleans; v++)
    made->values[v] =
        lp_value(p, v < t->booleans.size ? t->booleans.at[v].as_integer : VIEW_ZERO, true);
  pl_release(w->known.lp);
  w->known.lp = made;
  pl_tick_within(w->ctx, (t->mapped.size + booleans) / 2);
}

static void on_root_bound(lp_propagator *g, bool is_feasible) {
  const search *const s = (search *)g;
  worker *const w = s->improver.oracle.worker;
  pl_prove_steps(&s->improver, g->root_bound);
  if (!is_feasible) return;
  w->bonus = 0;
  publish_lp_solution(w, &g->polytope);
}

// The mean number of bits in the range of a column.
static double mean_bits(const polytope *p) {
  double bits = 0;
  for (size_t j = 0; j < p->origins.size; j++) {
    const view v = p->origins.at[j].of;
    bits += log2(1 + (double)(pl_most(p->theory, v) - pl_least(p->theory, v)));
  }
  return bits / (double)p->origins.size;
}

// A big-M row and the scale of a column are only as good as the bounds that they were made with,
// and a fixed column costs time at every node. So the LP is rebuilt once the bounds have narrowed.
static bool is_ready(search *s) {
  const polytope *const p = &s->lp.polytope;
  backend *const b = s->improver.oracle.backend;
  if (!pl_catch_up(&s->improver)) return false;
  if (p->theory && mean_bits(p) > pl_tuning(b->ctx)->branch_and_cut.rebuild * s->bits)
    return !s->lp.too_large;
  pl_lp_propagator_detach(&s->lp);
  if (!pl_lp_propagator_attach(&s->lp, b, NULL, 0)) return false;
  s->lp.on_root_bound = on_root_bound;
  s->lp.brancher.rule = BRANCH_TO_PROVE;
  if (!s->improver.oracle.worker->known.lp) s->lp.cut_rounds = 0;
  s->bits = mean_bits(p);
  return pl_catch_up(&s->improver);
}

// A dive that settles few columns at a time can take as long as a whole tree. So once there is a
// solution, a dive gets only a part of the work that has been done so far.
static void dive(search *s, branching_rule rule) {
  const worker *const w = s->improver.oracle.worker;
  const tuning *const tuned = pl_tuning(w->ctx);
  theory *const t = s->improver.oracle.backend->theory;
  s->lp.brancher.rule = rule;
  if (w->known.best && s->lp.is_solved)
    t->work_limit =
        (uint64_t)((1 + tuned->branch_and_cut.lns_share) * (double)pl_work_done(w->ctx)) +
        tuned->schedule.turn;
  pl_improve_within(&s->improver, &(bound_array){0}, tuned->branch_and_cut.dive_conflicts);
  t->work_limit = UNLIMITED;
  s->lp.brancher.rule = BRANCH_TO_PROVE;
}

// Makes a dive of each kind, and then runs LNS until the work is done.
static void seek_solutions(search *s, uint64_t work) {
  const worker *const w = s->improver.oracle.worker;
  const uint64_t end = pl_work_done(w->ctx) + work;
  for (branching_rule rule = DIVE_UPWARDS; rule < BRANCHING_RULES && is_ready(s); rule++) {
    dive(s, rule);
    // The very first dive goes before any cuts, which may take long.
    if (!work && rule == DIVE_UPWARDS)
      s->lp.cut_rounds = pl_tuning(w->ctx)->branch_and_cut.root_cut_rounds;
  }
  while (w->known.best && w->known.lp && is_ready(s) && pl_lns_step(&s->lns, &pl_rins)) continue;
  while (w->known.best && pl_work_done(w->ctx) < end && is_ready(s)) pl_lns_step(&s->lns, NULL);
}

// Searches the tree until it has had that many conflicts with no better solution. Returns the work.
static uint64_t grow_tree(search *s, uint64_t conflicts) {
  const worker *const w = s->improver.oracle.worker;
  const uint64_t start = pl_work_done(w->ctx);
  for (bool improved = true; improved && is_ready(s);) {
    pl_improve(&s->improver, LIT_TRUE, conflicts);
    improved = s->improver.followed != w->known.upper;
  }
  return pl_work_done(w->ctx) - start;
}

static void run(worker *w) {
  const tuning *const tuned = pl_tuning(w->ctx);
  search s = {0};
  // Until the LP is first solved, its bound says nothing about its use.
  w->bonus = pl_has_objective(w) || w->problem->rows.size ? tuned->share.ordinary : 0;
  if (pl_improver_open(&s.improver, w, true) && pl_lns_open(&s.lns, w, &s.improver)) {
    s.lns.random = ~s.lns.random;
    for (uint64_t conflicts = tuned->branch_and_cut.first_restart, work = 0; is_ready(&s);
         conflicts *= 2) {
      seek_solutions(&s, (uint64_t)(tuned->branch_and_cut.lns_share * (double)work));
      work = grow_tree(&s, conflicts);
      s.lp.cut_rounds = MAX(s.lp.cut_rounds, tuned->branch_and_cut.later_cut_rounds);
    }
  }
  pl_lp_propagator_detach(&s.lp);
  pl_lns_close(&s.lns);
  pl_oracle_close(&s.improver.oracle);
}

static double share(const worker *w) {
  const tuning *const tuned = pl_tuning(w->ctx);
  const instance *const p = w->problem;
  if (pl_is_boolean(w) && pl_instance_size(p) > tuned->lp.most_terms) return 0;
  return !pl_is_boolean(w) || p->rows.size || p->soft.count ? tuned->share.minor
                                                            : tuned->share.idle;
}

// Each column is also a variable of the theory, and each term is in the cut pool, rows and columns.
static double memory(const worker *w) {
  return 3 * pl_tuning(w->ctx)->schedule.bytes_per_literal *
         (double)pl_component_size(w->component);
}

const subsolver pl_branch_and_cut = {"branch_and_cut", share,  run,
                                     NEEDS_PROGRAM,    memory, .prunes_by_bound = true};
