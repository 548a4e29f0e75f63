#include "query/shifts.h"

#include "formula/images.h"
#include "formula/operators.h"
#include "formula/walk.h"
#include "query/value_search.h"

static bool is_not_constant(UNUSED const void *owner, ref f) { return !pl_constant(f); }

static uint32_t place_of(const shift_space *s, ref f) {
  return pl_peek_cell(&s->place_of, pl_index(f)).value - 1;
}

void pl_shift_space_open(shift_space *s) {
  for (size_t i = 0; i <= s->formulas->size && pl_tick(s->ctx, 1); i++)
    pl_list_bottom_up(s->ctx, i ? s->formulas->at[i - 1] : s->item, is_not_constant, NULL,
                      &s->place_of, &s->nodes);
  for (uint32_t i = 0; i < s->nodes.size && pl_tick(s->ctx, 1); i++) {
    const node_kind kind = pl_kind(s->ctx, s->nodes.at[i]);
    if (kind == NODE_VARIABLE || kind == NODE_INTEGER) PUSH(s->ctx, s->variables, i);
  }
}

void pl_shift_space_free(shift_space *s) {
  RELEASE(s->ctx, s->nodes, s->variables);
  pl_sparse_free(s->ctx, &s->place_of);
}

static bool can_shift(const node *n) { return n->kind == NODE_INTEGER && !pl_offset_count(n); }

static uint64_t offset_in(const shift_space *s, const model *m, uint32_t place) {
  return pl_model_offset(m, pl_node(s->ctx, s->nodes.at[place])->key);
}

shift pl_shift_between(const shift_space *s, const model *from, const model *to, uint64_t stride) {
  shift made = {.stride = stride};
  for (size_t i = 0; i < s->variables.size && pl_spend(s->ctx, 2); i++) {
    const uint32_t place = s->variables.at[i];
    const wide step = (wide)offset_in(s, to, place) - offset_in(s, from, place);
    if (step && can_shift(pl_node(s->ctx, s->nodes.at[place])))
      PUSH(s->ctx, made.variables, (shifted_variable){place, step});
  }
  return made;
}

shift pl_shift_of_item(const shift_space *s) {
  shift made = {.stride = 1};
  if (can_shift(pl_node(s->ctx, s->item)))
    PUSH(s->ctx, made.variables,
         (shifted_variable){place_of(s, s->item), pl_is_negation(s->item) ? -1 : 1});
  return made;
}

static wide step_of(const shift *by, uint32_t place) {
  size_t low = 0;
  for (size_t left = by->variables.size; left > 1; left -= left / 2)
    low += by->variables.at[low + left / 2].place <= place ? left / 2 : 0;
  return by->variables.size && by->variables.at[low].place == place ? by->variables.at[low].step
                                                                    : 0;
}

// Returns how many times the shift keeps every variable of the family, and the item, in range.
static uint64_t room_for(const shift_space *s, family f, const shift *next) {
  uint64_t most = (pl_width(s->ctx, s->item) - f.offset) / next->stride;
  for (size_t i = 0; i < next->variables.size && pl_spend(s->ctx, 2 + f.count); i++) {
    const shifted_variable v = next->variables.at[i];
    wide furthest = offset_in(s, f.base, v.place);
    for (size_t k = 0; k < f.count; k++) {
      const wide step = step_of(f.shifts[k], v.place);
      if ((step > 0) == (v.step > 0)) furthest += step * f.shifts[k]->times;
    }
    assert(v.step);
    const wide left = v.step > 0 ? pl_width(s->ctx, s->nodes.at[v.place]) - furthest : furthest;
    most = MIN(most, (uint64_t)(left / pl_magnitude(v.step)));
  }
  return most;
}

bool pl_survives_shift(const shift_space *s, family f, const shift *next, uint64_t times) {
  if (!next->variables.size || room_for(s, f, next) < times) return false;
  model *const m = pl_model_new(s->ctx, s->variables.size, true);
  for (size_t i = 0; m && i < s->variables.size && pl_tick(s->ctx, 3); i++) {
    const uint32_t place = s->variables.at[i];
    pl_model_set(m, pl_node(s->ctx, s->nodes.at[place])->key,
                 (uint64_t)(offset_in(s, f.base, place) + step_of(next, place) * times));
  }
  bool holds = m && pl_evaluate_atom(m, s->item) == f.offset + next->stride * times;
  for (size_t i = 0; i < s->formulas->size && holds; i++)
    holds = pl_evaluate(m, s->formulas->at[i]);
  pl_release(m);
  return holds && pl_ok(s->ctx);
}

// The formulas, with a counter for each shift in the place of the variables that move.
typedef struct {
  const shift_space *space;
  model *base;
  ARRAY(const shift *) shifts;
  ref_array counters; // pinned: an atom for each shift
  uint8_t *moves;     // by place
  integer *images;    // These are by place. Each that has been set is pinned.
  uint8_t *has_image;
  bool is_too_wide; // Some offset value does not fit an image.
} substitution;

