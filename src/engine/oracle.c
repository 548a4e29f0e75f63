#include "engine/oracle.h"

#include "lcg/loading.h"

static void load(const portfolio *c, sink *s, weighted_array *soft, bool lean) {
  context *const ctx = c->ctx;
  const instance *const p = c->problem;
  pl_encode_instance(p, s, !lean);
  lit_array relaxed = {0};
  for (size_t i = 0, at = 0; i < p->soft.count && pl_tick(ctx, 1);
       i++, at = pl_next_clause(&p->soft, at)) {
    const lit *const clause = p->soft.lits.at + at;
    const size_t size = pl_clause_size(clause);
    const lit wanted = size == 1 ? *clause : pl_new_lit(s);
    PUSH(ctx, *soft, (weighted){wanted, p->weights.at[i]});
    relaxed.size = 0;
    if (size != 1 && APPEND(ctx, relaxed, clause, size) && PUSH(ctx, relaxed, pl_not(wanted)))
      pl_emit(s, relaxed.at, relaxed.size);
  }
  RELEASE(ctx, relaxed);
}

static backend *new_solver(const portfolio *c, solver_kind kind) {
  solver_choice choice = *c->choice;
  choice.kind = kind;
  return pl_backend_new(c->ctx, &choice, true);
}

bool pl_oracle_open(oracle *o, portfolio *c, solver_kind kind, bool lean) {
  const instance *const p = c->problem;
  assert(!lean || p->program);
  *o = (oracle){.portfolio = c, .backend = new_solver(c, kind)};
  if (!o->backend) return false;

  o->sink = pl_backend_sink(o->backend, p->variables);
  load(c, &o->sink, &o->soft, lean);
  if (p->program) pl_backend_load(o->backend, p->program, &o->sink, lean);
  return pl_ok(c->ctx);
}

void pl_oracle_close(oracle *o) {
  pl_backend_free(o->backend);
  RELEASE(o->portfolio->ctx, o->soft);
  RELEASE(o->portfolio->ctx, o->later.lits);
}

static void add_and_keep(void *target, const lit *lits, size_t size) {
  oracle *const o = target;
  pl_backend_add(o->backend, lits, size);
  if (o->may_move) pl_clauses_add(o->portfolio->ctx, &o->later, lits, size);
}

void pl_oracle_allow_move(oracle *o) {
  const portfolio *const c = o->portfolio;
  o->may_move = !c->choice->kind && o->backend->driver == &pl_minisat_driver &&
                !c->problem->program && pl_solver_named("cadical");
  if (!o->may_move) return;
  o->sink.add = add_and_keep;
  o->sink.target = o;
  o->sink.take_row = NULL;
}

// Loading is repeatable, so the new solver gives the literals the same numbers.
static void move_to_cadical(oracle *o) {
  context *const ctx = o->portfolio->ctx;
  backend *const moved = new_solver(o->portfolio, SOLVER_CADICAL);
  if (!moved) return;
  pl_backend_free(o->backend);
  o->backend = moved;
  o->may_move = false;

  sink fresh = pl_backend_sink(o->backend, o->portfolio->problem->variables);
  weighted_array soft = {0};
  load(o->portfolio, &fresh, &soft, false);
  for (size_t at = 0; at < o->later.lits.size && pl_ok(ctx); at = pl_next_clause(&o->later, at))
    pl_backend_add(o->backend, o->later.lits.at + at, pl_clause_size(o->later.lits.at + at));
  RELEASE(ctx, soft);
  RELEASE(ctx, o->later.lits);
}

answer pl_oracle_solve(oracle *o, const lit *assumed, size_t count, uint64_t conflicts) {
  context *const ctx = o->portfolio->ctx;
  answer found = ANSWER_UNKNOWN;
  if (o->may_move && conflicts == UNLIMITED) {
    found = pl_backend_solve(o->backend, assumed, count, pl_tuning(ctx)->cores.hard_call);
    if (found == ANSWER_UNKNOWN && pl_ok(ctx)) move_to_cadical(o);
  }
  if (found == ANSWER_UNKNOWN && pl_ok(ctx))
    found = pl_backend_solve(o->backend, assumed, count, conflicts);
  if (found == ANSWER_SATISFIABLE) pl_offer_model(o->portfolio, o->backend);
  return pl_ok(ctx) ? found : ANSWER_UNKNOWN;
}
