// plsat.h: the global constraints on tasks, boxes and events, and calendars.
#include "api/arguments.h"
#include "constraints/calendar.h"
#include "constraints/cumulative/cumulative.h"
#include "constraints/no_overlap.h"
#include "constraints/no_overlap_2d/no_overlap_2d.h"
#include "constraints/reservoir.h"
#include "constraints/setups.h"

#include <inttypes.h>

// `kinds` is 0 unless there are set-up times.
static const given_task *read_tasks(api_entry *e, const plsat_task *tasks, size_t count,
                                    bool has_demands, size_t kinds) {
  given_task *const all = pl_api_room_for(e, "tasks", tasks, count, sizeof *all);
  for (size_t i = 0; i < count && pl_ok(e->ctx) && pl_tick(e->ctx, 5); i++) {
    const plsat_task *const t = &tasks[i];
    pl_api_reserved(e, "tasks", i, t->reserved, sizeof t->reserved);
    all[i].start[0] = pl_api_integer(e, pl_field("tasks", i, "start"), t->start);
    all[i].duration[0] = pl_api_size(e, pl_field("tasks", i, "duration"), t->duration);
    if (has_demands) all[i].demand = pl_api_size(e, pl_field("tasks", i, "demand"), t->demand);
    if (kinds) all[i].kind = pl_api_row(e, pl_field("tasks", i, "kind"), t->kind, kinds);
    all[i].present = pl_negate(pl_api_formula(e, pl_field("tasks", i, "absent"), t->absent));
  }
  return pl_ok(e->ctx) ? all : NULL;
}

plsat_formula plsat_no_overlap(plsat_context *ctx, const plsat_task *tasks, size_t count,
                               const int64_t *setup, size_t kinds) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const integer times =
        setup || kinds ? pl_api_matrix(&e, "setup", setup, kinds) : pl_integer_constant(0);
    const given_task *const given = read_tasks(&e, tasks, count, false, kinds);
    if (given)
      pl_api_give_formula(&e, kinds ? pl_no_overlap_with_setups(ctx, given, count, times)
                                    : pl_no_overlap(ctx, given, count));
  }
  return pl_api_formula_result(&e);
}

plsat_formula plsat_cumulative(plsat_context *ctx, const plsat_task *tasks, size_t count,
                               plsat_integer capacity) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const given_task *const given = read_tasks(&e, tasks, count, true, 0);
    const integer most = pl_api_size(&e, pl_named("capacity"), capacity);
    if (pl_ok(ctx)) pl_api_give_formula(&e, pl_cumulative(ctx, given, count, most));
  }
  return pl_api_formula_result(&e);
}

plsat_formula plsat_no_overlap_2d(plsat_context *ctx, const plsat_box *boxes, size_t count) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    given_task *const all = pl_api_room_for(&e, "boxes", boxes, count, sizeof *all);
    for (size_t i = 0; i < count && pl_ok(ctx) && pl_tick(ctx, 5); i++) {
      const plsat_box *const b = &boxes[i];
      pl_api_reserved(&e, "boxes", i, b->reserved, sizeof b->reserved);
      all[i].start[0] = pl_api_integer(&e, pl_field("boxes", i, "x"), b->x);
      all[i].start[1] = pl_api_integer(&e, pl_field("boxes", i, "y"), b->y);
      all[i].duration[0] = pl_api_size(&e, pl_field("boxes", i, "width"), b->width);
      all[i].duration[1] = pl_api_size(&e, pl_field("boxes", i, "height"), b->height);
      all[i].present = pl_negate(pl_api_formula(&e, pl_field("boxes", i, "absent"), b->absent));
    }
    if (pl_ok(ctx)) pl_api_give_formula(&e, pl_no_overlap_2d(ctx, all, count));
  }
  return pl_api_formula_result(&e);
}

