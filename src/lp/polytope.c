#include "lp/polytope.h"

#include "base/numbers.h"
#include "lcg/loading.h"
#include "lcg/propagator.h"

#include <math.h>

// Ten times the simplex method's tolerance, so that a row that it holds is never added again.
static const double violated = 1e-6;

// A row of up to this many entries is as a rule a clause, perhaps with a condition.
enum { SHORT_ROW = 4 };

static bool is_exact(wide number) { return pl_magnitude(number) < LARGEST_EXACT; }
static uint64_t span_of(const theory *t, view v) { return pl_most(t, v) - pl_least(t, v); }

// A row's terms are over the distance of each variable from its lower bound.
static void add_own_term(polytope *p, view v, wide weight) {
  const theory *const t = p->theory;
  const uint32_t variable = pl_variable(v);
  p->overflowed |= !is_exact(weight);
  if (p->overflowed || !EXTEND(t->ctx, p->sums, (size_t)variable + 1)) return;
  p->constant += weight * (pl_negated(v) ? pl_most(t, v) : pl_least(t, v));
  p->overflowed |= pl_magnitude(p->constant) >> 120 != 0;
  if (pl_is_settled(t, v)) return;

  if (!p->sums.at[variable]) PUSH(t->ctx, p->nonzeros, variable);
  p->sums.at[variable] += pl_negated(v) ? -weight : weight;
}

// Takes a view of the source. The objective is no column, but stands for its terms.
static void add_term(polytope *p, view v, wide weight) {
  theory *const t = p->theory;
  const program *const source = t->source;
  if (pl_variable(v) != pl_variable(source->objective) || !source->costs.size ||
      !is_exact(weight)) {
    add_own_term(p, pl_view_in(t, v), weight);
    return;
  }

  const bool is_mirrored = v != source->objective;
  const wide factor = is_mirrored ? -weight : weight;
  p->constant +=
      factor * source->least_cost + (is_mirrored ? weight * pl_view_width(source, v) : 0);
  for (size_t i = 0; i < source->costs.size; i++)
    add_own_term(p, pl_view_in(t, source->costs.at[i].of), factor * source->costs.at[i].weight);
  pl_tick_within(t->ctx, source->costs.size);
}

static uint32_t column_for(polytope *p, uint32_t variable) {
  context *const ctx = p->theory->ctx;
  const view v = pl_positive(variable);
  if (!EXTEND(ctx, p->column_of, (size_t)variable + 1)) return 0;
  if (!p->column_of.at[variable] && PUSH(ctx, p->origins, (origin){v, pl_least(p->theory, v)}))
    p->column_of.at[variable] = (uint32_t)p->origins.size;
  return p->column_of.at[variable] - 1;
}

// Moves the terms to `row`, still indexed by variable, and returns their least possible sum.
static wide collect_row(polytope *p) {
  wide least = 0;
  p->row.size = 0;
  pl_tick_within(p->theory->ctx, p->nonzeros.size);
  while (p->nonzeros.size) {
    const uint32_t variable = POP(p->nonzeros);
    const wide weight = p->sums.at[variable];
    const uint64_t span = span_of(p->theory, pl_positive(variable));
    p->sums.at[variable] = 0;
    p->overflowed |= weight && (!is_exact(weight) || !is_exact(span));
    if (!weight || p->overflowed) continue;
    least += MIN(weight, 0) * span;
    PUSH(p->theory->ctx, p->row, (entry){.index = variable, .coefficient = (int64_t)weight});
  }
  return least;
}

static bool is_given(const polytope *p, lit l) {
  return (l < p->is_given.size && p->is_given.at[l]) || pl_is_known(p->theory, l);
}

