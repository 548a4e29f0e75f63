// The search first assumes the whole hint. The values in each unsatisfiable core are relaxed to
// preferred decisions, until the rest can be kept. The cores are disjoint, so every model changes
// at least one value for each core.
#include "query/hint.h"

#include "base/tuning.h"
#include "formula/walk.h"

static void add_part(context *ctx, hint *h, hinted part) {
  if (!PUSH(ctx, h->parts, part)) return;
  pl_pin(ctx, part.holds);
  pl_pin(ctx, part.nearest.of);
}

void pl_hint_formula(context *ctx, hint *h, ref f) { add_part(ctx, h, (hinted){.holds = f}); }

void pl_hint_value(context *ctx, hint *h, integer a, int64_t value) {
  hinted part = {
      pl_integer_compare(ctx, a, RELATION_EQ, pl_integer_constant(value), ENCODING_AUTO)};
  if (pl_kind(ctx, a.atom) == NODE_INTEGER) {
    const uint64_t width = pl_width(ctx, a.atom);
    const uint64_t offset = (uint64_t)MIN(MAX((wide)value - a.low, 0), width);
    part.nearest = (preference){.of = pl_plain(a.atom),
                                .offset = pl_is_negation(a.atom) ? width - offset : offset};
  }
  add_part(ctx, h, part);
}

void pl_hint_mention(context *ctx, hint *h, const ref *atoms, size_t count) {
  if (h->whole) pl_keep_all(ctx, &h->mentions, atoms, count);
}

void pl_hint_free(context *ctx, hint *h) {
  while (h->parts.size) {
    const hinted part = POP(h->parts);
    pl_unpin(ctx, part.holds);
    pl_unpin(ctx, part.nearest.of);
  }
  RELEASE(ctx, h->parts);
  pl_drop_all(ctx, &h->mentions);
  pl_release(h->whole);
  h->whole = NULL;
}

void pl_expand_hint(const session *s, hint *h, const ref_array *assumed) {
  context *const ctx = s->object.ctx;
  ref_array variables = {0};
  pl_session_formulas(s, &h->mentions);
  pl_keep_all(ctx, &h->mentions, assumed->at, assumed->size);
  pl_list_variables(ctx, h->mentions.at, h->mentions.size, &variables);
  for (size_t i = 0; i < variables.size && pl_tick(ctx, 5); i++) {
    const ref v = variables.at[i];
    const uint64_t offset = pl_model_offset(h->whole, pl_node(ctx, v)->key);
    if (pl_kind(ctx, v) == NODE_VARIABLE) {
      pl_hint_formula(ctx, h, pl_negate_if(v, !offset));
    } else {
      const integer own = pl_own_integer(ctx, v);
      pl_hint_value(ctx, h, own, (int64_t)((wide)own.low + offset));
    }
  }
  pl_drop_all(ctx, &variables);
}

typedef struct {
  session *session;
  const hint *hint;
  size_t given;      // the number of the caller's assumptions, which come first
  ref_array assumed; // pinned by others
  index_array kept;  // the parts of the hint that are still assumed
  index_array relaxed;
  preference_array preferences;
  preferring search;
} repair;

static void prefer_parts(repair *r, const index_array *parts) {
  context *const ctx = r->session->object.ctx;
  for (size_t i = 0; i < parts->size; i++)
    PUSH(ctx, r->preferences, (preference){.of = r->hint->parts.at[parts->at[i]].holds});
}

// Exact values come first: moving an integer near its hint never costs a value that could be kept.
static void list_preferences(repair *r, bool of_kept_too) {
  const hinted *const parts = r->hint->parts.at;
  r->preferences.size = 0;
  if (of_kept_too) prefer_parts(r, &r->kept);
  prefer_parts(r, &r->relaxed);
  for (size_t i = 0; i < (of_kept_too ? r->hint->parts.size : r->relaxed.size); i++) {
    const preference nearest = parts[of_kept_too ? i : r->relaxed.at[i]].nearest;
    if (!pl_constant(nearest.of)) PUSH(r->session->object.ctx, r->preferences, nearest);
  }
}

