// OPB and WBO, the formats of the pseudo-Boolean competitions, with the liberties that files take.
#include "format/opb.h"
#include "format/counts.h"
#include "format/names.h"

#include <string.h>

enum { LONGEST_NAME = 4096 };

typedef struct {
  scanner *in;
  problem *p;
  name_table names;
  text word;
  linear sum;               // of the statement being read
  size_t comment_free_line; // a '*' on this line is not a comment: the line has part of a statement
  size_t constraints;
  wide declared_variables, declared_constraints; // negative if there is no header
  wide top, total_weight;
  bool has_top;
} parser;

static void read_counts(parser *o) {
  scanner *const in = o->in;
  for (in->at++; pl_skip_blanks(in) != END && pl_ok(in->ctx);) {
    in->token_size = 0;
    while (in->token_size < TOKEN_SIZE - 1 && pl_peek(in) != END && !pl_is_space(pl_peek(in)) &&
           !(in->token_size && in->token[in->token_size - 1] == '='))
      pl_take(in);
    in->token[in->token_size] = '\0';
    const bool variables = !strcmp(in->token, "#variable=");
    if (!variables && strcmp(in->token, "#constraint=") != 0) continue;
    wide *const count = variables ? &o->declared_variables : &o->declared_constraints;
    if (pl_skip_blanks(in) != END && pl_scan_number(in, count) && variables)
      pl_check_variable_count(in, *count);
  }
}

// Skips space and comments, and returns the next character.
static int next(parser *o) {
  scanner *const in = o->in;
  int c = pl_skip_space(in);
  for (; c == '*' && in->line != o->comment_free_line; c = pl_skip_space(in)) {
    if (o->declared_variables < 0 && !o->names.listed.size) read_counts(o);
    pl_skip_line(in);
  }
  o->comment_free_line = in->line;
  in->token_size = 0;
  return pl_ok(in->ctx) ? c : END;
}

static bool in_name(int c) { return c > ' ' && !strchr(";<>=!*+~", c); }

static bool starts_name(int c) { return in_name(c) && !pl_is_digit(c) && !strchr("-[.,", c); }

static bool is_word(const char *word, const char *lower) {
  return strlen(word) == strlen(lower) && pl_ends_with(word, strlen(word), lower);
}

static bool is_keyword(const char *word) {
  return is_word(word, "min:") || is_word(word, "max:") || is_word(word, "soft:");
}

// A '-' may be part of a name, except after xN, where it is the sign of the next term.
static const char *scan_word(parser *o) {
  scanner *const in = o->in;
  o->word.size = 0;
  for (int c = pl_peek(in); in_name(c) && pl_terminate(in->ctx, &o->word); c = pl_peek(in)) {
    if ((c == '-' && pl_name_number(o->word.at)) ||
        (o->word.size && LAST(o->word) == ':' && is_keyword(o->word.at)))
      break;
    if (o->word.size == LONGEST_NAME)
      pl_fail_at(in, PLSAT_ERROR_FILE, "a name is longer than %d bytes", LONGEST_NAME);
    PUSH(in->ctx, o->word, (char)c);
    pl_take(in);
  }
  return pl_terminate(in->ctx, &o->word);
}

static ref word_as_variable(parser *o) {
  if (!pl_ok(o->in->ctx)) return REF_FALSE;
  if (is_keyword(o->word.at))
    return pl_fail_at(o->in, PLSAT_ERROR_FILE,
                      "'%s' must start a statement (is a ';' missing before it?)", o->word.at);
  return pl_named_variable(o->in->ctx, &o->names, o->word.at, o->word.size);
}

// Multiplies `product` by the literals that follow.
static ref parse_product(parser *o, ref product) {
  scanner *const in = o->in;
  for (;;) {
    const bool joined = pl_peek(in) == '*'; // a '*' after a space could be a stray comment
    in->at += joined;
    int c = next(o);
    const bool negated = c == '~';
    if (negated) {
      in->at++;
      c = next(o);
    }
    if (!starts_name(c)) return negated || joined ? pl_fail_expected(in, "variable") : product;
    scan_word(o);
    product = pl_and(in->ctx, product, pl_flip_if(word_as_variable(o), negated));
  }
}

static bool check_width(scanner *in, const char *what, wide value, wide limit) {
  if (value <= limit && value >= -limit) return true;
  in->token[in->token_size] = '\0';
  return pl_fail_at(in, PLSAT_ERROR_RANGE, "%s '%s' is too wide (the limit is %s)", what, in->token,
                    limit == INT64_MAX ? "2^63-1" : "2^64-1");
}

