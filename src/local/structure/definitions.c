// Variables that follow from others.
//
// An equation or an equivalence defines one of its variables. A variable that only bounds others is
// defined by its inequalities: if a lower value is better everywhere else, then some optimum gives
// it the least value that they allow. `makespan >= end` and `assigned >> open` are examples.
#include "local/structure/steps.h"

// A duration may subtract its task's start, so its negative terms are left to `mark_duration`.
static void mark_variables(structure *s, integer a, bool as_start, bool is_duration) {
  linear_form f;
  if (!pl_read_integer(s, a, false, &f)) return;
  const uint32_t widest = as_start ? pl_widest_term(s, f, 1, VARIABLE_FREE) : UINT32_MAX;
  for (uint32_t i = 0; i < f.count; i++) {
    variable_info *const v = pl_info_of(s, pl_terms_of(s, f)[i].atom);
    if (v && !(is_duration && pl_terms_of(s, f)[i].weight < 0))
      *(i == widest ? &v->is_start : &v->is_input) = true;
  }
  s->terms.size = f.first;
}

static void mark_task_variables(structure *s) {
  for (size_t i = 0; i < s->resources.size && pl_ok(s->ctx); i++) {
    mark_variables(s, s->resources.at[i].capacity, false, false);
    mark_variables(s, s->resources.at[i].least, false, false);
  }
  for (size_t i = 0; i < s->tasks.size && pl_ok(s->ctx); i++) {
    const declared_task given = s->tasks.at[i].given;
    mark_variables(s, given.demand, false, false);
    mark_variables(s, given.detail, false, false);
    for (size_t axis = 0; axis < 2; axis++) {
      mark_variables(s, given.duration[axis], false, true);
      mark_variables(s, given.start[axis], true, false);
    }
  }
}

// In `end - start`, the start can still be derived if the end is a function of it. If the end is a
// decision, then the start is an input like any other term.
static void mark_duration(structure *s, integer duration) {
  linear_form f;
  if (!pl_read_integer(s, duration, false, &f)) return;
  const form_term *const terms = pl_terms_of(s, f);
  bool has_free_end = false, has_function = false;
  for (uint32_t i = 0; i < f.count; i++) {
    const variable_info *const v = pl_info_of(s, terms[i].atom);
    has_free_end |= terms[i].weight > 0 && pl_is_free_range(s, v);
    has_function |= !v;
  }
  for (uint32_t i = 0; i < f.count; i++) {
    variable_info *const v = pl_info_of(s, terms[i].atom);
    if (v && ((has_free_end && !has_function) || !v->is_start)) v->is_input = true;
  }
  s->terms.size = f.first;
}

// An equation rather defines a variable that is not a start, then a wide one, then a new one.
static void define_by_equation(structure *s, size_t index) {
  linear_form f;
  if (!pl_read_comparison(s, s->conjuncts.at[index], false, &f)) return;
  variable_info *best = NULL;
  uint32_t place = 0;
  for (uint32_t i = 0; i < f.count; i++) {
    const form_term t = pl_terms_of(s, f)[i];
    variable_info *const v = pl_info_of(s, t.atom);
    if (pl_magnitude(t.weight) != 1 || !pl_is_free_range(s, v)) continue;
    const int64_t wider = best ? v->most - v->least - (best->most - best->least) : 0;
    if (best && (v->is_start != best->is_start ? v->is_start : wider < 0 || (!wider && v < best)))
      continue;
    best = v;
    place = i;
  }
  if (!best) {
    s->terms.size = f.first;
    return;
  }
  const linear_form value =
      pl_form_without(s, f, -pl_terms_of(s, f)[place].weight, place, UINT32_MAX);
  pl_add_definition(s, best, (variable_definition){{value, .conjunct = (uint32_t)index}, 1});
  if (pl_ok(s->ctx)) best->role = VARIABLE_EQUAL;
  s->is_absorbed.at[index] = true;
}

static void define_by_equivalence(structure *s, size_t index) {
  const ref f = s->conjuncts.at[index];
  const node n = *pl_node(s->ctx, f);
  const ref sides[] = {n.first, n.rest[0]};
  for (size_t side = 2; side--;) {
    variable_info *const v = pl_info_of(s, sides[side]);
    if (!v || v->role != VARIABLE_FREE) continue;
    const linear_form value = {(uint32_t)s->terms.size, 1};
    PUSH(s->ctx, s->terms, (form_term){pl_negate_if(sides[!side], !pl_is_negation(f)), 1});
    pl_add_definition(s, v, (variable_definition){{value, .conjunct = (uint32_t)index}, 1});
    if (pl_ok(s->ctx)) v->role = VARIABLE_EQUAL;
    s->is_absorbed.at[index] = true;
    return;
  }
}

