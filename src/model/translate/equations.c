// Lattice reformulation (Aardal, Hurkens and Lenstra, 2000). Bounds say almost nothing about
// 12223a + 12224b + 36674c = k, and miss that 2a + 4b = d contradicts d = 6c + 1. So each small
// system of equations is solved over the integers. Its variables are then also expressed in new
// ones, one for each vector of a reduced basis of the solutions, and the search branches on those.
#include "base/sort.h"
#include "base/sparse.h"
#include "base/union_find.h"
#include "model/translate/lattice.h"
#include "model/translate/steps.h"

#include <math.h>

// Equations that share variables and a condition.
typedef struct {
  context *ctx;
  program *program;
  lit condition;
  view variables[MAX_DIMENSION]; // not mirrored
  size_t count;
  wide centre[MAX_DIMENSION];
  lattice lattice;
} equation_system;

static view plain(view v) { return v & ~1U; }

// An equation that has a literal is left to the clauses. One that defines a sum's variable says
// nothing about the other variables, and would join systems that are better kept apart.
static bool is_free(const program *p, view v) {
  return !pl_is_literal(v) && p->variables.at[pl_variable(v) - 1].rank != RANK_SUM;
}

// Returns whether the second constraint bounds the same sum from the other side, at the same value.
static bool is_equation(const program *p, const constraint *a, const constraint *b) {
  if (a->kind != CONSTRAINT_INEQUALITY || b->kind != a->kind || a->size != b->size ||
      a->condition != b->condition || a->role != ROLE_ENFORCED)
    return false;
  wide total = 0;
  for (uint32_t i = 0; i < a->size; i++) {
    const linear_term x = p->terms.at[a->first + i], y = p->terms.at[b->first + i];
    if (x.weight != y.weight || x.of != pl_mirror(y.of) || !is_free(p, x.of)) return false;
    total += (wide)x.weight * pl_view_width(p, x.of);
  }
  return a->most + b->most == total;
}

// Lists the first constraint of each equation, keyed by its system.
static void list_equations(context *ctx, const program *p, size_t first, keyed_array *found) {
  index_array parents = {0};
  sparse last_use = {0}; // by variable: an equation, from 1
  for (size_t i = first; i + 1 < p->constraints.size && pl_tick(ctx, 1); i++) {
    const constraint *const r = &p->constraints.at[i];
    const uint32_t own = (uint32_t)found->size;
    if (r->size > MAX_DIMENSION || !is_equation(p, r, r + 1) || !PUSH(ctx, parents, own) ||
        !PUSH(ctx, *found, (keyed){own, i}))
      continue;
    for (uint32_t k = 0; k < r->size; k++) {
      cell *const use = pl_cell(ctx, &last_use, pl_variable(p->terms.at[r->first + k].of));
      if (use->value &&
          p->constraints.at[found->at[use->value - 1].value].condition == r->condition)
        parents.at[pl_find_root(parents.at, use->value - 1)] = pl_find_root(parents.at, own);
      use->value = pl_ok(ctx) ? own + 1 : 0;
    }
  }

  for (uint32_t i = 0; i < found->size; i++) found->at[i].key = pl_find_root(parents.at, i);
  pl_sort(ctx, found->at, found->size);
  pl_sparse_free(ctx, &last_use);
  RELEASE(ctx, parents);
}

// Returns the variable's index in the system, or MAX_DIMENSION if the system is full.
static size_t place_of(equation_system *s, view v) {
  size_t i = 0;
  while (i < s->count && s->variables[i] != plain(v)) i++;
  if (i == s->count && i < MAX_DIMENSION) s->variables[s->count++] = plain(v);
  return i;
}

// With unit weights, bounds propagation does well enough.
static bool is_worth_solving(equation_system *s, const keyed *equations, size_t count) {
  const program *const p = s->program;
  size_t heavy = 0;
  s->count = 0;
  for (size_t e = 0; e < count; e++) {
    const constraint r = p->constraints.at[equations[e].value];
    for (const linear_term *next = p->terms.at + r.first; next < p->terms.at + r.first + r.size;
         next++) {
      if (place_of(s, next->of) == MAX_DIMENSION) return false;
      heavy += next->weight > 1;
    }
  }

  for (size_t i = 0; i < s->count; i++) s->centre[i] = pl_view_width(p, s->variables[i]) / 2;
  return heavy > 1;
}

