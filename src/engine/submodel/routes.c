// Segments of a tour that lie near each other are freed (Shaw, 1998). A freed node can go only to
// what followed one of them, so the rest of the tour is a few paths that the sub-model joins up
// again.
#include "base/numbers.h"
#include "engine/submodel/generators.h"

enum {
  LONGEST_SEGMENT = 6,
  SAMPLES = 24,      // The next segment starts at the nearest of this many nodes.
  LINKED_REACH = 20, // A change of load or time is followed for this many nodes each way.
};

typedef struct {
  neighbourhood *neighbourhood;
  item_run successors;
  uint32_t *next, *previous;
  uint8_t *marks;
  index_array chosen;
} segments;

enum { IS_CHOSEN = 1, IS_NEAR = 2 };

static integer successor_of(const segments *t, uint32_t stop) {
  return t->neighbourhood->structure.items.at[t->successors.first + stop];
}

// Returns the entry for the arc in the first table that the successor indexes, or 0.
static int64_t distance(const segments *t, uint32_t from, uint32_t to) {
  const neighbourhood *const n = t->neighbourhood;
  const integer own = successor_of(t, from);
  const uint32_t place = pl_is_fixed(own) ? 0 : pl_place_of(n, own.atom);
  for (uint32_t i = n->first_parent.at[place];
       !pl_is_fixed(own) && i < n->first_parent.at[place + 1] && pl_spend(n->ctx, 2); i++) {
    const node *const table = pl_node(n->ctx, n->structure.nodes.at[n->parents.at[i]]);
    if (table->kind != NODE_ELEMENT) continue;
    const wide item = (wide)to + 2 - own.low + pl_operand(table, 0).low - pl_first_index(table);
    if (item >= 1 && item < table->length && pl_constant(pl_child(table, (uint32_t)item)))
      return pl_operand(table, (uint32_t)item).low;
  }
  return 0;
}

static void choose_segment(segments *t, uint64_t *random, uint32_t around) {
  uint32_t at = t->previous[around];
  for (uint32_t back = pl_random_below(random, LONGEST_SEGMENT / 2); back--;) at = t->previous[at];
  for (uint32_t length = 2 + pl_random_below(random, LONGEST_SEGMENT - 1); length--;
       at = t->next[at])
    if (!t->marks[at] && PUSH(t->neighbourhood->ctx, t->chosen, at)) t->marks[at] = IS_CHOSEN;
}

static void choose(segments *t, uint64_t *random, size_t size) {
  const uint32_t count = t->successors.count, seed = pl_random_below(random, count);
  choose_segment(t, random, seed);
  for (size_t tries = 0;
       t->chosen.size < size && tries < size && pl_tick(t->neighbourhood->ctx, 10); tries++) {
    uint32_t nearest = seed;
    int64_t least = INT64_MAX;
    for (uint32_t i = 0; i < MAX(SAMPLES, count / size); i++) {
      const uint32_t other = pl_random_below(random, count);
      const int64_t own = t->marks[other] ? INT64_MAX : distance(t, seed, other);
      if (own < least) nearest = other;
      least = MIN(least, own);
    }
    choose_segment(t, random, nearest);
  }
}

static bool has_offset(const context *ctx, const variable_info *v, int64_t offset) {
  const node *const n = pl_node(ctx, v->variable);
  if (offset < v->least || offset > v->most) return false;
  const size_t listed = pl_offset_count(n), rank = pl_rank(pl_offsets(n), listed, (uint64_t)offset);
  return !offset || !listed || (rank < listed && pl_offsets(n)[rank] == (uint64_t)offset);
}

static void free_successors(segments *t, uint32_t index) {
  neighbourhood *const n = t->neighbourhood;
  int64_t *const offsets = NEW(n->ctx, int64_t, t->chosen.size + 1);
  for (size_t i = 0; offsets && i < t->chosen.size && pl_tick(n->ctx, t->chosen.size); i++) {
    const integer own = successor_of(t, t->chosen.at[i]);
    const variable_info *const v = pl_info_of(&n->structure, own.atom);
    if (!v || v->role != VARIABLE_SUCCESSOR || v->owner != index || v->place != t->chosen.at[i])
      continue;
    size_t count = 0;
    for (size_t k = 0; k < t->chosen.size; k++) {
      offsets[count] = t->next[t->chosen.at[k]] + 1 - own.low;
      count += has_offset(n->ctx, v, offsets[count]);
    }
    const integer domain = pl_integer_among(n->ctx, offsets, count, NULL);
    pl_free_variable(n, (uint32_t)(v - n->structure.variables.at), &domain);
  }
  pl_free(n->ctx, offsets);
}

// The variables of other roles that depend on the tour, such as its inverse, are all freed.
static void free_linked(segments *t, uint32_t index) {
  neighbourhood *const n = t->neighbourhood;
  for (size_t i = 0; i < t->chosen.size && pl_tick(n->ctx, LINKED_REACH); i++) {
    for (uint32_t k = 0, after = t->chosen.at[i], before = after; k < LINKED_REACH;
         k++, after = t->next[after], before = t->previous[before]) {
      t->marks[after] |= IS_NEAR;
      t->marks[before] |= IS_NEAR;
    }
  }
  for (uint32_t i = 0; i < n->structure.variables.size && pl_tick(n->ctx, 1); i++) {
    const variable_info *const v = &n->structure.variables.at[i];
    if (v->role == VARIABLE_INVERSE ||
        (v->role == VARIABLE_LINKED && v->owner == index && t->marks[v->place]))
      pl_free_variable(n, i, NULL);
  }
}

static bool read_tour(segments *t) {
  const neighbourhood *const n = t->neighbourhood;
  for (uint32_t i = 0; i < t->successors.count; i++) {
    const uint32_t next = (uint32_t)(pl_evaluate_integer(n->base, successor_of(t, i)) - 1);
    if (!pl_ok(n->ctx)) return false;
    t->next[i] = next;
    t->previous[next] = i;
  }
  return true;
}

static void free_segments(neighbourhood *n, uint64_t *random, size_t size) {
  const uint32_t index = pl_random_below(random, n->structure.tours.size);
  const item_run run = n->structure.tours.at[index].successors;
  uint32_t *const both = NEW(n->ctx, uint32_t, 2 * (size_t)run.count);
  segments t = {n, run, both, both ? both + run.count : NULL, NEW(n->ctx, uint8_t, run.count)};
  if (both && t.marks && read_tour(&t)) {
    choose(&t, random, size);
    if (pl_ok(n->ctx)) free_successors(&t, index);
    if (pl_ok(n->ctx)) free_linked(&t, index);
  }
  pl_free(n->ctx, both);
  pl_free(n->ctx, t.marks);
  RELEASE(n->ctx, t.chosen);
}

static bool has_tours(const structure *s) { return s->tours.size; }

const submodel_generator pl_route_segments = {has_tours, free_segments};
