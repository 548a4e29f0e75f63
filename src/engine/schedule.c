#include "engine/schedule.h"

#include "engine/subsolvers/strategies.h"

static void (*const bodies[STRATEGIES])(void *) = {
    [STRATEGY_CORES] = pl_find_cores,
    [STRATEGY_LOCAL_SEARCH] = pl_search_locally,
    [STRATEGY_CLIQUE] = pl_find_clique,
    [STRATEGY_DOLLS] = pl_nest_dolls,
    [STRATEGY_BRANCH] = pl_branch_and_cut,
    [STRATEGY_IMPROVE] = pl_improve,
    [STRATEGY_DESCEND] = pl_descend,
    [STRATEGY_RELAX] = pl_follow_relaxation,
    [STRATEGY_NEIGHBOURHOODS] = pl_search_neighbourhoods,
    [STRATEGY_CIRCUITS] = pl_search_circuits,
    [STRATEGY_VICINITIES] = pl_search_vicinities,
    [STRATEGY_QUANTITIES] = pl_recover_quantities};

// Whether it is more an integer program than a set of clauses.
static bool is_linear(const instance *p) { return p->terms.size > p->hard.lits.size / 2; }

void pl_schedule_init(schedule *s, portfolio start) {
  *s = (schedule){.shared = start};
  portfolio *const c = &s->shared;
  c->upper = NO_COST;
  c->best = NEW(c->ctx, uint8_t, (size_t)c->problem->variables + 1);
  const program *const integers = c->problem->program;
  if (integers) c->numbers = NEW(c->ctx, uint64_t, integers->variables.size + 1);
  for (subsolver_id each = 0; each < STRATEGIES; each++) c->share[each] = 1;

  const tuning *const tuned = pl_tuning(c->ctx);
  const uint64_t head_start = tuned->schedule.head_start +
                              tuned->schedule.head_start_per_literal * pl_instance_size(c->problem);
  if (integers)
    s->spent[STRATEGY_DESCEND] = -tuned->schedule.integer_head_start * (double)head_start;
  else
    s->spent[STRATEGY_CORES] =
        -(double)(is_linear(c->problem) ? tuned->schedule.head_start : head_start);
}

static void retire(schedule *s, subsolver_id which) {
  pl_task_free(s->tasks[which]);
  s->tasks[which] = NULL;
  s->shared.enabled &= ~(1U << which);
}

void pl_schedule_end(schedule *s) {
  if (!s->shared.ctx) return;
  for (subsolver_id each = 0; each < STRATEGIES; each++) retire(s, each);
  pl_matrix_free(s->shared.ctx, &s->shared.matrix);
}

void pl_schedule_free(schedule *s) {
  pl_schedule_end(s);
  pl_free(s->shared.ctx, s->shared.best);
  pl_free(s->shared.ctx, s->shared.leanings);
  pl_free(s->shared.ctx, s->shared.numbers);
  RELEASE(s->shared.ctx, s->shared.facts);
}

static subsolver_id most_owed(const schedule *s) {
  subsolver_id next = STRATEGIES;
  for (subsolver_id each = 0; each < STRATEGIES; each++) {
    if (!pl_is_enabled(&s->shared, each)) continue;
    if (next == STRATEGIES || s->spent[each] < s->spent[next]) next = each;
  }
  return next;
}

// The search by cores cannot say so itself, since one call of its solver may never end. While the
// relaxation is ahead, that is the likelier to finish.
static double share_of_cores(const portfolio *c) {
  const tuning *const tuned = pl_tuning(c->ctx);
  const uint64_t own = c->proved[STRATEGY_CORES];
  if (c->problem->program) return c->lower > own ? tuned->share.trailing : 1;
  const double lead = pl_lead(c, STRATEGY_BRANCH, own);
  if (lead >= tuned->guide.decisive_lead && c->upper != NO_COST) return tuned->share.trailing;
  const bool awaits_relaxation =
      !c->leanings && is_linear(c->problem) && pl_is_enabled(c, STRATEGY_BRANCH);
  return lead > 0 || awaits_relaxation ? 1 : tuned->share.leading;
}

static void give_turn(schedule *s, subsolver_id which) {
  portfolio *const c = &s->shared;
  assert(which < STRATEGIES);
  const bool lacks_matrix = which != STRATEGY_CORES && !c->problem->program && !c->matrix.starts;
  if (lacks_matrix) pl_matrix_build(c->ctx, &c->matrix, c->problem);
  if (!s->tasks[which]) s->tasks[which] = pl_task_new(c->ctx, bodies[which], c);

  const uint64_t turn = pl_tuning(c->ctx)->schedule.turn;
  if (s->tasks[which] && pl_task_run(s->tasks[which], turn)) retire(s, which);
  for (subsolver_id each = 0; each < STRATEGIES; each++)
    if (s->tasks[each] && !pl_is_enabled(c, each)) retire(s, each);

  c->share[STRATEGY_CORES] = share_of_cores(c);
  assert(c->share[which] > 0);
  s->spent[which] += (double)turn / c->share[which];
  if (!pl_is_enabled(c, STRATEGY_CIRCUITS))
    s->spent[STRATEGY_CIRCUITS] = s->spent[which]; // it is owed nothing
}

bool pl_schedule_advance(schedule *s, uint64_t work) {
  const portfolio *const c = &s->shared;
  const uint64_t turn = pl_tuning(c->ctx)->schedule.turn;
  for (uint64_t given = 0; given < work && c->enabled && pl_undecided(c); given += turn) {
    give_turn(s, most_owed(s));
    pl_tick(c->ctx, turn); // so that a nested engine pauses
  }
  if (c->lower >= c->upper) pl_schedule_end(s);
  return c->enabled && pl_ok(c->ctx);
}
