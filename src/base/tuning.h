// The portfolio's schedule and every threshold of the engine. tuning.c has the values and the
// reason for each. None affects an answer's truth, so tests shrink them until small instances reach
// every branch. Work is in units of about 10 ns.
#ifndef PLSAT_BASE_TUNING_H
#define PLSAT_BASE_TUNING_H

#include "base/context.h"

typedef struct tuning {
  struct {
    uint64_t turn, round, head_start, head_start_per_literal;
    double integer_head_start, reach;
    unsigned left_out; // a bit for each strategy that is not to run
  } schedule;
  struct {
    double dominant, finishing, leading, stalled, trailing, idle;
  } share;
  struct {
    uint32_t unused_variables, tiny_part, batch, most_parts, most_rounds;
    uint64_t work, work_per_literal, work_per_value;
    size_t least_size, parity_words;
    double least_gain;
  } presolve;
  struct {
    size_t many_goals, window;
    uint64_t tidying_work, shrink_easy_factor, shrink_factor, shrink_conflicts, exhaust_conflicts,
        hard_call;
    double largest_counters;
  } cores;
  struct {
    uint64_t work, work_per_literal, edges, edges_per_literal;
  } groups;
  struct {
    uint32_t samples, noise_one_in, offers_per_sweep;
    uint64_t patience, work_per_term;
    double decay;
  } local_search;
  struct {
    uint64_t mend_conflicts, mend_attempts, mend_work_per_clause, most_mend_work, demand_conflicts;
    double largest_counter;
  } improve;
  struct {
    uint32_t most_vertices;
  } clique;
  struct {
    uint64_t work, work_per_literal;
    double first_size, growth, decay;
  } vicinities;
  struct {
    double least_saving;
  } quantities;
  struct {
    uint64_t first_restart, restart_growth, purge_every, trial_pivots, node_pivots,
        node_pivots_per_column;
    unsigned most_trials, root_cut_rounds, widest_for_gomory;
    double least_cut_gain, round_up_from, visible_progress, progress_worth_keeping,
        fixed_for_renewal;
  } branch;
  struct {
    uint32_t most_columns, idle_purges, most_divisors, halvings;
    uint64_t most_terms, largest_factors, most_changes;
    double least_cut_depth, most_drift;
  } lp;
  struct {
    uint64_t stride_conflicts, patience;
  } descend;
  struct {
    uint64_t first_slow_rounds, work_per_conflict;
    double largest;
  } lowering;
  struct {
    uint64_t conflicts;
    double adaptation, decay;
  } neighbourhoods;
  struct {
    uint64_t first_turn, first_restart, dive_conflicts;
    size_t few_costs, few_rows, rows_per_round, cuts_per_round, longest_cut;
    unsigned later_cut_rounds;
    double shallow, least_cut_depth, least_cut_gain, reliable, trial_share, rebuild,
        neighbourhood_share, decisive_lead, dominant_lead;
  } guide;
  struct {
    uint64_t least_conflicts, redone, own_turns;
  } preferences;
  struct {
    uint64_t conflicts, work, first_turns;
  } hint;
  struct {
    uint64_t conflicts, preferences_per_conflict;
  } sample;
  struct {
    uint32_t most_blocked;
  } listing;
  struct {
    size_t fewest_flipped;
    uint64_t work_per_literal;
  } backbone;
  struct {
    uint64_t head_start, turn, listing_turn, likely_share, most_listed;
    size_t room_per_byte;
  } count;
} tuning;

extern const tuning pl_default_tuning;

static inline const tuning *pl_tuning(const context *ctx) {
  return ctx->tuning ? ctx->tuning : &pl_default_tuning;
}

#endif
