// Seeded instances for the engine, and their optima by a method that shares no code with it.
#ifndef PLSAT_SPEC_C_INSTANCES_H
#define PLSAT_SPEC_C_INSTANCES_H

#include "base/numbers.h"
#include "engine/subsolver.h"

#include <string.h>

// No constraint spans more variables than its instance's band. A small instance is one band.
enum { WIDEST_BAND = 12, NARROW_BAND = 5, MOST_VARIABLES = 90 };

typedef struct {
  context *ctx;
  uint64_t random;
  instance p;
  uint32_t band, weight_kind;
} generator;

static inline uint32_t draw(generator *g, uint64_t bound) {
  return pl_random_below(&g->random, bound);
}

static inline uint64_t draw_weight(generator *g, uint32_t kind) {
  switch (kind) {
  case 0: return 1;
  case 1: return draw(g, 4);
  case 2: return 1 + draw(g, 1000);
  case 3: return (uint64_t)1 << 10 * draw(g, 4);
  case 4: return ((uint64_t)1 << 38) + draw(g, 5);
  default: return pl_random(&g->random) >> 7;
  }
}

// The first variable of some band.
static inline uint32_t draw_band(generator *g) { return 1 + draw(g, g->p.variables - g->band + 1); }

static inline lit draw_literal(generator *g, uint32_t first) {
  return pl_positive(first) + draw(g, 2 * (uint64_t)g->band);
}

// Clauses may repeat a literal, have both signs of a variable, or be empty.
static inline void add_clauses(generator *g, clauses *to, uint32_t count, uint32_t shortest) {
  while (count--) {
    lit clause[4];
    const uint32_t first = draw_band(g), size = draw(g, 300) ? shortest + draw(g, 3) : 0;
    for (uint32_t i = 0; i < size; i++) clause[i] = draw_literal(g, first);
    pl_clauses_add(g->ctx, to, clause, size);
  }
}

static inline void add_row(generator *g) {
  instance *const p = &g->p;
  const size_t start = p->terms.size;
  const uint32_t kind = draw(g, 4), first = draw_band(g);
  uint64_t total = 0;
  for (uint32_t v = first; v < first + g->band; v++) {
    if (total && !draw(g, 3)) continue;
    const weighted drawn = {pl_flip_if(pl_positive(v), !draw(g, 3)), 1 + draw_weight(g, kind)};
    PUSH(g->ctx, p->terms, drawn);
    total += drawn.weight;
  }
  PUSH(g->ctx, p->rows,
       (row){start, p->terms.size - start, 1 + pl_random(&g->random) % MAX(1, total - total / 4)});
}

// Binary clauses with few or no units. In a cut each has its mirror, of the same weight.
static inline void add_pairs(generator *g) {
  const bool cut = draw(g, 2);
  for (uint32_t count = draw(g, 3 * (uint64_t)g->p.variables); count; count--) {
    const uint32_t first = draw_band(g);
    const lit a = draw_literal(g, first), b = draw_literal(g, first);
    const uint64_t weight = draw_weight(g, g->weight_kind);
    for (lit side = 0; side <= cut; side++) {
      pl_clauses_add(g->ctx, &g->p.soft, (const lit[]){a ^ side, b ^ side}, 2);
      PUSH(g->ctx, g->p.weights, weight);
    }
  }
}

// Half of these have a few other clauses as well, which the search for cliques relaxes.
static inline void add_clique_problem(generator *g) {
  for (uint32_t v = 1; v <= g->p.variables; v++) {
    pl_clauses_add(g->ctx, &g->p.soft, (const lit[]){pl_positive(v)}, 1);
    for (uint32_t u = v > g->band ? v - g->band + 1 : 1; u < v; u++)
      if (draw(g, 2))
        pl_clauses_add(g->ctx, &g->p.hard,
                       (const lit[]){pl_not(pl_positive(u)), pl_not(pl_positive(v))}, 2);
  }
  if (!draw(g, 2)) add_clauses(g, &g->p.hard, 1 + draw(g, 2), 1);
}

// Adds "terms = the value that they have under `planted`", a bit for each variable of the band.
static inline void add_equation(generator *g, const weighted *terms, size_t size, uint32_t first,
                                uint32_t planted) {
  for (lit side = 0; side < 2; side++) {
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
      const weighted t = {terms[i].literal ^ side, terms[i].weight};
      value += (planted >> (t.literal / 2 - first) & 1U) != t.literal % 2 ? t.weight : 0;
    }
    if (!value) continue;
    PUSH(g->ctx, g->p.rows, (row){g->p.terms.size, size, value});
    for (size_t i = 0; i < size; i++)
      PUSH(g->ctx, g->p.terms, (weighted){terms[i].literal ^ side, terms[i].weight});
  }
}

// Over integers whose variables weigh 1, 2, 4... in all rows and the cost; or all the same, as
// duplicate columns do. One equation in three has a planted of its own.
static inline void add_integer_program(generator *g) {
  const uint32_t width = 1 + draw(g, 4), growth = draw(g, 4) > 0, planted = draw(g, 1U << g->band);
  for (uint32_t rows = 2 + draw(g, 3); rows--;) {
    weighted terms[WIDEST_BAND];
    const uint32_t first = draw_band(g);
    weighted t = {0};
    for (uint32_t i = 0; i < g->band; i++) {
      t = i % width ? (weighted){t.literal + 2, t.weight << growth}
                    : (weighted){pl_positive(first + i) + draw(g, 2), 1 + draw(g, 6)};
      terms[i] = t;
      if (!rows) pl_clauses_add(g->ctx, &g->p.soft, &t.literal, 1);
      if (!rows) PUSH(g->ctx, g->p.weights, t.weight);
    }
    if (rows) add_equation(g, terms, g->band, first, draw(g, 3) ? planted : draw(g, 1U << g->band));
    if (rows && g->p.rows.size > 1) g->p.rows.size -= draw(g, 2); // leaves an inequality
  }
}

