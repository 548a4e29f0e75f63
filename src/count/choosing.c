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

static bool is_counted(const assignment *a, lit l) {
  return a->ledger->is_counted.at[pl_variable(l)];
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
          is_counted(a, t->literal) == is_counted(a, l))
        best = t;
    pl_spend(a->ctx, given.size / 8);
    if (best != &terms[*i] && pl_row_need(a, a->row_of[*i]))
      return pl_positive(pl_variable(best->literal));
  }
  return l;
}

static double busyness(const assignment *a, lit l) {
  enum { CONFLICT_WEIGHT = 10 }; // beside 1 for an open clause; as in sharpSAT
  size_t open = 0;
  for (const lit *other = pl_run_start(&a->pairs, l); other < pl_run_end(&a->pairs, pl_not(l));
       other++)
    open += pl_is_unset(a, *other);
  for (const uint32_t *n = pl_run_start(&a->occurrences, l);
       n < pl_run_end(&a->occurrences, pl_not(l)); n++)
    open += !pl_numbered_clause_holds(a, *n);
  pl_spend(a->ctx, 1 + open / 2);
  return (double)open + CONFLICT_WEIGHT * (double)a->activity[pl_variable(l)];
}

lit pl_choose_variable(const component_stack *parts, policy how) {
  enum { MOST_HOPS = 4 }; // rows can disagree on which term is heavier
  const assignment *const a = parts->assignment;
  lit choice = LIT_FALSE;
  double best = 0;
  for (size_t i = 0; i < parts->ranks.size; i++) {
    const lit l = pl_positive(parts->ranked.at[parts->ranks.at[i]]);
    if (choice && is_counted(a, l) < is_counted(a, choice)) continue;
    const double score = how == POLICY_BUSIEST ? busyness(a, l) : 0;
    if (choice && is_counted(a, l) == is_counted(a, choice) && score <= best) continue;
    choice = l;
    best = score;
    if (how != POLICY_BUSIEST && is_counted(a, l)) break;
  }

  for (lit last = LIT_FALSE, hops = 0; choice != last && hops < MOST_HOPS; hops++)
    choice = heavier_beside(a, last = choice);
  return choice;
}
