// Parses DIMACS CNF, the three forms of WCNF, and the lines of extensions.h. The parser reads
// tokens, so line ends matter only in comments and in the header.
#include "format/dimacs.h"
#include "format/dimacs_weights.h"
#include "format/shown.h"

#include <string.h>

typedef struct {
  const char *word; // after the 'p'
  bool has_weights, has_relations, has_klauses, is_projected;
  const char *refusal; // the name of a format that is recognised but not read
} dialect;

static const dialect dialects[] = {
    {"cnf"},
    {"wcnf", .has_weights = true},
    {"cnf+", .has_relations = true},
    {"wcnf+", .has_weights = true, .has_relations = true},
    {"knf", .has_klauses = true},
    {"pcnf", .is_projected = true}, // of the Model Counting Competition of 2020
    {"inccnf", .refusal = "incremental CNF"},
    {"gcnf", .refusal = "group CNF"},
    {"pwcnf", .refusal = "partitioned WCNF"},
};

typedef struct {
  scanner *in;
  problem *p;
  dialect dialect;
  bool has_header, has_top, seen_hard_mark;
  written_weight top, weight; // a clause that weighs at least `top` is hard
  wide declared_variables, declared_clauses, total_weight;
  wide declared_shown; // negative if the header has no such number
  size_t header_line;
} parser;

static const dialect *dialect_named(const char *word, size_t length) {
  for (const dialect *each = dialects; each < dialects + sizeof dialects / sizeof *dialects; each++)
    if (strlen(each->word) == length && !memcmp(each->word, word, length)) return each;
  return NULL;
}

bool pl_names_dimacs_dialect(const char *word, size_t length) {
  return dialect_named(word, length);
}

static bool refuse_format(scanner *in, const char *name) {
  return pl_fail_at(in, PLSAT_ERROR_FILE, "this is %s, which plsat does not read", name);
}

static bool scan_integer(scanner *in, wide *value) {
  return pl_scan_number(in, value) && pl_ends_word(pl_peek(in));
}

static int skip_comments(scanner *in, problem *p) {
  int c = pl_skip_space(in);
  for (; c == 'c' || c == 'C'; c = pl_skip_space(in)) pl_read_remark(in, &p->remarks);
  return c;
}

static bool number_on_line(scanner *in, const char *what, wide *value) {
  in->token_size = 0;
  return (pl_skip_blanks(in) != END && scan_integer(in, value)) || pl_fail_expected(in, what);
}

static bool header_number(scanner *in, const char *what, wide *value) {
  return number_on_line(in, what, value) && (*value >= 0 || pl_fail_expected(in, what));
}

static bool parse_header(parser *d) {
  scanner *const in = d->in;
  if (strcmp(pl_next_word(in), "p") != 0) return pl_fail_expected(in, "'p cnf' or 'p wcnf'");
  pl_next_word(in);
  const dialect *const named = dialect_named(in->token, in->token_size);
  if (!named) return pl_fail_expected(in, "'cnf' or 'wcnf'");
  if (named->refusal) return refuse_format(in, named->refusal);
  d->dialect = *named;
  d->has_header = true;
  d->header_line = in->line;
  if (named->is_projected) {
    d->p->remarks.type = COUNT_PROJECTED;
    d->p->remarks.type_line = in->line;
  }
  if (!header_number(in, "number of variables", &d->declared_variables) ||
      !pl_check_variable_count(in, d->declared_variables) ||
      !header_number(in, "number of clauses", &d->declared_clauses))
    return false;

  int next = pl_skip_blanks(in);
  d->has_top = d->dialect.has_weights && next != END && next != 'c';
  if (d->has_top && !pl_scan_weight(in, "top weight", &d->top)) return false;
  if (d->has_top && pl_is_negative(&d->top)) return pl_fail_expected(in, "top weight");
  if (!d->dialect.has_weights && pl_is_digit(next) &&
      !header_number(in, "number of variables to show", &d->declared_shown))
    return false;

  next = pl_skip_blanks(in);
  in->token_size = 0;
  return next == END || next == 'c' || pl_fail_expected(in, "end of the header");
}