// Gates of two inputs, some of them equalities. Their clauses are hard or heavy.
static inline void add_circuit(generator *g) {
  for (uint32_t v = 4; v <= g->p.variables; v++) {
    const uint32_t first = v > g->band ? v - g->band + 1 : 1, table = draw(g, 16);
    const lit a = pl_positive(first + draw(g, v - first)),
              b = pl_positive(first + draw(g, v - first));
    clauses *const to = draw(g, 5) ? &g->p.hard : &g->p.soft;
    for (lit i = 0; i < 4; i++) {
      pl_clauses_add(g->ctx, to,
                     (const lit[]){a + i % 2, b + i / 2, pl_positive(v) + (table >> i & 1U)}, 3);
      if (to == &g->p.soft) PUSH(g->ctx, g->p.weights, 2000);
    }
  }
  add_clauses(g, &g->p.hard, draw(g, 2), 2);
  add_clauses(g, &g->p.soft, draw(g, g->p.variables), 1);
}

static inline generator generate(context *ctx, uint64_t seed, bool is_long) {
  generator g = {.ctx = ctx, .random = pl_mix(seed)};
  g.p.variables = is_long ? WIDEST_BAND + draw(&g, MOST_VARIABLES - WIDEST_BAND + 1)
                          : 1 + draw(&g, WIDEST_BAND);
  g.band = is_long ? NARROW_BAND : g.p.variables;
  g.weight_kind = draw(&g, is_long ? 4 : 6);

  const uint64_t size = g.p.variables;
  const uint32_t shape = draw(&g, 7);
  if (shape == 0) {
    add_clique_problem(&g);
  } else if (shape == 4) {
    add_pairs(&g);
  } else if (shape == 5) {
    add_integer_program(&g);
  } else if (shape == 6) {
    add_circuit(&g);
  } else {
    add_clauses(&g, &g.p.hard, draw(&g, (shape == 1 && !is_long ? 3 : 1) * size), 2);
    add_clauses(&g, &g.p.soft, draw(&g, is_long ? 4 * size : 60), 1);
    for (uint32_t rows = shape == 3 ? draw(&g, 6) : 0; rows; rows--) add_row(&g);
  }
  while (g.p.weights.size < g.p.soft.count) PUSH(ctx, g.p.weights, draw_weight(&g, g.weight_kind));
  return g;
}

static inline uint64_t add_costs(uint64_t a, uint64_t b) {
  return a == NO_COST || b == NO_COST ? NO_COST : a + b;
}

// What the constraints whose highest variable is `last` cost; with 0, the empty clauses.
static inline uint64_t cost_at(const instance *p, uint32_t last, const uint8_t *values) {
  uint64_t cost = 0;
  for (int soft = 0; soft < 2; soft++) {
    const clauses *const list = soft ? &p->soft : &p->hard;
    const lit *l = list->lits.at;
    for (size_t clause = 0; clause < list->count; clause++, l++) {
      uint32_t highest = 0;
      bool satisfied = false;
      for (; *l; l++) {
        highest = MAX(highest, *l / 2);
        satisfied |= values[*l / 2] != *l % 2;
      }
      if (highest == last && !satisfied)
        cost = add_costs(cost, soft ? p->weights.at[clause] : NO_COST);
    }
  }

  for (size_t r = 0; r < p->rows.size; r++) {
    const weighted *const terms = p->terms.at + p->rows.at[r].first;
    uint64_t sum = 0;
    for (size_t i = 0; i < p->rows.at[r].size; i++)
      sum += values[terms[i].literal / 2] != terms[i].literal % 2 ? terms[i].weight : 0;
    if (terms[p->rows.at[r].size - 1].literal / 2 == last && sum < p->rows.at[r].degree)
      return NO_COST;
  }
  return cost;
}

static inline uint64_t cost_of(const instance *p, const uint8_t *values) {
  uint64_t cost = 0;
  for (uint32_t last = 0; last <= p->variables; last++)
    cost = add_costs(cost, cost_at(p, last, values));
  return cost;
}

// Dynamic programming over the values of the last band, which for a small instance is brute force.
static inline uint64_t optimum_of(const instance *p, uint32_t band) {
  static uint64_t before[1 << WIDEST_BAND], after[1 << WIDEST_BAND];
  uint8_t values[MOST_VARIABLES + 1] = {0};
  const uint32_t states = 1U << band;
  memset(before, 0xff, states * sizeof *before);
  before[0] = cost_at(p, 0, values);

  for (uint32_t v = 1; v <= p->variables; v++) {
    for (uint32_t state = 0; state < states; state++) { // bit i is the value of variable v - i
      after[state] = MIN(before[state / 2], before[state / 2 + states / 2]);
      if (after[state] == NO_COST) continue;
      for (uint32_t i = 0; i < band && i < v; i++) values[v - i] = state >> i & 1U;
      after[state] = add_costs(after[state], cost_at(p, v, values));
    }
    memcpy(before, after, states * sizeof *before);
  }

  uint64_t least = NO_COST;
  for (uint32_t state = 0; state < states; state++) least = MIN(least, before[state]);
  return least;
}

#endif
