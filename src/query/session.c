#include "query/session.h"

#include "constraints/routes/routes.h"

#include "base/tuning.h"
#include "count/portfolio.h"
#include "lcg/loading.h"
#include "model/translate/terms.h"
#include "model/translate/translator.h"
#include "query/flips.h"

const char pl_session_name[] = "session";

void pl_session_drop_solver(session *s) {
  context *const ctx = s->object.ctx;
  pl_task_free(s->loader);
  pl_backend_free(s->backend);
  pl_translator_free(s->translator);
  if (s->encoder.sink.ctx) pl_encoder_free(&s->encoder);
  pl_drop_all(ctx, &s->wanted);
  RELEASE(ctx, s->popped, s->assumed, s->preferred_last);

  s->loader = NULL;
  s->backend = NULL;
  s->encoder = (encoder){0};
  s->translator = NULL;
  s->generation++;
  s->layers_size = s->loading = 0;
}

void pl_session_reset(session *s) {
  pl_session_drop_solver(s);
  s->rebuild = (rebuild){0};
  while (s->optimisers.size) pl_release(POP(s->optimisers));
  RELEASE(s->object.ctx, s->optimisers);
  pl_release(s->last_best);
  s->last_best = NULL;
  for (size_t i = 0; i < COUNTED_FORMULAS; i++) {
    pl_counting_portfolio_free(s->counting_portfolios[i]);
    s->counting_portfolios[i] = NULL;
  }
  pl_spare_draws_free(s->object.ctx, &s->spare);
  pl_flipper_free(s->flipper);
  s->flipper = NULL;
  pl_release(s->propagating);
  s->propagating = NULL;
}

void pl_session_close(session *s) {
  if (!s) return;
  context *const ctx = s->object.ctx;
  pl_lock_break(&s->lock);
  pl_session_reset(s);

  while (s->layers.size) {
    pl_drop_all(ctx, &LAST(s->layers).formulas);
    pl_release(POP(s->layers).names);
  }
  RELEASE(ctx, s->layers, s->core);
  pl_drop_all(ctx, &s->core_formulas);
  pl_choice_free(ctx, &s->choice);
  s->closed = true;
}

static void clear(void *self) { pl_session_close(self); }

session *pl_session_new(context *ctx, const solver_choice *choice, encoding preferred, bool once) {
  session *const s = pl_choice_check(ctx, choice) ? pl_object_new(ctx, sizeof *s, clear) : NULL;
  if (!s) return NULL;
  s->choice = pl_choice_copy(ctx, choice);
  s->preferred = preferred;
  s->once = s->is_one_shot = once;
  pl_session_push(s);
  if (pl_ok(ctx)) return s;
  pl_release(s);
  return NULL;
}

session *pl_session_aside(context *ctx, const solver_choice *choice, encoding preferred) {
  solver_choice plain = *choice;
  plain.proof = NULL;
  if (choice->proof) plain.kind = SOLVER_CADICAL;
  return pl_session_new(ctx, &plain, preferred, false);
}

session *pl_session_copy(const session *s, solver_kind kind, encoding preferred) {
  context *const ctx = s->object.ctx;
  solver_choice choice =
      kind ? (solver_choice){.kind = kind, .strategy = s->choice.strategy} : s->choice;
  choice.seeded = false;
  choice.seed = 0;
  session *const copy = pl_session_aside(ctx, &choice, preferred);
  for (size_t i = 0; copy && i < s->layers.size; i++)
    pl_session_add(copy, s->layers.at[i].formulas.at, s->layers.at[i].formulas.size);
  return copy;
}

bool pl_session_is_free(const session *s) {
  if (s->closed)
    return pl_fail(s->object.ctx, PLSAT_ERROR_MISUSE, "attempt to use a closed solver");
  return pl_lock_is_free(s->object.ctx, &s->lock, "solver");
}

// Forgets what a layer knew of a solver that has been dropped.
static layer *current(const session *s, layer *l) {
  if (l->generation != s->generation) *l = (layer){l->formulas, l->names, l->named, s->generation};
  return l;
}

void pl_session_add(session *s, const ref *formulas, size_t count) {
  if (!pl_ok(s->object.ctx)) return;
  pl_keep_all(s->object.ctx, &LAST(s->layers).formulas, formulas, count);
  s->loading = MIN(s->loading, s->layers.size - 1);
  s->changes++;
}

void pl_session_push(session *s) {
  PUSH(s->object.ctx, s->layers, (layer){.generation = s->generation});
}

