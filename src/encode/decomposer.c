#include "encode/decomposer.h"

#include "encode/decomposition.h"

static context *context_of(const decomposer *d) { return d->encoder.sink.ctx; }

// Returns the place for the meaning of the literal's variable, or null after an error.
static ref *place_of(decomposer *d, lit l) {
  context *const ctx = context_of(d);
  while (d->meanings.size <= pl_variable(l) && pl_spend(ctx, 1))
    pl_keep(ctx, &d->meanings, REF_FALSE);
  return pl_ok(ctx) ? &d->meanings.at[pl_variable(l)] : NULL;
}

static void set_meaning(decomposer *d, lit l, ref f) {
  ref *const place = place_of(d, l);
  if (!place) return;
  pl_unpin(context_of(d), *place);
  *place = pl_pin(context_of(d), pl_negate_if(f, pl_negated(l)));
}

static ref meaning_of(decomposer *d, lit l) {
  context *const ctx = context_of(d);
  const ref *const place = place_of(d, l);
  if (!place) return REF_FALSE;
  if (pl_variable(l) && pl_is_false(*place)) {
    const ref helper = pl_fresh(ctx, NULL, 0);
    if (pl_ok(ctx)) pl_node(ctx, helper)->tag = VARIABLE_HELPER;
    set_meaning(d, pl_positive(pl_variable(l)), helper);
  }
  return pl_negate_if(*place, pl_negated(l));
}

static bool wants_digits(UNUSED const encoder_partner *self, UNUSED ref variable) { return false; }

// A variable still gets digits if a constraint mentions them, as the clauses of a cnf do.
static void map_digits(encoder_partner *self, ref variable) {
  decomposer *const d = (decomposer *)self;
  context *const ctx = context_of(d);
  const lit first = pl_digits_of(&d->encoder, variable);
  for (size_t i = 0; i < pl_digit_count(pl_node(ctx, variable)) && pl_tick(ctx, 5); i++)
    set_meaning(d, pl_nth_digit(first, i), pl_digit(ctx, variable, i));
}

void pl_decomposer_open(context *ctx, decomposer *d) {
  *d = (decomposer){.partner = {.wants_digits = wants_digits, .encoded = map_digits}};
  d->encoder = (encoder){
      .sink = pl_list_sink(ctx, &d->made), .partner = &d->partner, .keeps_integers = true};
}

void pl_decomposer_free(decomposer *d) {
  context *const ctx = context_of(d);
  pl_drop_all(ctx, &d->meanings);
  RELEASE(ctx, d->made.lits);
  pl_encoder_free(&d->encoder);
}

void pl_foresee_global(decomposer *d, ref global) { pl_survey(&d->encoder, global); }

typedef ARRAY(obligation) obligation_array;

// Moves the encoder's obligations to `left`, but for those that only define a literal. An auxiliary
// node is no formula, so it is decomposed at once.
static void settle_obligations(decomposer *d, obligation_array *left) {
  encoder *const e = &d->encoder;
  context *const ctx = context_of(d);
  while (e->obligations.size && pl_tick(ctx, 2)) {
    const obligation next = POP(e->obligations);
    const node *const n = pl_node(ctx, next.f);
    if (n->kind == NODE_GLOBAL && pl_global_kind(n)->is_auxiliary)
      pl_decompose_global(e, next.f, next.guard);
    else if (pl_has_literal(e, next.f) && next.guard == pl_not(pl_literal_of(e, next.f)))
      set_meaning(d, pl_not(next.guard), next.f);
    else
      PUSH(ctx, *left, next);
  }

  for (; d->variables_mapped < e->variables.size && pl_tick(ctx, 2); d->variables_mapped++) {
    const ref variable = e->variables.at[d->variables_mapped];
    set_meaning(d, pl_literal_of(e, variable), variable);
  }
}

static void restate_clauses(decomposer *d, ref_array *out) {
  context *const ctx = context_of(d);
  ref_array clause = {0};
  for (size_t i = 0; i < d->made.lits.size && pl_tick(ctx, 5); i++) {
    const lit l = d->made.lits.at[i];
    if (l) {
      const ref f = meaning_of(d, l);
      PUSH(ctx, clause, f);
    } else {
      pl_keep(ctx, out, pl_any(ctx, clause.at, clause.size));
      clause.size = 0;
    }
  }
  d->made.lits.size = d->made.count = 0;
  RELEASE(ctx, clause);
}

void pl_restate_global(decomposer *d, ref f, ref unless, ref_array *out) {
  context *const ctx = context_of(d);
  const lit guard = pl_is_false(unless) ? LIT_FALSE : pl_new_lit(&d->encoder.sink);
  if (guard) set_meaning(d, guard, unless);
  if (pl_ok(ctx)) pl_decompose_global(&d->encoder, f, guard);

  obligation_array left = {0};
  settle_obligations(d, &left);
  for (size_t i = left.size; i-- && pl_tick(ctx, 5);)
    pl_keep(ctx, out, pl_or(ctx, left.at[i].f, meaning_of(d, left.at[i].guard)));
  restate_clauses(d, out);
  RELEASE(ctx, left);
}
