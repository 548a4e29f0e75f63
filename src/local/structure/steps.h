// The steps of `pl_analyse`, in their order, and what they share. All of them tick.
#ifndef PLSAT_LOCAL_STRUCTURE_STEPS_H
#define PLSAT_LOCAL_STRUCTURE_STEPS_H

#include "local/structure/structure.h"

// Finds the exactly-one and at-most-one constraints that can each be one decision.
void pl_find_groups(structure *s);
// Finds the variables that are passed along the arcs of a tour, such as loads and arrival times.
void pl_find_links(structure *s);
// Sets `is_timetable`.
void pl_find_timetable(structure *s);
// Finds the variables that an equation or an equivalence defines.
void pl_find_equations(structure *s);
// Finds the start times, and the precedences and disjunctions among them.
void pl_find_activities(structure *s);
// Makes constraints of the calendars whose tasks have no activity.
void pl_drop_idle_calendars(structure *s);
// Finds the groups that take their cheapest option.
void pl_find_cheapest(structure *s);
// Finds the variables that only bound others, such as a makespan.
void pl_find_least(structure *s);

// A longer clause is not looked into.
enum { LONGEST_READ_CLAUSE = 8 };

typedef struct {
  uint32_t size;
  ref at[LONGEST_READ_CLAUSE];
} short_clause;

// An integer that is 0 or 1 appears in a clause as a bound. This turns that into the integer, and
// leaves any other formula as it is.
ref pl_as_atom(const context *ctx, ref f);
// Lists the disjuncts of the formula. If there are too many, the formula itself is the only one.
short_clause pl_read_clause(const context *ctx, ref f);

// Each of the next two appends a form to the structure's terms, whose atoms are not negated and
// are not sums. The same atom may occur twice. With `expands`, a variable that an equation defines
// is replaced. They return false if the numbers are too large or the form is too long.
bool pl_read_integer(structure *s, integer a, bool expands, linear_form *out);
// The formula is a Boolean variable or a bound, which says that the form is at least 0. Or it is an
// equation that is not negated, which says that the form is 0.
bool pl_read_comparison(structure *s, ref f, bool expands, linear_form *out);

// Appends `factor * f`, without the terms at up to two positions. UINT32_MAX is no position.
linear_form pl_form_without(structure *s, linear_form f, int64_t factor, uint32_t first,
                            uint32_t second);
// Appends the sum of a clause's disjuncts, but for those that have a bit in `left_out`.
linear_form pl_other_disjuncts(structure *s, const short_clause *c, unsigned left_out);
// Returns the position of the widest integer variable that has this weight and is still free or
// has the given role, or UINT32_MAX.
uint32_t pl_widest_term(const structure *s, linear_form f, int64_t weight, variable_role role);
// Adds a definition to the variable's list.
void pl_add_definition(structure *s, variable_info *v, variable_definition made);

static inline bool pl_is_bound(const context *ctx, ref f) {
  return pl_kind(ctx, f) == NODE_AT_LEAST;
}
static inline bool pl_is_equation(const context *ctx, ref f) {
  return pl_kind(ctx, f) == NODE_EQUALS && !pl_is_negation(f);
}
// Whether it is an integer variable that has no role yet, and has every value between its bounds.
static inline bool pl_is_free_range(const structure *s, const variable_info *v) {
  return v && v->role == VARIABLE_FREE && pl_kind(s->ctx, v->variable) == NODE_INTEGER &&
         !pl_offset_count(pl_node(s->ctx, v->variable));
}

#endif
