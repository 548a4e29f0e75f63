// plsat.h: the options of a call.
#include "api/arguments.h"
#include "api/call.h"
#include "query/domains.h"
#include "query/explain.h"
#include "query/optimum.h"
#include "query/projection.h"
#include "query/sample.h"

#include <string.h>

static query_options *options_of(const plsat_call *c) { return &c->query->options; }

static bool is_amount(api_entry *e, const char *name, double amount) {
  return amount >= 0 || MISUSE(e, "%s must not be negative", name);
}

plsat_status plsat_call_set_timeout(plsat_call *call, double seconds) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, true) && is_amount(&e, "the timeout", seconds))
    options_of(call)->allowed.timeout = seconds;
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_memory(plsat_call *call, size_t bytes) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, true)) options_of(call)->allowed.memory = bytes;
  return pl_call_leave_option(&e, call);
}

static bool takes(const plsat_call *c, unsigned group) { return c && c->takes & group; }

plsat_status plsat_call_set_conflicts(plsat_call *call, uint64_t conflicts) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, takes(call, TAKES_ASSUME)))
    options_of(call)->allowed.conflicts = conflicts;
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_assume(plsat_call *call, const plsat_formula *items, size_t count) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, takes(call, TAKES_ASSUME))) {
    pl_drop_all(e.ctx, &options_of(call)->assumed);
    pl_api_keep_formulas(&e, "items", items, count, &options_of(call)->assumed);
  }
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_hint(plsat_call *call, plsat_model *m) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, takes(call, TAKES_ASSUME)) &&
         pl_api_object(&e, "the model", m)) {
    pl_hint_free(e.ctx, &options_of(call)->hint);
    options_of(call)->hint.whole = pl_share(m);
  }
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_hint_values(plsat_call *call, const plsat_formula *holding,
                                        size_t holding_count, const plsat_integer *items,
                                        const int64_t *values, size_t count) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, takes(call, TAKES_ASSUME)) &&
         pl_api_list(&e, "values", values, count)) {
    hint *const h = &options_of(call)->hint;
    const ref *const formulas = pl_api_formulas(&e, "holding", holding, holding_count);
    const integer *const integers = pl_api_integers(&e, "items", items, count);
    pl_hint_free(e.ctx, h);
    for (size_t i = 0; i < holding_count && pl_ok(e.ctx); i++)
      pl_hint_formula(e.ctx, h, formulas[i]);
    for (size_t i = 0; i < count && pl_ok(e.ctx); i++)
      pl_hint_value(e.ctx, h, integers[i], values[i]);
  }
  return pl_call_leave_option(&e, call);
}

static void read_solver(api_entry *e, const char *name, solver_choice *choice) {
  const char *const *const names = pl_solver_names();
  choice->kind = pl_solver_named(names[pl_api_word(e, pl_named("the solver"), name, names)]);
}

static void forget_command(context *ctx, solver_choice *choice) {
  while (choice->command.size) pl_free(ctx, POP(choice->command));
}

static void read_command(api_entry *e, const char *const *words, solver_choice *choice) {
  if (!words || !*words) MISUSE(e, "the command is empty");
  forget_command(e->ctx, choice);
  for (const char *const *word = words; word && *word; word++)
    pl_choice_add_word(e->ctx, choice, *word);
}

void pl_api_read_choice(api_entry *e, const plsat_options *options, solver_choice *choice) {
  if (options->solver) read_solver(e, options->solver, choice);
  if (options->command) read_command(e, options->command, choice);
  if (options->proof)
    choice->proof = pl_copy_string(e->ctx, options->proof, strlen(options->proof));
  choice->seed = options->seed;
  choice->seeded = options->seed != 0;
}

plsat_status plsat_call_set_solver(plsat_call *call, const char *name) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, takes(call, TAKES_SOLVER))) {
    forget_command(e.ctx, &options_of(call)->choice);
    read_solver(&e, name, &options_of(call)->choice);
  }
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_command(plsat_call *call, const char *const *words) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, takes(call, TAKES_SOLVER)))
    read_command(&e, words, &options_of(call)->choice);
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_seed(plsat_call *call, uint64_t seed) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, takes(call, TAKES_SEED))) {
    options_of(call)->choice.seed = seed;
    options_of(call)->choice.seeded = true;
  }
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_proof(plsat_call *call, const char *path) {
  api_entry e = API_ENTER_WITH(call);
  const bool applies = takes(call, TAKES_SOLVER) && !pl_call_is(call, &pl_propagate_kind);
  while (pl_call_attempt(&e, call, applies) && pl_api_pointer(&e, "path", path)) {
    pl_free(e.ctx, options_of(call)->choice.proof);
    options_of(call)->choice.proof = pl_copy_string(e.ctx, path, strlen(path));
  }
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_encoding(plsat_call *call, const char *name) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, takes(call, TAKES_ENCODING)))
    options_of(call)->preferred =
        pl_api_word(&e, pl_named("the encoding"), name, pl_encoding_names);
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_search(plsat_call *call, const plsat_stage *stages, size_t count,
                                   bool strict) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, takes(call, TAKES_SOLVER))) {
    pl_strategy_free(e.ctx, &options_of(call)->choice.strategy);
    pl_api_strategy(&e, stages, count, strict, &options_of(call)->choice.strategy);
  }
  return pl_call_leave_option(&e, call);
}

