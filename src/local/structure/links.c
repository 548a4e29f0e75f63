// A link passes a quantity along the arcs of a tour. It can be written for all successors at once,
//
//   element(next[i], load) >= load[i] + demand[i]
//
// or for one arc at a time:
//
//   next[i] == j  implies  time[j] >= time[i] + travel[i][j]
//
// In both cases the variable of node j gets the least value that the arc into j allows. An equation
// is used as an inequality, and stays a constraint as well.
#include "local/structure/steps.h"

// Each link costs time in every move, and more than this many are hardly quantities on a route.
enum { MOST_LINKS = 16 };

static variable_info *successor_in(const structure *s, ref atom) {
  variable_info *const v = pl_info_of(s, atom);
  return v && v->role == VARIABLE_SUCCESSOR ? v : NULL;
}

static integer successor_of(const structure *s, const variable_info *v) {
  return s->items.at[s->tours.at[v->owner].successors.first + v->place];
}

// Returns the index of the element if that is a successor, and some item is a variable.
static const variable_info *index_of(const structure *s, ref atom) {
  const node *const n = pl_node(s->ctx, atom);
  const variable_info *const v = n->kind == NODE_ELEMENT ? successor_in(s, pl_child(n, 0)) : NULL;
  if (!v || pl_is_negation(pl_child(n, 0)) || pl_operand(n, 0).low != successor_of(s, v).low)
    return NULL;
  pl_spend(s->ctx, n->length / 8);
  for (uint32_t i = 1; i < n->length; i++)
    if (!pl_constant(pl_child(n, i))) return v;
  return NULL;
}

// Returns whether the element's items are those of the link, where both have one, and there is such
// a place. With `merges`, the link takes the items that it lacks.
static bool agrees(structure *s, const tour_link *l, const node *element, bool merges) {
  const int64_t first = pl_first_index(element) - 1;
  bool overlaps = false;
  pl_spend(s->ctx, element->length / 2);
  for (uint32_t i = 1; i < element->length && first + i - 1 < l->items.count; i++) {
    integer *const known = &s->items.at[l->items.first + first + i - 1];
    const integer item = pl_operand(element, i);
    if (pl_is_true(known->undefined)) {
      if (merges) *known = item;
    } else if (pl_same(known->atom, item.atom) && known->low == item.low) {
      overlaps = true;
    } else {
      return false;
    }
  }
  return overlaps;
}

static tour_link *link_for(structure *s, uint32_t tour, int sign, const node *element) {
  for (tour_link *l = s->links.at; l < s->links.at + s->links.size; l++)
    if (l->tour == tour && l->sign == sign && agrees(s, l, element, false)) return l;
  if (s->links.size == MOST_LINKS) return NULL;

  const uint32_t count = s->tours.at[tour].successors.count;
  const tour_link made = {
      tour, sign, {(uint32_t)s->items.size, count}, TAKE(s->ctx, s->owned, guarded_bound, count)};
  for (uint32_t i = 0; i < count; i++) PUSH(s->ctx, s->items, (integer){.undefined = REF_TRUE});
  return pl_ok(s->ctx) && PUSH(s->ctx, s->links, made) ? &LAST(s->links) : NULL;
}

static bool link_by_element(structure *s, uint32_t index, const short_clause *c, uint32_t disjunct,
                            linear_form f) {
  for (uint32_t i = 0; i < f.count; i++) {
    const form_term t = pl_terms_of(s, f)[i];
    const variable_info *const from = pl_magnitude(t.weight) == 1 ? index_of(s, t.atom) : NULL;
    const node element = *pl_node(s->ctx, t.atom);
    if (!from || pl_first_index(&element) < 1) continue;
    const bool is_equation = pl_is_equation(s->ctx, c->at[disjunct]);
    const int sign = is_equation ? 1 : (int)t.weight;
    const wide own_low = pl_own_integer(s->ctx, t.atom).low;
    tour_link *const l = link_for(s, from->owner, sign, &element);
    if (!l || l->bounds[from->place].conjunct || pl_magnitude(own_low) > LARGEST_LOCAL_VALUE)
      return false;

    agrees(s, l, &element, true);
    guarded_bound made = {pl_form_without(s, f, is_equation ? -t.weight : -1, i, UINT32_MAX)};
    made.value.constant += sign * (int64_t)own_low;
    made.unless = pl_other_disjuncts(s, c, 1U << disjunct);
    made.conjunct = index + 1;
    l->bounds[from->place] = made;
    // A node that is left out has no arc, but its conjunct still applies.
    s->is_absorbed.at[index] = !is_equation && !s->tours.at[from->owner].is_partial;
    return true;
  }
  return false;
}

