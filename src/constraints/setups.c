// A set-up time applies only between neighbours. If the times break the triangle inequality, then
// two tasks can be closer than their set-up time, provided that a third lies between them.
//
// So each pair of tasks is kept apart by the shortest path between their kinds, which is implied.
// Where that is shorter than the set-up time, a further clause applies the set-up time to the task
// that starts next. The disjunctive propagator of `no_overlap` runs beside the clauses.
#include "constraints/setups.h"

#include "constraints/matrices.h"
#include "constraints/no_overlap.h"
#include "formula/operators.h"
#include "local/structure/structure.h"

static square_matrix times_of(const context *ctx, const node *n) {
  return pl_matrix_of(ctx, pl_child(n, n->length - 1));
}

static void print(printer *p, const node *n) {
  pl_print_tasks(p, "no_overlap({", n, "}, {setup = ...})");
}

// This adds up by how much each task starts too early after the one before it.
static int64_t violation(context *ctx, const node *n, const int64_t *values) {
  const square_matrix times = times_of(ctx, n);
  keyed_array order = pl_sort_tasks(ctx, n, values, TASK_START);
  wide total = !pl_ok(ctx);
  for (size_t i = 1; i < order.size; i++) {
    const int64_t *const a = values + order.at[i - 1].value, *const b = values + order.at[i].value;
    const int64_t setup = pl_entry(&times, pl_nearest_row(&times, a[TASK_KIND]),
                                   pl_nearest_row(&times, b[TASK_KIND]));
    total += MAX((wide)a[TASK_END] + setup - b[TASK_START], 0);
  }
  pl_spend(ctx, 5 * order.size);
  RELEASE(ctx, order);
  return (int64_t)MIN(total, INT64_MAX);
}

static bool check(model *m, const node *n, const int64_t *values) {
  return !violation(m->object.ctx, n, values);
}

typedef struct {
  context *ctx;
  decomposition *decomposition;
  const node *constraint;
  square_matrix times, paths;
  integer *next_starts; // These are by task, and pinned. One is undefined until it is needed.
} sequencing;

// Lists the kinds that some task can have. The key of each is the least duration of such a task.
static keyed_array list_kinds(const sequencing *s) {
  keyed_array kinds = {0};
  if (!EXTEND(s->ctx, kinds, s->times.size) || !kinds.at) return kinds;
  for (uint32_t i = 0; i < pl_task_count(s->constraint) && pl_ok(s->ctx); i++) {
    const integer kind = pl_task_field(s->constraint, i, TASK_KIND);
    const uint64_t duration = (uint64_t)MAX(pl_task_field(s->constraint, i, TASK_DURATION).low, 1);
    const uint32_t last = pl_nearest_row(&s->times, pl_high(s->ctx, kind));
    for (uint32_t k = pl_nearest_row(&s->times, kind.low); k <= last && pl_tick(s->ctx, 1); k++)
      kinds.at[k] = (keyed){kinds.at[k].key ? MIN(kinds.at[k].key, duration) : duration, k};
  }
  size_t kept = 0;
  for (size_t k = 0; k < kinds.size; k++)
    if (kinds.at[k].key) kinds.at[kept++] = kinds.at[k];
  kinds.size = kept;
  return kinds;
}

// The algorithm of Floyd and Warshall gives the least time from the end of a task of one kind to
// the start of one of another, by way of any other tasks.
static void find_shortest_paths(const sequencing *s, int64_t *paths) {
  const size_t size = s->times.size;
  keyed_array kinds = list_kinds(s);
  const keyed *const end = kinds.at + kinds.size;
  for (const keyed *a = kinds.at; a < end && pl_tick(s->ctx, size / 4); a++)
    for (uint32_t b = 0; b < size; b++)
      paths[a->value * size + b] = pl_entry(&s->times, (uint32_t)a->value, b);

  for (const keyed *via = kinds.at; via < end && pl_ok(s->ctx); via++) {
    const int64_t *const onward = paths + via->value * size;
    for (const keyed *a = kinds.at; a < end && pl_tick(s->ctx, 1 + kinds.size / 8); a++) {
      int64_t *const own = paths + a->value * size;
      const wide reached = (wide)own[via->value] + via->key;
      for (const keyed *b = kinds.at; b < end && reached < s->times.largest; b++)
        own[b->value] = (int64_t)MIN(own[b->value], reached + onward[b->value]);
    }
  }
  RELEASE(s->ctx, kinds);
}

// Returns the formula that task `k` starts at least their entry in `gaps` after task `i` ends.
static ref follows(const sequencing *s, const square_matrix *gaps, uint32_t i, uint32_t k) {
  const node *const n = s->constraint;
  const integer gap = pl_look_up_entry(s->ctx, gaps, pl_task_field(n, i, TASK_KIND),
                                       pl_task_field(n, k, TASK_KIND));
  return pl_is_at_most(s->ctx, pl_integer_add(s->ctx, pl_task_field(n, i, TASK_END), gap, 1),
                       pl_task_field(n, k, TASK_START));
}

