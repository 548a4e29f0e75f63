// The operands of `fits` are a start, a duration and an end, and its data are the periods that the
// task can use. It decomposes into a disjunction for each gap, which propagates bounds completely.
#include "constraints/calendar.h"

#include "formula/operators.h"
#include "formula/predicate.h"
#include "formula/print.h"
#include "local/structure/structure.h"
#include "model/translate/terms.h"

enum {
  FITS_START,
  FITS_DURATION,
  FITS_END,
  WORDS_PER_PERIOD = sizeof(open_period) / sizeof(int64_t)
};

static period_list periods_of(const node *n) {
  return (period_list){(const open_period *)pl_data(n),
                       (uint32_t)(pl_data_count(n) / WORDS_PER_PERIOD)};
}

static void print(printer *p, const node *n) {
  const period_list open = periods_of(n);
  pl_print_text(p, "calendar{");
  for (uint32_t i = 0; i < open.count && !pl_printer_is_full(p); i++) {
    pl_print_text(p, i ? ", {" : "{");
    pl_print_number(p, open.at[i].from);
    pl_print_text(p, ", ");
    pl_print_number(p, open.at[i].to);
    pl_print_text(p, "}");
  }
  pl_print_operands(p, "}:fits(", n, FITS_START, FITS_END, ")");
}

// This is how far the task must move, to end within the last period that has begun or to start
// with the next one.
static int64_t violation(context *ctx, const node *n, const int64_t *values) {
  const period_list open = periods_of(n);
  const uint32_t begun = pl_periods_begun(open, values[FITS_START]);
  wide distance = INT64_MAX;
  if (begun) distance = MIN(distance, MAX((wide)values[FITS_END] - open.at[begun - 1].to, 0));
  if (begun < open.count) distance = MIN(distance, (wide)open.at[begun].from - values[FITS_START]);
  pl_spend(ctx, 2);
  return (int64_t)distance;
}

static bool check(model *m, const node *n, const int64_t *values) {
  return !violation(m->object.ctx, n, values);
}

static void decompose(decomposition *d, const node *n) {
  context *const ctx = d->encoder->sink.ctx;
  const period_list open = periods_of(n);
  for (uint32_t gap = 0; gap <= open.count && pl_tick(ctx, 10); gap++) {
    const ref is_before =
        gap ? pl_is_at_most(ctx, pl_operand(n, FITS_END), pl_integer_constant(open.at[gap - 1].to))
            : REF_FALSE;
    const ref is_after =
        gap < open.count
            ? pl_is_at_most(ctx, pl_integer_constant(open.at[gap].from), pl_operand(n, FITS_START))
            : REF_FALSE;
    pl_add_part(d, pl_or(ctx, is_before, is_after));
  }
}

static bool declare(structure *s, const node *n) {
  if (!pl_declare_resource(s, (declared_resource){RESOURCE_CALENDAR, .open = periods_of(n)}))
    return false;
  pl_declare_task(s, (declared_task){pl_integer_constant(1),
                                     {pl_operand(n, FITS_START)},
                                     {pl_operand(n, FITS_DURATION)},
                                     .end = pl_operand(n, FITS_END)});
  return true;
}

static void write_call(predicate_call *call, const node *n) {
  call->name = "plsat_fits";
  pl_pass_operand(call, "s", AS_INTEGER, n, FITS_START);
  pl_pass_operand(call, "d", AS_INTEGER, n, FITS_DURATION);
  pl_pass_column(call, "from", pl_data(n), 0, WORDS_PER_PERIOD, periods_of(n).count, 0);
  pl_pass_column(call, "to", pl_data(n), 1, WORDS_PER_PERIOD, periods_of(n).count, 0);
}

static const global_kind kind = GLOBAL_KIND(
    "fits", print, check, decompose, pl_prefer_decomposition, violation, declare, write_call);

