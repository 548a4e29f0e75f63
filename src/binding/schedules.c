// `no_overlap`, `cumulative` and `no_overlap_2d`.
#include "binding/parts.h"
#include "binding/records.h"
#include "constraints/cumulative/cumulative.h"
#include "constraints/no_overlap.h"
#include "constraints/no_overlap_2d.h"

#include <string.h>

static integer integer_field(lua_State *L, table_record *r, const char *name) {
  const place from = pl_push_field(L, r, name);
  const integer value = pl_integer_at(L, -1, from);
  lua_pop(L, 1);
  return value;
}

// An integer may turn out negative, which only makes the constraint false. A number is a mistake.
static void check_not_negative(lua_State *L, place from) {
  lua_Integer value = 0;
  if (pl_test_whole(L, -1, &value) && value < 0)
    pl_type_error(L, -1, from, "non-negative number", NULL);
}

static integer size_field(lua_State *L, table_record *r, const char *name) {
  check_not_negative(L, pl_push_field(L, r, name));
  lua_pop(L, 1);
  return integer_field(L, r, name);
}

// A task may have fields of the caller's own, such as a name. So the one field that may be left out
// is the one whose misspelling would go unnoticed.
static void check_spelling_of_present(lua_State *L, const table_record *r) {
  for (lua_pushnil(L); lua_next(L, r->index);) {
    lua_pop(L, 1);
    const char *const key = lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "";
    if (!strncmp(key, "pres", 4) || strstr(key, "present") || !strcmp(key, "optional"))
      pl_argument_error(L, r->argument, "%s %I has the field '%s'; did you mean 'present'?",
                        r->noun, r->number, key);
  }
}

static given_task read_task(lua_State *L, table_record *r, task_fields fields) {
  const bool is_box = fields == BOX_TASK;
  given_task made = {.present = REF_TRUE};
  made.start[0] = integer_field(L, r, is_box ? "x" : "start");
  if (is_box) made.start[1] = integer_field(L, r, "y");
  made.duration[0] = size_field(L, r, is_box ? "width" : "duration");
  if (is_box) made.duration[1] = size_field(L, r, "height");
  if (fields == TASK_WITH_DEMAND) made.demand = size_field(L, r, "demand");

  const place from = pl_push_field(L, r, "present");
  if (lua_isnil(L, -1))
    check_spelling_of_present(L, r);
  else
    made.present = pl_formula_at(L, -1, from);
  return made;
}

// Pushes a userdata that holds the `count` tasks of the first argument.
static const given_task *read_tasks(lua_State *L, context *ctx, task_fields fields, size_t count) {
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

static int no_overlap(lua_State *L, context *ctx) {
  const size_t count = pl_list_at(L, 1, pl_argument(1));
  return pl_push_formula(L, pl_no_overlap(ctx, read_tasks(L, ctx, PLAIN_TASK, count), count));
}

static int no_overlap_2d(lua_State *L, context *ctx) {
  const size_t count = pl_list_at(L, 1, pl_argument(1));
  return pl_push_formula(L, pl_no_overlap_2d(ctx, read_tasks(L, ctx, BOX_TASK, count), count));
}

static int cumulative(lua_State *L, context *ctx) {
  lua_settop(L, 2);
  check_not_negative(L, pl_argument(2));
  const size_t count = pl_list_at(L, 1, pl_argument(1));
  const integer capacity = pl_integer_at(L, 2, pl_argument(2));
  const given_task *const tasks = read_tasks(L, ctx, TASK_WITH_DEMAND, count);
  return pl_push_formula(L, pl_cumulative(ctx, tasks, count, capacity));
}

int pl_open_schedules(lua_State *L) {
  static const entry functions[] = {{"no_overlap", no_overlap, .arguments = 1},
                                    {"cumulative", cumulative, .arguments = 2},
                                    {"no_overlap_2d", no_overlap_2d, .arguments = 1},
                                    {NULL}};
  pl_register(L, functions);
  return 0;
}
