// The search of the cutting-planes solver, and its driver.
#include "backend/cutting_planes/activity.h"
#include "backend/cutting_planes/analysis.h"
#include "backend/cutting_planes/conflict.h"
#include "backend/cutting_planes/watches.h"
#include "base/numbers.h"

enum {
  RESTART_UNIT = 100, // conflicts, times the Luby sequence, as in MiniSat
  // In conflicts. Rows cost more to visit than clauses, so the intervals are shorter than
  // Glucose's.
  FIRST_REDUCTION = 1000,
  REDUCTION_STEP = 100,
  MOST_LEARNT_TERMS = 1 << 22, // 64 MB; a reduction comes at once
  GLUE_FAVOURED = 3,           // a constraint that spans no more counts as just used
};

static bool declare(planes *s, uint32_t highest) {
  context *const ctx = s->ctx;
  if (highest <= s->variables) return pl_ok(ctx);
  const size_t slots = (size_t)highest + 1;
  if (!EXTEND(ctx, s->states, slots) || !EXTEND(ctx, s->is_true, 2 * slots) ||
      !EXTEND(ctx, s->watches, 2 * slots) || !EXTEND(ctx, s->draft.weights, slots) ||
      !EXTEND(ctx, s->draft.is_listed, slots) || !RESERVE(ctx, s->draft.variables, slots) ||
      !RESERVE(ctx, s->trail, slots) || !RESERVE(ctx, s->heap, slots) ||
      !EXTEND(ctx, s->heap_places, slots))
    return false;
  s->work += 5 * (size_t)(highest - s->variables);
  while (s->variables < highest) {
    pl_activity_enlist(s, ++s->variables);
    s->states.at[s->variables].phase = s->is_seeded && pl_random(&s->random) & 1U;
  }
  return pl_ok(ctx);
}

static bool declare_all(planes *s, const lit *lits, size_t size) {
  uint32_t highest = 0;
  for (size_t i = 0; i < size; i++) highest = MAX(highest, pl_variable(lits[i]));
  return declare(s, highest);
}

static void *create(backend *host, const driver_settings *settings) {
  planes *const s = NEW(host->ctx, planes, 1);
  if (s)
    *s = (planes){.host = host,
                  .ctx = host->ctx,
                  .bump = 1,
                  .reduce_at = FIRST_REDUCTION,
                  .is_seeded = settings->seeded,
                  .random = settings->seed};
  return s;
}

static void destroy(void *solver) {
  planes *const s = solver;
  context *const ctx = s->ctx;
  for (size_t l = 0; l < s->watches.size; l++) {
    pl_free(ctx, s->watches.at[l].rows.at);
    pl_free(ctx, s->watches.at[l].clauses.at);
  }
  while (s->given.size) pl_free(ctx, POP(s->given));
  while (s->learnt.size) pl_free(ctx, POP(s->learnt));
  void *const blocks[] = {
      s->states.at,          s->is_true.at,         s->trail.at,  s->level_starts.at,
      s->watches.at,         s->given.at,           s->learnt.at, s->heap.at,
      s->heap_places.at,     s->assumed.at,         s->core.at,   s->draft.weights.at,
      s->draft.is_listed.at, s->draft.variables.at, s->order.at,  s};
  for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) pl_free(ctx, blocks[i]);
}

// Goes back to level 0, with an empty draft. False if there is no use in adding to the solver.
static bool begin_draft(planes *s) {
  pl_plane_retreat(s, 0);
  pl_draft_clear(&s->draft);
  s->is_refuted = s->is_refuted || pl_plane_propagate(s);
  return !s->is_refuted && pl_plane_tick(s);
}

static plane *add_draft(planes *s) {
  const draft *const d = &s->draft;
  pl_draft_saturate(s);
  if (d->degree <= 0) return NULL;
  wide total = 0;
  for (size_t i = 0; i < d->variables.size; i++)
    total += pl_magnitude(d->weights.at[d->variables.at[i]]);
  s->is_refuted = total < d->degree;

  plane *const p = s->is_refuted ? NULL : pl_draft_finish(s, false);
  if (p) pl_plane_attach(s, p);
  return p;
}

static void add(void *solver, const lit *lits, size_t size) {
  planes *const s = solver;
  if (!declare_all(s, lits, size) || !begin_draft(s)) return;
  s->draft.degree = 1;
  for (size_t i = 0; i < size; i++) pl_draft_add(s, lits[i], 1);
  add_draft(s);
}

static void add_row(void *solver, const weighted *terms, size_t size, uint64_t degree,
                    bool is_bound) {
  planes *const s = solver;
  for (size_t i = 0; i < size; i++)
    if (!declare_all(s, &terms[i].literal, 1)) return;
  if (!begin_draft(s)) return;
  if (is_bound && s->bound) {
    s->bound->is_dropped = true;
    s->bound = NULL;
    pl_plane_sweep(s);
  }

  s->draft.degree = degree;
  for (size_t i = 0; i < size; i++) pl_draft_add(s, terms[i].literal, terms[i].weight);
  plane *const added = add_draft(s);
  if (is_bound) s->bound = added;
}

