// For example, `left == top + width + 4` defines `left`. Every sum that has `left` is built again
// with the expression, and the equation gives way to the two bounds of `left`.
#include "model/presolve/substitution.h"

#include <string.h>

#include "base/task.h"
#include "base/tuning.h"
#include "formula/images.h"

// These are the flags of a node's cell.
enum {
  SCANNED = 1,
  FROZEN = 2,   // It is below a node that is better off with a variable than with a sum.
  REPLACED = 4, // It is a variable, and `images` has its definition.
  OPEN = 8,     // Its children are being rebuilt.
  REBUILT = 16,
};

typedef struct {
  context *ctx;
  sparse cells;          // The value of a cell is a place in `images`, from 1.
  ARRAY(integer) images; // They are pinned. Each is the value of an atom, from 0.
  ref_array stack;
} rewriter;

static cell *cell_of(rewriter *w, ref f) { return pl_cell(w->ctx, &w->cells, pl_index(f)); }

static void set_image(rewriter *w, ref f, integer image, uint32_t flags) {
  if (!PUSH(w->ctx, w->images, image)) return;
  pl_pin_integer(w->ctx, image);
  *cell_of(w, f) = (cell){(uint32_t)w->images.size, cell_of(w, f)->flags | flags};
}

static integer plain_image(void *owner, ref atom) {
  rewriter *const w = owner;
  const uint32_t place = cell_of(w, atom)->value;
  return place ? w->images.at[place - 1] : pl_integer_of(atom);
}

static integer image_of(rewriter *w, ref atom) {
  return pl_image_of(w->ctx, (image_source){plain_image, w}, atom);
}

// Other kinds of node keep their operands. So do wide numbers, which leaves room for sums to grow.
static bool can_rebuild(const context *ctx, ref f) {
  const node_kind kind = pl_kind(ctx, f);
  if (pl_width(ctx, f) >> 48) return false;
  if (kind == NODE_AT_LEAST || kind == NODE_EQUALS)
    return !(pl_width(ctx, pl_node(ctx, f)->first) >> 48);
  return kind <= NODE_ITE || kind == NODE_ALL || kind == NODE_SUM || kind == NODE_INTEGER ||
         kind == NODE_PRODUCT || (kind >= NODE_MAX && kind <= NODE_ABS);
}

// Marks the nodes below `root`. An equality that is not a conjunct freezes its variables, because a
// variable can have a literal for each value, and a sum cannot.
static void scan(rewriter *w, ref root, bool freezes) {
  PUSH(w->ctx, w->stack, pl_negate_if(pl_plain(root), freezes)); // The sign says "freeze".
  while (w->stack.size && pl_tick(w->ctx, 2)) {
    const ref f = POP(w->stack);
    const bool is_frozen =
        pl_is_negation(f) || !can_rebuild(w->ctx, f) || pl_kind(w->ctx, f) == NODE_EQUALS;
    if (cell_of(w, f)->flags & (is_frozen ? FROZEN : SCANNED)) continue;
    cell_of(w, f)->flags |= SCANNED | (is_frozen ? FROZEN : 0);
    const node *const n = pl_node(w->ctx, f);
    for (uint32_t i = 0; i < pl_arity(n); i++)
      PUSH(w->ctx, w->stack, pl_negate_if(pl_plain(pl_child(n, i)), is_frozen));
  }
}

static bool is_equation(const context *ctx, ref f) {
  return !pl_is_negation(f) && pl_kind(ctx, f) == NODE_EQUALS && can_rebuild(ctx, f);
}

static void scan_all(rewriter *w, const formulation *f) {
  for (size_t i = 0; i < f->hard.size; i++) {
    const ref next = f->hard.at[i];
    scan(w, is_equation(w->ctx, next) ? pl_node(w->ctx, next)->first : next, false);
  }
  for (size_t i = 0; i < f->soft.formulas.size; i++) scan(w, f->soft.formulas.at[i], false);
  for (size_t i = 0; i < f->strategy.items.size; i++) scan(w, f->strategy.items.at[i].atom, true);
  scan(w, f->objective, false);
}

