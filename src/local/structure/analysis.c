#include "local/structure/analysis.h"

#include "base/sort.h"
#include "local/structure/steps.h"

// "g implies (a and b)" becomes two conjuncts if it is about integers, since each may be a bound.
static void add_conjunct(structure *s, ref f) {
  context *const ctx = s->ctx;
  short_clause c = pl_read_clause(ctx, f);
  uint32_t conjunctions = 0, place = 0;
  for (uint32_t i = 0; i < c.size; i++) {
    const node *const n = pl_node(ctx, c.at[i]);
    if (pl_is_negation(c.at[i]) || (n->kind != NODE_AND && n->kind != NODE_ALL)) continue;
    conjunctions += n->has_integer ? 1 : 2;
    place = i;
  }
  const ref whole = c.at[place];
  if (conjunctions != 1 || pl_arity(pl_node(ctx, whole)) > LONGEST_READ_CLAUSE) {
    pl_keep(ctx, &s->conjuncts, f);
    return;
  }
  for (uint32_t i = 0; i < pl_arity(pl_node(ctx, whole)); i++) {
    c.at[place] = pl_child(pl_node(ctx, whole), i);
    pl_keep(ctx, &s->conjuncts, pl_any(ctx, c.at, c.size));
  }
}

static void list_below(structure *s, ref root, ref_array *stack) {
  context *const ctx = s->ctx;
  if (!pl_constant(root)) PUSH(ctx, *stack, pl_plain(root));
  while (stack->size && pl_ok(ctx) && pl_tick(ctx, 3)) {
    const ref f = LAST(*stack);
    cell *const own = pl_cell(ctx, &s->cells, pl_index(f));
    if (own->flags & NODE_IS_OPEN) {
      stack->size--;
      if (!(own->flags & NODE_IS_LISTED)) PUSH(ctx, s->nodes, f);
      own->flags |= NODE_IS_LISTED;
      continue;
    }
    own->flags |= NODE_IS_OPEN;
    const node n = *pl_node(ctx, f);
    for (uint32_t i = pl_arity(&n); i--;) {
      const ref child = pl_plain(pl_child(&n, i));
      if (pl_constant(child)) continue;
      cell *const below = pl_cell(ctx, &s->cells, pl_index(child));
      if (below->flags / NODE_ONE_PARENT < MOST_PARENTS) below->flags += NODE_ONE_PARENT;
      if (!(below->flags & NODE_IS_OPEN)) PUSH(ctx, *stack, child);
      pl_tick(ctx, 1);
    }
    pl_tick(ctx, pl_arity(&n) / 8);
  }
}

static void list_nodes(structure *s) {
  ref_array stack = {0};
  const ref_array *const soft = &s->given->soft.formulas;
  for (size_t i = 0; i < s->conjuncts.size && pl_ok(s->ctx); i++)
    list_below(s, s->conjuncts.at[i], &stack);
  for (size_t i = 0; i < soft->size && pl_ok(s->ctx); i++) list_below(s, soft->at[i], &stack);
  list_below(s, s->given->objective, &stack);
  RELEASE(s->ctx, stack);
}

static void list_variables(structure *s) {
  context *const ctx = s->ctx;
  keyed_array found = {0};
  for (size_t i = 0; i < s->nodes.size && pl_tick(ctx, 1); i++) {
    const node *const n = pl_node(ctx, s->nodes.at[i]);
    if (n->kind == NODE_VARIABLE || n->kind == NODE_INTEGER)
      PUSH(ctx, found, (keyed){n->key, s->nodes.at[i].code});
  }
  pl_sort_within(ctx, found.at, found.size);
  RESERVE(ctx, s->variables, found.size);
  for (size_t i = 0; i < found.size && pl_ok(ctx) && pl_tick(ctx, 3); i++) {
    const ref v = {(uint32_t)found.at[i].value};
    const uint64_t width = MIN(pl_width(ctx, v), 2 * LARGEST_LOCAL_VALUE);
    if (PUSH(ctx, s->variables, (variable_info){v, .most = (int64_t)width}))
      pl_cell(ctx, &s->cells, pl_index(v))->value = (uint32_t)s->variables.size;
  }
  RELEASE(ctx, found);
}

// Returns whether the conjunct only bounds one variable, and leaves it some value.
static bool tighten(structure *s, ref f) {
  const node n = *pl_node(s->ctx, f);
  const bool is_comparison = n.kind == NODE_AT_LEAST || pl_is_equation(s->ctx, f);
  variable_info *const v = pl_info_of(s, is_comparison ? n.first : f);
  if (!v || (is_comparison && n.bound > LARGEST_LOCAL_VALUE)) return false;
  const int64_t bound = is_comparison ? (int64_t)n.bound : 1;
  const int64_t least = pl_is_negation(f) ? v->least : MAX(v->least, bound);
  const int64_t most = pl_is_negation(f)       ? MIN(v->most, bound - 1)
                       : n.kind == NODE_EQUALS ? MIN(v->most, bound)
                                               : v->most;
  if (least > most) return false;
  v->least = least;
  v->most = most;
  return true;
}

