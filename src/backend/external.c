// A solver that is another program. Each call writes the clauses to a temporary DIMACS file, and
// reads the "s" and "v" lines of the SAT competition's protocol. A model is believed only once it
// is checked.
#include "backend/backend.h"
#include "backend/process.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { WORD_SIZE = 32 };

typedef struct {
  context *ctx;
  const char *const *command;
  clauses given;
  lit_array assumed;
  uint32_t variables;
  // The output so far.
  byte_array values;
  answer claimed;
  char line_kind, word[WORD_SIZE];
  size_t word_size, words_in_line;
} external;

static void *create(backend *host, const driver_settings *settings) {
  external *const x = NEW(host->ctx, external, 1);
  if (x) *x = (external){.ctx = host->ctx, .command = settings->command};
  return x;
}

static void destroy(void *solver) {
  external *const x = solver;
  RELEASE(x->ctx, x->given.lits);
  RELEASE(x->ctx, x->assumed);
  RELEASE(x->ctx, x->values);
  pl_free(x->ctx, x);
}

static void note_variables(external *x, const lit *lits, size_t size) {
  for (size_t i = 0; i < size; i++) x->variables = MAX(x->variables, pl_variable(lits[i]));
}

static void add(void *solver, const lit *lits, size_t size) {
  external *const x = solver;
  note_variables(x, lits, size);
  pl_clauses_add(x->ctx, &x->given, lits, size);
}

static void end_word(external *x) {
  if (!x->word_size) return;
  x->word[x->word_size] = '\0';
  if (!x->words_in_line++) {
    x->line_kind = (char)(x->word_size == 1 ? x->word[0] : 'c');
  } else if (x->line_kind == 's') {
    if (!strcmp(x->word, "SATISFIABLE")) x->claimed = ANSWER_SATISFIABLE;
    if (!strcmp(x->word, "UNSATISFIABLE")) x->claimed = ANSWER_UNSATISFIABLE;
  } else if (x->line_kind == 'v') {
    const long number = strtol(x->word, NULL, 10);
    if (number > 0 && number <= x->variables) x->values.at[number] = 1;
  }
  x->word_size = 0;
}

static void take_output(void *reader, const char *bytes, size_t size) {
  external *const x = reader;
  for (size_t i = 0; i < size; i++) {
    if ((unsigned char)bytes[i] <= ' ')
      end_word(x);
    else if (x->word_size + 1 < WORD_SIZE)
      x->word[x->word_size++] = bytes[i];
    if (bytes[i] == '\n') x->words_in_line = 0;
  }
}

// Returns whether a file was made, which the caller must then remove.
static bool write_problem(external *x, text *path) {
  context *const ctx = x->ctx;
  const char *const folder = getenv("TMPDIR"); // NOLINT(concurrency-mt-unsafe)
  text contents = {0};
  pl_put_dimacs(ctx, &contents, x->variables, &x->given, x->assumed.at, x->assumed.size);
  pl_put(ctx, path, folder && *folder ? folder : "/tmp");
  pl_put(ctx, path, "/plsat-XXXXXX.cnf");
  const int file = pl_terminate(ctx, path) ? mkstemps(path->at, (int)strlen(".cnf")) : -1;
  size_t done = 0;
  while (file >= 0 && done < contents.size) {
    const ssize_t written = write(file, contents.at + done, contents.size - done);
    if (written < 0 && errno != EINTR) break;
    done += (size_t)MAX(written, 0);
  }
  if (pl_ok(ctx) && done < contents.size) pl_fail_errno(ctx, PLSAT_ERROR_FILE, path->at, errno);
  if (file >= 0) close(file);
  RELEASE(ctx, contents);
  return file >= 0;
}

// The path replaces "{}" in the command, or else ends it.
static int run_command(external *x, const char *path) {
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
  const int status = pl_ok(ctx) ? pl_run_process(ctx, line.command.at, take_output, x) : 0;
  pl_choice_free(ctx, &line);
  return status;
}

static bool model_holds(const external *x) {
  for (size_t i = 0; i < x->assumed.size; i++)
    if (!pl_holds(x->values.at, x->assumed.at[i])) return false;
  return pl_clauses_hold(&x->given, x->values.at);
}

static void judge(external *x, int status) {
  context *const ctx = x->ctx;
  const char *const name = x->command[0];
  if (WIFSIGNALED(status))
    pl_fail(ctx, PLSAT_ERROR_SOLVER, "%s: killed by signal %d", name, WTERMSIG(status));
  else if (x->claimed == ANSWER_UNKNOWN)
    pl_fail(
        ctx, PLSAT_ERROR_SOLVER,
        "%s: exited with status %d and no answer (no 's SATISFIABLE' or 's UNSATISFIABLE' line)",
        name, WEXITSTATUS(status));
  else if (x->claimed == ANSWER_SATISFIABLE && !model_holds(x))
    pl_fail(ctx, PLSAT_ERROR_SOLVER, "%s: its model does not satisfy the clauses", name);
}

static answer solve(void *solver, const lit *assumed, size_t count, uint64_t conflicts) {
  external *const x = solver;
  // It cannot be held to a number of conflicts, so a search that is merely optional is skipped.
  if (conflicts != UNLIMITED) return ANSWER_UNKNOWN;
  if (!x->ctx->allow_processes)
    pl_fail(x->ctx, PLSAT_ERROR_DENIED, "the host has denied access to processes");
  note_variables(x, assumed, count);
  x->assumed.size = x->values.size = x->word_size = x->words_in_line = 0;
  x->claimed = ANSWER_UNKNOWN;
  APPEND(x->ctx, x->assumed, assumed, count);
  EXTEND(x->ctx, x->values, (size_t)x->variables + 1);
  text path = {0};
  if (write_problem(x, &path)) {
    const int status = run_command(x, path.at);
    unlink(path.at);
    end_word(x);
    if (pl_ok(x->ctx)) judge(x, status);
  }
  RELEASE(x->ctx, path);
  return x->claimed;
}

static void values(void *solver, uint8_t *out, uint32_t variables) {
  const external *const x = solver;
  for (uint32_t v = 1; v <= variables; v++) out[v] = v <= x->variables && x->values.at[v];
}

// The protocol has no cores, so every assumption is blamed.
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
