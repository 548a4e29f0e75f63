#include "model/translate/globals.h"

#include "encode/globals.h"
#include "encode/paths.h"
#include "model/translate/terms.h"

enum {
  // The order of two tasks is a far better thing to branch on and to learn about than a time. Past
  // this many pairs for each task, following them costs more than that gains.
  MOST_PAIRS = 50,
  // Two tasks are their one pair.
  LEAST_TASKS = 3,
  // Where tasks share a resource, most pairs have no order, and a literal for each time is the next
  // best thing to learn about. Twice this many for one resource take some 20 MB.
  SPELT_TIMES = 50000,
  // So that twice any sum of times fits 64 bits with a sign.
  TIME_BITS = 61,
};

static bool has_small_numbers(const context *ctx, const node *n) {
  wide total = 0;
  for (uint32_t i = 0; i < n->length; i++)
    total += pl_magnitude(pl_operand(n, i).low) + pl_width(ctx, pl_child(n, i));
  return !(total >> TIME_BITS);
}

// `along` is the place of the start among the task's operands.
static void push_job(translator *t, operand_array *out, const node *n, uint32_t i, uint32_t along,
                     integer demand) {
  const lit present = pl_equivalent(t->encoder, pl_flag(pl_task_field(n, i, TASK_PRESENT)));
  for (uint32_t k = 0; k < EXTENT; k++)
    pl_push_operand(t, out, 1, pl_task_field(n, i, along + k), k ? LIT_TRUE : present);
  pl_push_operand(t, out, 1, demand, LIT_TRUE);
}

// Gives whether it has.
static bool state_pairs_if_few(translator *t, const node *n, lit guard) {
  if (pl_count_pairs(pl_context_of(t), n) > (uint64_t)MOST_PAIRS * pl_task_count(n)) return false;
  pl_lower_pairs(t->encoder, n, guard);
  return true;
}

static void note_starts(translator *t, const node *n, lit guard) {
  for (uint32_t i = 0; i < pl_task_count(n) && guard == LIT_FALSE; i++)
    if (pl_is_fixed(pl_task_field(n, i, TASK_PRESENT)))
      PUSH(pl_context_of(t), t->starts, pl_task_field(n, i, TASK_START));
}

static void take_machine(translator *t, const node *n, lit guard) {
  note_starts(t, n, guard);
  const bool is_paired = state_pairs_if_few(t, n, guard);
  if (pl_task_count(n) < LEAST_TASKS) return;

  operand_array jobs = {0};
  for (uint32_t i = 0; i < pl_task_count(n) && pl_tick(pl_context_of(t), 10); i++)
    push_job(t, &jobs, n, i, TASK_START, pl_integer_constant(1));
  pl_post(t,
          (constraint){CONSTRAINT_MACHINE, .is_redundant = is_paired, .condition = pl_not(guard)},
          &jobs);
}

// For the resource that was posted last, and on the same operands; if its areas fit as times do.
static void post_energy(translator *t) {
  program *const p = &t->program;
  if (!pl_ok(pl_context_of(t))) return;
  constraint same = LAST(p->constraints);
  wide times = 0, demands = 0;
  for (uint32_t i = 0; i < same.size; i++) {
    const operand o = p->operands.at[same.first + i];
    const wide reach = pl_magnitude(o.offset) + pl_view_width(p, o.of);
    if (i % JOB_OPERANDS == JOB_DEMAND || i + 1 == same.size)
      demands += reach;
    else
      times += reach;
  }
  same.kind = CONSTRAINT_ENERGY;
  same.is_redundant = true;
  if (!(times * demands >> TIME_BITS)) pl_add_constraint(pl_context_of(t), p, same);
}

static void take_resource(translator *t, const node *n, lit guard) {
  context *const ctx = pl_context_of(t);
  const integer capacity = pl_operand(n, n->length - 1);
  operand_array jobs = {0}, large = {0};
  note_starts(t, n, guard);
  for (uint32_t i = 0; i < pl_task_count(n) && pl_tick(ctx, 10); i++) {
    const integer demand = pl_task_field(n, i, TASK_DEMAND);
    pl_encode_values(t->encoder, pl_task_field(n, i, TASK_START).atom,
                     SPELT_TIMES / pl_task_count(n));
    push_job(t, &jobs, n, i, TASK_START, demand);
    if (2 * demand.low > pl_high(ctx, capacity))
      push_job(t, &large, n, i, TASK_START, pl_integer_constant(1));

    const ref fits = pl_integer_compare(ctx, demand, RELATION_LE, capacity, ENCODING_AUTO);
    const ref alone = pl_implies(ctx, pl_flag(pl_task_field(n, i, TASK_PRESENT)), fits);
    pl_survey(t->encoder, alone);
    pl_conjoin(t->encoder, alone, guard);
  }
  state_pairs_if_few(t, n, guard);

  pl_push_operand(t, &jobs, 1, capacity, LIT_TRUE);
  pl_post(t, (constraint){CONSTRAINT_RESOURCE, .condition = pl_not(guard)}, &jobs);
  post_energy(t);
  if (large.size >= LEAST_TASKS * JOB_OPERANDS)
    pl_post(t, (constraint){CONSTRAINT_MACHINE, .is_redundant = true, .condition = pl_not(guard)},
            &large);
  RELEASE(ctx, large);
}

