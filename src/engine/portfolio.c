#include "engine/portfolio.h"

#include <math.h>

// A worker, with the portfolio's record of it. It is the argument of one client of the scheduler.
typedef struct member {
  worker worker;
  const subsolver *subsolver;
  size_t component;
  double share; // This is the subsolver's own, before any gain.
  double gain;
  uint64_t work;
  bool is_first; // It has the head start.
} member;

static void run_member(void *argument) {
  member *const m = argument;
  m->subsolver->run(&m->worker);
}

static worker new_worker(const portfolio *p, const component *c) {
  return (worker){p->ctx, c, &c->problem, p->choice, .known.upper = NO_COST};
}

static void forget(known_bounds *known) {
  pl_release(known->best);
  pl_release(known->lp);
  known->best = NULL;
  known->lp = NULL;
}

// Takes from `from` whatever is better there.
static void learn(known_bounds *to, const known_bounds *from) {
  if (from->upper < to->upper) {
    pl_release(to->best);
    to->best = pl_share(from->best);
    to->upper = from->upper;
  }
  if (from->lp && from->lp != to->lp) {
    pl_release(to->lp);
    to->lp = pl_share(from->lp);
  }
  to->lower = MIN(MAX(to->lower, from->lower), to->upper);
}

static void publish(portfolio *p, shared_state *s, const worker *w) {
  const known_bounds before = s->known;
  learn(&s->known, &w->known);
  p->is_refuted |= s->known.lower == NO_COST;
  if (p->is_refuted) return;
  p->lower += s->known.lower - before.lower;
  if (s->known.upper == NO_COST) return;
  p->unsolved -= before.upper == NO_COST;
  p->upper += (wide)s->known.upper - (before.upper == NO_COST ? 0 : before.upper);
}

double pl_fade_gain(const context *ctx, double gain, uint64_t work, uint64_t total, size_t size) {
  const tuning *const tuned = pl_tuning(ctx);
  const double life =
      (double)(tuned->schedule.gain_life + tuned->schedule.gain_life_per_literal * size) +
      tuned->schedule.gain_life_per_work * (double)total;
  return gain * life / (life + (double)work);
}

// The part of the gap that the best lower bound closes beyond the second best.
static double lead_of(const portfolio *p, const shared_state *s, uint64_t best, uint64_t second) {
  if (best == second) return 0;
  if (s->known.upper == NO_COST) return pl_tuning(p->ctx)->schedule.lead_without_solution;
  return MIN((double)(best - second) / (double)(s->known.upper - second), 1);
}

// A worker earns work by recent solutions, and by a lower bound that no other has matched.
static void update_shares(portfolio *p, shared_state *s) {
  const tuning *const tuned = pl_tuning(p->ctx);
  const bool is_decided = s->known.lower >= s->known.upper;
  uint64_t best = 0, second = 0;
  for (const member *m = s->members; m < s->members + s->count; m++) {
    second = MAX(second, MIN(best, m->worker.proved));
    best = MAX(best, m->worker.proved);
  }
  const double lead = is_decided ? 0 : lead_of(p, s, best, second), earned = lead * sqrt(lead);
  for (size_t i = 0; i < s->count; i++) {
    member *const m = &s->members[i];
    client *const c = &p->scheduler.at[s->first + i];
    if (is_decided) pl_end_client(c);
    if (c->is_over) forget(&m->worker.known);
    c->share = m->share + tuned->share.for_gain * m->gain + m->worker.bonus;
    if (m->worker.proved == best)
      c->share += earned * (m->subsolver->prunes_by_bound ? tuned->share.for_pruning
                                                          : tuned->share.for_lead);
    if (m->subsolver->needs & NEEDS_SOLUTION && !s->known.best && !s->known.lp) c->share = 0;
  }
  if (is_decided) pl_matrix_free(p->ctx, &s->component->matrix);
}

static double share_at_first(const portfolio *p, const worker *w, size_t index) {
  const subsolver *const s = pl_subsolvers[index];
  const program *const given = w->problem->program;
  if (p->is_nested ? s->needs & NEEDS_TOP_LEVEL
                   : pl_tuning(p->ctx)->schedule.left_out >> index & 1U)
    return 0;
  // Only the first subsolver follows a strict search strategy to the end.
  return given && given->strategy.is_strict && index ? 0 : s->share(w);
}

