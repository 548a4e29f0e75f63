// Clause-weighting local search, after SATLike and NuWLS (Lei and Cai, 2018; Chu, Cai and Luo,
// 2023). It flips a variable that lowers the total penalty while there is one. At a local minimum
// it raises the penalties of what is broken, and repairs one of those. A linear row is penalised by
// how far it is from holding.
#include "base/numbers.h"
#include "engine/subsolver.h"

enum {
  UNIT = 64,              // Penalties and scores are fixed-point numbers with this unit.
  HARD_CEILING = 1 << 24, // This limits a hard penalty, in steps...
  LONGEST_STEP = 1000000, // ...and this limits a step, so that no score overflows.
};

// A set with constant-time changes.
typedef struct {
  uint32_t *members, *place; // `place` counts from 1
  uint32_t size;
} sparse_set;

typedef struct {
  uint64_t sum; // of the true terms
  int64_t penalty;
  uint32_t step;  // by which its penalty grows
  uint32_t truth; // of a clause: the exclusive or of its true variables
} constraint_state;

typedef struct {
  worker *worker;
  const matrix *m;
  uint8_t *values;
  int64_t *score; // how much flipping each variable would lower the total penalty
  uint64_t *flipped_at, flips, random;
  constraint_state *states;
  sparse_set promising, broken[2]; // hard, then soft
  uint64_t cost;
  uint64_t offer_after; // It offers no solution before this many flips.
  int64_t ceiling;      // the limit on a soft penalty, in steps
  uint64_t work;

} searcher;

static void put_in(sparse_set *b, uint32_t item) {
  assert(!b->place[item]);
  b->members[b->size++] = item;
  b->place[item] = b->size;
}

static void take_out(sparse_set *b, uint32_t item) {
  assert(b->place[item]);
  const uint32_t last = b->members[--b->size];
  b->members[b->place[item] - 1] = last;
  b->place[last] = b->place[item];
  b->place[item] = 0;
}

// A variable that is no longer promising is dropped when it is next drawn.
static void add_score(searcher *w, uint32_t v, int64_t change) {
  w->score[v] += change;
  if (w->score[v] > 0 && !w->promising.place[v]) put_in(&w->promising, v);
}

static uint64_t shortfall(const pb_constraint *c, uint64_t sum) {
  return c->degree - MIN(sum, c->degree);
}

// Adds `penalty` times the constraint's part in each score. Parts are rounded before they are
// multiplied, so that taking a penalty back is exact.
static void apply(searcher *w, uint32_t index, int64_t penalty) {
  const pb_constraint *const c = &w->m->constraints.at[index];
  const constraint_state *const g = &w->states[index];
  if (g->sum >= c->degree && g->sum - c->degree >= c->largest) return;
  if (c->degree == 1 && g->sum) {
    add_score(w, g->truth, -penalty * UNIT);
    return;
  }

  const weighted *const terms = pl_terms(w->m, c);
  w->work += c->degree == 1 ? c->size : 5 * c->size;
  if (c->degree == 1) {
    for (uint32_t i = 0; i < c->size; i++)
      add_score(w, pl_variable(terms[i].literal), penalty * UNIT);
    return;
  }

  const double scale = UNIT / (double)c->largest;
  const uint64_t now = shortfall(c, g->sum);
  for (uint32_t i = 0; i < c->size; i++) {
    const bool holds = pl_holds(w->values, terms[i].literal);
    const uint64_t then = shortfall(c, holds ? g->sum - terms[i].weight : g->sum + terms[i].weight);
    if (then == now) continue;
    const int64_t part = 1 + (int64_t)((double)(holds ? then - now : now - then) * scale);
    add_score(w, pl_variable(terms[i].literal), (holds ? -part : part) * penalty);
  }
}

static void set_broken(searcher *w, uint32_t index, bool broken) {
  const uint64_t weight = w->m->constraints.at[index].weight;
  (broken ? put_in : take_out)(&w->broken[weight != 0], index);
  w->cost = broken ? w->cost + weight : w->cost - weight;
}

