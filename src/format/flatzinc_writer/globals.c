#include "format/flatzinc_writer/globals.h"

#include "formula/predicate.h"

#include <string.h>

static const char *const types[] = {
    [AS_NUMBER] = "int: ", [AS_FORMULA] = "var bool: ", [AS_INTEGER] = "var int: "};

static void declare_predicate(writer *w, const predicate_call *call) {
  const bool is_reified = !call->must_hold;
  for (size_t i = 0; i < w->declared[is_reified].size; i++)
    if (!strcmp(w->declared[is_reified].at[i], call->name)) return;
  PUSH(w->ctx, w->declared[is_reified], call->name);

  pl_say(w, PREDICATES, "predicate ");
  pl_say(w, PREDICATES, call->name);
  pl_say(w, PREDICATES, is_reified ? "_reif(" : "(");
  for (size_t i = 0; i < call->arguments.size; i++) {
    const predicate_argument *const a = &call->arguments.at[i];
    pl_say(w, PREDICATES, i ? ", " : "");
    pl_say(w, PREDICATES, a->is_list ? "array [int] of " : "");
    pl_say(w, PREDICATES, types[a->type]);
    pl_say(w, PREDICATES, a->name);
  }
  pl_say(w, PREDICATES, is_reified ? ", var bool: holds);\n" : ");\n");
}

static void say_argument(writer *w, section to, const predicate_argument *a) {
  pl_say(w, to, a->is_list ? "[" : "");
  for (size_t i = 0; i < a->count && pl_tick(w->ctx, 3); i++) {
    pl_say(w, to, i ? "," : "");
    if (a->type == AS_FORMULA)
      pl_say_formula(w, to, pl_as_formula(pl_argument_item(a, i)));
    else
      pl_say_integer(w, to, pl_argument_item(a, i));
  }
  pl_say(w, to, a->is_list ? "]" : "");
}

static identifier declare_list(writer *w, const predicate_argument *a) {
  assert(a->is_list);
  const section to = a->type == AS_NUMBER ? PARAMETERS : ARRAYS;
  const identifier id = pl_introduce(w->ctx, &w->names);
  pl_say(w, to, "array [1..");
  pl_say_number(w, to, a->count);
  pl_say(w, to, "] of ");
  pl_say(w, to, types[a->type]);
  pl_say_name(w, to, id);
  pl_say(w, to, a->type == AS_NUMBER ? " = " : " :: var_is_introduced = ");
  say_argument(w, to, a);
  pl_say(w, to, ";\n");
  return id;
}

// The first constraint on a node declares all of its lists, one after another.
static identifier shared_list(writer *w, const predicate_argument *a) {
  cell *const own = pl_cell(w->ctx, &w->shared, pl_index(a->owner));
  if (!own->value) own->value = (uint32_t)w->shared_lists.size + 1;
  const size_t place = own->value - 1 + a->position;
  if (place < w->shared_lists.size) return w->shared_lists.at[place];
  const identifier id = declare_list(w, a);
  PUSH(w->ctx, w->shared_lists, id);
  return id;
}

void pl_write_global(writer *w, ref f, identifier holds) {
  assert(!pl_is_negation(f));
  const node n = *pl_node(w->ctx, f);
  predicate_call call = {w->ctx, .must_hold = !holds};
  pl_global_kind(&n)->write(&call, &n);
  declare_predicate(w, &call);
  pl_begin_constraint(w, call.name, holds);
  for (size_t i = 0; i < call.arguments.size && pl_ok(w->ctx); i++) {
    pl_say(w, CONSTRAINTS, i ? "," : "");
    const predicate_argument *const a = &call.arguments.at[i];
    if (pl_is_false(a->owner))
      say_argument(w, CONSTRAINTS, a);
    else
      pl_say_name(w, CONSTRAINTS, shared_list(w, a));
  }
  pl_end_constraint(w, holds, true);
  RELEASE(w->ctx, call.arguments);
}
