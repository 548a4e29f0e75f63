// Deriving starts from an order suits a cost that only wants tasks to be early. In a timetable, the
// rules and the cost ask on which day or in which slot a task is, and moving one task should move
// no other.
#include "local/structure/steps.h"

enum {
  LONGEST_MEAN_DURATION = 8, // A move costs a step for each unit of a task's duration.
  MOST_SLOTS_PER_TASK = 64,  // Each resource has a constraint for each slot.
};

// Marks what is below a test for one value, a look-up or a division, through any sums.
static void mark_slotted(structure *s, sparse *is_slotted) {
  for (size_t i = s->nodes.size; i-- && pl_tick(s->ctx, 2);) {
    const node n = *pl_node(s->ctx, s->nodes.at[i]);
    const bool tests = n.kind == NODE_EQUALS || n.kind == NODE_ELEMENT || n.kind == NODE_QUOTIENT ||
                       n.kind == NODE_REMAINDER;
    const bool passes =
        n.kind == NODE_SUM && pl_peek_cell(is_slotted, pl_index(s->nodes.at[i])).flags;
    // An equation that nothing uses is a conjunct, which defines a variable or ties two starts.
    if (n.kind == NODE_EQUALS && !pl_parents_of(s, s->nodes.at[i]) &&
        pl_kind(s->ctx, n.first) == NODE_SUM)
      continue;
    for (uint32_t k = 0; k < (passes ? n.length : tests); k++)
      pl_cell(s->ctx, is_slotted, pl_index(pl_child(&n, k)))->flags = 1;
    pl_tick(s->ctx, passes ? n.length : 0);
  }
}

static bool has_slotted_start(structure *s, const sparse *is_slotted, integer start) {
  linear_form f;
  if (!pl_read_integer(s, start, false, &f)) return false;
  bool is_any = false;
  for (uint32_t i = 0; i < f.count; i++)
    is_any |= pl_peek_cell(is_slotted, pl_index(pl_terms_of(s, f)[i].atom)).flags;
  s->terms.size = f.first;
  return is_any;
}

static bool has_few_slots(const structure *s) {
  wide durations = 0, earliest = INT64_MAX, latest = INT64_MIN;
  size_t tasks = 0, calendars = 0;
  for (size_t i = 0; i < s->tasks.size && pl_tick(s->ctx, 3); i++) {
    const declared_task t = s->tasks.at[i].given;
    const declared_resource r = s->resources.at[s->tasks.at[i].resource];
    calendars += r.kind == RESOURCE_CALENDAR;
    if (r.kind == RESOURCE_CALENDAR) continue;
    if (r.kind != RESOURCE_CUMULATIVE || !pl_is_fixed(r.capacity) || !pl_is_fixed(t.duration[0]) ||
        !pl_is_fixed(t.demand))
      return false;
    tasks++;
    durations += t.duration[0].low;
    earliest = MIN(earliest, t.start[0].low);
    latest = MAX(latest, pl_high(s->ctx, t.end));
  }
  return tasks && durations <= (wide)LONGEST_MEAN_DURATION * tasks &&
         earliest > -LARGEST_LOCAL_VALUE &&
         (latest - earliest) * (s->resources.size - calendars) <= (wide)MOST_SLOTS_PER_TASK * tasks;
}

void pl_find_timetable(structure *s) {
  if (!has_few_slots(s)) return;
  sparse is_slotted = {0};
  size_t slotted = 0;
  mark_slotted(s, &is_slotted);
  for (size_t i = 0; i < s->tasks.size && pl_ok(s->ctx); i++)
    slotted += has_slotted_start(s, &is_slotted, s->tasks.at[i].given.start[0]);
  pl_sparse_free(s->ctx, &is_slotted);
  s->is_timetable = 2 * slotted > s->tasks.size;
}
