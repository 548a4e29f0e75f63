#include "count/defined_variables.h"

#include "base/arena.h"
#include "count/definability.h"

enum {
  // A variable with more pairs of clauses to resolve is seldom eliminated without growth. This
  // allows for a parity gate with five inputs.
  MOST_PAIRS = 256,
  // A resolvent joins variables that were apart, which hides components. So the clauses must shrink
  // by this factor. Where they merely do not grow, some feature models take twice as long.
  LEAST_SHRINKING = 2,
  // The work is limited to this much for each literal, which is about what encoding it took.
  WORK_PER_LITERAL = 200,
};

typedef struct {
  index_array clauses; // It may list some that have been removed.
  uint32_t count;      // of the others
} occurrences;

typedef struct {
  context *ctx;
  pb_formula *formula;
  lit_array store;    // Each clause ends with LIT_FALSE.
  index_array starts; // by clause
  byte_array is_gone; // by clause
  occurrences *of;    // by literal
  arena lists;        // holds those
  uint8_t *is_marked; // by literal
  uint8_t *is_frozen; // by variable
  uint8_t *is_queued; // by variable
  index_array queue;  // of variables, from `next` on
  size_t next;
  index_array units; // clauses that have yet to be propagated
  lit_array clause;
  clauses resolvents, struck;
  definability_test test;
} eliminator;

static const lit *clause_at(const eliminator *x, uint32_t number) {
  return x->store.at + x->starts.at[number];
}

static void enqueue(eliminator *x, uint32_t v) {
  if (!x->is_queued[v]) x->is_queued[v] = PUSH(x->ctx, x->queue, v);
}

// Appends to `x->clause` the literals that are not in it yet, except `left_out`. Returns false if
// that makes a tautology.
static bool merge(eliminator *x, const lit *given, lit left_out) {
  bool is_needed = true;
  for (; *given; given++) {
    if (*given == left_out || x->is_marked[*given]) continue;
    is_needed &= !x->is_marked[pl_not(*given)];
    x->is_marked[*given] = PUSH(x->ctx, x->clause, *given);
  }
  pl_tick(x->ctx, 1 + x->clause.size / 2);
  return is_needed;
}

static void clear_clause(eliminator *x) {
  while (x->clause.size) x->is_marked[POP(x->clause)] = false;
}

static void add_clause(eliminator *x, const lit *given, lit left_out) {
  context *const ctx = x->ctx;
  const uint32_t number = (uint32_t)x->starts.size;
  if (merge(x, given, left_out)) {
    if (x->store.size + x->clause.size >= UINT32_MAX) pl_fail_memory(ctx);
    PUSH(ctx, x->starts, (uint32_t)x->store.size);
    PUSH(ctx, x->is_gone, false);
    APPEND(ctx, x->store, x->clause.at, x->clause.size);
    PUSH(ctx, x->store, LIT_FALSE);
    if (x->clause.size == 1) PUSH(ctx, x->units, number);
    for (size_t i = 0; i < x->clause.size && pl_ok(ctx); i++) {
      occurrences *const own = &x->of[x->clause.at[i]];
      own->count += PUSH_IN(ctx, x->lists, own->clauses, number);
    }
  }
  clear_clause(x);
}

static void remove_clause(eliminator *x, uint32_t number) {
  assert(!x->is_gone.at[number]);
  x->is_gone.at[number] = true;
  for (const lit *l = clause_at(x, number); *l; l++) {
    x->of[*l].count--;
    enqueue(x, pl_variable(*l));
  }
}

static const index_array *clauses_with(const eliminator *x, lit l) {
  index_array *const list = &x->of[l].clauses;
  size_t kept = 0;
  for (size_t i = 0; i < list->size; i++)
    if (!x->is_gone.at[list->at[i]]) list->at[kept++] = list->at[i];
  pl_tick(x->ctx, 1 + list->size / 4);
  list->size = kept;
  return list;
}

