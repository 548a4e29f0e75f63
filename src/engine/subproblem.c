#include "engine/subproblem.h"

bool pl_solve_subproblem(subproblem *s) {
  worker *const w = s->worker;
  s->parameters.choice = w->choice;
  s->parameters.is_nested = s->parameters.is_quiet = true;
  engine *const e = pl_engine_new(w->ctx, s->parameters);
  const uint64_t start = pl_work_done(w->ctx);
  bool is_settled = false;
  wide offered = NO_COST;
  for (bool goes_on = true;
       goes_on && !is_settled && pl_undecided(w) && pl_work_done(w->ctx) - start < s->work;) {
    goes_on = pl_engine_advance(e, pl_tuning(w->ctx)->schedule.turn);
    if (!pl_ok(w->ctx)) break;
    const engine_bounds b = pl_engine_bounds(e);
    if (b.has_solution && b.upper - s->offset < MIN(offered, w->known.upper)) {
      offered = b.upper - s->offset;
      s->offer(s, e);
    }
    const wide lower = b.is_refuted ? NO_COST : MAX(b.lower - s->offset, 0);
    is_settled = lower >= w->known.upper;
    if (s->is_complete) pl_prove(w, is_settled ? NO_COST : (uint64_t)lower);
    pl_tick(w->ctx, 1);
  }
  pl_engine_free(e);
  return is_settled;
}
