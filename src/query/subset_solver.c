#include "query/subset_solver.h"

#include "engine/heuristic.h"
#include "query/portfolio_search.h"

// The subset starts at `first` among the assumptions that the core is of. `blames` may be null.
static void take_core(subset_solver *s, const index_array *core, size_t first,
                      const blame *blames) {
  context *const ctx = s->query->object.ctx;
  s->core.size = s->blames.size = 0;
  for (size_t i = 0; i < core->size; i++)
    if (core->at[i] >= first) PUSH(ctx, s->core, core->at[i] - (uint32_t)first);
  APPEND(ctx, s->blames, blames, s->subset->size);
  s->has_lp_core = blames != NULL;
  s->answer = ANSWER_UNSATISFIABLE;
}

static void search_in_session(void *argument) {
  subset_solver *const s = argument;
  const answer found = pl_query_solve(s->query, s->needs_models ? &s->model : NULL);
  if (!pl_ok(s->query->object.ctx)) return;
  s->answer = found;
  if (found == ANSWER_UNSATISFIABLE) take_core(s, &s->query->session->core, s->given, NULL);
}

static size_t count_candidates(const subset_solver *s) {
  return s->candidates ? s->candidates->size : s->rules->size;
}

static bool open_refuter(subset_solver *s, ref_array *scratch) {
  context *const ctx = s->query->object.ctx;
  pl_drop_from(ctx, scratch, 0);
  pl_session_formulas(s->query->session, scratch);
  pl_keep_all(ctx, scratch, s->query->options.assumed.at, s->given);
  const size_t facts = scratch->size;
  for (size_t i = 0; i < count_candidates(s); i++)
    pl_keep(ctx, scratch, s->rules->at[s->candidates ? s->candidates->at[i] : i]);
  pl_lp_refuter_close(&s->refuter);
  return pl_ok(ctx) && pl_lp_refuter_open(&s->refuter, ctx, scratch, facts);
}

// Unlike the other two it is never cancelled between subsets, as that would lose its basis. It
// starts afresh when half of its rules are no longer candidates.
static void refute_by_lp(void *argument) {
  subset_solver *const s = argument;
  context *const ctx = s->query->object.ctx;
  const ref_array *const assumed = &s->query->options.assumed;
  ref_array own = {0};
  for (size_t loaded = SIZE_MAX; !s->refuter.lp.too_large && pl_ok(ctx);) {
    if (count_candidates(s) < loaded / 2) {
      loaded = count_candidates(s);
      if (!open_refuter(s, &own)) break;
    }
    const uint64_t version = s->version;
    pl_drop_from(ctx, &own, 0);
    for (size_t i = s->given; i < assumed->size; i++) pl_keep(ctx, &own, assumed->at[i]);
    const bool is_refuted = pl_ok(ctx) && pl_lp_refute(&s->refuter, &own, &s->version);
    if (is_refuted && version == s->version && pl_ok(ctx))
      take_core(s, &s->refuter.session->core, 0, s->refuter.blames.at);
    s->refuter_version = version;
    pl_end_turn(ctx);
  }
  pl_lp_refuter_close(&s->refuter);
  pl_drop_all(ctx, &own);
}

static void search_locally(void *argument) {
  subset_solver *const s = argument;
  context *const ctx = s->query->object.ctx;
  const session *const own = s->query->session;
  const ref_array *const assumed = &s->query->options.assumed;
  formulation whole = {0};
  pl_session_formulas(own, &whole.hard);
  pl_keep_all(ctx, &whole.hard, assumed->at, assumed->size);
  formulation conjuncts = pl_formulation_copy(ctx, &whole);
  const partial_model start = {s->model};
  heuristic_worker w = {ctx, {&conjuncts, &w.known, &start, 0, own->choice.seed}};
  if (pl_ok(ctx)) pl_local_search.run(&w);
  if (w.known.best && pl_check_model(w.known.best, whole.hard.at, whole.hard.size)) {
    pl_model_forget(w.known.best);
    pl_release(s->model);
    s->model = pl_share(w.known.best);
    s->answer = ANSWER_SATISFIABLE;
  }
  pl_release(w.known.best);
  pl_formulation_free(ctx, &conjuncts);
  pl_formulation_free(ctx, &whole);
}

