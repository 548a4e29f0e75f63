// The count of a component is the sum of its counts with one variable true and false. In each of
// those two branches the rest falls into components, whose counts multiply, and each of which is
// counted only the first time that it is met (Sang and others, 2004; Thurley, 2006). A variable
// that is not counted is decided only once its component has no counted one, and then one model is
// enough.
//
// For (x + y) * (x + z): with x, both others are free, which is 4; without it both are forced, 1.
#include "count/census.h"

#include "count/cache.h"
#include "count/components.h"
#include "count/learning.h"

#include <string.h>

// A component that is being counted, and the state of its present branch.
typedef struct {
  component whole;
  uint64_t began; // in work
  lit choice;
  bool is_last;                  // branch
  size_t assigned;               // before the choice
  size_t first_part, next_part;  // among the components
  uint64_t serials, learnt_uses; // of the cache and the assignment, before the choice
  natural sum, product;          // of the branches before, and of the parts so far
} frame;

struct census {
  context *ctx;
  ref_array formulas, items; // pinned
  encoder encoder;
  ledger ledger;
  bool is_refuted, has_uncounted;
  assignment assignment;
  component_stack components;
  cache cache;
  ARRAY(frame) frames; // those past `depth` keep their memory
  size_t depth;
  natural spare;
};

census *pl_census_new(context *ctx, census_subject given) {
  census *const c = NEW(ctx, census, 1);
  if (!c) return NULL;
  c->ctx = ctx;
  pl_keep_all(ctx, &c->formulas, given.formulas->at, given.formulas->size);
  pl_keep_all(ctx, &c->items, given.items->at, given.items->size);
  pl_write_ledger(ctx, &c->ledger, &c->encoder, given);
  c->is_refuted = !pl_ok(ctx) || !pl_assignment_open(ctx, &c->assignment, &c->ledger) ||
                  !pl_probe_literals(&c->assignment);
  RELEASE(ctx, c->ledger.clauses.lits);
  if (!c->is_refuted) pl_components_open(&c->components, &c->assignment);
  for (size_t i = 0; i < c->components.ranked.size; i++)
    c->has_uncounted |= !c->ledger.is_counted.at[c->components.ranked.at[i]];
  if (pl_ok(ctx)) return c;
  pl_census_free(c);
  return NULL;
}

static void free_frames(census *c) {
  for (size_t i = 0; i < c->frames.size; i++) {
    RELEASE(c->ctx, c->frames.at[i].sum);
    RELEASE(c->ctx, c->frames.at[i].product);
  }
  RELEASE(c->ctx, c->frames);
  RELEASE(c->ctx, c->spare);
}

void pl_census_free(census *c) {
  if (!c) return;
  context *const ctx = c->ctx;
  free_frames(c);
  pl_cache_limit(ctx, &c->cache, 0);
  pl_components_free(ctx, &c->components);
  pl_assignment_free(&c->assignment);
  pl_ledger_free(ctx, &c->ledger);
  pl_encoder_free(&c->encoder);
  pl_drop_all(ctx, &c->formulas);
  pl_drop_all(ctx, &c->items);
  pl_free(ctx, c);
}

bool pl_census_serves(const census *c, census_subject given) {
  for (size_t i = 0; i < given.assumable->size; i++) {
    const ref f = given.assumable->at[i];
    if (!pl_constant(f) && !pl_has_literal(&c->encoder, f)) return false;
  }
  return SAME_ITEMS(c->formulas, *given.formulas) && SAME_ITEMS(c->items, *given.items);
}

void pl_census_rest(census *c) {
  // The whole cache of a large product line, and a small part of any host's memory.
  enum { KEPT_BYTES = 16 << 20, SHARE_OF_ROOM = 8 };
  free_frames(c);
  pl_cache_limit(c->ctx, &c->cache, MIN((size_t)KEPT_BYTES, pl_room(c->ctx) / SHARE_OF_ROOM));
}

static bool is_counted(const census *c, lit l) { return c->ledger.is_counted.at[pl_variable(l)]; }

// In a row, the heavy terms go first: what it then needs has few values, as with the digits of a
// number from the top.
static lit heaviest_beside(const census *c, lit l) {
  const assignment *const a = &c->assignment;
  for (const uint32_t *i = pl_run_start(&a->terms, l); i < pl_run_end(&a->terms, pl_not(l)); i++) {
    const ledger_row given = c->ledger.rows.at[a->row_of[*i]];
    row_term best = c->ledger.terms.at[*i];
    for (size_t k = given.first; k < given.first + given.size; k++) {
      const row_term t = c->ledger.terms.at[k];
      if (t.weight > best.weight && pl_is_unset(a, t.literal) &&
          is_counted(c, t.literal) == is_counted(c, l))
        best = t;
    }
    pl_spend(c->ctx, given.size / 8);
    if (best.weight > c->ledger.terms.at[*i].weight && pl_row_need(a, a->row_of[*i]))
      return pl_positive(pl_variable(best.literal));
  }
  return l;
}

// Of the component that has been read.
static lit choose(const census *c) {
  enum { MOST_HOPS = 4 }; // rows can disagree on which term is heavier
  const component_stack *const parts = &c->components;
  size_t i = 0;
  while (i < parts->ranks.size && !c->ledger.is_counted.at[parts->ranked.at[parts->ranks.at[i]]])
    i++;
  lit choice = pl_positive(parts->ranked.at[parts->ranks.at[i < parts->ranks.size ? i : 0]]);
  for (lit last = LIT_FALSE, hops = 0; choice != last && hops < MOST_HOPS; hops++)
    choice = heaviest_beside(c, last = choice);
  return choice;
}