// Weights stay in the flat instance while they are non-negative integers whose total fits 64 bits.
static bool keep_weight(parser *d) {
  context *const ctx = d->in->ctx;
  const written_weight *const w = &d->weight;
  weight_array *const flat = &d->p->flat.weights;
  weight_list *const exact = &d->p->exact_weights;
  if (w->is_plain) d->total_weight += pl_magnitude(w->plain);
  if (!exact->size && w->is_plain && w->plain >= 0 && d->total_weight < UINT64_MAX)
    return PUSH(ctx, *flat, (uint64_t)w->plain);

  for (size_t i = 0; i < flat->size; i++) pl_weights_add_whole(ctx, exact, flat->at[i]);
  RELEASE(ctx, *flat);
  if (w->is_plain)
    pl_weights_add_whole(ctx, exact, w->plain);
  else
    pl_weights_add(ctx, exact, &w->exact);
  return pl_ok(ctx);
}

// Sets `*soft` for the clause that follows.
static bool parse_weight(parser *d, bool *soft) {
  scanner *const in = d->in;
  in->token_size = 0;
  if (pl_peek(in) == 'h') {
    d->seen_hard_mark = true;
    *soft = false;
    return !strcmp(pl_finish_word(in), "h") || pl_fail_expected(in, "weight");
  }
  if (!pl_scan_weight(in, "weight", &d->weight)) return false;

  // A CNF file without its header would silently be another problem if it were guessed to be WCNF.
  if (pl_is_negative(&d->weight) && d->p->format == FORMAT_ANY && !d->has_header &&
      !d->seen_hard_mark)
    return pl_fail_at(in, PLSAT_ERROR_FILE,
                      "weight expected, got '%s' (a file without a 'p' line is read as WCNF; add "
                      "'p cnf' or name the format)",
                      pl_finish_word(in));
  *soft = !d->has_top || pl_is_lighter(in->ctx, &d->weight, &d->top);
  return true;
}