// Returns whether the conjunct is a global that local search covers, perhaps under a condition.
static bool declare_global(structure *s, uint32_t index) {
  context *const ctx = s->ctx;
  short_clause c = pl_read_clause(ctx, s->conjuncts.at[index]);
  for (uint32_t i = 0; i < c.size; i++) {
    const node n = *pl_node(ctx, c.at[i]);
    if (n.kind != NODE_GLOBAL || pl_is_negation(c.at[i]) || !pl_global_kind(&n)->declare) continue;
    c.at[i] = REF_FALSE;
    s->declaring = index;
    pl_keep(ctx, &s->conditions, pl_negate(pl_any(ctx, c.at, c.size)));
    return pl_ok(ctx) && pl_global_kind(&n)->declare(s, &n);
  }
  return false;
}

static void declare_globals(structure *s, bool derives) {
  for (uint32_t i = 0; i < s->conjuncts.size && pl_ok(s->ctx) && pl_tick(s->ctx, 2); i++) {
    const size_t resources = s->resources.size;
    const bool has_integer = pl_node(s->ctx, s->conjuncts.at[i])->has_integer;
    s->is_absorbed.at[i] = tighten(s, s->conjuncts.at[i]) || (has_integer && declare_global(s, i));
    if (derives || s->resources.size == resources) continue;
    s->is_absorbed.at[i] = false;
    s->resources.size = s->tasks.size = 0;
  }
}

static void derive_from_plan(structure *s, uint32_t index, uint32_t position) {
  const ref atom = s->items.at[s->fleets.at[index].operands.first + position].atom;
  variable_info *const v = pl_info_of(s, atom);
  if (!pl_is_free_range(s, v) || pl_is_negation(atom)) return;
  v->role = VARIABLE_ROUTED;
  v->owner = index;
  v->place = position;
}

static void derive_from_plans(structure *s) {
  for (uint32_t i = 0; i < s->fleets.size && pl_ok(s->ctx); i++) {
    const fleet_shape *const shape = &s->fleets.at[i].shape;
    for (uint32_t k = 0; k < shape->visits + shape->vehicles && pl_tick(s->ctx, 3); k++) {
      derive_from_plan(s, i, pl_successor_of(shape, k));
      if (k >= shape->visits) continue;
      derive_from_plan(s, i, pl_of_visit(k, VISIT_VEHICLE));
      derive_from_plan(s, i, pl_of_visit(k, VISIT_BEGIN));
    }
    derive_from_plan(s, i, pl_of_fleet(shape, FLEET_DISTANCE));
  }
}

// Gives each of the items that is a free integer variable the role.
static void assign_role(structure *s, item_run run, variable_role role, size_t owner) {
  for (uint32_t i = 0; i < run.count && pl_tick(s->ctx, 1); i++) {
    const ref atom = s->items.at[run.first + i].atom;
    variable_info *const v = pl_info_of(s, atom);
    if (!v || v->role != VARIABLE_FREE || pl_is_negation(atom) ||
        pl_kind(s->ctx, atom) != NODE_INTEGER ||
        (role == VARIABLE_INVERSE && !pl_is_free_range(s, v)))
      continue;
    v->role = (uint8_t)role;
    v->owner = (uint32_t)owner;
    v->place = i;
  }
}

static bool has_role(const structure *s, item_run run) {
  for (uint32_t i = 0; i < run.count; i++) {
    const variable_info *const v = pl_info_of(s, s->items.at[run.first + i].atom);
    if (v && v->role != VARIABLE_FREE) return true;
  }
  return false;
}

// The second list follows from the first, unless only the second is a tour. Then they trade places.
static void derive_inverse(structure *s, size_t index) {
  const item_run both = s->inverses.at[index];
  const item_run first = {both.first, both.count / 2},
                 second = {both.first + first.count, first.count};
  const bool trades = has_role(s, second) && !has_role(s, first);
  for (uint32_t i = 0; trades && i < first.count; i++) {
    const integer moved = s->items.at[first.first + i];
    s->items.at[first.first + i] = s->items.at[second.first + i];
    s->items.at[second.first + i] = moved;
  }
  assign_role(s, second, VARIABLE_INVERSE, index);
}

void pl_analyse(structure *s, context *ctx, const formulation *given, bool derives) {
  *s = (structure){ctx, given};
  for (size_t i = 0; i < given->hard.size && pl_tick(ctx, 3); i++)
    add_conjunct(s, given->hard.at[i]);
  EXTEND(ctx, s->is_absorbed, s->conjuncts.size);
  list_nodes(s);
  list_variables(s);
  declare_globals(s, derives);
  for (size_t i = 0; i < s->tours.size && pl_ok(ctx); i++)
    assign_role(s, s->tours.at[i].successors, VARIABLE_SUCCESSOR, i);
  derive_from_plans(s);
  if (pl_ok(ctx)) pl_find_groups(s);
  if (!derives) return;

  for (size_t i = 0; i < s->inverses.size && pl_ok(ctx); i++) derive_inverse(s, i);
  if (pl_ok(ctx)) pl_find_links(s);
  if (pl_ok(ctx)) pl_find_timetable(s);
  if (pl_ok(ctx)) pl_find_equations(s);
  if (pl_ok(ctx) && !s->is_timetable) pl_find_activities(s);
  if (pl_ok(ctx)) pl_drop_idle_calendars(s);
  if (pl_ok(ctx)) pl_find_cheapest(s);
  if (pl_ok(ctx)) pl_find_least(s);
}
