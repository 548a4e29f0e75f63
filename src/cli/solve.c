// Solving a file, with the output of the SAT, MaxSAT and pseudo-Boolean competitions.
#include "cli/cli.h"
#include "format/problem.h"
#include "format/read.h"
#include "platform/console.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  query query;
  const settings *given;
  problem *problem;
  double started, shown_at;
  bool has_cost, has_status_line;
  wide cost; // on the last "o" line
} run;

// A signal handler has no other way to it.
static context *volatile interruptible;

static void on_signal(int number) {
  (void)number;
  plsat_interrupt(interruptible);
}

// In the file's own terms, which turn the sign if it maximises.
static const char *shown(const run *r, wide cost, char buffer[DECIMAL_SIZE]) {
  return pl_decimal(r->problem->maximize ? -cost : cost, buffer);
}

static void clear_status_line(run *r) {
  if (r->has_status_line) fputs("\r\033[K", stderr);
  r->has_status_line = false;
}

static void show_status_line(run *r) {
  const double now = pl_now();
  const budget *const b = &r->query.job.budget;
  if (now < r->started + 1 || now < r->shown_at + 0.1 || !pl_errors_go_to_terminal()) return;
  char buffer[DECIMAL_SIZE];
  fprintf(stderr, "\r\033[K%.1f s, %s", now - r->started,
          r->problem ? pl_decimal(b->conflicts, buffer) : "reading");
  if (r->problem) fputs(" conflicts", stderr);
  if (r->problem && r->problem->optimising) {
    fprintf(stderr, ", best %s", b->has_upper ? shown(r, b->upper, buffer) : "none");
    if (b->has_lower)
      fprintf(stderr, ", %s bound %s", r->problem->maximize ? "upper" : "lower",
              shown(r, b->lower, buffer));
  }
  r->shown_at = now;
  r->has_status_line = true;
}

static void print_cost(run *r, wide cost) {
  if (!r->problem || !r->problem->optimising || (r->has_cost && r->cost == cost)) return;
  char buffer[DECIMAL_SIZE];
  clear_status_line(r);
  printf("o %s\n", shown(r, cost, buffer));
  fflush(stdout);
  r->has_cost = true;
  r->cost = cost;
}

// The timeout covers the whole run.
static void drive(run *r, void (*body)(void *)) {
  query *const q = &r->query;
  q->allowed.timeout = r->given->timeout - (pl_now() - r->started);
  pl_query_start(q, body);
  q->job.budget.watched = true;
  while (!pl_job_advance(&q->job, 0.1)) {
    if (q->job.budget.has_upper) print_cost(r, q->job.budget.upper);
    show_status_line(r);
  }
  clear_status_line(r);
  pl_query_conclude(q);
}

static void read_problem(void *argument) {
  run *const r = argument;
  r->problem =
      pl_read_file(r->query.ctx, r->given->path, r->given->maxsat ? FORMAT_WCNF : FORMAT_ANY);
}

static void print_bits(const problem *p, const model *m) {
  fputs(p->variables ? "v " : "v", stdout);
  for (uint32_t v = 1; v <= p->variables; v++) putchar('0' + pl_problem_value(p, m, v));
  putchar('\n');
}

static void print_literals(const problem *p, const model *m) {
  putchar('v');
  for (uint32_t v = 1; v <= p->variables; v++) {
    char buffer[DECIMAL_SIZE];
    const bool named = p->format != FORMAT_CNF && v <= p->vars.size && p->vars.at[v - 1];
    putchar(' ');
    if (!pl_problem_value(p, m, v)) putchar('-');
    if (!named && p->format != FORMAT_CNF) putchar('x');
    for (const char *c = named ? pl_node(p->ctx, p->vars.at[v - 1])->name : pl_decimal(v, buffer);
         *c; c++)
      putchar(*c);
  }
  puts(p->format == FORMAT_CNF ? " 0" : "");
}

static int print_answer(run *r) {
  const query *const q = &r->query;
  if (!r->problem || !q->model) {
    puts(q->answer == ANSWER_UNSATISFIABLE ? "s UNSATISFIABLE" : "s UNKNOWN");
    return q->answer == ANSWER_UNSATISFIABLE ? EXIT_UNSATISFIABLE : EXIT_UNKNOWN;
  }
  const bool optimum = q->answer == ANSWER_OPTIMAL && r->problem->optimising;
  char buffer[DECIMAL_SIZE];
  print_cost(r, q->cost);
  if (r->problem->optimising && !optimum)
    printf("c %s bound %s\n", r->problem->maximize ? "upper" : "lower",
           shown(r, q->lower_bound, buffer));
  puts(optimum ? "s OPTIMUM FOUND" : "s SATISFIABLE");
  (r->problem->format == FORMAT_WCNF ? print_bits : print_literals)(r->problem, q->model);
  return optimum ? EXIT_OPTIMUM : EXIT_SATISFIABLE;
}

static void print_warnings(const text *lines) {
  for (size_t i = 0; i < lines->size; i++) {
    if (!i || lines->at[i - 1] == '\n') fputs("c warning: ", stdout);
    putchar(lines->at[i]);
  }
}

// A name that is not built in is a command. It is split at spaces, with no shell.
static void choose_solver(context *ctx, const settings *given, solver_choice *choice) {
  *choice = (solver_choice){.kind = given->solver ? pl_solver_named(given->solver) : SOLVER_DEFAULT,
                            .seed = given->seed,
                            .seeded = given->seeded};
  if (given->proof) choice->proof = pl_copy_string(ctx, given->proof, strlen(given->proof));
  if (given->solver && !choice->kind) {
    char *const words = pl_copy_string(ctx, given->solver, strlen(given->solver)), *rest = NULL;
    for (const char *word = words ? strtok_r(words, " ", &rest) : NULL; word;
         word = strtok_r(NULL, " ", &rest))
      pl_choice_add_word(ctx, choice, word);
    pl_free(ctx, words);
    if (!choice->kind) pl_fail(ctx, PLSAT_ERROR_MISUSE, "--solver takes a name or a command");
  }
  pl_choice_check(ctx, choice);
}

static int print_error(const context *ctx) {
  if (ctx->status == PLSAT_ERROR_RANGE) printf("c %s\ns UNSUPPORTED\n", ctx->message);
  fprintf(stderr, "plsat: %s\n", ctx->message);
  return EXIT_ERROR;
}

// It ends the process with nothing freed, because freeing a large solver takes noticeable time.
int pl_solve_file(const settings *given) {
  context *const ctx = pl_open(NULL, NULL);
  if (!ctx) return fputs("plsat: not enough memory\n", stderr), EXIT_ERROR;
  static run r;
  r = (run){.given = given, .started = pl_now()};
  query *const q = &r.query;
  interruptible = ctx;
  pl_on_request_to_end(on_signal);
  pl_query_init(q, ctx);
  choose_solver(ctx, given, &q->choice);
  if (pl_ok(ctx)) drive(&r, read_problem);
  if (r.problem && !q->job.stop) {
    print_warnings(&r.problem->warnings);
    q->optimiser = pl_problem_optimiser(r.problem, &q->choice, ENCODING_AUTO, &q->assumed);
    if (pl_ok(ctx)) drive(&r, pl_search_maxsat);
  }
  const int status = pl_ok(ctx) ? print_answer(&r) : print_error(ctx);
  if (!fflush(stdout) && !ferror(stdout)) _Exit(status);
  perror("plsat: standard output");
  _Exit(EXIT_ERROR);
}
