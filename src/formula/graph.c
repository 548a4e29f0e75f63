#include "formula/graph.h"

#include "base/numbers.h"
#include "base/object.h"
#include "base/sparse.h"
#include "base/task.h"

#include <string.h>

enum { MAX_NODES = 1 << 30 };    // leaves codes that are no reference, such as PLSAT_INVALID
enum { LEAST_TABLE_SIZE = 256 }; // A small call never has to grow it.

// The slot to try after `misses` others. An empty one ends the search.
static table_slot *table_probe(const node_table *t, uint32_t hash, size_t misses) {
  return &t->slots[(hash + misses) & (t->size - 1)];
}

static void table_insert(node_table *t, table_slot entry) {
  assert(entry.index && t->used < t->size);
  size_t misses = 0;
  while (table_probe(t, entry.hash, misses)->index) misses++;
  *table_probe(t, entry.hash, misses) = entry;
  t->used++;
}

// Makes sure that one more entry fits.
static bool table_reserve(context *ctx, node_table *t) {
  if (t->used < t->size / 4 * 3) return true;
  node_table larger = {.size = t->size ? t->size * 2 : LEAST_TABLE_SIZE};
  larger.slots = NEW(ctx, table_slot, larger.size);
  if (!larger.slots) return false;
  for (size_t i = 0; i < t->size; i++)
    if (t->slots[i].index) table_insert(&larger, t->slots[i]);
  pl_free(ctx, t->slots);
  *t = larger;
  return true;
}

context *pl_open(plsat_allocator allocate, void *data) {
  context *const ctx = pl_context_new(allocate, data);
  if (!ctx) return NULL;
  graph *const g = ctx->graph = NEW(ctx, graph, 1);
  if (g && PUSH(ctx, g->nodes, (node){.kind = NODE_FALSE}) && table_reserve(ctx, &g->table))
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
  pl_take_back_all(ctx);
  graph *const g = ctx->graph;
  if (g) {
    for (size_t i = 0; i < g->nodes.size; i++) release_node(ctx, &g->nodes.at[i]);
    RELEASE(ctx, g->nodes);
    pl_free(ctx, g->table.slots);
    pl_free(ctx, g);
  }
  pl_task_free_spares(ctx);
  pl_sparse_free_spares(ctx);
  pl_context_free(ctx);
}

void pl_keep(context *ctx, ref_array *kept, ref f) {
  if (PUSH(ctx, *kept, f)) pl_pin(ctx, f);
}

void pl_keep_all(context *ctx, ref_array *kept, const ref *formulas, size_t count) {
  if (!APPEND(ctx, *kept, formulas, count)) return;
  for (size_t i = 0; i < count; i++) pl_pin(ctx, formulas[i]);
}

void pl_drop_from(const context *ctx, ref_array *kept, size_t size) {
  while (kept->size > size) pl_unpin(ctx, POP(*kept));
}

void pl_drop_all(context *ctx, ref_array *kept) {
  pl_drop_from(ctx, kept, 0);
  RELEASE(ctx, *kept);
}

static size_t footprint(const node *n) {
  if (n->kind == NODE_VARIABLE && n->name) return sizeof *n + strlen(n->name);
  if (n->kind < NODE_ALL) return sizeof *n;
  return sizeof *n + sizeof(node_list) + n->length * sizeof(ref) + n->list->payload_size;
}

// A node's anchor is its child of the highest index, which is most often new and in the cache. The
// first node with a given anchor is found through it, and only the others through the hash table.
static uint32_t anchor_of(const node *n) {
  uint32_t highest = 0;
  for (uint32_t i = pl_arity(n); i--;) highest = MAX(highest, pl_index(pl_child(n, i)));
  return highest;
}

static void enlist(graph *g, uint32_t index, uint32_t anchor) {
  if (g->nodes.at[anchor].next)
    table_insert(&g->table, (table_slot){(uint32_t)pl_spread(g->nodes.at[index].key), index});
  else
    g->nodes.at[anchor].next = index;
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
  if (!index) pl_free(ctx, shape.name);
  pl_spend(ctx, 1 + length / 16);
  return pl_node_ref(index);
}

