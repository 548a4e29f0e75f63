#include "count/choosing.h"

#include "count/ranking.h"

void pl_rank_for(const assignment *a, policy how, index_array *ranked) {
  if (how != POLICY_OLDEST) {
    pl_rank_variables(a, ranked);
    return;
  }
  for (uint32_t v = 1; v <= a->ledger->variables && pl_tick(a->ctx, 1); v++)
    if (pl_is_unset(a, pl_positive(v))) PUSH(a->ctx, *ranked, v);
}

// In a row, the heavy terms go first: what it then needs has few values, as with the digits of a
// number from the top.
static lit heavier_beside(const assignment *a, lit l) {
  const row_term *const terms = a->ledger->terms.at;
  for (const uint32_t *i = pl_run_start(&a->terms, l); i < pl_run_end(&a->terms, pl_not(l)); i++) {
    const ledger_row given = a->ledger->rows.at[a->row_of[*i]];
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

// Adds to each variable's score the long clauses of the component that it is in, or takes them
// back.
static void score_clauses(const component_stack *parts, int each) {
  const assignment *const a = parts->assignment;
  size_t work = 0;
  for (size_t i = 0;
       i < parts->constraints.size && parts->constraints.at[i] < a->clause_starts.size; i++)
    for (const lit *l = pl_numbered_clause(a, parts->constraints.at[i]); *l; l++, work++)
      a->activity[pl_variable(*l)] += (uint32_t)each;
  pl_tick_within(a->ctx, work / 4);
}

static size_t busyness(const assignment *a, lit l) {
  const lit *other = pl_run_start(&a->pairs, l), *const end = pl_run_end(&a->pairs, pl_not(l));
  size_t open = 0;
  pl_tick_within(a->ctx, 1 + (size_t)(end - other) / 8);
  for (; other < end; other++) open += pl_is_unset(a, *other);
  return open + a->activity[pl_variable(l)];
}

static lit first_or_busiest(const component_stack *parts, bool wants_busiest) {
  const assignment *const a = parts->assignment;
  lit choice = LIT_FALSE;
  size_t best = 0;
  for (size_t i = 0; i < parts->ranks.size; i++) {
    const lit l = pl_positive(parts->ranked.at[parts->ranks.at[i]]);
    if (choice && pl_is_counted(a, l) < pl_is_counted(a, choice)) continue;
    const size_t score = wants_busiest ? busyness(a, l) : 0;
    if (choice && pl_is_counted(a, l) == pl_is_counted(a, choice) && score <= best) continue;
    choice = l;
    best = score;
    if (!wants_busiest && pl_is_counted(a, l)) break;
  }
  return choice;
}

lit pl_choose_variable(const component_stack *parts, policy how) {
  enum { MOST_HOPS = 4 }; // rows can disagree on which term is heavier
  if (how == POLICY_BUSIEST) score_clauses(parts, 1);
  lit choice = first_or_busiest(parts, how == POLICY_BUSIEST);
  if (how == POLICY_BUSIEST) score_clauses(parts, -1);

  lit last = LIT_FALSE;
  for (unsigned hops = 0; choice != last && hops < MOST_HOPS; hops++) {
    last = choice;
    choice = heavier_beside(parts->assignment, last);
  }
  return choice;
}
