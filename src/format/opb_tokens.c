#include "format/opb_tokens.h"

#include "format/problem.h"
#include "format/spelling.h"

#include <string.h>

enum { LONGEST_NAME = 4096 }; // keeps binary rubbish from becoming one huge name

typedef struct {
  const char *sign;
  relation how;
} relation_sign;

static const relation_sign ascii_signs[] = {
    {">=", RELATION_GE}, {"<=", RELATION_LE}, {"=", RELATION_EQ}, {"==", RELATION_EQ},
    {">", RELATION_GT},  {"<", RELATION_LT},  {"!=", RELATION_NE}};

// U+2265, U+2264 and U+2260 in UTF-8. They have the same first byte.
enum { SIGN_LEAD = 0xe2 };
static const relation_sign unicode_signs[] = {
    {"\xe2\x89\xa5", RELATION_GE}, {"\xe2\x89\xa4", RELATION_LE}, {"\xe2\x89\xa0", RELATION_NE}};

// Returns the Unicode relation that starts with the next byte `c`, or null.
static const relation_sign *unicode_sign(scanner *in, int c) {
  for (size_t i = 0; c == SIGN_LEAD && i < sizeof unicode_signs / sizeof *unicode_signs; i++)
    if (pl_is_next(in, unicode_signs[i].sign)) return &unicode_signs[i];
  return NULL;
}

static bool is_ascii_sign(int c) { return c == '<' || c == '>' || c == '=' || c == '!'; }

opb_tokens pl_opb_tokens(scanner *in, remarks *r) {
  return (opb_tokens){.in = in, .remarks = r, .declared_variables = -1, .declared_constraints = -1};
}

static void read_counts(opb_tokens *t) {
  scanner *const in = t->in;
  while (pl_skip_blanks(in) != END && pl_ok(in->ctx)) {
    in->token_size = 0;
    while (in->token_size < TOKEN_SIZE - 1 && pl_peek(in) != END && !pl_is_space(pl_peek(in)) &&
           !(in->token_size && in->token[in->token_size - 1] == '='))
      pl_take(in);
    in->token[in->token_size] = '\0';
    const bool variables = !strcmp(in->token, "#variable=");
    if (!variables && strcmp(in->token, "#constraint=") != 0) continue;
    wide *const count = variables ? &t->declared_variables : &t->declared_constraints;
    if (pl_skip_blanks(in) != END && pl_scan_number(in, count) && variables)
      pl_check_variable_count(in, *count);
  }
}

// Reads "* var x7 NAME", as `write` emits it. Returns false for any other comment.
static bool read_variable_name(opb_tokens *t) {
  scanner *const in = t->in;
  if (pl_skip_blanks(in) != 'v' || strcmp(pl_next_word(in), "var") != 0) return false;
  if (pl_skip_blanks(in) != 'x') return false;
  const uint64_t variable = pl_name_number(pl_next_word(in));
  if (!variable || variable > MAX_FILE_VARIABLES) return false;
  pl_read_name(in, t->remarks, (uint32_t)variable);
  return true;
}

static int skip_comments(opb_tokens *t) {
  scanner *const in = t->in;
  int c = pl_skip_space(in);
  for (; c == '*' && in->line != t->comment_free_line; c = pl_skip_space(in)) {
    in->at++;
    if (!read_variable_name(t) && t->declared_variables < 0 && !t->word.at) read_counts(t);
    pl_skip_line(in);
  }
  t->comment_free_line = in->line;
  return c;
}

// Nearly every character is a digit or a letter, and needs no search.
static bool is_small_letter(int c) { return c >= 'a' && c <= 'z'; }

static bool in_word(int c) {
  return pl_is_digit(c) || is_small_letter(c) || (c > ' ' && !strchr(";<>=!*+~", c));
}

static bool starts_word(int c) {
  return is_small_letter(c) || (in_word(c) && !pl_is_digit(c) && !strchr("-[].,", c));
}

bool pl_word_is(const opb_tokens *t, const char *lower) {
  return t->word.size == strlen(lower) && pl_ends_with(t->word.at, t->word.size, lower);
}

static bool is_goal(const opb_tokens *t) {
  return pl_word_is(t, "min:") || pl_word_is(t, "max:") || pl_word_is(t, "soft:");
}

// A '-' may be part of a name, except after xN or a label, where it is the sign of the next term.
static bool word_ends_before(opb_tokens *t, int c) {
  if (!in_word(c) || unicode_sign(t->in, c)) return true;
  if (!t->word.size) return false;
  if (LAST(t->word) == ':') return c == '-' || c == '[' || is_goal(t);
  return c == '-' && pl_terminate(t->in->ctx, &t->word) && pl_name_number(t->word.at);
}

// Moves the next byte, which must have been peeked at, to the word.
static bool extend_word(opb_tokens *t) {
  return PUSH(t->in->ctx, t->word, (char)*t->in->at++) &&
         (t->word.size <= LONGEST_NAME ||
          pl_fail_at(t->in, PLSAT_ERROR_FILE, "a name is longer than %d bytes", LONGEST_NAME));
}

