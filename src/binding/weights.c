#include "binding/weights.h"

#include "binding/int64.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// A decimal with this many significant digits survives being a double.
enum { SAFE_DIGITS = 15 };

// Numbers pass through the state's scratch, since a Lua error would strand any other memory.
static decimal *scratch_of(lua_State *L) { return &pl_state(L)->number; }

// A decimal number, worth `digits` * 10^-`places`. Only 0 has digits that end in a zero.
typedef struct {
  int64_t digits;
  int places;
} short_decimal;

// Finds the decimal with the fewest digits that reads back as `number`. The C library rounds
// correctly both ways, and the locale's decimal point is the same in both and is skipped here.
static short_decimal shortest_decimal(double number) {
  assert(isfinite(number));
  char printed[DECIMAL_SIZE];
  int precision = SAFE_DIGITS - 1;
  do snprintf(printed, sizeof printed, "%.*e", precision, number);
  while (strtod(printed, NULL) != number && ++precision < DBL_DECIMAL_DIG);

  short_decimal found = {0};
  const char *c = printed;
  for (; *c != 'e'; c++)
    if (*c >= '0' && *c <= '9') found.digits = 10 * found.digits + (*c - '0');
  found.places = precision - (int)strtol(c + 1, NULL, 10);
  for (; found.digits && found.digits % 10 == 0; found.places--) found.digits /= 10;
  if (number < 0) found.digits = -found.digits;
  return found;
}

// A calculation such as 0.1 + 0.2 leaves an error in the last bits, which shows as many places.
// This finds the decimal of few places that lies within that error, if there is one.
static bool test_calculated(double number, short_decimal *out) {
  double scale = 1;
  for (int places = 1; places <= MOST_PLACES; places++) {
    scale *= 10;
    if (!(fabs(number * scale) < 0x1p53) || !pl_is_nearly_whole(number * scale)) continue;
    *out = (short_decimal){(int64_t)round(number * scale), places};
    return true;
  }
  return false;
}

// Converts a float that is not an integer.
static bool test_float(lua_State *L, decimal *out) {
  const lua_Number number = lua_tonumber(L, -1);
  if (!(fabs(number) < 0x1p53)) return false;
  short_decimal written = shortest_decimal(number);
  if (written.places > MOST_PLACES && !test_calculated(number, &written)) return false;
  assert(written.places > 0);
  pl_bigint_set(pl_state(L)->ctx, &out->digits, written.digits);
  out->places = (unsigned)written.places;
  return true;
}

// A number with few digits is to be written as a number.
static bool test_string(lua_State *L, decimal *out) {
  size_t length = 0;
  const char *const written = lua_tolstring(L, -1, &length);
  return pl_parse_decimal(pl_state(L)->ctx, written, length, out) &&
         length - (*written == '-') - (out->places > 0) > SAFE_DIGITS;
}

static const char *advice_for(lua_State *L) {
  const bool is_number = lua_type(L, -1) == LUA_TNUMBER;
  if (is_number && fabs(lua_tonumber(L, -1)) < 0x1p53) return "round it to nine decimal places";
  if (is_number)
    return isfinite(lua_tonumber(L, -1))
               ? "a float this large may have been rounded, so write it as a decimal string"
               : NULL;
  return lua_isnumber(L, -1)
             ? "write it as a number, or with 16 to 10000 digits and up to nine decimal places"
             : NULL;
}

void pl_read_weight(lua_State *L, place from, weight_list *out) {
  context *const ctx = pl_state(L)->ctx;
  decimal *const exact = scratch_of(L);
  const int given = lua_type(L, -1);
  wide whole = 0;
  if (given == LUA_TNUMBER && pl_test_wide(L, -1, &whole)) {
    pl_weights_add_whole(ctx, out, whole);
    return;
  }

  if (!(given == LUA_TNUMBER && test_float(L, exact)) &&
      !(given == LUA_TSTRING && test_string(L, exact)))
    pl_type_error(L, -1, from, "weight", advice_for(L));
  pl_decimal_trim(ctx, exact);
  pl_weights_add(ctx, out, exact);
}