// Saturates the coefficients at `missing`, the greatest possible violation, and divides them by
// their gcd. Returns the new bound.
static wide tighten(polytope *p, wide missing) {
  wide divisor = 0;
  for (entry *e = p->row.at; e < p->row.at + p->row.size; e++) {
    e->coefficient = (int64_t)MAX(MIN(e->coefficient, missing), -missing);
    divisor = divisor == 1 ? 1 : pl_wide_gcd(e->coefficient, divisor);
  }

  assert(divisor > 0);
  wide least = 0;
  for (entry *e = p->row.at; e < p->row.at + p->row.size; e++) {
    e->coefficient /= (int64_t)divisor;
    least += (wide)MIN(e->coefficient, 0) * span_of(p->theory, pl_positive(e->index));
  }
  return least + pl_ceiling_divide(missing, divisor);
}

// A condition that is not given becomes a big-M term.
static void add_to_pool(polytope *p, lit condition) {
  theory *const t = p->theory;
  const wide missing = -p->constant - collect_row(p);
  bool is_useful = missing > 0 && !p->overflowed && pl_know_literal(t, condition) &&
                   !pl_is_refuted(t, condition);
  p->constant = 0;
  p->overflowed = false;
  if (is_useful && !is_given(p, condition)) {
    const view off = pl_view_in(t, pl_literal_view(pl_not(condition)));
    is_useful = is_exact(missing);
    PUSH(t->ctx, p->row,
         (entry){.index = pl_variable(off),
                 .coefficient = (int64_t)(pl_negated(off) ? -missing : missing)});
  }
  if (!is_useful || !p->row.size || !pl_ok(t->ctx)) return;

  const wide needed = tighten(p, missing);
  if (!pl_fits(needed)) return;
  for (entry *e = p->row.at; e < p->row.at + p->row.size; e++) e->index = column_for(p, e->index);
  PUSH(t->ctx, p->pool, (pool_row){p->pool_entries.size, p->row.size, (int64_t)needed});
  APPEND(t->ctx, p->pool_entries, p->row.at, p->row.size);
}

static void add_operand(polytope *p, const operand *o, wide weight) {
  p->overflowed |= !is_exact(weight);
  if (p->overflowed) return;
  p->constant += weight * o->offset;
  add_term(p, o->of, weight);
}

// McCormick's envelope (1976): the distances of two factors from their bounds have a product that
// is not negative.
static void add_product(polytope *p, const operand *o) {
  theory *const t = p->theory;
  for (unsigned corner = 0; corner < 4; corner++) {
    wide ends[2], sign = 1;
    for (unsigned i = 0; i < 2; i++) {
      const view v = pl_view_in(t, o[i].of);
      ends[i] = o[i].offset + (corner >> i & 1U ? pl_most(t, v) : pl_least(t, v));
      sign *= corner >> i & 1U ? -1 : 1;
    }
    add_operand(p, &o[0], -sign * ends[1]);
    add_operand(p, &o[1], -sign * ends[0]);
    add_operand(p, &o[2], -sign);
    add_operand(p, &o[3], sign);
    p->constant += p->overflowed ? 0 : sign * ends[0] * ends[1];
    add_to_pool(p, LIT_TRUE);
  }
}

static void add_constraints(polytope *p) {
  const program *const source = p->theory->source;
  for (size_t i = 0; i < p->theory->loaded_constraints; i++) {
    const constraint r = source->constraints.at[i];
    if (!pl_tick(p->theory->ctx, 4 * (size_t)r.size)) return;
    if (r.kind == CONSTRAINT_PRODUCT) add_product(p, source->operands.at + r.first);
    if (r.kind != CONSTRAINT_INEQUALITY) continue;

    p->constant = r.most;
    for (const linear_term *term = source->terms.at + r.first;
         term < source->terms.at + r.first + r.size; term++)
      add_term(p, term->of, -(wide)term->weight);
    add_to_pool(p, r.condition);
  }
}

static void add_clauses(polytope *p) {
  const lit_array *const lits = &p->theory->source->lp_clauses.lits;
  for (size_t i = 0; i < lits->size && pl_tick(p->theory->ctx, 4); i++) {
    if (lits->at[i]) {
      add_term(p, pl_literal_view(lits->at[i]), 1);
    } else {
      p->constant--;
      add_to_pool(p, LIT_TRUE);
    }
  }
}

