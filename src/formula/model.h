// A model stores the variables that are true or above their least value. It knows them by key, so
// it keeps no node and no solver alive. Everything else is evaluated from the variables, and that
// evaluation defines the meaning of each kind of node.
#ifndef PLSAT_FORMULA_MODEL_H
#define PLSAT_FORMULA_MODEL_H

#include "base/object.h"
#include "base/sparse.h"
#include "formula/integer.h"

typedef struct plsat_model {
  object object;
  // The cache of the nodes evaluated since the last collection. A formula's cell holds its value,
  // and a number's cell its index in `numbers`. An auxiliary global may cache data there too.
  sparse known;
  weight_array numbers;
  uint64_t collections;
  // The words are a hash table of keys, followed by any offset values. A *packed* model instead
  // shares a table with other models, and has a bit for each Boolean and a word for each integer.
  size_t slots;              // a power of two; or how many words a packed one has
  uint64_t *offsets;         // by slot; null if there is no room for an integer
  struct plsat_model *table; // has a share; null unless it is packed
  struct name_list *names;   // has a share, or is null; see names.h
  uint64_t words[];
} model;

// These are values for some variables, which need not be a solution. It holds references to both.
typedef struct {
  model *values; // It is null if there are none.
  model *given;  // This has 1 for each variable that has a value, or is null if all have.
} partial_model;

static inline void pl_partial_model_free(partial_model *m) {
  pl_release(m->values);
  pl_release(m->given);
  *m = (partial_model){0};
}

// Every variable starts false or at its least value. There is room to set `count` of them.
model *pl_model_new(context *ctx, size_t count, bool has_integers);
void pl_model_set(model *m, uint64_t key, uint64_t offset);
// Makes a packed model. The first `booleans` variables get its bits, in order, and the rest get the
// words that follow.
model *pl_packed_model_new(context *ctx, const ref_array *variables, size_t booleans);
model *pl_packed_model_copy(const model *m);

// Frees the cache of evaluations.
void pl_model_forget(model *m);
// Removes one node from the cache, and returns whether it was there.
bool pl_model_forget_node(model *m, ref f);

bool pl_model_has(const model *m, uint64_t key);
// Returns how far a Boolean or integer variable is above its least value.
uint64_t pl_model_offset(const model *m, uint64_t key);
// The evaluators tick, and return an arbitrary value once a tick has failed.
bool pl_evaluate(model *m, ref f);
// An undefined integer gives a value too.
int64_t pl_evaluate_integer(model *m, integer a);
uint64_t pl_evaluate_atom(model *m, ref atom);
// Whether the atom is a variable or has its value in the cache. It stays so until the next pause.
bool pl_is_evaluated(const model *m, ref atom);
uint64_t pl_known_value(const model *m, ref atom);
// For a global whose operands have been evaluated. The caller frees the array, which may be null.
int64_t *pl_operand_values(const model *m, const node *n);
// Returns a formula that gives the integer its value in the model, which may be undefined.
ref pl_as_in_model(model *m, integer a);
// Returns a formula that gives each of the pinned atoms its value in the model. It ticks.
ref pl_agreement(model *m, const ref_array *atoms);

// Fails unless all the formulas hold.
bool pl_check_model(model *m, const ref *formulas, size_t count);
void pl_fail_check(context *ctx);

#endif