// If the formula says that a node's successor is not `*to`, this returns that successor.
static const variable_info *excluded_arc(const structure *s, ref f, int64_t *to) {
  const node *const n = pl_node(s->ctx, f);
  const bool is_test = n->kind == NODE_EQUALS || n->kind == NODE_AT_LEAST;
  const variable_info *const v = is_test ? successor_in(s, n->first) : NULL;
  if (!v) return NULL;
  const bool is_last = n->kind == NODE_EQUALS || n->bound == pl_width(s->ctx, n->first);
  if (pl_is_negation(f) ? !is_last : n->kind == NODE_EQUALS || n->bound != 1) return NULL;
  const wide place = (wide)successor_of(s, v).low - 1 + (pl_is_negation(f) ? n->bound : 0);
  *to = (int64_t)place;
  return place >= 0 && place < s->tours.at[v->owner].successors.count && place != v->place ? v
                                                                                           : NULL;
}

static bool claim(const structure *s, variable_info *v, uint32_t tour, uint32_t place,
                  bool is_mirrored) {
  if (pl_is_free_range(s, v)) {
    v->role = VARIABLE_LINKED;
    v->owner = tour;
    v->place = place;
    v->is_mirrored = is_mirrored;
  }
  return v && v->role == VARIABLE_LINKED && v->owner == tour && v->place == place &&
         v->is_mirrored == is_mirrored;
}

// The variables of the nodes are taken to have been made in the order of the nodes.
static uint32_t term_of_head(const structure *s, linear_form f, bool head_is_later) {
  const uint32_t plus = pl_widest_term(s, f, 1, VARIABLE_LINKED),
                 minus = pl_widest_term(s, f, -1, VARIABLE_LINKED);
  if (plus == UINT32_MAX || minus == UINT32_MAX) return MIN(plus, minus);
  const bool plus_is_later =
      pl_info_of(s, pl_terms_of(s, f)[plus].atom) > pl_info_of(s, pl_terms_of(s, f)[minus].atom);
  return plus_is_later == head_is_later ? plus : minus;
}

static bool link_by_arc(structure *s, uint32_t index, const short_clause *c, uint32_t disjunct,
                        linear_form f) {
  for (uint32_t i = 0; i < c->size; i++) {
    int64_t to = 0;
    const variable_info *const from = i == disjunct ? NULL : excluded_arc(s, c->at[i], &to);
    const uint32_t place = from ? term_of_head(s, f, to > from->place) : UINT32_MAX;
    if (place == UINT32_MAX) continue;
    const form_term t = pl_terms_of(s, f)[place];
    variable_info *const v = pl_info_of(s, t.atom);
    const bool is_equation = pl_is_equation(s->ctx, c->at[disjunct]);
    if (!claim(s, v, from->owner, (uint32_t)to, !is_equation && t.weight < 0)) return false;

    variable_definition made = {
        {pl_form_without(s, f, is_equation ? -t.weight : -1, place, UINT32_MAX)},
        1,
        .from = from->place};
    made.bound.unless = pl_other_disjuncts(s, c, 1U << disjunct | 1U << i);
    pl_add_definition(s, v, made);
    s->is_absorbed.at[index] = !is_equation;
    return true;
  }
  return false;
}

static void try_conjunct(structure *s, uint32_t index) {
  const short_clause c = pl_read_clause(s->ctx, s->conjuncts.at[index]);
  for (uint32_t i = 0; i < c.size && pl_ok(s->ctx); i++) {
    linear_form f;
    if ((!pl_is_bound(s->ctx, c.at[i]) && !pl_is_equation(s->ctx, c.at[i])) ||
        !pl_node(s->ctx, c.at[i])->has_integer || !pl_read_comparison(s, c.at[i], false, &f))
      continue;
    if (link_by_element(s, index, &c, i, f) || link_by_arc(s, index, &c, i, f)) return;
    s->terms.size = f.first;
  }
}

void pl_find_links(structure *s) {
  for (uint32_t i = 0; s->tours.size && i < s->conjuncts.size && pl_tick(s->ctx, 3); i++)
    if (!s->is_absorbed.at[i]) try_conjunct(s, i);
  for (const tour_link *l = s->links.at; l < s->links.at + s->links.size; l++) {
    for (uint32_t i = 0; i < l->items.count && pl_ok(s->ctx) && pl_tick(s->ctx, 2); i++) {
      const ref atom = s->items.at[l->items.first + i].atom;
      claim(s, pl_info_of(s, atom), l->tour, i, pl_is_negation(atom) != (l->sign < 0));
    }
  }
}
