// Core-guided search by OLL (Andres and others, 2012; Morgado, Dodaro and Marques-Silva, 2014).
// Assume that every goal holds. A core says that one of its goals fails, which raises the lower
// bound; a new goal then says that no second one does. Heavy goals are assumed first
// (stratification), goals too heavy to lose become hard, and new goals wait until the old ones
// yield no more cores (Berg and Järvisalo, "Weight-aware core extraction", 2017).
#include "base/sort.h"
#include "encode/totalizer.h"
#include "engine/oracle.h"
#include "engine/subsolvers/groups.h"
#include "engine/subsolvers/shrink.h"
#include "engine/subsolvers/strategies.h"

typedef struct {
  lit literal;
  uint32_t tally; // from 1, if the goal is that fewer than `limit` of that tally's members fail
  uint32_t limit;
  uint64_t weight;
} goal;

// The goals of one core.
typedef struct {
  size_t first;
  uint32_t size;
  totalizer *failures; // made on demand
} tally;

typedef struct {
  context *ctx;
  portfolio *portfolio;
  oracle oracle;
  uint64_t bound, threshold;
  ARRAY(goal) goals, waiting;
  index_array goal_of; // by literal, from 1
  ARRAY(tally) tallies;
  lit_array members, assumed, core, window;
  keyed_array order;
} search;

static goal *goal_for(const search *s, lit l) {
  assert(l < s->goal_of.size && s->goal_of.at[l]);
  return &s->goals.at[s->goal_of.at[l] - 1];
}

static void add_goal(search *s, goal g) {
  if (!EXTEND(s->ctx, s->goal_of, (size_t)g.literal + 1)) return;
  if (s->goal_of.at[g.literal])
    goal_for(s, g.literal)->weight += g.weight;
  else if (PUSH(s->ctx, s->goals, g))
    s->goal_of.at[g.literal] = (uint32_t)s->goals.size;
}

static void raise_bound(search *s, uint64_t weight) {
  s->bound += MIN(weight, NO_COST - s->bound);
  pl_prove(s->portfolio, STRATEGY_CORES, s->bound);
}

// All but one of the members fail; the new goal is that one does hold.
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
  add_goal(s, (goal){.literal = some, .weight = weight});
}

static void take_core(search *s) {
  if (!s->core.size) raise_bound(s, NO_COST);
  if (!s->core.size || !pl_ok(s->ctx)) return;
  uint64_t weight = NO_COST;
  for (size_t i = 0; i < s->core.size; i++)
    weight = MIN(weight, goal_for(s, s->core.at[i])->weight);
  assert(weight > 0);

  for (size_t i = 0; i < s->core.size; i++) {
    goal *const g = goal_for(s, s->core.at[i]);
    g->weight -= weight;
    if (g->tally)
      PUSH(s->ctx, s->waiting, (goal){.tally = g->tally, .limit = g->limit + 1, .weight = weight});
  }

  if (s->core.size > 1) {
    PUSH(s->ctx, s->tallies, (tally){s->members.size, (uint32_t)s->core.size, NULL});
    APPEND(s->ctx, s->members, s->core.at, s->core.size);
    PUSH(s->ctx, s->waiting,
         (goal){.tally = (uint32_t)s->tallies.size, .limit = 2, .weight = weight});
  }

  for (size_t i = 0; i < s->core.size; i++) s->core.at[i] = pl_not(s->core.at[i]);
  pl_emit(&s->oracle.sink, s->core.at, s->core.size);
  raise_bound(s, weight);
}

// Heaviest first, so that shrinking drops the light goals, which limit what the core is worth.
static void fetch_core(search *s) {
  const lit_array *const used = &s->oracle.backend->core;
  s->order.size = s->core.size = 0;
  for (size_t i = used->size; i--;)
    PUSH(s->ctx, s->order, (keyed){~goal_for(s, used->at[i])->weight, used->at[i]});
  pl_sort_within(s->ctx, s->order.at, s->order.size);
  for (size_t i = 0; i < s->order.size; i++) PUSH(s->ctx, s->core, (lit)s->order.at[i].value);
}

static lit fewer_than(search *s, tally *t, uint32_t limit) {
  if (!t->failures) {
    addends sum = {0};
    for (uint32_t i = 0; i < t->size; i++)
      pl_addends_add(s->ctx, &sum, &s->members.at[t->first + i], 1, 1);
    if (pl_ok(s->ctx)) t->failures = pl_totalizer_new(&s->oracle.sink, &sum, true, t->size);
    pl_addends_free(s->ctx, &sum);
  }
  return pl_not(pl_totalizer_output(t->failures, limit, SUM_IMPLIES_OUTPUT));
}

