// A global constraint is one NODE_GLOBAL that points to its table of functions. The tables are in
// src/constraints, and the layers below that folder know a constraint only through its table.
//
// The operands are integers; a formula is an integer that is 0 or 1. The payload holds the table's
// address, a header word, the least value of each operand, and the constraint's own data.
#ifndef PLSAT_FORMULA_GLOBAL_H
#define PLSAT_FORMULA_GLOBAL_H

#include "formula/integer.h"

struct decomposition;
struct plsat_model;
struct printer;
struct structure;
struct translator;

typedef struct {
  const char *name;
  // Writes the call that builds the constraint, with the functions of print.h.
  void (*print)(struct printer *p, const node *n);
  // Defines the meaning: whether it holds for these values of its operands. It must not pause.
  bool (*check)(struct plsat_model *m, const node *n, const int64_t *values);
  // States the constraint, or its negation, as formulas and clauses. It ticks.
  void (*decompose)(struct decomposition *d, const node *n);
  // Posts propagators and LP rows for a constraint that is not negated, along with any parts of the
  // decomposition that help them. It returns false to be decomposed instead. It ticks.
  bool (*translate)(struct translator *t, struct decomposition *d, const node *n);
  // Returns how far the values are from a solution, for local search: 0 if the constraint holds,
  // and else at least 1. They are those of `pl_holder_of_operands`. It must not pause.
  int64_t (*violation)(context *ctx, const node *n, const int64_t *values);
  // Tells local search of a structure that it can keep or evaluate incrementally, with the
  // functions of local/structure/structure.h. It may be null, or return false, to have `violation`
  // used. It ticks.
  bool (*declare)(struct structure *s, const node *n);
  bool is_auxiliary; // The node has no truth value, and is only an operand of other globals.
} global_kind;

// Tables are written with this macro, so that leaving out a function is a compile error.
#define GLOBAL_KIND(name, print, check, decompose, translate, violation, declare)                  \
  { name, print, check, decompose, translate, violation, declare, false }

// The header has a hash of the name in its upper half, and the `value_literals` in its lower half.
enum { WORD_GLOBAL_KIND, WORD_GLOBAL_HEADER };

static inline const global_kind *pl_global_kind(const node *n) {
  assert(n->kind == NODE_GLOBAL);
  return (const global_kind *)(uintptr_t)pl_words(n)[WORD_GLOBAL_KIND]; // NOLINT(*-no-int-to-ptr)
}
static inline const int64_t *pl_data(const node *n) {
  return (const int64_t *)pl_words(n) + WORD_OPERANDS + n->length;
}
static inline size_t pl_data_count(const node *n) {
  return n->list->payload_size / sizeof(int64_t) - WORD_OPERANDS - n->length;
}
static inline ref pl_as_formula(integer a) { return pl_is_fixed(a) ? pl_truth(a.low) : a.atom; }

// Returns the node itself, or the auxiliary node that has its real operands, such as a graph.
static inline const node *pl_holder_of_operands(const context *ctx, const node *n) {
  for (const node *below = pl_node(ctx, pl_child(n, 0));
       below->kind == NODE_GLOBAL && pl_global_kind(below)->is_auxiliary;
       below = pl_node(ctx, pl_child(n, 0)))
    n = below;
  return n;
}

// A limit that a builder can do without.
typedef struct {
  bool is_given;
  integer value;
} optional_integer;

// A node under construction, which starts zeroed. None of its functions pauses.
typedef struct {
  ref_array atoms;
  weight_array words;
  ref_array conditions;    // These formulas must hold as well as the node.
  uint32_t value_literals; // The encoding will compare each operand with about this many values.
} global_builder;

void pl_add_operand(context *ctx, global_builder *b, integer a);
// Also adds the condition that each of them is defined.
void pl_add_operands(context *ctx, global_builder *b, const integer *items, size_t count);
void pl_add_condition(context *ctx, global_builder *b, ref f);
// Data may only be added after the last operand.
void pl_add_data(context *ctx, global_builder *b, const void *data, size_t words);
// Frees the builder, and returns the conjunction of the node and the conditions. A null `kind`
// leaves out the node, for a constraint that the conditions already decide.
ref pl_build_global(context *ctx, global_builder *b, const global_kind *kind);

#endif
