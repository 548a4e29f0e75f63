// The counter's formula normally has its defined variables eliminated, and a session keeps it for
// the next count. If that count assumes an eliminated variable, as a configurator's does, a second
// formula is made that has them all. Its cache then serves every later click. It may be far harder
// to count, though, so it races against eliminating afresh.
#include "query/count_race.h"

#include "base/sort.h"
#include "base/tuning.h"
#include "count/portfolio.h"
#include "engine/scheduler.h"
#include "query/portfolio_search.h"
#include "query/walking.h"

#include <math.h>

enum { BY_LISTING = COUNTED_FORMULAS, BY_SAT_CALL, RACERS };

typedef struct {
  count_race *race;
  pb_source source;
  size_t solver_bytes; // These two are known once the SAT call has ended.
  bool has_model;
} entry;

typedef struct {
  entry *entry;
  unsigned which;
  ref_array assumed; // pinned by others
  natural count;
  bool has_counted;
} racer;

static void count_components(void *argument) {
  racer *const own = argument;
  const query *const q = own->entry->race->query;
  context *const ctx = q->object.ctx;
  const pb_source source = own->entry->source;
  counting_portfolio **const kept = &q->session->counting_portfolios[own->which];

  APPEND(ctx, own->assumed, source.named->at, source.named->size);
  if (pl_ok(ctx) && !(*kept && pl_pb_formula_reuse(pl_counting_portfolio_formula(*kept), source,
                                                   &own->assumed))) {
    pl_counting_portfolio_free(*kept);
    *kept = NULL; // Making one may pause.
    *kept = pl_counting_portfolio_new(ctx, source, own->which == REDUCED_FORMULA);
  }
  if (*kept && pl_ok(ctx)) pl_counting_portfolio_run(*kept, &own->assumed, &own->count);
  own->has_counted = pl_ok(ctx);
}

// These are the models that an enumeration is to keep.
typedef struct {
  keyed *tickets; // The keys are places of models, in ascending order, and the values are draws.
  size_t count, next;
  weight_array *offsets;
} wanted_models;

static void keep_if_wanted(const count_race *r, session *s, uint64_t place, wanted_models *wanted) {
  if (wanted->next == wanted->count || wanted->tickets[wanted->next].key != place) return;
  context *const ctx = s->object.ctx;
  const ref_array *const assumed = &r->query->options.assumed, *const over = r->over;
  model *const m = pl_session_model(s, assumed->at, assumed->size);
  for (; m && wanted->next < wanted->count && wanted->tickets[wanted->next].key == place;
       wanted->next++) {
    const size_t first = wanted->tickets[wanted->next].value * over->size;
    for (size_t i = 0; i < over->size && pl_tick(ctx, 1); i++)
      wanted->offsets->at[first + i] = pl_evaluate_atom(m, over->at[i]);
  }
  pl_release(m);
}

// Goes through at most that many models, and leaves in `*listed` how many it met. It returns
// whether those are all.
static bool list_models(const count_race *r, uint64_t most, uint64_t *listed,
                        wanted_models *wanted) {
  context *const ctx = r->query->object.ctx;
  const ref_array *const assumed = &r->query->options.assumed;
  session *const s = pl_session_copy(r->query->session, SOLVER_MINISAT, ENCODING_AUTO);
  cursor c = {.items = *r->over};
  walker w = {.cursor = &c};
  bool is_complete = false;
  for (*listed = 0; pl_ok(ctx) && !is_complete && *listed < most;) {
    const answer found = pl_walk(&w, s, assumed);
    if (w.is_stuck) break;
    if (found == ANSWER_SATISFIABLE && pl_backend_values(s->backend, s->encoder.sink.variables)) {
      keep_if_wanted(r, s, (*listed)++, wanted);
      if (pl_ok(ctx)) pl_walk_to_model(&w, s);
      c.is_exhausted = true;
    }
    is_complete = pl_ok(ctx) && !pl_next_cube(ctx, &c);
  }
  pl_walker_free(ctx, &w);
  RELEASE(ctx, c.path);
  pl_release(s);
  return is_complete;
}

