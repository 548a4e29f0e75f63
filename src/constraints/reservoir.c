// The decomposition adds up, for each event, the changes that are not later. That is quadratic.
//
// For the propagators, each limit is a `cumulative` (Simonis and Cornelissens, 1995). For the upper
// limit, a rise is a task from its time to the horizon, and a fall is a task from the origin to its
// time. The capacity is the limit plus all the falls. The lower limit is the same on negated
// levels.
#include "constraints/reservoir.h"

#include "base/tuning.h"
#include "constraints/cumulative/cumulative.h"
#include "formula/operators.h"
#include "local/structure/structure.h"

// The operands are one event after another, and then the two limits.
enum { EVENT_PRESENT, EVENT_TIME, EVENT_CHANGE, EVENT_FIELDS };

static uint32_t event_count(const node *n) { return n->length / EVENT_FIELDS; }
static integer least_of(const node *n) { return pl_operand(n, n->length - 2); }
static integer most_of(const node *n) { return pl_operand(n, n->length - 1); }

static given_event event_of(const node *n, uint32_t i) {
  return (given_event){pl_as_formula(pl_operand(n, i * EVENT_FIELDS + EVENT_PRESENT)),
                       pl_operand(n, i * EVENT_FIELDS + EVENT_TIME),
                       pl_operand(n, i * EVENT_FIELDS + EVENT_CHANGE)};
}

static void print(printer *p, const node *n) {
  pl_print_text(p, "reservoir({");
  for (uint32_t i = 0; i < event_count(n) && !pl_printer_is_full(p); i++) {
    const given_event e = event_of(n, i);
    pl_print_text(p, i ? ", {time = " : "{time = ");
    pl_print_integer(p, e.time);
    pl_print_text(p, ", change = ");
    pl_print_integer(p, e.change);
    if (!pl_is_true(e.present)) {
      pl_print_text(p, ", present = ");
      pl_print_formula(p, e.present);
    }
    pl_print_text(p, "}");
  }
  pl_print_operands(p, "}, ", n, n->length - 2, n->length, ")");
}

// This adds up how far the level is out of range after each time.
static int64_t violation(context *ctx, const node *n, const int64_t *values) {
  const int64_t least = values[n->length - 2], most = values[n->length - 1];
  keyed_array order = {0};
  for (size_t at = 0; at + EVENT_FIELDS <= n->length; at += EVENT_FIELDS)
    if (values[at + EVENT_PRESENT])
      PUSH(ctx, order, (keyed){pl_signed_key(values[at + EVENT_TIME]), at});
  pl_sort(ctx, order.at, order.size);

  wide level = 0, total = !pl_ok(ctx);
  for (size_t i = 0; i < order.size; i++) {
    level += values[order.at[i].value + EVENT_CHANGE];
    if (i + 1 == order.size || order.at[i + 1].key != order.at[i].key)
      total += MAX(least - level, 0) + MAX(level - most, 0);
  }
  pl_spend(ctx, 5 * order.size);
  RELEASE(ctx, order);
  return (int64_t)MIN(total, INT64_MAX);
}

static bool check(model *m, const node *n, const int64_t *values) {
  return !violation(m->object.ctx, n, values);
}

static integer change_if(context *ctx, ref counts, integer change) {
  return pl_integer_ite(ctx, counts, change, pl_integer_constant(0));
}

static ref is_within(context *ctx, integer level, integer least, integer most) {
  return pl_and(ctx, pl_is_at_most(ctx, least, level), pl_is_at_most(ctx, level, most));
}

