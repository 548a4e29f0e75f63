#include "formula/graph.h"

#include "base/numbers.h"
#include "base/task.h"

#include <string.h>

enum { FIRST_BUCKETS = 256, MAX_NODES = 1 << 30 };

context *pl_open(plsat_allocator allocate, void *data) {
  context *const ctx = pl_context_new(allocate, data);
  if (!ctx) return NULL;
  graph *const g = ctx->graph = NEW(ctx, graph, 1);
  if (g && PUSH(ctx, g->nodes, (node){.kind = NODE_FALSE}) &&
      EXTEND(ctx, g->buckets, FIRST_BUCKETS))
    return ctx;
  pl_close(ctx);
  return NULL;
}

static void release_node(context *ctx, node *n) {
  if (n->kind == NODE_VARIABLE)
    pl_free(ctx, n->name);
  else if (n->kind >= NODE_ALL)
    pl_free(ctx, n->list);
  n->kind = NODE_FREE;
}

void pl_close(context *ctx) {
  graph *const g = ctx->graph;
  if (g) {
    for (size_t i = 0; i < g->nodes.size; i++) release_node(ctx, &g->nodes.at[i]);
    RELEASE(ctx, g->nodes);
    RELEASE(ctx, g->buckets);
    pl_free(ctx, g);
  }
  pl_task_free_spares(ctx);
  pl_context_free(ctx);
}

void pl_keep(context *ctx, ref_array *kept, ref f) {
  if (PUSH(ctx, *kept, f)) pl_pin(ctx, f);
}

void pl_drop_from(const context *ctx, ref_array *kept, size_t size) {
  while (kept->size > size) pl_unpin(ctx, POP(*kept));
}

void pl_drop_all(context *ctx, ref_array *kept) {
  pl_drop_from(ctx, kept, 0);
  RELEASE(ctx, *kept);
}

static size_t footprint(const node *n) {
  if (n->kind < NODE_ALL) return sizeof *n;
  return sizeof *n + sizeof(node_list) + n->first * sizeof(ref) + n->list->payload_size;
}

static uint32_t *bucket_of(const graph *g, uint64_t key) {
  return &g->buckets.at[pl_spread(key) & (g->buckets.size - 1)];
}

static void rehash(graph *g) {
  memset(g->buckets.at, 0, g->buckets.size * sizeof *g->buckets.at);
  g->interned = 0;
  for (uint32_t i = 1; i < g->nodes.size; i++) {
    node *const n = &g->nodes.at[i];
    if (n->kind < NODE_AND) continue;
    uint32_t *const bucket = bucket_of(g, n->key);
    n->next = *bucket;
    *bucket = i;
    g->interned++;
  }
}

// Stores the node and returns its index, or 0.
static uint32_t place(context *ctx, const node *shape) {
  graph *const g = ctx->graph;
  if (!pl_ok(ctx)) return 0;
  uint32_t index = g->free_list;
  if (index) {
    g->free_list = g->nodes.at[index].next;
    g->nodes.at[index] = *shape;
  } else {
    index = (uint32_t)g->nodes.size;
    if (index >= MAX_NODES) return pl_fail_memory(ctx);
    if (!PUSH(ctx, g->nodes, *shape)) return 0;
  }
  g->made += footprint(shape);
  return index;
}

uint64_t pl_serial_key(uint64_t serial) { return serial << 32 | (1 + (serial >> 32)); }

ref pl_variable_with_serial(context *ctx, uint64_t serial, const char *name, size_t length) {
  node shape = {.kind = NODE_VARIABLE, .key = pl_serial_key(serial)};
  shape.name = name ? pl_copy_string(ctx, name, length) : NULL;
  const uint32_t index = place(ctx, &shape);
  if (index)
    ctx->graph->made += length;
  else
    pl_free(ctx, shape.name);
  return pl_positive(index);
}

static bool same_shape(const node *a, const node *b) {
  if (a->key != b->key || a->kind != b->kind || a->first != b->first || a->tag != b->tag)
    return false;
  if (a->kind < NODE_ALL) return a->bound == b->bound;
  return a->list->payload_size == b->list->payload_size &&
         !memcmp(a->list->items, b->list->items, a->first * sizeof(ref)) &&
         !memcmp(a->list->payload, b->list->payload, a->list->payload_size);
}

// Sets the key. Returns whether an equal node can exist. The hash sees only the distances between
// serial numbers, so a problem that is built twice on fresh variables is solved the same way twice.
static bool fingerprint(const context *ctx, node *shape, uint64_t hash) {
  uint64_t newest = 0, previous = 0;
  bool may_exist = true;
  const uint32_t arity = pl_arity(shape);
  for (uint32_t i = 0; i < arity; i++) {
    const ref child = pl_child(shape, i);
    node *const below = pl_node(ctx, child);
    may_exist &= below->has_parent;
    below->has_parent = true;
    const uint64_t serial = below->key >> 32, distance = previous && serial ? serial - previous : 0;
    hash = pl_mix(hash + (distance << 33) + (below->key & UINT32_MAX) * 2 + pl_negated(child));
    newest = MAX(newest, serial);
    previous = serial ? serial : previous;
  }
  shape->key = newest << 32 | (uint32_t)pl_mix(hash + shape->kind);
  return may_exist;
}