// An infinity becomes a number that is longer than any weight.
static void round_float(context *ctx, double number, decimal *out) {
  char printed[DBL_MAX_10_EXP + 2 * DECIMAL_SIZE];
  snprintf(printed, sizeof printed, "%.*f", MOST_PLACES, isinf(number) ? 1 : number);
  pl_bigint_set(ctx, &out->digits, 0);
  for (const char *c = printed; *c; c++)
    if (*c >= '0' && *c <= '9') pl_bigint_scale(ctx, &out->digits, 10, (uint32_t)(*c - '0'));
  if (isinf(number)) pl_bigint_shift_left(ctx, &out->digits, 4 * (size_t)LONGEST_NUMBER);
  if (number < 0) pl_bigint_negate(&out->digits);
  out->places = MOST_PLACES;
}

void pl_read_target(lua_State *L, place from, decimal *out) {
  context *const ctx = pl_state(L)->ctx;
  const int given = lua_type(L, -1);
  wide whole = 0;
  if (given != LUA_TNUMBER || isnan(lua_tonumber(L, -1))) {
    if (given != LUA_TSTRING || !test_string(L, out))
      pl_type_error(L, -1, from, "number", given == LUA_TSTRING ? advice_for(L) : NULL);
  } else if (pl_test_wide(L, -1, &whole)) {
    pl_bigint_set(ctx, &out->digits, whole);
  } else if (!test_float(L, out)) {
    round_float(ctx, lua_tonumber(L, -1), out);
  }
}

// The text is the state's scratch, and is not null-terminated.
static text *to_text(lua_State *L, const bigint *value, unsigned places) {
  text *const written = &pl_state(L)->scratch;
  written->size = 0;
  pl_put_bigint(pl_state(L)->ctx, written, value, places);
  return written;
}

static void push_as_string(lua_State *L, const bigint *value, unsigned places) {
  to_text(L, value, places);
  pl_push_scratch(L);
}

// Pushes the float nearest to `digits` * 10^-`places`. A division would round twice once the digits
// pass 2^53. The text has an exponent and no decimal point, so that the locale does not matter.
static void push_as_float(lua_State *L, const bigint *digits, unsigned places) {
  context *const ctx = pl_state(L)->ctx;
  _Static_assert(MOST_PLACES <= 9, "the exponent is one digit");
  const char exponent[] = {'e', '-', (char)('0' + places), '\0'};
  text *const written = to_text(L, digits, 0);
  for (size_t i = 0; i < sizeof exponent; i++) PUSH(ctx, *written, exponent[i]);
  const double nearest = pl_ok(ctx) ? strtod(written->at, NULL) : 0;
  written->size = 0;
  lua_pushnumber(L, nearest);
}

void pl_push_cost(lua_State *L, const bigint *cost, unsigned places) {
  if (places)
    push_as_float(L, cost, places);
  else if (pl_bigint_width(cost) <= 64)
    pl_push_wide(L, pl_bigint_to_wide(cost));
  else
    push_as_string(L, cost, 0);
}

void pl_push_bound(lua_State *L, wide bound, unsigned places) {
  char digits[DECIMAL_SIZE], written[2 * DECIMAL_SIZE];
  if (!places) {
    pl_push_wide(L, bound);
    return;
  }
  snprintf(written, sizeof written, "%se-%u", pl_decimal(bound, digits), places);
  lua_pushnumber(L, strtod(written, NULL));
}

void pl_push_weight(lua_State *L, const weight_list *list, size_t i) {
  decimal *const exact = scratch_of(L);
  pl_weight_at(pl_state(L)->ctx, list, i, &exact->digits);
  exact->places = list->places;
  pl_decimal_trim(pl_state(L)->ctx, exact);
  const bool is_safe = pl_bigint_width(&exact->digits) < 64 &&
                       fabs((double)pl_bigint_to_wide(&exact->digits)) < pow(10, SAFE_DIGITS);
  if (exact->places && !is_safe)
    push_as_string(L, &exact->digits, exact->places);
  else
    pl_push_cost(L, &exact->digits, exact->places);
}
