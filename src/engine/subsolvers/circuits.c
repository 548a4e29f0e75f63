// The descent again, on the lowering. Bounds can crawl for ever where a circuit is refuted at once,
// as in max(a, b) > a and > b, so this joins in when they do. It uses adders, which are small,
// since the other strategies need the memory.
#include "engine/encoding.h"
#include "engine/subsolvers/pursuit.h"
#include "engine/subsolvers/strategies.h"
#include "lcg/branching.h"
#include "lcg/loading.h"

typedef struct {
  portfolio *portfolio;
  backend *backend;
  encoder encoder;
  pursuit native; // completes a model with the values of the instance's helpers
  bound_array bounds;
} search;

// A variable that has only digits is left for the solver to find again.
static void hand_over(search *s, const model *m) {
  const portfolio *const c = s->portfolio;
  const program *const source = c->problem->program;
  if (!pl_catch_up(&s->native)) return;
  theory *const t = pl_backend_theory(s->native.oracle.backend);
  s->bounds.size = 0;
  for (size_t i = 0; i < source->decision_variables.size; i++) {
    const decision_variable f = source->decision_variables.at[i];
    if (f.of)
      pl_push_value(t, &s->bounds, pl_view_in(t, f.of), pl_model_offset(m, f.key));
    else if (f.count == 1)
      PUSH(c->ctx, s->bounds, pl_holding(pl_flip_if(f.first, !pl_model_offset(m, f.key))));
  }
  pl_pursue_within(&s->native, &s->bounds, UNLIMITED);
}

// Asks for a cost that is halfway to the lower bound.
static void bisect(search *s) {
  portfolio *const c = s->portfolio;
  const uint64_t refused = c->upper == NO_COST ? NO_COST : c->upper - (c->upper - c->lower) / 2;
  const ref too_much = pl_atom_at_least(c->ctx, c->problem->source->objective, refused);
  const lit wanted = pl_encode_literal(&s->encoder, pl_negate(too_much));
  const answer found = pl_backend_solve(s->backend, &wanted, 1, UNLIMITED);
  if (found == ANSWER_UNSATISFIABLE) pl_prove(c, STRATEGY_CIRCUITS, refused);
  if (found != ANSWER_SATISFIABLE) return;

  const uint8_t *const values = pl_backend_values(s->backend, s->encoder.sink.variables);
  model *const m = values ? pl_decode(&s->encoder, values, NULL) : NULL;
  if (m) hand_over(s, m);
  pl_release(m);
}

void pl_search_circuits(void *argument) {
  portfolio *const c = argument;
  const ref_array *const hard = c->problem->source->hard;
  search s = {.portfolio = c, .backend = pl_backend_new(c->ctx, c->choice, true)};
  if (!s.backend) return;
  c->share[STRATEGY_CIRCUITS] = pl_tuning(c->ctx)->share.trailing;
  s.encoder = (encoder){.sink = pl_backend_sink(s.backend, 0), .preferred = ENCODING_ADDER};
  for (size_t i = 0; i < hard->size && pl_ok(c->ctx); i++)
    pl_encode_assert(&s.encoder, hard->at[i], LIT_FALSE);

  if (pl_pursuit_open(&s.native, c, STRATEGY_CIRCUITS))
    while (pl_undecided(c)) bisect(&s);
  pl_oracle_close(&s.native.oracle);
  pl_encoder_free(&s.encoder);
  pl_backend_free(s.backend);
  RELEASE(c->ctx, s.bounds);
}
