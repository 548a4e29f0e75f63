// Parses OPB and WBO, the formats of the pseudo-Boolean competitions, and their common deviations.
#include "format/opb.h"

#include "format/opb_sum.h"
#include "format/spelling.h"

#include <string.h>

typedef struct {
  scanner *in;
  problem *p;
  sum_reader reader;
  size_t constraints;
  size_t unended, first_unended; // how many statements have no ';', and the line of the first
  bigint top;
  decimal weight; // of the soft constraint that is being read
  bool has_top;
  index_array shown; // the places of the names that "project:" lists
} parser;

static int next(parser *o) { return pl_next_token(&o->reader.tokens); }

static void accept(parser *o) { pl_accept_token(&o->reader.tokens); }

static void note_unended(parser *o, size_t line) {
  if (!o->unended++) o->first_unended = line;
}

// The end of its line can stand in for the ';'.
static bool end_statement(parser *o) {
  opb_tokens *const t = &o->reader.tokens;
  const int token = next(o);
  if (token == ';')
    accept(o);
  else if (token == END || pl_starts_line(t))
    note_unended(o, t->last_line);
  else
    return pl_fail_token(t, "';'");
  return pl_ok(o->in->ctx);
}

static bool parse_number(parser *o, const char *what, bigint *exact) {
  wide value = 0;
  if (!pl_accept_number(&o->reader.tokens, what, &value)) return false;
  pl_scanned_exactly(o->in, value, exact);
  return true;
}

static void add_soft(parser *o, ref f) {
  pl_weights_add(o->in->ctx, &o->p->soft.weights, &o->weight);
  pl_keep(o->in->ctx, &o->p->soft.formulas, f);
}

static ref compare_sum(parser *o, relation how) {
  return pl_compare_any_size(o->in->ctx, &o->reader.sum, &o->reader.large, how);
}

// Reads the relation and the bound that follow a sum.
static bool finish_constraint(parser *o, bool is_soft) {
  relation how = RELATION_EQ;
  wide bound = 0;
  if (!pl_accept_relation(&o->reader.tokens, &how) ||
      !pl_accept_number(&o->reader.tokens, "whole number", &bound))
    return false;
  pl_add_scanned_term(&o->reader, REF_TRUE, -bound);
  o->constraints++;

  const ref f = compare_sum(o, how);
  if (is_soft)
    add_soft(o, f);
  else
    pl_keep(o->in->ctx, &o->p->hard, f);
  return end_statement(o);
}

static void skip_labels(parser *o) {
  while (next(o) == TOKEN_LABEL) accept(o);
}

static bool parse_soft_constraint(parser *o) {
  accept(o);
  if (!parse_number(o, "weight", &o->weight.digits)) return false;
  if (next(o) != ']') return pl_fail_token(&o->reader.tokens, "']'");
  if (o->p->optimising && o->p->format != FORMAT_WBO)
    return pl_fail_at(o->in, PLSAT_ERROR_FILE,
                      "a file cannot have both an objective and soft constraints");
  accept(o);

  o->p->optimising = true;
  o->p->format = FORMAT_WBO;
  skip_labels(o);
  return pl_read_sum(&o->reader, false) && finish_constraint(o, true);
}

// Makes the objective from the first `small` ordinary and `large` big terms. A term costs its
// coefficient when it is true, so its negation is the soft formula.
static void set_objective(parser *o, size_t small, size_t large, wide constant) {
  context *const ctx = o->in->ctx;
  const sum_reader *const r = &o->reader;
  const wide sign = o->p->maximize ? -1 : 1;
  for (size_t i = 0; i < small; i++)
    pl_soft_add(ctx, &o->p->soft, pl_negate(r->sum.terms.at[i].atom),
                sign * r->sum.terms.at[i].weight);
  if (constant) pl_soft_add(ctx, &o->p->soft, REF_FALSE, sign * constant);

  for (size_t i = 0; i < large; i++) {
    pl_bigint_copy(ctx, &o->weight.digits, &r->large.at[i].coefficient);
    if (o->p->maximize) pl_bigint_negate(&o->weight.digits);
    add_soft(o, pl_negate(r->large.at[i].formula));
  }
}

