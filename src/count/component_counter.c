// Model counting with component caching (Sang and others, 2004; Thurley, 2006). The count of a
// component is the sum of its counts with one variable true and false. In each branch the rest
// splits into components, whose counts multiply and are cached. A variable outside the projection
// is decided only when its component has no counted variable, and then one model is enough.
//
// For (x + y) * (x + z): with x true both others are free, which gives 4; with x false, 1.
#include "count/component_counter.h"

#include "count/learning.h"

// A component that is being counted, and the state of its present branch.
typedef struct frame {
  component whole;
  uint64_t began; // the task's work when the frame was pushed
  lit decision;
  bool is_last;                  // this is the second branch
  size_t assigned;               // the size of the trail before the decision
  size_t first_part, next_part;  // indices into the component stack
  uint64_t serials, learnt_uses; // of the cache and the assignment, before the decision
  natural sum, product;          // of the finished branches, and of this branch's finished parts
} frame;

void pl_component_counter_open(context *ctx, component_counter *x, const pb_formula *l,
                               heuristic how) {
  *x = (component_counter){ctx, how};
  x->is_refuted = !pl_assignment_open(ctx, &x->assignment, l) || !pl_probe_literals(&x->assignment);
  if (x->is_refuted) return;
  pl_rank_for(&x->assignment, how, &x->components.ranked);
  pl_components_open(&x->components, &x->assignment);
  for (size_t i = 0; i < x->components.ranked.size; i++)
    x->has_uncounted |= !l->is_counted.at[x->components.ranked.at[i]];
}

static void free_frames(component_counter *x) {
  for (size_t i = 0; i < x->frames.size; i++) {
    RELEASE(x->ctx, x->frames.at[i].sum, x->frames.at[i].product);
  }
  RELEASE(x->ctx, x->frames, x->spare);
}

void pl_component_counter_free(component_counter *x) {
  if (!x->ctx) return;
  free_frames(x);
  pl_cache_limit(x->ctx, &x->cache, 0);
  pl_components_free(x->ctx, &x->components);
  pl_assignment_free(&x->assignment);
  *x = (component_counter){0};
}

// Pure literal elimination is sound for the variables outside the projection.
static bool set_pure_literals(component_counter *x) {
  assignment *const a = &x->assignment;
  const component_stack *const parts = &x->components;
  for (size_t before = 0; x->has_uncounted && before < a->assigned;) {
    before = a->assigned;
    for (size_t i = 0; i < parts->ranks.size && pl_tick(x->ctx, 1); i++) {
      const lit l = pl_positive(parts->ranked.at[parts->ranks.at[i]]);
      if (pl_is_counted(a, l) || !pl_is_unset(a, l)) continue;
      const bool is_wanted = pl_is_needed(a, l);
      if (!is_wanted || !pl_is_needed(a, pl_not(l)))
        pl_decide_literal(a, pl_flip_if(l, !is_wanted));
    }
    if (!pl_unit_propagate(a)) return false;
  }
  return true;
}

static void mark_branch(const component_counter *x, frame *f) {
  f->assigned = x->assignment.assigned;
  f->first_part = f->next_part = x->components.found.size;
  f->serials = x->cache.serials;
  f->learnt_uses = x->assignment.learnt_uses;
  f->product.size = 0;
}

// The frame's component must have been read.
static void split_branch(component_counter *x, frame *f) {
  if (set_pure_literals(x))
    pl_natural_set_power(x->ctx, &f->product, pl_split_component(&x->components));
}

static void open_branch(component_counter *x, frame *f) {
  mark_branch(x, f);
  pl_decide_literal(&x->assignment, f->decision);
  if (pl_unit_propagate(&x->assignment)) {
    split_branch(x, f);
  } else if (pl_ok(x->ctx)) {
    pl_learn(&x->assignment, f->assigned);
    pl_count_conflict(x->ctx);
  }
}