void pl_portfolio_add(portfolio *p, component *c, size_t total_size) {
  context *const ctx = p->ctx;
  const tuning *const tuned = pl_tuning(ctx);
  const worker fresh = new_worker(p, c);
  shared_state s = {c, fresh.known, NEW(ctx, member, SUBSOLVERS), p->scheduler.size};
  const size_t size = pl_component_size(c);
  s.first_turn = 1 + (tuned->schedule.turn + tuned->schedule.head_start_per_literal * total_size) *
                         size / MAX(total_size, 1);
  // The first worker's share is at most this, so its head start is at most one first turn.
  const double head_start = (double)s.first_turn / (tuned->share.major + tuned->share.for_gain);
  bool has_first = false;
  RESERVE(ctx, p->scheduler, s.first + SUBSOLVERS);
  for (size_t i = 0; i < SUBSOLVERS && pl_ok(ctx); i++) {
    const double share = share_at_first(p, &fresh, i);
    if (!(share > 0)) continue;
    member *const m = &s.members[s.count];
    *m = (member){fresh, pl_subsolvers[i], p->components.size, share,
                  .is_first = !has_first && share >= 1};
    m->gain = tuned->schedule.first_gain * MIN(share, 1);
    has_first |= m->is_first;
    s.count +=
        PUSH(ctx, p->scheduler, (client){run_member, m, share, m->is_first ? 0 : head_start});
  }
  if (!pl_ok(ctx) || !PUSH(ctx, p->components, s)) {
    p->scheduler.size = s.first;
    pl_free(ctx, s.members);
    return;
  }
  p->unsolved++;
  update_shares(p, &LAST(p->components));
}

static void derive(context *ctx, component *c, unsigned needs) {
  if (c->problem.program) return;
  if (needs & NEEDS_MATRIX && !c->matrix.starts) pl_matrix_build(ctx, &c->matrix, &c->problem);
  if (needs & NEEDS_PROGRAM && !c->derived.unit) pl_derive_program(ctx, c);
}

void pl_portfolio_seed(portfolio *p, size_t index, unsigned needs, void (*body)(worker *, void *),
                       void *argument) {
  shared_state *const s = &p->components.at[index];
  worker w = new_worker(p, s->component);
  derive(p->ctx, s->component, needs);
  body(&w, argument);
  publish(p, s, &w);
  forget(&w.known);
  update_shares(p, s);
}

// A worker that does not fit in memory sits out, unless it has the head start or no running rival.
static bool fits(const portfolio *p, const client *c) {
  const member *const m = c->argument;
  const shared_state *const s = &p->components.at[m->component];
  const worker *const w = &m->worker;
  size_t rival = 0;
  for (size_t i = s->first; i < s->first + s->count; i++)
    if (&p->scheduler.at[i] != c && p->scheduler.at[i].task)
      rival = MAX(rival, p->scheduler.at[i].bytes + 1);
  if (m->is_first || !rival) return true;
  if (c->task) return pl_has_room_for(p->ctx, c, rival, 0);
  const double usual =
      pl_tuning(p->ctx)->schedule.bytes_per_literal * (double)pl_component_size(w->component);
  return pl_has_room_for(p->ctx, c, rival, m->subsolver->memory ? m->subsolver->memory(w) : usual);
}

subsolver_statistics pl_portfolio_step(portfolio *p) {
  context *const ctx = p->ctx;
  client *c = pl_next_client(&p->scheduler);
  for (; c && !fits(p, c); c = pl_next_client(&p->scheduler)) pl_end_client(c);
  if (!c) return (subsolver_statistics){0};

  member *const m = c->argument;
  shared_state *const s = &p->components.at[m->component];
  const known_bounds before = s->known;
  derive(ctx, s->component, m->subsolver->needs);
  const bool lacked_solution = !m->worker.known.best;
  learn(&m->worker.known, &s->known);
  if (lacked_solution && s->known.best) m->share = m->subsolver->share(&m->worker);
  pl_run_client(ctx, c, MIN(s->first_turn + m->work, pl_tuning(ctx)->schedule.turn));
  publish(p, s, &m->worker);

  const subsolver_statistics turn = {m->subsolver->name, c->seconds, c->work,
                                     s->known.upper<before.upper, s->known.lower> before.lower};
  m->work += c->work;
  m->gain = turn.solutions
                ? 1
                : pl_fade_gain(ctx, m->gain, c->work, m->work, pl_component_size(s->component));
  update_shares(p, s);
  return turn;
}

void pl_portfolio_stop(portfolio *p) {
  for (size_t i = 0; i < p->scheduler.size; i++) pl_end_client(&p->scheduler.at[i]);
}

void pl_portfolio_free(portfolio *p) {
  pl_scheduler_free(p->ctx, &p->scheduler);
  for (size_t i = 0; i < p->components.size; i++) {
    shared_state *const s = &p->components.at[i];
    for (size_t k = 0; k < s->count; k++) forget(&s->members[k].worker.known);
    pl_free(p->ctx, s->members);
    forget(&s->known);
  }
  RELEASE(p->ctx, p->components);
}
