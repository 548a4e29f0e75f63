// The first variable that does not follow from the known ones becomes an input. Files number their
// inputs first, as a rule.
#include "optimise/gates.h"

#include "base/numbers.h"

enum {
  WIDEST_TABLE = 12, // variables of a gate's truth table: 64 words
  // A variable is tested again for each clause that gets ready, which is quadratic if it has very
  // many. A circuit takes a tenth of this.
  WORK_PER_TERM = 100,
};

typedef struct {
  context *ctx;
  const matrix *m;
  netlist *found;
  uint64_t deadline; // in work done
  uint32_t *unknown; // by clause: its variables that have no rank; 0 if it cannot define one
  index_array ready; // the clauses of the variable that is being tested, that have no other unknown
  index_array support, candidates;
  uint8_t *columns;      // by variable: its place in the support, from 1
  uint8_t *is_candidate; // by variable
  uint8_t *is_given;     // by literal: it is alone with that variable in a ready clause
} finder;

static void list_ready(finder *f, uint32_t v) {
  const lit own = pl_positive(v);
  f->ready.size = 0;
  for (lit l = own; l <= pl_not(own); l++) {
    for (const occurrence *o = pl_first_use(f->m, l); o < pl_end_of_uses(f->m, l); o++) {
      if (f->unknown[o->constraint] != 1) continue;
      PUSH(f->ctx, f->ready, o->constraint);
      f->is_given[pl_partner(f->m, o->constraint, l)] = true;
    }
    pl_tick_within(f->ctx, 1 + pl_use_count(f->m, l));
  }
}

// In which of 64 assignments the clause holds without `v`.
static uint64_t holds_without(const finder *f, const constraint *c, uint32_t v, uint64_t word) {
  uint64_t holds = 0;
  for (const weighted *t = pl_terms(f->m, c); t < pl_terms(f->m, c) + c->size; t++) {
    const uint8_t column = f->columns[pl_variable(t->literal)];
    if (column)
      holds |= pl_input_word(column - 1U, word) ^ (0 - (uint64_t)pl_negated(t->literal));
    else if (pl_variable(t->literal) != v && !f->is_given[pl_not(t->literal)])
      holds = UINT64_MAX;
  }
  return holds;
}

// Whether no assignment satisfies all the ready clauses without it. One that did would have the
// given literals, so those need no column, and a gate of any width passes. Nor do those past the
// table's width get one: they count as true.
static bool is_gate(finder *f, uint32_t v) {
  const constraint *const all = f->m->constraints.at;
  list_ready(f, v);
  for (size_t i = 0; i < f->ready.size; i++) {
    for (uint32_t k = 0; k < all[f->ready.at[i]].size && f->support.size < WIDEST_TABLE; k++) {
      const lit l = pl_terms(f->m, &all[f->ready.at[i]])[k].literal;
      const bool is_fixed = pl_variable(l) == v || f->is_given[l] || f->is_given[pl_not(l)];
      if (!is_fixed && !f->columns[pl_variable(l)] && PUSH(f->ctx, f->support, pl_variable(l)))
        f->columns[pl_variable(l)] = (uint8_t)f->support.size;
    }
  }

  uint64_t open = 0;
  for (uint64_t word = 0; !open && word * 64 < (uint64_t)1 << f->support.size; word++) {
    open = UINT64_MAX;
    for (size_t i = 0; open && i < f->ready.size; i++)
      open &= holds_without(f, &all[f->ready.at[i]], v, word);
    pl_tick_within(f->ctx, 3 * f->ready.size);
  }

  while (f->support.size) f->columns[POP(f->support)] = 0;
  for (size_t i = 0; i < f->ready.size; i++)
    for (uint32_t k = 0; k < all[f->ready.at[i]].size; k++)
      f->is_given[pl_terms(f->m, &all[f->ready.at[i]])[k].literal] = false;
  return !open;
}