// There are no escapes, so a name cannot have a double quote. What follows the closing one is
// checked, because "a""b" and "a\"b" would otherwise be read as products.
static bool scan_quoted(opb_tokens *t) {
  scanner *const in = t->in;
  in->at++;
  for (int c = pl_peek(in); c != '"'; c = pl_peek(in)) {
    if (c == END || c == '\n' || c == '\r')
      return pl_fail_at(in, PLSAT_ERROR_FILE, "a quoted name has no closing '\"' on its line");
    if (c < ' ' && c != '\t')
      return pl_fail_at(in, PLSAT_ERROR_FILE, "a quoted name has the control character U+%04X",
                        (unsigned)c);
    if (!extend_word(t)) return false;
  }
  in->at++;
  if (!t->word.size) return pl_fail_at(in, PLSAT_ERROR_FILE, "a quoted name is empty");

  const int after = pl_peek(in);
  return !in_word(after) || after == '-' || after == ':' || unicode_sign(in, after) ||
         pl_fail_expected(in, "a space after a quoted name, which cannot have a '\"' inside it,");
}

static bool scan_unquoted(opb_tokens *t) {
  while (!word_ends_before(t, pl_peek(t->in)))
    if (!extend_word(t)) return false;
  return true;
}

// Returns whether the word ends with a ':' that is not between quotes.
static bool scan_word(opb_tokens *t) {
  scanner *const in = t->in;
  t->word.size = 0;
  t->is_quoted = pl_peek(in) == '"';
  if (!(t->is_quoted ? scan_quoted(t) : scan_unquoted(t)) || !pl_ok(in->ctx)) return false;

  t->word_touches = !pl_is_space(pl_peek(in));
  const bool colon_follows = pl_skip_blanks(in) == ':';
  if (colon_follows && PUSH(in->ctx, t->word, ':')) in->at++;
  pl_terminate(in->ctx, &t->word);
  return colon_follows || (!t->is_quoted && LAST(t->word) == ':');
}

static int classify_word(opb_tokens *t, bool has_colon) {
  if (t->is_quoted) return has_colon ? TOKEN_LABEL : TOKEN_NAME;
  if (*t->word.at == '@') return TOKEN_LABEL;
  if (!has_colon || !pl_starts_like_name(t->word.at)) return TOKEN_NAME;
  if (is_goal(t)) return TOKEN_GOAL;

  if (pl_word_is(t, "minimize:") || pl_word_is(t, "minimise:") || pl_word_is(t, "maximize:") ||
      pl_word_is(t, "maximise:"))
    pl_fail_at(t->in, PLSAT_ERROR_FILE, "an objective starts with 'min:' or 'max:', not '%s'",
               t->word.at);
  return TOKEN_LABEL;
}

int pl_next_token(opb_tokens *t) {
  scanner *const in = t->in;
  int token = t->pending;
  if (!token) {
    token = skip_comments(t);
    in->token_size = 0;
    if (is_ascii_sign(token) || unicode_sign(in, token)) {
      token = TOKEN_RELATION;
    } else if (starts_word(token)) {
      const bool has_colon = scan_word(t);
      if (pl_ok(in->ctx)) token = t->pending = classify_word(t, has_colon);
    }
  }
  return pl_ok(in->ctx) ? token : END;
}

static void note_accepted(opb_tokens *t) {
  t->last_line = t->in->line;
  t->touches = t->pending ? t->word_touches : !pl_is_space(pl_peek(t->in));
  t->pending = 0;
}

void pl_accept_token(opb_tokens *t) {
  if (!t->pending && *t->in->at == ';') t->comment_free_line = 0;
  if (!t->pending) pl_take(t->in);
  note_accepted(t);
}

// "1.5", "1,000" and "1_000" are not read as 1 and something else.
bool pl_accept_number(opb_tokens *t, const char *what, wide *value) {
  if (pl_next_token(t) >= TOKEN_NAME || !pl_scan_number(t->in, value))
    return pl_fail_token(t, what);
  const int after = pl_peek(t->in);
  if (after == '.' || after == ',' || after == '_') return pl_fail_token(t, what);
  note_accepted(t);
  return true;
}

bool pl_accept_relation(opb_tokens *t, relation *how) {
  scanner *const in = t->in;
  if (pl_next_token(t) != TOKEN_RELATION) return pl_fail_token(t, "relation");
  const relation_sign *found = unicode_sign(in, pl_peek(in));
  if (found) {
    in->at += strlen(found->sign);
  } else {
    while (is_ascii_sign(pl_peek(in)) && in->token_size < 3) pl_take(in);
    in->token[in->token_size] = '\0';
    for (size_t i = 0; i < sizeof ascii_signs / sizeof *ascii_signs; i++)
      if (!strcmp(in->token, ascii_signs[i].sign)) found = &ascii_signs[i];
  }
  if (!found) return pl_fail_token(t, "relation");
  note_accepted(t);
  *how = found->how;
  return true;
}

bool pl_fail_token(opb_tokens *t, const char *expected) {
  const relation_sign *const sign = t->pending ? NULL : unicode_sign(t->in, pl_peek(t->in));
  if (sign)
    return pl_fail_at(t->in, PLSAT_ERROR_FILE, "%s expected, got '%s'", expected, sign->sign);
  if (!t->pending) return pl_fail_expected(t->in, expected);
  if (!pl_ok(t->in->ctx)) return false;
  if (t->pending == TOKEN_NAME && !t->is_quoted && !pl_check_name(t->in, t->word.at)) return false;
  return pl_fail_at(t->in, PLSAT_ERROR_FILE, "%s expected, got '%.40s'%s", expected, t->word.at,
                    t->pending == TOKEN_NAME ? "" : " (is a ';' missing before it?)");
}
