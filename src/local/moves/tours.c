// Moves on a tour. Each joins a node to one of its nearest neighbours: Or-opt, 2-opt, the exchange
// of segments or of the tails of two routes, and a 3-opt that reverses nothing.
#include "local/moves/insertion.h"

#include <math.h>

enum {
  LONGEST_SEGMENT = 3, // Or (1976) moves this many nodes at most.
  LONGEST_TAIL = 1000, // A longer route is not searched for its end.
  DEPOT_ONE_IN = 12,   // The neighbour lists have no depots, so they are drawn this often.
  LONGEST_STRING = 10, // These two are as in Christiaens and Vanden Berghe (2020), where about...
  MOST_STRINGS = 3,    // ...ten nodes are removed on average.
};

typedef struct {
  mover *mover;
  invariant_graph *graph;
  const tour *tour;
  uint32_t a, b; // The move is to make the arc from the first to the second.
} joining;

static uint32_t next(const joining *j, uint32_t stop) {
  return pl_next_node(j->graph, j->tour, stop);
}
static uint32_t previous(const joining *j, uint32_t stop) {
  return pl_previous_node(j->graph, j->tour, stop);
}
static void join(const joining *j, uint32_t from, uint32_t to) {
  pl_set_arc(j->graph, j->tour, from, to);
}
static bool is_visited(const joining *j, uint32_t stop) {
  return pl_is_visited(j->graph, j->tour, stop);
}

// Nearer neighbours are drawn more often.
static uint32_t neighbour_of(mover *m, const tour *t, uint32_t stop) {
  const uint32_t degree = t->degrees[stop];
  if (t->depots.size && !pl_draw(m, DEPOT_ONE_IN)) return t->depots.at[pl_draw(m, t->depots.size)];
  if (!degree) return pl_draw(m, t->size);
  return t->neighbours[(size_t)stop * NEIGHBOURS + pl_draw_scale(m, degree) - 1];
}

// Returns whether both nodes are on the cycle, and the arc is not.
static bool choose_arc(mover *m, target t, joining *j) {
  const tour *const own = &m->model->tours.at[t.decision->owner];
  *j = (joining){m, m->graph, own, t.decision->place};
  j->b = t.change ? next(j, j->a) + (uint32_t)t.change : neighbour_of(m, own, j->a);
  assert(j->b < own->size);
  if (!t.change && !t.decision->values && pl_draw(m, 2))
    *j = (joining){m, m->graph, own, j->b, j->a};
  m->graph->steps += 8;
  return j->a != j->b && is_visited(j, j->a) && is_visited(j, j->b) && next(j, j->a) != j->b;
}

// Returns the last node of a segment of up to `length` nodes, which ends before a depot or
// `barrier`.
static uint32_t extend(const joining *j, uint32_t first, uint64_t length, uint32_t barrier,
                       bool backwards) {
  uint32_t last = first;
  while (--length) {
    const uint32_t further = backwards ? previous(j, last) : next(j, last);
    if (further == barrier || j->tour->is_depot[further]) break;
    last = further;
    j->graph->steps++;
  }
  return last;
}

// Turns round the arcs from `first` to `last`.
static void turn(const joining *j, uint32_t first, uint32_t last) {
  for (uint32_t at = first, after = next(j, first); at != last;) {
    const uint32_t further = next(j, after);
    join(j, after, at);
    at = after;
    after = further;
  }
}

// The segment goes after `place`, which is neither in it nor just before it.
static void move_segment(const joining *j, uint32_t first, uint32_t last, uint32_t place,
                         bool turns) {
  const uint32_t before = previous(j, first), after = next(j, last), behind = next(j, place);
  if (turns) turn(j, first, last);
  join(j, before, after);
  join(j, place, turns ? last : first);
  join(j, turns ? first : last, behind);
}

