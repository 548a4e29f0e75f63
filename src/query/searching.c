// The search of a session's own solver: its assumptions and their core, its hooks, and its restarts
// in other modes. session.c keeps the record and loads it.
#include "lp/propagator.h"
#include "model/translate/translator.h"
#include "query/session.h"

static void find_core(session *s, const lit *assumed, size_t count) {
  const lit_array *const used = &s->backend->core;
  if (!count) return;
  sparse marks = {0};
  for (size_t i = 0; i < used->size; i++) pl_cell(s->object.ctx, &marks, used->at[i])->flags = 1;
  for (uint32_t i = 0; i < count; i++) {
    if (!pl_peek_cell(&marks, assumed[i]).flags) continue;
    pl_cell(s->object.ctx, &marks, assumed[i])->flags = 0; // a repeated assumption is blamed once
    PUSH(s->object.ctx, s->core, i);
  }
  pl_sparse_free(s->object.ctx, &marks);
}

static answer solve_for(const session *s, uint64_t work, uint64_t slow_rounds) {
  theory *const t = s->backend->theory;
  t->work_limit = pl_work_done(t->ctx) + work;
  t->slow_round_limit = slow_rounds;
  const answer found = pl_backend_solve(s->backend, s->assumed.at, s->assumed.size, UNLIMITED);
  t->work_limit = t->slow_round_limit = UNLIMITED;
  return found;
}

// Listing, sampling and the like need their answer from this very solver, and cannot leave a hard
// call to the engine. So the solver restarts with and without the LP, at growing intervals. It
// gives up once bounds have converged slowly that many times, if the problem can be bit-blasted.
static answer solve_with_propagators(const session *s, uint64_t slow_rounds) {
  backend *const b = s->backend;
  const tuning *const tuned = pl_tuning(b->ctx);
  const program *const p = &s->translator->program;
  bool has_lp = !p->strategy.is_strict;
  slow_rounds += b->theory->slow_rounds;
  for (uint64_t work =
           tuned->session.first_restart + tuned->session.restart_per_term * pl_program_size(p);
       ; work *= 2) {
    answer found = solve_for(s, work, slow_rounds);
    if (found != ANSWER_UNKNOWN || !pl_ok(b->ctx) || pl_backend_is_spent(b)) return found;
    if (b->theory->slow_rounds >= slow_rounds && pl_lowered_size(p) <= tuned->bit_blasting.largest)
      return found;
    if (b->theory->slow_rounds >= slow_rounds) slow_rounds = UNLIMITED;
    if (!has_lp) continue;

    lp_propagator g;
    has_lp = pl_lp_propagator_attach(&g, b, s->assumed.at, s->assumed.size);
    g.cut_rounds = 0; // Cuts only raise a bound.
    if (has_lp) found = solve_for(s, (uint64_t)(tuned->share.minor * (double)work) + 1, UNLIMITED);
    has_lp &= !g.too_large;
    pl_lp_propagator_detach(&g);
    if (found != ANSWER_UNKNOWN) return found;
  }
}

// `limit` counts slow rounds for propagators, and conflicts for a bit-blasted solver.
static answer run_solver(session *s, uint64_t limit) {
  if (s->backend->theory) return solve_with_propagators(s, limit);
  return pl_backend_solve(s->backend, s->assumed.at, s->assumed.size,
                          s->is_bit_blasted ? limit : UNLIMITED);
}

void pl_session_prefer(session *s, lit l) {
  if (PUSH(s->object.ctx, s->preferred_last, l)) pl_backend_prefer(s->backend, l);
}

static answer run_with_hooks(session *s, search_hooks *how, uint64_t turn) {
  backend *const b = s->backend;
  while (!(how && how->keeps_preferences) && s->preferred_last.size && pl_tick(b->ctx, 1))
    pl_backend_unprefer(b, POP(s->preferred_last));
  const bool is_limited = how && s->choice.kind != SOLVER_EXTERNAL;
  b->conflict_limit =
      is_limited ? b->conflicts + MIN(how->conflicts, UNLIMITED - b->conflicts) : UNLIMITED;
  if (how && how->prepare && pl_ok(b->ctx)) how->prepare(how, s);

  const answer found = pl_ok(b->ctx) ? run_solver(s, turn) : ANSWER_UNKNOWN;
  b->mode = (search_mode){0};
  return found;
}

