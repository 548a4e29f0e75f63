// The space that some boxes leave free, as its maximal rectangles (Jylänki, "A Thousand Ways to
// Pack the Bin", 2010). A box goes to the bottom-left position.
#ifndef PLSAT_LOCAL_SCHEDULE_FREE_SPACE_H
#define PLSAT_LOCAL_SCHEDULE_FREE_SPACE_H

#include "base/array.h"

// On each axis it runs from `low` up to but not including `high`.
typedef struct {
  int64_t low[2], high[2];
} rectangle;

typedef struct {
  rectangle whole;     // Every box lies within it.
  int64_t smallest[2]; // No box is smaller on that axis.
  ARRAY(rectangle) free, made;
} free_space;

void pl_clear_space(context *ctx, free_space *s);
// Moves the box to the first free position, by the first axis and then by the second. It moves back
// on neither axis, and on the second starts no later than `latest`. If there is no such position,
// the box stays and the result is false.
bool pl_fit_box(const free_space *s, rectangle *box, int64_t latest, uint64_t *steps);
// Returns whether the box lay in free space.
bool pl_add_box(context *ctx, free_space *s, rectangle box, uint64_t *steps);

#endif
