// The named variables of a problem, by which its models print themselves. A list copies the names,
// so that a model still keeps no node alive.
#ifndef PLSAT_FORMULA_NAMES_H
#define PLSAT_FORMULA_NAMES_H

#include "base/text.h"
#include "formula/model.h"

// A list does not change once it is made. It has only the oldest few variables. Null is empty.
typedef struct name_list name_list;

// Replaces `*list`, and the caller's share, if the roots reach any further named variable. The
// roots must be pinned. It ticks.
void pl_add_names(context *ctx, name_list **list, const ref *roots, size_t count);
// Writes "{x = true, a = 5}" for the model's `names`, with "..." if some are left out.
void pl_put_model(text *out, const model *m);

#endif