static void flip(searcher *w, uint32_t v) {
  const matrix *const m = w->m;
  const lit gained = pl_flip_if(pl_positive(v), w->values[v]);
  for (lit l = pl_positive(v); l <= pl_not(pl_positive(v)); l++) {
    const occurrence *const end = pl_end_of_uses(m, l);
    w->work += 3 * (size_t)(end - pl_first_use(m, l));
    for (const occurrence *o = pl_first_use(m, l); o < end; o++) {
      constraint_state *const g = &w->states[o->constraint];
      const uint64_t degree = m->constraints.at[o->constraint].degree;
      const bool held = g->sum >= degree;
      w->values[v] = pl_negated(gained);
      apply(w, o->constraint, -g->penalty);
      w->values[v] = !pl_negated(gained);
      g->sum = l == gained ? g->sum + o->coefficient : g->sum - o->coefficient;
      g->truth ^= v;
      apply(w, o->constraint, g->penalty);
      if (held != (g->sum >= degree)) set_broken(w, o->constraint, held);
    }
  }
  w->values[v] = !pl_negated(gained);
  w->flipped_at[v] = ++w->flips;
}

static bool beats(const searcher *w, uint32_t v, uint32_t other) {
  return !other || w->score[v] > w->score[other] ||
         (w->score[v] == w->score[other] && w->flipped_at[v] < w->flipped_at[other]);
}

// Best from multiple selections (BMS). Returns 0 at a local minimum.
static uint32_t pick_promising(searcher *w) {
  const uint32_t samples = pl_tuning(w->worker->ctx)->clause_weighting.samples;
  uint32_t best = 0;
  for (uint32_t drawn = 0; drawn < MIN(w->promising.size, samples);) {
    const uint32_t place =
        w->promising.size <= samples ? drawn : pl_random_below(&w->random, w->promising.size);
    const uint32_t v = w->promising.members[place];
    w->work += 2;
    if (w->score[v] <= 0) {
      take_out(&w->promising, v);
      continue;
    }
    if (beats(w, v, best)) best = v;
    drawn++;
  }
  return best;
}

static void raise_penalties(searcher *w, const sparse_set *broken, int64_t ceiling) {
  w->work += 2 * (uint64_t)broken->size;
  for (uint32_t i = 0; i < broken->size; i++) {
    constraint_state *const g = &w->states[broken->members[i]];
    if (g->penalty >= ceiling * g->step) continue;
    g->penalty += g->step;
    apply(w, broken->members[i], g->step);
  }
}

static uint32_t escape(searcher *w) {
  assert(w->broken[0].size || w->broken[1].size);
  raise_penalties(w, &w->broken[0], HARD_CEILING);
  if (!w->broken[0].size) raise_penalties(w, &w->broken[1], w->ceiling);
  const sparse_set *const from = &w->broken[!w->broken[0].size];
  const pb_constraint *const c =
      &w->m->constraints.at[from->members[pl_random_below(&w->random, from->size)]];
  const weighted *const terms = pl_terms(w->m, c);
  if (!pl_random_below(&w->random, pl_tuning(w->worker->ctx)->clause_weighting.noise_one_in))
    return pl_variable(terms[pl_random_below(&w->random, c->size)].literal);

  uint32_t best = 0;
  for (uint32_t i = 0; i < c->size; i++)
    if (!pl_holds(w->values, terms[i].literal) && beats(w, pl_variable(terms[i].literal), best))
      best = pl_variable(terms[i].literal);
  w->work += c->size;
  return best ? best : pl_variable(terms[0].literal);
}

// Two starts in three are from the best solution; the others are all false or random, in turn.
static void choose_values(searcher *w, uint64_t round) {
  const worker *const c = w->worker;
  const bool from_best = c->known.upper != NO_COST && round % 3 != 2;
  for (uint32_t v = 1; v <= w->m->variables; v++) {
    w->values[v] =
        from_best ? c->known.best->values[v] : round % 2 && pl_random_below(&w->random, 2);
    w->score[v] = 0;
  }
}

static double mean_soft_weight(const matrix *m) {
  double mean = 0;
  for (size_t i = m->hard_count; i < m->constraints.size; i++)
    mean += (double)m->constraints.at[i].weight / (double)(m->constraints.size - m->hard_count);
  return mean;
}

