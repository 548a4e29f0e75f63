// A tuning table under which small instances reach what otherwise needs large ones or long runs.
#ifndef PLSAT_SPEC_C_SMALL_TUNING_H
#define PLSAT_SPEC_C_SMALL_TUNING_H

#include "base/numbers.h"
#include "base/tuning.h"
#include "engine/portfolio.h"

// With odds of one in `one_in`, the field gets a value from `least` to `most`.
#define SHRINK(field, one_in, least, most)                                                         \
  if (!pl_random_below(&seed, one_in))                                                             \
  t->field = (__typeof__(t->field))((least) + pl_random_below(&seed, (most) - (least) + 1))

// Fills `t`, and makes it the context's. Unless `capped`, no strategy gives up sooner than it
// would.
static inline void use_small_tuning(context *ctx, tuning *t, uint64_t seed, bool capped) {
  *t = pl_default_tuning;
  ctx->tuning = t;
  ctx->period = (int64_t)1 << pl_random_below(&seed, 10);
  t->schedule.turn = (uint64_t)1 << pl_random_below(&seed, 12);
  t->schedule.round = t->schedule.turn << pl_random_below(&seed, 4);
  t->schedule.head_start = t->schedule.head_start_per_literal = 0;
  SHRINK(schedule.reach, 2, 0, 10000);
  SHRINK(presolve.unused_variables, 2, 0, 1);
  SHRINK(presolve.tiny_part, 2, 0, 4);
  SHRINK(presolve.batch, 2, 1, 5);
  SHRINK(presolve.most_parts, 4, 1, 4);
  SHRINK(presolve.least_size, 2, 0, 0);
  SHRINK(presolve.work, 4, 0, 300);
  SHRINK(presolve.work_per_literal, 2, 0, 1);
  SHRINK(presolve.most_rounds, 4, 0, 1);
  SHRINK(vicinities.work, 1, 1, 20000);
  SHRINK(cores.many_goals, 2, 0, 4);
  SHRINK(cores.window, 2, 1, 3);
  SHRINK(cores.tidying_work, 2, 0, 300);
  SHRINK(cores.shrink_factor, 4, 0, 1);
  SHRINK(cores.shrink_conflicts, 2, 0, 1);
  SHRINK(cores.exhaust_conflicts, 2, 0, 1);
  SHRINK(cores.hard_call, 8, 0, 1);
  SHRINK(cores.largest_counters, 2, 0, 0);
  SHRINK(quantities.least_saving, 2, 0, 0);
  SHRINK(guide.dive_conflicts, 2, 0, 1);
  SHRINK(groups.work, 2, 0, 300);
  SHRINK(groups.work_per_literal, 2, 0, 1);
  SHRINK(groups.edges, 2, 0, 4);
  SHRINK(groups.edges_per_literal, 2, 0, 1);
  SHRINK(local_search.samples, 2, 1, 3);
  SHRINK(local_search.offers_per_sweep, 2, 1, 2);
  SHRINK(local_search.patience, 1, 1, 50);
  SHRINK(improve.mend_conflicts, 2, 0, 1);
  SHRINK(improve.most_mend_work, 1, 0, 2000);
  SHRINK(improve.demand_conflicts, 2, 1, 2);
  SHRINK(branch.first_restart, 2, 1, 3);
  SHRINK(branch.purge_every, 2, 1, 3);
  SHRINK(branch.trial_pivots, 2, 0, 2);
  SHRINK(branch.most_trials, 2, 0, 1);
  SHRINK(branch.root_cut_rounds, 2, 0, 1);
  SHRINK(branch.node_pivots, 4, 0, 3);
  if (t->branch.node_pivots < pl_default_tuning.branch.node_pivots)
    t->branch.node_pivots_per_column = 0;
  SHRINK(lp.idle_purges, 2, 0, 1);
  SHRINK(lp.most_divisors, 4, 1, 2);
  SHRINK(lp.most_changes, 2, 1, 3);
  SHRINK(descend.stride_conflicts, 2, 0, 1);
  SHRINK(descend.patience, 2, 1, 100);
  SHRINK(lowering.first_slow_rounds, 8, 0, 1);
  SHRINK(neighbourhoods.conflicts, 2, 0, 2);
  SHRINK(guide.first_turn, 1, 1, 50);
  SHRINK(guide.first_restart, 2, 1, 2);
  SHRINK(guide.cuts_per_round, 2, 1, 2);
  SHRINK(guide.neighbourhood_share, 2, 0, 0);
  SHRINK(preferences.redone, 2, 0, 0);
  SHRINK(preferences.least_conflicts, 2, 1, 1);
  SHRINK(hint.conflicts, 2, 0, 1);
  SHRINK(hint.work, 2, 0, 100);
  SHRINK(sample.conflicts, 2, 1, 1);
  SHRINK(listing.most_blocked, 1, 1, 3);
  SHRINK(count.head_start, 1, 0, 50);
  SHRINK(count.turn, 1, 20, 300);
  SHRINK(count.listing_turn, 2, 1, 100);
  SHRINK(backbone.fewest_flipped, 1, 0, 2);
  // On small programs the descent would leave the others nothing to do. The search of
  // neighbourhoods can finish too, once they have grown to everything.
  if (pl_random_below(&seed, 3)) t->schedule.left_out = 1U << STRATEGY_DESCEND;
  // So would the others to the search of circuits, where that starts at once.
  if (!t->lowering.first_slow_rounds) t->share.trailing = 100;
  if (!capped) return;

  SHRINK(improve.largest_counter, 2, 0, 30);
  SHRINK(clique.most_vertices, 2, 0, 6);
  SHRINK(lp.most_columns, 4, 1, 12);
  SHRINK(lp.most_terms, 4, 0, 30);
  SHRINK(lp.most_drift, 4, 0, 0);
  SHRINK(lp.largest_factors, 2, 0, 8);
}

#endif
