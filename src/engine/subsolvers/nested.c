#include "engine/subsolvers/nested.h"

#include "model/rewrite.h"

static void run_engine(void *e) { pl_engine_run(e); }

errand pl_heuristic_errand(const portfolio *c) {
  const tuning *const tuned = pl_tuning(c->ctx);
  return (errand){tuned->vicinities.work +
                      tuned->vicinities.work_per_literal * c->matrix.terms.size,
                  1U << STRATEGY_VICINITIES | 1U << STRATEGY_QUANTITIES, STRATEGIES};
}

bool pl_run_errand(portfolio *c, const instance *derived, errand how, solution_reader *read,
                   void *owner) {
  static const known_start no_start;
  context *const ctx = c->ctx;
  const uint64_t turn = pl_tuning(ctx)->schedule.turn;
  uint8_t *const values = NEW(ctx, uint8_t, (size_t)c->problem->variables + 1);
  engine *const e = pl_engine_new(
      ctx, (commission){derived, c->choice, &no_start, .is_nested = true,
                        .left_out = c->left_out | how.left_out, .witness = how.witness});
  task *const running = pl_task_new(ctx, run_engine, e);

  bool is_settled = false, is_over = false;
  for (uint64_t done = 0; done < how.work && !is_over && !is_settled && pl_undecided(c);
       done += turn) {
    is_over = pl_task_run(running, turn);
    if (!pl_ok(ctx)) break;
    if (pl_engine_beats(e, c->upper)) {
      read(owner, e, values);
      pl_offer(c, values);
    }
    const wide bound = pl_engine_refuted(e) ? NO_COST : MAX(pl_engine_lower_bound(e), 0);
    is_settled = bound >= c->upper;
    if (how.prover != STRATEGIES) pl_prove(c, how.prover, is_settled ? NO_COST : (uint64_t)bound);
    pl_tick(ctx, turn);
  }

  pl_task_free(running);
  pl_engine_free(e);
  pl_free(ctx, values);
  return is_settled;
}

static void read_rest(void *owner, engine *e, uint8_t *values) {
  const unit_propagator *const fixed = owner;
  const uint8_t *const rest = pl_engine_best(e);
  for (uint32_t v = 1; v <= fixed->matrix->variables; v++)
    values[v] = pl_is_open(fixed, pl_positive(v)) ? rest[v] : fixed->is_true[pl_positive(v)];
}

bool pl_solve_rest(portfolio *c, unit_propagator *fixed, errand how) {
  instance rest;
  pl_rewrite((edits){fixed}, &rest);
  const bool is_settled = pl_ok(c->ctx) && pl_run_errand(c, &rest, how, read_rest, fixed);
  pl_instance_free(c->ctx, &rest);
  return is_settled;
}
