// Core-guided search by OLL (Andres and others, 2012; Morgado, Dodaro and Marques-Silva, 2014). It
// assumes that the selector of every soft clause holds. A core says that one of its selectors
// fails, which raises the lower bound; a new selector, on a totalizer, then says that no second one
// does. Heavy selectors are assumed first (stratification), selectors too heavy to lose become hard
// (hardening), and new selectors wait until the old ones yield no more cores (Berg and Järvisalo,
// "Weight-aware core extraction", 2017).
#include "base/sort.h"
#include "encode/totalizer.h"
#include "engine/oracle.h"
#include "engine/subsolver.h"
#include "engine/subsolvers/at_most_ones.h"
#include "engine/subsolvers/core_minimisation.h"

typedef struct {
  lit literal;
  uint32_t core; // If not 0, the selector is that fewer than `limit` members of that core fail.
  uint32_t limit;
  uint64_t weight;
} selector;

// A core that has been relaxed.
typedef struct {
  size_t first;
  uint32_t size;
  totalizer *failures; // made on demand
} relaxed_core;

typedef struct {
  context *ctx;
  worker *worker;
  oracle oracle;
  uint64_t bound, threshold;
  ARRAY(selector) selectors, waiting;
  index_array selector_of; // by literal, from 1
  ARRAY(relaxed_core) cores;
  lit_array members, assumed, core, window;
  keyed_array order;
} search;

static selector *selector_for(const search *s, lit l) {
  assert(l < s->selector_of.size && s->selector_of.at[l]);
  return &s->selectors.at[s->selector_of.at[l] - 1];
}

static void add_selector(search *s, selector g) {
  if (!EXTEND(s->ctx, s->selector_of, (size_t)g.literal + 1)) return;
  if (s->selector_of.at[g.literal])
    selector_for(s, g.literal)->weight += g.weight;
  else if (PUSH(s->ctx, s->selectors, g))
    s->selector_of.at[g.literal] = (uint32_t)s->selectors.size;
}

static void raise_bound(search *s, uint64_t weight) {
  s->bound += MIN(weight, NO_COST - s->bound);
  pl_prove(s->worker, s->bound);
}

// At most one of the members holds, so the rest are paid for. The new selector is that one does
// hold.
static void take_group(void *owner, const lit *members, size_t count, uint64_t weight,
                       bool survivor) {
  search *const s = owner;
  raise_bound(s, weight * (count - survivor));
  if (!survivor) {
    EMIT(&s->oracle.sink, pl_not(*members));
    return;
  }
  const lit some = pl_new_lit(&s->oracle.sink);
  s->core.size = 0;
  if (APPEND(s->ctx, s->core, members, count) && PUSH(s->ctx, s->core, pl_not(some)))
    pl_emit(&s->oracle.sink, s->core.at, s->core.size);
  add_selector(s, (selector){.literal = some, .weight = weight});
}

static void take_core(search *s) {
  if (!s->core.size) raise_bound(s, NO_COST);
  if (!s->core.size || !pl_ok(s->ctx)) return;
  uint64_t weight = NO_COST;
  for (size_t i = 0; i < s->core.size; i++)
    weight = MIN(weight, selector_for(s, s->core.at[i])->weight);
  assert(weight > 0);

  for (size_t i = 0; i < s->core.size; i++) {
    selector *const g = selector_for(s, s->core.at[i]);
    g->weight -= weight;
    if (g->core)
      PUSH(s->ctx, s->waiting,
           (selector){.core = g->core, .limit = g->limit + 1, .weight = weight});
  }

  if (s->core.size > 1) {
    PUSH(s->ctx, s->cores, (relaxed_core){s->members.size, (uint32_t)s->core.size, NULL});
    APPEND(s->ctx, s->members, s->core.at, s->core.size);
    PUSH(s->ctx, s->waiting,
         (selector){.core = (uint32_t)s->cores.size, .limit = 2, .weight = weight});
  }

  for (size_t i = 0; i < s->core.size; i++) s->core.at[i] = pl_not(s->core.at[i]);
  pl_emit(&s->oracle.sink, s->core.at, s->core.size);
  raise_bound(s, weight);
}

