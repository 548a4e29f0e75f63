// plsat.h: cnfs, apart from their calls.
#include "api/arguments.h"
#include "encode/cnf.h"

plsat_cnf *plsat_cnf_new(plsat_context *ctx, plsat_formula f) {
  api_entry e = API_ENTER(ctx);
  cnf *c = NULL;
  while (pl_api_attempt(&e))
    c = pl_cnf_new(ctx, pl_api_formula(&e, pl_named("f"), f), ENCODING_AUTO);
  return pl_api_object_result(&e, c);
}

static void read_clauses(api_entry *e, const int32_t *literals, size_t count, size_t variables,
                         clauses *out) {
  if (pl_api_list(e, "literals", literals, count) && count && literals[count - 1])
    MISUSE(e, "the last clause does not end with 0");
  for (size_t i = 0; i < count && pl_ok(e->ctx) && pl_tick(e->ctx, 1); i++) {
    const uint32_t variable = (uint32_t)pl_magnitude(literals[i]);
    if (variable > variables)
      pl_api_reject(e, pl_field("literals", i, NULL), "is %ld, and there are %zu variables",
                    (long)literals[i], variables);
    PUSH(e->ctx, out->lits, pl_flip_if(pl_positive(variable), literals[i] < 0));
    out->count += !variable;
  }
}

plsat_cnf *plsat_from_dimacs(plsat_context *ctx, const int32_t *literals, size_t count,
                             plsat_formula *vars, size_t var_count) {
  api_entry e = API_ENTER(ctx);
  cnf *c = NULL;
  while (pl_api_attempt(&e) && pl_api_list(&e, "vars", &var_count, var_count)) {
    clauses given = {0};
    ref_array variables = {0};
    read_clauses(&e, literals, count, var_count, &given);
    c = pl_cnf_of_numbered_clauses(ctx, &given, (uint32_t)var_count, &variables);
    if (vars) pl_api_give_formulas(&e, variables.at, variables.size, vars, var_count);
    RELEASE(ctx, given.lits, variables);
  }
  c = pl_api_object_result(&e, c);
  for (size_t i = 0; !c && vars && var_count <= LONGEST_LIST && i < var_count; i++)
    vars[i] = PLSAT_INVALID;
  return c;
}

size_t plsat_cnf_size(const plsat_cnf *c) { return c ? c->count : 0; }

plsat_formula plsat_cnf_formula(plsat_cnf *c) {
  api_entry e = API_ENTER_WITH(c);
  while (pl_api_attempt(&e))
    pl_api_give_formula(&e, pl_and(e.ctx, c->set, pl_cnf_bindings(c, NULL)));
  return pl_api_formula_result(&e);
}

int64_t plsat_cnf_clauses(plsat_cnf *c, plsat_formula *out, size_t room) {
  api_entry e = API_ENTER_WITH(c);
  const lit_array listed = c ? pl_clauses_of(e.ctx, c->set).lits : (lit_array){0};
  while (pl_api_attempt(&e) && pl_api_room(&e, out, room)) {
    const ref *const items = pl_node(e.ctx, c->set)->list->items;
    for (size_t i = 0; i < MIN(listed.size, room); i++) {
      const lit l = listed.at[i];
      out[i] = pl_formula_handle(e.ctx, l ? pl_negate_if(items[pl_variable(l) - 1], pl_negated(l))
                                          : REF_FALSE);
    }
  }
  return pl_api_length_result(&e, listed.size);
}

const char *plsat_cnf_dimacs(plsat_cnf *c) {
  api_entry e = API_ENTER_WITH(c);
  while (pl_api_attempt(&e)) {
    text *const out = pl_api_text(&e);
    if (out) pl_put_cnf(c, out);
  }
  return pl_api_text_result(&e);
}

void plsat_cnf_unbind(plsat_cnf *c) {
  if (!c) return;
  pl_lock_break(&c->lock);
  pl_cnf_unbind(c);
}

void plsat_cnf_free(plsat_cnf *c) { pl_take_back(c); }
