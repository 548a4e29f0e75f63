// Large neighbourhood search for Booleans. It gives variables the best solution's values, in some
// order and with propagation (Perron, Shaw and Furnon, 2004), until few are open, and has a nested
// engine solve the rest. Before there is a solution it rounds the relaxation's instead (Berthold,
// "RENS", 2014).
#include "base/numbers.h"
#include "base/sort.h"
#include "engine/subsolvers/nested.h"
#include "engine/subsolvers/strategies.h"

#include <math.h>

// What is kept first.
typedef enum {
  KEEP_AGREED,  // what the relaxation favours most (Danna, Rothberg and Le Pape, 2005)
  KEEP_CHOICES, // the true variables that are far from a random one: they decide most
  KEEP_DISTANT, // all variables that are far from a random one
  VICINITIES
} vicinity;

typedef struct {
  portfolio *portfolio;
  unit_propagator fixed;
  uint8_t *values;
  keyed *order;                     // of the variables: the last is kept first
  uint8_t *is_reached, *is_crossed; // by variable, and by constraint
  uint64_t random;
  double sizes[VICINITIES];   // how many variables are to stay open
  double rewards[VICINITIES]; // its odds of being next
} search;

static double draw_fraction(search *s) { return ldexp((double)pl_random(&s->random), -64); }

static void reach(search *s, uint32_t v, size_t *count) {
  if (!s->is_reached[v]) s->order[(*count)++] = (keyed){0, v};
  s->is_reached[v] = true;
}

// A long constraint ties its variables only loosely, so each is reached from few of the others.
static void cross(search *s, uint32_t index, size_t *count) {
  enum { LONGEST_WHOLE = 32 };
  const matrix *const m = &s->portfolio->matrix;
  const pb_constraint *const c = &m->constraints.at[index];
  const uint32_t first = pl_random_below(&s->random, c->size);
  s->is_crossed[index] = true;
  for (uint32_t i = 0; i < c->size; i++) {
    const uint32_t v = pl_variable(pl_terms(m, c)[(first + i) % c->size].literal);
    if (i < LONGEST_WHOLE || s->values[v]) reach(s, v, count);
  }
  pl_tick_within(s->portfolio->ctx, 2 + c->size / 2);
}

// Breadth first. A variable that this misses comes right after the one before it is exhausted.
static void order_by_distance(search *s) {
  const matrix *const m = &s->portfolio->matrix;
  for (uint32_t v = 1; v <= m->variables; v++) s->is_reached[v] = false;
  for (size_t i = 0; i < m->constraints.size; i++) s->is_crossed[i] = false;

  uint32_t seed = pl_random_below(&s->random, m->variables);
  for (size_t next = 0, count = 0; next < m->variables; next++) {
    while (count == next) reach(s, 1 + seed++ % m->variables, &count);
    const lit l = pl_positive((uint32_t)s->order[next].value);
    const size_t uses = pl_use_count(m, l) + pl_use_count(m, pl_not(l));
    const size_t first = pl_random_below(&s->random, uses);
    for (size_t i = 0; i < uses; i++) {
      const uint32_t index = pl_first_use(m, l)[(first + i) % uses].constraint;
      if (!s->is_crossed[index]) cross(s, index, &count);
    }
    pl_tick(s->portfolio->ctx, 2 + uses / 2);
  }
}

// The noise makes each time differ, and breaks the ties of a degenerate solution.
static void order_by_agreement(search *s) {
  const portfolio *const c = s->portfolio;
  for (uint32_t v = 1; v <= c->matrix.variables; v++) {
    const double support = s->values[v] ? c->leanings[v] : 1 - c->leanings[v];
    const double certainty = MAX(support - 1, 0) + 1e-3;
    const double key =
        support < 1 - 1e-6 ? MAX(support, 0) * draw_fraction(s) : 1 + certainty * draw_fraction(s);
    s->order[v - 1] = (keyed){pl_real_key(key), v};
  }
  pl_sort_within(c->ctx, s->order, c->matrix.variables);
  pl_tick(c->ctx, 10 * (size_t)c->matrix.variables);
}

