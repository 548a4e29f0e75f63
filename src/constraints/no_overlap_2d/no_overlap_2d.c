// A disjunction for each pair of boxes enforces the constraint, or a propagator does if the pairs
// are too many. Each axis also gets a redundant `cumulative`, in which a box's demand is its extent
// along the other.
#include "constraints/no_overlap_2d/no_overlap_2d.h"

#include "base/tuning.h"
#include "constraints/cumulative/cumulative.h"

static void print(printer *p, const node *n) { pl_print_tasks(p, "no_overlap_2d({", n, "})"); }

// Counts the pairs of boxes that overlap, up to `most`.
static int64_t count_overlaps(context *ctx, const node *n, const int64_t *values, int64_t most) {
  keyed_array order = pl_sort_tasks(ctx, n, values, TASK_START);
  int64_t overlaps = 0;
  for (size_t i = 0; i < order.size && overlaps < most; i++) {
    const int64_t *const a = values + order.at[i].value;
    for (size_t k = i + 1; k < order.size && pl_spend(ctx, 1); k++) {
      const int64_t *const b = values + order.at[k].value;
      if (b[TASK_START] >= a[TASK_END]) break;
      overlaps += a[TASK_END + AXIS_FIELDS] > b[TASK_START + AXIS_FIELDS] &&
                  b[TASK_END + AXIS_FIELDS] > a[TASK_START + AXIS_FIELDS];
    }
  }
  RELEASE(ctx, order);
  return overlaps;
}

static bool check(model *m, const node *n, const int64_t *values) {
  return !count_overlaps(m->object.ctx, n, values, 1);
}

// More overlaps than boxes would take quadratic time to count.
static int64_t violation(context *ctx, const node *n, const int64_t *values) {
  return count_overlaps(ctx, n, values, n->length);
}

static void add_projection(translator *t, const node *n, uint32_t along, uint32_t across,
                           lit guard) {
  context *const ctx = pl_context_of(t);
  operand_array tasks = {0};
  int64_t low = INT64_MAX, high = INT64_MIN;
  wide total = 0;
  for (uint32_t i = 0; i < pl_task_count(n); i++) {
    low = MIN(low, pl_task_field(n, i, across).low);
    high = MAX(high, pl_high(ctx, pl_task_field(n, i, across + OPERAND_END)));
    total += pl_high(ctx, pl_task_field(n, i, across + OPERAND_DURATION));
  }
  if (total <= high - low) return;

  for (uint32_t i = 0; i < pl_task_count(n) && pl_tick(ctx, 10); i++)
    pl_push_task(t, &tasks, n, i, along, pl_task_field(n, i, across + OPERAND_DURATION));
  pl_post_cumulative(t, &tasks, pl_integer_constant(high - low), guard, true);
}

static void add_separation(translator *t, const node *n, lit guard) {
  operand_array tasks = {0};
  for (uint32_t start = TASK_START; start <= TASK_START + AXIS_FIELDS; start += AXIS_FIELDS)
    for (uint32_t i = 0; i < pl_task_count(n) && pl_tick(pl_context_of(t), 10); i++)
      pl_push_task(t, &tasks, n, i, start, pl_integer_constant(1));
  pl_post_tasks(t, &pl_separation, guard, false, &tasks);
}

static bool translate(translator *t, decomposition *d, const node *n) {
  context *const ctx = pl_context_of(t);
  if (!pl_has_small_times(ctx, n)) return false;
  if (!pl_add_task_pairs_if_few(d, n, pl_tuning(ctx)->propagation.pairs_per_box))
    add_separation(t, n, d->guard);
  add_projection(t, n, TASK_START, TASK_START + AXIS_FIELDS, d->guard);
  add_projection(t, n, TASK_START + AXIS_FIELDS, TASK_START, d->guard);
  return true;
}

static void write_call(predicate_call *call, const node *n) {
  call->name = "plsat_optional_no_overlap_2d";
  pl_pass_task_field(call, "x", n, TASK_START);
  pl_pass_task_field(call, "y", n, TASK_START + AXIS_FIELDS);
  pl_pass_task_field(call, "dx", n, TASK_DURATION);
  pl_pass_task_field(call, "dy", n, TASK_DURATION + AXIS_FIELDS);
  pl_pass_task_field(call, "present", n, TASK_PRESENT);
}

static const global_kind kind = GLOBAL_KIND("no_overlap_2d", print, check, pl_add_task_pairs,
                                            translate, violation, pl_declare_tasks, write_call);

ref pl_no_overlap_2d(context *ctx, const given_task *boxes, size_t count) {
  global_builder b = {0};
  const wide kept = pl_add_tasks(ctx, &b, BOX_TASK, boxes, count);
  pl_add_data(ctx, &b, &(int64_t){BOX_TASK}, 1);
  return pl_build_global(ctx, &b, kept > 1 ? &kind : NULL);
}
