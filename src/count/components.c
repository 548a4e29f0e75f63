// Binary clauses join the variables into clusters, and the other constraints then merge the
// clusters. Only the constraints of the component being split are visited, and deep in the search
// those are few.
#include "count/components.h"

#include "base/union_find.h"

// Clusters are numbered from 1. A root of the union-find is a component if it has a constraint.
typedef struct cluster {
  uint32_t variables, constraints; // counts at first; after sorting, the ends of their ranges
  bool is_constrained;
} cluster;

// In `cluster_of`, OUTSIDE marks a variable that is assigned or in another component, and UNREACHED
// one that has no cluster yet.
enum { OUTSIDE = 0 };
#define UNREACHED UINT32_MAX

enum { LONGEST_NUMBER = 10 }; // bytes

// Appends a varint. The caller must have reserved room.
static inline void put_number(byte_array *out, uint64_t number) {
  for (; number >> 7; number >>= 7) out->at[out->size++] = (uint8_t)(number | 0x80);
  out->at[out->size++] = (uint8_t)number;
}

static inline uint32_t take_number(const uint8_t **from) {
  uint32_t number = 0;
  for (unsigned shift = 0;; shift += 7) {
    const uint8_t byte = *(*from)++;
    number |= (uint32_t)(byte & 0x7f) << shift;
    if (byte < 0x80) return number;
  }
}

// Writes each run of consecutive numbers as its length and the gap before it, and then a 0.
static void put_runs(byte_array *out, const uint32_t *numbers, size_t count) {
  for (size_t i = 0, next = 0, passed = 0; i < count; passed = numbers[next - 1] + 1, i = next) {
    for (next = i + 1; next < count && numbers[next] == numbers[next - 1] + 1;) next++;
    put_number(out, next - i);
    put_number(out, numbers[i] - passed);
  }
  put_number(out, 0);
}

static void take_runs(const uint8_t **from, index_array *out) {
  out->size = 0;
  for (uint32_t length = take_number(from), number = 0; length; length = take_number(from))
    for (number += take_number(from); length--;) out->at[out->size++] = number++;
}

static void push_component(component_stack *c, const uint32_t *ranks, size_t variables,
                           const uint32_t *constraints, size_t count) {
  const assignment *const a = c->assignment;
  const size_t start = c->keys.size, first_row = a->clause_starts.size;
  if (!RESERVE(a->ctx, c->keys, start + LONGEST_NUMBER * (variables + 2 * count + 1))) return;
  put_runs(&c->keys, ranks, variables);
  put_runs(&c->keys, constraints, count);
  for (size_t i = count; i-- && constraints[i] >= first_row;)
    put_number(&c->keys, c->needs[constraints[i] - first_row]);
  PUSH(a->ctx, c->found, (component){start, c->keys.size - start});
}

void pl_read_component(component_stack *c, component whole) {
  const uint8_t *from = c->keys.at + whole.start;
  take_runs(&from, &c->ranks);
  take_runs(&from, &c->constraints);
}

void pl_pop_components(component_stack *c, size_t count) {
  if (count < c->found.size) c->keys.size = c->found.at[count].start;
  c->found.size = count;
}

void pl_components_open(component_stack *c, const assignment *a) {
  context *const ctx = a->ctx;
  const size_t variables = c->ranked.size + 1;
  const size_t constraints = a->clause_starts.size + a->formula->rows.size;
  c->assignment = a;
  c->cluster_of = NEW(ctx, uint32_t, (size_t)a->formula->variables + 1);
  c->parents = NEW(ctx, uint32_t, variables);
  c->needs = NEW(ctx, uint64_t, a->formula->rows.size);
  if (!RESERVE(ctx, c->ranks, variables) || !RESERVE(ctx, c->queue, variables) ||
      !RESERVE(ctx, c->clusters, variables) || !RESERVE(ctx, c->constraints, constraints + 1) ||
      !RESERVE(ctx, c->owners, constraints + 1) ||
      !RESERVE(ctx, c->sorted, variables + constraints))
    return;

  for (uint32_t i = 0; i < MAX(variables, constraints); i++) c->sorted.at[i] = i;
  push_component(c, c->sorted.at, c->ranked.size, c->sorted.at, constraints);
}

void pl_components_free(context *ctx, component_stack *c) {
  void *const arrays[] = {c->ranked.at,      c->keys.at,    c->found.at,    c->ranks.at,
                          c->constraints.at, c->cluster_of, c->clusters.at, c->queue.at,
                          c->owners.at,      c->sorted.at,  c->needs,       c->parents};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) pl_free(ctx, arrays[i]);
  *c = (component_stack){0};
}

// A breadth-first search over binary clauses. The runs of a variable's two literals are adjacent.
static void grow_cluster(component_stack *c, uint32_t first) {
  const run_index *const binaries = &c->assignment->binaries;
  const uint32_t own = (uint32_t)c->clusters.size++;
  uint32_t *const queue = c->queue.at, *const cluster_of = c->cluster_of;
  uint32_t size = 0;
  size_t work = 0;
  cluster_of[queue[size++] = first] = own;
  for (uint32_t i = 0; i < size; i++) {
    const lit *other = pl_run_start(binaries, pl_positive(queue[i]));
    const lit *const end = pl_run_end(binaries, pl_not(pl_positive(queue[i])));
    for (work += (size_t)(end - other); other < end; other++)
      if (cluster_of[pl_variable(*other)] == UNREACHED)
        cluster_of[queue[size++] = pl_variable(*other)] = own;
  }
  c->clusters.at[own] = (cluster){.is_constrained = size > 1};
  c->parents[own] = own;
  pl_tick_within(c->assignment->ctx, size + work / 8);
}

