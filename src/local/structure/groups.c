// A group is found by its at-most-one constraint. It is exact if the clause of its members is a
// conjunct too. The exact groups are taken first, and a variable joins only one group.
#include "local/structure/steps.h"

typedef struct {
  structure *structure;
  sparse conjunct_of; // The value of a formula's cell is its place among the conjuncts, from 1.
  ref_array members;
} grouping;

static bool add_member(grouping *g, ref f) {
  const variable_info *const v = pl_info_of(g->structure, f);
  return v && v->role == VARIABLE_FREE && !v->least && !pl_is_negation(f) &&
         pl_width(g->structure->ctx, f) == 1 && PUSH(g->structure->ctx, g->members, f);
}

ref pl_as_atom(const context *ctx, ref f) {
  const node *const n = pl_node(ctx, f);
  const bool is_bit = n->kind == NODE_AT_LEAST && pl_width(ctx, n->first) == 1;
  return is_bit ? pl_negate_if(n->first, pl_is_negation(f)) : f;
}

// Returns whether the formula says that at most one of some free Booleans holds, and lists them.
static bool read_members(grouping *g, ref f) {
  context *const ctx = g->structure->ctx;
  const node n = *pl_node(ctx, f);
  g->members.size = 0;
  if ((n.kind == NODE_AND && pl_is_negation(f)) || (n.kind == NODE_XOR && !pl_is_negation(f)))
    return add_member(g, pl_as_atom(ctx, n.first)) && add_member(g, pl_as_atom(ctx, n.rest[0]));
  if (n.kind != NODE_AT_LEAST || !pl_is_negation(f) || n.bound != 2) return false;

  const node sum = *pl_node(ctx, n.first);
  for (uint32_t i = 0; sum.kind == NODE_SUM && i < sum.length; i++)
    if (!pl_tick(ctx, 2) || pl_weights(&sum)[i] != 1 || !add_member(g, pl_child(&sum, i)))
      return false;
  return sum.kind == NODE_SUM;
}

// Returns the place, from 1, of the conjunct that says that some member holds, or 0.
static uint32_t clause_of_members(grouping *g) {
  context *const ctx = g->structure->ctx;
  ref_array holds = {0};
  for (size_t i = 0; i < g->members.size; i++) {
    const ref f = pl_atom_at_least(ctx, g->members.at[i], 1);
    PUSH(ctx, holds, f);
  }
  const ref any = pl_any(ctx, holds.at, holds.size);
  RELEASE(ctx, holds);
  return pl_peek_cell(&g->conjunct_of, any.code).value;
}

static void add_group(grouping *g, uint32_t at_most_one, uint32_t clause) {
  structure *const s = g->structure;
  const option_group made = {(uint32_t)s->members.size,
                             (uint32_t)g->members.size,
                             clause != 0,
                             {at_most_one, clause ? clause - 1 : at_most_one}};
  if (!RESERVE(s->ctx, s->members, s->members.size + made.count) || !PUSH(s->ctx, s->groups, made))
    return;
  for (uint32_t i = 0; i < made.count; i++) {
    variable_info *const v = pl_info_of(s, g->members.at[i]);
    v->role = VARIABLE_MEMBER;
    v->owner = (uint32_t)s->groups.size - 1;
    v->place = i + 1;
    s->members.at[s->members.size++] = (uint32_t)(v - s->variables.at);
  }
}

static void try_conjunct(grouping *g, size_t index, bool wants_exact) {
  structure *const s = g->structure;
  const ref f = s->conjuncts.at[index];
  if (s->is_absorbed.at[index] || !read_members(g, f)) return;
  bool has_option = false;
  for (size_t i = 0; i < g->members.size; i++) has_option |= pl_info_of(s, g->members.at[i])->most;
  const uint32_t clause = !wants_exact                     ? 0
                          : pl_kind(s->ctx, f) == NODE_XOR ? (uint32_t)index + 1
                                                           : clause_of_members(g);
  // Two Booleans that exclude each other are two options only if they were made together.
  const bool are_strangers = !clause && g->members.size == 2 &&
                             pl_info_of(s, g->members.at[0]) + 1 != pl_info_of(s, g->members.at[1]);
  if (!has_option || are_strangers || (wants_exact && !clause) || !pl_ok(s->ctx)) return;
  add_group(g, (uint32_t)index, clause);
  s->is_absorbed.at[index] = true;
  if (clause) s->is_absorbed.at[clause - 1] = true;
}

void pl_find_groups(structure *s) {
  grouping g = {s};
  for (size_t i = 0; i < s->conjuncts.size && pl_tick(s->ctx, 2); i++)
    if (pl_is_negation(s->conjuncts.at[i]))
      pl_cell(s->ctx, &g.conjunct_of, s->conjuncts.at[i].code)->value = (uint32_t)i + 1;
  for (unsigned pass = 0; pass < 2; pass++)
    for (size_t i = 0; i < s->conjuncts.size && pl_ok(s->ctx) && pl_tick(s->ctx, 2); i++)
      try_conjunct(&g, i, !pass);
  pl_sparse_free(s->ctx, &g.conjunct_of);
  RELEASE(s->ctx, g.members);
}
