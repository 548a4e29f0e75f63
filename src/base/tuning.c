#include "base/tuning.h"

// clang-format off
const tuning pl_default_tuning = {
  .schedule = {
    // A millisecond is enough to warm a worker's cache, and a quick worker still wins quickly.
    .turn = 100000,
    // Most components are easy for their first subsolver. It runs alone for a turn and for this
    // much more, so that the set-up of the others is a small part of the whole.
    .head_start_per_literal = 40,
    // The reward for a better solution fades by a factor of e in this much work...
    .gain_life = 4000000,
    .gain_life_per_literal = 20,
    // ...and longer as the search goes on, because gains then grow rarer.
    .gain_life_per_work = 0.1,
    // A new worker is credited with this much, so that it can show what it does.
    .first_gain = 0.5,
    // Without a solution there is no gap, so the best bound counts as closing this much of one.
    .lead_without_solution = 0.3,
    // An exhaustive search that is forecast to end within this, some 20 s, is worth backing.
    .reach = 2e9,
    // A SAT solver takes about this much for a literal, with its watches and what it learns soon...
    .bytes_per_literal = 60,
    // ...and this much for a fiber and its first arrays.
    .least_bytes = 100000,
    // A worker joins only with room for this many of its size, so that it never starves the others.
    .room_per_byte = 4,
  },
  // A worker's share of the turns is its subsolver's own, plus what it earns.
  .share = {
    .major = 2,     // The subsolver decides most such components.
    .ordinary = 1,
    .minor = 0.3,   // Three such workers together cost less than an ordinary one.
    .idle = 0.1,    // It is of use only while it gains, and the others should hardly notice it.
    .for_gain = 2,  // It has just found a better solution.
    .for_lead = 1,  // Its bound alone has closed the whole gap...
    .for_pruning = 14, // ...and prunes a tree. Reduced costs then fix most columns.
    .for_proof = 4, // Its exhaustive search is near its end.
  },
  .race = {
    // The portfolio decides most small problems within 10 ms, and they then pay for no heuristic.
    .head_start = 1000000,
    // A heuristic's gain fades by a factor of e in this much work, and more for a large model.
    .gain_life = 2000000,
    .gain_life_per_literal = 20,
    // Handing the portfolio a solution loads a solver. This keeps that to a fifth of its work.
    .work_per_seeding = 4,
    // The portfolio has a share of 1. Local search finds most first solutions, so it has more until then.
    .first_share = 2,
    // A problem with a cost seldom lacks a solution. Until one is found, local search counts as having this
    // much gain, which gives it about a quarter of the work.
    .least_first_gain = 0.15,
    // A heuristic that still gains after much work is on a problem that will hardly be proved soon. So what
    // a gain earns starts at 1, and rises by 1 for each 0.1 s that the heuristic had worked by then...
    .least_share = 1,
    .work_per_share = 1e7,
    // ...until the portfolio is left with a quarter of the work. More would gain the heuristics little time,
    // and cost a proof much.
    .most_share = 3,
    // Once the portfolio's bound leaves less than this part of the gap open, a proof is likely and there is
    // little left to gain. What a gain earns then falls in proportion...
    .wide_gap = 0.3,
    // ...but not below this part, since the last percent may never be proved.
    .least_prospect = 0.15,
    // Heuristics that have stopped gaining make a proof take a twentieth longer.
    .idle_share = 0.035,
    // Routes with this many visits will hardly be proved optimal, and their annealing gains again in a longer
    // run. So local search counts as gaining in proportion to the square of their number...
    .provable_visits = 40,
    // ...until the portfolio is left with a twentieth of the work.
    .most_routing_gain = 6,
    // Encoding a literal and loading it into the first solvers takes about this much work, so the
    // heuristics come first until they have had as much.
    .wait_per_literal = 150,
    // The problems that the portfolio proves within seconds take less than this, which it may hold at once...
    .free_bytes = 300e6,
    // ...with this much for each conjunct and soft formula, since a large input may be an easy one.
    .bytes_per_formula = 1000,
    // The allowance has doubled after this much work, which is about a minute.
    .doubling_work = 1e10,
  },
  .local_search = {
    // The first run is 2 ms long, or a few passes over the invariants.
    .first_run = 200000,
    .first_run_per_step = 5,
    // The last run that is complete at any time limit then has a quarter to two fifths of the work.
    .growth = 1.6,
    // Each strategy is granted this part of all the credit, so that it keeps enough of the work to
    // show when it has become the best one.
    .least_credit = 0.12,
    // A millisecond has some thousand moves, which is enough to tell the arms apart.
    .bandit_period = 100000,
    // A model takes a pass over the variables to make, and one over the formulas to check. These keep
    // that to a few hundredths of the work.
    .least_publishing = 100000,
    .publishing_per_step = 20,
  },
  .annealing = {
    // The first temperatures are these parts of the 25th and the 5th percentile of the uphill moves.
    .hot_part = 0.25,
    .cold_part = 0.1,
    // Later ones aim to accept these parts of the moves uphill. At the first rate a solution melts, and
    // at the second it is frozen.
    .hot_rate = 0.02,
    .cold_rate = 0.0002,
    // Ruin and recreate leads only to plans that are good already, so routes melt at this many times those rates.
    .heat_of_routes = 6,
    // A run has this many steps of the temperature and the weights, so that each step is small.
    .epochs = 2000,
    // A violation first costs as much as this many usual moves. A search that starts strict finds its
    // way back to feasibility.
    .first_weight = 10,
    // A constraint that is violated all through a run gains a factor of e to this power. Faster changes
    // act as heat.
    .weight_range = 60,
    // All weights fall at this part of that rate while nothing is violated, and else rise at the next
    // part. So the walk is feasible for two thirds of the time.
    .weight_decay = 0.1,
    .weight_rise = 0.2,
    // While a constraint is violated, this part of the moves try to repair one.
    .repairs = 0.4,
  },
  .weighting = {
    // A state counts as a local minimum once this many moves have not improved it.
    .stall = 10,
    .stall_per_violation = 3,
    // Each increase of a weight is larger than the last by this part, so old ones fade. Fading any
    // faster loses what the weights have learnt.
    .forgetting = 3e-5,
  },
  .submodel = {
    // A sub-model gets 20 ms, and the time to be encoded.
    .work = 2000000,
    .work_per_node = 300,
    // So many decisions are mostly solved to the end, and the size soon adapts by this factor.
    .first_size = 20,
    .growth = 1.25,
    // A generator's record is mostly that of its last five neighbourhoods.
    .memory = 0.8,
  },
  .session = {
    // In 30 ms the session's solver decides all but the hard satisfaction problems...
    .head_start = 3000000,
    // ...but the engine is the better optimiser, so there it gets only half a turn...
    .optimisation_head_start = 50000,
    // ...and in both cases about what it takes to presolve the problem and load it again.
    .head_start_per_clause = 100,
    // Clauses beyond this many earn no more, because local search need not wait for an encoding.
    .most_counted_clauses = 100000,
    // For a small core, the session's solver may double its work, and take 0.3 s more. After that,
    // the engine's answer is worth more than the wait.
    .core_patience = 30000000,
    // The longest head start is then about two seconds.
    .most_doublings = 6,
    // The engine holds the clauses as an instance, as a matrix, and in its first solver.
    .bytes_per_clause = 150,
    // Propagation decides most questions within a millisecond, and they need no LP.
    .first_restart = 100000,
    .restart_per_term = 40,
    // This is some milliseconds of slow convergence, which is about what bit-blasting takes.
    .first_slow_rounds = 500,
    // A conflict among adders takes about this much.
    .work_per_conflict = 2000,
  },
  .presolve = {
    // A solver takes some 150 bytes for each variable up to the highest. Past this many unused
    // ones, that outweighs the pass that renumbers the rest.
    .unused_variables = 100000,
    // A component has a set-up cost, which exceeds its search below this many variables...
    .tiny_component = 16,
    // ...so such components are solved together, up to a size at which their times do not multiply.
    .batch = 500,
    // Each component holds fibers and solvers, so "tiny" grows to keep their number down.
    .most_components = 1000,
    // Substitution may lengthen a definition by this many terms. Without a limit, a chain of
    // running totals would take quadratic space.
    .most_fill_in = 12,
    // The search decides an instance of fewer literals in less time than the steps take to set up.
    .least_size = 500,
    // For one step in one round: a few passes over the instance, and a millisecond.
    .work = 100000,
    .work_per_literal = 5,
    // A step that keeps fixing variables goes on: each costs every worker more than this to load.
    .work_per_value = 200,
    // A round that removes less than this part of the size is not worth another.
    .least_gain = 0.03,
    // One step enables another, but rarely in a chain that is longer than this.
    .most_rounds = 8,
  },
  .propagation = {
    // The order of two tasks is far better to branch on and to learn about than a time. With more pairs
    // than this for each task, propagating them costs more than it gains.
    .pairs_per_task = 50,
    // Boxes have no stronger propagator to fall back on, so they keep their pairs for longer.
    .pairs_per_box = 150,
    // The orders of this few events of a reservoir are better to learn about than its timetable.
    .decomposed_events = 10,
    // A pass over this many tasks, or over this many options of a choice, costs no more than keeping
    // track of which have changed.
    .few_tasks = 64,
    .few_options = 8,
  },
  .cores = {
    // A call costs at least its assumptions, so from here on one call for each core is quadratic.
    .many_selectors = 1000,
    // Selectors that clash under propagation are mostly neighbours in the input. Two windows are
    // probed at once, so that a core may straddle them.
    .window = 64,
    // Minimising an easy core, or exhausting new selectors, may always take a hundredth of a second.
    .minimisation_work = 1000000,
    // Minimising takes a call for each selector, so it gets many times the work that found an easy core...
    .shrink_easy_factor = 20,
    // ...but a few times that of a hard one, so that the search stays a fair part of the whole.
    .shrink_factor = 3,
    // A needless selector is mostly refuted at once by the clauses just learnt.
    .shrink_conflicts = 200,
    // Each success raises the bound, so this is worth more than dropping one selector.
    .exhaust_conflicts = 500,
    // CaDiCaL first simplifies after this many conflicts, so it has no edge on an easier call.
    .hard_call = 2000,
    // Clauses for all rows: some 200 MB, and a second to load.
    .most_row_clauses = 2e6,
  },
  .at_most_ones = {
    // Probing every selector is quadratic at worst. It gets enough to finish on small instances, and
    // beyond that what the head start allows.
    .work = 3000000,
    .work_per_literal = 40,
    // The conflict graph is quadratic too, so it is capped at 16 MB plus a linear term.
    .edges = 1000000,
    .edges_per_literal = 4,
  },
  .clause_weighting = {
    // The best of this many is in the top tenth 19 times in 20 (Cai, "Balance between complexity
    // and quality", 2015), at a constant cost.
    .samples = 30,
    // A random flip now and then breaks the cycles that penalties alone do not.
    .noise_one_in = 20,
    // An offer is checked in full, so a descent makes only this many for each pass over the variables.
    .offers_per_sweep = 16,
    // Flips without a record before a restart: time for penalties to reshape a small instance.
    .patience = 20000,
  },
  .cutting_planes = {
    // The first call gets this many, and each later one this many more. Between calls the solver
    // takes in the best solution.
    .conflicts = 1000,
  },
  .lns = {
    // Under assumptions, many small searches find more than a few large ones.
    .conflicts = 100,
    // A nested engine gets a twentieth of a second, and several times what it takes to make it.
    .work = 5000000,
    .work_per_literal = 10,
    // RINS and the subproblems start with a tenth of the variables free. The rest start with half.
    .first_odds = 2.2,
    // Ten successes or failures in a row change the size by a factor of e...
    .adaptation = 0.1,
    // ...and four do so for the subproblems, of which there are far fewer.
    .subproblem_adaptation = 0.26,
    // A generator's weight halves in five searches that find nothing.
    .decay = 0.87,
  },
  .integer_recovery = {
    // Recovery must remove this part of the variables, or the Boolean subsolvers do better.
    .least_saving = 0.25,
  },
  .clique = {
    // Its two tables of bits are then 2 MB each, and ordering the vertices takes a tenth of a second.
    .most_vertices = 4096,
  },
  .lp = {
    // Each separation passes over the terms. Past this many, a node takes longer than many turns.
    .most_terms = 2000000,
    // Entries: some 100 MB, and some milliseconds for each pivot.
    .largest_factors = 1500000,
    // A row that was slack at one purge is often tight again in the next subtree.
    .idle_purges = 2,
    // The basis is refactored after at most this many updates, as rounding errors grow slowly.
    .most_changes = 200,
    // A shallower cut hardly moves the bound, but slows every pivot.
    .least_cut_depth = 1e-2,
    // Rounding errors past this would pass for fractions, so the basis is factored afresh.
    .most_drift = 1e-5,
  },
  .linear_search = {
    // A long step is worth having only if it is easy.
    .step_conflicts = 100,
    // A fifth of a second: some thousands of conflicts, and so several of the longer restarts.
    .patience = 20000000,
  },
  .bit_blasting = {
    // This many full adders take some 20 MB. Clause learning would not get far on more.
    .largest = 20000,
  },
  .branch_and_cut = {
    // Dropping the slack rows costs about as much as one node, so it is done once in this many.
    .purge_every = 50,
    // The dual bound rises most in the first pivots, and strong branching needs only its trend.
    .trial_pivots = 25,
    // The method takes a small multiple of the columns, so far more than that means it is cycling.
    .node_pivots = 1000,
    .node_pivots_per_column = 20,
    // Strong branching tries this many columns at a node, and leaves the rest to later nodes.
    .most_trials = 12,
    // Cuts at the root serve the whole tree, but their gains tail off.
    .root_cut_rounds = 30,
    // Setting a variable to 1 decides far more in a covering or a packing than setting it to 0,
    // so a dive leans that way.
    .round_up_from = 0.3,
    // The first decisions are made before any pseudocost is known, so it restarts after few conflicts.
    .first_restart = 100,
    // Of more violated rows than this, those under a quarter as deep as the deepest must wait.
    .few_rows = 100,
    .shallow = 0.25,
    // Fewer would take many passes over the cut pool to fill a small basis.
    .rows_per_round = 200,
    // A dive that has more conflicts than this has turned into a search, and is given up.
    .dive_conflicts = 10,
    // Each cut that stays tight is a dense row of the factors...
    .cuts_per_round = 50,
    // ...and a long one is passed over at every pivot.
    .longest_cut = 500,
    // After a restart the bounds are tighter, which makes for a few new cuts.
    .later_cut_rounds = 3,
    // In the units of the columns. A shallower cut is within the reach of rounding errors.
    .least_cut_depth = 1e-4,
    // A round of cuts that closes less than this part of the gap has tailed off.
    .least_cut_gain = 1e-2,
    // A pseudocost is reliable after this many observations.
    .reliable = 2,
    // Strong branching pays in a large tree, but may take only this part of the pivots of a small one.
    .trial_share = 0.5,
    // The LP is rebuilt once the domains have this part of their bits left, which is a few times at most.
    .rebuild = 0.6,
    // Dives and LNS get this part of the work of the tree search.
    .lns_share = 0.25,
  },
  .preferences = {
    // In a fixed order that is not the problem's own, a conflict can undo most of the assignment.
    // So a first turn is as many conflicts as would redo this many variables, about 30 ms...
    .redone = 500000,
    // ...and on a huge problem, enough for a few conflicting values.
    .least_conflicts = 10,
    // Free search gets this many times the conflicts of search by preferences. A hard problem then
    // takes half as long again as it does to solve.
    .own_turns = 4,
  },
  .hint = {
    // Completing a hint that takes more is a search of its own, and may be in vain.
    .conflicts = 10000,
    // Finding each core of a hint takes a pass over it. They get a third of a second in all.
    .work = 30000000,
    // Then it is followed in order for this many first turns, a few seconds. In any other order one
    // repair breaks the next value, and half of them change.
    .first_turns = 200,
    // An optimisation waits 0.2 s for its hint to be repaired. After that, local search starts from it.
    .patience = 20000000,
  },
  .sample = {
    // These limit the search in the variables' own order, in which a tile map meets a conflict
    // every few cells at the most.
    .conflicts = 1000,
    .preferences_per_conflict = 4,
  },
  .listing = {
    // Models that a cube rules out one by one. Each cube takes one call more than it has models, and
    // states its whole path.
    .most_blocked = 64,
  },
  .check = {
    // After this many in a row under one bound, a looser bound is more likely to have a model.
    .rejections = 16,
    // The engine first goes on for 20 ms after a rejection, which is a few times its set-up.
    .patience = 2000000,
    // A uniform sample counts again under the check's constraints after this many rejections, which cost
    // about as much as a count. A power of two.
    .draws_per_count = 64,
  },
  .subsets = {
    // One subset is much like the last, so its winner runs alone for a few times as long as it took.
    .head_start_per_work = 2,
    // The engine decides most small questions of `relax` within 10 ms, before hitting sets begin.
    .engine_head_start = 1000000,
  },
  .backbone = {
    // Preparing to flip the candidates costs about as much as this many calls of a solver.
    .fewest_flipped = 30,
    // Along a long chain of implications flips take quadratic time, and a solver two calls.
    .work_per_literal = 60,
    // A search by preferences that meets more conflicts takes longer than the calls that it saves.
    .conflicts = 20,
  },
  .domains = {
    // Sweeping an integer takes about as many calls of a solver as testing this many values.
    .most_listed = 64,
    // Proving how far a pattern repeats takes about as long as finding this many models.
    .least_jump = 16,
    // The models in which a period is looked for take up to some 30 MB.
    .most_kept_values = 1000000,
  },
  .count = {
    // The first counter runs alone for about as long as creating a second takes on a large problem.
    .head_start = 20000000,
    // Enumeration gets one turn for this much counting, as it only ever wins small counts.
    .turn = 3000000,
    // Each turn is 5 ms, which is enough to warm the caches.
    .listing_turn = 500000,
    // This is the share of a counter that the problem's shape favours. The others still end a count that
    // takes them a second within ten.
    .likely_share = 5,
    // Listing this many models takes about ten seconds. A larger count is as a rule far larger.
    .most_listed = 20000000,
    // A rival joins only with room for this many of its size, so that it never starves the first.
    .room_per_byte = 8,
    // This many draws share one enumeration, which makes each about as quick as a draw from a counter.
    .spare_draws = 1024,
    // They take at most 2 MB.
    .spare_values = 1 << 18,
  },
};
// clang-format on
