// The search of the cutting-planes solver, and its driver, which takes no assumptions.
#include "backend/cutting_planes/analysis.h"
#include "backend/cutting_planes/conflict.h"
#include "backend/cutting_planes/vsids.h"
#include "backend/cutting_planes/watches.h"
#include "base/numbers.h"

enum {
  RESTART_UNIT = 100, // conflicts, times the Luby sequence, as in MiniSat
  // These count conflicts. Rows cost more than clauses, so reductions come sooner than Glucose's.
  FIRST_REDUCTION = 1000,
  REDUCTION_STEP = 100,
  MOST_LEARNT_TERMS = 1 << 22, // 64 MB; passing it triggers a reduction
  LBD_FAVOURED = 3,            // a constraint with at most this LBD counts as just used
};

static bool declare_all(pb_solver *s, const lit *lits, size_t size) {
  context *const ctx = s->ctx;
  const uint32_t highest = pl_highest_variable(0, lits, size);
  if (highest <= s->variables) return pl_ok(ctx);
  const size_t slots = (size_t)highest + 1;
  if (!EXTEND(ctx, s->states, slots) || !EXTEND(ctx, s->is_true, 2 * slots) ||
      !EXTEND(ctx, s->watches, 2 * slots) || !EXTEND(ctx, s->conflict.weights, slots) ||
      !EXTEND(ctx, s->conflict.is_listed, slots) || !RESERVE(ctx, s->conflict.variables, slots) ||
      !RESERVE(ctx, s->trail, slots) || !RESERVE(ctx, s->heap, slots) ||
      !EXTEND(ctx, s->heap_places, slots))
    return false;
  s->work += 5 * (size_t)(highest - s->variables);
  while (s->variables < highest) {
    pl_vsids_insert(s, ++s->variables);
    s->states.at[s->variables].phase = s->is_seeded && pl_random(&s->random) & 1U;
  }
  return pl_ok(ctx);
}

static void *create(backend *host, const driver_settings *settings) {
  pb_solver *const s = NEW(host->ctx, pb_solver, 1);
  if (s)
    *s = (pb_solver){.host = host,
                     .ctx = host->ctx,
                     .bump = 1,
                     .reduce_at = FIRST_REDUCTION,
                     .is_seeded = settings->seeded,
                     .random = settings->seed};
  return s;
}

static void destroy(void *solver) {
  pb_solver *const s = solver;
  context *const ctx = s->ctx;
  for (size_t l = 0; l < s->watches.size; l++) {
    pl_free(ctx, s->watches.at[l].rows.at);
    pl_free(ctx, s->watches.at[l].clauses.at);
  }
  while (s->given.size) pl_free(ctx, POP(s->given));
  while (s->learnt.size) pl_free(ctx, POP(s->learnt));
  RELEASE(ctx, s->states, s->is_true, s->trail, s->level_starts, s->watches);
  RELEASE(ctx, s->given, s->learnt, s->heap, s->heap_places, s->order);
  RELEASE(ctx, s->conflict.weights, s->conflict.is_listed, s->conflict.variables);
  pl_free(ctx, s);
}

// Backtracks to level 0 and clears the conflict constraint. Returns false if refuted or stopped.
static bool begin_constraint(pb_solver *s) {
  pl_pb_backtrack(s, 0);
  pl_conflict_clear(&s->conflict);
  s->is_refuted = s->is_refuted || pl_pb_propagate(s);
  return !s->is_refuted && pl_pb_tick(s);
}

static pb_constraint *end_constraint(pb_solver *s) {
  const conflict_constraint *const d = &s->conflict;
  pl_conflict_saturate(s);
  if (d->degree <= 0) return NULL;
  wide total = 0;
  for (size_t i = 0; i < d->variables.size; i++)
    total += pl_magnitude(d->weights.at[d->variables.at[i]]);
  s->is_refuted = total < d->degree;

  pb_constraint *const p = s->is_refuted ? NULL : pl_conflict_finish(s, false);
  if (p) pl_pb_attach(s, p);
  return p;
}

static void add(void *solver, const lit *lits, size_t size) {
  pb_solver *const s = solver;
  if (!declare_all(s, lits, size) || !begin_constraint(s)) return;
  s->conflict.degree = 1;
  for (size_t i = 0; i < size; i++) pl_conflict_add(s, lits[i], 1);
  end_constraint(s);
}