static void count_by_listing(void *argument) {
  racer *const own = argument;
  context *const ctx = own->entry->race->query->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  uint64_t listed = 0;
  if (pl_room(ctx) / tuned->count.room_per_byte < own->entry->solver_bytes) return;
  own->has_counted =
      list_models(own->entry->race, tuned->count.most_listed, &listed, &(wanted_models){0});
  pl_natural_set(ctx, &own->count, listed);
}

// This wins the race only if it finds that there is no model. A session for one query has no more
// use for its solver.
static void look_for_model(void *argument) {
  racer *const own = argument;
  query *const q = own->entry->race->query;
  model *some = NULL;
  own->has_counted = pl_query_solve(q, &some) == ANSWER_UNSATISFIABLE;
  own->entry->has_model = some != NULL;
  pl_release(some);

  session *const s = q->session;
  statistics *const shown = &q->job.budget.statistics;
  if (!shown->before.components) shown->before = shown->after = pl_session_model_size(s);
  own->entry->solver_bytes = s->backend ? s->backend->charged : 0;
  if (s->once && own->entry->has_model) pl_session_drop_solver(s);
}

static bool has_integer(const session *s) {
  for (size_t i = 0; i < s->layers.size; i++)
    if (pl_any_has_integer(s->object.ctx, &s->layers.at[i].formulas)) return true;
  return false;
}

// Returns whether the whole formula is to take part. One that no longer fits the session is freed.
static bool needs_whole_formula(session *s, pb_source source) {
  counting_portfolio **const kept = s->counting_portfolios;
  const reusability reduced =
      kept[REDUCED_FORMULA]
          ? pl_pb_formula_reusability(pl_counting_portfolio_formula(kept[REDUCED_FORMULA]), source)
          : NOT_REUSABLE;
  if (reduced == NOT_REUSABLE) {
    pl_counting_portfolio_free(kept[WHOLE_FORMULA]);
    kept[WHOLE_FORMULA] = NULL;
  }
  return reduced == LACKS_ELIMINATED_VARIABLE;
}

// A proof has to be the SAT solver's, and an external one takes no turns. So those run alone first.
static void set_head_starts(const session *s, client *clients, bool has_both) {
  const tuning *const tuned = pl_tuning(s->object.ctx);
  const double head_start = (double)tuned->count.head_start;
  for (unsigned i = 0; i < BY_SAT_CALL; i++) clients[i].pass = head_start;
  clients[BY_LISTING].pass += head_start;
  if (has_both)
    clients[s->has_whole_formula_lost ? WHOLE_FORMULA : REDUCED_FORMULA].pass += head_start;
  if (s->choice.proof || s->choice.kind == SOLVER_EXTERNAL) clients[BY_SAT_CALL].share = INFINITY;
}

// Returns the winner, or null if the caller must unwind. Only the SAT call may say that there is no
// model, because the others have no core.
static const racer *take_turns(entry *e, racer *racers) {
  query *const q = e->race->query;
  context *const ctx = q->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  session *const s = q->session;
  const uint64_t turn =
      tuned->count.listing_turn * (has_integer(s) ? tuned->count.likely_share : 1);
  const bool has_both = needs_whole_formula(s, e->source);
  client clients[RACERS] = {
      {count_components, racers + REDUCED_FORMULA, 1},
      {count_components, racers + WHOLE_FORMULA, 1, .is_over = !has_both},
      {count_by_listing, racers + BY_LISTING, (double)turn / (double)tuned->count.turn},
      {look_for_model, racers + BY_SAT_CALL, 1}};
  set_head_starts(s, clients, has_both);

  const racer *winner = NULL;
  bool has_counted_none = false;
  while (!winner && pl_tick(ctx, 1)) {
    const client *const ran = pl_give_turn(ctx, &(scheduler){clients, RACERS, RACERS}, turn);
    if (!ran) break;
    const racer *const last = ran->argument;
    const bool is_sat_call = last->which == BY_SAT_CALL;
    if (last->has_counted && (is_sat_call || last->count.size)) winner = last;
    has_counted_none |= last->has_counted && !winner;
    if (has_counted_none && e->has_model) pl_fail_check(ctx);
    if (!is_sat_call)
      pl_add_statistics(&q->job.budget.statistics,
                        (subsolver_statistics){last->which == BY_LISTING ? "listing" : "counting",
                                               ran->seconds, ran->work});
  }
  for (unsigned i = 0; i < RACERS; i++) pl_end_client(&clients[i]);
  if (!pl_ok(ctx)) return NULL;
  s->cut_short = 0; // The race may have cut the SAT call short, but no later search resumes that.
  if (has_both && winner) s->has_whole_formula_lost = winner->which != WHOLE_FORMULA;
  return winner;
}