static answer solve_as_loaded(session *s, search_hooks *how, const ref *formulas, size_t count,
                              uint64_t turn) {
  s->core.size = s->assumed.size = 0;
  const ref_array *const needed = how && how->loaded_by != s->generation + 1 ? how->needed : NULL;
  if (!pl_session_load(s, formulas, count) ||
      (needed && !pl_session_load(s, needed->at, needed->size)) ||
      !RESERVE(s->object.ctx, s->assumed, s->layers.size + count + 1))
    return ANSWER_UNKNOWN;

  if (needed) how->loaded_by = s->generation + 1;

  for (size_t depth = 1; pl_session_layer_at(s, depth); depth++)
    s->assumed.at[s->assumed.size++] = pl_not(pl_session_layer_at(s, depth)->guard);
  const size_t guards = s->assumed.size;
  for (size_t i = 0; i < count; i++)
    s->assumed.at[s->assumed.size++] = pl_literal_of(&s->encoder, formulas[i]);

  const answer found = run_with_hooks(s, how, turn);
  if (found == ANSWER_UNSATISFIABLE) find_core(s, s->assumed.at + guards, count);
  return found;
}

// Bounds can converge slowly where a circuit is refuted at once, as in max(a, b) > a and
// max(a, b) > b, and the other way round. So the session then reloads in the other form, at growing
// intervals.
answer pl_session_solve_with(session *s, search_hooks *how, const ref *formulas, size_t count) {
  context *const ctx = s->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  uint64_t slow_rounds = tuned->session.first_slow_rounds, conflicts = slow_rounds;
  for (;;) {
    const uint64_t start = pl_work_done(ctx);
    const answer found =
        solve_as_loaded(s, how, formulas, count, s->is_bit_blasted ? conflicts : slow_rounds);
    const bool has_choice = s->is_bit_blasted || (s->backend && s->backend->theory);
    if (found != ANSWER_UNKNOWN || !has_choice || !pl_ok(ctx) || pl_backend_is_spent(s->backend)) {
      s->calls++;
      return found;
    }

    if (!s->is_bit_blasted) {
      slow_rounds = 2 * slow_rounds + 1;
      conflicts =
          MAX(2 * conflicts + 1, (pl_work_done(ctx) - start) / tuned->session.work_per_conflict);
    }
    pl_session_drop_solver(s);
    s->rebuild = (rebuild){0};
    s->is_bit_blasted = !s->is_bit_blasted;
  }
}

answer pl_session_solve(session *s, const ref *formulas, size_t count) {
  return pl_session_solve_with(s, NULL, formulas, count);
}

answer pl_session_probe(session *s, const ref_array *assumed) {
  assert(s->layers.size == 1);
  s->core.size = s->assumed.size = 0;
  if (!RESERVE(s->object.ctx, s->assumed, assumed->size + 1)) return ANSWER_UNKNOWN;
  for (size_t i = 0; i < assumed->size; i++)
    s->assumed.at[s->assumed.size++] = pl_literal_of(&s->encoder, assumed->at[i]);
  const answer found = pl_backend_probe(s->backend, s->assumed.at, s->assumed.size);
  if (found == ANSWER_UNSATISFIABLE) find_core(s, s->assumed.at, assumed->size);
  return found;
}

answer pl_session_find(session *s, const ref_array *assumed, model **found) {
  const answer outcome = pl_session_solve(s, assumed->at, assumed->size);
  if (outcome != ANSWER_SATISFIABLE || !found) return outcome;
  model *const m = pl_session_model(s, assumed->at, assumed->size);
  if (!m) return ANSWER_UNKNOWN;
  pl_release(*found);
  *found = m;
  return outcome;
}

model *pl_session_model(session *s, const ref *assumed, size_t count) {
  const uint8_t *const values = pl_backend_values(s->backend, s->encoder.sink.variables);
  model *const m = values ? pl_decode(&s->encoder, values, pl_backend_numbers(s->backend)) : NULL;
  if (!m) return NULL;

  pl_check_model(m, assumed, count);
  for (size_t i = 0; i < s->layers.size; i++)
    pl_check_model(m, s->layers.at[i].formulas.at, s->layers.at[i].formulas.size);
  pl_model_forget(m);
  if (pl_ok(s->object.ctx)) return m;
  pl_release(m);
  return NULL;
}
