// The driver for an external solver. Each call writes the clauses to a temporary DIMACS file, runs
// the program and parses its output. Every model is checked against the clauses.
#include "backend/backend.h"
#include "backend/transcript.h"

#include <string.h>

typedef struct {
  context *ctx;
  const char *const *command;
  clauses given;
  lit_array assumed;
  uint32_t variables;
  transcript printed;
} external;

static void *create(backend *host, const driver_settings *settings) {
  external *const x = NEW(host->ctx, external, 1);
  if (x) *x = (external){.ctx = host->ctx, .command = settings->command};
  return x;
}

static void destroy(void *solver) {
  external *const x = solver;
  RELEASE(x->ctx, x->given.lits, x->assumed, x->printed.values);
  pl_free(x->ctx, x);
}

static void add(void *solver, const lit *lits, size_t size) {
  external *const x = solver;
  x->variables = pl_highest_variable(x->variables, lits, size);
  pl_clauses_add(x->ctx, &x->given, lits, size);
}

// Returns whether a file was made, which the caller must then remove.
static bool write_problem(const external *x, char path[PATH_SIZE]) {
  context *const ctx = x->ctx;
  text contents = {0};
  pl_put_dimacs(ctx, &contents, x->variables, &x->given, x->assumed.at, x->assumed.size);

  file_handle file = NO_FILE;
  if (pl_ok(ctx))
    pl_check_system(ctx, PLSAT_ERROR_FILE, path, pl_file_create_temporary(".cnf", path, &file));
  if (file != NO_FILE) {
    pl_write_all(ctx, path, file, contents.at, contents.size);
    pl_check_system(ctx, PLSAT_ERROR_FILE, path, pl_file_close(file));
  }
  RELEASE(ctx, contents);
  return file != NO_FILE;
}

// The path replaces "{}" in the command, or else is appended as the last argument.
static solver_choice command_line(const external *x, const char *path) {
  context *const ctx = x->ctx;
  solver_choice line = {0};
  bool placed = false;
  for (const char *const *word = x->command; *word; word++) {
    const char *const hole = strstr(*word, "{}");
    text filled = {0};
    APPEND(ctx, filled, *word, hole ? (size_t)(hole - *word) : strlen(*word));
    if (hole) {
      pl_put(ctx, &filled, path);
      pl_put(ctx, &filled, hole + 2);
      placed = true;
    }
    if (pl_terminate(ctx, &filled)) pl_choice_add_word(ctx, &line, filled.at);
    RELEASE(ctx, filled);
  }
  if (!placed) pl_choice_add_word(ctx, &line, path);
  return line;
}

static process_outcome run_command(external *x, const char *path) {
  context *const ctx = x->ctx;
  solver_choice line = command_line(x, path);
  process_outcome outcome = {0};
  process child;
  assert(line.command.at || !pl_ok(ctx));

  if (pl_ok(ctx) && pl_check_system(ctx, PLSAT_ERROR_SOLVER, line.command.at[0],
                                    pl_process_start(&child, line.command.at, path))) {
    while (pl_tick(ctx, WAIT_MILLISECONDS * WORK_PER_MILLISECOND) &&
           pl_process_poll(&child, pl_transcribe, &x->printed))
      continue;
    outcome = pl_process_end(&child);
    pl_transcript_end(&x->printed);
  }
  pl_choice_free(ctx, &line);
  return outcome;
}

static bool model_holds(const external *x) {
  for (size_t i = 0; i < x->assumed.size; i++)
    if (!pl_holds(x->printed.values.at, x->assumed.at[i])) return false;
  return pl_clauses_hold(&x->given, x->printed.values.at);
}

static void check_outcome(const external *x, process_outcome outcome) {
  context *const ctx = x->ctx;
  text errors = {0};
  pl_put_errors(ctx, &errors, &x->printed);
  const char *const name = x->command[0], *const tail = pl_terminate(ctx, &errors);
  if (tail && outcome.killed)
    pl_fail(ctx, PLSAT_ERROR_SOLVER, "%s: killed by signal %d%s", name, outcome.number, tail);
  else if (tail && x->printed.claimed == ANSWER_UNKNOWN)
    pl_fail(
        ctx, PLSAT_ERROR_SOLVER,
        "%s: exited with status %d and no answer (no 's SATISFIABLE' or 's UNSATISFIABLE' line)%s",
        name, outcome.number, tail);
  else if (tail && x->printed.claimed == ANSWER_SATISFIABLE && !model_holds(x))
    pl_fail(ctx, PLSAT_ERROR_SOLVER, "%s: %s%s", name,
            x->printed.has_model ? "its model does not satisfy the clauses"
                                 : "it said 's SATISFIABLE' but printed no model (it may need an "
                                   "option to print 'v' lines)",
            tail);
  RELEASE(ctx, errors);
}

static answer solve(void *solver, const lit *assumed, size_t count, uint64_t conflicts) {
  external *const x = solver;
  // An external solver has no conflict limit, so a search that has one is skipped.
  if (conflicts != UNLIMITED) return ANSWER_UNKNOWN;
  if (!x->ctx->allow_processes)
    pl_fail(x->ctx, PLSAT_ERROR_DENIED, "the host has denied access to processes");

  x->variables = pl_highest_variable(x->variables, assumed, count);
  x->assumed.size = 0;
  APPEND(x->ctx, x->assumed, assumed, count);
  RELEASE(x->ctx, x->printed.values);
  x->printed = (transcript){0};
  EXTEND(x->ctx, x->printed.values, (size_t)x->variables + 1);

  char path[PATH_SIZE];
  if (write_problem(x, path)) {
    const process_outcome outcome = run_command(x, path);
    pl_file_remove(path);
    if (pl_ok(x->ctx)) check_outcome(x, outcome);
  }
  return x->printed.claimed;
}

static void values(void *solver, uint8_t *out, uint32_t variables) {
  const external *const x = solver;
  for (uint32_t v = 1; v <= variables; v++) out[v] = v <= x->variables && x->printed.values.at[v];
}

// The protocol has no cores, so the core is all the assumptions.
static size_t core(void *solver, lit *out) {
  const external *const x = solver;
  memcpy(out, x->assumed.at, x->assumed.size * sizeof *out);
  return x->assumed.size;
}

const driver pl_external_driver = {.create = create,
                                   .destroy = destroy,
                                   .add = add,
                                   .solve = solve,
                                   .values = values,
                                   .core = core};
