// The count of a component is the sum of its counts with one variable true and false. In each of
// those two branches the rest falls into components, whose counts multiply, and each of which is
// counted only the first time that it is met (Sang and others, 2004; Thurley, 2006). A variable
// that is not counted is decided only once its component has no counted one, and then one model is
// enough.
//
// For (x + y) * (x + z): with x, both others are free, which is 4; without it both are forced, 1.
#include "count/component_counter.h"

#include "count/learning.h"

// A component that is being counted, and the state of its present branch.
typedef struct frame {
  component whole;
  uint64_t began; // in work
  lit choice;
  bool is_last;                  // branch
  size_t assigned;               // before the choice
  size_t first_part, next_part;  // among the components
  uint64_t serials, learnt_uses; // of the cache and the assignment, before the choice
  natural sum, product;          // of the branches before, and of the parts so far
} frame;

void pl_reckoner_open(context *ctx, reckoner *x, const ledger *l, policy how) {
  *x = (reckoner){ctx, how};
  x->is_refuted = !pl_assignment_open(ctx, &x->assignment, l) || !pl_probe_literals(&x->assignment);
  if (x->is_refuted) return;
  pl_rank_for(&x->assignment, how, &x->components.ranked);
  pl_components_open(&x->components, &x->assignment);
  for (size_t i = 0; i < x->components.ranked.size; i++)
    x->has_uncounted |= !l->is_counted.at[x->components.ranked.at[i]];
}

static void free_frames(reckoner *x) {
  for (size_t i = 0; i < x->frames.size; i++) {
    RELEASE(x->ctx, x->frames.at[i].sum);
    RELEASE(x->ctx, x->frames.at[i].product);
  }
  RELEASE(x->ctx, x->frames);
  RELEASE(x->ctx, x->spare);
}

void pl_reckoner_free(reckoner *x) {
  if (!x->ctx) return;
  free_frames(x);
  pl_cache_limit(x->ctx, &x->cache, 0);
  pl_components_free(x->ctx, &x->components);
  pl_assignment_free(&x->assignment);
  *x = (reckoner){0};
}

// A variable that is not counted, and that the constraints want only one way, can have that value.
static bool set_pure_literals(reckoner *x) {
  assignment *const a = &x->assignment;
  const component_stack *const parts = &x->components;
  for (size_t before = 0; x->has_uncounted && before < a->assigned;) {
    before = a->assigned;
    for (size_t i = 0; i < parts->ranks.size && pl_tick(x->ctx, 1); i++) {
      const lit l = pl_positive(parts->ranked.at[parts->ranks.at[i]]);
      if (pl_is_counted(a, l) || !pl_is_unset(a, l)) continue;
      const bool is_wanted = pl_is_needed(a, l);
      if (!is_wanted || !pl_is_needed(a, pl_not(l))) pl_choose(a, pl_flip_if(l, !is_wanted));
    }
    if (!pl_deduce(a)) return false;
  }
  return true;
}

static void mark_branch(const reckoner *x, frame *f) {
  f->assigned = x->assignment.assigned;
  f->first_part = f->next_part = x->components.found.size;
  f->serials = x->cache.serials;
  f->learnt_uses = x->assignment.learnt_uses;
  f->product.size = 0;
}

// The frame's component must have been read.
static void split_branch(reckoner *x, frame *f) {
  if (set_pure_literals(x))
    pl_natural_set_power(x->ctx, &f->product, pl_split_component(&x->components));
}

static void open_branch(reckoner *x, frame *f) {
  mark_branch(x, f);
  pl_choose(&x->assignment, f->choice);
  if (pl_deduce(&x->assignment)) {
    split_branch(x, f);
  } else if (pl_ok(x->ctx)) {
    pl_learn(&x->assignment, f->assigned);
    pl_count_conflict(x->ctx);
  }
}

// A learnt clause follows from the whole problem, and not from one component. It takes no model
// from a component as long as all the others have one. So if a branch has none, the counts that it
// has found with the help of such clauses may be too low.
static void close_branch(reckoner *x, frame *f, bool has_models) {
  if (!has_models && f->learnt_uses != x->assignment.learnt_uses)
    pl_cache_forget_since(&x->cache, f->serials);
  pl_unset(&x->assignment, f->assigned);
  pl_pop_components(&x->components, f->first_part);
}

static frame *push_frame(reckoner *x, component whole) {
  if (!EXTEND(x->ctx, x->frames, x->depth + 1)) return NULL;
  frame *const f = &x->frames.at[x->depth++];
  f->whole = whole;
  f->began = pl_work_done(x->ctx);
  f->is_last = false;
  f->sum.size = 0;
  pl_read_component(&x->components, whole);
  return f;
}

static cache_key key_of(const reckoner *x, component part) {
  return pl_cache_key(x->components.keys.at + part.start, part.size);
}

static void take_next_part(reckoner *x, frame *f) {
  const component part = x->components.found.at[f->next_part++];
  natural known;
  if (pl_cache_find(&x->cache, key_of(x, part), &known)) {
    pl_natural_multiply(x->ctx, &f->product, &known, &x->spare);
    return;
  }
  frame *const inner = push_frame(x, part);
  if (!inner) return;
  inner->choice = pl_choose_variable(&x->components, x->policy);
  open_branch(x, inner);
}

static void end_branch(reckoner *x, frame *f) {
  close_branch(x, f, f->product.size > 0);
  pl_natural_add(x->ctx, &f->sum, &f->product);
  if (!f->is_last && (pl_is_counted(&x->assignment, f->choice) || !f->sum.size)) {
    f->is_last = true;
    f->choice = pl_not(f->choice);
    pl_read_component(&x->components, f->whole);
    open_branch(x, f);
    return;
  }

  pl_cache_store(x->ctx, &x->cache, key_of(x, f->whole), &f->sum, pl_work_done(x->ctx) - f->began);
  x->depth--;
  pl_natural_multiply(x->ctx, &f[-1].product, &f->sum, &x->spare);
}

// The first frame has one branch, whose choice is the assumptions.
void pl_reckon(reckoner *x, const ref_array *assumed) {
  assert(!x->depth);
  frame *const f =
      x->is_refuted || !pl_ok(x->ctx) ? NULL : push_frame(x, x->components.found.at[0]);
  if (!f) return;
  mark_branch(x, f);
  if (pl_assume(&x->assignment, assumed)) split_branch(x, f);
}

static void end_count(reckoner *x, bool has_models) {
  if (x->depth) close_branch(x, &x->frames.at[0], has_models);
  x->depth = 0;
}

bool pl_reckon_further(reckoner *x, uint64_t work, natural *count) {
  const uint64_t end = pl_work_done(x->ctx) + work;
  count->size = 0;
  while (x->depth && pl_tick(x->ctx, 10) && pl_work_done(x->ctx) < end) {
    frame *const f = &x->frames.at[x->depth - 1];
    if (f->product.size && f->next_part < x->components.found.size) {
      take_next_part(x, f);
    } else if (x->depth > 1) {
      end_branch(x, f);
    } else {
      pl_natural_add(x->ctx, count, &f->product);
      end_count(x, count->size > 0);
    }
  }
  return !x->depth && pl_ok(x->ctx);
}

// A branch that is left open may have no model.
void pl_reckoner_rest(reckoner *x, size_t cache_bytes) {
  if (!x->ctx) return;
  end_count(x, false);
  free_frames(x);
  pl_cache_limit(x->ctx, &x->cache, cache_bytes);
}
