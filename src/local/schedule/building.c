// From the structure's activities, tasks and arcs to a schedule.
#include "local/schedule/schedule.h"

enum {
  SPARE_BITS = 5, // The decoder adds up a few times and sizes, which must not overflow.
};

static int64_t low_of(const compiler *c, uint32_t a, size_t axis) {
  const uint32_t place = a ? c->structure->activities.at[a - 1].coordinates[axis] : 0;
  if (place) return pl_own_integer(c->ctx, c->structure->variables.at[place - 1].variable).low;
  return a && !axis ? c->structure->activities.at[a - 1].fixed_start : 0;
}

// A start can pass its domain by this much. That is enough for every task to follow all the others.
static wide overrun(const compiler *c) {
  wide total = 1;
  for (const placed_task *t = c->structure->tasks.at;
       t < c->structure->tasks.at + c->structure->tasks.size; t++)
    total += (wide)MAX(pl_high(c->ctx, t->given.duration[0]), 0) +
             c->structure->resources.at[t->resource].setups.largest;
  pl_spend(c->ctx, c->structure->tasks.size);
  return total;
}

static void bind_coordinate(compiler *c, schedule *s, uint32_t a, uint32_t axis, wide beyond) {
  graph_builder *const b = &c->builder;
  const uint32_t place = c->structure->activities.at[a - 1].coordinates[axis];
  if (!place && axis) return;
  const variable_info *const v = place ? &c->structure->variables.at[place - 1] : NULL;
  const int64_t low = low_of(c, a, axis);
  decision made = v ? pl_domain_of(c, v, low) : (decision){.least = low, .most = low, .count = 1};
  const wide farthest = axis ? made.most : 2 * (wide)made.most - made.least + beyond;
  b->is_too_large |= MAX(-(wide)made.least, farthest) > LARGEST_LOCAL_VALUE >> SPARE_BITS;
  made.source = pl_add_source(b, made.least, farthest);
  made.kind = DECISION_START;
  made.owner = a;
  made.place = axis;
  s->activities[a].releases[axis] = pl_add_source(b, made.least, made.most);
  if (!pl_is_building(b)) return;
  b->graph->at.at[made.source].is_derived = true;
  s->activities[a].coordinates[axis] = made;
  pl_add_decision(c, made);
  const expression own = pl_expression_of(made.source);
  pl_require_range(b, pl_sum_of(b, own), made.least, made.most);
  if (v) pl_bind_variable(c, v, pl_scale(b, own, 1, -(wide)low));
}

static void note_change(external *self, uint32_t position) {
  schedule *const s = (schedule *)self;
  const uint32_t owner = s->owners.at[position];
  const bool is_still_to_come = s->placing && owner && s->position[owner] + 1 >= s->placing;
  if (!is_still_to_come) s->first_changed = MIN(s->first_changed, s->position[owner]);
}

