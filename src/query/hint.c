// First the whole hint is assumed. Each refutation names a few values of which one must change, and
// those become mere wishes, until the rest can be kept. As the refutations are disjoint, no model
// changes fewer values than there were of those.
#include "query/hint.h"

#include "base/tuning.h"
#include "formula/walk.h"
#include "query/turns.h"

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
    const uint64_t level = (uint64_t)MIN(MAX((wide)value - a.low, 0), width);
    part.nearest =
        (wish){.of = pl_plain(a.atom), .level = pl_is_negation(a.atom) ? width - level : level};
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

void pl_spell_out_hint(const session *s, hint *h, const ref_array *assumed) {
  context *const ctx = s->object.ctx;
  ref_array variables = {0};
  pl_session_formulas(s, &h->mentions);
  pl_keep_all(ctx, &h->mentions, assumed->at, assumed->size);
  pl_list_variables(ctx, h->mentions.at, h->mentions.size, &variables);
  for (size_t i = 0; i < variables.size && pl_tick(ctx, 5); i++) {
    const ref v = variables.at[i];
    const uint64_t level = pl_model_offset(h->whole, pl_node(ctx, v)->key);
    if (pl_kind(ctx, v) == NODE_VARIABLE) {
      pl_hint_formula(ctx, h, pl_negate_if(v, !level));
    } else {
      const integer own = pl_own_integer(ctx, v);
      pl_hint_value(ctx, h, own, (int64_t)((wide)own.low + level));
    }
  }
  pl_drop_all(ctx, &variables);
}

typedef struct {
  session *session;
  const hint *hint;
  size_t given;      // the caller's assumptions, which come first
  ref_array assumed; // others pin them
  index_array kept;  // the parts that follow those
  index_array doubted;
  wish_array preferences;
  wishing wishing;
} repair;

static void wish_for(repair *r, const index_array *parts) {
  context *const ctx = r->session->object.ctx;
  for (size_t i = 0; i < parts->size; i++)
    PUSH(ctx, r->preferences, (wish){.of = r->hint->parts.at[parts->at[i]].holds});
}

// No value moves to be near its hint while another can still be kept.
static void make_wishes(repair *r, bool of_kept_too) {
  const hinted *const parts = r->hint->parts.at;
  r->preferences.size = 0;
  if (of_kept_too) wish_for(r, &r->kept);
  wish_for(r, &r->doubted);
  for (size_t i = 0; i < (of_kept_too ? r->hint->parts.size : r->doubted.size); i++) {
    const wish nearest = parts[of_kept_too ? i : r->doubted.at[i]].nearest;
    if (!pl_constant(nearest.of)) PUSH(r->session->object.ctx, r->preferences, nearest);
  }
}

static answer assume_kept(repair *r) {
  context *const ctx = r->session->object.ctx;
  r->assumed.size = r->given;
  for (size_t i = 0; i < r->kept.size; i++)
    PUSH(ctx, r->assumed, r->hint->parts.at[r->kept.at[i]].holds);
  make_wishes(r, false);
  return pl_solve_wishing(r->session, &r->wishing, &r->assumed, pl_tuning(ctx)->hint.conflicts);
}

// False if the refutation needed no part of the hint.
static bool doubt_core(repair *r) {
  const index_array *const core = &r->session->core;
  size_t next = 0, kept = 0;
  while (next < core->size && core->at[next] < r->given) next++;
  if (next == core->size) return false;

  for (size_t i = 0; i < r->kept.size; i++) {
    const bool is_blamed = next < core->size && core->at[next] == r->given + i;
    next += is_blamed;
    if (is_blamed)
      PUSH(r->session->object.ctx, r->doubted, r->kept.at[i]);
    else
      r->kept.at[kept++] = r->kept.at[i];
  }
  r->kept.size = kept;
  return true;
}

// Unknown if the hint is broken in very many places, or is hard to complete.
static answer keep_most(repair *r, model **found) {
  context *const ctx = r->session->object.ctx;
  answer outcome = assume_kept(r);
  const uint64_t end = pl_work_done(ctx) + pl_tuning(ctx)->hint.work;
  while (outcome == ANSWER_UNSATISFIABLE && doubt_core(r))
    outcome = pl_work_done(ctx) < end ? assume_kept(r) : ANSWER_UNKNOWN;
  if (outcome == ANSWER_SATISFIABLE) *found = pl_session_model(r->session, r->assumed.at, r->given);
  return outcome;
}

static answer solve_near(session *s, hint *h, const ref_array *assumed, bool insist,
                         model **found) {
  context *const ctx = s->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  if (h->whole) pl_spell_out_hint(s, h, assumed);
  repair r = {.session = s, .hint = h, .given = assumed->size};
  r.wishing = (wishing){.preferences = &r.preferences, .is_ordered = true};
  APPEND(ctx, r.assumed, assumed->at, assumed->size);
  for (uint32_t i = 0; i < h->parts.size; i++) {
    index_array *const list = pl_is_false(h->parts.at[i].holds) ? &r.doubted : &r.kept;
    PUSH(ctx, *list, i);
  }

  answer outcome = pl_ok(ctx) ? keep_most(&r, found) : ANSWER_UNKNOWN;
  if (outcome == ANSWER_UNKNOWN && pl_ok(ctx)) {
    const uint64_t turn =
        1 + MIN(tuned->hint.conflicts, tuned->hint.first_turns * pl_first_turn(s));
    make_wishes(&r, true);
    outcome = pl_wish_in_turns(s, &r.wishing, assumed, turn, insist, found);
  }
  pl_wishing_free(ctx, &r.wishing);
  RELEASE(ctx, r.assumed);
  RELEASE(ctx, r.kept);
  RELEASE(ctx, r.doubted);
  RELEASE(ctx, r.preferences);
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
