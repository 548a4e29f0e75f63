// The nonlinear operators. Each is one node, unless it folds to something simpler. A result is
// undefined where an operand that it uses is undefined.
#ifndef PLSAT_FORMULA_OPERATORS_H
#define PLSAT_FORMULA_OPERATORS_H

#include "formula/integer.h"

integer pl_integer_multiply(context *ctx, integer a, integer b);
// These round as Lua's `//` and `%` do, and are undefined where `b` is 0. There the node itself
// divides by 1.
integer pl_integer_divide(context *ctx, integer a, integer b);
integer pl_integer_modulo(context *ctx, integer a, integer b);
// The binary digit of `a` that is worth 2 to the power `place`, stated as a division and a
// remainder.
integer pl_integer_digit(context *ctx, integer a, uint64_t place);
// Both need at least one item.
integer pl_integer_max(context *ctx, const integer *items, size_t count);
integer pl_integer_min(context *ctx, const integer *items, size_t count);
integer pl_integer_abs(context *ctx, integer a);
// `items[index - 1]`, and undefined where there is no such item.
integer pl_integer_element(context *ctx, integer index, const integer *items, size_t count);
integer pl_integer_ite(context *ctx, ref condition, integer then, integer otherwise);

// The NODE_REMAINDER for a NODE_QUOTIENT, and the other way round.
integer pl_other_half(context *ctx, ref division);
// Restates "extreme >= offset" on the operands of a NODE_MAX, NODE_MIN or NODE_ABS.
ref pl_reached_by_operands(context *ctx, ref extreme, uint64_t offset);
// The formula that says that a NODE_ELEMENT picks its operand `i`, from 1.
ref pl_picks(context *ctx, ref element, uint32_t i);

#endif
