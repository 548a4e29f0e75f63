// A reduced decision diagram for "sum >= k" (Abío and others, 2012). Each node remembers the whole
// interval of bounds that it is right for, which merges equal nodes and lets bounds share them.
#ifndef PLSAT_ENCODE_DIAGRAM_H
#define PLSAT_ENCODE_DIAGRAM_H

#include "encode/addends.h"

typedef struct diagram diagram;

// `sum` must be ordered by falling weight.
diagram *pl_diagram_new(sink *s, const addends *sum, bool flip);
void pl_diagram_free(diagram *d);
// A literal that implies "sum >= k".
lit pl_diagram_output(diagram *d, uint64_t k);

double pl_diagram_estimate(const addends *sum, uint64_t k);

#endif
