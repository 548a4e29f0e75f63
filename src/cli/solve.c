// Solving a file, with the output of the SAT, MaxSAT and pseudo-Boolean competitions.
#include "cli/cli.h"
#include "cli/count.h"
#include "cli/protocol.h"
#include "format/problem.h"
#include "format/read.h"
#include "platform/console.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const settings *given;
  problem *problem;
  double started, shown_at;
  bool has_cost, has_status_line;
  bigint cost;     // on the last "o" line
  bigint reported; // working space
} run;

// A signal handler has no other way to it.
static context *volatile interruptible;

static void on_signal(int number) {
  (void)number;
  if (interruptible) plsat_interrupt(interruptible);
}

void pl_stop_on_request(context *ctx) {
  interruptible = ctx;
  pl_on_request_to_end(on_signal);
}

static void clear_status_line(run *r) {
  if (r->has_status_line) fputs("\r\033[K", stderr);
  r->has_status_line = false;
}

static const bigint *widened(run *r, wide value) {
  pl_bigint_set(r->problem->object.ctx, &r->reported, value);
  return &r->reported;
}

static void print_bound(FILE *to, const problem *p, const bigint *bound) {
  fprintf(to, "%s bound ", p->maximize ? "upper" : "lower");
  pl_print_cost(to, p, bound);
}

// The status line appears only on a terminal, and after a second.
static void show_status_line(run *r, const budget *b) {
  const double now = pl_now();

  if (now < r->started + 1 || now < r->shown_at + PROGRESS_INTERVAL || !pl_errors_go_to_terminal())
    return;
  char buffer[DECIMAL_SIZE];
  fprintf(stderr, "\r\033[K%.1f s, %s", now - r->started,
          r->problem ? pl_decimal(b->conflicts, buffer) : "reading");
  if (r->problem) fputs(" conflicts", stderr);
  if (r->problem && r->problem->optimising && b->has_lower) {
    fputs(b->has_upper ? ", best " : ", best none", stderr);
    if (b->has_upper) pl_print_cost(stderr, r->problem, widened(r, b->upper));
    fputs(", ", stderr);
    print_bound(stderr, r->problem, widened(r, b->lower));
  }
  r->shown_at = now;
  r->has_status_line = true;
}

static void print_cost(run *r, const bigint *cost) {
  if (!r->problem->optimising || (r->has_cost && !pl_bigint_compare(&r->cost, cost))) return;
  clear_status_line(r);
  fputs("o ", stdout);
  pl_print_cost(stdout, r->problem, cost);
  putchar('\n');
  fflush(stdout);
  r->has_cost = true;
  pl_bigint_copy(r->problem->object.ctx, &r->cost, cost);
}

// The timeout covers the whole run.
static void drive(run *r, query *q) {
  pl_begin_call(q->object.ctx);
  q->options.allowed.timeout = r->given->timeout - (pl_now() - r->started);
  pl_query_start(q);
  q->job.budget.watched = true;
  while (!pl_job_advance(&q->job, PROGRESS_INTERVAL)) {
    if (r->problem && q->job.budget.has_upper) print_cost(r, widened(r, q->job.budget.upper));
    show_status_line(r, &q->job.budget);
  }
  clear_status_line(r);
  pl_query_conclude(q);
}

// The problem stays null if reading fails or is stopped.
static void read_file(run *r, context *ctx) {
  read_question *const q = pl_query_new(ctx, &pl_read_kind);
  if (!q) return;
  q->path = pl_copy_string(ctx, r->given->path, strlen(r->given->path));
  q->format = r->given->maxsat ? FORMAT_WCNF : FORMAT_ANY;
  drive(r, &q->query);
  r->problem = pl_share(q->problem);
  pl_release(q);
}

static int print_answer(run *r, const maxsat_question *q) {
  const optimiser_result *const found = &q->found;
  if (!r->problem || !found->model) {
    puts(found->answer == ANSWER_UNSATISFIABLE ? "s UNSATISFIABLE" : "s UNKNOWN");
    return found->answer == ANSWER_UNSATISFIABLE ? EXIT_UNSATISFIABLE : EXIT_UNKNOWN;
  }

  const bool optimum = found->answer == ANSWER_OPTIMAL && r->problem->optimising;
  print_cost(r, &q->cost);
  if (r->problem->optimising && !optimum) {
    fputs("c ", stdout);
    print_bound(stdout, r->problem, &q->lower_bound);
    putchar('\n');
  }
  puts(optimum ? "s OPTIMUM FOUND" : "s SATISFIABLE");
  pl_print_model(r->problem, found->model);
  return optimum ? EXIT_OPTIMUM : EXIT_SATISFIABLE;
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

static query *new_question(context *ctx, const settings *given, bool counting) {
  query *const q = pl_query_new(ctx, counting ? &pl_count_kind : &pl_maxsat_kind);
  if (q) choose_solver(ctx, given, &q->options.choice);
  return q;
}

// The Model Counting Competition does not allow "s UNSUPPORTED".
static int print_error(const context *ctx, bool counting) {
  if (ctx->status == PLSAT_ERROR_RANGE)
    printf(counting ? "c o %s\ns UNKNOWN\n" : "c %s\ns UNSUPPORTED\n", ctx->message);
  fprintf(stderr, "plsat: %s\n", ctx->message);
  return EXIT_ERROR;
}

// It ends the process with nothing freed, because freeing a large solver takes noticeable time.
int pl_solve_file(const settings *given) {
  context *const ctx = pl_open(NULL, NULL);
  if (!ctx) return fputs("plsat: not enough memory\n", stderr), EXIT_ERROR;
  run r = {.given = given, .started = pl_now()};
  pl_stop_on_request(ctx);

  // The question is made first, so that a bad option is reported before a long file is read.
  bool counting = given->count;
  query *q = new_question(ctx, given, counting);
  read_file(&r, ctx);
  if (!counting && r.problem && r.problem->request == REQUEST_COUNT) {
    counting = true;
    pl_release(q);
    q = new_question(ctx, given, counting);
  }
  const bool is_flatzinc = r.problem && r.problem->format == FORMAT_FZN;
  if (is_flatzinc && pl_can_read_again(ctx, given->path)) {
    pl_stop_on_request(NULL);
    pl_release(r.problem);
    pl_release(q);
    pl_close(ctx);
    return NOT_OVER;
  }
  if (is_flatzinc) pl_fail(ctx, PLSAT_ERROR_MISUSE, "FlatZinc from a pipe needs --flatzinc");

  if (q && r.problem && !is_flatzinc) {
    if (!counting && r.problem->request == REQUEST_ENUMERATION)
      pl_problem_warn(
          r.problem,
          "the file asks for all its models, but only one is printed; plsat.models lists them");
    pl_print_warnings(r.problem, counting ? "c o" : "c");
    if (counting)
      pl_ask_count(r.problem, (count_question *)q);
    else
      pl_problem_ask(r.problem, (maxsat_question *)q);
    drive(&r, q);
    char table[STATISTICS_TEXT_SIZE];
    if (given->stats && pl_ok(ctx))
      puts(pl_format_statistics(&ctx->statistics, counting ? "c o " : "c ", table));
  }

  const int status = !q || !pl_ok(ctx) ? print_error(ctx, counting)
                     : counting        ? pl_print_count(r.problem, (count_question *)q)
                                       : print_answer(&r, (maxsat_question *)q);
  if (!fflush(stdout) && !ferror(stdout)) _Exit(status);
  perror("plsat: standard output");
  _Exit(EXIT_ERROR);
}
