#include "constraints/scheduling/tasks.h"

#include "base/numbers.h"
#include "local/structure/structure.h"

static ref at_least(context *ctx, integer a, int64_t least) {
  return pl_atom_at_least(ctx, a.atom, (wide)least - a.low);
}

static wide add_task(context *ctx, global_builder *b, task_fields fields, const given_task *given) {
  const size_t axes = fields == BOX_TASK ? 2 : 1;
  const integer demand = fields == TASK_WITH_DEMAND ? given->demand : pl_integer_constant(1);
  ref is_valid = at_least(ctx, demand, 0);
  ref counts = pl_high(ctx, demand) > 0 ? given->present : REF_FALSE;
  pl_add_condition(ctx, b, pl_negate(demand.undefined));
  for (size_t k = 0; k < axes; k++) {
    is_valid = pl_and(ctx, is_valid, at_least(ctx, given->duration[k], 0));
    counts = pl_and(ctx, counts, at_least(ctx, given->duration[k], 1));
    pl_add_condition(ctx, b, pl_negate(given->start[k].undefined));
    pl_add_condition(ctx, b, pl_negate(given->duration[k].undefined));
  }
  pl_add_condition(ctx, b, pl_implies(ctx, given->present, is_valid));
  if (pl_is_false(counts)) return 0;

  pl_add_operand(ctx, b, pl_integer_of(pl_and(ctx, counts, at_least(ctx, demand, 0))));
  for (size_t k = 0; k < axes; k++) {
    pl_add_operand(ctx, b, given->start[k]);
    pl_add_operand(ctx, b, given->duration[k]);
    pl_add_operand(ctx, b, pl_integer_add(ctx, given->start[k], given->duration[k], 1));
  }
  if (fields == TASK_WITH_DEMAND || fields == TASK_WITH_KIND) pl_add_operand(ctx, b, demand);
  if (fields == TASK_WITH_KIND) pl_add_operand(ctx, b, given->kind);
  return (wide)pl_high(ctx, demand) - MIN(demand.low, 0);
}

wide pl_add_tasks(context *ctx, global_builder *b, task_fields fields, const given_task *tasks,
                  size_t count) {
  wide total = 0;
  for (size_t i = 0; i < count && pl_ok(ctx); i++) total += add_task(ctx, b, fields, &tasks[i]);
  return total;
}

void pl_print_tasks(printer *p, const char *before, const node *n, const char *after) {
  static const char *const of_task[] = {
      NULL, "start = ", ", duration = ", NULL, ", demand = ", ", kind = "};
  static const char *const of_box[] = {NULL,     "x = ",        ", width = ", NULL,
                                       ", y = ", ", height = ", NULL};
  const char *const *const names = pl_data(n)[0] == BOX_TASK ? of_box : of_task;
  pl_print_text(p, before);
  for (uint32_t i = 0; i < pl_task_count(n) && !pl_printer_is_full(p); i++) {
    pl_print_text(p, i ? ", {" : "{");
    for (uint32_t field = 0; field < pl_data(n)[0]; field++) {
      if (!names[field] || (pl_data(n)[0] == TASK_WITH_KIND && field == TASK_DEMAND)) continue;
      pl_print_text(p, names[field]);
      pl_print_integer(p, pl_task_field(n, i, field));
    }
    if (!pl_is_true(pl_task_presence(n, i))) {
      pl_print_text(p, ", present = ");
      pl_print_formula(p, pl_task_presence(n, i));
    }
    pl_print_text(p, "}");
  }
  pl_print_text(p, after);
}

keyed_array pl_sort_tasks(context *ctx, const node *n, const int64_t *values, uint32_t field) {
  const size_t width = (size_t)pl_data(n)[0];
  keyed_array order = {0};
  for (size_t at = 0; at + width <= n->length; at += width)
    if (values[at + TASK_PRESENT]) PUSH(ctx, order, (keyed){pl_signed_key(values[at + field]), at});
  pl_sort(ctx, order.at, order.size);
  return order;
}

