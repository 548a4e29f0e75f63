#include "cli/count.h"

#include "cli/cli.h"

#include <stdio.h>

void pl_ask_count(problem *p, count_question *q) {
  if (p->optimising) puts("c o only the hard constraints are counted");
  pl_query_use_formula(&q->query, pl_problem_hard(p), true);
  if (pl_problem_make_shown(p)) pl_keep_all(p->object.ctx, &q->over, p->shown.at, p->shown.size);
}

int pl_print_count(const problem *p, const count_question *q) {
  if (q->query.answer == ANSWER_UNKNOWN) {
    puts("s UNKNOWN");
    return EXIT_UNKNOWN;
  }
  const bool has_models = q->query.answer == ANSWER_SATISFIABLE;
  puts(has_models ? "s SATISFIABLE" : "s UNSATISFIABLE");
  const bool is_projected = p->remarks.shown.is_given && p->remarks.type != COUNT_ALL;
  printf("c s type %s\n", is_projected ? "pmc" : "mc");
  printf("c s log10-estimate %.15g\n", pl_natural_log10(&q->count));
  printf("c s exact arb int %s\n", q->digits.at);
  return has_models ? EXIT_SATISFIABLE : EXIT_UNSATISFIABLE;
}