// A variable is replaced only if it spans half the sum's width, or is the only term of its sign.
// Any other equation, such as `x + y == 10`, is a constraint that is best left as it is.
static bool names_the_rest(rewriter *w, const node *sum, uint32_t i) {
  const ref v = pl_child(sum, i);
  const node *const n = pl_node(w->ctx, v);
  if (n->kind != NODE_INTEGER || pl_offset_count(n) || pl_weights(sum)[i] != 1 ||
      cell_of(w, v)->flags & (FROZEN | REPLACED))
    return false;
  if (2 * pl_width(w->ctx, v) >= pl_words(sum)[WORD_WIDTH]) return true;
  for (uint32_t k = 0; k < sum->length; k++)
    if (k != i && pl_is_negation(pl_child(sum, k)) == pl_is_negation(v)) return false;
  return true;
}

// Returns the variable that the equation now defines, or REF_FALSE.
static ref define_by_sum(rewriter *w, ref equation) {
  const node n = *pl_node(w->ctx, equation), sum = *pl_node(w->ctx, n.first);
  uint32_t place = sum.kind == NODE_SUM ? sum.length : 0;
  while (place && !names_the_rest(w, &sum, place - 1)) place--;
  if (!place) return REF_FALSE;

  const ref v = pl_child(&sum, place - 1);
  const wide sign = pl_is_negation(v) ? -1 : 1;
  accumulator rest = {.sum.constant = sign * n.bound + (sign < 0 ? pl_width(w->ctx, v) : 0)};
  for (uint32_t i = 0; i < sum.length; i++)
    if (i + 1 != place)
      pl_linear_add(w->ctx, &rest.sum, pl_child(&sum, i), -sign * pl_weights(&sum)[i]);
  set_image(w, v, pl_accumulated(w->ctx, &rest), REPLACED);
  return v;
}

// The conjunct stays, so a constant can replace its variable in some places and not in others.
static bool define_as_constant(rewriter *w, ref conjunct) {
  const node n = *pl_node(w->ctx, conjunct);
  const bool is_value = is_equation(w->ctx, conjunct) && pl_kind(w->ctx, n.first) == NODE_INTEGER;
  const ref v = is_value ? n.first : conjunct;
  if ((!is_value && n.kind != NODE_VARIABLE) || cell_of(w, v)->value) return false;
  set_image(w, v, pl_integer_constant(is_value ? (int64_t)n.bound : !pl_is_negation(v)),
            REBUILT | FROZEN);
  return true;
}

// Its children have been rebuilt. A chain of definitions is cut where its sums grow too long.
static void finish_node(rewriter *w, ref f) {
  context *const ctx = w->ctx;
  const node n = *pl_node(ctx, f);
  if (cell_of(w, f)->flags & REPLACED) {
    const integer given = w->images.at[cell_of(w, f)->value - 1];
    const integer value =
        pl_integer_add(ctx, image_of(w, given.atom), pl_integer_constant(given.low), 1);
    const size_t longest =
        pl_arity(pl_node(ctx, given.atom)) + pl_tuning(ctx)->presolve.most_fill_in;
    if (pl_arity(pl_node(ctx, pl_integer_flatten(ctx, value).atom)) > longest)
      *cell_of(w, f) = (cell){0};
    else
      set_image(w, f, value, 0);
  }
  bool has_changed = false;
  for (uint32_t i = 0; can_rebuild(ctx, f) && i < pl_arity(&n); i++)
    has_changed |= cell_of(w, pl_child(&n, i))->value != 0;
  if (has_changed) set_image(w, f, pl_rebuild_node(ctx, (image_source){plain_image, w}, f), 0);
  cell_of(w, f)->flags = (cell_of(w, f)->flags & REPLACED) | REBUILT;
}

// The newest open definition is on the cycle, so its variable stays.
static void break_cycle(rewriter *w) {
  while ((cell_of(w, LAST(w->stack))->flags & (OPEN | REPLACED)) != (OPEN | REPLACED) ||
         !pl_is_negation(LAST(w->stack))) {
    const ref f = POP(w->stack);
    if (pl_is_negation(f)) cell_of(w, f)->flags &= ~(uint32_t)OPEN;
  }
  *cell_of(w, POP(w->stack)) = (cell){0, REBUILT};
}

