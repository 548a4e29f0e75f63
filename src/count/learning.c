#include "count/learning.h"

enum {
  // A longer clause seldom propagates, and rows produce many such clauses.
  LONGEST_LEARNT = 60,
  // At this size the older half is deleted. The cache prunes far more than learnt clauses do.
  MOST_LEARNT = 20000,
  HALF_LIFE = 128, // of a variable's activity, in conflicts; as in sharpSAT
  BUMP = 10,       // added in a conflict, whereas an occurrence adds 1; as in sharpSAT
  // Probing may assign each literal occurrence this often, plus LEAST_PROBES, which is some 30 ms.
  PROBES_PER_LITERAL = 20,
  LEAST_PROBES = 3000000,
};

// A literal implied by one that did not fail cannot fail either, until another literal is fixed.
static bool probe_once(assignment *a, uint8_t *is_safe, uint64_t end) {
  for (lit l = 2; pl_variable(l) <= a->formula->variables && pl_work_done(a->ctx) < end; l++) {
    if (is_safe[l] || !pl_is_unset(a, l)) continue;
    pl_decide_literal(a, l);
    const bool holds = pl_unit_propagate(a);
    for (size_t i = a->fixed; holds && i < a->assigned; i++) is_safe[a->trail[i]] = 1;
    pl_unassign(a, a->fixed);
    if (holds) continue;

    pl_decide_literal(a, pl_not(l));
    if (!pl_unit_propagate(a)) return false;
    a->fixed = a->assigned;
  }
  return true;
}

bool pl_probe_literals(assignment *a) {
  const uint64_t end = pl_work_done(a->ctx) + LEAST_PROBES +
                       PROBES_PER_LITERAL * (a->store.size + a->binaries.items.size);
  bool is_consistent = true;
  for (size_t known = 0; is_consistent && known < a->fixed;) {
    uint8_t *const is_safe = NEW(a->ctx, uint8_t, pl_literal_count(a->formula->variables));
    known = a->fixed;
    is_consistent = is_safe && probe_once(a, is_safe, end);
    pl_free(a->ctx, is_safe);
  }
  return is_consistent;
}

static void add_if_false(assignment *a, lit l, size_t before) {
  if (a->is_true[pl_not(l)] && a->antecedents[pl_variable(l)].place < before)
    PUSH(a->ctx, a->reason, l);
}

// Appends to `a->reason` the constraint's literals that were false before that place on the trail.
static void add_reason(assignment *a, antecedent why, size_t before) {
  if (why.kind == BY_BINARY) add_if_false(a, why.index, before);
  for (size_t i = 0; why.kind == BY_CLAUSE && (i < 2 || a->store.at[why.index + i]); i++)
    add_if_false(a, a->store.at[why.index + i], before);
  if (why.kind != BY_ROW) return;
  const pb_row given = a->formula->rows.at[why.index];
  for (size_t i = 0; i < given.size; i++)
    add_if_false(a, a->formula->terms.at[given.first + i].literal, before);
  pl_tick_within(a->ctx, given.size / 4);
}

// Moves the reason's unseen literals to the clause if they precede the decision. Returns the number
// of the others.
static size_t mark_reason(assignment *a, size_t decision) {
  size_t later = 0;
  while (a->reason.size) {
    const lit l = POP(a->reason);
    const size_t place = a->antecedents[pl_variable(l)].place;
    if (a->is_seen[pl_variable(l)] || place < a->fixed) continue;
    a->is_seen[pl_variable(l)] = place >= decision || PUSH(a->ctx, a->clause, l);
    a->activity[pl_variable(l)] += BUMP;
    later += place >= decision;
  }
  return later;
}

// Leaves in `a->clause` the literals from before the decision. Returns the literal of the first
// unique implication point (UIP), or LIT_FALSE.
static lit resolve(assignment *a, size_t decision) {
  lit uip = LIT_FALSE;
  a->clause.size = a->reason.size = 0;
  add_if_false(a, a->conflicting, a->assigned);
  add_reason(a, a->conflict, a->assigned);
  for (size_t open = mark_reason(a, decision), place = a->assigned; open; open--) {
    while (!a->is_seen[pl_variable(a->trail[--place])]) continue;
    uip = pl_not(a->trail[place]);
    a->is_seen[pl_variable(uip)] = 0;
    if (open == 1) break;
    add_reason(a, a->antecedents[pl_variable(uip)], place);
    open += mark_reason(a, decision);
  }
  for (size_t i = 0; i < a->clause.size; i++) a->is_seen[pl_variable(a->clause.at[i])] = 0;
  return uip;
}

// Moving clauses is safe: only reasons after the latest decision are read, and they go next.
static void forget_older_half(assignment *a) {
  size_t from = a->learnt_from;
  for (size_t i = 0; i < a->learnt / 2; i++) from += 2 + pl_clause_size(a->store.at + from + 2) + 1;
  const uint32_t gone = (uint32_t)(from - a->learnt_from);
  for (size_t l = 0; l < pl_literal_count(a->formula->variables); l++) {
    watch_list *const list = &a->watches[l];
    size_t kept = 0;
    for (size_t i = 0; i < list->size; i++) {
      clause_watch w = list->at[i];
      if (w.clause >= a->learnt_from && w.clause < from) continue;
      w.clause -= w.clause >= from ? gone : 0;
      list->at[kept++] = w;
    }
    list->size = kept;
  }
  for (size_t i = from; i < a->store.size; i++) a->store.at[i - gone] = a->store.at[i];
  a->store.size -= gone;
  a->learnt -= a->learnt / 2;
  pl_tick_within(a->ctx, a->formula->variables + a->store.size / 4);
}

// The second watch is the literal that will be undone next. A unit clause watches the constant.
void pl_learn(assignment *a, size_t decision) {
  const lit uip = resolve(a, decision);
  if (++a->conflicts % HALF_LIFE == 0)
    for (uint32_t v = 1; v <= a->formula->variables; v++) a->activity[v] /= 2;
  lit_array *const c = &a->clause;
  if (!uip || c->size >= LONGEST_LEARNT || !PUSH(a->ctx, *c, LIT_FALSE) ||
      (c->size == 1 && !PUSH(a->ctx, *c, LIT_FALSE)))
    return;
  LAST(*c) = c->at[0];
  c->at[0] = uip;
  for (size_t i = 2; i < c->size; i++) {
    const lit l = c->at[i];
    if (a->antecedents[pl_variable(l)].place < a->antecedents[pl_variable(c->at[1])].place)
      continue;
    c->at[i] = c->at[1];
    c->at[1] = l;
  }

  if (a->learnt >= MOST_LEARNT) forget_older_half(a);
  pl_store_clause(a, c->at, c->size);
  a->learnt++;
}
