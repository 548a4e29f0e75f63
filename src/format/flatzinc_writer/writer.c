#include "format/flatzinc_writer/writer.h"

#include "formula/global.h"

// Gecode's integers end here, on both sides.
enum { LARGEST_NARROW = INT32_MAX - 1 };

static const char defined[] = " :: var_is_introduced :: is_defined_var;\n";

void pl_begin_constraint(writer *w, const char *predicate, identifier holds) {
  pl_say(w, CONSTRAINTS, "constraint ");
  pl_say(w, CONSTRAINTS, predicate);
  pl_say(w, CONSTRAINTS, holds ? "_reif(" : "(");
}

void pl_end_constraint(writer *w, identifier result, bool is_last) {
  if (result && is_last) {
    pl_say(w, CONSTRAINTS, ",");
    pl_say_name(w, CONSTRAINTS, result);
  }
  if (result) {
    pl_say(w, CONSTRAINTS, ") :: defines_var(");
    pl_say_name(w, CONSTRAINTS, result);
  }
  pl_say(w, CONSTRAINTS, ");\n");
}

void pl_writer_free(writer *w) {
  context *const ctx = w->ctx;
  for (section s = 0; s < SECTIONS; s++) RELEASE(ctx, w->sections[s]);
  pl_identifiers_free(ctx, &w->names);
  pl_drop_all(ctx, &w->surveyed);
  pl_sparse_free(ctx, &w->nodes);
  pl_sparse_free(ctx, &w->formulas);
  pl_sparse_free(ctx, &w->views);
  pl_sparse_free(ctx, &w->shared);
  RELEASE(ctx, w->variables, w->facts, w->lows, w->shared_lists);
  RELEASE(ctx, w->declared[0], w->declared[1], w->definitions, w->required);
}

void pl_fail_wide_sum(const writer *w) {
  if (pl_ok(w->ctx))
    pl_fail(
        w->ctx, PLSAT_ERROR_RANGE,
        "%s: FlatZinc cannot hold a sum that may pass 64 bits; narrow the ranges or the weights",
        w->path);
}

static void meet(writer *w, ref f, ref_array *stack) {
  cell *const own = pl_cell(w->ctx, &w->nodes, pl_index(f));
  if (!own->flags) PUSH(w->ctx, *stack, pl_plain(f));
  own->flags += own->flags < UINT32_MAX;
}

void pl_survey_for_file(writer *w, ref root) {
  context *const ctx = w->ctx;
  ref_array stack = {0};
  pl_keep(ctx, &w->surveyed, root);
  if (pl_ok(ctx)) meet(w, root, &stack);
  while (stack.size && pl_tick(ctx, 3)) {
    const ref f = POP(stack);
    const node n = *pl_node(ctx, f);
    if (n.kind == NODE_VARIABLE || n.kind == NODE_INTEGER) PUSH(ctx, w->variables, f);
    if (n.kind == NODE_GLOBAL && w->decomposer && !pl_global_kind(&n)->is_auxiliary)
      pl_foresee_global(w->decomposer, f);
    for (uint32_t i = pl_arity(&n); i-- && pl_tick(ctx, 1);) meet(w, pl_child(&n, i), &stack);
  }
  RELEASE(ctx, stack);
}

static atom_facts known_facts(const writer *w, ref atom) {
  const uint32_t place = pl_peek_cell(&w->nodes, pl_index(atom)).value;
  return place ? w->facts.at[place - 1] : (atom_facts){{0, pl_width(w->ctx, atom)}};
}

static void set_facts(writer *w, ref atom, atom_facts facts) {
  cell *const own = pl_cell(w->ctx, &w->nodes, pl_index(atom));
  if (!pl_ok(w->ctx)) return;
  if (own->value)
    w->facts.at[own->value - 1] = facts;
  else if (PUSH(w->ctx, w->facts, facts))
    own->value = (uint32_t)w->facts.size;
}

static value_range known_offsets(const writer *w, ref atom) {
  const value_range own = known_facts(w, atom).offsets;
  const wide width = pl_width(w->ctx, atom);
  return pl_is_negation(atom) ? (value_range){width - own.high, width - own.low} : own;
}

