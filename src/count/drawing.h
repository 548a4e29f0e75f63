// Uniform sampling from a component counter, as in SPUR (Achlioptas, Hammoudeh and Theodoropoulos,
// 2018). The draw goes down the counter's own search tree. At each decision it takes a branch with
// a probability in proportion to that branch's count, and it draws each component independently.
// The counts are exact and mostly in the cache, so a draw is far quicker than the first count.
#ifndef PLSAT_COUNT_DRAWING_H
#define PLSAT_COUNT_DRAWING_H

#include "count/component_counter.h"

// Sets a value for each counted variable. There must be a model under `assumed`. It may pause.
void pl_draw_assignment(component_counter *x, const ref_array *assumed, uint64_t *random,
                        uint8_t *values);

#endif
