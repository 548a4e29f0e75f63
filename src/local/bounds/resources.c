// The *head* of an activity is its earliest start by the arcs. For any tasks of one resource, the
// cost is at least their least head, plus their area over the capacity, plus their least tail
// (Carlier, 1982). And a capacity is at least the area of its tasks over the time that they have.
#include "local/bounds/intervals.h"

typedef struct {
  uint32_t resource;
  int64_t head, deadline, demand;
  int64_t tail; // This counts from the task's end.
  wide area;
} certain_task;

typedef ARRAY(certain_task) certain_task_array;

// Areas are capped at this, so that no sum of them overflows.
#define LARGEST_AREA ((wide)1 << 90)

static value_interval *start_of(const intervals *v, uint32_t a) {
  return &v->values[v->model->schedule->activities[a].coordinates[0].source];
}

static bool always_holds(const intervals *v, const schedule_arc *arc) {
  return !pl_interval_of(v, arc->unless).high;
}

static void raise_to(value_interval *own, wide low) {
  own->low = (int64_t)MIN(MAX(own->low, low), own->high);
}

static void find_heads(const intervals *v) {
  const schedule *const s = v->model->schedule;
  for (uint32_t a = 1; a <= s->count; a++)
    for (uint32_t i = s->activities[a].first_in;
         i < s->activities[a + 1].first_in && pl_tick(v->graph->ctx, 3); i++)
      if (always_holds(v, &s->arcs_in[i]))
        raise_to(start_of(v, a), (wide)start_of(v, s->arcs_in[i].other)->low +
                                     pl_interval_of(v, s->arcs_in[i].lag).low);
}

static void extend_tails(const intervals *v) {
  const schedule *const s = v->model->schedule;
  for (uint32_t a = s->count; a; a--) {
    int64_t *const own = &v->tails[s->activities[a].coordinates[0].source];
    for (uint32_t i = s->activities[a].first_out;
         i < s->activities[a + 1].first_out && pl_tick(v->graph->ctx, 3); i++) {
      const int64_t later = v->tails[s->activities[s->arcs_out[i].other].coordinates[0].source];
      const wide tail = (wide)later + pl_interval_of(v, s->arcs_out[i].lag).low;
      if (later != NO_TAIL && always_holds(v, &s->arcs_out[i]) &&
          pl_magnitude(tail) <= LARGEST_LOCAL_VALUE)
        *own = MAX(*own, (int64_t)tail);
    }
  }
}

// Lists the tasks that are present in every solution.
static void list_tasks(const intervals *v, bool with_tails, certain_task_array *out) {
  const schedule *const s = v->model->schedule;
  out->size = 0;
  for (uint32_t a = 0; a <= s->count; a++) {
    for (uint32_t i = s->activities[a].first_task;
         i < s->activities[a + 1].first_task && pl_tick(v->graph->ctx, 5); i++) {
      const scheduled_task *const t = &s->tasks[i];
      const value_interval offset = pl_interval_of(v, t->offset[0]),
                           duration = pl_interval_of(v, t->duration[0]);
      const int64_t demand =
          pl_interval_of(v, s->resources[t->resource].kind == RESOURCE_PLANE ? t->duration[1]
                                                                             : t->demand)
              .low;
      const int64_t tail =
          with_tails && a ? v->tails[s->activities[a].coordinates[0].source] : NO_TAIL;
      if (!pl_interval_of(v, t->present).low || duration.low <= 0 || demand <= 0 ||
          (with_tails && tail == NO_TAIL))
        continue;
      PUSH(v->graph->ctx, *out,
           (certain_task){t->resource, start_of(v, a)->low + offset.low,
                          start_of(v, a)->high + offset.high + duration.high, demand,
                          with_tails ? tail - offset.high - duration.high : 0,
                          MIN((wide)duration.low * demand, LARGEST_AREA)});
    }
  }
}

static const certain_task no_tasks = {.head = INT64_MAX, .deadline = INT64_MIN, .tail = INT64_MAX};

static void include(certain_task *all, const certain_task *own) {
  *all = (certain_task){0,
                        MIN(all->head, own->head),
                        MAX(all->deadline, own->deadline),
                        MAX(all->demand, own->demand),
                        MIN(all->tail, own->tail),
                        all->area + own->area};
}

static void raise_capacities(const intervals *v, const certain_task_array *tasks,
                             certain_task *totals) {
  const schedule *const s = v->model->schedule;
  for (uint32_t r = 0; r < s->resource_count; r++) totals[r] = no_tasks;
  for (size_t i = 0; i < tasks->size && pl_tick(v->graph->ctx, 1); i++)
    include(&totals[tasks->at[i].resource], &tasks->at[i]);
  for (uint32_t r = 0; r < s->resource_count && pl_tick(v->graph->ctx, 5); r++) {
    const expression e = s->resources[r].capacity;
    if (s->resources[r].kind == RESOURCE_PLANE || e.term.factor <= 0 || e.term.when ||
        totals[r].deadline <= totals[r].head)
      continue;
    const wide needed =
        MAX(pl_ceiling_divide(totals[r].area, (wide)totals[r].deadline - totals[r].head),
            totals[r].demand);
    raise_to(&v->values[e.term.of], pl_ceiling_divide(needed - e.constant, e.term.factor));
  }
}

// The sets that are tried are the tasks from some head on, or else those from some tail on.
static wide best_set(const intervals *v, const certain_task_array *tasks, certain_task *totals,
                     bool by_tail) {
  context *const ctx = v->graph->ctx;
  const schedule *const s = v->model->schedule;
  keyed *const order = NEW(ctx, keyed, tasks->size + 1);
  wide bound = -LARGEST_LOCAL_VALUE;
  for (size_t i = 0; order && i < tasks->size; i++)
    order[i] = (keyed){pl_signed_key(by_tail ? tasks->at[i].tail : tasks->at[i].head), i};
  if (order) pl_sort_within(ctx, order, tasks->size);
  for (uint32_t r = 0; r < s->resource_count; r++) totals[r] = no_tasks;
  for (size_t i = tasks->size; order && i-- && pl_tick(ctx, 10);) {
    const certain_task *const own = &tasks->at[order[i].value];
    const schedule_resource *const r = &s->resources[own->resource];
    certain_task *const all = &totals[own->resource];
    const wide capacity = r->kind == RESOURCE_PLANE
                              ? (wide)r->space.whole.high[1] - r->space.whole.low[1]
                              : pl_interval_of(v, r->capacity).high;
    include(all, own);
    if (capacity > 0)
      bound = MAX(bound, (wide)all->head + all->tail + pl_ceiling_divide(all->area, capacity));
  }
  pl_free(ctx, order);
  return MIN(bound, LARGEST_LOCAL_VALUE);
}

wide pl_bound_by_resources(intervals *v) {
  context *const ctx = v->graph->ctx;
  certain_task_array tasks = {0};
  certain_task *const totals =
      NEW(ctx, certain_task, (size_t)v->model->schedule->resource_count + 1);
  if (!totals) return 0;
  find_heads(v);
  list_tasks(v, false, &tasks);
  raise_capacities(v, &tasks, totals);
  pl_narrow_intervals(v, true);
  pl_find_tails(v);
  extend_tails(v);
  list_tasks(v, true, &tasks);
  const wide by_head = best_set(v, &tasks, totals, false),
             by_tail = best_set(v, &tasks, totals, true);
  pl_free(ctx, totals);
  RELEASE(ctx, tasks);
  return MAX(by_head, by_tail);
}