// Sorts the core heaviest first, so minimisation drops the light selectors, which limit its weight.
static void fetch_core(search *s) {
  const lit_array *const used = &s->oracle.backend->core;
  s->order.size = s->core.size = 0;
  for (size_t i = used->size; i--;)
    PUSH(s->ctx, s->order, (keyed){~selector_for(s, used->at[i])->weight, used->at[i]});
  pl_sort_within(s->ctx, s->order.at, s->order.size);
  for (size_t i = 0; i < s->order.size; i++) PUSH(s->ctx, s->core, (lit)s->order.at[i].value);
}

static lit fewer_than(search *s, relaxed_core *t, uint32_t limit) {
  if (!t->failures) {
    addends sum = {0};
    for (uint32_t i = 0; i < t->size; i++)
      pl_addends_add(s->ctx, &sum, &s->members.at[t->first + i], 1, 1);
    if (pl_ok(s->ctx)) t->failures = pl_totalizer_new(&s->oracle.sink, &sum, true, t->size);
    pl_addends_free(s->ctx, &sum);
  }
  return pl_not(pl_totalizer_output(t->failures, limit, SUM_IMPLIES_OUTPUT));
}

// Core exhaustion: the limit of a new totalizer rises for as long as that is quickly refuted.
static void admit_waiting(search *s, uint64_t work) {
  const uint64_t end = pl_work_done(s->ctx) + work;
  for (size_t i = 0; i < s->waiting.size && pl_undecided(s->worker); i++) {
    selector g = s->waiting.at[i];
    relaxed_core *const t = &s->cores.at[g.core - 1];
    const bool fresh = g.limit == 2 && t->size > 2;
    for (; g.limit <= t->size && pl_ok(s->ctx); g.limit++) {
      g.literal = fewer_than(s, t, g.limit);
      if (!fresh || pl_work_done(s->ctx) >= end ||
          pl_oracle_solve(&s->oracle, &g.literal, 1, pl_tuning(s->ctx)->cores.exhaust_conflicts) !=
              ANSWER_UNSATISFIABLE) {
        add_selector(s, g);
        break;
      }
      EMIT(&s->oracle.sink, pl_not(g.literal));
      raise_bound(s, g.weight);
    }
  }
  s->waiting.size = 0;
}

// Returns the heaviest weight below the threshold.
static uint64_t gather_assumptions(search *s) {
  const uint64_t upper = s->worker->known.upper;
  uint64_t next = 0;
  s->assumed.size = 0;
  for (size_t i = 0; i < s->selectors.size && pl_tick(s->ctx, i % 4 == 0); i++) {
    selector *const g = &s->selectors.at[i];
    if (g->weight && upper != NO_COST && (wide)s->bound + g->weight >= upper) {
      g->weight = 0;
      EMIT(&s->oracle.sink, g->literal);
    }
    if (g->weight >= s->threshold)
      PUSH(s->ctx, s->assumed, g->literal);
    else
      next = MAX(next, g->weight);
  }
  return next;
}

// A call costs at least its assumptions. With very many, the cores that propagation alone shows
// among neighbouring selectors are taken first, which keeps the total linear. Returns their number.
static size_t sweep(search *s) {
  const size_t width = pl_tuning(s->ctx)->cores.window;
  if (!RESERVE(s->ctx, s->window, 2 * width)) return 0;
  lit *const window = s->window.at;

  size_t size = 0, found = 0;
  for (size_t next = 0; pl_undecided(s->worker);) {
    while (size < 2 * width && next < s->assumed.size) window[size++] = s->assumed.at[next++];
    size_t from = 0, kept = 0;
    if (pl_backend_probe(s->oracle.backend, window, size) == ANSWER_UNSATISFIABLE) {
      fetch_core(s);
      take_core(s);
      found++;
    } else if (next == s->assumed.size) {
      break;
    } else {
      from = width;
    }

    for (size_t i = from; i < size; i++)
      if (selector_for(s, window[i])->weight >= s->threshold) window[kept++] = window[i];
    size = kept;
  }
  return found;
}

