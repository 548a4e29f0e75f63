// An exact group need not be searched if its members occur only as terms of the cost and in
// *guards*, which are clauses of the form "member implies formula". Some optimum then gives it the
// cheapest option whose guards hold. In facility location, each customer goes to the nearest open
// site.
#include "local/structure/steps.h"

typedef struct {
  structure *structure;
  sparse is_read; // A node is flagged if it is used other than as a term of the cost or as a
                  // guarded member.
} finder;

static void note_read(finder *f, ref atom) {
  if (!pl_constant(atom)) pl_cell(f->structure->ctx, &f->is_read, pl_index(atom))->flags = true;
}

static bool is_read(const finder *f, ref atom) {
  return pl_peek_cell(&f->is_read, pl_index(atom)).flags;
}

static const variable_info *as_member(const structure *s, ref atom) {
  const variable_info *const v = pl_info_of(s, atom);
  return v && v->role == VARIABLE_MEMBER ? v : NULL;
}

static uint32_t option_of(const structure *s, const variable_info *member) {
  return s->groups.at[member->owner].first + member->place - 1;
}

// Returns the position of the clause's first negated member, or its size if it has none.
static uint32_t guarded_member(const structure *s, const short_clause *c) {
  for (uint32_t i = 0; i < c->size; i++) {
    const ref atom = pl_as_atom(s->ctx, c->at[i]);
    if (pl_is_negation(atom) && as_member(s, atom)) return i;
  }
  return c->size;
}

static void read_conjunct(finder *f, uint32_t index) {
  structure *const s = f->structure;
  const short_clause c = pl_read_clause(s->ctx, s->conjuncts.at[index]);
  const uint32_t place = guarded_member(s, &c);
  if (place < c.size && c.size == 1) return; // A unit clause has already fixed the member to false.
  if (place == c.size || s->is_absorbed.at[index]) {
    note_read(f, s->conjuncts.at[index]);
    return;
  }
  for (uint32_t i = 0; i < c.size; i++)
    if (i != place) note_read(f, c.at[i]);
  const option_guard made = {option_of(s, as_member(s, pl_as_atom(s->ctx, c.at[place]))), index,
                             pl_other_disjuncts(s, &c, 1U << place)};
  PUSH(s->ctx, s->guards, made);
}

static void read_conjuncts(finder *f) {
  structure *const s = f->structure;
  uint8_t *const is_of_group = NEW(s->ctx, uint8_t, s->conjuncts.size);
  for (size_t i = 0; is_of_group && i < s->groups.size; i++)
    for (size_t k = 0; k < 2; k++) is_of_group[s->groups.at[i].conjuncts[k]] = true;
  for (uint32_t i = 0; i < s->conjuncts.size && pl_ok(s->ctx) && pl_tick(s->ctx, 3); i++)
    if (!is_of_group[i]) read_conjunct(f, i);
  pl_free(s->ctx, is_of_group);
}

static void add_cost(finder *f, ref atom, wide weight) {
  const structure *const s = f->structure;
  const variable_info *const v = as_member(s, atom);
  int64_t *const cost = v ? &s->option_costs.at[option_of(s, v)] : NULL;
  if (pl_is_negation(atom)) weight = -weight;
  if (cost && pl_magnitude(*cost + weight) <= LARGEST_LOCAL_VALUE)
    *cost += (int64_t)weight;
  else
    note_read(f, atom);
}

static void read_cost(finder *f) {
  structure *const s = f->structure;
  const soft_list *const soft = &s->given->soft;
  linear_form cost;
  if (!pl_read_integer(s, (integer){.atom = s->given->objective}, false, &cost))
    note_read(f, s->given->objective);
  for (uint32_t i = 0; i < cost.count && pl_tick(s->ctx, 2); i++)
    add_cost(f, pl_terms_of(s, cost)[i].atom, pl_terms_of(s, cost)[i].weight);
  s->terms.size = cost.first;
  for (size_t i = 0; i < soft->formulas.size && pl_tick(s->ctx, 2); i++)
    add_cost(f, pl_negate(soft->formulas.at[i]), soft->weights.at[i]);
}

static void pass_down(finder *f) {
  const structure *const s = f->structure;
  for (size_t i = s->nodes.size; i-- && pl_tick(s->ctx, 1);) {
    const node n = *pl_node(s->ctx, s->nodes.at[i]);
    for (uint32_t k = 0; is_read(f, s->nodes.at[i]) && k < pl_arity(&n) && pl_tick(s->ctx, 1); k++)
      note_read(f, pl_child(&n, k));
  }
}

static void derive_if_unread(const finder *f, const option_group *group) {
  const structure *const s = f->structure;
  const uint32_t *const members = s->members.at + group->first;
  for (uint32_t i = 0; i < group->count; i++)
    if (!pl_tick(s->ctx, 2) || is_read(f, s->variables.at[members[i]].variable)) return;
  for (uint32_t i = 0; i < group->count; i++) s->variables.at[members[i]].role = VARIABLE_CHEAPEST;
}

static void keep_guards_of_derived(structure *s) {
  size_t kept = 0;
  for (size_t i = 0; i < s->guards.size && pl_tick(s->ctx, 2); i++) {
    const option_guard own = s->guards.at[i];
    if (s->variables.at[s->members.at[own.option]].role != VARIABLE_CHEAPEST) continue;
    s->is_absorbed.at[own.conjunct] = true;
    s->guards.at[kept++] = own;
  }
  s->guards.size = kept;
}

void pl_find_cheapest(structure *s) {
  finder f = {s};
  if (s->groups.size) read_conjuncts(&f);
  if (s->guards.size && EXTEND(s->ctx, s->option_costs, s->members.size)) {
    read_cost(&f);
    pass_down(&f);
    for (size_t i = 0; i < s->groups.size && pl_ok(s->ctx); i++)
      if (s->groups.at[i].is_exact) derive_if_unread(&f, &s->groups.at[i]);
    keep_guards_of_derived(s);
  }
  pl_sparse_free(s->ctx, &f.is_read);
}
