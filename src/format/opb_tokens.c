#include "format/opb_tokens.h"

#include "format/counts.h"
#include "format/spelling.h"

#include <string.h>

enum { LONGEST_NAME = 4096 }; // keeps binary rubbish from becoming one huge name

opb_tokens pl_opb_tokens(scanner *in) {
  return (opb_tokens){.in = in, .declared_variables = -1, .declared_constraints = -1};
}

static void read_counts(opb_tokens *t) {
  scanner *const in = t->in;
  for (in->at++; pl_skip_blanks(in) != END && pl_ok(in->ctx);) {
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

static int skip_comments(opb_tokens *t) {
  scanner *const in = t->in;
  int c = pl_skip_space(in);
  for (; c == '*' && in->line != t->comment_free_line; c = pl_skip_space(in)) {
    if (t->declared_variables < 0 && !t->word.at) read_counts(t);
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
  if (!in_word(c)) return true;
  if (!t->word.size) return false;
  if (LAST(t->word) == ':') return c == '-' || c == '[' || is_goal(t);
  return c == '-' && pl_terminate(t->in->ctx, &t->word) && pl_name_number(t->word.at);
}

static void scan_word(opb_tokens *t) {
  scanner *const in = t->in;
  t->word.size = 0;
  for (int c = pl_peek(in); !word_ends_before(t, c) && PUSH(in->ctx, t->word, (char)c);
       c = pl_peek(in)) {
    in->at++;
    if (t->word.size <= LONGEST_NAME) continue;
    pl_fail_at(in, PLSAT_ERROR_FILE, "a name is longer than %d bytes", LONGEST_NAME);
    return;
  }

  t->word_touches = !pl_is_space(pl_peek(in));
  if (pl_skip_blanks(in) == ':' && PUSH(in->ctx, t->word, ':')) in->at++;
  pl_terminate(in->ctx, &t->word);
}

static int classify_word(opb_tokens *t) {
  if (*t->word.at == '@') return TOKEN_LABEL;
  if (LAST(t->word) != ':' || !pl_starts_like_name(t->word.at)) return TOKEN_NAME;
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
    if (starts_word(token)) {
      scan_word(t);
      if (pl_ok(in->ctx)) token = t->pending = classify_word(t);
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

bool pl_fail_token(opb_tokens *t, const char *expected) {
  if (!t->pending) return pl_fail_expected(t->in, expected);
  if (!pl_ok(t->in->ctx)) return false;
  if (t->pending == TOKEN_NAME && !pl_check_name(t->in, t->word.at)) return false;
  return pl_fail_at(t->in, PLSAT_ERROR_FILE, "%s expected, got '%.40s'%s", expected, t->word.at,
                    t->pending == TOKEN_NAME ? "" : " (is a ';' missing before it?)");
}
