// Comparisons, sums and operators, as FlatZinc's standard predicates on integers. These tick.
#ifndef PLSAT_FORMAT_FLATZINC_WRITER_ARITHMETIC_H
#define PLSAT_FORMAT_FLATZINC_WRITER_ARITHMETIC_H

#include "format/flatzinc_writer/writer.h"

// States a NODE_AT_LEAST or a NODE_EQUALS, which may be negated, or defines `holds` by it.
void pl_write_comparison(writer *w, ref f, identifier holds);
// The definition is a DEFINE_ATOM or a DEFINE_VIEW.
void pl_define_integer(writer *w, definition d);
// Restates a NODE_BIT by division. The result has not been surveyed.
ref pl_bit_by_division(context *ctx, ref bit);

#endif