// Returns the least start of a task that follows task `i`. If none does, it is the latest start of
// any task.
static integer next_start(const sequencing *s, uint32_t i) {
  if (pl_is_false(s->next_starts[i].undefined)) return s->next_starts[i];
  const node *const n = s->constraint;
  int64_t latest = INT64_MIN;
  for (uint32_t k = 0; k < pl_task_count(n); k++)
    latest = MAX(latest, pl_high(s->ctx, pl_task_field(n, k, TASK_START)));

  integer_list starts = {0};
  for (uint32_t k = 0; k < pl_task_count(n) && pl_spend(s->ctx, 10); k++) {
    const ref is_later =
        k == i ? REF_FALSE : pl_and(s->ctx, pl_task_presence(n, k), follows(s, &s->paths, i, k));
    const integer own = pl_integer_ite(s->ctx, is_later, pl_task_field(n, k, TASK_START),
                                       pl_integer_constant(latest));
    PUSH(s->ctx, starts, own);
  }
  if (pl_ok(s->ctx)) {
    s->next_starts[i] = pl_integer_min(s->ctx, starts.at, starts.size);
    pl_pin(s->ctx, s->next_starts[i].atom);
  }
  RELEASE(s->ctx, starts);
  return s->next_starts[i];
}

static void add_setup_if_next(const sequencing *s, uint32_t i, uint32_t k) {
  const node *const n = s->constraint;
  const ref is_later = follows(s, &s->paths, i, k), is_set_up = follows(s, &s->times, i, k);
  if (pl_same(is_later, is_set_up) || pl_is_false(is_later) || pl_is_true(is_set_up)) return;
  const ref is_next = pl_is_at_most(s->ctx, pl_task_field(n, k, TASK_START), next_start(s, i));
  const ref options[] = {pl_negate(pl_task_presence(n, i)), pl_negate(pl_task_presence(n, k)),
                         pl_negate(is_later), pl_negate(is_next), is_set_up};
  pl_add_part(s->decomposition, pl_any(s->ctx, options, sizeof options / sizeof *options));
}

static void add_pair(void *owner, uint32_t i, uint32_t k) {
  const sequencing *const s = owner;
  const ref options[] = {pl_negate(pl_task_presence(s->constraint, i)),
                         pl_negate(pl_task_presence(s->constraint, k)), follows(s, &s->paths, i, k),
                         follows(s, &s->paths, k, i)};
  pl_add_part(s->decomposition, pl_any(s->ctx, options, sizeof options / sizeof *options));
  add_setup_if_next(s, i, k);
  add_setup_if_next(s, k, i);
}

static void decompose(decomposition *d, const node *n) {
  context *const ctx = d->encoder->sink.ctx;
  const square_matrix times = times_of(ctx, n);
  int64_t *const paths = NEW(ctx, int64_t, (size_t)times.size * times.size);
  sequencing s = {ctx,
                  d,
                  n,
                  times,
                  {times.size, false, times.largest, paths},
                  NEW(ctx, integer, pl_task_count(n))};
  if (s.next_starts) {
    for (uint32_t i = 0; i < pl_task_count(n); i++) s.next_starts[i].undefined = REF_TRUE;
    find_shortest_paths(&s, paths);
    pl_for_near_tasks(ctx, n, times.largest, add_pair, &s);
    for (uint32_t i = 0; i < pl_task_count(n); i++)
      if (pl_is_false(s.next_starts[i].undefined)) pl_unpin(ctx, s.next_starts[i].atom);
  }
  pl_free(ctx, s.next_starts);
  pl_free(ctx, paths);
}

static bool translate(translator *t, decomposition *d, const node *n) {
  if (!pl_has_small_times(pl_context_of(t), n)) return false;
  pl_note_starts(t, n, d->guard);
  decompose(d, n);
  if (pl_task_count(n) >= DISJUNCTIVE_MIN_TASKS) pl_post_disjunctive(t, n, d->guard, true);
  return true;
}

static bool declare(structure *s, const node *n) {
  const declared_resource machine = {RESOURCE_SEQUENCE, pl_integer_constant(1),
                                     .setups = times_of(s->ctx, n)};
  if (!pl_declare_resource(s, machine)) return false;
  pl_declare_each_task(s, n);
  return true;
}

static void write_call(predicate_call *call, const node *n) {
  call->name = "plsat_no_overlap_setup";
  pl_pass_task_field(call, "s", n, TASK_START);
  pl_pass_task_field(call, "d", n, TASK_DURATION);
  pl_pass_task_field(call, "present", n, TASK_PRESENT);
  pl_pass_task_field(call, "kind", n, TASK_KIND);
  pl_pass_number(call, "kinds", times_of(call->ctx, n).size);
  pl_pass_matrix(call, "times", pl_child(n, n->length - 1));
}

static const global_kind kind = GLOBAL_KIND("no_overlap_with_setups", print, check, decompose,
                                            translate, violation, declare, write_call);

ref pl_no_overlap_with_setups(context *ctx, const given_task *tasks, size_t count, integer times) {
  if (!pl_ok(ctx)) return REF_FALSE;
  const square_matrix given = pl_matrix_of(ctx, times.atom);
  global_builder b = {0};
  const wide kept = pl_add_tasks(ctx, &b, TASK_WITH_KIND, tasks, count);
  for (const given_task *t = tasks; t < tasks + count && pl_ok(ctx); t++) {
    const ref is_known = pl_and(ctx, pl_is_at_most(ctx, pl_integer_constant(1), t->kind),
                                pl_is_at_most(ctx, t->kind, pl_integer_constant(given.size)));
    pl_add_condition(ctx, &b, pl_negate(t->kind.undefined));
    pl_add_condition(ctx, &b, pl_implies(ctx, t->present, is_known));
    if (!pl_fits((wide)pl_high(ctx, t->start[0]) + pl_high(ctx, t->duration[0]) + given.largest))
      pl_fail_range(ctx);
  }
  pl_add_operand(ctx, &b, times);
  pl_add_data(ctx, &b, &(int64_t){TASK_WITH_KIND}, 1);
  return pl_build_global(ctx, &b, kept > 1 && given.size ? &kind : NULL);
}
