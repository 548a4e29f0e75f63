#include "query/portfolio_search.h"

#include "engine/objective_search.h"
#include "engine/portfolio.h"

// The search minimises a cost, which is the objective, or its negative for `maximize`.
typedef struct {
  objective_search steps;
  query *query;
  portfolio_search *search;
  answer first; // This is the session solver's answer with no bound on the objective.
  bool has_hint;
  subsolver_statistics gains;
  partial_model hinted; // These values of a hint are for local search, once the engine starts.
} call;

enum { SESSION, ENGINE, CLIENTS };

static wide signed_for(const portfolio_search *s, wide value) {
  return s->maximize ? -value : value;
}

static bool is_optimising(const portfolio_search *s) { return s->slot != 0; }

static bool synchronise(objective_search *steps) {
  const optimiser *const o = ((call *)steps)->search->optimiser;
  if (o && o->engine) {
    const engine_bounds b = pl_engine_bounds(o->engine);
    steps->lower = MAX(steps->lower, b.lower);
    if (b.has_solution) steps->upper = MIN(steps->upper, b.upper);
  }
  return steps->lower < steps->upper && pl_ok(((call *)steps)->query->object.ctx);
}

// Tells the engine and the job what the session's solver has just found, and releases `m`. The
// engine may have found a better solution meanwhile, which `m` must not replace.
static void publish(call *c, answer found, model *m, wide most) {
  context *const ctx = c->query->object.ctx;
  portfolio_search *const s = c->search;
  if (!s->model) s->model = pl_share(m); // The call may be stopped while this evaluates it.
  const wide cost = m ? signed_for(s, pl_evaluate_integer(m, s->objective)) : 0;
  synchronise(&c->steps);
  const bool improved = m && pl_ok(ctx) && cost < c->steps.upper;
  if (improved) {
    pl_release(s->model);
    s->model = pl_share(m);
  }
  optimiser *const o = improved ? pl_share(s->optimiser) : NULL;
  if (o) pl_optimiser_start_from(o, m);
  pl_release(o);
  pl_release(m);
  if (!pl_ok(ctx) || found == ANSWER_UNKNOWN) return;

  c->gains.solutions += improved;
  c->gains.bounds += found == ANSWER_UNSATISFIABLE && most >= c->steps.lower;
  if (improved) c->steps.upper = cost;
  if (found == ANSWER_UNSATISFIABLE) c->steps.lower = MAX(c->steps.lower, most + 1);
  synchronise(&c->steps);
  s->bound = signed_for(s, c->steps.lower);
  if (s->optimiser) s->optimiser->start.lower = c->steps.lower - s->optimiser->constant;
  pl_report_cost(ctx, c->steps.lower, &c->steps.upper, s->maximize,
                 improved && cost == c->steps.upper);
}

static answer solve_within(objective_search *steps, wide most) {
  call *const c = (call *)steps;
  const portfolio_search *const s = c->search;
  context *const ctx = c->query->object.ctx;
  const ref_array *const assumed = &c->query->options.assumed;
  // The bound goes on a copy of the assumptions, because the engine takes the originals as facts.
  ref_array all = {0};
  pl_keep_all(ctx, &all, assumed->at, assumed->size);
  pl_keep(ctx, &all,
          pl_integer_compare(ctx, s->objective, s->maximize ? RELATION_GE : RELATION_LE,
                             pl_integer_constant((int64_t)signed_for(s, most)), ENCODING_AUTO));
  model *m = NULL;
  const answer found = pl_session_find(c->query->session, &all, &m);
  pl_drop_all(ctx, &all);
  publish(c, found, m, most);
  return found;
}

