// The assignment is a patch over the base model: an unassigned variable has its base value.
// Propagation keeps binary clauses satisfied, so only longer clauses and rows need repair.
#include "query/flips.h"

#include "base/tuning.h"
#include "count/assignment.h"

#include <string.h>

struct flipper {
  context *ctx;
  pb_formula formula;
  assignment assignment;
  bool has_base;
  lit_array patches; // the literals of each patch, followed by LIT_FALSE
  // By literal.
  uint8_t *in_base;
  uint8_t *has_held;     // it is true in the base or in some patch
  uint8_t *is_disturbed; // the base has moved, so a patch with it may be invalid
};

void pl_flipper_free(flipper *f) {
  if (!f) return;
  pl_assignment_free(&f->assignment);
  pl_pb_formula_free(f->ctx, &f->formula);
  pl_free(f->ctx, f->in_base);
  pl_free(f->ctx, f->has_held);
  pl_free(f->ctx, f->is_disturbed);
  RELEASE(f->ctx, f->patches);
  pl_free(f->ctx, f);
}

static size_t literal_count(const flipper *f) { return pl_literal_count(f->formula.variables); }

const pb_formula *pl_flipper_formula(const flipper *f) { return &f->formula; }

flipper *pl_flipper_new(context *ctx, pb_source given) {
  flipper *const f = NEW(ctx, flipper, 1);
  if (!f) return NULL;
  f->ctx = ctx;
  pl_pb_formula_build(ctx, &f->formula, given);
  if (pl_ok(ctx) && !pl_assignment_open(ctx, &f->assignment, &f->formula)) pl_fail_check(ctx);
  f->in_base = NEW(ctx, uint8_t, literal_count(f));
  f->has_held = NEW(ctx, uint8_t, literal_count(f));
  f->is_disturbed = NEW(ctx, uint8_t, literal_count(f));
  if (pl_ok(ctx)) return f;
  pl_flipper_free(f);
  return NULL;
}

// Decides the literal, or its negation if that conflicts. Returns false if both conflict.
static bool try_decision(assignment *a, lit l) {
  const size_t before = a->assigned;
  pl_decide_literal(a, l);
  if (pl_unit_propagate(a)) return true;
  pl_unassign(a, before);
  pl_decide_literal(a, pl_not(l));
  return pl_unit_propagate(a);
}

static bool holds(const flipper *f, lit l) {
  const uint8_t *const is_true = f->assignment.is_true;
  return is_true[l] || (f->in_base[l] && !is_true[pl_not(l)]);
}

// These two return a literal that helps to satisfy the constraint, or LIT_FALSE if it is satisfied.

static lit repair_for_clause(const flipper *f, uint32_t number) {
  lit helpful = LIT_FALSE;
  for (const lit *l = pl_numbered_clause(&f->assignment, number); *l; l++) {
    if (holds(f, *l)) return LIT_FALSE;
    if (pl_is_unset(&f->assignment, *l) && (!helpful || !f->has_held[*l])) helpful = *l;
  }
  return helpful;
}

static lit repair_for_row(const flipper *f, uint32_t index) {
  const pb_row given = f->formula.rows.at[index];
  uint64_t need = given.degree;
  lit helpful = LIT_FALSE;
  for (size_t i = given.first; i < given.first + given.size && need; i++) {
    const row_term t = f->formula.terms.at[i];
    if (holds(f, t.literal))
      need -= MIN(need, t.weight);
    else if (pl_is_unset(&f->assignment, t.literal))
      helpful = t.literal;
  }
  pl_tick_within(f->ctx, given.size / 4);
  return need ? helpful : LIT_FALSE;
}

// Repairs the constraints in which `lost` has become false. One that now relies on a base value is
// visited again if that value changes.
static bool repair_around(flipper *f, lit lost) {
  assignment *const a = &f->assignment;
  lit helpful = LIT_FALSE;
  const uint32_t *const end = pl_run_end(&a->occurrences, lost);
  pl_tick_within(f->ctx, (size_t)(end - pl_run_start(&a->occurrences, lost)));
  for (const uint32_t *n = pl_run_start(&a->occurrences, lost); n < end; n++)
    while ((helpful = repair_for_clause(f, *n)))
      if (!try_decision(a, helpful)) return false;
  for (const uint32_t *i = pl_run_start(&a->terms, lost); i < pl_run_end(&a->terms, lost); i++)
    while ((helpful = repair_for_row(f, a->row_of[*i])))
      if (!try_decision(a, helpful)) return false;
  return true;
}

// Extends the assignments from `place` on the trail to a model.
static bool repair_from(flipper *f, size_t place) {
  const assignment *const a = &f->assignment;
  for (; place < a->assigned; place++)
    if (!f->in_base[a->trail[place]] && !repair_around(f, pl_not(a->trail[place]))) return false;
  return true;
}

// A constraint in which `lost` became false is still satisfied in the base by its other literals.
// So only a patch that falsifies one of those can have become invalid.
static void disturb_around(const flipper *f, lit lost) {
  const assignment *const a = &f->assignment;
  size_t work = 1;
  for (const lit *l = pl_run_start(&a->binaries, lost); l < pl_run_end(&a->binaries, lost);
       l++, work++)
    f->is_disturbed[pl_not(*l)] = 1;
  for (const uint32_t *n = pl_run_start(&a->occurrences, lost);
       n < pl_run_end(&a->occurrences, lost); n++)
    for (const lit *l = pl_numbered_clause(a, *n); *l; l++, work++) f->is_disturbed[pl_not(*l)] = 1;
  for (const uint32_t *i = pl_run_start(&a->terms, lost); i < pl_run_end(&a->terms, lost); i++) {
    const pb_row given = f->formula.rows.at[a->row_of[*i]];
    for (size_t k = 0; k < given.size; k++, work++)
      f->is_disturbed[pl_not(f->formula.terms.at[given.first + k].literal)] = 1;
  }
  pl_tick_within(f->ctx, work / 4);
}

