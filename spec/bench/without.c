// Linked into a copy of the command, with the linker's --wrap for each function below. It leaves
// out the subsolver, presolve step or function that $WITHOUT names. It reports on standard error
// each subsolver and function that is first used, and in the end the work of all subsolvers.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../c/leaving_out.h"
#include "engine/subsolvers/at_most_ones.h"
#include "lcg/cycles.h"
#include "lp/gomory.h"
#include "lp/polytope.h"
#include "model/translate/translator.h"

static const char *left_out(void) {
  const char *const name = getenv("WITHOUT"); // NOLINT(concurrency-mt-unsafe)
  return name ? name : "";
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)
context *__real_pl_open(plsat_allocator allocate, void *data);
context *__wrap_pl_open(plsat_allocator allocate, void *data);
context *__wrap_pl_open(plsat_allocator allocate, void *data) {
  static tuning reduced;
  context *const ctx = __real_pl_open(allocate, data);
  reduced = pl_default_tuning;
  leave_out(&reduced, left_out());
  if (ctx) ctx->tuning = &reduced;
  return ctx;
}

static statistics total;

static void report_work(void) {
  uint64_t work = 0;
  for (size_t i = 0; i < total.count; i++) work += total.subsolvers[i].work;
  fprintf(stderr, "work %llu\n", (unsigned long long)work);
}

_Noreturn void __real__Exit(int status);
_Noreturn void __wrap__Exit(int status);
void __wrap__Exit(int status) {
  report_work();
  __real__Exit(status);
}

void __real_pl_add_statistics(statistics *s, subsolver_statistics more);
void __wrap_pl_add_statistics(statistics *s, subsolver_statistics more);
void __wrap_pl_add_statistics(statistics *s, subsolver_statistics more) {
  const size_t known = total.count;
  if (!known && atexit(report_work)) abort();
  __real_pl_add_statistics(&total, more);
  if (total.count > known) fprintf(stderr, "uses %s\n", more.name);
  __real_pl_add_statistics(s, more);
}

static bool runs(const char *name, bool *is_reported) {
  if (!*is_reported) fprintf(stderr, "uses %s\n", name);
  *is_reported = true;
  return !is_listed(left_out(), name);
}

#define WRAP(type, name, parameters, ...)                                                          \
  type __real_##name parameters;                                                                   \
  type __wrap_##name parameters;                                                                   \
  type __wrap_##name parameters {                                                                  \
    static bool is_reported;                                                                       \
    __VA_ARGS__                                                                                    \
  }
#define FUNCTION(type, name, parameters, arguments, if_skipped)                                    \
  WRAP(type, name, parameters,                                                                     \
       return runs(#name, &is_reported) ? __real_##name arguments : if_skipped;)
#define PROCEDURE(name, parameters, arguments)                                                     \
  WRAP(void, name, parameters, if (runs(#name, &is_reported)) __real_##name arguments;)

PROCEDURE(pl_oracle_allow_move, (oracle * o), (o))
PROCEDURE(pl_solve_equations, (context * ctx, program *p, size_t first, sink *out),
          (ctx, p, first, out))
PROCEDURE(pl_find_at_most_ones, (oracle * o, group_handler *found, void *owner), (o, found, owner))
FUNCTION(size_t, pl_add_clique_cuts, (simplex * lp, conflict_graph *g), (lp, g), 0)
FUNCTION(size_t, pl_add_gomory_cuts, (simplex * lp), (lp), 0)
PROCEDURE(pl_note_disjunction, (translator * t, ref f), (t, f))
FUNCTION(bool, pl_break_cycle, (theory * t, uint32_t latest), (t, latest), true)
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)
