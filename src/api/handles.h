// The formulas, integers and text that the host holds.
//
// A formula's handle is its `ref`, and owning it is a pin. An integer is three words, so its handle
// names a slot of a table, along with a stamp that changes whenever the slot is released. No
// formula, small number or sum of two handles looks like one, so each of those mistakes gets an
// error.
#ifndef PLSAT_API_HANDLES_H
#define PLSAT_API_HANDLES_H

#include "api/entry.h"
#include "formula/number.h"

// These two return false unless the host owns the handle.
bool pl_find_formula(const context *ctx, uint64_t handle, ref *f);
bool pl_find_integer(const context *ctx, plsat_integer handle, integer *a);

// These make a handle for the host. After an error they return PLSAT_INVALID.
plsat_formula pl_formula_handle(context *ctx, ref f);
plsat_integer pl_integer_handle(context *ctx, integer a);

// These two make a handle the function's result.
static inline void pl_api_give_formula(api_entry *e, ref f) {
  e->result = pl_formula_handle(e->ctx, f);
}
static inline void pl_api_give_integer(api_entry *e, integer a) {
  e->result = pl_integer_handle(e->ctx, a);
}
// Gives as many of the formulas as `out` has room for, or none after an error.
void pl_api_give_formulas(api_entry *e, const ref *formulas, size_t count, plsat_formula *out,
                          size_t room);

// Returns the context's next buffer for text, emptied; or null after an error.
text *pl_api_text(api_entry *e);
// Ends a function that has written there.
const char *pl_api_text_result(api_entry *e);

#endif
