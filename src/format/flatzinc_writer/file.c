#include "format/flatzinc_writer/file.h"

#include "base/sort.h"
#include "format/flatzinc_writer/constraints.h"
#include "formula/global.h"

#include <stdio.h>

// Something of the user's that the file declares: a variable of the graph, an output, or both.
typedef struct {
  const char *name; // may be null
  ref variable;     // REF_FALSE for an output that is an expression or an array
  const output *output;
  identifier id;
  bool is_renamed;
} declaration;

typedef ARRAY(declaration) declaration_array;

// Returns the variable that the value is, or REF_FALSE.
static ref as_variable(const context *ctx, integer value, bool is_formula) {
  if (pl_is_negation(value.atom)) return REF_FALSE;
  if (is_formula) return pl_kind(ctx, value.atom) == NODE_VARIABLE ? value.atom : REF_FALSE;
  const bool is_own =
      pl_kind(ctx, value.atom) == NODE_INTEGER && value.low == pl_own_integer(ctx, value.atom).low;
  return is_own ? value.atom : REF_FALSE;
}

// The outputs come first, and then the other variables in the order of their creation.
static void list_declarations(writer *w, const statement *what, declaration_array *out) {
  context *const ctx = w->ctx;
  sparse is_listed = {0};
  for (size_t i = 0; i < what->outputs.size && pl_tick(ctx, 3); i++) {
    const output *const o = &what->outputs.at[i];
    declaration d = {o->name ? what->names.at + o->name - 1 : NULL, .output = o};
    if (!o->dimensions) d.variable = as_variable(ctx, what->items.at[o->first_item], o->is_formula);
    if (pl_cell(ctx, &is_listed, pl_index(d.variable))->flags++) d.variable = REF_FALSE;
    if (!d.name && !pl_is_false(d.variable)) d.name = pl_name(pl_node(ctx, d.variable));
    PUSH(ctx, *out, d);
  }

  keyed_array by_age = {0};
  for (size_t i = 0; i < w->variables.size && pl_tick(ctx, 2); i++)
    if (!pl_peek_cell(&is_listed, pl_index(w->variables.at[i])).flags)
      PUSH(ctx, by_age, (keyed){pl_node(ctx, w->variables.at[i])->key, w->variables.at[i].code});
  pl_sort_within(ctx, by_age.at, by_age.size);
  for (size_t i = 0; i < by_age.size && pl_tick(ctx, 2); i++) {
    const ref variable = {(uint32_t)by_age.at[i].value};
    PUSH(ctx, *out, (declaration){pl_name(pl_node(ctx, variable)), variable});
  }
  RELEASE(ctx, by_age);
  pl_sparse_free(ctx, &is_listed);
}

// A name that is legal keeps its spelling, even if an earlier one would become the same. An output
// with no name is called after its position.
static void claim_names(writer *w, declaration_array *all) {
  context *const ctx = w->ctx;
  for (size_t i = 0; i < all->size && pl_tick(ctx, 1); i++)
    if (all->at[i].name) all->at[i].id = pl_claim_exactly(ctx, &w->names, all->at[i].name);
  for (size_t i = 0; i < all->size && pl_tick(ctx, 1); i++) {
    declaration *const d = &all->at[i];
    if (d->id || (!d->name && !d->output)) continue;
    char position[DECIMAL_SIZE];
    snprintf(position, sizeof position, "x%zu", i + 1);
    d->id = pl_claim_similar(ctx, &w->names, d->name ? d->name : position);
    d->is_renamed = d->name != NULL;
  }
}

static void note_name(writer *w, section to, const declaration *d) {
  if (!d->is_renamed) return;
  pl_say(w, to, "% ");
  pl_say_name(w, to, d->id);
  pl_say(w, to, " is ");
  pl_put_line_safe(w->ctx, &w->sections[to], d->name);
  pl_say(w, to, "\n");
}

