// A calendar is kept as a resource only if the schedule derives its task's start. Any other stays
// a constraint, and if its start is the begin of a visit, then the routes follow it too.
#include "local/structure/steps.h"

static void offer_to_routes(structure *s, const placed_task *t) {
  const integer start = t->given.start[0];
  const variable_info *const v = pl_info_of(s, start.atom);
  if (!v || v->role != VARIABLE_ROUTED || pl_is_negation(start.atom) ||
      !pl_is_fixed(t->given.present))
    return;
  const declared_fleet *const f = &s->fleets.at[v->owner];
  const uint32_t visit = v->place / VISIT_FIELDS;
  if (visit < f->shape.visits && v->place == pl_of_visit(visit, VISIT_BEGIN) &&
      s->items.at[f->operands.first + v->place].low == start.low)
    PUSH(
        s->ctx, s->visit_calendars,
        (visit_calendar){v->owner, visit, s->resources.at[t->resource].open, t->given.duration[0]});
}

// The tasks are in the order of their resources, and a calendar has exactly one.
void pl_drop_idle_calendars(structure *s) {
  size_t tasks = 0, resources = 0, next = 0;
  for (uint32_t r = 0; r < s->resources.size && pl_tick(s->ctx, 2); r++) {
    const declared_resource own = s->resources.at[r];
    if (own.kind == RESOURCE_CALENDAR && !s->tasks.at[next].activity) {
      s->is_absorbed.at[own.conjunct] = false;
      offer_to_routes(s, &s->tasks.at[next++]);
      continue;
    }
    for (; next < s->tasks.size && s->tasks.at[next].resource == r && pl_tick(s->ctx, 1); next++) {
      s->tasks.at[tasks] = s->tasks.at[next];
      s->tasks.at[tasks++].resource = (uint32_t)resources;
    }
    s->resources.at[resources++] = own;
  }
  s->tasks.size = tasks;
  s->resources.size = resources;
}