// Seen along one axis, boxes are tasks that share the extent of the other.
static void add_projection(translator *t, const node *n, uint32_t along, uint32_t across,
                           lit guard) {
  context *const ctx = pl_context_of(t);
  operand_array jobs = {0};
  int64_t low = INT64_MAX, high = INT64_MIN;
  wide total = 0;
  for (uint32_t i = 0; i < pl_task_count(n); i++) {
    low = MIN(low, pl_task_field(n, i, across).low);
    high = MAX(high, pl_high(ctx, pl_task_field(n, i, across + JOB_END)));
    total += pl_high(ctx, pl_task_field(n, i, across + JOB_DURATION));
  }
  if (total <= high - low) return;

  for (uint32_t i = 0; i < pl_task_count(n) && pl_tick(ctx, 10); i++)
    push_job(t, &jobs, n, i, along, pl_task_field(n, i, across + JOB_DURATION));
  pl_push_operand(t, &jobs, 1, pl_integer_constant(high - low), LIT_TRUE);
  pl_post(t, (constraint){CONSTRAINT_RESOURCE, .is_redundant = true, .condition = pl_not(guard)},
          &jobs);
  post_energy(t);
}

static void take_boxes(translator *t, const node *n, lit guard) {
  pl_lower_pairs(t->encoder, n, guard);
  add_projection(t, n, TASK_START, TASK_START + EXTENT, guard);
  add_projection(t, n, TASK_START + EXTENT, TASK_START, guard);
}

static void take_circuit(translator *t, const node *n, lit guard) {
  context *const ctx = pl_context_of(t);
  operand_array map = {0};
  pl_lower_permutation(t->encoder, n, guard);
  PUSH(ctx, map, pl_network_header(n->length, 0, true));
  for (uint32_t i = 0; i < n->length && pl_tick(ctx, 5); i++) {
    const lit skipped = pl_data(n)[0] ? pl_equivalent(t->encoder, pl_leads_to(ctx, n, i, i)) : 0;
    PUSH(ctx, map, (operand){.condition = pl_not(skipped)});
  }

  for (uint32_t from = 0; from < n->length; from++) {
    const places range = pl_places_of(ctx, pl_operand(n, from), n->length);
    for (uint32_t to = range.first; to < range.end && pl_tick(ctx, 5); to++) {
      const lit taken = to == from ? 0 : pl_equivalent(t->encoder, pl_leads_to(ctx, n, from, to));
      if (taken) PUSH(ctx, map, (operand){VIEW_ZERO, taken, pl_pair(from, to)});
    }
  }
  pl_post(t, (constraint){CONSTRAINT_TOUR, .condition = pl_not(guard)}, &map);
}

// The nodes of a spread are its marks, and its obligation has no guard (see paths.h).
static void take_paths(translator *t, const node *n, obligation o) {
  context *const ctx = pl_context_of(t);
  const node whole = *pl_node(ctx, pl_child(n, 0));
  const topology shape = pl_topology_of(&whole);
  const bool is_spread = pl_global_kind(n) == GLOBAL_SPREAD, backwards = is_spread && pl_data(n)[1];
  lit_array holding = {0};
  operand_array map = {0};
  pl_name_graph(t->encoder, &whole, &holding);
  PUSH(ctx, map,
       pl_network_header((uint32_t)shape.nodes, is_spread ? (uint32_t)pl_data(n)[0] + 1 : 0,
                         is_spread && shape.is_directed));

  for (size_t v = 0; v < shape.nodes && pl_tick(ctx, 2); v++) {
    const lit own = is_spread ? pl_nth_digit(pl_literal_of(t->encoder, o.f), v) : holding.at[v];
    if (is_spread) EMIT(&t->encoder->sink, pl_not(own), holding.at[v]);
    PUSH(ctx, map, (operand){.condition = own});
  }
  for (size_t i = 0; i < shape.edges && pl_tick(ctx, 2); i++) {
    const uint64_t from = (uint64_t)shape.ends[i].from, to = (uint64_t)shape.ends[i].to;
    if (from != to)
      PUSH(ctx, map,
           (operand){VIEW_ZERO, holding.at[shape.nodes + i],
                     backwards ? pl_pair(to, from) : pl_pair(from, to)});
  }
  pl_post(t, (constraint){CONSTRAINT_REACH, .condition = is_spread ? LIT_TRUE : pl_not(o.guard)},
          &map);
  RELEASE(ctx, holding);
}

bool pl_take_global(translator *t, obligation o) {
  const node n = *pl_node(pl_context_of(t), o.f);
  const global_kind kind = pl_global_kind(&n);
  if (kind <= GLOBAL_NO_OVERLAP_2D && !has_small_numbers(pl_context_of(t), &n)) return false;
  switch (kind) {
  case GLOBAL_NO_OVERLAP: take_machine(t, &n, o.guard); return true;
  case GLOBAL_CUMULATIVE: take_resource(t, &n, o.guard); return true;
  case GLOBAL_NO_OVERLAP_2D: take_boxes(t, &n, o.guard); return true;
  case GLOBAL_CIRCUIT: take_circuit(t, &n, o.guard); return true;
  case GLOBAL_CONNECTED:
  case GLOBAL_SPREAD: take_paths(t, &n, o); return true;
  default: return false;
  }
}
