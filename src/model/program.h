// The integer program is the part of a problem that is not clauses: integer variables, their bound
// literals, and constraints on them. It only grows, and any number of solvers can load it.
#ifndef PLSAT_MODEL_PROGRAM_H
#define PLSAT_MODEL_PROGRAM_H

#include "base/clauses.h"
#include "formula/strategy.h"

// A view is twice a variable's index, plus one if it is *mirrored*: it then counts down from the
// width. Variable 0 is the constant 0. With LITERAL_VIEW the rest is a literal, worth 0 or 1.
typedef uint32_t view;
enum { VIEW_ZERO = 0, LITERAL_VIEW = 1 << 30 };

static inline view pl_mirror(view v) { return v ^ 1U; }
static inline view pl_mirror_if(view v, bool flip) { return flip ? pl_mirror(v) : v; }
static inline view pl_literal_view(lit l) { return LITERAL_VIEW | l; }
static inline bool pl_is_literal(view v) { return (v & LITERAL_VIEW) != 0; }
static inline lit pl_literal_in(view v) { return v & (LITERAL_VIEW - 1U); }

// "The view is at least this."
typedef struct {
  view of;
  uint64_t least;
} view_bound;

typedef ARRAY(view_bound) bound_array;

// The literal is true if and only if the variable is at least `bound`.
typedef struct {
  uint32_t variable;
  lit literal;
  uint64_t bound;
} bound_link;

typedef struct {
  view of;
  uint64_t weight;
} linear_term;

typedef ARRAY(linear_term) linear_term_array;

// The view plus the offset.
typedef struct {
  view of;
  lit condition;
  wide offset;
} operand;

typedef enum {
  // If the condition holds, the terms add up to no more than `most`.
  CONSTRAINT_INEQUALITY,
  // Of the operands x, y[1], y[2]...: for some i, the condition of y[i] holds and x >= y[i]. Also,
  // each condition other than LIT_TRUE implies its own x >= y[i].
  CONSTRAINT_CHOICE,
  // Of four operands, the first times the second, plus the third, is the fourth.
  CONSTRAINT_PRODUCT,
  // If the condition holds, so does a constraint on the operands that its propagator defines.
  CONSTRAINT_GLOBAL,
} constraint_kind;

// Constraints with the last two roles are posted for the LP relaxation.
typedef enum {
  ROLE_ENFORCED,
  ROLE_ROW,     // it may be a row of the instance too, and is then enforced in either form
  ROLE_IMPLIED, // by the rest of the problem
} constraint_role;

typedef struct {
  uint8_t kind, role;
  bool is_redundant; // The other constraints imply it, so a solution needs no check against it.
  lit condition;
  uint32_t first, size; // of its terms or operands
  union {
    wide most;
    struct {
      const struct propagator_kind *propagator;
      double adders; // The constraint's share of `pl_lowered_size`.
    } global;
  };
} constraint;

// What a variable stands for. The search branches on the highest rank first.
typedef enum {
  RANK_SUM,
  RANK_OPERATOR,
  RANK_OWN,       // a variable of the model
  RANK_DIRECTION, // a multiple of a lattice vector; see translate/lattice.c
} variable_rank;

typedef struct {
  uint64_t width;
  variable_rank rank;
} integer_variable;

// A Boolean or integer variable of the user's model. Its value is that of the view if it has one,
// and otherwise that of the `count` literals from `first`.
typedef struct {
  uint64_t key; // as models know it
  view of;
  lit first;
  uint32_t count;
} decision_variable;

// One value of an item of the search strategy.
typedef struct {
  uint64_t offset;
  lit reached, taken; // the item is at least this, and just this; the second may be LIT_FALSE
} strategy_value;

// A value that an item cannot take while `guard` is false.
typedef struct {
  uint64_t place; // an offset value of the item's view, or an index in its run of values
  lit guard;
} strategy_hole;

// An item of the search strategy has either a view or a range of `values`, sorted by offset.
typedef struct {
  int64_t low;
  uint64_t step; // what the item's value grows by when its offset value grows by 1
  view of;
  uint32_t first, count;
  uint32_t first_hole, hole_count; // sorted by place, and a place may have several
} strategy_item;

// A zeroed program is empty.
typedef struct program {
  ARRAY(integer_variable) variables; // from variable 1
  ARRAY(bound_link) links;
  ARRAY(constraint) constraints;
  linear_term_array terms;
  ARRAY(operand) operands;
  struct {
    stage_array stages;
    ARRAY(strategy_item) items;
    ARRAY(strategy_value) values;
    ARRAY(strategy_hole) holes;
    bool is_strict, is_given; // A strategy that is not given is the translator's default.
  } strategy;
  // The rest is only for optimising.
  clauses lp_clauses; // the clauses that are worth a row of the relaxation
  ARRAY(decision_variable) decision_variables;
  view objective; // each step of it costs `unit`
  uint64_t unit;
  linear_term_array costs; // with `least_cost`, they add up to the objective
  wide least_cost;
} program;

void pl_program_free(context *ctx, program *p);

static inline size_t pl_program_size(const program *p) {
  return p->variables.size + p->links.size + p->terms.size + p->operands.size +
         p->strategy.items.size;
}

// Estimates how many full adders bit-blasting the program would take.
double pl_lowered_size(const program *p);

static inline uint64_t pl_view_width(const program *p, view v) {
  if (pl_is_literal(v)) return 1;
  return pl_variable(v) ? p->variables.at[pl_variable(v) - 1].width : 0;
}

// For the operands of a product.
static inline bool pl_is_square(const operand *o) {
  return o[0].of == o[1].of && o[0].offset == o[1].offset && !pl_variable(o[2].of) && !o[2].offset;
}

// `numbers` has a value for each variable, from 0.
static inline uint64_t pl_view_value(const program *p, view v, const uint8_t *values,
                                     const uint64_t *numbers) {
  if (pl_is_literal(v)) return pl_holds(values, pl_literal_in(v));
  if (!pl_variable(v)) return 0;
  const uint64_t own = numbers[pl_variable(v)];
  return pl_negated(v) ? pl_view_width(p, v) - own : own;
}

view pl_add_variable(context *ctx, program *p, integer_variable made);
// Makes the literal equivalent to "v >= bound". The view must not be a literal.
void pl_add_link(context *ctx, program *p, view v, uint64_t bound, lit l);
// The constraint gets the terms or operands that have been pushed since `shape.first`.
void pl_add_constraint(context *ctx, program *p, constraint shape);

#endif
