#include "format/flatzinc_tokens.h"

#include "base/task.h"

static bool is_letter(int c) { return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_'; }

static bool takes(scanner *in, int c) {
  if (pl_peek(in) != c) return false;
  pl_take(in);
  return true;
}

// Moves the next character, which must have been peeked at, to the name.
static void keep_character(flatzinc_lexer *lexer) {
  PUSH(lexer->in->ctx, lexer->name, (char)*lexer->in->at);
  pl_take(lexer->in);
}

static int scan_name(flatzinc_lexer *lexer) {
  scanner *const in = lexer->in;
  lexer->name.size = 0;
  for (int c = pl_peek(in); is_letter(c) || pl_is_digit(c); c = pl_peek(in)) keep_character(lexer);
  PUSH(in->ctx, lexer->name, '\0');
  return FZN_NAME;
}

static int digit_value(int c) {
  if (pl_is_digit(c)) return c - '0';
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : INT8_MAX;
}

// The number `digits * base ^ exponent`.
typedef struct {
  wide digits;
  int64_t exponent;
} numeral;

// Appends digits to the number, and drops those past HUGE_NUMBER. Fails if there are none.
static void scan_digits(scanner *in, int base, bool is_fraction, numeral *n) {
  if (digit_value(pl_peek(in)) >= base) pl_fail_expected(in, "number");
  for (int digit = 0; (digit = digit_value(pl_peek(in))) < base; pl_take(in)) {
    const bool is_kept = n->digits < HUGE_NUMBER;
    if (is_kept) n->digits = n->digits * base + digit;
    n->exponent += !is_kept - is_fraction;
  }
}

// Reads a fraction and an exponent. Returns false if the number has neither.
static bool scan_fraction(flatzinc_lexer *lexer, numeral *n) {
  scanner *const in = lexer->in;
  const bool has_point = takes(in, '.');
  lexer->has_dots = has_point && takes(in, '.');
  if (lexer->has_dots) return false;

  if (has_point) scan_digits(in, 10, true, n);
  if (!takes(in, 'e') && !takes(in, 'E')) return has_point;
  const bool is_negative = takes(in, '-');
  if (!is_negative) takes(in, '+');
  numeral power = {0};
  scan_digits(in, 10, false, &power);
  n->exponent += (is_negative ? -1 : 1) * (int64_t)MIN(power.digits, (wide)INT32_MAX);
  return true;
}

static int scan_number(flatzinc_lexer *lexer) {
  scanner *const in = lexer->in;
  const bool is_negative = takes(in, '-');
  if (!is_negative) takes(in, '+');
  const bool has_zero = takes(in, '0');
  const int base = has_zero && takes(in, 'x') ? 16 : has_zero && takes(in, 'o') ? 8 : 10;
  numeral n = {0};
  if (!has_zero || base != 10 || pl_is_digit(pl_peek(in))) scan_digits(in, base, false, &n);
  const bool is_float = base == 10 && scan_fraction(lexer, &n);

  // The digits that do not fit 64 bits are beyond the precision of a float too.
  for (; is_float && n.digits && (n.digits % 10 == 0 || !pl_fits(n.digits)); n.exponent++)
    n.digits /= 10;
  const wide value = is_negative ? -n.digits : n.digits;
  if (!pl_fits(value)) pl_fail_at(in, PLSAT_ERROR_RANGE, "a number does not fit 64 bits");
  lexer->digits = (int64_t)value;
  lexer->exponent = value ? n.exponent : 0;
  return is_float ? FZN_FLOAT : FZN_INTEGER;
}

static int scan_string(flatzinc_lexer *lexer) {
  scanner *const in = lexer->in;
  lexer->name.size = 0;
  while (!takes(in, '"')) {
    if (takes(in, '\\')) PUSH(in->ctx, lexer->name, '\\');
    if (pl_peek(in) == END || pl_peek(in) == in->newline) {
      pl_fail_at(in, PLSAT_ERROR_FILE, "a string does not end on its line");
      break;
    }
    keep_character(lexer);
  }
  PUSH(in->ctx, lexer->name, '\0');
  return FZN_STRING;
}

static int scan(flatzinc_lexer *lexer) {
  scanner *const in = lexer->in;
  int c = pl_skip_space(in);
  for (; c == '%' && pl_tick(in->ctx, 2); c = pl_skip_space(in)) pl_skip_line(in);
  in->token_size = 0;
  if (c == END) return END;
  if (is_letter(c)) return scan_name(lexer);
  if (pl_is_digit(c) || c == '-' || c == '+') return scan_number(lexer);

  pl_take(in);
  if (c == '"') return scan_string(lexer);
  if (c == '.' && takes(in, '.')) return FZN_DOTS;
  return c == ':' && takes(in, ':') ? FZN_COLONS : c;
}

void pl_next_flatzinc_token(flatzinc_lexer *lexer) {
  const bool has_dots = lexer->has_dots;
  lexer->has_dots = false;
  lexer->token = has_dots ? FZN_DOTS : scan(lexer);
  if (!pl_tick(lexer->in->ctx, 3) || !pl_ok(lexer->in->ctx)) lexer->token = END;
}

void pl_fail_flatzinc_token(flatzinc_lexer *lexer, const char *expected) {
  pl_fail_expected(lexer->in, expected);
  lexer->token = END;
}
