// `plsat.routes`. Its result is a plain table of formulas and integers, so it can be saved and
// hinted like any other.
#include "constraints/routes/routes.h"

#include "binding/matrices.h"
#include "binding/parts.h"
#include "binding/records.h"
#include "constraints/matrices.h"

// Reads a place from the top of the stack. An integer may be out of range, which makes the rule
// false.
static integer pop_place(lua_State *L, place from, uint32_t places) {
  lua_Integer number = 0;
  if (!pl_test_handle(L, -1, TYPE_INTEGER) &&
      (!pl_test_whole(L, -1, &number) || number < 1 || number > places)) {
    const int given = lua_gettop(L);
    pl_type_error(L, given, from, lua_pushfstring(L, "place from 1 to %I", (lua_Integer)places),
                  NULL);
  }
  const integer value = pl_integer_at(L, -1, from);
  lua_pop(L, 1);
  return value;
}

// A field that is left out may have been given under one of the mistaken names.
static bool has_field(lua_State *L, table_record *r, const char *name,
                      const char *const *mistakes) {
  pl_push_field(L, r, name);
  const bool is_given = !lua_isnil(L, -1);
  lua_pop(L, 1);
  if (!is_given) pl_check_spelling(L, r, name, mistakes);
  return is_given;
}

static void read_window(lua_State *L, table_record *r, optional_integer *opens,
                        optional_integer *closes) {
  *opens = *closes = (optional_integer){0};
  if (!has_field(L, r, "window", (const char *const[]){"time_window", "time_windows", NULL}))
    return;
  const place from = pl_push_field(L, r, "window");
  const int window = lua_gettop(L);
  if (!lua_istable(L, window)) pl_type_error(L, window, from, "{from, to}", NULL);
  if (lua_rawlen(L, window) > 2)
    pl_argument_error(L, 1, "%s has more than two times; write {from, to}", from.field);
  lua_rawgeti(L, window, 1);
  *opens = (optional_integer){true, pl_integer_at(L, -1, pl_item(from, 1))};
  if (lua_rawgeti(L, window, 2) == LUA_TNIL)
    pl_type_error(L, -1, pl_item(from, 2), "integer",
                  "write math.huge for a window that never closes");
  *closes = pl_limit_at(L, -1, pl_item(from, 2), 1);
  if (lua_type(L, -1) == LUA_TNUMBER && lua_type(L, -2) == LUA_TNUMBER && closes->is_given &&
      closes->value.low < opens->value.low)
    pl_argument_error(L, 1, "%s closes at %I, before it opens at %I", from.field,
                      (lua_Integer)closes->value.low, (lua_Integer)opens->value.low);
  lua_pop(L, 3);
}

static given_visit read_visit(lua_State *L, table_record *r, uint32_t places) {
  given_visit made = {.place = pop_place(L, pl_push_field(L, r, "place"), places)};
  if (has_field(L, r, "demand", (const char *const[]){NULL}))
    made.demand = pl_size_field(L, r, "demand");
  if (has_field(L, r, "service", (const char *const[]){"service_time", "duration", NULL}))
    made.service = pl_size_field(L, r, "service");
  read_window(L, r, &made.opens, &made.closes);
  made.present = pl_presence_field(L, r);
  return made;
}

static given_vehicle read_vehicle(lua_State *L, table_record *r, uint32_t places) {
  given_vehicle made = {.start = pop_place(L, pl_push_field(L, r, "start"), places)};
  made.finish = has_field(L, r, "finish", (const char *const[]){"end", "stop", NULL})
                    ? pop_place(L, pl_push_field(L, r, "finish"), places)
                    : made.start;
  if (has_field(L, r, "capacity", (const char *const[]){"capacities", "cap", NULL})) {
    const place from = pl_push_field(L, r, "capacity");
    pl_check_not_negative(L, from);
    made.capacity = pl_limit_at(L, -1, from, 1);
  }
  read_window(L, r, &made.opens, &made.closes);
  made.present = pl_presence_field(L, r);
  return made;
}

