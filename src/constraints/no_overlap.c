// The decomposition is a disjunction for each pair of tasks. It cannot see that ten tasks do not
// fit into a window without trying every order, so the disjunctive propagator has three of Vilím's
// algorithms (see theta.h):
//
// - overload checking: a set of tasks that is longer than its window is a conflict;
// - detectable precedences: a task starts after all the tasks that it cannot precede;
// - edge finding: a task starts after a set of tasks whose window has no room for it.
//
// Each reason is recorded with the widest window that justifies the inference. Among many tasks, a
// run looks only at those near a change (changes.h).
#include "constraints/no_overlap.h"

#include "base/numbers.h"
#include "base/tuning.h"
#include "constraints/scheduling/changes.h"
#include "constraints/scheduling/theta.h"
#include "model/translate/steps.h"

// A task that may be present, with its bounds as the pass began.
typedef struct {
  const task_view *task;
  int64_t start, length, end, last_start, last_end;
  bool is_present;
} leaf;

typedef struct {
  size_t count;
  task_view *tasks; // forwards, and then backwards
  keyed *by_start;  // likewise; kept, as it changes little
  keyed *first_order, *second_order;
  leaf *leaves;
  theta_tree tree;
  task_changes changes;
} workspace;

// A block of tasks can complete before the next block starts, so no inference spans two blocks.
typedef struct {
  theory *theory;
  lit condition;
  workspace *space;
  const leaf *at;
  size_t size;
  int64_t end; // when they can all have ended
} block;

static void prepare(theory *t, uint32_t index) {
  propagator *const c = &t->propagators.at[index];
  const size_t count = c->constraint.size / TASK_OPERANDS;
  const size_t each = 2 * sizeof(task_view) + 4 * sizeof(keyed) + sizeof(leaf) +
                      4 * sizeof(theta_node) + CHANGES_BYTES_PER_TASK;
  workspace *const w = c->state = pl_allocate(t->ctx, 1, sizeof *w + count * each);
  if (!w) return;
  *w = (workspace){count, (task_view *)(w + 1)};
  w->by_start = (keyed *)(w->tasks + 2 * count);
  w->first_order = w->by_start + 2 * count;
  w->second_order = w->first_order + count;
  w->leaves = (leaf *)(w->second_order + count);
  w->tree.nodes = (theta_node *)(w->leaves + count);
  w->changes = pl_track_changes(w->tree.nodes + 4 * count, w->tasks, count);

  pl_prepare_tasks(t, index, w->tasks);
  for (size_t i = 0; i < 2 * count; i++) w->by_start[i].value = i;
}

static bool notify(theory *t, uint32_t index, uint32_t changed) {
  pl_note_change(&((workspace *)t->propagators.at[index].state)->changes, changed);
  return true;
}

static void set_leaf(const block *b, size_t i, leaf_colour colour) {
  pl_theta_set(&b->space->tree, i, colour, b->at[i].start, b->at[i].length);
  pl_tick_within(b->theory->ctx, pl_bit_width(b->size) / 2);
}

static size_t open_reason(const block *b) {
  const size_t first = b->theory->recorded.size;
  pl_cite_literal(b->theory, b->condition);
  return first;
}

static void cite_work(const block *b, const leaf *own, int64_t from) {
  pl_cite_at_least(b->theory, own->task->start, from);
  pl_cite_at_least(b->theory, own->task->duration, own->length);
}

// Cites that the white tasks from leaf `earlier` on end by `to`, and start no earlier than that
// leaf does. Those from leaf `later` on start no earlier than that one.
static void cite_window(const block *b, size_t earlier, size_t later, int64_t to) {
  for (size_t i = earlier; i < b->size; i++) {
    if (!pl_is_white(&b->space->tree, i)) continue;
    pl_cite_literal(b->theory, b->at[i].task->present);
    cite_work(b, &b->at[i], b->at[i < later ? earlier : later].start);
    pl_cite_at_most(b->theory, b->at[i].task->end, to);
  }
  pl_tick_within(b->theory->ctx, b->size - earlier);
}

static bool fail_by_overload(const block *b) {
  const size_t first = open_reason(b), critical = pl_critical_leaf(&b->space->tree);
  cite_window(b, critical, critical, b->space->tree.nodes[1].end - 1);
  return pl_clash(b->theory, pl_record(b->theory, first));
}

