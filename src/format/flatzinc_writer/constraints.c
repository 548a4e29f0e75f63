#include "format/flatzinc_writer/constraints.h"

#include "format/flatzinc_writer/arithmetic.h"
#include "format/flatzinc_writer/globals.h"

static bool is_conjunction(const context *ctx, ref f) {
  return !pl_is_negation(f) && (pl_kind(ctx, f) == NODE_AND || pl_kind(ctx, f) == NODE_ALL);
}

static void push_children(context *ctx, ref f, ref_array *stack) {
  const node n = *pl_node(ctx, f);
  for (uint32_t i = pl_arity(&n); i-- && pl_tick(ctx, 1);) PUSH(ctx, *stack, pl_child(&n, i));
}

void pl_require_in_file(writer *w, ref f) {
  context *const ctx = w->ctx;
  ref_array stack = {0};
  pl_survey_for_file(w, f);
  PUSH(ctx, stack, f);
  while (stack.size && pl_tick(ctx, 3)) {
    const ref next = POP(stack);
    cell *const own = pl_cell(ctx, &w->formulas, next.code);
    if (pl_is_true(next) || own->flags & IS_REQUIRED) continue;
    own->flags |= IS_REQUIRED;
    if (is_conjunction(ctx, next))
      push_children(ctx, next, &stack);
    else if (PUSH(ctx, w->required, next))
      pl_narrow_domain(w, next);
  }
  RELEASE(ctx, stack);
}

// Lists the operands of a conjunction, and of those within it that nothing else uses. If it is
// negated, they are negated too. The caller frees the list.
static ref_array operands_of(writer *w, ref f) {
  context *const ctx = w->ctx;
  ref_array stack = {0}, found = {0};
  push_children(ctx, f, &stack);
  while (stack.size && pl_tick(ctx, 1)) {
    const ref next = POP(stack);
    if (is_conjunction(ctx, next) && pl_uses_in_file(w, next) == 1)
      push_children(ctx, next, &stack);
    else
      PUSH(ctx, found, pl_negate_if(next, pl_is_negation(f)));
  }
  RELEASE(ctx, stack);
  return found;
}

// Whether the formula's variable would be defined as the negation of another.
static bool is_complement(const writer *w, ref f) {
  const node_kind kind = pl_kind(w->ctx, f);
  return !pl_known_boolean(w, f) &&
         (pl_known_boolean(w, pl_negate(f)) ||
          (pl_is_negation(f) && (kind == NODE_VARIABLE || kind == NODE_GLOBAL)));
}

static void say_formulas(writer *w, const ref_array *formulas) {
  pl_say(w, CONSTRAINTS, "[");
  for (size_t i = 0; i < formulas->size && pl_tick(w->ctx, 3); i++) {
    pl_say(w, CONSTRAINTS, i ? "," : "");
    pl_say_formula(w, CONSTRAINTS, formulas->at[i]);
  }
  pl_say(w, CONSTRAINTS, "]");
}

static void write_clause(writer *w, const ref *formulas, size_t count) {
  context *const ctx = w->ctx;
  ref_array signs[2] = {{0}, {0}};
  for (size_t i = 0; i < count && pl_tick(ctx, 2); i++) {
    const bool flip = is_complement(w, formulas[i]);
    PUSH(ctx, signs[flip], pl_negate_if(formulas[i], flip));
  }
  pl_begin_constraint(w, "bool_clause", 0);
  say_formulas(w, &signs[0]);
  pl_say(w, CONSTRAINTS, ",");
  say_formulas(w, &signs[1]);
  pl_end_constraint(w, 0, false);
  RELEASE(ctx, signs[0], signs[1]);
}

static void write_junction(writer *w, ref f, identifier holds) {
  ref_array operands = operands_of(w, f);
  if (holds) {
    pl_begin_constraint(w, pl_is_negation(f) ? "array_bool_or" : "array_bool_and", 0);
    say_formulas(w, &operands);
    pl_end_constraint(w, holds, true);
  } else {
    assert(pl_is_negation(f));
    write_clause(w, operands.at, operands.size);
  }
  RELEASE(w->ctx, operands);
}

static void write_xor(writer *w, ref f, identifier holds) {
  const node n = *pl_node(w->ctx, f);
  if (pl_is_negation(f))
    pl_begin_constraint(w, "bool_eq", holds);
  else
    pl_begin_constraint(w, holds ? "bool_xor" : "bool_not", 0);
  pl_say_formula(w, CONSTRAINTS, n.first);
  pl_say(w, CONSTRAINTS, ",");
  pl_say_formula(w, CONSTRAINTS, n.rest[0]);
  pl_end_constraint(w, holds, true);
}

static void define_by(writer *w, const char *predicate, ref f, identifier id) {
  pl_begin_constraint(w, predicate, 0);
  pl_say_formula(w, CONSTRAINTS, f);
  pl_end_constraint(w, id, true);
}

