#include "format/opb_sum.h"

#include "format/spelling.h"

#include <string.h>

// The sign and the coefficient that stand before a term's product.
typedef struct {
  wide coefficient;
  bool has_sign, has_number;
} prefix;

void pl_add_big_term(sum_reader *r, ref formula, const bigint *coefficient) {
  context *const ctx = r->tokens.in->ctx;
  if (pl_bigint_width(coefficient) > (pl_is_true(formula) ? 64 : 63))
    pl_big_sum_add(ctx, &r->large, formula, coefficient);
  else
    pl_linear_add(ctx, &r->sum, formula, pl_bigint_to_wide(coefficient));
}

void pl_add_scanned_term(sum_reader *r, ref formula, wide coefficient) {
  context *const ctx = r->tokens.in->ctx;
  if (pl_magnitude(coefficient) <= INT64_MAX) {
    pl_linear_add(ctx, &r->sum, formula, coefficient);
    return;
  }
  pl_scanned_exactly(r->tokens.in, coefficient, &r->number);
  pl_add_big_term(r, formula, &r->number);
}

// In "1e3" and "0x10" the letter could as well start a name, as it does in "3x1".
static bool check_notation(opb_tokens *t, wide number) {
  if (!t->touches || pl_next_token(t) != TOKEN_NAME || t->is_quoted) return true;
  const char *const word = t->word.at;
  const bool exponent =
      (*word | 0x20) == 'e' && (word[1] ? strspn(word + 1, "-0123456789") == t->word.size - 1
                                        : t->word_touches && pl_peek(t->in) == '+');
  if (!exponent && (number || (*word | 0x20) != 'x')) return true;
  char buffer[DECIMAL_SIZE];
  return pl_fail_at(t->in, PLSAT_ERROR_FILE,
                    "whole coefficient in decimal digits expected, got '%s%.40s' (or put a space "
                    "before the variable)",
                    pl_decimal(number, buffer), word);
}

static bool read_prefix(opb_tokens *t, prefix *p) {
  const int sign = pl_next_token(t);
  *p = (prefix){.coefficient = 1, .has_sign = sign == '-' || sign == '+'};
  if (p->has_sign) pl_accept_token(t);

  const int token = pl_next_token(t);
  p->has_number = pl_is_digit(token) || (p->has_sign && token == '-');
  if (p->has_number && !(pl_accept_number(t, "whole coefficient", &p->coefficient) &&
                         check_notation(t, p->coefficient)))
    return false;
  if (sign == '-') p->coefficient = -p->coefficient;
  return true;
}

// Accepts the name that comes next, and returns its place.
static uint32_t read_name(sum_reader *r) {
  const uint32_t place = pl_use_name(r->tokens.in, &r->names, r->tokens.word.at,
                                     r->tokens.word.size, r->tokens.is_quoted);
  pl_accept_token(&r->tokens);
  return place;
}

// `vouched` says that only a variable can stand where the first factor does.
static ref read_product(sum_reader *r, bool vouched, bool is_bare, bool touches_number) {
  opb_tokens *const t = &r->tokens;
  context *const ctx = t->in->ctx;
  ref product = REF_TRUE;
  for (bool first = true;; first = vouched = false) {
    // A '*' after a name and a space could be a stray comment.
    const bool joined = pl_next_token(t) == '*' && (first || t->touches);
    if (joined) pl_accept_token(t);
    const bool negated = pl_next_token(t) == '~';
    if (negated) pl_accept_token(t);
    if (pl_next_token(t) != TOKEN_NAME) {
      if (negated || joined) pl_fail_token(t, "variable");
      return product;
    }

    const bool runs_on = !first && pl_starts_line(t);
    const bool follows_digits = first && touches_number;
    const bool is_quoted_factor = t->is_quoted && !is_bare && !runs_on;
    const uint32_t place = read_name(r);
    const size_t line = t->last_line;
    if (!pl_ok(ctx)) return REF_FALSE;
    product = pl_and(ctx, product, pl_negate_if(r->names.listed.at[place], negated));
    if (!first) pl_keep(ctx, &r->products, product);
    if (is_bare) PUSH(ctx, r->bare, place);
    if (runs_on) r->breaks += 2; // The name could also start a row, so no split is safe.

    // The "k" of "3k x1" may be a unit.
    const bool may_be_suffix = follows_digits && pl_next_token(t) == TOKEN_NAME;
    if (joined || negated || is_quoted_factor || (vouched && !may_be_suffix))
      pl_believe_name(ctx, &r->names, place);
    else if (!first || may_be_suffix)
      pl_doubt_name(ctx, &r->names, place, runs_on ? DOUBT_STRONG : DOUBT_SLIGHT, line);
  }
}

