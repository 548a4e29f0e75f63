// A model has the values of the variables that are not false or at their least, known by key, so it
// keeps no node and no solver alive. Everything else is evaluated from those, and that evaluation
// is what each kind of node means.
#ifndef PLSAT_FORMULA_MODEL_H
#define PLSAT_FORMULA_MODEL_H

#include "base/object.h"
#include "base/sparse.h"
#include "formula/integer.h"

typedef struct plsat_model {
  object object;
  // The nodes evaluated since the graph was last collected. A formula's cell has its value, and a
  // number's the place of its value in `numbers`. A spread's has the place of its marks there, from
  // 1, once a path has asked for them.
  sparse known;
  weight_array numbers;
  uint64_t collections;
  // The words are a hash table of keys, and perhaps their levels. Or else the model is *packed*: it
  // shares the table with others, and has a bit for each Boolean there, and a word for each
  // integer.
  size_t slots;              // a power of two; or how many words a packed one has
  uint64_t *levels;          // by slot; null if there is no room for an integer
  struct plsat_model *table; // has a share; null unless it is packed
  uint64_t words[];
} model;

// A model in which all is false or least, with room for `count` variables that are not.
model *pl_model_new(context *ctx, size_t count, bool has_integers);
void pl_model_set(model *m, uint64_t key, uint64_t level);
// A packed one in which all is false or least. The first `booleans` of the variables have its bits,
// in order, and the rest the words after those.
model *pl_packed_model_new(context *ctx, const ref_array *variables, size_t booleans);
model *pl_packed_model_copy(const model *m);

// Frees what it remembers of its evaluations.
void pl_model_forget(model *m);
// Forgets only the node's value. Returns whether it knew that.
bool pl_model_forget_node(model *m, ref f);

bool pl_model_has(const model *m, uint64_t key);
// How far a variable of either kind is above its least value.
uint64_t pl_model_offset(const model *m, uint64_t key);
// These tick, and give any value once a tick has failed.
bool pl_evaluate(model *m, ref f);
// An undefined integer gives a value too.
int64_t pl_evaluate_integer(model *m, integer a);
uint64_t pl_evaluate_atom(model *m, ref atom);
// For a global whose operands have been evaluated. The caller frees the array, which may be null.
int64_t *pl_operand_values(const model *m, const node *n);
// The formula that the integer has the value that it has in the model, or is undefined as there.
ref pl_as_in_model(model *m, integer a);
// Fails unless all the formulas hold.
bool pl_check_model(model *m, const ref *formulas, size_t count);
void pl_fail_check(context *ctx);

#endif
