// Overload checking by energy, which is duration times demand. The timetable cannot see that ten
// tasks do not fit into a window while each of them can still move.
//
// This propagator only detects conflicts: the tasks that lie within some window need more energy
// than it has (Wolf and Schrader, 2005). With time scaled by the capacity, that is the overload
// check of a disjunctive. The reason uses the widest such window.
#include "base/numbers.h"
#include "constraints/cumulative/cumulative.h"
#include "constraints/scheduling/changes.h"
#include "constraints/scheduling/theta.h"

typedef struct {
  affine capacity;
  task_view *tasks;
  task_changes changes;
  keyed *all, *some; // These have room for every task. The first keeps their order from run to run.
  // A run looks at `count` tasks, which are in one of those two.
  size_t count;
  keyed *by_start, *by_end; // The values of `by_end` are indices into `by_start`.
  theta_tree tree;
} energy_state;

static void prepare(theory *t, uint32_t index) {
  propagator *const c = &t->propagators.at[index];
  const size_t count = c->constraint.size / TASK_OPERANDS;
  const size_t each =
      2 * sizeof(task_view) + 3 * sizeof(keyed) + 4 * sizeof(theta_node) + CHANGES_BYTES_PER_TASK;
  energy_state *const w = c->state = pl_allocate(t->ctx, 1, sizeof *w + count * each);
  if (!w) return;
  *w = (energy_state){pl_affine_of(pl_operands(t, &c->constraint) + c->constraint.size - 1),
                      (task_view *)(w + 1)};
  w->all = (keyed *)(w->tasks + 2 * count);
  w->some = w->all + count;
  w->by_end = w->some + count;
  w->tree.nodes = (theta_node *)(w->by_end + count);
  w->changes = pl_track_changes(w->tree.nodes + 4 * count, w->tasks, count);

  pl_prepare_tasks(t, index, w->tasks);
  pl_wake_on_rise(t, pl_mirror(w->capacity.of), index, NO_TAG);
  for (size_t i = 0; i < count; i++) w->all[i].value = i;
}

static bool notify(theory *t, uint32_t index, uint32_t changed) {
  pl_note_change(&((energy_state *)t->propagators.at[index].state)->changes, changed);
  return true;
}

static int64_t energy_of(const theory *t, const task_view *own) {
  if (!pl_is_known(t, own->present)) return 0;
  return MAX(pl_lowest(t, own->duration), 0) * MAX(pl_lowest(t, own->demand), 0);
}

// Lists the tasks whose deadline is before the completion of their block, and returns their number.
static size_t list_tight(const theory *t, energy_state *w, int64_t capacity) {
  size_t tight = 0;
  for (size_t first = 0, i = 0; first < w->count; first = i) {
    int64_t end = capacity * pl_signed_value(w->by_start[first].key);
    for (; i < w->count && capacity * pl_signed_value(w->by_start[i].key) <= end; i++)
      end += energy_of(t, &w->tasks[w->by_start[i].value]);
    for (size_t k = first; k < i; k++) {
      const task_view *const own = &w->tasks[w->by_start[k].value];
      if (capacity * pl_highest(t, own->end) < end && energy_of(t, own))
        w->by_end[tight++] = (keyed){pl_signed_key(pl_highest(t, own->end)), k};
    }
  }
  return tight;
}

static bool fail(theory *t, const energy_state *w, lit condition, int64_t capacity) {
  const size_t first = t->recorded.size, critical = pl_critical_leaf(&w->tree);
  const int64_t from = pl_signed_value(w->by_start[critical].key);
  const int64_t to = (int64_t)pl_floor_divide(w->tree.nodes[1].end - 1, capacity);
  pl_cite_literal(t, condition);
  pl_cite_at_most(t, w->capacity, capacity);
  for (size_t i = critical; i < w->count; i++) {
    const task_view *const own = &w->tasks[w->by_start[i].value];
    if (!pl_is_white(&w->tree, i)) continue;
    pl_cite_literal(t, own->present);
    pl_cite_at_least(t, own->start, from);
    pl_cite_at_most(t, own->end, to);
    pl_cite_at_least(t, own->duration, pl_lowest(t, own->duration));
    pl_cite_at_least(t, own->demand, pl_lowest(t, own->demand));
  }
  return pl_clash(t, pl_record(t, first));
}

static bool propagate(theory *t, uint32_t index) {
  const propagator *const c = &t->propagators.at[index];
  energy_state *const w = c->state;
  const int64_t capacity = pl_highest(t, w->capacity);
  if (!pl_is_known(t, c->constraint.condition) || capacity < 1) return true;
  const task_run affected = pl_take_affected(t, &w->changes, (uint64_t)capacity);
  w->count = affected.end - affected.first;
  w->by_start = w->count == w->changes.count ? w->all : w->some;
  if (w->by_start == w->some)
    memcpy(w->some, w->changes.by_start + affected.first, w->count * sizeof *w->some);
  for (keyed *k = w->by_start; k < w->by_start + w->count; k++)
    k->key = pl_signed_key(pl_lowest(t, w->tasks[k->value].start));
  pl_sort_within(t->ctx, w->by_start, w->count);

  const size_t tight = list_tight(t, w, capacity);
  pl_sort_within(t->ctx, w->by_end, tight);
  if (tight) pl_theta_clear(&w->tree, w->count);
  pl_tick_within(t->ctx, 2 * w->count);
  for (const keyed *next = w->by_end;
       next < w->by_end + tight && pl_tick_within(t->ctx, pl_bit_width(w->count) / 2); next++) {
    const keyed own = w->by_start[next->value];
    pl_theta_set(&w->tree, next->value, LEAF_WHITE, capacity * pl_signed_value(own.key),
                 energy_of(t, &w->tasks[own.value]));
    if (w->tree.nodes[1].end > capacity * pl_signed_value(next->key))
      return fail(t, w, c->constraint.condition, capacity);
  }
  return true;
}

const propagator_kind pl_energy = {PRIORITY_LOW, prepare, propagate, notify};
