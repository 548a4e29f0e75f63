#include "constraints/cumulative/cumulative.h"

#include "base/tuning.h"
#include "constraints/no_overlap.h"
#include "formula/operators.h"

// Most pairs of tasks on a resource need no order, so bound literals on the starts are the best
// thing to learn about. Twice this many of them for one resource take about 20 MB.
enum { START_LITERALS = 50000 };

static integer capacity_of(const node *n) { return pl_operand(n, n->length - 1); }

static void print(printer *p, const node *n) {
  pl_print_tasks(p, "cumulative({", n, "}, ");
  pl_print_operands(p, "", n, n->length - 1, n->length, ")");
}

static integer load_at_start(context *ctx, const node *n, uint32_t i) {
  const integer moment = pl_task_field(n, i, TASK_START), nothing = pl_integer_constant(0);
  accumulator load = {0};
  pl_accumulate(ctx, &load, pl_task_field(n, i, TASK_DEMAND), 1);
  for (uint32_t k = 0; k < pl_task_count(n) && pl_spend(ctx, 10); k++) {
    if (k == i) continue;
    const ref has_begun = pl_is_at_most(ctx, pl_task_field(n, k, TASK_START), moment);
    const ref is_over = pl_is_at_most(ctx, pl_task_field(n, k, TASK_END), moment);
    const ref runs =
        pl_all(ctx, (const ref[]){pl_task_presence(n, k), has_begun, pl_negate(is_over)}, 3);
    pl_accumulate(ctx, &load, pl_integer_ite(ctx, runs, pl_task_field(n, k, TASK_DEMAND), nothing),
                  1);
  }
  return pl_accumulated(ctx, &load);
}

// This is the task decomposition, whose size does not depend on the horizon.
static void decompose(decomposition *d, const node *n) {
  context *const ctx = d->encoder->sink.ctx;
  for (uint32_t i = 0; i < pl_task_count(n) && pl_tick(ctx, 10); i++) {
    const ref fits = pl_is_at_most(ctx, load_at_start(ctx, n, i), capacity_of(n));
    pl_add_part(d, pl_implies(ctx, pl_task_presence(n, i), fits));
  }
}

// The energy check shares the timetable's operands. It is left out if an energy could overflow.
void pl_post_cumulative(translator *t, operand_array *tasks, integer capacity, lit guard,
                        bool is_redundant) {
  context *const ctx = pl_context_of(t);
  pl_push_operand(t, tasks, 1, capacity, LIT_TRUE);
  wide times = 0, demands = 0;
  for (size_t i = 0; i < tasks->size; i++) {
    const bool is_demand = i % TASK_OPERANDS == OPERAND_DEMAND || i + 1 == tasks->size;
    *(is_demand ? &demands : &times) +=
        pl_magnitude(tasks->at[i].offset) + pl_view_width(&t->program, tasks->at[i].of);
  }

  constraint energy = pl_global_shape(&pl_energy, guard, true, 0);
  energy.first = (uint32_t)t->program.operands.size;
  pl_post_tasks(t, &pl_timetable, guard, is_redundant, tasks);
  if (pl_ok(ctx) && !(times * demands >> TIME_BITS)) pl_add_constraint(ctx, &t->program, energy);
}

// Tasks that each need more than half of the capacity are also posted as a disjunctive.
static bool translate(translator *t, decomposition *d, const node *n) {
  context *const ctx = pl_context_of(t);
  if (!pl_has_small_times(ctx, n)) return false;
  operand_array tasks = {0}, large = {0};
  pl_note_starts(t, n, d->guard);
  for (uint32_t i = 0; i < pl_task_count(n) && pl_tick(ctx, 10); i++) {
    const integer demand = pl_task_field(n, i, TASK_DEMAND);
    pl_encode_values(t->encoder, pl_task_field(n, i, TASK_START).atom,
                     START_LITERALS / pl_task_count(n));
    pl_push_task(t, &tasks, n, i, TASK_START, demand);
    if (2 * demand.low > pl_high(ctx, capacity_of(n)))
      pl_push_task(t, &large, n, i, TASK_START, pl_integer_constant(1));
    pl_add_part(
        d, pl_implies(ctx, pl_task_presence(n, i), pl_is_at_most(ctx, demand, capacity_of(n))));
  }
  pl_add_task_pairs_if_few(d, n, pl_tuning(ctx)->propagation.pairs_per_task);

  pl_post_cumulative(t, &tasks, capacity_of(n), d->guard, false);
  if (large.size >= (size_t)DISJUNCTIVE_MIN_TASKS * TASK_OPERANDS)
    pl_post_tasks(t, &pl_disjunctive, d->guard, true, &large);
  RELEASE(ctx, large);
  return true;
}

static void write_call(predicate_call *call, const node *n) {
  call->name = "plsat_cumulative";
  pl_pass_task_field(call, "s", n, TASK_START);
  pl_pass_task_field(call, "d", n, TASK_DURATION);
  pl_pass_task_field(call, "r", n, TASK_DEMAND);
  pl_pass_operand(call, "b", AS_INTEGER, n, n->length - 1);
  pl_pass_task_field(call, "present", n, TASK_PRESENT);
}

static const global_kind kind = GLOBAL_KIND("cumulative", print, pl_check_load, decompose,
                                            translate, pl_overload, pl_declare_tasks, write_call);

ref pl_cumulative(context *ctx, const given_task *tasks, size_t count, integer capacity) {
  global_builder b = {0};
  const wide demand = pl_add_tasks(ctx, &b, TASK_WITH_DEMAND, tasks, count);
  if (!pl_fits(demand)) pl_fail_range(ctx);
  pl_add_operands(ctx, &b, &capacity, 1);
  pl_add_condition(ctx, &b, pl_atom_at_least(ctx, capacity.atom, -(wide)capacity.low));
  pl_add_data(ctx, &b, &(int64_t){TASK_WITH_DEMAND}, 1);
  return pl_build_global(ctx, &b, demand > MAX(capacity.low, 0) ? &kind : NULL);
}