// A new tally is exhausted at once: its limit rises for as long as that is quickly refuted.
static void admit_waiting(search *s, uint64_t work) {
  const uint64_t end = pl_work_done(s->ctx) + work;
  for (size_t i = 0; i < s->waiting.size && pl_undecided(s->portfolio); i++) {
    goal g = s->waiting.at[i];
    tally *const t = &s->tallies.at[g.tally - 1];
    const bool fresh = g.limit == 2 && t->size > 2;
    for (; g.limit <= t->size && pl_ok(s->ctx); g.limit++) {
      g.literal = fewer_than(s, t, g.limit);
      if (!fresh || pl_work_done(s->ctx) >= end ||
          pl_oracle_solve(&s->oracle, &g.literal, 1, pl_tuning(s->ctx)->cores.exhaust_conflicts) !=
              ANSWER_UNSATISFIABLE) {
        add_goal(s, g);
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
  const uint64_t upper = s->portfolio->upper;
  uint64_t next = 0;
  s->assumed.size = 0;
  for (size_t i = 0; i < s->goals.size && pl_tick(s->ctx, i % 4 == 0); i++) {
    goal *const g = &s->goals.at[i];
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
// among neighbouring goals are taken first, which keeps the total linear. Returns how many there
// were.
static size_t sweep(search *s) {
  const size_t width = pl_tuning(s->ctx)->cores.window;
  if (!RESERVE(s->ctx, s->window, 2 * width)) return 0;
  lit *const window = s->window.at;

  size_t size = 0, found = 0;
  for (size_t next = 0; pl_undecided(s->portfolio);) {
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
      if (goal_for(s, window[i])->weight >= s->threshold) window[kept++] = window[i];
    size = kept;
  }
  return found;
}

// Gathers the goals to assume. Once those of one stratum all hold, the next joins them: the goals
// down to half the heaviest weight that is left. False if all hold, and yet a program costs more.
static bool choose_assumptions(search *s, bool stratum_holds, bool sweeps) {
  const uint64_t next = gather_assumptions(s);
  if (stratum_holds && next) {
    s->threshold = next - next / 2;
    gather_assumptions(s);
  }
  if (sweeps && s->assumed.size > pl_tuning(s->ctx)->cores.many_goals && sweep(s))
    gather_assumptions(s);
  return next || !stratum_holds || s->portfolio->problem->program == NULL;
}

// `work` is what it took to find.
static void shrink_and_take_core(search *s, uint64_t work) {
  const tuning *const tuned = pl_tuning(s->ctx);
  const uint64_t if_easy = MIN(tuned->cores.tidying_work, tuned->cores.shrink_easy_factor * work);
  fetch_core(s);
  pl_shrink_core(&s->oracle, &s->core, if_easy + tuned->cores.shrink_factor * work);
  take_core(s);
}

static void run(search *s) {
  uint64_t solving = 0; // work since goals were last admitted
  bool stratum_holds = true, found_core = false;
  s->threshold = NO_COST;
  while (pl_undecided(s->portfolio)) {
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
      admit_waiting(s, pl_tuning(s->ctx)->cores.tidying_work + solving);
      solving = 0;
    }
  }
}

// Counters give more to learn from than rows do, unless they are too large to load. One has some
// clauses for each term and each amount that it must tell apart, until a network takes over.
static solver_kind choose_solver(const portfolio *c) {
  enum { MOST_PER_TERM = 40 };
  const instance *const p = c->problem;
  double clause_count = 0;
  for (size_t r = 0; r < p->rows.size; r++) {
    const row here = p->rows.at[r];
    wide slack = -(wide)here.degree;
    for (size_t i = 0; i < here.size; i++) slack += p->terms.at[here.first + i].weight;
    clause_count += (double)here.size * (double)(2 + MIN(MIN(slack, here.degree), MOST_PER_TERM));
  }
  const bool is_free = !p->program && c->choice->kind != SOLVER_EXTERNAL;
  return is_free && clause_count > pl_tuning(c->ctx)->cores.largest_counters ? SOLVER_CUTTING_PLANES
                                                                             : c->choice->kind;
}

void pl_find_cores(void *argument) {
  portfolio *const c = argument;
  search s = {.ctx = c->ctx, .portfolio = c};
  if (pl_oracle_open(&s.oracle, c, choose_solver(c), false)) {
    pl_oracle_allow_move(&s.oracle);
    if (pl_oracle_solve(&s.oracle, NULL, 0, UNLIMITED) == ANSWER_UNSATISFIABLE)
      raise_bound(&s, NO_COST);
  }
  if (pl_undecided(c)) pl_find_groups(&s.oracle, take_group, &s);

  for (size_t i = 0; i < s.oracle.soft.size && pl_tick(s.ctx, 1); i++)
    if (s.oracle.soft.at[i].weight)
      add_goal(
          &s, (goal){.literal = s.oracle.soft.at[i].literal, .weight = s.oracle.soft.at[i].weight});

  run(&s);
  while (s.tallies.size) pl_totalizer_free(POP(s.tallies).failures);
  pl_oracle_close(&s.oracle);
  RELEASE(s.ctx, s.goals);
  RELEASE(s.ctx, s.waiting);
  RELEASE(s.ctx, s.goal_of);
  RELEASE(s.ctx, s.tallies);
  RELEASE(s.ctx, s.members);
  RELEASE(s.ctx, s.assumed);
  RELEASE(s.ctx, s.core);
  RELEASE(s.ctx, s.window);
  RELEASE(s.ctx, s.order);
}
