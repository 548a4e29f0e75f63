// Running flatzinc.lua, which solves a FlatZinc file.
#include "binding/interpreter.h"
#include "cli/cli.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const unsigned char source[] =
#include "flatzinc.inc"
    ;

static const char *flag(bool is_set) { return is_set ? "" : NULL; }

// The script's own line is nothing to the user.
static const char *without_place(const char *message, const char *script) {
  const char *const rest = strstr(message, ": ");
  return rest && !strncmp(message, script, strlen(script)) ? rest + 2 : message;
}

int pl_solve_flatzinc(const settings *given) {
  char timeout[DECIMAL_SIZE], seed[DECIMAL_SIZE], solutions[DECIMAL_SIZE];
  snprintf(timeout, sizeof timeout, "%.17g", given->timeout);
  const bool is_built_in = given->solver && pl_solver_named(given->solver);
  const char *const fields[][2] = {
      {"path", given->path},
      {is_built_in ? "solver" : "command", given->solver},
      {"timeout", isfinite(given->timeout) ? timeout : NULL},
      {"seed", given->seeded ? pl_decimal((int64_t)given->seed, seed) : NULL},
      {"solutions", given->has_limit ? pl_decimal(given->solutions, solutions) : NULL},
      {"all", flag(given->all)},
      {"intermediate", flag(given->intermediate)},
      {"free", flag(given->free)},
      {"statistics", flag(given->statistics)},
      {"stats", flag(given->stats)},
      {NULL, NULL}};
  const built_in_script script = {"=flatzinc", (const char *)source, fields, pl_stop_on_request};
  if (given->proof || given->maxsat)
    return fputs("plsat: --proof and --maxsat are not for FlatZinc\n", stderr), EXIT_ERROR;

  interpreter *const lua = pl_interpreter_new();
  const char *const error = lua ? pl_interpreter_run_built_in(lua, &script) : "not enough memory";
  assert(error); // or else the script has ended the process
  fprintf(stderr, "plsat: %s\n", without_place(error, script.name + 1));
  pl_stop_on_request(NULL);
  if (lua) pl_interpreter_free(lua);
  return EXIT_ERROR;
}
