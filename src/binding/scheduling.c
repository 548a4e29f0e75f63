// The global constraints on tasks, boxes and events.
#include "binding/matrices.h"
#include "binding/parts.h"
#include "binding/records.h"
#include "constraints/cumulative/cumulative.h"
#include "constraints/matrices.h"
#include "constraints/no_overlap.h"
#include "constraints/no_overlap_2d/no_overlap_2d.h"
#include "constraints/reservoir.h"
#include "constraints/setups.h"

static given_task read_task(lua_State *L, table_record *r, task_fields fields) {
  const bool is_box = fields == BOX_TASK;
  given_task made = {0};
  made.start[0] = pl_integer_field(L, r, is_box ? "x" : "start");
  if (is_box) made.start[1] = pl_integer_field(L, r, "y");
  made.duration[0] = pl_size_field(L, r, is_box ? "width" : "duration");
  if (is_box) made.duration[1] = pl_size_field(L, r, "height");
  if (fields == TASK_WITH_DEMAND) made.demand = pl_size_field(L, r, "demand");
  made.present = pl_presence_field(L, r);
  return made;
}

// Pushes a userdata that holds the `count` tasks of the first argument.
static given_task *read_tasks(lua_State *L, context *ctx, task_fields fields, size_t count) {
  given_task *const tasks = lua_newuserdatauv(L, count * sizeof *tasks, 0);
  const int top = lua_gettop(L);
  for (size_t i = 0; i < count && pl_tick(ctx, 50); i++) {
    table_record r = pl_push_record(L, 1, pl_argument(1), fields == BOX_TASK ? "box" : "task",
                                    (lua_Integer)i + 1);
    tasks[i] = read_task(L, &r, fields);
    lua_settop(L, top);
  }
  return tasks;
}

// The kinds that are keys of the set-up times are numbered as they are met.
typedef struct {
  int times, numbers, keys; // These are on the stack. The last is the list of the kinds.
  bool has_integer;         // Some kind is an integer, so every kind is the number of a row.
} kind_table;

static place push_kind(lua_State *L, table_record *r, lua_Integer number) {
  *r = pl_push_record(L, 1, pl_argument(1), "task", number);
  return pl_push_field(L, r, "kind");
}

// The kind is on top. A task that is the first of its kind has its row looked for.
static integer number_kind(lua_State *L, const kind_table *kinds, place from) {
  if (pl_test_handle(L, -1, TYPE_INTEGER)) return pl_integer_at(L, -1, from);
  lua_Integer whole = 0;
  if (lua_type(L, -1) != LUA_TSTRING || kinds->has_integer) {
    if (!pl_test_whole(L, -1, &whole))
      pl_type_error(L, -1, from, kinds->has_integer ? "integer" : "string, whole number or integer",
                    NULL);
    lua_pushinteger(L, whole);
  }

  const int kind = lua_gettop(L);
  lua_pushvalue(L, kind);
  if (lua_rawget(L, kinds->numbers) != LUA_TNIL) return pl_integer_constant(lua_tointeger(L, -1));
  lua_pushvalue(L, kind);
  if (lua_rawget(L, kinds->times) == LUA_TNIL)
    pl_argument_error(L, 1,
                      lua_type(L, kind) == LUA_TSTRING ? "%s is '%s', and 'setup' has no such row"
                                                       : "%s is %s, and 'setup' has no such row",
                      from.field, luaL_tolstring(L, kind, NULL));
  if (kinds->has_integer) return pl_integer_constant(whole);

  const lua_Integer number = (lua_Integer)lua_rawlen(L, kinds->keys) + 1;
  lua_pushvalue(L, kind);
  lua_rawseti(L, kinds->keys, number);
  lua_pushvalue(L, kind);
  lua_pushinteger(L, number);
  lua_rawset(L, kinds->numbers);
  return pl_integer_constant(number);
}

// The set-up times are on top. Returns their node, and gives each task its row there.
static integer read_kinds(lua_State *L, context *ctx, given_task *tasks, size_t count) {
  static const place from = {2, "'setup'", 0};
  kind_table kinds = {lua_gettop(L), lua_gettop(L) + 1, lua_gettop(L) + 2};
  if (!lua_istable(L, kinds.times)) pl_type_error(L, kinds.times, from, "table of rows", NULL);
  lua_newtable(L);
  lua_newtable(L);
  table_record r;
  for (size_t i = 0; i < count && pl_tick(ctx, 10); i++, lua_settop(L, kinds.keys)) {
    push_kind(L, &r, (lua_Integer)i + 1);
    kinds.has_integer |= pl_test_handle(L, -1, TYPE_INTEGER) != NULL;
  }
  for (size_t i = 0; i < count && pl_tick(ctx, 20); i++, lua_settop(L, kinds.keys))
    tasks[i].kind = number_kind(L, &kinds, push_kind(L, &r, (lua_Integer)i + 1));

  const square_matrix times = kinds.has_integer
                                  ? pl_matrix_at(L, kinds.times, from)
                                  : pl_keyed_matrix_at(L, kinds.times, from, kinds.keys);
  return pl_ok(ctx) ? pl_matrix_node(ctx, times) : pl_integer_constant(0);
}

