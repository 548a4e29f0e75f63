#include "formula/meaning.h"

#include "base/sort.h"

// Lists the tasks that are present by one of their times, with the place of each one's operands.
static keyed_array in_order_of(context *ctx, const node *n, const int64_t *values, uint32_t field) {
  const size_t width = pl_task_width(pl_global_kind(n));
  keyed_array order = {0};
  for (size_t at = 0; at + width <= n->length; at += width)
    if (values[at + TASK_PRESENT]) PUSH(ctx, order, (keyed){pl_signed_key(values[at + field]), at});
  pl_sort(ctx, order.at, order.size);
  return order;
}

// The load rises only where a task starts.
static bool stays_within_capacity(context *ctx, const node *n, const int64_t *values) {
  const bool has_demands = pl_global_kind(n) == GLOBAL_CUMULATIVE;
  const int64_t capacity = has_demands ? values[n->length - 1] : 1;
  keyed_array starts = in_order_of(ctx, n, values, TASK_START);
  keyed_array ends = in_order_of(ctx, n, values, TASK_END);

  wide load = 0;
  bool holds = pl_ok(ctx);
  for (size_t i = 0, ended = 0; i < starts.size && holds; i++) {
    for (; ended < ends.size && ends.at[ended].key <= starts.at[i].key; ended++)
      load -= has_demands ? values[ends.at[ended].value + TASK_DEMAND] : 1;
    load += has_demands ? values[starts.at[i].value + TASK_DEMAND] : 1;
    holds = load <= capacity;
  }
  RELEASE(ctx, starts);
  RELEASE(ctx, ends);
  return holds;
}

static bool boxes_are_apart(context *ctx, const node *n, const int64_t *values) {
  keyed_array order = in_order_of(ctx, n, values, TASK_START);
  bool holds = true;
  for (size_t i = 0; i < order.size && holds; i++) {
    const int64_t *const a = values + order.at[i].value;
    for (size_t k = i + 1; k < order.size && holds && pl_spend(ctx, 1); k++) {
      const int64_t *const b = values + order.at[k].value;
      if (b[TASK_START] >= a[TASK_END]) break;
      holds = a[TASK_END + EXTENT] <= b[TASK_START + EXTENT] ||
              b[TASK_END + EXTENT] <= a[TASK_START + EXTENT];
    }
  }
  RELEASE(ctx, order);
  return holds;
}

static bool is_place(int64_t value, size_t count) { return value >= 1 && (uint64_t)value <= count; }

// A walk that first comes back after as many steps as there are nodes to visit has met them all.
static bool is_one_tour(const int64_t *next, size_t count, bool partial) {
  size_t visited = 0, first = 0;
  for (size_t i = 0; i < count; i++) {
    if (!is_place(next[i], count)) return false;
    if ((size_t)next[i] - 1 != i && !visited++) first = i;
  }
  if (!partial && visited < count) return false;

  size_t at = first;
  for (size_t steps = 1; steps <= visited; steps++) {
    at = (size_t)next[at] - 1;
    if (at == first) return steps == visited;
  }
  return !visited;
}

static bool are_inverse(const int64_t *f, const int64_t *g, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (!is_place(f[i], count) || g[f[i] - 1] != (int64_t)i + 1) return false;
  return true;
}

// A state's stamp is one more than the last number of items after which a run can be in it.
static bool is_accepted(context *ctx, automaton rules, const int64_t *word, size_t length) {
  size_t *const stamps = NEW(ctx, size_t, 2 * rules.states);
  if (!stamps) return false;
  stamps[0] = 1;
  for (size_t i = 0; i < length && pl_spend(ctx, 1 + rules.move_count / 4); i++) {
    const size_t *const before = stamps + i % 2 * rules.states;
    size_t *const after = stamps + (i + 1) % 2 * rules.states;
    for (const move *m = rules.moves; m < rules.moves + rules.move_count; m++)
      if (m->value == word[i] && before[m->from] == i + 1) after[m->to] = i + 2;
  }

  bool holds = false;
  for (size_t state = 0; state < rules.states; state++)
    holds |= rules.accepts[state] && stamps[length % 2 * rules.states + state] == length + 1;
  pl_free(ctx, stamps);
  return holds;
}

bool pl_global_holds(context *ctx, const node *n, const int64_t *values) {
  switch (pl_global_kind(n)) {
  case GLOBAL_NO_OVERLAP_2D: return boxes_are_apart(ctx, n, values);
  case GLOBAL_CIRCUIT: return is_one_tour(values, n->length, pl_data(n)[0]);
  case GLOBAL_INVERSE: return are_inverse(values, values + n->length / 2, n->length / 2);
  case GLOBAL_REGULAR: return is_accepted(ctx, pl_automaton_of(n), values, n->length);
  default: return stays_within_capacity(ctx, n, values);
  }
}

// Way 2e goes along edge e, and way 2e + 1 against it. `ways` has a bit for each that may be taken.
static void flood(context *ctx, topology shape, const int64_t *values, size_t origin, unsigned ways,
                  uint64_t *marks) {
  // Each node has a list of the ways out of it, which count from 1.
  size_t *const first = NEW(ctx, size_t, 2 * (shape.nodes + shape.edges));
  if (!first) return;
  size_t *const stack = first + shape.nodes, *const next = stack + shape.nodes;
  for (size_t way = 0; way < 2 * shape.edges; way++) {
    if (!(ways >> way % 2 & 1U) || !values[shape.nodes + way / 2]) continue;
    const int64_t from = way % 2 ? shape.ends[way / 2].to : shape.ends[way / 2].from;
    next[way] = first[from];
    first[from] = way + 1;
  }

  size_t depth = values[origin] != 0;
  stack[0] = origin;
  marks[origin / 64] |= (uint64_t)depth << origin % 64;
  while (depth) {
    for (size_t way = first[stack[--depth]]; way--; way = next[way]) {
      const size_t to = (size_t)(way % 2 ? shape.ends[way / 2].from : shape.ends[way / 2].to);
      if (!values[to] || pl_is_marked(marks, to)) continue;
      marks[to / 64] |= (uint64_t)1 << to % 64;
      stack[depth++] = to;
    }
  }
  pl_spend(ctx, shape.nodes + shape.edges);
  pl_free(ctx, first);
}

enum { ALONG = 1, AGAINST = 2 };

void pl_mark_spread(context *ctx, topology shape, const int64_t *values, const node *spread,
                    uint64_t *marks) {
  const unsigned one_way = pl_data(spread)[1] ? AGAINST : ALONG;
  flood(ctx, shape, values, (size_t)pl_data(spread)[0],
        shape.is_directed ? one_way : ALONG | AGAINST, marks);
}

bool pl_is_in_one_piece(context *ctx, topology shape, const int64_t *values) {
  uint64_t *const marks = NEW(ctx, uint64_t, pl_words_for_marks(shape.nodes));
  size_t i = 0;
  while (i < shape.nodes && !values[i]) i++;
  if (marks && i < shape.nodes) flood(ctx, shape, values, i, ALONG | AGAINST, marks);
  while (marks && i < shape.nodes && (!values[i] || pl_is_marked(marks, i))) i++;
  pl_free(ctx, marks);
  return i == shape.nodes;
}
