// The search is DPLL. It scans the clauses instead of watching them, since they are few.
#include "count/definability.h"

#include "base/task.h"

// This many decisions refute the clauses of a parity gate with six inputs.
enum { MOST_DECISIONS = 64 };

static void assign(definability_test *t, lit l) {
  if (PUSH(t->ctx, t->trail, l)) t->is_true[l] = true;
}

static void backtrack(definability_test *t, size_t size) {
  while (t->trail.size > size) t->is_true[POP(t->trail)] = false;
}

// Returns false on a conflict. Otherwise `*open` is a literal of a shortest clause that does not
// hold yet, or LIT_FALSE if they all hold.
static bool propagate(definability_test *t, const clauses *list, lit *open) {
  for (size_t known = SIZE_MAX;
       known != t->trail.size && pl_tick(t->ctx, 1 + list->lits.size / 2);) {
    size_t shortest = SIZE_MAX;
    known = t->trail.size;
    *open = LIT_FALSE;
    for (size_t at = 0; at < list->lits.size; at++) {
      size_t unassigned = 0;
      bool holds = false;
      lit last = LIT_FALSE;
      for (lit l = list->lits.at[at]; l; l = list->lits.at[++at]) {
        holds |= t->is_true[l];
        if (t->is_true[pl_not(l)]) continue;
        unassigned++;
        last = l;
      }
      if (holds || unassigned >= shortest) continue;
      if (!unassigned) return false;
      if (unassigned == 1) {
        assign(t, last);
      } else {
        shortest = unassigned;
        *open = last;
      }
    }
  }
  return true;
}

bool pl_is_definition(definability_test *t, const clauses *struck) {
  bool is_refuted = false;
  t->decisions.size = 0;
  for (unsigned decided = 0; !is_refuted && pl_ok(t->ctx);) {
    lit open = LIT_FALSE;
    if (propagate(t, struck, &open)) {
      if (!open || decided++ == MOST_DECISIONS) break;
      if (PUSH(t->ctx, t->decisions, (uint32_t)t->trail.size)) assign(t, open);
    } else if (t->decisions.size) {
      const lit tried = t->trail.at[LAST(t->decisions)];
      backtrack(t, POP(t->decisions));
      assign(t, pl_not(tried));
    } else {
      is_refuted = true;
    }
  }
  backtrack(t, 0);
  return is_refuted && pl_ok(t->ctx);
}