void pl_find_equations(structure *s) {
  mark_task_variables(s);
  for (size_t i = 0; i < s->conjuncts.size && pl_ok(s->ctx) && pl_tick(s->ctx, 2); i++) {
    if (s->is_absorbed.at[i]) continue;
    if (pl_is_equation(s->ctx, s->conjuncts.at[i]))
      define_by_equation(s, i);
    else if (pl_kind(s->ctx, s->conjuncts.at[i]) == NODE_XOR)
      define_by_equivalence(s, i);
  }
  for (size_t i = 0; i < 2 * s->tasks.size && pl_ok(s->ctx); i++)
    mark_duration(s, s->tasks.at[i / 2].given.duration[i % 2]);
}

static void add_polarity(structure *s, ref atom, uint32_t polarity) {
  const bool flips = pl_is_negation(atom) && polarity != GAINS_EITHER_WAY;
  if (polarity && !pl_constant(atom))
    pl_cell(s->ctx, &s->cells, pl_index(atom))->flags |=
        flips ? polarity ^ GAINS_EITHER_WAY : polarity;
}

static uint32_t polarity_of(const structure *s, ref f) {
  return pl_peek_cell(&s->cells, pl_index(f)).flags & GAINS_EITHER_WAY;
}

static void pass_polarities_down(structure *s) {
  for (size_t i = s->nodes.size; i-- && pl_tick(s->ctx, 2);) {
    const node n = *pl_node(s->ctx, s->nodes.at[i]);
    const uint32_t own = polarity_of(s, s->nodes.at[i]);
    const bool selects = n.kind == NODE_ITE || n.kind == NODE_ELEMENT;
    const bool is_monotone = n.kind == NODE_AND || n.kind == NODE_ALL || n.kind == NODE_AT_LEAST ||
                             n.kind == NODE_SUM || n.kind == NODE_MAX || n.kind == NODE_MIN;
    for (uint32_t k = 0; own && k < pl_arity(&n); k++)
      add_polarity(s, pl_child(&n, k), is_monotone || (selects && k) ? own : GAINS_EITHER_WAY);
    pl_tick(s->ctx, pl_arity(&n) / 4);
  }
}

// This is a disjunct of a conjunct that is read as "the form is at least 0".
typedef struct {
  uint32_t conjunct, disjunct;
  linear_form form;
} inequality;

typedef ARRAY(inequality) inequality_array;

// Gives a polarity to everything in the conjunct, except to the free variables of its inequalities.
static void read_conjunct(structure *s, uint32_t index, inequality_array *out) {
  const short_clause c = pl_read_clause(s->ctx, s->conjuncts.at[index]);
  for (uint32_t i = 0; i < c.size; i++) {
    linear_form f;
    if ((!pl_is_bound(s->ctx, c.at[i]) && pl_kind(s->ctx, c.at[i]) != NODE_VARIABLE) ||
        !pl_read_comparison(s, c.at[i], false, &f)) {
      add_polarity(s, c.at[i], GAINS_BY_RISING);
      continue;
    }
    bool has_free = false;
    for (uint32_t k = 0; k < f.count; k++) {
      const form_term t = pl_terms_of(s, f)[k];
      const variable_info *const v = pl_info_of(s, t.atom);
      has_free |= v && v->role == VARIABLE_FREE;
      if (!v) add_polarity(s, t.atom, t.weight > 0 ? GAINS_BY_RISING : GAINS_BY_FALLING);
    }
    if (has_free)
      PUSH(s->ctx, *out, (inequality){index, i, f});
    else
      s->terms.size = f.first;
  }
}

// A variable that nothing else pulls in either direction is taken to be least if it is wide.
static bool is_candidate(const structure *s, const variable_info *v, bool is_mirrored) {
  if (!v || v->role != VARIABLE_FREE || v->least == v->most ||
      (pl_kind(s->ctx, v->variable) == NODE_INTEGER && !pl_is_free_range(s, v)))
    return false;
  const uint32_t polarity = polarity_of(s, v->variable);
  return is_mirrored ? polarity == GAINS_BY_RISING
                     : polarity == GAINS_BY_FALLING || (!polarity && v->most - v->least > 1);
}

