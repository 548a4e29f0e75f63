// A reference to a node of the graph, or to its negation. It is a struct so that it cannot be taken
// for a solver's literal, which is numbered in the same way.
#ifndef PLSAT_FORMULA_REF_H
#define PLSAT_FORMULA_REF_H

#include "base/array.h"

typedef struct {
  uint32_t code; // twice the node's index, plus one if negated; node 0 is false
} ref;

typedef ARRAY(ref) ref_array;

#define REF_FALSE ((ref){0})
#define REF_TRUE ((ref){1})

static inline ref pl_node_ref(uint32_t index) { return (ref){index << 1}; }
static inline ref pl_truth(bool value) { return value ? REF_TRUE : REF_FALSE; }
static inline uint32_t pl_index(ref f) { return f.code >> 1; }

static inline bool pl_same(ref a, ref b) { return a.code == b.code; }
static inline bool pl_is_false(ref f) { return pl_same(f, REF_FALSE); }
static inline bool pl_is_true(ref f) { return pl_same(f, REF_TRUE); }
static inline bool pl_constant(ref f) { return pl_index(f) == 0; }
static inline bool pl_is_negation(ref f) { return (f.code & 1U) != 0; }

static inline ref pl_negate(ref f) { return (ref){f.code ^ 1U}; }
static inline ref pl_negate_if(ref f, bool flip) { return flip ? pl_negate(f) : f; }
static inline ref pl_plain(ref f) { return pl_node_ref(pl_index(f)); }

// Whether the first list starts with the whole of the second.
static inline bool pl_extends(const ref_array *longer, const ref_array *start) {
  for (size_t i = 0; i < start->size; i++)
    if (i == longer->size || !pl_same(longer->at[i], start->at[i])) return false;
  return true;
}

#endif
