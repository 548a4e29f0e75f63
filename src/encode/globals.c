#include "encode/globals.h"

#include "base/sort.h"
#include "encode/paths.h"
#include "encode/regular.h"
#include "formula/operators.h"

// A constraint as the conjunction of its pieces, which are made one at a time.
typedef struct {
  encoder *encoder;
  lit guard;
  bool is_negated;
  lit_array failures; // if so, a literal for the negation of each piece
} pieces;

static void add_piece(pieces *p, ref f) {
  encoder *const e = p->encoder;
  if (pl_is_true(f)) return;
  pl_survey(e, f);
  if (!p->is_negated) {
    pl_conjoin(e, f, p->guard);
    return;
  }
  const lit fails = pl_need(e, pl_negate(f));
  PUSH(e->sink.ctx, p->failures, fails);
}

static ref at_most(context *ctx, integer a, integer b) {
  return pl_integer_compare(ctx, a, RELATION_LE, b, ENCODING_AUTO);
}

static ref is_present(const node *n, uint32_t i) {
  return pl_flag(pl_task_field(n, i, TASK_PRESENT));
}

static ref are_apart(context *ctx, const node *n, uint32_t i, uint32_t k) {
  ref ways[6] = {pl_negate(is_present(n, i)), pl_negate(is_present(n, k))};
  size_t count = 2;
  for (uint32_t axis = 0; TASK_END + axis < pl_task_width(pl_global_kind(n)); axis += EXTENT) {
    ways[count++] =
        at_most(ctx, pl_task_field(n, i, TASK_END + axis), pl_task_field(n, k, TASK_START + axis));
    ways[count++] =
        at_most(ctx, pl_task_field(n, k, TASK_END + axis), pl_task_field(n, i, TASK_START + axis));
  }
  return pl_any(ctx, ways, count);
}

static bool exclude_each_other(const context *ctx, const node *n, uint32_t i, uint32_t k) {
  if (pl_global_kind(n) != GLOBAL_CUMULATIVE) return true;
  const wide both =
      (wide)pl_task_field(n, i, TASK_DEMAND).low + pl_task_field(n, k, TASK_DEMAND).low;
  return both > pl_high(ctx, pl_operand(n, n->length - 1));
}

// The tasks by their earliest starts.
static keyed_array in_order(context *ctx, const node *n) {
  keyed_array order = {0};
  for (uint32_t i = 0; i < pl_task_count(n); i++)
    PUSH(ctx, order, (keyed){pl_signed_key(pl_task_field(n, i, TASK_START).low), i});
  pl_sort(ctx, order.at, order.size);
  return order;
}

// Those from here on in that order start only once its task at `place` has ended.
static size_t first_clear_of(const context *ctx, const node *n, const keyed_array *order,
                             size_t place) {
  const integer end = pl_task_field(n, (uint32_t)order->at[place].value, TASK_END);
  size_t last = place;
  for (size_t left = order->size - place; left > 1; left -= left / 2)
    last += order->at[last + left / 2].key < pl_signed_key(pl_high(ctx, end)) ? left / 2 : 0;
  return last + 1;
}

uint64_t pl_count_pairs(context *ctx, const node *n) {
  keyed_array order = in_order(ctx, n);
  uint64_t count = 0;
  for (size_t i = 0; i < order.size; i++) count += first_clear_of(ctx, n, &order, i) - i - 1;
  pl_spend(ctx, 10 * order.size);
  RELEASE(ctx, order);
  return count;
}

static void add_pairs(pieces *p, const node *n) {
  context *const ctx = p->encoder->sink.ctx;
  keyed_array order = in_order(ctx, n);
  for (size_t i = 0; i < order.size && pl_tick(ctx, 10); i++) {
    for (size_t k = i + 1, end = first_clear_of(ctx, n, &order, i); k < end && pl_tick(ctx, 10);
         k++) {
      const uint32_t a = (uint32_t)order.at[i].value, b = (uint32_t)order.at[k].value;
      if (exclude_each_other(ctx, n, a, b)) add_piece(p, are_apart(ctx, n, a, b));
    }
  }
  RELEASE(ctx, order);
}

// The load as task i starts.
static integer load_at_start(context *ctx, const node *n, uint32_t i) {
  const integer moment = pl_task_field(n, i, TASK_START), nothing = pl_integer_constant(0);
  accumulator load = {0};
  pl_accumulate(ctx, &load, pl_task_field(n, i, TASK_DEMAND), 1);
  for (uint32_t k = 0; k < pl_task_count(n) && pl_spend(ctx, 10); k++) {
    if (k == i) continue;
    const ref has_begun = at_most(ctx, pl_task_field(n, k, TASK_START), moment);
    const ref is_over = at_most(ctx, pl_task_field(n, k, TASK_END), moment);
    const ref runs = pl_all(ctx, (const ref[]){is_present(n, k), has_begun, pl_negate(is_over)}, 3);
    pl_accumulate(ctx, &load, pl_integer_ite(ctx, runs, pl_task_field(n, k, TASK_DEMAND), nothing),
                  1);
  }
  return pl_accumulated(ctx, &load);
}

// By tasks, and not by moments, so that its size does not depend on the horizon.
static void add_loads(pieces *p, const node *n) {
  context *const ctx = p->encoder->sink.ctx;
  for (uint32_t i = 0; i < pl_task_count(n) && pl_tick(ctx, 10); i++) {
    const ref fits = at_most(ctx, load_at_start(ctx, n, i), pl_operand(n, n->length - 1));
    add_piece(p, pl_implies(ctx, is_present(n, i), fits));
  }
}