// Returns the variable of a term if it is a candidate that the inequality pushes.
static variable_info *pushed_by(const structure *s, form_term t, bool is_mirrored) {
  variable_info *const v = (t.weight < 0) == is_mirrored ? pl_info_of(s, t.atom) : NULL;
  return is_candidate(s, v, is_mirrored) ? v : NULL;
}

// A conjunct defines one variable at most. Candidates that share one stay decisions.
static void mark_contested(structure *s, const inequality_array *all, bool is_mirrored,
                           uint8_t *is_contested) {
  for (size_t first = 0, end = 0; first < all->size && pl_ok(s->ctx); first = end) {
    const uint32_t conjunct = all->at[first].conjunct;
    variable_info *only = NULL;
    for (; end < all->size && all->at[end].conjunct == conjunct; end++) {
      const linear_form f = all->at[end].form;
      for (uint32_t k = 0; k < f.count && pl_tick(s->ctx, 1); k++) {
        variable_info *const v = pushed_by(s, pl_terms_of(s, f)[k], is_mirrored);
        if (v && (only || s->is_absorbed.at[conjunct])) is_contested[v - s->variables.at] = true;
        if (v && only) is_contested[only - s->variables.at] = true;
        if (v) only = v;
      }
    }
  }
}

static void define_by_inequality(structure *s, inequality given, uint32_t place, variable_info *v) {
  const int64_t weight = pl_terms_of(s, given.form)[place].weight;
  const short_clause c = pl_read_clause(s->ctx, s->conjuncts.at[given.conjunct]);
  variable_definition made = {{pl_form_without(s, given.form, -1, place, UINT32_MAX)},
                              weight < 0 ? -weight : weight};
  made.bound.unless = pl_other_disjuncts(s, &c, 1U << given.disjunct);
  made.bound.conjunct = given.conjunct;
  pl_add_definition(s, v, made);
  s->is_absorbed.at[given.conjunct] = true;
}

static void derive(structure *s, const inequality_array *all, bool is_mirrored) {
  uint8_t *const is_contested = NEW(s->ctx, uint8_t, s->variables.size + 1);
  if (is_contested) mark_contested(s, all, is_mirrored, is_contested);
  for (size_t i = 0; i < all->size && pl_ok(s->ctx); i++) {
    for (uint32_t k = 0; k < all->at[i].form.count && pl_ok(s->ctx) && pl_tick(s->ctx, 1); k++) {
      variable_info *const v = pushed_by(s, pl_terms_of(s, all->at[i].form)[k], is_mirrored);
      if (v && !is_contested[v - s->variables.at]) define_by_inequality(s, all->at[i], k, v);
    }
  }
  for (size_t i = 0; i < s->variables.size && pl_ok(s->ctx) && pl_tick(s->ctx, 1); i++) {
    variable_info *const v = &s->variables.at[i];
    if (!is_candidate(s, v, is_mirrored) || is_contested[i]) continue;
    v->role = VARIABLE_LEAST;
    v->is_mirrored = is_mirrored;
  }
  pl_free(s->ctx, is_contested);
}

// A conjunct that bounds one variable has no polarity, because the variable's bounds stand for it.
static bool is_simple_bound(const structure *s, ref f) {
  const node *const n = pl_node(s->ctx, f);
  return pl_info_of(s, n->kind == NODE_AT_LEAST || n->kind == NODE_EQUALS ? n->first : f);
}

void pl_find_least(structure *s) {
  const soft_list *const soft = &s->given->soft;
  inequality_array all = {0};
  add_polarity(s, s->given->objective, GAINS_BY_FALLING);
  for (size_t i = 0; i < soft->formulas.size && pl_tick(s->ctx, 1); i++)
    add_polarity(s, soft->formulas.at[i],
                 soft->weights.at[i] > 0 ? GAINS_BY_RISING : GAINS_BY_FALLING);
  for (uint32_t i = 0; i < s->conjuncts.size && pl_ok(s->ctx) && pl_tick(s->ctx, 2); i++) {
    if (!s->is_absorbed.at[i])
      read_conjunct(s, i, &all);
    else if (!is_simple_bound(s, s->conjuncts.at[i]))
      add_polarity(s, s->conjuncts.at[i], GAINS_EITHER_WAY);
  }
  pass_polarities_down(s);
  for (unsigned is_mirrored = 0; is_mirrored < 2 && pl_ok(s->ctx); is_mirrored++)
    derive(s, &all, is_mirrored);
  RELEASE(s->ctx, all);
}
