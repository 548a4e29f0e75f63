// Russian doll search (Verfaillie, Lemaître and Schiex, 1996), for dense instances with few
// variables, such as cuts. It solves the problem on the last variable, then on the last two, and so
// on. While it assigns variables in order, the optimum on the unassigned ones is already known. To
// that it adds, for each of them, the cheaper of its two values given the assigned ones.
#include "base/sort.h"
#include "engine/subsolver.h"

#include <math.h>
#include <string.h>

enum { MOST_VARIABLES = 128 }; // an assignment is two words; the search is out of reach well before

// The weight of a hard clause, above all soft ones together. With no more clauses than this, no sum
// of weights overflows.
#define FORBIDDEN ((int64_t)1 << 45)
#define MOST_CLAUSES (INT64_MAX / FORBIDDEN / 2)

// Variables are known by their place in the order, and a literal is twice that, plus the value that
// makes it false.
typedef struct {
  uint64_t mask[2], falsifying[2]; // its literals before the last two, as bitsets
  uint32_t earliest, last;
  int64_t weight;
} long_clause;

typedef struct {
  worker *worker;
  uint32_t count, variable_at[MOST_VARIABLES], place_of[MOST_VARIABLES + 1];
  int64_t unit[2 * MOST_VARIABLES];
  int64_t *pairs; // for each literal, the weight of its binary clause with each later one
  int64_t *costs; // for each depth, what each literal would cost given the variables before
  long_clause *longs;
  size_t starts[2 * MOST_VARIABLES + 1]; // of the long clauses, by their last literal but one
  int64_t optimum[MOST_VARIABLES + 1];   // of the problem from each place on
  uint64_t values[2], best[2];
  int64_t best_cost;
  uint32_t first; // the place at which the present problem starts
} search;

static int64_t weight_of(const pb_constraint *c) {
  return c->weight ? (int64_t)c->weight : FORBIDDEN;
}

// The next variable is the one most strongly tied to those before it, so that costs show early.
static void choose_order(search *s) {
  const matrix *const m = &s->worker->component->matrix;
  double pull[MOST_VARIABLES + 1] = {0};
  bool placed[MOST_VARIABLES + 1] = {false};
  for (size_t i = 0; i < m->constraints.size; i++) {
    const pb_constraint *const c = &m->constraints.at[i];
    for (uint32_t k = 0; k < c->size; k++)
      pull[pl_variable(pl_terms(m, c)[k].literal)] += (double)weight_of(c) / c->size;
  }

  for (uint32_t place = 0; place < s->count; place++) {
    uint32_t next = 0;
    for (uint32_t v = 1; v <= s->count; v++)
      if (!placed[v] && (!next || pull[v] > pull[next])) next = v;
    placed[next] = true;
    s->variable_at[place] = next;
    s->place_of[next] = place;
    for (const occurrence *o = pl_first_use(m, pl_positive(next));
         o < pl_end_of_uses(m, pl_not(pl_positive(next))); o++) {
      const pb_constraint *const c = &m->constraints.at[o->constraint];
      for (uint32_t k = 0; k < c->size; k++)
        pull[pl_variable(pl_terms(m, c)[k].literal)] += (double)weight_of(c) / c->size;
    }
  }
}

// Fills `sorted` with the clause's literals, in order.
static void sort_clause(const search *s, const pb_constraint *c, keyed *sorted) {
  const weighted *const terms = pl_terms(&s->worker->component->matrix, c);
  for (uint32_t k = 0; k < c->size; k++)
    sorted[k].key = 2 * s->place_of[pl_variable(terms[k].literal)] + pl_negated(terms[k].literal);
  pl_sort_within(s->worker->ctx, sorted, c->size);
}

static void file_clauses(search *s) {
  const matrix *const m = &s->worker->component->matrix;
  keyed sorted[MOST_VARIABLES] = {0};
  for (size_t i = 0; i < m->constraints.size && pl_tick(s->worker->ctx, 5); i++) {
    const pb_constraint *const c = &m->constraints.at[i];
    sort_clause(s, c, sorted);
    if (c->size == 1)
      s->unit[sorted[0].key] += weight_of(c);
    else if (c->size == 2)
      s->pairs[sorted[0].key * 2 * s->count + sorted[1].key] += weight_of(c);
    else
      s->starts[sorted[c->size - 2].key]++;
  }

  for (uint32_t l = 0; l < 2 * s->count; l++) s->starts[l + 1] += s->starts[l];
  for (size_t i = 0; i < m->constraints.size && pl_tick(s->worker->ctx, 5); i++) {
    const pb_constraint *const c = &m->constraints.at[i];
    if (c->size <= 2) continue;
    sort_clause(s, c, sorted);
    long_clause *const filed = &s->longs[--s->starts[sorted[c->size - 2].key]];
    *filed = (long_clause){.earliest = (uint32_t)sorted[0].key / 2,
                           .last = (uint32_t)sorted[c->size - 1].key,
                           .weight = weight_of(c)};
    for (uint32_t k = 0; k + 2 < c->size; k++) {
      const uint64_t place = sorted[k].key / 2;
      filed->mask[place / 64] |= (uint64_t)1 << place % 64;
      filed->falsifying[place / 64] |= (sorted[k].key & 1U) << place % 64;
    }
  }
}

