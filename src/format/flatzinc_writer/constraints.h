// The constraints of a FlatZinc file: those that must hold, and those that define its variables.
#ifndef PLSAT_FORMAT_FLATZINC_WRITER_CONSTRAINTS_H
#define PLSAT_FORMAT_FLATZINC_WRITER_CONSTRAINTS_H

#include "format/flatzinc_writer/writer.h"

// Surveys the formula, and queues its conjuncts. It declares nothing. It ticks.
void pl_require_in_file(writer *w, ref f);
// Writes all that is queued, and whatever that needs in turn. It ticks.
void pl_write_constraints(writer *w);

#endif
