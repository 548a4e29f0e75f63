#include "binding/values.h"

#include "binding/collector.h"

#include <string.h>

static const char *type_name(lua_State *L, int index) {
  if (luaL_getmetafield(L, index, "__name") == LUA_TSTRING) return lua_tostring(L, -1);
  if (lua_type(L, index) == LUA_TNUMBER) return luaL_tolstring(L, index, NULL);
  return luaL_typename(L, index);
}

const char *pl_describe_place(lua_State *L, place from) {
  if (from.item && from.field)
    return lua_pushfstring(L, " at index %I of %s", from.item, from.field);
  if (from.item) return lua_pushfstring(L, " at index %I", from.item);
  return from.field ? lua_pushfstring(L, " for %s", from.field) : "";
}

void pl_type_error(lua_State *L, int index, place from, const char *expected, const char *advice) {
  const char *const got = type_name(L, lua_absindex(L, index));
  pl_argument_error(L, from.argument, "%s expected%s, got %s%s%s", expected,
                    pl_describe_place(L, from), got, advice ? "; " : "", advice ? advice : "");
}

bool pl_test_formula(lua_State *L, int index, ref *f) {
  const ref *const handle = pl_test_handle(L, index, TYPE_FORMULA);
  if (handle && pl_same(*handle, COLLECTED))
    pl_error(L, "attempt to use a formula that has been collected");
  lua_Integer number = 0;
  if (!handle && !(pl_test_whole(L, index, &number) && (number == 0 || number == 1))) return false;
  *f = handle ? *handle : pl_truth(number);
  return true;
}

ref pl_formula_at(lua_State *L, int index, place from) {
  ref f = REF_FALSE;
  if (pl_test_formula(L, index, &f)) return f;
  const char *advice = NULL;
  if (lua_isboolean(L, index))
    advice = "'==' compares, use x:iff(y), a:eq(b) or plsat.const(b)";
  else if (lua_type(L, index) == LUA_TNUMBER)
    advice = "only 0 and 1 are formulas, for arithmetic use plsat.count or plsat.linear";
  else if (lua_istable(L, index))
    advice = "make a list one formula with plsat.all or plsat.any";
  else if (pl_test_handle(L, index, TYPE_INTEGER))
    advice =
        "compare it, as in a:ge(1), or make formulas an integer with plsat.count or plsat.linear";
  pl_type_error(L, index, from, "formula", advice);
}

int pl_push_formula(lua_State *L, ref f) {
  state *const st = pl_state(L);
  pl_spend(st->ctx, 5);
  pl_count_new_handle(st);
  ref *const handle = pl_new_handle(L, TYPE_FORMULA, sizeof *handle, 0);
  *handle = pl_pin(st->ctx, f);
  return 1;
}

int pl_finalize_ref(lua_State *L, context *ctx, ref *pinned) {
  if (!pl_same(*pinned, COLLECTED)) pl_unpin(ctx, *pinned);
  *pinned = COLLECTED;
  pl_count_dead_handle(pl_state(L));
  return 0;
}

lua_Integer pl_whole_at(lua_State *L, int index, place from) {
  lua_Integer value = 0;
  if (!pl_test_whole(L, index, &value))
    pl_type_error(L, index, from, "whole number", pl_number_advice(L, index));
  return value;
}

integer pl_integer_at(lua_State *L, int index, place from) {
  const integer *const handle = pl_test_handle(L, index, TYPE_INTEGER);
  lua_Integer number = 0;
  if (handle) {
    if (pl_same(handle->atom, COLLECTED))
      pl_error(L, "attempt to use an integer that has been collected");
    return *handle;
  }
  if (pl_test_whole(L, index, &number)) return pl_integer_constant(number);

  const char *advice = pl_number_advice(L, index);
  if (pl_test_handle(L, index, TYPE_FORMULA))
    advice = "make it one with plsat.count or plsat.linear";
  else if (lua_isboolean(L, index))
    advice = "'==' compares, use a:eq(b)";
  pl_type_error(L, index, from, "integer", advice);
}

int pl_push_integer(lua_State *L, integer a) {
  state *const st = pl_state(L);
  pl_spend(st->ctx, 5);
  pl_count_new_handle(st);
  integer *const handle = pl_new_handle(L, TYPE_INTEGER, sizeof a, 0);
  *handle = a;
  pl_pin_integer(st->ctx, a);
  return 1;
}

integer *pl_integers_at(lua_State *L, int index, place from, size_t *count) {
  context *const ctx = pl_state(L)->ctx;
  index = lua_absindex(L, index);
  const size_t length = pl_list_at(L, index, from);
  integer *const items = lua_newuserdatauv(L, length * sizeof *items, 0);
  for (*count = 0; *count < length && pl_tick(ctx, 8); ++*count) {
    const lua_Integer i = (lua_Integer)*count + 1;
    lua_rawgeti(L, index, i);
    items[*count] = pl_integer_at(L, -1, pl_item(from, i));
    lua_pop(L, 1);
  }
  return items;
}

int pl_push_value_of(lua_State *L, model *m, integer a) {
  if (pl_evaluate(m, a.undefined))
    lua_pushnil(L);
  else
    pl_push_wide(L, pl_evaluate_integer(m, a));
  return 1;
}

