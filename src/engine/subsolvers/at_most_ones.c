// At-most-one groups among the soft literals (Ignatiev, Morgado and Marques-Silva, 2019).
// Propagating each literal gives a graph of conflicts, which is then covered greedily with cliques.
// Both steps have a budget of work, and the graph one of memory.
#include "engine/subsolvers/at_most_ones.h"
#include "base/sort.h"

typedef struct {
  oracle *oracle;
  group_handler *found;
  void *owner;
  index_array edges; // pairs of places in `oracle->soft`
  size_t *starts;
  uint32_t *neighbours;
  uint32_t *stamps, stamp;
  index_array candidates, clique;
  lit_array members;
  uint64_t careful_until; // After this much work, cliques are grown by weight alone.
} finder;

static size_t degree_of(const finder *f, uint32_t v) { return f->starts[v + 1] - f->starts[v]; }

static void probe_all(finder *f, backend *b, uint64_t work, size_t most_edges) {
  context *const ctx = b->ctx;
  weighted_array *const soft = &f->oracle->soft;
  const size_t literals = pl_literal_count(f->oracle->sink.variables);
  uint32_t *const place = NEW(ctx, uint32_t, literals);
  for (uint32_t i = 0; place && i < soft->size; i++) place[soft->at[i].literal] = i + 1;

  const uint64_t end = pl_work_done(ctx) + work;
  for (uint32_t i = 0;
       i < soft->size && pl_ok(ctx) && pl_work_done(ctx) < end && f->edges.size < 2 * most_edges;
       i++) {
    weighted *const selector = &soft->at[i];
    if (pl_backend_probe(b, &selector->literal, 1) == ANSWER_UNSATISFIABLE) {
      f->found(f->owner, &selector->literal, 1, selector->weight, false);
      selector->weight = 0;
      continue;
    }
    lit l = LIT_FALSE;
    for (size_t k = 0; pl_ok(ctx) && (l = b->driver->implied(b->solver, k)); k++)
      if (place[pl_not(l)]) APPEND(ctx, f->edges, ((const uint32_t[]){i, place[pl_not(l)] - 1}), 2);
  }
  pl_free(ctx, place);
}

// Lists each edge at both ends, once.
static void build_graph(finder *f, size_t count) {
  for (size_t i = 0; i < f->edges.size; i++) f->starts[f->edges.at[i]]++;
  for (size_t v = 0; v < count; v++) f->starts[v + 1] += f->starts[v];
  for (size_t i = f->edges.size; i--;)
    f->neighbours[--f->starts[f->edges.at[i]]] = f->edges.at[i ^ 1U];

  size_t kept = 0;
  for (size_t v = 0; v < count; v++) {
    const size_t from = f->starts[v];
    f->starts[v] = kept;
    f->stamp++;
    for (size_t i = from; i < f->starts[v + 1]; i++) {
      if (f->stamps[f->neighbours[i]] != f->stamp) f->neighbours[kept++] = f->neighbours[i];
      f->stamps[f->neighbours[i]] = f->stamp;
    }
  }
  f->starts[count] = kept;
}

// Returns the candidate whose neighbours among the candidates weigh most. Past `careful_until`
// it returns the heaviest candidate instead.
static uint32_t best_candidate(finder *f) {
  context *const ctx = f->oracle->worker->ctx;
  const weighted *const soft = f->oracle->soft.at;
  const bool careful = pl_work_done(ctx) < f->careful_until;
  f->stamp++;
  for (size_t i = 0; i < f->candidates.size; i++) f->stamps[f->candidates.at[i]] = f->stamp;

  uint32_t best = f->candidates.at[0];
  double best_score = -1;
  for (size_t i = 0; i < f->candidates.size; i++) {
    const uint32_t v = f->candidates.at[i];
    double score = (double)soft[v].weight;
    for (size_t k = f->starts[v]; careful && k < f->starts[v + 1]; k++)
      if (f->stamps[f->neighbours[k]] == f->stamp) score += (double)soft[f->neighbours[k]].weight;
    pl_tick_within(ctx, careful ? degree_of(f, v) / 4 : 1);
    if (score > best_score) best = v;
    best_score = MAX(score, best_score);
  }
  return best;
}

