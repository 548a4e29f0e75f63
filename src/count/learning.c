#include "count/learning.h"

enum {
  // A longer clause seldom implies anything, and rows give many such.
  LONGEST_LEARNT = 60,
  // Then the older half goes. The cache, and not these, is what prunes most of a count.
  MOST_LEARNT = 20000,
  HALF_LIFE = 128, // of a variable's activity, in conflicts; as in sharpSAT
  BUMP = 10,       // of a variable's activity in a conflict, beside 1 for an open clause; likewise
  // Probing may assign each literal of the problem this often, and this many besides: some 30 ms.
  PROBES_PER_LITERAL = 20,
  LEAST_PROBES = 3000000,
};

// A literal that follows from one that did not fail cannot fail either, until there is a new fact.
static bool probe_once(assignment *a, uint8_t *is_safe, uint64_t end) {
  for (lit l = 2; pl_variable(l) <= a->ledger->variables && pl_work_done(a->ctx) < end; l++) {
    if (is_safe[l] || !pl_is_unset(a, l)) continue;
    pl_choose(a, l);
    const bool holds = pl_deduce(a);
    for (size_t i = a->facts; holds && i < a->assigned; i++) is_safe[a->trail[i]] = 1;
    pl_unset(a, a->facts);
    if (holds) continue;

    pl_choose(a, pl_not(l));
    if (!pl_deduce(a)) return false;
    a->facts = a->assigned;
  }
  return true;
}

bool pl_probe_literals(assignment *a) {
  const uint64_t end = pl_work_done(a->ctx) + LEAST_PROBES +
                       PROBES_PER_LITERAL * (a->store.size + a->pairs.items.size);
  bool is_consistent = true;
  for (size_t known = 0; is_consistent && known < a->facts;) {
    uint8_t *const is_safe = NEW(a->ctx, uint8_t, pl_literal_count(a->ledger->variables));
    known = a->facts;
    is_consistent = is_safe && probe_once(a, is_safe, end);
    pl_free(a->ctx, is_safe);
  }
  return is_consistent;
}

static void cite(assignment *a, lit l, size_t before) {
  if (a->is_true[pl_not(l)] && a->origins[pl_variable(l)].place < before)
    PUSH(a->ctx, a->reason, l);
}

// Appends to `a->reason` the constraint's literals that were false before that place on the trail.
static void cite_all(assignment *a, origin why, size_t before) {
  if (why.kind == BY_PAIR) cite(a, why.index, before);
  for (size_t i = 0; why.kind == BY_CLAUSE && (i < 2 || a->store.at[why.index + i]); i++)
    cite(a, a->store.at[why.index + i], before);
  if (why.kind != BY_ROW) return;
  const ledger_row given = a->ledger->rows.at[why.index];
  for (size_t i = 0; i < given.size; i++)
    cite(a, a->ledger->terms.at[given.first + i].literal, before);
  pl_tick_within(a->ctx, given.size / 4);
}

// Moves the reason's new literals to the clause if they precede the choice, and counts the others.
static size_t take_in(assignment *a, size_t choice) {
  size_t later = 0;
  while (a->reason.size) {
    const lit l = POP(a->reason);
    const size_t place = a->origins[pl_variable(l)].place;
    if (a->is_met[pl_variable(l)] || place < a->facts) continue;
    a->is_met[pl_variable(l)] = place >= choice || PUSH(a->ctx, a->clause, l);
    a->activity[pl_variable(l)] += BUMP;
    later += place >= choice;
  }
  return later;
}

// Leaves in `a->clause` the literals from before the choice, and gives the one from after it at the
// first unique implication point; or LIT_FALSE.
static lit resolve(assignment *a, size_t choice) {
  lit point = LIT_FALSE;
  a->clause.size = a->reason.size = 0;
  cite(a, a->conflicting, a->assigned);
  cite_all(a, a->conflict, a->assigned);
  for (size_t open = take_in(a, choice), place = a->assigned; open; open--) {
    while (!a->is_met[pl_variable(a->trail[--place])]) continue;
    point = pl_not(a->trail[place]);
    a->is_met[pl_variable(point)] = 0;
    if (open == 1) break;
    cite_all(a, a->origins[pl_variable(point)], place);
    open += take_in(a, choice);
  }
  for (size_t i = 0; i < a->clause.size; i++) a->is_met[pl_variable(a->clause.at[i])] = 0;
  return point;
}

// Only the reasons since the latest choice are ever read, and those are about to be undone.
static void forget_older_half(assignment *a) {
  size_t from = a->learnt_from;
  for (size_t i = 0; i < a->learnt / 2; i++) from += 2 + pl_clause_size(a->store.at + from + 2) + 1;
  const uint32_t gone = (uint32_t)(from - a->learnt_from);
  for (size_t l = 0; l < pl_literal_count(a->ledger->variables); l++) {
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
  pl_tick_within(a->ctx, a->ledger->variables + a->store.size / 4);
}

// The second watch is the literal that will be undone next. A unit gets the constant for that.
void pl_learn(assignment *a, size_t choice) {
  const lit point = resolve(a, choice);
  if (++a->conflicts % HALF_LIFE == 0)
    for (uint32_t v = 1; v <= a->ledger->variables; v++) a->activity[v] /= 2;
  lit_array *const c = &a->clause;
  if (!point || c->size >= LONGEST_LEARNT || !PUSH(a->ctx, *c, LIT_FALSE) ||
      (c->size == 1 && !PUSH(a->ctx, *c, LIT_FALSE)))
    return;
  LAST(*c) = c->at[0];
  c->at[0] = point;
  for (size_t i = 2; i < c->size; i++) {
    const lit l = c->at[i];
    if (a->origins[pl_variable(l)].place < a->origins[pl_variable(c->at[1])].place) continue;
    c->at[i] = c->at[1];
    c->at[1] = l;
  }

  if (a->learnt >= MOST_LEARNT) forget_older_half(a);
  pl_store_clause(a, c->at, c->size);
  a->learnt++;
}