// The load rises only where a task starts.
int64_t pl_overload(context *ctx, const node *n, const int64_t *values) {
  const bool has_demands = pl_data(n)[0] == TASK_WITH_DEMAND;
  const int64_t capacity = has_demands ? values[n->length - 1] : 1;
  keyed_array starts = pl_sort_tasks(ctx, n, values, TASK_START);
  keyed_array ends = pl_sort_tasks(ctx, n, values, TASK_END);

  wide load = 0, overload = !pl_ok(ctx);
  for (size_t i = 0, ended = 0; i < starts.size; i++) {
    for (; ended < ends.size && ends.at[ended].key <= starts.at[i].key; ended++)
      load -= has_demands ? values[ends.at[ended].value + TASK_DEMAND] : 1;
    load += has_demands ? values[starts.at[i].value + TASK_DEMAND] : 1;
    overload += MAX(load - capacity, 0);
  }
  pl_spend(ctx, 10 * starts.size);
  RELEASE(ctx, starts, ends);
  return (int64_t)MIN(overload, INT64_MAX);
}

bool pl_check_load(model *m, const node *n, const int64_t *values) {
  return !pl_overload(m->object.ctx, n, values);
}

bool pl_declare_tasks(structure *s, const node *n) {
  const task_fields fields = (task_fields)pl_data(n)[0];
  const integer one = pl_integer_constant(1);
  const integer capacity = fields == TASK_WITH_DEMAND ? pl_operand(n, n->length - 1) : one;
  if (!pl_declare_resource(
          s,
          (declared_resource){fields == BOX_TASK ? RESOURCE_PLANE : RESOURCE_CUMULATIVE, capacity}))
    return false;
  pl_declare_each_task(s, n);
  return true;
}

void pl_declare_each_task(structure *s, const node *n) {
  const task_fields fields = (task_fields)pl_data(n)[0];
  const integer one = pl_integer_constant(1);
  for (uint32_t i = 0; i < pl_task_count(n) && pl_ok(s->ctx); i++) {
    declared_task given = {pl_task_field(n, i, TASK_PRESENT),
                           .demand =
                               fields == TASK_WITH_DEMAND ? pl_task_field(n, i, TASK_DEMAND) : one};
    for (uint32_t axis = 0; axis <= (fields == BOX_TASK); axis++) {
      given.start[axis] = pl_task_field(n, i, TASK_START + axis * AXIS_FIELDS);
      given.duration[axis] = pl_task_field(n, i, TASK_DURATION + axis * AXIS_FIELDS);
    }
    given.end = pl_task_field(n, i, TASK_END);
    if (fields == TASK_WITH_KIND) given.detail = pl_task_field(n, i, TASK_KIND);
    pl_declare_task(s, given);
  }
}

static ref are_apart(context *ctx, const node *n, uint32_t i, uint32_t k) {
  ref options[6] = {pl_negate(pl_task_presence(n, i)), pl_negate(pl_task_presence(n, k))};
  size_t count = 2;
  for (uint32_t axis = 0; TASK_END + axis < pl_data(n)[0]; axis += AXIS_FIELDS) {
    options[count++] = pl_is_at_most(ctx, pl_task_field(n, i, TASK_END + axis),
                                     pl_task_field(n, k, TASK_START + axis));
    options[count++] = pl_is_at_most(ctx, pl_task_field(n, k, TASK_END + axis),
                                     pl_task_field(n, i, TASK_START + axis));
  }
  return pl_any(ctx, options, count);
}

static bool exclude_each_other(const context *ctx, const node *n, uint32_t i, uint32_t k) {
  if (pl_data(n)[0] != TASK_WITH_DEMAND) return true;
  const wide both =
      (wide)pl_task_field(n, i, TASK_DEMAND).low + pl_task_field(n, k, TASK_DEMAND).low;
  return both > pl_high(ctx, pl_operand(n, n->length - 1));
}

static keyed_array by_earliest_start(context *ctx, const node *n) {
  keyed_array order = {0};
  for (uint32_t i = 0; i < pl_task_count(n); i++)
    PUSH(ctx, order, (keyed){pl_signed_key(pl_task_field(n, i, TASK_START).low), i});
  pl_sort(ctx, order.at, order.size);
  return order;
}

