// Branch and bound for instances that only forbid pairs of soft literals, which is the maximum
// weight clique problem. Of a set of mutually conflicting literals one at most can be chosen, so
// covering the candidates with such sets bounds what they can add (Tomita and Seki, 2003). Sets are
// bitsets (San Segundo and others, 2011), and a weight may be spread over several (Tavares and
// others, 2015).
#include "base/numbers.h"
#include "engine/subsolver.h"

#include <string.h>

enum {
  WORD = 64,
  FORECAST_EVERY = 4096, // That many steps are about a turn.
  RELAXED_ONE_IN = 10,   // With more constraints left out, the best clique is rarely a solution.
};

// A candidate, and the most that it and those listed before it can add.
typedef struct {
  uint32_t vertex;
  uint64_t bound;
} branch;

typedef struct {
  size_t first, count; // of its branches, as they were listed
  uint32_t chosen;
  uint64_t gained; // before its choice
} level;

typedef struct {
  worker *worker;
  uint32_t count, words;
  lit *literal; // by vertex
  uint64_t *weight, *residue, total;
  uint64_t least_found; // This is the least cost of any clique, even one that is no solution.
  uint64_t *conflicts;  // a bitset for each vertex
  uint64_t *candidates; // a bitset for each level
  uint64_t *uncovered, *eligible;
  uint32_t *members;
  level *levels;
  ARRAY(branch) branches;
  uint8_t *values;
} search;

static uint64_t *bitset(const search *s, uint64_t *sets, size_t index) {
  return sets + index * s->words;
}
static void add_member(uint64_t *set, uint32_t v) { set[v / WORD] |= (uint64_t)1 << v % WORD; }
static void drop_member(uint64_t *set, uint32_t v) { set[v / WORD] &= ~((uint64_t)1 << v % WORD); }

static bool forbids_pairs(const matrix *m, const weighted *wanted, const pb_constraint *c) {
  for (const weighted *t = pl_terms(m, c); t < pl_terms(m, c) + c->size; t++)
    if (wanted[pl_variable(t->literal)].literal != pl_not(t->literal)) return false;
  return c->largest == 1 && c->degree + 1 == c->size;
}

// Sets the wanted literal and the weight of each variable, if the instance has the right shape. A
// few hard constraints may do something else than forbid pairs. The search relaxes those.
static bool recognise(const matrix *m, weighted *wanted) {
  for (size_t i = m->hard_count; i < m->constraints.size; i++) {
    const pb_constraint *const c = &m->constraints.at[i];
    if (c->size != 1 || wanted[pl_variable(pl_terms(m, c)->literal)].weight) return false;
    wanted[pl_variable(pl_terms(m, c)->literal)] = (weighted){pl_terms(m, c)->literal, c->weight};
  }

  size_t relaxed = 0;
  for (size_t i = 0; i < m->hard_count; i++)
    relaxed += !forbids_pairs(m, wanted, &m->constraints.at[i]);
  return m->constraints.size - m->hard_count == m->variables &&
         relaxed <= m->hard_count / RELAXED_ONE_IN;
}

static bool conflict(const search *s, uint32_t a, uint32_t b) {
  return bitset(s, s->conflicts, a)[b / WORD] >> b % WORD & 1U;
}

static void fill_conflicts(search *s, const weighted *wanted, const uint32_t *vertex_of) {
  const matrix *const m = &s->worker->component->matrix;
  memset(s->conflicts, 0, (size_t)s->count * s->words * sizeof *s->conflicts);
  for (size_t i = 0; i < m->hard_count; i++) {
    const pb_constraint *const c = &m->constraints.at[i];
    const weighted *const terms = pl_terms(m, c);
    if (!forbids_pairs(m, wanted, c)) continue;
    for (uint32_t a = 0; a < c->size && pl_tick(s->worker->ctx, 1 + c->size / 4); a++)
      for (uint32_t b = 0; b < c->size; b++)
        if (a != b)
          add_member(bitset(s, s->conflicts, vertex_of[pl_variable(terms[a].literal)]),
                     vertex_of[pl_variable(terms[b].literal)]);
  }
}

