// `element`, and `ite` with it. All of this ticks.
#ifndef PLSAT_MODEL_TRANSLATE_ELEMENTS_H
#define PLSAT_MODEL_TRANSLATE_ELEMENTS_H

#include "model/translate/terms.h"

// Ties the view of a NODE_ELEMENT to its operands.
void pl_define_element(translator *t, ref element);

// Bounds cannot strike single values out of an element's index and items. These two can.

// Whether the number is an element whose equalities are better said of the item that it picks...
bool pl_has_few_picks(const translator *t, ref number);
// ...as this says one, which may be negated.
ref pl_picks_value(context *ctx, ref equality);
// If the equality is of such an element and a variable with digits, states it for each value too.
void pl_equate_by_values(translator *t, obligation o);

#endif
