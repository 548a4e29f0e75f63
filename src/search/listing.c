#include "search/listing.h"

#include "formula/walk.h"

void pl_listing_end(listing *l, plsat_status stop) {
  context *const ctx = l->object.ctx;
  if (!l->session) return;
  if (l->step) pl_job_stop(l->step, PLSAT_INTERRUPTED);
  if (!l->borrowed) pl_session_close(l->session);

  pl_release(l->session);
  pl_release(l->last);
  pl_drop_all(ctx, &l->ruled_out.formulas);
  pl_drop_all(ctx, &l->formulas);
  while (l->numbers.size) pl_unpin_integer(ctx, POP(l->numbers));
  RELEASE(ctx, l->numbers);
  l->session = NULL;
  l->last = NULL;
  l->stop = stop;
}

static void clear_listing(void *self) { pl_listing_end(self, PLSAT_INTERRUPTED); }

listing *pl_listing_new(session *s, bool borrowed) {
  listing *const l = pl_object_new(s->object.ctx, sizeof *l, clear_listing);
  if (!l) return NULL;
  l->session = pl_share(s);
  l->borrowed = borrowed;
  return l;
}

void pl_listing_add_number(listing *l, integer a) {
  if (PUSH(l->object.ctx, l->numbers, a)) pl_pin_integer(l->object.ctx, a);
}

void pl_listing_add_variables(listing *l) {
  context *const ctx = l->object.ctx;
  ref_array held = {0}, variables = {0};
  pl_session_formulas(l->session, &held);
  pl_list_variables(ctx, held.at, held.size, &variables);
  for (size_t i = 0; i < variables.size; i++) {
    if (pl_kind(ctx, variables.at[i]) == NODE_INTEGER)
      pl_listing_add_number(l, pl_own_integer(ctx, variables.at[i]));
    else
      pl_keep(ctx, &l->formulas, variables.at[i]);
  }
  pl_drop_all(ctx, &held);
  pl_drop_all(ctx, &variables);
}

void pl_list_use(list_question *q, listing *l) {
  assert(l->session);
  q->listing = pl_share(l);
  pl_query_ask_session(&q->query, l->session, l->borrowed ? &l->ruled_out : NULL);
  if (!q->query.session) return;
  l->step = &q->query.job;

  limits *const allowed = &q->query.options.allowed;
  allowed->timeout -= l->seconds;
  if (allowed->conflicts != UNLIMITED) allowed->conflicts -= MIN(allowed->conflicts, l->conflicts);
}

static void rule_out_last(listing *l) {
  context *const ctx = l->object.ctx;
  ref_array same = {0};
  for (size_t i = 0; i < l->formulas.size && pl_ok(ctx); i++)
    pl_keep(ctx, &same, pl_negate_if(l->formulas.at[i], !pl_evaluate(l->last, l->formulas.at[i])));
  for (size_t i = 0; i < l->numbers.size && pl_ok(ctx); i++) {
    pl_keep(ctx, &same, pl_as_in_model(l->last, l->numbers.at[i]));
  }

  const ref differs = pl_negate(pl_all(ctx, same.at, same.size));
  session *const s = l->session;
  if (!l->borrowed) {
    pl_session_add(s, &differs, 1);
  } else if (pl_ok(ctx)) {
    pl_keep(ctx, &l->ruled_out.formulas, differs);
  }
  pl_drop_all(ctx, &same);

  if (!pl_ok(ctx)) return;
  pl_release(l->last);
  l->last = NULL;
}

static void search(void *question) {
  list_question *const q = question;
  if (q->listing->last) rule_out_last(q->listing);
  q->query.answer = pl_query_solve(&q->query, &q->model);
}

static void end_step(const list_question *q) {
  if (q->listing && q->listing->step == &q->query.job) q->listing->step = NULL;
}

static void conclude(void *question) {
  const list_question *const q = question;
  listing *const l = q->listing;
  end_step(q);
  l->seconds += pl_now() - q->query.job.started;
  l->conflicts += q->query.job.budget.conflicts;

  if (q->query.answer != ANSWER_SATISFIABLE)
    pl_listing_end(l, q->query.answer == ANSWER_UNSATISFIABLE ? PLSAT_OK : q->query.job.stop);
  else if (l->session)
    l->last = pl_share(q->model);
}

static void clear(void *question) {
  const list_question *const q = question;
  end_step(q);
  pl_release(q->listing);
  pl_release(q->model);
}

const question_kind pl_list_kind = {sizeof(list_question), search, conclude, clear};
