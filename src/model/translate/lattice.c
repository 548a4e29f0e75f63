// Lattice reformulation (Aardal, Hurkens and Lenstra, 2000). Bounds say almost nothing about
// 12223a + 12224b + 36674c = k, and miss that 2a + 4b = d contradicts d = 6c + 1. So each small
// system of equations is solved over the integers. Its variables are then also expressed in new
// ones, one for each vector of a reduced basis of the solutions, and the search branches on those.
#include "base/sort.h"
#include "base/sparse.h"
#include "base/union_find.h"
#include "model/translate/steps.h"

#include <math.h>
#include <string.h>

// The time of a reduction grows with the fourth power of the dimension.
enum { MAX_DIMENSION = 40 };

// The integer solutions of a few linear equations are a particular solution plus a lattice. Its
// basis is kept LLL-reduced (Lenstra, Lenstra and Lovász, 1982). All the numbers that define the
// solutions are exact; floating point only chooses the reduction steps.
typedef struct {
  size_t dimension, rank;
  wide point[MAX_DIMENSION];
  wide vectors[MAX_DIMENSION][MAX_DIMENSION];
  // The Gram-Schmidt vectors, their squared lengths, and the Gram-Schmidt coefficients.
  long double normals[MAX_DIMENSION][MAX_DIMENSION], squares[MAX_DIMENSION];
  long double shares[MAX_DIMENSION][MAX_DIMENSION];
  bool overflowed; // If so, the other fields mean nothing.
} lattice;

// Every number has at most this many bits, so that a sum of products fits a `wide`.
enum { WIDEST = 58 };
// This is the usual Lovász constant. A value nearer to 1 gives shorter vectors.
static const long double lovasz = 0.99L;

static bool note_size(lattice *l, wide number) {
  l->overflowed |= pl_magnitude(number) >> WIDEST != 0;
  return !l->overflowed;
}

// Starts with all integer points.
static void lattice_init(lattice *l, size_t dimension) {
  assert(dimension <= MAX_DIMENSION);
  memset(l, 0, sizeof *l);
  l->dimension = l->rank = dimension;
  for (size_t i = 0; i < dimension; i++) l->vectors[i][i] = 1;
}

static void add_multiple(lattice *l, wide *to, const wide *from, wide factor) {
  for (size_t i = 0; i < l->dimension && note_size(l, factor); i++)
    note_size(l, to[i] += factor * from[i]);
}

static void swap_vectors(lattice *l, size_t a, size_t b) {
  for (size_t i = 0; i < l->dimension; i++) {
    const wide kept = l->vectors[a][i];
    l->vectors[a][i] = l->vectors[b][i];
    l->vectors[b][i] = kept;
  }
}

// Returns the coefficient of Gram-Schmidt vector j in `v - less`. A null `less` counts as zero.
static long double share_of(const lattice *l, const wide *v, const wide *less, size_t j) {
  long double product = 0;
  for (size_t i = 0; i < l->dimension; i++)
    product += (long double)(int64_t)(v[i] - (less ? less[i] : 0)) * l->normals[j][i];
  return product / l->squares[j];
}

// Size-reduces `v - centre` against the first `count` basis vectors.
static void shorten(lattice *l, wide *v, const wide *centre, size_t count) {
  for (size_t j = count; j-- && !l->overflowed;) {
    const long double share = roundl(share_of(l, v, centre, j));
    l->overflowed |= !(fabsl(share) < 0x1p60L);
    if (share != 0 && !l->overflowed) add_multiple(l, v, l->vectors[j], -(wide)share);
  }
}

static void find_normal(lattice *l, size_t k) {
  long double *const normal = l->normals[k];
  for (size_t i = 0; i < l->dimension; i++) normal[i] = (long double)(int64_t)l->vectors[k][i];
  for (size_t j = 0; j < k; j++) {
    l->shares[k][j] = share_of(l, l->vectors[k], NULL, j);
    for (size_t i = 0; i < l->dimension; i++) normal[i] -= l->shares[k][j] * l->normals[j][i];
  }
  l->squares[k] = 0;
  for (size_t i = 0; i < l->dimension; i++) l->squares[k] += normal[i] * normal[i];
}