static void decompose(decomposition *d, const node *n) {
  context *const ctx = d->encoder->sink.ctx;
  for (uint32_t i = 0; i < event_count(n) && pl_tick(ctx, 10); i++) {
    const given_event own = event_of(n, i);
    accumulator level = {0};
    pl_accumulate(ctx, &level, own.change, 1);
    for (uint32_t k = 0; k < event_count(n) && pl_spend(ctx, 10); k++) {
      const given_event other = event_of(n, k);
      if (k == i) continue;
      const ref counts = pl_and(ctx, other.present, pl_is_at_most(ctx, other.time, own.time));
      pl_accumulate(ctx, &level, change_if(ctx, counts, other.change), 1);
    }
    const ref fits = is_within(ctx, pl_accumulated(ctx, &level), least_of(n), most_of(n));
    pl_add_part(d, pl_implies(ctx, own.present, fits));
  }
}

// Returns `sign * a` where that is positive, and else 0.
static integer positive_part(context *ctx, integer a, int sign) {
  const integer zero = pl_integer_constant(0);
  return pl_integer_max(ctx, (const integer[]){pl_integer_add(ctx, zero, a, sign), zero}, 2);
}

static given_task task_between(context *ctx, integer start, integer end, integer demand) {
  return (given_task){REF_TRUE, {start}, {pl_integer_add(ctx, end, start, -1)}, demand};
}

// Returns a `cumulative` that keeps `sign` times the level at most `sign` times the limit. The
// limit does not apply before the first event. So if it is negative, the capacity uses 0 in its
// place, and a further task takes up the difference from that event on.
static ref as_cumulative(context *ctx, const node *n, int sign, integer limit) {
  const uint32_t count = event_count(n);
  integer origin = pl_integer_constant(INT64_MAX), horizon = pl_integer_constant(INT64_MIN);
  wide highest = 0;
  for (uint32_t i = 0; i < count; i++) {
    const given_event e = event_of(n, i);
    origin.low = MIN(origin.low, e.time.low);
    horizon.low = MAX(horizon.low, pl_high(ctx, e.time) + 1);
    highest += pl_high(ctx, positive_part(ctx, e.change, sign));
  }
  if (highest <= (sign > 0 ? limit.low : -pl_high(ctx, limit))) return REF_TRUE;

  given_task *const tasks = NEW(ctx, given_task, 2 * (size_t)count + 1);
  integer *const times = NEW(ctx, integer, count);
  accumulator capacity = {0};
  pl_accumulate(ctx, &capacity, positive_part(ctx, limit, sign), 1);
  for (size_t i = 0; times && i < count && pl_spend(ctx, 30); i++) {
    const given_event e = event_of(n, (uint32_t)i);
    times[i] = pl_integer_ite(ctx, e.present, e.time, horizon);
    tasks[2 * i] = task_between(ctx, e.time, horizon, positive_part(ctx, e.change, sign));
    tasks[2 * i].present = e.present;
    tasks[2 * i + 1] = task_between(ctx, origin, times[i], positive_part(ctx, e.change, -sign));
    pl_accumulate(ctx, &capacity, tasks[2 * i + 1].demand, 1);
  }
  const integer total = pl_accumulated(ctx, &capacity);
  ref made = REF_TRUE;
  if (times && pl_ok(ctx)) {
    tasks[2 * (size_t)count] = task_between(ctx, pl_integer_min(ctx, times, count), horizon,
                                            positive_part(ctx, limit, -sign));
    made = pl_cumulative(ctx, tasks, 2 * (size_t)count + 1, total);
  }
  pl_free(ctx, tasks);
  pl_free(ctx, times);
  return made;
}

static bool translate(translator *t, decomposition *d, const node *n) {
  context *const ctx = pl_context_of(t);
  if (event_count(n) <= pl_tuning(ctx)->propagation.decomposed_events ||
      !pl_has_small_times(ctx, n))
    return false;
  pl_add_part(d, as_cumulative(ctx, n, 1, most_of(n)));
  pl_add_part(d, as_cumulative(ctx, n, -1, least_of(n)));
  return true;
}

