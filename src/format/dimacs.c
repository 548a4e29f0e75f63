// DIMACS CNF, and WCNF in its three forms. It reads tokens, so lines matter only to comments and to
// the header.
#include "format/dimacs.h"
#include "format/counts.h"

#include <string.h>

typedef struct {
  scanner *in;
  problem *p;
  bool has_header, has_weights, seen_hard_mark;
  wide top; // weights from here up are hard
  wide declared_variables, declared_clauses, total_weight;
} parser;

static bool ends_word(int c) { return c == END || pl_is_space(c); }

static bool scan_integer(scanner *in, wide *value) {
  return pl_scan_number(in, value) && ends_word(pl_peek(in));
}

static int skip_comments(scanner *in, problem *p) {
  int c = pl_skip_space(in);
  for (; c == 'c' || c == 'C'; c = pl_skip_space(in)) pl_read_remark(in, &p->remarks);
  return c;
}

static bool header_number(scanner *in, const char *what, wide *value) {
  in->token_size = 0;
  return (pl_skip_blanks(in) != END && scan_integer(in, value) && *value >= 0) ||
         pl_fail_expected(in, what);
}

static bool parse_header(parser *d) {
  scanner *const in = d->in;
  in->token_size = 0;
  if (strcmp(pl_finish_word(in), "p") != 0) return pl_fail_expected(in, "'p cnf' or 'p wcnf'");
  in->token_size = 0;
  pl_skip_blanks(in);
  d->has_header = true;
  d->has_weights = !strcmp(pl_finish_word(in), "wcnf");
  if (!d->has_weights && strcmp(in->token, "cnf") != 0)
    return pl_fail_expected(in, "'cnf' or 'wcnf'");
  if (!header_number(in, "number of variables", &d->declared_variables) ||
      !pl_check_variable_count(in, d->declared_variables) ||
      !header_number(in, "number of clauses", &d->declared_clauses))
    return false;

  int next = pl_skip_blanks(in);
  if (d->has_weights && next != END && next != 'c' && !header_number(in, "top weight", &d->top))
    return false;
  if (d->top == HUGE_NUMBER && next != END && next != 'c')
    return pl_fail_at(in, PLSAT_ERROR_RANGE, "the top weight is too large");

  next = pl_skip_blanks(in);
  in->token_size = 0;
  return next == END || next == 'c' || pl_fail_expected(in, "end of the header");
}

// Sets `*soft` and `*weight` for the clause that follows.
static bool parse_weight(parser *d, bool *soft, wide *weight) {
  scanner *const in = d->in;
  in->token_size = 0;
  if (pl_peek(in) == 'h') {
    d->seen_hard_mark = true;
    *soft = false;
    return !strcmp(pl_finish_word(in), "h") || pl_fail_expected(in, "weight");
  }
  if (!scan_integer(in, weight)) return pl_fail_expected(in, "weight");

  // Read as WCNF on a guess, a CNF file without its header would silently be another problem.
  if (*weight < 0 && d->p->format == FORMAT_ANY && !d->has_header && !d->seen_hard_mark)
    return pl_fail_at(in, PLSAT_ERROR_FILE,
                      "weight expected, got '%s' (a file without a 'p' line is read as WCNF; add "
                      "'p cnf' or name the format)",
                      pl_finish_word(in));
  *soft = *weight < d->top || d->top == HUGE_NUMBER;
  if (!*soft) return true;

  const wide size = *weight < 0 ? -*weight : *weight;
  if (size > INT64_MAX)
    return pl_fail_at(in, PLSAT_ERROR_RANGE, "weight '%s' is past the limit of 2^63-1",
                      pl_finish_word(in));
  d->total_weight += size;
  d->p->has_negative_weight |= *weight < 0;
  return d->total_weight < UINT64_MAX ||
         pl_fail_at(in, PLSAT_ERROR_RANGE, "the weights add up to more than 2^64-2");
}

