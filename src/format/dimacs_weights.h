// The weights of WCNF, which may have any size and decimals.
#ifndef PLSAT_FORMAT_DIMACS_WEIGHTS_H
#define PLSAT_FORMAT_DIMACS_WEIGHTS_H

#include "encode/weights.h"
#include "format/scanner.h"

// A zeroed weight is 0. Nearly all weights are plain, and those allocate nothing.
typedef struct {
  bool is_plain; // an integer below 2^63 in magnitude
  wide plain;
  decimal exact; // if it is not plain
} written_weight;

// Reads a word, or fails, saying that `what` was expected.
bool pl_scan_weight(scanner *in, const char *what, written_weight *w);
bool pl_is_lighter(context *ctx, const written_weight *a, const written_weight *b);

static inline bool pl_is_negative(const written_weight *w) {
  return w->is_plain ? w->plain < 0 : w->exact.digits.is_negative;
}

#endif