static ref find_or_add(context *ctx, node *shape, uint64_t hash) {
  graph *const g = ctx->graph;
  if (fingerprint(ctx, shape, hash))
    for (uint32_t i = *bucket_of(g, shape->key); i; i = g->nodes.at[i].next)
      if (same_shape(&g->nodes.at[i], shape)) return pl_positive(i);
  if (g->interned >= g->buckets.size && EXTEND(ctx, g->buckets, g->buckets.size * 4)) rehash(g);
  const uint32_t index = place(ctx, shape);
  if (!index) return REF_FALSE;
  uint32_t *const bucket = bucket_of(g, shape->key);
  g->nodes.at[index].next = *bucket;
  *bucket = index;
  g->interned++;
  return pl_positive(index);
}

ref pl_intern(context *ctx, node shape) {
  return find_or_add(ctx, &shape,
                     shape.kind == NODE_AT_LEAST ? pl_mix(shape.bound) + shape.tag : 0);
}

ref pl_intern_list(context *ctx, node_kind kind, const ref *items, size_t count,
                   const void *payload, size_t payload_size) {
  if (count >= MAX_NODES) return pl_fail_memory(ctx);
  const size_t padded = count + count % 2; // keeps the payload aligned
  node_list *const made =
      pl_resize(ctx, NULL, 1, sizeof(node_list) + padded * sizeof(ref) + payload_size);
  if (!made) return REF_FALSE;
  made->payload_size = payload_size;
  made->payload = made->items + padded;
  if (count) memcpy(made->items, items, count * sizeof(ref));
  if (payload_size) memcpy(made->payload, payload, payload_size);
  uint64_t hash = payload_size;
  for (size_t i = 0; i < payload_size; i += sizeof(uint32_t)) {
    uint32_t word = 0;
    memcpy(&word, (const char *)payload + i, sizeof word);
    hash = hash * 0x9e3779b1U + word;
  }
  node shape = {.kind = (uint8_t)kind, .first = (ref)count, .list = made};
  const ref f = find_or_add(ctx, &shape, hash);
  if (f == REF_FALSE || pl_node(ctx, f)->list != made) pl_free(ctx, made);
  return f;
}

// The stack is threaded through the nodes, so collecting works when memory has run out.
static void shade(graph *g, ref f, uint32_t *stack) {
  node *const n = &g->nodes.at[f >> 1];
  if (n->marked || pl_constant(f)) return;
  n->marked = true;
  n->next = *stack;
  *stack = f >> 1;
}

static void mark(graph *g) {
  uint32_t stack = 0;
  for (uint32_t i = 1; i < g->nodes.size; i++) {
    if (g->nodes.at[i].pins) shade(g, pl_positive(i), &stack);
    while (stack) {
      const node *const n = &g->nodes.at[stack];
      stack = n->next;
      if (n->kind == NODE_VARIABLE) shade(g, n->first, &stack);
      for (uint32_t k = pl_arity(n); k--;) shade(g, pl_child(n, k), &stack);
    }
  }
}

static void sweep(context *ctx) {
  graph *const g = ctx->graph;
  g->free_list = 0;
  g->kept = 0;
  for (uint32_t i = (uint32_t)g->nodes.size; --i;) {
    node *const n = &g->nodes.at[i];
    if (n->marked) {
      n->marked = false;
      g->kept += footprint(n);
      continue;
    }
    release_node(ctx, n);
    if (i + 1 == g->nodes.size) {
      g->nodes.size--;
    } else {
      n->next = g->free_list;
      g->free_list = i;
    }
  }
}

// Gives back the tables' memory once they are mostly empty. A refusal only leaves them large.
static void shrink(context *ctx) {
  graph *const g = ctx->graph;
  size_t wanted = 4096;
  while (wanted < g->nodes.size * 2) wanted *= 2;
  if (g->nodes.capacity <= wanted * 2 || !pl_ok(ctx)) return;
  node *const nodes = pl_resize(ctx, g->nodes.at, wanted, sizeof *nodes);
  if (nodes) {
    g->nodes.at = nodes;
    g->nodes.capacity = wanted;
  }
  uint32_t *const buckets = pl_resize(ctx, g->buckets.at, wanted, sizeof *buckets);
  if (buckets) {
    g->buckets.at = buckets;
    g->buckets.size = g->buckets.capacity = wanted;
  }
  pl_recover(ctx);
}

void pl_collect(context *ctx) {
  graph *const g = ctx->graph;
  if (g->holds) return;
  mark(g);
  sweep(ctx);
  shrink(ctx);
  rehash(g);
  g->made = 0;
  g->unpinned = false;
  g->collections++;
}