// Pushes the field, which must be a list, and then a userdata with room for an item of each.
static void *push_list(lua_State *L, place from, size_t item_size, uint32_t *count) {
  const size_t length = pl_list_at(L, -1, from);
  if (length > MOST_STOPS)
    pl_argument_error(L, 1, "%s has more than %d items", from.field, (int)MOST_STOPS);
  *count = (uint32_t)length;
  return lua_newuserdatauv(L, length * item_size, 0);
}

static void read_stops(lua_State *L, table_record *given, given_routes *out, uint32_t places) {
  context *const ctx = pl_state(L)->ctx;
  place from = pl_push_field(L, given, "vehicles");
  out->vehicles = push_list(L, from, sizeof *out->vehicles, &out->vehicle_count);
  int top = lua_gettop(L);
  for (uint32_t v = 0; v < out->vehicle_count && pl_tick(ctx, 100); v++, lua_settop(L, top)) {
    table_record r = pl_push_record(L, top - 1, from, "vehicle", (lua_Integer)v + 1);
    out->vehicles[v] = read_vehicle(L, &r, places);
  }

  from = pl_push_field(L, given, "visits");
  out->visits = push_list(L, from, sizeof *out->visits, &out->visit_count);
  top = lua_gettop(L);
  for (uint32_t i = 0; i < out->visit_count && pl_tick(ctx, 100); i++, lua_settop(L, top)) {
    table_record r = pl_push_record(L, top - 1, from, "visit", (lua_Integer)i + 1);
    out->visits[i] = read_visit(L, &r, places);
  }
}

// Pushes the matrix's node as a formula, which pins it. Its entries are then garbage.
static square_matrix push_matrix(lua_State *L, table_record *given, const char *name,
                                 integer *out) {
  context *const ctx = pl_state(L)->ctx;
  const place from = pl_push_field(L, given, name);
  const square_matrix read = pl_matrix_at(L, -1, from);
  if (!read.size) pl_argument_error(L, 1, "%s has no rows", from.field);
  *out = pl_ok(ctx) ? pl_matrix_node(ctx, read) : pl_integer_constant(0);
  pl_push_formula(L, out->atom);
  lua_replace(L, -2);
  return (square_matrix){read.size};
}

static void push_result(lua_State *L, const given_routes *made, const ref *used, ref rule) {
  lua_createtable(L, 0, 6);
  pl_push_formula(L, rule);
  lua_setfield(L, -2, "rule");
  pl_push_integer(L, made->distance);
  lua_setfield(L, -2, "distance");

  enum { NEXT = -5, USED, VEHICLE, BEGIN };
  lua_createtable(L, (int)(made->visit_count + made->vehicle_count), 0);
  lua_createtable(L, (int)made->vehicle_count, 0);
  lua_createtable(L, (int)made->visit_count, 0);
  lua_createtable(L, (int)made->visit_count, 0);
  for (uint32_t i = 0; i < made->visit_count; i++) {
    pl_push_integer(L, made->visits[i].next);
    lua_rawseti(L, NEXT, (lua_Integer)i + 1);
    pl_push_integer(L, made->visits[i].vehicle);
    lua_rawseti(L, VEHICLE, (lua_Integer)i + 1);
    pl_push_integer(L, made->visits[i].begin);
    lua_rawseti(L, BEGIN, (lua_Integer)i + 1);
  }
  for (uint32_t v = 0; v < made->vehicle_count; v++) {
    pl_push_integer(L, made->vehicles[v].next);
    lua_rawseti(L, NEXT, (lua_Integer)made->visit_count + v + 1);
    pl_push_formula(L, used[v]);
    lua_rawseti(L, USED, (lua_Integer)v + 1);
  }
  lua_setfield(L, NEXT, "begin");
  lua_setfield(L, USED, "vehicle");
  lua_setfield(L, VEHICLE, "used");
  lua_setfield(L, BEGIN, "next");
  lua_pushvalue(L, lua_upvalueindex(2));
  lua_setmetatable(L, -2);
}

