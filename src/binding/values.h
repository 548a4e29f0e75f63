// Checking arguments, and making the handles of formulas, integers and models.
#ifndef PLSAT_BINDING_VALUES_H
#define PLSAT_BINDING_VALUES_H

#include "binding/errors.h"
#include "binding/handles.h"
#include "binding/int64.h"
#include "encode/cnf.h"

// A place tells messages where a value came from: an argument, and perhaps its field and an item.
typedef struct {
  int argument;
  const char *field;
  lua_Integer item;
} place;

static inline place pl_argument(int argument) { return (place){argument, NULL, 0}; }
static inline place pl_item(place of, lua_Integer item) {
  return (place){of.argument, of.field, item};
}

// Returns a phrase such as " at index 3 of 'assume'", or "". It pushes any phrase but the last.
const char *pl_describe_place(lua_State *L, place from);
// Raises "<expected> expected <where>, got <type>", followed by `advice` unless that is null.
_Noreturn void pl_type_error(lua_State *L, int index, place from, const char *expected,
                             const char *advice);

// The handle of a formula or integer that has been finalized, and then resurrected by a script.
#define COLLECTED ((ref){UINT32_MAX})

bool pl_test_formula(lua_State *L, int index, ref *f);
ref pl_formula_at(lua_State *L, int index, place from);
static inline ref pl_check_formula(lua_State *L, int argument) {
  return pl_formula_at(L, argument, pl_argument(argument));
}
// Returns 1, as do the other functions that push a value.
int pl_push_formula(lua_State *L, ref f);
// The `__gc` of a formula or an integer, given the place in its handle that pins a node.
int pl_finalize_ref(lua_State *L, context *ctx, ref *pinned);

lua_Integer pl_whole_at(lua_State *L, int index, place from);
// Accepts a plsat integer, or a Lua number with an integer value.
integer pl_integer_at(lua_State *L, int index, place from);
int pl_push_integer(lua_State *L, integer a);
// Pushes a userdata that holds the list's integers. After an error `*count` may be too small.
integer *pl_integers_at(lua_State *L, int index, place from, size_t *count);
// Pushes the integer's value in the model, or nil if it is undefined.
int pl_push_value_of(lua_State *L, model *m, integer a);

// The string must have no null character.
const char *pl_string_at(lua_State *L, int index, place from);

_Noreturn void pl_hole_error(lua_State *L, place from, lua_Integer hole);
// Returns the length of a list, which must have no hole and no other key.
size_t pl_list_at(lua_State *L, int index, place from);
// Pushes a userdata that holds the list's formulas. After an error `*count` may be too small.
ref *pl_formulas_at(lua_State *L, int index, place from, size_t *count);
// Pins the list's formulas in `out`, which some userdata must own.
void pl_keep_formulas(lua_State *L, int index, place from, ref_array *out);
void pl_push_formulas(lua_State *L, const ref *formulas, size_t count);

// Borrows the object of a handle, which must be of that type and not finalized.
void *pl_object_at(lua_State *L, int argument, type t, const char *name);

// Pushes the value that the bits have in the model, as a binary number.
int pl_push_number_of(lua_State *L, model *m, const ref *bits, size_t count);
// Pushes the state's scratch text, and empties it.
int pl_push_scratch(lua_State *L);

#endif