void pl_session_pop(session *s) {
  context *const ctx = s->object.ctx;
  if (s->layers.size == 1) {
    pl_fail(ctx, PLSAT_ERROR_MISUSE, "pop without a matching push");
    return;
  }
  layer *const closing = current(s, &LAST(s->layers));
  if (closing->guard && !PUSH(ctx, s->popped, closing->guard)) return;

  s->layers_size -= closing->size;
  pl_drop_all(ctx, &closing->formulas);
  pl_release(closing->names);
  s->changes++;
  s->layers.size--;
  s->loading = MIN(s->loading, s->layers.size);
}

void pl_session_formulas(const session *s, ref_array *out) {
  for (size_t i = 0; i < s->layers.size; i++)
    pl_keep_all(s->object.ctx, out, s->layers.at[i].formulas.at, s->layers.at[i].formulas.size);
}

name_list *pl_session_names(session *s) {
  context *const ctx = s->object.ctx;
  for (size_t i = 0; i < s->layers.size && pl_ok(ctx); i++) {
    layer *const l = &s->layers.at[i];
    if (i && !l->names) l->names = pl_share(l[-1].names);
    if (l->named == l->formulas.size) continue;
    pl_add_names(ctx, &l->names, l->formulas.at + l->named, l->formulas.size - l->named);
    if (pl_ok(ctx)) l->named = l->formulas.size;
  }
  return s->layers.size && pl_ok(ctx) ? LAST(s->layers).names : NULL;
}

static size_t program_size(const session *s) {
  return s->translator ? pl_program_size(&s->translator->program) : 0;
}

size_t pl_session_size(const session *s) {
  return s->encoder.sink.variables + s->encoder.sink.clause_count + program_size(s);
}

model_size pl_session_model_size(const session *s) {
  const program *const p = s->translator ? &s->translator->program : NULL;
  return (model_size){s->encoder.sink.variables, p ? p->variables.size : 0,
                      s->encoder.sink.clause_count, p ? p->constraints.size : 0, 1};
}

void pl_session_begin(session *s, layer *guest) {
  s->guest = guest;
  if (!s->backend || s->loader) return;
  const size_t needed = s->layers_size + (guest ? current(s, guest)->size : 0);
  if (pl_rebuild_is_due(&s->rebuild, pl_session_size(s), needed, s->backend->conflicts))
    pl_session_drop_solver(s);
}

void pl_session_empty_guest(session *s) {
  layer *const guest = current(s, s->guest);
  if (guest->guard && !PUSH(s->object.ctx, s->popped, guest->guard)) return;
  pl_drop_all(s->object.ctx, &guest->formulas);
  *guest = (layer){.generation = s->generation};
}

layer *pl_session_layer_at(session *s, size_t depth) {
  if (depth < s->layers.size) return current(s, &s->layers.at[depth]);
  return depth == s->layers.size && s->guest ? current(s, s->guest) : NULL;
}

// The first layer that has a formula yet to be loaded, which is at the depth `s->loading`; or null.
static layer *unloaded_layer(session *s) {
  for (;; s->loading++) {
    layer *const l = pl_session_layer_at(s, s->loading);
    if (l && l->loaded < l->formulas.size) return l;
    if (s->loading == s->layers.size) return NULL;
  }
}

static bool has_unloaded(session *s) {
  return s->popped.size || s->wanted.size || unloaded_layer(s);
}

static void load_formula(session *s, layer *from) {
  const size_t depth = s->loading, before = pl_session_size(s);
  if (depth && !from->guard) from->guard = pl_new_lit(&s->encoder.sink);
  const lit guard = from->guard;
  const bool is_guest = from == s->guest;
  const ref f = pl_pin(s->object.ctx, from->formulas.at[from->loaded++]);
  const bool presolves = s->translator && pl_node(s->object.ctx, f)->has_integer;
  if (presolves && !depth) pl_presolve(s->translator, f);
  pl_encode_assert(&s->encoder, f, guard);
  pl_unpin(s->object.ctx, f);
  // A guest layer is never popped, so the solver prefers to switch its clauses off.
  if (is_guest) pl_backend_prefer(s->backend, guard);

  // During a pause the layer may have moved or gone.
  layer *const same = pl_session_layer_at(s, is_guest ? s->layers.size : depth);
  if (!same || same->guard != guard) return;
  same->size += pl_session_size(s) - before;
  if (!is_guest) s->layers_size += pl_session_size(s) - before;
}

view pl_session_view(const session *s, ref number) {
  const view own = s->translator ? pl_peek_cell(&s->translator->views, pl_index(number)).value : 0;
  return own ? s->backend->theory->mapped.at[pl_variable(own)] : VIEW_ZERO;
}

