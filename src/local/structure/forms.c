// Reading formulas as clauses and linear forms.
#include "local/structure/steps.h"

enum {
  // Shared sums can unfold exponentially, so reading gives up after this many steps for each term
  // of the outermost sum.
  STEPS_PER_TERM = 64,
  // The terms of inner sums are free until the sums opened have more other parents than this. So a
  // load that occurs in one or two constraints is read at any length.
  MOST_OTHER_PARENTS = 1,
};

short_clause pl_read_clause(const context *ctx, ref f) {
  short_clause c = {1, {f}};
  for (uint32_t i = 0, opened = 0; i < c.size;) {
    const node *const n = pl_node(ctx, c.at[i]);
    if (!pl_is_negation(c.at[i]) || (n->kind != NODE_AND && n->kind != NODE_ALL)) {
      i++;
      continue;
    }
    if (c.size - 1 + pl_arity(n) > LONGEST_READ_CLAUSE || opened++ > LONGEST_READ_CLAUSE)
      return (short_clause){1, {f}};
    c.at[i] = pl_negate(pl_child(n, 0));
    for (uint32_t k = 1; k < pl_arity(n); k++) c.at[c.size++] = pl_negate(pl_child(n, k));
  }
  return c;
}

static bool is_small(wide value) { return pl_magnitude(value) <= LARGEST_LOCAL_VALUE; }

static bool push(structure *s, ref atom, wide weight) {
  return is_small(weight) && PUSH(s->ctx, s->stack, (form_term){atom, (int64_t)weight});
}

static bool open_term(structure *s, form_term t, bool expands, wide *constant) {
  context *const ctx = s->ctx;
  if (!is_small(pl_width(ctx, t.atom))) return false;
  if (pl_is_negation(t.atom)) {
    *constant += (wide)t.weight * (pl_constant(t.atom) ? 1 : pl_width(ctx, t.atom));
    t = (form_term){pl_plain(t.atom), -t.weight};
  }
  const node *const n = pl_node(ctx, t.atom);
  const variable_info *const v = expands ? pl_info_of(s, t.atom) : NULL;
  bool fits = true;
  if (n->kind == NODE_SUM) {
    for (uint32_t i = n->length; i-- && fits;)
      fits = push(s, pl_child(n, i), (wide)t.weight * pl_weights(n)[i]);
  } else if (v && v->role == VARIABLE_EQUAL) {
    const linear_form value = s->definitions.at[v->first_definition - 1].bound.value;
    *constant += (wide)t.weight * value.constant;
    for (uint32_t i = value.count; i-- && fits;)
      fits =
          push(s, pl_terms_of(s, value)[i].atom, (wide)t.weight * pl_terms_of(s, value)[i].weight);
  } else if (!pl_constant(t.atom)) {
    fits = PUSH(ctx, s->terms, t);
  }
  return fits && is_small(*constant);
}

static bool read_form(structure *s, ref atom, int sign, wide constant, bool expands,
                      linear_form *out) {
  const size_t first = s->terms.size;
  size_t steps = STEPS_PER_TERM * (1 + (size_t)pl_arity(pl_node(s->ctx, atom)));
  s->stack.size = 0;
  bool fits = is_small(constant) && first < INT32_MAX && push(s, atom, sign);
  for (uint32_t other_parents = 0; fits && s->stack.size;) {
    const form_term t = POP(s->stack);
    if (pl_kind(s->ctx, t.atom) == NODE_SUM && other_parents <= MOST_OTHER_PARENTS) {
      other_parents += MAX(pl_parents_of(s, t.atom), 1) - 1;
      if (other_parents <= MOST_OTHER_PARENTS) steps += pl_node(s->ctx, t.atom)->length;
    }
    fits = steps-- && pl_tick(s->ctx, 2) && open_term(s, t, expands, &constant);
  }
  if (!fits) s->terms.size = first;
  *out = (linear_form){(uint32_t)first, (uint32_t)(s->terms.size - first),
                       fits ? (int64_t)constant : 0};
  return fits;
}

bool pl_read_integer(structure *s, integer a, bool expands, linear_form *out) {
  return read_form(s, a.atom, 1, a.low, expands, out);
}

bool pl_read_comparison(structure *s, ref f, bool expands, linear_form *out) {
  const node n = *pl_node(s->ctx, f);
  if (n.kind == NODE_VARIABLE) return read_form(s, f, 1, -1, expands, out);
  assert(n.kind == NODE_AT_LEAST || pl_is_equation(s->ctx, f));
  return pl_is_negation(f) ? read_form(s, n.first, -1, (wide)n.bound - 1, expands, out)
                           : read_form(s, n.first, 1, -(wide)n.bound, expands, out);
}

linear_form pl_form_without(structure *s, linear_form f, int64_t factor, uint32_t first,
                            uint32_t second) {
  assert(factor == 1 || factor == -1);
  linear_form made = {(uint32_t)s->terms.size, 0, factor * f.constant};
  for (uint32_t i = 0; i < f.count && pl_tick(s->ctx, 1); i++) {
    const form_term t = pl_terms_of(s, f)[i];
    if (i != first && i != second)
      made.count += PUSH(s->ctx, s->terms, (form_term){t.atom, factor * t.weight});
  }
  return made;
}

linear_form pl_other_disjuncts(structure *s, const short_clause *c, unsigned left_out) {
  linear_form made = {(uint32_t)s->terms.size};
  for (uint32_t i = 0; i < c->size; i++)
    if (!(left_out >> i & 1U)) made.count += PUSH(s->ctx, s->terms, (form_term){c->at[i], 1});
  return made;
}

uint32_t pl_widest_term(const structure *s, linear_form f, int64_t weight, variable_role role) {
  uint32_t widest = UINT32_MAX;
  uint64_t width = 0;
  for (uint32_t i = 0; i < f.count; i++) {
    const form_term t = pl_terms_of(s, f)[i];
    const variable_info *const v = t.weight == weight ? pl_info_of(s, t.atom) : NULL;
    if (!v || pl_kind(s->ctx, t.atom) != NODE_INTEGER || v->is_input ||
        (v->role != VARIABLE_FREE && v->role != role) || pl_width(s->ctx, t.atom) < width)
      continue;
    widest = i;
    width = pl_width(s->ctx, t.atom);
  }
  return widest;
}

void pl_add_definition(structure *s, variable_info *v, variable_definition made) {
  made.next = v->first_definition;
  if (PUSH(s->ctx, s->definitions, made)) v->first_definition = (uint32_t)s->definitions.size;
}
