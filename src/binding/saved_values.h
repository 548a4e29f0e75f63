// `model:values` and `plsat.hint`, which take a plan out of a model as plain data, and back.
#ifndef PLSAT_BINDING_SAVED_VALUES_H
#define PLSAT_BINDING_SAVED_VALUES_H

#include "binding/values.h"

int pl_model_values(lua_State *L, context *ctx);
int pl_hint_from_values(lua_State *L, context *ctx);

#endif
