#include "lp/cliques.h"

#include "base/task.h"
#include "base/tuning.h"
#include "lp/simplex.h"

void pl_note_conflict(const simplex *lp, conflict_graph *g, const entry *entries, size_t size,
                      int64_t bound) {
  uint32_t falsified[2];
  for (size_t i = 0; i < 2; i++) {
    if (size != 2 || lp->columns[entries[i].index].span != 1 ||
        pl_magnitude(entries[i].coefficient) != 1)
      return;
    falsified[i] = 2 * entries[i].index + (entries[i].coefficient > 0);
    bound += entries[i].coefficient < 0;
  }
  if (bound == 1) APPEND(lp->ctx, g->edges, falsified, 2);
}

static bool index_edges(const simplex *lp, conflict_graph *g) {
  const size_t literals = 2 * (size_t)lp->width;
  if (!EXTEND(lp->ctx, g->starts, literals + 1) || !EXTEND(lp->ctx, g->hits, literals) ||
      !EXTEND(lp->ctx, g->neighbours, g->edges.size))
    return false;
  for (size_t i = 0; i < g->edges.size; i++) g->starts.at[g->edges.at[i]]++;
  for (size_t l = 0; l < literals; l++) g->starts.at[l + 1] += g->starts.at[l];
  for (size_t i = g->edges.size; i--;)
    g->neighbours.at[--g->starts.at[g->edges.at[i]]] = g->edges.at[i ^ 1U];
  return pl_tick_within(lp->ctx, g->edges.size + literals / 4);
}

static double value_of(const simplex *lp, uint32_t l) {
  const double value = pl_column_value(lp, l / 2);
  return l % 2 ? 1 - value : value;
}

// Makes the literal a member. The first member lists the candidates, the most nearly true first.
static void join(simplex *lp, conflict_graph *g, uint32_t l, int64_t *bound) {
  const uint32_t members = (uint32_t)g->row.size;
  for (uint32_t i = g->starts.at[l]; i < g->starts.at[l + 1]; i++) {
    const uint32_t other = g->neighbours.at[i];
    if (g->hits.at[other] != members) continue;
    g->hits.at[other]++;
    if (!members)
      PUSH(lp->ctx, g->candidates,
           (keyed){(uint64_t)(1e6 * MAX(1 - value_of(lp, other), 0)), other});
  }
  PUSH(lp->ctx, g->row, (entry){.index = l / 2, .coefficient = l % 2 ? 1 : -1});
  *bound += l % 2;
  pl_tick_within(lp->ctx, 1 + (g->starts.at[l + 1] - g->starts.at[l]) / 2);
}

// Grows a clique greedily from one literal, and adds it if it is violated.
static bool add_clique(simplex *lp, conflict_graph *g, uint32_t first, uint8_t *is_covered) {
  const double needed = 1 + pl_tuning(lp->ctx)->lp.least_cut_depth;
  double total = value_of(lp, first);
  int64_t bound = -1;
  g->candidates.size = g->row.size = 0;
  join(lp, g, first, &bound);
  pl_sort_within(lp->ctx, g->candidates.at, g->candidates.size);
  for (size_t i = 0; i < g->candidates.size && pl_ok(lp->ctx); i++) {
    const uint32_t next = (uint32_t)g->candidates.at[i].value;
    if (g->hits.at[next] != g->row.size) continue;
    if (value_of(lp, next) <= 0 && total < needed) break;
    total += value_of(lp, next);
    join(lp, g, next, &bound);
  }
  for (size_t i = 0; i < g->candidates.size; i++) g->hits.at[g->candidates.at[i].value] = 0;
  if (!pl_tick(lp->ctx, 3 * g->candidates.size) || total < needed) return false;

  for (const entry *e = g->row.at; e < g->row.at + g->row.size; e++)
    is_covered[2 * e->index + (e->coefficient > 0)] = true;
  lp_row *const added = pl_simplex_add_row(lp, g->row.at, g->row.size, bound);
  if (added) added->is_new_cut = true;
  return added;
}

// One clique makes many others redundant, so a literal starts none once it is in one.
size_t pl_add_clique_cuts(simplex *lp, conflict_graph *g) {
  if (!g->edges.size || (!g->starts.size && !index_edges(lp, g))) return 0;
  uint8_t *const is_covered = NEW(lp->ctx, uint8_t, 2 * (size_t)lp->width);
  size_t added = 0;
  for (uint32_t l = 0; l < 2 * lp->width && pl_ok(lp->ctx) && pl_tick(lp->ctx, l % 2); l++)
    if (!is_covered[l] && g->starts.at[l + 1] > g->starts.at[l] &&
        value_of(lp, l) > pl_tuning(lp->ctx)->lp.least_cut_depth)
      added += add_clique(lp, g, l, is_covered);
  pl_free(lp->ctx, is_covered);
  return added;
}

void pl_conflict_graph_free(context *ctx, conflict_graph *g) {
  RELEASE(ctx, g->edges, g->starts, g->neighbours, g->hits, g->candidates);
  RELEASE(ctx, g->row);
}
