// plsat.h: sessions, apart from their calls.
#include "api/arguments.h"
#include "api/call.h"

plsat_session *plsat_session_new(plsat_context *ctx, const plsat_options *options) {
  api_entry e = API_ENTER(ctx);
  session *s = NULL;
  while (pl_api_attempt(&e)) {
    solver_choice choice = {0};
    if (options) pl_api_read_choice(&e, options, &choice);
    s = pl_session_new(ctx, &choice, ENCODING_AUTO, false);
    pl_choice_free(ctx, &choice);
  }
  return pl_api_object_result(&e, s);
}

plsat_status plsat_session_set_encoding(plsat_session *s, const char *name) {
  api_entry e = API_ENTER_WITH(s);
  while (pl_api_attempt(&e) && pl_session_is_free(s)) {
    const encoding wanted = pl_api_word(&e, pl_named("the encoding"), name, pl_encoding_names);
    if (!pl_ok(e.ctx)) continue;
    pl_session_reset(s);
    s->preferred = wanted;
  }
  return pl_api_leave(&e);
}

plsat_status plsat_session_set_search(plsat_session *s, const plsat_stage *stages, size_t count,
                                      bool strict) {
  api_entry e = API_ENTER_WITH(s);
  while (pl_api_attempt(&e) && pl_session_is_free(s)) {
    strategy given = {0};
    pl_api_strategy(&e, stages, count, strict, &given);
    if (pl_ok(e.ctx)) pl_session_reset(s);
    pl_strategy_free(e.ctx, pl_ok(e.ctx) ? &s->choice.strategy : &given);
    if (pl_ok(e.ctx)) s->choice.strategy = given;
  }
  return pl_api_leave(&e);
}

plsat_status plsat_session_add(plsat_session *s, plsat_formula f) {
  api_entry e = API_ENTER_WITH(s);
  while (pl_api_attempt(&e) && pl_session_is_free(s))
    pl_session_add(s, (const ref[]){pl_api_formula(&e, pl_named("f"), f)}, 1);
  return pl_api_leave(&e);
}

plsat_status plsat_session_push(plsat_session *s) {
  api_entry e = API_ENTER_WITH(s);
  while (pl_api_attempt(&e) && pl_session_is_free(s)) pl_session_push(s);
  return pl_api_leave(&e);
}

plsat_status plsat_session_pop(plsat_session *s) {
  api_entry e = API_ENTER_WITH(s);
  while (pl_api_attempt(&e) && pl_session_is_free(s)) pl_session_pop(s);
  return pl_api_leave(&e);
}

int64_t plsat_session_core(plsat_session *s, plsat_formula *out, size_t room) {
  api_entry e = API_ENTER_WITH(s);
  while (pl_api_attempt(&e) && pl_session_is_free(s)) {
    if (!s->refuted)
      MISUSE(&e, "there is no core, because the last call did not answer PLSAT_UNSATISFIABLE");
    pl_api_give_formulas(&e, s->core_formulas.at, s->core_formulas.size, out, room);
  }
  return pl_api_length_result(&e, s ? s->core_formulas.size : 0);
}

bool plsat_session_in_core(const plsat_session *s, plsat_formula f) {
  for (size_t i = 0; s && s->refuted && i < s->core_formulas.size; i++)
    if (s->core_formulas.at[i].code == f) return true;
  return false;
}

void plsat_session_free(plsat_session *s) {
  pl_session_close(s);
  pl_take_back(s);
}