void pl_narrow_domain(writer *w, ref f) {
  context *const ctx = w->ctx;
  const node n = *pl_node(ctx, f);
  const bool is_value = n.kind == NODE_EQUALS && !pl_is_negation(f);
  if ((n.kind != NODE_AT_LEAST && !is_value) || pl_kind(ctx, n.first) < NODE_INTEGER) return;
  const integer own = pl_own_integer(ctx, n.first);
  atom_facts facts = known_facts(w, n.first);
  if (facts.id || (own.low >= -LARGEST_NARROW && pl_high(ctx, own) <= LARGEST_NARROW)) return;

  value_range *const left = &facts.offsets;
  if (!pl_is_negation(f)) left->low = MAX(left->low, (wide)n.bound);
  if (is_value || pl_is_negation(f)) left->high = MIN(left->high, (wide)n.bound - !is_value);
  if (left->low > left->high) return;
  set_facts(w, n.first, facts);
  pl_cell(ctx, &w->formulas, f.code)->flags |= IS_IN_DOMAIN;
}

// A sum's range is worked out once, from the narrowed domains of its own terms.
value_range pl_offsets_in_file(writer *w, ref atom) {
  const node n = *pl_node(w->ctx, atom);
  if (n.kind == NODE_SUM && !pl_peek_cell(&w->nodes, pl_index(atom)).value) {
    atom_facts facts = {{0, 0}};
    for (uint32_t i = 0; i < n.length && pl_tick(w->ctx, 1); i++) {
      const value_range own = known_offsets(w, pl_child(&n, i));
      facts.offsets.low += pl_weights(&n)[i] * own.low;
      facts.offsets.high += pl_weights(&n)[i] * own.high;
    }
    set_facts(w, atom, facts);
  }
  return known_offsets(w, atom);
}

// A sum's variable counts from 0, unless it takes both signs to stay within 32 or 64 bits.
wide pl_origin_of(writer *w, ref atom) {
  assert(!pl_is_negation(atom));
  if (pl_kind(w->ctx, atom) >= NODE_INTEGER) return pl_own_integer(w->ctx, atom).low;
  const value_range own = pl_offsets_in_file(w, atom);
  const wide width = own.high - own.low;
  return -own.low - (width > LARGEST_NARROW ? (width + 1) / 2 : 0);
}

static void declare_boolean(writer *w, identifier id, const char *ending) {
  pl_say(w, VARIABLES, "var bool: ");
  pl_say_name(w, VARIABLES, id);
  pl_say(w, VARIABLES, ending);
}

static void say_values(writer *w, const node *variable, value_range offsets, wide origin) {
  const char *before = "{";
  for (size_t i = 0; i <= pl_offset_count(variable) && pl_tick(w->ctx, 3); i++) {
    const wide offset = i ? pl_offsets(variable)[i - 1] : 0;
    if (offset < offsets.low || offset > offsets.high) continue;
    pl_say(w, VARIABLES, before);
    pl_say_number(w, VARIABLES, origin + offset);
    before = ",";
  }
  pl_say(w, VARIABLES, "}");
}

// The variable's value is `origin` plus that of the atom. Only its own variable lists its holes.
static void declare_integer(writer *w, ref atom, wide origin, bool is_own, identifier id,
                            const char *ending) {
  const node n = *pl_node(w->ctx, atom);
  const value_range offsets = pl_offsets_in_file(w, atom);
  if (!pl_fits(origin) || !pl_fits(origin + offsets.high)) pl_fail_wide_sum(w);
  pl_say(w, VARIABLES, "var ");
  if (is_own && n.kind == NODE_INTEGER && pl_offset_count(&n)) {
    say_values(w, &n, offsets, origin);
  } else {
    pl_say_number(w, VARIABLES, origin + offsets.low);
    pl_say(w, VARIABLES, "..");
    pl_say_number(w, VARIABLES, origin + offsets.high);
  }
  pl_say(w, VARIABLES, ": ");
  pl_say_name(w, VARIABLES, id);
  pl_say(w, VARIABLES, ending);
  if (is_own) set_facts(w, atom, (atom_facts){offsets, id});
}