plsat_formula plsat_reservoir(plsat_context *ctx, const plsat_event *events, size_t count,
                              plsat_integer least, plsat_integer most) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    given_event *const all = pl_api_room_for(&e, "events", events, count, sizeof *all);
    for (size_t i = 0; i < count && pl_ok(ctx) && pl_tick(ctx, 5); i++) {
      pl_api_reserved(&e, "events", i, events[i].reserved, sizeof events[i].reserved);
      all[i].time = pl_api_integer(&e, pl_field("events", i, "time"), events[i].time);
      all[i].change = pl_api_integer(&e, pl_field("events", i, "change"), events[i].change);
      all[i].present =
          pl_negate(pl_api_formula(&e, pl_field("events", i, "absent"), events[i].absent));
    }
    const integer lowest = pl_api_integer(&e, pl_named("least"), least);
    const integer highest = pl_api_integer(&e, pl_named("most"), most);
    if (pl_ok(ctx))
      pl_api_give_formula(&e, pl_reservoir(ctx, all, count, pl_limit_unless(lowest, INT64_MIN),
                                           pl_limit_unless(highest, INT64_MAX)));
  }
  return pl_api_formula_result(&e);
}

struct plsat_calendar_handle {
  object object;
  uint32_t count;
  open_period at[]; // in order
};

static void read_periods(api_entry *e, const int64_t *periods, plsat_calendar_handle *c) {
  open_period *const given = TAKE(e->ctx, e->scratch, open_period, c->count);
  keyed *const order = TAKE(e->ctx, e->scratch, keyed, c->count);
  for (size_t i = 0; i < c->count && pl_ok(e->ctx) && pl_tick(e->ctx, 10); i++) {
    given[i] = (open_period){periods[2 * i], periods[2 * i + 1]};
    if (given[i].to < given[i].from)
      MISUSE(e, "period %zu ends at %" PRId64 ", before it begins at %" PRId64, i, given[i].to,
             given[i].from);
  }
  if (pl_ok(e->ctx)) pl_order_periods(e->ctx, given, order, c->count);
  for (size_t i = 0; i < c->count && pl_ok(e->ctx); i++) {
    c->at[i] = given[order[i].value];
    if (i && c->at[i].from < c->at[i - 1].to)
      MISUSE(e,
             "period %" PRIu64 " begins at %" PRId64 ", before period %" PRIu64 " ends at %" PRId64,
             order[i].value, c->at[i].from, order[i - 1].value, c->at[i - 1].to);
  }
}

plsat_calendar_handle *plsat_calendar(plsat_context *ctx, const int64_t *periods, size_t count) {
  api_entry e = API_ENTER(ctx);
  plsat_calendar_handle *c = NULL;
  while (pl_api_attempt(&e) && pl_api_list(&e, "periods", periods, count)) {
    pl_release(c);
    c = pl_object_new(ctx, sizeof *c + count * sizeof *c->at, NULL);
    if (!c) continue;
    c->count = (uint32_t)count;
    read_periods(&e, periods, c);
  }
  return pl_api_object_result(&e, c);
}

plsat_formula plsat_calendar_fits(plsat_calendar_handle *c, plsat_integer start,
                                  plsat_integer duration) {
  api_entry e = API_ENTER_WITH(c);
  while (pl_api_attempt(&e)) {
    const integer from = pl_api_integer(&e, pl_named("start"), start);
    const integer length = pl_api_size(&e, pl_named("duration"), duration);
    if (pl_ok(e.ctx))
      pl_api_give_formula(&e,
                          pl_fits_calendar(e.ctx, (period_list){c->at, c->count}, from, length));
  }
  return pl_api_formula_result(&e);
}

plsat_integer plsat_calendar_finish(plsat_calendar_handle *c, plsat_integer start,
                                    plsat_integer work) {
  api_entry e = API_ENTER_WITH(c);
  while (pl_api_attempt(&e)) {
    const integer from = pl_api_integer(&e, pl_named("start"), start);
    const integer amount = pl_api_size(&e, pl_named("work"), work);
    if (pl_ok(e.ctx))
      pl_api_give_integer(
          &e, pl_finish_in_calendar(e.ctx, (period_list){c->at, c->count}, from, amount));
  }
  return pl_api_integer_result(&e);
}

void plsat_calendar_free(plsat_calendar_handle *c) { pl_take_back(c); }
