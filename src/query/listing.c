#include "query/listing.h"

#include "query/check.h"
#include "query/portfolio_search.h"

void pl_listing_end(listing *l, plsat_status stop) {
  context *const ctx = l->object.ctx;
  if (!l->session) return;
  if (l->step) pl_job_stop(l->step, PLSAT_INTERRUPTED);
  if (!l->borrowed) pl_session_close(l->session);

  pl_release(l->session);
  pl_drop_all(ctx, &l->cursor.items);
  RELEASE(ctx, l->cursor.path);
  pl_walker_free(ctx, &l->walker);
  pl_splitter_free(ctx, &l->splitter);
  pl_recorder_free(ctx, &l->recorder);
  pl_history_free(ctx, &l->history);
  l->session = NULL;
  l->stop = stop;
}

static void clear_listing(void *self) { pl_listing_end(self, PLSAT_INTERRUPTED); }

listing *pl_listing_new(session *s, bool borrowed) {
  listing *const l = pl_object_new(s->object.ctx, sizeof *l, clear_listing);
  if (!l) return NULL;
  l->session = pl_share(s);
  l->borrowed = borrowed;
  l->walker = (walker){.cursor = &l->cursor, .is_stuck = !pl_choice_propagates(&s->choice)};
  l->splitter.cursor = &l->cursor;
  return l;
}

void pl_list_use(list_question *q, listing *l) {
  assert(l->session && (!q->listing || q->listing == l));
  limits *const allowed = &q->query.options.allowed;
  if (!q->listing) {
    q->listing = pl_share(l);
    q->in_all = *allowed;
  }
  pl_release(q->model);
  q->model = NULL;
  pl_query_rewind(&q->query);
  pl_query_ask_session(&q->query, l->session, &l->splitter.guest);
  if (!q->query.session) return;
  l->step = &q->query.job;

  *allowed = q->in_all;
  allowed->timeout -= l->seconds;
  if (allowed->conflicts != UNLIMITED) allowed->conflicts -= MIN(allowed->conflicts, l->conflicts);
}

// Marks the model as listed. A walker has already narrowed the cube to that one model.
static void pass(listing *l, model *m) {
  if (l->walker.is_stuck)
    pl_split_remember(&l->splitter, m);
  else
    l->cursor.is_exhausted = true;
}

// Narrows the cube to a model that the walker did not find itself.
static void narrow_cube(listing *l, model *m) {
  context *const ctx = l->object.ctx;
  cursor *const c = &l->cursor;
  for (uint32_t i = 0; i < c->items.size && pl_ok(ctx); i++) {
    const uint64_t offset = pl_evaluate_atom(m, c->items.at[i]);
    if (offset) PUSH(ctx, c->path, (branch){i, false, .offset = offset});
    if (offset < pl_width(ctx, c->items.at[i]))
      PUSH(ctx, c->path, (branch){i, true, .offset = offset + 1});
  }
  if (!pl_ok(ctx)) c->path.size = 0;
}

static bool lists_every_variable(list_question *q) {
  context *const ctx = q->query.object.ctx;
  const ref_array *const items = &q->listing->cursor.items;
  const ref_array *const variables = pl_problem_variables(&q->query);
  sparse is_item = {0};
  for (size_t i = 0; i < items->size; i++)
    pl_cell(ctx, &is_item, pl_index(items->at[i]))->flags = 1;
  size_t listed = 0;
  while (listed < variables->size && pl_peek_cell(&is_item, pl_index(variables->at[listed])).flags)
    listed++;
  pl_sparse_free(ctx, &is_item);
  pl_spend(ctx, items->size);
  return listed == variables->size && pl_ok(ctx);
}

// A rejected model is passed over like a listed one, which needs no clause. But if some variable is
// not listed, the check may yet accept another model with the same values of the items.
static bool is_accepted(list_question *q, bool is_in_cube) {
  if (!q->query.options.has_check) return true;
  listing *const l = q->listing;
  const check_verdict verdict = pl_ask_check(&q->query, q->model, &l->splitter.lazy);
  if (verdict != CHECK_REJECTS || !pl_ok(l->object.ctx)) return verdict == CHECK_ACCEPTS;
  if (is_in_cube && lists_every_variable(q))
    pass(l, q->model);
  else
    pl_block_model(&q->query, q->model, &l->splitter.lazy);
  return false;
}

