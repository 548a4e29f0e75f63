// A target is at least one of several options. That is the half of a maximum, a minimum or an
// element that inequalities cannot state.
//
// An option that is above the target gets a false condition. The target is at least the least of
// the remaining options, and the last remaining option must hold. The reason is either one option
// that was picked, or why each option is excluded.
#include "lcg/propagator.h"

static void prepare(theory *t, uint32_t index) {
  const constraint *const r = &t->propagators.at[index].constraint;
  for (uint32_t i = 0; i < r->size; i++) {
    const operand o = pl_operands(t, r)[i];
    pl_wake_on_rise(t, pl_mirror_if(o.of, !i), index, NO_TAG);
    pl_wake_on(t, o.condition, index, NO_TAG);
    pl_wake_on(t, pl_not(o.condition), index, NO_TAG);
  }
}

static bool is_picked(const theory *t, const operand *option) {
  return option->condition != LIT_TRUE && pl_is_known(t, option->condition);
}

static bool enforce(theory *t, const operand *target, const operand *option, cause why) {
  const wide gap = option->offset - target->offset;
  return pl_raise(t, target->of, pl_least(t, option->of) + gap, why) &&
         pl_cap(t, option->of, pl_most(t, target->of) - gap, why);
}

static bool propagate(theory *t, uint32_t index) {
  const constraint *const r = &t->propagators.at[index].constraint;
  const operand *const target = pl_operands(t, r), *lowest = NULL;
  const cause why = pl_cause(BY_CONSTRAINT, index);
  const wide ceiling = pl_most(t, target->of) + target->offset;
  wide floor = 0;
  uint32_t left = 0;
  pl_tick_within(t->ctx, r->size / 3);

  for (const operand *option = target + 1; option < target + r->size; option++) {
    if (pl_is_refuted(t, option->condition)) continue;
    if (is_picked(t, option) && !enforce(t, target, option, why)) return false;
    const wide least = pl_least(t, option->of) + option->offset;
    if (least > ceiling) {
      if (option->condition != LIT_TRUE && !pl_imply(t, pl_not(option->condition), why))
        return false;
    } else if (!left++ || least < floor) {
      lowest = option;
      floor = least;
    }
  }

  if (!lowest) return pl_clash(t, why);
  if (left > 1) return pl_raise(t, target->of, floor - target->offset, why);
  return pl_imply(t, lowest->condition, why) && enforce(t, target, lowest, why);
}

static void explain(theory *t, const constraint *r) {
  const operand *const target = pl_operands(t, r), *const end = target + r->size;
  const wide ceiling = pl_most_then(t, target->of) + target->offset;
  const operand *first = target + 1, *last = end;
  for (const operand *option = first; option < end && last == end; option++) {
    if (option->condition == LIT_TRUE || !pl_held_then(t, option->condition)) continue;
    if (pl_least_then(t, option->of) + option->offset <= ceiling) continue;
    pl_because_of(t, option->condition);
    first = option;
    last = option + 1;
    break;
  }

  // The target need only be below the lowest of the options that are out for being above it.
  wide lowest = t->width.at[target->of] + target->offset + 1;
  for (const operand *option = first; option < last; option++) {
    const wide least = pl_least_then(t, option->of) + option->offset;
    if (least > ceiling) lowest = MIN(lowest, least);
  }
  if (pl_mirror(target->of) == t->contrary.of) lowest = ceiling + 1;
  pl_because(t, pl_mirror(target->of), t->width.at[target->of] - (lowest - 1 - target->offset));

  for (const operand *option = first; option < last; option++) {
    if (pl_least_then(t, option->of) + option->offset > ceiling)
      pl_because(t, option->of, lowest - option->offset);
    else
      pl_because_of(t, pl_not(option->condition));
  }
}

static bool excludes(const theory *t, const constraint *r, box within) {
  const operand *const target = pl_operands(t, r);
  const wide ceiling = pl_most_in(t, within, target->of) + target->offset;
  bool has_option = false;
  for (const operand *option = target + 1; option < target + r->size; option++) {
    const bool is_above = pl_least_in(t, within, option->of) + option->offset > ceiling;
    if (is_above && option->condition != LIT_TRUE && pl_holds_in(t, within, option->condition))
      return true;
    has_option |= !is_above && !pl_holds_in(t, within, pl_not(option->condition));
  }
  return !has_option;
}

const propagator_kind pl_choice = {PRIORITY_HIGH, prepare, propagate, .explain = explain,
                                   .excludes = excludes};