// Makes the costs of the next depth, and returns the least that the later variables add to them.
static int64_t look_ahead(search *s, uint32_t place, uint32_t value) {
  const size_t width = 2 * (size_t)s->count, l = 2 * place + value;
  const int64_t *const before = s->costs + place * width, *const added = s->pairs + l * width;
  int64_t *const after = s->costs + (place + 1) * width;
  s->values[place / 64] =
      (s->values[place / 64] & ~((uint64_t)1 << place % 64)) | (uint64_t)value << place % 64;
  for (size_t k = 2 * ((size_t)place + 1); k < width; k++) after[k] = before[k] + added[k];

  for (const long_clause *c = s->longs + s->starts[l]; c < s->longs + s->starts[l + 1]; c++)
    if (c->earliest >= s->first && (s->values[0] & c->mask[0]) == c->falsifying[0] &&
        (s->values[1] & c->mask[1]) == c->falsifying[1])
      after[c->last] += c->weight;

  int64_t least = 0;
  for (size_t k = 2 * ((size_t)place + 1); k < width; k += 2) least += MIN(after[k], after[k + 1]);
  pl_tick(s->worker->ctx, 1 + (s->count - place + s->starts[l + 1] - s->starts[l]) / 7);
  return least;
}

// Recurses at most MOST_VARIABLES deep. It tries the best solution's value first.
static void descend(search *s, uint32_t place, int64_t paid) {
  if (place == s->count) {
    s->best_cost = paid;
    memcpy(s->best, s->values, sizeof s->best);
    return;
  }

  const int64_t *const costs = s->costs + (size_t)place * 2 * s->count + 2 * (size_t)place;
  const uint32_t favoured = s->best[place / 64] >> place % 64 & 1U;
  for (uint32_t turn = 0;
       turn < 2 && s->best_cost > s->optimum[s->first + 1] && pl_undecided(s->worker); turn++) {
    const uint32_t value = favoured ^ turn;
    const int64_t now = paid + costs[value] + s->unit[2 * place + value];
    const int64_t known = now + s->optimum[place + 1];
    if (known < s->best_cost && known + look_ahead(s, place, value) < s->best_cost)
      descend(s, place + 1, now);
  }
}

static void offer_best(const search *s) {
  uint8_t values[MOST_VARIABLES + 1] = {0};
  for (uint32_t place = 0; place < s->count; place++)
    values[s->variable_at[place]] = s->best[place / 64] >> place % 64 & 1U;
  pl_offer(s->worker, values);
}

// `work` is what the last doll took. It about doubles with every two more variables.
static void set_share(const search *s, uint64_t work) {
  pl_forecast(s->worker, ldexp((double)work, (int)(s->first / 2)));
}

static void nest(search *s) {
  worker *const c = s->worker;
  for (s->first = s->count; s->first-- && pl_undecided(c);) {
    memset(s->costs + (size_t)s->first * 2 * s->count, 0, 2 * (size_t)s->count * sizeof *s->costs);
    s->best_cost = FORBIDDEN;
    const uint64_t start = pl_work_done(c->ctx);
    descend(s, s->first, 0);
    s->optimum[s->first] = s->best_cost;
    if (!s->first && s->best_cost < FORBIDDEN) offer_best(s);
    if (c->known.lower < c->known.upper)
      pl_prove(c, s->best_cost < FORBIDDEN ? (uint64_t)s->best_cost : NO_COST);
    set_share(s, pl_work_done(c->ctx) - start);
  }
}

static bool suits(const matrix *m) {
  if (m->constraints.size > MOST_CLAUSES) return false;
  uint64_t total = 0;
  for (size_t i = 0; i < m->constraints.size; i++) {
    if (m->constraints.at[i].degree != 1) return false;
    total += m->constraints.at[i].weight;
  }
  return total < FORBIDDEN;
}

static void run(worker *c) {
  if (!suits(&c->component->matrix)) return;
  const size_t count = c->component->matrix.variables;
  pool memory = {0};
  search s = {.worker = c,
              .count = (uint32_t)count,
              .pairs = TAKE(c->ctx, memory, int64_t, 4 * count * count),
              .costs = TAKE(c->ctx, memory, int64_t, 2 * count * (count + 1)),
              .longs = TAKE(c->ctx, memory, long_clause, c->component->matrix.constraints.size)};
  if (pl_ok(c->ctx)) {
    choose_order(&s);
    file_clauses(&s);
    nest(&s);
  }
  pl_pool_free(c->ctx, &memory);
}

static double share(const worker *w) {
  const bool applies =
      pl_is_boolean(w) && w->problem->variables <= MOST_VARIABLES && !w->problem->rows.size;
  return applies ? pl_tuning(w->ctx)->share.minor : 0;
}

const subsolver pl_russian_dolls = {"russian_dolls", share, run, NEEDS_MATRIX};
