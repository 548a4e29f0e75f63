// What local search knows about a formulation before it builds its invariants: which variables are
// real decisions, and how the others follow from them. A conjunct that this structure keeps true,
// or measures in its own way, is *absorbed*. Every other conjunct becomes a constraint.
//
// Each step is a heuristic. What it does not recognise stays a decision or a constraint, so no step
// can make a solution wrong. All values here are offset values (formula/number.h).
#ifndef PLSAT_LOCAL_STRUCTURE_STRUCTURE_H
#define PLSAT_LOCAL_STRUCTURE_STRUCTURE_H

#include "base/periods.h"
#include "base/sparse.h"
#include "formula/global.h"
#include "local/invariants.h"
#include "local/structure/fleet.h"
#include "model/formulation.h"

typedef struct {
  ref atom;
  int64_t weight;
} form_term;

// This is a linear form, whose terms are a run of the structure's `terms`.
typedef struct {
  uint32_t first, count;
  int64_t constant;
} linear_form;

// Some quantity is at least `value`. That does not apply while `unless`, a sum of formulas, is
// positive.
typedef struct {
  linear_form value, unless;
  uint32_t conjunct;
} guarded_bound;

typedef enum {
  VARIABLE_FREE,      // It is a decision.
  VARIABLE_MEMBER,    // It is option `place`, from 1, of the group `owner`.
  VARIABLE_CHEAPEST,  // The same, but the group takes the cheapest option that its guards allow.
  VARIABLE_EQUAL,     // It equals its one definition.
  VARIABLE_LEAST,     // It has the least value that its definitions allow.
  VARIABLE_INVERSE,   // It is item `place` of the inverse of the permutation `owner`.
  VARIABLE_SUCCESSOR, // It is the successor of node `place` of the tour `owner`.
  VARIABLE_LINKED,    // It has the least value that the arc into node `place` of that tour allows.
  VARIABLE_START,     // It is the coordinate on axis `place` of the activity `owner`.
  VARIABLE_ROUTED,    // It is operand `place` of the fleet `owner`, and follows from its plan.
} variable_role;

typedef struct {
  ref variable;
  uint8_t role;
  bool is_mirrored; // It takes the greatest value that is allowed, instead of the least.
  bool is_start;    // It is part of a task's position...
  bool is_input;    // ...or of a task's size or a capacity.
  uint32_t owner, place;
  uint32_t first_definition; // This is an index into `definitions`, from 1.
  int64_t least, most;       // These are its bounds after the conjuncts that mention only it.
} variable_info;

// `divisor` times a variable, mirrored or not, is at least the bound or equals it.
typedef struct {
  guarded_bound bound;
  int64_t divisor;
  uint32_t next; // of the same variable, from 1
  uint32_t from; // A linked variable's definition holds if this node precedes its own.
} variable_definition;

// At most one of the Booleans is true, so together they are one decision.
typedef struct {
  uint32_t first, count; // in `members`
  bool is_exact;         // One of them is true.
  uint32_t conjuncts[2]; // These say so. They may be the same one.
} option_group;

// An option may be taken only if `allowed_by`, which is a sum of formulas, is positive.
typedef struct {
  uint32_t option, conjunct; // The first is an index into `members`.
  linear_form allowed_by;
} option_guard;

// This is a run of the structure's `items`.
typedef struct {
  uint32_t first, count;
} item_run;

typedef struct {
  item_run successors; // They count from 1.
  bool is_partial;
} declared_tour;

typedef struct {
  uint32_t nodes;
  item_run parts;      // These say whether each node is true, and then each edge.
  const int64_t *ends; // This has the two nodes of each edge, from 0.
} declared_graph;

typedef struct {
  fleet_shape shape;
  item_run operands;
} declared_fleet;

// The service of the visit, or whatever else lasts for `duration`, must lie inside one period.
typedef struct {
  uint32_t fleet, visit;
  period_list open;
  integer duration;
} visit_calendar;

// Along each arc (i, j) of a tour, `sign * items[j]` is at least the bound `i`.
typedef struct {
  uint32_t tour;
  int sign;
  item_run items;        // An item is undefined if no bound reaches it.
  guarded_bound *bounds; // Their `conjunct` counts from 1, and is 0 where a node has no bound.
} tour_link;

// A box has two axes. Any other task uses only the first.
typedef struct {
  integer present, start[2], duration[2], demand;
  integer end;    // This is on the first axis.
  integer detail; // This is its kind in a sequence, from 1, or its change of a reservoir.
} declared_task;

typedef struct {
  uint32_t resource, activity; // The activity counts from 1, and is 0 if nothing moves the task.
  declared_task given;
  linear_form offset[2]; // This is the start, less the activity's coordinate if it has that one.
  bool moves_across;     // The second coordinate of the activity is part of its second start.
} placed_task;