// Drops the half of what it has learnt that has gone unused for longest.
static void reduce(planes *s) {
  pl_plane_retreat(s, 0);
  s->order.size = 0;
  for (size_t i = 0; i < s->learnt.size; i++) {
    const plane *const p = s->learnt.at[i];
    const uint64_t idle = p->glue <= GLUE_FAVOURED ? 0 : s->conflicts - p->used_at;
    PUSH(s->ctx, s->order, (keyed){(idle + 1) * p->glue, i});
  }
  pl_sort_within(s->ctx, s->order.at, s->order.size);

  s->learnt_terms = 0;
  for (size_t i = 0; i < s->order.size; i++) {
    plane *const p = s->learnt.at[s->order.at[i].value];
    p->is_dropped = 2 * i >= s->order.size || s->learnt_terms > MOST_LEARNT_TERMS / 2;
    if (!p->is_dropped) s->learnt_terms += p->size;
  }
  s->work += 10 * s->order.size;
  pl_plane_sweep(s);
  s->reduce_at = s->conflicts + FIRST_REDUCTION + REDUCTION_STEP * ++s->reductions;
}

// The n-th of 1, 1, 2, 1, 1, 2, 4..., from 1.
static uint64_t luby(uint64_t n) {
  while (n & (n + 1)) n -= ((uint64_t)1 << (63 - __builtin_clzll(n))) - 1;
  return (n + 1) / 2;
}

static void maintain(planes *s) {
  if (s->conflicts >= s->reduce_at || s->learnt_terms > MOST_LEARNT_TERMS) reduce(s);
  if (s->conflicts < s->restart_at) return;
  pl_plane_retreat(s, s->assumed.size);
  s->restart_at = s->conflicts + RESTART_UNIT * luby(++s->restarts);
}

// Keeps the levels of the assumptions that this call shares with the last.
static bool assume(planes *s, const lit *assumed, size_t count) {
  size_t shared = 0;
  while (shared < MIN(count, s->assumed.size) && s->assumed.at[shared] == assumed[shared]) shared++;
  pl_plane_retreat(s, shared);
  s->assumed.size = s->core.size = 0;
  return APPEND(s->ctx, s->assumed, assumed, count) && declare_all(s, assumed, count);
}

// The next assumption or decision, or LIT_FALSE if there is none.
static lit next_literal(planes *s, bool decides) {
  if (s->level_starts.size < s->assumed.size) return s->assumed.at[s->level_starts.size];
  const uint32_t v = decides ? pl_activity_pick(s) : 0;
  return v ? pl_flip_if(pl_positive(v), !s->states.at[v].phase) : LIT_FALSE;
}

static answer search(planes *s, uint64_t conflicts, bool decides) {
  for (const uint64_t began = s->conflicts; !s->is_refuted && pl_plane_tick(s);) {
    plane *const violated = pl_plane_propagate(s);
    if (violated) {
      s->conflicts++;
      pl_plane_learn(s, violated);
      pl_activity_decay(s);
      pl_backend_conflict(s->host);
      continue;
    }
    if (!pl_ok(s->ctx) || s->conflicts - began > conflicts) return ANSWER_UNKNOWN;
    if (decides) maintain(s);

    const lit next = next_literal(s, decides);
    if (!next) return decides ? ANSWER_SATISFIABLE : ANSWER_UNKNOWN;
    if (pl_plane_false(s, next)) {
      pl_plane_blame(s, next);
      return ANSWER_UNSATISFIABLE;
    }
    if (PUSH(s->ctx, s->level_starts, (uint32_t)s->trail.size) && pl_plane_open(s, next))
      pl_plane_assign(s, next, NULL);
  }
  return s->is_refuted ? ANSWER_UNSATISFIABLE : ANSWER_UNKNOWN;
}

static answer solve(void *solver, const lit *assumed, size_t count, uint64_t conflicts) {
  return assume(solver, assumed, count) ? search(solver, conflicts, true) : ANSWER_UNKNOWN;
}

static answer probe(void *solver, const lit *assumed, size_t count) {
  return assume(solver, assumed, count) ? search(solver, UNLIMITED, false) : ANSWER_UNKNOWN;
}

static lit implied(void *solver, size_t i) {
  const planes *const s = solver;
  const size_t first = s->level_starts.size ? s->level_starts.at[0] : s->trail.size;
  return first + i < s->trail.size ? s->trail.at[first + i] : LIT_FALSE;
}

static void read_values(void *solver, uint8_t *values, uint32_t variables) {
  const planes *const s = solver;
  for (uint32_t v = 1; v <= variables; v++)
    values[v] = v <= s->variables && s->is_true.at[pl_positive(v)];
}

static size_t read_core(void *solver, lit *out) {
  const planes *const s = solver;
  for (size_t i = 0; i < s->core.size; i++) out[i] = s->core.at[i];
  return s->core.size;
}

static void prefer(void *solver, lit l) {
  planes *const s = solver;
  if (!declare_all(s, &l, 1)) return;
  pl_state_of(s, l)->is_preferred = true;
  pl_state_of(s, l)->phase = !pl_negated(l);
}

static void unprefer(void *solver, lit l) {
  planes *const s = solver;
  if (pl_variable(l) <= s->variables) pl_state_of(s, l)->is_preferred = false;
}

const driver pl_cutting_planes_driver = {.create = create,
                                         .destroy = destroy,
                                         .add = add,
                                         .solve = solve,
                                         .values = read_values,
                                         .core = read_core,
                                         .prefer = prefer,
                                         .unprefer = unprefer,
                                         .probe = probe,
                                         .implied = implied,
                                         .add_row = add_row};