static void nominate(finder *f, uint32_t v) {
  if (!f->is_candidate[v]) PUSH(f->ctx, f->candidates, v);
  f->is_candidate[v] = true;
}

static void make_known(finder *f, uint32_t v, index_array *list) {
  netlist *const n = f->found;
  if (!PUSH(f->ctx, *list, v)) return;
  n->ranks[v] = (uint32_t)(n->inputs.size + n->gates.size);
  for (const occurrence *o = pl_first_use(f->m, pl_positive(v));
       o < pl_end_of_uses(f->m, pl_not(pl_positive(v))); o++) {
    if (!f->unknown[o->constraint] || --f->unknown[o->constraint] != 1) continue;
    const weighted *t = pl_terms(f->m, &f->m->constraints.at[o->constraint]);
    while (n->ranks[pl_variable(t->literal)]) t++;
    nominate(f, pl_variable(t->literal));
  }
}

static bool has_time(const finder *f) {
  return pl_tick(f->ctx, 5) && pl_ok(f->ctx) && pl_work_done(f->ctx) < f->deadline;
}

static void follow_candidates(finder *f) {
  while (f->candidates.size && has_time(f)) {
    const uint32_t v = POP(f->candidates);
    f->is_candidate[v] = false;
    if (is_gate(f, v)) make_known(f, v, &f->found->gates);
  }
}

// A soft clause takes an addition for each bit of the costs.
static uint64_t work_of_batch(const matrix *m) {
  uint64_t total = 0;
  for (size_t i = m->hard_count; i < m->constraints.size; i++) total += m->constraints.at[i].weight;
  return 20 + m->terms.size / 3 + (m->constraints.size - m->hard_count) * pl_bit_width(total);
}

bool pl_find_gates(context *ctx, const matrix *m, uint64_t limit, netlist *found) {
  for (size_t i = 0; i < m->hard_count; i++)
    if (m->constraints.at[i].degree > 1) return false;
  found->work = work_of_batch(m);
  const size_t most =
      BATCH_INPUTS - 1 + pl_bit_width((uint64_t)pl_tuning(ctx)->schedule.reach / found->work);

  const size_t slots = (size_t)m->variables + 1;
  pool memory = {0};
  finder f = {ctx,
              m,
              found,
              pl_work_done(ctx) + pl_tuning(ctx)->schedule.turn + WORK_PER_TERM * m->terms.size,
              TAKE(ctx, memory, uint32_t, m->constraints.size),
              .columns = TAKE(ctx, memory, uint8_t, slots),
              .is_candidate = TAKE(ctx, memory, uint8_t, slots),
              .is_given = TAKE(ctx, memory, uint8_t, 2 * slots)};
  found->ranks = NEW(ctx, uint32_t, slots);
  for (size_t i = 0; i < m->constraints.size && pl_ok(ctx); i++) {
    if (!pl_can_define(&m->constraints.at[i], limit)) continue;
    f.unknown[i] = m->constraints.at[i].size;
    if (f.unknown[i] == 1) nominate(&f, pl_variable(pl_terms(m, &m->constraints.at[i])->literal));
  }
  follow_candidates(&f);
  for (uint32_t v = 1; v < slots && found->inputs.size <= most && pl_ok(ctx); v++) {
    if (found->ranks[v]) continue;
    make_known(&f, v, &found->inputs);
    follow_candidates(&f);
  }

  RELEASE(ctx, f.ready);
  RELEASE(ctx, f.support);
  RELEASE(ctx, f.candidates);
  pl_pool_free(ctx, &memory);
  found->batches = (uint64_t)1 << (MAX(found->inputs.size, (size_t)BATCH_INPUTS) - BATCH_INPUTS);
  return found->inputs.size <= most && pl_ok(ctx);
}

void pl_netlist_free(context *ctx, netlist *n) {
  RELEASE(ctx, n->inputs);
  RELEASE(ctx, n->gates);
  pl_free(ctx, n->ranks);
  n->ranks = NULL;
}