// Exact arithmetic would end within this many steps, so more mean that rounding has taken over.
static void reduce(context *ctx, lattice *l) {
  size_t steps = (size_t)WIDEST * l->rank * l->rank;
  for (size_t k = 0; k < l->rank && !l->overflowed; l->overflowed |= !steps--) {
    l->overflowed |= !pl_tick(ctx, k * l->dimension);
    shorten(l, l->vectors[k], NULL, k);
    if (l->overflowed) return;
    find_normal(l, k);
    const long double share = k ? l->shares[k][k - 1] : 0;
    if (k && l->squares[k] < (lovasz - share * share) * l->squares[k - 1]) {
      swap_vectors(l, k, k - 1);
      k--;
    } else {
      k++;
    }
  }
}

static wide weigh(lattice *l, const wide *weights, const wide *v) {
  wide total = 0;
  for (size_t i = 0; i < l->dimension && note_size(l, weights[i]); i++) total += weights[i] * v[i];
  return total;
}

// Runs Euclid's algorithm until only the last vector changes the total, and returns that change.
static wide isolate(lattice *l, const wide *weights) {
  wide totals[MAX_DIMENSION] = {0};
  const size_t last = l->rank - 1;
  for (size_t k = 0; k <= last; k++) totals[k] = weigh(l, weights, l->vectors[k]);

  for (bool is_alone = false; !is_alone && !l->overflowed;) {
    size_t least = last;
    for (size_t k = 0; k < last; k++)
      if (totals[k] && (!totals[least] || pl_magnitude(totals[k]) < pl_magnitude(totals[least])))
        least = k;
    const wide step = totals[least];
    swap_vectors(l, least, last);
    totals[least] = totals[last];
    totals[last] = step;

    is_alone = true;
    for (size_t k = 0; k < last && step; k++) {
      const wide times = pl_floor_divide(2 * totals[k] + step, 2 * step);
      add_multiple(l, l->vectors[k], l->vectors[last], -times);
      totals[k] -= times * step;
      is_alone &= !totals[k];
    }
  }
  return totals[last];
}

// Adds a multiple of a vector by doubling, and size-reduces at each step to avoid overflow.
static void move_point(lattice *l, const wide *along, wide times) {
  wide moved[MAX_DIMENSION] = {0};
  for (unsigned bit = 2 * WIDEST + 8; bit-- && !l->overflowed;) {
    if (!(pl_magnitude(times) >> bit)) continue;
    add_multiple(l, moved, moved, 1);
    add_multiple(l, moved, along, pl_magnitude(times) >> bit & 1);
    shorten(l, moved, NULL, l->rank);
  }
  add_multiple(l, l->point, moved, times < 0 ? -1 : 1);
}

// Keeps the points whose weighted sum is `total`, and returns false if there are none. The
// particular solution is moved close to `centre`. Ticks.
static bool lattice_cut(context *ctx, lattice *l, const wide *weights, wide total,
                        const wide *centre) {
  const wide step = l->rank ? isolate(l, weights) : 0;
  const wide missing = l->overflowed ? 0 : total - weigh(l, weights, l->point);
  if (l->overflowed || !step) return l->overflowed || !missing;
  if (missing % step) return false;

  l->rank--;
  reduce(ctx, l);
  move_point(l, l->vectors[l->rank], missing / step);
  shorten(l, l->point, centre, l->rank);
  return true;
}

// Bounds the multiplier of each basis vector, for the solutions within `radius` of the point.
// Only the last basis vector has a component along the last Gram-Schmidt vector, which bounds its
// multiplier; the earlier bounds follow by back substitution. Doubling covers any rounding error.
static void lattice_extents(const lattice *l, long double radius, long double *extents) {
  for (size_t j = l->rank; j--;) {
    extents[j] = radius / sqrtl(l->squares[j]);
    for (size_t k = j + 1; k < l->rank; k++) extents[j] += fabsl(l->shares[k][j]) * extents[k];
  }
  for (size_t j = 0; j < l->rank; j++) extents[j] = 2 * extents[j] + 1;
}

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
  return lattice_cut(s->ctx, &s->lattice, weights, total, s->centre);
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
  lattice_extents(l, sqrtl(squares), extents);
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
  lattice_init(&s->lattice, s->count);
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