static bool ends_number(int c) { return c != '.' && c != ','; }

// A term is a sign, a coefficient and a product, of which any one may be enough.
static bool parse_term(parser *o, bool first) {
  scanner *const in = o->in;
  const int sign = pl_peek(in);
  const bool signed_term = sign == '-' || sign == '+';
  in->at += signed_term;
  int c = next(o);
  wide coefficient = 1;
  const bool numbered = pl_is_digit(c) || (signed_term && c == '-');
  if (numbered) {
    if (!pl_scan_number(in, &coefficient) || !ends_number(pl_peek(in)))
      return pl_fail_expected(in, "whole coefficient");
    if (!check_width(in, "coefficient", coefficient, INT64_MAX)) return false;
    c = next(o);
  }
  const bool has_literal = starts_name(c) || c == '~' || (numbered && c == '*');
  if (!has_literal && (!numbered || pl_is_digit(c)))
    return pl_fail_expected(in, numbered || signed_term ? "variable"
                                : first                 ? "term"
                                                        : "term, relation or ';'");
  pl_linear_add(in->ctx, &o->sum, parse_product(o, REF_TRUE),
                sign == '-' ? -coefficient : coefficient);
  return pl_ok(in->ctx);
}

static bool parse_terms(parser *o) {
  for (int c = next(o); c != END && !(c && strchr(";<>=!", c)); c = next(o))
    if (!parse_term(o, !o->sum.terms.size)) return false;
  return pl_ok(o->in->ctx);
}

static bool end_statement(parser *o) {
  const size_t line = o->comment_free_line;
  if (next(o) != ';') {
    o->in->line = line;
    return pl_fail_expected(o->in, "';'");
  }
  o->in->at++;
  o->comment_free_line = 0;
  return true;
}

static bool parse_relation(parser *o, relation *how) {
  static const struct {
    const char *sign;
    relation how;
  } known[] = {{">=", RELATION_GE}, {"<=", RELATION_LE}, {"=", RELATION_EQ}, {"==", RELATION_EQ},
               {">", RELATION_GT},  {"<", RELATION_LT},  {"!=", RELATION_NE}};
  scanner *const in = o->in;
  for (int c = next(o); c > 0 && strchr("<>=!", c) && in->token_size < 3; c = pl_peek(in))
    pl_take(in);
  in->token[in->token_size] = '\0';
  for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
    *how = known[i].how;
    if (!strcmp(in->token, known[i].sign)) return true;
  }
  return pl_fail_expected(in, "relation");
}

static bool parse_number(parser *o, const char *what, wide limit, wide *value) {
  next(o);
  if (!pl_scan_number(o->in, value) || !ends_number(pl_peek(o->in)))
    return pl_fail_expected(o->in, what);
  return check_width(o->in, what, *value, limit);
}

static bool add_soft(parser *o, ref f, wide weight) {
  o->total_weight += weight < 0 ? -weight : weight;
  if (o->total_weight >= UINT64_MAX)
    return pl_fail_at(o->in, PLSAT_ERROR_RANGE, "the weights add up to more than 2^64-2");
  pl_soft_add(o->in->ctx, &o->p->soft, f, weight);
  return true;
}

// Says where it was, if the sum is too large.
static ref compare_sum(parser *o, relation how) {
  context *const ctx = o->in->ctx;
  const ref f = pl_linear_compare(ctx, &o->sum, how, ENCODING_AUTO);
  if (ctx->status != PLSAT_ERROR_RANGE) return f;
  pl_recover(ctx);
  return pl_fail_at(o->in, PLSAT_ERROR_RANGE,
                    "the coefficients of one constraint add up to more than 2^64-1");
}

// `weight` is null for a hard constraint.
static bool parse_constraint(parser *o, const wide *weight) {
  relation how = RELATION_EQ;
  wide bound = 0;
  if (!parse_terms(o) || !parse_relation(o, &how) ||
      !parse_number(o, "whole number", UINT64_MAX, &bound) || !end_statement(o))
    return false;
  o->sum.constant -= bound;
  o->constraints++;
  const ref f = compare_sum(o, how);
  if (weight) return add_soft(o, f, *weight);
  pl_keep(o->in->ctx, &o->p->hard, f);
  return true;
}

static bool parse_soft_constraint(parser *o) {
  wide weight = 0;
  o->in->at++;
  if (!parse_number(o, "weight", INT64_MAX, &weight)) return false;
  if (next(o) != ']') return pl_fail_expected(o->in, "']'");
  if (o->p->optimising && o->p->format != FORMAT_WBO)
    return pl_fail_at(o->in, PLSAT_ERROR_FILE,
                      "a file cannot have both an objective and soft constraints");
  o->in->at++;
  o->p->optimising = true;
  o->p->format = FORMAT_WBO;
  return parse_constraint(o, &weight);
}