static bool same_shape(const node *a, const node *b) {
  if (a->key != b->key || a->kind != b->kind || !pl_same(a->first, b->first) || a->tag != b->tag)
    return false;
  if (a->kind < NODE_ALL) return a->bound == b->bound;
  return a->list->payload_size == b->list->payload_size &&
         !memcmp(a->list->items, b->list->items, a->length * sizeof(ref)) &&
         !memcmp(a->list->payload, b->list->payload, a->list->payload_size);
}

// Sets the key. The hash sees only the distances between serial numbers, so a problem that is built
// twice on fresh variables is solved the same way twice.
static void fingerprint(const context *ctx, node *shape, uint64_t hash) {
  uint64_t newest = 0, previous = 0;
  const uint32_t arity = pl_arity(shape);
  for (uint32_t i = 0; i < arity; i++) {
    const ref child = pl_child(shape, i);
    node *const below = pl_node(ctx, child);
    below->has_parent = true;
    shape->has_integer |= below->has_integer;
    const uint64_t serial = below->key >> 32, distance = previous && serial ? serial - previous : 0;
    hash = pl_mix(hash + (distance << 33) + (below->key & UINT32_MAX) * 2 + pl_is_negation(child));
    newest = MAX(newest, serial);
    previous = serial ? serial : previous;
  }
  shape->key = newest << 32 | (uint32_t)pl_mix(hash + shape->kind);
}

// Returns the index of an equal node, or 0.
static uint32_t find(const graph *g, const node *shape, uint32_t anchor) {
  const uint32_t first = g->nodes.at[anchor].next, hash = (uint32_t)pl_spread(shape->key);
  if (!first || same_shape(&g->nodes.at[first], shape)) return first;
  for (size_t misses = 0;; misses++) {
    const table_slot slot = *table_probe(&g->table, hash, misses);
    if (!slot.index || (slot.hash == hash && same_shape(&g->nodes.at[slot.index], shape)))
      return slot.index;
  }
}

static ref find_or_add(context *ctx, node *shape, uint64_t hash) {
  graph *const g = ctx->graph;
  if (!pl_spend(ctx, 2)) return REF_FALSE;
  fingerprint(ctx, shape, hash);
  const uint32_t anchor = anchor_of(shape), found = find(g, shape, anchor);
  if (found) return pl_node_ref(found);
  const uint32_t index = table_reserve(ctx, &g->table) ? place(ctx, shape) : 0;
  if (index) enlist(g, index, anchor);
  return pl_node_ref(index);
}

ref pl_intern(context *ctx, node shape) {
  return find_or_add(ctx, &shape,
                     shape.kind >= NODE_AT_LEAST ? pl_mix(shape.bound) + shape.tag : 0);
}

// The caller fills in the payload.
static node_list *new_list(context *ctx, const ref *items, size_t count, size_t payload_size) {
  if (count >= MAX_NODES) pl_fail_memory(ctx);
  if (!pl_spend(ctx, count)) return NULL;

  const size_t padded = count + count % 2; // keeps the payload aligned
  node_list *const made =
      pl_resize(ctx, NULL, 1, sizeof(node_list) + padded * sizeof(ref) + payload_size);
  if (!made) return NULL;

  made->payload_size = payload_size;
  made->payload = made->items + padded;
  if (count) memcpy(made->items, items, count * sizeof(ref));
  return made;
}

// Copies the payload into the list, and returns its hash. A global's first word is an address,
// which differs from run to run and so is not hashed.
static uint64_t fill_payload(context *ctx, node_list *made, const char *payload, node_kind kind) {
  enum {
    PIECE = 1 << 16,     // bytes, which stay in the cache between copying and hashing
    BYTES_PER_WORK = 16, // that is four words of the hash
  };
  const size_t unhashed = kind == NODE_GLOBAL ? sizeof(uint64_t) : 0;
  uint64_t hash = made->payload_size;
  for (size_t start = 0; start < made->payload_size; start += PIECE) {
    const size_t size = MIN(made->payload_size - start, (size_t)PIECE);
    memcpy((char *)made->payload + start, payload + start, size);
    for (size_t i = MAX(start, unhashed); i < start + size; i += sizeof(uint32_t)) {
      uint32_t word = 0;
      if (start + size - i >= sizeof word)
        memcpy(&word, payload + i, sizeof word);
      else // A name can end within a word.
        memcpy(&word, payload + i, start + size - i);
      hash = hash * 0x9e3779b1U + word;
    }
    if (kind == NODE_CLAUSES)
      pl_tick_within(ctx, size / BYTES_PER_WORK);
    else
      pl_spend(ctx, size / BYTES_PER_WORK);
  }
  return hash;
}

