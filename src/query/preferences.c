// A solver that exposes its trail gets each decision from a hook. Any other solver gets a fresh
// selector for each preference, which implies it and has a true phase. CaDiCaL decides the newest
// variables first, until conflicts have bumped others ahead of them.
#include "query/preferences.h"

#include "base/numbers.h"
#include "base/tuning.h"
#include "lcg/branching.h"

// A step decides a literal, or else gives a value to an integer view.
typedef struct preference_step {
  lit literal;
  view of;
  const preference *source;
} preference_step;

// A mark records the step that made the decision after `level`. All earlier steps were assigned.
typedef struct preference_mark {
  size_t level, step;
} preference_mark;

static void add_literal(context *ctx, preferring *w, lit l) {
  if (pl_variable(l)) PUSH(ctx, w->steps, (preference_step){.literal = l});
}

// In an order encoding, the two bound literals around the value fix it. If that fails, the other
// literals select the nearest value, or split the remaining domain at random points.
static void add_order_encoding(context *ctx, preferring *w, const preference *next, lit first) {
  const node *const n = pl_node(ctx, next->of);
  const size_t count = pl_digit_count(n), held = pl_digit_from(n, next->offset + 1);
  if (held) add_literal(ctx, w, pl_nth_digit(first, held - 1));
  if (held < count) add_literal(ctx, w, pl_not(pl_nth_digit(first, held)));

  const size_t start = w->steps.size;
  for (size_t i = 0; i < count && pl_spend(ctx, 1); i++) {
    const bool is_false = next->is_random ? pl_random(&w->random) & 1U : i >= held;
    if (i + 1 == held || i == held) continue;
    add_literal(ctx, w, pl_flip_if(pl_nth_digit(first, i), is_false));
    if (!next->is_random || !pl_ok(ctx)) continue;
    preference_step *const other =
        &w->steps.at[start + pl_random_below(&w->random, w->steps.size - start)];
    const preference_step moved = *other;
    *other = LAST(w->steps);
    LAST(w->steps) = moved;
  }
}

static void add_steps(session *s, preferring *w, const preference *next) {
  context *const ctx = s->object.ctx;
  const node *const n = pl_node(ctx, next->of);
  if (n->kind != NODE_INTEGER) {
    add_literal(ctx, w, pl_literal_of(&s->encoder, next->of));
    return;
  }

  const lit first = pl_digits_of(&s->encoder, next->of);
  if (!first) {
    PUSH(ctx, w->steps, (preference_step){.of = pl_session_view(s, next->of), .source = next});
  } else if (pl_is_unary(n)) {
    add_order_encoding(ctx, w, next, first);
  } else {
    for (size_t i = pl_digit_count(n); i--;)
      add_literal(ctx, w, pl_flip_if(pl_nth_digit(first, i), !(next->offset >> i & 1U)));
  }
}

// Fixing an integer takes two decisions, one for each bound. A random value is drawn from the
// current domain, since clamping it would put most values on a bound.
static lit decide_value(preferring *w, const preference_step *step, bool is_second) {
  theory *const t = w->backend->theory;
  const view v = pl_mirror_if(step->of, step->source->is_random && step->source->offset & 1U);
  const uint64_t least = pl_least(t, v), most = pl_most(t, v);
  uint64_t offset = MIN(step->source->offset, most);
  if (step->source->is_random)
    offset = is_second ? least : least + pl_random_up_to(&w->random, most - least);

  const view_bound wanted =
      offset > least ? (view_bound){v, offset} : (view_bound){pl_mirror(v), t->width.at[v] - least};
  return pl_bound_literal(t, wanted);
}

static bool is_settled(const preferring *w, const preference_step *step) {
  const backend *const b = w->backend;
  return step->literal ? !b->driver->trail->is_open(b->solver, step->literal)
                       : pl_is_settled(b->theory, step->of);
}

static lit next_decision(decision_hook *self, size_t level) {
  preferring *const w = (preferring *)((char *)self - offsetof(preferring, hook));
  context *const ctx = w->backend->ctx;
  while (w->marks.size && LAST(w->marks).level >= level) w->marks.size--;
  const size_t from = w->marks.size ? LAST(w->marks).step : 0;
  const bool follows_on = w->marks.size && LAST(w->marks).level + 1 == level;

  size_t at = from;
  while (at < w->steps.size && is_settled(w, &w->steps.at[at])) at++;
  pl_spend(ctx, (at - from) / 2);
  if (!PUSH(ctx, w->marks, (preference_mark){level, at}) || at == w->steps.size) return LIT_FALSE;
  const preference_step *const step = &w->steps.at[at];
  return step->literal ? step->literal : decide_value(w, step, follows_on && at == from);
}