// An objective without a ';' has run into the first row. They can be split if each has one line.
static bool split_objective_from_row(parser *o, size_t line) {
  sum_reader *const r = &o->reader;
  if (r->breaks != 1) {
    o->in->line = line;
    return pl_fail_at(o->in, PLSAT_ERROR_FILE,
                      "the objective runs into a constraint; end it with ';'");
  }
  note_unended(o, line);
  term_array *const terms = &r->sum.terms;
  set_objective(o, r->terms_before_break, r->large_before_break, r->constant_before_break);

  terms->size -= r->terms_before_break;
  for (size_t i = 0; i < terms->size; i++) terms->at[i] = terms->at[i + r->terms_before_break];
  for (size_t i = 0; i < r->large_before_break; i++) r->large.at[i].formula = REF_FALSE;
  r->sum.constant -= r->constant_before_break;
  return finish_constraint(o, false);
}

static bool parse_goal(parser *o) {
  problem *const p = o->p;
  opb_tokens *const t = &o->reader.tokens;
  if (p->optimising)
    return pl_fail_at(o->in, PLSAT_ERROR_FILE,
                      "a second objective: a file has one 'min:', 'max:' or 'soft:' at most");
  p->optimising = true;
  p->maximize = pl_word_is(t, "max:");
  p->format = pl_word_is(t, "soft:") ? FORMAT_WBO : FORMAT_OPB;
  accept(o);
  const size_t line = t->last_line;

  if (p->format == FORMAT_WBO) {
    const int token = next(o);
    o->has_top = token != ';' && token != END && (pl_is_digit(token) || !pl_starts_line(t));
    return (!o->has_top || parse_number(o, "top cost", &o->top)) && end_statement(o);
  }

  const linear *const sum = &o->reader.sum;
  if (!pl_read_sum(&o->reader, true)) return false;
  if (next(o) == TOKEN_RELATION) return split_objective_from_row(o, line);
  set_objective(o, sum->terms.size, o->reader.large.size, sum->constant);
  return end_statement(o);
}

// After "models:", reads "count;" or "enumerate;". False if something else follows.
static bool accept_request(parser *o) {
  opb_tokens *const t = &o->reader.tokens;
  if (next(o) != TOKEN_NAME || pl_peek(o->in) != ';') return false;
  if (pl_word_is(t, "count"))
    o->p->request = REQUEST_COUNT;
  else if (pl_word_is(t, "enumerate"))
    o->p->request = REQUEST_ENUMERATION;
  else
    return false;
  accept(o);
  return true;
}

// The list of "project: a b c;" has been read as a product with no coefficient.
static bool is_list_of_names(parser *o) {
  return next(o) == ';' && o->reader.terms == (o->reader.bare.size > 0);
}

static bool finish_projection(parser *o) {
  const index_array *const names = &o->reader.bare;
  o->p->remarks.shown.is_given = true;
  o->p->remarks.shown.line = o->in->line;
  for (size_t i = 0; i < names->size; i++)
    pl_believe_name(o->in->ctx, &o->reader.names, names->at[i]);
  return APPEND(o->in->ctx, o->shown, names->at, names->size) && end_statement(o);
}

// "models:" and "project:" may also be the labels of rows, so what follows them decides.
static bool parse_statement(parser *o) {
  const opb_tokens *const t = &o->reader.tokens;
  if (next(o) == ';') return end_statement(o);
  const bool may_request = next(o) == TOKEN_LABEL && pl_word_is(t, "models:");
  const bool may_project = next(o) == TOKEN_LABEL && pl_word_is(t, "project:");
  skip_labels(o);
  if (may_request && accept_request(o)) return end_statement(o);
  if (next(o) == '[') return parse_soft_constraint(o);
  if (next(o) == TOKEN_GOAL) return parse_goal(o);
  if (!pl_read_sum(&o->reader, false)) return false;
  return may_project && is_list_of_names(o) ? finish_projection(o) : finish_constraint(o, false);
}

// In WBO a solution must cost less than the top.
static void limit_cost(parser *o) {
  context *const ctx = o->in->ctx;
  const soft_list *const soft = &o->p->soft;
  sum_reader *const r = &o->reader;
  r->sum.terms.size = 0;
  r->sum.constant = 0;
  pl_big_sum_cut(ctx, &r->large, 0);
  for (size_t i = 0; i < soft->formulas.size; i++) {
    pl_weight_at(ctx, &soft->weights, i, &r->number);
    pl_add_big_term(r, pl_negate(soft->formulas.at[i]), &r->number);
  }
  pl_bigint_negate(&o->top);
  pl_add_big_term(r, REF_TRUE, &o->top);
  pl_keep(o->in->ctx, &o->p->hard, compare_sum(o, RELATION_LT));
}

