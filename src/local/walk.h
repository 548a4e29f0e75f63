// The current state of local search, and one step from it: a move is made, and accepted by the
// Metropolis rule or undone. The walk also keeps the violated constraints and the best solution.
//
// A bandit chooses the kind of each move. An arm's share of the work follows how much it has lately
// gained for its work.
#ifndef PLSAT_LOCAL_WALK_H
#define PLSAT_LOCAL_WALK_H

#include "local/moves/mover.h"

enum { MOST_ARMS = 2 * (VALUE_MOVES + COMPOUND_MOVES + TOUR_MOVES + SCHEDULE_MOVES + ROUTE_MOVES) };

typedef struct {
  const move_kind *kind;
  bool is_focused;
  double gain, work, tries; // These three decay exponentially.
  double rest; // An arm that has earned less than one entry of the table is passed over this often.
} arm;

// A move that breaks a constraint and one that repairs it again gain nothing together. So annealing
// has two bandits, one rewarded for lowering the cost and one for lowering the violation.
typedef enum {
  AIM_AT_ENERGY,    // Its moves start from a random decision, or from anything that is violated.
  AIM_AT_COST,      // They start from a random decision, or from the cost.
  AIM_AT_VIOLATION, // They start from a violated hard constraint.
} bandit_aim;

// An arm is drawn from a table that has this many entries.
enum { ARM_TABLE_SIZE = 1024 };

typedef struct {
  bandit_aim aim;
  arm arms[MOST_ARMS];
  size_t count;
  uint8_t table[ARM_TABLE_SIZE];
} bandit;

typedef struct {
  mover mover;
  index_array violated; // These are the hard constraints and the goals (model.h) that are violated.
  index_array by_kind[DECISION_KINDS];

  int64_t best_cost; // It is NO_LOCAL_COST until the walk has met a solution.
  int64_t *best;     // This has the values of that solution's outputs, by invariant.
  index_array unsaved;
} walk;

#define NO_LOCAL_COST INT64_MAX

// What one step did.
typedef struct {
  bool is_made, is_accepted;
  double change; // of the energy, if it was accepted
} step_result;

// All of these tick. The walk must be closed even if it fails to open.
bool pl_walk_open(walk *w, local_model *m, uint64_t seed);
void pl_walk_close(walk *w);
// Accepts the changes that were made since the last step. The graph must be settled. With
// `rescans`, it does not rely on the trail to know what has changed.
void pl_accept(walk *w, bool rescans);
// Undoes those changes.
void pl_reject(walk *w, graph_state before);
// Settles the graph and accepts the changes, whatever their energy. It undoes them if the derived
// values do not converge.
void pl_force_move(walk *w, graph_state before);
// Accepts a move that raises the energy by at most `threshold`. With `only_looks` it accepts none,
// and says what would have happened.
step_result pl_step(walk *w, bandit *b, double threshold, bool only_looks);
// Computes the energy again, after weights have changed.
void pl_reweigh(walk *w);

// Gives every arm that applies to the walk the same share.
void pl_bandit_open(bandit *b, const walk *w, bandit_aim aim);
// Brings the shares up to date, and decays the arms' statistics.
void pl_bandit_update(bandit *b);

#endif
