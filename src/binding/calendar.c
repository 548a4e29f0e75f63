// `plsat.calendar` and its methods. The handle holds the periods, in order.
#include "constraints/calendar.h"

#include "binding/parts.h"
#include "binding/records.h"

typedef struct {
  size_t count;
  open_period at[];
} calendar;

static void read_periods(lua_State *L, context *ctx, open_period *given, size_t count) {
  const int top = lua_gettop(L);
  for (size_t i = 0; i < count && pl_tick(ctx, 30); i++, lua_settop(L, top)) {
    table_record r = pl_push_record(L, 1, pl_argument(1), "period", (lua_Integer)i + 1);
    given[i].from = pl_whole_at(L, -1, pl_push_nth_field(L, &r, 1, "from"));
    given[i].to = pl_whole_at(L, -1, pl_push_nth_field(L, &r, 2, "to"));
    if (lua_rawlen(L, r.index) > 2)
      pl_argument_error(L, 1, "period %I has more than two times; write {from, to}", r.number);
    if (given[i].to < given[i].from)
      pl_argument_error(L, 1, "period %I ends at %I, before it begins at %I", r.number,
                        (lua_Integer)given[i].to, (lua_Integer)given[i].from);
  }
}

static int calendar_new(lua_State *L, context *ctx) {
  const size_t count = pl_list_at(L, 1, pl_argument(1));
  open_period *const given = lua_newuserdatauv(L, count * sizeof *given, 0);
  keyed *const order = lua_newuserdatauv(L, count * sizeof *order, 0);
  read_periods(L, ctx, given, count);
  if (!pl_ok(ctx)) return 0;

  pl_order_periods(ctx, given, order, count);
  if (!pl_ok(ctx)) return 0;

  calendar *const made = pl_new_handle(L, TYPE_CALENDAR, sizeof *made + count * sizeof *given, 0);
  made->count = count;
  for (size_t i = 0; i < count; i++) {
    made->at[i] = given[order[i].value];
    if (i && made->at[i].from < made->at[i - 1].to)
      pl_argument_error(L, 1, "period %I begins at %I, before period %I ends at %I",
                        (lua_Integer)order[i].value + 1, (lua_Integer)made->at[i].from,
                        (lua_Integer)order[i - 1].value + 1, (lua_Integer)made->at[i - 1].to);
  }
  return 1;
}

static period_list check_calendar(lua_State *L) {
  const calendar *const self = pl_test_handle(L, 1, TYPE_CALENDAR);
  if (!self) pl_type_error(L, 1, pl_argument(1), "calendar", NULL);
  return (period_list){self->at, (uint32_t)self->count};
}

// The arguments of both methods are a start and an amount of time.
static period_list check_arguments(lua_State *L, integer *start, integer *amount) {
  const period_list open = check_calendar(L);
  *start = pl_integer_at(L, 2, pl_argument(2));
  *amount = pl_integer_at(L, 3, pl_argument(3));
  lua_settop(L, 3);
  pl_check_not_negative(L, pl_argument(3));
  return open;
}

static int calendar_fits(lua_State *L, context *ctx) {
  integer start, duration;
  const period_list open = check_arguments(L, &start, &duration);
  return pl_push_formula(L, pl_fits_calendar(ctx, open, start, duration));
}

static int calendar_finish(lua_State *L, context *ctx) {
  integer start, work;
  const period_list open = check_arguments(L, &start, &work);
  return pl_push_integer(L, pl_finish_in_calendar(ctx, open, start, work));
}

static int calendar_tostring(lua_State *L, UNUSED context *ctx) {
  const lua_Integer count = check_calendar(L).count;
  lua_pushfstring(L, "calendar of %I period%s", count, count == 1 ? "" : "s");
  return 1;
}

int pl_open_calendars(lua_State *L) {
  static const entry metamethods[] = {{"__tostring", calendar_tostring}, {NULL}};
  static const entry methods[] = {
      {"fits", calendar_fits, .arguments = 3}, {"finish", calendar_finish, .arguments = 3}, {NULL}};
  static const entry functions[] = {{"calendar", calendar_new, .arguments = 1}, {NULL}};
  pl_define_type(L, TYPE_CALENDAR, "plsat.calendar", metamethods, methods);
  pl_register(L, functions);
  return 0;
}