// Depth first. On the stack, the sign of a node says that its children have been pushed.
static void rebuild(rewriter *w, ref root) {
  context *const ctx = w->ctx;
  PUSH(ctx, w->stack, pl_plain(root));
  while (w->stack.size && pl_ok(ctx) && pl_tick(ctx, 3)) {
    const ref f = LAST(w->stack);
    cell *const own = cell_of(w, f);
    if (pl_is_negation(f)) {
      finish_node(w, pl_plain(POP(w->stack)));
    } else if (own->flags & REBUILT) {
      w->stack.size--;
    } else if (own->flags & OPEN) {
      break_cycle(w);
    } else {
      own->flags |= OPEN;
      LAST(w->stack) = pl_negate(f);
      if (own->flags & REPLACED) PUSH(ctx, w->stack, pl_plain(w->images.at[own->value - 1].atom));
      for (uint32_t i = can_rebuild(ctx, f) ? pl_arity(pl_node(ctx, f)) : 0; i--;)
        PUSH(ctx, w->stack, pl_plain(pl_child(pl_node(ctx, f), i)));
    }
  }
}

static ref rebuilt(rewriter *w, ref f) {
  rebuild(w, f);
  return pl_formula_image(w->ctx, (image_source){plain_image, w}, f);
}

static void rewrite_conjunct(rewriter *w, ref f, ref v, formulation *out,
                             definition_array *removed) {
  context *const ctx = w->ctx;
  rebuild(w, v);
  if (!(cell_of(w, v)->flags & REPLACED) || !pl_ok(ctx)) {
    pl_keep(ctx, &out->hard, pl_is_true(v) ? f : rebuilt(w, f));
    return;
  }
  const integer value = image_of(w, v), most = pl_integer_constant((int64_t)pl_width(ctx, v));
  pl_keep(ctx, &out->hard,
          pl_integer_compare(ctx, value, RELATION_GE, pl_integer_constant(0), ENCODING_AUTO));
  pl_keep(ctx, &out->hard, pl_integer_compare(ctx, value, RELATION_LE, most, ENCODING_AUTO));
  if (!PUSH(ctx, *removed, (definition){v, value})) return;
  pl_pin(ctx, v);
  pl_pin_integer(ctx, value);
}

// Returns whether any conjunct defines a variable. In `defined`, REF_TRUE stands for a constant.
static bool find_definitions(rewriter *w, const formulation *f, ref_array *defined) {
  bool has_any = false, has_scanned = false;
  for (size_t i = 0; i < f->hard.size && pl_tick(w->ctx, 1); i++) {
    const bool is_constant = define_as_constant(w, f->hard.at[i]);
    has_any |= is_constant;
    PUSH(w->ctx, *defined, pl_truth(is_constant));
  }
  for (size_t i = 0; i < defined->size && pl_ok(w->ctx) && pl_tick(w->ctx, 1); i++) {
    if (!is_equation(w->ctx, f->hard.at[i]) || pl_is_true(defined->at[i])) continue;
    if (!has_scanned) scan_all(w, f);
    has_scanned = true;
    defined->at[i] = pl_plain(define_by_sum(w, f->hard.at[i]));
    has_any |= !pl_constant(defined->at[i]);
  }
  return has_any && pl_ok(w->ctx);
}

static void drop_definitions(context *ctx, definition_array *removed, size_t size) {
  while (removed->size > size) {
    pl_unpin(ctx, LAST(*removed).variable);
    pl_unpin_integer(ctx, POP(*removed).value);
  }
}