void pl_declare_variable(writer *w, ref variable, identifier id, bool is_output) {
  const node n = *pl_node(w->ctx, variable);
  const char *const ending = is_output ? " :: output_var;\n" : ";\n";
  if (n.kind == NODE_INTEGER) {
    declare_integer(w, variable, pl_origin_of(w, variable), true, id, ending);
    return;
  }
  declare_boolean(w, id,
                  n.tag == VARIABLE_HELPER && !is_output ? " :: var_is_introduced;\n" : ending);
  pl_cell(w->ctx, &w->formulas, variable.code)->value = id;
}

void pl_declare_copy(writer *w, integer value, bool is_formula, identifier id, bool is_output) {
  const char *const ending = is_output ? " :: output_var :: is_defined_var;\n" : defined;
  if (is_formula)
    declare_boolean(w, id, ending);
  else
    declare_integer(w, value.atom, value.low, false, id, ending);
  const integer copied = is_formula ? (integer){.atom = pl_as_formula(value)} : value;
  PUSH(w->ctx, w->definitions, (definition){is_formula ? DEFINE_COPY : DEFINE_VIEW, copied, id});
}

identifier pl_boolean_for(writer *w, ref f) {
  assert(!pl_constant(f) || !pl_ok(w->ctx));
  if (pl_known_boolean(w, f)) return pl_known_boolean(w, f);
  const identifier id = pl_introduce(w->ctx, &w->names);
  if (pl_kind(w->ctx, f) == NODE_VARIABLE && !pl_is_negation(f)) {
    pl_declare_variable(w, f, id, false);
  } else {
    declare_boolean(w, id, defined);
    pl_cell(w->ctx, &w->formulas, f.code)->value = id;
    PUSH(w->ctx, w->definitions, (definition){DEFINE_FORMULA, {.atom = f}, id});
  }
  return id;
}

identifier pl_variable_for(writer *w, ref atom) {
  assert(!pl_is_negation(atom));
  if (known_facts(w, atom).id) return known_facts(w, atom).id;
  const identifier id = pl_introduce(w->ctx, &w->names);
  if (pl_kind(w->ctx, atom) == NODE_INTEGER) {
    // A decomposition has made it, since the user's variables are all declared at the start.
    declare_integer(w, atom, pl_origin_of(w, atom), true, id, " :: var_is_introduced;\n");
  } else {
    const wide origin = pl_origin_of(w, atom);
    declare_integer(w, atom, origin, true, id, defined);
    PUSH(w->ctx, w->definitions,
         (definition){DEFINE_ATOM, {.atom = atom, .low = (int64_t)origin}, id});
  }
  return id;
}

static identifier view_for(writer *w, integer a) {
  context *const ctx = w->ctx;
  const cell latest = pl_peek_cell(&w->views, a.atom.code);
  if (latest.value && w->lows.at[latest.flags] == a.low) return latest.value;
  const identifier id = pl_introduce(ctx, &w->names);
  declare_integer(w, a.atom, a.low, false, id, defined);
  PUSH(ctx, w->definitions, (definition){DEFINE_VIEW, a, id});
  if (PUSH(ctx, w->lows, a.low))
    *pl_cell(ctx, &w->views, a.atom.code) = (cell){id, (uint32_t)w->lows.size - 1};
  return id;
}

void pl_say_formula(writer *w, section to, ref f) {
  assert(to != VARIABLES);
  if (pl_constant(f))
    pl_say(w, to, pl_is_true(f) ? "true" : "false");
  else
    pl_say_name(w, to, pl_boolean_for(w, f));
}

void pl_say_integer(writer *w, section to, integer a) {
  assert(to != VARIABLES);
  if (pl_is_fixed(a))
    pl_say_number(w, to, a.low);
  else if (!pl_is_negation(a.atom) && a.low == pl_origin_of(w, a.atom))
    pl_say_name(w, to, pl_variable_for(w, a.atom));
  else
    pl_say_name(w, to, view_for(w, a));
}
