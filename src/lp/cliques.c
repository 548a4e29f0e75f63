#include "lp/cliques.h"

#include "base/task.h"
#include "base/tuning.h"
#include "lp/simplex.h"

#include <math.h>

// Growing a clique takes the square of its sets' sizes, and a longer row is seldom extended.
enum { LARGEST_SET = 100 };

static bool is_fixed(const simplex *lp, uint32_t l) {
  const lp_column *const c = &lp->columns[l / 2];
  return l % 2 ? c->high <= 0 : c->low > 0;
}

// The literal that takes from its row's slack.
static uint32_t literal_in(entry e) { return 2 * e.index + (e.coefficient > 0); }

// Whether any two literals but the guard, which may be null, break the row once the guard is true.
static bool allows_one(const entry *entries, size_t size, int64_t bound, const entry *guard) {
  wide slack = -(wide)bound, lightest = INT64_MAX;
  for (size_t i = 0; i < size; i++) {
    const entry *const e = &entries[i];
    const int64_t coefficient = e->coefficient;
    slack += e == guard ? MIN(coefficient, 0) : MAX(coefficient, 0);
    if (e != guard) lightest = MIN(lightest, pl_magnitude(coefficient));
  }
  return size >= (guard ? 3 : 2) && 2 * lightest > slack;
}

void pl_note_conflict(const simplex *lp, conflict_graph *g, const entry *entries, size_t size,
                      int64_t bound) {
  assert(!g->is_indexed);
  if (size > LARGEST_SET) return;
  const entry *guard = NULL;
  for (const entry *e = entries; e < entries + size; e++) {
    if (lp->columns[e->index].span != 1) return;
    if (is_fixed(lp, literal_in(*e)) &&
        (!guard || pl_magnitude(e->coefficient) >= pl_magnitude(guard->coefficient)))
      guard = e;
  }
  if (allows_one(entries, size, bound, NULL))
    guard = NULL;
  else if (!guard || !allows_one(entries, size, bound, guard))
    return;

  at_most_one set = {(uint32_t)g->members.size, 0, guard ? literal_in(*guard) : UNGUARDED};
  for (const entry *e = entries; e < entries + size; e++)
    if (e != guard) set.size += PUSH(lp->ctx, g->members, literal_in(*e));
  PUSH(lp->ctx, g->sets, set);
}

static bool index_sets(const simplex *lp, conflict_graph *g) {
  const size_t literals = 2 * (size_t)lp->width;
  if (!EXTEND(lp->ctx, g->starts, literals + 1) || !EXTEND(lp->ctx, g->hits, literals) ||
      !EXTEND(lp->ctx, g->has_pair, literals) || !EXTEND(lp->ctx, g->occurrences, g->members.size))
    return false;
  for (size_t i = 0; i < g->members.size; i++) g->starts.at[g->members.at[i]]++;
  for (size_t l = 0; l < literals; l++) g->starts.at[l + 1] += g->starts.at[l];
  for (uint32_t i = (uint32_t)g->sets.size; i--;) {
    const at_most_one set = g->sets.at[i];
    for (const uint32_t *l = g->members.at + set.first; l < g->members.at + set.first + set.size;
         l++) {
      g->occurrences.at[--g->starts.at[*l]] = i;
      g->has_pair.at[*l] |= set.size == 2;
    }
  }
  g->is_indexed = true;
  return pl_tick_within(lp->ctx, g->members.size + literals / 4);
}

static double value_of(const simplex *lp, uint32_t l) {
  const double value = pl_column_value(lp, l / 2);
  return l % 2 ? 1 - value : value;
}

static bool is_in_force(const simplex *lp, at_most_one set) {
  return set.guard == UNGUARDED || is_fixed(lp, set.guard);
}

// Makes the literal a member. The first member lists the candidates, the most nearly true first. It
// takes them from its binary clauses, since a longer set would as a rule lead to a row that is
// known.
static void join(simplex *lp, conflict_graph *g, uint32_t l, int64_t *bound) {
  const uint32_t members = (uint32_t)g->row.size;
  size_t work = 2;
  for (uint32_t i = g->starts.at[l]; i < g->starts.at[l + 1]; i++) {
    const at_most_one set = g->sets.at[g->occurrences.at[i]];
    if (!members && set.size > 2) continue;
    work += set.size - 1;
    for (uint32_t k = 0; k < set.size && is_in_force(lp, set); k++) {
      const uint32_t other = g->members.at[set.first + k];
      if (other == l || g->hits.at[other] != members) continue;
      g->hits.at[other]++;
      if (!members)
        PUSH(lp->ctx, g->candidates,
             (keyed){(uint64_t)(1e6 * MAX(1 - value_of(lp, other), 0)), other});
    }
  }
  PUSH(lp->ctx, g->row, (entry){.index = l / 2, .coefficient = l % 2 ? 1 : -1});
  *bound += l % 2;
  pl_tick_within(lp->ctx, work / 2);
}

