// Proves that a whole family of assignments are models, without going through them.
//
// A shift adds a fixed step to some integer variables, and so raises an item by a fixed stride. A
// family is a model with some shifts applied, each from 0 up to its own number of times. Putting
// `value + step * t` in the place of each variable leaves a formula over the few counters t. A
// solver then finds the least t at which that formula fails.
//
// For a + b = 100 and the item a, take the model a = 0, b = 100 and the steps +1 and -1. The
// formula becomes t + (100 - t) = 100, which never fails. So a takes every value from 0 to 100.
#ifndef PLSAT_QUERY_SHIFTS_H
#define PLSAT_QUERY_SHIFTS_H

#include "formula/model.h"

typedef struct {
  uint32_t place; // of the variable, in `nodes`
  wide step;
} shifted_variable;

typedef struct {
  ARRAY(shifted_variable) variables;
  uint64_t stride, times;
} shift;

// Set the first three fields, and zero the rest.
typedef struct {
  context *ctx;
  const ref_array *formulas; // pinned by the caller
  ref item;                  // an atom, pinned by the caller
  ref_array nodes;           // Those below the formulas and the item are listed bottom-up.
  sparse place_of;           // by node: its place in `nodes`, plus 1
  index_array variables;     // These are the places of the Boolean and integer variables.
} shift_space;

void pl_shift_space_open(shift_space *s);
void pl_shift_space_free(shift_space *s);

// The shift that takes the integer variables from their values in one model to those in another.
// Variables with holes stay where they are. The caller frees `variables`.
shift pl_shift_between(const shift_space *s, const model *from, const model *to, uint64_t stride);
// The shift of the item alone by 1. It has no variables unless the item is a variable.
shift pl_shift_of_item(const shift_space *s);

// A family in which the item has the offset value `offset` before any shift.
typedef struct {
  model *base;
  uint64_t offset;
  const shift *const *shifts;
  size_t count;
} family;

// These two may pause. A shifted model is valid only if the item has risen by exactly the strides.

// Returns whether the base is still a valid model after that many of `next`.
bool pl_survives_shift(const shift_space *s, family f, const shift *next, uint64_t times);
// Returns a lower bound on how many times, up to `most`, the shift can be applied to the whole
// family so that all its models stay valid.
uint64_t pl_reach_of_shift(const shift_space *s, family f, const shift *next, uint64_t most);

#endif
