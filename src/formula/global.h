// Global constraints. Each is one NODE_GLOBAL, which takes time in step with its arguments to
// build. Its operands are integers, of which a formula is one that is 0 or 1. Its payload is its
// kind, the number of its data, the least value of each operand, and the data.
#ifndef PLSAT_FORMULA_GLOBAL_H
#define PLSAT_FORMULA_GLOBAL_H

#include "formula/integer.h"

typedef enum {
  // In these three, the operands are one task after another. One that is present has no empty
  // extent, and no demand below 0.
  GLOBAL_NO_OVERLAP,
  GLOBAL_CUMULATIVE, // the last operand is the capacity, which is not below 0
  GLOBAL_NO_OVERLAP_2D,
  GLOBAL_CIRCUIT,   // the datum is whether it is partial
  GLOBAL_INVERSE,   // the operands are two lists of one length
  GLOBAL_REGULAR,   // the data are an `automaton`
  GLOBAL_CONNECTED, // of a GLOBAL_GRAPH
  GLOBAL_REACHES,   // of two spreads: from the first node, and back from the last
  // These two are only parts of the last two, and have no value.
  GLOBAL_SPREAD, // what a node reaches in a graph; the data are that node, and whether backwards
  GLOBAL_GRAPH,  // the nodes and then the edges; the data are a `topology`
} global_kind;

enum { WORD_GLOBAL_KIND, WORD_DATA_COUNT };

// The places of a task's operands. A box has a second extent where a task has its demand.
enum { TASK_PRESENT, TASK_START, TASK_DURATION, TASK_END, TASK_DEMAND, EXTENT = 3 };

static inline global_kind pl_global_kind(const node *n) {
  assert(n->kind == NODE_GLOBAL);
  return (global_kind)pl_words(n)[WORD_GLOBAL_KIND];
}
static inline const int64_t *pl_data(const node *n) {
  return (const int64_t *)pl_words(n) + WORD_OPERANDS + n->length;
}
static inline uint32_t pl_task_width(global_kind kind) {
  return TASK_DEMAND + (kind == GLOBAL_NO_OVERLAP ? 0 : kind == GLOBAL_CUMULATIVE ? 1 : EXTENT);
}
static inline uint32_t pl_task_count(const node *n) {
  return n->length / pl_task_width(pl_global_kind(n));
}
static inline integer pl_task_field(const node *n, uint32_t which, uint32_t field) {
  return pl_operand(n, which * pl_task_width(pl_global_kind(n)) + field);
}
// An operand that is a formula.
static inline ref pl_flag(integer a) { return pl_is_fixed(a) ? pl_truth(a.low) : a.atom; }

const char *pl_global_name(global_kind kind);

// A task or a box, as it is given.
typedef struct {
  ref present;
  integer start[2], duration[2], demand;
} given_task;

// States count from 0, which is the first. The moves are in order of their two states.
typedef struct {
  int64_t from, value, to;
} move;

typedef struct {
  size_t states, move_count;
  const int64_t *accepts; // by state
  const move *moves;
} automaton;

// Nodes count from 0.
typedef struct {
  int64_t from, to;
} edge_ends;

typedef struct {
  size_t nodes, edges;
  bool is_directed;
  const edge_ends *ends;
} topology;

// These last as long as the node.
automaton pl_automaton_of(const node *regular);
topology pl_topology_of(const node *graph_node);

// Each is false where one of its integers is undefined.

// For the first three kinds. It is false too if a task that is present has a duration or a demand
// below 0, or if the capacity is. A task that takes no time is in no other's way.
ref pl_schedule_tasks(context *ctx, global_kind kind, const given_task *tasks, size_t count,
                      integer capacity);
ref pl_circuit(context *ctx, const integer *next, size_t count, bool partial);
ref pl_inverse(context *ctx, const integer *f, const integer *g, size_t count);
// Here the moves may come in any order.
ref pl_regular(context *ctx, const integer *items, size_t count, automaton rules);

// `holding` has a formula for each node, and then for each edge.
ref pl_graph(context *ctx, topology shape, const ref *holding);
ref pl_connected(context *ctx, ref graph_node);
ref pl_reaches(context *ctx, ref graph_node, size_t from, size_t to);

#endif