// Chooses among the vertices that are not ordered yet; `values` marks the others.
static uint32_t most_conflicting(const search *s, const uint64_t *against) {
  uint32_t worst = s->count;
  for (uint32_t v = 0; v < s->count; v++)
    if (!s->values[v] && (worst == s->count || against[v] > against[worst])) worst = v;
  assert(worst < s->count);
  return worst;
}

// This is a degeneracy order: the vertex whose conflicts weigh most goes last, and so on.
static void order_vertices(search *s, const weighted *wanted, uint32_t *vertex_of) {
  uint64_t *const against = s->residue;
  for (uint32_t v = 0; v < s->count; v++) vertex_of[v + 1] = v;
  fill_conflicts(s, wanted, vertex_of);
  for (uint32_t v = 0; v < s->count && pl_tick(s->worker->ctx, s->count / 8); v++)
    for (uint32_t u = 0; u < s->count; u++)
      against[v] += conflict(s, v, u) ? wanted[u + 1].weight : 0;

  for (uint32_t place = s->count; place-- && pl_tick(s->worker->ctx, s->count / 4);) {
    const uint32_t worst = most_conflicting(s, against);
    s->values[worst] = 1;
    vertex_of[worst + 1] = place;
    s->literal[place] = wanted[worst + 1].literal;
    s->weight[place] = wanted[worst + 1].weight;
    s->total += s->weight[place];
    for (uint32_t u = 0; u < s->count; u++)
      against[u] -= conflict(s, worst, u) ? s->weight[place] : 0;
  }
  s->values[0] = 0;
  fill_conflicts(s, wanted, vertex_of);
}

// Whether a clique of weight `gain` would beat the best solution.
static bool pays(const search *s, uint64_t gain) {
  return s->total - gain < MIN(s->worker->known.upper, s->least_found);
}

// Makes one colour class greedily, returns its size, and caps `least` to its least residual weight.
static uint32_t next_set(search *s, uint32_t first_word, uint64_t *least) {
  const uint32_t words = s->words;
  uint64_t *const eligible = s->eligible;
  uint32_t size = 0;
  for (uint32_t w = first_word; w < words; w++) eligible[w] = s->uncovered[w];
  for (uint32_t w = first_word; w < words; w++)
    while (eligible[w]) {
      const uint32_t v = w * WORD + (uint32_t)__builtin_ctzll(eligible[w]);
      const uint64_t *const conflicts = bitset(s, s->conflicts, v);
      for (uint32_t k = w; k < words; k++) eligible[k] &= conflicts[k];
      s->members[size++] = v;
      *least = MIN(*least, s->residue[v]);
    }
  return size;
}

// Lists the candidates that the colouring bound cannot prune. Returns the bound on all of them.
static uint64_t list_branches(search *s, const uint64_t *candidates, uint64_t gained) {
  context *const ctx = s->worker->ctx;
  size_t touched = 0;
  for (uint32_t w = 0; w < s->words; w++) {
    s->uncovered[w] = candidates[w];
    for (uint64_t rest = candidates[w]; rest; rest &= rest - 1) {
      const uint32_t v = w * WORD + (uint32_t)__builtin_ctzll(rest);
      s->residue[v] = s->weight[v];
    }
  }

  uint64_t bound = 0;
  for (uint32_t w = 0; w < s->words; w += !s->uncovered[w]) {
    if (!s->uncovered[w]) continue;
    uint64_t least = UINT64_MAX;
    const uint32_t size = next_set(s, w, &least);
    bound += least;
    touched += size;
    const bool worthwhile = pays(s, gained + bound);
    for (uint32_t i = 0; i < size; i++) {
      const uint32_t v = s->members[i];
      if (s->residue[v] -= least) continue;
      drop_member(s->uncovered, v);
      if (worthwhile) PUSH(ctx, s->branches, (branch){v, bound});
    }
  }
  pl_tick(ctx, 3 + touched * (8 + s->words) / 10);
  return bound;
}

