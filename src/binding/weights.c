#include "binding/weights.h"

#include "binding/wholes.h"

#include <string.h>

// A decimal with this many significant digits survives being a double.
enum { SAFE_DIGITS = 15 };

// Numbers pass through the state's scratch, since a Lua error would strand any other memory.
static decimal *scratch_of(lua_State *L) { return &pl_state(L)->number; }

static bool test_float(lua_State *L, decimal *out) {
  const lua_Number number = lua_tonumber(L, -1);
  lua_Number scale = 1;
  for (out->places = 1; out->places <= MOST_PLACES; out->places++) {
    scale *= 10;
    if (!(fabs(number * scale) < 0x1p53) || !pl_is_nearly_whole(number * scale)) continue;
    pl_bigint_set(pl_state(L)->ctx, &out->digits, (int64_t)round(number * scale));
    return true;
  }
  return false;
}

static bool test_string(lua_State *L, decimal *out) {
  context *const ctx = pl_state(L)->ctx;
  size_t length = 0;
  const char *const start = lua_tolstring(L, -1, &length), *const first = start + (*start == '-');
  const size_t whole = strspn(first, "0123456789");
  const size_t places = first[whole] == '.' ? strspn(first + whole + 1, "0123456789") : 0;
  if (!whole || first + whole + places + (places > 0) != start + length || places > MOST_PLACES ||
      whole + places <= SAFE_DIGITS || whole > LONGEST_NUMBER)
    return false;

  pl_bigint_set(ctx, &out->digits, 0);
  for (const char *c = first; *c; c++)
    if (*c != '.') pl_bigint_scale(ctx, &out->digits, 10, (uint32_t)(*c - '0'));
  if (first != start) pl_bigint_negate(&out->digits);
  out->places = (unsigned)places;
  return true;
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

static void push_as_string(lua_State *L, const bigint *value, unsigned places) {
  text *const spelt = &pl_state(L)->scratch;
  spelt->size = 0;
  pl_put_bigint(pl_state(L)->ctx, spelt, value, places);
  lua_pushlstring(L, spelt->size ? spelt->at : "", spelt->size);
}

void pl_push_cost(lua_State *L, const bigint *cost, unsigned places) {
  if (places)
    lua_pushnumber(L, pl_bigint_to_double(cost, places));
  else if (pl_bigint_width(cost) <= 64)
    pl_push_wide(L, pl_bigint_to_wide(cost));
  else
    push_as_string(L, cost, 0);
}

void pl_push_bound(lua_State *L, wide bound, unsigned places) {
  if (places)
    lua_pushnumber(L, (lua_Number)bound / pow(10, places));
  else
    pl_push_wide(L, bound);
}

void pl_push_weight(lua_State *L, const weight_list *list, size_t i) {
  decimal *const exact = scratch_of(L);
  pl_weight_at(pl_state(L)->ctx, list, i, &exact->digits);
  exact->places = list->places;
  pl_decimal_trim(pl_state(L)->ctx, exact);
  if (exact->places && fabs(pl_bigint_to_double(&exact->digits, 0)) >= pow(10, SAFE_DIGITS))
    push_as_string(L, &exact->digits, exact->places);
  else
    pl_push_cost(L, &exact->digits, exact->places);
}