static answer assume_kept(repair *r) {
  context *const ctx = r->session->object.ctx;
  r->assumed.size = r->given;
  for (size_t i = 0; i < r->kept.size; i++)
    PUSH(ctx, r->assumed, r->hint->parts.at[r->kept.at[i]].holds);
  list_preferences(r, false);
  return pl_solve_preferring(r->session, &r->search, &r->assumed, pl_tuning(ctx)->hint.conflicts);
}

// Relaxes the parts of the hint that are in the core. Returns false if there are none.
static bool relax_core(repair *r) {
  const index_array *const core = &r->session->core;
  size_t next = 0, kept = 0;
  while (next < core->size && core->at[next] < r->given) next++;
  if (next == core->size) return false;

  for (size_t i = 0; i < r->kept.size; i++) {
    const bool is_blamed = next < core->size && core->at[next] == r->given + i;
    next += is_blamed;
    if (is_blamed)
      PUSH(r->session->object.ctx, r->relaxed, r->kept.at[i]);
    else
      r->kept.at[kept++] = r->kept.at[i];
  }
  r->kept.size = kept;
  return true;
}

// The answer is unknown if the hint has very many cores or is hard to complete.
static answer keep_most(repair *r, model **found) {
  context *const ctx = r->session->object.ctx;
  answer outcome = assume_kept(r);
  const uint64_t end = pl_work_done(ctx) + pl_tuning(ctx)->hint.work;
  while (outcome == ANSWER_UNSATISFIABLE && relax_core(r))
    outcome = pl_work_done(ctx) < end ? assume_kept(r) : ANSWER_UNKNOWN;
  if (outcome == ANSWER_SATISFIABLE) *found = pl_session_model(r->session, r->assumed.at, r->given);
  return outcome;
}

static answer solve_near(session *s, hint *h, const ref_array *assumed, bool insist,
                         model **found) {
  context *const ctx = s->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  if (h->whole) pl_expand_hint(s, h, assumed);
  repair r = {.session = s, .hint = h, .given = assumed->size};
  r.search = (preferring){.preferences = &r.preferences, .is_ordered = true};
  APPEND(ctx, r.assumed, assumed->at, assumed->size);
  for (uint32_t i = 0; i < h->parts.size; i++) {
    index_array *const list = pl_is_false(h->parts.at[i].holds) ? &r.relaxed : &r.kept;
    PUSH(ctx, *list, i);
  }

  answer outcome = pl_ok(ctx) ? keep_most(&r, found) : ANSWER_UNKNOWN;
  if (outcome == ANSWER_UNKNOWN && pl_ok(ctx)) {
    const uint64_t limit =
        1 + MIN(tuned->hint.conflicts, tuned->hint.first_turns * pl_first_conflict_limit(s));
    list_preferences(&r, true);
    outcome = pl_solve_in_modes(s, &r.search, assumed, limit, insist, found);
  }
  pl_preferring_free(ctx, &r.search);
  RELEASE(ctx, r.assumed, r.kept, r.relaxed, r.preferences);
  return pl_ok(ctx) ? outcome : ANSWER_UNKNOWN;
}

static bool satisfies(model *m, const ref_array *formulas) {
  for (size_t i = 0; i < formulas->size && pl_ok(m->object.ctx); i++)
    if (!pl_evaluate(m, formulas->at[i])) return false;
  return pl_ok(m->object.ctx);
}

bool pl_is_solution(const session *s, model *m, const ref_array *assumed) {
  bool so_far = satisfies(m, assumed);
  for (size_t i = 0; i < s->layers.size && so_far; i++)
    so_far = satisfies(m, &s->layers.at[i].formulas);
  return so_far;
}

answer pl_start_from_hint(session *s, hint *h, const ref_array *assumed, bool insist,
                          model **found) {
  model *m = h->whole && pl_is_solution(s, h->whole, assumed) ? pl_share(h->whole) : NULL;
  const answer outcome = m ? ANSWER_SATISFIABLE : solve_near(s, h, assumed, insist, &m);
  pl_hint_free(s->object.ctx, h);
  if (m) {
    pl_release(*found);
    *found = m;
  }
  return outcome;
}
