#include "constraints/circuit/separator.h"

static bool is_root_fact(const theory *t, lit l) {
  return l == LIT_TRUE ||
         (pl_is_known(t, l) && (!t->levels.size || t->booleans.at[pl_variable(l)].before.literals <
                                                       t->levels.at[0].start.literals));
}

// A cut stays valid without an edge that the LP lacks, but not without a loop. Returns false if a
// loop is lacking.
static bool list_edges(separator *s, const polytope *p, network net) {
  const theory *const t = p->theory;
  for (uint32_t i = 0; i < net.nodes + net.edges; i++) {
    const bool is_loop = i < net.nodes;
    const lit l = pl_flip_if(net.node[i].condition, is_loop);
    const uint32_t variable = pl_variable(t->booleans.at[pl_variable(l)].as_integer);
    lp_edge e = {is_loop ? i : pl_from(&net.node[i]), is_loop ? i : pl_to(&net.node[i])};
    if (is_root_fact(t, pl_not(l))) continue;
    if (is_root_fact(t, l)) {
      e.value = e.constant = 1;
    } else if (variable < p->column_of.size && p->column_of.at[variable]) {
      e = (lp_edge){e.from, e.to, p->column_of.at[variable] - 1, pl_negated(l) ? -1 : 1,
                    (int8_t)pl_negated(l)};
      e.value = e.constant + e.sign * pl_column_value(s->lp, e.column);
    } else if (is_loop) {
      return false;
    }
    if (is_loop) s->skipped[i] = e.value;
    if (e.sign || e.constant) PUSH(t->ctx, s->edges, e);
  }
  return pl_tick(t->ctx, net.edges / 4 + 2 * s->edges.size) && pl_ok(t->ctx);
}

bool pl_open_separator(separator *s, polytope *p, network net) {
  context *const ctx = p->theory->ctx;
  *s = (separator){&p->lp, net.nodes};
  s->skipped = TAKE(ctx, s->memory, double, s->nodes);
  s->sums = TAKE(ctx, s->memory, int64_t, p->lp.width);
  return pl_ok(ctx) && list_edges(s, p, net);
}

void pl_add_edge_cut(separator *s, int64_t bound) {
  context *const ctx = s->lp->ctx;
  double violation = (double)bound;
  s->row.size = 0;
  for (const lp_edge *e = s->edges.at; e < s->edges.at + s->edges.size; e++) {
    bound -= e->weight * e->constant;
    violation -= e->weight * e->value;
    if (!e->weight || !e->sign || !PUSH(ctx, s->row, (entry){.index = e->column})) continue;
    s->sums[e->column] += e->weight * e->sign;
  }

  size_t kept = 0;
  for (size_t i = 0; i < s->row.size; i++) {
    const uint32_t column = s->row.at[i].index;
    if (s->sums[column]) s->row.at[kept++] = (entry){column, .coefficient = s->sums[column]};
    s->sums[column] = 0;
  }
  if (!pl_tick(ctx, s->edges.size) || !pl_ok(ctx) || violation < LEAST_CUT_VIOLATION || !kept)
    return;
  pl_simplex_add_row(s->lp, s->row.at, kept, bound);
  s->added++;
}

size_t pl_close_separator(separator *s) {
  pl_pool_free(s->lp->ctx, &s->memory);
  RELEASE(s->lp->ctx, s->edges, s->row);
  return s->added;
}
