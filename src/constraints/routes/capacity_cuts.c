// Rounded capacity inequalities (Laporte, Nobert and Desrochers, 1985). A set S of visits whose
// demand needs k vehicles is covered by at least k paths, so it has at most |S| - k arcs
// inside. Violated sets are found greedily: from each visit, the set grows by whichever visit is
// most strongly joined to it.
//
// The operands are a `network` of the visits and the arcs between them. Each visit's offset is its
// least demand, and that of one further node is the greatest capacity. Nothing is propagated.
#include "constraints/circuit/separator.h"
#include "constraints/routes/routes.h"
#include "lcg/propagator.h"

// The search is cubic, and beyond this many visits no LP ends in a proof.
enum { MOST_VISITS = 100 };

typedef struct {
  separator cuts;
  network net;
  uint32_t visits;
  double *flows;    // These are by pair of visits, with both directions added.
  double *joined;   // This is each visit's flow to the set.
  uint32_t *rank;   // This says when a visit joined the set, from 1.
  uint64_t *hashes; // These are of the sets that have given a cut.
} growth;

typedef struct {
  uint32_t size;
  int64_t paths;
  uint64_t hash;
  double violation;
} visit_set;

// Returns the most violated of the sets that grow from the visit.
static visit_set grow(const growth *g, uint32_t next) {
  const wide capacity = g->net.node[g->visits].offset;
  visit_set best = {0}, own = {0};
  wide demand = 0;
  double inside = 0;
  for (uint32_t i = 0; i < g->visits; i++) g->joined[i] = g->rank[i] = 0;
  while (own.size < g->visits) {
    const uint32_t added = next;
    g->rank[added] = ++own.size;
    inside += g->joined[added];
    demand += g->net.node[added].offset;
    own.hash += pl_mix(added + 1);
    own.paths = (int64_t)MIN(pl_ceiling_divide(demand, capacity), own.size);
    own.violation = inside - own.size + (double)own.paths;
    if (own.violation > best.violation) best = own;
    for (uint32_t i = 0; i < g->visits; i++) {
      if (g->rank[i]) continue;
      g->joined[i] += g->flows[added * g->visits + i];
      if (next == added || g->joined[i] > g->joined[next]) next = i;
    }
  }
  return best;
}

static void cut_off(growth *g, visit_set set) {
  separator *const s = &g->cuts;
  for (size_t i = 0; i < s->added; i++)
    if (g->hashes[i] == set.hash) return;
  g->hashes[s->added] = set.hash;
  for (lp_edge *e = s->edges.at; e < s->edges.at + s->edges.size; e++)
    e->weight = g->rank[e->from] <= set.size && g->rank[e->to] <= set.size ? -1 : 0;
  pl_add_edge_cut(s, set.paths - set.size);
}

static size_t separate(polytope *p, const constraint *r) {
  context *const ctx = p->theory->ctx;
  growth g = {.net = pl_network(&p->theory->own, r)};
  g.visits = g.net.nodes - 1;
  if (!pl_open_separator(&g.cuts, p, g.net)) return pl_close_separator(&g.cuts);
  g.flows = TAKE(ctx, g.cuts.memory, double, (size_t)g.visits *g.visits);
  g.joined = TAKE(ctx, g.cuts.memory, double, g.visits);
  g.rank = TAKE(ctx, g.cuts.memory, uint32_t, g.visits);
  g.hashes = TAKE(ctx, g.cuts.memory, uint64_t, g.visits);
  for (size_t i = 0; i < g.cuts.edges.size && pl_ok(ctx); i++) {
    const lp_edge e = g.cuts.edges.at[i];
    g.flows[e.to * g.visits + e.from] = g.flows[e.from * g.visits + e.to] += e.value;
  }
  for (uint32_t seed = 0; seed < g.visits && pl_ok(ctx) && pl_tick(ctx, g.visits * g.visits / 4);
       seed++) {
    const visit_set set = grow(&g, seed);
    if (set.violation >= LEAST_CUT_VIOLATION) cut_off(&g, set);
  }
  return pl_close_separator(&g.cuts);
}

static void prepare(UNUSED theory *t, UNUSED uint32_t index) {}
static bool propagate(UNUSED theory *t, UNUSED uint32_t index) { return true; }
static bool notify(UNUSED theory *t, UNUSED uint32_t index, UNUSED uint32_t tag) { return false; }

static const propagator_kind capacity_cuts = {
    PRIORITY_LOW, prepare, propagate, notify, .separate = separate, .is_boolean = true};

// Returns false if a demand can be negative, or if one vehicle can carry those of all the visits
// that are certainly present.
static bool push_nodes(context *ctx, const node *n, const fleet_shape *f, operand_array *out) {
  wide total = 0, capacity = 0;
  for (uint32_t i = 0; i < f->visits; i++) {
    const int64_t demand = pl_operand(n, pl_of_visit(i, VISIT_DEMAND)).low;
    const bool is_certain = pl_operand(n, pl_of_visit(i, VISIT_PRESENT)).low > 0;
    if (demand < 0) return false;
    total += is_certain ? demand : 0;
    PUSH(ctx, *out, (operand){VIEW_ZERO, LIT_TRUE, is_certain ? demand : 0});
  }
  for (uint32_t v = 0; v < f->vehicles; v++)
    capacity = MAX(capacity, pl_high(ctx, pl_operand(n, pl_of_vehicle(f, v, VEHICLE_CAPACITY))));
  return PUSH(ctx, *out, (operand){VIEW_ZERO, LIT_TRUE, capacity}) && capacity && total > capacity;
}

void pl_post_capacity_cuts(translator *t, const node *n, lit guard) {
  context *const ctx = pl_context_of(t);
  const fleet_shape f = pl_shape_of_routes(ctx, n);
  operand_array operands = {0};
  PUSH(ctx, operands, pl_network_header(f.visits + 1, 0, true));
  if (f.visits <= MOST_VISITS && push_nodes(ctx, n, &f, &operands)) {
    for (uint32_t from = 0; from < f.visits; from++) {
      for (uint32_t to = 0; to < f.visits && pl_tick(ctx, 5); to++) {
        const ref is_next = pl_has_value(ctx, pl_operand(n, pl_of_visit(from, VISIT_NEXT)), to + 1);
        if (from == to || pl_is_false(is_next)) continue;
        pl_survey(t->encoder, is_next);
        const lit own = pl_equivalent(t->encoder, is_next);
        PUSH(ctx, operands, (operand){VIEW_ZERO, own, pl_pair(from, to)});
      }
    }
    pl_post(t, pl_global_shape(&capacity_cuts, guard, true, 0), &operands);
  }
  RELEASE(ctx, operands);
}