// The grey task that makes the end latest cannot end with the white ones, so it follows them all.
static bool put_grey_last(const block *b) {
  theory *const t = b->theory;
  const theta_tree *const tree = &b->space->tree;
  const theta_node root = tree->nodes[1];
  size_t grey = 0;
  const size_t with_grey = pl_critical_leaf_with_grey(tree, &grey),
               without = pl_critical_leaf(tree);
  const leaf *const own = &b->at[grey];
  const bool cannot_follow = !own->is_present && own->last_end < root.grey_end;
  set_leaf(b, grey, LEAF_EMPTY);
  if (cannot_follow ? pl_is_refuted(t, own->task->present)
                    : !pl_would_delay(t, own->task, root.end))
    return true;

  const size_t first = open_reason(b), other = cannot_follow ? with_grey : without;
  cite_work(b, own, b->at[with_grey].start);
  cite_window(b, MIN(with_grey, other), MAX(with_grey, other), root.grey_end - 1);
  if (!cannot_follow) return pl_delay(t, own->task, root.end, first);
  pl_cite_at_most(t, own->task->end, root.grey_end - 1);
  return pl_imply(t, pl_not(own->task->present), pl_record(t, first));
}

// Edge finding. Only a task whose deadline is before the block's completion can bound a window.
static bool find_edges(const block *b) {
  workspace *const w = b->space;
  size_t tight = 0;
  for (size_t i = 0; i < b->size; i++)
    if (b->at[i].is_present && b->at[i].last_end < b->end)
      w->first_order[tight++] = (keyed){pl_signed_key(b->at[i].last_end), i};
  if (!tight) return true;

  pl_sort_within(b->theory->ctx, w->first_order, tight);
  pl_theta_clear(&w->tree, b->size);
  for (size_t i = 0; i < b->size; i++)
    set_leaf(b, i, b->at[i].is_present && b->at[i].last_end < b->end ? LEAF_WHITE : LEAF_GREY);
  while (tight-- && pl_ok(b->theory->ctx)) {
    const size_t last = w->first_order[tight].value;
    if (w->tree.nodes[1].end > b->at[last].last_end) return fail_by_overload(b);
    while (w->tree.nodes[1].grey_end > b->at[last].last_end && pl_ok(b->theory->ctx))
      if (!put_grey_last(b)) return false;
    set_leaf(b, last, LEAF_GREY);
  }
  return true;
}

// Each white task must start before this task can end, so they all precede it.
static bool follow_white(const block *b, const leaf *own) {
  theory *const t = b->theory;
  const theta_tree *const tree = &b->space->tree;
  if (!pl_would_delay(t, own->task, tree->nodes[1].end)) return true;

  const size_t first = open_reason(b), critical = pl_critical_leaf(tree);
  int64_t latest = INT64_MIN;
  for (size_t i = critical; i < b->size; i++)
    if (pl_is_white(tree, i)) latest = MAX(latest, b->at[i].last_start);
  for (size_t i = critical; i < b->size; i++) {
    if (!pl_is_white(tree, i)) continue;
    pl_cite_literal(t, b->at[i].task->present);
    cite_work(b, &b->at[i], b->at[critical].start);
    pl_cite_at_most(t, b->at[i].task->start, latest);
  }
  pl_cite_at_least(t, own->task->end, latest + 1);
  pl_tick_within(t->ctx, b->size - critical);
  return pl_delay(t, own->task, tree->nodes[1].end, first);
}

static bool detect_precedences(const block *b) {
  workspace *const w = b->space;
  int64_t latest_end = INT64_MIN;
  size_t urgent = 0, whitened = 0;
  for (size_t i = 0; i < b->size; i++) latest_end = MAX(latest_end, b->at[i].end);
  for (size_t i = 0; i < b->size; i++) {
    w->first_order[i] = (keyed){pl_signed_key(b->at[i].end), i};
    if (b->at[i].is_present && b->at[i].last_start < latest_end)
      w->second_order[urgent++] = (keyed){pl_signed_key(b->at[i].last_start), i};
  }
  if (!urgent) return true;

  pl_sort_within(b->theory->ctx, w->first_order, b->size);
  pl_sort_within(b->theory->ctx, w->second_order, urgent);
  pl_theta_clear(&w->tree, b->size);
  for (const keyed *next = w->first_order; next < w->first_order + b->size; next++) {
    for (; whitened < urgent && w->second_order[whitened].key < next->key; whitened++)
      set_leaf(b, w->second_order[whitened].value, LEAF_WHITE);
    if (!pl_ok(b->theory->ctx)) return false;
    if (w->tree.nodes[1].end <= b->at[next->value].start) continue;

    const bool is_white = pl_is_white(&w->tree, next->value);
    if (is_white) set_leaf(b, next->value, LEAF_EMPTY);
    if (!follow_white(b, &b->at[next->value])) return false;
    if (is_white) set_leaf(b, next->value, LEAF_WHITE);
  }
  return true;
}