// Nearly all of a file goes through here: a short number that lies wholly in the buffer.
static bool scan_short_literal(scanner *in, uint32_t *variable, bool *negative) {
  enum { MOST_DIGITS = 8 };
  if (in->end - in->at < MOST_DIGITS + 2) return false;
  *negative = *in->at == '-';
  const uint8_t *const digits = in->at + *negative, *at = digits;
  uint32_t value = 0;
  for (; at < digits + MOST_DIGITS && pl_is_digit(*at); at++) value = value * 10 + (*at - '0');
  if (at == digits || !pl_is_space(*at)) return false;
  in->at = at;
  *variable = value;
  return true;
}

static bool scan_any_literal(scanner *in, size_t first_line, uint32_t *variable, bool *negative) {
  wide value = 0;
  if (pl_peek(in) == END) {
    in->line = first_line;
    return pl_fail_at(in, PLSAT_ERROR_FILE,
                      "the last clause does not end with 0 (is the file cut off?)");
  }
  if (!scan_integer(in, &value)) return pl_fail_expected(in, "literal");
  *negative = value < 0;
  value = value < 0 ? -value : value;
  *variable = (uint32_t)value;
  return pl_check_variable_count(in, value);
}

static bool parse_literals(scanner *in, problem *p, clauses *list) {
  const size_t first_line = in->line;
  for (uint32_t variable = 1; variable;) {
    bool negative = false;
    skip_comments(in, p);
    if (!scan_short_literal(in, &variable, &negative) &&
        !scan_any_literal(in, first_line, &variable, &negative))
      return false;
    if (!PUSH(in->ctx, list->lits, pl_flip_if(pl_positive(variable), negative && variable)))
      return false;
    p->flat.variables = MAX(p->flat.variables, variable);
  }
  list->count++;
  return true;
}

static void parse_clauses(parser *d, bool all_soft) {
  enum { DOS_END_OF_FILE = 0x1a };
  scanner *const in = d->in;
  instance *const flat = &d->p->flat;
  for (int c = skip_comments(in, d->p); c != END && c != '%' && c != DOS_END_OF_FILE;
       c = skip_comments(in, d->p)) {
    bool soft = all_soft;
    wide weight = 1;
    if (c == 'p') {
      pl_fail_at(in, PLSAT_ERROR_FILE,
                 "a 'p' line must be the only one, and come before the clauses");
      return;
    }
    if (d->has_weights && !parse_weight(d, &soft, &weight)) return;
    if (soft && !PUSH(in->ctx, flat->weights, (uint64_t)weight)) return;
    if (!parse_literals(in, d->p, soft ? &flat->soft : &flat->hard)) return;
  }
}

void pl_parse_dimacs(scanner *in, problem *p) {
  parser d = {.in = in, .p = p, .top = HUGE_NUMBER, .has_weights = p->format != FORMAT_CNF};
  if (skip_comments(in, p) == 'p' && !parse_header(&d)) return;
  parse_clauses(&d, p->format == FORMAT_WCNF && !d.has_weights);
  const size_t count = p->flat.hard.count + p->flat.soft.count;

  if (d.has_header) {
    if (p->flat.variables > d.declared_variables)
      pl_compare_with_header(in, p, "variables", d.declared_variables, p->flat.variables);
    pl_compare_with_header(in, p, "clauses", d.declared_clauses, count);
  } else if (!count) {
    pl_warn_of_empty_file(in, p);
  } else if (!d.has_weights) {
    pl_problem_warn(p, "%s: there is no 'p cnf' header", in->source->name);
  } else if (p->format == FORMAT_ANY && !d.seen_hard_mark) {
    pl_problem_warn(
        p, "%s: there is no 'p' line, so it is read as WCNF, with a weight before each clause",
        in->source->name);
  }

  p->optimising = d.has_weights || p->format == FORMAT_WCNF;
  p->format = p->optimising ? FORMAT_WCNF : FORMAT_CNF;
  p->variables = MAX(p->flat.variables, (uint32_t)d.declared_variables);
  pl_judge_remarks(in, &p->remarks, p->variables);
  p->first_serial = p->object.ctx->graph->serial;
  p->object.ctx->graph->serial += p->variables;
}