static integer image_of(void *owner, ref atom) {
  substitution *const u = owner;
  const uint32_t place = place_of(u->space, atom);
  u->is_too_wide |= !u->has_image[place];
  return u->images[place];
}

static void set_image(const substitution *u, uint32_t place, integer image) {
  pl_pin_integer(u->space->ctx, u->images[place] = image);
  u->has_image[place] = true;
}

// Adds `weight` times the value of the variable, as a sum over the counters.
static void add_variable(const substitution *u, linear *l, uint32_t place, wide weight) {
  l->constant += weight * offset_in(u->space, u->base, place);
  for (size_t k = 0; k < u->shifts.size; k++)
    pl_linear_add(u->space->ctx, l, u->counters.at[k], weight * step_of(u->shifts.at[k], place));
}

// Returns the formula "atom + `rest` `how` 0", and frees `rest`. Nested sums are flattened, so that
// the offset values of their variables may take all 64 bits.
static ref compare(substitution *u, ref atom, linear rest, relation how) {
  context *const ctx = u->space->ctx;
  linear opened = {0};
  pl_linear_add(ctx, &opened, atom, 1);
  pl_linear_flatten(ctx, &opened, NULL, NULL);
  rest.constant += opened.constant;
  for (size_t i = 0; i < opened.terms.size && pl_spend(ctx, 3); i++) {
    term t = opened.terms.at[i];
    if (pl_is_negation(t.atom)) {
      rest.constant += t.weight * pl_width(ctx, t.atom);
      t = (term){pl_plain(t.atom), -t.weight};
    }
    if (pl_kind(ctx, t.atom) == NODE_INTEGER) {
      add_variable(u, &rest, place_of(u->space, t.atom), t.weight);
    } else {
      const integer image = image_of(u, t.atom);
      rest.constant += t.weight * image.low;
      pl_linear_add(ctx, &rest, image.atom, t.weight);
    }
  }
  const ref made = pl_ok(ctx) ? pl_linear_compare(ctx, &rest, how, ENCODING_AUTO) : REF_FALSE;
  RELEASE(ctx, opened.terms, rest.terms);
  return made;
}

// Takes the multiples of a constant divisor out of the dividend, since (7 * t + r) % 7 is r % 7. A
// solver would find that hard to prove for every t.
static integer divide_by_constant(substitution *u, ref division, int64_t divisor) {
  context *const ctx = u->space->ctx;
  const node n = *pl_node(ctx, division);
  const integer dividend = pl_image_of(ctx, (image_source){image_of, u}, pl_child(&n, 0));
  linear all = {.constant = (wide)dividend.low + pl_operand(&n, 0).low};
  pl_linear_add(ctx, &all, dividend.atom, 1);
  pl_linear_flatten(ctx, &all, NULL, NULL);
  accumulator multiples = {0}, rest = {.sum.constant = all.constant};
  for (const term *t = all.terms.at; t < all.terms.at + all.terms.size; t++) {
    const bool divides = t->weight % divisor == 0;
    pl_accumulate(ctx, divides ? &multiples : &rest, (integer){.atom = t->atom},
                  divides ? t->weight / divisor : t->weight);
  }
  RELEASE(ctx, all.terms);
  const integer whole = pl_accumulated(ctx, &multiples), left = pl_accumulated(ctx, &rest),
                by = pl_integer_constant(divisor);
  const integer value = n.kind == NODE_REMAINDER
                            ? pl_integer_modulo(ctx, left, by)
                            : pl_integer_add(ctx, whole, pl_integer_divide(ctx, left, by), 1);
  return pl_integer_add(ctx, value, pl_integer_constant(pl_own_integer(ctx, division).low), -1);
}

// Returns the value of the node's divisor if that is positive and does not move, and otherwise 0.
static int64_t constant_divisor(substitution *u, const node *n) {
  if (n->kind != NODE_QUOTIENT && n->kind != NODE_REMAINDER) return 0;
  const integer image = pl_image_of(u->space->ctx, (image_source){image_of, u}, pl_child(n, 1));
  return pl_is_fixed(image) ? (int64_t)MAX((wide)image.low + pl_operand(n, 1).low, 0) : 0;
}

static integer image_of_moving(substitution *u, uint32_t place) {
  context *const ctx = u->space->ctx;
  const node n = *pl_node(ctx, u->space->nodes.at[place]);
  if (n.kind == NODE_AT_LEAST || n.kind == NODE_EQUALS)
    return pl_integer_of(compare(u, n.first, (linear){.constant = -(wide)n.bound},
                                 n.kind == NODE_EQUALS ? RELATION_EQ : RELATION_GE));
  const int64_t divisor = constant_divisor(u, &n);
  if (divisor) return divide_by_constant(u, u->space->nodes.at[place], divisor);
  if (n.kind != NODE_INTEGER)
    return pl_rebuild_node(ctx, (image_source){image_of, u}, u->space->nodes.at[place]);

  linear l = {0};
  add_variable(u, &l, place, 1);
  pl_linear_normalise(ctx, &l);
  const integer made = {pl_ok(ctx) ? pl_linear_atom(ctx, &l) : REF_FALSE,
                        .low = (int64_t)l.constant};
  RELEASE(ctx, l.terms);
  return made;
}

