// Variables that a rule makes a multiple of another atom, plus a constant. Sums get that atom in
// their place, so that they cancel and divide as if the model had been written so.
#ifndef PLSAT_PROPAGATE_ALIASES_H
#define PLSAT_PROPAGATE_ALIASES_H

#include "propagate/translation.h"

// For a NODE_EQUALS that always holds. If it makes an alias, leaves in `l` the sum that is 0, which
// the caller must still require as it is.
bool pl_note_alias(translator *t, ref f, linear *l);
void pl_replace_aliases(const translator *t, linear *l);

#endif