// A value that propagation refutes is left open.
static void keep_values(search *s, size_t open, bool only_true) {
  unit_propagator *const p = &s->fixed;
  for (size_t i = p->matrix->variables; i-- && p->matrix->variables - p->assigned > open;) {
    const uint32_t v = (uint32_t)s->order[i].value;
    const size_t before = p->assigned;
    if (!pl_is_open(p, pl_positive(v)) || (only_true && !s->values[v])) continue;
    pl_assign(p, pl_flip_if(pl_positive(v), !s->values[v]));
    if (!pl_propagate(p)) pl_retract(p, before);
    if (!pl_ok(p->ctx)) return;
  }
}

static vicinity choose_vicinity(search *s) {
  const portfolio *const c = s->portfolio;
  if (c->upper == NO_COST) return KEEP_AGREED;
  double total = 0;
  vicinity chosen = KEEP_DISTANT;
  for (vicinity each = c->leanings ? KEEP_AGREED : KEEP_CHOICES; each < VICINITIES; each++) {
    total += s->rewards[each];
    if (draw_fraction(s) * total < s->rewards[each]) chosen = each;
  }
  return chosen;
}

// True if it finds a better solution.
static bool search_once(search *s) {
  portfolio *const c = s->portfolio;
  const tuning *const tuned = pl_tuning(c->ctx);
  const vicinity kind = choose_vicinity(s);
  const uint64_t before = c->upper;
  const size_t assigned = s->fixed.assigned;
  for (uint32_t v = 1; v <= c->matrix.variables; v++)
    s->values[v] = before == NO_COST ? c->leanings[v] > 0.5 : c->best[v];

  (kind == KEEP_AGREED ? order_by_agreement : order_by_distance)(s);
  if (kind == KEEP_CHOICES) keep_values(s, (size_t)s->sizes[kind], true);
  keep_values(s, (size_t)s->sizes[kind], false);

  errand how = pl_heuristic_errand(c);
  if (s->fixed.assigned == assigned) how.prover = STRATEGY_VICINITIES;
  if (before != NO_COST) how.witness = s->values;
  const bool is_settled = pl_solve_rest(c, &s->fixed, how), has_improved = c->upper < before;
  pl_retract(&s->fixed, assigned);

  s->sizes[kind] *= is_settled ? tuned->vicinities.growth : 1 / tuned->vicinities.growth;
  s->sizes[kind] = MIN(MAX(s->sizes[kind], 1), c->matrix.variables);
  s->rewards[kind] =
      has_improved ? 1 : MAX(s->rewards[kind] * tuned->vicinities.decay, tuned->share.idle);
  return has_improved;
}

// It proves little, so its share falls for as long as it finds nothing.
static void run(search *s) {
  portfolio *const c = s->portfolio;
  const tuning *const tuned = pl_tuning(c->ctx);
  double *const share = &c->share[STRATEGY_VICINITIES];
  for (vicinity each = 0; each < VICINITIES; each++) {
    s->sizes[each] = tuned->vicinities.first_size * c->matrix.variables;
    s->rewards[each] = 1;
  }
  while (c->upper == NO_COST && !c->leanings)
    if (!pl_await_others(c)) return;
  while (pl_undecided(c))
    *share = search_once(s) ? tuned->share.leading
                            : MAX(*share * tuned->vicinities.decay, tuned->share.idle);
}

void pl_search_vicinities(void *argument) {
  portfolio *const c = argument;
  context *const ctx = c->ctx;
  if (!c->problem->soft.count) return;
  const size_t slots = (size_t)c->matrix.variables + 1;
  pool memory = {0};
  search s = {.portfolio = c,
              .values = TAKE(ctx, memory, uint8_t, slots),
              .order = TAKE(ctx, memory, keyed, slots),
              .is_reached = TAKE(ctx, memory, uint8_t, slots),
              .is_crossed = TAKE(ctx, memory, uint8_t, c->matrix.constraints.size),
              .random = c->choice->seed};
  if (pl_unit_propagator_init(ctx, &s.fixed, &c->matrix)) run(&s);
  pl_unit_propagator_free(&s.fixed);
  pl_pool_free(ctx, &memory);
}
