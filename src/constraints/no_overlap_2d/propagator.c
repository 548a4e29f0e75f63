// For each two boxes, one of four orders holds: either box ends before the other starts, on either
// axis. When three of them are impossible, the fourth is enforced. This does what the clause of
// each pair would, in memory that is linear, and a run looks only at the pairs of a box that has
// changed.
#include "constraints/no_overlap_2d/no_overlap_2d.h"
#include "constraints/scheduling/changes.h"

enum { ORDERS = 4 };

typedef struct {
  size_t count;
  lit condition;
  task_view
      *tasks; // These are the boxes on the first axis and on the second, and then both backwards.
  task_changes changes;
} packing;

static void prepare(theory *t, uint32_t index) {
  propagator *const c = &t->propagators.at[index];
  const size_t count = c->constraint.size / TASK_OPERANDS / 2;
  packing *const p = c->state =
      pl_allocate(t->ctx, 1, sizeof *p + count * (4 * sizeof(task_view) + CHANGES_BYTES_PER_TASK));
  if (!p) return;
  *p = (packing){count, c->constraint.condition, (task_view *)(p + 1)};
  p->changes = pl_track_changes(p->tasks + 4 * count, p->tasks, count);
  pl_prepare_tasks(t, index, p->tasks);
}

static bool notify(theory *t, uint32_t index, uint32_t changed) {
  packing *const p = t->propagators.at[index].state;
  pl_note_change(&p->changes, changed % (uint32_t)p->count);
  return true;
}

// The first ends before the second starts.
typedef struct {
  const task_view *before, *after;
} box_order;

static bool is_possible(const theory *t, box_order o) {
  return pl_lowest(t, o.before->end) <= pl_highest(t, o.after->start);
}

static size_t cite_impossible(theory *t, const packing *p, const box_order *all,
                              const box_order *except) {
  const size_t first = t->recorded.size;
  pl_cite_literal(t, p->condition);
  pl_cite_literal(t, all->before->present);
  pl_cite_literal(t, all->after->present);
  for (const box_order *o = all; o < all + ORDERS; o++) {
    if (o == except) continue;
    pl_cite_at_least(t, o->before->end, pl_highest(t, o->after->start) + 1);
    pl_cite_at_most(t, o->after->start, pl_highest(t, o->after->start));
  }
  return first;
}

static bool keep_apart(theory *t, const packing *p, size_t a, size_t b) {
  const task_view *const x = p->tasks, *const y = x + p->count;
  const box_order all[ORDERS] = {{x + a, x + b}, {x + b, x + a}, {y + a, y + b}, {y + b, y + a}};
  const box_order *left = NULL;
  for (const box_order *o = all; o < all + ORDERS; o++) {
    if (!is_possible(t, *o)) continue;
    if (left) return true;
    left = o;
  }
  if (!left) return pl_clash(t, pl_record(t, cite_impossible(t, p, all, NULL)));

  const int64_t earliest = pl_lowest(t, left->before->end),
                latest = pl_highest(t, left->after->start);
  if (earliest > pl_lowest(t, left->after->start)) {
    const size_t first = cite_impossible(t, p, all, left);
    pl_cite_at_least(t, left->before->end, earliest);
    if (!pl_raise_affine(t, left->after->start, earliest, pl_record(t, first))) return false;
  }
  if (latest >= pl_highest(t, left->before->end)) return true;
  const size_t first = cite_impossible(t, p, all, left);
  pl_cite_at_most(t, left->after->start, latest);
  return pl_raise_affine(t, pl_negated_affine(t, left->before->end), -latest, pl_record(t, first));
}

static bool keep_others_apart(theory *t, const packing *p, size_t own) {
  const task_view *const x = &p->tasks[own];
  if (!pl_is_known(t, x->present)) return true;
  const task_run met = pl_tasks_meeting(&p->changes, pl_lowest(t, x->start), pl_highest(t, x->end));
  for (size_t k = met.first; k < met.end && pl_tick_within(t->ctx, 1); k++) {
    const size_t other = p->changes.by_start[k].value;
    if (other != own && pl_is_known(t, p->tasks[other].present) && !keep_apart(t, p, own, other))
      return false;
  }
  return true;
}

static bool propagate(theory *t, uint32_t index) {
  packing *const p = t->propagators.at[index].state;
  if (!pl_is_known(t, p->condition)) return true;
  const bool is_whole = pl_must_run_whole(t, &p->changes, 1);
  bool is_consistent = true;
  for (size_t k = 0;
       k < (is_whole ? p->count : p->changes.changed_count) && is_consistent && pl_ok(t->ctx); k++)
    is_consistent = keep_others_apart(t, p, is_whole ? k : p->changes.changed[k]);
  pl_forget_changes(&p->changes);
  return is_consistent;
}

// This is only for a candidate solution. A box that has no extent in it violates another
// constraint.
static bool excludes(const theory *t, const constraint *r, box candidate) {
  assert(candidate != BOX_PREMISES);
  const size_t count = r->size / TASK_OPERANDS / 2;
  const operand *const x = pl_operands(t, r), *const y = x + count * TASK_OPERANDS;
  keyed_array order = {0};
  for (size_t at = 0; at < count * TASK_OPERANDS && pl_is_known(t, r->condition);
       at += TASK_OPERANDS)
    if (pl_is_known(t, x[at].condition))
      PUSH(t->ctx, order,
           (keyed){pl_signed_key(pl_candidate_value(t, candidate, x + at + OPERAND_START)), at});
  pl_sort_within(t->ctx, order.at, order.size);

  bool overlaps = false;
  for (size_t i = 0; i < order.size && !overlaps && pl_tick_within(t->ctx, 3); i++) {
    const size_t a = order.at[i].value;
    const uint64_t end = pl_signed_key(pl_candidate_value(t, candidate, x + a + OPERAND_END));
    for (size_t k = i + 1;
         k < order.size && order.at[k].key < end && !overlaps && pl_tick_within(t->ctx, 2); k++) {
      const size_t b = order.at[k].value;
      overlaps =
          order.at[i].key < pl_signed_key(pl_candidate_value(t, candidate, x + b + OPERAND_END)) &&
          pl_candidate_value(t, candidate, y + a + OPERAND_END) >
              pl_candidate_value(t, candidate, y + b + OPERAND_START) &&
          pl_candidate_value(t, candidate, y + b + OPERAND_END) >
              pl_candidate_value(t, candidate, y + a + OPERAND_START);
    }
  }
  RELEASE(t->ctx, order);
  return overlaps;
}

const propagator_kind pl_separation = {PRIORITY_MEDIUM, prepare, propagate, notify,
                                       .excludes = excludes};
