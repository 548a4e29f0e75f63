#include "engine/subsolvers/neighbourhoods.h"

#include "base/numbers.h"
#include "base/sort.h"
#include "engine/subsolvers/strategies.h"
#include "lcg/branching.h"
#include "lcg/loading.h"

#include <math.h>

// Of `count` things in some order, those that are free.
typedef struct {
  size_t count, first, size;
  bool is_run;
} selection;

static selection select_for(explorer *e, neighbourhood kind, size_t count) {
  const size_t size = MIN((size_t)((double)count / (1 + exp(e->kept[kind]))) + 2, count);
  return (selection){count, pl_random_below(&e->random, count - size + 1), size,
                     kind == FREE_A_RUN || kind == REORDER_BY_VALUE};
}

static bool is_selected(explorer *e, selection s, size_t i) {
  return s.is_run ? i - s.first < s.size : pl_random_below(&e->random, s.count) < s.size;
}

static void keep_values(explorer *e, pursuit *p, neighbourhood kind) {
  const portfolio *const c = p->oracle.portfolio;
  const program *const source = c->problem->program;
  theory *const t = p->oracle.backend->theory;
  const selection chosen = select_for(e, kind, source->decision_variables.size);
  for (size_t i = 0; i < source->decision_variables.size; i++) {
    const decision_variable f = source->decision_variables.at[i];
    if (is_selected(e, chosen, i)) continue;
    if (f.of) pl_push_value(t, &e->bounds, pl_view_in(t, f.of), c->numbers[pl_variable(f.of)]);
    for (uint32_t v = pl_variable(f.first); !f.of && v < pl_variable(f.first) + f.count; v++)
      PUSH(c->ctx, e->bounds, pl_holding(pl_flip_if(pl_positive(v), !c->best[v])));
  }
}

static void free_integers(explorer *e, const portfolio *c, neighbourhood kind) {
  const program *const source = c->problem->program;
  keyed_array order = {0};
  for (size_t v = 1; v <= source->variables.size; v++)
    if (source->variables.at[v - 1].rank == RANK_OWN)
      PUSH(c->ctx, order, (keyed){c->numbers[v], v});
  pl_sort_within(c->ctx, order.at, order.size);

  const selection chosen = select_for(e, kind, order.size);
  e->is_free.size = 0;
  if (EXTEND(c->ctx, e->is_free, source->variables.size + 1))
    for (size_t i = 0; i < order.size; i++)
      e->is_free.at[order.at[i].value] = is_selected(e, chosen, i);
  RELEASE(c->ctx, order);
}

static bool is_conditional(constraint r) {
  return r.kind == CONSTRAINT_INEQUALITY && r.role == ROLE_ENFORCED && r.condition != LIT_TRUE;
}

static void keep_conditions(explorer *e, const portfolio *c, neighbourhood kind) {
  const program *const source = c->problem->program;
  free_integers(e, c, kind);
  for (size_t i = 0; i < source->constraints.size && pl_ok(c->ctx); i++) {
    const constraint r = source->constraints.at[i];
    bool is_kept = is_conditional(r) && pl_holds(c->best, r.condition);
    for (uint32_t k = 0; is_kept && k < r.size; k++) {
      const view v = source->terms.at[r.first + k].of;
      is_kept = pl_is_literal(v) || !e->is_free.at[pl_variable(v)];
    }
    if (is_kept) PUSH(c->ctx, e->bounds, pl_holding(r.condition));
  }
}

static bool has_conditions(const program *source) {
  for (size_t i = 0; i < source->constraints.size; i++)
    if (is_conditional(source->constraints.at[i])) return true;
  return false;
}

bool pl_explore(explorer *e, pursuit *p) {
  portfolio *const c = p->oracle.portfolio;
  const program *const source = c->problem->program;
  const tuning *const tuned = pl_tuning(c->ctx);
  const unsigned kinds = has_conditions(source) ? NEIGHBOURHOODS : REORDER_AT_RANDOM;
  const neighbourhood kind = (neighbourhood)(e->tried++ % kinds);
  e->bounds.size = 0;
  if (kind < REORDER_AT_RANDOM)
    keep_values(e, p, kind);
  else
    keep_conditions(e, c, kind);
  pl_tick_within(c->ctx,
                 pl_program_size(source) / 2 + source->decision_variables.size + e->bounds.size);
  if (!pl_ok(c->ctx)) return false;

  const answer found = pl_pursue_within(p, &e->bounds, tuned->neighbourhoods.conflicts);

  const double step = tuned->neighbourhoods.adaptation,
               widest = log((double)source->decision_variables.size + 2);
  if (found == ANSWER_UNSATISFIABLE) e->kept[kind] = MAX(e->kept[kind] - step, -widest);
  if (found == ANSWER_UNKNOWN) e->kept[kind] = MIN(e->kept[kind] + step, widest);
  return found == ANSWER_SATISFIABLE;
}

void pl_explorer_free(context *ctx, explorer *e) {
  RELEASE(ctx, e->is_free);
  RELEASE(ctx, e->bounds);
}

// It proves nothing, so its share falls for as long as it finds nothing.
void pl_search_neighbourhoods(void *argument) {
  portfolio *const c = argument;
  const tuning *const tuned = pl_tuning(c->ctx);
  double *const share = &c->share[STRATEGY_NEIGHBOURHOODS];
  pursuit p;
  explorer e = {.random = c->choice->seed};
  *share = tuned->share.trailing;
  for (bool opened = pl_pursuit_open(&p, c, STRATEGY_NEIGHBOURHOODS); opened && pl_catch_up(&p);) {
    if (p.followed == NO_COST)
      pl_pursue(&p, LIT_TRUE, UNLIMITED);
    else if (pl_explore(&e, &p))
      *share = 1;
    else
      *share = MAX(*share * tuned->neighbourhoods.decay, tuned->share.idle);
  }
  pl_explorer_free(c->ctx, &e);
  pl_oracle_close(&p.oracle);
}
