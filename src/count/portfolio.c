// No order of decisions suits every problem, and a wrong one takes exponentially longer. So
// reckoners take turns, each with its own. Most counts end in the first turn, and never make a
// second.
#include "count/portfolio.h"

#include "base/tuning.h"
#include "count/component_counter.h"
#include "count/order_encodings.h"

struct counting_portfolio {
  context *ctx;
  ledger ledger;
  reckoner reckoners[POLICIES];
  size_t footprint; // of a reckoner, in bytes
  policy first;     // it has finished the last count
};

counting_portfolio *pl_counting_portfolio_new(context *ctx, ledger_subject given) {
  counting_portfolio *const c = NEW(ctx, counting_portfolio, 1);
  if (!c) return NULL;
  c->ctx = ctx;
  pl_write_ledger(ctx, &c->ledger, given);
  if (pl_ok(ctx)) pl_shorten_ladders(&c->ledger);
  if (pl_ok(ctx)) return c;
  pl_counting_portfolio_free(c);
  return NULL;
}

void pl_counting_portfolio_free(counting_portfolio *c) {
  if (!c) return;
  context *const ctx = c->ctx;
  for (policy each = 0; each < POLICIES; each++) pl_reckoner_free(&c->reckoners[each]);
  pl_ledger_free(ctx, &c->ledger);
  pl_free(ctx, c);
}

const ledger *pl_counting_portfolio_formula(const counting_portfolio *c) { return &c->ledger; }

static void rest(counting_portfolio *c) {
  // The whole cache of a large product line, and a small part of any host's memory.
  enum { KEPT_BYTES = 16 << 20, SHARE_OF_ROOM = 8 };
  for (policy each = 0; each < POLICIES; each++) {
    if (each == c->first)
      pl_reckoner_rest(&c->reckoners[each],
                       MIN((size_t)KEPT_BYTES, pl_room(c->ctx) / SHARE_OF_ROOM));
    else
      pl_reckoner_free(&c->reckoners[each]);
  }
}

static bool take_turn(counting_portfolio *c, policy which, const ref_array *assumed, uint64_t work,
                      natural *count) {
  reckoner *const x = &c->reckoners[which];
  if (!x->ctx && (which == c->first ||
                  pl_room(c->ctx) / pl_tuning(c->ctx)->count.room_per_byte > c->footprint)) {
    const size_t before = c->ctx->bytes;
    pl_reckoner_open(c->ctx, x, &c->ledger, which);
    c->footprint = c->ctx->bytes - MIN(before, c->ctx->bytes);
    if (!pl_ok(c->ctx)) pl_reckoner_free(x);
  }
  if (x->ctx && !x->depth) pl_reckon(x, assumed);
  return x->ctx && pl_reckon_further(x, work, count);
}

static bool is_likely(const counting_portfolio *c, policy which) {
  return which == POLICY_TREE || which == c->first ||
         (which == POLICY_OLDEST && c->ledger.rows.size);
}

void pl_counting_portfolio_run(counting_portfolio *c, const ref_array *assumed, natural *count) {
  const tuning *const tuned = pl_tuning(c->ctx);
  policy which = c->first;
  for (uint64_t work = tuned->count.head_start;
       !take_turn(c, which, assumed, work, count) && pl_ok(c->ctx);) {
    which = (which + 1) % POLICIES;
    work = tuned->count.turn * (is_likely(c, which) ? tuned->count.likely_share : 1);
  }
  if (pl_ok(c->ctx)) c->first = which;
  rest(c);
}
