// A session's search: its assumptions and their core, the steering, and the choice between
// propagators and the lowering. session.c keeps the record and loads it.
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

// Where there is a choice between propagators and the lowering, it gives up after `turn` crawls of
// the one or conflicts of the other.
static answer run_solver(session *s, uint64_t turn) {
  backend *const b = s->backend;
  const tuning *const tuned = pl_tuning(b->ctx);
  if (!b->theory)
    return pl_backend_solve(b, s->assumed.at, s->assumed.size,
                            s->tries_lowering ? turn : UNLIMITED);

  for (uint64_t allowed = b->theory->slow_rounds + turn;; allowed = UNLIMITED) {
    const answer found = pl_solve_in_turns(b, s->assumed.at, s->assumed.size, allowed);
    if (found != ANSWER_UNKNOWN || !pl_ok(b->ctx) || pl_backend_is_spent(b) ||
        pl_lowered_size(&s->translator->program) <= tuned->lowering.largest)
      return found;
  }
}

void pl_session_prefer(session *s, lit l) {
  if (PUSH(s->object.ctx, s->preferred_last, l)) pl_backend_prefer(s->backend, l);
}

static answer run_steered(session *s, steering *how, uint64_t turn) {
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

static answer solve_as_loaded(session *s, steering *how, const ref *formulas, size_t count,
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

  const answer found = run_steered(s, how, turn);
  if (found == ANSWER_UNSATISFIABLE) find_core(s, s->assumed.at + guards, count);
  return found;
}

// Bounds can crawl for ever where a circuit is refuted at once, as in max(a, b) > a and > b; and
// the other way round. So once they crawl, the two take ever longer turns.
answer pl_session_steer(session *s, steering *how, const ref *formulas, size_t count) {
  context *const ctx = s->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  uint64_t slow_rounds = tuned->lowering.first_slow_rounds, conflicts = slow_rounds;
  for (;;) {
    const uint64_t start = pl_work_done(ctx);
    const answer found =
        solve_as_loaded(s, how, formulas, count, s->tries_lowering ? conflicts : slow_rounds);
    const bool has_choice = s->tries_lowering || (s->backend && s->backend->theory);
    if (found != ANSWER_UNKNOWN || !has_choice || !pl_ok(ctx) || pl_backend_is_spent(s->backend)) {
      s->calls++;
      return found;
    }

    if (!s->tries_lowering) {
      slow_rounds = 2 * slow_rounds + 1;
      conflicts =
          MAX(2 * conflicts + 1, (pl_work_done(ctx) - start) / tuned->lowering.work_per_conflict);
    }
    pl_session_drop_solver(s);
    s->rebuild = (rebuild){0};
    s->tries_lowering = !s->tries_lowering;
  }
}

answer pl_session_solve(session *s, const ref *formulas, size_t count) {
  return pl_session_steer(s, NULL, formulas, count);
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
