#include "binding/int64.h"

#include <float.h>

// Parses a string of an optional '-' and digits. The value saturates at 2^100.
static bool test_decimal(lua_State *L, int index, wide *value) {
  if (lua_type(L, index) != LUA_TSTRING) return false;
  size_t length = 0;
  const char *const start = lua_tolstring(L, index, &length);
  const char *const first = start + (*start == '-'), *digit = first;
  wide size = 0;
  for (; *digit >= '0' && *digit <= '9'; digit++)
    size = MIN(10 * size + (*digit - '0'), (wide)1 << 100);
  *value = first == start ? size : -size;
  return digit > first && digit == start + length;
}

static bool is_large(wide value) {
  return value >= LARGEST_EXACT_DOUBLE || value <= -LARGEST_EXACT_DOUBLE;
}

bool pl_is_nearly_whole(lua_Number number) {
  const double error = fabs(number - round(number));
  return error <= 4 * DBL_EPSILON * fabs(number) && error < 1e-3;
}

static bool test_number(lua_State *L, int index, lua_Integer *value) {
  int whole = 0;
  *value = lua_tointegerx(L, index, &whole);
  if (whole) return true;
  const lua_Number number = lua_tonumber(L, index);
  return pl_is_nearly_whole(number) && pl_double_to_whole(round(number), value);
}

bool pl_test_wide(lua_State *L, int index, wide *value) {
  if (lua_type(L, index) != LUA_TNUMBER) return test_decimal(L, index, value) && is_large(*value);
  lua_Integer whole = 0;
  const bool is_whole = test_number(L, index, &whole);
  *value = whole;
  return is_whole;
}

bool pl_test_whole(lua_State *L, int index, lua_Integer *value) {
  if (lua_type(L, index) == LUA_TNUMBER) return test_number(L, index, value);
  wide written = 0;
  if (!pl_test_wide(L, index, &written) || written < INT64_MIN || written > INT64_MAX) return false;
  *value = (lua_Integer)written;
  return true;
}

const char *pl_number_advice(lua_State *L, int index) {
  static const char too_large[] =
      "it must fit 64 bits, so choose a bound that the problem cannot pass";
  wide written = 0;
  if (test_decimal(L, index, &written))
    return is_large(written) ? too_large : "below 2^53, write it as a number";
  if (lua_type(L, index) != LUA_TNUMBER || isnan(lua_tonumber(L, index))) return NULL;

  const double size = fabs(lua_tonumber(L, index));
  if (size > 0x1p63 || (HAS_INTEGERS && size == 0x1p63)) return too_large;
  if (size > 0x1p53) return "this Lua rounds numbers past 2^53, so write it as a decimal string";
  return "scale it to a whole number, such as cents for a price";
}

int pl_push_wide(lua_State *L, wide value) {
  char buffer[DECIMAL_SIZE];
  if (value >= SMALLEST_NUMBER && value <= LARGEST_NUMBER)
    lua_pushinteger(L, (lua_Integer)value);
  else
    lua_pushstring(L, pl_decimal(value, buffer));
  return 1;
}