// The sort is stable, so an empty period comes before a longer one that begins with it.
void pl_order_periods(context *ctx, const open_period *given, keyed *order, size_t count) {
  for (size_t i = 0; i < count; i++) order[i] = (keyed){pl_signed_key(given[i].to), i};
  pl_sort(ctx, order, count);
  for (size_t i = 0; i < count; i++) order[i].key = pl_signed_key(given[order[i].value].from);
  pl_sort(ctx, order, count);
}

ref pl_fits_calendar(context *ctx, period_list open, integer start, integer duration) {
  const integer end = pl_integer_add(ctx, start, duration, 1);
  global_builder b = {0};
  pl_add_operands(ctx, &b, (const integer[]){start, duration, end}, 3);
  pl_add_condition(ctx, &b, pl_is_at_most(ctx, pl_integer_constant(0), duration));

  bool can_fit = false, must_fit = false;
  const uint32_t last = pl_periods_begun(open, pl_high(ctx, start));
  for (uint32_t i = MAX(pl_periods_begun(open, start.low), 1) - 1; i < last && pl_spend(ctx, 1);
       i++) {
    if ((wide)MAX(start.low, open.at[i].from) + MAX(duration.low, 0) > open.at[i].to) continue;
    pl_add_data(ctx, &b, &open.at[i], WORDS_PER_PERIOD);
    can_fit = true;
    must_fit |= open.at[i].from <= start.low && pl_high(ctx, end) <= open.at[i].to;
  }
  pl_add_condition(ctx, &b, pl_truth(can_fit));
  return pl_build_global(ctx, &b, can_fit && !must_fit ? &kind : NULL);
}

// Returns the open time before `time`.
static integer open_time_before(context *ctx, period_list open, integer time) {
  accumulator total = {0};
  const uint32_t last = pl_periods_begun(open, pl_high(ctx, time));
  for (const open_period *p = open.at; p < open.at + last && pl_spend(ctx, 1); p++) {
    const integer from = pl_integer_constant(p->from), to = pl_integer_constant(p->to);
    const integer begun =
        p->to <= time.low ? to : pl_integer_max(ctx, (const integer[]){time, from}, 2);
    pl_accumulate(ctx, &total, pl_integer_min(ctx, (const integer[]){begun, to}, 2), 1);
    pl_accumulate(ctx, &total, from, -1);
  }
  return pl_accumulated(ctx, &total);
}

// The work ends at a known amount of open time. Each gap that lies before that amount delays it.
integer pl_finish_in_calendar(context *ctx, period_list open, integer start, integer work) {
  ref undefined = pl_or(ctx, start.undefined, work.undefined);
  start.undefined = work.undefined = REF_FALSE;
  const integer amount = pl_integer_add(ctx, open_time_before(ctx, open, start), work, 1);

  accumulator total = {0};
  pl_accumulate(ctx, &total, amount, 1);
  wide passed = 0;
  for (uint32_t i = 0; i < open.count && pl_spend(ctx, 2); i++) {
    const ref is_reached =
        i ? pl_atom_at_least(ctx, amount.atom, passed + 1 - amount.low) : REF_TRUE;
    pl_accumulate(ctx, &total, pl_integer_of(is_reached),
                  (wide)open.at[i].from - (i ? open.at[i - 1].to : 0));
    passed += (wide)open.at[i].to - open.at[i].from;
  }

  undefined = pl_or(ctx, undefined, pl_atom_at_least(ctx, amount.atom, passed + 1 - amount.low));
  undefined = pl_or(ctx, undefined, pl_negate(pl_atom_at_least(ctx, work.atom, -(wide)work.low)));
  // The maximum changes no value, but it lets a solver see at once that the work takes its time.
  const integer bounds[] = {pl_accumulated(ctx, &total), pl_integer_add(ctx, start, work, 1)};
  const integer after_work = pl_integer_max(ctx, bounds, 2);
  integer finish = pl_integer_ite(ctx, pl_has_value(ctx, work, 0), start, after_work);
  finish.undefined = undefined;
  return finish;
}