static void doubt_bare_term(sum_reader *r, doubt how_much, size_t line) {
  for (size_t i = 0; i < r->bare.size; i++)
    pl_doubt_name(r->tokens.in->ctx, &r->names, r->bare.at[i], how_much, line);
}

static const char *bare_name(const sum_reader *r, size_t i) {
  return pl_node(r->tokens.in->ctx, r->names.listed.at[r->bare.at[i]])->name;
}

// Words that fill the rest of a line are more likely a note, and "c1:x1" a label and a name.
static void examine_bare_term(sum_reader *r, size_t line) {
  opb_tokens *const t = &r->tokens;
  if (pl_next_token(t) == END || !r->bare.size) return;
  if (pl_starts_line(t) || strchr(bare_name(r, 0), ':')) doubt_bare_term(r, DOUBT_STRONG, line);
  if (!pl_starts_line(t) || r->bare.size == 1 || pl_name_number(bare_name(r, 0))) return;

  t->in->line = line;
  pl_fail_at(
      t->in, PLSAT_ERROR_FILE,
      "the words from '%.40s' on look like stray text (a comment is a line that starts with '*')",
      bare_name(r, 0));
}

static bool ends_sum(int token) {
  return token == END || token == TOKEN_LABEL || token == TOKEN_GOAL || token == TOKEN_RELATION ||
         token == ';' || token == '[';
}

static void read_term(sum_reader *r, size_t position, bool introduced, size_t first_line) {
  opb_tokens *const t = &r->tokens;
  prefix p;
  if (!read_prefix(t, &p)) return;

  const int token = pl_next_token(t);
  const bool is_bare = !p.has_sign && !p.has_number;
  const bool has_literal = token == TOKEN_NAME || token == '~' || (p.has_number && token == '*');
  if (!has_literal && (!p.has_number || pl_is_digit(token))) {
    pl_fail_token(t, !is_bare ? "variable" : position ? "term, relation or ';'" : "term");
    return;
  }
  // A row that writes its coefficients would have written one for its first term too.
  if (position == 1 && p.has_number && has_literal)
    doubt_bare_term(r, r->bare.size > 1 ? DOUBT_STRONG : DOUBT_SLIGHT, first_line);

  const ref product =
      read_product(r, !is_bare || introduced, is_bare && !introduced, p.has_number && t->touches);
  pl_add_scanned_term(r, product, p.coefficient);
  if (is_bare) examine_bare_term(r, first_line);
}

bool pl_read_sum(sum_reader *r, bool introduced) {
  opb_tokens *const t = &r->tokens;
  context *const ctx = t->in->ctx;
  pl_drop_from(ctx, &r->products, 0);
  r->sum.terms.size = r->bare.size = r->terms = r->breaks = 0;
  r->sum.constant = 0;
  pl_big_sum_cut(ctx, &r->large, 0);

  pl_next_token(t);
  const size_t first_line = t->in->line;
  for (; !ends_sum(pl_next_token(t)) && pl_tick(ctx, 20); r->terms++) {
    if (r->terms && pl_starts_line(t) && !r->breaks++) {
      r->terms_before_break = r->sum.terms.size;
      r->large_before_break = r->large.size;
      r->constant_before_break = r->sum.constant;
    }
    read_term(r, r->terms, introduced, first_line);
  }
  return pl_ok(ctx);
}

void pl_sum_reader_free(sum_reader *r) {
  context *const ctx = r->tokens.in->ctx;
  pl_names_free(ctx, &r->names);
  pl_drop_all(ctx, &r->products);
  RELEASE(ctx, r->tokens.word, r->sum.terms);
  pl_big_sum_free(ctx, &r->large);
  pl_bigint_free(ctx, &r->number);
  RELEASE(ctx, r->bare);
}
