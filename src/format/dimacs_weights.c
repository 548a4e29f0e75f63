#include "format/dimacs_weights.h"

// Appends the digits after the point, and returns how many there are.
static wide scan_fraction(scanner *in, bigint *digits) {
  wide places = 0;
  if (pl_peek(in) != '.') return 0;
  for (pl_take(in); pl_is_digit(pl_peek(in)) && places <= LONGEST_NUMBER; places++) {
    pl_bigint_scale(in->ctx, digits, 10, (uint32_t)(pl_peek(in) - '0'));
    pl_take(in);
  }
  return places;
}

// Reads an optional exponent, as in 1e-05. Returns false if it has no digits.
static bool scan_exponent(scanner *in, wide *exponent) {
  if ((pl_peek(in) | 0x20) != 'e') return true;
  pl_take(in);
  const int sign = pl_peek(in);
  if (sign == '-' || sign == '+') pl_take(in);
  const bool has_digits = pl_is_digit(pl_peek(in));
  for (; pl_is_digit(pl_peek(in)); pl_take(in))
    *exponent = MIN(10 * *exponent + (pl_peek(in) - '0'), 2 * LONGEST_NUMBER);
  if (sign == '-') *exponent = -*exponent;
  return has_digits;
}

static bool scan_exactly(scanner *in, const char *what, bool has_whole_part, written_weight *w) {
  decimal *const d = &w->exact;
  const bool is_negative = in->token_size && *in->token == '-';
  pl_scanned_exactly(in, has_whole_part ? w->plain : 0, &d->digits);
  wide places = scan_fraction(in, &d->digits), exponent = 0;
  if ((!has_whole_part && !places) || !scan_exponent(in, &exponent) || !pl_ends_word(pl_peek(in)))
    return pl_fail_expected(in, what);
  if (exponent > LONGEST_NUMBER) return pl_fail_digits(in);

  for (places -= exponent; places < 0; places++) pl_bigint_scale(in->ctx, &d->digits, 10, 0);
  d->digits.is_negative = is_negative && d->digits.magnitude.size;
  d->places = (unsigned)places;
  pl_decimal_trim(in->ctx, d);
  return d->places <= MOST_PLACES ||
         pl_fail_at(in, PLSAT_ERROR_RANGE, "%s '%s' has more than %d decimal places; round it",
                    what, pl_finish_word(in), MOST_PLACES);
}

bool pl_scan_weight(scanner *in, const char *what, written_weight *w) {
  const bool has_whole_part = pl_scan_number(in, &w->plain);
  w->is_plain = has_whole_part && pl_magnitude(w->plain) <= INT64_MAX && pl_ends_word(pl_peek(in));
  return w->is_plain || scan_exactly(in, what, has_whole_part, w);
}

// Returns the weight times 10^MOST_PLACES.
static bigint scaled(context *ctx, const written_weight *w) {
  bigint value = {0};
  if (w->is_plain)
    pl_bigint_set(ctx, &value, w->plain);
  else
    pl_bigint_copy(ctx, &value, &w->exact.digits);
  for (unsigned i = w->is_plain ? 0 : w->exact.places; i < MOST_PLACES; i++)
    pl_bigint_scale(ctx, &value, 10, 0);
  return value;
}

bool pl_is_lighter(context *ctx, const written_weight *a, const written_weight *b) {
  if (a->is_plain && b->is_plain) return a->plain < b->plain;
  // A top weight of 2^63 or more is common, and each hard clause repeats it.
  if (!a->is_plain && !b->is_plain && a->exact.places == b->exact.places)
    return pl_bigint_compare(&a->exact.digits, &b->exact.digits) < 0;
  if (a->is_plain && !b->exact.places && pl_bigint_width(&b->exact.digits) > 63)
    return !pl_is_negative(b);

  bigint x = scaled(ctx, a), y = scaled(ctx, b);
  const bool is_lighter = pl_bigint_compare(&x, &y) < 0;
  pl_bigint_free(ctx, &x);
  pl_bigint_free(ctx, &y);
  return is_lighter;
}
