// A weighted random order by exponential clocks. Each value of each item arrives after an
// exponentially distributed time, whose rate is the value's weight, and the preferences are sorted
// by arrival. So among the values that are still possible, each comes first in proportion to its
// weight. A strongly biased item comes early, before other decisions have forced its value.
#include "query/random_order.h"

#include "base/numbers.h"
#include "base/sort.h"
#include "formula/walk.h"

#include <math.h>

enum {
  // A variable with up to this many values gets a preference, and so a literal, for each value.
  FEW_VALUES = 32,
  // The local order keeps blocks of this many neighbours in order of arrival, so that the
  // alternatives of one choice compete even though each is a separate variable.
  NEIGHBOURS = 32,
};

// Weights are clamped to this range, so that their products and quotients stay finite.
static const double lightest = 1e-100, heaviest = 1e100;

// An item is a formula that is not negated, or an integer variable.
typedef struct {
  ref of;
  double odds;         // of a formula
  size_t first_weight; // an index into `value_weights` plus 1, or 0 for equal weights
} item;

typedef struct {
  context *ctx;
  random_order *order;
  ARRAY(item) items;
  sparse place_of; // by node: its item's index plus 1
  ARRAY(double) value_weights;
  preference_array preferences; // pinned
  keyed_array arrivals;
  index_array block_of; // by preference: its block in the local order
} race;

static double within_limits(double weight) { return MIN(MAX(weight, lightest), heaviest); }

static item *item_for(race *r, ref f) {
  cell *const place = pl_cell(r->ctx, &r->place_of, pl_index(f));
  if (!place->value && PUSH(r->ctx, r->items, (item){.of = pl_plain(f), .odds = 1}))
    place->value = (uint32_t)r->items.size;
  return pl_ok(r->ctx) ? &r->items.at[place->value - 1] : NULL;
}

static void enter_all(race *r, const ref_array *over) {
  ref_array numbers = {0}, variables = {0};
  for (size_t i = 0; i < over->size && pl_tick(r->ctx, 2); i++) {
    const node *const n = pl_node(r->ctx, over->at[i]);
    if (pl_is_number(n) && n->kind != NODE_INTEGER)
      PUSH(r->ctx, numbers, over->at[i]);
    else if (!pl_constant(over->at[i]))
      item_for(r, over->at[i]);
  }
  pl_list_variables(r->ctx, numbers.at, numbers.size, &variables);
  for (size_t i = 0; i < variables.size; i++) item_for(r, variables.at[i]);
  RELEASE(r->ctx, numbers);
  pl_drop_all(r->ctx, &variables);
}

static bool compares_variable(const context *ctx, const node *n) {
  return (n->kind == NODE_AT_LEAST || n->kind == NODE_EQUALS) &&
         pl_kind(ctx, n->first) == NODE_INTEGER;
}

static void weigh_values(race *r, odds given) {
  const node n = *pl_node(r->ctx, given.of), variable = *pl_node(r->ctx, n.first);
  const size_t count = pl_digit_count(&variable) + 1;
  assert(!pl_is_negation(n.first));
  item *const own = item_for(r, n.first);
  if (own && !own->first_weight) {
    own->first_weight = r->value_weights.size + 1;
    for (size_t i = 0; i < count; i++) PUSH(r->ctx, r->value_weights, 1);
  }

  for (size_t i = 0; own && i < count && pl_spend(r->ctx, 1); i++) {
    const uint64_t offset = pl_nth_offset(r->ctx, n.first, i);
    const bool holds = n.kind == NODE_EQUALS ? offset == n.bound : offset >= n.bound;
    double *const weight = &r->value_weights.at[own->first_weight - 1 + i];
    if (holds != pl_is_negation(given.of)) *weight = within_limits(*weight * given.weight);
  }
}

// Returns the odds that a comparison is true if its variable is uniform on a domain without holes.
static double natural_odds(const context *ctx, const node *n) {
  const double values = (double)pl_width(ctx, n->first) + 1;
  if (n->kind == NODE_EQUALS) return 1 / (values - 1);
  return ((double)(pl_width(ctx, n->first) - n->bound) + 1) / (double)n->bound;
}

static void weigh(race *r, odds given) {
  const node n = *pl_node(r->ctx, given.of);
  given.weight = within_limits(given.weight);
  if (compares_variable(r->ctx, &n) && pl_is_unary(pl_node(r->ctx, n.first))) {
    weigh_values(r, given);
    return;
  }

  const bool is_new = !pl_peek_cell(&r->place_of, pl_index(given.of)).value;
  item *const own = pl_constant(given.of) ? NULL : item_for(r, given.of);
  if (!own) return;
  if (is_new && compares_variable(r->ctx, &n)) own->odds = natural_odds(r->ctx, &n);
  own->odds =
      within_limits(pl_is_negation(given.of) ? own->odds / given.weight : own->odds * given.weight);
}

static double arrival(race *r, double rate) {
  const double uniform = ((double)(pl_random(&r->order->random) >> 12) + 0.5) * 0x1p-52;
  return -log(uniform) / rate;
}