// Only a literal that some row has is worth tying to its variable.
static void add_links(polytope *p) {
  theory *const t = p->theory;
  for (size_t i = 0; i < t->loaded_links && pl_tick(t->ctx, 2); i++) {
    const bound_link k = t->source->links.at[i];
    const uint32_t as_integer = pl_variable(t->booleans.at[pl_variable(k.literal)].as_integer);
    if (as_integer >= p->column_of.size || !p->column_of.at[as_integer]) continue;
    for (wide sign = -1; sign <= 1; sign += 2) {
      p->constant = sign > 0 ? -(wide)k.bound : (wide)k.bound - 1;
      add_term(p, pl_positive(k.variable), sign);
      add_to_pool(p, pl_flip_if(k.literal, sign < 0));
    }
  }
}

// The objective has no column to hold its bounds.
static void add_objective_bounds(polytope *p) {
  const theory *const t = p->theory;
  if (t->source->costs.size < 2) return;
  for (wide sign = -1; sign <= 1; sign += 2) {
    p->constant = sign > 0 ? -(wide)pl_least(t, p->objective) : pl_most(t, p->objective);
    add_term(p, t->source->objective, sign);
    add_to_pool(p, LIT_TRUE);
  }
}

// Leaves its terms in `row`. An objective with numbers that are too large is left out.
static void take_objective(polytope *p) {
  add_term(p, p->theory->source->objective, 1);
  collect_row(p);
  p->offset = p->overflowed ? 0 : p->constant;
  p->row.size = p->overflowed ? 0 : p->row.size;
  for (size_t i = 0; i < p->row.size; i++) p->row.at[i].index = column_for(p, p->row.at[i].index);
  p->constant = 0;
  p->overflowed = false;
}

static bool start_simplex(polytope *p) {
  context *const ctx = p->theory->ctx;
  take_objective(p);
  const size_t width = p->origins.size;
  int64_t *const costs = NEW(ctx, int64_t, width);
  double *const spans = NEW(ctx, double, width);
  const bool fits = width && pl_ok(ctx);
  for (size_t i = 0; fits && i < p->row.size; i++)
    costs[p->row.at[i].index] = p->row.at[i].coefficient;
  for (size_t j = 0; fits && j < width; j++)
    spans[j] = (double)MAX(pl_most(p->theory, p->origins.at[j].of) - p->origins.at[j].base, 1);

  const bool started = fits && pl_simplex_init(ctx, &p->lp, costs, spans, (uint32_t)width);
  pl_free(ctx, costs);
  pl_free(ctx, spans);
  return started;
}

static double length_of(const polytope *p, const entry *entries, size_t size) {
  double squares = 0;
  for (size_t i = 0; i < size; i++)
    squares += pow((double)entries[i].coefficient * p->lp.columns[entries[i].index].unit, 2);
  return sqrt(squares);
}

// It is the same for a row and for its negative.
static uint64_t hash_of(const polytope *p, const pool_row *r) {
  uint64_t hash = 0;
  for (const entry *e = p->pool_entries.at + r->first; e < p->pool_entries.at + r->first + r->size;
       e++)
    hash += pl_mix(e->index) * (uint64_t)e->coefficient;
  return MIN(hash, -hash);
}

static bool are_opposite(polytope *p, const pool_row *a, const pool_row *b) {
  const entry *const x = p->pool_entries.at + a->first, *const y = p->pool_entries.at + b->first;
  bool is_opposite = a->size == b->size && (wide)a->bound + b->bound == 0;
  for (size_t i = 0; i < a->size; i++) p->sums.at[x[i].index] = x[i].coefficient;
  for (size_t i = 0; i < b->size; i++) is_opposite &= p->sums.at[y[i].index] == -y[i].coefficient;
  for (size_t i = 0; i < a->size; i++) p->sums.at[x[i].index] = 0;
  return is_opposite;
}