// The answer is unknown if the check rejects the model.
static answer start_from_hint(list_question *q) {
  listing *const l = q->listing;
  l->cursor.path.size = 0; // A failed attempt may have left a path.
  l->walker.calls = 0;
  const answer found = pl_query_solve(&q->query, &q->model);
  if (found != ANSWER_SATISFIABLE) return found;
  if (!is_accepted(q, false)) return ANSWER_UNKNOWN;
  if (!l->walker.is_stuck) narrow_cube(l, q->model);
  return found;
}

static answer search_cube(list_question *q) {
  listing *const l = q->listing;
  const ref_array *const assumed = &q->query.options.assumed;
  pl_state_lazy(l->object.ctx, &l->splitter);
  answer found = l->walker.is_stuck ? ANSWER_UNKNOWN : pl_walk(&l->walker, l->session, assumed);
  if (l->walker.is_stuck) found = pl_split_search(&l->splitter, l->session, assumed);
  if (found != ANSWER_SATISFIABLE) return found;

  pl_release(q->model);
  q->model = pl_record_model(&l->recorder, l->session, assumed);
  if (q->model && !l->walker.is_stuck) pl_walk_to_model(&l->walker, l->session);
  return found;
}

static answer find_next(list_question *q) {
  listing *const l = q->listing;
  context *const ctx = l->object.ctx;
  while (pl_ok(ctx)) {
    if (l->cursor.is_exhausted) {
      if (!pl_next_cube(ctx, &l->cursor)) return ANSWER_UNSATISFIABLE;
      pl_split_follow_cursor(&l->splitter);
    }
    if (search_cube(q) != ANSWER_SATISFIABLE || !pl_ok(ctx)) continue;
    if (pl_history_has(&l->history, &l->cursor, q->model, &q->query.options.assumed))
      pass(l, q->model);
    else if (is_accepted(q, true))
      return ANSWER_SATISFIABLE;
  }
  return ANSWER_UNKNOWN;
}

static void search(void *question) {
  list_question *const q = question;
  listing *const l = q->listing;
  pl_query_list_names(&q->query); // A stop after the search would not end the listing.
  if (!pl_ok(l->object.ctx)) return;
  if (l->borrowed && pl_history_update(&l->history, l->session, &l->splitter)) {
    l->cursor.path.size = 0;
    l->cursor.is_exhausted = false;
    pl_split_follow_cursor(&l->splitter);
  }
  const bool is_hinted = !l->has_listed && pl_has_hint(&q->query.options.hint);
  answer found = is_hinted ? start_from_hint(q) : ANSWER_UNKNOWN;
  if (found == ANSWER_UNKNOWN) found = find_next(q);
  if (pl_ok(l->object.ctx)) q->query.answer = found;
}

static void end_step(const list_question *q) {
  if (q->listing && q->listing->step == &q->query.job) q->listing->step = NULL;
}

static void conclude(void *question) {
  list_question *const q = question;
  listing *const l = q->listing;
  end_step(q);
  statistics *const shown = &q->query.job.budget.statistics; // These cover the earlier steps too.
  shown->seconds = l->seconds;
  shown->conflicts = l->conflicts;
  if (l->session) shown->before = shown->after = pl_session_model_size(l->session);
  l->seconds += pl_now() - q->query.job.started;
  l->conflicts += q->query.job.budget.conflicts;

  if (q->query.answer != ANSWER_SATISFIABLE) {
    pl_listing_end(l, q->query.answer == ANSWER_UNSATISFIABLE ? PLSAT_OK : q->query.job.stop);
  } else if (l->session) {
    pass(l, q->model);
    l->has_listed |= pl_ok(l->object.ctx);
  }
}

static void clear(void *question) {
  const list_question *const q = question;
  end_step(q);
  pl_release(q->listing);
  pl_release(q->model);
}

static void mention(void *question, ref_array *roots) {
  const listing *const l = ((const list_question *)question)->listing;
  pl_keep_all(l->object.ctx, roots, l->cursor.items.at, l->cursor.items.size);
}

const question_kind pl_list_kind = {sizeof(list_question), search, conclude, clear,
                                    .mention = mention};