static void add_row(void *solver, const weighted *terms, size_t size, uint64_t degree,
                    bool is_bound) {
  pb_solver *const s = solver;
  for (size_t i = 0; i < size; i++)
    if (!declare_all(s, &terms[i].literal, 1)) return;
  if (!begin_constraint(s)) return;
  if (is_bound && s->bound) {
    s->bound->is_dropped = true;
    s->bound = NULL;
    pl_pb_sweep(s);
  }

  s->conflict.degree = degree;
  for (size_t i = 0; i < size; i++) pl_conflict_add(s, terms[i].literal, terms[i].weight);
  pb_constraint *const added = end_constraint(s);
  if (is_bound) s->bound = added;
}

// Deletes the half of the learnt constraints with the highest product of LBD and idle time.
static void reduce(pb_solver *s) {
  pl_pb_backtrack(s, 0);
  s->order.size = 0;
  for (size_t i = 0; i < s->learnt.size; i++) {
    const pb_constraint *const p = s->learnt.at[i];
    const uint64_t idle = p->lbd <= LBD_FAVOURED ? 0 : s->conflicts - p->used_at;
    PUSH(s->ctx, s->order, (keyed){(idle + 1) * p->lbd, i});
  }
  pl_sort_within(s->ctx, s->order.at, s->order.size);

  s->learnt_terms = 0;
  for (size_t i = 0; i < s->order.size; i++) {
    pb_constraint *const p = s->learnt.at[s->order.at[i].value];
    p->is_dropped = 2 * i >= s->order.size || s->learnt_terms > MOST_LEARNT_TERMS / 2;
    if (!p->is_dropped) s->learnt_terms += p->size;
  }
  s->work += 10 * s->order.size;
  pl_pb_sweep(s);
  s->reduce_at = s->conflicts + FIRST_REDUCTION + REDUCTION_STEP * ++s->reductions;
}

static void reduce_and_restart(pb_solver *s) {
  if (s->conflicts >= s->reduce_at || s->learnt_terms > MOST_LEARNT_TERMS) reduce(s);
  if (s->conflicts < s->restart_at) return;
  pl_pb_backtrack(s, 0);
  s->restart_at = s->conflicts + RESTART_UNIT * pl_luby(++s->restarts);
}

static answer solve(void *solver, UNUSED const lit *assumed, UNUSED size_t count,
                    uint64_t conflicts) {
  pb_solver *const s = solver;
  assert(!count);
  pl_pb_backtrack(s, 0);
  for (const uint64_t began = s->conflicts; !s->is_refuted && pl_pb_tick(s);) {
    pb_constraint *const violated = pl_pb_propagate(s);
    if (violated) {
      s->conflicts++;
      pl_pb_learn(s, violated);
      pl_vsids_decay(s);
      pl_backend_conflict(s->host);
      continue;
    }
    if (!pl_ok(s->ctx) || s->conflicts - began > conflicts) return ANSWER_UNKNOWN;
    reduce_and_restart(s);

    const uint32_t v = pl_vsids_pick(s);
    if (!v) return ANSWER_SATISFIABLE;
    if (PUSH(s->ctx, s->level_starts, (uint32_t)s->trail.size))
      pl_pb_assign(s, pl_flip_if(pl_positive(v), !s->states.at[v].phase), NULL);
  }
  return s->is_refuted ? ANSWER_UNSATISFIABLE : ANSWER_UNKNOWN;
}

static void read_values(void *solver, uint8_t *values, uint32_t variables) {
  const pb_solver *const s = solver;
  for (uint32_t v = 1; v <= variables; v++)
    values[v] = v <= s->variables && s->is_true.at[pl_positive(v)];
}

static void prefer(void *solver, lit l, bool is_on) {
  pb_solver *const s = solver;
  if (is_on ? !declare_all(s, &l, 1) : pl_variable(l) > s->variables) return;
  pl_state_of(s, l)->is_preferred = is_on;
  if (is_on) pl_state_of(s, l)->phase = !pl_negated(l);
}

const driver pl_cutting_planes_driver = {.create = create,
                                         .destroy = destroy,
                                         .add = add,
                                         .solve = solve,
                                         .values = read_values,
                                         .prefer = prefer,
                                         .add_row = add_row};
