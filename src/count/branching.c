#include "count/branching.h"

#include "count/ranking.h"

void pl_rank_for(const assignment *a, heuristic how, index_array *ranked) {
  if (how != BRANCH_OLDEST) {
    pl_rank_variables(a, ranked);
    return;
  }
  for (uint32_t v = 1; v <= a->formula->variables && pl_tick(a->ctx, 1); v++)
    if (pl_is_unset(a, pl_positive(v))) PUSH(a->ctx, *ranked, v);
}

// Returns a heavier unassigned term of a row that has `l`, or else `l`. Deciding heavy terms first
// leaves the row few possible remainders, so more components hit the cache.
static lit heavier_beside(const assignment *a, lit l) {
  const row_term *const terms = a->formula->terms.at;
  for (const uint32_t *i = pl_run_start(&a->terms, l); i < pl_run_end(&a->terms, pl_not(l)); i++) {
    const pb_row given = a->formula->rows.at[a->row_of[*i]];
    const row_term *best = &terms[*i];
    for (const row_term *t = terms + given.first; t < terms + given.first + given.size; t++)
      if (t->weight > best->weight && pl_is_unset(a, t->literal) &&
          pl_is_counted(a, t->literal) == pl_is_counted(a, l))
        best = t;
    pl_tick_within(a->ctx, given.size / 8);
    if (best != &terms[*i] && pl_row_need(a, a->row_of[*i]))
      return pl_positive(pl_variable(best->literal));
  }
  return l;
}

// Adds `each` to a variable's activity for every long clause of the component that it is in.
static void score_clauses(const component_stack *parts, int each) {
  const assignment *const a = parts->assignment;
  size_t work = 0;
  for (size_t i = 0;
       i < parts->constraints.size && parts->constraints.at[i] < a->clause_starts.size; i++)
    for (const lit *l = pl_numbered_clause(a, parts->constraints.at[i]); *l; l++, work++)
      a->activity[pl_variable(*l)] += (uint32_t)each;
  pl_tick_within(a->ctx, work / 4);
}

static size_t vsads_score(const assignment *a, lit l) {
  const lit *other = pl_run_start(&a->binaries, l), *const end =
                                                        pl_run_end(&a->binaries, pl_not(l));
  size_t open = 0;
  pl_tick_within(a->ctx, 1 + (size_t)(end - other) / 8);
  for (; other < end; other++) open += pl_is_unset(a, *other);
  return open + a->activity[pl_variable(l)];
}

static lit first_or_best(const component_stack *parts, bool by_score) {
  const assignment *const a = parts->assignment;
  lit decision = LIT_FALSE;
  size_t best = 0;
  for (size_t i = 0; i < parts->ranks.size; i++) {
    const lit l = pl_positive(parts->ranked.at[parts->ranks.at[i]]);
    if (decision && pl_is_counted(a, l) < pl_is_counted(a, decision)) continue;
    const size_t score = by_score ? vsads_score(a, l) : 0;
    if (decision && pl_is_counted(a, l) == pl_is_counted(a, decision) && score <= best) continue;
    decision = l;
    best = score;
    if (!by_score && pl_is_counted(a, l)) break;
  }
  return decision;
}

lit pl_choose_variable(const component_stack *parts, heuristic how) {
  enum { MOST_HOPS = 4 }; // rows can disagree on which term is heavier
  if (how == BRANCH_VSADS) score_clauses(parts, 1);
  lit decision = first_or_best(parts, how == BRANCH_VSADS);
  if (how == BRANCH_VSADS) score_clauses(parts, -1);

  lit last = LIT_FALSE;
  for (unsigned hops = 0; decision != last && hops < MOST_HOPS; hops++) {
    last = decision;
    decision = heavier_beside(parts->assignment, last);
  }
  return decision;
}