// The fast path, for nearly all of a file: a short number that lies wholly in the buffer.
static bool scan_short_literal(scanner *in, uint32_t *variable, bool *negative) {
  enum { LONGEST = 8 };
  if (in->end - in->at < LONGEST + 2) return false;
  *negative = *in->at == '-';
  const uint8_t *const digits = in->at + *negative, *at = digits;
  uint32_t value = 0;
  for (; at < digits + LONGEST && pl_is_digit(*at); at++) value = value * 10 + (*at - '0');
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

static bool is_relation(int c) { return c == '<' || c == '>'; }

// Reads literals up to and including a 0. With `may_compare` it also stops at a relation, and then
// returns false without an error.
static bool parse_literals(scanner *in, problem *p, lit_array *lits, bool may_compare) {
  const size_t first_line = in->line;
  for (uint32_t variable = 1; variable;) {
    bool negative = false;
    const int c = skip_comments(in, p);
    if (!scan_short_literal(in, &variable, &negative) &&
        ((may_compare && is_relation(c)) ||
         !scan_any_literal(in, first_line, &variable, &negative)))
      return false;
    if (!PUSH(in->ctx, *lits, pl_flip_if(pl_positive(variable), negative && variable)))
      return false;
    p->flat.variables = MAX(p->flat.variables, variable);
  }
  return true;
}

static bool parse_bound(scanner *in, wide *bound) {
  if (!number_on_line(in, "bound", bound)) return false;
  return pl_fits(*bound) ||
         pl_fail_at(in, PLSAT_ERROR_RANGE,
                    "bound '%s' is past the limit of 2^63-1; write the file as OPB",
                    pl_finish_word(in));
}

// A 0 after the bound is skipped. It would be an empty clause, which no writer intends.
static bool parse_comparison(scanner *in, extended_line *line) {
  in->token_size = 0;
  line->how = pl_peek(in) == '<' ? RELATION_LE : RELATION_GE;
  if (is_relation(pl_peek(in))) pl_take(in);
  if (!in->token_size || pl_peek(in) != '=') return pl_fail_expected(in, "'<=' or '>='");
  pl_take(in);
  if (!parse_bound(in, &line->bound)) return false;

  return pl_skip_blanks(in) != '0' || !strcmp(pl_next_word(in), "0") ||
         pl_fail_expected(in, "end of the line");
}

// PySAT's weighted terms, as in "w 2*1 3*-4 >= 3".
static bool parse_weighted_terms(scanner *in, problem *p) {
  while (pl_skip_blanks(in) != END && !is_relation(pl_peek(in))) {
    wide weight = 0;
    uint32_t variable = 0;
    bool negative = false;
    if (!pl_scan_number(in, &weight) || !pl_fits(weight) || pl_peek(in) != '*')
      return pl_fail_expected(in, "term such as 3*-4, with a weight below 2^63,");
    in->at++;
    if (!scan_any_literal(in, in->line, &variable, &negative)) return false;
    if (!variable) return pl_fail_expected(in, "literal");
    p->flat.variables = MAX(p->flat.variables, variable);
    if (!PUSH(in->ctx, p->extensions.terms,
              (line_term){pl_flip_if(pl_positive(variable), negative), (int64_t)weight}))
      return false;
  }
  return true;
}

// Reads the letter that starts an extended line, and the bound or the terms that follow it.
static bool parse_mark(parser *d, int mark, extended_line *line) {
  scanner *const in = d->in;
  in->at++;
  line->is_xor = mark == 'x';
  line->how = RELATION_GE;
  if (mark == 'k') return parse_bound(in, &line->bound);
  return mark == 'x' || parse_weighted_terms(in, d->p);
}

// If the line turns out not to be a clause, its literals move to the extensions.
static bool parse_constraint(parser *d, bool soft) {
  scanner *const in = d->in;
  problem *const p = d->p;
  clauses *const list = soft ? &p->flat.soft : &p->flat.hard;
  const size_t first = list->lits.size, first_line = in->line;
  const int c = skip_comments(in, p);
  const bool is_marked = (c == 'x' && !d->dialect.has_weights) ||
                         (c == 'k' && d->dialect.has_klauses) ||
                         (c == 'w' && d->dialect.has_relations);

  extended_line line = {0};
  if (is_marked && !parse_mark(d, c, &line)) return false;
  const bool ends_with_0 =
      !(is_marked && c == 'w') &&
      parse_literals(in, p, &list->lits, !is_marked && d->dialect.has_relations);
  if (ends_with_0 && !is_marked) {
    list->count++;
    return !soft || keep_weight(d);
  }
  if (!pl_ok(in->ctx) || (!ends_with_0 && !parse_comparison(in, &line))) return false;

  if (soft) {
    in->line = first_line;
    return pl_fail_at(in, PLSAT_ERROR_FILE, "only a clause can be soft; write the file as WBO");
  }
  for (size_t i = first; i + ends_with_0 < list->lits.size; i++)
    PUSH(in->ctx, p->extensions.terms, (line_term){list->lits.at[i], 1});
  list->lits.size = first;
  line.end = p->extensions.terms.size;
  return PUSH(in->ctx, p->extensions.lines, line);
}

// Some formats have the header of CNF or WCNF, and then lines that start with a letter: QDIMACS has
// "e 1 2 0", and Cachet and the Model Counting Competition of 2020 have "w 1 0.4".
static const char *format_with_mark(const parser *d, int mark) {
  if ((mark == 'a' || mark == 'e') && !d->dialect.has_weights) return "QDIMACS";
  return mark == 'w' && !d->dialect.has_relations ? "CNF with weights for its literals" : NULL;
}

static bool refuse_mark(const parser *d, const char *format) {
  if (strlen(pl_next_word(d->in)) == 1) return refuse_format(d->in, format);
  return pl_fail_expected(d->in, d->dialect.has_weights ? "weight" : "literal");
}

// "p pcnf" lists the variables to count over as in "vp 1 2 0".
static bool parse_shown(parser *d) {
  if (strcmp(pl_next_word(d->in), "vp") != 0) return pl_fail_expected(d->in, "literal or 'vp'");
  pl_read_shown(d->in, &d->p->remarks);
  return pl_ok(d->in->ctx);
}

static void parse_body(parser *d, bool all_soft) {
  enum { DOS_END_OF_FILE = 0x1a };
  scanner *const in = d->in;
  for (int c = skip_comments(in, d->p); c != END && c != '%' && c != DOS_END_OF_FILE;
       c = skip_comments(in, d->p)) {
    bool soft = all_soft;
    if (c == 'p') {
      pl_fail_at(in, PLSAT_ERROR_FILE,
                 "a 'p' line must be the only one, and come before the clauses");
      return;
    }
    const char *const other_format = format_with_mark(d, c);
    if (other_format && !refuse_mark(d, other_format)) return;
    if (c == 'v' && d->dialect.is_projected) {
      if (!parse_shown(d)) return;
      continue;
    }
    if ((d->dialect.has_weights && !parse_weight(d, &soft)) || !parse_constraint(d, soft)) return;
  }
}

// A third number in the header is accepted only with a `c t` line or a projection. Otherwise it may
// be the top weight of a WCNF file, whose weights would then silently be read as literals.
static void check_declared_shown(const parser *d) {
  const remarks *const r = &d->p->remarks;
  if (d->declared_shown < 0 || r->shown.is_given || r->independent.is_given || r->type ||
      r->objection.size)
    return;
  char buffer[DECIMAL_SIZE];
  d->in->line = d->header_line;
  pl_fail_at(d->in, PLSAT_ERROR_FILE,
             "end of the header expected, got '%s' (a top weight goes with 'p wcnf', and a number "
             "of variables to show with 'c p show')",
             pl_decimal(d->declared_shown, buffer));
}

static void give_warnings(const parser *d) {
  scanner *const in = d->in;
  problem *const p = d->p;
  const size_t count = p->flat.hard.count + p->flat.soft.count + p->extensions.lines.size;
  if (d->has_header) {
    if (p->flat.variables > d->declared_variables)
      pl_compare_with_header(in, p, "variables", d->declared_variables, p->flat.variables);
    pl_compare_with_header(in, p, "clauses", d->declared_clauses, count);
    // The Model Counting Competition forbids counting such a file, and `c t` opts into its rules.
    if (p->remarks.type && (wide)count > d->declared_clauses)
      pl_note_objection(in, &p->remarks.objection, d->header_line,
                        "the file has %zu clauses, which is more than its header declares", count);
  } else if (!count) {
    pl_warn_of_empty_file(in, p);
  } else if (!d->dialect.has_weights) {
    pl_problem_warn(p, "%s: there is no 'p cnf' header", in->source->name);
  } else if (p->format == FORMAT_ANY && !d->seen_hard_mark) {
    pl_problem_warn(
        p, "%s: there is no 'p' line, so it is read as WCNF, with a weight before each clause",
        in->source->name);
  }
}

void pl_parse_dimacs(scanner *in, problem *p) {
  parser d = {.in = in,
              .p = p,
              .dialect.has_weights = p->format != FORMAT_CNF,
              .weight = {true, 1},
              .declared_shown = -1};
  if (skip_comments(in, p) != 'p' || parse_header(&d))
    parse_body(&d, p->format == FORMAT_WCNF && !d.dialect.has_weights);
  pl_bigint_free(in->ctx, &d.top.exact.digits);
  pl_bigint_free(in->ctx, &d.weight.exact.digits);
  if (pl_ok(in->ctx)) check_declared_shown(&d);
  if (!pl_ok(in->ctx)) return;
  give_warnings(&d);

  p->optimising = d.dialect.has_weights || p->format == FORMAT_WCNF;
  p->format = p->optimising ? FORMAT_WCNF : FORMAT_CNF;
  p->variables = MAX(p->flat.variables, (uint32_t)d.declared_variables);
  pl_choose_shown(in, p, d.declared_shown);
  p->first_serial = p->object.ctx->graph->serial;
  p->object.ctx->graph->serial += p->variables;
}