schedule *pl_bind_schedule(compiler *c) {
  context *const ctx = c->ctx;
  const structure *const given = c->structure;
  pool *const owned = &c->builder.graph->owned;
  const size_t count = given->activities.size;
  schedule *const s = count || (given->resources.size && !given->is_timetable)
                          ? TAKE(ctx, *owned, schedule, 1)
                          : NULL;
  if (!s) return NULL;
  *s = (schedule){{pl_decode_schedule, note_change},
                  .count = (uint32_t)count,
                  .activities = TAKE(ctx, *owned, activity, count + 2),
                  .tasks = TAKE(ctx, *owned, scheduled_task, given->tasks.size + 1),
                  .arcs_in = TAKE(ctx, *owned, schedule_arc, given->arcs.size + 1),
                  .arcs_out = TAKE(ctx, *owned, schedule_arc, given->arcs.size + 1),
                  .disjunctions =
                      TAKE(ctx, *owned, schedule_disjunction, given->disjunctions.size / 2 + 1),
                  .rivals = TAKE(ctx, *owned, rival, given->disjunctions.size + 1),
                  .resources = TAKE(ctx, *owned, schedule_resource, given->resources.size + 1),
                  .decisions = c->decisions,
                  .list = TAKE(ctx, *owned, uint32_t, count + 1),
                  .position = TAKE(ctx, *owned, uint32_t, count + 1),
                  .accepted_list = TAKE(ctx, *owned, uint32_t, count + 1),
                  .causes = TAKE(ctx, *owned, delay_cause, count + 1),
                  .accepted_causes = TAKE(ctx, *owned, delay_cause, count + 1),
                  .times = TAKE(ctx, *owned, int64_t, count + 1),
                  .reach = TAKE(ctx, *owned, int64_t, count + 1),
                  .keys = TAKE(ctx, *owned, keyed, count + 1)};
  if (!pl_ok(ctx)) return NULL;
  s->resource_count = (uint32_t)given->resources.size;
  const wide beyond = overrun(c);
  for (uint32_t a = 1; a <= count && pl_is_building(&c->builder) && pl_tick(ctx, 10); a++) {
    s->list[a - 1] = s->accepted_list[a - 1] = a;
    s->position[a] = a - 1;
    for (uint32_t axis = 0; axis < 2; axis++) bind_coordinate(c, s, a, axis, beyond);
  }
  return s;
}

typedef struct {
  compiler *compiler;
  schedule *schedule;
  expression_array operands;
  wide total_change; // No level of a reservoir is further from 0 than this.
  sparse last_owner; // by invariant: the last activity that it is an operand of, plus 1
} assembly;

// Makes a change of the expression decode the activity again.
static expression read_by(assembly *a, uint32_t owner, expression e) {
  compiler *const c = a->compiler;
  const value_range values = pl_expression_range(c->builder.graph, e);
  c->builder.is_too_large |= MAX(-values.low, values.high) > LARGEST_LOCAL_VALUE >> SPARE_BITS;
  cell *const last = pl_cell(c->ctx, &a->last_owner, e.term.of);
  if (!e.term.of || last->value == owner + 1) return e;
  last->value = owner + 1;
  PUSH(c->ctx, a->operands, pl_expression_of(e.term.of));
  PUSH(c->ctx, a->schedule->owners, owner);
  return e;
}

static expression shifted_form(assembly *a, uint32_t owner, linear_form f, wide shift) {
  return read_by(a, owner,
                 pl_scale(&a->compiler->builder, pl_compile_form(a->compiler, f), 1, shift));
}

static expression lag_of(assembly *a, declared_arc arc) {
  return shifted_form(a, arc.to, arc.lag.value,
                      (wide)low_of(a->compiler, arc.to, 0) - low_of(a->compiler, arc.from, 0));
}

// Each `first_` field gets the end of its run. Filling a run from the back then leaves its start.
static void count_runs(const structure *given, activity *all) {
  for (size_t i = 0; i < given->tasks.size; i++) all[given->tasks.at[i].activity].first_task++;
  for (size_t i = 0; i < given->arcs.size; i++) {
    all[given->arcs.at[i].to].first_in++;
    all[given->arcs.at[i].from].first_out++;
  }
  for (size_t i = 0; i < given->disjunctions.size; i++)
    all[given->disjunctions.at[i].to].first_rival++;
  for (activity *a = all + 1; a <= all + given->activities.size + 1; a++) {
    a->first_task += a[-1].first_task;
    a->first_in += a[-1].first_in;
    a->first_out += a[-1].first_out;
    a->first_rival += a[-1].first_rival;
  }
  pl_tick(given->ctx, given->tasks.size + given->arcs.size + given->disjunctions.size);
}