ref pl_intern_list(context *ctx, node_kind kind, const ref *items, size_t count,
                   const void *payload, size_t payload_size) {
  node_list *const made = new_list(ctx, items, count, payload_size);
  if (!made) return REF_FALSE;
  const uint64_t hash = fill_payload(ctx, made, payload, kind);

  node shape = {.kind = (uint8_t)kind,
                .has_integer = kind >= NODE_PRODUCT || kind == NODE_GLOBAL,
                .length = (uint32_t)count,
                .list = made};
  const ref f = find_or_add(ctx, &shape, hash);
  if (pl_is_false(f) || pl_node(ctx, f)->list != made) pl_free(ctx, made);
  return f;
}

ref pl_fresh_number(context *ctx, const void *payload, size_t payload_size, bool is_integer) {
  const node shape = {.kind = NODE_INTEGER,
                      .key = pl_serial_key(++ctx->graph->serial),
                      .has_integer = is_integer,
                      .list = new_list(ctx, NULL, 0, payload_size)};
  if (shape.list) fill_payload(ctx, shape.list, payload, NODE_INTEGER);
  const uint32_t index = place(ctx, &shape);
  if (!index) pl_free(ctx, shape.list);
  return pl_node_ref(index);
}

// The stack is threaded through the nodes, so collecting works when memory has run out.
static void shade(graph *g, ref f, uint32_t *stack) {
  node *const n = &g->nodes.at[pl_index(f)];
  assert(n->kind != NODE_FREE);
  if (n->marked || pl_constant(f)) return;
  n->marked = true;
  n->next = *stack;
  *stack = pl_index(f);
}

static void mark(graph *g) {
  uint32_t stack = 0;
  for (uint32_t i = 1; i < g->nodes.size; i++) {
    if (g->nodes.at[i].pins) shade(g, pl_node_ref(i), &stack);
    while (stack) {
      const node *const n = &g->nodes.at[stack];
      stack = n->next;

      for (uint32_t k = pl_arity(n); k--;) shade(g, pl_child(n, k), &stack);
    }
  }
}

static void sweep(context *ctx) {
  graph *const g = ctx->graph;
  g->free_list = 0;
  g->kept = 0;
  g->nodes.at[0].next = 0;
  for (uint32_t i = (uint32_t)g->nodes.size; --i;) {
    node *const n = &g->nodes.at[i];
    if (n->marked) {
      n->marked = n->has_parent = false;
      n->next = 0;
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

// The surviving nodes fit the table, because all the nodes did.
static void enlist_all(context *ctx) {
  graph *const g = ctx->graph;
  node_table *const t = &g->table;
  pl_shrink(ctx, &t->slots, &t->size, MIN(t->used, g->nodes.size), sizeof *t->slots);
  memset(t->slots, 0, t->size * sizeof *t->slots);
  t->used = 0;
  for (uint32_t i = 1; i < g->nodes.size; i++) {
    const node *const n = &g->nodes.at[i];
    if (n->kind < NODE_AND || n->kind == NODE_INTEGER) continue;
    for (uint32_t k = pl_arity(n); k--;) pl_node(ctx, pl_child(n, k))->has_parent = true;
    enlist(g, i, anchor_of(n));
  }
}

bool pl_collect(context *ctx) {
  graph *const g = ctx->graph;
  assert(!ctx->task);
  const size_t before = g->kept + g->made;

  mark(g);
  sweep(ctx);
  pl_shrink(ctx, &g->nodes.at, &g->nodes.capacity, g->nodes.size, sizeof *g->nodes.at);
  enlist_all(ctx);
  g->made = 0;
  g->unpinned = false;
  g->collections++;
  return g->kept < before;
}
