#include "constraints/scheduling/bounds.h"

void pl_prepare_tasks(theory *t, uint32_t index, task_view *out) {
  const constraint *const r = &t->propagators.at[index].constraint;
  const uint32_t count = r->size / TASK_OPERANDS;
  for (uint32_t i = 0; i < count && pl_tick_within(t->ctx, 10); i++) {
    const operand *const o = pl_operands(t, r) + (size_t)i * TASK_OPERANDS;
    const task_view own = {pl_affine_of(o + OPERAND_START), pl_affine_of(o + OPERAND_DURATION),
                           pl_affine_of(o + OPERAND_END), pl_affine_of(o + OPERAND_DEMAND),
                           o->condition};
    out[i] = own;
    out[count + i] = (task_view){pl_negated_affine(t, own.end), own.duration,
                                 pl_negated_affine(t, own.start), own.demand, own.present};

    for (unsigned falls = 0; falls < 2; falls++) {
      pl_wake_on_rise(t, pl_mirror_if(own.start.of, falls), index, i);
      if (own.end.of != own.start.of) pl_wake_on_rise(t, pl_mirror_if(own.end.of, falls), index, i);
    }
    pl_wake_on_rise(t, own.duration.of, index, i);
    pl_wake_on_rise(t, own.demand.of, index, i);
    pl_wake_on(t, own.present, index, i);
  }
}

bool pl_delay(theory *t, const task_view *own, int64_t least, size_t first) {
  if (!pl_is_known(t, own->present)) {
    pl_cite_at_most(t, own->start, least - 1);
    return pl_imply(t, pl_not(own->present), pl_record(t, first));
  }
  pl_cite_literal(t, own->present);
  return pl_raise_affine(t, own->start, least, pl_record(t, first));
}

// A candidate in which an end is not its start plus its duration violates another constraint.
bool pl_is_overloaded(const theory *t, const constraint *r, box candidate) {
  assert(candidate != BOX_PREMISES);
  const operand *const first = pl_operands(t, r), *const last = first + r->size - 1;
  keyed_array steps = {0}; // in the load; at one time, the falls come first
  bool is_coherent = pl_is_known(t, r->condition);
  for (const operand *o = first; o < last && is_coherent; o += TASK_OPERANDS) {
    if (!pl_is_known(t, o->condition)) continue;
    const int64_t start = pl_candidate_value(t, candidate, o + OPERAND_START),
                  end = pl_candidate_value(t, candidate, o + OPERAND_END);
    const uint64_t demand = (uint64_t)pl_candidate_value(t, candidate, o + OPERAND_DEMAND);
    is_coherent =
        start < end && start + pl_candidate_value(t, candidate, o + OPERAND_DURATION) == end;
    PUSH(t->ctx, steps, (keyed){pl_signed_key(2 * start + 1), demand});
    PUSH(t->ctx, steps, (keyed){pl_signed_key(2 * end), -demand});
  }

  // Only the timetable has a capacity operand. Another constraint keeps it from being negative.
  const int64_t capacity =
      r->size % TASK_OPERANDS ? MAX(pl_candidate_value(t, candidate, last), 0) : 1;
  int64_t load = 0;
  if (is_coherent) pl_sort_within(t->ctx, steps.at, steps.size);
  for (size_t i = 0; is_coherent && i < steps.size && load <= capacity; i++)
    load += (int64_t)steps.at[i].value;
  pl_tick_within(t->ctx, 2 * steps.size);
  RELEASE(t->ctx, steps);
  return is_coherent && load > capacity;
}
