// A target is at least one of several options. That is the half of a maximum, a minimum or an
// element that inequalities cannot state.
//
// An option that is above the target gets a false condition. The target is at least the least of
// the remaining options, and the last remaining option must hold. The reason is either one option
// that was picked, or why each option is excluded.
//
// A long choice watches two of the remaining options, the lowest and one other. While those stay as
// they are, a change of any other option that is not picked and not above the target implies
// nothing.
#include "base/tuning.h"
#include "lcg/propagator.h"

// These are positions among the operands, or 0. Both are trailed.
typedef struct {
  uint64_t lowest, other;
} watched_options;

static void prepare(theory *t, uint32_t index) {
  propagator *const c = &t->propagators.at[index];
  const constraint *const r = &c->constraint;
  if (r->size > pl_tuning(t->ctx)->propagation.few_options)
    c->state = NEW(t->ctx, watched_options, 1);
  for (uint32_t i = 0; i < r->size; i++) {
    const operand o = pl_operands(t, r)[i];
    const uint32_t tag = c->state && i ? i : NO_TAG;
    pl_wake_on_rise(t, pl_mirror_if(o.of, !i), index, tag);
    pl_wake_on(t, o.condition, index, tag);
    pl_wake_on(t, pl_not(o.condition), index, tag);
  }
}

static bool is_picked(const theory *t, const operand *option) {
  return option->condition != LIT_TRUE && pl_is_known(t, option->condition);
}

static bool notify(theory *t, uint32_t index, uint32_t position) {
  const propagator *const c = &t->propagators.at[index];
  const watched_options *const watched = c->state;
  const operand *const target = pl_operands(t, &c->constraint), *const option = target + position;
  if (position == watched->lowest) return true;
  if (pl_is_refuted(t, option->condition)) return position == watched->other;
  return !watched->lowest || is_picked(t, option) ||
         pl_least(t, option->of) + option->offset > pl_most(t, target->of) + target->offset;
}

static bool enforce(theory *t, const operand *target, const operand *option, cause why) {
  const wide gap = option->offset - target->offset;
  return pl_raise(t, target->of, pl_least(t, option->of) + gap, why) &&
         pl_cap(t, option->of, pl_most(t, target->of) - gap, why);
}

static bool propagate(theory *t, uint32_t index) {
  const constraint *const r = &t->propagators.at[index].constraint;
  watched_options *const watched = t->propagators.at[index].state;
  const operand *const target = pl_operands(t, r), *lowest = NULL, *other = target;
  const cause why = pl_cause(BY_CONSTRAINT, index);
  // Once a single option is left, the others need not be passed over again.
  if (watched && watched->lowest && !watched->other && is_picked(t, target + watched->lowest))
    return enforce(t, target, target + watched->lowest, why);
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
      other = lowest ? lowest : target;
      lowest = option;
      floor = least;
    } else {
      other = option;
    }
  }

  if (!lowest) return pl_clash(t, why);
  if (watched) {
    pl_set_trailed(t, &watched->lowest, (uint64_t)(lowest - target));
    pl_set_trailed(t, &watched->other, (uint64_t)(other - target));
  }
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

const propagator_kind pl_choice = {PRIORITY_HIGH, prepare, propagate, notify, explain, excludes};
