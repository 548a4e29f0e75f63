// Connected components, by union-find. Tiny ones are solved in batches, because a part has a set-up
// cost; larger ones apart, because their search times would multiply.
#include "optimise/presolve/split.h"

typedef struct {
  const propagator *fixed;
  const uint64_t *missing;
  simplified *out;
  // By variable.
  uint32_t *parent, *members, *part_of, *local;
  uint64_t *unit_weight; // by literal: of the soft clauses that have only it left
  lit_array clause;
  uint32_t tiny;              // a component with fewer variables joins a batch
  uint32_t batch, batch_size; // the part that is taking those
} splitter;

static uint32_t root_of(const splitter *s, uint32_t v) {
  for (; s->parent[v] != v; v = s->parent[v]) s->parent[v] = s->parent[s->parent[v]];
  return v;
}

static void connect(splitter *s, const constraint *c) {
  const weighted *const terms = pl_terms(s->fixed->matrix, c);
  uint32_t root = 0;
  for (uint32_t i = 0; i < c->size; i++) {
    if (!pl_is_open(s->fixed, terms[i].literal)) continue;
    const uint32_t other = root_of(s, pl_variable(terms[i].literal));
    if (root) s->parent[MAX(root, other)] = MIN(root, other);
    root = root ? MIN(root, other) : other;
  }
}

// Gives a component its part. False if there is no memory.
static bool house_component(splitter *s, uint32_t root) {
  context *const ctx = s->fixed->ctx;
  const bool is_tiny = s->members[root] < s->tiny;
  const bool batch_is_full = s->batch_size >= MAX(s->tiny, pl_tuning(ctx)->presolve.batch);
  if ((!is_tiny || batch_is_full) && !PUSH(ctx, s->out->parts, (part){0})) return false;

  const uint32_t newest = (uint32_t)s->out->parts.size - 1;
  if (is_tiny && batch_is_full) {
    s->batch = newest;
    s->batch_size = 0;
  }
  if (is_tiny) s->batch_size += s->members[root];
  s->part_of[root] = is_tiny ? s->batch : newest;
  return true;
}

// A root is its component's first variable, so it gets its part before the others need it.
static void deal_variables(splitter *s) {
  context *const ctx = s->fixed->ctx;
  const uint32_t variables = s->fixed->matrix->variables;
  s->tiny =
      MAX(pl_tuning(ctx)->presolve.tiny_part, variables / pl_tuning(ctx)->presolve.most_parts);
  s->batch_size = UINT32_MAX;
  for (uint32_t v = 1; v <= variables && pl_tick(ctx, 1); v++) s->members[root_of(s, v)]++;

  for (uint32_t v = 1; v <= variables && pl_tick(ctx, 2); v++) {
    if (!pl_is_open(s->fixed, pl_positive(v))) continue;
    const uint32_t root = root_of(s, v);
    assert(root <= v);
    if (root == v && !house_component(s, root)) return;

    s->part_of[v] = s->part_of[root];
    part *const p = &s->out->parts.at[s->part_of[v]];
    PUSH(ctx, p->origin, v);
    s->local[v] = ++p->problem.variables;
  }
}

static instance *home_of(const splitter *s, lit l) {
  return &s->out->parts.at[s->part_of[pl_variable(l)]].problem;
}

static lit localise(const splitter *s, lit l) {
  return pl_flip_if(pl_positive(s->local[pl_variable(l)]), pl_negated(l));
}

static void deal_constraint(splitter *s, const constraint *c, uint64_t missing) {
  context *const ctx = s->fixed->ctx;
  const weighted *const terms = pl_terms(s->fixed->matrix, c);
  lit last = LIT_FALSE;
  bool is_clause = true;
  s->clause.size = 0;

  for (uint32_t i = 0; i < c->size; i++) {
    if (!pl_is_open(s->fixed, terms[i].literal)) continue;
    last = terms[i].literal;
    is_clause &= terms[i].weight >= missing;
    PUSH(ctx, s->clause, localise(s, last));
  }

  if (s->clause.size <= 1 && c->weight) {
    if (last)
      s->unit_weight[last] += c->weight;
    else
      s->out->cost += c->weight;
    return;
  }

  assert(last || !pl_ok(ctx)); // propagation has left no hard constraint without an open literal
  instance *const p = home_of(s, last);
  if (is_clause) {
    pl_clauses_add(ctx, c->weight ? &p->soft : &p->hard, s->clause.at, s->clause.size);
    if (c->weight) PUSH(ctx, p->weights, c->weight);
    return;
  }
  PUSH(ctx, p->rows, (row){p->terms.size, s->clause.size, missing});
  for (uint32_t i = 0; i < c->size; i++)
    if (pl_is_open(s->fixed, terms[i].literal))
      PUSH(ctx, p->terms, (weighted){localise(s, terms[i].literal), MIN(terms[i].weight, missing)});
}

// Of two soft units on one variable, the lighter is always paid.
static void deal_units(splitter *s) {
  context *const ctx = s->fixed->ctx;
  for (uint32_t v = 1; v <= s->fixed->matrix->variables && pl_tick(ctx, 1); v++) {
    const uint64_t *const weights = s->unit_weight + pl_positive(v);
    const uint64_t paid = MIN(weights[0], weights[1]);
    s->out->cost += paid;
    if (weights[0] == weights[1]) continue;
    const lit wanted = pl_flip_if(pl_positive(v), weights[1] > weights[0]),
              local = localise(s, wanted);
    pl_clauses_add(ctx, &home_of(s, wanted)->soft, &local, 1);
    PUSH(ctx, home_of(s, wanted)->weights, s->unit_weight[wanted] - paid);
  }
}

void pl_split(const propagator *fixed, const uint64_t *missing, simplified *out) {
  context *const ctx = fixed->ctx;
  const matrix *const m = fixed->matrix;
  const size_t slots = (size_t)m->variables + 1;
  pool memory = {0};
  splitter s = {.fixed = fixed,
                .missing = missing,
                .out = out,
                .parent = TAKE(ctx, memory, uint32_t, slots),
                .members = TAKE(ctx, memory, uint32_t, slots),
                .part_of = TAKE(ctx, memory, uint32_t, slots),
                .local = TAKE(ctx, memory, uint32_t, slots),
                .unit_weight = TAKE(ctx, memory, uint64_t, 2 * slots)};
  for (uint32_t v = 0; v < slots && pl_ok(ctx); v++) s.parent[v] = v;
  for (size_t c = 0; c < m->constraints.size && pl_tick(ctx, 1 + m->constraints.at[c].size); c++)
    if (missing[c]) connect(&s, &m->constraints.at[c]);

  deal_variables(&s);
  for (size_t c = 0; c < m->constraints.size && pl_tick(ctx, 1 + m->constraints.at[c].size); c++)
    if (missing[c]) deal_constraint(&s, &m->constraints.at[c], missing[c]);
  deal_units(&s);
  RELEASE(ctx, s.clause);
  pl_pool_free(ctx, &memory);
}