static int routes_new(lua_State *L, context *ctx) {
  lua_settop(L, 1);
  luaL_checkstack(L, 2 * LUA_MINSTACK, NULL);
  table_record given = pl_check_record(L, 1, "table with distance, vehicles and visits");
  pl_check_fields(L, &given, 0,
                  (const char *const[]){"distance", "time", "vehicles", "visits", NULL});
  given_routes made = {0};
  const uint32_t places = push_matrix(L, &given, "distance", &made.distances).size;
  made.times = made.distances;
  pl_push_field(L, &given, "time");
  const uint32_t timed =
      lua_isnil(L, -1) ? places : push_matrix(L, &given, "time", &made.times).size;
  if (timed != places)
    pl_argument_error(L, 1, "'time' has %I rows, and 'distance' has %I", (lua_Integer)timed,
                      (lua_Integer)places);
  read_stops(L, &given, &made, places);
  ref *const used = lua_newuserdatauv(L, made.vehicle_count * sizeof *used, 0);

  const ref rule = pl_routes(ctx, &made);
  for (uint32_t v = 0; v < made.vehicle_count && pl_ok(ctx); v++)
    used[v] = pl_is_at_most(ctx, made.vehicles[v].next, pl_integer_constant(made.visit_count));
  if (!pl_ok(ctx)) return 0;
  push_result(L, &made, used, rule);
  return 1;
}

static int push_own_field(lua_State *L, const char *name) {
  lua_pushstring(L, name);
  return lua_rawget(L, 1);
}

// If the rule holds, then the successors of each vehicle end at a depot node.
static int routes_paths(lua_State *L, context *ctx) {
  enum { NEXT = 3, USED, RULE };
  lua_settop(L, 2);
  ref rule = REF_FALSE;
  if (!lua_istable(L, 1) || push_own_field(L, "next") != LUA_TTABLE ||
      push_own_field(L, "used") != LUA_TTABLE || !push_own_field(L, "rule") ||
      !pl_test_formula(L, RULE, &rule))
    pl_type_error(L, 1, pl_argument(1), "routes", NULL);
  model *const m = pl_object_at(L, 2, TYPE_MODEL, "model");
  if (!pl_evaluate(m, rule) && pl_ok(ctx))
    pl_argument_error(L, 2, "the model breaks the rule of these routes, so it has no paths");

  const lua_Integer vehicles = (lua_Integer)lua_rawlen(L, USED),
                    visits = (lua_Integer)lua_rawlen(L, NEXT) - vehicles;
  lua_createtable(L, (int)vehicles, 0);
  for (lua_Integer v = 1; v <= vehicles && pl_ok(ctx); v++) {
    lua_newtable(L);
    for (lua_Integer at = visits + v, count = 1; count <= visits && pl_tick(ctx, 10); count++) {
      lua_rawgeti(L, NEXT, at);
      at = pl_evaluate_integer(m, pl_integer_at(L, -1, (place){1, "'next'", at}));
      lua_pop(L, 1);
      if (at > visits) break;
      lua_pushinteger(L, at);
      lua_rawseti(L, -2, count);
    }
    lua_rawseti(L, -2, v);
  }
  return 1;
}

int pl_open_routes(lua_State *L) {
  static const entry paths = {"paths", routes_paths, .arguments = 2},
                     routes = {"routes", routes_new, .arguments = 1};
  lua_createtable(L, 0, 2);
  lua_createtable(L, 0, 1);
  lua_pushboolean(L, true);
  pl_push_entry(L, &paths);
  lua_setfield(L, -2, "paths");
  lua_setfield(L, -2, "__index");
  lua_pushliteral(L, "plsat.routes");
  lua_setfield(L, -2, "__metatable");
  pl_push_entry(L, &routes);
  lua_setfield(L, -2, "routes");
  return 0;
}