typedef enum {
  RESOURCE_CUMULATIVE,
  RESOURCE_PLANE,     // Its tasks are boxes, which must not overlap. It has no capacity.
  RESOURCE_SEQUENCE,  // It runs one task at a time, with set-up times between them.
  RESOURCE_RESERVOIR, // Its tasks are events, with no duration and no demand.
  RESOURCE_CALENDAR,  // Its one task has no demand, and lies inside one open period.
} resource_kind;

typedef struct {
  resource_kind kind;
  integer capacity, least; // The level of a reservoir stays between these two.
  square_matrix setups;
  period_list open;
  uint32_t conjunct; // The structure sets this.
} declared_resource;

// An activity with no first coordinate has optional tasks that cannot move, and only its mode to
// choose.
typedef struct {
  uint32_t coordinates[2]; // These are indices into `variables`, from 1, or 0 for none.
  linear_form limit;       // The second coordinate is at most this.
  int64_t fixed_start;     // This stands in for a first coordinate that it lacks.
} declared_activity;

// The activity `to` starts at least `lag` after `from` does. Both count from 1, and if `from` is 0
// then `lag` is a release time.
typedef struct {
  uint32_t from, to;
  guarded_bound lag;
  bool is_curved; // The lag is a function of the first start, as for work that pauses at night.
} declared_arc;

typedef struct structure {
  context *ctx;
  const formulation *given;
  ref_array conjuncts; // pinned
  byte_array is_absorbed;
  ref_array nodes; // These are all that the formulation reaches, each after its children.
  sparse cells;    // A node's value is its place in `variables`, from 1. For flags, see below.
  ARRAY(variable_info) variables; // They are in order of creation.
  ARRAY(form_term) terms, stack;
  ARRAY(variable_definition) definitions;
  ARRAY(option_group) groups;
  index_array members;
  // These two are for the groups that take their cheapest option. The second is beside `members`.
  ARRAY(option_guard) guards;
  ARRAY(int64_t) option_costs;

  // The global constraints declare these.
  ARRAY(integer) items;
  ARRAY(item_run) distinct, inverses; // An inverse has both of its lists in one run.
  ARRAY(declared_tour) tours;
  ARRAY(declared_fleet) fleets;
  ARRAY(declared_graph) graphs;
  ARRAY(declared_resource) resources;
  ARRAY(placed_task) tasks;
  // The constraint that is being declared is in this conjunct, and holds where the last of the
  // conditions does. They are pinned.
  uint32_t declaring;
  ref_array conditions;
  ARRAY(visit_calendar) visit_calendars;
  // In a timetable the tasks are short, and what matters is their slot and not their order. Their
  // starts stay decisions, and each resource is a constraint for each unit of time.
  bool is_timetable;

  ARRAY(tour_link) links;
  ARRAY(declared_activity) activities; // Every arc leads to a later one.
  ARRAY(declared_arc) arcs;
  ARRAY(declared_arc) disjunctions; // Of each two in a row, one holds. They have the same `unless`.
  pool owned;
} structure;

// These are the flags of a node's cell. The lowest two are its polarity (invariants.h).
enum {
  NODE_IS_OPEN = 4,
  NODE_IS_LISTED = 8,
  NODE_ONE_PARENT = 16, // The parents are counted in this unit, up to MOST_PARENTS.
  MOST_PARENTS = 3,
};

void pl_structure_free(structure *s);

// Returns null unless the atom is a variable or the negation of one.
static inline variable_info *pl_info_of(const structure *s, ref atom) {
  const uint32_t place = pl_peek_cell(&s->cells, pl_index(atom)).value;
  return place ? &s->variables.at[place - 1] : NULL;
}
static inline uint32_t pl_parents_of(const structure *s, ref f) {
  return pl_peek_cell(&s->cells, pl_index(f)).flags / NODE_ONE_PARENT;
}
static inline const form_term *pl_terms_of(const structure *s, linear_form f) {
  return s->terms.at + f.first;
}

// The rest is for the `declare` function of a global constraint, whose node is `n`. Each returns
// whether local search now covers the constraint. Only a calendar is covered under a condition.
// They tick.

// The operands differ.
bool pl_declare_distinct(structure *s, const node *n);
// The two halves of the operands are inverse permutations, of the numbers from 1.
bool pl_declare_inverse(structure *s, const node *n);
// The operands are the successors on one cycle. In a partial one, a node that is left out is its
// own successor.
bool pl_declare_tour(structure *s, const node *n, bool is_partial);
// The operands are a graph's nodes and then its edges, and the true nodes are connected.
bool pl_declare_connected(structure *s, const node *n, uint32_t nodes, const int64_t *ends);
// The operands are as fleet.h describes them.
bool pl_declare_fleet(structure *s, const node *n, fleet_shape shape);
// The tasks that are declared next use this resource.
bool pl_declare_resource(structure *s, declared_resource resource);
void pl_declare_task(structure *s, declared_task given);

#endif