// Returns the first position in that order whose task cannot start until `gap` after the one at
// `place` has ended.
static size_t first_clear_of(const context *ctx, const node *n, const keyed_array *order,
                             size_t place, int64_t gap) {
  const integer end = pl_task_field(n, (uint32_t)order->at[place].value, TASK_END);
  const int64_t clear = (int64_t)MIN((wide)pl_high(ctx, end) + gap, INT64_MAX);
  return MAX(pl_keys_below(order->at, order->size, pl_signed_key(clear)), place + 1);
}

void pl_for_near_tasks(context *ctx, const node *n, int64_t gap,
                       void (*visit)(void *owner, uint32_t i, uint32_t k), void *owner) {
  keyed_array order = by_earliest_start(ctx, n);
  for (size_t i = 0; i < order.size && pl_tick(ctx, 10); i++)
    for (size_t k = i + 1, end = first_clear_of(ctx, n, &order, i, gap);
         k < end && pl_tick(ctx, 10); k++)
      visit(owner, (uint32_t)order.at[i].value, (uint32_t)order.at[k].value);
  RELEASE(ctx, order);
}

typedef struct {
  decomposition *decomposition;
  const node *constraint;
} separation;

static void keep_apart(void *owner, uint32_t i, uint32_t k) {
  const separation *const s = owner;
  context *const ctx = s->decomposition->encoder->sink.ctx;
  if (exclude_each_other(ctx, s->constraint, i, k))
    pl_add_part(s->decomposition, are_apart(ctx, s->constraint, i, k));
}

void pl_add_task_pairs(decomposition *d, const node *n) {
  pl_for_near_tasks(d->encoder->sink.ctx, n, 0, keep_apart, &(separation){d, n});
}

bool pl_add_task_pairs_if_few(decomposition *d, const node *n, uint64_t per_task) {
  context *const ctx = d->encoder->sink.ctx;
  keyed_array order = by_earliest_start(ctx, n);
  uint64_t pairs = 0;
  for (size_t i = 0; i < order.size; i++) pairs += first_clear_of(ctx, n, &order, i, 0) - i - 1;
  pl_spend(ctx, 10 * order.size);
  RELEASE(ctx, order);
  if (pairs > per_task * pl_task_count(n)) return false;
  pl_add_task_pairs(d, n);
  return true;
}

bool pl_has_small_times(const context *ctx, const node *n) {
  wide total = 0;
  for (uint32_t i = 0; i < n->length; i++)
    total += pl_magnitude(pl_operand(n, i).low) + pl_width(ctx, pl_child(n, i));
  return !(total >> TIME_BITS);
}

void pl_note_starts(translator *t, const node *n, lit guard) {
  for (uint32_t i = 0; i < pl_task_count(n) && guard == LIT_FALSE; i++)
    if (pl_is_fixed(pl_task_field(n, i, TASK_PRESENT)))
      PUSH(pl_context_of(t), t->starts, pl_task_field(n, i, TASK_START));
}

void pl_push_task(translator *t, operand_array *out, const node *n, uint32_t i, uint32_t start,
                  integer demand) {
  const lit present = pl_equivalent(t->encoder, pl_task_presence(n, i));
  for (uint32_t k = 0; k < AXIS_FIELDS; k++)
    pl_push_operand(t, out, 1, pl_task_field(n, i, start + k), k ? LIT_TRUE : present);
  pl_push_operand(t, out, 1, demand, LIT_TRUE);
}

// A decomposition compares the times of each two tasks.
void pl_post_tasks(translator *t, const struct propagator_kind *kind, lit guard, bool is_redundant,
                   operand_array *operands) {
  if (!operands->size) return;
  const double tasks = (double)operands->size / TASK_OPERANDS;
  const double bits = pl_bit_width(pl_view_width(&t->program, operands->at[0].of) | 1U);
  pl_post(t, pl_global_shape(kind, guard, is_redundant, bits * tasks * tasks), operands);
}
