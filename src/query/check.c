#include "query/check.h"

#include "formula/walk.h"

model *pl_candidate_of(const query *q) { return q->check.candidate; }

void pl_give_verdict(query *q, check_verdict given, ref rule) {
  checker *const c = &q->check;
  if (!c->candidate) return;
  c->candidate = NULL;
  c->verdict = given;
  if (given == CHECK_ADDS) c->constraint = pl_pin(q->object.ctx, rule);
}

check_verdict pl_ask_check(query *q, model *m, ref_array *lazy) {
  context *const ctx = q->object.ctx;
  checker *const c = &q->check;
  pl_query_list_names(q);
  if (!pl_ok(ctx)) return CHECK_REJECTS;

  c->verdict = CHECK_REJECTS;
  for (c->candidate = m; c->candidate && pl_ok(ctx);) pl_wait_for_caller(ctx);
  c->candidate = NULL;
  const check_verdict given = c->verdict;
  if (given == CHECK_ADDS) {
    const ref rule = c->constraint; // Another search may have a turn during the evaluation.
    if (pl_evaluate(m, rule) && pl_ok(ctx))
      pl_fail(ctx, PLSAT_ERROR_MISUSE,
              "'check' gave a constraint that the model satisfies; it must rule that model out");
    if (pl_ok(ctx)) pl_keep(ctx, lazy, rule);
    if (pl_ok(ctx)) pl_keep(ctx, &c->given, rule);
    pl_unpin(ctx, rule);
  }
  if (given != CHECK_ACCEPTS && pl_ok(ctx)) pl_count_conflict(ctx);
  return pl_ok(ctx) ? given : CHECK_REJECTS;
}

const ref_array *pl_problem_variables(query *q) {
  context *const ctx = q->object.ctx;
  checker *const c = &q->check;
  if (c->has_variables) return &c->variables;
  ref_array roots = {0};
  if (q->session) pl_session_formulas(q->session, &roots);
  pl_query_own_roots(q, &roots);
  pl_drop_from(ctx, &c->variables, 0);
  pl_list_variables(ctx, roots.at, roots.size, &c->variables);
  pl_drop_all(ctx, &roots);
  c->has_variables = pl_ok(ctx);
  return &c->variables;
}

void pl_block_model(query *q, model *m, ref_array *lazy) {
  context *const ctx = q->object.ctx;
  const ref same = pl_agreement(m, pl_problem_variables(q));
  if (pl_ok(ctx)) pl_keep(ctx, lazy, pl_negate(same));
}

check_verdict pl_judge(query *q, model *m) {
  if (!q->options.has_check) return CHECK_ACCEPTS;
  ref_array *const lazy = &q->check.lazy.formulas;
  const check_verdict given = pl_ask_check(q, m, lazy);
  if (given == CHECK_REJECTS && pl_ok(q->object.ctx)) pl_block_model(q, m, lazy);
  return given;
}
