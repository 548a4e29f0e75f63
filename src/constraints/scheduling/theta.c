#include "constraints/scheduling/theta.h"

#include "base/context.h"

// This is earlier than any time, even with every duration added.
#define NEVER INT64_MIN

static const theta_node empty = {0, NEVER, 0, NEVER};

void pl_theta_clear(theta_tree *tree, size_t tasks) {
  for (tree->leaves = 1; tree->leaves < tasks;) tree->leaves *= 2;
  for (size_t i = 1; i < 2 * tree->leaves; i++) tree->nodes[i] = empty;
}

void pl_theta_set(theta_tree *tree, size_t leaf, leaf_colour colour, int64_t start,
                  int64_t length) {
  theta_node *const n = tree->nodes;
  size_t at = tree->leaves + leaf;
  n[at] = colour == LEAF_EMPTY ? empty : (theta_node){0, NEVER, length, start + length};
  if (colour == LEAF_WHITE) n[at] = (theta_node){length, start + length, length, start + length};

  while (at /= 2) {
    const theta_node left = n[2 * at], right = n[2 * at + 1];
    const int64_t from_left = MAX(left.end + right.grey_length, left.grey_end + right.length);
    n[at] = (theta_node){left.length + right.length, MAX(left.end + right.length, right.end),
                         MAX(left.grey_length + right.length, left.length + right.grey_length),
                         MAX(from_left, right.grey_end)};
  }
}

static size_t critical_below(const theta_tree *tree, size_t at) {
  while (at < tree->leaves) at = 2 * at + (tree->nodes[at].end == tree->nodes[2 * at + 1].end);
  return at - tree->leaves;
}

size_t pl_critical_leaf(const theta_tree *tree) { return critical_below(tree, 1); }

static size_t longest_grey_below(const theta_tree *tree, size_t at) {
  const theta_node *const n = tree->nodes;
  while (at < tree->leaves)
    at = 2 * at + (n[at].grey_length == n[2 * at].length + n[2 * at + 1].grey_length);
  return at - tree->leaves;
}

size_t pl_critical_leaf_with_grey(const theta_tree *tree, size_t *grey) {
  const theta_node *const n = tree->nodes;
  size_t at = 1;
  assert(n[1].grey_end > n[1].end);
  while (at < tree->leaves) {
    const size_t left = 2 * at, right = left + 1;
    if (n[at].grey_end == n[right].grey_end) {
      at = right;
    } else if (n[at].grey_end == n[left].grey_end + n[right].length) {
      at = left;
    } else {
      *grey = longest_grey_below(tree, right);
      return critical_below(tree, left);
    }
  }
  return *grey = at - tree->leaves;
}