// Returns whether anything has changed. If a sum would overflow, nothing does.
static bool substitute_once(rewriter *w, formulation *f, definition_array *removed) {
  context *const ctx = w->ctx;
  const size_t before = removed->size;
  ref_array defined = {0};
  formulation out = {0};
  bool has_changed = find_definitions(w, f, &defined);
  if (has_changed) {
    for (size_t i = 0; i < f->hard.size && pl_ok(ctx); i++)
      rewrite_conjunct(w, f->hard.at[i], defined.at[i], &out, removed);
    for (size_t i = 0; i < f->soft.formulas.size && pl_ok(ctx); i++)
      pl_soft_add(ctx, &out.soft, rebuilt(w, f->soft.formulas.at[i]), f->soft.weights.at[i]);
    rebuild(w, f->objective);
    const integer objective = image_of(w, f->objective);
    pl_set_objective(ctx, &out, objective.atom);
    out.constant = f->constant + objective.low;
    out.strategy = pl_strategy_copy(ctx, &f->strategy);
    has_changed = !SAME_ITEMS(out.hard, f->hard) ||
                  !SAME_ITEMS(out.soft.formulas, f->soft.formulas) ||
                  !pl_same(out.objective, f->objective);
    has_changed &= pl_ok(ctx) && pl_width(ctx, out.objective) <=
                                     MAX(pl_width(ctx, f->objective), (uint64_t)1 << 48);
  }
  if (ctx->status == PLSAT_ERROR_RANGE) pl_recover(ctx);
  if (has_changed) {
    pl_formulation_free(ctx, f);
    *f = pl_formulation_copy(ctx, &out);
  } else {
    drop_definitions(ctx, removed, before);
  }
  pl_formulation_free(ctx, &out);
  RELEASE(ctx, defined);
  return has_changed;
}

// Returns the equation at which the inequality is tight, if it is "a + rest >= k", and `rest` alone
// cannot exceed k. Otherwise it returns REF_FALSE.
static ref tight_form(rewriter *w, ref inequality, ref a) {
  const node n = *pl_node(w->ctx, inequality);
  if (n.kind != NODE_AT_LEAST || !can_rebuild(w->ctx, inequality)) return REF_FALSE;
  const node sum = *pl_node(w->ctx, n.first);
  const bool flip = pl_is_negation(inequality);
  uint32_t place = sum.kind == NODE_SUM ? sum.length : 0;
  while (place && !pl_same(pl_negate_if(pl_child(&sum, place - 1), flip), a)) place--;
  const uint64_t width = pl_width(w->ctx, n.first), k = flip ? width - n.bound + 1 : n.bound;
  if (!place || pl_weights(&sum)[place - 1] != 1 || width - pl_width(w->ctx, a) > k)
    return REF_FALSE;
  for (uint32_t i = 0; i < sum.length; i++)
    if (i + 1 != place) scan(w, pl_child(&sum, i), false);
  return pl_atom_equals(w->ctx, n.first, n.bound - flip);
}

// If the objective is a variable that occurs in just one inequality, as in "maximise z, where
// z <= count", then that inequality is tight in an optimum. It becomes the variable's definition.
static void tighten_objective(context *ctx, formulation *f) {
  const node *const n = pl_node(ctx, f->objective);
  if (n->kind != NODE_INTEGER || pl_offset_count(n) || f->strategy.items.size) return;
  rewriter w = {ctx};
  ref *tight = NULL, equation = REF_FALSE;
  for (size_t i = 0; i < f->hard.size && pl_ok(ctx); i++) {
    if (!tight) equation = tight_form(&w, f->hard.at[i], f->objective);
    if (tight || pl_constant(equation)) {
      scan(&w, f->hard.at[i], false);
    } else {
      tight = &f->hard.at[i];
      pl_pin(ctx, equation);
    }
  }
  for (size_t i = 0; i < f->soft.formulas.size; i++) scan(&w, f->soft.formulas.at[i], false);
  const bool replaces = tight && !cell_of(&w, f->objective)->flags && pl_ok(ctx);
  if (tight) pl_unpin(ctx, replaces ? *tight : equation);
  if (replaces) *tight = equation;
  RELEASE(ctx, w.stack);
  pl_sparse_free(ctx, &w.cells);
}

void pl_substitute_variables(context *ctx, formulation *f, definition_array *removed) {
  tighten_objective(ctx, f);
  bool has_changed = true;
  for (uint32_t round = 0;
       has_changed && round < pl_tuning(ctx)->presolve.most_rounds && pl_ok(ctx); round++) {
    rewriter w = {ctx};
    has_changed = substitute_once(&w, f, removed);
    while (w.images.size) pl_unpin_integer(ctx, POP(w.images));
    RELEASE(ctx, w.images, w.stack);
    pl_sparse_free(ctx, &w.cells);
  }
}

void pl_definitions_free(context *ctx, definition_array *removed) {
  drop_definitions(ctx, removed, 0);
  RELEASE(ctx, *removed);
}