static bool parse_goal(parser *o) {
  problem *const p = o->p;
  if (p->optimising)
    return pl_fail_at(o->in, PLSAT_ERROR_FILE,
                      "a second objective: a file has one 'min:', 'max:' or 'soft:' at most");
  p->optimising = true;
  p->maximize = is_word(o->word.at, "max:");
  p->format = !is_word(o->word.at, "soft:") ? FORMAT_OPB : FORMAT_WBO;
  if (p->format == FORMAT_WBO) {
    o->has_top = next(o) != ';';
    return (!o->has_top || parse_number(o, "top cost", UINT64_MAX, &o->top)) && end_statement(o);
  }
  if (!parse_terms(o) || !end_statement(o)) return false;
  // A term costs its coefficient when it is true, which is when its negation is false.
  const wide sign = p->maximize ? -1 : 1;
  for (size_t i = 0; i < o->sum.terms.size; i++)
    if (!add_soft(o, pl_not(o->sum.terms.at[i].atom), sign * o->sum.terms.at[i].weight))
      return false;
  return !o->sum.constant || add_soft(o, REF_FALSE, sign * o->sum.constant);
}

static bool parse_statement(parser *o, int first) {
  o->sum.terms.size = 0;
  o->sum.constant = 0;
  if (first == '[') return parse_soft_constraint(o);
  if (first == ';') return end_statement(o);
  if (starts_name(first)) {
    if (!scan_word(o)) return false;
    if (is_keyword(o->word.at)) return parse_goal(o);
    pl_linear_add(o->in->ctx, &o->sum, parse_product(o, word_as_variable(o)), 1);
  }
  return parse_constraint(o, NULL);
}

// In WBO a solution must cost less than the top.
static void limit_cost(parser *o) {
  const soft_list *const soft = &o->p->soft;
  o->sum.terms.size = 0;
  o->sum.constant = -o->top;
  for (size_t i = 0; i < soft->formulas.size; i++)
    pl_linear_add(o->in->ctx, &o->sum, pl_not(soft->formulas.at[i]), soft->weights.at[i]);
  pl_keep(o->in->ctx, &o->p->hard, compare_sum(o, RELATION_LT));
}

// If every name is xN, that variable is the Nth; otherwise they are in order of appearance.
static void list_variables(parser *o) {
  problem *const p = o->p;
  const ref_array *const listed = &o->names.listed;
  uint64_t highest = 0;
  bool numbered = true;
  for (size_t i = 0; i < listed->size; i++) {
    const uint64_t number = pl_name_number(pl_node(p->ctx, listed->at[i])->name);
    numbered &= number && number <= MAX_FILE_VARIABLES;
    highest = MAX(highest, number);
  }
  const size_t count = numbered ? highest : listed->size;
  while (p->vars.size < count && pl_ok(p->ctx)) pl_keep(p->ctx, &p->vars, REF_FALSE);
  for (size_t i = 0; i < listed->size && pl_ok(p->ctx); i++) {
    const ref variable = listed->at[i];
    pl_unpin(p->ctx, REF_FALSE);
    p->vars.at[numbered ? pl_name_number(pl_node(p->ctx, variable)->name) - 1 : i] =
        pl_pin(p->ctx, variable);
  }
  p->variables = (uint32_t)(numbered ? MAX((wide)count, o->declared_variables) : (wide)count);
  if (o->declared_variables >= 0)
    pl_compare_with_header(o->in, p, "variables", o->declared_variables, p->variables);
}

void pl_parse_opb(scanner *in, problem *p) {
  context *const ctx = in->ctx;
  parser o = {.in = in, .p = p, .declared_variables = -1, .declared_constraints = -1};
  ctx->graph->holds++;
  for (int c = next(&o); c != END && parse_statement(&o, c); c = next(&o))
    pl_tick(ctx, 20 * o.sum.terms.size);
  if (pl_ok(ctx)) {
    if (o.has_top) limit_cost(&o);
    list_variables(&o);
    if (o.declared_constraints >= 0)
      pl_compare_with_header(in, p, "constraints", o.declared_constraints, o.constraints);
  }
  ctx->graph->holds--;
  p->has_soft = true;
  pl_names_free(ctx, &o.names);
  RELEASE(ctx, o.word);
  RELEASE(ctx, o.sum.terms);
}
