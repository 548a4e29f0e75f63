#include "count/assignment.h"

void pl_assignment_free(assignment *a) {
  context *const ctx = a->ctx;
  if (!ctx) return;
  pl_arena_free(ctx, &a->lists);
  RELEASE(ctx, a->store, a->clause_starts);
  pl_runs_free(ctx, &a->binaries);
  pl_runs_free(ctx, &a->occurrences);
  pl_runs_free(ctx, &a->terms);
  RELEASE(ctx, a->waiting_rows, a->clause, a->reason);
  pl_pool_free(ctx, &a->owned);
  *a = (assignment){0};
}

void pl_store_clause(assignment *a, const lit *lits, size_t size) {
  const uint32_t start = (uint32_t)a->store.size;
  if (a->store.size + size >= UINT32_MAX) pl_fail_memory(a->ctx);
  if (!pl_ok(a->ctx) || !RESERVE(a->ctx, a->store, start + size + 1)) return;
  APPEND(a->ctx, a->store, lits, size);
  PUSH(a->ctx, a->store, LIT_FALSE);
  for (size_t i = 0; i < 2; i++)
    PUSH_IN(a->ctx, a->lists, a->watches[lits[i]], (clause_watch){start, lits[1 - i]});
}

// Copies the clause to `a->clause` without duplicate literals. Returns false for a tautology.
static bool normalise_clause(assignment *a, const lit *given) {
  bool is_needed = true;
  a->clause.size = 0;
  for (; *given; given++) {
    uint8_t *const seen = &a->is_seen[pl_variable(*given)];
    const uint8_t sign = pl_negated(*given) ? 2 : 1;
    is_needed &= !*seen || *seen == sign;
    if (!*seen && PUSH(a->ctx, a->clause, *given)) *seen = sign;
  }
  for (size_t i = 0; i < a->clause.size; i++) a->is_seen[pl_variable(a->clause.at[i])] = 0;
  return is_needed && pl_ok(a->ctx);
}

// Returns false if the unit clauses conflict or a clause is empty.
static bool load_clauses(assignment *a, size_t literals) {
  context *const ctx = a->ctx;
  const clauses *const given = &a->formula->clauses;
  index_array binaries = {0}, occurrences = {0};
  bool is_consistent = true;
  for (size_t at = 0; at < given->lits.size && pl_tick(ctx, 5); at = pl_next_clause(given, at)) {
    if (!normalise_clause(a, given->lits.at + at)) continue;
    const lit *const lits = a->clause.at;
    const size_t size = a->clause.size;
    if (size == 1 && pl_is_unset(a, *lits)) pl_decide_literal(a, *lits);
    is_consistent &= size > 1 || (size && a->is_true[*lits]);
    for (size_t i = 0; size == 2 && i < 2; i++)
      pl_enter_in_run(ctx, &binaries, lits[i], lits[1 - i]);
    if (size < 3) continue;

    for (size_t i = 0; i < size; i++)
      pl_enter_in_run(ctx, &occurrences, lits[i], (uint32_t)a->clause_starts.size);
    PUSH(ctx, a->clause_starts, (uint32_t)a->store.size);
    pl_store_clause(a, lits, size);
  }
  pl_build_runs(ctx, &a->binaries, literals, &binaries);
  pl_build_runs(ctx, &a->occurrences, literals, &occurrences);
  a->learnt_from = a->store.size;
  return is_consistent;
}

static void wake_row(assignment *a, uint32_t index) {
  row_state *const r = &a->rows[index];
  if (r->is_waiting || r->slack >= r->widest) return;
  r->is_waiting = true;
  a->waiting_rows.at[a->waiting_rows.size++] = index;
}