// Returns the number of leaves. A task whose duration may still be 0 is left out.
static size_t list_leaves(theory *t, workspace *w, task_run affected, size_t backwards) {
  const size_t size = affected.end - affected.first;
  keyed *const order = size == w->count ? w->by_start + backwards * w->count : w->first_order;
  for (size_t i = 0; i < size; i++) {
    const size_t place = backwards ? affected.end - 1 - i : affected.first + i;
    if (size < w->count) order[i].value = w->changes.by_start[place].value + backwards * w->count;
    order[i].key = pl_signed_key(pl_lowest(t, w->tasks[order[i].value].start));
  }
  pl_sort_within(t->ctx, order, size);

  size_t count = 0;
  for (size_t i = 0; i < size; i++) {
    const task_view *const j = &w->tasks[order[i].value];
    const int64_t length = pl_lowest(t, j->duration);
    if (pl_is_refuted(t, j->present) || length < 1) continue;
    w->leaves[count++] = (leaf){j,
                                pl_lowest(t, j->start),
                                length,
                                pl_lowest(t, j->end),
                                pl_highest(t, j->start),
                                pl_highest(t, j->end),
                                pl_is_known(t, j->present)};
  }
  pl_tick_within(t->ctx, size);
  return count;
}

static bool propagate(theory *t, uint32_t index) {
  const propagator *const c = &t->propagators.at[index];
  workspace *const w = c->state;
  if (!pl_is_known(t, c->constraint.condition)) return true;
  const task_run affected = pl_take_affected(t, &w->changes, 1);
  for (size_t backwards = 0; backwards < 2; backwards++) {
    const size_t count = list_leaves(t, w, affected, backwards);
    for (size_t i = 0; i < count && pl_ok(t->ctx);) {
      block b = {t, c->constraint.condition, w, w->leaves + i, 0, w->leaves[i].start};
      for (; i < count && (!b.size || w->leaves[i].start < b.end); i++, b.size++)
        b.end += w->leaves[i].length;
      if (b.size > 1 && (!detect_precedences(&b) || !find_edges(&b))) return false;
    }
  }
  return true;
}

const propagator_kind pl_disjunctive = {PRIORITY_LOW, prepare, propagate, notify,
                                        .excludes = pl_is_overloaded};

void pl_post_implied_disjunctive(translator *t, const ref *starts, const int64_t *durations,
                                 size_t count) {
  context *const ctx = pl_context_of(t);
  operand_array tasks = {0};
  for (size_t i = 0; i < count && pl_tick(ctx, 1); i++) {
    const integer start = pl_own_integer(ctx, starts[i]);
    const integer end = {.atom = start.atom, .low = start.low + durations[i]};
    const integer fields[TASK_OPERANDS] = {start, pl_integer_constant(durations[i]), end,
                                           pl_integer_constant(1)};
    PUSH(ctx, t->starts, start);
    for (size_t k = 0; k < TASK_OPERANDS; k++) pl_push_operand(t, &tasks, 1, fields[k], LIT_TRUE);
  }
  pl_post_tasks(t, &pl_disjunctive, LIT_FALSE, true, &tasks);
}

void pl_post_disjunctive(translator *t, const node *n, lit guard, bool is_redundant) {
  operand_array tasks = {0};
  for (uint32_t i = 0; i < pl_task_count(n) && pl_tick(pl_context_of(t), 10); i++)
    pl_push_task(t, &tasks, n, i, TASK_START, pl_integer_constant(1));
  pl_post_tasks(t, &pl_disjunctive, guard, is_redundant, &tasks);
}

static bool translate(translator *t, decomposition *d, const node *n) {
  if (!pl_has_small_times(pl_context_of(t), n)) return false;
  pl_note_starts(t, n, d->guard);
  const bool has_pairs =
      pl_add_task_pairs_if_few(d, n, pl_tuning(pl_context_of(t))->propagation.pairs_per_task);
  if (!has_pairs || pl_task_count(n) >= DISJUNCTIVE_MIN_TASKS)
    pl_post_disjunctive(t, n, d->guard, has_pairs);
  return true;
}

static void print(printer *p, const node *n) { pl_print_tasks(p, "no_overlap({", n, "})"); }

static const global_kind kind = GLOBAL_KIND("no_overlap", print, pl_check_load, pl_add_task_pairs,
                                            translate, pl_overload, pl_declare_tasks);

ref pl_no_overlap(context *ctx, const given_task *tasks, size_t count) {
  global_builder b = {0};
  const wide kept = pl_add_tasks(ctx, &b, PLAIN_TASK, tasks, count);
  pl_add_data(ctx, &b, &(int64_t){PLAIN_TASK}, 1);
  return pl_build_global(ctx, &b, kept > 1 ? &kind : NULL);
}