static void declare_array(writer *w, const statement *what, const declaration *d) {
  const output *const o = d->output;
  note_name(w, ARRAYS, d);
  pl_say(w, ARRAYS, "array [1..");
  pl_say_number(w, ARRAYS, o->items);
  pl_say(w, ARRAYS, o->is_formula ? "] of var bool: " : "] of var int: ");
  pl_say_name(w, ARRAYS, d->id);
  for (size_t i = 0; i < o->dimensions && pl_tick(w->ctx, 3); i++) {
    pl_say(w, ARRAYS, i ? "," : " :: output_array([");
    pl_say_number(w, ARRAYS, what->dimensions.at[o->first_dimension + i].low);
    pl_say(w, ARRAYS, "..");
    pl_say_number(w, ARRAYS, what->dimensions.at[o->first_dimension + i].high);
  }
  pl_say(w, ARRAYS, "]) = [");
  for (size_t i = 0; i < o->items && pl_tick(w->ctx, 3); i++) {
    const integer item = what->items.at[o->first_item + i];
    pl_say(w, ARRAYS, i ? "," : "");
    if (o->is_formula)
      pl_say_formula(w, ARRAYS, pl_as_formula(item));
    else
      pl_say_integer(w, ARRAYS, item);
  }
  pl_say(w, ARRAYS, "];\n");
}

static void declare_all(writer *w, const statement *what, const declaration_array *all) {
  context *const ctx = w->ctx;
  for (size_t i = 0; i < all->size && pl_tick(ctx, 20); i++) {
    const declaration *const d = &all->at[i];
    if (d->output && d->output->dimensions) continue;
    note_name(w, VARIABLES, d);
    if (d->output && pl_is_false(d->variable))
      pl_declare_copy(w, what->items.at[d->output->first_item], d->output->is_formula, d->id, true);
    else
      pl_declare_variable(w, d->variable, d->id ? d->id : pl_introduce(ctx, &w->names),
                          d->output || (d->name && !what->has_only_outputs));
  }
  for (size_t i = 0; i < what->outputs.size && pl_tick(ctx, 1); i++)
    if (what->outputs.at[i].dimensions) declare_array(w, what, &all->at[i]);
}

// Returns the variable that is optimised. An objective that is no variable is printed too.
static identifier declare(writer *w, const statement *what, integer objective) {
  context *const ctx = w->ctx;
  declaration_array all = {0};
  list_declarations(w, what, &all);
  pl_identifiers_open(ctx, &w->names, all.size + 1);
  claim_names(w, &all);
  const ref variable = as_variable(ctx, objective, false);
  const identifier copy = what->goal != GOAL_SATISFY && pl_is_false(variable)
                              ? pl_claim_similar(ctx, &w->names, "objective")
                              : 0;
  declare_all(w, what, &all);
  RELEASE(ctx, all);
  if (what->goal == GOAL_SATISFY || !pl_ok(ctx)) return 0;
  if (copy) pl_declare_copy(w, objective, false, copy, !what->has_only_outputs);
  return copy ? copy : pl_variable_for(w, variable);
}

static void write_items(writer *w, const statement *what) {
  static const char *const goals[] = {"solve satisfy", "solve minimize ", "solve maximize "};
  context *const ctx = w->ctx;
  const integer objective = pl_objective_of(ctx, what);
  for (size_t i = 0; i < what->hard.size && pl_tick(ctx, 1); i++)
    pl_require_in_file(w, what->hard.at[i]);
  pl_require_in_file(w, pl_negate(objective.undefined));
  pl_survey_for_file(w, objective.atom);
  for (size_t i = 0; i < what->items.size && pl_tick(ctx, 3); i++)
    pl_survey_for_file(w, what->items.at[i].atom);

  const identifier optimised = declare(w, what, objective);
  pl_write_constraints(w);
  pl_say(w, CONSTRAINTS, goals[what->goal]);
  if (optimised) pl_say_name(w, CONSTRAINTS, optimised);
  pl_say(w, CONSTRAINTS, ";\n");
  pl_unpin_integer(ctx, objective);
}

void pl_put_flatzinc(context *ctx, text *out, const char *path, const statement *what,
                     bool decomposes) {
  decomposer globals;
  pl_decomposer_open(ctx, &globals);
  writer w = {ctx, path, .decomposer = decomposes ? &globals : NULL};
  write_items(&w, what);
  for (section s = 0; s < SECTIONS; s++) {
    APPEND_WITHIN(ctx, *out, w.sections[s].at, w.sections[s].size);
    RELEASE(ctx, w.sections[s]);
  }
  pl_writer_free(&w);
  pl_decomposer_free(&globals);
}