static bool is_loaded(const session *s, ref wanted) {
  const node *const n = pl_node(s->object.ctx, wanted);
  if (!pl_is_number(n)) return pl_has_literal(&s->encoder, wanted);
  if (n->kind == NODE_INTEGER && pl_digits_of(&s->encoder, wanted)) return true;
  return s->translator ? pl_has_view(s->translator, wanted) : n->kind != NODE_INTEGER;
}

static void load_wanted(session *s, ref wanted) {
  if (!pl_is_number(pl_node(s->object.ctx, wanted))) {
    pl_encode_literal(&s->encoder, wanted);
    return;
  }
  pl_survey(&s->encoder, wanted);
  if (pl_ok(s->object.ctx) && !is_loaded(s, wanted)) pl_view_of(s->translator, wanted);
  pl_discharge(&s->encoder);
}

static void load_program(session *s) {
  if (program_size(s))
    pl_backend_load(s->backend, &s->translator->program, &s->encoder.sink, false);
}

// The session may be changed while this is paused, so it takes one item at a time.
static void load(void *argument) {
  session *const s = argument;
  while (pl_tick(s->object.ctx, 1)) {
    layer *const next = unloaded_layer(s);
    if (s->popped.size) {
      const lit guard = POP(s->popped);
      EMIT(&s->encoder.sink, guard);
    } else if (next) {
      load_formula(s, next);
    } else if (s->wanted.size) {
      const ref f = POP(s->wanted);
      load_wanted(s, f);
      pl_unpin(s->object.ctx, f);
    } else {
      if (s->translator) pl_presolve_constraints(s->translator, &s->choice.strategy);
      if (!has_unloaded(s)) load_program(s);
      if (!has_unloaded(s)) return;
    }
  }
}

static size_t visits_in(context *ctx, const ref_array *formulas) {
  size_t visits = 0;
  for (size_t i = 0; i < formulas->size && pl_tick(ctx, 1); i++)
    visits += pl_count_visits(ctx, formulas->at[i]);
  return visits;
}

bool pl_has_large_routes(const session *s, const ref_array *assumed) {
  context *const ctx = s->object.ctx;
  size_t visits = visits_in(ctx, assumed);
  for (size_t i = 0; i < s->layers.size; i++) visits += visits_in(ctx, &s->layers.at[i].formulas);
  return (double)visits > pl_tuning(ctx)->race.provable_visits;
}

// Loads in a task of its own, which outlasts a search that is cut short. Its work counts as the
// caller's, so the engine gets its turns during a long load.
static bool load_resumably(session *s) {
  if (!s->loader && !has_unloaded(s)) return true;
  if (!s->loader) s->loader = pl_task_new(s->object.ctx, load, s);
  context *const ctx = s->object.ctx;
  for (bool is_loaded = false; !is_loaded;) {
    if (!pl_tick(ctx, 1) || !s->loader) return false;
    const uint64_t before = pl_task_usage(s->loader).work;
    is_loaded = pl_task_run(s->loader, pl_tuning(ctx)->schedule.turn);
    if (!pl_ok(ctx)) return false;
    pl_charge_child_work(ctx, pl_task_usage(s->loader).work - before);
  }
  pl_task_free(s->loader);
  s->loader = NULL;
  return true;
}

// A default strategy would give every seed the same model, so a seeded session does without.
static double share_of_strategy(const session *s) {
  if (s->translator->program.strategy.is_given) return 1;
  return s->choice.seeded ? 0 : pl_tuning(s->object.ctx)->share.minor;
}

bool pl_session_load(session *s, const ref *formulas, size_t count) {
  context *const ctx = s->object.ctx;
  if (!pl_ok(ctx)) return false;
  assert(!s->closed);
  if (!s->backend) {
    s->backend = pl_backend_new(ctx, &s->choice, !s->once);
    if (!s->backend) return false;
    s->encoder = (encoder){.sink = pl_backend_sink(s->backend, 0), .preferred = s->preferred};
    if (pl_choice_propagates(&s->choice) && !s->preferred && !s->is_bit_blasted)
      s->translator = pl_translator_new(&s->encoder, s->has_relaxation);
  }

  pl_drop_from(ctx, &s->wanted, 0); // A search that was cut short may have left some.
  for (size_t i = count; i--;)
    if (!is_loaded(s, formulas[i])) pl_keep(ctx, &s->wanted, formulas[i]);
  pl_spend(ctx, count / 2);

  if (s->once) load(s);
  if (s->once && !pl_ok(ctx)) pl_session_drop_solver(s); // It may have been loaded only in part.
  if (!pl_ok(ctx) || (!s->once && !load_resumably(s))) return false;
  load_program(s);
  if (s->backend->theory) s->backend->theory->strategy.share = share_of_strategy(s);
  return pl_ok(ctx);
}
