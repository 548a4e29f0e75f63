#include "local/violations.h"

#include "local/structure/steps.h"

// A comparison of a sum is violated by its distance. Any other formula is violated by 1.
static bool has_distance(const context *ctx, ref f) {
  return (pl_is_bound(ctx, f) || pl_is_equation(ctx, f)) &&
         pl_kind(ctx, pl_node(ctx, f)->first) != NODE_INTEGER;
}

// The sum is at least 0 where a bound holds, and is 0 where the sides of an equation are equal.
static open_sum slack_of(compiler *c, ref f) {
  const node n = *pl_node(c->ctx, f);
  const bool is_upper = n.kind == NODE_AT_LEAST && pl_is_negation(f);
  pl_compile(c, n.first);
  open_sum sum = pl_begin_sum(&c->builder, is_upper ? (wide)n.bound - 1 : -(wide)n.bound);
  pl_add_atom(c, &sum, n.first, is_upper ? -1 : 1);
  return sum;
}

static expression signed_distance(compiler *c, ref f) {
  graph_builder *const b = &c->builder;
  return pl_is_bound(c->ctx, f) ? pl_close_sum(b, slack_of(c, f))
                                : pl_scale(b, pl_sum_magnitude(b, slack_of(c, f)), -1, 0);
}

// The nearest comparison counts. Any other disjunct that holds makes up for the whole distance.
static void require_clause(compiler *c, const short_clause *clause) {
  graph_builder *const b = &c->builder;
  expression distances[LONGEST_READ_CLAUSE];
  size_t count = 0;
  for (uint32_t i = 0; i < clause->size; i++) {
    if (has_distance(c->ctx, clause->at[i]))
      distances[count++] = signed_distance(c, clause->at[i]);
    else
      pl_compile(c, clause->at[i]);
  }
  const expression nearest = count ? pl_greatest(b, distances, count) : pl_constant_expression(-1);
  const wide farthest = MAX(-pl_expression_range(b->graph, nearest).low, 0);
  open_sum sum = pl_sum_of(b, nearest);
  for (uint32_t i = 0; i < clause->size; i++)
    if (!has_distance(c->ctx, clause->at[i])) pl_add_atom(c, &sum, clause->at[i], farthest);
  pl_require_range(b, sum, 0, LARGEST_LOCAL_VALUE);
}

static void compile_children(compiler *c, const node *n) {
  for (uint32_t i = 0; i < pl_arity(n) && pl_is_building(&c->builder); i++)
    pl_compile(c, pl_child(n, i));
}

static void require_clause_set(compiler *c, ref f, const node *n) {
  const clauses list = pl_clauses_of(c->ctx, f);
  for (size_t at = 0; at < list.lits.size && pl_tick(c->ctx, 5); at = pl_next_clause(&list, at)) {
    open_sum any = pl_begin_sum(&c->builder, 0);
    for (const lit *l = list.lits.at + at; *l; l++)
      pl_add_atom(c, &any, pl_negate_if(pl_child(n, pl_variable(*l) - 1), pl_negated(*l)), 1);
    pl_require_range(&c->builder, any, 1, LARGEST_LOCAL_VALUE);
  }
}

// Returns false if the formula has no better measure than its truth.
static bool require_whole(compiler *c, ref f) {
  graph_builder *const b = &c->builder;
  const node n = *pl_node(c->ctx, f);
  const bool is_negated = pl_is_negation(f);
  compile_children(c, &n);
  open_sum sum = pl_begin_sum(b, 0);
  if (n.kind == NODE_EQUALS && is_negated) {
    pl_require_nonzero(b, slack_of(c, f));
  } else if (n.kind == NODE_EQUALS || n.kind == NODE_AT_LEAST) {
    pl_require_range(b, slack_of(c, f), 0, n.kind == NODE_EQUALS ? 0 : LARGEST_LOCAL_VALUE);
  } else if (n.kind == NODE_XOR) {
    pl_add_atom(c, &sum, n.first, 1);
    pl_add_atom(c, &sum, pl_negate_if(n.rest[0], is_negated), 1);
    pl_require_range(b, sum, 1, 1);
  } else if (n.kind == NODE_AND || n.kind == NODE_ALL) {
    for (uint32_t i = 0; i < pl_arity(&n) && pl_tick(c->ctx, 2); i++)
      pl_add_atom(c, &sum, pl_negate(pl_child(&n, i)), 1);
    pl_require_range(b, sum, is_negated, is_negated ? LARGEST_LOCAL_VALUE : 0);
  } else if (n.kind == NODE_GLOBAL && !is_negated) {
    pl_require_range(b, pl_sum_of(b, pl_measure_global(c, f)), -LARGEST_LOCAL_VALUE, 0);
  } else if (n.kind == NODE_CLAUSES && !is_negated) {
    require_clause_set(c, f, &n);
  } else {
    return false;
  }
  return true;
}

void pl_require_formula(compiler *c, ref f) {
  const short_clause clause = pl_read_clause(c->ctx, f);
  bool has_any_distance = false;
  for (uint32_t i = 0; i < clause.size; i++) has_any_distance |= has_distance(c->ctx, clause.at[i]);
  if (clause.size > 1 && has_any_distance)
    require_clause(c, &clause);
  else if (!require_whole(c, f))
    require_clause(c, &(short_clause){1, {f}});
}
