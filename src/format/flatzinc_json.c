#include "format/flatzinc_parser.h"

typedef enum { OUTPUT, VARIABLES, ARRAYS, CONSTRAINTS, SOLVE, SECTIONS } section;
static const char *const section_keys[SECTIONS] = {"output", "variables", "arrays", "constraints",
                                                   "solve"};

typedef ARRAY(size_t) item_starts;

static void parse_key(parser *p) {
  if (p->lexer.token == FZN_STRING) add_name(p, p->lexer.name.at);
  expect(p, FZN_STRING, "a JSON key in double quotes");
  expect(p, ':', "':'");
}

// Returns whether the list or object has another member, and otherwise takes its closing bracket.
static bool goes_on(parser *p, int closing, bool is_first) {
  if (takes(p, closing)) return false;
  if (!is_first) expect(p, ',', closing == ']' ? "',' or ']'" : "',' or '}'");
  return pl_ok(context_of(p));
}

static void parse_scalar(parser *p) {
  const int token = p->lexer.token;
  if (token == FZN_INTEGER)
    add(p, PART_INTEGER, p->lexer.digits);
  else if (token == FZN_FLOAT)
    add_float(p, p->lexer.digits, p->lexer.exponent);
  else if (token == FZN_STRING)
    add_name(p, p->lexer.name.at);
  else if (is_word(p, "true") || is_word(p, "false"))
    add(p, PART_BOOLEAN, is_word(p, "true"));
  else if (is_word(p, "null"))
    add_empty(p, GROUP_NULL);
  else
    pl_fail_flatzinc_token(&p->lexer, "a JSON value");
  takes(p, token);
}

static void parse_value(parser *p) {
  int closing[DEEPEST_NESTING - 3]; // the item and a float are groups too
  size_t depth = 0;
  do {
    if (depth && closing[depth - 1] == '}') parse_key(p);
    const bool is_list = p->lexer.token == '[', opens = takes(p, '[') || takes(p, '{');
    if (!opens) {
      parse_scalar(p);
    } else if (depth == sizeof closing / sizeof *closing) {
      pl_fail_at(p->lexer.in, PLSAT_ERROR_FILE, "an expression is nested too deeply");
    } else {
      add(p, PART_OPEN, is_list ? GROUP_LIST : GROUP_OBJECT);
      closing[depth++] = is_list ? ']' : '}';
    }

    for (bool is_first = opens; depth && !goes_on(p, closing[depth - 1], is_first); depth--) {
      add(p, PART_CLOSE, 0);
      is_first = false;
    }
  } while (depth && pl_ok(context_of(p)));
}

static void parse_item(parser *p, section within, item_starts *starts) {
  PUSH(context_of(p), *starts, p->out->parts.size);
  add(p, PART_OPEN, GROUP_JSON);
  add(p, PART_INTEGER, (int64_t)p->lexer.in->line);
  add_name(p, section_keys[within]);
  if (within == VARIABLES || within == ARRAYS)
    parse_key(p);
  else
    add(p, PART_BOOLEAN, false);
  parse_value(p);
  add(p, PART_CLOSE, 0);
}

// The value of any other key, such as "version", belongs to no item.
static void parse_section(parser *p, item_starts starts[SECTIONS]) {
  section found = OUTPUT;
  while (p->lexer.token == FZN_STRING && found < SECTIONS &&
         strcmp(p->lexer.name.at, section_keys[found]) != 0)
    found++;
  parse_key(p);

  if (found == SECTIONS) {
    parse_value(p);
  } else if (starts[found].size) {
    pl_fail_at(p->lexer.in, PLSAT_ERROR_FILE, "the JSON has '%s' twice", section_keys[found]);
  } else if (found == OUTPUT || found == SOLVE) {
    parse_item(p, found, &starts[found]);
  } else {
    const bool is_list = found == CONSTRAINTS;
    expect(p, is_list ? '[' : '{', is_list ? "a JSON list" : "a JSON object");
    for (bool is_first = true; goes_on(p, is_list ? ']' : '}', is_first); is_first = false)
      parse_item(p, found, &starts[found]);
  }
}

void pl_parse_flatzinc_json(parser *p) {
  item_starts starts[SECTIONS] = {0};
  expect(p, '{', "'{'");
  for (bool is_first = true; goes_on(p, '}', is_first); is_first = false) parse_section(p, starts);
  if (p->lexer.token != END) pl_fail_flatzinc_token(&p->lexer, "nothing after the JSON object");
  if (!starts[SOLVE].size && pl_ok(context_of(p)))
    pl_fail_at(p->lexer.in, PLSAT_ERROR_FILE, "the JSON has no 'solve', so it is not FlatZinc");

  for (section s = OUTPUT; s < SECTIONS; s++) {
    APPEND(context_of(p), p->out->items, starts[s].at, starts[s].size);
    RELEASE(context_of(p), starts[s]);
  }
}