// Appends the guard of each set that has two members of the clique, with a coefficient that lifts
// the cut where that guard is false. Returns false if a guard's column is a member too.
static bool add_guards(simplex *lp, conflict_graph *g, int64_t *bound) {
  enum { MEMBER = 1, GUARD = 2 }; // `hits` is all zeros between two cliques, and holds these here
  const size_t size = g->row.size;
  bool is_apart = true;
  for (size_t i = 0; i < size; i++) g->hits.at[literal_in(g->row.at[i])] = MEMBER;
  for (size_t i = 0; i < size; i++) {
    const uint32_t l = literal_in(g->row.at[i]);
    for (uint32_t k = g->starts.at[l]; k < g->starts.at[l + 1]; k++) {
      const at_most_one set = g->sets.at[g->occurrences.at[k]];
      if (set.guard == UNGUARDED || !is_in_force(lp, set) || g->hits.at[set.guard] == GUARD)
        continue;
      size_t inside = 0;
      for (uint32_t m = 0; m < set.size; m++)
        inside += g->hits.at[g->members.at[set.first + m]] == MEMBER;
      if (inside < 2) continue;
      const int64_t lift = (int64_t)size - 1;
      is_apart = is_apart && !g->hits.at[set.guard] && !g->hits.at[set.guard ^ 1U];
      if (is_apart && PUSH(lp->ctx, g->row,
                           (entry){set.guard / 2, .coefficient = set.guard % 2 ? lift : -lift}))
        g->hits.at[set.guard] = GUARD;
      *bound -= set.guard % 2 ? 0 : lift;
    }
    pl_tick_within(lp->ctx, (g->starts.at[l + 1] - g->starts.at[l]) / 2);
  }
  for (size_t i = 0; i < g->row.size; i++) g->hits.at[literal_in(g->row.at[i])] = 0;
  return is_apart && pl_ok(lp->ctx);
}

// Grows a clique greedily from one literal, into `row` and `*bound`. Returns whether its values add
// up to `needed`, and stops as soon as they cannot.
static bool grow_clique(simplex *lp, conflict_graph *g, uint32_t first, double needed,
                        int64_t *bound) {
  double total = value_of(lp, first);
  *bound = -1;
  g->candidates.size = g->row.size = 0;
  join(lp, g, first, bound);
  pl_sort_within(lp->ctx, g->candidates.at, g->candidates.size);
  for (size_t i = 0; i < g->candidates.size && pl_ok(lp->ctx); i++) {
    const uint32_t next = (uint32_t)g->candidates.at[i].value;
    if (g->hits.at[next] != g->row.size) continue;
    if (value_of(lp, next) <= 0 && total < needed) break;
    total += value_of(lp, next);
    join(lp, g, next, bound);
  }
  for (size_t i = 0; i < g->candidates.size; i++) g->hits.at[g->candidates.at[i].value] = 0;
  return pl_tick(lp->ctx, 3 * g->candidates.size) && pl_ok(lp->ctx) && total >= needed;
}

// Adds the clique of a literal if it is violated.
static bool add_clique(simplex *lp, conflict_graph *g, uint32_t first, uint8_t *is_covered) {
  int64_t bound = 0;
  if (!grow_clique(lp, g, first, 1 + pl_tuning(lp->ctx)->lp.least_cut_depth, &bound)) return false;
  for (size_t i = 0; i < g->row.size; i++) is_covered[literal_in(g->row.at[i])] = true;
  if (!add_guards(lp, g, &bound)) return false;
  lp_row *const added = pl_simplex_add_row(lp, g->row.at, g->row.size, bound);
  if (added) added->is_new_cut = true;
  return added;
}

// One clique makes many others redundant, so a literal starts none once it is in one.
size_t pl_add_clique_cuts(simplex *lp, conflict_graph *g) {
  if (!g->sets.size || (!g->is_indexed && !index_sets(lp, g))) return 0;
  uint8_t *const is_covered = NEW(lp->ctx, uint8_t, 2 * (size_t)lp->width);
  size_t added = 0;
  for (uint32_t l = 0; l < 2 * lp->width && pl_ok(lp->ctx) && pl_tick(lp->ctx, l % 2); l++)
    if (!is_covered[l] && g->has_pair.at[l] &&
        value_of(lp, l) > pl_tuning(lp->ctx)->lp.least_cut_depth)
      added += add_clique(lp, g, l, is_covered);
  pl_free(lp->ctx, is_covered);
  return added;
}

bool pl_find_disjunction(simplex *lp, conflict_graph *g, uint32_t l, int64_t *bound) {
  const uint32_t off = l ^ 1U;
  if (!g->sets.size || (!g->is_indexed && !index_sets(lp, g))) return false;
  size_t pairs = 0;
  for (uint32_t i = g->starts.at[off]; i < g->starts.at[off + 1]; i++, pairs++)
    if (g->sets.at[g->occurrences.at[i]].size > 2 || pairs == LARGEST_SET) return false;
  return pairs > 1 && grow_clique(lp, g, off, -(double)INFINITY, bound) && g->row.size > 2 &&
         add_guards(lp, g, bound);
}

void pl_conflict_graph_free(context *ctx, conflict_graph *g) {
  RELEASE(ctx, g->sets, g->members, g->starts, g->occurrences, g->has_pair);
  RELEASE(ctx, g->hits, g->candidates, g->row);
}
