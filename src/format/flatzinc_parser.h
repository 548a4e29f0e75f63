// What the parsers of FlatZinc's two syntaxes share: taking tokens, and adding parts.
#ifndef PLSAT_FORMAT_FLATZINC_PARSER_H
#define PLSAT_FORMAT_FLATZINC_PARSER_H

#include "format/flatzinc_parts.h"
#include "format/flatzinc_tokens.h"

#include <string.h>

typedef struct {
  flatzinc_lexer lexer;
  flatzinc *out;
} parser;

static inline context *context_of(const parser *p) { return p->lexer.in->ctx; }

static inline void add(parser *p, part_kind kind, int64_t value) {
  PUSH(context_of(p), p->out->parts, (syntax_part){kind, value});
}

static inline void add_name(parser *p, const char *name) {
  add(p, PART_NAME, (int64_t)p->out->names.size);
  APPEND(context_of(p), p->out->names, name, strlen(name) + 1);
}

static inline void add_empty(parser *p, group_kind kind) {
  add(p, PART_OPEN, kind);
  add(p, PART_CLOSE, 0);
}

static inline void add_float(parser *p, int64_t digits, int64_t exponent) {
  add(p, PART_OPEN, GROUP_FLOAT);
  add(p, PART_INTEGER, digits);
  add(p, PART_INTEGER, exponent);
  add(p, PART_CLOSE, 0);
}

static inline bool is_word(const parser *p, const char *word) {
  return p->lexer.token == FZN_NAME && !strcmp(p->lexer.name.at, word);
}

static inline bool takes(parser *p, int token) {
  if (p->lexer.token != token) return false;
  pl_next_flatzinc_token(&p->lexer);
  return true;
}

static inline void expect(parser *p, int token, const char *what) {
  if (!takes(p, token)) pl_fail_flatzinc_token(&p->lexer, what);
}

// Parses JSON. It makes an item of the list of outputs, of each variable, array and constraint, and
// of the goal. The items come in that order, whatever the file's. Their values stay plain JSON,
// which lua/plsat/flatzinc/json.lua interprets. It may pause.
void pl_parse_flatzinc_json(parser *p);

#endif
