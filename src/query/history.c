#include "query/history.h"

enum { KEPT_HELD, KEPT_LISTED, KEPT };

void pl_history_free(context *ctx, history *h) {
  pl_drop_all(ctx, &h->held);
  pl_drop_all(ctx, &h->kept);
  pl_release(h->recall);
  h->recall = NULL;
}

// A formula outside every scope is never popped, so the models that it excludes need no record.
static ref listed_so_far(const history *h, const session *s, const splitter *p, bool is_looser,
                         const ref_array *now) {
  context *const ctx = s->object.ctx;
  if (!h->has_begun) return REF_FALSE;
  const ref before = h->kept.at[KEPT_LISTED];
  const bool may_be_popped = now->size > MAX(h->held.size, s->layers.at[0].formulas.size);
  if (!is_looser && !may_be_popped) return before;
  const ref held = pl_and(ctx, h->kept.at[KEPT_HELD], pl_all(ctx, p->lazy.at, p->lazy.size));
  const ref passed = pl_and(ctx, held, pl_passed_formula(ctx, p->cursor));
  return pl_or(ctx, before, pl_or(ctx, passed, pl_rows_formula(ctx, p)));
}

bool pl_history_update(history *h, const session *s, const splitter *p) {
  context *const ctx = s->object.ctx;
  if (h->has_begun && h->changes == s->changes) return false;
  history next = {true, s->changes, .recall = pl_share(h->recall)};
  pl_session_formulas(s, &next.held);
  const bool is_looser = !pl_extends(&next.held, &h->held);
  const size_t known = is_looser ? 0 : h->held.size;

  const ref added =
      pl_ok(ctx) ? pl_all(ctx, next.held.at + known, next.held.size - known) : REF_FALSE;
  pl_keep(ctx, &next.kept, known ? pl_and(ctx, h->kept.at[KEPT_HELD], added) : added);
  pl_keep(ctx, &next.kept, listed_so_far(h, s, p, is_looser, &next.held));
  if (is_looser && !next.recall)
    next.recall = pl_session_aside(ctx, &(solver_choice){0}, ENCODING_AUTO);

  pl_history_free(ctx, pl_ok(ctx) ? h : &next);
  if (pl_ok(ctx)) *h = next;
  return is_looser && pl_ok(ctx);
}

bool pl_history_has(history *h, const cursor *c, model *m, const ref_array *assumed) {
  context *const ctx = m->object.ctx;
  if (!h->recall) return false;
  assert(h->kept.size == KEPT);
  ref_array asked = {0};
  pl_keep(ctx, &asked, pl_agreement(m, &c->items));
  pl_keep(ctx, &asked, h->kept.at[KEPT_LISTED]);
  pl_keep_all(ctx, &asked, assumed->at, assumed->size);

  pl_session_begin(h->recall, NULL);
  const answer found = pl_session_solve(h->recall, asked.at, asked.size);
  if (!pl_ok(ctx)) pl_session_reset(h->recall);
  pl_drop_all(ctx, &asked);
  return found == ANSWER_SATISFIABLE;
}
