// The search first assumes the whole hint. The values in each unsatisfiable core are relaxed to
// preferred decisions, until the rest can be kept. The cores are disjoint, so every model changes
// at least one value for each core.
#include "query/hint.h"

#include "base/tuning.h"
#include "engine/scheduler.h"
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

void pl_hint_copy(context *ctx, hint *to, const hint *from) {
  to->whole = pl_share(from->whole);
  pl_keep_all(ctx, &to->mentions, from->mentions.at, from->mentions.size);
  for (size_t i = 0; i < from->parts.size && pl_spend(ctx, 1); i++)
    add_part(ctx, to, from->parts.at[i]);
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
  bool so_far = satisfies(m, assumed) && (!s->guest || satisfies(m, &s->guest->formulas));
  for (size_t i = 0; i < s->layers.size && so_far; i++)
    so_far = satisfies(m, &s->layers.at[i].formulas);
  return so_far;
}

// Returns the variable that the part gives a value, or REF_FALSE.
static ref hinted_variable(const context *ctx, hinted part, uint64_t *offset) {
  const node *const n = pl_node(ctx, part.holds);
  const bool holds = !pl_is_negation(part.holds);
  *offset = part.nearest.offset;
  if (!pl_constant(part.nearest.of)) return part.nearest.of;
  *offset = n->kind == NODE_VARIABLE ? holds : holds ? n->bound : 0;
  if (n->kind == NODE_VARIABLE) return pl_plain(part.holds);
  const bool is_test = n->kind == NODE_EQUALS || n->kind == NODE_AT_LEAST;
  if (!is_test || pl_kind(ctx, n->first) != NODE_INTEGER) return REF_FALSE;
  const bool fixes =
      n->kind == NODE_EQUALS ? holds : n->bound == (holds ? pl_width(ctx, n->first) : 1);
  return fixes ? n->first : REF_FALSE;
}

// A value that is not in its variable's domain is left out.
static partial_model values_of(context *ctx, const hint *h) {
  if (h->whole) return (partial_model){pl_share(h->whole)};
  partial_model made = {pl_model_new(ctx, h->parts.size, true),
                        pl_model_new(ctx, h->parts.size, false)};
  for (size_t i = 0; i < h->parts.size && pl_ok(ctx) && pl_tick(ctx, 5); i++) {
    uint64_t offset = 0;
    const ref v = pl_is_false(h->parts.at[i].holds) ? REF_FALSE
                                                    : hinted_variable(ctx, h->parts.at[i], &offset);
    if (pl_constant(v) || pl_model_has(made.given, pl_node(ctx, v)->key)) continue;
    pl_model_set(made.values, pl_node(ctx, v)->key, offset);
    pl_model_set(made.given, pl_node(ctx, v)->key, 1);
  }
  if (!pl_ok(ctx)) pl_partial_model_free(&made);
  return made;
}

// The variables without a value are false or at their least.
static bool keeps_all(const session *s, const hint *h, model *values, const ref_array *assumed) {
  for (size_t i = 0; values && i < h->parts.size; i++)
    if (!pl_evaluate(values, h->parts.at[i].holds)) return false;
  return values && pl_is_solution(s, values, assumed);
}

typedef struct {
  session *session;
  hint *hint;
  const ref_array *assumed;
  model *found;
} attempt;

static void try_repair(void *argument) {
  attempt *const a = argument;
  solve_near(a->session, a->hint, a->assumed, false, &a->found);
}

static void replace(model **found, model *m) {
  if (!m) return;
  pl_release(*found);
  *found = m;
}

answer pl_start_from_hint(session *s, hint *h, const ref_array *assumed, model **found) {
  partial_model given = values_of(s->object.ctx, h);
  model *m = keeps_all(s, h, given.values, assumed) ? pl_share(given.values) : NULL;
  pl_partial_model_free(&given);
  const answer outcome = m ? ANSWER_SATISFIABLE : solve_near(s, h, assumed, true, &m);
  pl_hint_free(s->object.ctx, h);
  replace(found, m);
  return outcome;
}

partial_model pl_try_hint(session *s, hint *h, const ref_array *assumed, model **found) {
  context *const ctx = s->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  partial_model given = values_of(ctx, h);
  attempt a = {s, h, assumed,
               keeps_all(s, h, given.values, assumed) ? pl_share(given.values) : NULL};
  client repairing = {try_repair, &a, 1, .is_over = a.found || pl_has_large_routes(s, assumed)};
  for (uint64_t work = 0; !repairing.is_over && work < tuned->hint.patience && pl_tick(ctx, 1);
       work += repairing.work)
    pl_run_client(ctx, &repairing, tuned->schedule.turn);
  pl_end_client(&repairing);
  if (s->is_one_shot && pl_ok(ctx)) pl_session_drop_solver(s);
  pl_hint_free(ctx, h);
  if (a.found) pl_partial_model_free(&given);
  replace(found, a.found);
  return given;
}
