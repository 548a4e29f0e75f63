// A tuning table under which small instances reach what otherwise needs large ones or long runs.
#ifndef PLSAT_SPEC_C_SMALL_TUNING_H
#define PLSAT_SPEC_C_SMALL_TUNING_H

#include "base/numbers.h"
#include "base/tuning.h"
#include "leaving_out.h"

// With odds of one in `one_in`, the field gets a value from `least` to `most`.
#define SHRINK(field, one_in, least, most)                                                         \
  if (!pl_random_below(&seed, one_in))                                                             \
  t->field = (__typeof__(t->field))((least) + pl_random_below(&seed, (most) - (least) + 1))

static inline void shrink_heuristics(tuning *t, uint64_t seed) {
  t->race.head_start = 0;
  t->race.gain_life = 1 + pl_random_below(&seed, 20000);
  t->race.gain_life_per_literal = 0;
  SHRINK(race.wait_per_literal, 2, 0, 0);
  SHRINK(race.work_per_seeding, 2, 0, 0);
  SHRINK(race.first_share, 3, 100, 100);
  SHRINK(race.free_bytes, 3, 1000, 100000);
  SHRINK(race.doubling_work, 1, 1000, 10000);
  SHRINK(local_search.first_run, 1, 1, 2000);
  SHRINK(local_search.bandit_period, 1, 1, 2000);
  SHRINK(local_search.least_publishing, 1, 0, 500);
  SHRINK(submodel.work, 1, 1, 20000);
  SHRINK(submodel.first_size, 1, 2, 4);
}

static inline void shrink_propagation(tuning *t, uint64_t seed) {
  SHRINK(propagation.pairs_per_task, 3, 0, 0);
  SHRINK(propagation.pairs_per_box, 2, 0, 0);
  SHRINK(propagation.decomposed_events, 2, 0, 0);
  SHRINK(propagation.few_tasks, 2, 0, 0);
  SHRINK(propagation.few_options, 2, 0, 0);
}

static inline void shrink_caps(tuning *t, uint64_t seed) {
  SHRINK(clique.most_vertices, 2, 0, 6);
  SHRINK(cores.most_row_clauses, 2, 0, 0);

  SHRINK(lp.most_terms, 4, 0, 30);
  SHRINK(lp.most_drift, 4, 0, 0);
  SHRINK(lp.largest_factors, 2, 0, 8);
}

// Returns what has become of the seed.
static inline uint64_t shrink_questions(tuning *t, uint64_t seed) {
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
  SHRINK(backbone.conflicts, 2, 0, 0);
  SHRINK(domains.most_listed, 1, 1, 3);
  SHRINK(domains.least_jump, 1, 0, 0);
  SHRINK(check.rejections, 2, 1, 2);
  SHRINK(check.draws_per_count, 2, 1, 2);
  SHRINK(count.spare_draws, 2, 1, 3);
  SHRINK(check.patience, 2, 1, 300);
  return seed;
}

