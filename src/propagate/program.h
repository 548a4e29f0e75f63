// The part of a problem that is not clauses: integer variables, their ties to literals, and
// constraints on them. It only grows, and any number of solvers can load it.
#ifndef PLSAT_PROPAGATE_PROGRAM_H
#define PLSAT_PROPAGATE_PROGRAM_H

#include "base/clauses.h"

// Twice a variable, plus one to count down from its height instead of up from 0, as an atom of the
// graph does. Variable 0 is the constant 0. With LITERAL_VIEW the rest is a literal, worth 0 or 1.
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

// The literal holds just when the variable is at least `level`.
typedef struct {
  uint32_t variable;
  lit literal;
  uint64_t level;
} level_link;

typedef struct {
  view of;
  uint64_t weight;
} portion;

typedef ARRAY(portion) portion_array;

// The view plus the offset.
typedef struct {
  view of;
  lit condition; // only in a choice
  wide offset;
} operand;

typedef enum {
  // If the condition holds, the portions add up to no more than `most`.
  CONSTRAINT_INEQUALITY,
  // The first operand is at least one of the others whose condition holds; and at least each one
  // whose condition holds without being LIT_TRUE.
  CONSTRAINT_CHOICE,
  // Of four operands, the first times the second, plus the third, is the fourth.
  CONSTRAINT_PRODUCT,
  // The operands are the start and the end of each task, on one view. No two tasks overlap, as
  // other rules say already.
  CONSTRAINT_OVERLOAD,
} constraint_kind;

// In one such constraint. Testing it takes their square, and some kilobytes of the stack.
enum { MOST_TASKS = 256 };

// The last two are stated for the linear relaxation.
typedef enum {
  ROLE_ENFORCED,
  ROLE_ROW,     // it may be a row of the instance too, and is then enforced in either form
  ROLE_IMPLIED, // by the rest of the problem
} rule_role;

typedef struct {
  uint8_t kind, role;
  lit condition;
  uint32_t first, size; // of its portions or operands
  wide most;
} rule;

// What a variable stands for. The search branches on the highest rank first.
typedef enum {
  RANK_SUM,
  RANK_OPERATOR,
  RANK_OWN,       // a variable of the model
  RANK_DIRECTION, // see equations.h
} variable_rank;

typedef struct {
  uint64_t height;
  variable_rank rank;
} quantity;

// A variable of the model, of either kind. Its value is that of the view; or else of these
// literals.
typedef struct {
  uint64_t key; // as models know it
  view of;
  lit first;
  uint32_t count;
} freedom;

// Zeroed, it is empty.
typedef struct program {
  ARRAY(quantity) variables; // from variable 1
  ARRAY(level_link) links;
  ARRAY(rule) rules;
  portion_array portions;
  ARRAY(operand) operands;
  // The rest is only for optimising.
  clauses outline; // the clauses that are worth a row of the relaxation
  ARRAY(freedom) freedoms;
  view objective; // each step of it costs `unit`
  uint64_t unit;
  portion_array costs; // with `least_cost`, they add up to the objective
  wide least_cost;
} program;

void pl_program_free(context *ctx, program *p);

static inline size_t pl_program_size(const program *p) {
  return p->variables.size + p->links.size + p->portions.size + p->operands.size;
}

// About how many full adders its lowering would take.
double pl_lowered_size(const program *p);

static inline uint64_t pl_view_height(const program *p, view v) {
  if (pl_is_literal(v)) return 1;
  return pl_variable(v) ? p->variables.at[pl_variable(v) - 1].height : 0;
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
  return pl_negated(v) ? pl_view_height(p, v) - own : own;
}

view pl_add_variable(context *ctx, program *p, quantity made);
// The literal is to hold just when the view, which is no literal, is at least `level`.
void pl_add_link(context *ctx, program *p, view v, uint64_t level, lit l);
// Each takes the portions or operands that have been pushed since `shape.first`.
void pl_add_rule(context *ctx, program *p, rule shape);

#endif