static void keep_neighbours(finder *f, uint32_t v) {
  f->stamp++;
  for (size_t k = f->starts[v]; k < f->starts[v + 1]; k++) f->stamps[f->neighbours[k]] = f->stamp;
  size_t kept = 0;
  for (size_t i = 0; i < f->candidates.size; i++)
    if (f->stamps[f->candidates.at[i]] == f->stamp) f->candidates.at[kept++] = f->candidates.at[i];
  f->candidates.size = kept;
}

// Subtracts the least weight of one clique through `v` from its members. False if there is none.
static bool peel(finder *f, uint32_t v) {
  context *const ctx = f->oracle->worker->ctx;
  weighted *const soft = f->oracle->soft.at;
  f->candidates.size = f->clique.size = f->members.size = 0;
  for (size_t k = f->starts[v]; k < f->starts[v + 1]; k++)
    if (soft[f->neighbours[k]].weight) PUSH(ctx, f->candidates, f->neighbours[k]);

  uint64_t weight = soft[v].weight;
  if (!f->candidates.size || !weight || !PUSH(ctx, f->clique, v)) return false;
  while (f->candidates.size && pl_tick(ctx, 2 + degree_of(f, LAST(f->clique)) / 4) &&
         PUSH(ctx, f->clique, best_candidate(f))) {
    weight = MIN(weight, soft[LAST(f->clique)].weight);
    keep_neighbours(f, LAST(f->clique));
  }

  for (size_t i = 0; i < f->clique.size; i++) {
    soft[f->clique.at[i]].weight -= weight;
    PUSH(ctx, f->members, soft[f->clique.at[i]].literal);
  }
  if (pl_ok(ctx)) f->found(f->owner, f->members.at, f->members.size, weight, true);
  return pl_ok(ctx);
}

// A literal with few conflicts has few cliques to choose from, so it chooses first.
static void cover(finder *f, uint64_t work) {
  context *const ctx = f->oracle->worker->ctx;
  const size_t count = f->oracle->soft.size;
  pool memory = {0};
  f->starts = TAKE(ctx, memory, size_t, count + 1);
  f->neighbours = TAKE(ctx, memory, uint32_t, f->edges.size);
  f->stamps = TAKE(ctx, memory, uint32_t, count);

  keyed *const order = TAKE(ctx, memory, keyed, count);
  if (pl_ok(ctx)) {
    build_graph(f, count);
    for (uint32_t v = 0; v < count; v++) order[v] = (keyed){degree_of(f, v), v};
    pl_sort_within(ctx, order, count);
    f->careful_until = pl_work_done(ctx) + work;
    for (size_t i = 0; i < count && pl_work_done(ctx) < f->careful_until + 2 * work; i++)
      while (peel(f, (uint32_t)order[i].value)) continue;
  }
  pl_pool_free(ctx, &memory);
}

void pl_find_at_most_ones(oracle *o, group_handler *found, void *owner) {
  worker *const c = o->worker;
  const tuning *const tuned = pl_tuning(c->ctx);
  const size_t size = pl_instance_size(c->problem);
  const uint64_t work = tuned->at_most_ones.work + tuned->at_most_ones.work_per_literal * size;
  finder f = {.oracle = o, .found = found, .owner = owner};

  // Not every solver can probe. Loading is repeatable, so a second solver gives the literals the
  // same numbers.
  oracle prober = {.worker = c};
  const bool can_probe = o->backend->driver->probe != NULL;
  if (can_probe || pl_oracle_open(&prober, c, SOLVER_MINISAT, false))
    probe_all(&f, can_probe ? o->backend : prober.backend, work,
              tuned->at_most_ones.edges + tuned->at_most_ones.edges_per_literal * size);
  pl_oracle_close(&prober);

  if (f.edges.size) cover(&f, work);
  RELEASE(c->ctx, f.edges, f.candidates, f.clique, f.members);
}
