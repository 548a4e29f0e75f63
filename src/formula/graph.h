// The shared, immutable formula graph. Equal nodes are stored once, and negation is a bit in the
// reference.
//
// Whoever keeps a formula pins it. `pl_collect` reclaims what no pin reaches; it runs only when the
// outermost caller asks, so code that builds formulas needs no bookkeeping for its temporaries. For
// that reason no builder pauses: each reports its work with `pl_spend`.
#ifndef PLSAT_FORMULA_GRAPH_H
#define PLSAT_FORMULA_GRAPH_H

#include "formula/ref.h"

typedef enum {
  NODE_FREE,
  NODE_FALSE,
  NODE_VARIABLE,
  NODE_AND,
  NODE_XOR,
  NODE_ITE,
  // In the next three kinds, `first` is a number.
  NODE_AT_LEAST, // `bound` is its least value, `tag` the wanted encoding
  NODE_EQUALS,   // `bound` is its value, and neither its least nor its greatest
  NODE_BIT,      // `bound` is the place of a binary digit of a NODE_INTEGER
  // The kinds below have a list, of `length` items.
  NODE_ALL,
  NODE_CLAUSES, // the payload is clauses in which variable i stands for item i - 1
  NODE_GLOBAL,  // global.h has its payload
  // The kinds below are numbers; number.h has their payloads.
  NODE_ORDER, // An order encoding: each item implies the one before. Only lowering makes one.
  NODE_SUM,
  NODE_INTEGER, // a variable
  // Those below are operators.
  NODE_PRODUCT,
  NODE_QUOTIENT,
  NODE_REMAINDER,
  NODE_MAX,
  NODE_MIN,
  NODE_ABS,
  NODE_ELEMENT,
} node_kind;

// The `tag` of a variable.
enum { VARIABLE_OWN, VARIABLE_HELPER };

// A list does not move while its node lives.
typedef struct {
  size_t payload_size;
  void *payload;
  ref items[];
} node_list;

typedef struct {
  // The key is the newest variable below the node, then a hash of the structure. Operands are
  // sorted by key, because an index depends on when the collector ran and answers must not.
  uint64_t key;
  uint32_t pins;
  uint32_t next; // the first node anchored here; or in the free list, or the collector's stack
  uint8_t kind, tag;
  bool has_parent; // if so, losing its pins does not make it garbage
  bool marked : 1;
  bool has_integer : 1; // whether it reaches a global, an operator, or a variable past 0 and 1
  union {
    ref first;
    uint32_t length;
  };
  union {
    ref rest[2];
    uint64_t bound;
    char *name;
    node_list *list;
  };
} node;

// A hash table of node indices, with linear probing. A slot holds the hash too, so that neither a
// miss nor growth has to visit a node.
typedef struct {
  uint32_t hash;
  uint32_t index; // 0 if the slot is empty
} table_slot;

typedef struct {
  table_slot *slots;
  size_t size; // a power of two
  size_t used;
} node_table;

typedef struct graph {
  ARRAY(node) nodes;
  node_table table; // the nodes whose anchor was taken
  uint32_t free_list;
  uint64_t serial;      // of the newest variable
  uint64_t collections; // an index may name another node after each
  size_t made, kept;    // bytes: since the last collection, and surviving it
  bool unpinned;        // whether a node without a parent has lost its last pin
} graph;

// A context with an empty graph, or null.
context *pl_open(plsat_allocator allocate, void *data);
// Also takes back every object that is still handed out.
void pl_close(context *ctx);

// The pointer is valid until the next node is made, or the next tick.
static inline node *pl_node(const context *ctx, ref f) {
  assert(pl_index(f) < ctx->graph->nodes.size &&
         ctx->graph->nodes.at[pl_index(f)].kind != NODE_FREE);
  return &ctx->graph->nodes.at[pl_index(f)];
}
static inline node_kind pl_kind(const context *ctx, ref f) {
  return (node_kind)pl_node(ctx, f)->kind;
}

static inline bool pl_any_has_integer(const context *ctx, const ref_array *formulas) {
  for (size_t i = 0; i < formulas->size; i++)
    if (pl_node(ctx, formulas->at[i])->has_integer) return true;
  return false;
}

static inline uint32_t pl_arity(const node *n) {
  if (n->kind >= NODE_ALL) return n->length;
  if (n->kind == NODE_AND || n->kind == NODE_XOR) return 2;
  return n->kind == NODE_ITE ? 3 : n->kind >= NODE_AT_LEAST;
}

static inline ref pl_child(const node *n, uint32_t i) {
  assert(i < pl_arity(n));
  if (n->kind >= NODE_ALL) return n->list->items[i];
  return i ? n->rest[i - 1] : n->first;
}

static inline ref pl_pin(const context *ctx, ref f) {
  pl_node(ctx, f)->pins++;
  return f;
}

static inline void pl_unpin(const context *ctx, ref f) {
  node *const n = pl_node(ctx, f);
  assert(n->pins);
  if (!--n->pins && !n->has_parent) ctx->graph->unpinned = true;
}

// These functions manage arrays that pin their members.
void pl_keep(context *ctx, ref_array *kept, ref f);
void pl_keep_all(context *ctx, ref_array *kept, const ref *formulas, size_t count);
void pl_drop_from(const context *ctx, ref_array *kept, size_t size);
void pl_drop_all(context *ctx, ref_array *kept);

// The constructors below fold nothing, and return REF_FALSE after an error.
ref pl_intern(context *ctx, node shape);
ref pl_intern_list(context *ctx, node_kind kind, const ref *items, size_t count,
                   const void *payload, size_t payload_size);
// A variable's serial number is its identity, also in models. `name` may be null.
ref pl_variable_with_serial(context *ctx, uint64_t serial, const char *name, size_t length);
uint64_t pl_serial_key(uint64_t serial);
// A fresh NODE_INTEGER.
ref pl_fresh_number(context *ctx, const void *payload, size_t payload_size, bool is_integer);

// Hashes a key for use in a hash table.
static inline size_t pl_spread(uint64_t key) {
  return (key + (key >> 32)) * 0x9e3779b97f4a7c15U >> 32;
}

// Returns whether there was any garbage.
bool pl_collect(context *ctx);

// Returns whether enough has been allocated since the last collection to pay for another. Without
// evidence of garbage it waits longer, but not for ever, since temporaries leave no evidence.
static inline bool pl_collection_due(const context *ctx) {
  enum {
    LEAST_GARBAGE = 64 << 10, // below this a collection's fixed cost would show
    WITHOUT_SIGN = 7,         // so that a graph that only grows is marked 8/7 times in all
    SWEEP_COST = 4,           // a free slot is swept too, but far faster than a node is made
  };
  const graph *const g = ctx->graph;
  const size_t marking = (g->kept + LEAST_GARBAGE) * (g->unpinned ? 1 : WITHOUT_SIGN);
  return g->made > marking + g->nodes.size * SWEEP_COST;
}

#endif
