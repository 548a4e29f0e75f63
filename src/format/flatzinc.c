#include "format/flatzinc.h"

#include "format/flatzinc_parser.h"

static bool takes_word(parser *p, const char *word) {
  return is_word(p, word) && takes(p, FZN_NAME);
}

static void parse_name(parser *p) {
  if (p->lexer.token == FZN_NAME) add_name(p, p->lexer.name.at);
  expect(p, FZN_NAME, "name");
}

static int64_t parse_integer(parser *p) {
  const int64_t value = p->lexer.digits;
  expect(p, FZN_INTEGER, "whole number");
  return value;
}

static void parse_number_or_range(parser *p) {
  const int64_t low = parse_integer(p);
  const bool is_range = takes(p, FZN_DOTS);
  if (is_range) add(p, PART_OPEN, GROUP_RANGE);
  add(p, PART_INTEGER, low);
  if (!is_range) return;
  add(p, PART_INTEGER, parse_integer(p));
  add(p, PART_CLOSE, 0);
}

static void parse_float_or_range(parser *p) {
  const int64_t digits = p->lexer.digits, exponent = p->lexer.exponent;
  takes(p, FZN_FLOAT);
  const bool is_range = takes(p, FZN_DOTS);
  if (is_range) add(p, PART_OPEN, GROUP_FLOAT_RANGE);
  add_float(p, digits, exponent);
  if (!is_range) return;
  add_float(p, p->lexer.digits, p->lexer.exponent);
  expect(p, FZN_FLOAT, "float");
  add(p, PART_CLOSE, 0);
}

// The token that ends an open group, and how many groups it closes: a call with arguments is two.
typedef struct {
  int token;
  unsigned groups;
} ending;

// Only the next token shows that a name starts a call, so the name is then moved inside the group.
static ending parse_use_of_name(parser *p) {
  parse_name(p);
  const bool is_call = takes(p, '(');
  if ((!is_call && !takes(p, '[')) || !pl_ok(context_of(p))) return (ending){0};
  const syntax_part name = POP(p->out->parts);
  add(p, PART_OPEN, is_call ? GROUP_CALL : GROUP_ACCESS);
  add(p, name.kind, name.value);
  add(p, PART_OPEN, GROUP_LIST);
  return (ending){is_call ? ')' : ']', 2};
}

// Parses a simple expression, or only the opening of a compound one.
static ending parse_opening(parser *p) {
  const int token = p->lexer.token;
  if (token == FZN_INTEGER) {
    parse_number_or_range(p);
  } else if (is_word(p, "true") || is_word(p, "false")) {
    add(p, PART_BOOLEAN, is_word(p, "true"));
    takes(p, FZN_NAME);
  } else if (token == FZN_NAME) {
    return parse_use_of_name(p);
  } else if (takes(p, '[') || takes(p, '{')) {
    add(p, PART_OPEN, token == '[' ? GROUP_LIST : GROUP_SET);
    return (ending){token == '[' ? ']' : '}', 1};
  } else if (token == FZN_FLOAT) {
    parse_float_or_range(p);
  } else if (takes(p, FZN_STRING)) {
    add_empty(p, GROUP_STRING);
  } else {
    pl_fail_flatzinc_token(&p->lexer, "expression");
  }
  return (ending){0};
}

static void parse_expression(parser *p) {
  ending open[DEEPEST_NESTING / 2 - 3]; // each is up to two groups, and an item has a few more
  size_t depth = 0;
  do {
    const ending started = parse_opening(p);
    if (started.groups && depth == sizeof open / sizeof *open)
      pl_fail_at(p->lexer.in, PLSAT_ERROR_FILE, "an expression is nested too deeply");
    else if (started.groups)
      open[depth++] = started;

    for (bool may_go_on = started.groups; depth && pl_ok(context_of(p)); may_go_on = false) {
      const ending last = open[depth - 1];
      may_go_on = may_go_on || takes(p, ',');
      if (may_go_on && p->lexer.token != last.token) break;
      char expected[] = "',' or '?'";
      *strchr(expected, '?') = (char)last.token;
      expect(p, last.token, expected);
      for (unsigned i = 0; i < last.groups; i++) add(p, PART_CLOSE, 0);
      depth--;
    }
  } while (depth && pl_ok(context_of(p)));
}

static void parse_annotations(parser *p) {
  add(p, PART_OPEN, GROUP_LIST);
  while (takes(p, FZN_COLONS)) parse_expression(p);
  add(p, PART_CLOSE, 0);
}

