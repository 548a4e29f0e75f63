// Global constraints, as the predicates that their tables describe.
#ifndef PLSAT_FORMAT_FLATZINC_WRITER_GLOBALS_H
#define PLSAT_FORMAT_FLATZINC_WRITER_GLOBALS_H

#include "format/flatzinc_writer/writer.h"

// States a NODE_GLOBAL that is not negated, or defines `holds` by it. It ticks.
void pl_write_global(writer *w, ref f, identifier holds);

#endif
