#include "engine/oracle.h"

#include "lcg/branching.h"
#include "lcg/loading.h"

static void load(const worker *w, sink *s, weighted_array *soft, bool with_counters) {
  context *const ctx = w->ctx;
  const instance *const p = w->problem;
  for (size_t i = 0, at = 0; i < p->soft.count && pl_tick(ctx, 1);
       i++, at = pl_next_clause(&p->soft, at))
    PUSH(ctx, *soft,
         (weighted){pl_soft_literal(p->soft.lits.at + at, &s->variables), p->weights.at[i]});
  pl_encode_instance(p, s, with_counters);

  lit_array relaxed = {0};
  for (size_t i = 0, at = 0; i < soft->size && pl_tick(ctx, 1);
       i++, at = pl_next_clause(&p->soft, at)) {
    const lit *const clause = p->soft.lits.at + at, own = soft->at[i].literal;
    relaxed.size = 0;
    if (own != *clause && APPEND(ctx, relaxed, clause, pl_clause_size(clause)) &&
        PUSH(ctx, relaxed, pl_not(own)))
      pl_emit(s, relaxed.at, relaxed.size);
  }
  RELEASE(ctx, relaxed);
}

static backend *new_solver(const worker *w, solver_kind kind) {
  solver_choice choice = *w->choice;
  choice.kind = kind;
  return pl_backend_new(w->ctx, &choice, true);
}

bool pl_oracle_open(oracle *o, worker *w, solver_kind kind, bool propagates_rows) {
  *o = (oracle){.worker = w, .backend = new_solver(w, kind)};
  if (!o->backend) return false;
  o->sink = pl_backend_sink(o->backend, w->problem->variables);
  load(w, &o->sink, &o->soft, !propagates_rows);
  if (propagates_rows || !pl_is_boolean(w))
    pl_backend_load(o->backend, pl_program_of(w->component), &o->sink, propagates_rows);
  return pl_ok(w->ctx);
}

void pl_oracle_close(oracle *o) {
  if (!o->worker) return;
  pl_backend_free(o->backend);
  RELEASE(o->worker->ctx, o->soft, o->later.lits);
}

static void add_and_keep(void *target, const lit *lits, size_t size) {
  oracle *const o = target;
  pl_backend_add(o->backend, lits, size);
  if (o->may_move) pl_clauses_add(o->worker->ctx, &o->later, lits, size);
}

void pl_oracle_allow_move(oracle *o) {
  const worker *const w = o->worker;
  o->may_move = !w->choice->kind && o->backend->driver == &pl_minisat_driver && pl_is_boolean(w) &&
                pl_solver_named("cadical");
  if (!o->may_move) return;
  o->sink.add = add_and_keep;
  o->sink.target = o;
}

// Loading is repeatable, so the new solver gives the literals the same numbers.
static void move_to_cadical(oracle *o) {
  context *const ctx = o->worker->ctx;
  backend *const moved = new_solver(o->worker, SOLVER_CADICAL);
  if (!moved) return;
  pl_backend_free(o->backend);
  o->backend = moved;
  o->may_move = false;

  sink fresh = pl_backend_sink(o->backend, o->worker->problem->variables);
  weighted_array soft = {0};
  load(o->worker, &fresh, &soft, true);
  for (size_t at = 0; at < o->later.lits.size && pl_ok(ctx); at = pl_next_clause(&o->later, at))
    pl_backend_add(o->backend, o->later.lits.at + at, pl_clause_size(o->later.lits.at + at));
  RELEASE(ctx, soft, o->later.lits);
}

answer pl_oracle_solve(oracle *o, const lit *assumed, size_t count, uint64_t conflicts) {
  context *const ctx = o->worker->ctx;
  answer found = ANSWER_UNKNOWN;
  if (o->may_move && conflicts == UNLIMITED) {
    found = pl_backend_solve(o->backend, assumed, count, pl_tuning(ctx)->cores.hard_call);
    if (found == ANSWER_UNKNOWN && pl_ok(ctx)) move_to_cadical(o);
  }
  if (found == ANSWER_UNKNOWN && pl_ok(ctx))
    found = pl_backend_solve(o->backend, assumed, count, conflicts);
  if (found == ANSWER_SATISFIABLE) pl_offer_model(o->worker, o->backend);
  return pl_ok(ctx) ? found : ANSWER_UNKNOWN;
}

static lit suppose_integers(const oracle *o, const model *m) {
  const program *const source = o->worker->problem->program;
  theory *const t = pl_backend_theory(o->backend);
  bound_array bounds = {0};
  for (size_t i = 0; i < source->decision_variables.size && pl_tick_within(t->ctx, 2); i++) {
    const decision_variable d = source->decision_variables.at[i];
    if (d.of) pl_push_value(t, &bounds, pl_view_in(t, d.of), pl_model_offset(m, d.key));
  }
  const lit supposed = pl_suppose(t, bounds.at, bounds.size);
  RELEASE(t->ctx, bounds);
  return supposed;
}

static bool is_refuted(const oracle *o, lit l) {
  theory *const t = o->backend->theory;
  return t && pl_know_literal(t, l) && pl_is_refuted(t, l);
}

// Presolve may have ruled the model out in favour of one that is as good. Then the solver looks for
// any solution nearby.
void pl_oracle_complete(oracle *o, model *m) {
  worker *const w = o->worker;
  context *const ctx = w->ctx;
  const uint64_t conflicts = pl_tuning(ctx)->hint.conflicts;
  lit *const literals = pl_literals_in(m, w->component->encoder);
  lit_array assumed = {0};
  if (!pl_is_boolean(w)) pl_backend_probe(o->backend, NULL, 0);
  for (size_t i = 0; i < o->soft.size; i++) pl_backend_prefer(o->backend, o->soft.at[i].literal);
  for (uint32_t v = 1; literals && v <= w->problem->variables && pl_tick(ctx, 1); v++) {
    const lit whole = literals[pl_original_variable(w->component, v)];
    const lit own = pl_flip_if(pl_positive(v), pl_negated(whole));
    if (whole && !is_refuted(o, own) && PUSH(ctx, assumed, own)) pl_backend_prefer(o->backend, own);
  }
  pl_free(ctx, literals);
  if (!pl_is_boolean(w) && pl_ok(ctx)) {
    const lit supposed = suppose_integers(o, m);
    PUSH(ctx, assumed, supposed);
  }
  if (pl_oracle_solve(o, assumed.at, assumed.size, conflicts) == ANSWER_UNSATISFIABLE)
    pl_oracle_solve(o, NULL, 0, conflicts);
  RELEASE(ctx, assumed);
}
