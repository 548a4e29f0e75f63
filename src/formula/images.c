#include "formula/images.h"

#include "formula/global.h"
#include "formula/operators.h"

typedef struct {
  context *ctx;
  image_source images;
  node given;
} rebuilding;

integer pl_image_of(context *ctx, image_source images, ref atom) {
  if (pl_constant(atom)) return pl_integer_of(atom);
  const integer own = images.of(images.owner, pl_plain(atom));
  if (!pl_is_negation(atom)) return own;
  const wide low = (wide)pl_width(ctx, atom) - pl_high(ctx, own);
  if (!pl_fits(low)) pl_fail_range(ctx);
  return (integer){pl_negate_if(own.atom, !pl_is_fixed(own)), .low = (int64_t)low};
}

static integer shifted(context *ctx, integer a, int64_t by) {
  return pl_integer_add(ctx, a, pl_integer_constant(by), 1);
}

static integer operand_image(const rebuilding *r, uint32_t i) {
  const integer own = pl_operand(&r->given, i);
  return shifted(r->ctx, pl_image_of(r->ctx, r->images, own.atom), own.low);
}

// Returns the images of the operands from `first` up to `end`, which the caller frees, or null.
static integer *operand_images(const rebuilding *r, uint32_t first, uint32_t end) {
  integer *const all = NEW(r->ctx, integer, end - first);
  for (uint32_t i = first; all && i < end && pl_spend(r->ctx, 2); i++)
    all[i - first] = operand_image(r, i);
  if (pl_ok(r->ctx)) return all;
  pl_free(r->ctx, all);
  return NULL;
}

static integer rebuild_element(const rebuilding *r) {
  const int64_t before_first = pl_first_index(&r->given) - 1, count = r->given.length - 1;
  const integer index = shifted(r->ctx, operand_image(r, 0), -before_first);
  const int64_t first = MIN(MAX(index.low, 1), count),
                last = MIN(MAX(pl_high(r->ctx, index), 1), count);
  if (first == last) return operand_image(r, (uint32_t)first);
  integer *const items = operand_images(r, (uint32_t)first, (uint32_t)last + 1);
  if (!items) return pl_integer_constant(0);
  const integer made = pl_integer_element(r->ctx, shifted(r->ctx, index, 1 - first), items,
                                          (size_t)(last - first + 1));
  pl_free(r->ctx, items);
  return made;
}

static integer rebuild_operator(const rebuilding *r) {
  context *const ctx = r->ctx;
  const node *const n = &r->given;
  if (n->kind == NODE_ELEMENT) return rebuild_element(r);
  integer *const o = operand_images(r, 0, n->length);
  if (!o) return pl_integer_constant(0);
  const bool divides = n->kind == NODE_QUOTIENT || n->kind == NODE_REMAINDER;
  if (divides && pl_is_fixed(o[1]) && !o[1].low) o[1].low = 1; // The node itself divides by 1 then.
  const integer made = n->kind == NODE_PRODUCT     ? pl_integer_multiply(ctx, o[0], o[1])
                       : n->kind == NODE_QUOTIENT  ? pl_integer_divide(ctx, o[0], o[1])
                       : n->kind == NODE_REMAINDER ? pl_integer_modulo(ctx, o[0], o[1])
                       : n->kind == NODE_ABS       ? pl_integer_abs(ctx, o[0])
                       : n->kind == NODE_MAX       ? pl_integer_max(ctx, o, n->length)
                                                   : pl_integer_min(ctx, o, n->length);
  pl_free(ctx, o);
  return made;
}

static integer rebuild_number(const rebuilding *r) {
  const node *const n = &r->given;
  if (n->kind >= NODE_PRODUCT) {
    integer value = rebuild_operator(r);
    value.undefined = REF_FALSE;
    return pl_integer_add(r->ctx, value, pl_integer_constant((int64_t)pl_words(n)[WORD_LOW]), -1);
  }
  accumulator total = {0};
  for (uint32_t i = 0; i < n->length; i++)
    pl_accumulate(r->ctx, &total, pl_image_of(r->ctx, r->images, pl_child(n, i)),
                  n->kind == NODE_SUM ? pl_weights(n)[i] : 1);
  return pl_accumulated(r->ctx, &total);
}

