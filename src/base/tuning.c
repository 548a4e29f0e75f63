#include "base/tuning.h"

// clang-format off
const tuning pl_default_tuning = {
  .schedule = {
    // A millisecond: enough to warm a strategy's cache, and a quick strategy still wins quickly.
    .turn = 100000,
    // For one independent part before the next: long enough for all its strategies to have turns.
    .round = 2000000,
    // Most instances are easy for the core search. It runs alone until the others' set-up, which
    // is linear in the instance, is a small part of the whole.
    .head_start = 300000,
    .head_start_per_literal = 40,
    // Of that, for the descent on a program. It settles fewer problems alone than the cores do.
    .integer_head_start = 1.0 / 3,
    // An exhaustive search that is forecast to end within this, some 20 s, is worth backing.
    .reach = 2e9,
    // Tests leave some out, to try the others alone.
    .left_out = 0,
  },
  // A strategy's claim on turns, where 1 is ordinary. None is ever 0, as forecasts are crude.
  .share = {
    .dominant = 10,   // its bound has left little to prove, and only it has one
    .finishing = 4,   // its end is within reach, so it gets about as much as all the others
    .leading = 3,     // it has the best lower bound, which makes it the likeliest to finish
    .stalled = 0.5,   // it finds no better model, but may yet prove that there is none
    .trailing = 0.3,  // three such strategies together cost less than one ordinary one
    .idle = 0.1,      // it has shown no sign of use, and the others should hardly notice it
  },
  .presolve = {
    // A solver takes some 150 bytes for each number up to the highest. Past this many unused
    // ones, that outweighs the pass that renumbers the rest.
    .unused_variables = 100000,
    // A part has a set-up cost of its own, which exceeds the search below this many variables...
    .tiny_part = 16,
    // ...so such parts are solved together, up to a size at which their times do not multiply.
    .batch = 500,
    // Each part holds fibers and solvers at once, so "tiny" grows to keep their number down.
    .most_parts = 1000,
    // Literals. The search settles a smaller instance in less time than the steps take to set up.
    .least_size = 100,
    // For one step in one round: a few passes over the instance, and a millisecond.
    .work = 100000,
    .work_per_literal = 5,
    // A step that keeps fixing variables goes on: each costs every strategy more than this to load.
    .work_per_value = 200,
    // Of the size. A round that gains less is not worth another.
    .least_gain = 0.03,
    // Each round eliminates variables that are not neighbours, so a chain shrinks by a share only.
    .most_rounds = 8,
    // Of the equations modulo 2, which are dense: 2 MB.
    .parity_words = 1 << 18,
  },
  .cores = {
    // A call costs at least its assumptions, so from here on one call for each core is quadratic.
    .many_goals = 1000,
    // Goals that clash under propagation are mostly neighbours in the input. Two windows are
    // probed at once, so that a core may straddle them.
    .window = 64,
    // What shrinking an easy core, or exhausting new goals, may always take: a hundredth of a second.
    .tidying_work = 1000000,
    // Shrinking takes a call for each goal, so it gets many times the work that found an easy core...
    .shrink_easy_factor = 20,
    // ...but a few times that of a hard one, so that the search stays a fair part of the whole.
    .shrink_factor = 3,
    // A needless goal is mostly refuted at once by the clauses just learnt.
    .shrink_conflicts = 200,
    // Each success raises the bound, so this is worth more than dropping one goal.
    .exhaust_conflicts = 500,
    // Conflicts. CaDiCaL first simplifies after as many, so it has no edge on an easier call.
    .hard_call = 2000,
    // Clauses for all rows: some 200 MB, and a second to load.
    .largest_counters = 2e6,
  },
  .groups = {
    // Probing every goal is quadratic at worst. It gets enough to finish on small instances, and
    // beyond that what the head start allows.
    .work = 3000000,
    .work_per_literal = 40,
    // So is the graph of conflicts: 16 MB, and then in step with the instance.
    .edges = 1000000,
    .edges_per_literal = 4,
  },
  .local_search = {
    // The best of this many is in the top tenth 19 times in 20 (Cai, "Balance between complexity
    // and quality", 2015), at a constant cost.
    .samples = 30,
    // A random flip now and then breaks the cycles that penalties alone do not.
    .noise_one_in = 20,
    // An offer is checked in full, so a descent makes only this many for each pass over the variables.
    .offers_per_sweep = 16,
    // Flips without a record before a restart: time for penalties to reshape a small instance.
    .patience = 20000,
    // For each step of the decay below, beside a round: about one descent from a fresh start.
    .work_per_term = 10,
    // Its records come early or rarely, so three fruitless rounds of work bring it down to trailing.
    .decay = 0.7,
  },
  .improve = {
    // Mending one clause is a local move; one that takes a real search is better left for another.
    .mend_conflicts = 100,
    // Each frees one more clause that stood in the way. After a few the move can hardly pay.
    .mend_attempts = 4,
    // A phase of mending has time to try the broken clauses, but ends within a round.
    .mend_work_per_clause = 2000,
    .most_mend_work = 2000000,
    // For the first demand of a lower cost. Each later one gets this many more, so one must finish.
    .demand_conflicts = 1000,
    // Clauses. Past this the bound on the cost slows every move, and takes some 100 MB.
    .largest_counter = 1000000,
  },
  .vicinities = {
    // For one: a twentieth of a second, and several times what it takes to make it.
    .work = 5000000,
    .work_per_literal = 10,
    // Of the variables, at first.
    .first_size = 0.1,
    // After one that is settled; one that is not shrinks as much. So about half are settled.
    .growth = 1.3,
    // Its share halves in some five that find nothing.
    .decay = 0.87,
  },
  .quantities = {
    // Of the variables. With fewer digits than that, the other strategies know the problem better.
    .least_saving = 0.25,
  },
  .clique = {
    // Its two tables of bits are then 2 MB each, and ordering the vertices takes a tenth of a second.
    .most_vertices = 4096,
  },
  .branch = {
    // The first decisions are made before any pseudocost is known, so they are soon made again.
    .first_restart = 300,
    // All the abandoned trees together are then a third of the last.
    .restart_growth = 4,
    // Nodes. Dropping slack rows rebuilds the columns, which costs about as much as one node.
    .purge_every = 50,
    // The dual bound rises most in the first pivots, and strong branching needs only its trend.
    .trial_pivots = 25,
    // The method takes a small multiple of the columns, so far more than that means it is cycling.
    .node_pivots = 1000,
    .node_pivots_per_column = 20,
    // Variables to try out at one node; the pseudocosts of the rest come from later nodes.
    .most_trials = 12,
    // Cuts at the root serve the whole tree, but tail off. Any other node gets one round.
    .root_cut_rounds = 30,
    // Columns. Such a cut has a good part of them, and past this few are short enough to keep.
    .widest_for_gomory = 3000,
    // Of the mean cost: a round of cuts that gains less has tailed off.
    .least_cut_gain = 1e-3,
    // Setting a variable to 1 decides far more in a covering or a packing than setting it to 0,
    // so a dive leans that way.
    .round_up_from = 0.3,
    // With this much of the tree done, the end is some twenty times the work so far...
    .visible_progress = 0.05,
    // ...and with this much it is nearer than the end of a fresh tree is likely to be.
    .progress_worth_keeping = 0.1,
    // Of the variables. All the engines that take over from each other then have twice the first's size.
    .fixed_for_renewal = 0.5,
  },
  .lp = {
    // Each pivot and each node passes over the columns, and each separation over the terms.
    // Past these, a node takes longer than a round.
    .most_columns = 500000,
    .most_terms = 2000000,
    // Entries: some 100 MB, and some milliseconds for each pivot.
    .largest_factors = 1500000,
    // A row that was slack at one purge is often tight again in the next subtree.
    .idle_purges = 2,
    // Each divisor costs a pass over the row, and so does each of its halves (Marchand and
    // Wolsey, 2001).
    .most_divisors = 8,
    .halvings = 3,
    // To the basis, before it is factored again in any case. Rounding errors grow slowly.
    .most_changes = 200,
    // A shallower cut hardly moves the bound, but slows every pivot.
    .least_cut_depth = 1e-2,
    // Rounding errors past this would pass for fractions, so the basis is factored afresh.
    .most_drift = 1e-5,
  },
  .descend = {
    // A long stride is worth having only if it is easy.
    .stride_conflicts = 100,
    // A fifth of a second: some thousands of conflicts, and so several of the longer restarts.
    .patience = 20000000,
  },
  .lowering = {
    // Some milliseconds of crawling: about what it takes to load a lowering.
    .first_slow_rounds = 500,
    // A conflict among adders takes about this much.
    .work_per_conflict = 2000,
    // Full adders: some 20 MB. Clauses would not get far on more.
    .largest = 20000,
  },
  .neighbourhoods = {
    // Many small searches find more than a few large ones.
    .conflicts = 100,
    // Of the logarithm of the odds: ten outcomes in a row change the size by a factor of e.
    .adaptation = 0.1,
    // Its share halves in some thirty searches that find nothing.
    .decay = 0.98,
  },
  .guide = {
    // Most questions are settled by propagation within a millisecond, and need no relaxation.
    .first_turn = 100000,
    // Conflicts. The first decisions are made before any pseudocost is known.
    .first_restart = 100,
    // Of more violated rows than this, those under a quarter as deep as the deepest must wait.
    .few_rows = 100,
    .shallow = 0.25,
    // Fewer would take many passes over the stock to fill a small basis.
    .rows_per_round = 200,
    // A dive that must go back more often than this is no dive.
    .dive_conflicts = 10,
    // Each cut that stays tight is a dense row of the factors...
    .cuts_per_round = 50,
    // ...and a long one is passed over at every pivot.
    .longest_cut = 500,
    // After a restart the bounds are tighter, which makes for a few new cuts.
    .later_cut_rounds = 3,
    // In the units of the columns. A shallower cut is within the reach of rounding errors.
    .least_cut_depth = 1e-4,
    // Of the gap: a round of cuts that gains less has tailed off.
    .least_cut_gain = 1e-2,
    // Trials of a side before its pseudocost is believed.
    .reliable = 2,
    // Of all pivots. Trials pay at the top of a large tree, and must not eat a small one.
    .trial_share = 0.5,
    // Of the bits in the domains. It makes for a few rebuildings at the most.
    .rebuild = 0.6,
    // Of the work of the last tree.
    .neighbourhood_share = 0.25,
    // Bounding a term of the objective takes a solution for each of its bits, and with more terms
    // than this their bounds leave each other too much room.
    .few_costs = 4,
    // Of the gap. A relaxation that closes less prunes too late to pay for its pivots.
    .decisive_lead = 0.33,
    // With this much, reduced costs fix most columns, and the tree is small.
    .dominant_lead = 0.85,
  },
  .preferences = {
    // In a fixed order that is not the problem's own, a conflict can undo most of the assignment.
    // So a first turn is as many conflicts as would redo this many variables, about 30 ms...
    .redone = 500000,
    // ...and on a huge problem, enough for a few flaws.
    .least_conflicts = 10,
    // Times a turn with wishes: the solver's turn on its own. A hard problem then takes half as long again as to solve.
    .own_turns = 4,
  },
  .hint = {
    // Completing a hint that takes more is a search of its own, and may be in vain.
    .conflicts = 10000,
    // For finding the flaws one by one, each of which takes a pass over the hint: a third of a second.
    .work = 30000000,
    // Then it is followed in order for this many first turns, a few seconds. In any other order one
    // repair breaks the next value, and half of them change.
    .first_turns = 200,
  },
  .sample = {
    // The second turn. Row by row, a tile map meets a conflict every few cells at the most.
    .conflicts = 1000,
    .preferences_per_conflict = 4,
  },
  .listing = {
    // Models that a cube rules out one by one. Each cube takes one call more than it has models, and
    // states its whole path.
    .most_blocked = 64,
  },
  .backbone = {
    // Candidates. Preparing to flip them costs about as much as this many calls of a solver.
    .fewest_flipped = 30,
    // Along a long chain of implications flips take quadratic time, and a solver two calls.
    .work_per_literal = 60,
  },
  .count = {
    // For the first reckoner, before others are made: about what making one takes on a large problem.
    .head_start = 20000000,
    // Long enough for the processor's caches to be warm.
    .turn = 3000000,
    // Listing gets one of these for each of those. It only ever wins small counts.
    .listing_turn = 500000,
    // Times the turn, for one that the problem's shape favours. The others still end a count that
    // takes them a second within ten.
    .likely_share = 5,
    // About ten seconds of it. A count that is larger is far larger, as a rule.
    .most_listed = 20000000,
    // A rival joins only with room for this many of its size, so that it never starves the first.
    .room_per_byte = 8,
  },
};
// clang-format on
