// A Lua state with the standard libraries and the module, for the plsat command.
#ifndef PLSAT_BINDING_INTERPRETER_H
#define PLSAT_BINDING_INTERPRETER_H

#include "plsat.h"

typedef struct lua_State interpreter;

// A script that is compiled in. Its arguments are a table of `fields` and a clock function.
typedef struct {
  const char *name, *source;
  const char *const (*fields)[2];     // keys and values, up to a null key; a value may be null
  void (*opened)(plsat_context *ctx); // called before the script runs
} built_in_script;

interpreter *pl_interpreter_new(void);
void pl_interpreter_free(interpreter *L);
// Runs the script `arguments[at]`. Returns null, or a message that the interpreter owns.
const char *pl_interpreter_run(interpreter *L, int count, char **arguments, int at);
const char *pl_interpreter_run_built_in(interpreter *L, const built_in_script *script);
// Makes the script raise an error. Safe in a signal handler.
void pl_interpreter_interrupt(interpreter *L);

#endif