// An auxiliary node that has only data, such as a matrix, has no value to be replaced by.
static bool is_data(const context *ctx, ref atom) {
  const node *const n = pl_node(ctx, atom);
  return n->kind == NODE_GLOBAL && pl_global_kind(n)->is_auxiliary && n->length == 1 &&
         pl_constant(pl_child(n, 0));
}

static ref rebuild_global(const rebuilding *r) {
  const node *const n = &r->given;
  global_builder b = {.value_literals = (uint32_t)pl_words(n)[WORD_GLOBAL_HEADER]};
  for (uint32_t i = 0; i < n->length && pl_ok(r->ctx); i++)
    pl_add_operand(r->ctx, &b,
                   is_data(r->ctx, pl_child(n, i)) ? pl_operand(n, i) : operand_image(r, i));
  pl_add_data(r->ctx, &b, pl_data(n), pl_data_count(n));
  return pl_build_global(r->ctx, &b, pl_global_kind(n));
}

static ref rebuild_clauses(const rebuilding *r, ref f, const ref *items) {
  const clauses list = pl_clauses_of(r->ctx, f);
  ref_array all = {0}, any = {0};
  for (size_t i = 0; i < list.lits.size && pl_ok(r->ctx); i++) {
    const lit l = list.lits.at[i];
    if (l) {
      PUSH(r->ctx, any, pl_negate_if(items[pl_variable(l) - 1], pl_negated(l)));
      continue;
    }
    const ref clause = pl_any(r->ctx, any.at, any.size);
    PUSH(r->ctx, all, clause);
    any.size = 0;
  }
  const ref made = pl_all(r->ctx, all.at, all.size);
  RELEASE(r->ctx, all, any);
  return made;
}

static ref rebuild_comparison(const rebuilding *r) {
  context *const ctx = r->ctx;
  const node *const n = &r->given;
  const integer number = pl_image_of(ctx, r->images, n->first);
  if (n->kind != NODE_BIT)
    return pl_integer_compare(ctx, number, n->kind == NODE_EQUALS ? RELATION_EQ : RELATION_GE,
                              pl_integer_constant((int64_t)n->bound), (encoding)n->tag);
  return pl_has_value(ctx, pl_integer_digit(ctx, number, n->bound), 1);
}

static ref rebuild_formula(const rebuilding *r, ref f) {
  context *const ctx = r->ctx;
  const node *const n = &r->given;
  if (n->kind == NODE_GLOBAL) return rebuild_global(r);
  if (n->kind >= NODE_AT_LEAST && n->kind <= NODE_BIT) return rebuild_comparison(r);
  ref *const items = NEW(ctx, ref, (size_t)pl_arity(n) + 1);
  for (uint32_t i = 0; items && i < pl_arity(n); i++)
    items[i] = pl_formula_image(ctx, r->images, pl_child(n, i));
  const ref made = !items || !pl_ok(ctx)     ? REF_FALSE
                   : n->kind == NODE_XOR     ? pl_xor(ctx, items[0], items[1])
                   : n->kind == NODE_ITE     ? pl_ite(ctx, items[0], items[1], items[2])
                   : n->kind == NODE_CLAUSES ? rebuild_clauses(r, f, items)
                                             : pl_all(ctx, items, pl_arity(n));
  pl_free(ctx, items);
  return made;
}

integer pl_rebuild_node(context *ctx, image_source images, ref f) {
  const rebuilding r = {ctx, images, *pl_node(ctx, f)};
  assert(pl_arity(&r.given) || r.given.kind == NODE_CLAUSES);
  return pl_is_number(&r.given) ? rebuild_number(&r) : pl_integer_of(rebuild_formula(&r, f));
}
