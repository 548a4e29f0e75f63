// Vilím's Theta-Lambda tree ("Global constraints in scheduling", 2007). Its leaves are tasks in
// order of earliest start. It maintains the earliest completion time of the white tasks (Theta),
// and the latest such time if any one grey task (Lambda) is added.
#ifndef PLSAT_CONSTRAINTS_SCHEDULING_THETA_H
#define PLSAT_CONSTRAINTS_SCHEDULING_THETA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  int64_t length, end;           // of the white tasks below
  int64_t grey_length, grey_end; // the most, with one grey task
} theta_node;

typedef struct {
  theta_node *nodes; // four times as many as there are tasks will do; the root is 1
  size_t leaves;     // a power of two
} theta_tree;

typedef enum { LEAF_EMPTY, LEAF_GREY, LEAF_WHITE } leaf_colour;

// Makes every leaf empty.
void pl_theta_clear(theta_tree *tree, size_t tasks);
void pl_theta_set(theta_tree *tree, size_t leaf, leaf_colour colour, int64_t start, int64_t length);

static inline bool pl_is_white(const theta_tree *tree, size_t leaf) {
  return tree->nodes[tree->leaves + leaf].length > 0;
}

// Returns the leaf from whose start the white tasks run without a gap until they complete.
size_t pl_critical_leaf(const theta_tree *tree);
// The same with a grey task, which must make the end later. Sets `*grey` to that one.
size_t pl_critical_leaf_with_grey(const theta_tree *tree, size_t *grey);

#endif