static bool or_opt(mover *m, target t) {
  joining j;
  if (!choose_arc(m, t, &j)) return false;
  const uint64_t length = pl_draw_scale(m, LONGEST_SEGMENT);
  const bool turns = length > 1 && !pl_draw(m, 3), moves_head = pl_draw(m, 2);
  const uint32_t own = moves_head ? j.b : j.a, place = moves_head ? j.a : previous(&j, j.b);
  const bool backwards = turns == moves_head;
  const uint32_t end = extend(&j, own, length, moves_head ? j.a : j.b, backwards);
  const uint32_t first = backwards ? end : own, last = backwards ? own : end;
  if (place == last || next(&j, place) == first) return false;
  move_segment(&j, first, last, place, turns);
  return true;
}

// The nodes after `a` trade places with those from `b` on. With long segments, that is 2-opt*.
static bool exchange(mover *m, target t, bool of_tails) {
  joining j;
  if (!choose_arc(m, t, &j) || (of_tails && j.tour->depots.size < 2)) return false;
  const uint32_t c = next(&j, j.a), before_b = previous(&j, j.b);
  const bool has_own = !j.tour->is_depot[c], has_other = !j.tour->is_depot[j.b];
  const uint32_t own_last =
      extend(&j, c, of_tails ? LONGEST_TAIL : pl_draw_scale(m, LONGEST_SEGMENT), j.b, false);
  const uint32_t other_last =
      extend(&j, j.b, of_tails ? LONGEST_TAIL : pl_draw_scale(m, LONGEST_SEGMENT), j.a, false);
  if (has_other && (!has_own || own_last == before_b)) {
    move_segment(&j, j.b, other_last, j.a, false);
  } else if (has_own && !has_other && own_last != before_b) {
    move_segment(&j, c, own_last, before_b, false);
  } else if (has_own && has_other) {
    const uint32_t after_own = next(&j, own_last), after_other = next(&j, other_last);
    join(&j, j.a, j.b);
    join(&j, other_last, after_own);
    join(&j, before_b, c);
    join(&j, own_last, after_other);
  } else {
    return false;
  }
  return true;
}

static bool exchange_segments(mover *m, target t) { return exchange(m, t, false); }
static bool exchange_tails(mover *m, target t) { return exchange(m, t, true); }

// A long reversal is dear, so the move is first judged as if arcs cost the same both ways.
static bool two_opt(mover *m, target t) {
  joining j;
  if (!choose_arc(m, t, &j)) return false;
  if (pl_draw(m, 2)) j = (joining){m, j.graph, j.tour, previous(&j, j.a), previous(&j, j.b)};
  const uint32_t c = next(&j, j.a), d = next(&j, j.b);
  if (d == j.a || j.graph->now.energy[0] + pl_probe_arc(j.graph, j.tour, j.a, j.b) +
                          pl_probe_arc(j.graph, j.tour, d, c) -
                          pl_probe_arc(j.graph, j.tour, d, j.b) >
                      m->limit)
    return false;

  // Either side of the cycle can be turned, and the shorter one is.
  uint32_t one = c, other = d;
  for (; one != j.b && other != j.a; j.graph->steps++) {
    one = next(&j, one);
    other = next(&j, other);
  }
  if (one != j.b) j = (joining){m, j.graph, j.tour, j.b, j.a};
  const uint32_t first = next(&j, j.a), after = next(&j, j.b);
  turn(&j, first, j.b);
  join(&j, j.a, j.b);
  join(&j, first, after);
  return true;
}

// A segment of any length moves. Its last node is a neighbour of the node that it comes before.
static bool three_opt(mover *m, target t) {
  joining j;
  if (!choose_arc(m, t, &j)) return false;
  const uint32_t c = next(&j, j.a), last = neighbour_of(m, j.tour, c), before = previous(&j, j.b);
  if (last == j.a || last == c || last == before || !is_visited(&j, last) ||
      j.graph->now.energy[0] + pl_probe_arc(j.graph, j.tour, j.a, j.b) +
              pl_probe_arc(j.graph, j.tour, last, c) +
              pl_probe_arc(j.graph, j.tour, before, next(&j, last)) >
          m->limit)
    return false;
  for (uint32_t at = j.b; at != last; at = next(&j, at), j.graph->steps++)
    if (at == j.a) return false;
  move_segment(&j, j.b, last, j.a, false);
  return true;
}