// An equation is one row of the LP, whose dual may have either sign. That saves many pivots.
static void find_equations(polytope *p) {
  context *const ctx = p->theory->ctx;
  for (size_t i = 0; i < p->pool.size && pl_tick_within(ctx, 1 + p->pool.at[i].size / 2); i++)
    PUSH(ctx, p->order, (keyed){hash_of(p, &p->pool.at[i]), i});
  pl_sort_within(ctx, p->order.at, p->order.size);
  for (size_t i = 1;
       i < p->order.size && EXTEND(ctx, p->sums, p->lp.width) && pl_tick_within(ctx, 1); i++) {
    pool_row *const a = &p->pool.at[p->order.at[i - 1].value];
    pool_row *const b = &p->pool.at[p->order.at[i].value];
    if (p->order.at[i - 1].key == p->order.at[i].key && are_opposite(p, a, b))
      a->is_equation = b->is_equation = true;
  }
}

bool pl_polytope_init(polytope *p, theory *t, const lit *given, size_t count) {
  const program *const source = t->source;
  *p = (polytope){.theory = t, .objective = pl_view_in(t, source->objective)};
  if (pl_program_size(source) + source->lp_clauses.lits.size > pl_tuning(t->ctx)->lp.most_terms)
    return false;
  for (size_t i = 0; i < count && pl_tick_within(t->ctx, 2); i++) {
    if (given[i] == LIT_TRUE || !pl_know_literal(t, given[i])) continue;
    if (PUSH(t->ctx, p->given, given[i]) && EXTEND(t->ctx, p->is_given, (size_t)given[i] + 1))
      p->is_given.at[given[i]] = true;
  }

  take_objective(p);
  add_constraints(p);
  add_clauses(p);
  add_links(p);
  if (pl_ok(t->ctx)) add_objective_bounds(p);
  if (!pl_ok(t->ctx) || t->refuted || !start_simplex(p)) return false;

  for (pool_row *r = p->pool.at; p->pool.size && r < p->pool.at + p->pool.size; r++) {
    r->length = length_of(p, p->pool_entries.at + r->first, r->size);
    pl_tick_within(t->ctx, r->size);
  }
  find_equations(p);
  for (uint32_t i = 0; i < t->propagators.size; i++) {
    const constraint *const r = &t->propagators.at[i].constraint;
    if (r->kind == CONSTRAINT_PRODUCT && pl_is_square(pl_operands(t, r)))
      PUSH(t->ctx, p->squares, i);
    if (pl_kind_of(r)->separate && is_given(p, r->condition)) PUSH(t->ctx, p->separators, i);
  }
  return pl_ok(t->ctx);
}

void pl_polytope_free(polytope *p) {
  if (!p->theory) return;
  context *const ctx = p->theory->ctx;
  pl_simplex_free(&p->lp);
  RELEASE(ctx, p->given, p->is_given, p->origins, p->column_of, p->pool);
  RELEASE(ctx, p->pool_entries);
  pl_conflict_graph_free(ctx, &p->conflicts);
  RELEASE(ctx, p->squares, p->separators, p->sums, p->nonzeros);
  RELEASE(ctx, p->row, p->order);
  *p = (polytope){0};
}

// How far the present solution is on the wrong side of the row.
static double depth_of(const polytope *p, const entry *entries, pool_row r) {
  double total = 0;
  for (size_t i = 0; i < r.size; i++)
    total += (double)entries[i].coefficient * pl_column_value(&p->lp, entries[i].index);
  return ((double)r.bound - total) / r.length;
}

// An operand as a column with a sign, and its value where that column is 0.
static bool find_column(const polytope *p, const operand *o, entry *found, wide *start) {
  const uint32_t variable = pl_variable(o->of);
  if (variable >= p->column_of.size || !p->column_of.at[variable]) return false;
  *found = (entry){p->column_of.at[variable] - 1, .coefficient = pl_negated(o->of) ? -1 : 1};
  const uint64_t base = p->origins.at[found->index].base;
  *start = o->offset + (pl_negated(o->of) ? p->theory->width.at[o->of] - base : base);
  return true;
}