static void include_box(const invariant_graph *g, const activity *owner, const scheduled_task *t,
                        free_space *space) {
  for (size_t axis = 0; axis < 2; axis++) {
    const invariant *const own =
        &g->at.at[axis && !t->moves_across ? 0 : owner->coordinates[axis].source];
    const value_range offset = pl_expression_range(g, t->offset[axis]),
                      size = pl_expression_range(g, t->duration[axis]);
    space->whole.low[axis] = (int64_t)MIN(space->whole.low[axis], own->low + offset.low);
    space->whole.high[axis] =
        (int64_t)MAX(space->whole.high[axis], own->high + offset.high + size.high);
    space->smallest[axis] = (int64_t)MIN(space->smallest[axis], MAX(size.low, 1));
  }
}

static void add_task(assembly *a, const placed_task *given) {
  compiler *const c = a->compiler;
  const uint32_t owner = given->activity;
  schedule_resource *const r = &a->schedule->resources[given->resource];
  activity *const own = &a->schedule->activities[owner];
  scheduled_task *const t = &a->schedule->tasks[--own->first_task];
  *t = (scheduled_task){given->resource, given->moves_across};
  t->present = read_by(a, owner, pl_compile_integer(c, given->given.present));
  t->demand = r->kind == RESOURCE_PLANE
                  ? pl_constant_expression(1)
                  : read_by(a, owner, pl_compile_integer(c, given->given.demand));
  t->detail = read_by(a, owner, pl_compile_integer(c, given->given.detail));
  for (size_t axis = 0; axis <= (r->kind == RESOURCE_PLANE); axis++) {
    const wide low = axis && !t->moves_across ? 0 : low_of(c, owner, axis);
    t->offset[axis] = shifted_form(a, owner, given->offset[axis], -low);
    t->duration[axis] = read_by(a, owner, pl_compile_integer(c, given->given.duration[axis]));
  }
  if (r->kind == RESOURCE_PLANE && pl_is_building(&c->builder))
    include_box(c->builder.graph, own, t, &r->space);
  r->task_count++;

  const value_range changes = pl_expression_range(c->builder.graph, t->detail);
  a->total_change += MAX(-changes.low, changes.high);
  c->builder.is_too_large |= a->total_change > LARGEST_LOCAL_VALUE;
}

static void add_resource(assembly *a, uint32_t index) {
  compiler *const c = a->compiler;
  schedule *const s = a->schedule;
  const declared_resource r = c->structure->resources.at[index];
  s->resources[index] = (schedule_resource){
      r.kind, .capacity = read_by(a, 0, pl_compile_integer(c, r.capacity)),
      .space = {{{INT64_MAX, INT64_MAX}, {INT64_MIN, INT64_MIN}}, {INT64_MAX, INT64_MAX}},
      .sequence.setups = r.setups, .open = r.open};
  s->resources[index].least = read_by(a, 0, pl_compile_integer(c, r.least));
  s->has_boxes |= r.kind == RESOURCE_PLANE;
  s->has_reservoirs |= r.kind == RESOURCE_RESERVOIR;
  if (r.kind != RESOURCE_CALENDAR) PUSH(c->ctx, s->stateful, index);
  if (r.open.count)
    c->builder.is_too_large |= MAX(-(wide)r.open.at->from, r.open.at[r.open.count - 1].to) >
                               LARGEST_LOCAL_VALUE >> SPARE_BITS;
}

static void make_room(context *ctx, pool *owned, schedule_resource *r) {
  const size_t count = r->task_count;
  if (r->kind == RESOURCE_CUMULATIVE)
    r->profile.steps = TAKE(ctx, *owned, load_step, 2 * count + 1);
  if (r->kind == RESOURCE_SEQUENCE)
    r->sequence.tasks = TAKE(ctx, *owned, sequenced_task, count + 1);
  if (r->kind == RESOURCE_RESERVOIR) r->levels.steps = TAKE(ctx, *owned, level_step, count + 1);
}

static void add_arc(assembly *a, declared_arc arc) {
  schedule *const s = a->schedule;
  schedule_arc made = {arc.from, lag_of(a, arc)};
  made.unless = shifted_form(a, arc.to, arc.lag.unless, 0);
  s->arcs_in[--s->activities[arc.to].first_in] = made;
  made.other = arc.to;
  s->arcs_out[--s->activities[arc.from].first_out] = made;
}