// Pushes the set-up times, and returns whether there are any. Programs that pass some other second
// argument must keep working, so that gets only a warning, unless it was meant to give set-up
// times.
static bool push_setup(lua_State *L) {
  static const char *const mistakes[] = {"setups",      "set_up", "setup_time",
                                         "setup_times", "times",  NULL};
  if (lua_isnil(L, 2)) return false;
  bool is_ignored = true;
  if (lua_istable(L, 2)) {
    table_record options = pl_check_record(L, 2, "table of options");
    for (const char *const *name = mistakes; *name; name++, lua_pop(L, 1)) {
      pl_push_field(L, &options, *name);
      if (!lua_isnil(L, -1)) pl_check_fields(L, &options, 0, (const char *const[]){"setup", NULL});
    }
    if (lua_rawgeti(L, 2, 1) == LUA_TTABLE)
      pl_argument_error(L, 2, "table of options expected, got a matrix; write {setup = times}");
    lua_pushnil(L);
    is_ignored = lua_next(L, 2);
    pl_push_field(L, &options, "setup");
    if (!lua_isnil(L, -1)) {
      pl_check_fields(L, &options, 0, (const char *const[]){"setup", NULL});
      return true;
    }
  }
  if (is_ignored) pl_warn(L, "argument #2 to 'no_overlap' is ignored (it has no field 'setup')");
  return false;
}

static int no_overlap(lua_State *L, context *ctx) {
  lua_settop(L, 2);
  luaL_checkstack(L, 2 * LUA_MINSTACK, NULL);
  const size_t count = pl_list_at(L, 1, pl_argument(1));
  given_task *const tasks = read_tasks(L, ctx, PLAIN_TASK, count);
  if (!push_setup(L)) return pl_push_formula(L, pl_no_overlap(ctx, tasks, count));
  const integer times = read_kinds(L, ctx, tasks, count);
  return pl_push_formula(L, pl_no_overlap_with_setups(ctx, tasks, count, times));
}

static int no_overlap_2d(lua_State *L, context *ctx) {
  const size_t count = pl_list_at(L, 1, pl_argument(1));
  return pl_push_formula(L, pl_no_overlap_2d(ctx, read_tasks(L, ctx, BOX_TASK, count), count));
}

static int cumulative(lua_State *L, context *ctx) {
  lua_settop(L, 2);
  pl_check_not_negative(L, pl_argument(2));
  const size_t count = pl_list_at(L, 1, pl_argument(1));
  const integer capacity = pl_integer_at(L, 2, pl_argument(2));
  const given_task *const tasks = read_tasks(L, ctx, TASK_WITH_DEMAND, count);
  return pl_push_formula(L, pl_cumulative(ctx, tasks, count, capacity));
}

static int reservoir(lua_State *L, context *ctx) {
  lua_settop(L, 3);
  const size_t count = pl_list_at(L, 1, pl_argument(1));
  const optional_integer least = pl_limit_at(L, 2, pl_argument(2), -1),
                         most = pl_limit_at(L, 3, pl_argument(3), 1);
  if (lua_type(L, 2) == LUA_TNUMBER && lua_type(L, 3) == LUA_TNUMBER &&
      lua_tonumber(L, 2) > lua_tonumber(L, 3))
    pl_warn(L, "the upper limit of 'reservoir' is below the lower one");
  given_event *const events = lua_newuserdatauv(L, count * sizeof *events, 0);
  const int top = lua_gettop(L);
  for (size_t i = 0; i < count && pl_tick(ctx, 40); i++, lua_settop(L, top)) {
    table_record r = pl_push_record(L, 1, pl_argument(1), "event", (lua_Integer)i + 1);
    events[i].time = pl_integer_field(L, &r, "time");
    events[i].change = pl_integer_field(L, &r, "change");
    events[i].present = pl_presence_field(L, &r);
  }
  return pl_ok(ctx) ? pl_push_formula(L, pl_reservoir(ctx, events, count, least, most)) : 0;
}

int pl_open_scheduling(lua_State *L) {
  static const entry functions[] = {{"no_overlap", no_overlap, .arguments = 2},
                                    {"cumulative", cumulative, .arguments = 2},
                                    {"no_overlap_2d", no_overlap_2d, .arguments = 1},
                                    {"reservoir", reservoir, .arguments = 3},
                                    {NULL}};
  pl_register(L, functions);
  return 0;
}