static void parse_length(parser *p) {
  expect(p, '[', "'['");
  if (p->lexer.token == FZN_INTEGER && p->lexer.digits != 1)
    pl_fail_flatzinc_token(&p->lexer, "an index set from 1");
  parse_integer(p);
  expect(p, FZN_DOTS, "'..'");
  const int64_t length = parse_integer(p);
  add(p, PART_INTEGER, MAX(length, 0));
  expect(p, ']', "']'");
  if (!takes_word(p, "of")) pl_fail_flatzinc_token(&p->lexer, "'of'");
}

static void parse_type(parser *p, bool is_variable) {
  const bool is_set = takes_word(p, "set");
  if (is_set && !takes_word(p, "of")) pl_fail_flatzinc_token(&p->lexer, "'of'");
  const bool is_float = !is_set && (is_word(p, "float") || p->lexer.token == FZN_FLOAT);

  add_name(p, is_set ? "set" : is_float ? "float" : is_word(p, "bool") ? "bool" : "int");
  if (takes_word(p, "int") || (!is_set && (takes_word(p, "bool") || takes_word(p, "float"))))
    add(p, PART_BOOLEAN, false);
  else if (is_float || p->lexer.token == FZN_INTEGER || p->lexer.token == '{')
    parse_expression(p);
  else
    pl_fail_flatzinc_token(&p->lexer, is_variable || is_set ? "type" : "item");
}

static group_kind parse_declaration(parser *p) {
  if (takes_word(p, "array"))
    parse_length(p);
  else
    add(p, PART_BOOLEAN, false);
  const bool is_variable = takes_word(p, "var");
  parse_type(p, is_variable);
  expect(p, ':', "':'");
  parse_name(p);
  parse_annotations(p);
  if (takes(p, '='))
    parse_expression(p);
  else if (!is_variable)
    pl_fail_flatzinc_token(&p->lexer, "'=' and the parameter's value");
  return is_variable ? GROUP_VARIABLE : GROUP_PARAMETER;
}

static group_kind parse_constraint(parser *p) {
  if (p->lexer.token != FZN_NAME) pl_fail_flatzinc_token(&p->lexer, "predicate");
  parse_expression(p);
  parse_annotations(p);
  return GROUP_CONSTRAINT;
}

static group_kind parse_solve(parser *p) {
  parse_annotations(p);
  const bool optimises = is_word(p, "minimize") || is_word(p, "maximize");
  if (!optimises && !is_word(p, "satisfy"))
    pl_fail_flatzinc_token(&p->lexer, "'satisfy', 'minimize' or 'maximize'");
  parse_name(p);
  if (optimises) parse_expression(p);
  return GROUP_SOLVE;
}

static group_kind parse_item(parser *p) {
  const size_t start = p->out->parts.size;
  PUSH(context_of(p), p->out->items, start);
  add(p, PART_OPEN, 0);
  add(p, PART_INTEGER, (int64_t)p->lexer.in->line);
  const group_kind kind = takes_word(p, "constraint") ? parse_constraint(p)
                          : takes_word(p, "solve")    ? parse_solve(p)
                                                      : parse_declaration(p);
  add(p, PART_CLOSE, 0);
  if (pl_ok(context_of(p))) p->out->parts.at[start].value = kind;
  return kind;
}

static void parse_items(parser *p) {
  for (bool is_over = false; !is_over && pl_ok(context_of(p)); expect(p, ';', "';'")) {
    if (p->lexer.token == END) pl_fail_flatzinc_token(&p->lexer, "solve item");
    if (is_word(p, "predicate"))
      while (p->lexer.token != ';' && p->lexer.token != END) pl_next_flatzinc_token(&p->lexer);
    else
      is_over = parse_item(p) == GROUP_SOLVE;
  }
  if (p->lexer.token != END) pl_fail_flatzinc_token(&p->lexer, "nothing after the solve item");
}

void pl_parse_flatzinc(scanner *in, flatzinc *out) {
  parser p = {{.in = in}, out};
  APPEND(in->ctx, out->names, in->source->name, strlen(in->source->name) + 1);
  pl_next_flatzinc_token(&p.lexer);
  (p.lexer.token == '{' ? pl_parse_flatzinc_json : parse_items)(&p);
  RELEASE(in->ctx, p.lexer.name);
}

void pl_flatzinc_free(context *ctx, flatzinc *f) { RELEASE(ctx, f->parts, f->items, f->names); }
