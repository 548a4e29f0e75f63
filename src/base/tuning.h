// Every threshold of the engine. tuning.c has the values and the reason for each. None affects
// whether an answer is true, so tests shrink them until small instances reach every branch. Work is
// in units of about 10 ns.
#ifndef PLSAT_BASE_TUNING_H
#define PLSAT_BASE_TUNING_H

#include "base/context.h"

// The steps on clauses and rows run in this order: the cheap ones first, and those that find
// equivalences before the one that uses them. The last two work on the formulas.
typedef enum {
  STEP_PURE_LITERALS,
  STEP_DOMINANCE,
  STEP_PROBING,
  STEP_EQUIVALENCES,
  STEP_SUBSTITUTION,
  STEP_SPLIT,
} presolve_step;

typedef struct tuning {
  struct {
    uint64_t turn, head_start_per_literal, gain_life, gain_life_per_literal;
    double gain_life_per_work, first_gain, lead_without_solution, reach;
    double bytes_per_literal, least_bytes, room_per_byte;
    // This has a bit for each of `pl_subsolvers` that only nested engines run, and then for each of
    // `pl_heuristics` that is not to run.
    unsigned left_out;
  } schedule;
  struct {
    double major, ordinary, minor, idle, for_gain, for_lead, for_pruning, for_proof;
  } share;
  struct {
    uint64_t head_start, gain_life, work_per_seeding;
    double gain_life_per_literal, first_share, least_first_gain, provable_visits, most_routing_gain,
        wide_gap, least_prospect, most_share, work_per_share, wait_per_literal, free_bytes,
        bytes_per_formula, doubling_work, least_share, idle_share;
  } race;
  struct {
    uint64_t first_run, first_run_per_step, bandit_period, least_publishing, publishing_per_step;
    double growth, least_credit;
  } local_search;
  struct {
    double hot_part, cold_part, hot_rate, cold_rate, heat_of_routes, epochs, first_weight,
        weight_range, weight_decay, weight_rise, repairs;
  } annealing;
  struct {
    double stall, stall_per_violation, forgetting;
  } weighting;
  struct {
    uint64_t work, work_per_node;
    double first_size, growth, memory;
  } submodel;
  struct {
    uint64_t head_start, optimisation_head_start, head_start_per_clause, most_counted_clauses,
        core_patience;
    int most_doublings;
    double bytes_per_clause;
    uint64_t first_restart, restart_per_term, first_slow_rounds, work_per_conflict;
  } session;
  struct {
    uint32_t unused_variables, tiny_component, batch, most_components, most_rounds;
    uint64_t work, work_per_literal, work_per_value;
    size_t least_size, most_fill_in;
    double least_gain;
    unsigned left_out; // This has a bit for each step that is not to run.
  } presolve;
  struct {
    uint64_t pairs_per_task, pairs_per_box;
    size_t few_tasks, few_options, decomposed_events;
  } propagation;
  struct {
    size_t many_selectors, window;
    uint64_t minimisation_work, shrink_easy_factor, shrink_factor, shrink_conflicts,
        exhaust_conflicts, hard_call;
    double most_row_clauses;
  } cores;
  struct {
    uint64_t work, work_per_literal, edges, edges_per_literal;
  } at_most_ones;
  struct {
    uint32_t samples, noise_one_in, offers_per_sweep;
    uint64_t patience;
  } clause_weighting;
  struct {
    uint64_t conflicts;
  } cutting_planes;
  struct {
    uint32_t most_vertices;
  } clique;
  struct {
    uint64_t conflicts, work, work_per_literal;
    double first_odds, adaptation, subproblem_adaptation, decay;
  } lns;
  struct {
    double least_saving;
  } integer_recovery;

  struct {
    uint32_t idle_purges;
    uint64_t most_terms, largest_factors, most_changes;
    double least_cut_depth, most_drift;
  } lp;
  struct {
    uint64_t step_conflicts, patience;
  } linear_search;
  struct {
    double largest;
  } bit_blasting;
  struct {
    uint64_t first_restart, dive_conflicts, purge_every, trial_pivots, node_pivots,
        node_pivots_per_column;
    size_t few_rows, rows_per_round, cuts_per_round, longest_cut;
    unsigned most_trials, root_cut_rounds, later_cut_rounds;
    double round_up_from, shallow, least_cut_depth, least_cut_gain, reliable, trial_share, rebuild,
        lns_share;
  } branch_and_cut;
  struct {
    uint64_t least_conflicts, redone, own_turns;
  } preferences;
  struct {
    uint64_t conflicts, work, first_turns, patience;
  } hint;
  struct {
    uint64_t conflicts, preferences_per_conflict;
  } sample;
  struct {
    uint32_t most_blocked;
  } listing;
  struct {
    uint64_t rejections, patience, draws_per_count;
  } check;
  struct {
    uint64_t head_start_per_work, engine_head_start;
  } subsets;
  struct {
    size_t fewest_flipped;
    uint64_t work_per_literal, conflicts;
  } backbone;
  struct {
    uint64_t most_listed, least_jump, most_kept_values;
  } domains;
  struct {
    uint64_t head_start, turn, listing_turn, likely_share, most_listed;
    size_t room_per_byte, spare_draws, spare_values;
  } count;
} tuning;

extern const tuning pl_default_tuning;

static inline const tuning *pl_tuning(const context *ctx) {
  return ctx->tuning ? ctx->tuning : &pl_default_tuning;
}

static inline bool pl_skips_step(const context *ctx, presolve_step step) {
  return pl_tuning(ctx)->presolve.left_out >> step & 1U;
}

#endif
