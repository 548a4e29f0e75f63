// The state of a FlatZinc file that is being written, and its variables.
//
// A node gets a variable when a constraint first needs one. Its bounds are known, so it is declared
// at once, and the constraint that defines it waits in a queue. So nothing recurses, and naming a
// node never interrupts the text of a constraint. Each such variable is a function of the user's
// and is marked as defined, so that a reader can make it an expression again.
//
// Any of these functions may tick. The nodes that they are given must have been surveyed.
#ifndef PLSAT_FORMAT_FLATZINC_WRITER_WRITER_H
#define PLSAT_FORMAT_FLATZINC_WRITER_WRITER_H

#include "encode/decomposer.h"
#include "format/flatzinc_writer/identifiers.h"

// FlatZinc wants its items in this order.
typedef enum { PREDICATES, PARAMETERS, VARIABLES, ARRAYS, CONSTRAINTS, SECTIONS } section;

// The values from `low` to `high`.
typedef struct {
  wide low, high;
} value_range;

typedef struct {
  enum {
    DEFINE_FORMULA, // `value.atom` is the formula
    DEFINE_COPY,    // the same, but the formula has a variable of its own
    DEFINE_ATOM,    // `value.atom` is a sum, an operator, or a formula as an integer
    DEFINE_VIEW,    // `value` is any integer
  } kind;
  integer value;
  identifier id;
} definition;

// What is known of an atom that is not negated.
typedef struct {
  value_range offsets;
  identifier id; // of the integer variable that stands for it
} atom_facts;

typedef struct {
  context *ctx;
  const char *path;
  text sections[SECTIONS];
  identifiers names;
  decomposer *decomposer; // null if globals are written whole
  ref_array surveyed;     // pinned, which keeps every node that is named here alive
  ref_array variables;    // those of the graph, as the surveys have met them
  sparse nodes;           // by index: the place of its facts plus 1, and its number of uses
  sparse formulas;        // by code: the identifier of its Boolean variable, and the flags below
  sparse views;           // by code: its latest view, and the place of that view's `low`
  sparse shared;          // by index: the place in `shared_lists` of its first list, plus 1
  ARRAY(atom_facts) facts;
  ARRAY(int64_t) lows;
  index_array shared_lists;
  ARRAY(const char *) declared[2]; // the predicates so far, and those that are reified
  ARRAY(definition) definitions;
  ref_array required; // formulas that must hold, and are yet to be stated
} writer;

enum { IS_REQUIRED = 1, IS_IN_DOMAIN = 2 };

static inline void pl_say(writer *w, section to, const char *words) {
  pl_put(w->ctx, &w->sections[to], words);
}
static inline void pl_say_number(writer *w, section to, wide number) {
  pl_put_number(w->ctx, &w->sections[to], number);
}
static inline void pl_say_name(writer *w, section to, identifier id) {
  pl_put_identifier(w->ctx, &w->sections[to], &w->names, id);
}

// Writes a constraint up to its first argument. A `holds` adds "_reif" to the predicate.
void pl_begin_constraint(writer *w, const char *predicate, identifier holds);
// Ends it. If there is a `result`, the constraint defines it, and `is_last` appends it as an
// argument.
void pl_end_constraint(writer *w, identifier result, bool is_last);

void pl_writer_free(writer *w);
// Fails because a sum has numbers that FlatZinc cannot hold.
void pl_fail_wide_sum(const writer *w);

// Pins the formula or atom, and counts the uses of the nodes below it.
void pl_survey_for_file(writer *w, ref root);
static inline uint32_t pl_uses_in_file(const writer *w, ref f) {
  return pl_peek_cell(&w->nodes, pl_index(f)).flags;
}

// If a required formula bounds a variable or an operator that is wider than 32 bits and has not
// been declared, this narrows its domain and marks the formula IS_IN_DOMAIN.
void pl_narrow_domain(writer *w, ref f);
value_range pl_offsets_in_file(writer *w, ref atom);
// Returns the value of an atom's variable where the atom is 0.
wide pl_origin_of(writer *w, ref atom);

// Declares a variable of the graph under that identifier.
void pl_declare_variable(writer *w, ref variable, identifier id, bool is_output);
// Declares a variable that is equal to a formula or an integer.
void pl_declare_copy(writer *w, integer value, bool is_formula, identifier id, bool is_output);

static inline identifier pl_known_boolean(const writer *w, ref f) {
  return pl_peek_cell(&w->formulas, f.code).value;
}
// These return a variable, and introduce it if need be. They take no constant, and the second takes
// no negated atom.
identifier pl_boolean_for(writer *w, ref f);
identifier pl_variable_for(writer *w, ref atom);
// These write a constant or a variable.
void pl_say_formula(writer *w, section to, ref f);
void pl_say_integer(writer *w, section to, integer a);

#endif