static void search_in_session(void *argument) {
  call *const c = argument;
  query *const q = c->query;
  portfolio_search *const s = c->search;
  model *m = NULL, **const found = is_optimising(s) ? &m : &s->model;
  if (pl_has_hint(&q->options.hint))
    c->first = pl_start_from_hint(q->session, &q->options.hint, &q->options.assumed, found);
  else if (s->model)
    c->first = ANSWER_SATISFIABLE;
  else
    c->first = pl_session_find(q->session, &q->options.assumed, s->answer_only ? NULL : found);

  if (is_optimising(s) && c->first == ANSWER_SATISFIABLE) {
    publish(c, c->first, m ? m : pl_share(s->model), 0);
    pl_search_objective(&c->steps);
  } else {
    pl_release(m);
    c->gains.solutions = c->first == ANSWER_SATISFIABLE;
    c->gains.bounds = c->first == ANSWER_UNSATISFIABLE;
  }
}

// Finds the session's optimiser for this question, or makes one. It has no engine until it runs.
static void find_optimiser(query *q, portfolio_search *s) {
  context *const ctx = q->object.ctx;
  session *const own = q->session;
  const ref_array *const assumed = &q->options.assumed;
  optimiser *const fresh = EXTEND(ctx, own->optimisers, s->slot + 1)
                               ? pl_optimiser_new(ctx, &own->choice, own->preferred)
                               : NULL;
  if (!fresh) return;
  pl_session_formulas(own, &fresh->hard);
  pl_keep_all(ctx, &fresh->hard, assumed->at, assumed->size);
  if (own->guest)
    pl_keep_all(ctx, &fresh->hard, own->guest->formulas.at, own->guest->formulas.size);
  pl_optimiser_set_objective(fresh, s->objective, s->maximize);
  s->optimiser =
      q->options.has_check ? fresh : pl_optimiser_resume(&own->optimisers.at[s->slot], fresh);
}

// Gives the optimiser the solution and the bound that the search has so far.
static void seed_optimiser(const call *c) {
  const portfolio_search *const s = c->search;
  if (!s->optimiser) return;
  s->optimiser->is_quiet = !is_optimising(s);
  s->optimiser->start.lower =
      MAX(s->optimiser->start.lower, c->steps.lower - s->optimiser->constant);
  model *const known = pl_share(s->model);
  if (known) pl_optimiser_start_from(s->optimiser, known);
  pl_release(known);
}

static void search_in_engine(void *argument) {
  call *const c = argument;
  if (!c->search->optimiser) {
    find_optimiser(c->query, c->search);
    seed_optimiser(c);
  }
  if (c->search->optimiser && c->hinted.values) {
    pl_optimiser_hint(c->search->optimiser, c->hinted);
    c->hinted = (partial_model){0};
  }
  c->query->session->calls += is_optimising(c->search);
  if (c->search->optimiser) pl_optimiser_advance(c->search->optimiser);
}

answer pl_portfolio_result(query *q, portfolio_search *s) {
  context *const ctx = q->object.ctx;
  if (!s->optimiser) return s->model ? ANSWER_SATISFIABLE : ANSWER_UNKNOWN;
  if (s->model) pl_optimiser_start_from(s->optimiser, s->model);
  const optimiser_result found = pl_optimiser_result(s->optimiser);
  pl_release(found.model && pl_ok(ctx) ? s->model : found.model);
  if (!pl_ok(ctx)) return ANSWER_UNKNOWN;
  if (found.model) s->model = found.model;
  // Its true cost may be below the engine's upper bound, which must not look like a later gain.
  if (found.model) pl_optimiser_start_from(s->optimiser, s->model);
  if (found.answer != ANSWER_UNSATISFIABLE) s->bound = signed_for(s, found.lower_bound);

  // The engine takes the assumptions as facts, so it blames them all.
  session *const own = q->session;
  if (found.answer == ANSWER_UNSATISFIABLE && !own->closed) {
    own->core.size = 0;
    for (uint32_t i = 0; i < q->options.assumed.size; i++) PUSH(ctx, own->core, i);
  }
  return found.answer;
}

// On a satisfaction problem the engine has nothing to add to an external solver.
static bool engine_applies(const session *own, const portfolio_search *s) {
  return (is_optimising(s) || own->choice.kind != SOLVER_EXTERNAL) &&
         pl_engine_takes(own->object.ctx, &own->choice, own->preferred, s->objective.atom);
}

