// Running a Lua script as the stock interpreter would, with the module already loaded.
#include "binding/interpreter.h"
#include "cli/cli.h"
#include "platform/console.h"

#include <stdio.h>

// A signal handler has no other way to it.
static interpreter *volatile running;

// A second Ctrl-C ends the process.
static void on_interrupt(int number) {
  (void)number;
  if (running) pl_interpreter_interrupt(running);
}

int pl_run_script(int count, char **arguments, int at) {
  running = pl_interpreter_new();
  if (!running) return fputs("plsat: not enough memory\n", stderr), EXIT_ERROR;
  pl_on_first_interrupt(on_interrupt);
  interpreter *const lua = running;
  const char *const error = pl_interpreter_run(lua, count, arguments, at);
  running = NULL;
  if (error) fprintf(stderr, "plsat: %s\n", error);
  pl_interpreter_free(lua);
  return error ? EXIT_ERROR : 0;
}