static void remove_string(const joining *j, uint32_t around, uint64_t length) {
  mover *const m = j->mover;
  uint32_t at = extend(j, around, 1 + pl_draw(m, length), around, true);
  while (length-- && !j->tour->is_depot[at] && next(j, at) != previous(j, at) &&
         PUSH(j->graph->ctx, m->nodes, at)) {
    const uint32_t after = next(j, at);
    join(j, previous(j, at), after);
    join(j, at, at);
    at = after;
  }
}

// Strings of nodes near the target are removed, and each is put back where it costs least. In a
// partial tour, the nodes nearby that were left out get their chance too.
static bool ruin_and_recreate(mover *m, target t) {
  const joining j = {m, m->graph, &m->model->tours.at[t.decision->owner], t.decision->place};
  const uint32_t *const near = j.tour->neighbours + (size_t)j.a * NEIGHBOURS;
  const uint64_t longest = pl_draw_scale(m, LONGEST_STRING);
  m->nodes.size = 0;
  if (!is_visited(&j, j.a)) PUSH(j.graph->ctx, m->nodes, j.a);
  for (uint32_t i = 0; j.tour->is_partial && i < j.tour->degrees[j.a] && m->nodes.size < longest;
       i++)
    if (!is_visited(&j, near[i]) && pl_draw(m, 2)) PUSH(j.graph->ctx, m->nodes, near[i]);
  for (uint32_t i = 0, strings = 1 + pl_draw(m, MOST_STRINGS); strings && i <= j.tour->degrees[j.a];
       i++) {
    const uint32_t stop = i ? near[i - 1] : j.a;
    if (!is_visited(&j, stop) || j.tour->is_depot[stop]) continue;
    remove_string(&j, stop, 1 + pl_draw(m, longest));
    strings--;
  }
  pl_shuffle(m, m->nodes.at, m->nodes.size);
  const bool are_optional = j.tour->is_partial && pl_draw(m, 2); // Some may pay only together.
  bool goes_on = m->nodes.size && pl_settle(j.graph, INFINITY);
  for (size_t i = 0; i < m->nodes.size && goes_on; i++)
    goes_on = pl_insert_node(m, j.tour, m->nodes.at[i], are_optional);
  return goes_on;
}

// In a partial tour, a node leaves the cycle or joins it beside a neighbour. One that joins may
// push another node off.
static bool add_or_drop(mover *m, target t) {
  const joining j = {m, m->graph, &m->model->tours.at[t.decision->owner], t.decision->place};
  if (!j.tour->is_partial) return false;
  uint32_t leaving = j.a;
  if (!is_visited(&j, j.a)) {
    const uint32_t near = neighbour_of(m, j.tour, j.a);
    if (!is_visited(&j, near)) return false;
    pl_put_after(j.graph, j.tour, j.a, pl_draw(m, 2) ? near : previous(&j, near));
    if (pl_draw(m, 2)) return true;
    leaving = pl_draw(m, 2) ? near : pl_draw(m, j.tour->size);
  }
  m->nodes.size = 0;
  if (is_visited(&j, leaving)) remove_string(&j, leaving, pl_draw_scale(m, LONGEST_SEGMENT));
  return m->nodes.size;
}

const move_kind pl_tour_moves[TOUR_MOVES] = {
    {DECISION_SUCCESSOR, add_or_drop},       {DECISION_SUCCESSOR, or_opt},
    {DECISION_SUCCESSOR, exchange_segments}, {DECISION_SUCCESSOR, exchange_tails},
    {DECISION_SUCCESSOR, two_opt},           {DECISION_SUCCESSOR, three_opt},
    {DECISION_SUCCESSOR, ruin_and_recreate}};