// `same` is equivalent to the formula that is being written, and has simpler kinds of node.
static void write_instead(writer *w, ref same, identifier holds) {
  if (holds) pl_survey_for_file(w, same);
  if (!pl_ok(w->ctx)) return;
  if (holds)
    define_by(w, "bool_eq", same, holds);
  else
    pl_require_in_file(w, same);
}

static ref ite_as_clauses(context *ctx, ref f) {
  const node n = *pl_node(ctx, f);
  const ref then = pl_implies(ctx, n.first, pl_negate_if(n.rest[0], pl_is_negation(f)));
  return pl_and(ctx, then, pl_or(ctx, n.first, pl_negate_if(n.rest[1], pl_is_negation(f))));
}

// Clauses that must hold are written as they are, with no node for each.
static void write_clause_set(writer *w, ref f, identifier holds) {
  context *const ctx = w->ctx;
  const node n = *pl_node(ctx, f);
  const clauses view = pl_clauses_of(ctx, f);
  const bool must_hold = !holds && !pl_is_negation(f);
  ref_array clause = {0}, each = {0};
  for (size_t i = 0; i < view.lits.size && pl_tick(ctx, 2); i++) {
    const lit l = view.lits.at[i];
    if (l) {
      PUSH(ctx, clause, pl_negate_if(pl_child(&n, pl_variable(l) - 1), pl_negated(l)));
      continue;
    }
    if (must_hold)
      write_clause(w, clause.at, clause.size);
    else
      pl_keep(ctx, &each, pl_any(ctx, clause.at, clause.size));
    clause.size = 0;
  }
  if (!must_hold)
    write_instead(w, pl_negate_if(pl_all(ctx, each.at, each.size), pl_is_negation(f)), holds);
  pl_drop_all(ctx, &each);
  RELEASE(ctx, clause);
}

// A global that need not hold is decomposed in both polarities, each under its variable.
static void write_decomposition(writer *w, ref f, identifier holds) {
  context *const ctx = w->ctx;
  const ref truth = holds ? pl_fresh(ctx, NULL, 0) : REF_TRUE;
  pl_survey_for_file(w, truth);
  if (!pl_ok(ctx)) return;
  if (holds) pl_cell(ctx, &w->formulas, truth.code)->value = holds;

  ref_array parts = {0};
  pl_restate_global(w->decomposer, f, pl_negate(truth), &parts);
  if (holds) pl_restate_global(w->decomposer, pl_negate(f), truth, &parts);
  for (size_t i = 0; i < parts.size && pl_tick(ctx, 1); i++) pl_require_in_file(w, parts.at[i]);
  pl_drop_all(ctx, &parts);
}

// States the formula, or defines `holds` by it.
static void write_formula(writer *w, ref f, identifier holds) {
  switch (pl_kind(w->ctx, f)) {
  case NODE_AND:
  case NODE_ALL: write_junction(w, f, holds); break;
  case NODE_XOR: write_xor(w, f, holds); break;
  case NODE_ITE: write_instead(w, ite_as_clauses(w->ctx, f), holds); break;
  case NODE_AT_LEAST:
  case NODE_EQUALS: pl_write_comparison(w, f, holds); break;
  case NODE_BIT: write_instead(w, pl_bit_by_division(w->ctx, f), holds); break;
  case NODE_CLAUSES: write_clause_set(w, f, holds); break;
  case NODE_GLOBAL:
    if (w->decomposer)
      write_decomposition(w, f, holds);
    else if (pl_is_negation(f))
      write_clause(w, &f, 1);
    else
      pl_write_global(w, f, holds);
    break;
  default:
    assert(!holds);
    write_clause(w, &f, 1);
    break;
  }
}

static void define(writer *w, definition d) {
  const ref f = d.value.atom;
  const node_kind kind = pl_kind(w->ctx, f);
  if (d.kind == DEFINE_COPY)
    define_by(w, "bool_eq", f, d.id);
  else if (d.kind != DEFINE_FORMULA)
    pl_define_integer(w, d);
  else if (pl_is_negation(f) &&
           (kind == NODE_VARIABLE || kind == NODE_GLOBAL || pl_known_boolean(w, pl_negate(f))))
    define_by(w, "bool_not", pl_negate(f), d.id);
  else
    write_formula(w, f, d.id);
}

void pl_write_constraints(writer *w) {
  for (size_t stated = 0; pl_tick(w->ctx, 20);) {
    if (w->definitions.size) {
      define(w, POP(w->definitions));
      continue;
    }
    if (stated == w->required.size) break;
    const ref f = w->required.at[stated++];
    if (pl_peek_cell(&w->formulas, f.code).flags & IS_IN_DOMAIN)
      pl_variable_for(w, pl_node(w->ctx, f)->first);
    else
      write_formula(w, f, 0);
  }
}