// Gathers the selectors to assume. Once those of one stratum all hold, the selectors down to half
// the next weight join them. Returns false if all hold but the program's objective, which they only
// bound, is not proved.
static bool choose_assumptions(search *s, bool stratum_holds, bool sweeps) {
  const uint64_t next = gather_assumptions(s);
  if (stratum_holds && next) {
    s->threshold = next - next / 2;
    gather_assumptions(s);
  }
  if (sweeps && s->assumed.size > pl_tuning(s->ctx)->cores.many_selectors && sweep(s))
    gather_assumptions(s);
  return next || !stratum_holds || s->worker->problem->program == NULL;
}

// `work` is what it took to find the core.
static void shrink_and_take_core(search *s, uint64_t work) {
  const tuning *const tuned = pl_tuning(s->ctx);
  const uint64_t if_easy =
      MIN(tuned->cores.minimisation_work, tuned->cores.shrink_easy_factor * work);
  fetch_core(s);
  pl_minimise_core(&s->oracle, &s->core, if_easy + tuned->cores.shrink_factor * work);
  take_core(s);
}

static void find_cores(search *s) {
  uint64_t solving = 0; // work since selectors were last admitted
  bool stratum_holds = true, found_core = false;
  s->threshold = NO_COST;
  while (pl_undecided(s->worker)) {
    if (!choose_assumptions(s, stratum_holds, !found_core)) return;

    const uint64_t start = pl_work_done(s->ctx);
    const answer found = pl_oracle_solve(&s->oracle, s->assumed.at, s->assumed.size, UNLIMITED);
    const uint64_t work = pl_work_done(s->ctx) - start;
    solving += work;
    stratum_holds = found == ANSWER_SATISFIABLE && !s->waiting.size;
    found_core = found == ANSWER_UNSATISFIABLE;

    if (found_core) {
      shrink_and_take_core(s, work);
    } else {
      admit_waiting(s, pl_tuning(s->ctx)->cores.minimisation_work + solving);
      solving = 0;
    }
  }
}

static void run(worker *c) {
  search s = {.ctx = c->ctx, .worker = c};
  if (pl_oracle_open(&s.oracle, c, c->choice->kind, false)) {
    pl_oracle_allow_move(&s.oracle);
    if (pl_oracle_solve(&s.oracle, NULL, 0, UNLIMITED) == ANSWER_UNSATISFIABLE)
      raise_bound(&s, NO_COST);
  }
  if (pl_undecided(c)) pl_find_at_most_ones(&s.oracle, take_group, &s);

  for (size_t i = 0; i < s.oracle.soft.size && pl_tick(s.ctx, 1); i++)
    if (s.oracle.soft.at[i].weight)
      add_selector(&s, (selector){.literal = s.oracle.soft.at[i].literal,
                                  .weight = s.oracle.soft.at[i].weight});

  find_cores(&s);
  while (s.cores.size) pl_totalizer_free(POP(s.cores).failures);
  pl_oracle_close(&s.oracle);
  RELEASE(s.ctx, s.selectors, s.waiting, s.selector_of, s.cores, s.members);
  RELEASE(s.ctx, s.assumed, s.core, s.window, s.order);
}

// A totalizer has some clauses for each term and each amount that it must tell apart, until a
// sorting network takes over.
static double encoded_row_clauses(const instance *p) {
  enum { MOST_PER_TERM = 40 };
  double count = 0;
  for (size_t r = 0; r < p->rows.size; r++) {
    const row here = p->rows.at[r];
    wide slack = -(wide)here.degree;
    for (size_t i = 0; i < here.size; i++) slack += p->terms.at[here.first + i].weight;
    count += (double)here.size * (double)(2 + MIN(MIN(slack, here.degree), MOST_PER_TERM));
  }
  return count;
}

// Its first call has no assumptions, so it is also the plain SAT solver of a Boolean component. It
// encodes each row as clauses, so it leaves very large rows to subsolvers that propagate them.
static double share(const worker *w) {
  const tuning *const tuned = pl_tuning(w->ctx);
  if (!pl_is_boolean(w)) return w->problem->soft.count ? tuned->share.minor : 0;
  const bool fits = encoded_row_clauses(w->problem) <= tuned->cores.most_row_clauses;
  return fits || w->choice->kind == SOLVER_EXTERNAL ? tuned->share.major : 0;
}

const subsolver pl_core_guided = {"core_guided", share, run};
