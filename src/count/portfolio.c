// No branching heuristic suits every problem, and a wrong one takes exponentially longer. So one
// counter for each heuristic runs under the scheduler. Most counts end within the head start of the
// first counter, and never create a second.
#include "count/portfolio.h"

#include "base/tuning.h"
#include "count/defined_variables.h"
#include "count/drawing.h"
#include "count/order_encodings.h"
#include "engine/scheduler.h"

struct counting_portfolio {
  context *ctx;
  pb_formula formula;
  component_counter counters[HEURISTICS];
  size_t footprint; // the bytes of one counter; 0 until the first is open
  heuristic first;  // its counter finished the last count
};

counting_portfolio *pl_counting_portfolio_new(context *ctx, pb_source given, bool eliminates) {
  counting_portfolio *const c = NEW(ctx, counting_portfolio, 1);
  if (!c) return NULL;
  c->ctx = ctx;
  pl_pb_formula_build(ctx, &c->formula, given);
  if (pl_ok(ctx)) pl_reencode_in_binary(&c->formula);
  if (pl_ok(ctx) && eliminates) pl_eliminate_defined_variables(&c->formula, given.named);
  if (pl_ok(ctx)) return c;
  pl_counting_portfolio_free(c);
  return NULL;
}

void pl_counting_portfolio_free(counting_portfolio *c) {
  if (!c) return;
  context *const ctx = c->ctx;
  for (heuristic each = 0; each < HEURISTICS; each++) pl_component_counter_free(&c->counters[each]);
  pl_pb_formula_free(ctx, &c->formula);
  pl_free(ctx, c);
}

const pb_formula *pl_counting_portfolio_formula(const counting_portfolio *c) { return &c->formula; }

static void trim_counters(counting_portfolio *c) {
  // This fits the whole cache of a large product line, and is a small part of any host's memory.
  enum { KEPT_BYTES = 16 << 20, SHARE_OF_ROOM = 8 };
  for (heuristic each = 0; each < HEURISTICS; each++) {
    if (each == c->first)
      pl_component_counter_trim(&c->counters[each],
                                MIN((size_t)KEPT_BYTES, pl_room(c->ctx) / SHARE_OF_ROOM));
    else
      pl_component_counter_free(&c->counters[each]);
  }
}

typedef struct {
  counting_portfolio *portfolio;
  heuristic heuristic;
  const ref_array *assumed;
  natural *count;
  bool has_counted;
} attempt;

// Any counter but the first sits out if memory is short.
static void run_counter(void *argument) {
  attempt *const a = argument;
  counting_portfolio *const c = a->portfolio;
  context *const ctx = c->ctx;
  component_counter *const x = &c->counters[a->heuristic];
  if (!x->ctx) {
    const size_t before = ctx->bytes;
    if (a->heuristic != c->first &&
        pl_room(ctx) / pl_tuning(ctx)->count.room_per_byte <= c->footprint)
      return;
    pl_component_counter_open(ctx, x, &c->formula, a->heuristic);
    if (!pl_ok(ctx)) pl_component_counter_free(x);
    if (x->ctx && !c->footprint) c->footprint = ctx->bytes - MIN(before, ctx->bytes) + 1;
  }
  if (x->ctx) pl_count_under(x, a->assumed, a->count);
  a->has_counted = pl_ok(ctx);
}

static double share_of(const counting_portfolio *c, heuristic which) {
  const bool is_likely =
      which == BRANCH_TREE || which == c->first || (which == BRANCH_OLDEST && c->formula.rows.size);
  return is_likely ? (double)pl_tuning(c->ctx)->count.likely_share : 1;
}

void pl_counting_portfolio_run(counting_portfolio *c, const ref_array *assumed, natural *count) {
  const tuning *const tuned = pl_tuning(c->ctx);
  const double head_start = (double)tuned->count.head_start / share_of(c, c->first);
  attempt attempts[HEURISTICS];
  scheduler s = {0};
  for (heuristic each = 0; each < HEURISTICS; each++) {
    attempts[each] = (attempt){c, each, assumed, count};
    PUSH(c->ctx, s, (client){run_counter, &attempts[each], share_of(c, each)});
  }
  for (const attempt *last = NULL; !(last && last->has_counted) && pl_tick(c->ctx, 1);) {
    // The head start runs from when the first counter is open. Its size says whether others fit.
    for (heuristic each = 0; (!last || !c->footprint) && each < HEURISTICS; each++)
      if (each != c->first) s.at[each].pass = s.at[c->first].pass + head_start;
    const client *const ran = pl_give_turn(c->ctx, &s, tuned->count.listing_turn);
    last = ran ? ran->argument : NULL;
    if (last && last->has_counted) c->first = last->heuristic;
  }
  pl_scheduler_free(c->ctx, &s);
  trim_counters(c);
}

static uint64_t offset_of(const encoder *e, ref stand_in, const uint8_t *values) {
  if (pl_kind(e->sink.ctx, stand_in) != NODE_INTEGER)
    return pl_holds(values, pl_literal_of(e, stand_in));
  return pl_decode_integer(e, (encoded_integer){stand_in, pl_digits_of(e, stand_in)}, values, NULL);
}

void pl_counting_portfolio_draw(counting_portfolio *c, const ref_array *assumed, uint64_t *random,
                                weight_array *offsets) {
  const pb_formula *const l = &c->formula;
  uint8_t *const values = NEW(c->ctx, uint8_t, (size_t)l->variables + 1);
  if (!values) return;
  pl_draw_assignment(&c->counters[c->first], assumed, random, values);
  pl_restore_defined_variables(l, values);
  pl_restore_order_encodings(l, values);
  for (size_t i = 0; i < l->stand_ins.size && pl_tick(c->ctx, 2); i++)
    PUSH(c->ctx, *offsets, offset_of(&l->encoder, l->stand_ins.at[i], values));
  pl_free(c->ctx, values);
  trim_counters(c);
}