// In a one-shot optimisation the session's solver has learnt nothing, and the engine runs the same
// linear search on a smaller model. So that solver runs only if it is external, or the engine
// cannot.
static bool session_applies(const session *own, const portfolio_search *s) {
  return !own->is_one_shot || !is_optimising(s) || own->choice.kind == SOLVER_EXTERNAL ||
         !engine_applies(own, s);
}

// The head start is about what it takes to set the engine up. It doubles, up to a limit, with each
// win in a row by one side (see `wins` in session.h).
static uint64_t head_start(const session *own, const portfolio_search *s) {
  const tuning *const tuned = pl_tuning(own->object.ctx);
  const int wins = own->wins[is_optimising(s)];
  const uint64_t least = is_optimising(s) && wins >= 0 ? tuned->session.optimisation_head_start
                                                       : tuned->session.head_start;
  const uint64_t clauses_counted = MIN(pl_session_size(own), tuned->session.most_counted_clauses);
  return (least + tuned->session.head_start_per_clause * clauses_counted)
         << (wins < 0 ? -wins : wins);
}

static void note_winner(session *own, const portfolio_search *s, bool is_session) {
  const int most = pl_tuning(own->object.ctx)->session.most_doublings;
  int *const wins = &own->wins[is_optimising(s)];
  // A satisfaction problem may be trivial at any time, so there the engine never goes first.
  *wins = is_session ? MIN(MAX(*wins, 0) + 1, most)
                     : MAX(MIN(*wins, 0) - 1, is_optimising(s) ? -most : 0);
}

// The engine follows neither a hint nor a strict strategy, so when `solve` has one, only the
// engine's refutation counts. That blames every assumption, so the session's solver may seek a
// smaller core.
static bool engine_has_answer(const call *c, bool may_wait_for_core) {
  const optimiser *const o = c->search->optimiser;
  const session *const own = c->query->session;
  const engine_bounds b = o && o->engine ? pl_engine_bounds(o->engine) : (engine_bounds){0};
  if (b.is_refuted) return !may_wait_for_core || own->once || c->query->options.assumed.size < 2;
  const bool is_steered = (c->has_hint && !own->has_left_hint) ||
                          (own->choice.strategy.is_strict && own->choice.strategy.items.size);
  return b.has_solution && b.lower >= b.upper && (is_optimising(c->search) || !is_steered);
}

static void drop_engine(query *q, portfolio_search *s) {
  if (!s->optimiser) return;
  pl_release(q->session->optimisers.at[s->slot]);
  q->session->optimisers.at[s->slot] = NULL;
  pl_release(s->optimiser);
  s->optimiser = NULL;
}

// Stops the side without the head start if the two do not fit in memory together.
static void make_room(call *c, client *second, const client *first) {
  context *const ctx = c->query->object.ctx;
  const double estimate =
      pl_tuning(ctx)->session.bytes_per_clause * (double)pl_session_size(c->query->session);
  if (first->is_over || second->is_over || pl_has_room_for(ctx, second, first->bytes, estimate))
    return;
  pl_end_client(second);
  if (second->body != search_in_engine) return;
  if (is_optimising(c->search) && c->search->optimiser) pl_portfolio_result(c->query, c->search);
  synchronise(&c->steps);
  drop_engine(c->query, c->search);
}