static void state_subset(subset_solver *s, const index_array *subset) {
  context *const ctx = s->query->object.ctx;
  const solver_choice *const choice = &s->query->session->choice;
  ref_array *const assumed = &s->query->options.assumed;
  // A proof has to be one solver's, and a user who names an external solver wants it to do the
  // work.
  const bool is_alone = choice->proof || choice->kind == SOLVER_EXTERNAL;
  if (!s->version++) {
    s->given = assumed->size;
    s->clients[BY_LP] = (client){refute_by_lp, s, .is_over = is_alone};
  }
  s->clients[BY_SESSION] = (client){search_in_session, s};
  s->clients[BY_LOCAL_SEARCH] = (client){search_locally, s, .is_over = is_alone};
  s->clients[BY_LP].pass = 0;
  s->subset = subset;
  s->answer = ANSWER_UNKNOWN;
  for (size_t i = 0; i < subset->size; i++) pl_keep(ctx, assumed, s->rules->at[subset->at[i]]);
  pl_spend(ctx, subset->size);
}

// The others wait while the leader has its head start. One that does not fit in memory sits out.
static void update_shares(subset_solver *s, uint64_t leaders_work) {
  const context *const ctx = s->query->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  const size_t size = pl_session_size(s->query->session);
  const uint64_t setting_up =
      tuned->session.head_start +
      tuned->session.head_start_per_clause * MIN(size, tuned->session.most_counted_clauses);
  const bool lp_is_idle = s->refuter_version == s->version;
  const bool is_open = s->clients[s->leader].is_over || (s->leader == BY_LP && lp_is_idle) ||
                       leaders_work >= s->head_start + (s->leader == BY_SESSION ? setting_up : 0);
  for (size_t i = 0; i < SUBSET_SEARCHES; i++) {
    client *const c = &s->clients[i];
    c->share = (is_open || i == s->leader) && !(i == BY_LP && lp_is_idle);
    if (i != BY_SESSION && c->share > 0 &&
        !pl_has_room_for(ctx, c, s->clients[BY_SESSION].bytes,
                         tuned->session.bytes_per_clause * (double)size))
      pl_end_client(c);
  }
  if (s->clients[s->leader].is_over) s->clients[BY_SESSION].share = 1;
}

answer pl_solve_subset(subset_solver *s, const index_array *subset) {
  static const char *const names[] = {NULL, "lp", pl_local_search_name};
  context *const ctx = s->query->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  uint64_t work[SUBSET_SEARCHES] = {0};
  state_subset(s, subset);
  while (s->answer == ANSWER_UNKNOWN && !s->clients[BY_SESSION].is_over && pl_tick(ctx, 1)) {
    update_shares(s, work[s->leader]);
    client *const c = pl_next_client(&(scheduler){s->clients, SUBSET_SEARCHES, SUBSET_SEARCHES});
    const size_t index = (size_t)(c - s->clients);
    pl_run_client(ctx, c, tuned->schedule.turn);
    if (!pl_ok(ctx)) break;
    work[index] += c->work;
    if (names[index])
      pl_add_statistics(&s->query->job.budget.statistics,
                        (subsolver_statistics){names[index], c->seconds, c->work,
                                               s->answer == ANSWER_SATISFIABLE,
                                               s->answer == ANSWER_UNSATISFIABLE});
    if (s->answer == ANSWER_UNKNOWN) continue;
    s->leader = index;
    s->head_start = tuned->subsets.head_start_per_work * work[index];
  }
  pl_end_client(&s->clients[BY_SESSION]);
  pl_end_client(&s->clients[BY_LOCAL_SEARCH]);
  s->query->session->cut_short = 0; // The next search is of another question.
  pl_drop_from(ctx, &s->query->options.assumed, s->given);
  return pl_ok(ctx) ? s->answer : ANSWER_UNKNOWN;
}

void pl_subset_solver_free(subset_solver *s) {
  pl_end_client(&s->clients[BY_LP]);
  pl_release(s->model);
  RELEASE(s->query->object.ctx, s->core, s->blames);
}