// A variable that is not counted, and that the constraints want only one way, can have that value.
static bool set_pure_literals(census *c) {
  assignment *const a = &c->assignment;
  const component_stack *const parts = &c->components;
  for (size_t before = 0; c->has_uncounted && before < a->assigned;) {
    before = a->assigned;
    for (size_t i = 0; i < parts->ranks.size && pl_tick(c->ctx, 1); i++) {
      const lit l = pl_positive(parts->ranked.at[parts->ranks.at[i]]);
      if (is_counted(c, l) || !pl_is_unset(a, l)) continue;
      const bool is_wanted = pl_is_needed(a, l);
      if (!is_wanted || !pl_is_needed(a, pl_not(l))) pl_choose(a, pl_flip_if(l, !is_wanted));
    }
    if (!pl_deduce(a)) return false;
  }
  return true;
}

static void mark_branch(const census *c, frame *f) {
  f->assigned = c->assignment.assigned;
  f->first_part = f->next_part = c->components.found.size;
  f->serials = c->cache.serials;
  f->learnt_uses = c->assignment.learnt_uses;
  f->product.size = 0;
}

// The frame's component must have been read.
static void split_branch(census *c, frame *f) {
  if (set_pure_literals(c))
    pl_natural_set_power(c->ctx, &f->product, pl_split_component(&c->components));
}

static void open_branch(census *c, frame *f) {
  mark_branch(c, f);
  pl_choose(&c->assignment, f->choice);
  if (pl_deduce(&c->assignment)) {
    split_branch(c, f);
  } else if (pl_ok(c->ctx)) {
    pl_learn(&c->assignment, f->assigned);
    pl_count_conflict(c->ctx);
  }
}

// A learnt clause follows from the whole problem, and not from one component. It takes no model
// from a component as long as all the others have one. So if a branch has none, the counts that it
// has found with the help of such clauses may be too low.
static void close_branch(census *c, frame *f, bool has_models) {
  if (!has_models && f->learnt_uses != c->assignment.learnt_uses)
    pl_cache_forget_since(&c->cache, f->serials);
  pl_unset(&c->assignment, f->assigned);
  pl_pop_components(&c->components, f->first_part);
}

static frame *push_frame(census *c, component whole) {
  if (!EXTEND(c->ctx, c->frames, c->depth + 1)) return NULL;
  frame *const f = &c->frames.at[c->depth++];
  f->whole = whole;
  f->began = pl_work_done(c->ctx);
  f->is_last = false;
  f->sum.size = 0;
  pl_read_component(&c->components, whole);
  return f;
}

static cache_key key_of(const census *c, component part) {
  return pl_cache_key(c->components.keys.at + part.start, part.size);
}

static void take_next_part(census *c, frame *f) {
  const component part = c->components.found.at[f->next_part++];
  natural known;
  if (pl_cache_find(&c->cache, key_of(c, part), &known)) {
    pl_natural_multiply(c->ctx, &f->product, &known, &c->spare);
    return;
  }
  frame *const inner = push_frame(c, part);
  if (!inner) return;
  inner->choice = choose(c);
  open_branch(c, inner);
}

static void end_branch(census *c, frame *f) {
  close_branch(c, f, f->product.size > 0);
  pl_natural_add(c->ctx, &f->sum, &f->product);
  if (!f->is_last && (is_counted(c, f->choice) || !f->sum.size)) {
    f->is_last = true;
    f->choice = pl_not(f->choice);
    pl_read_component(&c->components, f->whole);
    open_branch(c, f);
    return;
  }

  pl_cache_store(c->ctx, &c->cache, key_of(c, f->whole), &f->sum, pl_work_done(c->ctx) - f->began);
  c->depth--;
  pl_natural_multiply(c->ctx, &f[-1].product, &f->sum, &c->spare);
}

static bool assume(census *c, const ref_array *assumed) {
  assignment *const a = &c->assignment;
  for (size_t i = 0; i < assumed->size; i++) {
    const lit l = pl_literal_of(&c->encoder, assumed->at[i]);
    if (a->is_true[pl_not(l)]) return false;
    if (!a->is_true[l]) pl_choose(a, l);
  }
  return pl_deduce(a);
}

// The first frame has one branch, whose choice is the assumptions.
void pl_census_count(census *c, const ref_array *assumed, natural *count) {
  count->size = 0;
  frame *f = c->is_refuted ? NULL : push_frame(c, c->components.found.at[0]);
  if (!f) return;
  mark_branch(c, f);
  if (assume(c, assumed)) split_branch(c, f);
  while (pl_tick(c->ctx, 10)) {
    f = &c->frames.at[c->depth - 1];
    if (f->product.size && f->next_part < c->components.found.size)
      take_next_part(c, f);
    else if (c->depth > 1)
      end_branch(c, f);
    else
      break;
  }

  f = &c->frames.at[0];
  if (pl_ok(c->ctx)) pl_natural_add(c->ctx, count, &f->product);
  close_branch(c, f, count->size > 0);
  c->depth = 0;
}