// The first guard has an expression of its own, so the usual two need no invariant for their sum.
static void add_disjunction(assembly *a, uint32_t index) {
  schedule *const s = a->schedule;
  const declared_arc *const arcs = a->compiler->structure->disjunctions.at + 2 * (size_t)index;
  schedule_disjunction *const d = &s->disjunctions[index];
  const linear_form all = arcs->lag.unless;
  const uint32_t one = MIN(all.count, 1);
  const linear_form guards[] = {{all.first, one}, {all.first + one, all.count - one}};
  for (size_t i = 0; i < 2; i++) {
    d->activities[i] = arcs[i].to;
    d->lags[i] = lag_of(a, arcs[i]);
    d->unless[i] = pl_compile_form(a->compiler, guards[i]);
  }
  // Whichever of the two comes later in the list is decoded again if the earlier one is.
  for (size_t i = 0; i < 2 && pl_is_building(&a->compiler->builder); i++) {
    activity *const own = &s->activities[arcs[i].to];
    s->rivals[--own->first_rival] = (rival){arcs[i].from, index};
    read_by(a, arcs[0].to, d->unless[i]);
    for (size_t k = 0; k < 2; k++)
      own->longest_lag = (int64_t)MAX(
          own->longest_lag, pl_expression_range(a->compiler->builder.graph, d->lags[k]).high);
  }
}

void pl_compile_schedule(compiler *c, schedule *s) {
  context *const ctx = c->ctx;
  graph_builder *const b = &c->builder;
  const structure *const given = c->structure;
  assembly a = {c, s};
  count_runs(given, s->activities);
  uint32_t most_rivals = s->activities->first_rival;
  for (uint32_t i = 1; i <= s->count; i++)
    most_rivals = MAX(most_rivals, s->activities[i].first_rival - s->activities[i - 1].first_rival);
  s->forbidden = TAKE(ctx, b->graph->owned, forbidden_starts, (size_t)most_rivals + 1);
  for (uint32_t i = 0; i < given->resources.size && pl_is_building(b) && pl_tick(ctx, 5); i++)
    add_resource(&a, i);
  for (size_t i = given->tasks.size; i-- && pl_is_building(b) && pl_tick(ctx, 20);)
    add_task(&a, &given->tasks.at[i]);
  for (size_t i = 0; i < given->arcs.size && pl_is_building(b) && pl_tick(ctx, 10); i++)
    add_arc(&a, given->arcs.at[i]);
  for (uint32_t i = 0; i < given->disjunctions.size / 2 && pl_is_building(b) && pl_tick(ctx, 20);
       i++)
    add_disjunction(&a, i);
  for (uint32_t i = 1; i <= s->count && pl_is_building(b) && pl_tick(ctx, 2); i++)
    s->activities[i].limit =
        shifted_form(&a, i, given->activities.at[i - 1].limit, low_of(c, i, 1));
  for (schedule_resource *r = s->resources; r < s->resources + s->resource_count && pl_tick(ctx, 5);
       r++)
    make_room(ctx, &b->graph->owned, r);

  s->index = pl_add_external(b, &s->external, a.operands.at, a.operands.size);
  if (s->index) b->graph->at.at[s->index].is_derived = true;
  pl_require_range(b, pl_sum_of(b, pl_expression_of(s->index)), -LARGEST_LOCAL_VALUE, 0);
  RELEASE(ctx, a.operands);
  pl_sparse_free(ctx, &a.last_owner);
}

void pl_schedule_free(context *ctx, schedule *s) {
  if (!s) return;
  RELEASE(ctx, s->owners, s->dependants, s->stateful);
  for (schedule_resource *r = s->resources; r < s->resources + s->resource_count; r++)
    RELEASE(ctx, r->space.free, r->space.made);
}