// The variable's number, from 1, for the name at this place in the table.
static uint32_t number_of(const parser *o, size_t place, bool numbered) {
  const char *const name = pl_node(o->in->ctx, o->reader.names.listed.at[place])->name;
  return (uint32_t)(numbered ? pl_name_number(name) : place + 1);
}

// A name that occurs only in "project:" is probably misspelt, and would double the count.
static void list_shown(parser *o, bool numbered) {
  context *const ctx = o->in->ctx;
  remarks *const r = &o->p->remarks;
  const name_table *const names = &o->reader.names;
  for (size_t i = 0; i < o->shown.size && pl_tick(ctx, 1); i++) {
    const uint32_t place = o->shown.at[i];
    const char *const name = pl_node(ctx, names->listed.at[place])->name;
    PUSH(ctx, r->shown.variables, number_of(o, place, numbered));
    if (!names->evidence.at[place].repeated && !pl_name_number(name))
      pl_note_objection(o->in, &r->objection, r->shown.line,
                        "the file has no such variable to show: '%.40s'", name);
  }
}

// If every name is xN, that variable is the Nth; otherwise they are in order of appearance.
static void list_variables(parser *o) {
  context *const ctx = o->in->ctx;
  problem *const p = o->p;
  const ref_array *const listed = &o->reader.names.listed;
  uint64_t highest = 0;
  bool numbered = true;
  for (size_t i = 0; i < listed->size; i++) {
    const uint64_t number = pl_name_number(pl_node(ctx, listed->at[i])->name);
    numbered &= number && number <= MAX_FILE_VARIABLES;
    highest = MAX(highest, number);
  }

  const size_t count = numbered ? highest : listed->size;
  while (p->vars.size < count && pl_tick(ctx, 1)) pl_keep(ctx, &p->vars, REF_FALSE);
  for (size_t i = 0; i < listed->size && pl_ok(ctx); i++) {
    const ref variable = listed->at[i];
    const size_t place = number_of(o, i, numbered) - 1;
    pl_unpin(ctx, REF_FALSE);
    p->vars.at[place] = pl_pin(ctx, variable);
    if (o->reader.names.evidence.at[i].quoted && EXTEND(ctx, p->is_quoted, place + 1))
      p->is_quoted.at[place] = true;
  }
  list_shown(o, numbered);
  if (!numbered) p->remarks.named.size = 0; // "* var x7" then says nothing of the seventh variable
  p->variables =
      (uint32_t)(numbered ? MAX((wide)count, o->reader.tokens.declared_variables) : (wide)count);
}

static void give_warnings(const parser *o) {
  const opb_tokens *const t = &o->reader.tokens;
  if (o->unended)
    pl_problem_warn(o->p,
                    "%s:%zu: no ';' ends this statement, so its line does (%zu such in the file)",
                    o->in->source->name, o->first_unended, o->unended);
  if (t->declared_variables >= 0)
    pl_compare_with_header(o->in, o->p, "variables", t->declared_variables, o->p->variables);
  if (t->declared_constraints >= 0)
    pl_compare_with_header(o->in, o->p, "constraints", t->declared_constraints, o->constraints);
  if (t->declared_variables < 0 && t->declared_constraints < 0 && !o->constraints &&
      !o->p->optimising)
    pl_warn_of_empty_file(o->in, o->p);
}

void pl_parse_opb(scanner *in, problem *p) {
  context *const ctx = in->ctx;
  parser o = {.in = in, .p = p, .reader.tokens = pl_opb_tokens(in, &p->remarks)};
  while (next(&o) != END && parse_statement(&o)) pl_tick(ctx, 20);

  if (pl_ok(ctx)) pl_judge_names(in, &o.reader.names);
  if (pl_ok(ctx) && o.has_top) limit_cost(&o);
  if (pl_ok(ctx)) list_variables(&o);
  if (pl_ok(ctx)) give_warnings(&o);
  p->has_soft = true;
  pl_sum_reader_free(&o.reader);
  RELEASE(ctx, o.shown);
  pl_bigint_free(ctx, &o.top);
  pl_bigint_free(ctx, &o.weight.digits);
}