static bool impose(equation_system *s, constraint r) {
  wide weights[MAX_DIMENSION] = {0}, total = r.most;
  for (uint32_t i = 0; i < r.size; i++) {
    const linear_term next = s->program->terms.at[r.first + i];
    weights[place_of(s, next.of)] += pl_negated(next.of) ? -(wide)next.weight : next.weight;
    total -= pl_negated(next.of) ? (wide)next.weight * pl_view_width(s->program, next.of) : 0;
  }
  return pl_lattice_cut(s->ctx, &s->lattice, weights, total, s->centre);
}

// Posts that variable i is the particular solution plus each basis vector times its multiplier. A
// multiplier is a new variable minus half of its width.
static void restate(equation_system *s, size_t i, const view *steps) {
  program *const p = s->program;
  const lattice *const l = &s->lattice;
  for (wide sign = -1; sign <= 1; sign += 2) {
    constraint made = {
        .condition = s->condition, .first = (uint32_t)p->terms.size, .most = -sign * l->point[i]};
    for (size_t k = 0; k <= l->rank; k++) {
      const view v = k < l->rank ? steps[k] : s->variables[i];
      const wide weight = sign * (k < l->rank ? l->vectors[k][i] : -1), width = pl_view_width(p, v);
      made.most += (k < l->rank ? weight * (width / 2) : 0) - MIN(weight, 0) * width;
      if (weight)
        PUSH(s->ctx, p->terms,
             (linear_term){pl_mirror_if(v, weight < 0), (uint64_t)pl_magnitude(weight)});
    }
    pl_add_constraint(s->ctx, p, made);
  }
}

static void add_directions(equation_system *s) {
  const lattice *const l = &s->lattice;
  long double squares = 0, extents[MAX_DIMENSION] = {0};
  for (size_t i = 0; i < s->count; i++)
    squares += powl((long double)(pl_magnitude(l->point[i] - s->centre[i]) + s->centre[i] + 1), 2);
  pl_lattice_extents(l, sqrtl(squares), extents);
  for (size_t k = 0; k < l->rank; k++)
    if (!(extents[k] < 0x1p60L)) return;

  view steps[MAX_DIMENSION] = {0};
  for (size_t k = 0; k < l->rank; k++)
    steps[k] = pl_add_variable(s->ctx, s->program,
                               (integer_variable){2 * (uint64_t)extents[k], RANK_DIRECTION});
  for (size_t i = 0; i < s->count && pl_ok(s->ctx); i++) restate(s, i, steps);
}

// Returns false if the system has no solution.
static bool solve(equation_system *s, const keyed *equations, size_t count) {
  pl_lattice_init(&s->lattice, s->count);
  for (size_t i = 0; i < s->count; i++) s->lattice.overflowed |= s->centre[i] >> 56 != 0;
  for (size_t e = 0; e < count && !s->lattice.overflowed; e++)
    if (!impose(s, s->program->constraints.at[equations[e].value])) return false;
  if (!s->lattice.overflowed && pl_ok(s->ctx)) add_directions(s);
  return true;
}

void pl_solve_equations(context *ctx, program *p, size_t first, sink *out) {
  keyed_array equations = {0};
  list_equations(ctx, p, first, &equations);
  equation_system *const s = equations.size ? NEW(ctx, equation_system, 1) : NULL;
  for (size_t start = 0, end = 0; s && start < equations.size && pl_tick(ctx, 20); start = end) {
    while (end < equations.size && equations.at[end].key == equations.at[start].key) end++;
    s->ctx = ctx;
    s->program = p;
    s->condition = p->constraints.at[equations.at[start].value].condition;
    if (is_worth_solving(s, equations.at + start, end - start) &&
        !solve(s, equations.at + start, end - start))
      EMIT(out, pl_not(s->condition));
  }
  pl_free(ctx, s);
  RELEASE(ctx, equations);
}
