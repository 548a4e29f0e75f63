// With assertions on, the incremental values are checked against the evaluator of the formulas.
#ifndef PLSAT_LOCAL_VERIFICATION_H
#define PLSAT_LOCAL_VERIFICATION_H

#include "local/model.h"

// The graph must be settled. This checks a small model at every call, and a larger one less often.
// It counts as no work, so a search is the same without it.
void pl_verify_now_and_then(local_model *m);

#endif