// No whole x lies between k and k + 1, so x * x >= (2k + 1) * x - k * (k + 1).
static bool add_chord(polytope *p, const operand *o) {
  entry row[2];
  wide x = 0, z = 0;
  if (!find_column(p, &o[0], &row[0], &x) || !find_column(p, &o[3], &row[1], &z)) return false;
  const double value = (double)row[0].coefficient * pl_column_value(&p->lp, row[0].index);
  if (!(fabs(value) < (double)LARGEST_EXACT)) return false;
  const wide k = x + (wide)floor(value);
  if (!is_exact(2 * k + 1)) return false;

  const wide needed = (2 * k + 1) * x - k * (k + 1) - z;
  row[0].coefficient *= -(int64_t)(2 * k + 1);
  const bool is_violated =
      pl_fits(needed) &&
      depth_of(p, row, (pool_row){0, 2, (int64_t)needed, length_of(p, row, 2)}) > violated;
  if (is_violated) pl_simplex_add_row(&p->lp, row, 2, (int64_t)needed);
  return is_violated;
}

static uint64_t key_of(double depth) { return (uint64_t)(1e15 / (1 + depth)); }

// Adds `factor` times some entries, which are by column, to the row that is being built.
static void add_entries(polytope *p, const entry *entries, size_t size, wide factor) {
  for (const entry *e = entries; e < entries + size; e++) {
    const uint32_t variable = pl_variable(p->origins.at[e->index].of);
    if (!EXTEND(p->lp.ctx, p->sums, (size_t)variable + 1)) return;
    if (!p->sums.at[variable]) PUSH(p->lp.ctx, p->nonzeros, variable);
    p->sums.at[variable] += factor * e->coefficient;
  }
}

// A limit on days of work limits the shifts too, if a day has at most one. The LP would learn that
// from a clique cut for each day. This adds those cliques to the limit instead, which cancels the
// days and makes one row.
static void pool_over_disjuncts(polytope *p, pool_row r) {
  context *const ctx = p->lp.ctx;
  wide needed = r.bound;
  for (size_t i = 0; i < r.size && pl_ok(ctx); i++) {
    const entry e = p->pool_entries.at[r.first + i];
    int64_t bound = 0;
    if (p->lp.columns[e.index].span != 1 ||
        !pl_find_disjunction(&p->lp, &p->conflicts, 2 * e.index + (e.coefficient > 0), &bound))
      continue;
    add_entries(p, p->conflicts.row.at, p->conflicts.row.size, pl_magnitude(e.coefficient));
    needed += pl_magnitude(e.coefficient) * bound;
  }
  if (!p->nonzeros.size) return;

  add_entries(p, p->pool_entries.at + r.first, r.size, 1);
  collect_row(p);
  const bool is_useful = !p->overflowed && pl_fits(needed) && p->row.size && pl_ok(ctx);
  p->overflowed = false;
  if (!is_useful) return;
  for (entry *e = p->row.at; e < p->row.at + p->row.size; e++) e->index = column_for(p, e->index);
  const pool_row made = {p->pool_entries.size, p->row.size, (int64_t)needed,
                         length_of(p, p->row.at, p->row.size)};
  if (APPEND(ctx, p->pool_entries, p->row.at, p->row.size)) PUSH(ctx, p->pool, made);
}

// The conflict graph is made at the first root, when the assumptions have fixed their columns.
static void analyse_pool(polytope *p) {
  context *const ctx = p->lp.ctx;
  const size_t count = p->pool.size;
  p->is_analysed = true;
  for (size_t i = 0; i < count && pl_tick_within(ctx, p->pool.at[i].size); i++) {
    const pool_row r = p->pool.at[i];
    pl_note_conflict(&p->lp, &p->conflicts, p->pool_entries.at + r.first, r.size, r.bound);
  }
  for (size_t i = 0; p->seeks_shortage && i < count && pl_tick(ctx, p->pool.at[i].size); i++)
    if (p->pool.at[i].size > SHORT_ROW) pool_over_disjuncts(p, p->pool.at[i]);
}

