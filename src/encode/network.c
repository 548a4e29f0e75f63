#include "encode/sum_encodings.h"

#include <math.h>
#include <string.h>

typedef uint32_t wire; // an index into the gates

typedef struct {
  wire a, b;
  lit literal;
  uint8_t defined; // directions
  bool is_or;
} gate;

struct network {
  sink *sink;
  ARRAY(gate) gates;
  wire *sorted;
};

// Every `stride`th of some wires.
typedef struct {
  const wire *at;
  size_t count, stride;
} run;

static wire add_gate(network *n, gate g) {
  return PUSH(n->sink->ctx, n->gates, g) ? (wire)n->gates.size - 1 : 0;
}

static void compare(network *n, wire a, wire b, wire *out) {
  out[0] = add_gate(n, (gate){.a = a, .b = b, .is_or = true});
  out[1] = add_gate(n, (gate){.a = a, .b = b, .is_or = false});
}

static run odd_places(run r) { return (run){r.at, (r.count + 1) / 2, r.stride * 2}; }
static run even_places(run r) {
  return (run){r.count > 1 ? r.at + r.stride : r.at, r.count / 2, r.stride * 2};
}

// Recursion in this file is bounded by the square of a logarithm.
static void merge(network *n, run a, run b, wire *out, wire *scratch) {
  if (!a.count || !b.count) {
    const run only = a.count ? a : b;
    for (size_t i = 0; i < only.count; i++) out[i] = only.at[i * only.stride];
    return;
  }

  if (a.count + b.count == 2) {
    compare(n, a.at[0], b.at[0], out);
    return;
  }

  const size_t total = a.count + b.count, evens = a.count / 2 + b.count / 2, odds = total - evens;
  if (!pl_tick(n->sink->ctx, total)) return;
  wire *const odd = scratch, *const even = scratch + odds;
  merge(n, odd_places(a), odd_places(b), odd, scratch + total);
  merge(n, even_places(a), even_places(b), even, scratch + total);
  out[0] = odd[0];

  size_t i = 0;
  for (; i < evens && i + 1 < odds; i++) compare(n, even[i], odd[i + 1], out + 2 * i + 1);
  if (2 * i + 1 < total) out[total - 1] = i < evens ? even[i] : odd[i + 1];
}

// Leaves the outputs for addends `from` to `to` at `out`, and returns how many there are.
static size_t sort(network *n, const addends *sum, size_t from, size_t to, bool flip, uint64_t cap,
                   wire *out, wire *scratch) {
  if (to - from == 1) {
    const size_t width = MIN(sum->items.at[from].width, cap);
    for (uint32_t offset = 1; offset <= width; offset++)
      out[offset - 1] = add_gate(n, (gate){.literal = pl_addend_bound(sum, from, offset, flip),
                                           .defined = OUTPUT_IMPLIES_SUM | SUM_IMPLIES_OUTPUT});
    return width;
  }

  const size_t left = sort(n, sum, from, (from + to) / 2, flip, cap, out, scratch);
  const size_t right = sort(n, sum, (from + to) / 2, to, flip, cap, out + left, scratch);
  merge(n, (run){out, left, 1}, (run){out + left, right, 1}, scratch, scratch + left + right);
  const size_t count = MIN(left + right, cap);
  memcpy(out, scratch, count * sizeof *out);
  return count;
}

network *pl_network_new(sink *s, const addends *sum, bool flip, uint64_t cap) {
  enum { ROUNDING = 256 }; // each level of `merge` halves its scratch space, plus at most two
  network *const n = NEW(s->ctx, network, 1);
  if (!n) return NULL;
  n->sink = s;
  n->sorted = NEW(s->ctx, wire, sum->bounds.size);
  wire *const scratch = NEW(s->ctx, wire, 3 * sum->bounds.size + ROUNDING);
  if (scratch) sort(n, sum, 0, sum->items.size, flip, cap, n->sorted, scratch);
  pl_free(s->ctx, scratch);
  if (pl_ok(s->ctx)) return n;
  pl_network_free(n);
  return NULL;
}

void pl_network_free(network *n) {
  if (!n) return;
  context *const ctx = n->sink->ctx;
  RELEASE(ctx, n->gates);
  pl_free(ctx, n->sorted);
  pl_free(ctx, n);
}

static lit define(network *n, wire w, direction wanted) {
  gate *const g = &n->gates.at[w];
  if (g->defined & wanted || !pl_ok(n->sink->ctx)) return g->literal;
  const bool flip = wanted == SUM_IMPLIES_OUTPUT;
  const lit a = pl_flip_if(define(n, g->a, wanted), flip),
            b = pl_flip_if(define(n, g->b, wanted), flip);
  if (!g->defined) g->literal = pl_new_lit(n->sink);
  g->defined |= (uint8_t)wanted;

  const lit premise = pl_flip_if(g->literal, !flip);
  if (g->is_or != flip) {
    EMIT(n->sink, premise, a, b);
  } else {
    EMIT(n->sink, premise, a);
    EMIT(n->sink, premise, b);
  }
  return g->literal;
}

lit pl_network_output(network *n, uint64_t k, direction wanted) {
  return n ? define(n, n->sorted[k - 1], wanted) : LIT_FALSE;
}

double pl_network_estimate(const addends *sum, uint64_t k) {
  const double depth = log2((double)MIN(k, sum->total - k + 1)) + 1;
  return 0.75 * (double)sum->total * (depth * depth + 2 * depth);
}