static void find_clusters(component_stack *c) {
  const assignment *const a = c->assignment;
  const uint32_t *const ranked = c->ranked.at;
  size_t open = 0;
  for (size_t i = 0; i < c->ranks.size; i++) {
    if (!pl_is_unset(a, pl_positive(ranked[c->ranks.at[i]]))) continue;
    c->cluster_of[ranked[c->ranks.at[i]]] = UNREACHED;
    c->ranks.at[open++] = c->ranks.at[i];
  }
  c->ranks.size = open;

  c->clusters.size = 1;
  for (size_t i = 0; i < open; i++)
    if (c->cluster_of[ranked[c->ranks.at[i]]] == UNREACHED) grow_cluster(c, ranked[c->ranks.at[i]]);
}

// Merges the literal's cluster with `root`, which may be OUTSIDE, and returns the new root.
static inline uint32_t merge(const component_stack *c, uint32_t root, lit l) {
  const uint32_t own = c->cluster_of[pl_variable(l)];
  if (own == OUTSIDE || own == root) return root;
  const uint32_t other = pl_find_root(c->parents, own);
  return root == OUTSIDE ? other : pl_unite_roots(c->parents, root, other);
}

// Merges the clusters of the constraint's variables. Returns the root, or OUTSIDE if it holds.
static uint32_t merge_along(const component_stack *c, uint32_t number) {
  const assignment *const a = c->assignment;
  uint32_t root = OUTSIDE;
  if (number < a->clause_starts.size) {
    if (pl_numbered_clause_holds(a, number)) return OUTSIDE;
    for (const lit *l = pl_numbered_clause(a, number); *l; l++) root = merge(c, root, *l);
    return root;
  }

  const uint32_t index = number - (uint32_t)a->clause_starts.size;
  const pb_row given = a->formula->rows.at[index];
  c->needs[index] = pl_row_need(a, index);
  for (size_t i = 0; c->needs[index] && i < given.size; i++)
    root = merge(c, root, a->formula->terms.at[given.first + i].literal);
  return root;
}

static void merge_clusters(component_stack *c) {
  size_t open = 0;
  for (size_t i = 0; i < c->constraints.size && pl_tick(c->assignment->ctx, 2); i++) {
    c->owners.at[open] = merge_along(c, c->constraints.at[i]);
    c->constraints.at[open] = c->constraints.at[i];
    open += c->owners.at[open] != OUTSIDE;
  }
  c->constraints.size = open;
}

// Points each cluster directly at its root, and gives each root the starts of its two ranges in
// `sorted`: its variables, and then its constraints.
static void lay_out(component_stack *c) {
  cluster *const clusters = c->clusters.at;
  uint32_t *const parents = c->parents;
  for (uint32_t own = 1; own < c->clusters.size; own++) {
    parents[own] = parents[parents[own]]; // a parent comes first
    clusters[parents[own]].is_constrained |= clusters[own].is_constrained;
  }
  for (size_t i = 0; i < c->ranks.size; i++)
    clusters[parents[c->cluster_of[c->ranked.at[c->ranks.at[i]]]]].variables++;
  for (size_t i = 0; i < c->constraints.size; i++) clusters[parents[c->owners.at[i]]].constraints++;

  for (uint32_t own = 1, placed = 0; own < c->clusters.size; own++) {
    const cluster counted = clusters[own];
    clusters[own].is_constrained |= counted.constraints > 0;
    clusters[own].variables = placed;
    clusters[own].constraints = placed + counted.variables;
    placed += counted.variables + counted.constraints;
  }
}

size_t pl_split_component(component_stack *c) {
  const assignment *const a = c->assignment;
  cluster *const clusters = c->clusters.at;
  uint32_t *const parents = c->parents;
  uint32_t *const sorted = c->sorted.at;
  find_clusters(c);
  merge_clusters(c);
  lay_out(c);
  for (size_t i = 0; i < c->ranks.size; i++) {
    uint32_t *const own = &c->cluster_of[c->ranked.at[c->ranks.at[i]]];
    sorted[clusters[parents[*own]].variables++] = c->ranks.at[i];
    *own = OUTSIDE;
  }
  for (size_t i = 0; i < c->constraints.size; i++)
    sorted[clusters[parents[c->owners.at[i]]].constraints++] = c->constraints.at[i];

  size_t unconstrained = 0;
  for (uint32_t own = 1, start = 0; own < c->clusters.size; start = clusters[own++].constraints) {
    const cluster k = clusters[own];
    if (parents[own] == own && k.is_constrained)
      push_component(c, sorted + start, k.variables - start, sorted + k.variables,
                     k.constraints - k.variables);
    else if (parents[own] == own)
      unconstrained += a->formula->is_counted.at[c->ranked.at[sorted[start]]];
  }
  pl_tick_within(a->ctx, c->ranks.size + c->constraints.size / 2);
  return unconstrained;
}