// The selectors are disabled with the popped scopes, before the next search.
static void add_selectors(session *s, const preferring *w) {
  for (size_t i = w->steps.size; i-- && pl_ok(s->object.ctx);) {
    const lit selector = pl_new_lit(&s->encoder.sink);
    if (!PUSH(s->object.ctx, s->popped, pl_not(selector))) return;
    EMIT(&s->encoder.sink, pl_not(selector), w->steps.at[i].literal);
    pl_backend_prefer(s->backend, selector);
  }
}

static void prepare(search_hooks *self, session *s) {
  preferring *const w = (preferring *)self;
  backend *const b = s->backend;
  w->backend = b;
  w->steps.size = w->marks.size = 0;
  for (size_t i = 0; i < w->preferences->size && pl_tick(b->ctx, 2); i++)
    add_steps(s, w, &w->preferences->at[i]);

  // Phases are set in reverse, so the earlier of two preferences for one variable wins.
  for (size_t i = w->steps.size; i-- && pl_tick(b->ctx, 1);) {
    const preference_step step = w->steps.at[i];
    if (step.literal)
      pl_session_prefer(s, step.literal);
    else
      pl_aim(b->theory, step.of, step.source->offset);
  }
  if (w->is_ordered && b->driver->trail)
    b->mode.hook = &w->hook;
  else if (w->is_ordered && b->driver->prefer)
    add_selectors(s, w);
}

answer pl_solve_preferring(session *s, preferring *how, const ref_array *assumed,
                           uint64_t conflicts) {
  context *const ctx = s->object.ctx;
  how->needed.size = 0;
  for (size_t i = 0; i < how->preferences->size; i++)
    PUSH(ctx, how->needed, how->preferences->at[i].of);
  how->search_hooks = (search_hooks){&how->needed, prepare, conflicts};
  how->hook.next = next_decision;
  return pl_session_solve_with(s, &how->search_hooks, assumed->at, assumed->size);
}

void pl_preferring_free(context *ctx, preferring *how) {
  RELEASE(ctx, how->needed, how->steps, how->marks);
}

uint64_t pl_first_conflict_limit(const session *s) {
  const tuning *const tuned = pl_tuning(s->object.ctx);
  return tuned->preferences.least_conflicts +
         tuned->preferences.redone / (s->encoder.sink.variables + 1);
}

// Returns the session for the ordered search, or null. CaDiCaL abandons a decision order at its
// first conflicts, so a copy on MiniSat stands in for it.
static session *ordered_session(session *s) {
  if (pl_choice_propagates(&s->choice)) return pl_share(s);
  if (s->choice.kind == SOLVER_EXTERNAL) return NULL;
  session *const copy = pl_session_copy(s, SOLVER_MINISAT, s->preferred);
  if (copy && s->guest) pl_session_add(copy, s->guest->formulas.at, s->guest->formulas.size);
  return copy;
}

answer pl_solve_in_modes(session *s, preferring *how, const ref_array *assumed, uint64_t conflicts,
                         bool insist, model **found) {
  context *const ctx = s->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  session *ordered = ordered_session(s), *answering = s;
  answer outcome = ANSWER_UNKNOWN;
  for (uint64_t limit = conflicts; outcome == ANSWER_UNKNOWN && pl_ok(ctx); limit *= 2) {
    how->is_ordered = true;
    if (ordered) outcome = pl_solve_preferring(ordered, how, assumed, limit);
    if (outcome == ANSWER_SATISFIABLE) answering = ordered;
    // The session's own solver must repeat a refutation, as it supplies the core and the proof.
    if (outcome == ANSWER_UNSATISFIABLE && ordered != s) {
      pl_release(ordered);
      ordered = NULL;
      outcome = ANSWER_UNKNOWN;
    }

    how->is_ordered = false;
    if (outcome == ANSWER_UNKNOWN) outcome = pl_solve_preferring(s, how, assumed, limit);
    if (!insist) break;
    s->has_left_hint = outcome == ANSWER_UNKNOWN;
    search_hooks free_search = {.conflicts = tuned->preferences.own_turns * limit};
    if (outcome == ANSWER_UNKNOWN)
      outcome = pl_session_solve_with(s, &free_search, assumed->at, assumed->size);
  }

  if (outcome == ANSWER_SATISFIABLE)
    *found = pl_session_model(answering, assumed->at, assumed->size);
  pl_release(ordered);
  return pl_ok(ctx) ? outcome : ANSWER_UNKNOWN;
}