static void reset_state(searcher *w, uint32_t index, uint32_t step, int64_t steps) {
  const pb_constraint *const c = &w->m->constraints.at[index];
  constraint_state *const g = &w->states[index];
  *g = (constraint_state){.step = step, .penalty = step * steps};
  for (uint32_t i = 0; i < c->size; i++) {
    const weighted t = pl_terms(w->m, c)[i];
    if (!pl_holds(w->values, t.literal)) continue;
    g->sum += t.weight;
    g->truth ^= pl_variable(t.literal);
  }

  apply(w, index, g->penalty);
  const bool broken = g->sum < c->degree, was_broken = w->broken[c->weight != 0].place[index] != 0;
  if (broken != was_broken) set_broken(w, index, broken);
}

// Returns one of the first `count` powers of `base`, at random.
static uint32_t draw_power(searcher *w, uint32_t base, uint32_t count) {
  uint32_t power = 1;
  for (uint32_t i = pl_random_below(&w->random, count); i; i--) power *= base;
  return power;
}

// No one balance of hard and soft suits every instance, so each start draws its own, from ranges
// that span orders of magnitude.
static void restart(searcher *w, uint64_t round) {
  const matrix *const m = w->m;
  choose_values(w, round);
  const uint32_t hard_step = UNIT / 2 * draw_power(w, 4, 3);
  const int64_t first_steps = m->hard_count ? 1 : draw_power(w, 4, 4);
  w->ceiling =
      m->hard_count ? 10 * draw_power(w, 8, 3) : first_steps * (1 + pl_random_below(&w->random, 3));

  const double mean = mean_soft_weight(m);
  for (uint32_t i = 0;
       i < m->constraints.size && pl_tick(w->worker->ctx, 2 + m->constraints.at[i].size); i++) {
    const double weight = (double)m->constraints.at[i].weight;
    const uint32_t step =
        weight > 0 ? 1 + (uint32_t)MIN(UNIT * weight / mean, LONGEST_STEP) : hard_step;
    reset_state(w, i, step, first_steps);
  }
}

// Each offer is checked in full, so during a descent only some of the improvements are offered.
static void search_from_start(searcher *w, uint64_t patience) {
  worker *const c = w->worker;
  for (uint64_t end = w->flips + patience; w->flips < end && pl_undecided(c);) {
    const uint32_t v = pick_promising(w);
    const bool is_record = !w->broken[0].size && w->cost < c->known.upper;
    const bool descent_ends = !v || !w->broken[1].size;
    if (is_record && (descent_ends || w->flips >= w->offer_after)) {
      w->offer_after =
          w->flips + w->m->variables / pl_tuning(c->ctx)->clause_weighting.offers_per_sweep;
      pl_offer(c, w->values);
      end = w->flips + patience;
    }

    if (!v && !w->broken[0].size && !w->broken[1].size) break;
    flip(w, v ? v : escape(w));
    pl_tick(c->ctx, 3 + w->work / 3);
    w->work = 0;
  }
}

static sparse_set new_set(context *ctx, pool *memory, size_t capacity) {
  return (sparse_set){TAKE(ctx, *memory, uint32_t, capacity),
                      TAKE(ctx, *memory, uint32_t, capacity), 0};
}

static void run(worker *c) {
  context *const ctx = c->ctx;
  const size_t slots = (size_t)c->component->matrix.variables + 1,
               count = c->component->matrix.constraints.size;
  pool memory = {0};
  searcher w = {.worker = c,
                .m = &c->component->matrix,
                .random = c->choice->seed,
                .values = TAKE(ctx, memory, uint8_t, slots),
                .score = TAKE(ctx, memory, int64_t, slots),
                .flipped_at = TAKE(ctx, memory, uint64_t, slots),
                .states = TAKE(ctx, memory, constraint_state, count),
                .promising = new_set(ctx, &memory, slots),
                .broken = {new_set(ctx, &memory, c->component->matrix.hard_count),
                           new_set(ctx, &memory, count)}};

  const tuning *const tuned = pl_tuning(ctx);

  for (uint64_t round = 0; pl_undecided(c); round++) {
    restart(&w, round);
    // Patience follows the ruler sequence 1, 2, 1, 4, 1, 2, 1, 8...
    search_from_start(&w, (tuned->clause_weighting.patience + slots) * ((round + 1) & ~round));
  }
  pl_pool_free(ctx, &memory);
}

static double share(const worker *w) {
  return pl_is_boolean(w) ? pl_tuning(w->ctx)->share.minor : 0;
}

const subsolver pl_clause_weighting = {"clause_weighting", share, run, NEEDS_MATRIX};
