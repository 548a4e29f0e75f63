#include "format/flatzinc_tokens.h"

static bool is_letter(int c) { return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_'; }

static bool takes(scanner *in, int c) {
  if (pl_peek(in) != c) return false;
  pl_take(in);
  return true;
}

static int scan_name(flatzinc_lexer *lexer) {
  scanner *const in = lexer->in;
  lexer->name.size = 0;
  for (int c = pl_peek(in); is_letter(c) || pl_is_digit(c); c = pl_peek(in)) {
    PUSH(in->ctx, lexer->name, (char)c);
    pl_take(in);
  }
  PUSH(in->ctx, lexer->name, '\0');
  return FZN_NAME;
}

static int digit_value(int c) {
  if (pl_is_digit(c)) return c - '0';
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : INT8_MAX;
}

// Fails if there are none.
static wide scan_digits(scanner *in, int base) {
  wide value = 0;
  if (digit_value(pl_peek(in)) >= base) pl_fail_expected(in, "number");
  for (int digit = 0; (digit = digit_value(pl_peek(in))) < base; pl_take(in))
    value = MIN(value * base + digit, HUGE_NUMBER);
  return value;
}

// What follows the first digits. False if that leaves the number whole.
static bool scan_fraction(flatzinc_lexer *lexer) {
  scanner *const in = lexer->in;
  const bool has_point = takes(in, '.');
  lexer->has_dots = has_point && takes(in, '.');
  if (lexer->has_dots) return false;

  if (has_point) scan_digits(in, 10);
  const bool has_exponent = takes(in, 'e') || takes(in, 'E');
  if (has_exponent && !takes(in, '-')) takes(in, '+');
  if (has_exponent) scan_digits(in, 10);
  return has_point || has_exponent;
}

static int scan_number(flatzinc_lexer *lexer) {
  scanner *const in = lexer->in;
  const bool is_negative = takes(in, '-');
  if (!is_negative) takes(in, '+');
  const bool has_zero = takes(in, '0');
  const int base = has_zero && takes(in, 'x') ? 16 : has_zero && takes(in, 'o') ? 8 : 10;
  const bool is_zero = has_zero && base == 10 && !pl_is_digit(pl_peek(in));
  const wide value = is_zero ? 0 : (is_negative ? -1 : 1) * scan_digits(in, base);
  if (base == 10 && scan_fraction(lexer)) return FZN_FLOAT;

  if (!pl_fits(value)) pl_fail_at(in, PLSAT_ERROR_RANGE, "a number does not fit 64 bits");
  lexer->whole = (int64_t)value;
  return FZN_WHOLE;
}

static int scan_string(scanner *in) {
  while (!takes(in, '"')) {
    takes(in, '\\');
    if (pl_peek(in) == END || pl_peek(in) == in->newline) {
      pl_fail_at(in, PLSAT_ERROR_FILE, "a string does not end on its line");
      break;
    }
    pl_take(in);
  }
  return FZN_STRING;
}

static int scan(flatzinc_lexer *lexer) {
  scanner *const in = lexer->in;
  int c = pl_skip_space(in);
  for (; c == '%'; c = pl_skip_space(in)) pl_skip_line(in);
  in->token_size = 0;
  if (c == END) return END;
  if (is_letter(c)) return scan_name(lexer);
  if (pl_is_digit(c) || c == '-' || c == '+') return scan_number(lexer);

  pl_take(in);
  if (c == '"') return scan_string(in);
  if (c == '.' && takes(in, '.')) return FZN_DOTS;
  return c == ':' && takes(in, ':') ? FZN_COLONS : c;
}

void pl_next_flatzinc_token(flatzinc_lexer *lexer) {
  const bool has_dots = lexer->has_dots;
  lexer->has_dots = false;
  lexer->token = has_dots ? FZN_DOTS : scan(lexer);
  if (!pl_ok(lexer->in->ctx)) lexer->token = END;
}

void pl_fail_flatzinc_token(flatzinc_lexer *lexer, const char *expected) {
  pl_fail_expected(lexer->in, expected);
  lexer->token = END;
}
