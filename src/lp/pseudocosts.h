// A pseudocost is the mean gain in the LP objective for each unit that branching has moved a column
// (Achterberg, Koch and Martin, "Branching rules revisited", 2005).
#ifndef PLSAT_LP_PSEUDOCOSTS_H
#define PLSAT_LP_PSEUDOCOSTS_H

#include "base/context.h"

// There is one for each side of each column: twice its number from 1, plus one for the way down.
// The first two are over all columns.
typedef struct {
  double total, count;
} pseudocost;

static inline void pl_learn_gain(pseudocost *costs, uint32_t side, double gain, double distance) {
  const double least_distance = 1e-3; // keeps a rate finite
  const double rate = MAX(gain, 0) / MAX(distance, least_distance);
  pseudocost *const both[] = {&costs[side], &costs[side & 1U]};
  for (size_t i = 0; i < 2; i++) *both[i] = (pseudocost){both[i]->total + rate, both[i]->count + 1};
}

// `usual` is a typical cost.
static inline double pl_expected_gain(const pseudocost *costs, uint32_t side, double distance,
                                      double usual) {
  const double least_gain = 1e-4; // keeps a product of two gains from losing one of them
  const pseudocost c = costs[costs[side].count > 0 ? side : side & 1U];
  return MAX(c.count > 0 ? c.total / c.count : usual, least_gain * usual) * distance;
}

#endif