// A session for one query asserts the assumptions, which simplifies the problem.
answer pl_race_for_count(count_race *r) {
  query *const q = r->query;
  context *const ctx = q->object.ctx;
  session *const s = q->session;
  const ref_array *const given = &q->options.assumed, none = {0};
  ref_array formulas = {0};
  pl_session_formulas(s, &formulas);
  if (s->once) pl_keep_all(ctx, &formulas, given->at, given->size);
  entry e = {r, {&formulas, r->over, s->once ? &none : given}};
  racer racers[RACERS];
  for (unsigned i = 0; i < RACERS; i++) racers[i] = (racer){&e, i};

  const racer *const winner = pl_ok(ctx) ? take_turns(&e, racers) : NULL;
  if (winner) {
    r->winner = winner->which < COUNTED_FORMULAS ? s->counting_portfolios[winner->which] : NULL;
    pl_natural_add(ctx, &r->count, &winner->count);
    APPEND(ctx, r->assumed, winner->assumed.at, winner->assumed.size);
  }
  for (unsigned i = 0; i < RACERS; i++) {
    RELEASE(ctx, racers[i].assumed, racers[i].count);
  }
  pl_drop_all(ctx, &formulas);
  if (!winner || !pl_ok(ctx)) return ANSWER_UNKNOWN;
  return r->count.size ? ANSWER_SATISFIABLE : ANSWER_UNSATISFIABLE;
}

// Enumeration always takes the same course, so it can be repeated to fetch the models at some
// random places.
static void draw_by_listing(count_race *r, uint64_t *random) {
  query *const q = r->query;
  context *const ctx = q->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  const size_t most =
      MIN(tuned->count.spare_draws, tuned->count.spare_values / (r->over->size + 1));
  const size_t draws = q->session->once && !q->options.has_check ? 1 : MAX(most, 1);
  spare_draws *const spare = &q->session->spare;
  pl_spare_draws_free(ctx, spare);

  pool owned = {0};
  natural ticket = {0};
  wanted_models wanted = {TAKE(ctx, owned, keyed, draws), draws, .offsets = &spare->offsets};
  for (uint32_t i = 0; i < draws && pl_tick(ctx, 3); i++) {
    int64_t place = 0;
    pl_natural_draw(ctx, &ticket, &r->count, random);
    if (!pl_natural_fits(&ticket, &place)) pl_fail_check(ctx);
    wanted.tickets[i] = (keyed){(uint64_t)place, i};
  }
  if (pl_ok(ctx)) pl_sort(ctx, wanted.tickets, draws);
  uint64_t listed = 0;
  if (pl_ok(ctx) && EXTEND(ctx, spare->offsets, draws * r->over->size))
    list_models(r, wanted.tickets[draws - 1].key + 1, &listed, &wanted);
  if (wanted.next < draws) pl_fail_check(ctx);

  pl_keep_all(ctx, &spare->over, r->over->at, r->over->size);
  pl_keep_all(ctx, &spare->assumed, q->options.assumed.at, q->options.assumed.size);
  spare->changes = q->session->changes;
  spare->left = pl_ok(ctx) ? draws : 0;
  RELEASE(ctx, ticket);
  pl_pool_free(ctx, &owned);
}

void pl_draw_counted(count_race *r, uint64_t *random, weight_array *offsets) {
  if (r->winner) {
    pl_counting_portfolio_draw(r->winner, &r->assumed, random, offsets);
    return;
  }
  session *const s = r->query->session;
  draw_by_listing(r, random);
  pl_take_spare_draw(s->object.ctx, &s->spare, s->changes, r->over, &r->query->options.assumed,
                     offsets);
}

void pl_count_race_free(count_race *r) { RELEASE(r->query->object.ctx, r->count, r->assumed); }