static void load_rows(assignment *a, size_t literals) {
  const pb_formula *const l = a->formula;
  index_array terms = {0};
  for (uint32_t index = 0; index < l->rows.size && pl_tick(a->ctx, l->rows.at[index].size);
       index++) {
    const pb_row given = l->rows.at[index];
    row_state *const r = &a->rows[index];
    wide reach = 0;
    r->slack = -(wide)given.degree;
    for (size_t i = given.first; i < given.first + given.size; i++) {
      const row_term t = l->terms.at[i];
      reach = (t.continues ? reach : 0) + t.weight;
      r->widest = MAX(r->widest, t.literal == LIT_FALSE ? 0 : reach);
      r->slack += t.weight;
      a->row_of[i] = index;
      pl_enter_in_run(a->ctx, &terms, t.literal, (uint32_t)i);
    }
    wake_row(a, index);
  }
  pl_build_runs(a->ctx, &a->terms, literals, &terms);
}

bool pl_assignment_open(context *ctx, assignment *a, const pb_formula *l) {
  const size_t variables = (size_t)l->variables + 1, literals = pl_literal_count(l->variables);
  *a = (assignment){.ctx = ctx, .formula = l};
  a->is_true = TAKE(ctx, a->owned, uint8_t, literals);
  a->watches = TAKE(ctx, a->owned, watch_list, literals);
  a->antecedents = TAKE(ctx, a->owned, antecedent, variables);
  a->is_seen = TAKE(ctx, a->owned, uint8_t, variables);
  a->activity = TAKE(ctx, a->owned, uint32_t, variables);
  a->trail = TAKE(ctx, a->owned, lit, variables);
  a->row_of = TAKE(ctx, a->owned, uint32_t, l->terms.size);
  a->rows = TAKE(ctx, a->owned, row_state, l->rows.size);
  if (!pl_ok(ctx) || !RESERVE(ctx, a->waiting_rows, l->rows.size)) return false;

  pl_decide_literal(a, LIT_TRUE);
  bool is_consistent = load_clauses(a, literals);
  load_rows(a, literals);
  is_consistent = is_consistent && pl_ok(ctx) && pl_unit_propagate(a);
  a->fixed = a->assigned;
  return is_consistent;
}

uint64_t pl_row_need(const assignment *a, uint32_t index) {
  const pb_row given = a->formula->rows.at[index];
  const row_term *const terms = a->formula->terms.at + given.first;
  uint64_t need = given.degree;
  for (size_t i = 0; i < given.size && need; i++)
    if (a->is_true[terms[i].literal]) need -= MIN(need, terms[i].weight);
  pl_tick_within(a->ctx, given.size / 4);
  return need;
}

bool pl_is_needed(const assignment *a, lit l) {
  for (const lit *other = pl_run_start(&a->binaries, l); other < pl_run_end(&a->binaries, l);
       other++)
    if (!a->is_true[*other]) return true;
  for (const uint32_t *n = pl_run_start(&a->occurrences, l); n < pl_run_end(&a->occurrences, l);
       n++)
    if (!pl_numbered_clause_holds(a, *n)) return true;
  for (const uint32_t *i = pl_run_start(&a->terms, l); i < pl_run_end(&a->terms, l); i++)
    if (pl_row_need(a, a->row_of[*i])) return true;
  return false;
}

static bool refute(assignment *a, antecedent why, lit falsified) {
  a->conflict = why;
  a->conflicting = falsified;
  return false;
}

static bool visit_binaries(assignment *a, lit falsified) {
  const uint32_t *const end = pl_run_end(&a->binaries, falsified);
  for (const lit *other = pl_run_start(&a->binaries, falsified); other < end; other++) {
    if (a->is_true[*other]) continue;
    if (a->is_true[pl_not(*other)]) return refute(a, (antecedent){BY_BINARY, falsified}, *other);
    pl_set(a, *other, (antecedent){BY_BINARY, falsified});
  }
  return true;
}

