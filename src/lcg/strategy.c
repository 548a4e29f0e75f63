// Decisions by the search strategy. Unless it is strict, it alternates with VSIDS at restarts, so
// that it gets its share of the work. Both use the same learnt clauses.
#include "base/numbers.h"
#include "lcg/branching.h"

// An item's current bounds, as offset values, or as indices if it has a list of values.
typedef struct {
  uint64_t least, most;
} range;

static const strategy_value *values_of(const theory *t, const strategy_item *item) {
  return t->source->strategy.values.at + item->first;
}

static view view_of(const theory *t, const strategy_item *item) {
  return pl_mirror_if(t->mapped.at[pl_variable(item->of)], pl_negated(item->of));
}

static range range_of(const theory *t, const strategy_item *item) {
  if (!item->count) return (range){pl_least(t, view_of(t, item)), pl_most(t, view_of(t, item))};
  const strategy_value *const values = values_of(t, item);
  range r = {0, 0};
  for (uint32_t left = item->count; left > 1; left -= left / 2) {
    r.least += pl_is_known(t, values[r.least + left / 2].reached) ? left / 2 : 0;
    r.most += pl_is_refuted(t, values[r.most + left / 2].reached) ? 0 : left / 2;
  }
  return r;
}

// Counts the removed values strictly inside the range, from below, until it has passed `wanted`
// values that remain. The next remaining value is then at `r.least + wanted` plus that count.
static uint64_t holes_before(const theory *t, const strategy_item *item, range r, uint64_t wanted) {
  uint64_t count = 0, counted = r.least;
  uint32_t i = 0;
  for (; i < item->hole_count; i++) {
    const strategy_hole hole = t->source->strategy.holes.at[item->first_hole + i];
    if (hole.place <= counted) continue;
    if (hole.place >= r.most || hole.place - r.least - count > wanted) break;
    if (!pl_is_refuted(t, hole.guard)) continue;
    counted = hole.place;
    count++;
  }
  pl_spend(t->ctx, i / 4);
  return count;
}

// One less than the number of its values.
static uint64_t width_of(const theory *t, const strategy_item *item, range r) {
  return r.most - r.least - holes_before(t, item, r, UINT64_MAX);
}

// The place of the value that has `index` others below it.
static uint64_t nth_place(const theory *t, const strategy_item *item, range r, uint64_t index) {
  return r.least + index + holes_before(t, item, r, index);
}

static uint64_t offset_at(const theory *t, const strategy_item *item, uint64_t place) {
  return item->count ? values_of(t, item)[place].offset : place;
}

static double value_at(const theory *t, const strategy_item *item, uint64_t place) {
  return (double)item->low + (double)item->step * (double)offset_at(t, item, place);
}

// Bisects the values that are left for the two on either side of the mean of the bounds.
static uint64_t place_nearest_mean(const theory *t, const strategy_item *item, range r) {
  const wide twice_mean = (wide)offset_at(t, item, r.least) + offset_at(t, item, r.most);
  range places = r;
  for (range indices = {0, width_of(t, item, r)}; indices.most - indices.least > 1;) {
    const uint64_t index = indices.least + (indices.most - indices.least) / 2;
    const uint64_t place = nth_place(t, item, r, index);
    const bool is_below = 2 * (wide)offset_at(t, item, place) <= twice_mean;
    *(is_below ? &indices.least : &indices.most) = index;
    *(is_below ? &places.least : &places.most) = place;
  }
  const wide both = (wide)offset_at(t, item, places.least) + offset_at(t, item, places.most);
  return both >= twice_mean ? places.least : places.most;
}

// The item with the least rank is picked. Only an item with a view has an activity.
static double rank_of(theory *t, const strategy_item *item, range r, item_order pick) {
  switch (pick) {
  case PICK_LOWEST: return value_at(t, item, r.least);
  case PICK_HIGHEST: return -value_at(t, item, r.most);
  case PICK_RANDOM: return (double)pl_random_below(&t->strategy.random, UINT32_MAX);
  case PICK_WIDEST: return -(double)width_of(t, item, r);
  case PICK_BUSIEST: {
    const double activity = item->count ? 0 : t->domains.at[pl_variable(view_of(t, item))].activity;
    return (double)width_of(t, item, r) / (1 + activity / t->bump);
  }
  default: return (double)width_of(t, item, r);
  }
}

