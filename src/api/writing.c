// plsat.h: writing a file.
#include "api/arguments.h"
#include "api/call.h"
#include "format/read.h"
#include "format/write.h"

#include <string.h>

static write_question *question_of(const plsat_call *c) { return (write_question *)c->query; }
static bool is_flatzinc(const plsat_call *c) {
  return pl_format_of_name(question_of(c)->path) == FORMAT_FZN;
}

// FlatZinc keeps soft integers whole, if their cost can be one objective.
static void state_soft_rules(api_entry *e, const plsat_call *c, const plsat_soft *rules,
                             size_t count) {
  statement *const s = &question_of(c)->what;
  soft_rules given = {0};
  integer cost = {0};
  pl_api_soft_rules(e, rules, count, &given);
  if (pl_ok(e->ctx) && is_flatzinc(c) && pl_sum_soft_rules(e->ctx, &given, &s->hard, &cost))
    pl_statement_add_criterion(e->ctx, s, cost);
  else if (pl_ok(e->ctx))
    pl_state_soft_rules(e->ctx, &given, &s->hard, &s->soft);
  if (count) s->goal = GOAL_MINIMIZE;
  pl_soft_rules_free(e->ctx, &given);
}

plsat_call *plsat_write(plsat_context *ctx, const char *path, plsat_formula hard,
                        const plsat_soft *rules, size_t count) {
  api_entry e = API_ENTER(ctx);
  plsat_call *c = NULL;
  while (pl_api_attempt(&e) && pl_api_pointer(&e, "path", path)) {
    pl_release(c);
    const ref given = pl_api_formula(&e, pl_named("hard"), hard);
    c = pl_call_new(&e, &pl_write_kind, TAKES_ENCODING, NULL);
    if (!c) continue;
    question_of(c)->path = pl_copy_string(ctx, path, strlen(path));
    pl_keep(ctx, &question_of(c)->what.hard, given);
    state_soft_rules(&e, c, rules, count);
  }
  return pl_api_object_result(&e, c);
}

static void add_output(context *ctx, statement *s, integer item, bool is_formula) {
  if (!PUSH(ctx, s->outputs,
            (output){.is_formula = is_formula, .first_item = s->items.size, .items = 1}))
    return;
  if (PUSH(ctx, s->items, item)) pl_pin_integer(ctx, item);
}

plsat_status plsat_call_set_vars(plsat_call *call, const plsat_formula *formulas,
                                 size_t formula_count, const plsat_integer *integers,
                                 size_t integer_count) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, pl_call_is(call, &pl_write_kind))) {
    statement *const s = &question_of(call)->what;
    if (integer_count && !is_flatzinc(call)) MISUSE(&e, "only FlatZinc has integer variables");
    const ref *const truths = pl_api_formulas(&e, "formulas", formulas, formula_count);
    const integer *const numbers = pl_api_integers(&e, "integers", integers, integer_count);
    pl_drop_all(e.ctx, &s->vars);
    for (s->outputs.size = 0; s->items.size;) pl_unpin_integer(e.ctx, POP(s->items));
    if (!pl_ok(e.ctx)) continue;
    if (!is_flatzinc(call)) pl_keep_all(e.ctx, &s->vars, truths, formula_count);
    for (size_t i = 0; is_flatzinc(call) && i < formula_count + integer_count; i++)
      add_output(e.ctx, s,
                 i < formula_count ? pl_integer_of(truths[i]) : numbers[i - formula_count],
                 i < formula_count);
  }
  return pl_call_leave_option(&e, call);
}

static plsat_status set_objective(api_entry e, plsat_call *call, goal_kind goal,
                                  const plsat_integer *objectives, size_t count) {
  while (pl_call_attempt(&e, call, pl_call_is(call, &pl_write_kind))) {
    statement *const s = &question_of(call)->what;
    if (s->goal != GOAL_SATISFY)
      MISUSE(&e, "a file has one objective: soft rules, or one to minimise or maximise");
    if (!count) MISUSE(&e, "objectives is empty");
    const integer *const given = pl_api_integers(&e, "objectives", objectives, count);
    if (!given || !RESERVE(e.ctx, s->criteria, count)) continue;
    for (size_t i = 0; i < count; i++) pl_statement_add_criterion(e.ctx, s, given[i]);
    s->goal = goal;
  }
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_minimize(plsat_call *call, const plsat_integer *objectives,
                                     size_t count) {
  return set_objective(API_ENTER_WITH(call), call, GOAL_MINIMIZE, objectives, count);
}

plsat_status plsat_call_set_maximize(plsat_call *call, const plsat_integer *objectives,
                                     size_t count) {
  return set_objective(API_ENTER_WITH(call), call, GOAL_MAXIMIZE, objectives, count);
}

plsat_status plsat_call_set_decompose(plsat_call *call, bool decompose) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, pl_call_is(call, &pl_write_kind)))
    question_of(call)->options.decomposes = decompose;
  return pl_call_leave_option(&e, call);
}

plsat_status plsat_call_set_header(plsat_call *call, const char *header) {
  api_entry e = API_ENTER_WITH(call);
  while (pl_call_attempt(&e, call, pl_call_is(call, &pl_write_kind)))
    question_of(call)->options.header =
        pl_api_word(&e, pl_named("the header"), header, pl_header_names);
  return pl_call_leave_option(&e, call);
}