// A node that does not move is the constant that it is in the base.
static void make_images(substitution *u) {
  const shift_space *const s = u->space;
  for (size_t k = 0; k < u->shifts.size; k++)
    for (size_t i = 0; i < u->shifts.at[k]->variables.size; i++)
      u->moves[u->shifts.at[k]->variables.at[i].place] = true;

  for (uint32_t place = 0; place < s->nodes.size && !u->is_too_wide && pl_tick(s->ctx, 3);
       place++) {
    const ref f = s->nodes.at[place];
    const node n = *pl_node(s->ctx, f);
    bool has_operands = true;
    for (uint32_t i = 0; i < pl_arity(&n); i++) {
      if (pl_constant(pl_child(&n, i))) continue;
      u->moves[place] |= u->moves[place_of(s, pl_child(&n, i))];
      has_operands &= u->has_image[place_of(s, pl_child(&n, i))];
    }
    pl_spend(s->ctx, pl_arity(&n));
    if (pl_width(s->ctx, f) > INT64_MAX || (n.kind == NODE_SUM && !has_operands)) continue;
    const integer image = u->moves[place]
                              ? image_of_moving(u, place)
                              : pl_integer_constant((int64_t)pl_evaluate_atom(u->base, f));
    if (pl_ok(s->ctx)) set_image(u, place, image);
  }
}

// Returns the formula that some formula fails or the item has not risen by the strides. It is not
// pinned.
static ref failure_of(substitution *u, uint64_t offset) {
  const shift_space *const s = u->space;
  linear out_of_step = {.constant = -(wide)offset};
  for (size_t k = 0; k < u->shifts.size; k++)
    pl_linear_add(s->ctx, &out_of_step, u->counters.at[k], -(wide)u->shifts.at[k]->stride);
  ref_array holding = {0};
  const ref in_step = compare(u, s->item, out_of_step, RELATION_EQ);
  PUSH(s->ctx, holding, in_step);
  for (size_t i = 0; i < s->formulas->size && pl_spend(s->ctx, 1); i++)
    PUSH(s->ctx, holding,
         pl_formula_image(s->ctx, (image_source){image_of, u}, s->formulas->at[i]));
  const ref all = pl_all(s->ctx, holding.at, holding.size);
  RELEASE(s->ctx, holding);
  return pl_negate(all);
}

static uint64_t times_before_failure(context *ctx, ref failure, ref times) {
  if (pl_is_false(failure)) return pl_width(ctx, times);
  session *const aside = pl_session_aside(ctx, &(solver_choice){0}, ENCODING_AUTO);
  if (!aside) return 0;
  pl_session_add(aside, &failure, 1);
  model *failing = NULL;
  uint64_t first = 0;
  const answer found = pl_find_least_value((value_search){NULL, aside, times}, 1, &failing, &first);
  pl_release(failing);
  pl_release(aside);
  return found == ANSWER_UNSATISFIABLE ? pl_width(ctx, times) : found ? first - 1 : 0;
}

static void add_counter(substitution *u, const shift *by, uint64_t times) {
  context *const ctx = u->space->ctx;
  PUSH(ctx, u->shifts, by);
  const integer made =
      pl_integer_variable(ctx, INT64_MIN, (int64_t)((wide)INT64_MIN + times), NULL);
  pl_keep(ctx, &u->counters, made.atom);
}

uint64_t pl_reach_of_shift(const shift_space *s, family f, const shift *next, uint64_t most) {
  context *const ctx = s->ctx;
  most = MIN(most, room_for(s, f, next));
  if (!most) return 0;
  pool owned = {0};
  substitution u = {s, f.base, .moves = TAKE(ctx, owned, uint8_t, s->nodes.size)};
  u.images = TAKE(ctx, owned, integer, s->nodes.size);
  u.has_image = TAKE(ctx, owned, uint8_t, s->nodes.size);
  for (size_t k = 0; k < f.count; k++) add_counter(&u, f.shifts[k], f.shifts[k]->times);
  add_counter(&u, next, most);

  if (pl_ok(ctx)) make_images(&u);
  const ref failure = pl_ok(ctx) && !u.is_too_wide ? failure_of(&u, f.offset) : REF_TRUE;
  // An operator's image is bounded by interval arithmetic, which can overflow where its values do
  // not.
  if (ctx->status == PLSAT_ERROR_RANGE) u.is_too_wide = pl_recover(ctx);
  const uint64_t reach =
      pl_ok(ctx) && !u.is_too_wide ? times_before_failure(ctx, failure, LAST(u.counters)) : 0;

  for (size_t place = 0; u.has_image && place < s->nodes.size; place++)
    if (u.has_image[place]) pl_unpin_integer(ctx, u.images[place]);
  pl_model_forget(f.base);
  pl_drop_all(ctx, &u.counters);
  RELEASE(ctx, u.shifts);
  pl_pool_free(ctx, &owned);
  return reach;
}
