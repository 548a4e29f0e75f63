#include "cli/cli.h"

#include <errno.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "usage: plsat [OPTION]... FILE         solve a CNF, WCNF, OPB or WBO file ('-' is standard "
    "input)\n"
    "       plsat SCRIPT.lua [ARGUMENT]... run a Lua script with the module loaded\n"
    "\n"
    "  --solver NAME      minisat, cadical, or an external solver's command, such as 'kissat -q'\n"
    "  --timeout SECONDS  stop then, and print the best model so far\n"
    "  --seed N           shuffle the search\n"
    "  --maxsat           read a 'p cnf' file as unweighted MaxSAT\n"
    "  --proof PATH       write a DRAT proof to PATH, and the clauses that it refutes to PATH.cnf\n"
    "  --help, --version\n"
    "\n"
    "Exit status: 10 satisfiable, 20 unsatisfiable, 30 optimum found, 0 unknown, 1 error.\n";

static int complain(const char *what, const char *word) {
  fprintf(stderr, "plsat: %s '%s'; try 'plsat --help'\n", what, word);
  return EXIT_ERROR;
}

static bool is_script(const char *path) { return pl_ends_with(path, strlen(path), ".lua"); }

static int print_version(void) {
  printf("plsat %s (solvers:", PLSAT_VERSION);
  for (const char *const *name = pl_solver_names(); *name; name++) printf(" %s", *name);
  puts(")");
  return 0;
}

// Returns an exit status if the command is over, else -1.
static int take_option(int letter, settings *given, const char *word) {
  char *end = NULL;
  errno = 0;
  switch (letter) {
  case 'h': return fputs(usage, stdout) < 0;
  case 'V': return print_version();
  case 'm': given->maxsat = true; break;
  case 'S': given->solver = optarg; break;
  case 'p': given->proof = optarg; break;
  case 't':
    given->timeout = strtod(optarg, &end);
    if (end == optarg || *end || !(given->timeout >= 0))
      return complain("--timeout takes a number of seconds, got", optarg);
    break;
  case 's':
    given->seed = strtoull(optarg, &end, 10);
    given->seeded = true;
    if (end == optarg || *end || errno) return complain("--seed takes a whole number, got", optarg);
    break;
  case 1:
    if (given->path) return complain("one file at a time, but there is also", optarg);
    given->path = optarg;
    break;
  case ':': return complain("a value must follow", word);
  default: return complain("unknown option", word);
  }
  return -1;
}

int main(int count, char **arguments) {
  static const struct option options[] = {
      {"solver", required_argument, NULL, 'S'}, {"timeout", required_argument, NULL, 't'},
      {"seed", required_argument, NULL, 's'},   {"proof", required_argument, NULL, 'p'},
      {"maxsat", no_argument, NULL, 'm'},       {"help", no_argument, NULL, 'h'},
      {"version", no_argument, NULL, 'V'},      {NULL, 0, NULL, 0}};
  if (count > 1 && is_script(arguments[1])) return pl_run_script(count, arguments, 1);

  settings given = {.timeout = INFINITY};
  while (optind < count) {
    const char *const word = arguments[optind];
    int letter =
        getopt_long(count, arguments, "-:h", options, NULL); // NOLINT(concurrency-mt-unsafe)
    if (letter == -1 && optind == count) break;
    if (letter == -1) { // after "--"
      optarg = arguments[optind++];
      letter = 1;
    }
    const int status = take_option(letter, &given, word);
    if (status >= 0) return status;
  }
  if (given.path && is_script(given.path))
    return complain("options are for files, so nothing may come before", given.path);
  if (given.path) return pl_solve_file(&given);
  fputs(usage, stderr);
  return EXIT_ERROR;
}
