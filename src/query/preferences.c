// A solver that has a trail is led from decision to decision. Any other gets a fresh variable for
// each wish, which implies it and is first tried true: CaDiCaL decides the newest variables first,
// until conflicts have moved others ahead.
#include "query/preferences.h"

#include "base/numbers.h"
#include "base/tuning.h"
#include "lcg/branching.h"

// A literal to decide; or else a view to give a value.
typedef struct wish_step {
  lit literal;
  view of;
  const wish *source;
} wish_step;

// The step that made the decision after `level`. All before it were settled by then.
typedef struct wish_mark {
  size_t level, step;
} wish_mark;

static void add_literal(context *ctx, wishing *w, lit l) {
  if (pl_variable(l)) PUSH(ctx, w->steps, (wish_step){.literal = l});
}

// The two digits around the level settle it. The rest choose another value if that fails: the
// nearest, or by cutting what is left at random places.
static void add_ladder(context *ctx, wishing *w, const wish *next, lit first) {
  const node *const n = pl_node(ctx, next->of);
  const size_t count = pl_digit_count(n), held = pl_digit_from(n, next->level + 1);
  if (held) add_literal(ctx, w, pl_nth_digit(first, held - 1));
  if (held < count) add_literal(ctx, w, pl_not(pl_nth_digit(first, held)));

  const size_t start = w->steps.size;
  for (size_t i = 0; i < count && pl_spend(ctx, 1); i++) {
    const bool is_false = next->is_random ? pl_random(&w->random) & 1U : i >= held;
    if (i + 1 == held || i == held) continue;
    add_literal(ctx, w, pl_flip_if(pl_nth_digit(first, i), is_false));
    if (!next->is_random || !pl_ok(ctx)) continue;
    wish_step *const other =
        &w->steps.at[start + pl_random_below(&w->random, w->steps.size - start)];
    const wish_step moved = *other;
    *other = LAST(w->steps);
    LAST(w->steps) = moved;
  }
}

static void add_steps(session *s, wishing *w, const wish *next) {
  context *const ctx = s->object.ctx;
  const node *const n = pl_node(ctx, next->of);
  if (n->kind != NODE_INTEGER) {
    add_literal(ctx, w, pl_literal_of(&s->encoder, next->of));
    return;
  }

  const lit first = pl_digits_of(&s->encoder, next->of);
  if (!first) {
    PUSH(ctx, w->steps, (wish_step){.of = pl_session_view(s, next->of), .source = next});
  } else if (pl_is_unary(n)) {
    add_ladder(ctx, w, next, first);
  } else {
    for (size_t i = pl_digit_count(n); i--;)
      add_literal(ctx, w, pl_flip_if(pl_nth_digit(first, i), !(next->level >> i & 1U)));
  }
}

// A value takes two decisions: a bound that brings one end to it, and then the other end. A random
// one is drawn from what is left, or else most would lie at the ends.
static lit decide_value(wishing *w, const wish_step *step, bool is_second) {
  theory *const t = w->backend->theory;
  const view v = pl_mirror_if(step->of, step->source->is_random && step->source->level & 1U);
  const uint64_t least = pl_least(t, v), most = pl_most(t, v);
  uint64_t level = MIN(step->source->level, most);
  if (step->source->is_random)
    level = is_second ? least : least + pl_random_up_to(&w->random, most - least);

  const view_bound wanted =
      level > least ? (view_bound){v, level} : (view_bound){pl_mirror(v), t->width.at[v] - least};
  return pl_bound_literal(t, wanted);
}

static bool is_settled(const wishing *w, const wish_step *step) {
  const backend *const b = w->backend;
  return step->literal ? !b->driver->trail->is_open(b->solver, step->literal)
                       : pl_is_settled(b->theory, step->of);
}

static lit next_decision(leader *self, size_t level) {
  wishing *const w = (wishing *)((char *)self - offsetof(wishing, leader));
  context *const ctx = w->backend->ctx;
  while (w->marks.size && LAST(w->marks).level >= level) w->marks.size--;
  const size_t from = w->marks.size ? LAST(w->marks).step : 0;
  const bool follows_on = w->marks.size && LAST(w->marks).level + 1 == level;

  size_t at = from;
  while (at < w->steps.size && is_settled(w, &w->steps.at[at])) at++;
  pl_spend(ctx, (at - from) / 2);
  if (!PUSH(ctx, w->marks, (wish_mark){level, at}) || at == w->steps.size) return LIT_FALSE;
  const wish_step *const step = &w->steps.at[at];
  return step->literal ? step->literal : decide_value(w, step, follows_on && at == from);
}

// They are switched off with the popped scopes, before the next search.
static void add_selectors(session *s, const wishing *w) {
  for (size_t i = w->steps.size; i-- && pl_ok(s->object.ctx);) {
    const lit selector = pl_new_lit(&s->encoder.sink);
    if (!PUSH(s->object.ctx, s->popped, pl_not(selector))) return;
    EMIT(&s->encoder.sink, pl_not(selector), w->steps.at[i].literal);
    pl_backend_prefer(s->backend, selector);
  }
}

static void prepare(steering *self, session *s) {
  wishing *const w = (wishing *)self;
  backend *const b = s->backend;
  w->backend = b;
  w->steps.size = w->marks.size = 0;
  for (size_t i = 0; i < w->preferences->size && pl_tick(b->ctx, 2); i++)
    add_steps(s, w, &w->preferences->at[i]);

  // Of two wishes on one variable, the earlier has the last word.
  for (size_t i = w->steps.size; i-- && pl_tick(b->ctx, 1);) {
    const wish_step step = w->steps.at[i];
    if (step.literal)
      pl_session_prefer(s, step.literal);
    else
      pl_aim(b->theory, step.of, step.source->level);
  }
  if (w->is_ordered && b->driver->trail)
    b->manner.leader = &w->leader;
  else if (w->is_ordered && b->driver->prefer)
    add_selectors(s, w);
}

answer pl_solve_wishing(session *s, wishing *how, const ref_array *assumed, uint64_t conflicts) {
  context *const ctx = s->object.ctx;
  how->needed.size = 0;
  for (size_t i = 0; i < how->preferences->size; i++)
    PUSH(ctx, how->needed, how->preferences->at[i].of);
  how->steering = (steering){&how->needed, prepare, conflicts};
  how->leader.next = next_decision;
  return pl_session_steer(s, &how->steering, assumed->at, assumed->size);
}

void pl_wishing_free(context *ctx, wishing *how) {
  RELEASE(ctx, how->needed);
  RELEASE(ctx, how->steps);
  RELEASE(ctx, how->marks);
}

uint64_t pl_first_turn(const session *s) {
  const tuning *const tuned = pl_tuning(s->object.ctx);
  return tuned->preferences.least_conflicts +
         tuned->preferences.redone / (s->encoder.sink.variables + 1);
}
