#include "engine/objective_search.h"

#include "base/context.h"

void pl_search_objective(objective_search *s) {
  for (wide step = 1; s->synchronise(s);) {
    const wide before = s->upper, gap = s->upper - s->lower;
    assert(gap > 0);
    step = MAX(MIN(step, gap - gap / 2), 1);
    const answer found = s->solve(s, before - step);
    if (!s->synchronise(s)) return;
    if (found == ANSWER_SATISFIABLE)
      step = 2 * (before - s->upper);
    else if (found == ANSWER_UNSATISFIABLE)
      step /= 2;
    else if (s->upper == before)
      step /= 4;
  }
}
