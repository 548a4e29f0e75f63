// The assignment is a patch over the base model: a variable that it leaves open has its value
// there. Propagation keeps the clauses of two whole, so only longer ones and rows are mended.
#include "search/flips.h"

#include "count/assignment.h"
#include "optimise/tuning.h"

struct flipper {
  context *ctx;
  ledger ledger;
  assignment assignment;
  uint8_t *in_base, *has_held; // by literal; the second in any patch that was a model
};

void pl_flipper_free(flipper *f) {
  if (!f) return;
  pl_assignment_free(&f->assignment);
  pl_ledger_free(f->ctx, &f->ledger);
  pl_free(f->ctx, f->in_base);
  pl_free(f->ctx, f->has_held);
  pl_free(f->ctx, f);
}

static size_t literal_count(const flipper *f) { return 2 * ((size_t)f->ledger.variables + 1); }

static flipper *new_flipper(context *ctx, ledger_subject given) {
  flipper *const f = NEW(ctx, flipper, 1);
  if (!f) return NULL;
  f->ctx = ctx;
  pl_write_ledger(ctx, &f->ledger, given);
  if (pl_ok(ctx) && !pl_assignment_open(ctx, &f->assignment, &f->ledger)) pl_fail_check(ctx);
  f->in_base = NEW(ctx, uint8_t, literal_count(f));
  f->has_held = NEW(ctx, uint8_t, literal_count(f));
  if (pl_ok(ctx)) return f;
  pl_flipper_free(f);
  return NULL;
}

// Or else its negation. False if both conflict.
static bool try_choice(assignment *a, lit l) {
  const size_t before = a->assigned;
  pl_choose(a, l);
  if (pl_deduce(a)) return true;
  pl_unset(a, before);
  pl_choose(a, pl_not(l));
  return pl_deduce(a);
}

// The model settles nearly every helper. It may guess the rest wrong.
static bool take_base(flipper *f, const model *m) {
  assignment *const a = &f->assignment;
  lit *const literals = pl_literals_in(m, &f->ledger.encoder);
  for (uint32_t v = 1; literals && v <= f->ledger.variables; v++)
    if (literals[v] && pl_is_unset(a, literals[v])) pl_choose(a, literals[v]);
  pl_free(f->ctx, literals);

  bool is_model = pl_deduce(a);
  for (lit l = LIT_TRUE; is_model && l < literal_count(f); l += 2)
    is_model = !pl_is_unset(a, l) || try_choice(a, l);
  for (size_t l = 0; l < literal_count(f); l++) f->has_held[l] = f->in_base[l] = a->is_true[l];
  pl_unset(a, a->facts);
  return is_model;
}

static bool holds(const flipper *f, lit l) {
  const uint8_t *const is_true = f->assignment.is_true;
  return is_true[l] || (f->in_base[l] && !is_true[pl_not(l)]);
}

// Each gives a literal that would help, or LIT_FALSE if the constraint holds.

static lit remedy_for_clause(const flipper *f, uint32_t number) {
  lit helpful = LIT_FALSE;
  for (const lit *l = pl_numbered_clause(&f->assignment, number); *l; l++) {
    if (holds(f, *l)) return LIT_FALSE;
    if (pl_is_unset(&f->assignment, *l) && (!helpful || !f->has_held[*l])) helpful = *l;
  }
  return helpful;
}

static lit remedy_for_row(const flipper *f, uint32_t index) {
  const ledger_row given = f->ledger.rows.at[index];
  uint64_t need = given.degree;
  lit helpful = LIT_FALSE;
  for (size_t i = given.first; i < given.first + given.size && need; i++) {
    const row_term t = f->ledger.terms.at[i];
    if (holds(f, t.literal))
      need -= MIN(need, t.weight);
    else if (pl_is_unset(&f->assignment, t.literal))
      helpful = t.literal;
  }
  pl_spend(f->ctx, given.size / 4);
  return need ? helpful : LIT_FALSE;
}

// A constraint that is mended with the help of the base is met again if that literal is lost.
static bool mend_around(flipper *f, lit lost) {
  assignment *const a = &f->assignment;
  lit helpful = LIT_FALSE;
  const uint32_t *const end = pl_run_end(&a->occurrences, lost);
  pl_spend(f->ctx, (size_t)(end - pl_run_start(&a->occurrences, lost)));
  for (const uint32_t *n = pl_run_start(&a->occurrences, lost); n < end; n++)
    while ((helpful = remedy_for_clause(f, *n)))
      if (!try_choice(a, helpful)) return false;
  for (const uint32_t *i = pl_run_start(&a->terms, lost); i < pl_run_end(&a->terms, lost); i++)
    while ((helpful = remedy_for_row(f, a->row_of[*i])))
      if (!try_choice(a, helpful)) return false;
  return true;
}

// A candidate that propagation proves stays assigned.
static void flip(flipper *f, lit candidate) {
  assignment *const a = &f->assignment;
  const size_t before = a->assigned;
  bool is_model = try_choice(a, pl_not(candidate));
  if (a->is_true[candidate]) return;

  for (size_t i = before; is_model && i < a->assigned; i++)
    is_model = f->in_base[a->trail[i]] || mend_around(f, pl_not(a->trail[i]));
  for (size_t i = before; is_model && i < a->assigned; i++) f->has_held[a->trail[i]] = 1;
  pl_unset(a, before);
}

static void judge(flipper *f, const ref_array *assumed, const ref_array *candidates,
                  uint8_t *verdicts) {
  assignment *const a = &f->assignment;
  const encoder *const e = &f->ledger.encoder;
  const uint64_t end =
      pl_work_done(f->ctx) + pl_tuning(f->ctx)->backbone.work_per_literal *
                                 (a->store.size + a->pairs.items.size + a->terms.items.size);
  for (size_t i = 0; i < assumed->size; i++)
    if (pl_is_unset(a, pl_literal_of(e, assumed->at[i])))
      pl_choose(a, pl_literal_of(e, assumed->at[i]));
  pl_deduce(a);

  for (size_t i = 0; i < candidates->size && pl_tick(f->ctx, 1) && pl_work_done(f->ctx) < end;
       i++) {
    const lit l = pl_literal_of(e, candidates->at[i]);
    if (!f->has_held[pl_not(l)] && pl_is_unset(a, l)) flip(f, l);
  }
  for (size_t i = 0; i < candidates->size && pl_ok(f->ctx); i++) {
    const lit l = pl_literal_of(e, candidates->at[i]);
    assert(f->in_base[l]);
    verdicts[i] = f->has_held[pl_not(l)] ? VERDICT_FREE
                  : a->is_true[l]        ? VERDICT_FORCED
                                         : VERDICT_OPEN;
  }
  pl_unset(a, a->facts);
}

void pl_flip_candidates(flipper **kept, const ref_array *formulas, const ref_array *assumed,
                        model *m, const ref_array *candidates, uint8_t *verdicts) {
  context *const ctx = m->object.ctx;
  ref_array named = {0};
  APPEND(ctx, named, assumed->at, assumed->size);
  APPEND(ctx, named, candidates->at, candidates->size);
  const ledger_subject subject = {formulas, NULL, &named};
  if (pl_ok(ctx) && (!*kept || !pl_ledger_serves(&(*kept)->ledger, subject))) {
    pl_flipper_free(*kept);
    *kept = NULL; // making one may pause
    *kept = new_flipper(ctx, subject);
  }
  RELEASE(ctx, named);
  if (pl_ok(ctx) && take_base(*kept, m)) judge(*kept, assumed, candidates, verdicts);
}