static bool declare(structure *s, const node *n) {
  if (!pl_declare_resource(s, (declared_resource){RESOURCE_RESERVOIR, most_of(n), least_of(n)}))
    return false;
  for (uint32_t i = 0; i < event_count(n) && pl_ok(s->ctx); i++) {
    const given_event e = event_of(n, i);
    pl_declare_task(
        s, (declared_task){pl_integer_of(e.present), {e.time}, .end = e.time, .detail = e.change});
  }
  return true;
}

static void write_call(predicate_call *call, const node *n) {
  call->name = "plsat_reservoir";
  pl_pass_operands(call, "time", AS_INTEGER, n, EVENT_TIME, EVENT_FIELDS, event_count(n));
  pl_pass_operands(call, "change", AS_INTEGER, n, EVENT_CHANGE, EVENT_FIELDS, event_count(n));
  pl_pass_operands(call, "present", AS_FORMULA, n, EVENT_PRESENT, EVENT_FIELDS, event_count(n));
  pl_pass_operand(call, "least", AS_INTEGER, n, n->length - 2);
  pl_pass_operand(call, "most", AS_INTEGER, n, n->length - 1);
}

static const global_kind kind =
    GLOBAL_KIND("reservoir", print, check, decompose, translate, violation, declare, write_call);

// If every time is a constant, then each level is the one before it plus some changes.
static void add_running_sums(context *ctx, global_builder *b, const given_event *events,
                             size_t count, const integer limits[2]) {
  keyed *const order = NEW(ctx, keyed, count + 1);
  if (!order) return;
  for (size_t i = 0; i < count; i++) order[i] = (keyed){pl_signed_key(events[i].time.low), i};
  pl_sort(ctx, order, count);

  integer level = pl_integer_constant(0);
  ref has_event = REF_FALSE;
  for (size_t i = 0; i < count && pl_spend(ctx, 10); i++) {
    const given_event *const e = &events[order[i].value];
    level = pl_integer_add(ctx, level, change_if(ctx, e->present, e->change), 1);
    has_event = pl_or(ctx, has_event, e->present);
    if (i + 1 < count && order[i + 1].key == order[i].key) continue;
    // If the first level is in range too, then the limits hold at all times.
    if (pl_high(ctx, limits[0]) <= 0 && limits[1].low >= 0) has_event = REF_TRUE;
    pl_add_condition(ctx, b,
                     pl_implies(ctx, has_event, is_within(ctx, level, limits[0], limits[1])));
    has_event = REF_FALSE;
  }
  pl_free(ctx, order);
}

ref pl_reservoir(context *ctx, const given_event *events, size_t count, optional_integer least,
                 optional_integer most) {
  global_builder b = {0};
  wide lowest = 0, highest = 0;
  bool has_fixed_times = true;
  for (const given_event *e = events; e < events + count && pl_ok(ctx); e++) {
    pl_add_condition(ctx, &b, pl_negate(e->time.undefined));
    pl_add_condition(ctx, &b, pl_negate(e->change.undefined));
    has_fixed_times &= pl_is_fixed(e->time);
    if (pl_is_false(e->present)) continue;
    pl_add_operand(ctx, &b, pl_integer_of(e->present));
    pl_add_operand(ctx, &b, e->time);
    pl_add_operand(ctx, &b, e->change);
    lowest += MIN(e->change.low, 0);
    highest += MAX(pl_high(ctx, e->change), 0);
  }
  if (!pl_fits(highest - lowest)) pl_fail_range(ctx);

  const integer limits[] = {least.is_given ? least.value : pl_integer_constant((int64_t)lowest),
                            most.is_given ? most.value : pl_integer_constant((int64_t)highest)};
  const bool can_break =
      b.atoms.size && (lowest < pl_high(ctx, limits[0]) || highest > limits[1].low);
  pl_add_operands(ctx, &b, limits, 2);
  if (has_fixed_times) add_running_sums(ctx, &b, events, count, limits);
  return pl_build_global(ctx, &b, can_break && !has_fixed_times ? &kind : NULL);
}