// A compound formula would be forced by its variables, so it is in block 0, which goes first.
static void arrive(race *r, preference w, double time, uint32_t block) {
  const uint64_t key = pl_real_key(time) | (uint64_t)(block > 0) << 63;
  if (!PUSH(r->ctx, r->arrivals, (keyed){key, r->preferences.size}) ||
      !PUSH(r->ctx, r->block_of, block) || !PUSH(r->ctx, r->preferences, w))
    return;
  pl_pin(r->ctx, w.of);
}

// The rates are scaled so that the less likely value has rate 1.
static void race_formula(race *r, const item *own, uint32_t block) {
  const double yes = arrival(r, MAX(own->odds, 1)), no = arrival(r, MAX(1 / own->odds, 1));
  const bool is_variable = pl_kind(r->ctx, own->of) == NODE_VARIABLE;
  arrive(r, (preference){.of = pl_negate_if(own->of, no < yes)}, MIN(yes, no),
         is_variable ? block : 0);
}

// All values of an integer variable share one arrival time, which is drawn like a formula's.
static void race_variable(race *r, const item *own, uint32_t block) {
  const node n = *pl_node(r->ctx, own->of);
  const size_t count = pl_is_unary(&n) ? pl_digit_count(&n) + 1 : SIZE_MAX;
  const double time = arrival(r, own->first_weight ? 4 : 2);
  if (count > FEW_VALUES && !own->first_weight) {
    const uint64_t last = pl_is_unary(&n) ? count - 1 : pl_width(r->ctx, own->of);
    const uint64_t drawn = pl_random_up_to(&r->order->random, last);
    arrive(r,
           (preference){own->of, true,
                        pl_is_unary(&n) ? pl_nth_offset(r->ctx, own->of, drawn) : drawn},
           time, block);
    return;
  }

  keyed *const order = NEW(r->ctx, keyed, count);
  for (size_t i = 0; order && i < count; i++) {
    const double due =
        arrival(r, own->first_weight ? r->value_weights.at[own->first_weight - 1 + i] : 1);
    order[i] = (keyed){pl_real_key(due), pl_nth_offset(r->ctx, own->of, i)};
  }
  if (order) pl_sort(r->ctx, order, count);
  for (size_t i = 0; order && i < count && pl_spend(r->ctx, 10); i++)
    arrive(r, (preference){.of = pl_atom_equals(r->ctx, own->of, order[i].value)}, time, block);
  pl_free(r->ctx, order);
}

static void run(race *r) {
  keyed_array by_age = {0};
  for (size_t i = 0; i < r->items.size; i++)
    PUSH(r->ctx, by_age, (keyed){pl_node(r->ctx, r->items.at[i].of)->key, i});
  pl_sort_within(r->ctx, by_age.at, by_age.size);
  for (size_t i = 0; i < by_age.size && pl_tick(r->ctx, 10); i++) {
    const item *const own = &r->items.at[by_age.at[i].value];
    const uint32_t block = 1 + (uint32_t)(r->preferences.size / NEIGHBOURS);
    if (pl_kind(r->ctx, own->of) == NODE_INTEGER)
      race_variable(r, own, block);
    else
      race_formula(r, own, block);
  }
  RELEASE(r->ctx, by_age);
}

static void publish(race *r) {
  random_order *const l = r->order;
  pl_sort_within(r->ctx, r->arrivals.at, r->arrivals.size);
  for (size_t i = 0; i < r->arrivals.size && pl_tick(r->ctx, 5); i++) {
    keyed *const next = &r->arrivals.at[i];
    if (PUSH(r->ctx, l->scattered, r->preferences.at[next->value]))
      pl_pin(r->ctx, LAST(l->scattered).of);
    next->key = r->block_of.at[next->value];
  }
  pl_sort_within(r->ctx, r->arrivals.at, r->arrivals.size);
  for (size_t i = 0; i < r->arrivals.size && pl_tick(r->ctx, 5); i++)
    PUSH(r->ctx, l->local, r->preferences.at[r->arrivals.at[i].value]);
}

static void drop_preferences(context *ctx, preference_array *preferences) {
  while (preferences->size) pl_unpin(ctx, POP(*preferences).of);
  RELEASE(ctx, *preferences);
}

void pl_draw_order(context *ctx, random_order *l, const ref_array *over,
                   const odds_array *weights) {
  race r = {.ctx = ctx, .order = l};
  for (size_t i = 0; i < weights->size && pl_tick(ctx, 5); i++) weigh(&r, weights->at[i]);
  enter_all(&r, over);
  if (pl_ok(ctx)) run(&r);
  if (pl_ok(ctx)) publish(&r);

  RELEASE(ctx, r.items);
  pl_sparse_free(ctx, &r.place_of);
  RELEASE(ctx, r.value_weights);
  drop_preferences(ctx, &r.preferences);
  RELEASE(ctx, r.arrivals, r.block_of);
}

void pl_add_preference(context *ctx, random_order *l, preference w) {
  if (PUSH(ctx, l->local, w) && PUSH(ctx, l->scattered, w)) pl_pin(ctx, w.of);
}

void pl_random_order_free(context *ctx, random_order *l) {
  drop_preferences(ctx, &l->scattered);
  RELEASE(ctx, l->local);
}
