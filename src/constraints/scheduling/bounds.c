#include "constraints/scheduling/bounds.h"

void pl_prepare_jobs(theory *t, uint32_t index, job *out) {
  const constraint *const r = &t->propagators.at[index].constraint;
  const uint32_t count = r->size / TASK_OPERANDS;
  for (uint32_t i = 0; i < count && pl_tick_within(t->ctx, 10); i++) {
    const operand *const o = pl_operands(t, r) + (size_t)i * TASK_OPERANDS;
    const job j = {pl_amount_of(o + OPERAND_START), pl_amount_of(o + OPERAND_DURATION),
                   pl_amount_of(o + OPERAND_END), pl_amount_of(o + OPERAND_DEMAND), o->condition};
    out[i] = j;
    out[count + i] = (job){pl_negated_amount(t, j.end), j.duration, pl_negated_amount(t, j.start),
                           j.demand, j.present};

    const uint32_t tag = pl_kind_of(r)->notify ? i : NO_TAG;
    for (unsigned falls = 0; falls < 2; falls++) {
      pl_wake_on_rise(t, pl_mirror_if(j.start.of, falls), index, tag);
      if (j.end.of != j.start.of) pl_wake_on_rise(t, pl_mirror_if(j.end.of, falls), index, tag);
    }
    pl_wake_on_rise(t, j.duration.of, index, tag);
    pl_wake_on_rise(t, j.demand.of, index, tag);
    pl_wake_on(t, j.present, index, tag);
  }
}

bool pl_delay(theory *t, const job *j, int64_t least, size_t first) {
  if (!pl_is_known(t, j->present)) {
    pl_cite_at_most(t, j->start, least - 1);
    return pl_imply(t, pl_not(j->present), pl_record(t, first));
  }
  pl_cite_literal(t, j->present);
  return pl_raise_amount(t, j->start, least, pl_record(t, first));
}

// A guess in which an end is not its start plus its duration breaks another rule.
bool pl_is_overbooked(const theory *t, const constraint *r, box guess) {
  assert(guess != BOX_PREMISES);
  const operand *const first = pl_operands(t, r), *const last = first + r->size - 1;
  keyed_array steps = {0}; // in the load; at one time, the falls come first
  bool is_coherent = pl_is_known(t, r->condition);
  for (const operand *o = first; o < last && is_coherent; o += TASK_OPERANDS) {
    if (!pl_is_known(t, o->condition)) continue;
    const int64_t start = pl_guessed(t, guess, o + OPERAND_START),
                  end = pl_guessed(t, guess, o + OPERAND_END);
    const uint64_t demand = (uint64_t)pl_guessed(t, guess, o + OPERAND_DEMAND);
    is_coherent = start < end && start + pl_guessed(t, guess, o + OPERAND_DURATION) == end;
    PUSH(t->ctx, steps, (keyed){pl_signed_key(2 * start + 1), demand});
    PUSH(t->ctx, steps, (keyed){pl_signed_key(2 * end), -demand});
  }

  // That a capacity is not negative is said outside the rule.
  const int64_t capacity = r->size % TASK_OPERANDS ? MAX(pl_guessed(t, guess, last), 0) : 1;
  int64_t load = 0;
  if (is_coherent) pl_sort_within(t->ctx, steps.at, steps.size);
  for (size_t i = 0; is_coherent && i < steps.size && load <= capacity; i++)
    load += (int64_t)steps.at[i].value;
  pl_tick_within(t->ctx, 2 * steps.size);
  RELEASE(t->ctx, steps);
  return is_coherent && load > capacity;
}