// The unit clause itself stays.
static void propagate_unit(eliminator *x, uint32_t unit) {
  const lit l = *clause_at(x, unit);
  x->is_frozen[pl_variable(l)] = true;
  const index_array *const satisfied = clauses_with(x, l);
  for (size_t i = 0; i < satisfied->size && pl_tick(x->ctx, 3); i++)
    if (satisfied->at[i] != unit) remove_clause(x, satisfied->at[i]);
  const index_array *const shortened = clauses_with(x, pl_not(l));
  for (size_t i = 0; i < shortened->size && pl_ok(x->ctx); i++) {
    remove_clause(x, shortened->at[i]);
    add_clause(x, clause_at(x, shortened->at[i]), pl_not(l));
  }
}

// Returns whether the resolvents are far smaller than the clauses that they replace.
static bool resolve(eliminator *x, lit l) {
  const index_array *const sides[] = {clauses_with(x, l), clauses_with(x, pl_not(l))};
  size_t room = 0;
  for (size_t side = 0; side < 2; side++)
    for (size_t i = 0; i < sides[side]->size; i++)
      room += pl_clause_size(clause_at(x, sides[side]->at[i])) + 1;

  room /= LEAST_SHRINKING;
  x->resolvents.count = x->resolvents.lits.size = 0;
  for (size_t i = 0; i < sides[0]->size; i++)
    for (size_t k = 0; k < sides[1]->size && pl_ok(x->ctx); k++) {
      merge(x, clause_at(x, sides[0]->at[i]), l);
      if (merge(x, clause_at(x, sides[1]->at[k]), pl_not(l)))
        pl_clauses_add(x->ctx, &x->resolvents, x->clause.at, x->clause.size);
      clear_clause(x);
      if (x->resolvents.lits.size > room) return false;
    }
  return pl_ok(x->ctx);
}

// Appends to `out` each clause that has `l` and otherwise only counted variables, with `l` moved to
// the front or struck out.
static void copy_counted_clauses(eliminator *x, lit l, bool strikes, clauses *out) {
  const index_array *const list = clauses_with(x, l);
  for (size_t i = 0; i < list->size && pl_ok(x->ctx); i++) {
    if (!strikes) PUSH(x->ctx, x->clause, l);
    const size_t first = x->clause.size;
    merge(x, clause_at(x, list->at[i]), l);
    bool is_counted = true;
    for (size_t k = first; k < x->clause.size; k++)
      is_counted &= x->formula->is_counted.at[pl_variable(x->clause.at[k])];
    if (is_counted) pl_clauses_add(x->ctx, out, x->clause.at, x->clause.size);
    clear_clause(x);
  }
}

static bool is_defined(eliminator *x, lit l) {
  x->struck.count = x->struck.lits.size = 0;
  copy_counted_clauses(x, l, true, &x->struck);
  copy_counted_clauses(x, pl_not(l), true, &x->struck);
  return pl_ok(x->ctx) && pl_is_definition(&x->test, &x->struck);
}

// The variable is left false by a unit clause, so that no counter has to know of it.
static void eliminate(eliminator *x, lit l) {
  pb_formula *const f = x->formula;
  if (f->is_counted.at[pl_variable(l)]) copy_counted_clauses(x, l, false, &f->definitions);
  f->is_eliminated.at[pl_variable(l)] = true;
  for (unsigned side = 0; side < 2; side++) {
    const index_array *const list = clauses_with(x, pl_flip_if(l, side));
    for (size_t i = 0; i < list->size; i++) remove_clause(x, list->at[i]);
  }
  const clauses *const made = &x->resolvents;
  for (size_t at = 0; at < made->lits.size && pl_ok(x->ctx); at = pl_next_clause(made, at))
    add_clause(x, made->lits.at + at, LIT_FALSE);
  add_clause(x, (const lit[]){pl_not(l), LIT_FALSE}, LIT_FALSE);
}

