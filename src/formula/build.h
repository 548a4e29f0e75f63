// The connectives. Each folds constants and identities, then orders its operands, so that equal
// formulas meet in one node.
#ifndef PLSAT_FORMULA_BUILD_H
#define PLSAT_FORMULA_BUILD_H

#include "base/clauses.h"
#include "base/task.h"
#include "formula/graph.h"

// `name` may be null.
ref pl_fresh(context *ctx, const char *name, size_t length);

ref pl_and(context *ctx, ref a, ref b);
ref pl_or(context *ctx, ref a, ref b);
ref pl_xor(context *ctx, ref a, ref b);
ref pl_iff(context *ctx, ref a, ref b);
ref pl_implies(context *ctx, ref a, ref b);
ref pl_ite(context *ctx, ref condition, ref then, ref otherwise);
ref pl_all(context *ctx, const ref *items, size_t count);
ref pl_any(context *ctx, const ref *items, size_t count);

// Clauses as one node, in which variable i stands for `items[i - 1]`. It mentions every item, even
// those that no clause uses. It may pause a task, so there the items must be pinned.
ref pl_clause_set(context *ctx, const ref *items, size_t count, const clauses *over_items);
// A read-only view of the clauses of such a node. It leaves `count` zero.
clauses pl_clauses_of(const context *ctx, ref clause_set);

#endif