// Merges the assignment into the base if it is a model, and then backtracks. After a large change
// all patches are dropped, as few would survive.
static bool commit_base(flipper *f, bool is_model) {
  enum { MOST_CHANGES = 1000 };
  assignment *const a = &f->assignment;
  size_t changes = 0;
  for (size_t i = 0; is_model && i < a->assigned; i++) {
    const lit l = a->trail[i];
    if (!f->in_base[l] && f->patches.size && ++changes <= MOST_CHANGES)
      disturb_around(f, pl_not(l));
    f->in_base[l] = 1;
    f->in_base[pl_not(l)] = 0;
  }
  if (changes > MOST_CHANGES) f->patches.size = 0;
  f->has_base |= is_model;
  pl_unassign(a, a->fixed);
  return is_model;
}

bool pl_move_base(flipper *f, const ref_array *assumed) {
  return commit_base(f, f->has_base && pl_assume(&f->assignment, assumed) &&
                            repair_from(f, f->assignment.fixed));
}

// The model determines nearly every auxiliary variable. The rest are guessed, which may fail.
bool pl_take_base(flipper *f, const model *m) {
  assignment *const a = &f->assignment;
  lit *const literals = pl_literals_in(m, &f->formula.encoder);
  for (uint32_t v = 1; literals && v <= f->formula.variables; v++)
    if (literals[v] && pl_is_unset(a, literals[v])) pl_decide_literal(a, literals[v]);
  pl_free(f->ctx, literals);

  bool is_model = pl_unit_propagate(a);
  for (lit l = LIT_TRUE; is_model && l < literal_count(f); l += 2)
    is_model = !pl_is_unset(a, l) || try_decision(a, l);
  return commit_base(f, is_model);
}

// Drops the patches that are no longer valid. The assumptions must be assigned.
static void keep_patches(flipper *f) {
  lit_array *const lits = &f->patches;
  const uint8_t *const is_true = f->assignment.is_true;
  size_t kept = 0;
  memcpy(f->has_held, f->in_base, literal_count(f));
  for (size_t at = 0; at < lits->size; at++) {
    const size_t start = kept;
    bool serves = true;
    for (; lits->at[at]; at++) {
      const lit l = lits->at[kept++] = lits->at[at];
      serves &= !(f->is_disturbed[l] | is_true[pl_not(l)]);
    }
    for (size_t i = start; serves && i < kept; i++) f->has_held[lits->at[i]] = 1;
    lits->at[kept++] = LIT_FALSE;
    if (!serves) kept = start;
  }
  pl_tick_within(f->ctx, lits->size / 4);
  lits->size = kept;
  memset(f->is_disturbed, 0, literal_count(f));
}

static void add_patch(flipper *f, size_t from) {
  const assignment *const a = &f->assignment;
  lit_array *const lits = &f->patches;
  if (!RESERVE(f->ctx, *lits, lits->size + a->assigned - from + 1)) return;
  for (size_t i = from; i < a->assigned; i++)
    if (!f->in_base[a->trail[i]]) f->has_held[lits->at[lits->size++] = a->trail[i]] = 1;
  lits->at[lits->size++] = LIT_FALSE;
}

// A candidate that propagation proves stays assigned, permanently if nothing is assumed.
static void flip(flipper *f, lit candidate) {
  assignment *const a = &f->assignment;
  const size_t before = a->assigned;
  const bool is_consistent = try_decision(a, pl_not(candidate));
  if (a->is_true[candidate] && is_consistent && before == a->fixed) a->fixed = a->assigned;
  if (a->is_true[candidate]) return;
  if (is_consistent && repair_from(f, before)) add_patch(f, before);
  pl_unassign(a, before);
}

void pl_flip_candidates(flipper *f, const ref_array *assumed, ref_array *candidates,
                        uint8_t *verdicts) {
  context *const ctx = f->ctx;
  assignment *const a = &f->assignment;
  const encoder *const e = &f->formula.encoder;
  const size_t size =
      a->store.size + a->binaries.items.size + a->terms.items.size + literal_count(f);
  const uint64_t end = pl_work_done(ctx) + pl_tuning(ctx)->backbone.work_per_literal * size;
  if (!pl_assume(&f->assignment, assumed)) pl_fail_check(ctx);
  keep_patches(f);
  for (size_t i = 0; i < candidates->size && pl_tick(ctx, 1); i++) {
    ref *const candidate = &candidates->at[i];
    *candidate = pl_negate_if(*candidate, !f->in_base[pl_literal_of(e, *candidate)]);
    const lit l = pl_literal_of(e, *candidate);
    if (!f->has_held[pl_not(l)] && pl_is_unset(a, l) && pl_work_done(ctx) < end) flip(f, l);
  }

  for (size_t i = 0; i < candidates->size && pl_ok(ctx); i++) {
    const lit l = pl_literal_of(e, candidates->at[i]);
    verdicts[i] = f->has_held[pl_not(l)] ? VERDICT_FREE
                  : a->is_true[l]        ? VERDICT_FORCED
                                         : VERDICT_OPEN;
  }
  pl_unassign(a, a->fixed);
}