// A defined variable that cannot be eliminated becomes a counted one. That changes no count, and
// lets both the search and other definitions use it.
static void visit(eliminator *x, uint32_t v) {
  const lit l = pl_positive(v);
  uint8_t *const is_counted = &x->formula->is_counted.at[v];
  const uint64_t yes = x->of[l].count, no = x->of[pl_not(l)].count;
  const bool is_light = MIN(yes, no) < 2 || yes * no <= MOST_PAIRS;
  if (!x->is_frozen[v] && is_light && resolve(x, l) && (!*is_counted || is_defined(x, l))) {
    eliminate(x, l);
  } else if (!*is_counted && is_defined(x, l)) {
    *is_counted = true;
    for (unsigned side = 0; side < 2; side++) {
      const index_array *const list = clauses_with(x, pl_flip_if(l, side));
      for (size_t i = 0; i < list->size; i++)
        for (const lit *other = clause_at(x, list->at[i]); *other; other++)
          enqueue(x, pl_variable(*other));
    }
  }
}

// A gate is as a rule newer than its inputs, so the newest variables go first.
static void run(eliminator *x, const ref_array *kept) {
  pb_formula *const f = x->formula;
  for (size_t i = 0; i < f->terms.size; i++) x->is_frozen[pl_variable(f->terms.at[i].literal)] = 1;
  for (size_t i = 0; i < kept->size; i++)
    x->is_frozen[pl_variable(pl_literal_of(&f->encoder, kept->at[i]))] = true;
  clauses *const list = &f->clauses;
  for (size_t at = 0; at < list->lits.size && pl_ok(x->ctx); at = pl_next_clause(list, at))
    add_clause(x, list->lits.at + at, LIT_FALSE);
  for (uint32_t v = f->variables; v && pl_tick(x->ctx, 1); v--) enqueue(x, v);

  const uint64_t end = pl_work_done(x->ctx) + WORK_PER_LITERAL * x->store.size;
  while (x->next < x->queue.size && pl_work_done(x->ctx) < end && pl_tick(x->ctx, 2)) {
    if (x->units.size) {
      const uint32_t unit = POP(x->units);
      if (!x->is_gone.at[unit]) propagate_unit(x, unit);
      continue;
    }
    const uint32_t v = x->queue.at[x->next++];
    x->is_queued[v] = false;
    if (!f->is_eliminated.at[v]) visit(x, v);
  }

  list->count = list->lits.size = 0;
  for (uint32_t i = 0; i < x->starts.size && pl_tick(x->ctx, 2); i++)
    if (!x->is_gone.at[i])
      pl_clauses_add(x->ctx, list, clause_at(x, i), pl_clause_size(clause_at(x, i)));
}

void pl_eliminate_defined_variables(pb_formula *l, const ref_array *kept) {
  context *const ctx = l->encoder.sink.ctx;
  const size_t variables = (size_t)l->variables + 1, literals = pl_literal_count(l->variables);
  pool owned = {0};
  eliminator x = {ctx, l, .test = {ctx, TAKE(ctx, owned, uint8_t, literals)}};
  x.of = TAKE(ctx, owned, occurrences, literals);
  x.is_marked = TAKE(ctx, owned, uint8_t, literals);
  x.is_frozen = TAKE(ctx, owned, uint8_t, variables);
  x.is_queued = TAKE(ctx, owned, uint8_t, variables);
  if (pl_ok(ctx) && EXTEND(ctx, l->is_eliminated, variables)) run(&x, kept);

  RELEASE(ctx, x.store, x.starts, x.is_gone, x.queue, x.units);
  RELEASE(ctx, x.clause, x.resolvents.lits, x.struck.lits, x.test.trail, x.test.decisions);
  pl_arena_free(ctx, &x.lists);
  pl_pool_free(ctx, &owned);
}

// An eliminated variable is false, unless a clause of its definition needs it to be true.
void pl_restore_defined_variables(const pb_formula *l, uint8_t *values) {
  const lit *const lits = l->definitions.lits.at;
  for (size_t end = l->definitions.lits.size; end && pl_tick(l->encoder.sink.ctx, 2);) {
    size_t start = end - 1;
    while (start && lits[start - 1]) start--;
    if (!pl_clause_holds(lits + start, values)) values[pl_variable(lits[start])] = true;
    end = start;
  }
}
