// The state of the translation from the graph to clauses, and its variables. tseitin.h does the
// translating. After an error, an encoder can only be freed.
#ifndef PLSAT_ENCODE_ENCODER_H
#define PLSAT_ENCODE_ENCODER_H

#include "encode/counter.h"
#include "encode/lower.h"
#include "formula/model.h"

// Unless `guard` holds, `f` must. If `f` is a number, it awaits its definition from the partner.
typedef struct {
  ref f;
  lit guard;
} obligation;

// A partner is the translator, which takes the constraints that are better propagated than encoded.
typedef struct encoder_partner {
  // The partner is offered each comparison that names no encoding, and each global that is not
  // negated. It must accept the definition of a number.
  bool (*takes)(struct encoder_partner *self, obligation offered);
  // Whether an integer variable should get its digits as soon as it is met.
  bool (*wants_digits)(const struct encoder_partner *self, ref variable);
  // Is called when a variable gets its digits.
  void (*encoded)(struct encoder_partner *self, ref variable);
  // Returns the value of a variable that has no digits.
  uint64_t (*value)(const struct encoder_partner *self, ref variable, const uint64_t *numbers);
  clauses *lp_clauses; // if set, gets a copy of the clauses for connectives
} encoder_partner;

typedef struct {
  ref variable;
  lit digits; // the literal of the first, which the others follow; LIT_FALSE until it has them
} encoded_integer;

// Unless the guard holds, a sum must be at least this. Flipped, its addends count down.
typedef struct {
  bool flip;
  uint64_t least;
  lit guard;
  encoding wanted;
} row_demand;

// The caller sets `sink` and zeroes the rest. The encoder must not move afterwards.
typedef struct {
  sink sink;
  encoding preferred;       // for sums that name none
  encoder_partner *partner; // without one, everything is lowered
  bool defines_both_ways;   // each literal is equivalent to its formula, and does not only imply it
  bool keeps_integers;      // integers and their comparisons will not become clauses
  // If set, is offered each sum, and returns whether it takes that in place of its clauses.
  bool (*take_row)(void *owner, const addends *sum, row_demand asked);
  void *row_owner;
  sparse states;
  ref_array roots;                 // pinned, which keeps every node in `states` alive
  ref_array variables;             // the Boolean variables that have been surveyed
  ARRAY(encoded_integer) integers; // the integer variables that have been surveyed
  lowering lowered;
  ARRAY(obligation) obligations;
  ARRAY(counter *) counters;
  ref_array stack, disjuncts;
  lit_array clause;
} encoder;

// A node's cell holds its literal; for a sum the number of its counter, and for an integer variable
// its place in `integers`, both from 1. Of its flags, those from DEFINED to ASSERTED are shifted
// left by one for the negated node, and the rest count how often it has been met.
enum { DEFINED = 1, INLINED = 4, ASSERTED = 16, ONE_USE = 64 };

static inline cell *pl_state_of(encoder *e, ref f) {
  return pl_cell(e->sink.ctx, &e->states, pl_index(f));
}
static inline uint32_t pl_uses(const encoder *e, ref f) {
  return pl_peek_cell(&e->states, pl_index(f)).flags / ONE_USE;
}

// The literal of a variable, or of a formula that has been given one.
static inline lit pl_literal_of(const encoder *e, ref f) {
  return pl_flip_if(pl_peek_cell(&e->states, pl_index(f)).value, pl_is_negation(f));
}
// Whether that literal is known to imply `f`.
static inline bool pl_has_literal(const encoder *e, ref f) {
  return pl_peek_cell(&e->states, pl_index(f)).flags & (uint32_t)DEFINED << pl_is_negation(f);
}
// Records that the literal and the formula are equivalent.
static inline void pl_equate(encoder *e, ref f, lit l) {
  cell *const own = pl_state_of(e, f);
  own->value = pl_flip_if(l, pl_is_negation(f));
  own->flags |= DEFINED | DEFINED << 1;
}

void pl_encoder_free(encoder *e);

// Counts the uses of the nodes below `root`, keeps them alive, and numbers the new variables in
// their order of creation. Nothing may be encoded before it has been surveyed. Ticks.
void pl_survey(encoder *e, ref root);

// The literal of an integer variable's first digit, or LIT_FALSE.
lit pl_digits_of(const encoder *e, ref variable);
// The same, but it makes them if need be. Ticks.
lit pl_encode_variable(encoder *e, ref variable);
// Gives a variable its digits, if about that many of its values will have literals anyway.
void pl_encode_values(encoder *e, ref atom, size_t values);
static inline lit pl_nth_digit(lit first, size_t i) { return first + pl_positive((uint32_t)i); }

// Pins in `out` the graph's variable or digit for each of the solver's variables, or REF_FALSE for
// a helper. Ticks.
void pl_number_variables(const encoder *e, ref_array *out);
// Returns an integer variable's offset value, given the solver's values and the partner's numbers.
uint64_t pl_decode_integer(const encoder *e, encoded_integer s, const uint8_t *values,
                           const uint64_t *numbers);
// Returns the model of the graph's variables, given the same.
model *pl_decode(const encoder *e, const uint8_t *values, const uint64_t *numbers);
// Returns the literal that the model makes true for each solver variable, or LIT_FALSE for an
// auxiliary one. The caller frees the array, which is null after an error.
lit *pl_literals_in(const model *m, const encoder *e);

// The rest ask for a surveyed formula without expanding it, and leave obligations for tseitin.h.

// Makes `f` hold, unless `guard` does.
void pl_conjoin(encoder *e, ref f, lit guard);
// A literal that implies `f`, and that can be true whenever `f` is.
lit pl_need(encoder *e, ref f);
// Surveys the formula itself, and returns a literal that is equivalent to it.
lit pl_equivalent(encoder *e, ref f);

// Whether the caller may write the node out in place. That is granted at most once in each
// polarity, which keeps the result linear.
bool pl_take_inline(encoder *e, ref f);
void pl_oblige(encoder *e, ref f, lit guard);

// Emits a clause, and copies it for the LP relaxation. Overwrites `lits`.
void pl_state_clause(encoder *e, lit *lits, size_t size);
#define STATE(e, ...)                                                                              \
  pl_state_clause(e, (lit[]){__VA_ARGS__}, sizeof((lit[]){__VA_ARGS__}) / sizeof(lit))

#endif
