#include "search/session.h"

#include "optimise/optimiser.h"

session *pl_session_new(context *ctx, const solver_choice *choice, encoding preferred, bool once) {
  session *const s = pl_choice_check(ctx, choice) ? NEW(ctx, session, 1) : NULL;
  if (!s) return NULL;
  *s = (session){
      .ctx = ctx, .choice = pl_choice_copy(ctx, choice), .preferred = preferred, .once = once};
  if (pl_ok(ctx)) return s;
  pl_session_free(s);
  return NULL;
}

void pl_session_drop_solver(session *s) {
  context *const ctx = s->ctx;
  pl_task_free(s->loader);
  pl_optimiser_free(s->optimiser);
  if (s->backend) pl_encoder_free(&s->encoder);
  pl_backend_free(s->backend);
  s->loader = NULL;
  s->optimiser = NULL;
  s->backend = NULL;
  s->encoder = (encoder){0};
  s->loaded = 0;
  pl_drop_all(ctx, &s->wanted);
  RELEASE(ctx, s->popped);
  RELEASE(ctx, s->assumed);
  for (size_t i = 0; i < s->scopes.size; i++) s->scopes.at[i].guard = LIT_FALSE;
}

void pl_session_free(session *s) {
  if (!s) return;
  context *const ctx = s->ctx;
  pl_session_drop_solver(s);
  pl_choice_free(ctx, &s->choice);
  pl_drop_all(ctx, &s->formulas);
  pl_drop_all(ctx, &s->core_formulas);
  RELEASE(ctx, s->depths);
  RELEASE(ctx, s->scopes);
  RELEASE(ctx, s->core);
  pl_free(ctx, s);
}

static void record(session *s, ref f, size_t depth) {
  if (RESERVE(s->ctx, s->formulas, s->formulas.size + 1) &&
      PUSH(s->ctx, s->depths, (uint32_t)depth))
    pl_keep(s->ctx, &s->formulas, f);
}

void pl_session_add(session *s, ref f) { record(s, f, s->scopes.size); }

void pl_session_add_lasting(session *s, ref f) { record(s, f, 0); }

void pl_session_push(session *s) { PUSH(s->ctx, s->scopes, (scope){s->formulas.size, LIT_FALSE}); }

void pl_session_pop(session *s) {
  if (!s->scopes.size) {
    pl_fail(s->ctx, PLSAT_ERROR_MISUSE, "pop without a matching push");
    return;
  }
  const scope closing = LAST(s->scopes);
  if (closing.guard && !PUSH(s->ctx, s->popped, closing.guard)) return;
  s->scopes.size--;
  size_t kept = closing.first, loaded = MIN(s->loaded, kept);
  for (size_t i = closing.first; i < s->formulas.size; i++) {
    if (s->depths.at[i]) {
      pl_unpin(s->ctx, s->formulas.at[i]);
      continue;
    }
    loaded += i < s->loaded;
    s->depths.at[kept] = 0;
    s->formulas.at[kept++] = s->formulas.at[i];
  }
  s->formulas.size = s->depths.size = kept;
  s->loaded = loaded;
}

// The session may be changed while this is paused, so it takes one item at a time.
static void load(void *argument) {
  session *const s = argument;
  encoder *const e = &s->encoder;
  while (pl_ok(s->ctx)) {
    if (s->popped.size) {
      const lit guard = POP(s->popped);
      EMIT(&e->sink, guard);
    } else if (s->loaded < s->formulas.size) {
      const uint32_t depth = s->depths.at[s->loaded];
      lit *const guard = depth ? &s->scopes.at[depth - 1].guard : NULL;
      if (guard && !*guard) *guard = pl_new_lit(&e->sink);
      pl_encode_assert(e, s->formulas.at[s->loaded++], guard ? *guard : LIT_FALSE);
    } else if (s->wanted.size) {
      const ref f = POP(s->wanted);
      pl_encode_literal(e, f);
      pl_unpin(s->ctx, f);
    } else {
      return;
    }
  }
}

bool pl_session_load(session *s, const ref *formulas, size_t count) {
  context *const ctx = s->ctx;
  if (!s->backend) {
    s->backend = pl_backend_new(ctx, &s->choice, !s->once);
    if (!s->backend) return false;
    s->encoder = (encoder){.sink = pl_backend_sink(s->backend, 0), .preferred = s->preferred};
  }
  for (size_t i = count; i--;)
    if (!pl_has_literal(&s->encoder, formulas[i])) pl_keep(ctx, &s->wanted, formulas[i]);
  if (s->once) {
    load(s);
  } else if (s->loader || s->popped.size || s->loaded < s->formulas.size || s->wanted.size) {
    if (!s->loader) s->loader = pl_task_new(ctx, load, s);
    if (!s->loader || !pl_task_run(s->loader, UNLIMITED)) return false;
    pl_task_free(s->loader);
    s->loader = NULL;
  }
  return pl_ok(ctx);
}

static void find_core(session *s, const lit *assumed, size_t count) {
  const lit_array *const used = &s->backend->core;
  sparse marks = {0};
  for (size_t i = 0; i < used->size; i++) pl_cell(s->ctx, &marks, used->at[i])->flags = 1;
  for (uint32_t i = 0; i < count; i++) {
    if (!pl_peek_cell(&marks, assumed[i]).flags) continue;
    pl_cell(s->ctx, &marks, assumed[i])->flags = 0; // a repeated assumption is blamed once
    PUSH(s->ctx, s->core, i);
  }
  pl_sparse_free(s->ctx, &marks);
}

answer pl_session_solve(session *s, const ref *formulas, size_t count) {
  s->core.size = s->assumed.size = 0;
  if (!pl_session_load(s, formulas, count) ||
      !RESERVE(s->ctx, s->assumed, s->scopes.size + count + 1))
    return ANSWER_UNKNOWN;
  for (size_t i = 0; i < s->scopes.size; i++)
    s->assumed.at[s->assumed.size++] = pl_not(s->scopes.at[i].guard);
  for (size_t i = 0; i < count; i++)
    s->assumed.at[s->assumed.size++] = pl_literal_of(&s->encoder, formulas[i]);
  const answer found = pl_backend_solve(s->backend, s->assumed.at, s->assumed.size, UNLIMITED);
  s->calls++;
  if (found == ANSWER_UNSATISFIABLE) find_core(s, s->assumed.at + s->scopes.size, count);
  return found;
}

model *pl_session_model(session *s) {
  const uint8_t *const values = pl_backend_values(s->backend, s->encoder.sink.variables);
  return values ? pl_decode(&s->encoder, values) : NULL;
}