static void offer_path(search *s, size_t depth) {
  s->least_found = s->total - s->levels[depth].gained;
  for (uint32_t v = 0; v < s->count; v++)
    s->values[pl_variable(s->literal[v])] = pl_negated(s->literal[v]);
  for (size_t d = 0; d < depth; d++) s->values[pl_variable(s->literal[s->levels[d].chosen])] ^= 1U;
  pl_offer(s->worker, s->values);
}

// Forecasts the whole search from the part that is done, as if siblings had trees of one size
// (Knuth, 1975).
static void forecast(const search *s, size_t depth) {
  double done = 0, part = 1;
  for (const level *l = s->levels; l < s->levels + depth; l++) {
    part /= (double)l->count;
    done += part * (double)(l->count - 1 - (l[1].first - l->first));
  }
  pl_forecast(s->worker, (double)pl_work_done(s->worker->ctx) / (done + part));
}

static void explore(search *s) {
  worker *const c = s->worker;
  for (uint32_t v = 0; v < s->count; v++) add_member(s->candidates, v);
  offer_path(s, 0);
  list_branches(s, s->candidates, 0);
  for (size_t depth = 0, steps = 1; pl_undecided(c); steps++) {
    level *const here = &s->levels[depth];
    if (steps % FORECAST_EVERY == 0) forecast(s, depth);
    if (!here->count) here->count = s->branches.size - here->first;
    if (s->branches.size <= here->first || !pays(s, here->gained + LAST(s->branches).bound)) {
      s->branches.size = here->first;
      if (depth--) continue;
      pl_prove(c, s->least_found);
      return;
    }

    if (!depth) pl_prove(c, s->total - LAST(s->branches).bound);
    here->chosen = POP(s->branches).vertex;
    uint64_t *const candidates = bitset(s, s->candidates, depth);
    uint64_t *const next = bitset(s, s->candidates, depth + 1);
    drop_member(candidates, here->chosen);
    for (uint32_t w = 0; w < s->words; w++)
      next[w] = candidates[w] & ~bitset(s, s->conflicts, here->chosen)[w];
    const uint64_t gained = here->gained + s->weight[here->chosen];
    s->levels[++depth] = (level){.first = s->branches.size, .gained = gained};
    if (!list_branches(s, next, gained) && pays(s, gained)) offer_path(s, depth);
  }
}

static void run(worker *c) {
  context *const ctx = c->ctx;
  const uint32_t count = c->component->matrix.variables, words = (count + WORD - 1) / WORD;
  pool memory = {0};
  weighted *const wanted = TAKE(ctx, memory, weighted, count + 1);
  if (wanted && recognise(&c->component->matrix, wanted)) {
    search s = {.worker = c,
                .count = count,
                .words = words,
                .literal = TAKE(ctx, memory, lit, count),
                .weight = TAKE(ctx, memory, uint64_t, count),
                .residue = TAKE(ctx, memory, uint64_t, count),
                .conflicts = TAKE(ctx, memory, uint64_t, (size_t)count * words),
                .candidates = TAKE(ctx, memory, uint64_t, (size_t)(count + 1) * words),
                .uncovered = TAKE(ctx, memory, uint64_t, words),
                .eligible = TAKE(ctx, memory, uint64_t, words),
                .members = TAKE(ctx, memory, uint32_t, count + 1),
                .levels = TAKE(ctx, memory, level, count + 1),
                .values = TAKE(ctx, memory, uint8_t, count + 1)};
    c->bonus = pl_tuning(ctx)->share.for_proof;
    if (pl_ok(ctx)) order_vertices(&s, wanted, s.members);
    if (pl_ok(ctx)) explore(&s);
    RELEASE(ctx, s.branches);
  }
  pl_pool_free(ctx, &memory);
}

// Each variable must have a soft unit clause. `recognise` checks the rest.
static double share(const worker *w) {
  const instance *const p = w->problem;
  const bool may_apply = pl_is_boolean(w) &&
                         p->variables <= pl_tuning(w->ctx)->clique.most_vertices &&
                         p->soft.count == p->variables && p->soft.lits.size == 2 * p->soft.count;
  return may_apply ? pl_tuning(w->ctx)->share.minor : 0;
}

const subsolver pl_max_clique = {"max_clique", share, run, NEEDS_MATRIX};