// Fills `t`, and makes it the context's. Unless `capped`, no subsolver gives up sooner than it
// would.
static inline void use_small_tuning(context *ctx, tuning *t, uint64_t seed, bool capped) {
  *t = pl_default_tuning;
  ctx->tuning = t;
  ctx->period = (int64_t)1 << pl_random_below(&seed, 10);
  t->schedule.turn = (uint64_t)1 << pl_random_below(&seed, 12);
  t->schedule.head_start_per_literal = t->session.head_start_per_clause = 0;
  t->session.head_start = t->session.optimisation_head_start = pl_random_below(&seed, 2) ? 0 : 2000;
  shrink_heuristics(t, pl_mix(seed));
  shrink_propagation(t, pl_mix(seed + 1));
  SHRINK(subsets.head_start_per_work, 2, 0, 0);
  t->subsets.engine_head_start = 0;
  SHRINK(hint.patience, 4, 0, 2000);
  SHRINK(session.most_doublings, 2, 0, 0);
  SHRINK(session.core_patience, 2, 0, 0);
  SHRINK(schedule.gain_life, 2, 1, 1000);
  SHRINK(presolve.most_fill_in, 4, 0, 1);
  SHRINK(schedule.reach, 2, 0, 10000);
  SHRINK(presolve.unused_variables, 2, 0, 1);
  SHRINK(presolve.tiny_component, 2, 0, 4);
  SHRINK(presolve.batch, 2, 1, 5);
  SHRINK(presolve.most_components, 4, 1, 4);
  SHRINK(presolve.least_size, 2, 0, 0);
  SHRINK(presolve.work, 4, 0, 300);
  SHRINK(presolve.work_per_literal, 2, 0, 1);
  SHRINK(presolve.most_rounds, 4, 0, 1);
  SHRINK(lns.work, 1, 1, 20000);
  SHRINK(cores.many_selectors, 2, 0, 4);
  SHRINK(cores.window, 2, 1, 3);
  SHRINK(cores.minimisation_work, 2, 0, 300);
  SHRINK(cores.shrink_factor, 4, 0, 1);
  SHRINK(cores.shrink_conflicts, 2, 0, 1);
  SHRINK(cores.exhaust_conflicts, 2, 0, 1);
  SHRINK(cores.hard_call, 8, 0, 1);
  SHRINK(integer_recovery.least_saving, 2, 0, 0);
  SHRINK(branch_and_cut.dive_conflicts, 2, 0, 1);
  SHRINK(at_most_ones.work, 2, 0, 300);
  SHRINK(at_most_ones.work_per_literal, 2, 0, 1);
  SHRINK(at_most_ones.edges, 2, 0, 4);
  SHRINK(at_most_ones.edges_per_literal, 2, 0, 1);
  SHRINK(clause_weighting.samples, 2, 1, 3);
  SHRINK(clause_weighting.offers_per_sweep, 2, 1, 2);
  SHRINK(clause_weighting.patience, 1, 1, 50);
  SHRINK(cutting_planes.conflicts, 2, 1, 2);
  SHRINK(branch_and_cut.purge_every, 2, 1, 3);
  SHRINK(branch_and_cut.trial_pivots, 2, 0, 2);
  SHRINK(branch_and_cut.most_trials, 2, 0, 1);
  SHRINK(branch_and_cut.root_cut_rounds, 2, 0, 1);
  SHRINK(branch_and_cut.node_pivots, 4, 0, 3);
  if (t->branch_and_cut.node_pivots < pl_default_tuning.branch_and_cut.node_pivots)
    t->branch_and_cut.node_pivots_per_column = 0;
  SHRINK(lp.idle_purges, 2, 0, 1);
  SHRINK(lp.most_changes, 2, 1, 3);
  SHRINK(linear_search.step_conflicts, 2, 0, 1);
  SHRINK(linear_search.patience, 2, 1, 100);
  SHRINK(session.first_slow_rounds, 8, 0, 1);
  SHRINK(lns.conflicts, 2, 0, 2);
  SHRINK(session.first_restart, 1, 1, 50);
  SHRINK(branch_and_cut.first_restart, 2, 1, 2);
  SHRINK(branch_and_cut.cuts_per_round, 2, 1, 2);
  SHRINK(branch_and_cut.lns_share, 2, 0, 0);
  seed = shrink_questions(t, seed);
  // On small problems the first subsolvers would leave the others nothing to do. Bit-blasting and
  // LNS can finish too, the latter once its neighbourhoods have grown to everything.
  if (pl_random_below(&seed, 3))
    t->share.major = t->share.minor = t->share.idle = t->share.ordinary;
  if (!pl_random_below(&seed, 3)) t->share.idle = 100;
  if (!pl_random_below(&seed, 3)) t->share.minor = 100;
  if (capped) shrink_caps(t, pl_mix(seed));
}

#endif
