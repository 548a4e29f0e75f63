// Bit-blasts a component that has integers, and runs a nested engine on the result. That gives it
// the Boolean subsolvers and CaDiCaL. Propagation of bounds can converge slowly where a circuit is
// refuted at once, as in max(a, b) > a and max(a, b) > b, or in arithmetic that wraps around.
#include "engine/oracle.h"
#include "engine/subproblem.h"

typedef struct {
  subproblem subproblem;
  oracle native; // It is opened for the first solution, to find the values of the program.
} search;

static void offer(subproblem *problem, engine *e) {
  search *const s = (search *)problem;
  model *const m = pl_engine_model(e);
  if (m && !s->native.worker) pl_oracle_open(&s->native, problem->worker, SOLVER_MINISAT, true);
  if (pl_ok(problem->worker->ctx)) pl_oracle_complete(&s->native, m);
  pl_release(m);
}

static void run(worker *w) {
  const engine_parameters blasted = {.formulas = w->component->source, .bit_blasts = true};
  search s = {{w, blasted, w->problem->offset, UNLIMITED, .is_complete = true, .offer = offer}};
  pl_solve_subproblem(&s.subproblem);
  pl_oracle_close(&s.native);
}

static double share(const worker *w) {
  const tuning *const tuned = pl_tuning(w->ctx);
  if (pl_is_boolean(w) || pl_width(w->ctx, w->component->source->objective) >= WIDEST_BIT_BLASTED ||
      pl_lowered_size(w->problem->program) > tuned->bit_blasting.largest)
    return 0;
  return w->known.best ? tuned->share.idle : tuned->share.ordinary;
}

// A full adder is some 50 literals, and the nested engine has several subsolvers.
static double memory(const worker *w) {
  const double literals =
      50 * pl_lowered_size(w->problem->program) + (double)pl_instance_size(w->problem);
  return 2 * pl_tuning(w->ctx)->schedule.bytes_per_literal * literals;
}

const subsolver pl_bit_blasting = {"bit_blasting", share, run, NEEDS_TOP_LEVEL, memory};