const char *pl_string_at(lua_State *L, int index, place from) {
  if (lua_type(L, index) != LUA_TSTRING) pl_type_error(L, index, from, "string", NULL);
  size_t length = 0;
  const char *const string = lua_tolstring(L, index, &length);
  if (strlen(string) != length)
    pl_argument_error(L, from.argument, "the string%s has a null character",
                      pl_describe_place(L, from));
  return string;
}

void pl_hole_error(lua_State *L, place from, lua_Integer hole) {
  pl_argument_error(L, from.argument, "the list%s has a hole at index %I",
                    pl_describe_place(L, from), hole);
}

// The key on top is not one of 1 to `length`, or some of those are missing.
static _Noreturn void list_error(lua_State *L, int index, place from) {
  const char *const where = pl_describe_place(L, from);
  const int key = lua_gettop(L) - (*where != '\0');
  if (lua_isinteger(L, key) && lua_tointeger(L, key) > 0) {
    lua_Integer hole = 1;
    for (; lua_rawgeti(L, index, hole) != LUA_TNIL; hole++) lua_pop(L, 1);
    pl_hole_error(L, from, hole);
  }
  const char *const name =
      lua_isstring(L, key) ? luaL_tolstring(L, key, NULL) : luaL_typename(L, key);
  pl_argument_error(L, from.argument, "the list%s has the stray key '%s'", where, name);
}

size_t pl_list_at(lua_State *L, int index, place from) {
  if (!lua_istable(L, index)) pl_type_error(L, index, from, "list", NULL);
  index = lua_absindex(L, index);
  const size_t length = lua_rawlen(L, index);
  size_t count = 0;
  for (lua_pushnil(L); lua_next(L, index); count++) {
    lua_pop(L, 1);
    if (!lua_isinteger(L, -1) || (size_t)lua_tointeger(L, -1) - 1 >= length)
      list_error(L, index, from);
  }

  pl_spend(pl_state(L)->ctx, 2 * count);
  if (count == length) return length;
  lua_pushinteger(L, 1);
  list_error(L, index, from);
}

ref *pl_formulas_at(lua_State *L, int index, place from, size_t *count) {
  context *const ctx = pl_state(L)->ctx;
  index = lua_absindex(L, index);
  const size_t length = pl_list_at(L, index, from);
  ref *const formulas = lua_newuserdatauv(L, length * sizeof *formulas, 0);
  for (*count = 0; *count < length && pl_tick(ctx, 2); ++*count) {
    const lua_Integer i = (lua_Integer)*count + 1;
    lua_rawgeti(L, index, i);
    formulas[*count] = pl_formula_at(L, -1, pl_item(from, i));
    lua_pop(L, 1);
  }
  return formulas;
}

void pl_keep_formulas(lua_State *L, int index, place from, ref_array *out) {
  context *const ctx = pl_state(L)->ctx;
  size_t count = 0;
  const ref *const formulas = pl_formulas_at(L, index, from, &count);
  pl_keep_all(ctx, out, formulas, count);
  lua_pop(L, 1);
}

void pl_push_formulas(lua_State *L, const ref *formulas, size_t count) {
  lua_createtable(L, (int)count, 0);
  for (size_t i = 0; i < count && pl_ok(pl_state(L)->ctx); i++) {
    pl_push_formula(L, formulas[i]);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
}

void *pl_object_at(lua_State *L, int argument, type t, const char *name) {
  void *const *const handle = pl_test_handle(L, argument, t);
  if (!handle) pl_type_error(L, argument, pl_argument(argument), name, NULL);
  if (!*handle) pl_error(L, "attempt to use a %s that has been collected", name);
  return pl_borrow(L, *handle);
}

// Lua copies the text before it can run a finalizer, which might use the scratch too.
int pl_push_scratch(lua_State *L) {
  enum { LARGEST_KEPT = 4096 }; // enough for any name or printed formula
  state *const st = pl_state(L);
  const size_t size = pl_ok(st->ctx) ? st->scratch.size : 0;
  st->scratch.size = 0;
  lua_pushlstring(L, st->scratch.at, size);
  if (st->scratch.capacity > LARGEST_KEPT) RELEASE(st->ctx, st->scratch);
  return 1;
}

int pl_push_number_of(lua_State *L, model *m, const ref *bits, size_t count) {
  enum { FITTING_BITS = 63 };
  context *const ctx = m->object.ctx;
  while (count && pl_ok(ctx) && !pl_evaluate(m, bits[count - 1])) count--;
  if (count <= FITTING_BITS) {
    wide number = 0;
    while (count--) number = 2 * number + pl_evaluate(m, bits[count]);
    return pl_push_wide(L, number);
  }

  natural number = {0};
  EXTEND(ctx, number, (count + LIMB_BITS - 1) / LIMB_BITS);
  for (size_t i = 0; number.at && i < count && pl_ok(ctx); i++)
    number.at[i / LIMB_BITS] |= (uint32_t)pl_evaluate(m, bits[i]) << i % LIMB_BITS;
  if (pl_ok(ctx)) pl_put_natural(ctx, &pl_state(L)->scratch, &number);
  RELEASE(ctx, number);
  return pl_push_scratch(L);
}
