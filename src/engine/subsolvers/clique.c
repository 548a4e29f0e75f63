// Branch and bound for instances that only forbid pairs of soft literals, which is the maximum
// weight clique problem. Of a set of mutually conflicting literals one at most can be chosen, so
// covering the candidates with such sets bounds what they can add (Tomita and Seki, 2003). Sets are
// bitsets (San Segundo and others, 2011), and a weight may be spread over several (Tavares and
// others, 2015).
#include "base/numbers.h"
#include "engine/subsolvers/strategies.h"

#include <string.h>

enum { WORD = 64 };

// A candidate, and the most that it and those listed before it can add.
typedef struct {
  uint32_t vertex;
  uint64_t bound;
} branch;

typedef struct {
  size_t first; // of its branches
  uint32_t chosen;
  uint64_t gained; // before its choice
} level;

typedef struct {
  portfolio *portfolio;
  uint32_t count, words;
  lit *literal; // by vertex
  uint64_t *weight, *residue, total;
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

// Sets the wanted literal and the weight of each variable, if the instance has the right shape.
static bool recognise(const matrix *m, weighted *wanted) {
  for (size_t i = m->hard_count; i < m->constraints.size; i++) {
    const pb_constraint *const c = &m->constraints.at[i];
    if (c->size != 1 || wanted[pl_variable(pl_terms(m, c)->literal)].weight) return false;
    wanted[pl_variable(pl_terms(m, c)->literal)] = (weighted){pl_terms(m, c)->literal, c->weight};
  }

  for (size_t i = 0; i < m->hard_count; i++) {
    const pb_constraint *const c = &m->constraints.at[i];
    if (c->largest != 1 || c->degree + 1 != c->size) return false;
    for (uint32_t k = 0; k < c->size; k++)
      if (wanted[pl_variable(pl_terms(m, c)[k].literal)].literal !=
          pl_not(pl_terms(m, c)[k].literal))
        return false;
  }
  return m->constraints.size - m->hard_count == m->variables;
}

static bool conflict(const search *s, uint32_t a, uint32_t b) {
  return bitset(s, s->conflicts, a)[b / WORD] >> b % WORD & 1U;
}

static void fill_conflicts(search *s, const uint32_t *vertex_of) {
  const matrix *const m = &s->portfolio->matrix;
  memset(s->conflicts, 0, (size_t)s->count * s->words * sizeof *s->conflicts);
  for (size_t i = 0; i < m->hard_count; i++) {
    const pb_constraint *const c = &m->constraints.at[i];
    const weighted *const terms = pl_terms(m, c);
    for (uint32_t a = 0; a < c->size && pl_tick(s->portfolio->ctx, 1 + c->size / 4); a++)
      for (uint32_t b = 0; b < c->size; b++)
        if (a != b)
          add_member(bitset(s, s->conflicts, vertex_of[pl_variable(terms[a].literal)]),
                     vertex_of[pl_variable(terms[b].literal)]);
  }
}

// Of the vertices that have no place yet; `values` marks the others.
static uint32_t most_burdened(const search *s, const uint64_t *against) {
  uint32_t worst = s->count;
  for (uint32_t v = 0; v < s->count; v++)
    if (!s->values[v] && (worst == s->count || against[v] > against[worst])) worst = v;
  assert(worst < s->count);
  return worst;
}

// The vertex whose conflicts outweigh it most goes last, and so on with the rest: a degeneracy
// order.
static void order_vertices(search *s, const weighted *wanted, uint32_t *vertex_of) {
  uint64_t *const against = s->residue;
  for (uint32_t v = 0; v < s->count; v++) vertex_of[v + 1] = v;
  fill_conflicts(s, vertex_of);
  for (uint32_t v = 0; v < s->count && pl_tick(s->portfolio->ctx, s->count / 8); v++)
    for (uint32_t u = 0; u < s->count; u++)
      against[v] += conflict(s, v, u) ? wanted[u + 1].weight : 0;

  for (uint32_t place = s->count; place-- && pl_tick(s->portfolio->ctx, s->count / 4);) {
    const uint32_t worst = most_burdened(s, against);
    s->values[worst] = 1;
    vertex_of[worst + 1] = place;
    s->literal[place] = wanted[worst + 1].literal;
    s->weight[place] = wanted[worst + 1].weight;
    s->total += s->weight[place];
    for (uint32_t u = 0; u < s->count; u++)
      against[u] -= conflict(s, worst, u) ? s->weight[place] : 0;
  }
  s->values[0] = 0;
  fill_conflicts(s, vertex_of);
}

// Whether `gain` in all would beat the best solution.
static bool pays(const search *s, uint64_t gain) { return s->total - gain < s->portfolio->upper; }

// Greedily picks uncovered vertices that all conflict. Returns how many, and their least residue.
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

// Lists the candidates that the cover cannot dismiss. Returns the bound on all of them.
static uint64_t list_branches(search *s, const uint64_t *candidates, uint64_t gained) {
  context *const ctx = s->portfolio->ctx;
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
  for (uint32_t v = 0; v < s->count; v++)
    s->values[pl_variable(s->literal[v])] = pl_negated(s->literal[v]);
  for (size_t d = 0; d < depth; d++) s->values[pl_variable(s->literal[s->levels[d].chosen])] ^= 1U;
  pl_offer(s->portfolio, s->values);
}

static void explore(search *s) {
  portfolio *const c = s->portfolio;
  for (uint32_t v = 0; v < s->count; v++) add_member(s->candidates, v);
  offer_path(s, 0);
  list_branches(s, s->candidates, 0);
  for (size_t depth = 0; pl_undecided(c);) {
    level *const here = &s->levels[depth];
    if (s->branches.size <= here->first || !pays(s, here->gained + LAST(s->branches).bound)) {
      s->branches.size = here->first;
      if (depth--) continue;
      pl_prove(c, STRATEGY_CLIQUE, NO_COST);
      return;
    }

    if (!depth) pl_prove(c, STRATEGY_CLIQUE, s->total - LAST(s->branches).bound);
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

void pl_find_clique(void *argument) {
  portfolio *const c = argument;
  context *const ctx = c->ctx;
  const uint32_t count = c->matrix.variables, words = (count + WORD - 1) / WORD;
  pool memory = {0};
  const bool fits = count <= pl_tuning(ctx)->clique.most_vertices;
  weighted *const wanted = fits ? TAKE(ctx, memory, weighted, count + 1) : NULL;
  if (wanted && recognise(&c->matrix, wanted)) {
    search s = {.portfolio = c,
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
    c->share[STRATEGY_CLIQUE] = pl_tuning(ctx)->share.finishing;
    if (pl_ok(ctx)) order_vertices(&s, wanted, s.members);
    if (pl_ok(ctx)) explore(&s);
    RELEASE(ctx, s.branches);
  }
  pl_pool_free(ctx, &memory);
}
