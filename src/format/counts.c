#include "format/counts.h"

bool pl_check_variable_count(scanner *in, wide count) {
  if (count <= MAX_FILE_VARIABLES) return true;
  in->token[in->token_size] = '\0';
  return pl_fail_at(in, PLSAT_ERROR_RANGE, "'%s' is past the limit of %d variables", in->token,
                    MAX_FILE_VARIABLES);
}

void pl_compare_with_header(const scanner *in, problem *p, const char *what, wide declared,
                            wide found) {
  char a[DECIMAL_SIZE], b[DECIMAL_SIZE];
  if (declared != found)
    pl_problem_warn(p, "%s: the header declares %s %s, but the file has %s", in->source->name,
                    pl_decimal(declared, a), what, pl_decimal(found, b));
}

void pl_warn_of_empty_file(const scanner *in, problem *p) {
  pl_problem_warn(p, "%s: the file is empty, or has only comments", in->source->name);
}
