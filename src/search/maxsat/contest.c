#include "search/maxsat/contest.h"

enum { TURN = 100000, HEAD_START = 300000, HEAD_START_PER_LITERAL = 40 };

void pl_contest_init(contest *c) {
  c->upper = NO_COST;
  c->best = NEW(c->ctx, uint8_t, (size_t)c->problem->variables + 1);
  for (size_t s = 0; s < STRATEGIES; s++) c->share[s] = 1;
}

static void retire(contest *c, size_t s) {
  pl_task_free(c->tasks[s]);
  c->tasks[s] = NULL;
  c->enabled &= ~(1U << s);
}

void pl_contest_end(contest *c) {
  for (size_t s = 0; s < STRATEGIES; s++) retire(c, s);
  pl_matrix_free(c->ctx, &c->matrix);
}

void pl_contest_free(contest *c) {
  if (!c->ctx) return;
  pl_contest_end(c);
  pl_free(c->ctx, c->best);
}

static size_t most_owed(const contest *c) {
  size_t next = STRATEGIES;
  for (size_t s = 0; s < STRATEGIES; s++)
    if (c->enabled >> s & 1U && (next == STRATEGIES || c->spent[s] < c->spent[next])) next = s;
  return next;
}

// Most instances are easy for the core search, so it runs alone until the others' set-up is a small
// part of the whole.
bool pl_contest_advance(contest *c, uint64_t work) {
  static void (*const bodies[STRATEGIES])(void *) = {
      pl_find_cores,     pl_walk,    pl_find_clique, pl_nest_dolls,
      pl_branch_and_cut, pl_improve, pl_look_ahead};
  const instance *const p = c->problem;
  if (!c->begun)
    c->spent[STRATEGY_CORES] =
        -(HEAD_START +
          HEAD_START_PER_LITERAL * (double)(p->hard.lits.size + p->soft.lits.size + p->terms.size));
  c->begun = true;
  for (uint64_t given = 0; given < work && c->enabled && pl_undecided(c); given += TURN) {
    const size_t s = most_owed(c);
    if (s != STRATEGY_CORES && !c->matrix.starts)
      pl_matrix_build(c->ctx, &c->matrix, p, UINT64_MAX);
    if (!c->tasks[s]) c->tasks[s] = pl_task_new(c->ctx, bodies[s], c);
    if (c->tasks[s] && pl_task_run(c->tasks[s], TURN)) retire(c, s);
    c->spent[s] += TURN / c->share[s];
  }
  if (c->lower >= c->upper) pl_contest_end(c);
  return c->enabled && pl_ok(c->ctx);
}

uint64_t pl_offer(contest *c, const uint8_t *values) {
  const instance *const p = c->problem;
  if (!values || !pl_tick(c->ctx, p->soft.lits.size / 3)) return NO_COST;
  const uint64_t cost = pl_instance_cost(p, values), before = c->upper;
  if (cost >= before || !pl_instance_holds(p, values)) return NO_COST;
  for (uint32_t v = 1; v <= p->variables; v++) c->best[v] = values[v];
  c->upper = cost;
  c->ctx->fuel -= (int64_t)(p->hard.lits.size + p->terms.size) / 3;
  c->changed(c->owner, 0, before, cost);
  return cost;
}

void pl_prove(contest *c, strategy by, uint64_t bound) {
  if (!pl_ok(c->ctx)) return; // a search that was cut short has proved nothing
  c->proved[by] = MAX(c->proved[by], bound);
  const uint64_t before = c->lower;
  c->lower = MAX(before, MIN(bound, c->upper));
  if (c->lower > before && c->lower != NO_COST)
    c->changed(c->owner, c->lower - before, c->upper, c->upper);
}
