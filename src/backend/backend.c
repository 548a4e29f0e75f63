#include "backend/backend.h"

#include <string.h>

const char *const *pl_solver_names(void) {
  static const char *const names[] = {"minisat",
#ifdef PLSAT_HAVE_CADICAL
                                      "cadical",
#endif
                                      NULL};
  return names;
}

solver_kind pl_solver_named(const char *name) {
  const char *const *const names = pl_solver_names();
  for (size_t i = 0; names[i]; i++)
    if (!strcmp(names[i], name)) return i ? SOLVER_CADICAL : SOLVER_MINISAT;
  return SOLVER_DEFAULT;
}

void pl_choice_add_word(context *ctx, solver_choice *choice, const char *word) {
  const size_t words = choice->command.size ? choice->command.size - 1 : 0;
  if (EXTEND(ctx, choice->command, words + 2))
    choice->command.at[words] = pl_copy_string(ctx, word, strlen(word));
  choice->kind = SOLVER_EXTERNAL;
}

solver_choice pl_choice_copy(context *ctx, const solver_choice *choice) {
  solver_choice copy = {.kind = choice->kind, .seed = choice->seed, .seeded = choice->seeded};
  for (size_t i = 0; i + 1 < choice->command.size; i++)
    pl_choice_add_word(ctx, &copy, choice->command.at[i]);
  if (choice->proof) copy.proof = pl_copy_string(ctx, choice->proof, strlen(choice->proof));
  copy.strategy = pl_strategy_copy(ctx, &choice->strategy);
  return copy;
}

void pl_choice_free(context *ctx, solver_choice *choice) {
  while (choice->command.size) pl_free(ctx, POP(choice->command));
  RELEASE(ctx, choice->command);
  pl_free(ctx, choice->proof);
  pl_strategy_free(ctx, &choice->strategy);
  *choice = (solver_choice){0};
}

bool pl_choice_check(context *ctx, const solver_choice *choice) {
  if (choice->kind == SOLVER_EXTERNAL && !ctx->allow_processes)
    return pl_fail(ctx, PLSAT_ERROR_DENIED, "the host has denied access to processes");
  if (!choice->proof) return pl_ok(ctx);
  if (!ctx->allow_files)
    return pl_fail(ctx, PLSAT_ERROR_DENIED, "the host has denied access to files");
  if (!pl_solver_named("cadical"))
    return pl_fail(ctx, PLSAT_ERROR_MISUSE, "a proof needs CaDiCaL, which is not built in");
  if (choice->kind != SOLVER_DEFAULT && choice->kind != SOLVER_CADICAL)
    return pl_fail(ctx, PLSAT_ERROR_MISUSE, "only the solver \"cadical\" writes a proof");
  return pl_ok(ctx);
}

static const driver *driver_for(const solver_choice *choice) {
#ifdef PLSAT_HAVE_CADICAL
  if (choice->kind == SOLVER_CADICAL || choice->proof) return &pl_cadical_driver;
#endif
  if (choice->kind == SOLVER_CUTTING_PLANES) return &pl_cutting_planes_driver;
  return choice->kind == SOLVER_EXTERNAL ? &pl_external_driver : &pl_minisat_driver;
}

bool pl_choice_propagates(const solver_choice *choice) { return driver_for(choice)->attach; }

backend *pl_backend_new(context *ctx, const solver_choice *choice, bool many_calls) {
  backend *const b = pl_choice_check(ctx, choice) ? NEW(ctx, backend, 1) : NULL;
  if (!b) return NULL;
  b->ctx = ctx;
  b->seed = choice->seed;
  b->conflict_limit = UNLIMITED;
  b->driver = driver_for(choice);
  if (choice->proof) b->proof = pl_proof_open(ctx, choice->proof);

  const driver_settings settings = {.command = (const char *const *)choice->command.at,
                                    .proof = b->proof ? pl_proof_stream(b->proof) : NULL,
                                    .seed = choice->seed,
                                    .seeded = choice->seeded,
                                    .many_calls = many_calls};
  if (pl_ok(ctx)) b->solver = b->driver->create(b, &settings);
  if (pl_ok(ctx)) return b;
  pl_backend_free(b);
  return NULL;
}

void pl_backend_free(backend *b) {
  if (!b) return;
  context *const ctx = b->ctx;
  if (b->solver) b->driver->destroy(b->solver);
  pl_theory_free(b->theory);
  pl_proof_close(b->proof);
  pl_charge(ctx, &b->charged, 0);
  RELEASE(ctx, b->assumed, b->core, b->values);
  pl_free(ctx, b);
}

void pl_backend_add(backend *b, const lit *lits, size_t size) {
  if (!pl_ok(b->ctx)) return;
  for (size_t i = 0; i < size; i++) assert(pl_variable(lits[i]));
  if (b->proof) pl_proof_add(b->proof, lits, size);
  b->driver->add(b->solver, lits, size);
}

static void add_to(void *target, const lit *lits, size_t size) {
  pl_backend_add(target, lits, size);
}

