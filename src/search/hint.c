// First the whole hint is assumed. Each refutation names a few values of which one must change, and
// those become mere wishes, until the rest can be kept. As the refutations are disjoint, no model
// changes fewer values than there were of those.
#include "search/hint.h"

#include "formula/walk.h"
#include "optimise/tuning.h"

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
    const uint64_t height = pl_height(ctx, a.atom);
    const uint64_t level = (uint64_t)MIN(MAX((wide)value - a.low, 0), height);
    part.nearest =
        (wish){.of = pl_plain(a.atom), .level = pl_is_negation(a.atom) ? height - level : level};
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
    const uint64_t level = pl_model_level(h->whole, pl_node(ctx, v)->key);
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
  wish_array wishes;
  wishing wishing;
} repair;

static void wish_for(repair *r, const index_array *parts) {
  context *const ctx = r->session->object.ctx;
  for (size_t i = 0; i < parts->size; i++)
    PUSH(ctx, r->wishes, (wish){.of = r->hint->parts.at[parts->at[i]].holds});
}

// No value moves to be near its hint while another can still be kept.
static answer attempt(repair *r, bool assumes_kept, uint64_t conflicts) {
  context *const ctx = r->session->object.ctx;
  const hinted *const parts = r->hint->parts.at;
  r->assumed.size = r->given;
  r->wishes.size = 0;
  for (size_t i = 0; assumes_kept && i < r->kept.size; i++)
    PUSH(ctx, r->assumed, parts[r->kept.at[i]].holds);
  if (!assumes_kept) wish_for(r, &r->kept);
  wish_for(r, &r->doubted);

  for (size_t i = 0; i < (assumes_kept ? r->doubted.size : r->hint->parts.size); i++) {
    const wish nearest = parts[assumes_kept ? r->doubted.at[i] : i].nearest;
    if (!pl_constant(nearest.of)) PUSH(ctx, r->wishes, nearest);
  }
  return pl_solve_wishing(r->session, &r->wishing, &r->assumed, conflicts);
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
static answer keep_most(repair *r) {
  context *const ctx = r->session->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  answer found = attempt(r, true, tuned->hint.conflicts);
  const uint64_t end = pl_work_done(ctx) + tuned->hint.work;
  while (found == ANSWER_UNSATISFIABLE && doubt_core(r)) {
    if (pl_work_done(ctx) >= end) return ANSWER_UNKNOWN;
    found = attempt(r, true, tuned->hint.conflicts);
  }
  return found;
}

// Staying near can be far harder than finding any model, so the solver gets turns on its own.
static answer take_turns(repair *r, bool insist) {
  session *const s = r->session;
  for (uint64_t turn = pl_first_turn(s);; turn *= 2) {
    r->wishing.is_ordered = true;
    answer found = attempt(r, false, turn);
    r->wishing.is_ordered = false;
    const uint64_t longer = turn + pl_tuning(s->object.ctx)->hint.conflicts;
    if (found == ANSWER_UNKNOWN) found = attempt(r, false, longer);
    if (found != ANSWER_UNKNOWN || !insist) return found;

    found = pl_session_steer(s, &(steering){.conflicts = 2 * longer}, r->assumed.at, r->given);
    if (found != ANSWER_UNKNOWN || !pl_ok(s->object.ctx)) return found;
  }
}

answer pl_solve_near(session *s, hint *h, const ref_array *assumed, bool insist) {
  context *const ctx = s->object.ctx;
  if (h->whole) pl_spell_out_hint(s, h, assumed);
  repair r = {.session = s, .hint = h, .given = assumed->size};
  r.wishing = (wishing){.wishes = &r.wishes, .is_ordered = true};
  APPEND(ctx, r.assumed, assumed->at, assumed->size);
  for (uint32_t i = 0; i < h->parts.size; i++) {
    index_array *const list = pl_is_false(h->parts.at[i].holds) ? &r.doubted : &r.kept;
    PUSH(ctx, *list, i);
  }

  answer found = pl_ok(ctx) ? keep_most(&r) : ANSWER_UNKNOWN;
  if (found == ANSWER_UNKNOWN && pl_ok(ctx)) found = take_turns(&r, insist);
  pl_wishing_free(ctx, &r.wishing);
  RELEASE(ctx, r.assumed);
  RELEASE(ctx, r.kept);
  RELEASE(ctx, r.doubted);
  RELEASE(ctx, r.wishes);
  pl_hint_free(ctx, h);
  return pl_ok(ctx) ? found : ANSWER_UNKNOWN;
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
  model *m = NULL;
  if (h->whole && pl_is_solution(s, h->whole, assumed)) {
    m = pl_share(h->whole);
    pl_hint_free(s->object.ctx, h);
  } else {
    const answer outcome = pl_solve_near(s, h, assumed, insist);
    if (outcome != ANSWER_SATISFIABLE) return outcome;
    m = pl_session_model(s, assumed->at, assumed->size);
    if (!m) return ANSWER_UNKNOWN;
  }
  pl_release(*found);
  *found = m;
  return ANSWER_SATISFIABLE;
}