// A learnt clause follows from the whole formula, and not from one component. It removes no model
// of a component as long as all other components are satisfiable. So if a branch has no model, the
// counts that were cached in it with the help of learnt clauses may be too low.
static void close_branch(component_counter *x, frame *f, bool has_models) {
  if (!has_models && f->learnt_uses != x->assignment.learnt_uses)
    pl_cache_forget_since(&x->cache, f->serials);
  pl_unassign(&x->assignment, f->assigned);
  pl_pop_components(&x->components, f->first_part);
}

static frame *push_frame(component_counter *x, component whole) {
  if (!EXTEND(x->ctx, x->frames, x->depth + 1)) return NULL;
  frame *const f = &x->frames.at[x->depth++];
  f->whole = whole;
  f->began = pl_work_done(x->ctx);
  f->is_last = false;
  f->sum.size = 0;
  pl_read_component(&x->components, whole);
  return f;
}

static cache_key key_of(const component_counter *x, component part) {
  return pl_cache_key(x->components.keys.at + part.start, part.size);
}

lit pl_find_count(component_counter *x, component part, natural *count) {
  return pl_cache_find(&x->cache, key_of(x, part), count);
}

static void take_next_part(component_counter *x, frame *f) {
  const component part = x->components.found.at[f->next_part++];
  natural known;
  if (pl_find_count(x, part, &known)) {
    pl_natural_multiply(x->ctx, &f->product, &known, &x->spare);
    return;
  }
  frame *const inner = push_frame(x, part);
  if (!inner) return;
  inner->decision = pl_choose_variable(&x->components, x->heuristic);
  open_branch(x, inner);
}

static void end_branch(component_counter *x, frame *f) {
  close_branch(x, f, f->product.size > 0);
  pl_natural_add(x->ctx, &f->sum, &f->product);
  if (!f->is_last && (pl_is_counted(&x->assignment, f->decision) || !f->sum.size)) {
    f->is_last = true;
    f->decision = pl_not(f->decision);
    pl_read_component(&x->components, f->whole);
    open_branch(x, f);
    return;
  }

  pl_cache_store(x->ctx, &x->cache, key_of(x, f->whole), &f->sum, f->decision,
                 pl_work_done(x->ctx) - f->began);
  x->depth--;
  pl_natural_multiply(x->ctx, &f[-1].product, &f->sum, &x->spare);
}

// The first frame has only the one branch that is open.
static void count_open_branch(component_counter *x, natural *count) {
  while (x->depth && pl_tick(x->ctx, 10)) {
    frame *const f = &x->frames.at[x->depth - 1];
    if (f->product.size && f->next_part < x->components.found.size) {
      take_next_part(x, f);
    } else if (x->depth > 1) {
      end_branch(x, f);
    } else {
      pl_natural_add(x->ctx, count, &f->product);
      if (!count->size) close_branch(x, f, false);
      x->depth = 0;
    }
  }
}

void pl_count_under(component_counter *x, const ref_array *assumed, natural *count) {
  assert(!x->depth);
  count->size = 0;
  frame *const f = x->is_refuted ? NULL : push_frame(x, x->components.found.at[0]);
  if (!f) return;
  mark_branch(x, f);
  if (pl_assume(&x->assignment, assumed)) split_branch(x, f);
  count_open_branch(x, count);
}

void pl_count_branch(component_counter *x, component whole, lit decision, natural *count) {
  assert(!x->depth);
  count->size = 0;
  frame *const f = push_frame(x, whole);
  if (!f) return;
  f->decision = decision;
  open_branch(x, f);
  count_open_branch(x, count);
}

// An unfinished branch may have no model, so it is closed as if it had none.
void pl_abandon_count(component_counter *x) {
  if (x->is_refuted) return;
  if (x->depth) close_branch(x, &x->frames.at[0], false);
  x->depth = 0;
  pl_unassign(&x->assignment, x->assignment.fixed);
  pl_pop_components(&x->components, 1);
}

void pl_component_counter_trim(component_counter *x, size_t cache_bytes) {
  if (!x->ctx) return;
  pl_abandon_count(x);
  free_frames(x);
  pl_cache_limit(x->ctx, &x->cache, cache_bytes);
}
