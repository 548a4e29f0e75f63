// Formulas as text for people.
#ifndef PLSAT_FORMULA_PRINT_H
#define PLSAT_FORMULA_PRINT_H

#include "formula/integer.h"

// Writes the name of a Boolean variable, an integer variable or a digit.
void pl_put_name(context *ctx, text *out, ref variable);
// These use the notation of the Lua interface, and cut long output short with "...".
void pl_put_formula(context *ctx, text *out, ref f);
void pl_put_integer(context *ctx, text *out, integer a);
// Writes the whole graph below `f` for Graphviz.
void pl_put_dot(context *ctx, text *out, ref f);

// A global's `print` uses these. Text is not copied, and a full printer drops whatever follows.
typedef struct printer printer;
void pl_print_text(printer *p, const char *said);
void pl_print_number(printer *p, wide number);
void pl_print_integer(printer *p, integer a);
void pl_print_formula(printer *p, ref f);
void pl_print_operands(printer *p, const char *before, const node *n, uint32_t from, uint32_t end,
                       const char *after);
bool pl_printer_is_full(const printer *p);

#endif
