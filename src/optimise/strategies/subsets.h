// A lower bound on the cost of a residue, from disjoint inconsistent subsets of its clauses.
#ifndef PLSAT_OPTIMISE_STRATEGIES_SUBSETS_H
#define PLSAT_OPTIMISE_STRATEGIES_SUBSETS_H

#include "optimise/strategies/residue.h"

// A clause is known by a number: a unit by its literal, then the pairs' halves, then the long ones.
typedef struct {
  lit implied; // of a binary clause
  uint32_t clause;
} watch;

typedef struct {
  context *ctx;
  pool memory;
  // The results.
  int64_t bound;
  int64_t *spare; // by clause: the weight that no subset has used
  lit *trail;     // what the spare units imply
  uint32_t assigned;
  // The work space.
  residue *residue;
  size_t room;    // for pairs and long clauses
  bool has_longs; // among the watches
  uint32_t first_pair, first_long;
  watch *watches;
  uint32_t *starts;  // by twice the literal that sets them off, plus one for the long clauses
  uint32_t *reasons; // by true literal
  uint8_t *is_true, *harmless, *in_subset;
  uint32_t *subset, subset_size;
} subsets;

// Makes room for any residue of `root`. Free `memory` afterwards.
bool pl_subsets_init(context *ctx, subsets *s, const residue *root);
// Sets the results, but stops early at `enough`. Rewrites `r` into an equivalent that has paid
// more.
void pl_find_subsets(subsets *s, residue *r, int64_t enough);

#endif