// Gives turns until either side has the answer, and returns whether that is the session's solver.
static bool take_turns(call *c) {
  context *const ctx = c->query->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  session *const own = c->query->session;
  const portfolio_search *const s = c->search;
  client clients[CLIENTS] = {{search_in_session, c, .is_over = !session_applies(own, s)},
                             {search_in_engine, c, .is_over = !engine_applies(own, s)}};
  scheduler both = {clients, CLIENTS, CLIENTS};
  const size_t first = own->wins[is_optimising(s)] < 0 ? ENGINE : SESSION;
  uint64_t work[CLIENTS] = {0}, core_deadline = 0;
  // After a search that was cut short, neither has a head start, and they alternate in going first.
  // So a series of short calls makes the same progress as one long call.
  const unsigned resumed = own->cut_short++;
  if (resumed) clients[resumed % 2 ? ENGINE : SESSION].pass = 1;
  double gain = !resumed;
  bool is_sessions = false, has_rival = resumed;
  while (!is_sessions && !engine_has_answer(c, work[SESSION] < core_deadline) && pl_tick(ctx, 1)) {
    has_rival = has_rival || clients[first].is_over || work[first] >= head_start(own, s);
    if (has_rival) make_room(c, &clients[!first], &clients[first]);
    const double share = is_optimising(s) ? tuned->share.idle + gain
                                          : tuned->share.ordinary + tuned->share.for_gain * gain;
    clients[SESSION].share = first == SESSION || has_rival ? share : 0;
    clients[ENGINE].share = first == ENGINE || has_rival;
    client *const last = pl_next_client(&both);
    if (!last) break;
    pl_run_client(ctx, last, tuned->schedule.turn);
    work[last - clients] += last->work;
    if (last == &clients[ENGINE] && !resumed)
      core_deadline = 2 * work[SESSION] + tuned->session.core_patience;
    if (last == &clients[ENGINE]) continue;

    is_sessions = last->is_over;
    if (has_rival)
      gain = c->gains.solutions
                 ? 1
                 : pl_fade_gain(ctx, gain, last->work, work[SESSION], pl_session_size(own));
    pl_add_statistics(&c->query->job.budget.statistics,
                      (subsolver_statistics){pl_session_name, last->seconds, last->work,
                                             c->gains.solutions, c->gains.bounds});
    c->gains = (subsolver_statistics){0};
  }
  if (work[SESSION] && work[ENGINE] && pl_ok(ctx)) note_winner(own, s, is_sessions);
  if (pl_ok(ctx)) own->cut_short = 0;

  pl_end_client(&clients[SESSION]);
  pl_end_client(&clients[ENGINE]);
  return is_sessions;
}

void pl_portfolio_resume(query *q, portfolio_search *s) {
  if (engine_applies(q->session, s) || q->options.has_check) find_optimiser(q, s);
}

answer pl_portfolio_search(query *q, portfolio_search *s) {
  context *const ctx = q->object.ctx;
  session *const own = q->session;
  const wide low = s->objective.low, high = pl_high(ctx, s->objective);
  call c = {{synchronise, solve_within, s->maximize ? -high : low, (s->maximize ? -low : high) + 1},
            q,
            s,
            .has_hint = pl_has_hint(&q->options.hint)};
  own->has_left_hint = false;
  if (c.has_hint && engine_applies(own, s) && pl_has_large_routes(own, &q->options.assumed)) {
    c.hinted = pl_try_hint(own, &q->options.hint, &q->options.assumed, &s->model);
    c.has_hint = false;
  }
  s->bound = signed_for(s, c.steps.lower);
  if (s->model) c.steps.upper = signed_for(s, pl_evaluate_integer(s->model, s->objective));
  seed_optimiser(&c);
  const bool is_sessions = take_turns(&c);
  pl_partial_model_free(&c.hinted);
  if (!pl_ok(ctx)) return ANSWER_UNKNOWN;

  answer found = c.first;
  if (!is_sessions || (found == ANSWER_SATISFIABLE && is_optimising(s) && s->optimiser))
    found = pl_portfolio_result(q, s);
  else if (found == ANSWER_SATISFIABLE && is_optimising(s))
    found = ANSWER_OPTIMAL;
  if (!pl_ok(ctx)) return ANSWER_UNKNOWN;

  if (!is_optimising(s)) drop_engine(q, s); // It has nothing left to resume.
  pl_release(s->optimiser);
  s->optimiser = NULL;
  return found == ANSWER_OPTIMAL && !is_optimising(s) ? ANSWER_SATISFIABLE : found;
}

answer pl_query_solve(query *q, model **found) {
  portfolio_search s = {.answer_only = !found};
  const answer outcome = pl_portfolio_search(q, &s);
  pl_release(s.optimiser);
  const bool replaces = found && outcome == ANSWER_SATISFIABLE;
  pl_release(replaces ? *found : s.model);
  if (replaces) *found = s.model;
  return outcome;
}
