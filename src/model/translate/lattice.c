#include "model/translate/lattice.h"

#include <math.h>
#include <string.h>

// Every number has at most this many bits, so that a sum of products fits a `wide`.
enum { WIDEST = 58 };
// This is the usual Lovász constant. A value nearer to 1 gives shorter vectors.
static const long double lovasz = 0.99L;

static bool note_size(lattice *l, wide number) {
  l->overflowed |= pl_magnitude(number) >> WIDEST != 0;
  return !l->overflowed;
}

void pl_lattice_init(lattice *l, size_t dimension) {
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

bool pl_lattice_cut(context *ctx, lattice *l, const wide *weights, wide total, const wide *centre) {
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

// Only the last basis vector has a component along the last Gram-Schmidt vector, which bounds its
// multiplier; the earlier bounds follow by back substitution. Doubling covers any rounding error.
void pl_lattice_extents(const lattice *l, long double radius, long double *extents) {
  for (size_t j = l->rank; j--;) {
    extents[j] = radius / sqrtl(l->squares[j]);
    for (size_t k = j + 1; k < l->rank; k++) extents[j] += fabsl(l->shares[k][j]) * extents[k];
  }
  for (size_t j = 0; j < l->rank; j++) extents[j] = 2 * extents[j] + 1;
}