// Returns whether the clause keeps watching the falsified literal.
static bool visit_clause(assignment *a, clause_watch *w, lit falsified, bool *is_consistent) {
  lit *const c = a->store.at + w->clause;
  w->blocker = c[0] ^ c[1] ^ falsified;
  if (a->is_true[w->blocker]) return true;
  lit *open = c + 2;
  while (*open && a->is_true[pl_not(*open)]) open++;
  if (*open && PUSH_IN(a->ctx, a->lists, a->watches[*open], *w)) {
    c[0] = w->blocker;
    c[1] = *open;
    *open = falsified;
    return false;
  }

  const antecedent why = {BY_CLAUSE, w->clause};
  a->learnt_uses += w->clause >= a->learnt_from;
  if (*open || a->is_true[pl_not(w->blocker)])
    *is_consistent = refute(a, why, LIT_FALSE);
  else
    pl_set(a, w->blocker, why);
  return true;
}

static bool visit_clauses(assignment *a, lit falsified) {
  watch_list *const list = &a->watches[falsified];
  bool is_consistent = true;
  size_t kept = 0;
  for (size_t i = 0; i < list->size; i++) {
    clause_watch w = list->at[i];
    if (!is_consistent || a->is_true[w.blocker] || visit_clause(a, &w, falsified, &is_consistent))
      list->at[kept++] = w;
  }
  pl_tick_within(a->ctx, list->size);
  list->size = kept;
  return is_consistent;
}

// Falsifying a bound literal also falsifies the stronger ones before it, so their weights add up.
static bool visit_row(assignment *a, uint32_t index) {
  const pb_row given = a->formula->rows.at[index];
  const wide slack = a->rows[index].slack;
  if (slack < 0) return refute(a, (antecedent){BY_ROW, index}, LIT_FALSE);
  wide at_stake = 0;
  for (size_t i = given.first; i < given.first + given.size; i++) {
    const row_term t = a->formula->terms.at[i];
    if (!t.continues) at_stake = 0;
    if (!pl_is_unset(a, t.literal)) continue;
    at_stake += t.weight;
    if (at_stake > slack) pl_set(a, t.literal, (antecedent){BY_ROW, index});
  }
  pl_tick_within(a->ctx, given.size / 4);
  return true;
}

static void change_slacks(assignment *a, lit l, bool is_falsified) {
  const uint32_t *const end = pl_run_end(&a->terms, l);
  for (const uint32_t *i = pl_run_start(&a->terms, l); i < end; i++) {
    const wide weight = a->formula->terms.at[*i].weight;
    a->rows[a->row_of[*i]].slack += is_falsified ? -weight : weight;
    if (is_falsified) wake_row(a, a->row_of[*i]);
  }
}

// Visiting a row takes a pass over its terms, so clauses are propagated first.
bool pl_unit_propagate(assignment *a) {
  bool is_consistent = true;
  while (is_consistent && pl_tick(a->ctx, 3)) {
    if (a->propagated < a->assigned) {
      const lit falsified = pl_not(a->trail[a->propagated++]);
      change_slacks(a, falsified, true);
      is_consistent = visit_binaries(a, falsified) && visit_clauses(a, falsified);
    } else if (a->waiting_rows.size) {
      const uint32_t index = POP(a->waiting_rows);
      a->rows[index].is_waiting = false;
      is_consistent = visit_row(a, index);
    } else {
      return true;
    }
  }
  return false;
}

void pl_unassign(assignment *a, size_t assigned) {
  assert(assigned >= a->fixed);
  while (a->waiting_rows.size) a->rows[POP(a->waiting_rows)].is_waiting = false;
  for (; a->propagated > assigned; a->propagated--)
    change_slacks(a, pl_not(a->trail[a->propagated - 1]), false);
  while (a->assigned > assigned) a->is_true[a->trail[--a->assigned]] = 0;
}

bool pl_assume(assignment *a, const ref_array *formulas) {
  for (size_t i = 0; i < formulas->size; i++) {
    const lit l = pl_literal_of(&a->formula->encoder, formulas->at[i]);
    if (a->is_true[pl_not(l)]) return false;
    if (!a->is_true[l]) pl_decide_literal(a, l);
  }
  return pl_unit_propagate(a);
}