// Returns null once all the items are fixed.
static const strategy_item *next_item(theory *t) {
  const program *const p = t->source;
  if (t->strategy.backtracks != t->backtracks) t->strategy.stage = t->strategy.item = 0;
  t->strategy.backtracks = t->backtracks;
  for (; t->strategy.item < p->strategy.items.size && pl_spend(t->ctx, 1); t->strategy.item++) {
    const range r = range_of(t, &p->strategy.items.at[t->strategy.item]);
    if (r.least < r.most) break;
  }
  if (t->strategy.item == p->strategy.items.size || !pl_ok(t->ctx)) return NULL;
  while (p->strategy.stages.at[t->strategy.stage].end <= t->strategy.item) t->strategy.stage++;

  const stage now = p->strategy.stages.at[t->strategy.stage];
  const strategy_item *const first = &p->strategy.items.at[t->strategy.item], *best = first;
  double best_rank = 0;
  for (const strategy_item *item = first;
       now.pick != PICK_FIRST && item < p->strategy.items.at + now.end; item++) {
    const range r = range_of(t, item);
    pl_spend(t->ctx, 1);
    if (r.least >= r.most) continue;
    const double rank = rank_of(t, item, r, now.pick);
    if (item != first && rank >= best_rank) continue;
    best = item;
    best_rank = rank;
  }
  return best;
}

static lit at_least(theory *t, const strategy_item *item, uint64_t place) {
  if (item->count) return values_of(t, item)[place].reached;
  const lit made = pl_bound_literal(t, (view_bound){view_of(t, item), place});
  return pl_ok(t->ctx) ? made : LIT_FALSE;
}

// A value in the middle is decided in one step if it has a literal. Otherwise the item is kept
// from going below it, and the next decision then takes its least value.
static lit try_value(theory *t, const strategy_item *item, range r, uint64_t place) {
  const lit taken = item->count ? values_of(t, item)[place].taken : LIT_FALSE;
  if (place == r.least) return pl_not(at_least(t, item, place + 1));
  if (taken && !pl_is_known(t, taken)) return taken;
  t->strategy.capped = item;
  return at_least(t, item, place);
}

static lit decide(theory *t) {
  const strategy_item *const capped =
      t->strategy.backtracks == t->backtracks ? t->strategy.capped : NULL;
  const range rest = capped ? range_of(t, capped) : (range){0};
  t->strategy.capped = NULL;
  if (rest.least < rest.most) return pl_not(at_least(t, capped, rest.least + 1));

  const strategy_item *const item = next_item(t);
  if (!item) return LIT_FALSE;
  const range r = range_of(t, item);
  const uint64_t middle = r.least + (r.most - r.least) / 2;
  switch (t->source->strategy.stages.at[t->strategy.stage].first_try) {
  case TRY_MAX: return at_least(t, item, r.most);
  case TRY_LOWER_HALF: return pl_not(at_least(t, item, middle + 1));
  case TRY_UPPER_HALF: return at_least(t, item, middle + 1);
  case TRY_MIDDLE: return try_value(t, item, r, place_nearest_mean(t, item, r));
  case TRY_MEDIAN: return try_value(t, item, r, nth_place(t, item, r, width_of(t, item, r) / 2));
  case TRY_RANDOM: {
    const uint64_t index = pl_random_up_to(&t->strategy.random, width_of(t, item, r));
    return try_value(t, item, r, nth_place(t, item, r, index));
  }
  default: return try_value(t, item, r, r.least);
  }
}

static bool has_strategy(const theory *t) {
  return t->strategy.share > 0 && t->source->strategy.stages.size;
}

lit pl_theory_advise(theory *t) {
  if (t->advisor) return t->advisor->advise(t->advisor);
  return has_strategy(t) && !t->strategy.is_resting ? decide(t) : LIT_FALSE;
}

// A session's searches are tasks of their own, each of which counts its work from 0.
void pl_theory_restart(theory *t) {
  if (!has_strategy(t) || t->source->strategy.is_strict) return;
  const uint64_t now = pl_work_done(t->ctx);
  const double spent = (double)(now >= t->strategy.since ? now - t->strategy.since : now);
  t->strategy.lead += t->strategy.is_resting ? -spent * t->strategy.share : spent;
  t->strategy.since = now;
  t->strategy.is_resting = t->strategy.lead > 0;
}