// Puts the violated rows of at least that size in `order`, and returns the greatest depth.
static double list_violated(polytope *p, size_t least_size) {
  context *const ctx = p->lp.ctx;
  double deepest = 0;
  p->order.size = 0;
  for (size_t i = 0; i < p->pool.size && pl_tick(ctx, (2 + p->pool.at[i].size) / 4); i++) {
    if (p->pool.at[i].size < least_size) continue;
    const double depth = depth_of(p, p->pool_entries.at + p->pool.at[i].first, p->pool.at[i]);
    if (depth > violated) PUSH(ctx, p->order, (keyed){key_of(depth), i});
    deepest = MAX(deepest, depth);
  }
  return deepest;
}

// A shortage shows in a few long sums, and each short row slows every pivot. So rows wait while far
// longer ones are violated. Returns the least size of the rest, or 0 if only short rows are
// violated.
static size_t least_urgent_size(polytope *p) {
  enum { FAR_LONGER = 4 }; // A sum over disjuncts must not hold up the sums that it competes with.
  size_t longest = 0;
  list_violated(p, SHORT_ROW + 1);
  for (size_t i = 0; i < p->order.size; i++)
    longest = MAX(longest, p->pool.at[p->order.at[i].value].size);
  return longest ? MAX(longest / FAR_LONGER, SHORT_ROW + 1) : 0;
}

// If many rows are violated, only the deepest are added, since those repair most of the others.
size_t pl_add_violated_rows(polytope *p) {
  const theory *const t = p->theory;
  const tuning *const tuned = pl_tuning(t->ctx);
  // Like other cuts, cliques are only for raising a bound on an objective, or for a refutation.
  const bool is_root =
      t->levels.size == p->root_level && (t->source->costs.size || p->seeks_shortage);
  if (is_root && !p->is_analysed) analyse_pool(p);
  const size_t urgent = is_root && p->seeks_shortage ? least_urgent_size(p) : 0;
  // A clique stands for many binary clauses, so those wait until no clique is violated.
  const size_t cliques = is_root && !urgent ? pl_add_clique_cuts(&p->lp, &p->conflicts) : 0;
  const double deepest = list_violated(p, cliques ? 3 : urgent);

  const size_t most =
      MIN(p->order.size, tuned->branch_and_cut.rows_per_round + p->lp.rows.size / 2);
  const uint64_t last = p->order.size > tuned->branch_and_cut.few_rows
                            ? key_of(deepest * tuned->branch_and_cut.shallow)
                            : UINT64_MAX;
  pl_sort_within(t->ctx, p->order.at, p->order.size);
  size_t added = 0;
  for (; added < most && p->order.at[added].key <= last; added++) {
    const pool_row r = p->pool.at[p->order.at[added].value];
    lp_row *const made = pl_simplex_add_row(&p->lp, p->pool_entries.at + r.first, r.size, r.bound);
    if (made) made->is_equation = r.is_equation;
  }
  added += cliques;
  for (size_t i = 0; i < p->squares.size && pl_tick(t->ctx, 3); i++)
    added += add_chord(p, pl_operands(t, &t->propagators.at[p->squares.at[i]].constraint));
  if (added) return added;

  for (size_t i = 0; i < p->separators.size; i++) {
    const constraint *const r = &t->propagators.at[p->separators.at[i]].constraint;
    added += pl_kind_of(r)->separate(p, r);
  }
  return added;
}

void pl_pool_tight_cuts(polytope *p) {
  context *const ctx = p->lp.ctx;
  for (size_t i = 0; i < p->lp.rows.size && pl_ok(ctx); i++) {
    lp_row *const r = &p->lp.rows.at[i];
    if (!pl_is_tight(&p->lp, i)) continue;
    if (!r->is_new_cut) continue;
    const pool_row kept = {p->pool_entries.size, r->size, r->bound, 1 / r->scale};
    if (APPEND(ctx, p->pool_entries, pl_row_entries(&p->lp, r), r->size)) PUSH(ctx, p->pool, kept);
    r->is_new_cut = false;
  }
}