static bool optimises(const plsat_call *c) { return c && c->query->kind->optimises; }

plsat_status plsat_call_set_gap(plsat_call *call, double gap) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, optimises(call)) && is_amount(&e, "the gap", gap)) {
    options_of(call)->goals.goals.gap = gap;
    options_of(call)->goals.goals.has_gap = true;
  }
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_stall(plsat_call *call, double seconds) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, optimises(call)) && is_amount(&e, "the stall", seconds)) {
    options_of(call)->goals.goals.stall = seconds;
    options_of(call)->goals.goals.has_stall = true;
  }
  return pl_call_leave_option(&e, call);
}

static plsat_status set_target(api_entry e, plsat_call *call, const char *target) {
  while (pl_call_attempt(&e, call, optimises(call)) && pl_api_pointer(&e, "target", target)) {
    pl_api_decimal(&e, pl_named("target"), target, &options_of(call)->goals.target);
    options_of(call)->goals.goals.has_target = true;
  }
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_target(plsat_call *call, int64_t target) {
  char digits[DECIMAL_SIZE];
  return set_target(API_ENTER_WITH(call), call, pl_decimal(target, digits));
}

plsat_status plsat_call_set_target_text(plsat_call *call, const char *target) {
  return set_target(API_ENTER_WITH(call), call, target);
}

plsat_status plsat_call_set_over(plsat_call *call, const plsat_formula *formulas,
                                 size_t formula_count, const plsat_integer *integers,
                                 size_t integer_count) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, takes(call, TAKES_OVER))) {
    const ref *const truths = pl_api_formulas(&e, "formulas", formulas, formula_count);
    const integer *const numbers = pl_api_integers(&e, "integers", integers, integer_count);
    pl_drop_all(e.ctx, &call->over);
    for (size_t i = 0; i < formula_count && pl_ok(e.ctx); i++)
      pl_project_onto(e.ctx, &call->over, pl_integer_of(truths[i]));
    for (size_t i = 0; i < integer_count && pl_ok(e.ctx); i++)
      pl_project_onto(e.ctx, &call->over, numbers[i]);
    call->has_over = true;
  }
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_weights(plsat_call *call, const plsat_formula *items,
                                    const double *weights, size_t count) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, pl_call_is(call, &pl_sample_kind)) &&
         pl_api_list(&e, "weights", weights, count)) {
    odds_array *const own = &((sample_question *)call->query)->weights;
    const ref *const given = pl_api_formulas(&e, "items", items, count);
    while (own->size) pl_unpin(e.ctx, POP(*own).of);
    for (size_t i = 0; i < count && pl_ok(e.ctx); i++) {
      if (!(weights[i] >= 0))
        pl_api_reject(&e, pl_field("weights", i, NULL), "must not be negative");
      if (PUSH(e.ctx, *own, (odds){given[i], weights[i]})) pl_pin(e.ctx, given[i]);
    }
  }
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_uniform(plsat_call *call, bool uniform) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, pl_call_is(call, &pl_sample_kind)))
    ((sample_question *)call->query)->is_uniform = uniform;
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_smallest(plsat_call *call, bool smallest) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, pl_call_is(call, &pl_explain_kind)))
    ((explain_question *)call->query)->wants_smallest = smallest;
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_on_progress(plsat_call *call, plsat_callback function, void *data) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, true)) call->on_progress = (callback){function, data};
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_on_model(plsat_call *call, plsat_callback function, void *data) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, pl_call_is(call, &pl_optimum_kind)))
    call->on_model = (callback){function, data};
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_check(plsat_call *call, plsat_callback function, void *data) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, call && call->query->kind->mention)) {
    call->check = (callback){function, data};
    options_of(call)->has_check = function != NULL;
  }
  return pl_call_leave_option(&e, call);
}

bool pl_call_attempt(api_entry *e, const plsat_call *c, bool applies) {
  if (!pl_api_attempt(e)) return false;
  if (c->state == CALL_OVER && c->status < 0) pl_api_inherit_error(e);
  if (c->state != CALL_FRESH) MISUSE(e, "the call has started already");
  if (!applies) MISUSE(e, "%s does not take this option", c->name);
  return pl_ok(e->ctx);
}

plsat_status pl_call_leave_option(api_entry *e, plsat_call *c) {
  const plsat_status error = pl_api_leave(e);
  if (error && c && c->state == CALL_FRESH) {
    c->state = CALL_OVER;
    c->status = error;
  }
  return error;
}
