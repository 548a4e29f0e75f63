#include "cli/cli.h"
#include "format/read.h"

#include <errno.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "usage: plsat [OPTION]... FILE         solve a CNF, WCNF, OPB, WBO or FlatZinc file ('-' is "
    "standard input)\n"
    "       plsat SCRIPT.lua [ARGUMENT]... run a Lua script with the module loaded\n"
    "\n"
    "  --solver NAME      minisat, cadical, or an external solver's command, such as 'kissat -q'\n"
    "  --timeout SECONDS  stop then, and print the best model so far\n"
    "  --seed N           shuffle the search\n"
    "  --maxsat           read a 'p cnf' file as unweighted MaxSAT\n"
    "  --count            count the models, over the variables of 'c p show' lines if there are "
    "any\n"
    "  --proof PATH       write a DRAT proof to PATH, and the clauses that it refutes to PATH.cnf\n"
    "  --stats            print the model's size, and what each subsolver did, as comments\n"
    "  --help, --version\n"
    "\n"
    "For FlatZinc:\n"
    "  -a                 print all solutions, or each better one\n"
    "  -n N               print up to N solutions\n"
    "  -i                 print each better solution\n"
    "  -f                 take turns between the search annotations and free search\n"
    "  -r N, -t MS        the seed, and the timeout in milliseconds\n"
    "  -s                 print statistics\n"
    "  -p N               accepted; plsat uses one thread\n"
    "  --flatzinc         read the file as FlatZinc, as each of these does too\n"
    "\n"
    "Exit status: 10 satisfiable, 20 unsatisfiable, 30 optimum found, 0 unknown, 1 error.\n"
    "For FlatZinc it is 0, or 1 for an error.\n";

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

// Both return an exit status if the command is over, else NOT_OVER.

static int take_flatzinc_option(int letter, settings *given) {
  given->flatzinc = true;
  given->all |= letter == 'a';
  given->intermediate |= letter == 'i';
  given->free |= letter == 'f';
  given->statistics |= letter == 's';
  if (!strchr("nrtp", letter)) return NOT_OVER;

  char *end = NULL, what[] = "-? takes a whole number, got";
  const uint64_t number = strtoull(optarg, &end, 10);
  what[1] = (char)letter;
  if (end == optarg || *end || errno || (letter != 'r' && strchr(optarg, '-')))
    return complain(what, optarg);
  if (letter == 'n') given->solutions = number;
  if (letter == 'r') given->seed = number;
  if (letter == 't') given->timeout = number ? (double)number / 1000 : (double)INFINITY;
  given->has_limit |= letter == 'n';
  given->seeded |= letter == 'r';
  return NOT_OVER;
}

static int take_option(int letter, settings *given, const char *word) {
  char *end = NULL;
  errno = 0;
  switch (letter) {
  case 'h': return fputs(usage, stdout) < 0;
  case 'V': return print_version();
  case 'm': given->maxsat = true; break;
  case 'Z': given->stats = true; break;
  case 'C': given->count = true; break;
  case 'S': given->solver = optarg; break;
  case 'P': given->proof = optarg; break;
  case 'T':
    given->timeout = strtod(optarg, &end);
    if (end == optarg || *end || !(given->timeout >= 0))
      return complain("--timeout takes a number of seconds, got", optarg);
    break;
  case 'R':
    given->seed = strtoull(optarg, &end, 10);
    given->seeded = true;
    if (end == optarg || *end || errno) return complain("--seed takes a whole number, got", optarg);
    break;
  case 1:
    if (given->path) return complain("one file at a time, but there is also", optarg);
    given->path = optarg;
    break;
  case ':': return complain("a value must follow", word);
  case '?': return complain("unknown option", word);
  default: return take_flatzinc_option(letter, given);
  }
  return NOT_OVER;
}

static int solve(const settings *given) {
  const bool is_flatzinc = given->flatzinc || pl_format_of_name(given->path) == FORMAT_FZN;
  if (given->count && given->maxsat)
    return complain("--count counts hard clauses, so it cannot go with", "--maxsat");
  const int status = is_flatzinc ? NOT_OVER : pl_solve_file(given);
  if (status != NOT_OVER) return status;
  return given->count
             ? complain("--count is for DIMACS and OPB files, but FlatZinc is in", given->path)
             : pl_solve_flatzinc(given);
}

int main(int count, char **arguments) {
  static const struct option options[] = {{"solver", required_argument, NULL, 'S'},
                                          {"timeout", required_argument, NULL, 'T'},
                                          {"seed", required_argument, NULL, 'R'},
                                          {"proof", required_argument, NULL, 'P'},
                                          {"maxsat", no_argument, NULL, 'm'},
                                          {"count", no_argument, NULL, 'C'},
                                          {"help", no_argument, NULL, 'h'},
                                          {"version", no_argument, NULL, 'V'},
                                          {"flatzinc", no_argument, NULL, 'F'},
                                          {"stats", no_argument, NULL, 'Z'},
                                          {NULL, 0, NULL, 0}};
  if (count > 1 && is_script(arguments[1])) return pl_run_script(count, arguments, 1);

  settings given = {.timeout = INFINITY};
  while (optind < count) {
    const char *const word = arguments[optind];
    // NOLINTNEXTLINE(concurrency-mt-unsafe)
    int letter = getopt_long(count, arguments, "-:haifsn:r:t:p:", options, NULL);
    if (letter == -1 && optind == count) break;
    if (letter == -1) { // after "--"
      optarg = arguments[optind++];
      letter = 1;
    }
    const int status = take_option(letter, &given, word);
    if (status != NOT_OVER) return status;
  }
  if (given.path && is_script(given.path))
    return complain("options are for files, so nothing may come before", given.path);
  if (given.path) return solve(&given);
  fputs(usage, stderr);
  return EXIT_ERROR;
}
