#include "query/value_search.h"

#include "query/portfolio_search.h"

// Each search leaves a few literals behind, so the session may rebuild its solver between two.
static answer find_between(value_search s, uint64_t least, uint64_t most, model **found) {
  session *const own = s.query ? s.query->session : s.session;
  context *const ctx = own->object.ctx;
  ref_array none = {0}, *const assumed = s.query ? &s.query->options.assumed : &none;
  const size_t given = assumed->size;
  pl_keep(ctx, assumed, pl_atom_at_least(ctx, s.atom, least));
  pl_keep(ctx, assumed, pl_negate(pl_atom_at_least(ctx, s.atom, (wide)most + 1)));
  pl_session_begin(own, NULL);
  answer outcome = ANSWER_UNKNOWN;
  if (pl_ok(ctx))
    outcome = s.query ? pl_query_solve(s.query, found) : pl_session_find(own, assumed, found);
  pl_drop_from(ctx, assumed, given);
  RELEASE(ctx, none);
  return pl_ok(ctx) ? outcome : ANSWER_UNKNOWN;
}

// A solver stays near its last values, so its model often has the least one. Therefore every other
// step asks for any lower value at all, and the steps between them bisect.
answer pl_find_least_value(value_search s, uint64_t from, model **found, uint64_t *offset) {
  const context *const ctx = (s.query ? s.query->session : s.session)->object.ctx;
  const uint64_t width = pl_width(ctx, s.atom);
  *offset = from;
  answer outcome = find_between(s, from, from, found);
  if (outcome != ANSWER_UNSATISFIABLE || from == width) return outcome;
  outcome = find_between(s, ++from, width, found);
  if (outcome != ANSWER_SATISFIABLE) return outcome;

  for (bool bisects = false;; bisects = !bisects) {
    *offset = pl_evaluate_atom(*found, s.atom);
    if (!pl_ok(ctx)) return ANSWER_UNKNOWN;
    if (*offset == from) return ANSWER_SATISFIABLE;
    const uint64_t most = bisects ? from + (*offset - 1 - from) / 2 : *offset - 1;
    if (find_between(s, from, most, found) == ANSWER_UNSATISFIABLE) from = most + 1;
  }
}
