// A Lua state with the standard libraries and the module, for the plsat command.
#ifndef PLSAT_BINDING_INTERPRETER_H
#define PLSAT_BINDING_INTERPRETER_H

typedef struct lua_State interpreter;

interpreter *pl_interpreter_new(void);
void pl_interpreter_free(interpreter *L);
// Runs the script `arguments[at]`. Returns null, or a message that lives as long as the
// interpreter.
const char *pl_interpreter_run(interpreter *L, int count, char **arguments, int at);
// Makes the script raise an error. Safe in a signal handler.
void pl_interpreter_interrupt(interpreter *L);

#endif