ref pl_leads_to(context *ctx, const node *n, uint32_t from, size_t to) {
  const integer a = pl_operand(n, from);
  return pl_integer_compare(ctx, a, RELATION_EQ, pl_integer_constant((int64_t)to + 1),
                            ENCODING_AUTO);
}

places pl_places_of(const context *ctx, integer a, uint32_t count) {
  return (places){(uint32_t)(MIN(MAX(a.low, 1), (int64_t)count + 1) - 1),
                  (uint32_t)MIN(MAX(pl_high(ctx, a), 0), count)};
}

static void add_ranges(pieces *p, const node *n, uint32_t count) {
  context *const ctx = p->encoder->sink.ctx;
  for (uint32_t i = 0; i < n->length && pl_tick(ctx, 5); i++) {
    const integer a = pl_operand(n, i);
    pl_encode_values(p->encoder, a.atom, count);
    add_piece(p, at_most(ctx, pl_integer_constant(1), a));
    add_piece(p, at_most(ctx, a, pl_integer_constant(count)));
  }
}

// Each place is taken by one of the operands.
static void add_predecessors(pieces *p, const node *n) {
  context *const ctx = p->encoder->sink.ctx;
  ref_array takers = {0};
  for (uint32_t to = 0; to < n->length && pl_tick(ctx, 5); to++) {
    takers.size = 0;
    for (uint32_t from = 0; from < n->length && pl_spend(ctx, 1); from++) {
      const ref taken = pl_leads_to(ctx, n, from, to);
      if (!pl_is_false(taken)) PUSH(ctx, takers, taken);
    }
    add_piece(p, pl_count_compare(ctx, takers.at, takers.size, RELATION_EQ, 1, ENCODING_AUTO));
  }
  RELEASE(ctx, takers);
}

static void add_permutation(pieces *p, const node *n) {
  context *const ctx = p->encoder->sink.ctx;
  add_ranges(p, n, n->length);
  add_predecessors(p, n);
  for (uint32_t i = 0; !pl_data(n)[0] && i < n->length && pl_tick(ctx, 5); i++)
    add_piece(p, pl_negate(pl_leads_to(ctx, n, i, i)));
}

// A permutation is one tour if the nodes that it moves are in one piece.
static void add_tour(pieces *p, const node *n) {
  context *const ctx = p->encoder->sink.ctx;
  ref_array holding = {0};
  ARRAY(edge_ends) ends = {0};
  for (uint32_t i = 0; i < n->length && pl_tick(ctx, 5); i++)
    pl_keep(ctx, &holding, pl_data(n)[0] ? pl_negate(pl_leads_to(ctx, n, i, i)) : REF_TRUE);

  for (uint32_t from = 0; from < n->length; from++) {
    const places range = pl_places_of(ctx, pl_operand(n, from), n->length);
    for (uint32_t to = range.first; to < range.end && pl_tick(ctx, 5); to++) {
      const ref taken = to == from ? REF_FALSE : pl_leads_to(ctx, n, from, to);
      if (!pl_is_false(taken) && PUSH(ctx, ends, (edge_ends){from, to}))
        pl_keep(ctx, &holding, taken);
    }
  }

  const ref arcs = pl_graph(ctx, (topology){n->length, ends.size, true, ends.at}, holding.at);
  if (pl_ok(ctx)) add_piece(p, pl_connected(ctx, arcs));
  pl_drop_all(ctx, &holding);
  RELEASE(ctx, ends);
}

// Equivalences between literals propagate both ways, so each is given as two implications.
static void add_inverse(pieces *p, const node *n) {
  context *const ctx = p->encoder->sink.ctx;
  const uint32_t count = n->length / 2;
  add_ranges(p, n, count);
  for (uint32_t i = 0; i < n->length; i++) {
    const places range = pl_places_of(ctx, pl_operand(n, i), count);
    for (uint32_t to = range.first; to < range.end && pl_tick(ctx, 5); to++) {
      const ref back = pl_leads_to(ctx, n, i < count ? count + to : to, i % count);
      add_piece(p, pl_implies(ctx, pl_leads_to(ctx, n, i, to), back));
    }
  }
}

void pl_lower_pairs(encoder *e, const node *n, lit guard) { add_pairs(&(pieces){e, guard}, n); }

void pl_lower_permutation(encoder *e, const node *circuit, lit guard) {
  add_permutation(&(pieces){e, guard}, circuit);
}

void pl_lower_global(encoder *e, ref f, lit guard) {
  context *const ctx = e->sink.ctx;
  const node n = *pl_node(ctx, f);
  pieces p = {e, guard, pl_is_negation(f)};
  switch (pl_global_kind(&n)) {
  case GLOBAL_NO_OVERLAP:
  case GLOBAL_NO_OVERLAP_2D: add_pairs(&p, &n); break;
  case GLOBAL_CUMULATIVE: add_loads(&p, &n); break;
  case GLOBAL_INVERSE: add_inverse(&p, &n); break;
  case GLOBAL_CIRCUIT:
    add_permutation(&p, &n);
    add_tour(&p, &n);
    break;
  case GLOBAL_REGULAR: pl_lower_regular(e, f, guard); return;
  default: pl_lower_paths(e, f, guard); return;
  }

  if (p.is_negated && PUSH(ctx, p.failures, guard))
    pl_state_clause(e, p.failures.at, p.failures.size);
  RELEASE(ctx, p.failures);
}