bool pl_backend_add_row(backend *b, const weighted *terms, size_t size, uint64_t degree,
                        bool is_bound) {
  if (!b->driver->add_row) return false;
  wide total = 0;
  for (size_t i = 0; i < size; i++) total += terms[i].weight;
  if (total >= LARGEST_ROW) return false;
  if (pl_ok(b->ctx)) b->driver->add_row(b->solver, terms, size, degree, is_bound);
  return true;
}

static bool take_row(void *target, const weighted *terms, size_t size, uint64_t degree) {
  return pl_backend_add_row(target, terms, size, degree, false);
}

sink pl_backend_sink(backend *b, uint32_t variables) {
  return (sink){
      .ctx = b->ctx, .variables = variables, .add = add_to, .target = b, .take_row = take_row};
}

theory *pl_backend_theory(backend *b) {
  assert(b->theory);
  b->driver->attach(b->solver, b->theory);
  return b->theory;
}

// Copies the assumptions that are not constant. If one is the constant false, it becomes the core
// and the result is false.
static bool take_assumptions(backend *b, const lit *assumed, size_t count) {
  b->assumed.size = b->core.size = 0;
  if (!RESERVE(b->ctx, b->assumed, count) || !RESERVE(b->ctx, b->core, count)) return true;
  for (size_t i = 0; i < count; i++) {
    if (assumed[i] == LIT_FALSE) b->core.at[b->core.size++] = LIT_FALSE;
    if (assumed[i] == LIT_FALSE) return false;
    if (assumed[i] != LIT_TRUE) b->assumed.at[b->assumed.size++] = assumed[i];
  }
  return true;
}

static answer with_core(backend *b, answer found) {
  if (!pl_ok(b->ctx)) return ANSWER_UNKNOWN;
  if (found == ANSWER_UNSATISFIABLE && b->assumed.size)
    b->core.size = b->driver->core(b->solver, b->core.at);
  assert(b->core.size <= b->assumed.size);
  return found;
}

answer pl_backend_solve(backend *b, const lit *assumed, size_t count, uint64_t conflicts) {
  answer found = ANSWER_UNSATISFIABLE;
  if (!pl_tick(b->ctx, 20 + count / 4)) return ANSWER_UNKNOWN;
  if (b->conflict_limit != UNLIMITED)
    conflicts = MIN(conflicts, b->conflict_limit - MIN(b->conflicts, b->conflict_limit));
  b->calls++;
  if (b->proof) pl_proof_resume(b->proof);
  if (take_assumptions(b, assumed, count)) {
    if (!pl_ok(b->ctx)) return ANSWER_UNKNOWN;
    found = with_core(b, b->driver->solve(b->solver, b->assumed.at, b->assumed.size, conflicts));
  }

  if (found == ANSWER_UNSATISFIABLE && b->proof) {
    b->driver->flush(b->solver);
    pl_proof_conclude(b->proof, b->core.at, b->core.size);
  }
  return pl_ok(b->ctx) ? found : ANSWER_UNKNOWN;
}

answer pl_backend_probe(backend *b, const lit *assumed, size_t count) {
  if (!b->driver->probe || !pl_tick(b->ctx, 5 + count / 4)) return ANSWER_UNKNOWN;
  if (!take_assumptions(b, assumed, count)) return ANSWER_UNSATISFIABLE;
  return pl_ok(b->ctx) ? with_core(b, b->driver->probe(b->solver, b->assumed.at, b->assumed.size))
                       : ANSWER_UNKNOWN;
}

const uint8_t *pl_backend_values(backend *b, uint32_t variables) {
  if (!pl_ok(b->ctx) || !EXTEND(b->ctx, b->values, (size_t)variables + 1)) return NULL;
  b->driver->values(b->solver, b->values.at, variables);
  pl_spend(b->ctx, variables / 8);
  return b->values.at;
}

const uint64_t *pl_backend_numbers(const backend *b) {
  return b->theory ? pl_theory_solution(b->theory) : NULL;
}

void pl_backend_prefer(backend *b, lit l) {
  if (b->driver->prefer && pl_variable(l) && pl_ok(b->ctx)) b->driver->prefer(b->solver, l, true);
}

void pl_backend_unprefer(backend *b, lit l) {
  if (b->driver->prefer && pl_variable(l) && pl_ok(b->ctx)) b->driver->prefer(b->solver, l, false);
}

search_mode pl_backend_mode(const backend *host) { return host->mode; }

bool pl_backend_spend(backend *host, size_t work) { return pl_tick(host->ctx, work); }

void pl_backend_spend_within(backend *host, size_t work) { pl_tick_within(host->ctx, work); }

bool pl_backend_conflict(backend *host) {
  host->conflicts++;
  pl_count_conflict(host->ctx);
  return pl_ok(host->ctx);
}

bool pl_backend_goes_on(const backend *host) { return pl_ok(host->ctx); }

bool pl_backend_holds_memory(backend *host, size_t bytes) {
  return pl_charge(host->ctx, &host->charged, bytes) && pl_ok(host->ctx);
}

void pl_backend_out_of_memory(backend *host) { pl_fail_memory(host->ctx); }

void pl_backend_refuse(backend *host, const char *message) {
  pl_fail(host->ctx, PLSAT_ERROR_SOLVER, "%s", message);
}
